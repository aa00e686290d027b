//! The currents of a process as a graph, in which equal currents are one node.

use super::structure::Items;
use rustc_hash::FxHashMap;

pub(super) type NodeId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Form {
    Scalar,
    Vector,
    Weyl,
    Dirac,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Vertex {
    /// Two gluon currents; antisymmetric in them.
    Gluons,
    /// A vector and a spinor.
    Vector,
    Axial,
    /// The Higgs boson and a spinor.
    Yukawa,
    /// The quark end and the antiquark end of one line.
    Annihilation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Term {
    pub vertex: Vertex,
    pub a: NodeId,
    pub b: NodeId,
    pub sign: i8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Propagator {
    /// `None` for a gluon.
    pub flavour: Option<usize>,
    /// −1 where the momentum runs against the fermion line.
    pub direction: i8,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub form: Form,
    pub items: Items,
    /// The items whose states number those of the current.
    pub digits: Items,
    /// None for an external leg.
    pub terms: Box<[Term]>,
    /// None for an external leg and for the amputated current of a closing.
    pub propagator: Option<Propagator>,
}

/// The product of two currents that together hold every leg, added to one flow of one channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Closing {
    pub amputated: NodeId,
    pub current: NodeId,
    /// channel × flows + flow.
    pub target: u32,
    pub sign: i8,
    /// The number of U(1) gluons between colour clusters; each gives −1/N.
    pub abelian: u8,
}

/// Nodes come after the nodes that they are made of; the first ones are the external items.
#[derive(Default)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    pub closings: Vec<Closing>,
    known: FxHashMap<Node, NodeId>,
}

impl Graph {
    /// The node that `node` is up to the returned sign. A current read backwards, and a U(1)
    /// current that equals a U(N) one, are found here.
    pub fn intern(&mut self, mut node: Node) -> (NodeId, i8) {
        for term in &mut node.terms {
            if term.vertex == Vertex::Gluons && term.a > term.b {
                (term.a, term.b, term.sign) = (term.b, term.a, -term.sign);
            }
        }
        node.terms.sort_unstable();
        let sign = node.terms.first().map_or(1, |term| term.sign);
        node.terms.iter_mut().for_each(|term| term.sign *= sign);
        if let Some(&id) = self.known.get(&node) {
            return (id, sign);
        }
        let id = self.nodes.len() as NodeId;
        self.nodes.push(node.clone());
        self.known.insert(node, id);
        (id, sign)
    }

    /// Groups the closings by their amputated current, and forgets how to find nodes.
    pub fn finish(&mut self) {
        self.known = FxHashMap::default();
        self.closings.sort_unstable();
    }
}
