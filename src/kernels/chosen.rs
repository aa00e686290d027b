//! The vertices on a massless line whose helicity each lane has chosen.
//!
//! Every spinor is stored right-handed, and a row spinor conjugated. So the i of a spinor's components
//! is the true one times minus the outgoing helicity of its leg. No current has more than one state.

use super::algebra::{add, add_complex_slash, add_product, bilinear, scaled};
use super::arena::Arena;
use super::complex::add_to_targets;
use super::light_cone::{entering, leaving};
use crate::amplitude::leg;
use crate::amplitude::ops::{ContractionOp, LineOp, Target};
use crate::simd::Lanes;

#[inline(always)]
pub(super) fn sign_of_i<V: Lanes>(m: Arena<V>, end: u8) -> V {
    m.get(usize::from(end) * leg::SIZE + leg::HELICITY)
}

/// K = J̸ ψ for a complex J.
#[inline(always)]
pub(super) fn weyl<V: Lanes>(m: Arena<V>, op: &LineOp) {
    let sign = sign_of_i(m, op.with.end);
    let imaginary = scaled(entering(op, m.load(op.with.imaginary_a)), sign);
    let vector = [entering(op, m.load(op.a)), imaginary];
    let term = add_complex_slash([-V::ZERO; 4], vector, m.load(op.b));
    m.add(op.out, op.first, V::constant(op.coefficient), term);
}

/// K^μ = χ̄ γ^μ ψ.
#[inline(always)]
pub(super) fn pair<V: Lanes>(m: Arena<V>, op: &LineOp) {
    let parts = bilinear::<V, true>(m.load(op.a), m.load(op.b));
    let mut factor = V::constant(op.coefficient);
    for part in 0..2 {
        let out = op.out as usize + 4 * part * op.shape.line as usize;
        m.add(out, op.first, factor, leaving(op, parts[part]));
        factor = factor * sign_of_i(m, op.with.end);
    }
}

/// χ†ψ.
#[inline(always)]
pub(super) fn contract<V: Lanes>(m: Arena<V>, op: &ContractionOp, targets: &[Target]) {
    let ([a, b, c, d], [r1, i1, r2, i2]) = (m.load(op.a), m.load(op.b));
    let upper = add_product([-V::ZERO; 2], [a, -b], [r1, i1]);
    let [re, im] = add(upper, add_product([-V::ZERO; 2], [c, -d], [r2, i2]));
    add_to_targets(m, &targets[op.targets()], [re, im * sign_of_i(m, op.end)]);
}
