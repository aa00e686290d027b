//! `bornite card`: what a card does to the model.

use crate::options::{Changes, assignment};
use crate::output;
use anyhow::{Context, Result};
use bornite::{CardLine, CardUse, Model};
use serde_json::{Value, json};
use std::io::Write;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// An SLHA card, a run banner or an event file, plain or gzipped
    file: PathBuf,
    /// Set a parameter, as other commands do; a width stands in for the card's Auto
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, f64)>,
    /// Print JSON in place of tables
    #[arg(long)]
    json: bool,
}

const USES: [(CardUse, &str); 3] = [
    (CardUse::Taken, "taken"),
    (CardUse::Derived, "derived"),
    (CardUse::PassedOver, "passed over"),
];

/// Gives the parameters that a card can reach.
fn names() -> impl Iterator<Item = String> {
    let couplings = ["alpha_s", "alpha", "g_fermi", "sin2_theta_w"].map(String::from);
    let particles = (1..=6).chain([11, 13, 15, 23, 24, 25]);
    let particles = particles.flat_map(|code| [format!("mass({code})"), format!("width({code})")]);
    let yukawas = (1..=6)
        .chain([11, 13, 15])
        .map(|code| format!("yukawa({code})"));
    let mixing = ["ckm", "ckm_phase"]
        .map(|name| [2, 4, 6].map(|up| [1, 3, 5].map(|down| format!("{name}({up},{down})"))));
    couplings
        .into_iter()
        .chain(particles)
        .chain(yukawas)
        .chain(mixing.into_iter().flatten().flatten())
}

impl Arguments {
    pub fn run(self, out: &mut impl Write) -> Result<()> {
        let (mut model, changes) = (
            Model::new(),
            Changes {
                entries: None,
                card: None,
                set: self.set,
            },
        );
        changes.set_ahead_of_card(&mut model)?;
        let lines = model.read_slha_from(crate::input::open(&self.file)?);
        let lines = lines.with_context(|| self.file.display().to_string())?;
        changes.apply(&mut model)?;
        let parameters = names().map(|name| Ok((model.get(&name)? + 0.0, name)));
        let parameters = parameters.collect::<Result<Vec<_>>>()?;
        let of = |usage: CardUse| lines.iter().filter(move |line| line.usage == usage);
        if self.json {
            let values: Value = parameters
                .into_iter()
                .map(|(value, name)| (name, value))
                .collect();
            let mut document = json!({ "parameters": values });
            for (usage, name) in USES {
                let entry = |line: &CardLine| json!({ "line": line.number, "text": line.text, "detail": line.detail });
                document[name.replace(' ', "_")] = of(usage).map(entry).collect();
            }
            return output::write_json(out, &document);
        }
        for (usage, name) in USES {
            writeln!(out, "# {name}")?;
            for CardLine {
                number,
                text,
                detail,
                ..
            } in of(usage)
            {
                writeln!(
                    out,
                    "{}",
                    format!("line {number:<5} {text:<40}  {detail}").trim_end()
                )?;
            }
            writeln!(out)?;
        }
        writeln!(out, "# the model, with defaults for what the card lacks")?;
        for (value, name) in parameters {
            writeln!(out, "{name:<14} {value}")?;
        }
        Ok(())
    }
}
