//! The products of two currents that make an amplitude. Most of the work is here.
//!
//! They are small matrix products, done in tiles whose sums stay in registers.

use super::arena::{Arena, Offsets};
use crate::amplitude::Op;
use crate::simd::Lanes;
use std::cell::Cell;

/// One side of a product: the components of its states, their tensors, and their offsets.
#[derive(Clone, Copy)]
struct Side<'a, V, const N: usize> {
    states: &'a [[Cell<V>; N]],
    tensors: &'a [[Cell<V>; 6]],
    offsets: &'a [u32],
}

impl<'a, V: Lanes, const N: usize> Side<'a, V, N> {
    #[inline(always)]
    fn new(m: Arena<'a, V>, at: u32, offsets: &'a [u32], tensor: bool) -> Self {
        let (at, count) = (at as usize, offsets.len());
        let tensors = if tensor {
            m.groups(at + N * count, count)
        } else {
            &[]
        };
        Self {
            states: m.groups(at, count),
            tensors,
            offsets,
        }
    }
}

/// A kind of product, with `SUMS` real results for each pair of states.
trait Product<const N: usize, const SUMS: usize> {
    const TENSOR: bool = false;

    fn add<V: Lanes, const R: usize, const C: usize>(
        sums: &mut [[[V; SUMS]; C]; R],
        a: &[[Cell<V>; N]; R],
        b: &[[Cell<V>; N]; C],
    );
}

/// Adds terms, each written as the sum that it goes to, its sign, and its components of a and b.
macro_rules! terms {
    ($sums:ident, $a:ident, $b:ident; $($sum:literal: $sign:tt $i:literal * $k:literal),*) => {$(
        for r in 0..R {
            for c in 0..C {
                let (x, y, sum) = ($a[r][$i].get(), $b[c][$k].get(), &mut $sums[r][c][$sum]);
                *sum = terms!($sign x, y, *sum);
            }
        }
    )*};
    (+ $x:ident, $y:ident, $sum:expr) => { $x.mul_add($y, $sum) };
    (- $x:ident, $y:ident, $sum:expr) => { $x.neg_mul_add($y, $sum) };
}

/// J_a·J_b in light-cone components, plus ½ T_a·T_b.
struct Vectors<const TENSOR: bool>;

impl<const TENSOR: bool> Product<4, 1> for Vectors<TENSOR> {
    const TENSOR: bool = TENSOR;

    #[inline(always)]
    fn add<V: Lanes, const R: usize, const C: usize>(
        sums: &mut [[[V; 1]; C]; R],
        a: &[[Cell<V>; 4]; R],
        b: &[[Cell<V>; 4]; C],
    ) {
        terms!(sums, a, b; 0: + 0*1, 0: + 1*0, 0: - 2*2, 0: - 3*3);
    }
}

/// ½ T_a·T_b.
struct Tensors;

impl Product<6, 1> for Tensors {
    #[inline(always)]
    fn add<V: Lanes, const R: usize, const C: usize>(
        sums: &mut [[[V; 1]; C]; R],
        a: &[[Cell<V>; 6]; R],
        b: &[[Cell<V>; 6]; C],
    ) {
        terms!(sums, a, b; 0: + 5*5, 0: - 0*0, 0: - 1*3, 0: - 3*1, 0: - 2*4, 0: - 4*2);
    }
}

/// The real and imaginary part of χ†ψ.
struct Weyl;

impl Product<4, 2> for Weyl {
    #[inline(always)]
    fn add<V: Lanes, const R: usize, const C: usize>(
        sums: &mut [[[V; 2]; C]; R],
        a: &[[Cell<V>; 4]; R],
        b: &[[Cell<V>; 4]; C],
    ) {
        terms!(sums, a, b; 0: + 0*0, 1: + 0*1, 1: - 1*0, 0: + 1*1, 0: + 2*2, 1: + 2*3, 1: - 3*2, 0: + 3*3);
    }
}

/// Those of χ̄ψ = χ_R†ψ_L + χ_L†ψ_R and of χ̄Jψ = χ_R† εψ_R* + χ_L† εψ_L*.
struct Dirac;

impl Product<8, 4> for Dirac {
    #[inline(always)]
    fn add<V: Lanes, const R: usize, const C: usize>(
        sums: &mut [[[V; 4]; C]; R],
        a: &[[Cell<V>; 8]; R],
        b: &[[Cell<V>; 8]; C],
    ) {
        terms!(sums, a, b; 0: + 0*4, 1: + 0*5, 1: - 1*4, 0: + 1*5, 2: + 0*2, 3: - 0*3, 3: - 1*2, 2: - 1*3);
        terms!(sums, a, b; 0: + 2*6, 1: + 2*7, 1: - 3*6, 0: + 3*7, 2: - 2*0, 3: + 2*1, 3: + 3*0, 2: + 3*1);
        terms!(sums, a, b; 0: + 4*0, 1: + 4*1, 1: - 5*0, 0: + 5*1, 2: + 4*6, 3: - 4*7, 3: - 5*6, 2: - 5*7);
        terms!(sums, a, b; 0: + 6*2, 1: + 6*3, 1: - 7*2, 0: + 7*3, 2: - 6*4, 3: + 6*5, 3: + 7*4, 2: + 7*5);
    }
}

#[inline(always)]
fn tiles<
    V: Lanes,
    P: Product<N, SUMS>,
    const N: usize,
    const SUMS: usize,
    const R: usize,
    const C: usize,
>(
    a: Side<V, N>,
    b: Side<V, N>,
    out: &[Cell<V>],
    op: &Op,
) {
    let (factor, first, line) = (
        V::constant(op.coefficient),
        op.first,
        op.shape.line as usize,
    );
    let (rows, columns) = (a.offsets.as_chunks::<R>().0, b.offsets.as_chunks::<C>().0);
    for (i, of_a) in rows.iter().enumerate() {
        for (k, of_b) in columns.iter().enumerate() {
            // Adding to −0 changes nothing, so the first multiply-add becomes a product.
            let mut sums = [[[-V::ZERO; SUMS]; C]; R];
            P::add(
                &mut sums,
                &a.states.as_chunks().0[i],
                &b.states.as_chunks().0[k],
            );
            if P::TENSOR {
                let (a, b) = (
                    &a.tensors.as_chunks::<R>().0[i],
                    &b.tensors.as_chunks::<C>().0[k],
                );
                terms!(sums, a, b; 0: + 5*5, 0: - 0*0, 0: - 1*3, 0: - 3*1, 0: - 2*4, 0: - 4*2);
            }
            if first {
                store::<V, SUMS, R, C, true>(sums, factor, of_a, of_b, line, out);
            } else {
                store::<V, SUMS, R, C, false>(sums, factor, of_a, of_b, line, out);
            }
        }
    }
}

#[inline(always)]
fn store<V: Lanes, const SUMS: usize, const R: usize, const C: usize, const FIRST: bool>(
    sums: [[[V; SUMS]; C]; R],
    factor: V,
    of_a: &[u32; R],
    of_b: &[u32; C],
    line: usize,
    out: &[Cell<V>],
) {
    for r in 0..R {
        for c in 0..C {
            for s in 0..SUMS {
                let (sum, cell) = (
                    sums[r][c][s],
                    &out[of_a[r] as usize + of_b[c] as usize + s * line],
                );
                cell.set(if FIRST {
                    sum * factor
                } else {
                    sum.mul_add(factor, cell.get())
                });
            }
        }
    }
}

/// Runs the largest of the listed tiles that fits the numbers of states.
macro_rules! closing {
    ($name:ident: $product:ty, $n:literal, $sums:literal, $(($r:literal, $c:literal)),*) => {
        #[inline(always)]
        pub(super) fn $name<V: Lanes>(m: Arena<V>, op: &Op, (of_a, of_b): Offsets) {
            let (a, b) = (Side::new(m, op.a, of_a, <$product>::TENSOR), Side::new(m, op.b, of_b, <$product>::TENSOR));
            let out = m.cells(op.out as usize, $sums * of_a.len() * of_b.len());
            $(if V::UNROLLED && of_a.len().is_multiple_of($r) && of_b.len().is_multiple_of($c) {
                return tiles::<V, $product, $n, $sums, $r, $c>(a, b, out, op);
            })*
            tiles::<V, $product, $n, $sums, 1, 1>(a, b, out, op);
        }
    };
}

closing!(vector: Vectors<false>, 4, 1, (2, 4), (3, 3), (1, 2), (1, 3));
closing!(gluon: Vectors<true>, 4, 1, (2, 4), (2, 2), (1, 2));
closing!(tensor: Tensors, 6, 1, (3, 3), (2, 2), (1, 2));
closing!(weyl: Weyl, 4, 2, (2, 2), (1, 3), (3, 1), (1, 2), (2, 1));
closing!(dirac: Dirac, 8, 4, (1, 2), (2, 1));
