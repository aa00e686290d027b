//! A quick test of points in the lanes, which only valid ones pass.

use super::Process;
use crate::kernels::{add, negated};
use crate::kinematics::{ENERGIES, Momentum, dot, spatial_dot};
use crate::simd::{Job, LaneSet, Lanes, Single};

struct Screening<'a>(&'a Process, &'a [Momentum], usize);

impl Job<f64> for Screening<'_> {
    type Output = u64;

    fn run<V: Lanes<Scalar = f64>>(self) -> u64 {
        let (Self(process, momenta, points), mut valid) = (self, 0);
        for first in (0..points).step_by(V::WIDTH) {
            let (momenta, count) = (
                &momenta[first * process.n_legs()..],
                V::WIDTH.min(points - first),
            );
            let lanes = V::enabled(
                #[inline(always)]
                || process.surely_valid::<V>(momenta, count),
            );
            valid |= u64::from(lanes) << first;
        }
        valid
    }
}

impl Process {
    /// A bit for each of the first `points`, at most 64, that needs no closer look.
    #[inline]
    pub(crate) fn screen(&self, momenta: &[Momentum], points: usize) -> u64 {
        match points {
            1 => self.surely_valid::<Single>(momenta, 1).into(),
            _ => self
                .backend()
                .narrowed(points)
                .dispatch(Screening(self, momenta, points)),
        }
    }

    /// The same for one vector of points.
    #[inline(always)]
    pub(super) fn surely_valid<V: Lanes<Scalar = f64>>(
        &self,
        momenta: &[Momentum],
        count: usize,
    ) -> LaneSet {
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
        for excess in balance {
            valid = excess.abs().if_less(tolerance * largest, valid, zero);
        }
        // Within this, a leg passes both tests of `examine`.
        let boosted = dot(&incoming, &incoming) / largest;
        let sure = tolerance * boosted.if_less(largest, boosted, largest);
        for (leg, &mass) in self.masses().iter().enumerate() {
            let p @ [energy, ..] = V::of_leg(&points, leg);
            let squared = spatial_dot(&p, &p) + V::constant(mass * mass);
            let (low, high) = (energy - sure, energy + sure);
            valid = zero.if_less(energy, valid, zero);
            valid = (low * low.abs()).if_less(squared, valid, zero);
            valid = squared.if_less(high * high, valid, zero);
        }
        zero.lanes_below(valid) & ((1 << count) - 1)
    }
}
