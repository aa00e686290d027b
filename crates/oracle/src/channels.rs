//! Sets of flavour channels, such as `p p > e+ e- j j`.

use crate::model::Model;
use crate::orders::{Orders, Powers};
use crate::particles::{GLUON, Legs, Pdg, is_quark, named, three_charge};
use crate::process::{Process, split_text};
use std::collections::{BTreeMap, BTreeSet};

/// The row or column of a beam in a table of 13 × 13 entries. The gluon is in the middle, and so
/// is a beam that is no parton.
pub fn table_index(beam: Pdg) -> usize {
    if is_quark(beam) {
        (6 + beam) as usize
    } else {
        6
    }
}

/// The same legs with the outgoing ones sorted, which is the same for all orders of a final state.
pub fn unordered(legs: &Legs) -> Legs {
    let mut legs = legs.clone();
    legs.pdg[legs.n_in..].sort_unstable();
    legs
}

/// Each ordered initial state with each unordered final state that has a graph.
pub struct Channels {
    /// The channels, each in one of the orders of its legs that the text allows.
    pub processes: Vec<Process>,
}

impl Channels {
    /// The set of a text, which may start with labels such as `define q = u d;`.
    pub fn from_text(model: &Model, text: &str) -> Self {
        let mut statements: Vec<&str> = text.split(';').collect();
        let (n_in, names, orders) = split_text(statements.pop().expect("a process"));
        let labels = labels(model, &statements);
        let mut choices: Vec<Vec<Pdg>> = vec![Vec::new()];
        for name in names {
            let extend = |start: &Vec<Pdg>| -> Vec<Vec<Pdg>> {
                let particles = particles_of(&labels, name).into_iter();
                particles.map(|pdg| [start, &[pdg][..]].concat()).collect()
            };
            choices = choices.iter().flat_map(extend).collect();
        }
        let mut seen = BTreeSet::new();
        let candidates = choices
            .into_iter()
            .map(|pdg| Legs { n_in, pdg })
            .filter(|legs| conserves_charges(legs) && seen.insert(unordered(legs)));
        Self::new(model, candidates, &orders)
    }

    /// The set of those candidates that have a graph. The lowest electroweak order and the scheme
    /// are chosen once for all.
    pub fn new(model: &Model, candidates: impl Iterator<Item = Legs>, orders: &Orders) -> Self {
        let mut processes: Vec<Process> = candidates
            .filter_map(|legs| Process::new(model, legs, |found| orders.select(found)))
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

/// Whether the legs conserve the electric charge and the number of quarks, as any graph does.
fn conserves_charges(legs: &Legs) -> bool {
    let flowing_in = || (0..legs.pdg.len()).map(|leg| legs.flowing_in(leg));
    let quarks = flowing_in().filter(|&pdg| is_quark(pdg));
    flowing_in().map(three_charge).sum::<i32>() == 0 && quarks.map(Pdg::signum).sum::<i32>() == 0
}

type Labels<'a> = BTreeMap<&'a str, Vec<Pdg>>;

/// MadGraph's labels, and those of the definitions.
fn labels<'a>(model: &Model, definitions: &[&'a str]) -> Labels<'a> {
    let quarks = (1..=6).filter(|&quark| model.mass(quark) == 0.);
    let partons: Vec<Pdg> = quarks.flat_map(|q| [q, -q]).chain([GLUON]).collect();
    let mut labels = Labels::from([
        ("p", partons.clone()),
        ("j", partons),
        ("l-", vec![11, 13]),
        ("l+", vec![-11, -13]),
        ("vl", vec![12, 14]),
        ("vl~", vec![-12, -14]),
    ]);
    for definition in definitions {
        let words: Vec<&str> = definition.split_whitespace().collect();
        let ["define", label, "=", names @ ..] = &words[..] else {
            panic!("{definition} is no definition");
        };
        let particles = names.iter().flat_map(|name| particles_of(&labels, name));
        labels.insert(label, particles.collect());
    }
    labels
}

fn particles_of(labels: &Labels, name: &str) -> Vec<Pdg> {
    let single = || vec![named(name).expect("a particle or a label")];
    labels.get(name).cloned().unwrap_or_else(single)
}
