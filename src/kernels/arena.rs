//! Checked access to the array that the kernels read and write.

use super::algebra::{add, add_scaled};
use crate::amplitude::Program;
use crate::amplitude::ops::{Shape, Span, VertexOp};
use crate::simd::{Lanes, groups};
use std::cell::Cell;

/// A place in the arena. Operations hold theirs as `u32`, to stay small.
pub(super) trait Place: Copy {
    fn index(self) -> usize;
}

impl Place for usize {
    #[inline(always)]
    fn index(self) -> usize {
        self
    }
}

impl Place for u32 {
    #[inline(always)]
    fn index(self) -> usize {
        self as usize
    }
}

/// The states of a current, each with `N` components.
type States<'a, V, const N: usize> = &'a [[Cell<V>; N]];

/// The vectors of a program. They are cells, as a kernel reads and writes different parts of them at once.
#[derive(Clone, Copy)]
pub(super) struct Arena<'a, V>(&'a [Cell<V>]);

impl<'a, V: Lanes> Arena<'a, V> {
    #[inline(always)]
    pub fn new(vectors: &'a mut [V]) -> Self {
        Self(Cell::from_mut(vectors).as_slice_of_cells())
    }

    #[inline(always)]
    pub fn get(self, at: impl Place) -> V {
        self.0[at.index()].get()
    }

    #[inline(always)]
    pub fn set(self, at: impl Place, value: V) {
        self.0[at.index()].set(value);
    }

    #[inline(always)]
    pub fn cells(self, at: impl Place, length: usize) -> &'a [Cell<V>] {
        self.groups::<1>(at, length).as_flattened()
    }

    #[inline(always)]
    pub fn span(self, span: Span) -> &'a [Cell<V>] {
        self.cells(span.at, span.length as usize)
    }

    #[inline(always)]
    pub fn all(self) -> &'a [Cell<V>] {
        self.0
    }

    /// A stretch as an arena of its own. With a constant length, its checks cost nothing.
    #[inline(always)]
    pub fn part(self, at: impl Place, length: usize) -> Self {
        Self(self.cells(at, length))
    }

    /// `count` groups of `N` vectors. Every place and count of a program fits 32 bits.
    #[inline(always)]
    pub fn groups<const N: usize>(self, at: impl Place, count: usize) -> States<'a, V, N> {
        groups(self.0, at.index(), count as u32)
    }

    /// The states of the two currents at a vertex, and those of the current that they make.
    #[inline(always)]
    pub fn operands<const A: usize, const B: usize, const OUT: usize>(
        self,
        op: &VertexOp<impl Sized>,
        (of_a, of_b): Offsets,
    ) -> (States<'a, V, A>, States<'a, V, B>, States<'a, V, OUT>) {
        let (a, b) = (self.groups(op.a, of_a.len()), self.groups(op.b, of_b.len()));
        (a, b, self.groups(op.out, of_a.len() * of_b.len()))
    }

    /// The tensors that follow the `count` states of a gluon current, if it `has` them.
    #[inline(always)]
    pub fn tensors(self, has: bool, current: u32, count: usize) -> States<'a, V, 6> {
        let at = current as usize + 4 * count;
        if has { self.groups(at, count) } else { &[] }
    }

    /// Adds `factor` times a `term` to the sum `at` this place, which the `first` term overwrites.
    #[inline(always)]
    pub fn add<const N: usize>(self, at: impl Place, first: bool, factor: V, term: [V; N]) {
        let out = &self.groups(at, 1)[0];
        write(out, add_scaled(so_far(out, first), factor, term));
    }

    #[inline(always)]
    pub fn load<const N: usize>(self, at: impl Place) -> [V; N] {
        read(&self.groups(at, 1)[0])
    }

    #[inline(always)]
    pub fn store<const N: usize>(self, at: impl Place, values: [V; N]) {
        write(&self.groups(at, 1)[0], values);
    }
}

/// Does `work` on a run of operations in a function of its own, as long loops need the registers to
/// themselves. The arena and the program keep their names, and arrive there as arguments.
macro_rules! apart {
    (($m:ident, $run:expr, $program:ident), |$ops:ident| $work:expr) => {
        $crate::kernels::arena::call_apart(
            $m,
            $run,
            $program,
            #[inline(always)]
            move |$m: Arena<V>, $ops, $program: &Program| {
                let _ = $program;
                $work
            },
        )
    };
}
pub(super) use apart;

#[inline(never)]
pub(super) fn call_apart<V: Lanes, Op>(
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

/// Adds a `term` to a sum, which the `first` term overwrites.
#[inline(always)]
pub(super) fn add_to<V: Lanes, const N: usize>(cells: &[Cell<V>; N], first: bool, term: [V; N]) {
    write(cells, add(so_far(cells, first), term));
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
    let (first, a) = (shape.offsets as usize, shape.a_states as usize);
    table[first..first + a + shape.b_states as usize].split_at(a)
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
