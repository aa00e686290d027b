//! Writes the central vertex of gluons in field strengths, which saves up to a third of its work.
//!
//! With G = T − P ∧ J for each current, the vertex of `kernels/bosons.rs` is K = G_b J_a − G_a J_b − T P,
//! where T = J_a ∧ J_b. Closed on a third current, the last term turns that one's T into its G. So the
//! central vertex needs no momentum. This is the recursion for field strengths in Mafra and Schlotterer,
//! arXiv:1510.08846. G costs more than it saves in the small currents, which keep the plain vertex.

use super::flows::FlowGraph;
use super::graph::{Form, Node, NodeId, Operation, Propagator, Source, Term};
use crate::model::ColourRule;

struct Rewriting<'a> {
    nodes: &'a mut Vec<Node>,
    /// By node, the one that has its J and its G.
    strengths: Vec<Option<NodeId>>,
}

impl Rewriting<'_> {
    fn push(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() as NodeId - 1
    }

    fn has_tensor(&self, id: NodeId) -> bool {
        self.nodes[id as usize].has_tensor()
    }

    fn strength(&mut self, id: NodeId) -> NodeId {
        if let Some(known) = self.strengths[id as usize] {
            return known;
        }
        let Node {
            legs,
            spins,
            complex,
            ..
        } = self.nodes[id as usize];
        let vector = |source, spins, complex| Node {
            form: Form::Vector,
            legs,
            spins,
            complex,
            source,
            propagator: None,
        };
        let term = Term {
            operation: Operation::WithStrength,
            colour: ColourRule::Delta,
            a: self.push(vector(Source::Momentum, 0, false)),
            b: id,
            sign: 1,
        };
        let strength = self.push(vector(Source::Terms([term].into()), spins, complex));
        *self.strengths[id as usize].insert(strength)
    }

    /// Whether an amputated current has only vertices that can be rewritten, and gains by it.
    fn gains(&self, id: NodeId) -> bool {
        let terms = self.nodes[id as usize].terms();
        let mut with_tensor = terms.iter().filter(|term| term.operation.makes_tensor());
        let is_large = |term: &Term| self.has_tensor(term.a) || self.has_tensor(term.b);
        with_tensor.clone().any(is_large)
            && with_tensor.all(|t| t.operation == Operation::YangMills)
    }

    fn amputated(&mut self, id: NodeId) -> NodeId {
        let mut node = self.nodes[id as usize].clone();
        if let Source::Terms(terms) = &mut node.source {
            for term in terms
                .iter_mut()
                .filter(|t| t.operation == Operation::YangMills)
            {
                term.operation = Operation::Strengths;
                (term.a, term.b) = (self.strength(term.a), self.strength(term.b));
            }
        }
        self.push(node)
    }
}

impl FlowGraph {
    pub fn use_strengths(&mut self) {
        let mut graph = Rewriting {
            strengths: vec![None; self.nodes.len()],
            nodes: &mut self.nodes,
        };
        for closings in self
            .closings
            .chunk_by_mut(|x, y| x.amputated == y.amputated)
        {
            let id = closings[0].amputated;
            if graph.gains(id) && closings.iter().all(|c| graph.has_tensor(c.current)) {
                let amputated = graph.amputated(id);
                for closing in closings {
                    (closing.amputated, closing.current) =
                        (amputated, graph.strength(closing.current));
                }
            }
        }
        self.drop_plain_tensors();
    }

    /// A current that is read only for its field strength gets that in place of its tensor.
    fn drop_plain_tensors(&mut self) {
        let mut readers = vec![0_u32; self.nodes.len()];
        for closing in &self.closings {
            readers[closing.amputated as usize] += 1;
            readers[closing.current as usize] += 1;
        }
        for (id, node) in self.nodes.iter().enumerate().rev() {
            let is_read = readers[id] > 0;
            for term in node.terms().iter().filter(|_| is_read) {
                readers[term.a as usize] += 1;
                readers[term.b as usize] += 1;
            }
        }
        for id in 0..self.nodes.len() {
            if let [term] = *self.nodes[id].terms()
                && let plain = &self.nodes[term.b as usize]
                && term.operation == Operation::WithStrength
                && readers[term.b as usize] == 1
                && plain.has_tensor()
                && let Some(propagator) = plain.propagator
            {
                let propagator = Some(Propagator {
                    makes_strength: true,
                    ..propagator
                });
                self.nodes[id] = Node {
                    propagator,
                    ..plain.clone()
                };
            }
        }
    }
}
