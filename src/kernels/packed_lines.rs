//! The vertices and propagators of a chosen line, on [packed](super::parts) complex numbers.
//!
//! A Weyl spinor is two such numbers and a Dirac spinor four, with the true i. So a row spinor is not
//! conjugated, and its vertices have the opposite sign of i in their Pauli matrices; see `chosen.rs`.

use super::algebra::{Vector, add_scaled, negated, scaled};
use super::arena::{Arena, so_far, write};
use super::chosen;
use super::complex::add_to_targets;
use super::light_cone::{entering, leaving};
use super::parts::{packed, quarter_turn};
use crate::amplitude::ops::{ContractionOp, FermionLine, LineOp, PackSpinor, PropagatorOp, Target};
use crate::amplitude::{Program, contains};
use crate::simd::Lanes;

type Half<V> = [V; 2];

/// The i of a spinor's real components, over the true one.
#[inline(always)]
fn sign_of_i<V: Lanes>(m: Arena<V>, end: u8, program: &Program, dirac: bool) -> V {
    match (dirac, contains(program.roster.fermions, end.into())) {
        (false, _) => chosen::sign_of_i(m, end),
        (true, true) => V::constant(-1.0),
        (true, false) => V::constant(1.0),
    }
}

/// Multiplies packed numbers by the i of a spinor's components.
#[derive(Clone, Copy)]
struct Unit<V>(V);

impl<V: Lanes> Unit<V> {
    #[inline(always)]
    fn new(m: Arena<V>, end: u8, program: &Program, dirac: bool) -> Self {
        Self(sign_of_i(m, end, program, dirac) * quarter_turn())
    }

    #[inline(always)]
    fn times(self, [a, b]: Half<V>) -> Half<V> {
        [a.flip(0) * self.0, b.flip(0) * self.0]
    }

    /// The halves of the spinor `b`, or of iγ₅ `b`.
    #[inline(always)]
    fn halves(self, m: Arena<V>, op: &LineOp, axial: bool) -> [Half<V>; 2] {
        let [right, left] = [m.load(op.b), m.load(op.b as usize + 2)];
        match axial {
            true => [self.times(right), negated(self.times(left))],
            false => [right, left],
        }
    }
}

/// Packs the real components of an external spinor, in place.
#[inline(always)]
pub(super) fn pack<V: Lanes>(m: Arena<V>, op: &PackSpinor, program: &Program) {
    let (at, count) = (op.packed.at as usize, op.packed.length as usize);
    let sign = sign_of_i(m, op.position, program, count == 4);
    for component in 0..count {
        let [re, im] = m.load(at + 2 * component);
        m.set(at + component, packed(re, im * sign));
    }
}

/// K = J̸ ψ, or J̸ iγ₅ ψ.
#[inline(always)]
pub(super) fn slash<V: Lanes>(m: Arena<V>, op: &LineOp, p: &Program, [dirac, axial]: [bool; 2]) {
    let unit = Unit::new(m, op.with.end, p, dirac);
    let [u, w, x, y] = entering(op, m.load(op.a));
    let (w, y) = (w + w, y.flip(0));
    let (above, below) = (y.neg_mul_add(unit.0, x), y.mul_add(unit.0, x));
    // The rows of a matrix on a half, from `out + at` on.
    macro_rules! apply {
        ($at:expr, $rows:expr, $half:expr) => {{
            let (out, [[a, b], [c, d]]) = (&m.groups::<2>(op.out as usize + $at, 1)[0], $rows);
            let [first, second]: Half<V> = scaled($half, V::constant(op.coefficient));
            let sum = add_scaled(so_far(out, op.first), first, [a, c]);
            write(out, add_scaled(sum, second, [b, d]));
        }};
    }
    if dirac {
        let [right, left] = unit.halves(m, op, axial);
        apply!(0, [[u, above], [below, w]], left);
        apply!(2, [[w, -above], [-below, u]], right);
    } else {
        apply!(0, [[w, -above], [-below, u]], m.load(op.b));
    }
}

/// χ σ^μ ψ of right-handed halves, without the 2 of its first component.
#[inline(always)]
fn bilinear<V: Lanes>(unit: Unit<V>, chi: Half<V>, psi: Half<V>) -> Vector<V> {
    let turned = unit.times(psi);
    [
        chi[0] * psi[0],
        chi[1] * psi[1],
        chi[0].mul_add(psi[1], chi[1] * psi[0]),
        chi[0].neg_mul_add(turned[1], chi[1] * turned[0]),
    ]
}

/// K^μ = χ̄ γ^μ ψ, or χ̄ γ^μ iγ₅ ψ.
#[inline(always)]
pub(super) fn pair<V: Lanes>(m: Arena<V>, op: &LineOp, p: &Program, [dirac, axial]: [bool; 2]) {
    let (unit, chi) = (Unit::new(m, op.with.end, p, dirac), op.a as usize);
    let [u, w, x, y] = if dirac {
        let [right, left] = unit.halves(m, op, axial);
        let r = bilinear(unit, m.load(chi), right);
        let l = bilinear(unit, m.load(chi + 2), left);
        [r[0] + l[1], r[1] + l[0], r[2] - l[2], r[3] - l[3]]
    } else {
        bilinear(unit, m.load(chi), m.load(op.b))
    };
    let sign = V::constant(op.coefficient);
    m.add(op.out, op.first, sign, leaving(op, [u + u, w, x, y]));
}

/// χ̄ψ.
#[inline(always)]
pub(super) fn contract<V: Lanes>(m: Arena<V>, op: &ContractionOp, dirac: bool, targets: &[Target]) {
    let (a, b) = (op.a as usize, op.b as usize);
    let product = if dirac {
        let (chi, psi) = (m.load::<4>(a), m.load::<4>(b));
        let mixed = chi[0].mul_add(psi[2], chi[1] * psi[3]);
        chi[2].mul_add(psi[0], chi[3].mul_add(psi[1], mixed))
    } else {
        let (chi, psi) = (m.load::<2>(a), m.load::<2>(b));
        chi[0].mul_add(psi[0], chi[1] * psi[1])
    };
    add_to_targets(m, &targets[op.targets()], [product]);
}

/// ψ = −(±P̸ + m) K / (P² − m²), as in `propagators.rs`.
#[inline(always)]
pub(super) fn propagate<V: Lanes>(
    m: Arena<V>,
    op: &PropagatorOp<FermionLine>,
    program: &Program,
    dirac: bool,
) {
    let ([inverse, _, mass], at) = (m.load(op.denominator), op.current as usize);
    let line = op.numerator;
    let factor = V::constant(-line.direction) * inverse;
    let [u, w, x, y] = scaled(m.load(line.momentum), factor);
    let (w, y) = (w + w, y * Unit::new(m, line.end, program, dirac).0);
    // sum + [[a, x − i y], [x + i y, d]] K.
    macro_rules! apply {
        ($sum:expr, [$a:expr, $d:expr, $x:expr, $y:expr], $half:expr) => {{
            let ([upper, lower], [first, second]): (Half<V>, Half<V>) = ($sum, $half);
            let upper = second.flip(0).neg_mul_add($y, second.mul_add($x, upper));
            let lower = first.flip(0).mul_add($y, first.mul_add($x, lower));
            [first.mul_add($a, upper), second.mul_add($d, lower)]
        }};
    }
    if dirac {
        let (right, left) = (m.load(at), m.load(at + 2));
        m.store(at, apply!(scaled(right, -mass), [u, w, x, y], left));
        m.store(at + 2, apply!(scaled(left, -mass), [w, u, -x, -y], right));
    } else {
        m.store(at, apply!([-V::ZERO; 2], [u, w, x, y], m.load(at)));
    }
}
