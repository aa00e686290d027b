//! `bornite limits`: real/dipoles on the way into every soft and collinear limit.

use crate::options::{self, ModelOptions};
use crate::output::{self, Scientific};
use crate::plot::{Axis, Curve, Plot};
use crate::several;
use crate::subject::Subject;
use anyhow::{Result, ensure};
use bornite::{Counterterms, Dipoles, Limit, LimitOptions, LimitStep, Process};
use serde_json::{Value, json};
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    /// The real-emission process, as in "g g > t t~ g", a set, as in "p p > z j, z > l+ l-", or a MadGraph process card
    process: String,
    /// Plot |real/dipoles - 1| against s_ij/s
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Print JSON in place of tables
    #[arg(long)]
    json: bool,
    /// The smallest s_ij/s [default: 1e-10, or 1e-14 in double-double]
    #[arg(long)]
    depth: Option<f64>,
    /// The azimuth of the splitting, in radians [default: 0.6]
    #[arg(long)]
    azimuth: Option<f64>,
    /// The share of the energy that the emitter keeps [default: 0.7]
    #[arg(long)]
    fraction: Option<f64>,
    /// √s of the Born point in GeV [default: 1000, or twice the sum of the masses if that is more]
    #[arg(long, value_name = "GEV")]
    energy: Option<f64>,
    /// The seed of the Born point
    #[arg(long, default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    model: ModelOptions,
}

/// The limits of one process or channel.
struct Walks<'a> {
    process: &'a Process,
    limits: Vec<Limit>,
}

fn has_failed(limit: &Limit) -> bool {
    !limit.passed && !limit.photon
}

/// Gives the plot of one of several processes a name of its own, as in `limits-2.svg`.
fn numbered(path: &Path, number: Option<usize>) -> PathBuf {
    let stem = path.file_stem().unwrap_or_default().display();
    number.map_or(path.to_owned(), |number| {
        path.with_file_name(format!("{stem}-{number}.svg"))
    })
}

impl Arguments {
    pub fn run(self, out: &mut impl Write) -> Result<()> {
        let subjects = Subject::all(&self.model.model()?, &self.process)?;
        several::each(out, &subjects, self.json, |out, subject| {
            let svg = self.svg.as_ref().map(|path| numbered(path, out.number));
            self.print(out, subject, svg)
        })
    }

    fn print(&self, out: &mut impl Write, subject: &Subject, svg: Option<PathBuf>) -> Result<()> {
        match &subject.set {
            Some(set) => output::notes(Counterterms::new(set)?.notes()),
            None => output::notes(Dipoles::new(&subject.process)?.notes()),
        }
        let mut options = LimitOptions::new(&subject.process);
        options.energy = options::energy(&subject.process, self.energy)?;
        options.seed = self.seed;
        options.depth = self.depth.unwrap_or(options.depth);
        options.azimuth = self.azimuth.unwrap_or(options.azimuth);
        options.fraction = self.fraction.unwrap_or(options.fraction);
        let walk = |channel: usize| {
            let process = match &subject.set {
                Some(set) => set.process(channel)?,
                None => &subject.process,
            };
            let limits = Dipoles::new(process)?.limits(&options)?;
            Ok(Walks { process, limits })
        };
        let walks = (0..subject.channels().len()).map(walk);
        let walks = walks.collect::<Result<Vec<_>>>()?;
        let limits = || walks.iter().flat_map(|walks| &walks.limits);
        let (count, failed) = (limits().count(), limits().filter(|l| has_failed(l)).count());
        ensure!(
            count > 0,
            "\"{subject}\" has no soft or collinear limit with a Born process; name the \
             real-emission process, which has one parton more than the Born"
        );
        if self.json {
            let mut document = subject.describe();
            let each = |walks: &Walks| walks.limits.iter().map(limit_json).collect::<Value>();
            document["limits"] = match subject.set {
                Some(_) => walks.iter().map(each).collect(),
                None => each(&walks[0]),
            };
            document["passed"] = (failed == 0).into();
            output::write_json(out, &document)?;
        } else {
            subject.write_heading(out)?;
            for walks in &walks {
                walks.write(out, subject.set.is_some())?;
            }
            let passed = limits().filter(|limit| limit.passed).count();
            writeln!(out, "\n{passed} of {count} limits passed")?;
        }
        if let Some(path) = &svg {
            let axis = |label| Axis {
                label,
                logarithmic: true,
            };
            let plot = Plot {
                title: &subject.to_string(),
                x: axis("s_ij/s"),
                y: axis("|real/dipoles − 1|"),
                curves: worst_curves(limits(), &subject.names()?),
            };
            output::write_plot(path, &plot)?;
        }
        ensure!(
            failed == 0,
            "real/dipoles does not tend to 1 in {failed} of {count} limits"
        );
        Ok(())
    }
}

impl Walks<'_> {
    /// A `brief` report has one line, and the steps only of what failed.
    fn write(&self, out: &mut impl Write, brief: bool) -> Result<()> {
        let (process, names) = (self.process, output::names(self.process.pdg())?);
        if brief {
            let passed = self.limits.iter().filter(|limit| limit.passed).count();
            let text = output::process_text(process.n_incoming(), process.pdg())?;
            writeln!(out, "{passed:>2} of {:>2}  {text}", self.limits.len())?;
        }
        let mut shown = self.limits.iter().filter(|l| !brief || has_failed(l));
        shown.try_for_each(|limit| write_limit(out, limit, &names))
    }
}

/// Gives one curve for each limit: that of the channel which ends farthest from 1.
fn worst_curves<'a>(limits: impl Iterator<Item = &'a Limit>, names: &[String]) -> Vec<Curve> {
    let distance = |limit: &Limit| limit.steps.last().map(|step| step.deviation.abs());
    let mut worst: Vec<&Limit> = Vec::new();
    for limit in limits {
        let is_same = |other: &&mut &Limit| (other.kind, &other.legs) == (limit.kind, &limit.legs);
        match worst.iter_mut().find(is_same) {
            Some(other) if distance(limit) > distance(other) => *other = limit,
            Some(_) => {}
            None => worst.push(limit),
        }
    }
    let curve = |limit: &Limit| Curve {
        name: title(limit, names) + if has_failed(limit) { " FAILED" } else { "" },
        points: (limit.steps.iter())
            .map(|step| (step.depth, step.deviation.abs()))
            .collect(),
    };
    worst.into_iter().map(curve).collect()
}

/// Names a limit, as in "collinear 0 (g) || 4 (u)".
fn title(limit: &Limit, names: &[String]) -> String {
    let legs: Vec<String> = limit
        .legs
        .iter()
        .map(|&leg| format!("{leg} ({})", names[leg]))
        .collect();
    format!("{} {}", limit.kind, legs.join(" || "))
}

fn write_limit(out: &mut impl Write, limit: &Limit, names: &[String]) -> Result<()> {
    let verdict = match (limit.passed, limit.photon) {
        (true, _) => "passed",
        (false, true) => "stays singular through a photon, which no QCD dipole cancels",
        (false, false) => "FAILED",
    };
    let count = limit.selected.iter().filter(|&&selected| selected).count();
    let plural = if count == 1 { "" } else { "s" };
    writeln!(
        out,
        "\n# {}, {count} dipole{plural}: {verdict}",
        title(limit, names)
    )?;
    writeln!(
        out,
        "  s_ij/s          real       dipoles      real/dipoles  deviation"
    )?;
    for step in &limit.steps {
        let [real, dipoles] = [step.real, step.dipoles].map(|value| Scientific(value, 6));
        let (depth, deviation) = (Scientific(step.depth, 1), Scientific(step.deviation, 2));
        writeln!(
            out,
            "{depth} {real} {dipoles} {:17.13}  {deviation}",
            1.0 + step.deviation
        )?;
    }
    Ok(())
}

fn limit_json(limit: &Limit) -> Value {
    let step = |step: &LimitStep| {
        json!({
            "depth": step.depth,
            "real": step.real,
            "dipoles": step.dipoles,
            "deviation": step.deviation,
            "momenta": step.momenta,
        })
    };
    json!({
        "kind": limit.kind.to_string(),
        "legs": limit.legs,
        "passed": limit.passed,
        "photon": limit.photon,
        "steps": limit.steps.iter().map(step).collect::<Value>(),
    })
}
