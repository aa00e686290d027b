//! Currents as a graph, in which equal currents are one node. It holds no coupling and no flavour.

use super::legs::LegSet;
use super::numbering::Numbering;
use super::scalars::ScalarId;
use crate::model::ColourRule;

pub(super) type NodeId = u32;

/// How a current transforms under the Lorentz group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum CurrentType {
    Scalar,
    Vector,
    /// A gluon in the light-cone gauge, with its tensor; see `kernels/light_cone.rs`.
    Gluon,
    /// An antisymmetric tensor of rank two.
    Tensor,
    Weyl,
    Dirac,
}

impl CurrentType {
    pub fn is_spinor(self) -> bool {
        matches!(self, Self::Weyl | Self::Dirac)
    }
}

/// A product of two currents a and b. `conjugate` says that the spinor b takes a* for a.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Bilinear {
    /// The three- and four-gluon vertices.
    YangMills,
    /// The vertex of three electroweak vectors.
    ThreeVectors,
    /// a^μ b^ν − a^ν b^μ.
    Wedge,
    /// b^μν a_ν.
    TensorVector,
    /// a ∧ b − T, for the momentum a of a gluon current b with the tensor T.
    FieldStrength,
    /// The gluon current from a scalar a and a field strength b.
    HiggsGluon,
    /// a̸ b.
    Slash { conjugate: bool },
    /// a̸ iγ₅ b.
    AxialSlash,
    /// a̸ b for a Weyl spinor that has just left a vertex, and so has the other chirality.
    SlashAmputated,
    /// ā γ^μ b.
    Current,
    /// ā γ^μ iγ₅ b.
    AxialCurrent,
    /// A scalar a times b.
    Multiply { conjugate: bool },
    /// A scalar a times εb*, which changes a Weyl spinor's chirality.
    Flip { conjugate: bool },
    /// The invariant product: a b, a·b, ½ a^μν b_μν, or ā b, which is b̄ a if `reversed`.
    Invariant { reversed: bool },
}

impl Bilinear {
    /// The plain forms, with nothing conjugated or reversed.
    pub const DOT: Self = Self::Invariant { reversed: false };
    pub const MULTIPLY: Self = Self::Multiply { conjugate: false };
    pub const FLIP: Self = Self::Flip { conjugate: false };

    /// Whether the gluon current that the bilinear makes has a tensor.
    pub fn makes_tensor(self) -> bool {
        matches!(self, Self::YangMills | Self::HiggsGluon)
    }
}

/// A signed bilinear of the nodes `a` and `b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Term {
    pub bilinear: Bilinear,
    pub colour: ColourRule,
    pub a: NodeId,
    pub b: NodeId,
    pub sign: i8,
}

impl Term {
    /// A term whose colour is trivial, or has been worked out.
    pub fn colourless(bilinear: Bilinear, [a, b]: [NodeId; 2], sign: i8) -> Self {
        Self {
            bilinear,
            colour: ColourRule::Delta,
            a,
            b,
            sign,
        }
    }
}

/// The propagator of a gluon or fermion, which is applied to the sum of a node's terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Propagator {
    pub pole: ScalarId,
    pub has_width: bool,
    /// −1 where the momentum runs against the fermion line.
    pub direction: i8,
}

/// What a node is made from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Source {
    /// The polarisations or the spinor of its only leg.
    Leg,
    /// The total momentum of its legs.
    Momentum,
    Scalar(ScalarId),
    /// ±m/(E + |p|) of its only leg: the small half of a massive spinor over the large one.
    SmallHalf,
    /// The vector or the number at this place in the [frame](super::Frame) of the resonance of its legs.
    Frame(usize),
    Terms(Box<[Term]>),
}

/// A current: a leg, a number of the point, or a sum of terms times a propagator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub kind: CurrentType,
    pub legs: LegSet,
    /// The legs whose spin states the current runs over: its vectors, and the fermion of each closed line
    /// if lines have states.
    pub spins: LegSet,
    /// Whether the current has an imaginary part. The i in a spinor's own components does not count.
    pub complex: bool,
    pub source: Source,
    pub propagator: Option<Propagator>,
}

impl Node {
    pub fn terms(&self) -> &[Term] {
        match &self.source {
            Source::Terms(terms) => terms,
            _ => &[],
        }
    }

    /// Whether the node is a gluon current in the Feynman gauge that has a tensor beside its vector.
    pub fn has_tensor(&self) -> bool {
        let mut terms = self.terms().iter();
        self.kind == CurrentType::Vector && terms.any(|term| term.bilinear.makes_tensor())
    }

    /// The position of its only leg.
    pub fn position(&self) -> usize {
        self.legs.trailing_zeros() as usize
    }

    /// Whether the node is a number or a momentum of the point, and not a current.
    pub fn is_kinematic(&self) -> bool {
        !matches!(self.source, Source::Leg | Source::Terms(_))
    }
}

/// Sorts terms and makes the first one positive. Returns the sign that was taken out.
pub(super) fn normalise(terms: &mut [Term]) -> i8 {
    use Bilinear::{ThreeVectors, Wedge, YangMills};
    for term in terms.iter_mut() {
        let odd = matches!(term.bilinear, YangMills | ThreeVectors | Wedge)
            != (term.colour == ColourRule::Commutator);
        if odd && term.a > term.b {
            (term.a, term.b, term.sign) = (term.b, term.a, -term.sign);
        }
    }
    terms.sort_unstable();
    let sign = terms.first().map_or(1, |term| term.sign);
    terms.iter_mut().for_each(|term| term.sign *= sign);
    sign
}

/// The nodes of a recursion. Each comes after those that it is made of.
pub(super) struct Graph {
    /// See [`Representation::lines_have_states`](super::representation::Representation::lines_have_states).
    lines_have_states: bool,
    pub nodes: Numbering<Node>,
}

impl Graph {
    pub fn new(lines_have_states: bool) -> Self {
        Self {
            lines_have_states,
            nodes: Numbering::default(),
        }
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    /// The node of a leg or of a number of the point, which is made of no other.
    pub fn leaf(&mut self, kind: CurrentType, legs: LegSet, from: Source, complex: bool) -> NodeId {
        let polarised =
            matches!(kind, CurrentType::Vector | CurrentType::Gluon) && from == Source::Leg;
        self.nodes.number(Node {
            kind,
            legs,
            spins: if polarised { legs } else { 0 },
            complex,
            source: from,
            propagator: None,
        })
    }

    /// The node that is the sum of `terms` up to the returned sign. This finds a current that is
    /// another read backwards, and a U(1) current that equals a U(N) one. It also proves which
    /// currents are real. `closed` has the fermion of the line that the terms close.
    pub fn sum(
        &mut self,
        kind: CurrentType,
        mut terms: Box<[Term]>,
        closed: LegSet,
        propagator: Option<Propagator>,
    ) -> (NodeId, i8) {
        let sign = normalise(&mut terms);
        let share_i = !self.lines_have_states;
        let is_complex = |term: &Term| {
            let (a, b) = (self.node(term.a), self.node(term.b));
            a.complex || b.complex || (share_i && b.kind == CurrentType::Weyl)
        };
        let complex = terms.iter().any(is_complex) || propagator.is_some_and(|p| p.has_width);
        let (a, b) = (self.node(terms[0].a), self.node(terms[0].b));
        let node = Node {
            kind,
            legs: a.legs | b.legs,
            spins: a.spins | b.spins | if share_i { 0 } else { closed },
            complex: complex && !(share_i && kind == CurrentType::Weyl),
            source: Source::Terms(terms),
            propagator,
        };
        (self.nodes.number(node), sign)
    }
}
