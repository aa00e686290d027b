//! Finds the channel of a description that a listed event is, without listing the others.

use super::{Description, Leg, Polarisation};
use crate::error::{Result, fail};
use crate::numeric::each_bit;
use crate::particle::Particle;
use std::cell::Cell;

/// The most choices that one search may try.
const MOST_STEPS: u32 = 1 << 20;

/// What a generator lists of an event. A set of its legs has a bit for each.
pub(crate) struct Event {
    pub n_in: usize,
    /// Each particle, and its helicity if that is known.
    pub legs: Vec<(Particle, Option<i32>)>,
    /// The PDG code of each intermediate particle, and the legs that come from it.
    pub resonances: Vec<(i32, u64)>,
}

/// How far an event may differ from the letter of a description.
#[derive(Clone, Copy)]
pub(crate) struct Leniency {
    /// A declared resonance need not be listed, if its legs do not contradict those that are.
    unlisted: bool,
    /// The beams may be exchanged, and a light fermion may stand for one of another generation.
    other_flavours: bool,
}

impl Leniency {
    /// From the strictest.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..4).map(|level| Self {
            unlisted: level % 2 == 1,
            other_flavours: level >= 2,
        })
    }
}

/// One channel, and the event's leg that each of its own is. The products of each part stand in the order of
/// the event, so that two ways to the same channel compare equal.
#[derive(Clone, PartialEq)]
pub(crate) struct Placed {
    pub description: Description,
    pub legs: Vec<usize>,
}

/// What an outgoing leg of a part is in the event.
#[derive(Clone)]
struct Filling {
    legs: u64,
    particle: Particle,
    /// Its decay, with the place of that among the part's written ones.
    decay: Option<(usize, Placed)>,
}

struct Search<'a> {
    event: &'a Event,
    leniency: Leniency,
    steps: Cell<u32>,
}

impl Event {
    /// Every way in which the event is a channel of a description.
    pub fn channels(&self, description: &Description, leniency: Leniency) -> Result<Vec<Placed>> {
        let (n_in, count) = (self.n_in, self.legs.len());
        if n_in != description.n_in || count >= u64::BITS as usize {
            return Ok(Vec::new());
        }
        let search = Search {
            event: self,
            leniency,
            steps: Cell::new(0),
        };
        let beams = |turn: usize| {
            let beam = |leg: usize| {
                let written = &description.legs[(leg + turn) % n_in];
                search
                    .takes(written, leg)
                    .then(|| single(self.legs[leg].0, written.polarisation))
            };
            (0..n_in).map(beam).collect::<Option<Vec<Leg>>>()
        };
        let turns = if leniency.other_flavours { n_in } else { 1 };
        let Some(beams) = (0..turns).find_map(beams) else {
            return Ok(Vec::new());
        };
        let mut all = search.part(description, &beams, (1 << count) - (1 << n_in));
        if search.steps.get() > MOST_STEPS {
            fail!(
                Unsupported,
                "its legs can be given to the decays in too many ways"
            );
        }
        for placed in &mut all {
            placed.legs.splice(..0, 0..n_in);
        }
        Ok(all)
    }
}

fn single(particle: Particle, polarisation: Polarisation) -> Leg {
    Leg {
        members: vec![particle],
        polarisation,
    }
}

/// With as many written decays as legs of a particle, the k-th goes to the k-th.
fn follows_written_order(part: &Description, fillings: &[Filling]) -> bool {
    fillings.iter().all(|own| {
        let like = fillings
            .iter()
            .filter(|other| other.particle == own.particle);
        let taken = Vec::from_iter(like.filter_map(|other| Some(other.decay.as_ref()?.0)));
        taken.len() != part.decays_of(own.particle).count() || taken.is_sorted_by(|a, b| a < b)
    })
}

/// The channel that the `fillings` make of a part.
fn placed(part: &Description, incoming: &[Leg], fillings: &[Filling]) -> Placed {
    let mut products = Vec::from_iter(fillings.iter().zip(&part.legs[part.n_in..]));
    products.sort_by_key(|(filling, _)| filling.legs.trailing_zeros());
    let mut description = Description {
        legs: incoming.to_vec(),
        decays: Vec::new(),
        ..part.clone()
    };
    let mut legs = Vec::new();
    for (filling, written) in products {
        description
            .legs
            .push(single(filling.particle, written.polarisation));
        match &filling.decay {
            None => legs.extend(each_bit(filling.legs)),
            Some((_, decay)) => {
                description.decays.push(decay.description.clone());
                legs.extend(&decay.legs);
            }
        }
    }
    Placed { description, legs }
}

impl Search<'_> {
    /// Counts a choice, and tells whether the search may go on.
    fn step(&self) -> bool {
        self.steps.set(self.steps.get().saturating_add(1));
        self.steps.get() <= MOST_STEPS
    }

    /// Whether a written leg can be this one of the event.
    fn takes(&self, written: &Leg, leg: usize) -> bool {
        let (particle, helicity) = self.event.legs[leg];
        let kind = |p: Particle| match self.leniency.other_flavours
            && p.is_fermion()
            && p.flavour() != 6
        {
            true => p.in_generation(0),
            false => p,
        };
        written
            .members
            .iter()
            .any(|&member| kind(member) == kind(particle))
            && helicity.is_none_or(|helicity| written.polarisation.has(helicity))
    }

    /// The sets of legs in a `pool` that can come from this resonance.
    fn products(&self, parent: Particle, pool: u64) -> Vec<u64> {
        let listed = self.event.resonances.iter();
        if !self.leniency.unlisted {
            let own = listed.filter(|&&(code, legs)| code == parent.pdg() && legs & !pool == 0);
            return own.map(|&(_, legs)| legs).collect();
        }
        let fits = |&legs: &u64| {
            let agrees = |&(code, other): &(i32, u64)| match other == legs {
                true => code == parent.pdg(),
                false => [0, legs, other].contains(&(legs & other)),
            };
            let charges = each_bit(legs).map(|leg| self.event.legs[leg].0.charge_thirds());
            legs.count_ones() >= 2
                && charges.sum::<i32>() == parent.charge_thirds()
                && listed.clone().all(agrees)
        };
        let subsets = std::iter::successors(Some(pool), |legs| Some(legs.checked_sub(1)? & pool));
        subsets.take_while(|_| self.step()).filter(fits).collect()
    }

    /// The ways in which a part with these `incoming` legs ends in exactly the legs of a `pool`.
    fn part(&self, part: &Description, incoming: &[Leg], pool: u64) -> Vec<Placed> {
        let (written, mut all) = (part.legs.len() - part.n_in, Vec::new());
        let count = pool.count_ones() as usize;
        if count == written || count > written && !part.decays.is_empty() {
            self.fill(part, pool, &mut Vec::new(), &mut |fillings| {
                if self.leniency.other_flavours || follows_written_order(part, fillings) {
                    let found = placed(part, incoming, fillings);
                    // Two ways show that the event is ambiguous, so more are not kept.
                    if all.len() < 2 && !all.contains(&found) {
                        all.push(found);
                    }
                }
            });
        }
        all
    }

    /// Visits each way to fill the part's remaining outgoing legs from a `pool`.
    fn fill(
        &self,
        part: &Description,
        pool: u64,
        done: &mut Vec<Filling>,
        visit: &mut dyn FnMut(&[Filling]),
    ) {
        let outgoing = &part.legs[part.n_in..];
        let Some(written) = outgoing.get(done.len()) else {
            return if pool == 0 {
                visit(done)
            };
        };
        // Like written legs take the event's stable ones in one order only.
        let twins = done
            .iter()
            .zip(outgoing)
            .filter(|(own, other)| *other == written && own.decay.is_none());
        let after = twins.map(|(own, _)| own.legs).max().unwrap_or(0);
        let mut choices = Vec::new();
        for leg in each_bit(pool).filter(|&leg| 1 << leg > after && self.takes(written, leg)) {
            let (legs, particle) = (1 << leg, self.event.legs[leg].0);
            if part.decays_of(particle).next().is_none() {
                choices.push(Filling {
                    legs,
                    particle,
                    decay: None,
                });
            }
        }
        for (place, decay) in part.decays.iter().enumerate() {
            for &particle in decay.legs[0]
                .members
                .iter()
                .filter(|p| written.members.contains(p))
            {
                for legs in self.products(particle, pool) {
                    let ways = self.part(decay, &[single(particle, Polarisation::SUMMED)], legs);
                    let filling = |way| Filling {
                        legs,
                        particle,
                        decay: Some((place, way)),
                    };
                    choices.extend(ways.into_iter().map(filling));
                }
            }
        }
        for choice in choices.into_iter().take_while(|_| self.step()) {
            let left = pool & !choice.legs;
            done.push(choice);
            self.fill(part, left, done, visit);
            done.pop();
        }
    }
}
