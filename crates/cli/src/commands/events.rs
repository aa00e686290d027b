//! `bornite events`: |M|² of each event of a Les Houches file.

use crate::events::{Evaluator, EventFile, EventOptions, Outcome, Summary};
use crate::lhe::{Block, Record};
use crate::options::ModelOptions;
use crate::output::full;
use anyhow::{Result, bail};
use std::io::{self, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A Les Houches event file, plain or gzipped, or - for standard input
    file: PathBuf,
    /// Print JSON in place of a table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    events: EventOptions,
    #[command(flatten)]
    model: ModelOptions,
}

impl Arguments {
    pub fn run(self, out: &mut impl Write) -> Result<()> {
        let (file, changes) = (EventFile::open(&self.file)?, &self.model.changes);
        let parameters = file.parameters(changes, &self.model.numerics)?;
        let evaluator = Evaluator::new(vec![parameters], &file.header, &self.events)?;
        if self.json {
            write!(out, "{{\"events\":[")?;
        } else {
            writeln!(out, "# event {:>22}  process", "|M|^2")?;
        }
        let write = if self.json { write_json } else { write_row };
        let work = |block: &Block| -> io::Result<_> {
            let (mut evaluated, mut text) = (evaluator.evaluate(block), Vec::new());
            for ((record, outcome), &born) in block
                .records
                .iter()
                .zip(&evaluated.outcomes)
                .zip(&evaluated.values)
            {
                write(&mut text, record, outcome, born)?;
                if let Some(refusal) = &outcome.refusal {
                    evaluated.summary.refuse(refusal);
                }
            }
            Ok((text, evaluated.summary))
        };
        let mut summary = Summary::default();
        let end = file.stream(&self.events, work, |result| {
            let (text, counts) = result?;
            summary.add(counts);
            Ok(out.write_all(&text)?)
        })?;

        let (events, refused) = (summary.events, summary.refused());
        if self.json {
            let mut counts = summary.json();
            if let Err(error) = &end {
                counts["error"] = format!("{error:#}").into();
            }
            writeln!(out, "\n],\"summary\":{counts}}}")?;
        } else {
            writeln!(out, "# {} of {events} events evaluated", events - refused)?;
        }
        out.flush()?;
        evaluator.print_notes(&summary);
        if refused > 0 {
            let end = end
                .err()
                .map(|error| format!("\n{error:#}"))
                .unwrap_or_default();
            bail!(
                "{refused} of {events} events have no value{}{end}",
                summary.causes()
            );
        }
        end
    }
}

fn write_row(out: &mut Vec<u8>, record: &Record, outcome: &Outcome, born: f64) -> io::Result<()> {
    let (index, process) = (record.index, &outcome.process);
    match &outcome.refusal {
        None => writeln!(out, "{index:<7} {}  {process}", full(born)),
        Some(refusal) => writeln!(out, "{index:<7} {}  {process}  # {refusal}", full(f64::NAN)),
    }
}

fn write_json(out: &mut Vec<u8>, record: &Record, outcome: &Outcome, born: f64) -> io::Result<()> {
    out.extend(if record.index == 0 {
        &b"\n"[..]
    } else {
        b",\n"
    });
    if let Some(refusal) = &outcome.refusal {
        let entry = serde_json::json!({
            "process": (!outcome.process.is_empty()).then_some(&outcome.process),
            "born": null,
            "cause": refusal.cause.name(),
            "reason": refusal.to_string(),
        });
        return write!(out, "{entry}");
    }
    // The names of particles need no escapes.
    write!(out, "{{\"process\":\"{}\"", outcome.process)?;
    for (key, value) in [
        (",\"born\":", born),
        (",\"alpha_s\":", outcome.alpha_s),
        (",\"weight\":", outcome.weight),
    ] {
        out.extend(key.as_bytes());
        serde_json::to_writer(&mut *out, &value)?;
    }
    out.write_all(if outcome.moved {
        b",\"moved\":true}"
    } else {
        b"}"
    })
}
