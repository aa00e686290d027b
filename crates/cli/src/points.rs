//! The phase-space points of `eval` and `dipoles`: a random one, or those of a file, a batch at a
//! time.

use crate::input::{self, Decoded};
use crate::momenta::{self, Origin};
use crate::options::energy;
use crate::output::{note, point_fault};
use crate::subject::Subject;
use anyhow::{Context, Result, bail};
use bornite::{Momentum, Status};
use clap::Args;
use serde_json::Value;
use std::io::Write;
use std::path::PathBuf;

#[derive(Args)]
#[command(next_help_heading = "Points")]
pub struct PointOptions {
    /// Read points from a file, with E, px, py, pz of one leg on each line
    #[arg(long, value_name = "FILE", conflicts_with_all = ["energy", "seed"])]
    momenta: Option<PathBuf>,
    /// Put the file's momenta on shell and restore their conservation first
    #[arg(long, requires = "momenta")]
    put_on_shell: bool,
    /// √s of the random point in GeV [default: 1000, or twice the sum of the masses if that is more]
    #[arg(long, value_name = "GEV", allow_negative_numbers = true)]
    energy: Option<f64>,
    /// The seed of the random point
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

/// A report is what a command computes and prints at points.
pub trait Report {
    /// The results of a batch.
    type Batch;

    /// Computes a batch. It also returns the library's verdict, which may be that some points are
    /// bad.
    fn compute(&self, momenta: &[Momentum]) -> (Self::Batch, bornite::Result<()>);
    /// Gives a line to follow the heading, if the report has one.
    fn remark(&self) -> Option<String> {
        None
    }
    /// Tells whether a point of the batch has no value.
    fn is_bad(batch: &Self::Batch, point: usize) -> bool;
    fn json(&self, batch: &Self::Batch, point: usize, momenta: &[Momentum]) -> Value;
    fn write(
        &self,
        out: &mut impl Write,
        batch: &Self::Batch,
        point: usize,
        momenta: &[Momentum],
    ) -> Result<()>;
}

/// Prints points as they come, and counts the bad ones.
struct Printer<'a, R> {
    options: &'a PointOptions,
    subject: &'a Subject,
    report: R,
    json: bool,
    printed: usize,
    bad: usize,
    first_fault: Option<String>,
}

impl PointOptions {
    /// Refuses a stream of momenta that so many processes would each have to read.
    pub fn check_readings(&self, count: usize) -> Result<()> {
        match &self.momenta {
            Some(path) if count > 1 && !path.is_file() => bail!(
                "each of {count} processes reads the momenta, so {} must be an ordinary file",
                path.display()
            ),
            _ => Ok(()),
        }
    }

    /// Prints the report on every point. Bad points fail the call after all have been printed.
    pub fn print(
        &self,
        out: &mut impl Write,
        subject: &Subject,
        report: impl Report,
        json: bool,
    ) -> Result<()> {
        let mut printer = Printer {
            options: self,
            subject,
            report,
            json,
            printed: 0,
            bad: 0,
            first_fault: None,
        };
        let end = printer.print_all(out);
        if json && printer.printed > 0 {
            writeln!(out, "\n]}}")?;
        }
        end?;
        match (printer.first_fault, printer.bad) {
            (None, _) => Ok(()),
            (Some(first), 1) => bail!(first),
            (Some(first), count) => bail!("{count} bad points; the first is {first}"),
        }
    }
}

impl<R: Report> Printer<'_, R> {
    fn print_all(&mut self, out: &mut impl Write) -> Result<()> {
        let (options, process) = (self.options, &self.subject.process);
        let Some(path) = &options.momenta else {
            let point = process.random_point(energy(process, options.energy)?, options.seed)?;
            return self.print(out, &point, &[]);
        };
        let (name, names) = (path.display().to_string(), self.subject.names()?);
        let source = Decoded::new(input::open(path)?);
        let source = source
            .with_context(|| format!("cannot read {name}"))?
            .source;
        let mut print =
            |momenta: &[Momentum], origins: &[Origin]| self.print(out, momenta, origins);
        if momenta::read(&name, source, &names, &mut print)?.commas_might_group {
            note(&format!(
                "{name}: three digits follow every comma, and it is read as a decimal mark: 1,500 is 1.5"
            ));
        }
        Ok(())
    }

    fn print(
        &mut self,
        out: &mut impl Write,
        given: &[Momentum],
        origins: &[Origin],
    ) -> Result<()> {
        let legs = self.subject.process.n_legs();
        let mut momenta = given.to_vec();
        let repaired = self.repair(&mut momenta);
        let (batch, computed) = self.report.compute(&momenta);
        for verdict in [&repaired, &computed] {
            if let Err(error) = verdict
                && error.status() != Status::BadPoint
            {
                return Err(error.clone().into());
            }
        }
        let fault = repaired.and(computed).err();
        for (point, momenta) in momenta.chunks(legs).enumerate() {
            match (self.json, self.printed) {
                (true, 0) => {
                    let head = self.subject.describe().to_string();
                    write!(
                        out,
                        "{},\"points\":[",
                        head.strip_suffix('}').unwrap_or(&head)
                    )?;
                }
                (true, _) => write!(out, ",")?,
                (false, 0) => {
                    self.subject.write_heading(out)?;
                    if let Some(remark) = self.report.remark() {
                        writeln!(out, "# {remark}")?;
                    }
                }
                (false, _) => {}
            }
            if self.json {
                write!(out, "\n{}", self.report.json(&batch, point, momenta))?;
            } else {
                writeln!(out, "\n# point {}", self.printed)?;
                self.report.write(out, &batch, point, momenta)?;
            }
            if let Some(fault) = fault.as_ref().filter(|_| R::is_bad(&batch, point)) {
                self.bad += 1;
                if self.first_fault.is_none() {
                    let given = &given[point * legs..][..legs];
                    self.first_fault = Some(self.describe(given, origins.get(point), fault));
                }
            }
            self.printed += 1;
        }
        Ok(())
    }

    fn repair(&self, momenta: &mut [Momentum]) -> bornite::Result<()> {
        match self.options.put_on_shell {
            true => self.subject.process.put_on_shell(momenta),
            false => Ok(()),
        }
    }

    /// Names a bad point and its own fault, which need not be the one that its batch reports.
    fn describe(
        &self,
        given: &[Momentum],
        origin: Option<&Origin>,
        of_batch: &bornite::Error,
    ) -> String {
        let mut momenta = given.to_vec();
        let own = self
            .repair(&mut momenta)
            .and_then(|()| self.report.compute(&momenta).1);
        let fault = point_fault(own.as_ref().err().unwrap_or(of_batch));
        let point = format!("point {} (points and legs count from 0)", self.printed);
        match origin.zip(self.options.momenta.as_ref()) {
            None => format!("{point}: {fault}"),
            Some((Origin { line, is_missing }, path)) => {
                let missing = if *is_missing {
                    "a value is missing, so "
                } else {
                    ""
                };
                format!("{point}: {}: line {line}: {missing}{fault}", path.display())
            }
        }
    }
}
