//! The decay of a top quark at a Born point.

use super::invariants::{Invariants, combine};
use super::splitting::MappedPoint;
use crate::description::members;
use crate::kernels::add;
use crate::kinematics::dot;
use crate::simd::Lanes;
use crate::subtraction::production::Top;

/// Replaces the mapped momentum P̃ of a top by its decay. Each `given` product k takes the Lorentz transformation from
/// the real P to P̃, k̃ = k − 2 k·(P + P̃)/(P + P̃)² (P + P̃) + 2 k·P/m² P̃, as in an initial-initial dipole. It keeps the
/// phase space of the decay, so the integral of the dipole is that of a stable top.
#[inline(always)]
pub(super) fn follow<V: Lanes>(
    top: Top,
    given: &[[V; 4]],
    real: &Invariants<V>,
    born: &mut MappedPoint<V>,
) {
    let (before, after) = (
        real.momenta[top.carrier],
        born.momenta[born.places[top.carrier]],
    );
    let (both, two) = (add(before, after), V::constant(2.0));
    let (per_both, per_square) = (
        two / dot(&both, &both),
        two / real.dot(top.carrier, top.carrier),
    );
    for leg in members(top.legs) {
        let k = &given[leg];
        let change = combine(
            dot(k, &before) * per_square,
            &after,
            -dot(k, &both) * per_both,
            &both,
        );
        born.set(leg, add(*k, change));
    }
}
