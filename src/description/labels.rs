//! Labels such as `p` and `j`, each of which stands for several particles.

use super::names::particle as particle_named;
use crate::error::{Result, fail, quoted};
use crate::model::Model;
use crate::particle::Particle;

/// The labels that a set of channels knows without a definition.
pub(super) const LABELS: [&str; 6] = ["p", "j", "l+", "l-", "vl", "vl~"];

/// What a text is read as.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    /// One process, which has no labels.
    Process,
    /// One set, whose labels must each have one mass.
    Set,
    /// As many sets as it takes.
    Several,
    /// One process of an event file's header. MadGraph has dropped its decays that no leg takes.
    Record,
}

pub(super) struct Labels<'a> {
    model: &'a Model,
    pub reading: Reading,
    /// Later definitions hide earlier ones.
    known: Vec<(String, Vec<Particle>)>,
}

impl<'a> Labels<'a> {
    /// MadGraph's labels: partons without a mass, and the leptons of the first two generations.
    pub fn new(model: &'a Model, reading: Reading) -> Self {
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
        let known = LABELS.map(String::from).into_iter().zip(members);
        let known = known.filter(|_| reading != Reading::Process).collect();
        Self {
            model,
            reading,
            known,
        }
    }

    fn find(&self, name: &str) -> Option<&Vec<Particle>> {
        let mut known = self.known.iter();
        known
            .rfind(|(label, _)| label.eq_ignore_ascii_case(name))
            .map(|(_, members)| members)
    }

    pub fn has(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    pub fn members(&self, name: &str) -> Result<Vec<Particle>> {
        match self.find(name) {
            Some(members) => Ok(members.clone()),
            None => Ok(vec![particle_named(name)?]),
        }
    }

    pub fn has_width(&self, particle: Particle) -> bool {
        self.model.parameters.structure().has_width(particle)
    }

    /// Refuses the members of a leg if one set is wanted and cannot hold them.
    pub fn check_members(&self, name: &str, members: &[Particle], incoming: bool) -> Result<()> {
        match self.reading {
            Reading::Set => check_members(self.model, name, members, incoming),
            Reading::Process | Reading::Several | Reading::Record => Ok(()),
        }
    }

    /// Reads what follows the word "define".
    pub fn define(&mut self, definition: &str) -> Result<()> {
        if self.reading == Reading::Process {
            fail!(
                UnknownParticle,
                "\"define\" belongs to a set of flavour channels; make that with bornite_channels_init or \
                 Channels, or name one particle for each leg"
            );
        }
        let mut names = definition.split(|c: char| c.is_whitespace() || "=,|".contains(c));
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
        self.known.push((label.to_owned(), members));
        Ok(())
    }
}

/// The advice on a text that does not fit into one set.
pub(crate) const SEVERAL: &str =
    "read the text as several sets, with bornite_sets_init or Channels::several";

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
            "the members of {} differ in mass: {first} has {} GeV and {other} has {} GeV; {SEVERAL}",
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
             parton beside the partons; {SEVERAL}",
            quoted(name)
        );
    }
    Ok(())
}
