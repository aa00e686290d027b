//! `bornite limits`: real/dipoles on the way into every soft and collinear limit.

use crate::options::{self, ModelOptions};
use crate::output::{self, Scientific};
use anyhow::{Result, ensure};
use bornite::{Dipoles, Limit, LimitOptions, LimitStep, Process};
use bornite_cli::plot::{Axis, Curve, Plot};
use serde_json::{Value, json};
use std::io::Write;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    /// The real-emission process, as in "g g > t t~ g"
    process: String,
    /// Plot |real/dipoles - 1| against s_ij/s
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Print JSON in place of tables
    #[arg(long)]
    json: bool,
    /// The smallest s_ij/s [default: 1e-10 in double precision, else 1e-14]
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

impl Arguments {
    pub fn run(self, out: &mut impl Write) -> Result<()> {
        let process = Process::new(&self.model.model()?, &self.process)?;
        let mut options = LimitOptions::new(&process);
        options.energy = options::energy(&process, self.energy)?;
        options.seed = self.seed;
        options.depth = self.depth.unwrap_or(options.depth);
        options.azimuth = self.azimuth.unwrap_or(options.azimuth);
        options.fraction = self.fraction.unwrap_or(options.fraction);
        let limits = Dipoles::new(&process)?.limits(&options)?;
        ensure!(
            !limits.is_empty(),
            "\"{process}\" has no soft or collinear limit with a Born process; name the \
             real-emission process, which has one parton more than the Born"
        );
        let names = output::names(process.pdg())?;
        let passed = limits.iter().filter(|limit| limit.passed).count();
        let failed = limits
            .iter()
            .filter(|limit| !limit.passed && !limit.photon)
            .count();
        if self.json {
            let mut document = output::describe(&process);
            document["limits"] = limits.iter().map(limit_json).collect();
            document["passed"] = (failed == 0).into();
            output::write_json(out, &document)?;
        } else {
            output::write_heading(out, &process)?;
            for limit in &limits {
                write_limit(out, limit, &names)?;
            }
            writeln!(out, "\n{} of {} limits passed", passed, limits.len())?;
        }
        if let Some(path) = &self.svg {
            let curve = |limit: &Limit| Curve {
                name: title(limit, &names)
                    + if limit.passed || limit.photon {
                        ""
                    } else {
                        " FAILED"
                    },
                points: limit
                    .steps
                    .iter()
                    .map(|step| (step.depth, step.deviation.abs()))
                    .collect(),
            };
            let axis = |label| Axis {
                label,
                logarithmic: true,
            };
            let plot = Plot {
                title: &process.to_string(),
                x: axis("s_ij/s"),
                y: axis("|real/dipoles − 1|"),
                curves: limits.iter().map(curve).collect(),
            };
            output::write_plot(path, &plot)?;
        }
        ensure!(
            failed == 0,
            "real/dipoles does not tend to 1 in {failed} of {} limits",
            limits.len()
        );
        Ok(())
    }
}

/// As "collinear 0 (g) || 4 (u)".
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
