//! The vertices of bosons, with all momenta outgoing. `model/vertices.rs` defines their Lorentz
//! structures, and `amplitude/currents` the signs.
//!
//! The colour-ordered rules are those of Weinzierl, hep-ph/0510157, appendix A, with the factors of
//! i and g/√2 taken out. The four-gluon vertex is two cubic ones joined by the tensor T = J_a ∧ J_b.

use super::algebra::{
    Tensor, Vector, add, add_contraction, add_rotation, add_scaled, add_wedge, dot, negated, scaled,
};
use super::arena::{Arena, Offsets, read, so_far, write};
use crate::amplitude::ops::BosonOp;
use crate::simd::Lanes;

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
        let (pa, pb) = (m.load(op.with.of_a as usize), m.load(op.with.of_b as usize));
        let total = add(pa, pb);
        Self {
            difference: add(pa, negated(pb)),
            for_a: add(total, pb),
            for_b: add(total, pa),
        }
    }

    /// Adds K = (J_a·J_b)(P_a − P_b) + J_a·(P_a + 2P_b) J_b − J_b·(2P_a + P_b) J_a + T_b J_a − T_a J_b.
    #[inline(always)]
    pub fn add_vertex(
        &self,
        mut sum: Vector<V>,
        (ja, tensor_a): (Vector<V>, Option<Tensor<V>>),
        (jb, tensor_b): (Vector<V>, Option<Tensor<V>>),
    ) -> Vector<V> {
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
    (of_a, of_b): Offsets,
) {
    let (na, nb, first) = (of_a.len(), of_b.len(), op.first);
    let momenta = Momenta::new(m, op);
    let (a, b, out) = (op.a as usize, op.b as usize, op.out as usize);
    let (all_a, all_b, vectors) = (
        m.groups::<4>(a, na),
        m.groups::<4>(b, nb),
        m.groups::<4>(out, na * nb),
    );
    let tensors_a = if A {
        m.groups::<6>(a + 4 * na, na)
    } else {
        &[]
    };
    let tensors_b = if B {
        m.groups::<6>(b + 4 * nb, nb)
    } else {
        &[]
    };
    let tensors = if OUT {
        m.groups::<6>(out + 4 * na * nb, na * nb)
    } else {
        &[]
    };
    for i in 0..na {
        let ja = read(&all_a[i]);
        let tensor_a = if A { Some(read(&tensors_a[i])) } else { None };
        for k in 0..nb {
            let (state, jb) = ((of_a[i] + of_b[k]) as usize, read(&all_b[k]));
            if OUT {
                let out = &tensors[state];
                write(out, add_wedge(so_far(out, first), ja, jb));
            }
            let (out, tensor_b) = (
                &vectors[state],
                if B { Some(read(&tensors_b[k])) } else { None },
            );
            write(
                out,
                momenta.add_vertex(so_far(out, first), (ja, tensor_a), (jb, tensor_b)),
            );
        }
    }
}

/// Adds `term` of every pair of states to `out`. The three have `A`, `B` and `OUT` components.
macro_rules! products {
    ($m:ident, $op:ident, $offsets:ident, [$a:expr, $b:expr, $out:expr], |$sum:ident, $x:ident, $y:ident| $term:expr) => {{
        let ((of_a, of_b), factor) = ($offsets, V::constant($op.coefficient));
        let all_b = $m.groups::<$b>($op.b as usize, of_b.len());
        let out = $m.groups::<$out>($op.out as usize, of_a.len() * of_b.len());
        for (a, &offset) in $m.groups::<$a>($op.a as usize, of_a.len()).iter().zip(of_a) {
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
    products!(m, op, offsets, [4, 6, 4], |sum, a, b| add_contraction(
        sum, b, a
    ));
}

/// A scalar times a current of `N` components.
#[inline(always)]
pub(super) fn multiply<V: Lanes, const N: usize>(m: Arena<V>, op: &BosonOp, offsets: Offsets) {
    products!(m, op, offsets, [1, N, N], |sum, a, b| add_scaled(
        sum, a[0], b
    ));
}

/// F = P ∧ J − T.
#[inline(always)]
pub(super) fn field_strength<V: Lanes, const TENSOR: bool>(m: Arena<V>, op: &BosonOp) {
    let (count, b, factor) = (
        op.shape.b_states as usize,
        op.b as usize,
        V::constant(op.coefficient),
    );
    let (momentum, out) = (
        scaled(m.load(op.a as usize), factor),
        m.groups::<6>(op.out as usize, count),
    );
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
    (of_a, of_b): Offsets,
) {
    let (count, out) = (of_a.len() * of_b.len(), op.out as usize);
    let against = scaled(m.load(op.with.total as usize), V::constant(-1.0));
    let (strengths, vectors) = (
        m.groups::<6>(op.b as usize, of_b.len()),
        m.groups::<4>(out, count),
    );
    let tensors = if TENSOR {
        m.groups::<6>(out + 4 * count, count)
    } else {
        &[]
    };
    for (higgs, &offset) in m.cells(op.a as usize, of_a.len()).iter().zip(of_a) {
        let higgs = higgs.get() * V::constant(op.coefficient);
        for (strength, &state) in strengths.iter().zip(of_b) {
            let (state, tensor) = ((offset + state) as usize, scaled(read(strength), higgs));
            write(
                &vectors[state],
                add_contraction(so_far(&vectors[state], op.first), tensor, against),
            );
            if TENSOR {
                write(
                    &tensors[state],
                    add(so_far(&tensors[state], op.first), tensor),
                );
            }
        }
    }
}
