//! Which fields can leave which sets of legs: the recursion of Berends and Giele with flavours and
//! coupling orders, but without spin and colour. It holds every Feynman graph once, and is the only
//! step that knows flavours by name.

mod centre;
mod pairings;
mod rules;
mod tally;

pub(super) use centre::Centre;
pub(super) use pairings::Pairing;
pub(super) use rules::Rules;

use super::Flavours;
use super::legs::{LegSet, Roster};
use crate::model::{EFFECTIVE, Field, Order};
use crate::numeric::pairs;
use std::ops::Range;
use tally::Tally;

/// Two branches at a vertex, in the order in which they stand in it.
#[derive(Clone, Copy)]
pub(super) struct Join {
    pub vertex: u16,
    /// The place in the vertex of the field that leaves.
    pub open: u8,
    pub branches: [u32; 2],
}

/// All the subgraphs of one order in which a set of legs acts as one outgoing field.
pub(super) struct Branch {
    pub legs: LegSet,
    pub field: Field,
    pub order: Order,
    tally: Tally,
    /// Whether the branch lacks its propagator, as one side of a contraction does.
    pub amputated: bool,
    /// The entries of [`Diagrams::joins`] that make the branch. A leg has none.
    pub joins: Range<usize>,
    /// The highest electroweak order of the wanted graphs that contain the branch, if any does.
    pub graph_qed: Option<u32>,
}

/// What the subgraphs of one branch have in common.
type Kind = (Field, Order, Tally);

/// The graphs of one pairing. A branch comes after those that it is made of.
pub(super) struct Diagrams {
    pub pairing: Pairing,
    pub branches: Vec<Branch>,
    pub joins: Vec<Join>,
    /// Each contraction is an amputated branch and the branch of all the other legs.
    pub contractions: Vec<[u32; 2]>,
}

/// What the search for graphs is given.
#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    pub rules: &'a Rules,
    pub roster: &'a Roster,
    pub centre: &'a Centre,
    pub flavours: &'a Flavours,
    pub most: Order,
    pub most_joins: usize,
}

impl Search<'_> {
    /// The graphs whose order is `wanted`, for each pairing that has some. The result is `None` if they
    /// have too many joins.
    pub fn diagrams(mut self, wanted: impl Fn(Order) -> bool) -> Option<Vec<Diagrams>> {
        let mut graphs = Vec::new();
        for pairing in Pairing::all(&self.flavours.particles, self.roster, self.most.qed) {
            let diagrams = self.recurse(pairing, &wanted)?;
            self.most_joins = self.most_joins.checked_sub(diagrams.joins.len())?;
            graphs.extend((!diagrams.contractions.is_empty()).then_some(diagrams));
        }
        Some(graphs)
    }

    /// Whether a branch of this order can still be part of a graph.
    fn can_complete(self, legs: LegSet, field: Field, order: Order) -> bool {
        let outside = self.roster.all() ^ legs;
        // The fields of a sealed pair count as colourless.
        let is_coloured = field.is_coloured() && legs & self.roster.coloured() != 0;
        // Beside a parton, each colourless leg of a tree takes a vertex; with none, all but two do.
        let colourless = (outside & !self.roster.coloured()).count_ones() + u32::from(!is_coloured);
        let has_parton = is_coloured || outside & self.roster.coloured() != 0;
        let needed = colourless.saturating_sub(if has_parton { 0 } else { 2 });
        order.qed + needed <= self.most.qed
            && order.qcd <= self.most.qcd
            && has_one_effective_vertex_at_most(order, legs.count_ones() - 1)
    }

    fn recurse(self, pairing: Pairing, wanted: &impl Fn(Order) -> bool) -> Option<Diagrams> {
        let all = self.roster.all();
        let mut diagrams = Diagrams {
            pairing,
            branches: Vec::new(),
            joins: Vec::new(),
            contractions: Vec::new(),
        };
        // By set, its branches; none unless it is light.
        let mut light = vec![0..0; 1 << self.roster.len()];
        for &legs in &self.centre.light {
            light[legs as usize] = self.grow(&mut diagrams, &light, legs, None);
            self.most_joins.checked_sub(diagrams.joins.len())?;
        }
        for &legs in &self.centre.light {
            if light[legs as usize].is_empty() || self.flavours.selection.parent(legs).is_some() {
                continue;
            }
            self.most_joins.checked_sub(diagrams.joins.len())?;
            let amputated = self.grow(&mut diagrams, &light, all ^ legs, Some(legs));
            for (a, b) in pairs(amputated, light[legs as usize].clone()) {
                let [first, second] = [a, b].map(|id| &diagrams.branches[id as usize]);
                let order = first.order + second.order;
                if first.field == second.field.anti()
                    && has_one_effective_vertex_at_most(order, all.count_ones() - 2)
                    && wanted(order)
                    && first
                        .tally
                        .joined(second.tally, Order::default())
                        .meets(&self.flavours.selection.production)
                {
                    diagrams.contractions.push([a, b]);
                }
            }
        }
        diagrams.mark_needed();
        Some(diagrams)
    }

    /// Adds the branches of `legs`: light ones, or the amputated ones to be contracted with a set.
    fn grow(
        self,
        diagrams: &mut Diagrams,
        light: &[Range<u32>],
        legs: LegSet,
        partner: Option<LegSet>,
    ) -> Range<u32> {
        let first = diagrams.branches.len() as u32;
        let branch = |(field, order, tally): Kind, joins: Range<usize>| Branch {
            legs,
            field,
            order,
            tally,
            amputated: partner.is_some(),
            joins,
            graph_qed: None,
        };
        if legs.count_ones() == 1 {
            let field = Field::Particle(self.flavours.particles[legs.trailing_zeros() as usize]);
            let leg = branch((field, Order::default(), Tally::default()), 0..0);
            diagrams.branches.push(leg);
            return first..first + 1;
        }
        if diagrams.pairing.open_lines(legs).count() > 1 {
            return first..first;
        }
        let limit = partner.map(|set| self.centre.rank(set));
        let usable = |set: LegSet| {
            !light[set as usize].is_empty()
                && limit.is_none_or(|limit| self.centre.rank(set) < limit)
        };
        let mut found: Vec<(Kind, Join)> = Vec::new();
        self.centre.for_each_subset(legs & (legs - 1), |subset| {
            if usable(subset) && usable(legs ^ subset) {
                for a in light[subset as usize].clone() {
                    for b in light[(legs ^ subset) as usize].clone() {
                        self.join(&diagrams.branches, [a, b], &mut found);
                    }
                }
            }
        });
        if partner.is_none() {
            found.retain_mut(|((field, _, tally), _)| {
                tally
                    .propagated(self.flavours, legs, *field)
                    .map(|new| *tally = new)
                    .is_some()
            });
        }
        found.sort_by_key(|&(kind, _)| kind);
        for group in found.chunk_by(|x, y| x.0 == y.0) {
            let start = diagrams.joins.len();
            diagrams.joins.extend(group.iter().map(|found| found.1));
            diagrams
                .branches
                .push(branch(group[0].0, start..diagrams.joins.len()));
        }
        first..diagrams.branches.len() as u32
    }

    /// Adds to `found` each field that the branches `a` and `b` can make at a vertex.
    fn join(self, branches: &[Branch], [a, b]: [u32; 2], found: &mut Vec<(Kind, Join)>) {
        let (first, second) = (&branches[a as usize], &branches[b as usize]);
        for rule in self.rules.joining(first.field, second.field) {
            let vertex = &self.rules.vertices[usize::from(rule.vertex)];
            let field = vertex.fields[usize::from(rule.open)].anti();
            let order = first.order + second.order + vertex.order;
            if self.can_complete(first.legs | second.legs, field, order) {
                let join = Join {
                    vertex: rule.vertex,
                    open: rule.open,
                    branches: if rule.swapped { [b, a] } else { [a, b] },
                };
                let tally = first.tally.joined(second.tally, vertex.order);
                found.push(((field, order, tally), join));
            }
        }
    }
}

fn has_one_effective_vertex_at_most(order: Order, vertices: u32) -> bool {
    order.qcd + order.qed < vertices + EFFECTIVE.qcd + EFFECTIVE.qed
}

impl Diagrams {
    pub fn order_of(&self, [a, b]: [u32; 2]) -> Order {
        self.branches[a as usize].order + self.branches[b as usize].order
    }

    /// The number of its graphs, in which each vertex of four fields counts as cubic ones.
    pub fn count(&self) -> f64 {
        let mut counts: Vec<f64> = Vec::with_capacity(self.branches.len());
        let product = |counts: &[f64], [a, b]: [u32; 2]| counts[a as usize] * counts[b as usize];
        for branch in &self.branches {
            let joins = self.joins[branch.joins.clone()].iter();
            counts.push(
                joins
                    .map(|join| product(&counts, join.branches))
                    .sum::<f64>()
                    .max(1.0),
            );
        }
        self.contractions
            .iter()
            .map(|&pair| product(&counts, pair))
            .sum()
    }

    /// The branches that are in a wanted graph.
    pub fn needed(&self) -> impl Iterator<Item = &Branch> {
        self.branches.iter().filter(|b| b.graph_qed.is_some())
    }

    /// Gives `graph_qed` to the branches that some contraction depends on.
    fn mark_needed(&mut self) {
        let mark = |branches: &mut [Branch], ids: [u32; 2], qed: Option<u32>| {
            for id in ids {
                let known = &mut branches[id as usize].graph_qed;
                *known = qed.max(*known);
            }
        };
        for &contraction in &self.contractions {
            let qed = self.order_of(contraction).qed;
            mark(&mut self.branches, contraction, Some(qed));
        }
        for id in (0..self.branches.len()).rev() {
            let qed = self.branches[id].graph_qed;
            for join in &self.joins[self.branches[id].joins.clone()] {
                mark(&mut self.branches, join.branches, qed);
            }
        }
    }
}
