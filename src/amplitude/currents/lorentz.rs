//! The operations that each Lorentz structure stands for, by the field that leaves the vertex.

use super::collect::Product;
use super::{Builder, Current, Scope, fermion};
use crate::amplitude::diagrams::{Branch, Diagrams, Join};
use crate::amplitude::factors::Factor;
use crate::amplitude::graph::{Bilinear, CurrentType};
use crate::amplitude::legs::contains;
use crate::amplitude::scalars::{Multiple, Scalar};
use crate::model::{Constant, Field, Lorentz, Vertex};
use crate::numeric::Complex;
use crate::particle::Particle;

/// A vertex of the table, as one join uses it.
pub(super) struct Meeting<'a> {
    vertex: &'a Vertex,
    /// The index in the vertex of the field that leaves. The two currents have the other two, in their
    /// order.
    open: u8,
    /// The position of the fermion whose line runs through the vertex.
    line: usize,
    /// The position of that line's end in the first current.
    end: usize,
    /// Whether the vertex's coupling stays out of the node, even though factors are multiplied in. A photon
    /// and a Z can then share the node.
    keeps_coupling: bool,
    /// Which of the two currents are colourless bosons, and so can take a factor.
    scalable: [bool; 2],
}

/// One bilinear of a vertex, with its coupling. A vertex with a vector and an axial coupling has two.
struct Piece {
    bilinear: Bilinear,
    /// Whether the second current stands first.
    swapped: bool,
    coupling: Factor,
    left_half: bool,
}

impl Piece {
    fn new(bilinear: Bilinear, swapped: bool, coupling: Factor) -> Self {
        Self {
            bilinear,
            swapped,
            coupling,
            left_half: false,
        }
    }
}

impl<'a> Builder<'a> {
    pub(super) fn meeting(&self, diagrams: &Diagrams, join: &Join, out: &Branch) -> Meeting<'a> {
        let branches = join.branches.map(|id| &diagrams.branches[id as usize]);
        let scalable = branches.map(|b| fermion(b.field).is_none() && !b.field.is_coloured());
        let line = diagrams.pairing.open_lines(branches[0].legs).next();
        let neutral = [Particle::PHOTON, Particle::Z].map(Field::Particle);
        Meeting {
            vertex: &self.rules.vertices[usize::from(join.vertex)],
            open: join.open,
            line: line.map_or(0, |[fermion, _]| fermion),
            end: line.map_or(0, |ends| {
                ends[usize::from(!contains(branches[0].legs, ends[0]))]
            }),
            keeps_coupling: self.multiplies_in() && neutral.contains(&out.field),
            scalable,
        }
    }

    /// Adds the products of the currents `a` and `b` at a vertex.
    pub(super) fn vertex(
        &mut self,
        meeting: &Meeting,
        mut a: Current,
        mut b: Current,
        out: &mut Vec<Product>,
    ) {
        use Bilinear::{HiggsGluon, TensorVector, ThreeVectors, Wedge, YangMills};
        let Meeting { vertex, open, .. } = *meeting;
        let (bilinear, swapped, sign) = match (vertex.lorentz, open) {
            (Lorentz::FermionVector | Lorentz::FermionScalar, _) => {
                let pieces = match self.is_paired() {
                    true => self.on_paired_line(meeting, a),
                    false => [self.on_resolved_line(meeting, a, &mut b), None],
                };
                for piece in pieces.into_iter().flatten() {
                    out.push(self.piece(meeting, piece, a, b));
                }
                return;
            }
            (Lorentz::YangMills, _) => (YangMills, false, 1),
            (Lorentz::ThreeVectors, _) => (ThreeVectors, open == 1, 1),
            (Lorentz::VectorsTensor, 2) => (Wedge, false, 1),
            (Lorentz::VectorsTensor, _) => (TensorVector, false, if open == 1 { -1 } else { 1 }),
            (Lorentz::VectorsScalar, 2) => (Bilinear::DOT, false, 1),
            (Lorentz::VectorsScalar | Lorentz::ThreeScalars, _) => (Bilinear::MULTIPLY, true, 1),
            (Lorentz::FieldStrengths, 2) => {
                (a, b) = (self.field_strength(a), self.field_strength(b));
                (Bilinear::DOT, false, -1)
            }
            (Lorentz::FieldStrengths, _) => {
                a = self.field_strength(a);
                (HiggsGluon, true, 1)
            }
        };
        let coupling = self.factors.constant(vertex.couplings[0].clone());
        let piece = Piece::new(bilinear, swapped, coupling.signed(sign));
        out.push(self.piece(meeting, piece, a, b));
    }

    fn piece(&mut self, meeting: &Meeting, piece: Piece, a: Current, b: Current) -> Product {
        let mut product = self.product(piece.bilinear, a, b);
        (product.colour, product.scalable) = (meeting.vertex.colour, meeting.scalable);
        if piece.swapped {
            product.nodes.reverse();
            product.scalable.reverse();
        }
        product.helicities.left_half = piece.left_half;
        if meeting.keeps_coupling {
            product.coupling = piece.coupling;
        } else {
            product.factor = self.factors.times(product.factor, piece.coupling);
        }
        product
    }

    /// The field strength F^μν of a gluon current.
    fn field_strength(&mut self, gluon: Current) -> Current {
        let nodes = [self.momentum(self.graph.node(gluon.node).legs), gluon.node];
        let node = self.single(CurrentType::Tensor, Bilinear::FieldStrength, nodes);
        Current { node, ..gluon }
    }

    /// The factor that is g_R or g_L, according to the helicity of the line.
    fn coupling(&mut self, meeting: &Meeting, [right, left]: [Constant; 2]) -> Factor {
        match self.scope {
            Scope::OneHelicity if right == left => self.factors.constant(right),
            Scope::OneHelicity => {
                let difference = Multiple {
                    constant: left - &right,
                    scalar: Some(self.scalars.add(Scalar::IsLeft(meeting.end))),
                };
                let value = self.scalars.sum(vec![right.into(), difference]);
                let id = self.scalars.stored(value);
                self.factors.scalar(id)
            }
            _ => self.factors.coupling(meeting.line, [right, left]),
        }
    }

    /// The pieces of a vertex on a paired line. On a massless line the chirality picks the coupling. On any
    /// other, the vector and the axial coupling are two pieces.
    fn on_paired_line(&mut self, meeting: &Meeting, spinor: Current) -> [Option<Piece>; 2] {
        let (couplings @ [right, left], closes) = (&meeting.vertex.couplings, meeting.open == 2);
        let [plain, axial] = match (meeting.vertex.lorentz, closes) {
            (Lorentz::FermionScalar, true) => [Bilinear::DOT; 2],
            (Lorentz::FermionScalar, false) => [Bilinear::MULTIPLY; 2],
            (_, true) => [Bilinear::Current, Bilinear::AxialCurrent],
            (_, false) => [Bilinear::Slash { conjugate: false }, Bilinear::AxialSlash],
        };
        let is_massless = self.graph.node(spinor.node).kind == CurrentType::Weyl;
        let mut piece = |bilinear: Bilinear, couplings: [Constant; 2], sign: i8| {
            let coupling = self.coupling(meeting, couplings).signed(sign);
            Some(Piece::new(bilinear, !closes, coupling))
        };
        if right == left || is_massless {
            return [piece(plain, couplings.clone(), 1), None];
        }
        // A row spinor is stored as a column, so γ₅ has to pass the slashed vector.
        let sign = if meeting.open == 1 { -1 } else { 1 };
        let (sum, difference) = ((right + left) * 0.5, (left - right) * Complex::I * 0.5);
        [
            piece(plain, [sum.clone(), sum], 1),
            piece(axial, [difference.clone(), difference], sign),
        ]
    }

    /// The piece of a vertex on a resolved line, unless it vanishes. A vector keeps the chirality of the
    /// line, and a scalar changes it.
    fn on_resolved_line(
        &mut self,
        meeting: &Meeting,
        a: Current,
        b: &mut Current,
    ) -> Option<Piece> {
        let half = a.helicities.left_half;
        let flips = meeting.vertex.lorentz == Lorentz::FermionScalar;
        let coupling = meeting.vertex.couplings[usize::from(half)].clone();
        if coupling.is_zero() {
            return None;
        }
        let coupling = self.factors.constant(coupling);
        if meeting.open < 2 {
            let left_half = half != flips;
            let conjugate = left_half != (meeting.open == 1);
            let (bilinear, sign) = match flips {
                true => (Bilinear::Flip { conjugate }, flip_sign(left_half)),
                false => (Bilinear::Slash { conjugate }, 1),
            };
            let piece = Piece::new(bilinear, true, coupling.signed(sign));
            return Some(Piece { left_half, ..piece });
        }
        // Left-handed spinors are stored conjugated, which exchanging the two undoes.
        match (flips, b.helicities.left_half == half) {
            (false, true) => Some(Piece::new(Bilinear::Current, half, coupling)),
            (true, false) => {
                let one = self.number(Factor::ONE);
                b.node = self.single(CurrentType::Weyl, Bilinear::FLIP, [one, b.node]);
                let bilinear = Bilinear::Invariant { reversed: half };
                let coupling = coupling.signed(flip_sign(half));
                Some(Piece::new(bilinear, false, coupling))
            }
            _ => None,
        }
    }
}

/// The sign with which [`Bilinear::Flip`] gives a half from the other one, as ε² = −1.
pub(super) fn flip_sign(to_left: bool) -> i8 {
    if to_left { 1 } else { -1 }
}
