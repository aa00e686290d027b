//! Compiles the recursion for a structure into a program. No number of a point is seen here.

mod assembly;
mod channels;
mod constants;
mod emit;
mod graph;
mod legs;
mod operations;
mod program;
mod recursion;
mod schedule;
mod structure;
mod survey;

pub(crate) use assembly::Assembly;
pub(crate) use constants::{Constants, Pole};
pub(crate) use legs::Legs;
pub(crate) use program::{Kernel, Op, Program, leg};
pub(crate) use structure::{Boson, Flows, Request, Spins, Structure};

use crate::colour::MOST_INDICES;
use crate::error::{Result, fail};
use crate::scratch::Budget;
use crate::shared::Shared;
use std::sync::Arc;

/// Weights for the items: `quark` for each end of a line, 8 for the others, and one more for the
/// item `heavy`, which makes the total odd.
fn weights(structure: &Structure, quark: u32, heavy: usize) -> Vec<u32> {
    let quarks = structure.quark(0)..structure.boson_item();
    let weight =
        |item: usize| if quarks.contains(&item) { quark } else { 8 } + u32::from(item == heavy);
    (0..structure.items()).map(weight).collect()
}

/// Where the recursion stops is a free choice, so all but the largest processes try two.
fn build(request: &Request) -> Program {
    let structure = &request.structure;
    let channels = channels::channels(structure);
    let compile = |weights: &[u32]| {
        let graph = recursion::build_graph(request, &channels, weights);
        emit::emit(request, &channels, &graph)
    };
    let mut best = compile(&weights(structure, 8, structure.gluons.max(1) - 1));
    if structure.lines() > 0 && (5..=9).contains(&structure.items()) {
        let other = compile(&weights(structure, 6, structure.items() - 1));
        if other.cost() < best.cost() {
            best = other;
        }
    }
    best
}

impl Program {
    /// The program for `request`, built unless a living process has it already.
    pub fn shared(request: &Request, vector_bytes: usize, budget: Budget) -> Result<Arc<Self>> {
        static PROGRAMS: Shared<Request, Program> = Shared::new();
        let bytes = request.estimated_bytes(vector_bytes);
        budget.check("it", bytes)?;
        // The arena's places are 32-bit numbers.
        if request.basis().indices() > MOST_INDICES || bytes / vector_bytes as f64 > 2e9 {
            fail!(
                OutOfMemory,
                "it would need about {:.1e} MiB, more than bornite can address",
                bytes / 1_048_576.0
            );
        }
        PROGRAMS.get(request, || {
            budget.reserve("it", bytes)?;
            Ok(build(request))
        })
    }
}
