//! The operations of a program. Every `u32` that says where something is, is an index into the arena.

use super::kernel::{BosonKernel, ContractionKernel, FermionKernel, LineKernel};
use crate::amplitude::legs::LegSet;
use std::fmt;
use std::ops::{Deref, Range};

/// Operations that one loop does: they have the same kernel and the same numbers of states.
#[derive(Debug)]
pub(crate) enum Run {
    /// Computes all of the program's [`Formulas`](super::Formulas).
    Formulas,
    Momenta(Ops<MomentumSum>),
    LightConeMomenta(Ops<MomentumSum>),
    Slopes(Ops<Slopes>),
    /// Sets vectors to zero.
    Clear(Ops<Span>),
    Bosons(BosonKernel, Ops<BosonOp>),
    Lines(LineKernel, Ops<LineOp>),
    Contractions(ContractionKernel, Ops<ContractionOp>),
    GluonPropagators(Ops<PropagatorOp<()>>),
    LightConePropagators(Ops<PropagatorOp<SlopesAt>>),
    FermionPropagators(FermionKernel, Ops<PropagatorOp<FermionLine>>),
    /// Packs the external spinors.
    PackSpinors(Ops<PackSpinor>),
    /// Packs the external currents of bosons.
    PackBosons(Ops<PackBoson>),
    /// Turns products of two packed numbers into packed numbers.
    Reduce(Ops<Span>),
    /// Turns products of three packed numbers into their real parts, followed by their imaginary parts.
    Unpack(Ops<Span>),
    Separate(Ops<Separation>),
}

/// The operations of a run. `Debug` leaves them out, so that a run prints as the name of its kernel.
pub(crate) struct Ops<T>(pub(super) Box<[T]>);

impl<T> Deref for Ops<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> fmt::Debug for Ops<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

impl Run {
    /// The number of its operations.
    pub(super) fn len(&self) -> usize {
        self.extent().0
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + self.extent().1
    }

    fn extent(&self) -> (usize, usize) {
        fn of<T>(ops: &[T]) -> (usize, usize) {
            (ops.len(), size_of_val(ops))
        }
        match self {
            Self::Formulas => (1, 0),
            Self::Momenta(ops) | Self::LightConeMomenta(ops) => of(ops),
            Self::Slopes(ops) => of(ops),
            Self::Clear(ops) | Self::Reduce(ops) | Self::Unpack(ops) => of(ops),
            Self::Bosons(_, ops) => of(ops),
            Self::Lines(_, ops) => of(ops),
            Self::Contractions(_, ops) => of(ops),
            Self::GluonPropagators(ops) => of(ops),
            Self::LightConePropagators(ops) => of(ops),
            Self::FermionPropagators(_, ops) => of(ops),
            Self::PackSpinors(ops) => of(ops),
            Self::PackBosons(ops) => of(ops),
            Self::Separate(ops) => of(ops),
        }
    }
}

/// Vectors that follow each other in the arena.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub at: u32,
    pub length: u32,
}

impl Span {
    pub(super) fn new(at: usize, length: usize) -> Self {
        Self {
            at: at as u32,
            length: length as u32,
        }
    }
}

/// Adds two momenta, which together are the momentum of `legs`.
#[derive(Clone, Copy)]
pub(crate) struct MomentumSum {
    pub terms: [u32; 2],
    pub out: u32,
    pub legs: LegSet,
}

/// Stores what a propagator in the light-cone gauge needs of its momentum: 1/P_u², P_x/P_u and P_y/P_u.
#[derive(Clone, Copy)]
pub(crate) struct Slopes {
    pub momentum: u32,
    pub out: u32,
}

/// How the spin states of two currents make those of their product. The number of a product's state is
/// an offset for the state of `a`, plus one for that of `b`, plus `line` times the state of the fermion
/// line that the product closes.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    /// Where the offsets of `a`, and then those of `b`, start in `Program::offsets`.
    pub offsets: u32,
    pub a_states: u32,
    pub b_states: u32,
    pub line: u32,
}

/// Adds `coefficient` times a product of the currents `a` and `b` to the current `out`.
#[derive(Clone, Copy)]
pub(crate) struct VertexOp<T> {
    pub a: u32,
    pub b: u32,
    pub out: u32,
    /// Whether it is the first term of `out`, and so overwrites it.
    pub first: bool,
    pub coefficient: f64,
    pub shape: Shape,
    /// What else this kind of vertex depends on.
    pub with: T,
}

pub(crate) type BosonOp = VertexOp<VertexMomenta>;
pub(crate) type LineOp = VertexOp<LineVertex>;

/// The momenta at a vertex of bosons. Only those that the vertex depends on are computed.
#[derive(Clone, Copy, Default)]
pub(crate) struct VertexMomenta {
    pub of_a: u32,
    pub of_b: u32,
    pub total: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct LineVertex {
    /// The imaginary part of `a`, for the kernels that take a complex vector at once.
    pub imaginary_a: u32,
    /// The position of the leg that the spinor `b` comes from.
    pub end: u8,
    /// Whether the vector at the vertex is a gluon in the light-cone gauge.
    pub light_cone: bool,
}

/// Adds the invariant product of the currents `a` and `b` to several targets, as one product often serves
/// several colour flows.
#[derive(Clone)]
pub(crate) struct ContractionOp {
    pub a: u32,
    pub b: u32,
    pub shape: Shape,
    /// Its entries in `Program::targets`.
    pub targets: Range<u32>,
    /// Its entry in `Program::grids`, and the rows and columns of a tile in each of those grids.
    pub grids: u32,
    pub tiles: [[u8; 2]; 2],
    /// The position of the leg that `b` comes from, if that is a spinor.
    pub end: u8,
}

impl ContractionOp {
    #[inline(always)]
    pub fn targets(&self) -> Range<usize> {
        self.targets.start as usize..self.targets.end as usize
    }
}

/// An amplitude or a scalar current to which `coefficient` times a contraction is added.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub at: u32,
    /// Whether this is its first term, which overwrites it.
    pub first: bool,
    pub coefficient: f64,
}

/// Multiplies all `states` of a current by its propagator, in place.
#[derive(Clone, Copy)]
pub(crate) struct PropagatorOp<T> {
    pub current: u32,
    pub states: u32,
    /// Where 1/D is, and for a fermion m/D after it.
    pub denominator: u32,
    /// What the numerator depends on.
    pub numerator: T,
}

/// Where the [`Slopes`] of a gluon's momentum are.
#[derive(Clone, Copy)]
pub(crate) struct SlopesAt(pub u32);

#[derive(Clone, Copy)]
pub(crate) struct FermionLine {
    pub momentum: u32,
    /// −1 where the momentum runs against the fermion line, and else 1.
    pub direction: f64,
    /// The position of the leg that the spinor comes from.
    pub end: u8,
}

/// Packs the spinor of the leg at `position`, from its real components, into the vectors of `packed`.
#[derive(Clone, Copy)]
pub(crate) struct PackSpinor {
    pub packed: Span,
    pub position: u8,
}

/// Packs the `real` parts of an external current in place. If it is complex, its imaginary parts follow them.
#[derive(Clone, Copy)]
pub(crate) struct PackBoson {
    pub real: Span,
    pub is_complex: bool,
}

/// Sets one imaginary unit of the partial amplitudes to plus and to minus another; see `spin_states.rs`.
#[derive(Clone)]
pub(crate) struct Separation {
    /// The partial amplitudes, as so many rows of states.
    pub at: u32,
    pub rows: u32,
    /// What the unit that stays, and the one that goes, add to the number of a state.
    pub units: [u32; 2],
    /// The entries of `Program::offsets` that list the states with neither unit.
    pub real_states: Range<u32>,
}
