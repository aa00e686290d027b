//! The quick check of the points in the lanes.

use crate::amplitude::leg;
use crate::kinematics::ENERGIES;
use crate::simd::Lanes;

/// The outgoing momenta less the incoming ones, and the sum of all, which is twice either side. They are on
/// their mass shells, in the components of [`leg::MOMENTUM`].
#[inline(always)]
pub(super) fn balance<V: Lanes>(vectors: &[V], legs: usize) -> [[V; 4]; 2] {
    let [mut miss, mut total] = [[-V::ZERO; 4]; 2];
    for record in &vectors.as_chunks::<{ leg::SIZE }>().0[..legs] {
        for mu in 0..4 {
            miss[mu] = miss[mu] + record[leg::MOMENTUM + mu];
            total[mu] = record[leg::CROSSING].mul_add(record[leg::MOMENTUM + mu], total[mu]);
        }
    }
    [miss, total]
}

/// p² of (p⁺, p⁻/2, p_x, p_y).
#[inline(always)]
pub(super) fn light_cone_square<V: Lanes>([plus, half, x, y]: [V; 4]) -> V {
    x.neg_mul_add(x, y.neg_mul_add(y, plus * (half + half)))
}

/// 0 in the lanes whose point surely keeps its masses and its balance, and 1 in those that need a closer
/// look. It takes the energies that [`externals`](super::externals::externals) has stored.
#[inline(always)]
pub(crate) fn validity<V: Lanes>(vectors: &[V], legs: usize, tolerance: f64) -> V {
    let (mut lowest, mut largest, mut excess) = (vectors[leg::GIVEN], V::ZERO, V::ZERO);
    for record in &vectors.as_chunks::<{ leg::SIZE }>().0[..legs] {
        let energy = record[leg::GIVEN];
        excess = excess + (energy - record[leg::ROOTS + 1]).abs();
        lowest = energy.if_less(lowest, energy, lowest);
        largest = largest.max(energy);
    }
    // The excess now covers each component of the balance of the given momenta.
    let [miss, total] = balance(vectors, legs);
    for component in miss {
        excess = excess + component.abs();
    }
    // A NaN anywhere reaches the excess, and fails its comparison.
    let doubt = V::constant(1.0);
    // p² − m² is held against s, which a boost does not raise. The sum of all legs squares to 4s,
    // and s is at most 4 E² for the largest energy E, so this bounds the excess by E × tolerance too.
    let allowed = light_cone_square(total) * V::constant(tolerance / 32.0);
    let verdict = (excess * largest).if_less(allowed, V::ZERO, doubt);
    let verdict = V::ZERO.if_less(lowest, verdict, doubt);
    let verdict = V::constant(*ENERGIES.start()).if_less(largest, verdict, doubt);
    largest.if_less(V::constant(*ENERGIES.end()), verdict, doubt)
}
