//! The vertices of bosons, with all momenta outgoing. `model/vertices.rs` defines their Lorentz
//! structures, and `amplitude/currents` the signs.
//!
//! The colour-ordered rules are those of Weinzierl, hep-ph/0510157, appendix A, with the factors of
//! i and g/√2 taken out. The four-gluon vertex is two cubic ones joined by the tensor T = J_a ∧ J_b.

use super::algebra::{
    Tensor, Vector, add, add_contraction, add_rotation, add_scaled, add_wedge, dot, negated, scaled,
};
use super::arena::{Arena, Offsets, add_to, read, so_far, write};
use crate::amplitude::ops::BosonOp;
use crate::simd::Lanes;

/// One state of a vector current, with its tensor if it has one.
pub(super) type WithTensor<V> = (Vector<V>, Option<Tensor<V>>);

/// What a vertex of three vectors takes of their momenta.
#[derive(Clone, Copy)]
pub(super) struct Momenta<V> {
    difference: Vector<V>,
    for_a: Vector<V>,
    for_b: Vector<V>,
}

impl<V: Lanes> Momenta<V> {
    #[inline(always)]
    pub fn new(m: Arena<V>, op: &BosonOp) -> Self {
        let (pa, pb) = (m.load(op.with.of_a), m.load(op.with.of_b));
        let total = add(pa, pb);
        Self {
            difference: add(pa, negated(pb)),
            for_a: add(total, pb),
            for_b: add(total, pa),
        }
    }

    /// Adds K = (J_a·J_b)(P_a − P_b) + J_a·(P_a + 2P_b) J_b − J_b·(2P_a + P_b) J_a + T_b J_a − T_a J_b.
    #[inline(always)]
    pub fn add_vertex(&self, mut sum: Vector<V>, a: WithTensor<V>, b: WithTensor<V>) -> Vector<V> {
        let ((ja, tensor_a), (jb, tensor_b)) = (a, b);
        let (along_b, along_a, both) = (dot(ja, self.for_a), -dot(jb, self.for_b), dot(ja, jb));
        sum = match tensor_a {
            Some(tensor) => add_rotation(sum, tensor, -along_b, negated(jb)),
            None => add_scaled(sum, along_b, jb),
        };
        sum = match tensor_b {
            Some(tensor) => add_rotation(sum, tensor, along_a, ja),
            None => add_scaled(sum, along_a, ja),
        };
        add_scaled(sum, both, self.difference)
    }
}

/// The vertex of three vectors for every pair of states. `A`, `B` and `OUT` say which currents have a
/// tensor.
#[inline(always)]
pub(super) fn vectors<V: Lanes, const A: bool, const B: bool, const OUT: bool>(
    m: Arena<V>,
    op: &BosonOp,
    offsets @ (of_a, of_b): Offsets,
) {
    let (na, nb, first) = (of_a.len(), of_b.len(), op.first);
    let momenta = Momenta::new(m, op);
    let (all_a, all_b, vectors) = m.operands::<4, 4, 4>(op, offsets);
    let (tensors_a, tensors_b) = (m.tensors(A, op.a, na), m.tensors(B, op.b, nb));
    let tensors = m.tensors(OUT, op.out, na * nb);
    for i in 0..na {
        let ja = read(&all_a[i]);
        let tensor_a = if A { Some(read(&tensors_a[i])) } else { None };
        for k in 0..nb {
            let (state, jb) = ((of_a[i] + of_b[k]) as usize, read(&all_b[k]));
            if OUT {
                let out = &tensors[state];
                write(out, add_wedge(so_far(out, first), ja, jb));
            }
            let tensor_b = if B { Some(read(&tensors_b[k])) } else { None };
            let sum = so_far(&vectors[state], first);
            let sum = momenta.add_vertex(sum, (ja, tensor_a), (jb, tensor_b));
            write(&vectors[state], sum);
        }
    }
}

/// Adds `term` of every pair of states to `out`. The three have `A`, `B` and `OUT` components.
macro_rules! products {
    ($m:ident, $op:ident, $offsets:ident, [$a:expr, $b:expr, $out:expr], |$sum:ident, $x:ident, $y:ident| $term:expr) => {{
        let ((of_a, of_b), factor) = ($offsets, V::constant($op.coefficient));
        let (all_a, all_b, out) = $m.operands::<$a, $b, $out>($op, $offsets);
        for (a, &offset) in all_a.iter().zip(of_a) {
            let $x = scaled(read(a), factor);
            for (b, &state) in all_b.iter().zip(of_b) {
                let out = &out[(offset + state) as usize];
                let ($sum, $y) = (so_far(out, $op.first), read(b));
                write(out, $term);
            }
        }
    }};
}

/// T = J_a ∧ J_b.
#[inline(always)]
pub(super) fn wedge<V: Lanes>(m: Arena<V>, op: &BosonOp, offsets: Offsets) {
    products!(m, op, offsets, [4, 4, 6], |sum, a, b| add_wedge(sum, a, b));
}

/// K^μ = T^μν J_ν.
#[inline(always)]
pub(super) fn tensor_vector<V: Lanes>(m: Arena<V>, op: &BosonOp, offsets: Offsets) {
    products!(m, op, offsets, [4, 6, 4], |k, j, t| add_contraction(
        k, t, j
    ));
}

/// A scalar times a current of `N` components.
#[inline(always)]
pub(super) fn multiply<V: Lanes, const N: usize>(m: Arena<V>, op: &BosonOp, offsets: Offsets) {
    products!(m, op, offsets, [1, N, N], |k, s, j| add_scaled(k, s[0], j));
}

/// F = P ∧ J − T.
#[inline(always)]
pub(super) fn field_strength<V: Lanes, const TENSOR: bool>(m: Arena<V>, op: &BosonOp) {
    let (count, b) = (op.shape.b_states as usize, op.b as usize);
    let factor = V::constant(op.coefficient);
    let (momentum, out) = (scaled(m.load(op.a), factor), m.groups::<6>(op.out, count));
    for (state, current) in m.groups::<4>(b, count).iter().enumerate() {
        let mut sum = so_far(&out[state], op.first);
        if TENSOR {
            sum = add_scaled(sum, -factor, m.load(b + 4 * count + 6 * state));
        }
        write(&out[state], add_wedge(sum, momentum, read(current)));
    }
}

/// The gluon current that −½ h F·F gives from h and one F: T = h F and K^μ = −T^μν P_ν.
#[inline(always)]
pub(super) fn higgs_gluon<V: Lanes, const TENSOR: bool>(
    m: Arena<V>,
    op: &BosonOp,
    offsets @ (of_a, of_b): Offsets,
) {
    let against = scaled(m.load(op.with.total), V::constant(-1.0));
    let (scalars, strengths, vectors) = m.operands::<1, 6, 4>(op, offsets);
    let tensors = m.tensors(TENSOR, op.out, vectors.len());
    for ([higgs], &offset) in scalars.iter().zip(of_a) {
        let higgs = higgs.get() * V::constant(op.coefficient);
        for (strength, &state) in strengths.iter().zip(of_b) {
            let (state, tensor) = ((offset + state) as usize, scaled(read(strength), higgs));
            let out = &vectors[state];
            write(out, add_contraction(so_far(out, op.first), tensor, against));
            if TENSOR {
                add_to(&tensors[state], op.first, tensor);
            }
        }
    }
}
