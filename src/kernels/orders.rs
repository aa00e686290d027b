//! Sums of the amplitudes of different coupling orders.

use super::spin::sum_lanes;
use crate::amplitude::Program;
use crate::simd::Lanes;

/// Adds `factor` times one order to `program.amplitudes`, or overwrites them if it is the `first`.
#[inline(always)]
pub(crate) fn add_order<V: Lanes>(
    vectors: &mut [V],
    program: &Program,
    order: usize,
    factor: V,
    first: bool,
) {
    let (from, to) = (program.assemblies[order].at, program.amplitudes);
    let (sources, sums) = vectors.split_at_mut(to.at);
    let sums = &mut sums[..to.flows * to.states];
    for (sum, &source) in sums.iter_mut().zip(&sources[from..]) {
        *sum = factor.mul_add(source, if first { V::ZERO } else { *sum });
    }
}

/// The root of the Euclidean length of one order's amplitudes. It is never zero.
#[inline(always)]
pub(crate) fn size_of_order<V: Lanes>(vectors: &[V], program: &Program, order: usize) -> V {
    let (array, mut sum) = (program.amplitudes, V::constant(1e-250));
    for &amplitude in &vectors[program.assemblies[order].at..][..array.flows * array.states] {
        sum = amplitude.mul_add(amplitude, sum);
    }
    sum_lanes(sum, program.lanes.bits).sqrt().sqrt()
}
