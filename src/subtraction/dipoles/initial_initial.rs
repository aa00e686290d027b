//! Dipoles with incoming emitter and spectator, both massless. The dipole is CS (5.136), its
//! mapping starts at (5.137), and V is (5.145) to (5.148).

use super::invariants::{Invariants, combine};
use super::splitting::{Kinematics, MappedPoint, Roles, Splitting, SplittingFunction, is_less};
use crate::kernels::{add, scaled};
use crate::simd::Lanes;

/// What recoils against the emitted parton: K, the sum of the outgoing momenta other than
/// the emitted one. It is the same for either beam as the emitter.
pub(super) struct Remainder<'a, V> {
    total: [V; 4],
    /// K·p of each leg.
    dots: &'a [V],
    /// 1/(p_a·p_b) and 2/K².
    per_beams: V,
    per_half_square: V,
    /// K²/(2 p_a·p_b).
    x: V,
}

impl<'a, V: Lanes> Remainder<'a, V> {
    /// `room` has a vector for each leg.
    #[inline(always)]
    pub fn new(point: &Invariants<V>, emitted: usize, room: &'a mut [V]) -> Self {
        let dots = &mut room[..point.legs];
        dots.fill(V::ZERO);
        let mut total = [V::ZERO; 4];
        for leg in others(point, emitted) {
            total = add(total, point.momenta[leg]);
            for (sum, &dot) in dots.iter_mut().zip(point.dots_of(leg)) {
                *sum = *sum + dot;
            }
        }
        let mut square = V::ZERO;
        for leg in others(point, emitted) {
            square = square + dots[leg];
        }
        let per_beams = V::constant(1.0) / point.dot(0, 1);
        Self {
            total,
            dots,
            per_beams,
            per_half_square: V::constant(2.0) / square,
            x: V::constant(0.5) * square * per_beams,
        }
    }
}

/// The outgoing legs that make up K.
#[inline(always)]
fn others<V>(point: &Invariants<V>, emitted: usize) -> impl Iterator<Item = usize> + use<V> {
    (2..point.legs - 1).map(move |leg| leg + usize::from(leg >= emitted))
}

pub(super) struct InitialInitial<'a, V> {
    point: &'a Invariants<'a, V>,
    remainder: &'a Remainder<'a, V>,
    legs: Roles,
}

impl<'a, V: Lanes> InitialInitial<'a, V> {
    /// `remainder` is that of the dipole's emitted parton.
    #[inline(always)]
    pub fn new(point: &'a Invariants<'a, V>, remainder: &'a Remainder<'a, V>, legs: Roles) -> Self {
        Self {
            point,
            remainder,
            legs,
        }
    }
}

impl<V: Lanes> Kinematics<V> for InitialInitial<'_, V> {
    #[inline(always)]
    fn inside(&self, alpha: f64) -> V {
        if alpha == 1.0 {
            return V::constant(1.0);
        }
        let share = self.point.dot(self.legs.emitter, self.legs.emitted) * self.remainder.per_beams;
        is_less(share, V::constant(alpha))
    }

    /// p̃_a = x p_a, and every outgoing k takes the Lorentz transformation from K to K̃ = p̃_a + p_b:
    /// k̃ = k − 2 k·(K + K̃)/(K + K̃)² (K + K̃) + 2 k·K/K² K̃.
    #[inline(always)]
    fn map(&self, born: &mut MappedPoint<V>) {
        let (a, j, b) = (self.legs.emitter, self.legs.emitted, self.legs.spectator);
        let (point, p, before) = (self.point, self.point.momenta, self.remainder);
        let (x, with_a, with_b) = (before.x, point.dots_of(a), point.dots_of(b));
        born.set(a, scaled(p[a], x));
        born.set(b, p[b]);
        let after = combine(V::constant(1.0), &p[b], x, &p[a]);
        let both = add(before.total, after);
        // (K + K̃)²/2 = K² + K·K̃
        let per_both =
            V::constant(1.0) / (x * (with_a[b] + with_a[b] + before.dots[a]) + before.dots[b]);
        for leg in others(point, j) {
            let reflected = (before.dots[leg] + x * with_a[leg] + with_b[leg]) * per_both;
            let change = combine(
                before.dots[leg] * before.per_half_square,
                &after,
                -reflected,
                &both,
            );
            born.set(leg, add(p[leg], change));
        }
    }

    #[inline(always)]
    fn uncancelled(&self) -> V {
        V::constant(1.0)
    }

    #[inline(always)]
    fn function(&self, _kappa: f64) -> SplittingFunction<V> {
        let (a, j, b) = (self.legs.emitter, self.legs.emitted, self.legs.spectator);
        let (point, x, two) = (self.point, self.remainder.x, V::constant(2.0));
        let per_beams = self.remainder.per_beams;
        let (aj, bj) = (point.dot(a, j), point.dot(b, j));
        let one_minus_x = (aj + bj) * per_beams;
        let propagator = V::constant(0.5) / (aj * x);
        let (scalar, spin) = match self.legs.splitting {
            Splitting::QuarkGluon => {
                return SplittingFunction::without_spin(
                    (two / one_minus_x - V::constant(1.0) - x) * propagator,
                );
            }
            Splitting::GluonQuark => {
                return SplittingFunction::without_spin(
                    (V::constant(1.0) - two * x * one_minus_x) * propagator,
                );
            }
            Splitting::GluonGluon => (x / one_minus_x + x * one_minus_x, V::constant(1.0)),
            Splitting::QuarkQuark => (x, two),
        };
        // (1 − x)/x · p_a·p_b/(p_a·pⱼ p_b·pⱼ) · (pⱼ − p_b p_a·pⱼ/p_a·p_b)²
        let p = point.momenta;
        SplittingFunction {
            scalar: scalar * propagator,
            spin: spin * two * propagator * propagator * (aj + bj) / bj,
            vector: combine(V::constant(1.0), &p[j], -aj * per_beams, &p[b]),
        }
    }
}
