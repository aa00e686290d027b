//! Chooses the kernel for a product of two currents, from the program's representation.

use super::emitter::Emitter;
use super::kernel::{BosonKernel, ContractionKernel, FermionKernel, Kernel, LineKernel, PartUse};
use crate::amplitude::graph::{Bilinear, CurrentType, NodeId};
use crate::amplitude::representation::Representation;

/// A kernel, and its two operands in its own order.
pub(super) type Choice = (Kernel, [NodeId; 2]);

impl Emitter<'_> {
    /// The kernel for a term of a current. `tensor` says whether that current needs a tensor.
    pub fn kernel(&self, bilinear: Bilinear, ids: [NodeId; 2], tensor: bool) -> Choice {
        use BosonKernel::*;
        let [a, b] = ids.map(|id| self.storage[id as usize]);
        let kind = self.nodes[ids[1] as usize].kind;
        let vectors = |a, b, out| match self.are_complex_numbers(ids) {
            true => ComplexVectors { a, b, out },
            false => Vectors { a, b, out },
        };
        let kernel = match (bilinear, kind) {
            (Bilinear::Invariant { reversed }, _) => {
                // The tiles of bosons are wider than high.
                let swapped = match kind.is_spinor() {
                    true => reversed,
                    false => a.states > b.states,
                };
                let kernel = Kernel::Contraction(self.contraction(kind, a.tensor && b.tensor));
                return (kernel, if swapped { [ids[1], ids[0]] } else { ids });
            }
            (Bilinear::YangMills, CurrentType::Gluon) => Gluons,
            (Bilinear::YangMills, _) => vectors(a.tensor, b.tensor, tensor),
            (Bilinear::ThreeVectors, _) => vectors(false, false, false),
            (Bilinear::Wedge, _) => Wedge,
            (Bilinear::TensorVector, _) => TensorVector,
            (Bilinear::FieldStrength, _) => FieldStrength { tensor: b.tensor },
            (Bilinear::HiggsGluon, _) => HiggsGluon { tensor },
            (Bilinear::Multiply { .. }, _) if kind != CurrentType::Weyl => Multiply {
                components: self.representation.components(kind) as u8,
            },
            _ => {
                let kernel = self.on_line(bilinear, kind == CurrentType::Dirac, a.parts == 2);
                return (Kernel::Line(kernel), ids);
            }
        };
        (Kernel::Boson(kernel), ids)
    }

    /// The kernel for a term of an amplitude.
    pub fn amplitude_kernel(&self, reversed: bool, ids: [NodeId; 2]) -> Choice {
        use ContractionKernel::{Complex, Gluons, Vectors};
        match self.kernel(Bilinear::Invariant { reversed }, ids, false) {
            (Kernel::Contraction(Vectors | Gluons), ids) if self.are_complex_numbers(ids) => {
                let [a, b] = ids.map(|id| self.storage[id as usize].tensor);
                (Kernel::Contraction(Complex { a, b }), ids)
            }
            real => real,
        }
    }

    /// Whether both currents are complex, in a program whose currents all have one state.
    fn are_complex_numbers(&self, ids: [NodeId; 2]) -> bool {
        let is_complex = |id: NodeId| self.storage[id as usize].parts == 2;
        self.states.count(self.states.all) == 1 && ids.into_iter().all(is_complex)
    }

    /// `dirac` is the type of the spinor `b`, and `complex` says that the boson `a` has an imaginary part.
    fn on_line(&self, bilinear: Bilinear, dirac: bool, complex: bool) -> LineKernel {
        use LineKernel::*;
        use Representation::{Chosen, Packed, Paired, Resolved};
        let both = matches!(self.representation, Paired { .. });
        let axial = matches!(bilinear, Bilinear::AxialSlash | Bilinear::AxialCurrent);
        let sign = |conjugate: bool| i8::from(complex) * if conjugate { -1 } else { 1 };
        match bilinear {
            Bilinear::Current | Bilinear::AxialCurrent => match self.representation {
                Packed { .. } => PackedPair { dirac, axial },
                Chosen => ChosenPair,
                _ if dirac => DiracPair { axial, both },
                _ => WeylPair,
            },
            Bilinear::SlashAmputated => WeylAmputated,
            Bilinear::Multiply { conjugate } | Bilinear::Flip { conjugate } => WeylScalar {
                sign: sign(conjugate),
                flip: matches!(bilinear, Bilinear::Flip { .. }),
            },
            slash => match self.representation {
                Packed { .. } => PackedSlash { dirac, axial },
                Chosen if complex => ChosenWeyl,
                Resolved if complex => WeylComplex {
                    sign: sign(slash == Bilinear::Slash { conjugate: true }),
                },
                _ if axial => Axial,
                _ if dirac => Dirac,
                _ => Weyl,
            },
        }
    }

    fn contraction(&self, kind: CurrentType, tensors: bool) -> ContractionKernel {
        use ContractionKernel::*;
        let dirac = kind == CurrentType::Dirac;
        let both = matches!(self.representation, Representation::Paired { .. });
        match (kind, self.representation) {
            (CurrentType::Scalar, _) => Scalars,
            (CurrentType::Tensor, _) => Tensors,
            (CurrentType::Vector | CurrentType::Gluon, _) if tensors => Gluons,
            (CurrentType::Vector | CurrentType::Gluon, _) => Vectors,
            (_, Representation::Packed { .. }) => Packed { dirac },
            (CurrentType::Weyl, Representation::Chosen) => Chosen,
            (CurrentType::Weyl, _) => Weyl,
            (CurrentType::Dirac, _) => Dirac { both },
        }
    }

    pub fn fermion_propagator(&self, kind: CurrentType, has_width: bool) -> FermionKernel {
        let dirac = kind == CurrentType::Dirac;
        match self.representation {
            Representation::Packed { .. } => FermionKernel::Packed { dirac },
            _ if has_width => FermionKernel::Wide,
            _ if dirac => FermionKernel::Dirac,
            _ => FermionKernel::Weyl,
        }
    }

    pub fn parts(&self, kernel: Kernel) -> PartUse {
        use {BosonKernel as B, ContractionKernel as C, LineKernel as L};
        let shares_i = !self.representation.lines_have_states();
        match kernel {
            Kernel::Boson(B::ComplexVectors { .. })
            | Kernel::Line(L::ChosenPair)
            | Kernel::Contraction(C::Complex { .. } | C::Chosen) => PartUse::Both,
            Kernel::Line(L::WeylPair) | Kernel::Contraction(C::Weyl) if shares_i => PartUse::Both,
            Kernel::Line(L::WeylComplex { .. } | L::ChosenWeyl | L::WeylScalar { .. }) => {
                PartUse::IntoSpinor
            }
            _ => PartUse::Pairwise,
        }
    }
}
