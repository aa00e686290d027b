//! The quick check of the points in the lanes.

use crate::amplitude::leg;
use crate::kinematics::ENERGIES;
use crate::simd::Lanes;

/// How well the given points keep their masses and their balance.
#[derive(Clone, Copy)]
pub(crate) struct Validity<V> {
    /// 0 in the lanes whose point is surely valid, and 1 in those that need a closer look.
    pub doubt: V,
    /// The sum of all misses, and the largest energy.
    pub excess: V,
    pub largest: V,
}

/// It takes the energies that [`externals`](super::externals::externals) has stored.
#[inline(always)]
pub(crate) fn validity<V: Lanes>(vectors: &[V], legs: usize, tolerance: f64) -> Validity<V> {
    let (mut excess, mut balance, mut sum) = (V::ZERO, [V::ZERO; 4], [V::ZERO; 4]);
    let (mut lowest, mut largest) = (vectors[leg::GIVEN], V::ZERO);
    for record in &vectors.as_chunks::<{ leg::SIZE }>().0[..legs] {
        let energy = record[leg::GIVEN];
        excess = excess + (energy - record[leg::ROOTS + 1]).abs();
        for mu in 0..4 {
            balance[mu] = record[leg::CROSSING].mul_add(record[leg::GIVEN + mu], balance[mu]);
            sum[mu] = sum[mu] + record[leg::GIVEN + mu];
        }
        lowest = energy.if_less(lowest, energy, lowest);
        largest = largest.max(energy);
    }
    for component in balance {
        excess = excess + component.abs();
    }
    // A NaN anywhere reaches the excess, and fails its comparison.
    let doubt = V::constant(1.0);
    // p² − m² is held against s, which a boost does not raise. The sum of all legs squares to 4s,
    // and s is at most 4 E² for the largest energy E, so this bounds the excess by E × tolerance too.
    let [e, x, y, z] = sum;
    let four_s = x.neg_mul_add(x, y.neg_mul_add(y, z.neg_mul_add(z, e * e)));
    let allowed = four_s * V::constant(tolerance / 32.0);
    let verdict = (excess * largest).if_less(allowed, V::ZERO, doubt);
    let verdict = V::ZERO.if_less(lowest, verdict, doubt);
    let verdict = V::constant(*ENERGIES.start()).if_less(largest, verdict, doubt);
    let doubt = largest.if_less(V::constant(*ENERGIES.end()), verdict, doubt);
    Validity {
        doubt,
        excess,
        largest,
    }
}
