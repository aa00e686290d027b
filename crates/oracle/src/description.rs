//! What a user asks for: legs that may have several species, filters, orders and lists of decays.
//!
//! This file turns that into single [`Chain`]s, by MadGraph's rules.

use crate::chains::{Chain, Particle, States, Step};
use crate::filters::Filters;
use crate::model::Model;
use crate::orders::{Orders, Powers};
use crate::particles::{Legs, Pdg, is_quark, three_charge};
use crate::process::Process;
use std::collections::{BTreeMap, BTreeSet};

/// A place among the particles of a production or a decay.
#[derive(Clone, Debug, PartialEq)]
pub struct Slot {
    /// One species, or those of a label.
    pub species: Vec<Pdg>,
    /// The polarisation of each of them.
    pub states: States,
}

/// A production or a decay, with the decays of its products.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Statement {
    /// The number of incoming particles.
    pub n_in: usize,
    /// The particles, the incoming ones first.
    pub slots: Vec<Slot>,
    /// The conditions on its propagators.
    pub filters: Filters,
    /// The conditions on its orders.
    pub orders: Orders,
    /// The decays that follow it.
    pub decays: Vec<Statement>,
}

/// A process or a set of channels.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Description {
    /// The first statement, which holds the others.
    pub production: Statement,
    /// The conditions on the orders of a whole chain, which follow `@1`.
    pub cap: Orders,
}

/// Each way to take one item from each list.
fn combinations<T: Clone>(lists: impl IntoIterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    lists.into_iter().fold(vec![Vec::new()], |starts, list| {
        let longer = |start: &[T], item: &T| [start, std::slice::from_ref(item)].concat();
        let extend = |start| list.iter().map(move |item| longer(start, item));
        starts.iter().map(Vec::as_slice).flat_map(extend).collect()
    })
}

/// Whether the legs conserve the electric charge and the number of quarks, as any graph does.
fn conserves_charges(legs: &Legs) -> bool {
    let flowing_in = || (0..legs.pdg.len()).map(|leg| legs.flowing_in(leg));
    let quarks = flowing_in().filter(|&pdg| is_quark(pdg));
    flowing_in().map(three_charge).sum::<i32>() == 0 && quarks.map(Pdg::signum).sum::<i32>() == 0
}

impl Description {
    /// The chains that it names, in each order of their legs that it allows. Some may have no graph.
    pub fn chains(&self, model: &Model) -> Vec<Chain> {
        if self.production.decays.is_empty() {
            self.production.undecayed()
        } else {
            self.production.chains(model, !self.cap.is_empty())
        }
    }

    /// The conditions on a whole amplitude. A chain's parts have met their own.
    pub fn orders(&self) -> Orders {
        match (self.production.decays.is_empty(), self.cap.is_empty()) {
            (true, _) => self.production.orders.clone(),
            (false, true) => Orders::free(),
            (false, false) => self.cap.clone(),
        }
    }
}

impl Statement {
    /// This statement and all that follow it.
    pub fn all(&self) -> Vec<&Self> {
        let below = self.decays.iter().flat_map(Self::all);
        [self].into_iter().chain(below).collect()
    }

    /// Each choice of species for the slots, with no decays and at any order.
    fn undecayed(&self) -> Vec<Chain> {
        let chain = |legs: Legs| {
            let mut chain = Chain::plain(&legs);
            let particles = chain.beams.iter_mut().chain(&mut chain.production.products);
            for (particle, slot) in particles.zip(&self.slots) {
                particle.states = slot.states.clone();
            }
            chain.production.filters = self.filters.clone();
            chain
        };
        let n_in = self.n_in;
        let choices = combinations(self.slots.iter().map(|slot| slot.species.clone()));
        let legs = choices.into_iter().map(|pdg| Legs { n_in, pdg });
        legs.filter(conserves_charges).map(chain).collect()
    }

    /// Those choices that have a graph at the statement's orders. If it names none, it has the
    /// lowest order of any choice, or under a cap all orders.
    fn with_graphs(&self, model: &Model, is_capped: bool) -> Vec<Chain> {
        let (mut chains, mut found) = (self.undecayed(), BTreeMap::new());
        for chain in &chains {
            let orders = || Process::orders_with_graphs(model, chain);
            found.entry(chain.unordered()).or_insert_with(orders);
        }
        let mut orders: BTreeSet<Powers> = found.values().flatten().copied().collect();
        if !(is_capped && self.orders.is_empty()) {
            let products = self.orders.select(&orders);
            orders = products.into_iter().map(|(bra, _)| bra).collect();
        }
        chains.retain(|chain| !found[&chain.unordered()].is_disjoint(&orders));
        for chain in &mut chains {
            chain.production.orders = Some(orders.clone());
        }
        chains
    }

    /// Those choices with each way to decay their products.
    fn chains(&self, model: &Model, is_capped: bool) -> Vec<Chain> {
        let decays = self.decays.iter();
        let decays: Vec<_> = decays.map(|d| (d, d.chains(model, is_capped))).collect();
        let mut chains = Vec::new();
        for chain in self.with_graphs(model, is_capped) {
            let products = &chain.production.products;
            let fates = (0..products.len()).map(|place| fates(products, place, &decays));
            for products in combinations(fates) {
                let production = Step {
                    products,
                    ..chain.production.clone()
                };
                let beams = chain.beams.clone();
                chains.push(Chain { beams, production });
            }
        }
        chains
    }
}

/// What the product at this place may become. With as many decays as products of its species, the
/// k-th goes to the k-th. Otherwise each product takes each decay.
fn fates(
    products: &[Particle],
    place: usize,
    decays: &[(&Statement, Vec<Chain>)],
) -> Vec<Particle> {
    let particle = &products[place];
    let count = |among: &[Particle]| among.iter().filter(|p| p.pdg == particle.pdg).count();
    let mut decays: Vec<_> = (decays.iter())
        .filter(|(statement, _)| statement.slots[0].species.contains(&particle.pdg))
        .collect();
    if decays.is_empty() {
        return vec![particle.clone()];
    }
    if decays.len() == count(products) {
        decays = vec![decays[count(&products[..place])]];
    }
    let chains = decays.into_iter().flat_map(|(_, chains)| chains);
    chains
        .filter(|chain| chain.beams[0].pdg == particle.pdg)
        .map(|chain| Particle {
            decay: Some(chain.production.clone()),
            ..particle.clone()
        })
        .collect()
}
