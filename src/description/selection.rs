//! One flavour channel, with the graphs and the spin states that are selected of it.

use super::{Filter, Orders, Polarisation};
use crate::model::{Mass, Structure};
use crate::numeric::each_bit;
use crate::particle::{Particle, Particles};
use std::ops::Deref;

/// A bit for each leg: by the host's order in a [`Channel`], and by position in an amplitude.
pub(crate) type LegSet = u32;

pub(crate) fn contains(set: LegSet, leg: usize) -> bool {
    set >> leg & 1 == 1
}

/// The legs in a set, from the lowest.
pub(crate) fn members(set: LegSet) -> impl Iterator<Item = usize> + Clone {
    each_bit(set.into())
}

/// What the graphs of one *part* of a chain must be like: of the production, or of one decay.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Conditions {
    /// The orders of the part's own vertices. `None` leaves them free.
    pub orders: Option<Orders>,
    pub filter: Filter,
}

/// A propagator that every graph has, between a decay and the part that makes its parent.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Resonance {
    /// All legs that it decays into, through further resonances too.
    pub legs: LegSet,
    pub particle: Particle,
    pub polarisation: Polarisation,
    pub decay: Conditions,
}

/// The default selects every graph and every state.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Selection {
    /// The states of each leg. It is empty if no leg is polarised.
    pub polarisations: Vec<Polarisation>,
    pub production: Conditions,
    /// Each comes before those in its decay.
    pub resonances: Vec<Resonance>,
}

/// What an outgoing particle of a part is, as far as it can be told from another.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Identity(Particle, Polarisation, Vec<Identity>);

/// One leg of a part.
#[derive(Clone, Copy)]
pub(crate) enum Product<'a> {
    Stable(usize),
    Decaying(&'a Resonance),
}

impl Product<'_> {
    /// The legs that it ends in.
    pub fn legs(self) -> LegSet {
        match self {
            Self::Stable(leg) => 1 << leg,
            Self::Decaying(own) => own.legs,
        }
    }
}

impl Selection {
    pub fn polarisation(&self, leg: usize) -> Polarisation {
        self.polarisations.get(leg).copied().unwrap_or_default()
    }

    /// Gives each leg its states, in the form that compares equal if they are.
    pub fn polarise(&mut self, states: impl Iterator<Item = Polarisation>) {
        self.polarisations = states.collect();
        if self
            .polarisations
            .iter()
            .all(|&own| own == Polarisation::SUMMED)
        {
            self.polarisations = Vec::new();
        }
    }

    /// The resonance that decays into exactly these legs.
    pub fn resonance(&self, legs: LegSet) -> Option<&Resonance> {
        self.resonances.iter().find(|own| own.legs == legs)
    }

    /// The innermost resonance whose decay has these legs and others.
    pub fn parent(&self, legs: LegSet) -> Option<&Resonance> {
        let holds = |own: &&Resonance| own.legs != legs && legs & !own.legs == 0;
        self.resonances.iter().rfind(holds)
    }

    /// The conditions of the part that a propagator with these legs on one side belongs to.
    pub fn conditions(&self, legs: LegSet) -> &Conditions {
        self.parent(legs).map_or(&self.production, |own| &own.decay)
    }

    /// The conditions of all parts.
    pub fn parts(&self) -> impl Iterator<Item = &Conditions> {
        let decays = self.resonances.iter().map(|own| &own.decay);
        [&self.production].into_iter().chain(decays)
    }

    /// The particles that some filter names.
    pub fn filtered(&self) -> Particles {
        self.parts()
            .flat_map(|part| part.filter.named().members())
            .collect()
    }

    /// The particles that are resonances.
    pub fn decayed(&self) -> Particles {
        self.resonances.iter().map(|own| own.particle).collect()
    }

    pub fn has_decaying_quarks(&self) -> bool {
        self.resonances.iter().any(|own| own.particle.is_quark())
    }

    /// The quarks among these `particles` that are *sealed*: the only two partons of a colourless resonance. Nothing
    /// can change their colour, so they are computed as leptons are, and each pair gives a factor N.
    pub fn sealed(&self, particles: &[Particle]) -> LegSet {
        let pair = |own: &Resonance| {
            let partons = members(own.legs).filter(|&leg| particles[leg].is_parton());
            let is_pair = partons.clone().count() == 2
                && partons.clone().all(|leg| particles[leg].is_quark());
            partons
                .filter(|_| is_pair && !own.particle.is_parton())
                .map(|leg| 1 << leg)
                .sum::<LegSet>()
        };
        self.resonances
            .iter()
            .map(pair)
            .fold(0, |all, pair| all | pair)
    }

    /// The legs of the part that ends in these `legs`, in their order. It is the decay of a resonance if
    /// `is_decay`, and else the production.
    pub fn products(&self, legs: LegSet, is_decay: bool) -> impl Iterator<Item = Product<'_>> {
        members(legs).filter_map(move |leg| {
            let is_inside =
                |own: &&Resonance| own.legs & !legs == 0 && !(is_decay && own.legs == legs);
            match (self.resonances.iter().filter(is_inside)).find(|own| contains(own.legs, leg)) {
                None => Some(Product::Stable(leg)),
                Some(own) => {
                    (members(own.legs).next() == Some(leg)).then_some(Product::Decaying(own))
                }
            }
        })
    }

    /// The selection of the Born process whose legs have these `places`, if the production can do with one
    /// emission less.
    pub fn without_emission(&self, places: &[usize]) -> Option<Self> {
        let mut born = self.moved(places);
        born.production.orders = self
            .production
            .orders
            .map_or(Some(None), |own| own.without_emission().map(Some))?;
        Some(born)
    }

    /// The same selection for a process in which each leg has this new place. Two legs may get one place.
    pub fn moved(&self, places: &[usize]) -> Self {
        let mut moved = self.clone();
        for (leg, &states) in self.polarisations.iter().enumerate() {
            moved.polarisations[places[leg]] = states;
        }
        moved
            .polarisations
            .truncate(places.iter().max().map_or(0, |last| last + 1));
        for resonance in &mut moved.resonances {
            resonance.legs = members(resonance.legs).map(|leg| 1 << places[leg]).sum();
        }
        moved
    }
}

/// The legs of one process in the host's order, with what is selected of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Channel {
    pub legs: Vec<Particle>,
    pub selection: Selection,
}

impl Deref for Channel {
    type Target = [Particle];

    #[inline(always)]
    fn deref(&self) -> &[Particle] {
        &self.legs
    }
}

/// What the channels of one set have in common, so that one point serves them all: the masses of the legs,
/// which beams are partons, and the legs and masses of the resonances.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Shape(Vec<Mass>, Vec<bool>, Vec<(LegSet, Mass)>);

impl Channel {
    /// The legs after the first `n_in`. A channel with a chain has fewer legs than a [`LegSet`] has bits.
    pub fn outgoing(&self, n_in: usize) -> LegSet {
        (1 << self.len()) - (1 << n_in)
    }

    pub fn shape(&self, n_in: usize, structure: &Structure) -> Shape {
        let resonance = |own: &Resonance| (own.legs, structure.mass(own.particle));
        Shape(
            self.iter().map(|&leg| structure.mass(leg)).collect(),
            self[..n_in].iter().map(|leg| leg.is_parton()).collect(),
            self.selection.resonances.iter().map(resonance).collect(),
        )
    }

    /// The outgoing particles of the part that ends in these `legs`, sorted.
    pub fn identities(&self, legs: LegSet, is_decay: bool) -> Vec<Identity> {
        let identity = |product| match product {
            Product::Stable(leg) => {
                Identity(self[leg], self.selection.polarisation(leg), Vec::new())
            }
            Product::Decaying(own) => Identity(
                own.particle,
                own.polarisation,
                self.identities(own.legs, true),
            ),
        };
        let mut all = Vec::from_iter(self.selection.products(legs, is_decay).map(identity));
        all.sort_unstable();
        all
    }

    /// n! for each n identical outgoing particles of a part. Resonances are identical if their decays are.
    pub fn symmetry_divisor(&self, n_in: usize) -> f64 {
        fn of(all: &[Identity]) -> f64 {
            let copies = |at: usize| all[..=at].iter().filter(|&other| *other == all[at]).count();
            (0..all.len())
                .map(|at| copies(at) as f64 * of(&all[at].2))
                .product()
        }
        of(&self.identities(self.outgoing(n_in), false))
    }

    /// The colours of its [sealed](Selection::sealed) pairs.
    pub fn sealed_colours(&self, n_colours: f64) -> f64 {
        n_colours.powi(self.selection.sealed(self).count_ones() as i32 / 2)
    }

    /// The spin states and colours of the incoming legs.
    pub fn average_divisor(&self, n_in: usize, n_colours: f64) -> f64 {
        let states = |leg: usize| {
            let is_listed = |&&helicity: &&i32| self.selection.polarisation(leg).has(helicity);
            self[leg].helicities().iter().filter(is_listed).count() as f64
                * self[leg].colour_states(n_colours)
        };
        (0..n_in).map(states).product()
    }
}
