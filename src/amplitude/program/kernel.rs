//! The names and costs of the kernels that multiply two currents, and of the fermions' propagators.
//! `src/kernels` has their arithmetic.
//!
//! A product of the currents `a` and `b` is computed for every pair of their spin states. Its kernel is
//! real unless its name says otherwise, so that the product of two complex currents takes four operations.

/// A kernel that multiplies two currents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kernel {
    Boson(BosonKernel),
    Line(LineKernel),
    Contraction(ContractionKernel),
}

/// How a kernel treats the real and the imaginary parts of its currents.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PartUse {
    /// The kernel is real, and runs once for each pair of parts.
    Pairwise,
    /// The kernel reads both parts at once, and gives a Weyl spinor, whose components hold their own i.
    IntoSpinor,
    /// The kernel reads and writes both parts at once.
    Both,
}

/// A vertex of bosons, or the product of a scalar with any current.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum BosonKernel {
    /// The vertex of three vectors. The flags say which of the currents have a tensor, and with it the
    /// four-gluon vertex. The order of `a` and `b` gives its sign, so it takes no coefficient.
    Vectors { a: bool, b: bool, out: bool },
    /// The three- and four-gluon vertices in the light-cone gauge. They take no coefficient either.
    Gluons,
    /// `Vectors` for two complex currents of one state each.
    ComplexVectors { a: bool, b: bool, out: bool },
    /// The gluon current from a scalar `a` and a field strength `b`. The flag gives it a tensor.
    HiggsGluon { tensor: bool },
    /// The field strength from a momentum `a` and a gluon current `b`. The flag says that `b` has a tensor.
    FieldStrength { tensor: bool },
    /// The tensor a^μ b^ν − a^ν b^μ.
    Wedge,
    /// The vector b^μν a_ν.
    TensorVector,
    /// A scalar `a` times a current `b` of this many components.
    Multiply { components: u8 },
}

/// A vertex on a fermion line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LineKernel {
    /// a̸ b for a Weyl spinor `b`.
    Weyl,
    /// a̸ b for a Weyl spinor that has just left a vertex, and so has the other chirality.
    WeylAmputated,
    /// a̸ b for a Dirac spinor `b`.
    Dirac,
    /// a̸ iγ₅ b for a Dirac spinor `b`.
    Axial,
    /// a̸ b for a complex vector on a resolved line. The imaginary part of `a` counts with `sign`.
    WeylComplex { sign: i8 },
    /// a̸ b for a complex vector on a chosen line, whose helicity gives that sign.
    ChosenWeyl,
    /// a̸ b or a̸ iγ₅ b for packed numbers.
    PackedSlash { dirac: bool, axial: bool },
    /// A scalar `a` times the Weyl spinor `b`, or times εb* if it flips the chirality. The imaginary part
    /// of `a` counts with `sign`, which is 0 if it has none.
    WeylScalar { sign: i8, flip: bool },
    /// The current ā γ^μ b of two Weyl spinors, as its real and its imaginary part.
    WeylPair,
    /// ā γ^μ b on a chosen line.
    ChosenPair,
    /// ā γ^μ b or ā γ^μ iγ₅ b for packed numbers.
    PackedPair { dirac: bool, axial: bool },
    /// ā γ^μ b or ā γ^μ iγ₅ b for Dirac spinors. `both` adds the current with the charge conjugate of `b`.
    DiracPair { axial: bool, both: bool },
}

/// A Lorentz-invariant product, which gives an amplitude or a scalar current.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum ContractionKernel {
    /// a b.
    Scalars,
    /// a·b.
    Vectors,
    /// J_a·J_b + ½ T_a·T_b for two gluon currents with their tensors.
    Gluons,
    /// ½ a^μν b_μν.
    Tensors,
    /// `Vectors` or `Gluons` for two complex currents of one state each. The flags say which has a tensor.
    Complex { a: bool, b: bool },
    /// ā b for Weyl spinors, as its real and its imaginary part.
    Weyl,
    /// ā b on a chosen line.
    Chosen,
    /// ā b for packed numbers.
    Packed { dirac: bool },
    /// ā b for Dirac spinors. `both` adds the product with the charge conjugate of `b`.
    Dirac { both: bool },
}

/// The propagator of a fermion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FermionKernel {
    /// P̸/P² on a Weyl spinor.
    Weyl,
    /// (P̸ + m)/(P² − m²) on a Dirac spinor.
    Dirac,
    /// A Dirac propagator with a width, which mixes the real and the imaginary part of its current.
    Wide,
    /// Either of the first two, for packed numbers.
    Packed { dirac: bool },
}

impl Kernel {
    /// The multiply-adds for one pair of states. A lone product or sum counts as one.
    pub fn cost(self) -> usize {
        use {BosonKernel as B, ContractionKernel as C, LineKernel as L};
        let vectors = |tensors: [bool; 3]| 20 + 12 * tensors.map(usize::from).iter().sum::<usize>();
        match self {
            Self::Boson(kernel) => match kernel {
                B::Vectors { a, b, out } => vectors([a, b, out]),
                B::ComplexVectors { a, b, out } => 6 * vectors([a, b, out]),
                B::Gluons | B::HiggsGluon { .. } | B::FieldStrength { .. } => 18,
                B::Wedge | B::TensorVector => 12,
                B::Multiply { components } => components.into(),
            },
            Self::Line(kernel) => match kernel {
                L::Weyl | L::WeylAmputated => 12,
                L::WeylComplex { .. } | L::ChosenWeyl => 16,
                L::WeylScalar { .. } => 8,
                L::Dirac | L::Axial | L::WeylPair | L::ChosenPair => 24,
                L::DiracPair { both, .. } => 48 << usize::from(both),
                L::PackedSlash { dirac, .. } => 6 << usize::from(dirac),
                L::PackedPair { dirac, .. } => 10 << usize::from(dirac),
            },
            Self::Contraction(kernel) => match kernel {
                C::Scalars => 1,
                C::Vectors => 4,
                C::Gluons => 10,
                C::Tensors => 6,
                C::Complex { a, b } => 16 + 24 * usize::from(a && b),
                C::Weyl | C::Chosen => 8,
                C::Packed { dirac } => 2 << usize::from(dirac),
                C::Dirac { both } => 16 << usize::from(both),
            },
        }
    }
}

impl FermionKernel {
    /// The multiply-adds for one state.
    pub(super) fn cost(self) -> usize {
        match self {
            Self::Weyl => 12,
            Self::Dirac => 32,
            Self::Wide => 112,
            Self::Packed { dirac } => 10 << usize::from(dirac),
        }
    }
}
