//! The colour sum and the colour correlators of an array of amplitudes, `[flow][state]`.

use super::algebra::add_scaled;
use crate::colour::{ColourSum, Correlations, Sparse};
use crate::numeric::DoubleDouble;
use crate::simd::Lanes;

/// The most states, or rows, that are worked on together.
pub(crate) const BLOCK: usize = 4;

#[inline(always)]
fn coefficient<V: Lanes>(high: f64, low: f64) -> V {
    V::exact(DoubleDouble::from_parts(high, low))
}

/// One row of a sparse matrix on `K` states. Column c is `source[c * stride]`.
#[inline(always)]
fn row<V: Lanes, const K: usize>(
    matrix: &Sparse,
    start: usize,
    end: usize,
    source: &[[V; K]],
    stride: usize,
) -> [V; K] {
    let values = matrix.values.high[start..end]
        .iter()
        .zip(&matrix.values.low[start..end]);
    let mut sum = [V::ZERO; K];
    for (&column, (&high, &low)) in matrix.columns[start..end].iter().zip(values) {
        sum = add_scaled(
            sum,
            coefficient(high, low),
            source[column as usize * stride],
        );
    }
    sum
}

#[inline(always)]
fn sum_in_blocks<V: Lanes, const K: usize>(
    tables: &ColourSum,
    amplitudes: &[V],
    states: usize,
    work: &mut [V],
    roots: &mut [V],
) -> V {
    let (flows, blocks) = (tables.squares.width, states / K);
    let (amplitudes, roots) = (amplitudes.as_chunks::<K>().0, roots.as_chunks_mut::<K>().0);
    let (mut front, mut back) = work.as_chunks_mut::<K>().0[..2 * flows].split_at_mut(flows);
    let mut total = [V::ZERO; K];
    for block in 0..blocks {
        let (mut source, mut stride) = (&amplitudes[block..], blocks);
        for stage in &tables.transform {
            for (index, targets) in back.chunks_exact_mut(stage.width).enumerate() {
                let (stretch, mut start) = (&source[index * stage.width * stride..], 0);
                for (target, &end) in targets.iter_mut().zip(&stage.ends) {
                    *target = row(stage, start, end as usize, stretch, stride);
                    start = end as usize;
                }
            }
            std::mem::swap(&mut front, &mut back);
            (source, stride) = (&*front, 1);
        }
        let mut start = 0;
        for (index, &end) in tables.squares.ends.iter().enumerate() {
            let root = row(&tables.squares, start, end as usize, source, stride);
            start = end as usize;
            for i in 0..K {
                total[i] = root[i].mul_add(root[i], total[i]);
            }
            if let Some(kept) = roots.get_mut(index * blocks + block) {
                *kept = root;
            }
        }
    }
    let mut sum = total[0];
    for &part in &total[1..] {
        sum = sum + part;
    }
    sum
}

/// Σ Aᵀ C A over the states. `work` has 2 × BLOCK vectors for each flow. Unless `roots` is empty it
/// gets the numbers whose squares make the sum, as `[square][state]`.
#[inline(always)]
pub(crate) fn colour_sum<V: Lanes>(
    tables: &ColourSum,
    amplitudes: &[V],
    states: usize,
    work: &mut [V],
    roots: &mut [V],
) -> V {
    // Every array has an even number of states, unless all its gluons are in lanes.
    match states % BLOCK {
        0 => sum_in_blocks::<V, BLOCK>(tables, amplitudes, states, work, roots),
        2 => sum_in_blocks::<V, 2>(tables, amplitudes, states, work, roots),
        _ => sum_in_blocks::<V, 1>(tables, amplitudes, states, work, roots),
    }
}

/// `products[r][b]` = Σ_state `left[first + r]` × `right[b]` for b from `first` on, in tiles.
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
    let a = rows::<V, ROWS>(left, first, flows, states);
    for column in (first..flows).step_by(COLUMNS) {
        let b = rows::<V, COLUMNS>(right, column, flows, states);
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
                products[r * flows + (column + c).min(flows - 1)] = tile[c][r];
            }
        }
    }
}

/// Adds `K` operators' rows, from `first` on, times the products of one flow to `out`.
#[inline(always)]
fn contract<V: Lanes, const K: usize>(
    tables: &Correlations,
    places: &[u32],
    products: &[V],
    first: usize,
    renamed: &[u16],
    out: &mut [V],
) {
    let mut sums = [V::ZERO; K];
    for (&place, &product) in places.iter().zip(products) {
        let at = place as usize + first;
        let (high, low) = (
            &tables.values.high[at..at + K],
            if size_of::<V::Scalar>() > 8 {
                &tables.values.low[at..at + K]
            } else {
                &[0.0; K]
            },
        );
        for i in 0..K {
            sums[i] = product.mul_add(coefficient(high[i], low[i]), sums[i]);
        }
    }
    for (sum, &operator) in sums.into_iter().zip(&renamed[first..first + K]) {
        out[usize::from(operator)] = out[usize::from(operator)] + sum;
    }
}

/// `out[operator]` = ½ Σ leftᵀ C right over the states, for a form that is symmetric in its two
/// sides. `work` has BLOCK vectors for each flow, and `places` two entries.
#[inline(always)]
pub(crate) fn colour_correlators<V: Lanes>(
    tables: &Correlations,
    [left, right]: [&[V]; 2],
    states: usize,
    work: &mut [V],
    places: &mut [u32],
    out: &mut [V],
) {
    let (flows, order, operators) = (
        left.len() / states,
        tables.quotients.order(),
        tables.operators,
    );
    let (relative, places) = places.split_at_mut(order);
    out[..operators].fill(V::ZERO);
    let (mut orbit_start, mut sigma) = (0, 0);
    for a in 0..flows {
        match (a % BLOCK, flows - a) {
            (0, 1) => products::<V, 1, 1>(left, right, states, flows, a, work),
            (0, 2) => products::<V, 2, 2>(left, right, states, flows, a, work),
            (0, _) => products::<V, BLOCK, 3>(left, right, states, flows, a, work),
            _ => {}
        }
        let row = &mut work[a % BLOCK * flows..][a..flows];
        row[0] = row[0] * V::constant(0.5);
        tables.quotients.fill(sigma, relative);
        let mut base = orbit_start / order * flows + orbit_start;
        for places in places[orbit_start..flows].chunks_exact_mut(order) {
            for (place, &pi) in places.iter_mut().zip(&*relative) {
                *place = (base as u32 + pi) * operators as u32;
            }
            base += order;
        }
        let renamed = &tables.renamed[sigma * operators..];
        for first in (0..operators).step_by(8) {
            if operators - first >= 8 {
                contract::<V, 8>(tables, &places[a..flows], row, first, renamed, out);
            } else {
                contract::<V, 4>(tables, &places[a..flows], row, first, renamed, out);
            }
        }
        sigma += 1;
        if sigma == order {
            (orbit_start, sigma) = (orbit_start + order, 0);
        }
    }
}
