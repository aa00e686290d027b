//! Dipoles with incoming emitter and spectator, both massless (hep-ph/9605323).

use super::invariants::{Invariants, combine};
use super::splitting::{BornPoint, Kernel, Kinematics, Legs, Splitting};
use crate::numeric::Real;

pub(super) struct InitialInitial<'a, R> {
    point: &'a Invariants<R>,
    legs: Legs,
    /// 1/(p_a·p_b).
    per_beams: R,
    /// K²/(2 p_a·p_b), where K is the sum of the outgoing momenta other than the emitted one.
    x: R,
}

/// The outgoing legs that make up K.
#[inline(always)]
fn others<R>(point: &Invariants<R>, emitted: usize) -> impl Iterator<Item = usize> + use<R> {
    (2..point.legs).filter(move |&leg| leg != emitted)
}

/// K·p of one leg.
#[inline(always)]
fn dot_with_others<R: Real>(point: &Invariants<R>, emitted: usize, leg: usize) -> R {
    others(point, emitted).fold(R::ZERO, |sum, other| sum + point.dot(leg, other))
}

impl<'a, R: Real> InitialInitial<'a, R> {
    #[inline(always)]
    pub fn new(point: &'a Invariants<R>, legs: Legs) -> Self {
        let per_beams = R::ONE / point.dot(0, 1);
        let add = |sum, leg| sum + dot_with_others(point, legs.emitted, leg);
        let square = others(point, legs.emitted).fold(R::ZERO, add);
        Self {
            point,
            legs,
            per_beams,
            x: R::from(0.5) * square * per_beams,
        }
    }
}

impl<R: Real> Kinematics<R> for InitialInitial<'_, R> {
    #[inline(always)]
    fn is_inside(&self, alpha: f64) -> bool {
        let share = self.point.dot(self.legs.emitter, self.legs.emitted) * self.per_beams;
        alpha == 1.0 || share < R::from(alpha)
    }

    /// p̃_a = x p_a, and every outgoing k takes the Lorentz transformation from K to K̃ = p̃_a + p_b:
    /// k̃ = k − 2 k·(K + K̃)/(K + K̃)² (K + K̃) + 2 k·K/K² K̃.
    #[inline(always)]
    fn map(&self, born: &mut BornPoint<R>) {
        let (a, j, b) = (self.legs.emitter, self.legs.emitted, self.legs.spectator);
        let (point, p, x) = (self.point, &self.point.momenta, self.x);
        born.set(a, p[a].map(|component| component * x));
        born.set(b, p[b]);
        let after = combine(x, &p[a], R::ONE, &p[b]);
        let (mut both, mut overlap) = (after, R::ZERO);
        let with_after = |leg| x * point.dot(a, leg) + point.dot(b, leg);
        for leg in others(point, j) {
            both = std::array::from_fn(|mu| both[mu] + p[leg][mu]);
            overlap += with_after(leg);
        }
        let half_square = x * point.dot(a, b);
        let per_both = R::ONE / (half_square + half_square + overlap);
        let per_after = R::ONE / half_square;
        for leg in others(point, j) {
            let with_before = dot_with_others(point, j, leg);
            let reflected = (with_before + with_after(leg)) * per_both;
            let change = combine(with_before * per_after, &after, -reflected, &both);
            born.set(leg, std::array::from_fn(|mu| p[leg][mu] + change[mu]));
        }
    }

    #[inline(always)]
    fn kernel(&self, _kappa: f64) -> Kernel<R> {
        let (a, j, b) = (self.legs.emitter, self.legs.emitted, self.legs.spectator);
        let (point, x, two) = (self.point, self.x, R::from(2.0));
        let (aj, bj) = (point.dot(a, j), point.dot(b, j));
        let one_minus_x = (aj + bj) * self.per_beams;
        let propagator = R::from(0.5) / (aj * x);
        let (scalar, spin) = match self.legs.splitting {
            Splitting::QuarkGluon => {
                return Kernel::without_spin((two / one_minus_x - R::ONE - x) * propagator);
            }
            Splitting::GluonQuark => {
                return Kernel::without_spin((R::ONE - two * x * one_minus_x) * propagator);
            }
            Splitting::GluonGluon => (x / one_minus_x + x * one_minus_x, R::ONE),
            Splitting::QuarkQuark => (x, two),
        };
        // (1 − x)/x · p_a·p_b/(p_a·pⱼ p_b·pⱼ) · (pⱼ − p_b p_a·pⱼ/p_a·p_b)²
        let p = &point.momenta;
        Kernel {
            scalar: scalar * propagator,
            spin: spin * two * propagator * propagator * (aj + bj) / bj,
            vector: combine(R::ONE, &p[j], -aj * self.per_beams, &p[b]),
        }
    }
}
