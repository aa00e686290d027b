//! The frame of the light-cone gauge: the caller's, turned so that the axis points along −z. That
//! changes no helicity, and the beams of a collider are turned without rounding.

use super::algebra::{add_scaled, negated, scaled};
use super::arena::Arena;
use crate::amplitude::{LegSet, contains, leg, members};
use crate::simd::Lanes;

/// e₁ and e₂ with e₁ × e₂ = n, by the formula of Duff and others (JCGT 6, 2017). `chart` is
/// 1/(1 + |n_z|).
#[inline(always)]
pub(super) fn frame<V: Lanes>([x, y, z]: [V; 3], chart: V) -> [[V; 3]; 2] {
    let one = V::constant(1.0);
    let (sign, mixed) = (z.if_less(V::ZERO, -one, one), -(x * y * chart));
    [
        [(x * x).neg_mul_add(chart, one), mixed, -(sign * x)],
        [sign * mixed, sign * (y * y).neg_mul_add(chart, one), -y],
    ]
}

/// The axis of each lane, and the frame in which it points along −z.
pub(super) struct Axis<V> {
    /// The unit vectors of that frame, in the caller's.
    basis: [[V; 3]; 3],
    /// The legs that can be the axis, and in each lane the position of the one that is.
    candidates: LegSet,
    position: V,
}

impl<V: Lanes> Axis<V> {
    /// Finds the axis among the `candidates`, from the roots that the legs have stored.
    #[inline(always)]
    pub fn new(m: Arena<V>, candidates: LegSet) -> Self {
        let (mut chosen, mut found) = ([V::ZERO; 7], V::ZERO);
        for position in members(candidates) {
            let m = m.part(position * leg::SIZE, leg::SIZE);
            let ([x, y, z, crossing], [modulus, _, inverse, inverse_large]) =
                (m.load(leg::THREE_MOMENTUM), m.load(leg::ROOTS));
            let number = V::constant(position as f64);
            let own = [x, y, z, modulus, inverse, inverse_large, number];
            let is_first = position == candidates.trailing_zeros() as usize;
            for i in 0..7 {
                chosen[i] = match is_first {
                    true => own[i],
                    false => crossing.if_less(found, own[i], chosen[i]),
                };
            }
            found = crossing.if_less(found, crossing, found);
        }
        let [x, y, z, modulus, inverse, inverse_large, position] = chosen;
        let direction = scaled([x, y, z], inverse);
        let [first, second] = frame(direction, modulus * inverse_large);
        Self {
            basis: [second, first, negated(direction)],
            candidates,
            position,
        }
    }

    /// 0 in the lanes whose axis is this leg, and 1 in the others.
    #[inline(always)]
    pub fn is_other(&self, position: usize) -> V {
        let one = V::constant(1.0);
        if !contains(self.candidates, position) {
            return one;
        }
        let distance = (self.position - V::constant(position as f64)).abs();
        distance.if_less(V::constant(0.5), V::ZERO, one)
    }

    /// Takes a vector from the caller's frame to that of the gauge.
    #[inline(always)]
    pub fn turned(&self, [x, y, z]: [V; 3]) -> [V; 3] {
        let mut turned = [V::ZERO; 3];
        for (component, e) in turned.iter_mut().zip(&self.basis) {
            *component = z.mul_add(e[2], y.mul_add(e[1], x * e[0]));
        }
        turned
    }

    /// Takes a vector from the frame of the gauge to the caller's.
    #[inline(always)]
    pub fn returned(&self, [x, y, z]: [V; 3]) -> [V; 3] {
        let [first, second, third] = self.basis;
        add_scaled(add_scaled(scaled(first, x), y, second), z, third)
    }
}
