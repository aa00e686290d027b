//! What the subcommands' tables and JSON have in common.

use crate::plot::Plot;
use anyhow::{Context, Result};
use bornite::{CouplingPowers, Momentum, Process, particle_name};
use serde_json::{Value, json};
use std::fmt;
use std::io::Write;
use std::path::Path;

pub const GLUON: i32 = 21;
pub const PHOTON: i32 = 22;

/// A number as 1.234e+05 with this many decimals, and room for a sign, so that columns line up.
pub struct Scientific(pub f64, pub usize);

/// Formats a number with 16 digits.
pub fn full(value: f64) -> Scientific {
    Scientific(value, 15)
}

impl fmt::Display for Scientific {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(value, decimals) = *self;
        // Adding zero turns −0 into 0.
        let mut text = format!("{:.decimals$e}", value + 0.0);
        if let Some((digits, exponent)) = text.split_once('e') {
            let exponent: i32 = exponent.parse().map_err(|_| fmt::Error)?;
            text = format!("{digits}e{exponent:+03}");
        }
        write!(f, "{text:>width$}", width = decimals + 7)
    }
}

/// Gives the particle names of some legs.
pub fn names(pdg: &[i32]) -> Result<Vec<String>> {
    pdg.iter().map(|&code| Ok(particle_name(code)?)).collect()
}

/// Writes a process, as in "u g > u g".
pub fn process_text(n_in: usize, pdg: &[i32]) -> Result<String> {
    let mut words = names(pdg)?;
    words.insert(n_in, ">".into());
    Ok(words.join(" "))
}

/// Tells whether a process has decays, a filter or polarised legs, which its legs do not show.
pub fn is_selective(process: &Process) -> bool {
    let text = process.to_string();
    text.contains(['/', '$', '{']) || text.matches(" > ").count() > 1
}

pub fn write_row(out: &mut impl Write, label: &str, values: &[f64]) -> Result<()> {
    write!(out, "{label:<10}")?;
    for &value in values {
        write!(out, " {}", full(value))?;
    }
    Ok(writeln!(out)?)
}

pub fn write_momenta(out: &mut impl Write, names: &[String], point: &[Momentum]) -> Result<()> {
    let [e, x, y, z] = ["E", "px", "py", "pz"];
    writeln!(out, "leg  name  {e:>22} {x:>22} {y:>22} {z:>22}")?;
    for (leg, (name, p)) in names.iter().zip(point).enumerate() {
        write_row(out, &format!("{leg:<4} {name}"), p)?;
    }
    Ok(())
}

pub fn order_name(term: &CouplingPowers) -> String {
    format!("alpha_s^{} alpha^{}", term.alpha_s, term.alpha)
}

pub fn write_heading(out: &mut impl Write, process: &Process) -> Result<()> {
    let orders: Vec<String> = process.terms().iter().map(order_name).collect();
    let orders = orders.join(" + ");
    let (average, symmetry) = (process.average_divisor(), process.symmetry_divisor());
    writeln!(
        out,
        "# {process}: order {orders}, divided by {average} (average) and {symmetry} (symmetry)"
    )?;
    Ok(())
}

/// Gives the keys that every JSON document about one process starts with.
pub fn describe(process: &Process) -> Value {
    let powers =
        |term: &CouplingPowers| json!({ "alpha_s_power": term.alpha_s, "alpha_power": term.alpha });
    json!({
        "process": process.to_string(),
        "pdg": process.pdg(),
        "n_in": process.n_incoming(),
        "alpha_s_power": process.alpha_s_power(),
        "alpha_power": process.alpha_power(),
        "terms": process.terms().iter().map(powers).collect::<Value>(),
        "backend": process.backend().to_string(),
    })
}

pub fn write_json(out: &mut impl Write, document: &Value) -> Result<()> {
    Ok(writeln!(out, "{document}")?)
}

pub fn write_plot(path: &Path, plot: &Plot) -> Result<()> {
    std::fs::write(path, plot.svg()?).with_context(|| format!("cannot write {}", path.display()))
}

/// Gives the library's reason why a lone point is bad, without the number of the point.
pub fn point_fault(error: &bornite::Error) -> String {
    let message = error.to_string();
    let reason = message.split_once("count from 0): ");
    reason.map_or(&*message, |(_, reason)| reason).to_owned()
}

/// Tells the user something that is no failure.
pub fn note(text: &str) {
    eprintln!("bornite: note: {text}");
}

pub fn notes(notes: &[String]) {
    notes.iter().for_each(|text| note(text));
}

pub fn write_accuracy(out: &mut impl Write, accuracy: f64) -> Result<()> {
    Ok(writeln!(
        out,
        "{:<10} {}",
        "accuracy",
        Scientific(accuracy, 1)
    )?)
}
