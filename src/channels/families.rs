//! Sorts processes into *families*, which differ only by flavours and crossing and so run one program.

use crate::amplitude::{
    Amplitude, Features, Flavours, Legs, Numbering, Orders, Roster, Survey, Theory, most_joins,
    renamed, too_many_joins,
};
use crate::colour::operator_of;
use crate::engine::{Crossing, Engine};
use crate::error::Result;
use crate::model::{Model, Scheme};
use crate::particle::Particle;
use crate::process::crossed;
use crate::scratch::Budget;
use crate::simd::Backend;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The size of a set is foreseen once its members have taken one part in so many of the memory limit.
const SAMPLED_SHARE: usize = 8;

pub(crate) struct Family {
    pub engine: Engine,
    pub crossings: Vec<Crossing>,
}

impl Family {
    /// The class of flavours of a member.
    pub fn class(&self, member: usize) -> u32 {
        self.engine.amplitude.classes[member]
    }

    /// What its results lack at this α_s.
    #[inline]
    pub fn coupling(&self, alpha_s: f64) -> f64 {
        (0..self.engine.amplitude.base_power()).fold(1.0, |product, _| product * alpha_s)
    }
}

/// Where a process stands among the families.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub family: usize,
    pub crossing: u32,
    pub member: usize,
}

struct Draft {
    theory: usize,
    roster: Roster,
    members: Vec<Survey>,
    crossings: Numbering<Crossing>,
}

pub(crate) struct Gathering<'a> {
    model: &'a Model,
    orders: Orders,
    theories: Vec<Theory>,
    /// The family and member, or `None` for flavours without a graph.
    known: FxHashMap<Flavours, Option<(usize, usize)>>,
    drafts: Vec<Draft>,
    /// The vertices of all members so far.
    joins: usize,
    /// Those of all its processes.
    pub features: Features,
}

impl<'a> Gathering<'a> {
    pub fn new(model: &'a Model, orders: Orders) -> Self {
        Self {
            model,
            orders,
            theories: Vec::new(),
            known: FxHashMap::default(),
            drafts: Vec::new(),
            joins: 0,
            features: Features::default(),
        }
    }

    /// The legs in the order of a family, with the gluon `emitter` in its place, and their flavours.
    fn sort(&self, n_in: usize, legs: &[Particle], emitter: Option<usize>) -> (Legs, Flavours) {
        let mut outgoing = crossed(n_in, legs);
        // Reversed or not, the first quark is then a particle, which halves the crossings.
        let reversed = outgoing
            .iter()
            .find(|p| p.is_quark())
            .is_some_and(|p| p.is_anti());
        for quark in outgoing.iter_mut().filter(|p| reversed && p.is_quark()) {
            *quark = quark.anti();
        }
        let key = |leg: usize| (self.model.mass(legs[leg]).to_bits(), Some(leg) != emitter);
        let sorted = Legs::new(n_in, &outgoing, key);
        let flavours = Flavours {
            particles: sorted.particles.clone(),
            reversed: reversed && self.orders.most().qed > 0,
        };
        (sorted, flavours)
    }

    /// The flavours that stand for all with the same graphs.
    fn usual(&self, flavours: &Flavours) -> Flavours {
        Flavours {
            particles: renamed(self.model, &flavours.particles, self.orders),
            ..*flavours
        }
    }

    /// Adds the channels of a set, and gives those that have a graph of the orders. A set that is far too
    /// large is refused early, from the size of its first members and the number of all.
    pub fn add_all<'c>(
        &mut self,
        n_in: usize,
        channels: &[&'c Vec<Particle>],
    ) -> Result<Vec<(&'c Vec<Particle>, Place)>> {
        let budget = Budget(self.model.memory_limit);
        let (mut placed, mut is_foreseen) = (Vec::new(), false);
        for (done, &legs) in (1..).zip(channels) {
            placed.extend(self.add(n_in, legs, None)?.map(|place| (legs, place)));
            if !is_foreseen && self.joins > most_joins(budget) / SAMPLED_SHARE {
                is_foreseen = true;
                let members = |channels: &[&Vec<Particle>]| {
                    let usual = |legs: &&Vec<_>| self.usual(&self.sort(n_in, legs, None).1);
                    channels.iter().map(usual).collect::<FxHashSet<_>>().len()
                };
                if self.joins * members(channels) > most_joins(budget) * members(&channels[..done])
                {
                    return too_many_joins(budget);
                }
            }
        }
        Ok(placed)
    }

    /// Adds a process; `None` if it has no graph of the orders. `dipole` has the emitter and the
    /// spectator, if it is wanted for that.
    pub fn add(
        &mut self,
        n_in: usize,
        legs: &[Particle],
        dipole: Option<[usize; 2]>,
    ) -> Result<Option<Place>> {
        let emitter = dipole
            .map(|[emitter, _]| emitter)
            .filter(|&leg| legs[leg].is_gluon());
        let (sorted, flavours) = self.sort(n_in, legs, emitter);
        let crossing = Crossing {
            legs: sorted.host.iter().map(|&leg| leg as u8).collect(),
            incoming: sorted.incoming(),
            operator: dipole.map_or(0, |[i, k]| {
                operator_of(sorted.positions[i], sorted.positions[k]) as u32
            }),
            spin: emitter.is_some(),
        };
        let found = match self.known.get(&flavours) {
            Some(&found) => found,
            None => {
                let usual = self.usual(&flavours);
                let found = match self.known.get(&usual) {
                    Some(&found) => found,
                    None => self.admit(&usual)?,
                };
                self.known.insert(usual, found);
                *self.known.entry(flavours).or_insert(found)
            }
        };
        if let Some((family, member)) = found {
            let (survey, legs) = (
                &self.drafts[family].members[member],
                sorted.by_position(legs),
            );
            self.features
                .add(self.model, survey, &legs, crossing.incoming);
        }
        Ok(found.map(|(family, member)| Place {
            family,
            crossing: self.drafts[family].crossings.number(crossing),
            member,
        }))
    }

    fn admit(&mut self, flavours: &Flavours) -> Result<Option<(usize, usize)>> {
        let (model, legs) = (self.model, &flavours.particles);
        let known = self.theories.iter().position(|theory| theory.serves(legs));
        let theory = known.unwrap_or(self.theories.len());
        if known.is_none() {
            self.theories.push(Theory::new(model, legs, self.orders)?);
        }
        let Some(survey) = self.theories[theory].survey(flavours.clone())? else {
            return Ok(None);
        };
        self.joins += survey.extent.joins;
        if self.joins > most_joins(Budget(model.memory_limit)) {
            return too_many_joins(Budget(model.memory_limit));
        }
        let roster = Roster::new(model, legs);
        let suits = |draft: &Draft| {
            let first = &draft.members[0];
            (draft.theory, &draft.roster, first.dirac, first.trace)
                == (theory, &roster, survey.dirac, survey.trace)
        };
        let family = self
            .drafts
            .iter()
            .position(suits)
            .unwrap_or(self.drafts.len());
        if family == self.drafts.len() {
            self.drafts.push(Draft {
                theory,
                roster,
                members: Vec::new(),
                crossings: Numbering::default(),
            });
        }
        self.drafts[family].members.push(survey);
        Ok(Some((family, self.drafts[family].members.len() - 1)))
    }

    /// Compiles the families, unless they are too large together.
    pub fn finish(self, backend: Backend, scheme: Scheme) -> Result<Vec<Family>> {
        let theories = self
            .theories
            .into_iter()
            .map(|theory| theory.in_scheme(scheme));
        let theories = theories.collect::<Result<Vec<_>>>()?;
        let (budget, mut bytes, mut amplitudes) =
            (Budget(self.model.memory_limit), 0.0, Vec::new());
        for draft in &self.drafts {
            let members: Vec<&Survey> = draft.members.iter().collect();
            let amplitude = Amplitude::of_family(&theories[draft.theory], &members, budget)?;
            bytes += Engine::estimated_bytes(&amplitude, backend);
            amplitudes.push(amplitude);
        }
        budget.check("it", bytes)?;
        let family = |(draft, amplitude): (Draft, Amplitude)| {
            let legs = Legs::new(0, &draft.members[0].flavours.particles, |_| ());
            let crossings = draft.crossings.into_values();
            let gauge = amplitude.gauge(crossings.iter().map(|crossing| crossing.incoming));
            Ok(Family {
                engine: Engine::new(self.model, backend, legs, Arc::new(amplitude), gauge)?,
                crossings,
            })
        };
        self.drafts
            .into_iter()
            .zip(amplitudes)
            .map(family)
            .collect()
    }
}
