//! What a command is about: one process, or a set of flavour channels.

use crate::output;
use anyhow::{Context, Result};
use bornite::{Channels, Model, Process, Resonance, Status};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::fmt;
use std::io::Write;
use std::path::Path;

/// The partons that index a table of a set, and its entries.
pub const COLUMNS: usize = 13;
pub const TABLE: usize = COLUMNS * COLUMNS;
const COLUMN_NAMES: [&str; COLUMNS] = [
    "t~", "b~", "c~", "s~", "u~", "d~", "g", "d", "u", "s", "c", "b", "t",
];

pub struct Subject {
    /// The process, or one channel of the set: all have the same phase space.
    pub process: Process,
    pub set: Option<Channels>,
}

impl Subject {
    /// Compiles all that a text, or the process card at that path, asks for. Only a lone process
    /// without labels is no set.
    pub fn all(model: &Model, text: &str) -> Result<Vec<Self>> {
        // Every process has an arrow, and hardly any path does.
        let is_path =
            !text.contains(['>', '→']) && (Path::new(text).exists() || text.contains('.'));
        let sets = if is_path {
            Channels::several(model, &bornite::read_text(text.as_ref())?)
                .context(text.to_owned())?
        } else {
            match Process::new(model, text) {
                Ok(process) => return Ok(vec![Self { process, set: None }]),
                Err(e) if matches!(e.status(), Status::NoTreeAmplitude | Status::MemoryLimit) => {
                    return Err(e.into());
                }
                Err(_) => Channels::several(model, text)?,
            }
        };
        sets.into_iter().map(Self::of_set).collect()
    }

    fn of_set(set: Channels) -> Result<Self> {
        let gluons = |&channel: &usize| {
            let codes = set.pdg(channel).unwrap_or_default();
            codes.iter().filter(|&&code| code == output::GLUON).count()
        };
        let cheapest = (0..set.len()).min_by_key(gluons).unwrap_or(0);
        let process = set.process(cheapest)?.clone();
        let set = Some(set);
        Ok(Self { process, set })
    }

    /// Gives the legs of each declared resonance, and the PDG codes that it has in any channel.
    fn resonances(&self) -> Vec<(Vec<usize>, BTreeSet<i32>)> {
        let of_channels: Vec<Vec<Resonance>> = match &self.set {
            Some(set) => (0..set.len())
                .flat_map(|at| set.resonances_of(at))
                .collect(),
            None => vec![self.process.resonances().to_vec()],
        };
        let codes = |at: usize| of_channels.iter().map(|all| all[at].pdg).collect();
        let first = of_channels[0].iter().enumerate();
        first
            .map(|(at, own)| (own.legs.clone().collect(), codes(at)))
            .collect()
    }

    /// Gives the PDG codes of each channel's legs.
    pub fn channels(&self) -> Vec<&[i32]> {
        match &self.set {
            Some(set) => (0..set.len()).flat_map(|index| set.pdg(index)).collect(),
            None => vec![self.process.pdg()],
        }
    }

    /// Names each leg's particle, with `*` where the channels differ.
    pub fn names(&self) -> Result<Vec<String>> {
        let (mut names, channels) = (output::names(self.process.pdg())?, self.channels());
        for (leg, name) in names.iter_mut().enumerate() {
            if channels.iter().any(|pdg| pdg[leg] != channels[0][leg]) {
                *name = "*".into();
            }
        }
        Ok(names)
    }

    pub fn notes(&self) -> &[String] {
        (self.set.as_ref()).map_or(self.process.notes(), Channels::notes)
    }

    /// A channel of a set has the set's scheme and widths.
    fn has_complex_masses(&self) -> bool {
        self.process.get("complex_mass").is_ok_and(|set| set == 1.0)
    }

    /// Gives the width that the subject really has for the top, Z, W and Higgs bosons, and any
    /// other that is not 0.
    fn widths(&self) -> impl Iterator<Item = (i32, f64)> {
        let width = |code| Some((code, self.process.get(&format!("width({code})")).ok()?));
        let widths = (1..=6).chain(23..=25).filter_map(width);
        widths.filter(|&(code, width)| code >= 6 || width > 0.0)
    }

    /// Gives the keys that the subject's JSON documents start with.
    pub fn describe(&self) -> Value {
        let mut document = match &self.set {
            None => output::describe(&self.process),
            Some(set) => json!({
                "process": set.to_string(),
                "channels": self.channels(),
                "n_in": set.n_incoming(),
                "backend": self.process.backend().to_string(),
            }),
        };
        document["complex_mass"] = self.has_complex_masses().into();
        let width = |(code, width): (i32, f64)| (code.to_string(), Value::from(width));
        document["widths"] = self.widths().map(width).collect();
        let resonance = |(legs, codes): (_, BTreeSet<i32>)| match self.set {
            Some(_) => json!({ "pdg": codes, "legs": legs }),
            None => json!({ "pdg": codes.first(), "legs": legs }),
        };
        if !self.process.resonances().is_empty() {
            document["resonances"] = self.resonances().into_iter().map(resonance).collect();
        }
        document["notes"] = self.notes().into();
        document
    }

    pub fn write_resonances(&self, out: &mut impl Write) -> Result<()> {
        for (legs, codes) in self.resonances() {
            let names = output::names(&Vec::from_iter(codes))?.join(" or ");
            let legs: Vec<String> = legs.iter().map(usize::to_string).collect();
            writeln!(out, "# resonance {names}: legs {}", legs.join(" "))?;
        }
        Ok(())
    }

    pub fn write_heading(&self, out: &mut impl Write) -> Result<()> {
        match &self.set {
            None => output::write_heading(out, &self.process)?,
            Some(set) => writeln!(out, "# {set}: {} channels", set.len())?,
        }
        self.write_resonances(out)?;
        // No propagator of pure QCD has a width.
        if self.process.terms().iter().any(|term| term.alpha > 0) {
            let scheme = match self.has_complex_masses() {
                true => "complex masses",
                false => "fixed widths",
            };
            let widths = self
                .widths()
                .map(|(code, width)| format!("width({code}) = {width}"));
            writeln!(out, "# {scheme}: {}", widths.collect::<Vec<_>>().join(", "))?;
        }
        Ok(())
    }

    /// Prints tables side by side, with a row for each pair of beams that has an entry in any.
    pub fn write_tables(&self, out: &mut impl Write, tables: &[(&str, &[f64])]) -> Result<()> {
        write!(out, "\n{:<10}", "beams")?;
        for (title, _) in tables {
            write!(out, " {title:>22}")?;
        }
        writeln!(out)?;
        let (pdg, n_in) = (self.process.pdg(), self.process.n_incoming());
        let own = output::names(&pdg[..n_in])?;
        let name = |beam: usize, column: usize| match own.get(beam) {
            Some(_) if pdg[beam].abs() <= 6 || pdg[beam] == output::GLUON => COLUMN_NAMES[column],
            name => name.map_or("", String::as_str),
        };
        for entry in 0..TABLE {
            let row: Vec<f64> = tables.iter().map(|(_, table)| table[entry]).collect();
            if row.iter().any(|value| value.abs() > 0.0) {
                let label = format!("{} {}", name(0, entry / COLUMNS), name(1, entry % COLUMNS));
                output::write_row(out, &label, &row)?;
            }
        }
        let sums: Vec<f64> = tables.iter().map(|(_, table)| table.iter().sum()).collect();
        output::write_row(out, "sum", &sums)
    }
}

pub fn table_json(table: &[f64]) -> Value {
    table.chunks(COLUMNS).collect()
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.set {
            Some(set) => set.fmt(f),
            None => self.process.fmt(f),
        }
    }
}
