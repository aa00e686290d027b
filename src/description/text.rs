//! Processes written as in MadGraph: "g g > t t~ g".

use super::order_text::split_orders;
use crate::error::{Error, Result, fail, quoted};
use crate::particle::Particle;

/// MadGraph's syntax that has no counterpart here, by the sign that shows it.
const FEATURES: [(char, &str); 4] = [
    (
        '[',
        "an NLO request such as [QCD] is not supported, as there are no loops: leave it out for \
         the Born, or add a parton for the real emission and its dipoles",
    ),
    (
        '/',
        "excluding particles with '/' is not supported: leave it out, which takes every graph",
    ),
    (
        '$',
        "excluding s-channel particles with '$' is not supported: leave it out, which takes every \
         graph",
    ),
    (
        '{',
        "a polarisation in braces is not supported: leave it out, and pass helicities to \
         evaluate_helicity",
    ),
];

/// The labels that a set of channels knows without a definition.
pub(super) const LABELS: [&str; 6] = ["p", "j", "l+", "l-", "vl", "vl~"];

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

/// Reads a process into its number of incoming legs and the PDG codes of all legs. Coupling orders
/// are refused, as the codes cannot hold them.
///
/// ```
/// assert_eq!(bornite::parse_process("u d~ > e+ ve")?, (2, vec![2, -1, -11, 12]));
/// # Ok::<(), bornite::Error>(())
/// ```
pub fn parse_process(text: &str) -> Result<(usize, Vec<i32>)> {
    if split_orders(text)?.1.is_some() {
        fail!(
            Unsupported,
            "the coupling orders of {} have no place in a list of legs",
            quoted(text)
        );
    }
    let (incoming, outgoing) = split_process(text)?;
    let names = incoming.iter().chain(&outgoing);
    let pdg: Result<Vec<i32>> = names.map(|name| Ok(particle(name)?.pdg())).collect();
    let pdg = pdg.map_err(|e| Error::new(e.status(), format!("in {}: {e}", quoted(text))))?;
    Ok((incoming.len(), pdg))
}

/// The names of the incoming and of the outgoing legs, which are not looked up. MadGraph's
/// command, process number and comment are dropped, and syntax that selects graphs is refused.
pub(super) fn split_process(text: &str) -> Result<(Vec<&str>, Vec<&str>)> {
    let legs = text.split('#').next().unwrap_or_default();
    let legs = match legs.rsplit_once('@') {
        Some((legs, number)) if number.trim().parse::<u32>().is_ok() => legs,
        _ => legs,
    };
    let sides: Vec<&str> = legs.split(['>', '→']).collect();
    let [incoming, outgoing] = sides[..] else {
        let advice = match sides[..] {
            [_] => "",
            _ if legs.contains(',') => {
                "; decay chains are not supported: name the final particles, as in \
                 \"t > b e+ ve\", which takes every graph"
            }
            _ => {
                "; a required s-channel particle is not supported: leave it out, which takes \
                 every graph"
            }
        };
        fail!(
            MalformedProcess,
            "the process {} needs exactly one '>', as in \"g g > t t~ g\"{advice}",
            quoted(text)
        );
    };
    if let Some((_, feature)) = FEATURES.iter().find(|(sign, _)| legs.contains(*sign)) {
        fail!(Unsupported, "in {}: {feature}", quoted(text));
    }
    let (mut incoming, outgoing) = (names(incoming), names(outgoing));
    for command in [&["generate"][..], &["add", "process"]] {
        let words = command.iter().zip(&incoming);
        if words.filter(|(a, b)| a.eq_ignore_ascii_case(b)).count() == command.len() {
            incoming.drain(..command.len());
        }
    }
    // The shaft of an arrow, as in "g g -> t t~" and "g g->t t~". But "e+ e-> u u~" has an electron.
    if let Some(last) = incoming.pop() {
        let bare = last.trim_end_matches(['-', '=']);
        let charged = last
            .get(..=bare.len())
            .filter(|name| particle(name).is_ok() || LABELS.contains(name));
        incoming.extend(charged.or((!bare.is_empty()).then_some(bare)));
    }
    if let Some(capital) = ambiguous_capital(&[&incoming[..], &outgoing].concat()) {
        let small = capital.to_ascii_lowercase();
        fail!(
            MalformedProcess,
            "in {}: {capital} is ambiguous, as a capital is the antiquark in CalcHEP and WHIZARD \
             and the quark in MadGraph; write {small}~ or {small}",
            quoted(text)
        );
    }
    Ok((incoming, outgoing))
}

fn names(side: &str) -> Vec<&str> {
    let names = side.split(|c: char| c.is_whitespace() || c == ',');
    names.filter(|name| !name.is_empty()).collect()
}

/// A quark in capitals, unless the rest of the text shows that letter case means nothing.
fn ambiguous_capital<'a>(names: &[&'a str]) -> Option<&'a str> {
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
        if LABELS.contains(&name.as_str()) || name == "define" {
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
