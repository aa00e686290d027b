//! Gives the branches their spin: from Feynman graphs to currents without colour.
//!
//! The current of a branch is a short sum of nodes, each with a [`Factor`] of couplings and
//! denominators. With each vertex i V and each propagator −i Δ, the amplitude is the product of the
//! V and Δ: Δ = g/P² for a gluon or photon, (g − PP/M²)/(P² − M²) for a W or Z, −1/(P² − M²) for
//! the Higgs boson and −(P̸ + m)/(P² − m²) for a fermion.

mod collect;
mod lorentz;
mod propagators;
mod resonances;

use super::Flavours;
use super::diagrams::{Branch, Diagrams, Pairing, Rules};
use super::factors::{Factor, Factors};
use super::graph::{Bilinear, CurrentType, Graph, Node, NodeId, Source, Term, normalise};
use super::legs::{LegSet, Roster, contains, members};
use super::numbering::Numbering;
use super::representation::Lines;
use super::scalars::Scalars;
use super::survey::Theory;
use crate::model::{Field, Order, Structure};
use crate::numeric::pairs;
use crate::particle::Particle;
use collect::Product;

/// The most factors that paired lines may keep apart in one current, or in the amplitude of one pairing.
/// The second limit is for a family, which needs the products of its factors.
const MOST_FACTORS: [usize; 2] = [32, 12];

/// One term of an amplitude: a factor times a partial amplitude.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Summand {
    pub partial: usize,
    pub factor: Factor,
    pub order: Order,
    pub pairing: usize,
    /// The legs with a left-handed spinor, if lines are resolved.
    pub left: LegSet,
}

/// The recursion without colour, for one or more sets of flavours.
pub(super) struct Currents {
    pub lines: Lines,
    pub nodes: Vec<Node>,
    /// The *partial amplitudes*: sums of contractions, each with an amputated current as its `a`.
    pub partials: Vec<Box<[Term]>>,
    /// The amplitude of each class of flavours.
    pub amplitudes: Vec<Vec<Summand>>,
    pub pairings: Vec<Pairing>,
    pub factors: Factors,
    pub scalars: Scalars,
    /// Whether the propagator of some W or Z has its term PP/M².
    pub has_longitudinal_propagator: bool,
}

impl Currents {
    /// The terms of each node, and then those of each partial amplitude.
    pub fn sums(&self) -> impl Iterator<Item = &[Term]> {
        let partials = self.partials.iter().map(|terms| &terms[..]);
        self.nodes.iter().map(Node::terms).chain(partials)
    }
}

/// The helicities that a current of resolved lines is for. Paired lines have the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Helicities {
    /// The legs with a left-handed spinor.
    left: LegSet,
    /// Whether this is the left-handed half of a spinor.
    left_half: bool,
}

/// One term of a branch's current.
#[derive(Clone, Copy)]
struct Current {
    helicities: Helicities,
    node: NodeId,
    factor: Factor,
}

/// What a recursion is built for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    /// Every helicity of one set of flavours.
    Process,
    /// Every helicity of several sets of flavours.
    Family,
    /// The helicities that a lane asks for. They fix each coupling, so paired lines can multiply it in.
    OneHelicity,
}

/// Turns the graphs of one or more sets of flavours into [`Currents`].
pub(super) struct Builder<'a> {
    theory: &'a Theory,
    structure: &'a Structure,
    roster: &'a Roster,
    /// The rules and the legs of the flavours that are being added.
    rules: &'a Rules,
    flavours: &'a Flavours,
    lines: Lines,
    graph: Graph,
    factors: Factors,
    scalars: Scalars,
    partials: Numbering<Box<[Term]>>,
    pairings: Numbering<Pairing>,
    amplitudes: Vec<Vec<Summand>>,
    scope: Scope,
    has_longitudinal_propagator: bool,
}

/// The outgoing fermion of a field, if it is one.
fn fermion(field: Field) -> Option<Particle> {
    field.particle().filter(|particle| particle.is_fermion())
}

impl<'a> Builder<'a> {
    pub fn new(
        theory: &'a Theory,
        roster: &'a Roster,
        flavours: &'a Flavours,
        lines: Lines,
        scope: Scope,
    ) -> Self {
        Self {
            theory,
            structure: &theory.structure,
            rules: theory.rules(false),
            roster,
            flavours,
            graph: Graph::new(lines != Lines::Resolved),
            lines,
            factors: Factors::new(),
            scalars: Scalars::default(),
            partials: Numbering::default(),
            pairings: Numbering::default(),
            amplitudes: Vec::new(),
            scope,
            has_longitudinal_propagator: false,
        }
    }

    /// Adds the amplitude of one set of flavours. `None` if paired lines have too many factors to be of use.
    pub fn add(&mut self, flavours: &'a Flavours, graphs: &[Diagrams]) -> Option<()> {
        (self.rules, self.flavours) = (self.theory.rules(flavours.reversed), flavours);
        let most_factors = MOST_FACTORS[usize::from(self.scope == Scope::Family)];
        let mut summands = Vec::new();
        for diagrams in graphs {
            let mut currents: Vec<Vec<Current>> = Vec::with_capacity(diagrams.branches.len());
            for branch in &diagrams.branches {
                let current = match branch.graph_qed {
                    None => Vec::new(),
                    Some(_) if branch.joins.is_empty() => self.leg(branch),
                    Some(_) => self.current(diagrams, branch, &currents),
                };
                if !self.multiplies_in() && current.len() > most_factors {
                    return None;
                }
                currents.push(current);
            }
            let before = summands.len();
            self.contract(diagrams, &currents, &mut summands);
            if !self.multiplies_in() && summands.len() - before > most_factors {
                return None;
            }
        }
        for position in members(self.roster.spinors()) {
            // The spinor of an outgoing fermion is left-handed for the helicity −1, and that of an antifermion for +1.
            let left = if contains(self.roster.fermions, position) {
                -1
            } else {
                1
            };
            let weights = [-left, left].map(|helicity| self.roster.weight(position, helicity));
            let weight = self.factors.coupling(position, weights);
            summands
                .iter_mut()
                .for_each(|summand| summand.factor = self.factors.times(summand.factor, weight));
        }
        summands.sort_unstable();
        self.amplitudes.push(summands);
        Some(())
    }

    pub fn finish(self) -> Currents {
        Currents {
            lines: self.lines,
            nodes: self.graph.nodes.into_values(),
            partials: self.partials.into_values(),
            amplitudes: self.amplitudes,
            pairings: self.pairings.into_values(),
            factors: self.factors,
            scalars: self.scalars,
            has_longitudinal_propagator: self.has_longitudinal_propagator,
        }
    }

    fn is_paired(&self) -> bool {
        self.lines != Lines::Resolved
    }

    /// Whether factors go into the currents of bosons.
    fn multiplies_in(&self) -> bool {
        !self.is_paired() || self.scope == Scope::OneHelicity
    }

    /// The type of a field's current. `spinor` is a leg of the branch's open line, if it has one.
    fn kind(&self, field: Field, spinor: usize) -> CurrentType {
        match (field, self.lines) {
            (Field::WeakTensor(_), _) => CurrentType::Tensor,
            (Field::Particle(p), _) if p.is_vector() => CurrentType::Vector,
            _ if fermion(field).is_none() => CurrentType::Scalar,
            (_, Lines::Paired { dirac }) if contains(dirac, spinor) => CurrentType::Dirac,
            _ => CurrentType::Weyl,
        }
    }

    /// The current of an external leg: one term, or on a resolved line one for each helicity and chiral
    /// half.
    fn leg(&mut self, branch: &Branch) -> Vec<Current> {
        let position = branch.legs.trailing_zeros() as usize;
        let kind = self.kind(branch.field, position);
        let node = self.graph.leaf(kind, branch.legs, Source::Leg, false);
        let current = |left: bool, left_half: bool, node: NodeId, sign: i8| Current {
            helicities: Helicities {
                left: if left { branch.legs } else { 0 },
                left_half,
            },
            node,
            factor: Factor::ONE.signed(sign),
        };
        if self.is_paired() || kind != CurrentType::Weyl {
            // The phase of a Higgs leg is that of a positive Yukawa vertex.
            let sign = if kind == CurrentType::Scalar { -1 } else { 1 };
            return vec![current(false, false, node, sign)];
        }
        let mut currents = vec![current(false, false, node, 1), current(true, true, node, 1)];
        if contains(self.roster.massive(), position) {
            let ratio =
                (self.graph).leaf(CurrentType::Scalar, branch.legs, Source::SmallHalf, false);
            let small = self.single(CurrentType::Weyl, Bilinear::FLIP, [ratio, node]);
            currents.push(current(false, true, small, 1));
            currents.push(current(true, false, small, -1));
        }
        currents
    }

    /// The current of a branch, from the `known` currents of the branches before it.
    fn current(
        &mut self,
        diagrams: &Diagrams,
        branch: &Branch,
        known: &[Vec<Current>],
    ) -> Vec<Current> {
        let mut products = Vec::new();
        for join in &diagrams.joins[branch.joins.clone()] {
            let [a, b] = join.branches.map(|id| id as usize);
            let meeting = self.meeting(diagrams, join, branch);
            for (&a, &b) in pairs(&known[a], &known[b]) {
                self.vertex(&meeting, a, b, &mut products);
            }
        }
        let open = diagrams.pairing.open_lines(branch.legs).next();
        let kind = self.kind(branch.field, open.map_or(0, |[fermion, _]| fermion));
        let open_fermion = open.map_or(0, |[fermion, _]| 1 << fermion);
        let closed = branch.legs & self.roster.fermions & !open_fermion;
        match branch.amputated {
            true => self.collect(products, kind, closed, None),
            false => self.propagate(branch, products, kind, closed),
        }
    }

    /// Sorts the contractions of one pairing into partial amplitudes, by order and by factor.
    fn contract(&mut self, diagrams: &Diagrams, currents: &[Vec<Current>], out: &mut Vec<Summand>) {
        let pairing = self.pairings.number(diagrams.pairing.clone()) as usize;
        let mut contractions = diagrams.contractions.clone();
        contractions.sort_by_key(|&contraction| diagrams.order_of(contraction));
        for contractions in
            contractions.chunk_by(|&x, &y| diagrams.order_of(x) == diagrams.order_of(y))
        {
            let mut products = Vec::new();
            for &[amputated, light] in contractions {
                let field = diagrams.branches[amputated as usize].field;
                let is_boson = fermion(field).is_none() && !field.is_coloured();
                for a in &currents[amputated as usize] {
                    let half = a.helicities.left_half;
                    let same_half = |b: &&Current| b.helicities.left_half == half;
                    // The row spinor stands first, but left-handed ones are stored conjugated.
                    let reversed = fermion(field).is_some_and(|f| f.is_anti() != half);
                    for b in currents[light as usize].iter().filter(same_half) {
                        let bilinear = Bilinear::Invariant { reversed };
                        products.push(Product {
                            scalable: [is_boson; 2],
                            ..self.product(bilinear, *a, *b)
                        });
                    }
                }
            }
            for (helicities, factor, mut terms) in self.group_by_factor(products) {
                let sign = normalise(&mut terms);
                out.push(Summand {
                    partial: self.partials.number(terms) as usize,
                    factor: factor.signed(sign),
                    order: diagrams.order_of(contractions[0]),
                    pairing,
                    left: helicities.left,
                });
            }
        }
    }
}
