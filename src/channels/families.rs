//! Sorts processes into *families*, which differ only by flavours and crossing and so run one program.

use crate::amplitude::{
    Amplitude, Features, Flavours, Legs, Numbering, Orders, Roster, Survey, Theory, renamed,
};
use crate::colour::operator_of;
use crate::engine::{Crossing, Engine};
use crate::error::Result;
use crate::model::{Model, Scheme};
use crate::particle::Particle;
use crate::process::crossed;
use crate::scratch::Budget;
use crate::simd::Backend;
use rustc_hash::FxHashMap;
use std::sync::Arc;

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
    /// Those of all processes that were added for their own sake, and not for a dipole.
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
            features: Features::default(),
        }
    }

    /// Adds a process; `None` if it has no graph of the orders. `dipole` has the emitter and the
    /// spectator, if it is wanted for that.
    pub fn add(
        &mut self,
        n_in: usize,
        legs: &[Particle],
        dipole: Option<[usize; 2]>,
    ) -> Result<Option<Place>> {
        let mut outgoing = crossed(n_in, legs);
        // Reversed or not, the first quark is then a particle, which halves the crossings.
        let reversed = outgoing
            .iter()
            .find(|p| p.is_quark())
            .is_some_and(|p| p.is_anti());
        for quark in outgoing.iter_mut().filter(|p| reversed && p.is_quark()) {
            *quark = quark.anti();
        }
        let emitter = dipole
            .map(|[emitter, _]| emitter)
            .filter(|&leg| legs[leg].is_gluon());
        let key = |leg: usize| (self.model.mass(legs[leg]).to_bits(), Some(leg) != emitter);
        let sorted = Legs::new(n_in, &outgoing, key);
        let crossing = Crossing {
            legs: sorted.host.iter().map(|&leg| leg as u8).collect(),
            incoming: sorted.incoming(),
            operator: dipole.map_or(0, |[i, k]| {
                operator_of(sorted.positions[i], sorted.positions[k]) as u32
            }),
            spin: emitter.is_some(),
        };
        let flavours = Flavours {
            particles: sorted.particles.clone(),
            reversed: reversed && self.orders.most().qed > 0,
        };
        let found = match self.known.get(&flavours) {
            Some(&found) => found,
            None => {
                let usual = Flavours {
                    particles: renamed(self.model, &flavours.particles, self.orders),
                    ..flavours
                };
                let found = match self.known.get(&usual) {
                    Some(&found) => found,
                    None => self.admit(&usual)?,
                };
                self.known.insert(usual, found);
                *self.known.entry(flavours).or_insert(found)
            }
        };
        if let Some((family, member)) = found.filter(|_| dipole.is_none()) {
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
        let Some(survey) = self.theories[theory].survey(flavours.clone()) else {
            return Ok(None);
        };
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
