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

/// The `N` flows of one side from the `first` on. The last flow stands in for those past it.
#[inline(always)]
fn rows<'a, V, const N: usize>(side: &'a [V], first: usize, sides: &Sides<V>) -> [&'a [V]; N] {
    let mut rows = [&side[..sides.states]; N];
    for (r, row) in rows.iter_mut().enumerate() {
        *row = &side[(first + r).min(sides.flows - 1) * sides.states..][..sides.states];
    }
    rows
}

/// `products[r][b]` = Σ_state `left[first + r]` × `right[b]` for a panel, in tiles from the diagonal on.
#[inline(always)]
fn products<V: Lanes, const ROWS: usize, const COLUMNS: usize>(
    sides: Sides<V>,
    first: usize,
    products: &mut [V],
) {
    let (flows, states) = (sides.flows, sides.states);
    for column in (first..flows).step_by(COLUMNS) {
        let b = rows::<V, COLUMNS>(sides.right, column, &sides);
        for row in (first..flows.min(first + PANEL).min(column + COLUMNS)).step_by(ROWS) {
            let a = rows::<V, ROWS>(sides.left, row, &sides);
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

/// One flow's products with itself and the later flows, and the places of their entries in the `tables`.
#[derive(Clone, Copy)]
struct Row<'a, V> {
    tables: &'a Correlations,
    products: &'a [V],
    places: &'a [u32],
    /// The operator that each stored one stands for in this row.
    renamed: &'a [u16],
    /// The bits of a lane's number that hold polarisations of one point.
    lane_bits: usize,
}

/// The sums of a row for the eight stored operators from `first` on, in every lane.
#[inline(always)]
fn contract<V: Lanes>(row: Row<V>, first: usize) -> [V; 8] {
    let (tables, mut sums, operators) = (row.tables, [V::ZERO; 8], row.tables.operators);
    assert!(first < operators && first + 7 < operators);
    for (&place, &product) in row.places.iter().zip(row.products) {
        let entries = place as usize..place as usize + operators;
        let high = &tables.values.high[entries.clone()];
        let mut low = high;
        if size_of::<V::Scalar>() > 8 {
            low = &tables.values.low[entries];
        }
        for i in 0..8 {
            sums[i] = product.mul_add(coefficient(high[first + i], low[first + i]), sums[i]);
        }
    }
    sums
}

/// The sums of a row where the lanes are doubles of one point. The lanes are summed first, and then hold
/// the operators from `first` on. The sums go to lane 0 of `out`.
#[inline(always)]
fn contract_across<V: Lanes, const K: usize>(row: Row<V>, first: usize, out: &mut [V]) {
    let mut sums = [V::ZERO; K];
    for (&place, &product) in row.places.iter().zip(row.products) {
        let (product, at) = (sum_lanes(product, row.lane_bits), place as usize + first);
        let values = &row.tables.values.high[at..at + K * V::WIDTH];
        for i in 0..K {
            sums[i] = product.mul_add(V::load(&values[i * V::WIDTH..]), sums[i]);
        }
    }
    let out = V::words_mut(out);
    for (&sum, &operator) in V::words(&sums).iter().zip(&row.renamed[first..]) {
        out[usize::from(operator) * V::WIDTH] += sum;
    }
}

/// Adds a row's share of each operator to `out`.
#[inline(always)]
fn add_row<V: Lanes>(row: Row<V>, out: &mut [V]) {
    if V::UNROLLED && row.lane_bits > 0 {
        let mut first = 0;
        while first < row.tables.used {
            let vectors = (row.tables.used - first).div_ceil(V::WIDTH);
            let taken = 1 << vectors.min(8).ilog2();
            match taken {
                8 => contract_across::<V, 8>(row, first, out),
                4 => contract_across::<V, 4>(row, first, out),
                2 => contract_across::<V, 2>(row, first, out),
                _ => contract_across::<V, 1>(row, first, out),
            }
            first += taken * V::WIDTH;
        }
    } else {
        for (block, renamed) in row.renamed.as_chunks::<8>().0.iter().enumerate() {
            for (sum, &operator) in contract(row, 8 * block).into_iter().zip(renamed) {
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
        |sides: &Sides<V>, first: usize, work: &mut [V]| match sides.flows - first {
            1 => products::<V, 1, 1>(*sides, first, work),
            2 => products::<V, 2, 2>(*sides, first, work),
            3 | 6 => products::<V, 3, 3>(*sides, first, work),
            _ => products::<V, 4, 3>(*sides, first, work),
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

/// `out[operator]` = ½ Σ leftᵀ C right over the states, for every operator C. `work` has 2 × BLOCK
/// vectors for each flow, and `places` two entries.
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
        let row = Row {
            tables,
            products,
            places: &places[a..flows],
            renamed: &tables.renamed[sigma * operators..][..operators],
            lane_bits,
        };
        add_row(row, out);
        sigma += 1;
        if sigma == order {
            (orbit, sigma) = (orbit + 1, 0);
        }
    }
}
