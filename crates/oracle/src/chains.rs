//! One channel as a tree: a production, whose products may decay, and so on.
//!
//! The production and each decay are the *parts* of the chain. The legs are the leaves of the tree,
//! with the products of a decay in their parent's place. A plain process is a chain of one part.

use crate::filters::{Filters, Propagator};
use crate::graphs::Subset;
use crate::orders::Powers;
use crate::particles::{Legs, Pdg, helicities};
use std::collections::BTreeSet;

/// The helicities that are listed for a particle, in rising order. With none it is unpolarised.
pub type States = Vec<i32>;

/// The state `{A}` of a vector resonance, which is what its three helicities leave of its propagator.
pub const AUXILIARY: i32 = 9;

/// A leg or a declared resonance.
#[derive(Clone, Debug)]
pub struct Particle {
    /// Its species.
    pub pdg: Pdg,
    /// Its polarisation.
    pub states: States,
    /// Its decay, if it is a resonance.
    pub decay: Option<Step>,
}

/// A production or a decay.
#[derive(Clone, Debug, Default)]
pub struct Step {
    /// The outgoing particles.
    pub products: Vec<Particle>,
    /// The conditions on its own propagators, among which the resonances do not count.
    pub filters: Filters,
    /// The orders that its own vertices may have together, or `None` for any.
    pub orders: Option<BTreeSet<Powers>>,
}

/// The incoming particles and all that becomes of them.
#[derive(Clone, Debug)]
pub struct Chain {
    /// One or two particles.
    pub beams: Vec<Particle>,
    /// The first step.
    pub production: Step,
}

/// A particle with its decay, whatever the order of the products. Particles are identical if these
/// are equal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Identity(Pdg, States, Vec<Identity>);

impl Particle {
    /// An unpolarised leg.
    pub fn plain(pdg: Pdg) -> Self {
        Self {
            pdg,
            states: States::new(),
            decay: None,
        }
    }

    /// The helicities that it has as a leg.
    pub fn helicities(&self) -> &[i32] {
        if self.states.is_empty() {
            helicities(self.pdg)
        } else {
            &self.states
        }
    }

    /// The legs that it ends as.
    pub fn leaves(&self) -> Vec<&Self> {
        match &self.decay {
            Some(decay) => decay.products.iter().flat_map(Self::leaves).collect(),
            None => vec![self],
        }
    }

    fn forget_states(&mut self) {
        self.states.clear();
        let products = self.decay.iter_mut().flat_map(|decay| &mut decay.products);
        products.for_each(Self::forget_states);
    }

    fn identity(&self) -> Identity {
        let products = self.decay.as_ref().map(Step::identities);
        Identity(self.pdg, self.states.clone(), products.unwrap_or_default())
    }
}

impl Step {
    fn identities(&self) -> Vec<Identity> {
        let mut identities: Vec<_> = self.products.iter().map(Particle::identity).collect();
        identities.sort();
        identities
    }

    /// The product of k! over each k identical products, times the same for each decay.
    pub fn symmetry_divisor(&self) -> f64 {
        let all = self.identities();
        let rank = |i: usize| all[..=i].iter().filter(|&other| *other == all[i]).count() as f64;
        let decays = self.products.iter().flat_map(|product| &product.decay);
        let of_decays = decays.map(Self::symmetry_divisor);
        (0..all.len()).map(rank).chain(of_decays).product()
    }
}

impl Chain {
    /// The process of these legs, with all its graphs and helicities.
    pub fn plain(legs: &Legs) -> Self {
        let mut beams: Vec<Particle> = legs.pdg.iter().copied().map(Particle::plain).collect();
        let production = Step {
            products: beams.split_off(legs.n_in),
            ..Step::default()
        };
        Self { beams, production }
    }

    /// The same chain with all states of its particles.
    pub fn unpolarised(&self) -> Self {
        let mut chain = self.clone();
        let particles = chain.beams.iter_mut().chain(&mut chain.production.products);
        particles.for_each(Particle::forget_states);
        chain
    }

    /// The external particles, in the order of the momenta.
    pub fn leaves(&self) -> Vec<&Particle> {
        let particles = self.beams.iter().chain(&self.production.products);
        particles.flat_map(Particle::leaves).collect()
    }

    /// The same by their codes.
    pub fn legs(&self) -> Legs {
        Legs {
            n_in: self.beams.len(),
            pdg: self.leaves().iter().map(|leg| leg.pdg).collect(),
        }
    }

    /// What is the same for all orders of the products in each step.
    pub fn unordered(&self) -> [Vec<Identity>; 2] {
        let beams = self.beams.iter().map(Particle::identity).collect();
        [beams, self.production.identities()]
    }

    /// The production and then the decays, each before those of its products.
    pub fn parts(&self) -> Vec<Part> {
        let beams = self.beams.iter().enumerate();
        let beams = beams.map(|(leg, beam)| (beam.pdg, 1 << leg)).collect();
        parts(beams, None, &self.production, self.beams.len())
    }
}

/// A step of a chain, with its place among the legs.
#[derive(Clone, Debug)]
pub struct Part {
    /// The part as a process of its own, in which the resonances are legs.
    pub legs: Legs,
    /// For each of those, the legs of the whole process that it stands for. A parent has none.
    pub members: Vec<Subset>,
    /// The outgoing legs of the whole process that come from this part.
    pub products: Subset,
    /// The resonance that decays, or `None` for the production.
    pub parent: Option<Particle>,
    /// The filters of its step.
    pub filters: Filters,
    /// The orders of its step.
    pub orders: Option<BTreeSet<Powers>>,
}

/// The parts of a step whose products start at the leg `first`.
fn parts(
    mut members: Vec<(Pdg, Subset)>,
    parent: Option<&Particle>,
    step: &Step,
    first: usize,
) -> Vec<Part> {
    let (n_in, mut next, mut all) = (members.len(), first, Vec::new());
    for product in &step.products {
        if let Some(decay) = &product.decay {
            all.extend(parts(vec![(product.pdg, 0)], Some(product), decay, next));
        }
        let end = next + product.leaves().len();
        members.push((product.pdg, (1 << end) - (1 << next)));
        next = end;
    }
    let (pdg, members) = members.into_iter().unzip();
    let own = Part {
        legs: Legs { n_in, pdg },
        members,
        products: (1 << next) - (1 << first),
        parent: parent.cloned(),
        filters: step.filters.clone(),
        orders: step.orders.clone(),
    };
    all.insert(0, own);
    all
}

impl Part {
    /// The part with the vertex that joins these legs: the last decay that holds them all, or else
    /// the production.
    pub fn holding(parts: &[Self], subset: Subset) -> &Self {
        let holds = |part: &&Self| subset & !part.products == 0;
        parts.iter().rfind(holds).unwrap_or(&parts[0])
    }

    /// Whether a subset of its legs has some products of a resonance, but not all.
    pub fn is_torn_by(&self, subset: Subset) -> bool {
        let is_torn = |&member: &Subset| ![0, member].contains(&(member & subset));
        self.members.iter().any(is_torn)
    }

    /// The resonance whose products are just these legs.
    pub fn resonance_of(&self, subset: Subset) -> Option<&Particle> {
        self.parent.as_ref().filter(|_| subset == self.products)
    }

    /// The same subset among the part's own [`legs`](Self::legs).
    pub fn own(&self, subset: Subset) -> Subset {
        let members = self.members.iter().enumerate();
        members
            .map(|(leg, member)| Subset::from(member & subset != 0) << leg)
            .sum()
    }

    /// The propagator of a current in this part.
    pub fn propagator(&self, subset: Subset, particle: Pdg) -> Propagator {
        Propagator::new(particle, subset & !self.products == 0)
    }
}
