//! The products of two currents that make an amplitude. Most of the work is here.
//!
//! They are small matrix products, done in tiles whose sums stay in registers.

use super::arena::{Arena, Offsets};
use crate::amplitude::{Op, Target};
use crate::simd::{Lanes, Tile, Tiling};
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

/// The rows that a product is added to.
#[derive(Clone, Copy)]
struct Out<'a, V> {
    m: Arena<'a, V>,
    targets: &'a [Target],
    /// From one real result of a pair of states to the next.
    line: u32,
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

struct Scalars;

impl Product<1, 1> for Scalars {
    #[inline(always)]
    fn add<V: Lanes, const R: usize, const C: usize>(
        sums: &mut [[[V; 1]; C]; R],
        a: &[[Cell<V>; 1]; R],
        b: &[[Cell<V>; 1]; C],
    ) {
        terms!(sums, a, b; 0: + 0*0);
    }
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

/// Those of χ̄ψ = χ_R†ψ_L + χ_L†ψ_R, and perhaps of χ̄Jψ = χ_R† εψ_R* + χ_L† εψ_L*.
struct Dirac;

impl Product<8, 2> for Dirac {
    #[inline(always)]
    fn add<V: Lanes, const R: usize, const C: usize>(
        sums: &mut [[[V; 2]; C]; R],
        a: &[[Cell<V>; 8]; R],
        b: &[[Cell<V>; 8]; C],
    ) {
        terms!(sums, a, b; 0: + 0*4, 1: + 0*5, 1: - 1*4, 0: + 1*5, 0: + 2*6, 1: + 2*7, 1: - 3*6, 0: + 3*7);
        terms!(sums, a, b; 0: + 4*0, 1: + 4*1, 1: - 5*0, 0: + 5*1, 0: + 6*2, 1: + 6*3, 1: - 7*2, 0: + 7*3);
    }
}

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
    out: Out<V>,
) {
    // Every tile lies in its row in the same way.
    let (mut rows, mut columns, mut parts) = ([0; R], [0; C], [0; SUMS]);
    rows[1..].copy_from_slice(&a.offsets[1..R]);
    columns[1..].copy_from_slice(&b.offsets[1..C]);
    for s in 1..SUMS {
        parts[s] = parts[s - 1] + out.line;
    }
    let tiling = Tiling::new(out.m.all(), rows, columns, parts);
    let mut tensors_a = a.tensors.as_chunks::<R>().0.iter();
    for (of_a, states_a) in a
        .offsets
        .as_chunks::<R>()
        .0
        .iter()
        .zip(a.states.as_chunks().0)
    {
        let (tensor_a, mut tensors_b) = (tensors_a.next(), b.tensors.as_chunks::<C>().0.iter());
        for (of_b, states_b) in b
            .offsets
            .as_chunks::<C>()
            .0
            .iter()
            .zip(b.states.as_chunks().0)
        {
            // Adding to −0 changes nothing, so the first multiply-add becomes a product.
            let mut sums = [[[-V::ZERO; SUMS]; C]; R];
            P::add(&mut sums, states_a, states_b);
            if P::TENSOR {
                let (a, b) = tensor_a
                    .zip(tensors_b.next())
                    .expect("each state has its tensor");
                terms!(sums, a, b; 0: + 5*5, 0: - 0*0, 0: - 1*3, 0: - 3*1, 0: - 2*4, 0: - 4*2);
            }
            let corner = of_a[0] as usize + of_b[0] as usize;
            for target in out.targets {
                let (tile, factor) = (
                    tiling.at(target.at as usize + corner),
                    V::constant(target.coefficient),
                );
                if target.first {
                    store::<V, SUMS, R, C, true>(&sums, factor, tile);
                } else {
                    store::<V, SUMS, R, C, false>(&sums, factor, tile);
                }
            }
        }
    }
}

#[inline(always)]
fn store<V: Lanes, const SUMS: usize, const R: usize, const C: usize, const FIRST: bool>(
    sums: &[[[V; SUMS]; C]; R],
    factor: V,
    tile: Tile<Cell<V>, R, C, SUMS>,
) {
    for r in 0..R {
        for s in 0..SUMS {
            for c in 0..C {
                let (sum, cell) = (sums[r][c][s], tile.get(r, c, s));
                cell.set(if FIRST {
                    sum * factor
                } else {
                    sum.mul_add(factor, cell.get())
                });
            }
        }
    }
}

/// Whether the states can be taken `size` at a time, which `tile` tells unless all digits are binary.
#[inline(always)]
fn fits(offsets: &[u32], size: usize, tile: u8) -> bool {
    let is_binary = offsets.len().is_power_of_two();
    offsets.len().is_multiple_of(size) && (is_binary || usize::from(tile).is_multiple_of(size))
}

/// What the registers hold beside a tile's operands. The widest vectors have twice as many.
const fn most_sums<V: Lanes>() -> usize {
    if V::WIDTH > 4 { 16 } else { 9 }
}

/// Runs the largest of the listed tiles that fits the numbers of states.
macro_rules! closing {
    ($name:ident: $product:ty, $n:literal, $sums:literal, $(($r:literal, $c:literal)),*) => {
        #[inline(always)]
        pub(super) fn $name<V: Lanes>(m: Arena<V>, op: &Op, (of_a, of_b): Offsets, targets: &[Target]) {
            let (a, b) = (Side::new(m, op.a, of_a, <$product as Product<$n, $sums>>::TENSOR), Side::new(m, op.b, of_b, <$product as Product<$n, $sums>>::TENSOR));
            let out = Out { m, targets: &targets[op.targets()], line: op.shape.line };
            $(if V::UNROLLED && $r * $c * $sums <= most_sums::<V>() && fits(of_a, $r, op.shape.a_tile) && fits(of_b, $c, op.shape.b_tile) {
                return tiles::<V, $product, $n, $sums, $r, $c>(a, b, out);
            })*
            tiles::<V, $product, $n, $sums, 1, 1>(a, b, out);
        }
    };
}

closing!(scalar: Scalars, 1, 1, (1, 2));
closing!(vector: Vectors<false>, 4, 1, (4, 4), (2, 4), (3, 3), (1, 2), (1, 3));
closing!(gluon: Vectors<true>, 4, 1, (4, 4), (2, 4), (2, 2), (1, 2));
closing!(tensor: Tensors, 6, 1, (3, 3), (2, 2), (1, 2));
closing!(weyl: Weyl, 4, 2, (2, 4), (4, 2), (2, 2), (1, 3), (3, 1), (1, 2), (2, 1));
closing!(dirac: Dirac, 8, 4, (2, 2), (1, 2), (2, 1));
closing!(one_dirac: Dirac, 8, 2, (1, 2), (2, 1));
