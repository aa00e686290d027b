//! Colour correlators of an array of amplitudes, `[flow][state]`.
//!
//! The spins are summed first, into one product for each pair of flows. Every operator is then a
//! sum over those products.

use super::colour::{BLOCK, coefficient};
use super::spin::{Sides, sum_lanes};
use crate::colour::Correlations;
use crate::simd::Lanes;

/// The rows whose products are made together, so that the other flows pass the cache once for all.
pub(super) const PANEL: usize = 2 * BLOCK;

/// `products[r][b]` = Σ_state `left[first + r]` × `right[b]` for a panel, in tiles from the diagonal on.
#[inline(always)]
fn products<V: Lanes, const ROWS: usize, const COLUMNS: usize>(
    left: &[V],
    right: &[V],
    states: usize,
    flows: usize,
    first: usize,
    products: &mut [V],
) {
    #[inline(always)]
    fn rows<V, const N: usize>(
        array: &[V],
        first: usize,
        flows: usize,
        states: usize,
    ) -> [&[V]; N] {
        let mut rows = [&array[..states]; N];
        for (r, row) in rows.iter_mut().enumerate() {
            *row = &array[(first + r).min(flows - 1) * states..][..states];
        }
        rows
    }

    for column in (first..flows).step_by(COLUMNS) {
        let b = rows::<V, COLUMNS>(right, column, flows, states);
        for row in (first..flows.min(first + PANEL).min(column + COLUMNS)).step_by(ROWS) {
            let a = rows::<V, ROWS>(left, row, flows, states);
            let mut tile = [[V::ZERO; ROWS]; COLUMNS];
            for state in 0..states {
                for r in 0..ROWS {
                    for c in 0..COLUMNS {
                        tile[c][r] = a[r][state].mul_add(b[c][state], tile[c][r]);
                    }
                }
            }
            for c in 0..COLUMNS {
                for r in 0..ROWS {
                    products[(row - first + r) * flows + (column + c).min(flows - 1)] = tile[c][r];
                }
            }
        }
    }
}

/// One flow's products with itself and the later flows, and the places of their table entries.
#[derive(Clone, Copy)]
struct Row<'a, V> {
    products: &'a [V],
    places: &'a [u32],
}

/// The sums of a row for the `K` stored operators in `which`, in every lane.
#[inline(always)]
fn contract<V: Lanes, const K: usize>(
    tables: &Correlations,
    row: Row<V>,
    which: [usize; K],
) -> [V; K] {
    let (mut sums, operators) = ([V::ZERO; K], tables.operators);
    assert!(which.iter().all(|&operator| operator < operators));
    for (&place, &product) in row.places.iter().zip(row.products) {
        let entries = place as usize..place as usize + operators;
        let high = &tables.values.high[entries.clone()];
        let low = if size_of::<V::Scalar>() > 8 {
            &tables.values.low[entries]
        } else {
            high
        };
        for i in 0..K {
            sums[i] = product.mul_add(coefficient(high[which[i]], low[which[i]]), sums[i]);
        }
    }
    sums
}

/// The sums of a row where the lanes are doubles of one point. The lanes are summed first, and then hold
/// the operators from `first` on. The sums go to lane 0 of `out`.
#[inline(always)]
fn contract_across<V: Lanes, const K: usize>(
    tables: &Correlations,
    row: Row<V>,
    lane_bits: usize,
    first: usize,
    renamed: &[u16],
    out: &mut [V],
) {
    let mut sums = [V::ZERO; K];
    for (&place, &product) in row.places.iter().zip(row.products) {
        let (product, at) = (sum_lanes(product, lane_bits), place as usize + first);
        let values = &tables.values.high[at..at + K * V::WIDTH];
        for i in 0..K {
            sums[i] = product.mul_add(V::load(&values[i * V::WIDTH..]), sums[i]);
        }
    }
    let out = V::words_mut(out);
    for (&sum, &operator) in V::words(&sums).iter().zip(&renamed[first..]) {
        out[usize::from(operator) * V::WIDTH] += sum;
    }
}

/// Adds a row's share of each operator to `out`.
#[inline(always)]
fn add_row<V: Lanes>(
    tables: &Correlations,
    row: Row<V>,
    sigma: usize,
    lane_bits: usize,
    out: &mut [V],
) {
    let renamed = &tables.renamed[sigma * tables.operators..][..tables.operators];
    if V::UNROLLED && lane_bits > 0 {
        let mut first = 0;
        while first < tables.used {
            let vectors = (tables.used - first).div_ceil(V::WIDTH);
            let taken = 1 << vectors.min(8).ilog2();
            match taken {
                8 => contract_across::<V, 8>(tables, row, lane_bits, first, renamed, out),
                4 => contract_across::<V, 4>(tables, row, lane_bits, first, renamed, out),
                2 => contract_across::<V, 2>(tables, row, lane_bits, first, renamed, out),
                _ => contract_across::<V, 1>(tables, row, lane_bits, first, renamed, out),
            }
            first += taken * V::WIDTH;
        }
    } else {
        for (block, renamed) in renamed.as_chunks::<8>().0.iter().enumerate() {
            let i = 8 * block;
            let sums = contract(
                tables,
                row,
                [i, i + 1, i + 2, i + 3, i + 4, i + 5, i + 6, i + 7],
            );
            for (sum, &operator) in sums.into_iter().zip(renamed) {
                out[usize::from(operator)] = out[usize::from(operator)] + sum;
            }
        }
    }
}

/// The products of the panel that starts at the flow `first`.
#[inline(always)]
pub(super) fn panel<V: Lanes>(sides: &Sides<V>, first: usize, work: &mut [V]) {
    V::enabled_with(
        #[inline(always)]
        |sides: &Sides<V>, first: usize, work: &mut [V]| {
            let Sides {
                left,
                right,
                flows,
                states,
                ..
            } = *sides;
            match flows - first {
                1 => products::<V, 1, 1>(left, right, states, flows, first, work),
                2 => products::<V, 2, 2>(left, right, states, flows, first, work),
                3 | 6 => products::<V, 3, 3>(left, right, states, flows, first, work),
                _ => products::<V, 4, 3>(left, right, states, flows, first, work),
            }
        },
        sides,
        first,
        work,
    );
}

/// ½ Σ leftᵀ C right over the states, for each lane's own `matrix` C. That has the entries of the flows
/// a ≤ b, with the diagonal halved.
#[inline(always)]
pub(crate) fn own_correlator<V: Lanes>(matrix: &[V], sides: &Sides<V>, work: &mut [V]) -> V {
    let (flows, mut entries, mut sums) = (sides.flows, matrix.iter(), [V::ZERO; 2]);
    for a in 0..flows {
        if a % PANEL == 0 {
            panel(sides, a, work);
        }
        for (&product, &entry) in work[a % PANEL * flows..][a..flows].iter().zip(&mut entries) {
            sums = [sums[1], product.mul_add(entry, sums[0])];
        }
    }
    sums[0] + sums[1]
}

/// `out[operator]` = ½ Σ leftᵀ C right over the states, for every operator C. `work` has 2 × BLOCK vectors for each flow, and `places` two entries.
#[inline(always)]
pub(crate) fn colour_correlators<V: Lanes>(
    tables: &Correlations,
    sides: &Sides<V>,
    work: &mut [V],
    places: &mut [u32],
    out: &mut [V],
) {
    let (flows, lane_bits) = (sides.flows, sides.lanes.bits);
    let (order, operators) = (tables.quotients.order(), tables.operators);
    let (room, places) = places.split_at_mut(order);
    out[..operators].fill(V::ZERO);
    let (mut orbit, mut sigma) = (0, 0);
    for a in 0..flows {
        if a % PANEL == 0 {
            panel(sides, a, work);
        }
        let products = &mut work[a % PANEL * flows..][a..flows];
        products[0] = products[0] * V::constant(0.5);
        let (relative, mut start) = (tables.quotients.row(sigma, room), orbit * order);
        while start < flows {
            for (place, &pi) in places[start..].iter_mut().zip(relative) {
                *place =
                    ((orbit * flows + start) as u32 + pi) * operators as u32 + tables.first as u32;
            }
            start += order;
        }
        add_row(
            tables,
            Row {
                products,
                places: &places[a..flows],
            },
            sigma,
            lane_bits,
            out,
        );
        sigma += 1;
        if sigma == order {
            (orbit, sigma) = (orbit + 1, 0);
        }
    }
}
