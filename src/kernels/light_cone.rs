//! Gluons in the light-cone gauge J_u = 0; see `amplitude/gauge.rs`. The frame is that of `axis.rs`.
//!
//! The vertices are those of `bosons.rs`, and the propagator is (g − (nP + Pn)/n·P)/P² with n·P = P_u.
//! That never reads the w of an amputated current K, and only the xy of a tensor T meets anything. So T
//! takes the free place: a current is (T, J_w, J_x, J_y), an amputated one (K_u, T, K_x, K_y), and their
//! product as plain vectors is the whole contraction.

use super::algebra::{Vector, add, add_scaled, negated};
use super::arena::{Arena, Offsets, read, so_far, write};
use crate::amplitude::ops::{BosonOp, LineOp, MomentumSum, PropagatorOp, Slopes, SlopesAt};
use crate::amplitude::{LegSet, leg, members};
use crate::simd::Lanes;

/// This is added to P_u to keep it from zero. At any energy, a propagator is on its pole long before it
/// counts.
const GUARD: f64 = 1e-62;

/// A vector that enters a vertex on a line. A gluon in this gauge leaves its tensor behind.
#[inline(always)]
pub(super) fn entering<V: Lanes>(op: &LineOp, [u, w, x, y]: Vector<V>) -> Vector<V> {
    [if op.with.light_cone { V::ZERO } else { u }, w, x, y]
}

/// The current that leaves a line. For a gluon in this gauge it adds nothing to the tensor.
#[inline(always)]
pub(super) fn leaving<V: Lanes>(op: &LineOp, [u, w, x, y]: Vector<V>) -> Vector<V> {
    [u, if op.with.light_cone { V::ZERO } else { w }, x, y]
}

/// The sum of two momenta, each followed by its number of beams. P_u is taken on the side without a
/// beam, where nothing cancels.
#[inline(always)]
pub(super) fn momentum<V: Lanes>(m: Arena<V>, op: &MomentumSum, all: LegSet) {
    let [inside, w, x, y, beams] = add(m.load(op.terms[0]), m.load(op.terms[1]));
    let mut outside = V::ZERO;
    for position in members(all ^ op.legs) {
        outside = outside - m.get(position * leg::SIZE + leg::MOMENTUM);
    }
    let u = beams.if_less(V::constant(0.5), inside, outside);
    m.store(op.out, [u, w, x, y, beams]);
}

/// Stores 1/P_u², P_x/P_u and P_y/P_u.
#[inline(always)]
pub(super) fn slopes<V: Lanes>(m: Arena<V>, op: &Slopes) {
    let [u, _, x, y] = m.load(op.momentum);
    let inverse = V::constant(1.0) / (u + V::constant(GUARD));
    m.store(op.out, [inverse * inverse, x * inverse, y * inverse]);
}

/// J·Q.
#[inline(always)]
fn dot<V: Lanes>([_, w, x, y]: Vector<V>, q: Vector<V>) -> V {
    y.neg_mul_add(q[3], x.neg_mul_add(q[2], w * q[0]))
}

/// The three- and four-gluon vertices.
#[inline(always)]
pub(super) fn gluons<V: Lanes>(m: Arena<V>, op: &BosonOp, (of_a, of_b): Offsets) {
    let (pa, pb) = (m.load::<4>(op.with.of_a), m.load(op.with.of_b));
    let (two, [du, _, dx, dy]) = (V::constant(2.0), add(pb, negated(pa)));
    let (for_a, for_b) = (add_scaled(pa, two, pb), add_scaled(pb, two, pa));
    let (all_a, all_b, out) = m.operands::<4, 4, 4>(op, (of_a, of_b));
    for (a, &offset) in all_a.iter().zip(of_a) {
        let a @ [ta, _, xa, ya] = read(a);
        let along_b = dot(a, for_a);
        for (b, &state) in all_b.iter().zip(of_b) {
            let (b @ [tb, _, xb, yb], out) = (read(b), &out[(offset + state) as usize]);
            let (along_a, both) = (dot(b, for_b), xa.mul_add(xb, ya * yb));
            let [u, t, x, y] = so_far(out, op.first);
            let x = tb.neg_mul_add(ya, ta.mul_add(yb, along_b.mul_add(xb, x)));
            let y = tb.mul_add(xa, ta.neg_mul_add(xb, along_b.mul_add(yb, y)));
            let (u, t) = (both.mul_add(du, u), ya.neg_mul_add(xb, xa.mul_add(yb, t)));
            let x = along_a.neg_mul_add(xa, both.mul_add(dx, x));
            let y = along_a.neg_mul_add(ya, both.mul_add(dy, y));
            write(out, [u, t, x, y]);
        }
    }
}

/// The gluon's propagator. With the slopes vᵢ = Pᵢ/P_u it gives Jᵢ = (Kᵢ − vᵢ K_u)/P² and J_w = vᵢ Jᵢ −
/// K_u/P_u².
#[inline(always)]
pub(super) fn propagate<V: Lanes>(m: Arena<V>, op: &PropagatorOp<SlopesAt>) {
    let (inverse, [instant, vx, vy]) = (m.get(op.denominator), m.load(op.numerator.0));
    for current in m.groups::<4>(op.current, op.states as usize) {
        let [u, t, x, y] = read(current);
        let x = u.neg_mul_add(vx, x) * inverse;
        let y = u.neg_mul_add(vy, y) * inverse;
        let w = vx.mul_add(x, vy.mul_add(y, -(u * instant)));
        write(current, [t, w, x, y]);
    }
}
