//! The names of particles, as people spell them.

use super::labels::{LABELS, Labels};
use crate::error::{Result, fail, quoted};
use crate::particle::Particle;

/// Other programs' names, in small letters and without underscores, and MadGraph's.
const ALIASES: [(&str, &str); 12] = [
    ("gluon", "g"),
    ("gl", "g"),
    ("gamma", "a"),
    ("photon", "a"),
    ("z0", "z"),
    ("h0", "h"),
    ("higgs", "h"),
    ("tau-", "ta-"),
    ("tau+", "ta+"),
    ("nue", "ve"),
    ("numu", "vm"),
    ("nutau", "vt"),
];

/// The last incoming name without the shaft of an arrow, as in "g g -> t t~" and "g g->t t~", unless it is
/// nothing but that. In "e+ e-> u u~" the dash belongs to the electron.
pub(super) fn without_shaft<'a>(name: &'a str, labels: &Labels) -> Option<&'a str> {
    let bare = name.trim_end_matches(['-', '=']);
    let is_known =
        |name: &&str| particle(name).is_ok() || LABELS.contains(name) || labels.has(name);
    let charged = name.get(..=bare.len()).filter(is_known);
    charged.or((!bare.is_empty()).then_some(bare))
}

/// A quark in capitals, unless the rest of the text shows that letter case means nothing.
pub(super) fn ambiguous_capital<'a>(names: &[&'a str]) -> Option<&'a str> {
    let has_small = (names.iter()).any(|name| name.contains(|c: char| c.is_ascii_lowercase()));
    let has_tilde = names.iter().any(|name| name.ends_with('~'));
    let mut capitals =
        (names.iter()).filter(|name| matches!(**name, "D" | "U" | "S" | "C" | "B" | "T"));
    let has_twin = |capital: &str| names.contains(&capital.to_ascii_lowercase().as_str());
    capitals
        .find(|capital| has_small && !has_tilde || has_twin(capital))
        .copied()
}

/// Looks up MadGraph's name, a PDG code, or a common spelling such as `tbar`, `tau+` or `gamma`.
pub(super) fn particle(name: &str) -> Result<Particle> {
    let spelled = |name: &str| {
        let alias = ALIASES.iter().find(|(alias, _)| *alias == name);
        Particle::from_name(alias.map_or(name, |(_, name)| name)).ok()
    };
    Particle::from_name(name).or_else(|error| {
        let name = name.to_ascii_lowercase().replace('_', "");
        if LABELS.contains(&name.as_str()) {
            fail!(
                UnknownParticle,
                "{} belongs to a set of flavour channels; make that with bornite_channels_init or \
                 Channels, or name one particle for each leg",
                quoted(&name)
            );
        }
        let barred = (["bar", "~"].iter().find_map(|bar| name.strip_suffix(bar)))
            .or_else(|| {
                ["anti-", "anti"]
                    .iter()
                    .find_map(|anti| name.strip_prefix(anti))
            })
            .and_then(spelled)
            .filter(|particle| particle.is_fermion() && particle.charge_thirds().abs() < 3);
        (barred.map(Particle::anti).or_else(|| spelled(&name))).ok_or(error)
    })
}

/// The name of a particle in a process text.
pub fn particle_name(pdg: i32) -> Result<String> {
    Ok(Particle::from_pdg(pdg)?.to_string())
}
