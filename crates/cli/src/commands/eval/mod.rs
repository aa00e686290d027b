//! `bornite eval`: |M|² and its correlators.

mod channels;

use crate::options::ModelOptions;
use crate::output::{self, GLUON, PHOTON, write_row};
use crate::points::{PointOptions, Report};
use crate::several;
use crate::subject::Subject;
use anyhow::Result;
use bornite::{Momentum, Process};
use serde_json::{Value, json};
use std::io::Write;

#[derive(clap::Args)]
pub struct Arguments {
    /// The process, as in "g g > t t~ g" or "u u > u u QED=2", a set, as in "p p > z j, z > l+ l-", or a MadGraph process card
    process: String,
    /// Also print the colour correlators <Ti.Tk> and the spin tensors of gluons and photons
    #[arg(long)]
    correlators: bool,
    /// Also print an estimate of each value's relative error
    #[arg(long)]
    accuracy: bool,
    /// Print JSON in place of tables
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    points: PointOptions,
    #[command(flatten)]
    model: ModelOptions,
}

/// A process has these results at one point.
struct ProcessPoint<'a> {
    momenta: &'a [Momentum],
    born: f64,
    terms: &'a [f64],
    accuracy: Option<f64>,
    /// The colour correlators are `[i][k]`, and the spin tensors `[leg][μ][ν]`.
    correlators: Option<(&'a [f64], &'a [f64])>,
}

impl Arguments {
    pub fn run(self, out: &mut impl Write) -> Result<()> {
        let subjects = Subject::all(&self.model.model()?, &self.process)?;
        self.points.check_readings(subjects.len())?;
        several::each(out, &subjects, self.json, |out, subject| {
            self.print(out, subject)
        })
    }

    fn print(&self, out: &mut impl Write, subject: &Subject) -> Result<()> {
        output::notes(subject.notes());
        let Some(set) = &subject.set else {
            let report = ProcessReport {
                arguments: self,
                process: &subject.process,
            };
            return self.points.print(out, subject, report, self.json);
        };
        let report = channels::ChannelValues {
            subject,
            set,
            correlators: self.correlators,
            accuracy: self.accuracy,
        };
        self.points.print(out, subject, report, self.json)
    }
}

struct ProcessReport<'a> {
    arguments: &'a Arguments,
    process: &'a Process,
}

/// The results of some points. What was not asked for is empty.
#[derive(Default)]
struct ProcessBatch {
    born: Vec<f64>,
    /// The terms are laid out as `[point][term]`.
    terms: Vec<f64>,
    accuracy: Vec<f64>,
    colour: Vec<f64>,
    spin: Vec<f64>,
}

impl ProcessBatch {
    fn point<'a>(&'a self, index: usize, momenta: &'a [Momentum]) -> ProcessPoint<'a> {
        let legs = momenta.len();
        let terms = self.terms.len() / self.born.len();
        ProcessPoint {
            momenta,
            born: self.born[index],
            terms: &self.terms[index * terms..][..terms],
            accuracy: self.accuracy.get(index).copied(),
            correlators: (self.colour.chunks(legs * legs).nth(index))
                .zip(self.spin.chunks(legs * 16).nth(index)),
        }
    }
}

impl Report for ProcessReport<'_> {
    type Batch = ProcessBatch;

    fn compute(&self, momenta: &[Momentum]) -> (ProcessBatch, bornite::Result<()>) {
        let (process, legs) = (self.process, self.process.n_legs());
        let (count, mut batch) = (momenta.len() / legs, ProcessBatch::default());
        let ProcessBatch {
            born,
            terms,
            accuracy,
            colour,
            spin,
        } = &mut batch;
        *born = vec![0.0; count];
        let mut verdict = if self.arguments.accuracy {
            *accuracy = vec![0.0; count];
            process.evaluate_with_accuracy(momenta, None, born, accuracy)
        } else {
            process.evaluate(momenta, None, born)
        };
        *terms = born.repeat(process.terms().len());
        if process.terms().len() > 1 {
            verdict = process.evaluate_terms(momenta, None, terms).and(verdict);
        }
        if self.arguments.correlators {
            (*colour, *spin) = (vec![0.0; count * legs * legs], vec![0.0; count * legs * 16]);
            let found = process.correlators(momenta, None, None, Some(colour), Some(spin));
            verdict = found.and(verdict);
        }
        (batch, verdict)
    }

    fn is_bad(batch: &ProcessBatch, point: usize) -> bool {
        batch.born[point].is_nan()
    }

    fn json(&self, batch: &ProcessBatch, point: usize, momenta: &[Momentum]) -> Value {
        batch.point(point, momenta).json()
    }

    fn write(
        &self,
        out: &mut impl Write,
        batch: &ProcessBatch,
        point: usize,
        momenta: &[Momentum],
    ) -> Result<()> {
        batch.point(point, momenta).write(out, self.process)
    }
}

impl ProcessPoint<'_> {
    fn json(&self) -> Value {
        let mut point = json!({ "momenta": self.momenta, "born": self.born, "terms": self.terms });
        if let Some(accuracy) = self.accuracy {
            point["accuracy"] = accuracy.into();
        }
        if let Some((colour, spin)) = self.correlators {
            (point["colour"], point["spin"]) = correlators_json(self.momenta.len(), colour, spin);
        }
        point
    }

    fn write(&self, out: &mut impl Write, process: &Process) -> Result<()> {
        output::write_momenta(out, &output::names(process.pdg())?, self.momenta)?;
        write_row(out, "|M|^2", &[self.born])?;
        if self.terms.len() > 1 {
            for (term, &value) in process.terms().iter().zip(self.terms) {
                let (value, order) = (output::full(value), output::order_name(term));
                writeln!(out, "{:<10} {value}  {order}", "term")?;
            }
        }
        if let Some(accuracy) = self.accuracy {
            output::write_accuracy(out, accuracy)?;
        }
        self.correlators.map_or(Ok(()), |(colour, spin)| {
            write_correlators(out, process.pdg(), colour, spin)
        })
    }
}

fn correlators_json(legs: usize, colour: &[f64], spin: &[f64]) -> (Value, Value) {
    let tensors = spin.as_chunks::<4>().0.as_chunks::<4>().0;
    (colour.chunks(legs).collect(), json!(tensors))
}

fn write_correlators(
    out: &mut impl Write,
    pdg: &[i32],
    colour: &[f64],
    spin: &[f64],
) -> Result<()> {
    writeln!(out, "\n# colour correlators <Ti.Tk>, one column for each k")?;
    for (i, row) in colour.chunks(pdg.len()).enumerate() {
        write_row(out, &format!("i = {i}"), row)?;
    }
    for (leg, tensor) in spin.chunks(16).enumerate() {
        if [GLUON, PHOTON].contains(&pdg[leg]) {
            writeln!(out, "\n# spin tensor of leg {leg}, one column for each nu")?;
            for (mu, row) in tensor.chunks(4).enumerate() {
                write_row(out, &format!("mu = {mu}"), row)?;
            }
        }
    }
    Ok(())
}
