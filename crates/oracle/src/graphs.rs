//! All tree graphs of a process, as the recursion of Berends and Giele.
//!
//! Tree graphs solve the classical field equations. Start from one plane wave for each leg but the
//! first. The derivative of an interaction by one of its fields is a source, and a propagator turns
//! that into a new wave: a *current*, which stands for all graphs that join some of the legs into
//! one off-shell line. The amplitude is the source that all these legs make, times the first wave.
//!
//! This file finds which currents there are. It needs no momenta.
//!
//! All currents flow towards the first leg, which is incoming. So a current of outgoing legs alone
//! is an s-channel propagator, and a declared resonance is the current of its products.

use crate::chains::Part;
use crate::colour::{Flow, Lines};
use crate::filters::Found;
use crate::lagrangian::Interaction;
use crate::orders::Powers;
use crate::particles::{HIGGS, Legs, Pdg, anti, is_fermion, is_parton};
use std::collections::{BTreeMap, BTreeSet};

/// A set of legs, with one bit for each.
pub type Subset = usize;

/// The legs in a subset.
pub fn members(subset: Subset) -> impl Iterator<Item = usize> {
    (0..Subset::BITS - subset.leading_zeros())
        .map(|leg| leg as usize)
        .filter(move |leg| subset >> leg & 1 == 1)
}

/// What tells the currents of one subset apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Kind {
    /// The particle that flows away from the legs.
    pub particle: Pdg,
    /// The powers of the couplings.
    pub powers: Powers,
    in_part: InPart,
    lines: Lines,
}

/// What the graphs of a current have so far in the production or decay that they belong to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct InPart {
    powers: Powers,
    /// The number of vertices of the heavy top quark, of which a graph has one at most.
    heavy_tops: u32,
    required: Found,
}

/// The sum of the graphs of one kind that join a subset of the legs.
#[derive(Clone, Debug)]
pub struct Current {
    /// The legs that it joins.
    pub subset: Subset,
    /// Its particle, order and colour.
    pub kind: Kind,
    /// The terms of its source. An external leg has none.
    pub vertices: Vec<Vertex>,
}

/// The derivative of an interaction by one of its fields.
#[derive(Clone, Copy, Debug)]
pub struct Derivative {
    /// The index of the interaction.
    pub interaction: usize,
    /// The position of the field, or `None` for a Higgs field.
    pub open: Option<usize>,
    /// The number of positions that give the same, with the sign of anticommuting fields.
    pub factor: f64,
}

/// A derivative with a current for each field that it has left.
#[derive(Clone, Debug)]
pub struct Vertex {
    /// The derivative, whose factor has the Fermi sign of these currents too.
    pub derivative: Derivative,
    /// The currents: those in cyclic order after the open field, and then the Higgs fields.
    pub inputs: Vec<usize>,
}

/// The currents of a process. Each comes after those that it is made of.
#[derive(Clone, Debug)]
pub struct Graphs {
    /// All currents. The first ones are the legs but the first.
    pub currents: Vec<Current>,
    /// The currents that meet the first leg, each with the colour of the whole graph.
    pub roots: Vec<(usize, Flow)>,
}

/// Derivatives, by the fields that they have left and the particle whose source they are.
type Sources = BTreeMap<(Vec<Pdg>, Pdg), Vec<Derivative>>;

/// The derivatives of all interactions by all their fields.
fn sources(interactions: &[Interaction]) -> Sources {
    let mut sources = Sources::new();
    for (interaction, term) in interactions.iter().enumerate() {
        let mut add = |fields: Vec<Pdg>, by: Pdg, open, factor| {
            let same = sources.entry((fields, anti(by))).or_default();
            match same.last_mut() {
                Some(last) if last.interaction == interaction => last.factor += factor,
                _ => same.push(Derivative {
                    interaction,
                    open,
                    factor,
                }),
            }
        };
        let higgs = vec![HIGGS; term.n_higgs];
        for (open, &by) in term.fields.iter().enumerate() {
            let (before, after) = (&term.fields[..open], &term.fields[open + 1..]);
            // In cyclic order after the vector of ψ̄ A̸ ψ, the ψ has moved past the ψ̄.
            let moved = !is_fermion(by) && is_fermion(term.fields[0]);
            let sign = if moved { -1. } else { 1. };
            add([after, before, &higgs].concat(), by, Some(open), sign);
        }
        if let Some((_, fewer)) = higgs.split_first() {
            let fields = [&term.fields, fewer].concat();
            add(fields, HIGGS, None, term.n_higgs as f64);
        }
    }
    sources
}

impl Graphs {
    /// Finds the graphs of all orders that the parts of a chain allow.
    pub fn new(legs: &Legs, parts: &[Part], interactions: &[Interaction]) -> Self {
        let n = legs.pdg.len();
        let all: Subset = (1 << n) - 2;
        let mut search = Search {
            interactions,
            fermions: members(all)
                .map(|l| usize::from(is_fermion(legs.pdg[l])) << l)
                .sum(),
            currents: Vec::new(),
            by_particle: BTreeMap::new(),
        };
        for leg in members(all) {
            let kind = Kind {
                particle: legs.flowing_in(leg),
                powers: Powers::default(),
                in_part: InPart::default(),
                lines: Lines::external(leg, legs.flowing_in(leg)),
            };
            search.add(1 << leg, kind, Vec::new());
        }
        let sources = sources(interactions);
        for subset in (2..=all).step_by(2).filter(|s| s.count_ones() > 1) {
            let part = Part::holding(parts, subset);
            if part.is_torn_by(subset) {
                continue;
            }
            // The current that completes a part must be the particle that the part starts from.
            let is_whole = subset == all || part.resonance_of(subset).is_some();
            let mut found = BTreeMap::<Kind, Vec<Vertex>>::new();
            for ((fields, particle), derivatives) in &sources {
                if is_whole && *particle != anti(part.legs.pdg[0]) {
                    continue;
                }
                search.choose(fields, subset, &mut Vec::new(), &mut |inputs| {
                    let tears = |&input: &usize| part.is_torn_by(search.currents[input].subset);
                    if inputs.iter().any(tears) {
                        return;
                    }
                    for &derivative in derivatives {
                        let (kind, vertex) = search.join(*particle, derivative, inputs);
                        if let Some(kind) = admitted(part, subset, is_whole, kind) {
                            found.entry(kind).or_default().push(vertex);
                        }
                    }
                });
            }
            for (kind, vertices) in found {
                search.add(subset, kind, vertices);
            }
        }
        let currents = search.currents;
        let first_lines = Lines::external(0, legs.flowing_in(0));
        let roots = (0..currents.len())
            .filter(|&c| currents[c].subset == all)
            .map(|c| (c, currents[c].kind.lines.times(first_lines).traced().flow))
            .collect();
        Self { currents, roots }
    }

    /// The orders at which there are graphs.
    pub fn orders(&self) -> BTreeSet<Powers> {
        let powers = |&(root, _): &(usize, Flow)| self.currents[root].kind.powers;
        self.roots.iter().map(powers).collect()
    }

    /// The currents that are part of a graph of one of these orders, in rising order.
    pub fn needed_for(&self, orders: &BTreeSet<Powers>) -> Vec<usize> {
        let mut needed = vec![false; self.currents.len()];
        for &(root, _) in &self.roots {
            needed[root] = orders.contains(&self.currents[root].kind.powers);
        }
        for (index, current) in self.currents.iter().enumerate().rev() {
            if needed[index] {
                for &input in current.vertices.iter().flat_map(|vertex| &vertex.inputs) {
                    needed[input] = true;
                }
            }
        }
        (0..needed.len()).filter(|&index| needed[index]).collect()
    }
}

/// The kind of a current with its propagator, unless its part forbids it. A part that is whole must
/// have its orders and its required propagators, and the next part starts afresh.
fn admitted(part: &Part, subset: Subset, is_whole: bool, mut kind: Kind) -> Option<Kind> {
    let (own, filters) = (kind.in_part, &part.filters);
    let is_admitted = if is_whole {
        kind.in_part = InPart::default();
        let has_order = part.orders.as_ref().is_none_or(|o| o.contains(&own.powers));
        has_order && filters.are_met_by(own.required)
    } else {
        let propagator = part.propagator(subset, kind.particle);
        kind.in_part.required |= filters.found_in(propagator);
        filters.allow(propagator)
    };
    (is_admitted && own.heavy_tops <= 1).then_some(kind)
}

/// The currents that are found so far.
struct Search<'a> {
    interactions: &'a [Interaction],
    /// The legs that are fermions.
    fermions: Subset,
    currents: Vec<Current>,
    by_particle: BTreeMap<Pdg, BTreeMap<Subset, Vec<usize>>>,
}

impl Search<'_> {
    fn add(&mut self, subset: Subset, kind: Kind, vertices: Vec<Vertex>) {
        let by_subset = self.by_particle.entry(kind.particle).or_default();
        let index = self.currents.len();
        by_subset.entry(subset).or_default().push(index);
        self.currents.push(Current {
            subset,
            kind,
            vertices,
        });
    }

    /// Visits each way to give the `fields` a current each, such that these share out the legs
    /// of `subset`.
    fn choose(
        &self,
        fields: &[Pdg],
        subset: Subset,
        chosen: &mut Vec<usize>,
        visit: &mut impl FnMut(&[usize]),
    ) {
        let Some((field, others)) = fields.split_first() else {
            return visit(chosen);
        };
        let Some(by_subset) = self.by_particle.get(field) else {
            return;
        };
        // The last field must take all the legs that are left.
        let smallest = if others.is_empty() { subset } else { 0 };
        for (&part, currents) in by_subset.range(smallest..=subset) {
            if part & !subset == 0 {
                for &current in currents {
                    chosen.push(current);
                    self.choose(others, subset ^ part, chosen, visit);
                    chosen.pop();
                }
            }
        }
    }

    /// The vertex that joins these currents, and the kind of current whose source it is.
    fn join(&self, particle: Pdg, mut derivative: Derivative, inputs: &[usize]) -> (Kind, Vertex) {
        let term = &self.interactions[derivative.interaction];
        let mut kind = Kind {
            particle,
            powers: term.powers,
            in_part: InPart {
                powers: term.powers,
                heavy_tops: term.is_heavy_top().into(),
                required: 0,
            },
            lines: Lines::default(),
        };
        let mut earlier: Subset = 0;
        for input in inputs.iter().map(|&input| &self.currents[input]) {
            kind.powers = kind.powers + input.kind.powers;
            kind.in_part.powers = kind.in_part.powers + input.kind.in_part.powers;
            kind.in_part.heavy_tops += input.kind.in_part.heavy_tops;
            kind.in_part.required |= input.kind.in_part.required;
            kind.lines = kind.lines.times(input.kind.lines);
            // External fermions anticommute, and each current has its own in rising order. So a
            // fermion gives a sign for each higher one that stands before it.
            for fermion in members(input.subset & self.fermions) {
                if (earlier >> fermion).count_ones() % 2 == 1 {
                    derivative.factor *= -1.;
                }
            }
            earlier |= input.subset & self.fermions;
        }
        if !is_parton(particle) {
            kind.lines = kind.lines.traced();
        }
        let inputs = inputs.to_vec();
        (kind, Vertex { derivative, inputs })
    }
}
