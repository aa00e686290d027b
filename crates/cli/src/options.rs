//! The options that several subcommands share: the model and the energy of random points.

use anyhow::{Context, Result, anyhow, bail};
use bornite::{Backend, LimitOptions, Model, Process};
use clap::{Args, ValueEnum};
use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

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
    #[command(flatten)]
    pub changes: Changes,
    #[command(flatten)]
    pub numerics: Numerics,
}

impl ModelOptions {
    pub fn model(&self) -> Result<Model> {
        let mut model = Model::new();
        self.changes.apply(&mut model)?;
        self.numerics.apply(&mut model)?;
        Ok(model)
    }
}

#[derive(Args)]
pub struct Numerics {
    /// The arithmetic [default: adaptive]
    #[arg(long)]
    precision: Option<Precision>,
    /// Run on avx512, avx2, neon or scalar [default: the widest here]
    #[arg(long)]
    backend: Option<Backend>,
}

impl Numerics {
    pub fn apply(&self, model: &mut Model) -> Result<()> {
        if let Some(precision) = self.precision {
            model.set("precision", f64::from(precision as u8))?;
        }
        if let Some(backend) = self.backend {
            model.set_backend(backend)?;
        }
        Ok(())
    }
}

// A model is changed by a card and then by assignments.
#[derive(Args, Default)]
pub struct Changes {
    /// Read parameters from an SLHA card; --set then overrides them
    #[arg(long, value_name = "FILE")]
    pub card: Option<PathBuf>,
    /// Set a parameter, as in --set 'mass(6)=172.5'; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    pub set: Vec<(String, f64)>,
    /// The text of a card whose entries replace those of `card`; only reweighting has one.
    #[arg(skip)]
    pub entries: Option<String>,
}

/// Reads a number, which may be a fraction such as 1/137.036.
pub fn number(text: &str) -> Result<f64> {
    let plain = |text: &str| {
        let value = bornite::parse_number(text.trim()).or(text.trim().parse().ok());
        value.ok_or_else(|| anyhow!("{text:?} is not a number"))
    };
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    Ok(plain(above)? / plain(below)?)
}

/// Reads NAME=VALUE.
pub fn assignment(text: &str) -> Result<(String, f64)> {
    let (name, value) = text.split_once('=').context("expected NAME=VALUE")?;
    Ok((name.trim().to_ascii_lowercase(), number(value)?))
}

impl Changes {
    pub fn apply(&self, model: &mut Model) -> Result<()> {
        if let Some(card) = &self.card {
            self.set_ahead_of_card(model)?;
            model.read_slha(card)?;
        }
        for (name, value) in &self.set {
            model.set(name, *value)?;
        }
        Ok(())
    }

    /// Sets what bears on the reading of a card: widths, which stand in for `Auto`, and options.
    pub fn set_ahead_of_card(&self, model: &mut Model) -> Result<()> {
        let is_early = |name: &str| {
            name.starts_with("width") || ["card_lepton_masses", "g_fermi_modulus"].contains(&name)
        };
        let mut early = self.set.iter().filter(|(name, _)| is_early(name));
        Ok(early.try_for_each(|(name, value)| model.set(name, *value))?)
    }

    /// Gives the α_s that is set, which replaces that of events.
    pub fn alpha_s(&self) -> Option<f64> {
        let last = self.set.iter().rfind(|(name, _)| name == "alpha_s");
        last.map(|&(_, value)| value)
    }
}

/// A card's path, assignments, or both, with blanks between them.
impl FromStr for Changes {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut changes = Self::default();
        if Path::new(text).is_file() {
            changes.card = Some(text.into());
            return Ok(changes);
        }
        for word in text.split_whitespace() {
            if word.contains('=') {
                changes
                    .set
                    .push(assignment(word.trim_end_matches([',', ';']))?);
            } else if changes.card.replace(word.into()).is_some() {
                bail!("{text:?} should be one card or none, and words NAME=VALUE without blanks");
            }
        }
        if text.trim().is_empty() {
            bail!("nothing changes");
        }
        Ok(changes)
    }
}

impl fmt::Display for Changes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let card = self.card.iter().filter_map(|card| card.file_name());
        let card = card.map(|name| name.display().to_string());
        let set = self
            .set
            .iter()
            .map(|(name, value)| format!("{name}={value}"));
        f.write_str(&card.chain(set).collect::<Vec<_>>().join(" "))
    }
}

/// Gives the mass of a leg that is alone on its side of the process, which is then √s.
fn fixed_energy(process: &Process) -> Option<f64> {
    match process.masses().split_at(process.n_incoming()) {
        ([alone], _) | (_, [alone]) => Some(*alone),
        _ => None,
    }
}

/// Gives the energy that the user asked for, or else one at which the process has phase space.
pub fn energy(process: &Process, asked: Option<f64>) -> Result<f64> {
    match (fixed_energy(process), asked) {
        (Some(fixed), Some(asked)) if fixed != asked => {
            bail!("--energy cannot be {asked}: the masses of \"{process}\" fix it at {fixed}")
        }
        (fixed, asked) => Ok(fixed.or(asked).unwrap_or(LimitOptions::new(process).energy)),
    }
}
