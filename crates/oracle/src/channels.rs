//! Sets of flavour channels, such as `p p > e+ e- j j`.

use crate::chains::Chain;
use crate::description::Description;
use crate::model::Model;
use crate::orders::{Orders, Powers};
use crate::particles::{Pdg, is_quark};
use crate::process::Process;
use std::collections::BTreeSet;

/// The row or column of a beam in a table of 13 × 13 entries. The gluon is in the middle, and so
/// is a beam that is no parton.
pub fn table_index(beam: Pdg) -> usize {
    if is_quark(beam) {
        (6 + beam) as usize
    } else {
        6
    }
}

/// Each ordered initial state with each unordered final state that has a graph.
pub struct Channels {
    /// The channels, each in one of the orders of its legs that the text allows.
    pub processes: Vec<Process>,
}

impl Channels {
    /// The set of a text, which may start with labels such as `define q = u d;`.
    pub fn from_text(model: &Model, text: &str) -> Self {
        Self::described(model, &Description::from_text(model, text))
    }

    /// The set of a description.
    pub fn described(model: &Model, description: &Description) -> Self {
        let (chains, mut seen) = (description.chains(model), BTreeSet::new());
        let candidates = chains.into_iter().filter(|c| seen.insert(c.unordered()));
        Self::new(model, candidates, &description.orders())
    }

    /// The set of those candidates that have a graph. The lowest electroweak order and the scheme
    /// are chosen once for all.
    pub fn new(model: &Model, candidates: impl Iterator<Item = Chain>, orders: &Orders) -> Self {
        let mut processes: Vec<Process> = candidates
            .filter_map(|chain| Process::new(model, chain, |found| orders.select(found)))
            .collect();
        let found: BTreeSet<Powers> = processes.iter().flat_map(Process::orders).collect();
        let selected = orders.select(&found);
        for process in &mut processes {
            process.keep_products(|bra, ket| selected.contains(&(bra, ket)));
        }
        processes.retain(|process| !process.products.is_empty());
        let complex_mass = processes.iter().any(|p| p.widths.complex_mass);
        let resonant: BTreeSet<Pdg> = processes
            .iter()
            .flat_map(|p| p.widths.resonant.clone())
            .collect();
        for process in &mut processes {
            let mut widths = process.widths.clone();
            (widths.complex_mass, widths.resonant) = (complex_mass, resonant.clone());
            process.set_widths(widths);
        }
        Self { processes }
    }
}
