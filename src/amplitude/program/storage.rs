//! Finds what has to be stored of each current.

use super::states::States;
use crate::amplitude::flows::FlowGraph;
use crate::amplitude::graph::{Bilinear, Node, NodeId, Source};
use crate::amplitude::representation::Representation;

/// How a current is stored: its states, then their tensors, then the same for its imaginary part.
#[derive(Clone, Copy, Default)]
pub(super) struct Storage {
    /// Whether any amplitude depends on the current.
    pub needed: bool,
    /// Whether the current is read by more than the contractions that follow it at once.
    pub kept: bool,
    /// Whether a gluon current's tensor is needed.
    pub tensor: bool,
    /// The number of parts: 2 if the current has an imaginary part of its own, and else 1.
    pub parts: usize,
    pub states: usize,
    /// Where the current starts in the arena, and the vectors that each of its parts takes.
    pub at: usize,
    pub part_size: usize,
}

/// Finds which currents and tensors an amplitude depends on, and their sizes as they are `held`.
pub(super) fn storage(graph: &FlowGraph, states: &States, held: Representation) -> Vec<Storage> {
    let mut all = vec![Storage::default(); graph.nodes.len()];
    let has_tensor: Vec<bool> = graph.nodes.iter().map(Node::has_tensor).collect();
    let need = |all: &mut [Storage], id: NodeId, tensor: bool, kept: bool| {
        let storage = &mut all[id as usize];
        storage.needed = true;
        storage.kept |= kept;
        storage.tensor |= tensor && has_tensor[id as usize];
    };
    for contraction in &graph.contractions {
        let (amputated, current) = (contraction.amputated, contraction.current);
        need(&mut all, amputated, has_tensor[current as usize], false);
        need(&mut all, current, has_tensor[amputated as usize], true);
    }
    for (id, node) in graph.nodes.iter().enumerate().rev() {
        if node.source == Source::Leg {
            need(&mut all, id as NodeId, false, true);
        }
        if all[id].needed {
            for term in node.terms() {
                let tensor = matches!(term.bilinear, Bilinear::YangMills | Bilinear::FieldStrength);
                need(&mut all, term.a, tensor, true);
                need(&mut all, term.b, tensor, true);
            }
        }
    }
    for (storage, node) in all.iter_mut().zip(&graph.nodes) {
        storage.parts = 1 + usize::from(node.complex && !held.is_packed());
        storage.states = states.count(node.spins);
        storage.part_size = storage.states * held.components(node.kind);
        if storage.tensor {
            // A whole number of vectors, so that the two parts of a line's current can be states.
            storage.part_size = (10 * storage.states).next_multiple_of(4);
        }
    }
    all
}
