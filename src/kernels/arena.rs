//! Checked access to the array that the kernels read and write.

use crate::amplitude::Program;
use crate::amplitude::ops::{Shape, Span};
use crate::simd::{Lanes, groups};
use std::cell::Cell;

/// The vectors of a program. They are cells, as a kernel reads and writes different parts of them at once.
#[derive(Clone, Copy)]
pub(super) struct Arena<'a, V>(&'a [Cell<V>]);

impl<'a, V: Lanes> Arena<'a, V> {
    #[inline(always)]
    pub fn new(vectors: &'a mut [V]) -> Self {
        Self(Cell::from_mut(vectors).as_slice_of_cells())
    }

    #[inline(always)]
    pub fn get(self, at: usize) -> V {
        self.0[at].get()
    }

    #[inline(always)]
    pub fn set(self, at: usize, value: V) {
        self.0[at].set(value);
    }

    #[inline(always)]
    pub fn cells(self, at: usize, length: usize) -> &'a [Cell<V>] {
        self.groups::<1>(at, length).as_flattened()
    }

    #[inline(always)]
    pub fn span(self, span: Span) -> &'a [Cell<V>] {
        self.cells(span.at as usize, span.length as usize)
    }

    #[inline(always)]
    pub fn all(self) -> &'a [Cell<V>] {
        self.0
    }

    /// A stretch as an arena of its own. With a constant length, its checks cost nothing.
    #[inline(always)]
    pub fn part(self, at: usize, length: usize) -> Self {
        Self(self.cells(at, length))
    }

    /// `count` groups of `N` vectors. Every place and count of a program fits 32 bits.
    #[inline(always)]
    pub fn groups<const N: usize>(self, at: usize, count: usize) -> &'a [[Cell<V>; N]] {
        groups(self.0, at, count as u32)
    }

    #[inline(always)]
    pub fn load<const N: usize>(self, at: usize) -> [V; N] {
        read(&self.groups(at, 1)[0])
    }

    #[inline(always)]
    pub fn store<const N: usize>(self, at: usize, values: [V; N]) {
        write(&self.groups(at, 1)[0], values);
    }
}

/// Does a run of operations in a function of its own, as long loops need the registers to themselves.
#[inline(never)]
pub(super) fn apart<V: Lanes, Op>(
    m: Arena<V>,
    ops: &[Op],
    program: &Program,
    work: impl FnOnce(Arena<V>, &[Op], &Program),
) {
    V::enabled_with(
        #[inline(always)]
        |m, ops, program| {
            V::align_stack();
            work(m, ops, program);
        },
        m,
        ops,
        program,
    );
}

#[inline(always)]
pub(super) fn read<V: Lanes, const N: usize>(cells: &[Cell<V>; N]) -> [V; N] {
    let mut values = [V::ZERO; N];
    for i in 0..N {
        values[i] = cells[i].get();
    }
    values
}

/// The sum that a term is added to. For the `first` term that is −0, to which adding costs nothing.
#[inline(always)]
pub(super) fn so_far<V: Lanes, const N: usize>(cells: &[Cell<V>; N], first: bool) -> [V; N] {
    if first { [-V::ZERO; N] } else { read(cells) }
}

#[inline(always)]
pub(super) fn write<V: Lanes, const N: usize>(cells: &[Cell<V>; N], values: [V; N]) {
    for i in 0..N {
        cells[i].set(values[i]);
    }
}

/// The right-handed and the left-handed half of a Dirac spinor.
#[inline(always)]
pub(super) fn halves<V>(cells: &[Cell<V>; 8]) -> (&[Cell<V>; 4], &[Cell<V>; 4]) {
    let halves = cells.as_chunks().0;
    (&halves[0], &halves[1])
}

/// What the states of an operation's two currents add to the number of their product's state.
pub(super) type Offsets<'a> = (&'a [u32], &'a [u32]);

#[inline(always)]
pub(super) fn offsets<'a>(table: &'a [u32], shape: &Shape) -> Offsets<'a> {
    let (first, a, b) = (
        shape.offsets as usize,
        shape.a_states as usize,
        shape.b_states as usize,
    );
    table[first..first + a + b].split_at(a)
}

/// The offsets of a shape that is known to have `A` and `B` states. A lone state adds nothing.
#[inline(always)]
pub(super) fn fixed_offsets<'a, const A: usize, const B: usize>(
    table: &'a [u32],
    shape: &Shape,
) -> Offsets<'a> {
    if A * B == 1 {
        return (&[0], &[0]);
    }
    let (a, b) = table[shape.offsets as usize..][..A + B].split_at(A);
    (if A == 1 { &[0] } else { a }, if B == 1 { &[0] } else { b })
}
