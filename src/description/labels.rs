//! The text of a set: "define j = g u u~ d d~; p p > e+ e- j j QED=2".

use super::Description;
use super::order_text::split_orders;
use super::text::{LABELS, particle as particle_named, split_process};
use crate::error::{Error, Result, fail, quoted};
use crate::model::Model;
use crate::particle::Particle;

/// The longest text, in bytes.
const LONGEST: usize = 4096;

/// Later definitions hide earlier ones.
struct Labels(Vec<(String, Vec<Particle>)>);

impl Labels {
    /// MadGraph's: partons without a mass, and the leptons of the first two generations.
    fn new(model: &Model) -> Self {
        let quarks = Particle::fermions().filter(|&f| f.is_quark() && model.mass(f) == 0.0);
        let quarks = quarks.flat_map(|quark| [quark, quark.anti()]);
        let partons: Vec<Particle> = [Particle::GLUON].into_iter().chain(quarks).collect();
        let leptons = |neutral: bool, anti: bool| {
            let is_member =
                |f: &Particle| f.is_lepton() && f.is_neutrino() == neutral && f.generation() < 2;
            let members = Particle::fermions().filter(is_member);
            members.map(|f| if anti { f.anti() } else { f }).collect()
        };
        let members = [
            partons.clone(),
            partons,
            leptons(false, true),
            leptons(false, false),
            leptons(true, false),
            leptons(true, true),
        ];
        Self(LABELS.map(String::from).into_iter().zip(members).collect())
    }

    fn members(&self, name: &str) -> Result<Vec<Particle>> {
        match self
            .0
            .iter()
            .rfind(|(label, _)| label.eq_ignore_ascii_case(name))
        {
            Some((_, members)) => Ok(members.clone()),
            None => Ok(vec![particle_named(name)?]),
        }
    }

    /// Reads what follows the word "define".
    fn define(&mut self, definition: &str) -> Result<()> {
        let mut names = definition.split(|c: char| c.is_whitespace() || c == '=' || c == ',');
        let label = names.find(|name| !name.is_empty()).unwrap_or_default();
        let mut members = Vec::new();
        for name in names.filter(|name| !name.is_empty()) {
            members.extend(self.members(name)?);
        }
        members.sort_by_key(|p| (!p.is_gluon(), p.flavour(), p.is_anti()));
        members.dedup();
        if members.is_empty() {
            fail!(
                MalformedProcess,
                "a label needs members, as in \"define bj = b b~\""
            );
        }
        if particle_named(label).is_ok() {
            fail!(
                MalformedProcess,
                "the label {} is the name of a particle",
                quoted(label)
            );
        }
        self.0.push((label.to_owned(), members));
        Ok(())
    }
}

/// A leg has one momentum for all its members, and a beam one column of a table for each.
pub(super) fn check_members(
    model: &Model,
    name: &str,
    members: &[Particle],
    incoming: bool,
) -> Result<()> {
    let first = members[0];
    if let Some(&other) = members
        .iter()
        .find(|&&p| model.mass(p) != model.mass(first))
    {
        fail!(
            InvalidArgument,
            "the members of {} differ in mass: {first} has {} GeV and {other} has {} GeV",
            quoted(name),
            model.mass(first),
            model.mass(other)
        );
    }
    if let Some(other) = members
        .iter()
        .find(|p| incoming && p.is_parton() != first.is_parton())
    {
        fail!(
            Unsupported,
            "the beam {} holds both {first} and {other}, but a table has no column for what is no \
             parton beside the partons; make a set for each",
            quoted(name)
        );
    }
    Ok(())
}

/// Definitions and the process are separated by semicolons or line ends.
pub(super) fn read(model: &Model, text: &str) -> Result<Description> {
    if text.len() > LONGEST {
        fail!(
            MalformedProcess,
            "the text of the set has {} bytes; the limit is {LONGEST}",
            text.len()
        );
    }
    let in_text = |e: Error| Error::new(e.status(), format!("in {}: {e}", quoted(text)));
    let (mut labels, mut process) = (Labels::new(model), String::new());
    let uncommented = text
        .lines()
        .map(|line| line.split('#').next().unwrap_or_default());
    for statement in uncommented.flat_map(|line| line.split(';')).map(str::trim) {
        match statement.split_once(char::is_whitespace) {
            Some((word, definition)) if word.eq_ignore_ascii_case("define") => {
                labels.define(definition).map_err(in_text)?;
            }
            _ => process = format!("{process} {statement}"),
        }
    }
    let (legs, orders) = split_orders(process.trim())?;
    let (incoming, outgoing) = split_process(&legs)?;
    let members = |(leg, name): (usize, &&str)| {
        let members = labels.members(name)?;
        check_members(model, name, &members, leg < incoming.len()).map(|()| members)
    };
    let legs: Result<_> = incoming
        .iter()
        .chain(&outgoing)
        .enumerate()
        .map(members)
        .collect();
    Ok(Description {
        n_in: incoming.len(),
        legs: legs.map_err(in_text)?,
        listed: Vec::new(),
        orders,
    })
}
