//! `bornite dipoles`: a real-emission process, its dipoles and their difference.

mod counterterms;

use crate::options::ModelOptions;
use crate::output::{self, full, write_row};
use crate::points::{PointOptions, Report};
use crate::several;
use crate::subject::Subject;
use anyhow::Result;
use bornite::{Counterterms, Dipole, Dipoles, Momentum, Process};
use serde_json::{Value, json};
use std::io::Write;

#[derive(clap::Args)]
pub struct Arguments {
    /// The real-emission process, as in "g g > t t~ g", a set, as in "p p > z j, z > l+ l-", or a MadGraph process card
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

/// A dipole with its value and, if they were asked for, its Born momenta.
type Row<'a> = (&'a Dipole, f64, Option<&'a [Momentum]>);

/// A process and its dipoles have these results at one point.
struct DipolePoint<'a> {
    momenta: &'a [Momentum],
    real: f64,
    difference: f64,
    accuracy: f64,
    dipoles: Vec<Row<'a>>,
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
        let (process, mapped) = (&subject.process, self.mapped);
        if let Some(set) = &subject.set {
            let report = counterterms::SetSubtraction {
                subject,
                counterterms: Counterterms::new(set)?,
                mapped,
            };
            output::notes(report.counterterms.notes());
            return self.points.print(out, subject, report, self.json);
        }
        let report = Subtraction {
            process,
            set: Dipoles::new(process)?,
            mapped,
        };
        output::notes(report.set.notes());
        self.points.print(out, subject, report, self.json)
    }
}

struct Subtraction<'a> {
    process: &'a Process,
    set: Dipoles,
    mapped: bool,
}

/// A process and its dipoles have these results at a batch of points.
struct DipoleBatch {
    real: Vec<f64>,
    difference: Vec<f64>,
    accuracy: Vec<f64>,
    values: Vec<f64>,
    mapped: Option<Vec<Momentum>>,
}

impl Subtraction<'_> {
    fn point<'a>(
        &'a self,
        batch: &'a DipoleBatch,
        index: usize,
        momenta: &'a [Momentum],
    ) -> DipolePoint<'a> {
        let born_point = |entry: usize| batch.mapped.as_ref()?.chunks(momenta.len() - 1).nth(entry);
        DipolePoint {
            momenta,
            real: batch.real[index],
            difference: batch.difference[index],
            accuracy: batch.accuracy[index],
            dipoles: (self.set.list().iter().zip(index * self.set.len()..))
                .map(|(dipole, entry)| (dipole, batch.values[entry], born_point(entry)))
                .collect(),
        }
    }
}

impl Report for Subtraction<'_> {
    type Batch = DipoleBatch;

    fn compute(&self, momenta: &[Momentum]) -> (DipoleBatch, bornite::Result<()>) {
        let (set, legs) = (&self.set, self.process.n_legs());
        let count = momenta.len() / legs;
        let [mut real, mut difference, mut accuracy] = [0.0; 3].map(|zero| vec![zero; count]);
        let mut values = vec![0.0; count * set.len()];
        let mut mapped = self
            .mapped
            .then(|| vec![[0.0; 4]; values.len() * (legs - 1)]);
        let evaluated = set.evaluate(
            momenta,
            None,
            Some(&mut real),
            Some(&mut values),
            mapped.as_deref_mut(),
        );
        let subtracted = set.subtracted(momenta, None, None, &mut difference, Some(&mut accuracy));
        let batch = DipoleBatch {
            real,
            difference,
            accuracy,
            values,
            mapped,
        };
        (batch, evaluated.and(subtracted))
    }

    fn remark(&self) -> Option<String> {
        Some(format!("dipoles: {}", self.set.len()))
    }

    fn is_bad(batch: &DipoleBatch, point: usize) -> bool {
        batch.real[point].is_nan() || batch.difference[point].is_nan()
    }

    fn json(&self, batch: &DipoleBatch, point: usize, momenta: &[Momentum]) -> Value {
        self.point(batch, point, momenta).json()
    }

    fn write(
        &self,
        out: &mut impl Write,
        batch: &DipoleBatch,
        point: usize,
        momenta: &[Momentum],
    ) -> Result<()> {
        self.point(batch, point, momenta).write(out, self.process)
    }
}

impl DipolePoint<'_> {
    fn json(&self) -> Value {
        json!({
            "momenta": self.momenta,
            "real": self.real,
            "dipoles": self.dipoles.iter().map(row_json).collect::<Value>(),
            "difference": self.difference,
            "accuracy": self.accuracy,
        })
    }

    fn write(&self, out: &mut impl Write, process: &Process) -> Result<()> {
        output::write_momenta(out, &output::names(process.pdg())?, self.momenta)?;
        write_rows(out, process.n_incoming(), &self.dipoles)?;
        writeln!(out)?;
        write_row(out, "real", &[self.real])?;
        let sum = self.dipoles.iter().map(|row| row.1).sum();
        write_row(out, "dipoles", &[sum])?;
        write_row(out, "difference", &[self.difference])?;
        output::write_accuracy(out, self.accuracy)?;
        write_born_points(out, &self.dipoles)
    }
}

fn row_json(&(dipole, value, mapped): &Row) -> Value {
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
}

fn write_rows(out: &mut impl Write, n_in: usize, rows: &[Row]) -> Result<()> {
    writeln!(
        out,
        "\ndipole  type  emitter  emitted  spectator {:>22}  Born",
        "value"
    )?;
    let side = |leg: usize| if leg < n_in { 'I' } else { 'F' };
    for (index, &(dipole, value, _)) in rows.iter().enumerate() {
        let (emitter, emitted, spectator) = (dipole.emitter, dipole.emitted, dipole.spectator);
        let (first, second, value) = (side(emitter), side(spectator), full(value));
        let born = output::process_text(n_in, &dipole.born_pdg)?;
        writeln!(
            out,
            "{index:<7} {first}{second}    {emitter:<8} {emitted:<8} {spectator:<9} {value}  {born}"
        )?;
    }
    Ok(())
}

fn write_born_points(out: &mut impl Write, rows: &[Row]) -> Result<()> {
    for (index, &(dipole, _, mapped)) in rows.iter().enumerate() {
        if let Some(mapped) = mapped {
            writeln!(out, "\n# Born point of dipole {index}")?;
            output::write_momenta(out, &output::names(&dipole.born_pdg)?, mapped)?;
        }
    }
    Ok(())
}
