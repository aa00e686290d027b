//! The recursion of Berends and Giele in colour flows, written down as a graph.
//!
//! Between quark lines an SU(N) gluon is a U(N) one, which joins their colour strings, minus 1/N
//! of a U(1) one, which leaves two colour clusters (Weinzierl, hep-ph/0510157).
//!
//! The recursion stops half way. Give the items weights with an odd total: every tree has exactly
//! one vertex whose three branches each weigh less than half. So only light currents are built,
//! and an amplitude is the sum of those vertices: the two lighter branches make an amputated
//! current, which is closed on the heaviest.

use super::channels::Channel;
use super::graph::{Closing, Form, Graph, Node, NodeId, Propagator, Term, Vertex};
use super::structure::{Boson, Flows, Items, Request};
use crate::colour::{Flow, MOST_INDICES, cycles};
use rustc_hash::FxHashMap;

/// What leaves a set of items.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Boson,
    Gluon,
    Quark(usize),
    Antiquark(usize),
}

/// A flow in the making.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Colour {
    /// One byte for each colour index: its anticolour, or 0 while it is open.
    links: u128,
    /// The open anticolour and colour index. A U(1) gluon has neither.
    head: Option<u8>,
    tail: Option<u8>,
}

#[derive(Clone, Copy)]
struct Current {
    colour: Colour,
    node: NodeId,
    sign: i8,
}

struct Builder<'a> {
    request: &'a Request,
    commutators: bool,
    weights: &'a [u32],
    channel: &'a Channel,
    graph: &'a mut Graph,
    /// By set of items; empty unless the set is light.
    currents: Vec<(Kind, Vec<Current>)>,
}

fn has(items: Items, item: usize) -> bool {
    items >> item & 1 == 1
}

impl Builder<'_> {
    /// What leaves `items` and the digits of its states, if a tree can have such a branch.
    fn classify(&self, items: Items) -> Option<(Kind, Items)> {
        let structure = &self.request.structure;
        let boson = 1 << structure.boson_item();
        if items == boson {
            return Some((Kind::Boson, boson));
        }
        let (mut kind, mut digits) = (Kind::Gluon, items & (boson | ((1 << structure.gluons) - 1)));
        for (line, &partner) in self.channel.partners.iter().enumerate() {
            let ends = (
                has(items, structure.quark(line)),
                has(items, structure.antiquark(partner)),
            );
            let emits = self.channel.boson_line == Some(line);
            match ends {
                (true, true) | (false, false) if emits && ends.0 != (items & boson != 0) => {
                    return None;
                }
                (true, true) => digits |= 1 << structure.quark(line),
                (false, false) => {}
                _ if kind != Kind::Gluon => return None,
                (true, false) => kind = Kind::Quark(line),
                (false, true) => kind = Kind::Antiquark(line),
            }
        }
        Some((kind, digits))
    }

    fn form(&self, kind: Kind) -> Form {
        let structure = &self.request.structure;
        match kind {
            Kind::Boson if structure.boson == Boson::Higgs => Form::Scalar,
            Kind::Boson | Kind::Gluon => Form::Vector,
            Kind::Quark(line) | Kind::Antiquark(line) if structure.line_is_dirac(line) => {
                Form::Dirac
            }
            _ => Form::Weyl,
        }
    }

    fn propagator(&self, items: Items, kind: Kind) -> Propagator {
        let structure = &self.request.structure;
        let (line, direction) = match kind {
            Kind::Quark(line) => (line, 1),
            Kind::Antiquark(line) => (line, -1),
            _ => {
                return Propagator {
                    flavour: None,
                    direction: 1,
                };
            }
        };
        // Past a W, the line has the flavour of its other end.
        let flavour = if (direction == 1) != has(items, structure.boson_item()) {
            structure.quarks[line]
        } else {
            structure.antiquarks[self.channel.partners[line]]
        };
        Propagator {
            flavour: Some(flavour),
            direction,
        }
    }

    fn weight(&self, items: Items) -> u32 {
        let weights = self.weights.iter().enumerate();
        weights
            .filter(|&(item, _)| has(items, item))
            .map(|(_, weight)| weight)
            .sum()
    }

    /// Orders the three branches of a vertex. The boson is never the one that is closed on.
    fn rank(&self, items: Items) -> (u32, Items) {
        let boson = items == 1 << self.request.structure.boson_item();
        (if boson { 0 } else { self.weight(items) }, items)
    }

    /// Joins the open colour of `a` to the open anticolour of `b`.
    fn join(&self, a: Colour, b: Colour) -> Option<Colour> {
        let (from, to) = (a.tail?, b.head?);
        // A chain of commutators takes the orderings in which gluon 0 follows gluon 1.
        if self.commutators && (from == 1) != (to == 0) {
            return None;
        }
        let links = a.links | b.links | u128::from(to) << (8 * from);
        Some(Colour {
            links,
            head: a.head,
            tail: b.tail,
        })
    }

    /// Every term that the currents of two sets give, with its colour.
    fn vertex(&self, first: Items, second: Items, terms: &mut Vec<(Colour, Term)>) {
        let mut sides = [
            &self.currents[first as usize],
            &self.currents[second as usize],
        ];
        sides.sort_by_key(|side| side.0);
        let [(kind_a, all_a), (kind_b, all_b)] = sides;
        let with_u1 = self.request.flows != Flows::Leading;
        for (a, b) in all_a.iter().flat_map(|a| all_b.iter().map(move |b| (a, b))) {
            let mut add = |colour: Option<Colour>, vertex: Vertex, sign: i8| {
                let term = Term {
                    vertex,
                    a: a.node,
                    b: b.node,
                    sign: sign * a.sign * b.sign,
                };
                terms.extend(colour.map(|colour| (colour, term)));
            };
            let (a, b) = (a.colour, b.colour);
            let beside = Some(Colour {
                links: a.links | b.links,
                ..b
            });
            match (*kind_a, *kind_b) {
                (Kind::Gluon, Kind::Gluon) => {
                    add(self.join(a, b), Vertex::Gluons, 1);
                    add(self.join(b, a), Vertex::Gluons, -1);
                }
                (Kind::Gluon, _) if a.head.is_none() => add(beside, Vertex::Vector, 1),
                (Kind::Gluon, Kind::Quark(_)) => add(self.join(b, a), Vertex::Vector, 1),
                (Kind::Gluon, _) => add(self.join(a, b), Vertex::Vector, 1),
                (Kind::Boson, _) if self.form(Kind::Boson) == Form::Scalar => {
                    add(beside, Vertex::Yukawa, 1)
                }
                // A row spinor is stored as a column, so γ₅ has to pass the slashed vector.
                (Kind::Boson, Kind::Quark(_)) if self.channel.axial => {
                    add(beside, Vertex::Axial, -1)
                }
                (Kind::Boson, _) if self.channel.axial => add(beside, Vertex::Axial, 1),
                (Kind::Boson, _) => add(beside, Vertex::Vector, 1),
                _ => {
                    let open = Colour {
                        links: a.links | b.links,
                        head: b.head,
                        tail: a.tail,
                    };
                    add(Some(open), Vertex::Annihilation, 1);
                    add(self.join(a, b).filter(|_| with_u1), Vertex::Annihilation, 1);
                }
            }
        }
    }

    /// The currents of `items`: propagated, or amputated and made of branches below `limit`.
    fn build(&mut self, items: Items, limit: Option<(u32, Items)>) -> Option<(Kind, Vec<Current>)> {
        let (kind, digits) = self.classify(items)?;
        let usable = |part: Items| {
            !self.currents[part as usize].1.is_empty()
                && limit.is_none_or(|limit| self.rank(part) < limit)
        };
        let mut terms = Vec::new();
        let rest = items & (items - 1);
        let mut part = rest;
        while part != 0 {
            if usable(part) && usable(items ^ part) {
                self.vertex(part, items ^ part, &mut terms);
            }
            part = (part - 1) & rest;
        }
        terms.sort_unstable_by_key(|&(colour, _)| colour);
        let (form, propagator) = (
            self.form(kind),
            limit.is_none().then(|| self.propagator(items, kind)),
        );
        let current = |group: &[(Colour, Term)]| {
            let terms = group.iter().map(|&(_, term)| term).collect();
            let (node, sign) = self.graph.intern(Node {
                form,
                items,
                digits,
                terms,
                propagator,
            });
            Current {
                colour: group[0].0,
                node,
                sign,
            }
        };
        Some((
            kind,
            terms.chunk_by(|x, y| x.0 == y.0).map(current).collect(),
        ))
    }

    fn external(&mut self, item: usize) -> Option<(Kind, Vec<Current>)> {
        let (structure, items) = (&self.request.structure, 1 << item);
        let (kind, digits) = self.classify(items)?;
        let (head, tail) = match kind {
            Kind::Boson => (None, None),
            Kind::Gluon => (Some(item as u8), Some(item as u8)),
            Kind::Quark(_) => (None, Some(item as u8)),
            Kind::Antiquark(_) => (Some((item - structure.lines()) as u8), None),
        };
        let node = Node {
            form: self.form(kind),
            items,
            digits,
            terms: Box::new([]),
            propagator: None,
        };
        let (node, sign) = self.graph.intern(node);
        Some((
            kind,
            vec![Current {
                colour: Colour {
                    links: 0,
                    head,
                    tail,
                },
                node,
                sign,
            }],
        ))
    }

    /// The whole flow of two currents that hold every leg, if their open indices match.
    fn close(&self, a: Colour, b: Colour) -> Option<Flow> {
        let one_way = |a: Colour, b: Colour| match (a.tail, b.head) {
            (None, None) => Some(a.links | b.links),
            _ => self.join(a, b).map(|joined| joined.links),
        };
        let bytes: [u8; MOST_INDICES] = (one_way(a, b)? | one_way(b, a)?).to_le_bytes();
        Some(bytes)
    }
}

/// The graph of all channels. `weights` has an odd total, and each is below half of it.
pub(super) fn build_graph(request: &Request, channels: &[Channel], weights: &[u32]) -> Graph {
    let (basis, n) = (request.basis(), request.structure.items());
    let numbers: FxHashMap<Flow, u32> = basis.flows().into_iter().zip(0..).collect();
    let (all, total): (Items, u32) = ((1 << n) - 1, weights.iter().sum());
    let mut graph = Graph::default();
    for (index, channel) in channels.iter().enumerate() {
        let currents = vec![(Kind::Gluon, Vec::new()); 1 << n];
        let mut builder = Builder {
            request,
            commutators: basis.commutators,
            weights,
            channel,
            graph: &mut graph,
            currents,
        };
        let light: Vec<Items> = (1..all)
            .filter(|&items| 2 * builder.weight(items) < total)
            .collect();
        for item in 0..n {
            if let Some(current) = builder.external(item) {
                builder.currents[1 << item] = current;
            }
        }
        for &items in light.iter().filter(|items| items.count_ones() > 1) {
            if let Some(currents) = builder.build(items, None) {
                builder.currents[items as usize] = currents;
            }
        }
        let quark_of = |antiquark: usize| {
            channel
                .partners
                .iter()
                .position(|&p| p == antiquark)
                .unwrap_or_default()
        };
        for &items in &light {
            if builder.currents[items as usize].1.is_empty() {
                continue;
            }
            let Some((_, amputated)) = builder.build(all ^ items, Some(builder.rank(items))) else {
                continue;
            };
            for a in &amputated {
                for b in &builder.currents[items as usize].1 {
                    let Some(flow) = builder.close(a.colour, b.colour) else {
                        continue;
                    };
                    // Each colour cluster is one cycle of strings and quark lines.
                    let clusters =
                        cycles(basis.lines, |line| quark_of(basis.string_end(&flow, line)));
                    builder.graph.closings.push(Closing {
                        amputated: a.node,
                        current: b.node,
                        target: (index * numbers.len()) as u32 + numbers[&flow],
                        sign: a.sign * b.sign,
                        abelian: clusters.saturating_sub(1) as u8,
                    });
                }
            }
        }
    }
    graph.finish();
    graph
}
