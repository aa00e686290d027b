//! `bornite eval`: |M|² and its correlators.

use crate::options::{ModelOptions, PointOptions};
use crate::output::{self, write_row};
use anyhow::Result;
use bornite::{Momentum, Process};
use serde_json::{Value, json};
use std::io::Write;

const GLUON: i32 = 21;

#[derive(clap::Args)]
pub struct Arguments {
    /// The process, as in "g g > t t~ g"
    process: String,
    /// Also print the colour correlators <Ti.Tk> and the gluons' spin tensors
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

/// The results at one point.
struct Point<'a> {
    momenta: &'a [Momentum],
    born: f64,
    accuracy: Option<f64>,
    /// `[i][k]` and `[leg][μ][ν]`.
    correlators: Option<(&'a [f64], &'a [f64])>,
}

impl Arguments {
    pub fn run(self, out: &mut impl Write) -> Result<()> {
        let process = Process::new(&self.model.model()?, &self.process)?;
        let momenta = self.points.points(&process)?;
        let (legs, count) = (process.n_legs(), momenta.len() / process.n_legs());
        let (mut born, mut accuracy) = (vec![0.0; count], vec![0.0; count]);
        let mut outcome = output::defer_bad_point(if self.accuracy {
            process.evaluate_with_accuracy(&momenta, None, &mut born, &mut accuracy)
        } else {
            process.evaluate(&momenta, None, &mut born)
        })?;
        let (mut colour, mut spin) = (Vec::new(), Vec::new());
        if self.correlators {
            (colour, spin) = (vec![0.0; count * legs * legs], vec![0.0; count * legs * 16]);
            let found =
                process.correlators(&momenta, None, None, Some(&mut colour), Some(&mut spin));
            outcome = outcome.and(output::defer_bad_point(found)?);
        }
        let points = momenta
            .chunks(legs)
            .enumerate()
            .map(|(index, momenta)| Point {
                momenta,
                born: born[index],
                accuracy: self.accuracy.then(|| accuracy[index]),
                correlators: (colour.chunks(legs * legs).nth(index))
                    .zip(spin.chunks(legs * 16).nth(index)),
            });
        if self.json {
            output::write_points(out, &process, points.map(|point| point.json()))?;
        } else {
            output::write_heading(out, &process)?;
            for (index, point) in points.enumerate() {
                writeln!(out, "\n# point {index}")?;
                point.write(out, &process)?;
            }
        }
        outcome
    }
}

impl Point<'_> {
    fn json(&self) -> Value {
        let mut point = json!({ "momenta": self.momenta, "born": self.born });
        if let Some(accuracy) = self.accuracy {
            point["accuracy"] = accuracy.into();
        }
        if let Some((colour, spin)) = self.correlators {
            point["colour"] = colour.chunks(self.momenta.len()).collect();
            point["spin"] = json!(spin.as_chunks::<4>().0.as_chunks::<4>().0);
        }
        point
    }

    fn write(&self, out: &mut impl Write, process: &Process) -> Result<()> {
        output::write_momenta(out, process.pdg(), self.momenta)?;
        write_row(out, "|M|^2", &[self.born])?;
        if let Some(accuracy) = self.accuracy {
            output::write_accuracy(out, accuracy)?;
        }
        let Some((colour, spin)) = self.correlators else {
            return Ok(());
        };
        writeln!(out, "\n# colour correlators <Ti.Tk>, one column for each k")?;
        for (i, row) in colour.chunks(process.n_legs()).enumerate() {
            write_row(out, &format!("i = {i}"), row)?;
        }
        for (leg, tensor) in spin.chunks(16).enumerate() {
            if process.pdg()[leg] == GLUON {
                writeln!(out, "\n# spin tensor of leg {leg}, one column for each nu")?;
                for (mu, row) in tensor.chunks(4).enumerate() {
                    write_row(out, &format!("mu = {mu}"), row)?;
                }
            }
        }
        Ok(())
    }
}
