//! The choice of precision. No other module looks at the model's `precision`.
//!
//! | `precision` | What happens to a valid point |
//! | --- | --- |
//! | double | It is computed as it is given. |
//! | double-double | It is moved exactly onto its shells, balanced, and computed. |
//! | adaptive | It is computed in double, and again in double-double if its error may miss the target. |

use super::chunk::{Chunk, Rows, scattered};
use super::repair::Purpose;
use super::{Calculation, Call, Fault, Faults};
use crate::channels::{By, CHUNK};
use crate::engine::{Memory, Observable};
use crate::error::Result;
use crate::kinematics::{Momentum, dot, total};
use crate::model::{Model, Precision};
use crate::numeric::{DoubleDouble, Real, each_bit};
use crate::scratch::grow;
use crate::simd::Vectorised;

/// Below this s, in GeV², the graphs of W and Z bosons never cancel beyond the digits of double-double.
const SAFE_SQUARED_ENERGY: f64 = 1e12;

/// An error bound in double-double beyond this may leave a value without digits.
const HOPELESS: f64 = 1e-2;

/// The places of points that follow each other.
static IN_ORDER: [u8; CHUNK] = {
    let (mut places, mut place) = ([0; CHUNK], 0);
    while place < CHUNK {
        (places[place], place) = (place as u8, place + 1);
    }
    places
};

/// The rounding error of the arithmetic that every point of this model gets.
pub(crate) fn working_epsilon(model: &Model) -> f64 {
    match model.options.precision {
        Precision::DoubleDouble => DoubleDouble::EPSILON,
        Precision::Double | Precision::Adaptive => f64::EPSILON,
    }
}

/// One thread's memory for the driver and the engine.
#[derive(Default)]
pub(super) struct Buffers {
    memory: Memory,
    copies: Vec<Momentum>,
    exact: Vec<[DoubleDouble; 4]>,
}

/// A calculation on the points of one chunk. Sets of them have a bit for each, from the row `first` on.
pub(super) struct Attempt<'a, C> {
    pub call: &'a Call<'a>,
    pub calculation: &'a mut C,
    pub first: usize,
    pub faults: &'a mut Faults,
}

impl<C: Calculation> Attempt<'_, C> {
    /// Computes the `valid` ones of `count` points, of which the `rounded` ones want to be balanced.
    #[inline(always)]
    pub fn in_the_models_precision(
        &mut self,
        buffers: &mut Buffers,
        count: usize,
        [valid, rounded]: [u64; 2],
    ) -> Result<()> {
        let model = &self.call.set.model;
        let (tolerance, rounded) = match model.options.precision {
            _ if valid == 0 => return Ok(()),
            Precision::DoubleDouble => return self.in_double_double(buffers, valid),
            Precision::Double => (f64::INFINITY, 0),
            Precision::Adaptive => (C::tolerance(model.options.accuracy_target()), rounded),
        };
        let legs = self.call.set.n_legs();
        // Usually the host's own array serves.
        let doubtful = if valid == u64::MAX >> (CHUNK - count) && rounded == 0 {
            let momenta = &self.call.points.momenta[self.first * legs..][..count * legs];
            self.compute(
                &mut buffers.memory,
                (momenta, &IN_ORDER[..count]),
                tolerance,
            )?
        } else {
            self.on_copies(buffers, [valid, rounded], tolerance)?
        };
        match doubtful {
            0 => Ok(()),
            doubtful => self.in_double_double(buffers, scattered(doubtful, valid)),
        }
    }

    /// Computes copies of the `valid` points in double precision, and balances the `rounded` ones first.
    #[inline(never)]
    fn on_copies(
        &mut self,
        buffers: &mut Buffers,
        [valid, rounded]: [u64; 2],
        tolerance: f64,
    ) -> Result<u64> {
        let (count, set) = (valid.count_ones() as usize, self.call.set);
        let places = &self.copy(valid, &mut buffers.copies)?[..count];
        let rounded = (0..count).fold(0, |all, at| all | (rounded >> places[at] & 1) << at);
        let copies = &mut buffers.copies[..count * set.n_legs()];
        set.balance(copies, rounded)?;
        self.compute(&mut buffers.memory, (copies, places), tolerance)
    }

    /// Copies the `points`, and gives their places.
    #[inline(never)]
    fn copy<R: Real>(&self, points: u64, copies: &mut Vec<[R; 4]>) -> Result<[u8; CHUNK]> {
        let (legs, mut places) = (self.call.set.n_legs(), [0; CHUNK]);
        grow(copies, CHUNK * legs, [R::ZERO; 4])?;
        for (point, place) in each_bit(points).enumerate() {
            places[point] = place as u8;
            let given = self.call.point(self.first + place);
            for (copy, p) in copies[point * legs..].iter_mut().zip(given) {
                *copy = p.map(R::from);
            }
        }
        Ok(places)
    }

    /// The rows of the points in these `places`.
    #[inline(always)]
    fn rows<'b>(call: &Call<'b>, first: usize, places: &'b [u8]) -> Rows<'b> {
        Rows {
            first,
            places,
            alpha_s: call.points.alpha_s,
            models_alpha_s: call.set.model.parameters.alpha_s,
        }
    }

    /// Runs the calculation on momenta with their places. It gives a bit for each doubtful one of those.
    #[inline(always)]
    fn compute<R: Vectorised>(
        &mut self,
        memory: &mut Memory,
        (momenta, places): (&[[R; 4]], &[u8]),
        tolerance: f64,
    ) -> Result<u64> {
        let points = (momenta, Self::rows(self.call, self.first, places));
        let mut chunk = Chunk::new(self.call.set, points, memory, self.faults, tolerance);
        chunk.bounded |= self.calculation.has_accuracy();
        self.calculation.compute(&mut chunk)?;
        for point in each_bit(chunk.verdicts.rejected) {
            self.calculation.spoil(chunk.rows.row(point));
        }
        Ok(chunk.verdicts.doubtful & !chunk.verdicts.rejected)
    }

    #[inline(never)]
    fn in_double_double(&mut self, buffers: &mut Buffers, points: u64) -> Result<()> {
        let (set, Buffers { memory, exact, .. }) = (self.call.set, buffers);
        let (mut places, legs) = (self.copy(points, exact)?, set.n_legs());
        let (count, mut failures, mut kept) = (points.count_ones() as usize, [None; CHUNK], 0);
        let purpose = if C::NEEDS_BALANCE {
            Purpose::Subtraction
        } else {
            Purpose::Evaluation
        };
        set.repair_in(&mut exact[..count * legs], purpose, &mut failures)?;
        for (point, failure) in failures.into_iter().enumerate().take(count) {
            let row = self.first + usize::from(places[point]);
            let own = point * legs..(point + 1) * legs;
            let alone = (
                &exact[own.clone()],
                Self::rows(self.call, self.first, &places[point..=point]),
            );
            let fault = match failure {
                Some(reason) => Fault::Other(reason),
                None if self.is_hopeless(memory, alone)? => Fault::BEYOND_REACH,
                None => {
                    exact.copy_within(own, kept * legs);
                    (places[kept], kept) = (places[point], kept + 1);
                    continue;
                }
            };
            self.faults.record(row, fault);
            self.calculation.spoil(row);
        }
        if kept > 0 {
            let points = (&exact[..kept * legs], &places[..kept]);
            self.compute(memory, points, f64::INFINITY)?;
        }
        Ok(())
    }

    /// Whether the graphs of an exact point cancel beyond the digits of double-double. The bound is far too
    /// cautious at such energies, so a point that it does not clear is evaluated again with other rounding errors.
    fn is_hopeless(
        &self,
        memory: &mut Memory,
        point: (&[[DoubleDouble; 4]], Rows),
    ) -> Result<bool> {
        let (set, faults) = (self.call.set, &mut Faults::default());
        let incoming = total(&point.0[..set.n_in]);
        let mut amplitudes = set.families.iter().map(|family| &family.engine.amplitude);
        if dot(&incoming, &incoming).to_f64() <= SAFE_SQUARED_ENERGY
            || !amplitudes.any(|amplitude| amplitude.grows && amplitude.is_whole_square())
        {
            return Ok(false);
        }
        let (mut chunk, mut sums) = (Chunk::new(set, point, memory, faults, HOPELESS), [0.0; 2]);
        let sum = |chunk: &mut Chunk<DoubleDouble>, sum: &mut f64| {
            chunk.evaluate(Observable::BORN, &(), |crossed| {
                for entry in crossed.entries(By::Partons) {
                    *sum += (entry.weight * crossed.values.born(entry.class)).to_f64();
                }
            })
        };
        sum(&mut chunk, &mut sums[0])?;
        if chunk.verdicts.doubtful == 0 {
            return Ok(false);
        }
        chunk.trial(1, true, &mut |turned| sum(turned, &mut sums[1]))?;
        let agrees =
            (sums[1] - sums[0]).abs() <= set.model.options.accuracy_target() * sums[0].abs();
        Ok(!agrees)
    }
}
