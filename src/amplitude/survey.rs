//! Finds what has to be stored of each current.

use super::graph::{Form, Graph, NodeId, Vertex};
use super::structure::{Items, Request, Spins};

/// How a current is stored: for each part its states, then their tensors.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub needed: bool,
    pub tensor: bool,
    /// An external vector with a real and an imaginary part.
    pub circular: bool,
    pub parts: usize,
    pub states: usize,
    pub at: usize,
    pub part_size: usize,
}

/// The number of states that `digits` count.
pub(super) fn states(radices: &[usize], digits: Items) -> usize {
    (0..radices.len())
        .filter(|item| digits >> item & 1 == 1)
        .map(|item| radices[item])
        .product()
}

/// Finds which currents and tensors an amplitude depends on, and their sizes.
pub(super) fn survey(request: &Request, graph: &Graph) -> Vec<Place> {
    let (structure, radices) = (&request.structure, request.radices());
    let mut places = vec![Place::default(); graph.nodes.len()];
    let has_tensor = |id: NodeId| {
        graph.nodes[id as usize]
            .terms
            .first()
            .is_some_and(|t| t.vertex == Vertex::Gluons)
    };
    let need = |places: &mut [Place], id: NodeId, tensor: bool| {
        places[id as usize].needed = true;
        places[id as usize].tensor |= tensor && has_tensor(id);
    };
    for closing in &graph.closings {
        need(&mut places, closing.amputated, has_tensor(closing.current));
        need(&mut places, closing.current, has_tensor(closing.amputated));
    }
    for (id, node) in graph.nodes.iter().enumerate().rev() {
        if places[id].needed {
            for term in &node.terms {
                need(&mut places, term.a, term.vertex == Vertex::Gluons);
                need(&mut places, term.b, term.vertex == Vertex::Gluons);
            }
        }
    }
    for (id, node) in graph.nodes.iter().enumerate() {
        let leptons = structure.boson.slots() == 2 && id == structure.boson_item();
        let circular = node.terms.is_empty()
            && node.form == Form::Vector
            && request.spins != Spins::Summed
            && !leptons;
        let wide = node
            .propagator
            .and_then(|p| p.flavour)
            .is_some_and(|f| structure.flavours[f].wide);
        let inherited = node
            .terms
            .iter()
            .flat_map(|t| [t.a, t.b])
            .any(|id| places[id as usize].parts == 2);
        let components = match node.form {
            Form::Scalar => 1,
            Form::Vector | Form::Weyl => 4 + 6 * usize::from(places[id].tensor),
            Form::Dirac => 8,
        };
        let place = &mut places[id];
        place.circular = circular;
        place.parts = 1 + usize::from((circular || wide || inherited) && !request.lane_parts);
        place.states = states(&radices, node.digits);
        place.part_size = place.states * components;
    }
    places
}
