//! All colour correlators of one point, round by round; see [`Matchings`].

use super::algebra::add;
use super::colour::walsh;
use super::correlators::{PANEL, panel};
use super::spin::{Sides, sum_lanes};
use crate::colour::Matchings;
use crate::simd::Lanes;

const BLOCKS: usize = Matchings::BLOCKS;
const INVARIANTS: usize = Matchings::INVARIANTS;

/// The Walsh transform of each group of `flows`, into `out[block][flow][state]`.
#[inline(always)]
fn transform<V: Lanes>(amplitudes: &Sides<V>, flows: &[u32], out: &mut [V]) {
    let (states, size) = (amplitudes.states, flows.len() / BLOCKS);
    for (place, members) in flows.as_chunks::<BLOCKS>().0.iter().enumerate() {
        let mut rows = [&amplitudes.left[..states]; BLOCKS];
        for (row, &flow) in rows.iter_mut().zip(members) {
            *row = &amplitudes.left[flow as usize * states..][..states];
        }
        for state in 0..states {
            let mut x = [V::ZERO; BLOCKS];
            for i in 0..BLOCKS {
                x[i] = rows[i][state];
            }
            x = walsh(x);
            for block in 0..BLOCKS {
                out[(block * size + place) * states + state] = x[block];
            }
        }
    }
}

/// One round's invariants, from lane 0 of the first vector on. The lanes past them mean nothing.
#[inline(always)]
fn invariants<V: Lanes>(values: &[f64], transformed: &Sides<V>, work: &mut [V]) -> [V; INVARIANTS] {
    let (size, vectors) = (transformed.flows / BLOCKS, INVARIANTS.div_ceil(V::WIDTH));
    let (mut at, mut sums) = (0, [V::ZERO; INVARIANTS]);
    for block in transformed.left.chunks_exact(size * transformed.states) {
        let sides = Sides {
            left: block,
            right: block,
            flows: size,
            ..*transformed
        };
        for a in 0..size {
            if a % PANEL == 0 {
                panel(&sides, a, work);
            }
            let mut row = [V::ZERO; INVARIANTS];
            for &product in &work[a % PANEL * size..][a..size] {
                let product = sum_lanes(product, sides.lanes.bits);
                let entries = &values[at..at + vectors * V::WIDTH];
                for i in 0..vectors {
                    row[i] = product.mul_add(V::load(&entries[i * V::WIDTH..]), row[i]);
                }
                at += INVARIANTS;
            }
            sums = add(sums, row);
        }
    }
    sums
}

/// Computes all colour correlators in double precision, with the sums in lane 0. `room` takes a copy of the
/// amplitudes.
#[inline(always)]
pub(crate) fn matched_correlators<V: Lanes>(
    tables: &Matchings,
    amplitudes: &Sides<V>,
    work: &mut [V],
    room: &mut [V],
    out: &mut [V],
) {
    let room = &mut room[..amplitudes.left.len()];
    let mut found = [[0.0; INVARIANTS]; Matchings::ROUNDS];
    for (found, flows) in (found.iter_mut()).zip(tables.flows.chunks_exact(amplitudes.flows)) {
        transform(amplitudes, flows, room);
        let transformed = Sides {
            left: room,
            ..*amplitudes
        };
        let sums = invariants(&tables.values, &transformed, work);
        found.copy_from_slice(&V::words(&sums)[..INVARIANTS]);
    }
    let (operators, mut start) = (&tables.operators, 0);
    for (out, &end) in out.iter_mut().zip(&operators.ends) {
        *out = V::ZERO;
        for at in start..end as usize {
            let invariant = found.as_flattened()[operators.columns[at] as usize];
            V::words_mut(std::slice::from_mut(out))[0] += invariant * operators.values.high[at];
        }
        start = end as usize;
    }
}
