//! The products of two currents that make an amplitude. Most of the work is here.
//!
//! They are small matrix products, done in tiles whose sums stay in registers.

use super::arena::{Arena, Offsets, apart, fixed_offsets, offsets};
use super::invariant_products::{Dirac, Invariant, Scalars, Tensors, Vectors, Weyl, add_tensors};
use crate::amplitude::ops::{ContractionOp, Target};
use crate::amplitude::{MOST_SUMS, Program};
use crate::modes::noted;
use crate::simd::{Lanes, Tile, TileSide};
use std::cell::Cell;

/// Where the results of a tile go.
trait Results<V> {
    /// The cell of one result, in the target that starts `at` this place.
    fn cell(&self, at: u32, row: usize, column: usize, sum: usize) -> &Cell<V>;
}

impl<V, const R: usize, const C: usize, const SUMS: usize> Results<V>
    for Tile<'_, Cell<V>, R, C, SUMS>
{
    #[inline(always)]
    fn cell(&self, at: u32, row: usize, column: usize, sum: usize) -> &Cell<V> {
        self.get(at, row, column, sum)
    }
}

/// The results of one pair of states, which lie a `line` apart.
struct OnePair<'a, V> {
    m: Arena<'a, V>,
    corner: usize,
    line: usize,
}

impl<V: Lanes> Results<V> for OnePair<'_, V> {
    #[inline(always)]
    fn cell(&self, at: u32, _: usize, _: usize, sum: usize) -> &Cell<V> {
        &self.m.all()[at as usize + self.corner + sum * self.line]
    }
}

/// One tile of a contraction, with `R` rows and `C` columns. `M` is 6 if the currents have tensors.
#[inline(always)]
fn contract<
    V: Lanes,
    P: Invariant<N, SUMS>,
    const N: usize,
    const M: usize,
    const SUMS: usize,
    const R: usize,
    const C: usize,
>(
    (a, tensors_a): TileSide<Cell<V>, N, M, R>,
    (b, tensors_b): TileSide<Cell<V>, N, M, C>,
    (others, mut last): (&[Target], Target),
    results: &impl Results<V>,
) {
    // Adding to −0 changes nothing, so the first multiply-add becomes a product.
    let mut sums = [[[-V::ZERO; SUMS]; C]; R];
    // A routine, in which signs are free, saves a step if its sums go on from the only target.
    let goes_on = others.is_empty() && last.coefficient.abs() == 1.0 && !last.first;
    if V::IS_SYMBOL && R * C == 1 && goes_on {
        for s in 0..SUMS {
            sums[0][0][s] = results.cell(last.at, 0, 0, s).get() * V::constant(last.coefficient);
        }
        last.first = true;
    }
    P::add(&mut sums, a, b);
    add_tensors(&mut sums, tensors_a, tensors_b);
    for &target in others {
        store(&sums, target, results);
    }
    store(&sums, last, results);
}

#[inline(always)]
fn store<V: Lanes, const SUMS: usize, const R: usize, const C: usize>(
    sums: &[[[V; SUMS]; C]; R],
    target: Target,
    results: &impl Results<V>,
) {
    let factor = V::constant(target.coefficient);
    macro_rules! each {
        (|$sum:ident, $cell:ident| $value:expr) => {
            for r in 0..R {
                for s in 0..SUMS {
                    for c in 0..C {
                        let ($sum, $cell) = (sums[r][c][s], results.cell(target.at, r, c, s));
                        $cell.set($value);
                    }
                }
            }
        };
    }
    if target.first {
        each!(|sum, cell| sum * factor);
    } else {
        each!(|sum, cell| sum.mul_add(factor, cell.get()));
    }
}

/// The targets of a contraction. The last stands apart, as most contractions have no other.
#[inline(always)]
fn targets<'a>(program: &'a Program, op: &ContractionOp) -> (&'a [Target], Target) {
    let targets = &program.targets[op.targets()];
    let (last, others) = targets.split_last().expect("a contraction has a target");
    (others, *last)
}

/// One of the `count` states of the current `at` this place.
#[inline(always)]
fn state<V: Lanes, const N: usize, const M: usize>(
    m: Arena<'_, V>,
    at: u32,
    count: usize,
    index: usize,
) -> TileSide<'_, Cell<V>, N, M, 1> {
    let (own, tensors) = m.cells(at, (N + M) * count).split_at(N * count);
    let own = own[N * index..].first_chunk();
    let tensor = tensors[M * index..].first_chunk();
    let (own, tensor) = own.zip(tensor).expect("the current has this state");
    (std::array::from_ref(own), std::array::from_ref(tensor))
}

#[inline(always)]
fn pair_by_pair<
    V: Lanes,
    P: Invariant<N, SUMS>,
    const N: usize,
    const M: usize,
    const SUMS: usize,
>(
    m: Arena<V>,
    op: &ContractionOp,
    (of_a, of_b): Offsets,
    program: &Program,
) {
    let (targets, line) = (targets(program, op), op.shape.line as usize);
    for (i, &row) in of_a.iter().enumerate() {
        let a = state(m, op.a, of_a.len(), i);
        for (k, &column) in of_b.iter().enumerate() {
            let (b, corner) = (state(m, op.b, of_b.len(), k), (row + column) as usize);
            contract::<V, P, N, M, SUMS, 1, 1>(a, b, targets, &OnePair { m, corner, line });
        }
    }
}

/// Which of a contraction's grids is for these vectors.
const fn tiling<V: Lanes>() -> usize {
    (V::WIDTH > 4) as usize
}

/// Does a run of contractions in tiles of `R` rows and `C` columns.
#[inline(always)]
fn in_tiles<
    V: Lanes,
    P: Invariant<N, SUMS>,
    const N: usize,
    const M: usize,
    const SUMS: usize,
    const R: usize,
    const C: usize,
>(
    m: Arena<V>,
    mut ops: &[ContractionOp],
    program: &Program,
) {
    while let Some(first) = ops.first() {
        // Neighbours mostly share their grid.
        let grid = program.grids[first.grids as usize][tiling::<V>()].as_ref();
        let products = grid.expect("it has tiles").on::<_, R, C, SUMS>(m.all());
        while let [op, rest @ ..] = ops
            && op.grids == first.grids
        {
            let targets = targets(program, op);
            for (a, b, tile) in products.tiles([op.a, op.b]) {
                contract::<V, P, N, M, SUMS, R, C>(a, b, targets, &tile);
            }
            ops = rest;
        }
    }
}

/// Defines the function for a run of contractions, with a loop for each size of tile that
/// `amplitude/program/tiling.rs` lists.
macro_rules! contraction {
    ($name:ident: $product:ty, $n:literal, $m:literal, $sums:literal, $(($r:literal, $c:literal)),*) => {
        #[inline(always)]
        pub(super) fn $name<V: Lanes>(m: Arena<V>, ops: &[ContractionOp], program: &Program) {
            let shape = &ops[0].shape;
            if V::UNROLLED && shape.a_states * shape.b_states == 1 {
                for op in ops {
                    pair_by_pair::<V, $product, $n, $m, $sums>(m, op, fixed_offsets::<1, 1>(&program.offsets, &op.shape), program);
                }
                return;
            }
            $(if const { V::UNROLLED && $r * $c * $sums <= MOST_SUMS[tiling::<V>()] } {
                if noted(stringify!($name, $r, $c), ops[0].tiles[tiling::<V>()] == [$r, $c]) {
                    return apart!((m, ops, program), |ops| in_tiles::<V, $product, $n, $m, $sums, $r, $c>(m, ops, program));
                }
            })*
            apart!((m, ops, program), |ops| for op in ops {
                pair_by_pair::<V, $product, $n, $m, $sums>(m, op, offsets(&program.offsets, &op.shape), program);
            });
        }
    };
}

contraction!(scalar: Scalars, 1, 0, 1, (1, 2));
contraction!(vector: Vectors, 4, 0, 1, (4, 4), (2, 4), (3, 3), (2, 2), (1, 4), (1, 3), (1, 2));
contraction!(gluon: Vectors, 4, 6, 1, (4, 4), (2, 4), (2, 2), (1, 4), (1, 2));
contraction!(tensor: Tensors, 6, 0, 1, (3, 3), (2, 2), (1, 2));
contraction!(weyl: Weyl, 4, 0, 2, (2, 4), (4, 2), (2, 2), (1, 4), (4, 1), (1, 3), (3, 1), (1, 2), (2, 1));
contraction!(dirac: Dirac, 8, 0, 4, (2, 2), (1, 2), (2, 1));
contraction!(one_dirac: Dirac, 8, 0, 2, (1, 2), (2, 1));
