//! The options that several subcommands share: the model and the phase-space points.

use anyhow::{Context, Result, anyhow, bail};
use bornite::{Backend, LimitOptions, Model, Momentum, Process};
use clap::{Args, ValueEnum};
use std::path::PathBuf;

/// The values of the model's `precision`.
#[derive(Clone, Copy, ValueEnum)]
enum Precision {
    Double = 0,
    DoubleDouble = 1,
    Adaptive = 2,
}

#[derive(Args)]
#[command(next_help_heading = "Model")]
pub struct ModelOptions {
    /// Read parameters from an SLHA card; --set then overrides them
    #[arg(long, value_name = "FILE")]
    card: Option<PathBuf>,
    /// Set a parameter, as in --set 'mass(6)=172.5'; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, f64)>,
    /// The arithmetic [default: double]
    #[arg(long)]
    precision: Option<Precision>,
    /// Run on avx512, avx2, neon or scalar [default: the widest here]
    #[arg(long)]
    backend: Option<Backend>,
}

/// NAME=VALUE, where the value may be a fraction such as 1/137.036.
fn assignment(text: &str) -> Result<(String, f64)> {
    let (name, value) = text.split_once('=').context("expected NAME=VALUE")?;
    let number = |text: &str| {
        text.trim()
            .parse::<f64>()
            .map_err(|_| anyhow!("{text:?} is not a number"))
    };
    let (above, below) = value.split_once('/').unwrap_or((value, "1"));
    Ok((name.to_owned(), number(above)? / number(below)?))
}

impl ModelOptions {
    pub fn model(&self) -> Result<Model> {
        let mut model = Model::new();
        if let Some(card) = &self.card {
            model.read_slha(card)?;
        }
        for (name, value) in &self.set {
            model.set(name, *value)?;
        }
        if let Some(precision) = self.precision {
            model.set("precision", f64::from(precision as u8))?;
        }
        if let Some(backend) = self.backend {
            model.set_backend(backend)?;
        }
        Ok(model)
    }
}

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

/// The mass of a leg that is alone on its side of the process, which is then √s.
fn fixed_energy(process: &Process) -> Option<f64> {
    match process.masses().split_at(process.n_incoming()) {
        ([alone], _) | (_, [alone]) => Some(*alone),
        _ => None,
    }
}

/// The energy that the user asked for, or else one at which the process has phase space.
pub fn energy(process: &Process, asked: Option<f64>) -> Result<f64> {
    match (fixed_energy(process), asked) {
        (Some(fixed), Some(asked)) if fixed != asked => {
            bail!("--energy cannot be {asked}: the masses of \"{process}\" fix it at {fixed}")
        }
        (fixed, asked) => Ok(fixed.or(asked).unwrap_or(LimitOptions::new(process).energy)),
    }
}

impl PointOptions {
    pub fn points(&self, process: &Process) -> Result<Vec<Momentum>> {
        let Some(path) = &self.momenta else {
            return Ok(process.random_point(energy(process, self.energy)?, self.seed)?);
        };
        let text = bornite::read_text(path)?;
        let momenta = bornite_cli::parse_momenta(&text, process.n_legs());
        let mut momenta = momenta.map_err(|reason| anyhow!("{}: {reason}", path.display()))?;
        if self.put_on_shell {
            process.put_on_shell(&mut momenta)?;
        }
        Ok(momenta)
    }
}
