//! A quick test of points in the lanes, which only valid ones pass.

use super::{Fault, Process};
use crate::kernels::{add, negated};
use crate::kinematics::{ENERGIES, Momentum, dot, spatial_dot};
use crate::simd::{Job, Lanes, Single};

/// Relative to the largest energy, what the last digits of doubles leave of a point's balance and of its
/// mass shells.
const LAST_DIGITS: f64 = 1e-14;

/// A bit for each point.
#[derive(Clone, Copy, Default)]
pub(crate) struct Screened {
    /// It needs no closer look.
    pub valid: u64,
    /// It misses its balance or a mass shell by more than its last digits.
    pub rounded: u64,
}

impl Screened {
    /// Accepts the `point` at this place, after a closer look if it needs one.
    #[inline(always)]
    pub fn check(self, process: &Process, place: usize, point: &[Momentum]) -> Result<(), Fault> {
        match self.valid >> place & 1 {
            0 => process.check_point(point),
            _ => Ok(()),
        }
    }
}

struct Screening<'a>(&'a Process, &'a [Momentum], usize);

impl Job<f64> for Screening<'_> {
    type Output = Screened;

    fn run<V: Lanes<Scalar = f64>>(self) -> Screened {
        let (Self(process, momenta, points), mut all) = (self, Screened::default());
        for first in (0..points).step_by(V::WIDTH) {
            let (momenta, count) = (
                &momenta[first * process.n_legs()..],
                V::WIDTH.min(points - first),
            );
            let lanes = V::enabled(
                #[inline(always)]
                || process.screen_lanes::<V>(momenta, count),
            );
            all.valid |= lanes.valid << first;
            all.rounded |= lanes.rounded << first;
        }
        all
    }
}

impl Process {
    /// Tests the first `points`, which are at most 64.
    #[inline]
    pub(crate) fn screen(&self, momenta: &[Momentum], points: usize) -> Screened {
        match points {
            1 => self.screen_lanes::<Single>(momenta, 1),
            _ => self
                .backend()
                .narrowed(points)
                .dispatch(Screening(self, momenta, points)),
        }
    }

    /// The same for one vector of points.
    #[inline(always)]
    pub(super) fn screen_lanes<V: Lanes<Scalar = f64>>(
        &self,
        momenta: &[Momentum],
        count: usize,
    ) -> Screened {
        let (legs, zero) = (self.n_legs(), V::ZERO);
        let points = V::points(momenta, legs, count);
        let (mut largest, mut balance, mut incoming) = (zero, [zero; 4], [zero; 4]);
        for leg in 0..legs {
            let p = V::of_leg(&points, leg);
            (largest, balance) = (largest.max(p[0]), add(balance, p));
            if leg + 1 == self.n_incoming() {
                (incoming, balance) = (balance, negated(balance));
            }
        }
        // Each comparison fails for NaN.
        let mut valid = V::constant(*ENERGIES.start()).if_less(largest, V::constant(1.0), zero);
        valid = largest.if_less(V::constant(*ENERGIES.end()), valid, zero);
        let tolerance = V::constant(self.model().momentum_tolerance);
        let mut miss = zero;
        for excess in balance {
            miss = miss.max(excess.abs() * largest);
            valid = excess.abs().if_less(tolerance * largest, valid, zero);
        }
        // Within this, a leg passes both tests of `examine`.
        let boosted = dot(&incoming, &incoming) / largest;
        let sure = tolerance * boosted.if_less(largest, boosted, largest);
        for (leg, &mass) in self.masses().iter().enumerate() {
            let p @ [energy, ..] = V::of_leg(&points, leg);
            let squared = spatial_dot(&p, &p) + V::constant(mass * mass);
            miss = miss.max(energy.neg_mul_add(energy, squared).abs());
            let (low, high) = (energy - sure, energy + sure);
            valid = zero.if_less(energy, valid, zero);
            valid = (low * low.abs()).if_less(squared, valid, zero);
            valid = squared.if_less(high * high, valid, zero);
        }
        let (all, last_digits) = (
            (1 << count) - 1,
            largest * largest * V::constant(LAST_DIGITS),
        );
        Screened {
            valid: u64::from(zero.lanes_below(valid) & all),
            rounded: u64::from(last_digits.lanes_below(miss) & all),
        }
    }
}
