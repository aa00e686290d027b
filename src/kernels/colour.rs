//! The colour sum of an array of amplitudes, `[flow][state]`.

use super::algebra::add_scaled;
use crate::colour::{ColourSum, Sparse};
use crate::numeric::DoubleDouble;
use crate::simd::Lanes;

/// The most states that are worked on together.
pub(crate) const BLOCK: usize = 8;

#[inline(always)]
pub(super) fn coefficient<V: Lanes>(high: f64, low: f64) -> V {
    V::exact(DoubleDouble::from_parts(high, low))
}

/// One row of a sparse matrix on `K` states of `S` stretches. Column c is `source[c * stride]`.
#[inline(always)]
fn row<V: Lanes, const K: usize, const S: usize>(
    matrix: &Sparse,
    start: usize,
    end: usize,
    stretches: [&[[V; K]]; S],
    stride: usize,
) -> [[V; K]; S] {
    let values = matrix.values.high[start..end]
        .iter()
        .zip(&matrix.values.low[start..end]);
    let mut sums = [[V::ZERO; K]; S];
    for (&column, (&high, &low)) in matrix.columns[start..end].iter().zip(values) {
        let (factor, at) = (coefficient(high, low), column as usize * stride);
        for s in 0..S {
            sums[s] = add_scaled(sums[s], factor, stretches[s][at]);
        }
    }
    sums
}

/// One stage of the transform, on `S` stretches at a time.
#[inline(always)]
fn apply<V: Lanes, const K: usize, const S: usize>(
    stage: &Sparse,
    source: &[[V; K]],
    stride: usize,
    out: &mut [[V; K]],
) {
    let (width, length) = (stage.width, (stage.width - 1) * stride + 1);
    for (index, targets) in out.chunks_exact_mut(S * width).enumerate() {
        let (mut stretches, mut start) = ([&source[..length]; S], 0);
        for s in 0..S {
            stretches[s] = &source[(S * index + s) * width * stride..][..length];
        }
        for (place, &end) in stage.ends.iter().enumerate() {
            let sums = row(stage, start, end as usize, stretches, stride);
            for s in 0..S {
                targets[s * width + place] = sums[s];
            }
            start = end as usize;
        }
    }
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
            // With few states, several stretches share the work of reading a row.
            match flows / stage.width {
                count if K <= 2 && V::UNROLLED && count % 6 == 0 => {
                    apply::<V, K, 6>(stage, source, stride, back);
                }
                _ => apply::<V, K, 1>(stage, source, stride, back),
            }
            std::mem::swap(&mut front, &mut back);
            (source, stride) = (&*front, 1);
        }
        let mut start = 0;
        for (index, &end) in tables.squares.ends.iter().enumerate() {
            let [root] = row(&tables.squares, start, end as usize, [source], stride);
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
    match if V::UNROLLED { states % BLOCK } else { 1 } {
        0 => sum_in_blocks::<V, BLOCK>(tables, amplitudes, states, work, roots),
        4 => sum_in_blocks::<V, 4>(tables, amplitudes, states, work, roots),
        _ if V::UNROLLED && states.is_multiple_of(6) => {
            sum_in_blocks::<V, 6>(tables, amplitudes, states, work, roots)
        }
        2 | 6 => sum_in_blocks::<V, 2>(tables, amplitudes, states, work, roots),
        _ => sum_in_blocks::<V, 1>(tables, amplitudes, states, work, roots),
    }
}
