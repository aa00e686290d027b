//! What makes a point valid: a quick screening in the lanes, which only valid points pass, and a closer
//! look at the others.

use super::Fault;
use crate::channels::ChannelSet;
use crate::kernels::{add, add_scaled};
use crate::kinematics::{ENERGIES, Momentum, dot, on_shell_energy, rounding, total};
use crate::simd::{Job, Lanes, Single};

/// The last digits of doubles leave this much of a point's balance and of its mass shells, relative to its
/// largest energy.
const LAST_DIGITS: f64 = 1e-14;

/// A leg is on another mass shell if p² − m² exceeds the first share of s, or the second share of
/// its smallest 2p·q with another leg. Either moves a value by about a part in a thousand.
const OTHER_MASS: [f64; 2] = [2e-3, 1e-2];

/// The outcome of the screening, with a bit for each point.
#[derive(Clone, Copy, Default)]
pub(super) struct Screened {
    /// The points that need no closer look.
    pub valid: u64,
    /// The points that miss their balance or a mass shell by more than their last digits.
    pub rounded: u64,
}

struct Screening<'a, const ROUNDED: bool>(&'a ChannelSet, &'a [Momentum], usize);

impl<const ROUNDED: bool> Job<f64> for Screening<'_, ROUNDED> {
    type Output = Screened;

    #[inline(always)]
    fn run<V: Lanes<Scalar = f64>>(self) -> Screened {
        V::enabled_with(
            #[inline(always)]
            |set: &ChannelSet, momenta: &[Momentum], points: usize| {
                let (mut all, mut first) = (Screened::default(), 0);
                while first < points {
                    let count = V::WIDTH.min(points - first);
                    let lanes =
                        set.screen_lanes::<V, ROUNDED>(&momenta[first * set.n_legs()..], count);
                    all.valid |= lanes.valid << first;
                    all.rounded |= lanes.rounded << first;
                    first += count;
                }
                all
            },
            self.0,
            self.1,
            self.2,
        )
    }
}

impl ChannelSet {
    /// Screens the first `points`, which are at most 64. It finds the rounded ones only if `ROUNDED`.
    #[inline(always)]
    pub(super) fn screen<const ROUNDED: bool>(
        &self,
        momenta: &[Momentum],
        points: usize,
    ) -> Screened {
        match points {
            1 => self.screen_lanes::<Single, ROUNDED>(momenta, 1),
            _ => (self.backend.narrowed(points))
                .dispatch(Screening::<ROUNDED>(self, momenta, points)),
        }
    }

    /// Screens one vector of points. Each test is a little stricter than its counterpart in `examine`, which
    /// lets it measure against the incoming legs alone, in one pass. Each comparison fails for NaN.
    #[inline(always)]
    fn screen_lanes<V: Lanes<Scalar = f64>, const ROUNDED: bool>(
        &self,
        momenta: &[Momentum],
        count: usize,
    ) -> Screened {
        let (points, zero) = (V::points(momenta, self.n_legs(), count), V::ZERO);
        let mut balance = V::of_leg(&points, 0);
        if self.n_in == 2 {
            balance = add(balance, V::of_leg(&points, 1));
        }
        // The largest energy is between half of the total and all of it.
        let energy = balance[0];
        let half_tolerance = V::constant(0.5 * self.model.options.momentum_tolerance.min(0.5));
        // p² − m² is held against s, which a boost does not raise.
        let allowed = half_tolerance * dot(&balance, &balance);
        let (mut worst, mut off_shell, mut outgoing) = (-allowed, zero, [zero; 4]);
        for (leg, &mass) in self.masses.iter().enumerate() {
            let p @ [e, x, y, z] = V::of_leg(&points, leg);
            let squared = x.mul_add(x, y.mul_add(y, z.mul_add(z, V::constant(mass * mass))));
            let miss = e.neg_mul_add(e, squared).abs();
            worst = worst.max(e.neg_mul_add(allowed, miss * energy));
            (off_shell, outgoing) = (off_shell + miss, add(outgoing, p));
        }
        // The loop has added the incoming legs too.
        let balance = add_scaled(outgoing, V::constant(-2.0), balance);
        let imbalance =
            (balance[0].abs() + balance[1].abs()) + (balance[2].abs() + balance[3].abs());
        let valid = off_shell.mul_add(zero, worst).lanes_below(zero)
            & imbalance.lanes_below(half_tolerance * energy)
            & V::constant(2.0 * ENERGIES.start()).lanes_below(energy)
            & energy.lanes_below(V::constant(0.5 * ENERGIES.end()));
        let last_digits = energy * energy * V::constant(LAST_DIGITS);
        let rounded = last_digits
            .lanes_below((off_shell + off_shell).max(imbalance * energy) * V::constant(2.0));
        Screened {
            valid: u64::from(valid & ((1 << count) - 1)),
            rounded: u64::from(rounded & ((1 << count) - 1)) * u64::from(ROUNDED),
        }
    }

    /// Why a point is not on shell and balanced to within `momentum_tolerance`, if it is not.
    #[cold]
    pub(super) fn examine(&self, point: &[Momentum]) -> Option<Fault> {
        let largest = point.iter().fold(0.0, |largest: f64, p| largest.max(p[0]));
        let mut balance = [0.0; 4];
        for (leg, p) in point.iter().enumerate() {
            let sign = if leg < self.n_in { -1.0 } else { 1.0 };
            balance = std::array::from_fn(|mu| balance[mu] + sign * p[mu]);
        }
        if let Some(leg) = point.iter().position(|p| !p.iter().all(|x| x.is_finite())) {
            return Some(Fault::NotFinite { leg });
        }
        if let Some(leg) = point.iter().position(|p| p[0] <= 0.0) {
            let energy = point[leg][0];
            return Some(Fault::Energy { leg, energy });
        }
        if !ENERGIES.contains(&largest) {
            return Some(Fault::Scale { largest });
        }
        let allowed = self.model.options.momentum_tolerance * largest;
        let worst = |a: &(usize, f64), b: &(usize, f64)| a.1.abs().total_cmp(&b.1.abs());
        let excess = |(p, &mass): (&Momentum, &f64)| p[0] - on_shell_energy(p, mass);
        let excesses = point.iter().zip(&self.masses).map(excess);
        let (leg, off_shell) = excesses.enumerate().max_by(worst).unwrap_or_default();
        let misses = balance.into_iter().enumerate();
        let (component, by) = misses.max_by(worst).unwrap_or_default();
        if off_shell.abs() > allowed {
            Some(Fault::OffShell {
                leg,
                particle: self.channels[0][leg],
                mass: self.masses[leg],
                by: off_shell,
                allowed,
            })
        } else if by.abs() > allowed {
            Some(Fault::Unbalanced {
                component,
                by,
                allowed,
            })
        } else {
            self.other_mass(point, largest, by.abs())
        }
    }

    /// A boost shrinks E − √(p² + m²) below any tolerance, but leaves p² − m² as it is. What the
    /// rounding of the components explains is harmless, since energies are recomputed.
    fn other_mass(&self, point: &[Momentum], largest: f64, imbalance: f64) -> Option<Fault> {
        let incoming = total(&point[..self.n_in]);
        let s = dot(&incoming, &incoming);
        // The rest frame's test lets this much pass.
        let floor = 2.0 * self.model.options.momentum_tolerance * s;
        (point.iter().zip(&self.masses).enumerate()).find_map(|(leg, (p, &mass))| {
            let others = point.iter().enumerate().filter(|&(other, _)| other != leg);
            let smallest = others.fold(s, |least, (_, q)| least.min(2.0 * dot(p, q).abs()));
            let bound = floor.max((OTHER_MASS[0] * s).min(OTHER_MASS[1] * smallest));
            let energy = on_shell_energy(p, mass);
            let unexplained = (p[0] - energy).abs() - bound / (p[0] + energy);
            let is_other =
                unexplained > 10.0 * imbalance && unexplained > 3.0 * rounding(point, largest);
            let squared = dot(p, p);
            is_other.then_some(Fault::OtherMass {
                leg,
                particle: self.channels[0][leg],
                mass,
                squared,
            })
        })
    }
}
