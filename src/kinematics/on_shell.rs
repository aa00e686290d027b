//! Puts points exactly on shell and restores momentum conservation, one point in each lane.
//!
//! Each side of the process goes to its own rest frame, where one common factor on the
//! three-momenta gives the right total energy, and is boosted back with the common total. Angles
//! and energy fractions, and with them the depth of a soft or collinear limit, are kept.

use super::{boost_from_rest, boost_to_rest, dot, spatial_dot, total};
use crate::error::Result;
use crate::numeric::Real;
use crate::scratch::{Scratch, grow};
use crate::simd::{Job, Lanes, in_lane};

/// Why a point cannot be repaired.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Failure {
    NotTimelike = 1,
    BelowThreshold,
    AtRest,
}

impl Failure {
    pub fn reason(self) -> &'static str {
        match self {
            Self::NotTimelike => "the total momentum is not timelike",
            Self::BelowThreshold => "the total energy is below the sum of the masses",
            Self::AtRest => "the legs have no three-momentum to rescale",
        }
    }
}

/// The first failure of each lane, or 0.
pub(super) struct Failures<V>(pub V);

impl<V: Lanes> Failures<V> {
    /// Fails the lanes where `small` is not below `large`.
    #[inline(always)]
    fn require(&mut self, small: V, large: V, failure: Failure) {
        let new = small.if_less(large, V::ZERO, V::constant(f64::from(failure as u8)));
        self.0 = V::ZERO.if_less(self.0, self.0, new);
    }

    pub fn of(&self, lane: usize) -> Option<Failure> {
        let all = [
            Failure::NotTimelike,
            Failure::BelowThreshold,
            Failure::AtRest,
        ];
        let number = self.0.get(lane).to_f64() as u8;
        all.into_iter().find(|&failure| failure as u8 == number)
    }

    #[inline(always)]
    fn invariant_mass(&mut self, p: &[V; 4]) -> V {
        let square = dot(p, p);
        self.require(V::ZERO, square, Failure::NotTimelike);
        self.require(V::ZERO, p[0], Failure::NotTimelike);
        V::ZERO.if_less(square, square, V::constant(1.0)).sqrt()
    }
}

#[inline(always)]
fn energy_of<V: Lanes>(square: V, mass: f64) -> V {
    V::constant(mass).mul_add(V::constant(mass), square).sqrt()
}

/// Gives `side` its masses and the total momentum `sum`, of mass `energy`.
pub(super) fn fit_side<V: Lanes>(
    side: &mut [[V; 4]],
    masses: &[f64],
    (sum, energy): (&[V; 4], V),
    failures: &mut Failures<V>,
) {
    V::enabled(
        #[inline(always)]
        || {
            if let [only] = side {
                *only = *sum;
                return;
            }
            let (own, mut excess) = (total(side), energy);
            let own_mass = failures.invariant_mass(&own);
            for (p, &mass) in side.iter_mut().zip(masses) {
                *p = boost_to_rest(p, &own, own_mass);
                excess = excess - V::constant(mass);
            }
            failures.require(
                energy * V::constant(-1e-14),
                excess,
                Failure::BelowThreshold,
            );
            let moving = V::ZERO.if_less(excess, V::constant(1.0), V::ZERO);
            let scale = common_scale(side, masses, energy, moving, failures);
            for p in side.iter_mut() {
                *p = boost_from_rest(
                    &[p[0], p[1] * scale, p[2] * scale, p[3] * scale],
                    sum,
                    energy,
                );
            }
        },
    );
}

/// Solves Σ √(ξ² p² + m²) = `energy` for ξ, and stores each root as its leg's energy. ξ is 0 in
/// the lanes that are not `moving`. The sum is convex, so Newton's method converges.
#[inline(always)]
fn common_scale<V: Lanes>(
    side: &mut [[V; 4]],
    masses: &[f64],
    energy: V,
    moving: V,
    failures: &mut Failures<V>,
) -> V {
    let (one, tiny) = (V::constant(1.0), V::constant(1e-150));
    let close = energy * V::constant(16.0 * V::Scalar::EPSILON);
    let (mut scale, mut open, mut miss) = (moving, moving, V::ZERO);
    for _ in 0..200 {
        miss = -energy;
        for (p, &mass) in side.iter_mut().zip(masses) {
            p[0] = energy_of(scale * scale * spatial_dot(p, p), mass);
            miss = miss + p[0];
        }
        open = close.if_less(
            miss.abs(),
            V::ZERO.if_less(failures.0, V::ZERO, open),
            V::ZERO,
        );
        if V::words(&[open]).iter().all(|&lane| lane == 0.0) {
            break;
        }
        let mut slope = V::ZERO;
        for p in side.iter() {
            slope = slope + spatial_dot(p, p) / p[0].max(tiny);
        }
        slope = slope * scale;
        open = V::ZERO.if_less(slope, open, V::ZERO);
        scale = open.neg_mul_add(miss / V::ZERO.if_less(slope, slope, one), scale);
    }
    // Legs that are all at rest are right if rounding alone lifts them over threshold.
    failures.require(
        moving * miss.abs(),
        energy * V::constant(1e-14),
        Failure::AtRest,
    );
    scale
}

/// One thread's vectors.
#[derive(Default)]
struct Room<V>(Vec<[V; 4]>);

/// Repairs finite points in place, keeping their total incoming momentum. A point that fails stays
/// as it is.
pub(crate) struct Repair<'a, R> {
    pub points: &'a mut [[R; 4]],
    pub failures: &'a mut [Option<Failure>],
    pub n_in: usize,
    pub masses: &'a [f64],
    /// Whether the energies follow from the three-momenta, before anything else is done.
    pub derive_energies: bool,
    pub scratch: &'a Scratch,
}

impl<R: Real> Repair<'_, R> {
    #[inline(always)]
    fn lanes<V: Lanes>(&self, point: &mut [[V; 4]]) -> Failures<V> {
        for (p, &mass) in point.iter_mut().zip(self.masses) {
            if self.derive_energies {
                p[0] = energy_of(spatial_dot(p, p), mass);
            }
        }
        let (incoming, outgoing) = point.split_at_mut(self.n_in);
        let (masses_in, masses_out) = self.masses.split_at(self.n_in);
        let (mut sum, mut failures) = (total(incoming), Failures(V::ZERO));
        // A leg that is alone on its side fixes the invariant mass.
        if let ([mass], _) | (_, [mass]) = (masses_in, masses_out) {
            sum[0] = energy_of(spatial_dot(&sum, &sum), *mass);
        }
        let frame = (&sum, failures.invariant_mass(&sum));
        fit_side(incoming, masses_in, frame, &mut failures);
        fit_side(outgoing, masses_out, frame, &mut failures);
        failures
    }
}

impl<R: Real> Job<R> for Repair<'_, R> {
    type Output = Result<()>;

    fn run<V: Lanes<Scalar = R>>(self) -> Result<()> {
        let legs = self.masses.len();
        self.scratch.with(|Room::<V>(room)| {
            grow(room, legs, [V::ZERO; 4])?;
            let (room, count) = (&mut room[..legs], self.points.len() / legs);
            for first in (0..count).step_by(V::WIDTH) {
                let points = V::points(&self.points[first * legs..], legs, count - first);
                let failures = V::enabled(
                    #[inline(always)]
                    || {
                        for (leg, p) in room.iter_mut().enumerate() {
                            *p = V::of_leg(&points, leg);
                        }
                        self.lanes(room)
                    },
                );
                for (lane, index) in (first..count).take(V::WIDTH).enumerate() {
                    self.failures[index] = failures.of(lane);
                    if self.failures[index].is_none() {
                        for (p, repaired) in self.points[index * legs..].iter_mut().zip(&*room) {
                            *p = in_lane(repaired, lane);
                        }
                    }
                }
            }
            Ok(())
        })
    }
}
