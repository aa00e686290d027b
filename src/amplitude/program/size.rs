//! Estimates what a program will take, before its colour is worked out.

use super::states::States;
use super::{Request, Spins};
use crate::amplitude::Amplitude;
use crate::amplitude::currents::Currents;
use crate::amplitude::graph::{CurrentType, Node, NodeId};
use crate::amplitude::representation::Lines;

pub(in crate::amplitude) struct Size {
    vectors: f64,
    /// The bytes of the tables, while they are built.
    building: f64,
    /// A rough time of one run, to compare the choices of one amplitude by.
    pub work: f64,
}

impl Size {
    pub fn of(amplitude: &Amplitude, currents: &Currents, request: Request) -> Self {
        let roster = &amplitude.roster;
        let spins = States::new(roster, request.representation(currents, roster), request);
        let (orbits, order) = amplitude.basis_for(request.flows()).dimensions();
        let (flows, polarised) = (orbits * order, request.spins() != Spins::Summed);
        let parts = |node: &Node| if node.complex || polarised { 2.0 } else { 1.0 };
        let orderings = |node: &Node| {
            let gluons = (node.legs & roster.gluon_set()).count_ones();
            let strings = (node.legs & roster.quarks()).count_ones() as i32 / 2;
            (1..=gluons).map(f64::from).product::<f64>() * f64::from(gluons + 1).powi(strings)
        };
        let numbers = |node: &Node| {
            let components = match node.kind {
                CurrentType::Scalar => 1.0,
                CurrentType::Dirac => 8.0,
                _ => 4.0,
            };
            components * parts(node) * spins.count(node.spins) as f64
        };
        let (mut stored, mut terms, mut work) = (0.0, 0.0, 0.0);
        for node in &currents.nodes {
            let (copies, count) = (orderings(node).min(flows), node.terms().len() as f64);
            if 2 * node.legs.count_ones() as usize <= roster.len() {
                stored += copies * numbers(node);
            }
            terms += count * parts(node);
            work += copies * count * (4.0 * numbers(node) + 24.0);
        }
        let node = |id: NodeId| &currents.nodes[id as usize];
        let states = spins.count(spins.all) as f64;
        let resolved = currents.lines == Lines::Resolved;
        let mut most_parts = if polarised || resolved { 2.0 } else { 1.0 };
        for term in currents.partials.iter().flatten() {
            let (a, b) = (node(term.a), node(term.b));
            let is_dirac = a.kind == CurrentType::Dirac;
            let per_pair = if is_dirac { 32.0 } else { 6.0 };
            let pairs = parts(a) * parts(b) * spins.count(a.spins | b.spins) as f64;
            work += (orderings(a) * orderings(b)).min(flows) * (per_pair * pairs + 24.0);
            most_parts = parts(a).max(parts(b)).max(most_parts);
            terms += 1.0;
        }
        let (partials, states) = (currents.partials.len() as f64, most_parts * states);
        let vector_states = spins.count(roster.vectors) as f64;
        let lengths = currents.amplitudes.iter().map(|sum| sum.len() as f64);
        // The summands that meet in one configuration.
        let meeting = |count: f64| match resolved {
            true => count.min(currents.pairings.len() as f64),
            false => count,
        };
        let (array, contributions) = match amplitude.classes.is_empty() {
            true => (4.0 * partials, 4.0 * lengths.sum::<f64>()),
            false => (
                partials * (6.0 + meeting(partials)),
                lengths.map(|count| count * meeting(count)).sum(),
            ),
        };
        let contributions = contributions * states / vector_states;
        let assembled = match (partials > 1.0 || polarised, resolved) {
            (false, _) => 0.0,
            (true, false) => 2.0 * amplitude.orders.len() as f64,
            (true, true) => 2.0 * partials,
        };
        let tables = 500.0 * most_parts * flows * partials * roster.len() as f64;
        Self {
            vectors: flows * ((partials + assembled) * states + 8.0) + stored,
            building: 3e5 + tables + 200.0 * terms + 100.0 * contributions,
            work: work + flows * states * array + if resolved { 2.0 } else { 6.0 } * contributions,
        }
    }

    pub fn bytes(&self, vector_bytes: usize) -> f64 {
        self.vectors * vector_bytes as f64 + self.building
    }
}
