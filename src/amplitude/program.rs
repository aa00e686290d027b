//! A compiled recursion: a list of operations on one array of vectors, the *arena*.
//!
//! All arithmetic is real. Vectors carry real linear polarisations, and a fermion line carries one
//! spinor at each end, from which the other spin states follow by charge conjugation. Where a
//! width or a circular polarisation brings in an i, a current has a real and an imaginary *part*.
//! Every place below is an index into the arena.

use super::assembly::Assembly;
use super::structure::{Items, Request};

/// What the arena holds for each slot, from `slot * SIZE`.
pub(crate) mod leg {
    /// Inputs: E, px, py and pz; +1 for an outgoing leg and −1 for an incoming one; the helicity.
    pub const GIVEN: usize = 0;
    pub const THREE_MOMENTUM: usize = 1;
    pub const CROSSING: usize = 4;
    pub const HELICITY: usize = 5;
    /// The outgoing momentum, in light-cone components.
    pub const MOMENTUM: usize = 6;
    /// The direction, then |p|, E and E − |p|, each times the crossing sign.
    pub const DIRECTION: usize = 10;
    /// The two transverse polarisations of a vector, as three-vectors.
    pub const FRAME: usize = 16;
    /// |p|, E and two quotients.
    pub const ROOTS: usize = 22;
    pub const SIZE: usize = 26;
}

/// A vertex or closing adds coefficient × f(a, b) to `out`, for every pair of states. The kernels
/// stand in the order in which a current, and then an amplitude, needs them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub(crate) enum Kernel {
    /// The sum of two momenta.
    Momentum,
    /// P_a − P_b, P_a + 2P_b and 2P_a + P_b, which the three-gluon vertex takes.
    VertexMomenta,
    /// These work on `b` vectors, as do `ReduceParts`, `Add` and `UnpackParts`.
    Clear,
    PackParts,
    /// The three- and four-gluon vertices. The flags say which currents have a tensor. Its sign is
    /// in the order of its currents, so it takes no coefficient.
    Gluons {
        a: bool,
        b: bool,
        out: bool,
    },
    /// A vector or scalar `a` on a spinor `b`.
    Weyl,
    Dirac,
    Axial,
    Yukawa,
    /// The current of a line with the quark end `a` and the antiquark end `b`.
    WeylPair,
    DiracPair,
    ReduceParts,
    /// These work in place on the `b` states at `out`, with the denominator at `a`.
    PropagateGluon,
    PropagateWeyl,
    PropagateDirac,
    PropagateWide,
    CloseVector,
    CloseTensor,
    CloseWeyl,
    CloseDirac,
    Add,
    UnpackParts,
}

impl Kernel {
    /// Whether it adds to `out`, unless it is the first to write there.
    pub(super) fn accumulates(self) -> bool {
        (self > Self::PackParts && self < Self::ReduceParts)
            || (Self::CloseVector..=Self::Add).contains(&self)
    }

    /// Multiply-adds for each pair of states; a lone product or sum counts as one.
    pub(super) fn cost(self) -> usize {
        match self {
            Self::Gluons { a, b, out } => {
                20 + 12 * (usize::from(a) + usize::from(b) + usize::from(out))
            }
            Self::Weyl | Self::PropagateWeyl | Self::VertexMomenta => 12,
            Self::Dirac | Self::Axial => 24,
            Self::Yukawa => 8,
            Self::WeylPair => 24,
            Self::DiracPair => 96,
            Self::CloseVector | Self::PropagateGluon | Self::Momentum => 4,
            Self::CloseTensor => 10,
            Self::CloseWeyl => 8,
            Self::CloseDirac | Self::PropagateDirac => 32,
            Self::PropagateWide => 112,
            Self::PackParts | Self::ReduceParts | Self::UnpackParts => 3,
            Self::Add => 1,
            Self::Clear => 0,
        }
    }
}

/// The number of a product's state is the sum of an offset for the state of `a`, one for that of
/// `b`, and `line` times the state of the line that it closes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shape {
    /// Where the offsets of `a` and then those of `b` are in `Program::offsets`.
    pub offsets: u32,
    pub a_states: u32,
    pub b_states: u32,
    pub line: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Op {
    pub kernel: Kernel,
    /// It overwrites `out` instead of adding to it.
    pub first: bool,
    /// This many operations from here on have its kernel and numbers of states.
    pub run: u16,
    pub a: u32,
    pub b: u32,
    pub out: u32,
    pub shape: Shape,
    /// The momentum of a propagator, or the three of a gluon vertex.
    pub momenta: u32,
    pub coefficient: f64,
}

/// Four vectors: 1/D and m/D, or with a width their real and imaginary parts, 1/D first.
pub(crate) struct Denominator {
    pub at: usize,
    pub items: Items,
    /// `None` for a gluon.
    pub flavour: Option<usize>,
}

/// An array of amplitudes, `[flow][state]`. The gluons' digits are the lowest of a state.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Amplitudes {
    pub at: usize,
    pub flows: usize,
    pub states: usize,
}

pub(crate) struct Program {
    pub request: Request,
    pub ops: Vec<Op>,
    pub offsets: Vec<u32>,
    /// By item: its current, and the number of its states.
    pub externals: Vec<(usize, usize)>,
    /// Room for every 2 pᵢ·pₖ.
    pub invariants: usize,
    /// The lepton pair's momentum, and the denominators of its photon and its W or Z.
    pub leptons: usize,
    pub denominators: Vec<Denominator>,
    /// Those of all channels, one after the other.
    pub channels: Amplitudes,
    pub assembly: Option<Assembly>,
    /// What the colour sum takes: the assembled amplitudes, or those of the only channel.
    pub amplitudes: Amplitudes,
    /// The colour sum times this, over N^(2 (lines − 1)), is |M|² at g²/2 = 1.
    pub weight: f64,
    /// The vectors of all of the above.
    pub size: usize,
    /// For one run, up to the colour sum.
    pub multiply_adds: usize,
    /// The same for all lanes of one point, without those that repeat another lane's work.
    pub useful_multiply_adds: usize,
}

impl Program {
    /// The bytes of its tables.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.ops[..]) + size_of_val(&self.offsets[..])
    }

    /// The time of one run, in multiply-adds; starting an operation takes a few dozen.
    pub fn cost(&self) -> usize {
        self.multiply_adds + 24 * self.ops.len()
    }
}
