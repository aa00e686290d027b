//! The products of two currents that make an amplitude. Most of the work is here.

use super::algebra::{add_inner, conjugate, dot, scaled, tensor_dot};
use super::arena::{Arena, halves, read};
use crate::amplitude::{Op, Shape};
use crate::simd::Lanes;
use std::cell::Cell;

#[inline(always)]
fn so_far<V: Lanes>(cell: &Cell<V>, first: bool) -> V {
    if first { V::ZERO } else { cell.get() }
}

/// J_a·J_b, plus ½ T_a·T_b.
#[inline(always)]
pub(super) fn vector<V: Lanes, const TENSOR: bool>(m: Arena<V>, op: &Op, shape: &Shape) {
    let (na, nb, factor) = (shape.a.len(), shape.b.len(), V::constant(op.coefficient));
    let (a, b, out) = (
        op.a as usize,
        op.b as usize,
        m.cells(op.out as usize, na * nb),
    );
    let (all_a, all_b) = (m.groups::<4>(a, na), m.groups::<4>(b, nb));
    let tensors_a = m.groups::<6>(a + 4 * na, if TENSOR { na } else { 0 });
    let tensors_b = m.groups::<6>(b + 4 * nb, if TENSOR { nb } else { 0 });
    // Two states of a at a time halve the loads. With an odd number, the first goes alone.
    let alone = na % 2;
    if alone == 1 {
        let ja = read(&all_a[0]);
        let ta = if TENSOR {
            read(&tensors_a[0])
        } else {
            [V::ZERO; 6]
        };
        for k in 0..nb {
            let mut product = dot(ja, read(&all_b[k]));
            if TENSOR {
                product = product + tensor_dot(ta, read(&tensors_b[k]));
            }
            let out = &out[shape.b[k] as usize];
            out.set(product.mul_add(factor, so_far(out, op.first)));
        }
    }
    for i in (alone..na).step_by(2) {
        let ja = [read(&all_a[i]), read(&all_a[i + 1])];
        let ta = if TENSOR {
            [read(&tensors_a[i]), read(&tensors_a[i + 1])]
        } else {
            [[V::ZERO; 6]; 2]
        };
        let offsets = [shape.a[i], shape.a[i + 1]];
        for k in 0..nb {
            let jb = read(&all_b[k]);
            let tb = if TENSOR {
                read(&tensors_b[k])
            } else {
                [V::ZERO; 6]
            };
            for row in 0..2 {
                let out = &out[(offsets[row] + shape.b[k]) as usize];
                let sum = dot(ja[row], jb).mul_add(factor, so_far(out, op.first));
                out.set(if TENSOR {
                    tensor_dot(ta[row], tb).mul_add(factor, sum)
                } else {
                    sum
                });
            }
        }
    }
}

/// χ̄ ψ, in two real states.
#[inline(always)]
pub(super) fn weyl<V: Lanes>(m: Arena<V>, op: &Op, shape: &Shape) {
    let (na, nb) = (shape.a.len(), shape.b.len());
    let (spinors, out) = (
        m.groups::<4>(op.b as usize, nb),
        m.cells(op.out as usize, 2 * na * nb),
    );
    for (chi, &offset) in m.groups::<4>(op.a as usize, na).iter().zip(&shape.a) {
        let chi = scaled(read(chi), V::constant(op.coefficient));
        for (psi, &state) in spinors.iter().zip(&shape.b) {
            let (re, im) = (
                &out[(offset + state) as usize],
                &out[(offset + state + shape.line) as usize],
            );
            let sum = add_inner([so_far(re, op.first), so_far(im, op.first)], chi, read(psi));
            re.set(sum[0]);
            im.set(sum[1]);
        }
    }
}

/// χ̄ ψ and χ̄ Jψ, in four real states.
#[inline(always)]
pub(super) fn dirac<V: Lanes>(m: Arena<V>, op: &Op, shape: &Shape) {
    let (na, nb, factor) = (shape.a.len(), shape.b.len(), V::constant(op.coefficient));
    let (spinors, out) = (
        m.groups::<8>(op.b as usize, nb),
        m.cells(op.out as usize, 4 * na * nb),
    );
    for (chi, &offset) in m.groups::<8>(op.a as usize, na).iter().zip(&shape.a) {
        let (chi_right, chi_left) = (
            scaled(read(halves(chi).0), factor),
            scaled(read(halves(chi).1), factor),
        );
        for (psi, &state) in spinors.iter().zip(&shape.b) {
            let (right, left) = (read(halves(psi).0), read(halves(psi).1));
            for (first_state, right, left) in
                [(0, right, left), (2, conjugate(left), conjugate(right))]
            {
                let at = (offset + state + first_state * shape.line) as usize;
                let (re, im) = (&out[at], &out[at + shape.line as usize]);
                let sum = add_inner(
                    [so_far(re, op.first), so_far(im, op.first)],
                    chi_right,
                    left,
                );
                let sum = add_inner(sum, chi_left, right);
                re.set(sum[0]);
                im.set(sum[1]);
            }
        }
    }
}
