//! Complex numbers across four lanes, for one helicity configuration of one point.
//!
//! a + ib is held as (a, b, a + b, a − b). A sum of lane-wise products of such vectors holds the
//! complex result too, as in Karatsuba's multiplication, so the real kernels need to run only once.

use super::arena::Arena;
use crate::amplitude::Op;
use crate::simd::Lanes;

#[inline(always)]
fn pattern<V: Lanes>([a, b, c, d]: [f64; 4]) -> V {
    V::load(&[a, b, c, d, a, b, c, d])
}

/// Packs the `b` real parts at `out`, with the imaginary parts after them unless `first`.
#[inline(always)]
pub(super) fn pack<V: Lanes>(m: Arena<V>, op: &Op) {
    let (out, count) = (op.out as usize, op.b as usize);
    for at in out..out + count {
        let imaginary = if op.first {
            V::ZERO
        } else {
            m.get(at + count) * pattern([0.0, 1.0, 1.0, -1.0])
        };
        m.set(
            at,
            m.get(at).mul_add(pattern([1.0, 0.0, 1.0, 1.0]), imaginary),
        );
    }
}

/// Of a product, lane 0 minus lane 1 is the real part, and lane 2 minus lane 3 twice the other.
#[inline(always)]
fn reduced<V: Lanes>(product: V) -> V {
    let differences = product - product.flip(0);
    differences.mul_add(
        pattern([1.0, 0.0, 0.5, 0.5]),
        differences.flip(1) * pattern([0.0, -0.5, 1.0, -1.0]),
    )
}

/// Turns `b` products at `out` into packed numbers.
#[inline(always)]
pub(super) fn reduce<V: Lanes>(m: Arena<V>, op: &Op) {
    for cell in m.cells(op.out as usize, op.b as usize) {
        cell.set(reduced(cell.get()));
    }
}

/// Turns `b` products at `out` into their real parts and then their imaginary parts, in lane 0.
#[inline(always)]
pub(super) fn unpack<V: Lanes>(m: Arena<V>, op: &Op) {
    let (real, imaginary) = m
        .cells(op.out as usize, 2 * op.b as usize)
        .split_at(op.b as usize);
    for (real, imaginary) in real.iter().zip(imaginary) {
        real.set(reduced(real.get()));
        imaginary.set(real.get().flip(0));
    }
}
