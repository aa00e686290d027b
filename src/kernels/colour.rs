//! The colour sum of an array of amplitudes, `[flow][state]`.

use super::algebra::add_scaled;
use crate::colour::{ColourSum, Panels, Sparse, Swaps, Transform};
use crate::numeric::DoubleDouble;
use crate::simd::Lanes;

/// The most states that are worked on together.
pub(crate) const BLOCK: usize = 8;

#[inline(always)]
pub(super) fn coefficient<V: Lanes>(high: f64, low: f64) -> V {
    V::exact(DoubleDouble::from_parts(high, low))
}

/// One block of `K` states of each flow, and a stride: that of flow c is entry c × stride.
type Source<'a, V, const K: usize> = (&'a [[V; K]], usize);

/// One stage of the transform on all permutations.
#[inline(always)]
fn apply<V: Lanes, const K: usize>(stage: &Sparse, source: Source<V, K>, out: &mut [[V; K]]) {
    let ((source, stride), values) = (source, &stage.values);
    let (width, length) = (stage.width, (stage.width - 1) * stride + 1);
    for (index, targets) in out.chunks_exact_mut(width).enumerate() {
        let (stretch, mut start) = (&source[index * width * stride..][..length], 0);
        for (target, &end) in targets.iter_mut().zip(&stage.ends) {
            let (entries, mut sums) = (start..end as usize, [V::ZERO; K]);
            let (high, low) = (&values.high[entries.clone()], &values.low[entries.clone()]);
            for ((&column, &high), &low) in stage.columns[entries].iter().zip(high).zip(low) {
                let states = stretch[column as usize * stride];
                sums = add_scaled(sums, coefficient(high, low), states);
            }
            (*target, start) = (sums, end as usize);
        }
    }
}

/// The sums and differences of `G` numbers: 2, 4, 8 or 16.
#[inline(always)]
pub(super) fn walsh<V: Lanes, const G: usize>(mut x: [V; G]) -> [V; G] {
    macro_rules! butterflies {
        ($($bit:literal),*) => {$(
            for pair in 0..if $bit < G { G / 2 } else { 0 } {
                let i = pair + pair / $bit * $bit;
                (x[i], x[i + $bit]) = (x[i] + x[i + $bit], x[i] - x[i + $bit]);
            }
        )*};
    }
    butterflies!(1, 2, 4, 8);
    x
}

/// The sums and differences of each set of `G` flows, into `out[element][set]`.
#[inline(always)]
fn swap_sets<V: Lanes, const K: usize, const G: usize>(
    swaps: &Swaps,
    (source, stride): Source<V, K>,
    out: &mut [[V; K]],
) {
    let sets = swaps.members.as_chunks::<G>().0;
    for (set, members) in sets.iter().enumerate() {
        let mut rows = [&source[0]; G];
        for g in 0..G {
            rows[g] = &source[members[g] as usize * stride];
        }
        let out = &mut out[set..][..=(G - 1) * swaps.stride];
        for state in 0..K {
            let mut x = [V::ZERO; G];
            for g in 0..G {
                x[g] = rows[g][state];
            }
            x = walsh(x);
            for g in 0..G {
                out[g * swaps.stride][state] = x[g];
            }
        }
    }
}

#[inline(never)]
fn swap<V: Lanes, const K: usize>(swaps: &Swaps, source: Source<V, K>, out: &mut [[V; K]]) {
    V::enabled_with(
        #[inline(always)]
        |swaps: &Swaps, source, out| {
            V::align_stack();
            match swaps.count {
                1 => swap_sets::<V, K, 2>(swaps, source, out),
                2 => swap_sets::<V, K, 4>(swaps, source, out),
                3 => swap_sets::<V, K, 8>(swaps, source, out),
                _ => swap_sets::<V, K, 16>(swaps, source, out),
            }
        },
        swaps,
        source,
        out,
    );
}

/// What is left to do of a matrix in panels, and where its results go.
struct Rows<'a, V, const K: usize> {
    columns: &'a [u32],
    high: &'a [f64],
    low: &'a [f64],
    roots: &'a mut [[V; K]],
    /// The next root's place, and the step to the one after.
    at: usize,
    step: usize,
}

/// The sum of the squares of one panel's `R` rows.
#[inline(always)]
fn panel<V: Lanes, const K: usize, const R: usize>(
    rows: &mut Rows<V, K>,
    length: usize,
    (source, stride): Source<V, K>,
) -> V {
    let (columns, high, mut low);
    (columns, rows.columns) = rows.columns.split_at(length);
    (high, rows.high) = rows.high.split_at(R * length);
    low = high;
    if size_of::<V::Scalar>() > size_of::<f64>() {
        (low, rows.low) = rows.low.split_at(R * length);
    }
    let values = high.as_chunks::<R>().0.iter().zip(low.as_chunks::<R>().0);
    let mut sums = [[V::ZERO; K]; R];
    for (&column, (high, low)) in columns.iter().zip(values) {
        let states = &source[column as usize * stride];
        for i in 0..K {
            for r in 0..R {
                sums[r][i] = states[i].mul_add(coefficient(high[r], low[r]), sums[r][i]);
            }
        }
    }
    let mut total = [-V::ZERO; R];
    for r in 0..R {
        for i in 0..K {
            total[r] = sums[r][i].mul_add(sums[r][i], total[r]);
        }
        if let Some(kept) = rows.roots.get_mut(rows.at) {
            (*kept, rows.at) = (sums[r], rows.at + rows.step);
        }
    }
    for r in 1..R {
        total[0] = total[0] + total[r];
    }
    total[0]
}

/// The sum of the squares of one block of states, out of `blocks`.
#[inline(always)]
fn squares<V: Lanes, const K: usize>(
    matrix: &Panels,
    source: Source<V, K>,
    roots: &mut [[V; K]],
    [block, blocks]: [usize; 2],
) -> V {
    let mut rows = Rows {
        columns: &matrix.columns,
        high: &matrix.values.high,
        low: &matrix.values.low,
        roots,
        at: block,
        step: blocks,
    };
    let mut total = V::ZERO;
    for shape in &matrix.panels {
        let length = shape.columns as usize;
        let squares = match shape.rows {
            1 => panel::<V, K, 1>(&mut rows, length, source),
            2 => panel::<V, K, 2>(&mut rows, length, source),
            _ => panel::<V, K, 3>(&mut rows, length, source),
        };
        total = total + squares;
    }
    total
}

/// The colour sum, `K` states at a time.
#[inline(always)]
fn sum_in_blocks<V: Lanes, const K: usize>(
    tables: &ColourSum,
    amplitudes: &[V],
    states: usize,
    work: &mut [V],
    roots: &mut [V],
) -> V {
    let (amplitudes, roots) = (amplitudes.as_chunks::<K>().0, roots.as_chunks_mut::<K>().0);
    let (work, blocks, mut total) = (work.as_chunks_mut::<K>().0, states / K, V::ZERO);
    for block in 0..blocks {
        let (mut source, mut stride) = (&amplitudes[block..], blocks);
        match &tables.transform {
            Transform::Swaps(swaps) if swaps.count == 0 => {
                total = total + squares(&tables.squares, (source, stride), roots, [block, blocks]);
                continue;
            }
            Transform::Swaps(swaps) => {
                swap(swaps, (source, stride), work);
                source = work;
            }
            Transform::Stages(stages) => {
                let (mut front, mut back) = work[..2 * tables.flows].split_at_mut(tables.flows);
                for stage in stages {
                    apply(stage, (source, stride), back);
                    std::mem::swap(&mut front, &mut back);
                    (source, stride) = (&*front, 1);
                }
                source = front;
            }
        }
        total = total + squares(&tables.squares, (source, 1), roots, [block, blocks]);
    }
    total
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
    let is_sparse = matches!(tables.transform, Transform::Stages(_));
    match if V::UNROLLED { states % BLOCK } else { 1 } {
        // Eight states fit the registers of the widest vectors, and keep a sparse row's sums busy.
        0 if V::WIDTH >= BLOCK || is_sparse => {
            sum_in_blocks::<V, BLOCK>(tables, amplitudes, states, work, roots)
        }
        0 | 4 => sum_in_blocks::<V, 4>(tables, amplitudes, states, work, roots),
        _ if V::UNROLLED && states.is_multiple_of(3) => {
            sum_in_blocks::<V, 3>(tables, amplitudes, states, work, roots)
        }
        2 | 6 => sum_in_blocks::<V, 2>(tables, amplitudes, states, work, roots),
        _ => sum_in_blocks::<V, 1>(tables, amplitudes, states, work, roots),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::colour::{Basis, ColourTables, for_each_entry};
    use crate::numeric::Real;
    use crate::scratch::Budget;
    use crate::simd::Single;

    #[test]
    fn the_sum_of_squares_is_that_of_the_dense_matrix() {
        for (gluons, lines) in [(4, 0), (6, 0), (7, 0), (2, 1), (5, 1), (3, 2), (1, 3)] {
            let basis = Basis {
                gluons,
                lines,
                commutators: lines == 0,
                trace: false,
            };
            let (flows, mut expected) = (basis.len(), 0.0);
            let amplitude = |flow: usize| (1.0 + flow as f64).powi(2).sin();
            for_each_entry(basis, 3.0, |at, entry| {
                expected += amplitude(at / flows) * entry.to_f64() * amplitude(at % flows);
            });
            let tables =
                ColourTables::shared(basis, 3.0, Default::default(), Budget(100.0)).unwrap();
            let amplitudes: Vec<Single> = (0..flows).map(amplitude).map(Single::splat).collect();
            let mut work = vec![Single::ZERO; 2 * BLOCK * flows];
            let found = colour_sum(&tables.sum, &amplitudes, 1, &mut work, &mut []).get(0);
            assert!((found / expected - 1.0).abs() < 1e-12, "{basis:?}");
            for_each_entry(basis, 3.0, |at, entry| {
                assert!(at > 0 || entry.to_f64() == tables.sum.diagonal, "{basis:?}")
            });
        }
    }

    #[test]
    fn the_signed_squares_of_an_operator_are_its_dense_matrix() {
        let bases = [(6, 0), (7, 0), (4, 1), (5, 1), (3, 2), (1, 3), (0, 4)];
        let with_traces = [((4, 1), true), ((2, 2), true)];
        let bases = bases
            .map(|size| (size, false))
            .into_iter()
            .chain(with_traces);
        for ((gluons, lines), trace) in bases {
            for n_colours in [2.0, 3.0, 1e6] {
                let basis = Basis {
                    gluons,
                    lines,
                    commutators: lines == 0,
                    trace,
                };
                let (flows, budget) = (basis.len(), Budget(100.0));
                let tables =
                    ColourTables::shared(basis, n_colours, Default::default(), budget).unwrap();
                let amplitude = |flow: usize| (1.0 + flow as f64).powi(2).sin();
                let amplitudes: Vec<Single> =
                    (0..flows).map(amplitude).map(Single::splat).collect();
                let mut work = vec![Single::ZERO; 2 * BLOCK * flows];
                let born = colour_sum(&tables.sum, &amplitudes, 1, &mut work, &mut []).get(0);
                for operator in crate::colour::pair_operators(basis.partons()) {
                    let sum = tables.signed_squares(operator, budget).unwrap();
                    let entries = tables.correlations(budget).unwrap().matrix(operator);
                    let pairs = (0..flows).flat_map(|a| (a..flows).map(move |b| (a, b)));
                    let term = |((a, b), x): (_, DoubleDouble)| {
                        2.0 * amplitude(a) * x.to_f64() * amplitude(b)
                    };
                    let expected: f64 = pairs.zip(entries).map(term).sum();
                    let mut roots = vec![Single::ZERO; sum.squares.rows];
                    assert!(roots.len() <= flows);
                    let total = colour_sum(sum, &amplitudes, 1, &mut work, &mut roots).get(0);
                    let negative = roots.iter().rev().take(sum.negative);
                    let less: f64 = negative.map(|root| root.get(0).powi(2)).sum();
                    let size = n_colours * born;
                    assert!(
                        (total - 2.0 * less - expected).abs() < 1e-13 * size,
                        "{basis:?} {operator}"
                    );
                    // The bound on the error of a dipole counts on this.
                    assert!(total < 8.0 * size, "{basis:?} {operator} {}", total / size);
                }
            }
        }
    }
}
