//! The overlaps of partial amplitudes, and the values of the classes of flavours that are sums of them;
//! see [`Tabulation`](crate::amplitude::Tabulation). A program for one class has a single overlap: the
//! square of its amplitudes.

use super::colour::colour_sum;
use super::spin::{Sides, sum_lanes};
use crate::amplitude::Program;
use crate::colour::ColourSum;
use crate::simd::Lanes;

#[inline(always)]
fn is_plain_square(program: &Program) -> bool {
    program.tabulation.values.is_empty() || program.tabulation.is_square
}

/// The overlaps of the roots of the colour sum, which have `rows` rows. `K` divides the number of the
/// vectors' states.
#[inline(always)]
fn overlaps_by<V: Lanes, const K: usize, const ONE_BLOCK: bool>(
    program: &Program,
    roots: &[V],
    rows: usize,
    out: &mut [V],
) {
    let states = program.partials.states;
    let length = if ONE_BLOCK { K } else { program.vector_states };
    for (dots, out) in program.tabulation.overlaps.iter().zip(out) {
        let mut total = V::ZERO;
        for dot in dots {
            let (mut a, mut b, mut sums) =
                (dot.from[0] as usize, dot.from[1] as usize, [-V::ZERO; K]);
            for _ in 0..rows {
                let blocks = roots[a..a + length].as_chunks::<K>().0.iter();
                for (x, y) in blocks.zip(roots[b..b + length].as_chunks::<K>().0) {
                    for i in 0..K {
                        sums[i] = x[i].mul_add(y[i], sums[i]);
                    }
                }
                (a, b) = (a + states, b + states);
            }
            for i in 1..K {
                sums[0] = sums[0] + sums[i];
            }
            total = sums[0].mul_add(V::constant(dot.sign), total);
        }
        *out = total;
    }
}

/// Sums each overlap over colour and spin, into `out`, lane by lane. If `keeps_roots`, `roots` is left with
/// the numbers whose products make that sum, laid out as the amplitudes are.
#[inline(never)]
pub(crate) fn square<V: Lanes>(
    table: &ColourSum,
    program: &Program,
    amplitudes: &[V],
    keeps_roots: bool,
    [roots, work, out]: [&mut [V]; 3],
) {
    let (states, rows) = (program.amplitudes.states, table.squares.rows);
    let (size, is_plain) = (program.amplitudes.flows * states, is_plain_square(program));
    V::enabled(
        #[inline(always)]
        || {
            for (partial, amplitudes) in amplitudes.chunks_exact(size).enumerate() {
                let roots = match is_plain && !keeps_roots {
                    true => &mut [],
                    false => &mut roots[partial * size..][..rows * states],
                };
                out[0] = colour_sum(table, amplitudes, states, work, roots);
            }
            match program.vector_states {
                _ if is_plain => {}
                1 => overlaps_by::<V, 1, true>(program, roots, rows, out),
                2 => overlaps_by::<V, 2, true>(program, roots, rows, out),
                4 => overlaps_by::<V, 4, true>(program, roots, rows, out),
                states if states.is_multiple_of(4) => {
                    overlaps_by::<V, 4, false>(program, roots, rows, out)
                }
                _ => overlaps_by::<V, 3, false>(program, roots, rows, out),
            }
        },
    );
}

/// The states that each overlap has on one of its [`sides`], where those have to be gathered.
fn states_of_sides(program: &Program) -> impl Iterator<Item = usize> {
    let overlaps = program.tabulation.overlaps.iter();
    overlaps.filter(|_| !is_plain_square(program)).map(|dots| {
        let mixed = dots.iter().filter(|dot| dot.from[0] != dot.from[1]);
        (dots.len() + mixed.count()) * program.vector_states
    })
}

/// The most states that [`sides`] gathers for one flow.
pub(crate) fn largest_side(program: &Program) -> usize {
    states_of_sides(program).max().unwrap_or_default()
}

/// The states of one flow on one side of all overlaps.
pub(crate) fn all_sides(program: &Program) -> usize {
    let gathered: usize = states_of_sides(program).sum();
    gathered.max(program.amplitudes.states)
}

/// The two sides of an overlap of `array`, which has `rows` rows in use. The kernels want products that
/// are symmetric in the flows, so X·Y becomes (X, Y)·(Y, X)/2. `room` takes the copies.
#[inline(always)]
pub(crate) fn sides<'a, V: Lanes>(
    program: &Program,
    (array, rows): (&'a [V], usize),
    overlap: usize,
    room: &'a mut [V],
) -> Sides<'a, V> {
    let (states, length) = (program.amplitudes.states, program.vector_states);
    let mut sides = Sides {
        left: &array[..rows * states],
        right: &array[..rows * states],
        flows: rows,
        states,
        lanes: program.lanes,
    };
    if is_plain_square(program) {
        return sides;
    }
    let ((left, right), mut at) = (room.split_at_mut(room.len() / 2), 0);
    for row in 0..rows {
        for dot in &program.tabulation.overlaps[overlap] {
            let [x, y] = [dot.from[0] as usize, dot.from[1] as usize];
            let factor = if x == y { dot.sign } else { 0.5 * dot.sign };
            for [a, b] in [[x, y], [y, x]].into_iter().take(1 + usize::from(x != y)) {
                left[at..][..length].copy_from_slice(&array[a + row * states..][..length]);
                let right = &mut right[at..][..length];
                for (to, &from) in right.iter_mut().zip(&array[b + row * states..]) {
                    *to = from * V::constant(factor);
                }
                at += length;
            }
        }
    }
    (sides.left, sides.right, sides.states) = (&left[..at], &right[..at], at / rows);
    sides
}

/// The value of one class, from a sum for each overlap. Those are `stride` apart.
#[inline(always)]
pub(crate) fn class_value<V: Lanes>(
    program: &Program,
    arena: &[V],
    (sums, stride): (&[V], usize),
    class: usize,
) -> V {
    let Some(terms) = program.tabulation.values.get(class) else {
        return sums[0];
    };
    // Two sums at once, so that no multiply-add waits for the one before.
    let [mut value, mut other] = [V::ZERO; 2];
    for &[weight, overlap] in terms {
        let sum = sums[overlap as usize * stride];
        (value, other) = (other, arena[weight as usize].mul_add(sum, value));
    }
    value + other
}

/// The largest value that a class would have if its terms did not cancel.
#[inline(always)]
pub(crate) fn largest_terms<V: Lanes>(
    program: &Program,
    arena: &[V],
    (sums, stride): (&[V], usize),
) -> V {
    let mut largest = V::ZERO;
    for terms in &program.tabulation.values {
        let mut sum = V::ZERO;
        for &[weight, overlap] in terms {
            sum = sum + (arena[weight as usize] * sums[overlap as usize * stride]).abs();
        }
        largest = largest.max(sum);
    }
    sum_lanes(largest, program.lanes.bits)
}
