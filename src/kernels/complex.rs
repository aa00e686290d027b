//! The products of two complex vector currents of one state each, as one helicity has them. A
//! single operation does the four real products.

use super::algebra::{add_product, add_wedge, negated};
use super::arena::Arena;
use super::bosons::{Momenta, WithTensor};
use crate::amplitude::ops::{BosonOp, ContractionOp, Target};
use crate::simd::Lanes;

/// The distance from the real part of a current to its imaginary part.
#[inline(always)]
fn part_size(has_tensor: bool) -> usize {
    if has_tensor { 12 } else { 4 }
}

/// The real or the imaginary `part` of the current `at` this place.
#[inline(always)]
fn part<V: Lanes>(m: Arena<V>, at: u32, has_tensor: bool, part: usize) -> WithTensor<V> {
    let at = at as usize + part * part_size(has_tensor);
    match has_tensor {
        true => (m.load(at), Some(m.load(at + 4))),
        false => (m.load(at), None),
    }
}

/// The vertex of `bosons::vectors`. The flags say which of the three currents have a tensor.
#[inline(always)]
pub(super) fn vectors<V: Lanes>(m: Arena<V>, op: &BosonOp, [a, b, out]: [bool; 3]) {
    let (momenta, sign) = (Momenta::new(m, op), V::constant(op.coefficient));
    macro_rules! sum {
        ($part:literal, $n:literal, $at:literal, |$sum:ident, $x:ident, $y:ident| $add:expr) => {{
            let $sum = [-V::ZERO; $n];
            let ($x, $y) = (part(m, op.a, a, 1), part(m, op.b, b, 1 - $part));
            let $sum = if $part == 0 { negated($add) } else { $add };
            let ($x, $y) = (part(m, op.a, a, 0), part(m, op.b, b, $part));
            let at = op.out as usize + $part * part_size(out) + $at;
            m.add(at, op.first, sign, $add);
        }};
    }
    sum!(0, 4, 0, |sum, x, y| momenta.add_vertex(sum, x, y));
    sum!(1, 4, 0, |sum, x, y| momenta.add_vertex(sum, x, y));
    if out {
        sum!(0, 6, 4, |sum, x, y| add_wedge(sum, x.0, y.0));
        sum!(1, 6, 4, |sum, x, y| add_wedge(sum, x.0, y.0));
    }
}

/// J_a·J_b + ½ T_a·T_b. The flags say which current has a tensor.
#[inline(always)]
pub(super) fn contract<V: Lanes>(
    m: Arena<V>,
    op: &ContractionOp,
    [a, b]: [bool; 2],
    targets: &[Target],
) {
    let mut sums = [[-V::ZERO; 2]; 2];
    macro_rules! terms {
        ($n:literal, $at:literal; $($sum:literal: $i:literal * $k:literal),*) => {
            let (x, y) = (op.a as usize + $at, op.b as usize + $at);
            let x = [m.load::<$n>(x), m.load(x + part_size(a))];
            let y = [m.load::<$n>(y), m.load(y + part_size(b))];
            $(sums[$sum] = add_product(sums[$sum], [x[0][$i], x[1][$i]], [y[0][$k], y[1][$k]]);)*
        };
    }
    // The second sum has the terms that the metric makes negative.
    terms!(4, 0; 0: 0*1, 1: 2*2, 0: 1*0, 1: 3*3);
    if a && b {
        terms!(6, 4; 0: 5*5, 1: 0*0, 1: 1*3, 1: 3*1, 1: 2*4, 1: 4*2);
    }
    let product = [sums[0][0] - sums[1][0], sums[0][1] - sums[1][1]];
    add_to_targets(m, &targets[op.targets()], product);
}

/// Adds a product to its targets. A complex amplitude has its two parts side by side, unless it is packed.
#[inline(always)]
pub(super) fn add_to_targets<V: Lanes, const N: usize>(
    m: Arena<V>,
    targets: &[Target],
    product: [V; N],
) {
    for target in targets {
        let factor = V::constant(target.coefficient);
        m.add(target.at, target.first, factor, product);
    }
}
