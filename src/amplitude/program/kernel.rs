//! One step of a program.

use std::ops::Range;

/// A product adds coefficient × f(a, b) to `out`, for every pair of states. The kernels stand in
/// the order in which a current, and then an amplitude, needs them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(u8)]
pub(crate) enum Kernel {
    /// All of the program's [`Formulas`](super::Formulas).
    Formulas,
    /// The sum of two momenta.
    Momentum,
    /// The same in the light-cone gauge, for the legs `momenta`, and what a propagator needs of it.
    LightConeMomentum,
    Slopes,
    /// These work on `b` vectors, as do `ReduceParts` and `UnpackParts`.
    Clear,
    PackSpinor,
    PackParts,
    /// The vertex of three vectors, with the four-gluon vertex where the flags give the currents a
    /// tensor. Its sign is in the order of its currents, so it takes no coefficient.
    Vectors {
        a: bool,
        b: bool,
        out: bool,
    },
    /// The same in the light-cone gauge.
    Gluons,
    /// The vertex of two complex currents of one state each.
    ComplexVectors {
        a: bool,
        b: bool,
        out: bool,
    },
    /// A scalar `a` and a field strength `b`; the flag gives the gluon current a tensor.
    HiggsGluon {
        tensor: bool,
    },
    /// The momentum `a` and a gluon current `b`, with its tensor if it has one.
    FieldStrength {
        tensor: bool,
    },
    Wedge,
    Contract,
    /// A scalar `a` times a current `b` of this many components.
    Multiply {
        components: u8,
    },
    /// The same with both complex, for vectors.
    MultiplyComplex,
    /// A vector `a` on a spinor `b`.
    Weyl,
    WeylAmputated,
    Dirac,
    Axial,
    /// A complex vector or a scalar `a` on a Weyl spinor whose own i it shares. `sign` is that of
    /// the imaginary part of `a`, and 0 if it has none.
    WeylComplex {
        sign: i8,
    },
    /// The same on a chosen line, where the helicity of `line_end` is the sign.
    ChosenWeyl,
    /// A vector on a spinor of packed numbers.
    PackedSlash {
        dirac: bool,
        axial: bool,
    },
    WeylScalar {
        sign: i8,
        flip: bool,
    },
    /// The current of a line with the row spinor `a` and the column spinor `b`.
    WeylPair,
    ChosenPair,
    PackedPair {
        dirac: bool,
        axial: bool,
    },
    /// `both` gives that with the charge conjugate of `b` too.
    DiracPair {
        axial: bool,
        both: bool,
    },
    /// Invariant products, which give amplitudes and scalar currents.
    CloseScalar,
    CloseVector,
    /// That of two gluon currents with their tensors, and that of two tensors.
    CloseGluon,
    CloseTensor,
    /// That of two complex vectors of one state each. The flags say which has a tensor.
    CloseComplex {
        a: bool,
        b: bool,
    },
    CloseWeyl,
    CloseChosen,
    ClosePacked {
        dirac: bool,
    },
    CloseDirac {
        both: bool,
    },
    ReduceParts,
    /// These work in place on the `b` states at `out`, with the denominator at `a`.
    PropagateGluon,
    PropagateLightCone,
    PropagateWeyl,
    PropagateDirac,
    PropagateWide,
    PropagatePacked {
        dirac: bool,
    },
    UnpackParts,
    /// Sets the imaginary unit whose states are `b` apart to ± the one whose states are `a` apart,
    /// in `shape.line` rows. The offsets are those of the states that have neither.
    Separate,
}

impl Kernel {
    /// Whether it adds to `out`, unless it is the first to write there.
    pub(super) fn accumulates(self) -> bool {
        self > Self::PackParts && self < Self::ReduceParts
    }

    /// Whether its results go to a list of [`Target`]s.
    pub(super) fn has_targets(self) -> bool {
        self >= Self::CloseScalar && self < Self::ReduceParts
    }

    /// The form of a kernel that mixes a Weyl spinor's own i with that of other currents.
    pub(super) fn on_chosen_line(self) -> Self {
        match self {
            Self::WeylComplex { .. } => Self::ChosenWeyl,
            Self::WeylPair => Self::ChosenPair,
            Self::CloseWeyl => Self::CloseChosen,
            _ => unreachable!("only vectors meet a massless paired line"),
        }
    }

    /// The form of a kernel for spinors of packed numbers, which have half as many components.
    pub(super) fn packed(self) -> Self {
        let slash = |dirac, axial| Self::PackedSlash { dirac, axial };
        let pair = |dirac, axial| Self::PackedPair { dirac, axial };
        match self {
            Self::Weyl => slash(false, false),
            Self::Dirac => slash(true, false),
            Self::Axial => slash(true, true),
            Self::WeylPair => pair(false, false),
            Self::DiracPair { axial, .. } => pair(true, axial),
            Self::CloseWeyl => Self::ClosePacked { dirac: false },
            Self::CloseDirac { .. } => Self::ClosePacked { dirac: true },
            Self::PropagateWeyl => Self::PropagatePacked { dirac: false },
            Self::PropagateDirac => Self::PropagatePacked { dirac: true },
            Self::Multiply { components: 8 } => Self::Multiply { components: 4 },
            _ => self,
        }
    }

    /// Multiply-adds for each pair of states; a lone product or sum counts as one.
    pub(super) fn cost(self) -> usize {
        match self {
            Self::Vectors { a, b, out } => {
                20 + 12 * (usize::from(a) + usize::from(b) + usize::from(out))
            }
            Self::ComplexVectors { a, b, out } => 6 * Self::Vectors { a, b, out }.cost(),
            Self::CloseComplex { a, b } => 16 + 24 * usize::from(a && b),
            Self::HiggsGluon { .. } | Self::FieldStrength { .. } => 18,
            Self::Multiply { components } => components.into(),
            Self::Weyl | Self::WeylAmputated | Self::PropagateWeyl => 12,
            Self::Wedge | Self::Contract => 12,
            Self::Gluons => 18,
            Self::LightConeMomentum | Self::Slopes => 12,
            Self::PropagateLightCone => 7,
            Self::ChosenWeyl => 28,
            Self::WeylComplex { .. } | Self::CloseChosen | Self::MultiplyComplex => 16,
            Self::Dirac | Self::Axial | Self::WeylPair | Self::ChosenPair => 24,
            Self::DiracPair { both, .. } => 48 << usize::from(both),
            Self::CloseDirac { both } => 16 << usize::from(both),
            Self::CloseVector | Self::PropagateGluon | Self::Momentum => 4,
            Self::CloseGluon => 10,
            Self::CloseTensor => 6,
            Self::CloseWeyl | Self::WeylScalar { .. } => 8,
            Self::PropagateDirac => 32,
            Self::PropagateWide => 112,
            Self::PackedSlash { dirac, .. } => 6 << usize::from(dirac),
            Self::PackedPair { dirac, .. } | Self::PropagatePacked { dirac } => {
                10 << usize::from(dirac)
            }
            Self::ClosePacked { dirac } => 2 << usize::from(dirac),
            Self::PackSpinor | Self::PackParts => 3,
            Self::ReduceParts | Self::UnpackParts => 5,
            Self::CloseScalar | Self::Separate => 1,
            Self::Formulas | Self::Clear => 0,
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
    /// The rows and columns of the tiles in a closing's [`Grids`](super::Grids).
    pub tiles: [[u8; 2]; 2],
}

/// A place that an invariant product is added to. One product often serves several flows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub at: u32,
    /// It overwrites instead of adding.
    pub first: bool,
    pub coefficient: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Op {
    pub kernel: Kernel,
    /// It overwrites `out` instead of adding to it.
    pub first: bool,
    /// This many operations from here on have its kernel and numbers of states.
    pub run: u16,
    /// On a chosen line, the position of the leg that the spinor `b` comes from.
    pub line_end: u8,
    /// Whether the vector that meets a line is a gluon in the light-cone gauge.
    pub light_cone: bool,
    pub a: u32,
    pub b: u32,
    /// For a kernel with targets, this and `momenta` are their range in `Program::targets`.
    pub out: u32,
    pub shape: Shape,
    /// The momentum of a propagator, that of `a` at a vertex of vectors, or the imaginary part of `a`.
    pub momenta: u32,
    /// For a kernel with targets, its place in `Program::grids`.
    pub momentum_of_b: u32,
    pub coefficient: f64,
}

impl Op {
    #[inline(always)]
    pub fn targets(&self) -> Range<usize> {
        self.out as usize..self.momenta as usize
    }

    #[inline(always)]
    pub fn grids(&self) -> usize {
        self.momentum_of_b as usize
    }

    pub(super) fn new(kernel: Kernel, a: usize, b: usize, out: usize) -> Self {
        Self {
            kernel,
            first: true,
            run: 1,
            line_end: 0,
            light_cone: false,
            a: a as u32,
            b: b as u32,
            out: out as u32,
            shape: Shape::default(),
            momenta: 0,
            momentum_of_b: 0,
            coefficient: 1.0,
        }
    }
}
