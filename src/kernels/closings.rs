//! The products of two currents that make an amplitude. Most of the work is here.
//!
//! They are small matrix products, done in tiles whose sums stay in registers.

use super::arena::{Arena, apart};
use super::invariant_products::{Dirac, Product, Scalars, Tensors, Vectors, Weyl, add_tensors};
use crate::amplitude::{Op, Program, Target, Tiling};
use crate::simd::{Grid, Lanes, States, Tile};
use std::cell::Cell;

/// Where the results of a tile go.
trait Results<V> {
    /// In the product that starts `at` this place.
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

/// Those of two currents with one state each, which need no grid. They lie a `line` apart.
struct Lone<'a, V> {
    m: Arena<'a, V>,
    line: u32,
}

impl<V: Lanes> Results<V> for Lone<'_, V> {
    #[inline(always)]
    fn cell(&self, at: u32, _: usize, _: usize, sum: usize) -> &Cell<V> {
        &self.m.all()[at as usize + sum * self.line as usize]
    }
}

/// One tile of a closing, with `R` rows and `C` columns. `M` is 6 if the currents have tensors.
#[inline(always)]
fn close<
    V: Lanes,
    P: Product<N, SUMS>,
    const N: usize,
    const M: usize,
    const SUMS: usize,
    const R: usize,
    const C: usize,
>(
    (a, tensors_a): States<Cell<V>, N, M, R>,
    (b, tensors_b): States<Cell<V>, N, M, C>,
    (others, mut last): (&[Target], Target),
    results: &impl Results<V>,
) {
    // Adding to −0 changes nothing, so the first multiply-add becomes a product.
    let mut sums = [[[-V::ZERO; SUMS]; C]; R];
    // A routine, in which signs are free, saves a step if its sums go on from the only target.
    if V::IS_SYMBOL
        && R * C == 1
        && others.is_empty()
        && last.coefficient.abs() == 1.0
        && !last.first
    {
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

/// Its last target stands apart, as most closings have no other.
#[inline(always)]
fn targets<'a>(program: &'a Program, op: &Op) -> (&'a [Target], Target) {
    let (last, others) = program.targets[op.targets()]
        .split_last()
        .expect("a closing has a target");
    (others, *last)
}

#[inline(always)]
fn lone_state<V: Lanes, const N: usize, const M: usize>(
    m: Arena<'_, V>,
    at: u32,
) -> States<'_, Cell<V>, N, M, 1> {
    let (first, rest) = m
        .cells(at as usize, N + M)
        .split_first_chunk()
        .expect("it has N entries");
    let rest = rest.first_chunk().expect("it has M more");
    (std::array::from_ref(first), std::array::from_ref(rest))
}

#[inline(always)]
fn grid<'a, V: Lanes>(program: &'a Program, op: &Op) -> &'a Grid {
    &program.grids[op.shape.offsets as usize][Tiling::of::<V>() as usize]
}

/// A run of closings in tiles.
#[inline(always)]
fn in_tiles<
    V: Lanes,
    P: Product<N, SUMS>,
    const N: usize,
    const M: usize,
    const SUMS: usize,
    const R: usize,
    const C: usize,
>(
    m: Arena<V>,
    mut ops: &[Op],
    program: &Program,
) {
    while let Some(first) = ops.first() {
        // Neighbours mostly share their grid.
        let products = grid::<V>(program, first).on::<_, R, C, SUMS>(m.all());
        while let [op, rest @ ..] = ops
            && op.shape.offsets == first.shape.offsets
        {
            let targets = targets(program, op);
            for (a, b, tile) in products.tiles([op.a, op.b]) {
                close::<V, P, N, M, SUMS, R, C>(a, b, targets, &tile);
            }
            ops = rest;
        }
    }
}

/// Each size of tile in `amplitude/program/tiling.rs` has a loop of its own.
macro_rules! closing {
    ($name:ident: $product:ty, $n:literal, $m:literal, $sums:literal, $(($r:literal, $c:literal)),*) => {
        #[inline(always)]
        pub(super) fn $name<V: Lanes>(m: Arena<V>, ops: &[Op], program: &Program) {
            macro_rules! run {
                ($rows:literal, $columns:literal) => {
                    apart(
                        m,
                        ops,
                        program,
                        #[inline(always)]
                        |m, ops, program| in_tiles::<V, $product, $n, $m, $sums, $rows, $columns>(m, ops, program),
                    )
                };
            }
            if V::UNROLLED && ops[0].shape.a_states * ops[0].shape.b_states == 1 {
                for op in ops {
                    let (a, b, line) = (lone_state(m, op.a), lone_state(m, op.b), op.shape.line);
                    close::<V, $product, $n, $m, $sums, 1, 1>(a, b, targets(program, op), &Lone { m, line });
                }
                return;
            }
            let size = grid::<V>(program, &ops[0]).size();
            $(if const { $r * $c * $sums <= Tiling::of::<V>().most_sums() } {
                if size == [$r, $c, $sums] {
                    return run!($r, $c);
                }
            })*
            run!(1, 1)
        }
    };
}

closing!(scalar: Scalars, 1, 0, 1, (1, 2));
closing!(vector: Vectors, 4, 0, 1, (4, 4), (2, 4), (3, 3), (2, 2), (1, 4), (1, 3), (1, 2));
closing!(gluon: Vectors, 4, 6, 1, (4, 4), (2, 4), (2, 2), (1, 4), (1, 2));
closing!(tensor: Tensors, 6, 0, 1, (3, 3), (2, 2), (1, 2));
closing!(weyl: Weyl, 4, 0, 2, (2, 4), (4, 2), (2, 2), (1, 4), (4, 1), (1, 3), (3, 1), (1, 2), (2, 1));
closing!(dirac: Dirac, 8, 0, 4, (2, 2), (1, 2), (2, 1));
closing!(one_dirac: Dirac, 8, 0, 2, (1, 2), (2, 1));
