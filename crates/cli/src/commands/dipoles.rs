//! `bornite dipoles`: a real-emission process, its dipoles and their difference.

use crate::options::{ModelOptions, PointOptions};
use crate::output::{self, full, write_row};
use anyhow::Result;
use bornite::{Dipole, Dipoles, Momentum, Process};
use serde_json::{Value, json};
use std::io::Write;

#[derive(clap::Args)]
pub struct Arguments {
    /// The real-emission process, as in "g g > t t~ g"
    process: String,
    /// Also print each dipole's Born momenta
    #[arg(long)]
    mapped: bool,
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
    real: f64,
    difference: f64,
    accuracy: f64,
    /// Each dipole with its value and, if they were asked for, its Born momenta.
    dipoles: Vec<(&'a Dipole, f64, Option<&'a [Momentum]>)>,
}

impl Arguments {
    pub fn run(self, out: &mut impl Write) -> Result<()> {
        let process = Process::new(&self.model.model()?, &self.process)?;
        let set = Dipoles::new(&process)?;
        let momenta = self.points.points(&process)?;
        let (legs, count) = (process.n_legs(), momenta.len() / process.n_legs());
        let [mut real, mut difference, mut accuracy] = [0.0; 3].map(|zero| vec![zero; count]);
        let mut values = vec![0.0; count * set.len()];
        let mut mapped = self
            .mapped
            .then(|| vec![[0.0; 4]; values.len() * (legs - 1)]);
        let evaluated = set.evaluate(
            &momenta,
            None,
            Some(&mut real),
            Some(&mut values),
            mapped.as_deref_mut(),
        );
        let subtracted = set.subtracted(&momenta, None, None, &mut difference, Some(&mut accuracy));
        let outcome = output::defer_bad_point(evaluated)?.and(output::defer_bad_point(subtracted)?);

        let born_point = |entry: usize| mapped.as_ref()?.chunks(legs - 1).nth(entry);
        let points = momenta
            .chunks(legs)
            .enumerate()
            .map(|(index, momenta)| Point {
                momenta,
                real: real[index],
                difference: difference[index],
                accuracy: accuracy[index],
                dipoles: (set.list().iter().zip(index * set.len()..))
                    .map(|(dipole, entry)| (dipole, values[entry], born_point(entry)))
                    .collect(),
            });
        if self.json {
            output::write_points(out, &process, points.map(|point| point.json()))?;
        } else {
            output::write_heading(out, &process)?;
            writeln!(out, "# dipoles: {}", set.len())?;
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
        let dipoles = self.dipoles.iter().map(|&(dipole, value, mapped)| {
            let mut entry = json!({
                "emitter": dipole.emitter,
                "emitted": dipole.emitted,
                "spectator": dipole.spectator,
                "born_pdg": dipole.born_pdg,
                "value": value,
            });
            if let Some(mapped) = mapped {
                entry["mapped"] = json!(mapped);
            }
            entry
        });
        json!({
            "momenta": self.momenta,
            "real": self.real,
            "dipoles": dipoles.collect::<Value>(),
            "difference": self.difference,
            "accuracy": self.accuracy,
        })
    }

    fn write(&self, out: &mut impl Write, process: &Process) -> Result<()> {
        output::write_momenta(out, process.pdg(), self.momenta)?;
        writeln!(
            out,
            "\ndipole  type  emitter  emitted  spectator {:>22}  Born",
            "value"
        )?;
        let side = |leg: usize| if leg < process.n_incoming() { 'I' } else { 'F' };
        for (index, &(dipole, value, _)) in self.dipoles.iter().enumerate() {
            let Dipole {
                emitter,
                emitted,
                spectator,
                ..
            } = *dipole;
            let mut born = output::names(&dipole.born_pdg)?;
            born.insert(process.n_incoming(), ">".into());
            let (first, second, value, born) =
                (side(emitter), side(spectator), full(value), born.join(" "));
            writeln!(
                out,
                "{index:<7} {first}{second}    {emitter:<8} {emitted:<8} {spectator:<9} {value}  {born}"
            )?;
        }
        writeln!(out)?;
        write_row(out, "real", &[self.real])?;
        write_row(
            out,
            "dipoles",
            &[self.dipoles.iter().map(|entry| entry.1).sum()],
        )?;
        write_row(out, "difference", &[self.difference])?;
        output::write_accuracy(out, self.accuracy)?;
        for (index, &(dipole, _, mapped)) in self.dipoles.iter().enumerate() {
            if let Some(mapped) = mapped {
                writeln!(out, "\n# Born point of dipole {index}")?;
                output::write_momenta(out, &dipole.born_pdg, mapped)?;
            }
        }
        Ok(())
    }
}
