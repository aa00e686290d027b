//! The vertices on a massless line whose helicity each lane has chosen.
//!
//! Every spinor is stored right-handed, and a row spinor conjugated. So the i of a spinor's components
//! is the true one times minus the outgoing helicity of its leg. No current has more than one state.

use super::algebra::{add, add_complex_slash, add_product, add_scaled, bilinear, scaled};
use super::arena::{Arena, so_far, write};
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
    let (out, psi) = (&m.groups::<4>(op.out as usize, 1)[0], m.load(op.b as usize));
    let imaginary = scaled(
        entering(op, m.load(op.with.imaginary_a as usize)),
        sign_of_i(m, op.with.end),
    );
    let term = add_complex_slash(
        [-V::ZERO; 4],
        [entering(op, m.load(op.a as usize)), imaginary],
        psi,
    );
    write(
        out,
        add_scaled(so_far(out, op.first), V::constant(op.coefficient), term),
    );
}

/// K^μ = χ̄ γ^μ ψ.
#[inline(always)]
pub(super) fn pair<V: Lanes>(m: Arena<V>, op: &LineOp) {
    let parts = bilinear::<V, true>(m.load(op.a as usize), m.load(op.b as usize));
    let mut factor = V::constant(op.coefficient);
    for part in 0..2 {
        let out = &m.groups::<4>(op.out as usize + 4 * part * op.shape.line as usize, 1)[0];
        write(
            out,
            add_scaled(so_far(out, op.first), factor, leaving(op, parts[part])),
        );
        factor = factor * sign_of_i(m, op.with.end);
    }
}

/// χ†ψ.
#[inline(always)]
pub(super) fn contract<V: Lanes>(m: Arena<V>, op: &ContractionOp, targets: &[Target]) {
    let ([a, b, c, d], [r1, i1, r2, i2]) = (m.load(op.a as usize), m.load(op.b as usize));
    let [re, im] = add(
        add_product([-V::ZERO; 2], [a, -b], [r1, i1]),
        add_product([-V::ZERO; 2], [c, -d], [r2, i2]),
    );
    add_to_targets(m, &targets[op.targets()], [re, im * sign_of_i(m, op.end)]);
}
