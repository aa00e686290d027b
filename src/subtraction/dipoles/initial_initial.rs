//! Dipoles with incoming emitter and spectator, both massless. The dipole is CS (5.136), its
//! mapping starts at (5.137), and V is (5.145) to (5.148).

use super::invariants::{Invariants, combine};
use super::splitting::{Kinematics, MappedPoint, Roles, Splitting, SplittingFunction};
use crate::error::Result;
use crate::numeric::Real;
use crate::scratch::grow;

/// What recoils against the emitted parton: K, the sum of the outgoing momenta other than
/// the emitted one. It is the same for either beam as the emitter.
#[derive(Clone, Default)]
pub(super) struct Remainder<R> {
    total: [R; 4],
    /// K·p of each leg.
    dots: Vec<R>,
    /// 1/(p_a·p_b) and 2/K².
    per_beams: R,
    per_half_square: R,
    /// K²/(2 p_a·p_b).
    x: R,
}

impl<R: Real> Remainder<R> {
    pub fn reserve(&mut self, legs: usize) -> Result<()> {
        grow(&mut self.dots, legs, R::ZERO)
    }

    pub fn fill(&mut self, point: &Invariants<R>, emitted: usize) {
        let dots = &mut self.dots[..point.legs];
        dots.fill(R::ZERO);
        let mut total = [R::ZERO; 4];
        for leg in others(point, emitted) {
            total = std::array::from_fn(|mu| total[mu] + point.momenta[leg][mu]);
            for (sum, &dot) in dots.iter_mut().zip(point.dots_of(leg)) {
                *sum += dot;
            }
        }
        let square = others(point, emitted).fold(R::ZERO, |sum, leg| sum + dots[leg]);
        self.total = total;
        self.per_beams = R::ONE / point.dot(0, 1);
        self.per_half_square = R::from(2.0) / square;
        self.x = R::from(0.5) * square * self.per_beams;
    }
}

/// The outgoing legs that make up K.
#[inline(always)]
fn others<R>(point: &Invariants<R>, emitted: usize) -> impl Iterator<Item = usize> + use<R> {
    (2..point.legs - 1).map(move |leg| leg + usize::from(leg >= emitted))
}

pub(super) struct InitialInitial<'a, R> {
    point: &'a Invariants<R>,
    remainder: &'a Remainder<R>,
    legs: Roles,
}

impl<'a, R: Real> InitialInitial<'a, R> {
    /// `remainder` is that of the dipole's emitted parton.
    #[inline(always)]
    pub fn new(point: &'a Invariants<R>, remainder: &'a Remainder<R>, legs: Roles) -> Self {
        Self {
            point,
            remainder,
            legs,
        }
    }
}

impl<R: Real> Kinematics<R> for InitialInitial<'_, R> {
    #[inline(always)]
    fn is_inside(&self, alpha: f64) -> bool {
        let share = self.point.dot(self.legs.emitter, self.legs.emitted) * self.remainder.per_beams;
        alpha == 1.0 || share < R::from(alpha)
    }

    /// p̃_a = x p_a, and every outgoing k takes the Lorentz transformation from K to K̃ = p̃_a + p_b:
    /// k̃ = k − 2 k·(K + K̃)/(K + K̃)² (K + K̃) + 2 k·K/K² K̃.
    #[inline(always)]
    fn map(&self, born: &mut MappedPoint<R>) {
        let (a, j, b) = (self.legs.emitter, self.legs.emitted, self.legs.spectator);
        let (point, p, before) = (self.point, &self.point.momenta, self.remainder);
        let (x, with_a, with_b) = (before.x, point.dots_of(a), point.dots_of(b));
        born.set(a, p[a].map(|component| component * x));
        born.set(b, p[b]);
        let after = combine(x, &p[a], R::ONE, &p[b]);
        let both = std::array::from_fn(|mu| before.total[mu] + after[mu]);
        // (K + K̃)²/2 = K² + K·K̃
        let per_both = R::ONE / (x * (with_a[b] + with_a[b] + before.dots[a]) + before.dots[b]);
        for leg in others(point, j) {
            let reflected = (before.dots[leg] + x * with_a[leg] + with_b[leg]) * per_both;
            let change = combine(
                before.dots[leg] * before.per_half_square,
                &after,
                -reflected,
                &both,
            );
            born.set(leg, std::array::from_fn(|mu| p[leg][mu] + change[mu]));
        }
    }

    #[inline(always)]
    fn kernel(&self, _kappa: f64) -> SplittingFunction<R> {
        let (a, j, b) = (self.legs.emitter, self.legs.emitted, self.legs.spectator);
        let (point, x, two) = (self.point, self.remainder.x, R::from(2.0));
        let per_beams = self.remainder.per_beams;
        let (aj, bj) = (point.dot(a, j), point.dot(b, j));
        let one_minus_x = (aj + bj) * per_beams;
        let propagator = R::from(0.5) / (aj * x);
        let (scalar, spin) = match self.legs.splitting {
            Splitting::QuarkGluon => {
                return SplittingFunction::without_spin(
                    (two / one_minus_x - R::ONE - x) * propagator,
                );
            }
            Splitting::GluonQuark => {
                return SplittingFunction::without_spin(
                    (R::ONE - two * x * one_minus_x) * propagator,
                );
            }
            Splitting::GluonGluon => (x / one_minus_x + x * one_minus_x, R::ONE),
            Splitting::QuarkQuark => (x, two),
        };
        // (1 − x)/x · p_a·p_b/(p_a·pⱼ p_b·pⱼ) · (pⱼ − p_b p_a·pⱼ/p_a·p_b)²
        let p = &point.momenta;
        SplittingFunction {
            scalar: scalar * propagator,
            spin: spin * two * propagator * propagator * (aj + bj) / bj,
            vector: combine(R::ONE, &p[j], -aj * per_beams, &p[b]),
        }
    }
}
