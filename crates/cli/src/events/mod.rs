//! What `events` and `reweight` share: a file's events evaluated block by block, on all cores.

mod channels;
mod evaluate;
mod frame;
mod legs;
mod origin;
mod parameters;
mod repair;
mod summary;

pub use evaluate::{Evaluated, Evaluator, Outcome};
pub use parameters::FileParameters;
pub use summary::{Cause, Refusal, Summary};

use crate::input::{self, Decoded};
use crate::lhe::{Block, Header, Reader};
use crate::options::{Changes, Numerics};
use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rayon::prelude::*;
use std::num::NonZeroUsize;
use std::path::Path;

#[derive(clap::Args)]
#[command(next_help_heading = "Events")]
pub struct EventOptions {
    /// Coupling orders for every event's process, as in --orders "QED=2" [default: those that it was made with]
    #[arg(long, value_name = "ORDERS")]
    pub orders: Option<String>,
    /// Take every tree graph of an event's lowest order where the header's command cannot be followed, and reweight events made at NLO
    #[arg(long)]
    pub approximate: bool,
    /// Use the helicities that each event lists, in place of the sum over all
    #[arg(long)]
    pub helicities: bool,
    /// Move every event onto the model's mass shells, however far off it is
    #[arg(long)]
    put_on_shell: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, short = 'j', value_name = "N")]
    threads: Option<NonZeroUsize>,
}

/// Gives one thread for each core, as far as `ulimit -v` has room: glibc maps 128 MiB for a new
/// thread's heap, and a thread that is denied them takes a page for every allocation.
fn default_threads() -> usize {
    let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    #[cfg(target_os = "linux")]
    if let Some(bytes) = rustix::process::getrlimit(rustix::process::Resource::As).current {
        return cores.min((bytes / (192 << 20)).max(1) as usize);
    }
    cores
}

/// An event file whose header has been read.
pub struct EventFile {
    pub header: Header,
    /// Whether the file was recoded from UTF-16.
    pub is_utf16: bool,
    name: String,
    reader: Reader<'static>,
    progress: ProgressBar,
}

impl EventFile {
    pub fn open(path: &Path) -> Result<Self> {
        let (name, source) = (path.display().to_string(), input::open(path)?);
        let size = path.metadata().ok().filter(|data| data.is_file());
        let progress = ProgressBar::hidden().with_finish(ProgressFinish::AndClear);
        progress.set_style(ProgressStyle::with_template(match &size {
            Some(_) => "{wide_bar} {percent}%, {msg}, {eta} left",
            None => "{bytes}, {msg}",
        })?);
        progress.set_length(size.map_or(0, |data| data.len()));
        let Decoded { source, is_utf16 } = Decoded::new(Box::new(progress.wrap_read(source)))
            .with_context(|| format!("cannot read {name}"))?;
        let (header, reader) = Reader::new(source).with_context(|| name.clone())?;
        Ok(Self {
            header,
            is_utf16,
            name,
            reader,
            progress,
        })
    }

    /// Gives the parameters that the events were made with, as far as the file and `changes` tell.
    pub fn parameters(&self, changes: &Changes, numerics: &Numerics) -> Result<FileParameters> {
        FileParameters::of_file(&self.name, &self.header, changes, numerics)
    }

    /// Does `work` on every block, and hands the results to `take` in the order of the file. A
    /// fault of the file is returned apart from those of `take`, after all that came before it.
    pub fn stream<T: Send>(
        mut self,
        options: &EventOptions,
        work: impl Fn(&Block) -> T + Sync,
        mut take: impl FnMut(T) -> Result<()>,
    ) -> Result<Result<()>> {
        let threads = options
            .threads
            .map_or_else(default_threads, NonZeroUsize::get);
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .use_current_thread()
            .build()?;
        // The progress bar is drawn only on a terminal.
        self.progress
            .set_draw_target(indicatif::ProgressDrawTarget::stderr());
        // One thread unpacks, and keeps no more than this many busy with blocks of their own.
        let at_once = threads.min(16);
        let (mut blocks, mut end, mut events) = (Vec::new(), None, 0);
        while end.is_none() || !blocks.is_empty() {
            let read = || {
                let mut next = Vec::new();
                while end.is_none() && next.len() < at_once {
                    match self.reader.block() {
                        Ok(Some(block)) => next.push(block),
                        last => end = Some(last.map(drop)),
                    }
                }
                next
            };
            let (next, results): (_, Vec<T>) =
                pool.join(read, || blocks.par_iter().map(&work).collect());
            self.progress
                .suspend(|| results.into_iter().try_for_each(&mut take))?;
            events += blocks
                .iter()
                .map(|block| block.records.len())
                .sum::<usize>();
            self.progress.set_message(format!("{events} events"));
            blocks = next;
        }
        Ok(end.unwrap_or(Ok(())).context(self.name))
    }
}
