//! Complex numbers across four lanes, for one helicity configuration of one point.
//!
//! a + ib is *packed* as (a, b, a + b, a − b): the values of a + bt at t = 0, ∞, 1 and −1. As in Toom's
//! multiplication, a sum of lane-wise products holds the complex result too, so the real kernels need to
//! run only once. Four values fix a cubic, so up to three numbers can be multiplied before t is set to i.

use super::arena::Arena;
use crate::amplitude::ops::{PackBoson, Span};
use crate::simd::Lanes;

#[inline(always)]
fn pattern<V: Lanes>([a, b, c, d]: [f64; 4]) -> V {
    V::load(&[a, b, c, d, a, b, c, d])
}

#[inline(always)]
pub(super) fn packed<V: Lanes>(re: V, im: V) -> V {
    let imaginary = im * pattern([0.0, 1.0, 1.0, -1.0]);
    re.mul_add(pattern([1.0, 0.0, 1.0, 1.0]), imaginary)
}

/// The signs by which a packed number, with neighbouring lanes exchanged, becomes that number times i.
#[inline(always)]
pub(super) fn quarter_turn<V: Lanes>() -> V {
    pattern([-1.0, 1.0, 1.0, -1.0])
}

#[inline(always)]
pub(super) fn pack<V: Lanes>(m: Arena<V>, op: &PackBoson) {
    let (out, count) = (op.real.at as usize, op.real.length as usize);
    for at in out..out + count {
        match op.is_complex {
            true => m.set(at, packed(m.get(at), m.get(at + count))),
            false => m.set(at, packed(m.get(at), V::ZERO)),
        }
    }
}

/// Packs a product of two packed numbers. Its lane 0 minus its lane 1 is the real part, and lane 2 minus
/// lane 3 is twice the imaginary part.
#[inline(always)]
fn reduced<V: Lanes>(product: V) -> V {
    let differences = product - product.flip(0);
    let far = differences.flip(1) * pattern([0.0, -0.5, 1.0, -1.0]);
    differences.mul_add(pattern([1.0, 0.0, 0.5, 0.5]), far)
}

/// Turns products of two into packed numbers.
#[inline(always)]
pub(super) fn reduce<V: Lanes>(m: Arena<V>, span: Span) {
    for cell in m.span(span) {
        cell.set(reduced(cell.get()));
    }
}

/// Turns products of three into their real parts and then their imaginary parts, in lane 0.
#[inline(always)]
pub(super) fn unpack<V: Lanes>(m: Arena<V>, span: Span) {
    let length = span.length as usize;
    let (real, imaginary) = m.cells(span.at, 2 * length).split_at(length);
    for (real, imaginary) in real.iter().zip(imaginary) {
        let (product, far) = (real.get(), real.get().flip(1));
        let near = product.mul_add(pattern([2.0, -2.0, 2.0, -2.0]), far * V::constant(-0.5));
        real.set(far.flip(0).mul_add(pattern([-0.5, 0.5, -0.5, 0.5]), near));
        imaginary.set(real.get().flip(0));
    }
}
