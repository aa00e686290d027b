//! The values of many classes of flavours; see [`Tabulation`](crate::amplitude::Tabulation).

use super::algebra::add_scaled;
use super::colour::coefficient;
use super::spin::sum_lanes;
use crate::amplitude::Program;
use crate::colour::Coefficients;
use crate::numeric::Real;
use crate::simd::{Lanes, MOST_LANES};

/// `K` divides the number of the vectors' states.
#[inline(always)]
fn overlaps_by<V: Lanes, const K: usize, const ONE_BLOCK: bool>(
    program: &Program,
    [left, right]: [&[V]; 2],
    rows: usize,
    out: &mut [V],
) {
    let (states, length) = (
        program.partials.states,
        if ONE_BLOCK { K } else { program.vector_states },
    );
    for (dots, out) in program.tabulation.overlaps.iter().zip(out) {
        let mut total = V::ZERO;
        for dot in dots {
            let (mut a, mut b, mut sums) =
                (dot.from[0] as usize, dot.from[1] as usize, [-V::ZERO; K]);
            for _ in 0..rows {
                let blocks = left[a..a + length].as_chunks::<K>().0.iter();
                for (x, y) in blocks.zip(right[b..b + length].as_chunks::<K>().0) {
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

/// The overlaps between two arrays that are laid out as the partial amplitudes are, of which each
/// has `rows` rows in use.
pub(crate) fn overlaps<V: Lanes>(program: &Program, sides: [&[V]; 2], rows: usize, out: &mut [V]) {
    V::enabled(
        #[inline(always)]
        || match program.vector_states {
            1 => overlaps_by::<V, 1, true>(program, sides, rows, out),
            2 => overlaps_by::<V, 2, true>(program, sides, rows, out),
            4 => overlaps_by::<V, 4, true>(program, sides, rows, out),
            states if states.is_multiple_of(4) => {
                overlaps_by::<V, 4, false>(program, sides, rows, out)
            }
            _ => overlaps_by::<V, 3, false>(program, sides, rows, out),
        },
    );
}

/// The value of each class, summed over the lanes that hold one point.
pub(crate) fn class_values<V: Lanes>(
    program: &Program,
    arena: &[V],
    overlaps: &[V],
    out: &mut [V],
) {
    V::enabled(
        #[inline(always)]
        || {
            let scale = V::exact(program.scale);
            for (terms, out) in program.tabulation.values.iter().zip(out) {
                let ((pairs, rest), mut sums) = (terms.as_chunks::<2>(), [V::ZERO; 2]);
                for pair in pairs {
                    for i in 0..2 {
                        sums[i] = arena[pair[i][0] as usize]
                            .mul_add(overlaps[pair[i][1] as usize], sums[i]);
                    }
                }
                for &[weight, overlap] in rest {
                    sums[0] = arena[weight as usize].mul_add(overlaps[overlap as usize], sums[0]);
                }
                *out = sum_lanes(sums[0] + sums[1], program.request.lanes.bits) * scale;
            }
        },
    );
}

/// The largest value that a class would have if its terms did not cancel.
#[inline(always)]
pub(crate) fn largest_terms<V: Lanes>(program: &Program, arena: &[V], overlaps: &[V]) -> V {
    let mut largest = V::ZERO;
    for terms in &program.tabulation.values {
        let mut sum = V::ZERO;
        for &[weight, overlap] in terms {
            sum = sum + (arena[weight as usize] * overlaps[overlap as usize]).abs();
        }
        largest = largest.max(sum);
    }
    sum_lanes(largest, program.request.lanes.bits) * V::exact(program.scale)
}

#[inline(always)]
fn apply_by<V: Lanes, const K: usize>(
    program: &Program,
    matrices: &[&Coefficients; MOST_LANES],
    partials: &[V],
    row: &mut [V],
    out: &mut [V],
) {
    let (flows, blocks) = (program.partials.flows, program.partials.states / K);
    let (partials, out) = (partials.as_chunks::<K>().0, out.as_chunks_mut::<K>().0);
    let (row, shared) = (
        &mut row[..flows],
        matrices[..V::WIDTH]
            .iter()
            .all(|&m| std::ptr::eq(m, matrices[0])),
    );
    for a in 0..flows {
        for (at, entry) in (a * flows..).zip(row.iter_mut()) {
            *entry = if shared {
                coefficient(matrices[0].high[at], matrices[0].low[at])
            } else {
                let mut lanes = [0.0.into(); MOST_LANES];
                for lane in 0..V::WIDTH {
                    lanes[lane] = Real::rounded(matrices[lane].get(at));
                }
                V::read(&lanes)
            };
        }
        for first in (0..program.n_partials).map(|partial| partial * flows * blocks) {
            for block in first..first + blocks {
                let mut sums = [-V::ZERO; K];
                for (b, &entry) in row.iter().enumerate() {
                    sums = add_scaled(sums, entry, partials[block + b * blocks]);
                }
                out[block + a * blocks] = sums;
            }
        }
    }
}

/// Multiplies each partial amplitude by each lane's matrix of flows. `row` has room for one row.
pub(crate) fn apply_operators<V: Lanes>(
    program: &Program,
    matrices: &[&Coefficients; MOST_LANES],
    partials: &[V],
    row: &mut [V],
    out: &mut [V],
) {
    V::enabled(
        #[inline(always)]
        || match program.partials.states % 8 {
            0 => apply_by::<V, 8>(program, matrices, partials, row, out),
            4 => apply_by::<V, 4>(program, matrices, partials, row, out),
            2 | 6 => apply_by::<V, 2>(program, matrices, partials, row, out),
            _ => apply_by::<V, 1>(program, matrices, partials, row, out),
        },
    );
}
