//! Reads momenta as people, spreadsheets and other programs write them, as a stream.
//! `docs/command-line.md` lists the forms.

mod cells;
mod header;
mod json;
mod rows;

use crate::input::Source;
use anyhow::{Context, Result, bail};
use bornite::Momentum;
use std::io::{BufReader, Read};

/// The number of points that are handed on together.
const BATCH: usize = 256;
/// The number of bytes that tell JSON from a table.
const START: u64 = 1 << 16;

/// An origin says where a point stands in its file.
#[derive(Clone, Copy)]
pub struct Origin {
    /// The line of its first missing value, or else its first line.
    pub line: u64,
    /// Whether a value is missing, and so is NaN.
    pub is_missing: bool,
}

/// Takes a batch of points: the legs of all, and the origin of each.
pub type Consumer<'a> = &'a mut dyn FnMut(&[Momentum], &[Origin]) -> Result<()>;

/// Remarks are what the user should know about a file that was read.
#[derive(Default)]
pub struct Remarks {
    /// Whether commas were read as decimal marks that might all separate thousands.
    pub commas_might_group: bool,
}

/// Hands the points of the file `name` to `consumer`, for a process with these `particles`. A fault
/// in the file is reported with its name and line, and a failure of `consumer` as it is.
pub fn read(
    name: &str,
    mut source: Source,
    particles: &[String],
    consumer: Consumer,
) -> Result<Remarks> {
    let mut start = Vec::new();
    let read = source.by_ref().take(START).read_to_end(&mut start);
    read.with_context(|| format!("cannot read {name}"))?;
    let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&start);
    if memchr::memmem::find(start, b"<LesHouchesEvents").is_some() {
        bail!("{name}: it is an event file, which \"bornite events\" reads");
    }
    let mut legs = PointCollector::new(particles, consumer);
    let text = BufReader::new(start.chain(source));
    let remarks = match json::is_json(start) {
        true => json::read(text, &mut legs).map(|()| Remarks::default()),
        false => rows::read(text, &mut legs),
    };
    if let Some(failure) = legs.consumer_failure {
        return Err(failure);
    }
    let remarks = remarks.with_context(|| name.to_owned())?;
    let PointCollector { n_legs, count, .. } = legs;
    if count == 0 {
        bail!("{name}: no momenta found: write E, px, py and pz of one leg on each line");
    }
    if !count.is_multiple_of(n_legs) {
        bail!("{name}: {count} momenta do not make whole points of {n_legs} legs");
    }
    if !legs.origins.is_empty() {
        (legs.consumer)(&legs.momenta, &legs.origins)?;
    }
    Ok(remarks)
}

/// Gathers the legs of a file into batches of points.
struct PointCollector<'a> {
    n_legs: usize,
    /// The number of legs that have been read so far.
    count: usize,
    /// The legs of the batch that is being filled, and the origins of its points.
    momenta: Vec<Momentum>,
    origins: Vec<Origin>,
    consumer: Consumer<'a>,
    /// A failure of the consumer waits here while the parser unwinds, as it is no fault of the file.
    consumer_failure: Option<anyhow::Error>,
    /// The particles of the process, and those that the rows of this point have named so far.
    names: &'a [String],
    labels: Vec<String>,
}

impl<'a> PointCollector<'a> {
    fn new(names: &'a [String], consumer: Consumer<'a>) -> Self {
        Self {
            n_legs: names.len(),
            count: 0,
            momenta: Vec::new(),
            origins: Vec::new(),
            consumer,
            consumer_failure: None,
            names,
            labels: Vec::new(),
        }
    }

    /// Takes the words of the next leg's row. It refuses a point that names just the particles of the process,
    /// but in another order.
    fn label(&mut self, words: &[String]) -> Result<(), String> {
        if self.count.is_multiple_of(self.n_legs) {
            self.labels.clear();
        }
        let name_of = |word: &String| {
            self.names
                .iter()
                .find(|name| word.trim_end_matches(':') == *name)
        };
        self.labels.extend(words.iter().find_map(name_of).cloned());
        let copies = |list: &[String], name| list.iter().filter(|&other| other == name).count();
        let is_reordered = self.labels != self.names
            && (self.names.iter())
                .all(|name| copies(&self.labels, name) == copies(self.names, name));
        match is_reordered {
            true => Err(format!(
                "the point has the legs {}, but the process {}; write them in one order",
                self.labels.join(" "),
                self.names.join(" ")
            )),
            false => Ok(()),
        }
    }

    /// Adds a leg, and hands on the batch that it completes.
    fn push(&mut self, momentum: Momentum, line: u64) -> Result<(), String> {
        let is_missing = momentum.iter().any(|component| component.is_nan());
        let (origin, origins) = (Origin { line, is_missing }, &mut self.origins);
        match origins.last_mut() {
            Some(last) if !self.count.is_multiple_of(self.n_legs) => {
                if is_missing && !last.is_missing {
                    *last = origin;
                }
            }
            _ => origins.push(origin),
        }
        self.momenta.push(momentum);
        self.count += 1;
        if self.momenta.len() == BATCH * self.n_legs {
            self.consumer_failure = (self.consumer)(&self.momenta, &self.origins).err();
            self.momenta.clear();
            self.origins.clear();
        }
        match self.consumer_failure {
            Some(_) => Err("the points were not taken".into()),
            None => Ok(()),
        }
    }

    fn wrong_count(&self, count: usize) -> String {
        format!(
            "{count} values, but a leg has 4 and a point {}; if there are other columns, \
             name them all in a header such as \"n E px py pz m\"",
            4 * self.n_legs
        )
    }
}
