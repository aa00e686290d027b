//! Puts points exactly on shell and restores momentum conservation, one point in each lane.
//!
//! Each side of the process goes to its own rest frame, where one common factor on the
//! three-momenta gives the right total energy, and is boosted back with the common total. Angles
//! and energy fractions, and with them the depth of a soft or collinear limit, are kept.

use super::{dot, spatial_dot, total};
use crate::error::Result;
use crate::numeric::Real;
use crate::scratch::{Scratch, grow};
use crate::simd::{Job, Lanes, Single, Vectorised, in_lane};

/// A point cannot be repaired for one of these reasons.
#[derive(Clone, Copy)]
enum Failure {
    NotTimelike = 1,
    BelowThreshold = 2,
    AtRest = 3,
}

/// Each lane holds the number of its first [`Failure`], or 0.
pub(super) struct Failures<V>(pub(super) V);

impl<V: Lanes> Failures<V> {
    /// Fails the lanes where `small` is not below `large`.
    #[inline(always)]
    fn require(&mut self, small: V, large: V, failure: Failure) {
        let new = small.if_less(large, V::ZERO, V::constant(f64::from(failure as u8)));
        self.0 = V::ZERO.if_less(self.0, self.0, new);
    }

    /// Puts the failure of one lane into words, if it has any.
    #[inline(always)]
    pub fn of(&self, lane: usize) -> Option<&'static str> {
        match self.0.get(lane).to_f64() as u8 {
            1 => Some("the total momentum is not timelike"),
            2 => Some("the total energy is below the sum of the masses"),
            3 => Some("the legs have no three-momentum to rescale"),
            _ => None,
        }
    }

    /// The mass of `p`. The lanes where `p` is not timelike fail, and get a harmless value.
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

/// The boost from the rest frame of a total momentum to the frame in which that is given.
struct Boost<V> {
    total: [V; 4],
    gamma: V,
    /// This is 1/M, for the total's mass M.
    per_mass: V,
    /// This is 1/(E + M), for the total's energy E.
    per_energy_and_mass: V,
}

impl<V: Lanes> Boost<V> {
    #[inline(always)]
    fn new(total: [V; 4], mass: V) -> Self {
        let both = V::constant(1.0) / (mass * (total[0] + mass));
        Self {
            total,
            gamma: total[0] / mass,
            per_mass: both * (total[0] + mass),
            per_energy_and_mass: both * mass,
        }
    }

    #[inline(always)]
    fn apply(&self, p: &[V; 4]) -> [V; 4] {
        let along = spatial_dot(p, &self.total) * self.per_mass;
        let energy = self.gamma.mul_add(p[0], along);
        let share = (p[0] + energy) * self.per_energy_and_mass;
        let [_, x, y, z] = self.total;
        let (x, y) = (share.mul_add(x, p[1]), share.mul_add(y, p[2]));
        [energy, x, y, share.mul_add(z, p[3])]
    }
}

/// Boosts the legs of one side to the frame in which their sum is at rest.
#[inline(always)]
pub(super) fn to_rest_frame<V: Lanes>(side: &mut [[V; 4]], failures: &mut Failures<V>) {
    let sum = total(side);
    let mirrored = [sum[0], -sum[1], -sum[2], -sum[3]];
    let boost = Boost::new(mirrored, failures.invariant_mass(&sum));
    for p in side {
        *p = boost.apply(p);
    }
}

/// Multiplies the three-momenta of one side by the common factor ξ with which its legs, on their
/// mass shells, have the total `energy`. A side with no energy to spare ends at rest.
#[inline(always)]
pub(super) fn rescale<V: Lanes>(
    side: &mut [[V; 4]],
    masses: &[f64],
    energy: V,
    failures: &mut Failures<V>,
) {
    // Until ξ is known, the place of the energy holds |p| of a massless leg and p² of a massive one.
    let (mut kinetic, mut massless) = (energy, V::ZERO);
    for (p, &mass) in side.iter_mut().zip(masses) {
        p[0] = spatial_dot(p, p);
        if mass == 0.0 {
            p[0] = p[0].sqrt();
            massless = massless + p[0];
        } else {
            kinetic = kinetic - V::constant(mass);
        }
    }
    let rounding = energy * V::constant(1e-14);
    failures.require(-rounding, kinetic, Failure::BelowThreshold);
    let (scale, slope) = common_scale(side, masses, kinetic, massless);
    // Legs that are all at rest are right if rounding alone lifts them over threshold.
    let unplaced = V::ZERO.if_less(slope, V::ZERO, kinetic);
    failures.require(unplaced, rounding, Failure::AtRest);
    for (p, &mass) in side.iter_mut().zip(masses) {
        let energy = match mass {
            0.0 => scale * p[0],
            _ => energy_of(scale * scale * p[0], mass),
        };
        *p = [energy, p[1] * scale, p[2] * scale, p[3] * scale];
    }
}

/// Solves T(ξ) = `kinetic` for the kinetic energy T(ξ) = ξ `massless` + Σ (E − m), where the sum is
/// over the massive legs, E = √(ξ² p² + m²), and `massless` is Σ |p| of the others. It returns ξ
/// and the slope T′, which is 0 if no leg moves.
///
/// T is convex, so Newton's method converges from ξ = 1. Its step is written without differences,
/// ξ ← (`kinetic` + Σ m ξ² p² / (E (E + m))) / T′, and so keeps its digits close to threshold. As
/// ξ T″ ≤ T′, a relative step δ leaves a relative error below δ²/2.
#[inline(always)]
fn common_scale<V: Lanes>(side: &[[V; 4]], masses: &[f64], kinetic: V, massless: V) -> (V, V) {
    let (one, tiny) = (V::constant(1.0), V::constant(1e-290));
    let small_step = V::constant((0.5 * V::Scalar::EPSILON).sqrt());
    let is_linear = masses.iter().all(|&mass| mass == 0.0);
    let mut scale = V::ZERO.if_less(kinetic, one, V::ZERO);
    // A lane is open, with a 1, while it takes steps. So its result does not depend on the others.
    let (mut open, mut slope) = (scale, V::ZERO);
    for _ in 0..200 {
        let mut numerator = kinetic;
        slope = massless;
        for (p, &mass) in side.iter().zip(masses) {
            if mass != 0.0 {
                let energy = energy_of(scale * scale * p[0], mass);
                let sum = energy + V::constant(mass);
                let term = scale * p[0] / (energy * sum).max(tiny);
                numerator = (term * scale).mul_add(V::constant(mass), numerator);
                slope = term.mul_add(sum, slope);
            }
        }
        open = V::ZERO.if_less(slope, open, V::ZERO);
        let next = V::ZERO.if_less(open, numerator / V::ZERO.if_less(slope, slope, one), scale);
        open = (next * small_step).if_less((next - scale).abs(), open, V::ZERO);
        scale = next;
        if is_linear || V::words(&[open]).iter().all(|&lane| lane == 0.0) {
            break;
        }
    }
    (scale, slope)
}

/// Repairs the point in each lane, which has `n_in` incoming legs, and keeps its total incoming
/// momentum. The momenta of a lane that fails mean nothing afterwards. The caller must be inside
/// [`Lanes::enabled`].
#[inline(always)]
fn repair_lanes<V: Lanes>(point: &mut [[V; 4]], n_in: usize, masses: &[f64]) -> Failures<V> {
    let (incoming, outgoing) = point.split_at_mut(n_in);
    let (masses_in, masses_out) = masses.split_at(n_in);
    let (mut sum, mut failures) = (total(incoming), Failures(V::ZERO));
    // A leg that is alone on its side fixes the invariant mass.
    if let ([mass], _) | (_, [mass]) = (masses_in, masses_out) {
        sum[0] = energy_of(spatial_dot(&sum, &sum), *mass);
    }
    let energy = failures.invariant_mass(&sum);
    let boost = Boost::new(sum, energy);
    for (side, masses) in [(incoming, masses_in), (outgoing, masses_out)] {
        if let [only] = side {
            *only = sum;
            continue;
        }
        to_rest_frame(side, &mut failures);
        rescale(side, masses, energy, &mut failures);
        for p in side {
            *p = boost.apply(p);
        }
    }
    failures
}

/// The most legs that [`repair_one`] takes.
pub(crate) const ROOM: usize = 32;

/// Repairs a single point, for legs whose masses differ from point to point.
pub(crate) fn repair_one<R: Vectorised>(
    point: &mut [[R; 4]],
    n_in: usize,
    masses: &[f64],
) -> std::result::Result<(), &'static str> {
    let mut lanes = [[<R::On<Single>>::ZERO; 4]; ROOM];
    for (lanes, momentum) in lanes.iter_mut().zip(&*point) {
        *lanes = momentum.map(Lanes::splat);
    }
    let failures = repair_lanes(&mut lanes[..point.len()], n_in, masses);
    for (momentum, lanes) in point.iter_mut().zip(&lanes) {
        *momentum = in_lane(lanes, 0);
    }
    failures.of(0).map_or(Ok(()), Err)
}

/// Each thread keeps the lanes of one point here.
#[derive(Default)]
struct RepairBuffer<V>(Vec<[V; 4]>);

/// Repairs finite points in place, keeping their total incoming momentum. A point that fails stays
/// as it is.
pub(crate) struct Repair<'a, R> {
    pub points: &'a mut [[R; 4]],
    pub failures: &'a mut [Option<&'static str>],
    pub n_in: usize,
    pub masses: &'a [f64],
    /// Whether the energies follow from the three-momenta, before anything else is done.
    pub derive_energies: bool,
    pub scratch: &'a Scratch,
}

impl<R: Real> Job<R> for Repair<'_, R> {
    type Output = Result<()>;

    fn run<V: Lanes<Scalar = R>>(self) -> Result<()> {
        let legs = self.masses.len();
        self.scratch.with(|RepairBuffer::<V>(buffer)| {
            grow(buffer, legs, [V::ZERO; 4])?;
            let (buffer, count) = (&mut buffer[..legs], self.points.len() / legs);
            for first in (0..count).step_by(V::WIDTH) {
                let points = V::points(&self.points[first * legs..], legs, count - first);
                let failures = V::enabled(
                    #[inline(always)]
                    || {
                        for (leg, p) in buffer.iter_mut().enumerate() {
                            *p = V::of_leg(&points, leg);
                            if self.derive_energies {
                                p[0] = energy_of(spatial_dot(p, p), self.masses[leg]);
                            }
                        }
                        repair_lanes(buffer, self.n_in, self.masses)
                    },
                );
                for (lane, index) in (first..count).take(V::WIDTH).enumerate() {
                    self.failures[index] = failures.of(lane);
                    if self.failures[index].is_none() {
                        for (p, repaired) in self.points[index * legs..].iter_mut().zip(&*buffer) {
                            *p = in_lane(repaired, lane);
                        }
                    }
                }
            }
            Ok(())
        })
    }
}
