//! Finds what has to be stored of each current.

use super::states::States;
use crate::amplitude::flows::FlowGraph;
use crate::amplitude::graph::{Form, Node, NodeId, Operation, Source};

/// How a current is stored: its states, then their tensors, then the same for its imaginary part.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub needed: bool,
    /// Whether more than the closings that follow at once read it.
    pub kept: bool,
    /// Whether a gluon current's tensor is needed.
    pub tensor: bool,
    /// 2 if it has an imaginary part of its own, else 1.
    pub parts: usize,
    pub states: usize,
    pub at: usize,
    pub part_size: usize,
}

impl Form {
    pub(super) fn components(self) -> usize {
        match self {
            Self::Scalar => 1,
            Self::Vector | Self::Gluon | Self::Weyl => 4,
            Self::Tensor => 6,
            Self::Dirac => 8,
        }
    }

    pub(super) fn is_spinor(self) -> bool {
        matches!(self, Self::Weyl | Self::Dirac)
    }
}

/// Finds which currents and tensors an amplitude depends on, and their sizes. If `packed`, the
/// lanes hold the imaginary parts.
pub(super) fn places(graph: &FlowGraph, states: &States, packed: bool) -> Vec<Place> {
    let mut places = vec![Place::default(); graph.nodes.len()];
    let has_tensor: Vec<bool> = graph.nodes.iter().map(Node::has_tensor).collect();
    let need = |places: &mut [Place], id: NodeId, tensor: bool, kept: bool| {
        let place = &mut places[id as usize];
        place.needed = true;
        place.kept |= kept;
        place.tensor |= tensor && has_tensor[id as usize];
    };
    for closing in &graph.closings {
        let (amputated, current) = (closing.amputated, closing.current);
        need(&mut places, amputated, has_tensor[current as usize], false);
        need(&mut places, current, has_tensor[amputated as usize], true);
    }
    for (id, node) in graph.nodes.iter().enumerate().rev() {
        if node.source == Source::Leg {
            need(&mut places, id as NodeId, false, true);
        }
        if places[id].needed {
            for term in node.terms() {
                let tensor = matches!(
                    term.operation,
                    Operation::YangMills | Operation::FieldStrength
                );
                need(&mut places, term.a, tensor, true);
                need(&mut places, term.b, tensor, true);
            }
        }
    }
    for (place, node) in places.iter_mut().zip(&graph.nodes) {
        place.parts = 1 + usize::from(node.complex && !packed);
        place.states = states.count(node.spins);
        place.part_size = place.states * node.form.components();
        if packed && node.form.is_spinor() {
            place.part_size /= 2;
        }
        if place.tensor {
            // A whole number of vectors, so that the two parts of a line's current can be states.
            place.part_size = (10 * place.states).next_multiple_of(4);
        }
    }
    places
}
