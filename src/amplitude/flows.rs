//! Gives the currents their colour: one node for each colour flow that a current has.
//!
//! Between quark lines an SU(N) gluon is a U(N) one, which joins their colour strings, minus 1/N
//! of a U(1) one, which leaves two colour clusters (Weinzierl, hep-ph/0510157, appendix A). A
//! colourless boson has the colour of that U(1) gluon without its factor.

use super::currents::Currents;
use super::gauge::Gauge;
use super::graph::{Bilinear, CurrentType, Graph, Node, NodeId, Source, Term};
use super::legs::{Roster, contains};
use super::representation::Representation;
use crate::colour::{Basis, Flow};
use crate::model::ColourRule;
use crate::numeric::pairs;
use rustc_hash::FxHashMap;

/// The colour flow of a current, in which some indices are still open.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct OpenFlow {
    /// Each colour index has a byte, which holds the anticolour index that it is joined to, or 0 while it
    /// is open.
    links: u128,
    /// The open anticolour index is the head, and the open colour index the tail.
    head: Option<u8>,
    tail: Option<u8>,
    /// Whether the current is a U(1) gluon, which has no open index.
    abelian: bool,
    /// The number of U(1) gluons inside the current.
    exchanges: u8,
}

impl OpenFlow {
    fn is_singlet(self) -> bool {
        self.head.is_none() && self.tail.is_none() && !self.abelian
    }

    fn is_gluon(self) -> bool {
        self.abelian || (self.head.is_some() && self.tail.is_some())
    }

    /// The flows of two currents side by side, with the open indices of `self`.
    fn beside(self, other: Self) -> Self {
        Self {
            links: self.links | other.links,
            exchanges: self.exchanges + other.exchanges + u8::from(other.abelian),
            ..self
        }
    }
}

/// One colour flow of a current, and the node and the sign that make it.
type Coloured = (OpenFlow, (NodeId, i8));

/// The product of two currents that together hold every leg, added to one flow of one partial
/// amplitude.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Contraction {
    pub amputated: NodeId,
    pub current: NodeId,
    pub reversed: bool,
    /// The row that it is added to: the partial amplitude times the number of flows, plus the flow.
    pub target: u32,
    pub sign: i8,
    /// The number of U(1) gluons; each gives −1/N.
    pub exchanges: u8,
}

/// The recursion with colour. Its contractions are grouped by their amputated current.
pub(super) struct FlowGraph {
    pub nodes: Vec<Node>,
    pub contractions: Vec<Contraction>,
}

impl FlowGraph {
    /// Gives the contractions their own copy of each amputated current. That of a colourless boson has no
    /// propagator to tell it from the light one.
    pub fn copy_amputated(&mut self) {
        let same = |x: &Contraction, y: &Contraction| x.amputated == y.amputated;
        for contractions in self.contractions.chunk_by_mut(same) {
            let (id, copy) = (contractions[0].amputated, self.nodes.len() as NodeId);
            self.nodes.push(self.nodes[id as usize].clone());
            contractions.iter_mut().for_each(|c| c.amputated = copy);
        }
    }
}

/// What the colour of a recursion is made for.
#[derive(Clone, Copy)]
pub(super) struct Dressing<'a> {
    pub roster: &'a Roster,
    pub basis: Basis,
    pub representation: Representation,
    pub gauge: Gauge,
    /// Whether to leave out the U(1) gluons, which 1/N suppresses.
    pub leading: bool,
    /// Whether the polarisations of vectors are complex.
    pub circular: bool,
}

impl Dressing<'_> {
    /// Joins the open colour of `a` to the open anticolour of `b`.
    fn join(self, a: OpenFlow, b: OpenFlow) -> Option<OpenFlow> {
        let (from, to) = (a.tail?, b.head?);
        // A chain of commutators takes the orderings in which gluon 0 follows gluon 1.
        if self.basis.commutators && (from == 1) != (to == 0) {
            return None;
        }
        let mut joined = a.beside(b);
        joined.links |= u128::from(to) << (8 * from);
        joined.tail = b.tail;
        Some(joined)
    }

    /// The singlet that two currents make, if their open indices match.
    fn contract(self, a: OpenFlow, b: OpenFlow) -> Option<OpenFlow> {
        let one_way = |a: OpenFlow, b: OpenFlow| match (a.tail, b.head) {
            (None, None) => Some(0),
            _ => self.join(a, b).map(|joined| joined.links),
        };
        let links = one_way(a, b)? | one_way(b, a)? | a.links | b.links;
        (a.abelian == b.abelian).then_some(OpenFlow {
            links,
            exchanges: a.beside(b).exchanges,
            ..OpenFlow::default()
        })
    }

    /// The colours, with their signs, that a vertex makes of two.
    fn vertex(self, rule: ColourRule, a: OpenFlow, b: OpenFlow) -> [Option<(OpenFlow, i8)>; 2] {
        let one = |colour: Option<OpenFlow>| [colour.map(|colour| (colour, 1)), None];
        match rule {
            ColourRule::Delta if a.is_singlet() => one(Some(b.beside(a))),
            ColourRule::Delta if b.is_singlet() => one(Some(a.beside(b))),
            ColourRule::Delta => one(self.contract(a, b)),
            ColourRule::Commutator => [(a, b, 1), (b, a, -1)]
                .map(|(first, second, sign)| Some((self.join(first, second)?, sign))),
            ColourRule::Generator if a.abelian => one(Some(b.beside(a))),
            ColourRule::Generator if a.is_gluon() => one(self.join(b, a).or(self.join(a, b))),
            ColourRule::Generator => {
                let open = OpenFlow {
                    head: a.head.or(b.head),
                    tail: a.tail.or(b.tail),
                    ..a.beside(b)
                };
                let abelian = self.contract(a, b).filter(|_| !self.leading);
                let abelian = abelian.map(|singlet| OpenFlow {
                    abelian: true,
                    ..singlet
                });
                [Some((open, 1)), abelian.map(|colour| (colour, 1))]
            }
        }
    }

    /// The gauge gives gluons a type of their own.
    fn kind(self, node: &Node) -> CurrentType {
        let is_gluon = match node.terms() {
            [] => node.source == Source::Leg && node.legs & self.roster.gluon_set() != 0,
            [term, ..] => node.kind == CurrentType::Vector && term.colour != ColourRule::Delta,
        };
        match self.gauge {
            Gauge::LightCone if is_gluon => CurrentType::Gluon,
            _ => node.kind,
        }
    }

    fn leaf(self, graph: &mut Graph, node: &Node) -> Coloured {
        let (is_leg, position) = (node.source == Source::Leg, node.position());
        let mut colour = OpenFlow::default();
        if is_leg && position < self.roster.partons() {
            if contains(self.roster.antifermions, position) {
                colour.head = Some((position - self.roster.quark_lines) as u8);
            } else {
                colour.tail = Some(position as u8);
                colour.head = colour.tail.filter(|_| position < self.roster.gluons);
            }
        }
        let is_circular = || self.circular || self.roster.polarisation(position).is_chiral();
        let complex = node.complex || (is_leg && node.kind == CurrentType::Vector && is_circular());
        let leaf = graph.leaf(self.kind(node), node.legs, node.source.clone(), complex);
        (colour, (leaf, 1))
    }

    /// The coloured currents of a node whose operands have theirs in `all`.
    fn current(self, graph: &mut Graph, node: &Node, all: &[Vec<Coloured>]) -> Vec<Coloured> {
        if node.terms().is_empty() {
            return vec![self.leaf(graph, node)];
        }
        let mut terms: Vec<(OpenFlow, Term)> = Vec::new();
        for term in node.terms() {
            for &(of_a, (a, sign_a)) in &all[term.a as usize] {
                let mut bilinear = term.bilinear;
                if let Bilinear::Slash { conjugate }
                | Bilinear::Multiply { conjugate }
                | Bilinear::Flip { conjugate } = &mut bilinear
                {
                    // Both chiralities then share what only real currents have touched.
                    *conjugate &= graph.node(a).complex;
                }
                for &(of_b, (b, sign_b)) in &all[term.b as usize] {
                    let made = self.vertex(term.colour, of_a, of_b);
                    for (colour, sign) in made.into_iter().flatten() {
                        let sign = sign * term.sign * sign_a * sign_b;
                        terms.push((colour, Term::colourless(bilinear, [a, b], sign)));
                    }
                }
            }
        }
        terms.sort_unstable_by_key(|&(colour, _)| colour);
        let current = |group: &[(OpenFlow, Term)]| {
            let terms = group.iter().map(|&(_, term)| term).collect();
            let sum = graph.sum(self.kind(node), terms, node.spins, node.propagator);
            (group[0].0, sum)
        };
        terms.chunk_by(|x, y| x.0 == y.0).map(current).collect()
    }

    pub fn dress(self, currents: &Currents) -> FlowGraph {
        let mut graph = Graph::new(self.representation.lines_have_states());
        let mut all: Vec<Vec<Coloured>> = Vec::with_capacity(currents.nodes.len());
        for node in &currents.nodes {
            all.push(self.current(&mut graph, node, &all));
        }
        let numbers: FxHashMap<Flow, u32> = self.basis.flows().into_iter().zip(0..).collect();
        let mut contractions = Vec::new();
        for (partial, terms) in currents.partials.iter().enumerate() {
            let first = (partial * self.basis.len()) as u32;
            for term in terms {
                let (amputated, light) = (&all[term.a as usize], &all[term.b as usize]);
                for (&(of_a, (a, sign_a)), &(of_b, (b, sign_b))) in pairs(amputated, light) {
                    contractions.extend(self.contract(of_a, of_b).map(|flow| Contraction {
                        amputated: a,
                        current: b,
                        reversed: term.bilinear == Bilinear::Invariant { reversed: true },
                        target: first + numbers[&flow.links.to_le_bytes()],
                        sign: term.sign * sign_a * sign_b,
                        exchanges: flow.exchanges,
                    }));
                }
            }
        }
        contractions.sort_unstable();
        FlowGraph {
            nodes: graph.nodes.into_values(),
            contractions,
        }
    }
}
