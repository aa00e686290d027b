//! A few valid points in one precision, as a calculation sees them.

use super::{Fault, Faults};
use crate::channels::{By, CHUNK, ChannelSet, Entry, Family};
use crate::engine::{Case, Cases, Inputs, Memory, Momenta, Observable, Values};
use crate::error::Result;
use crate::kinematics::turn;
use crate::numeric::each_bit;
use crate::scratch::grow;
use crate::simd::Vectorised;
use std::ops::Range;

/// Where the points of a chunk stand in the host's arrays.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    pub(super) first: usize,
    /// How far each point is after the row `first`, in rising order.
    pub(super) places: &'a [u8],
    pub(super) alpha_s: Option<&'a [f64]>,
    pub(super) models_alpha_s: f64,
}

impl Rows<'_> {
    #[inline(always)]
    pub fn len(self) -> usize {
        self.places.len()
    }

    #[inline(always)]
    pub fn row(self, point: usize) -> usize {
        self.first + usize::from(self.places[point])
    }

    #[inline(always)]
    pub fn alpha_s(self, point: usize) -> f64 {
        self.alpha_s
            .map_or(self.models_alpha_s, |all| all[self.row(point)])
    }

    /// The rows, if they are the first ones and have no gap.
    #[inline(always)]
    pub(super) fn stretch(self) -> Option<Range<usize>> {
        let end = self.first + self.len();
        (self.row(self.len() - 1) + 1 == end).then_some(self.first..end)
    }
}

/// What has been found against the points of a chunk, with a bit for each point.
pub(crate) struct Verdicts<'a> {
    /// The largest error that is accepted. It is infinite if no better precision is to follow.
    pub tolerance: f64,
    pub doubtful: u64,
    pub(super) rejected: u64,
    pub(super) faults: &'a mut Faults,
}

impl Verdicts<'_> {
    /// Only the first fault of a point is reported.
    #[cold]
    pub fn reject(&mut self, rows: Rows, point: usize, fault: Fault) {
        if self.rejected >> point & 1 == 0 {
            self.rejected |= 1 << point;
            self.faults.record(rows.row(point), fault);
        }
    }
}

pub(crate) struct Chunk<'a, R> {
    pub set: &'a ChannelSet,
    /// The momenta as `[point][leg]`.
    pub momenta: &'a [[R; 4]],
    pub rows: Rows<'a>,
    /// Whether errors are to be bounded.
    pub bounded: bool,
    pub verdicts: Verdicts<'a>,
    pub memory: &'a mut Memory,
}

/// The values of one family in one crossing at one point.
pub(crate) struct Crossed<'a, R> {
    /// The numbers of the point in the chunk, of its row and of the family.
    pub point: usize,
    pub row: usize,
    pub family_number: usize,
    pub family: &'a Family,
    pub crossing: u32,
    pub values: Values<'a, R>,
    /// The power of α_s that the values lack.
    pub coupling: R,
}

impl<'a, R> Crossed<'a, R> {
    /// Where the values go in an output that is gathered in this way.
    #[inline(always)]
    pub fn entries(&self, by: By) -> &'a [Entry] {
        self.family.entries(self.crossing, by)
    }
}

#[derive(Default)]
struct Trial<R>(Vec<[R; 4]>);

impl<'a, R: Vectorised> Chunk<'a, R> {
    /// A chunk against which nothing has been found yet. Its errors are bounded if the `tolerance` is finite.
    #[inline(always)]
    pub(super) fn new(
        set: &'a ChannelSet,
        (momenta, rows): (&'a [[R; 4]], Rows<'a>),
        memory: &'a mut Memory,
        faults: &'a mut Faults,
        tolerance: f64,
    ) -> Self {
        let verdicts = Verdicts {
            tolerance,
            doubtful: 0,
            rejected: 0,
            faults,
        };
        Self {
            set,
            momenta,
            rows,
            bounded: tolerance < f64::INFINITY,
            verdicts,
            memory,
        }
    }

    /// Evaluates an observable in every crossing of every family at each point, and shows the values to
    /// `visit`. A point is rejected if it is singular, and doubted if its error bound is too large.
    #[inline(always)]
    pub fn evaluate(
        &mut self,
        observable: Observable,
        inputs: &impl Inputs<R>,
        visit: impl FnMut(Crossed<R>),
    ) -> Result<()> {
        self.evaluate_in(self.set, observable, inputs, visit)
    }

    /// The same for another `set` that has these legs.
    #[inline(always)]
    pub fn evaluate_in(
        &mut self,
        set: &ChannelSet,
        observable: Observable,
        inputs: &impl Inputs<R>,
        mut visit: impl FnMut(Crossed<R>),
    ) -> Result<()> {
        let (rows, model) = (self.rows, &set.model);
        // No bound exceeds 1, except that of a singular case.
        let largest_error = self.verdicts.tolerance.min(1.0);
        for (family_number, family) in set.families.iter().enumerate() {
            let cases = Cases {
                observable,
                bounded: self.bounded,
                list: family.cases(rows.len()),
                momenta: Momenta::Rows(self.momenta),
                parameters: &model.parameters,
                tables: &set.tables[family_number],
                alpha_s: &|case| rows.alpha_s(case.point as usize),
            };
            let usual = family.engine.coupling(rows.models_alpha_s);
            let (verdicts, visit) = (&mut self.verdicts, &mut visit);
            family.engine.run(
                self.memory,
                &cases,
                inputs,
                #[inline(always)]
                move |case: Case, _, values| {
                    let (point, row) = (case.point as usize, rows.row(case.point as usize));
                    let coupling: R = match rows.alpha_s {
                        Some(all) => family.engine.coupling(all[row]),
                        None => usual,
                    };
                    let value = values.correlator(0, 0).to_f64() * coupling.to_f64();
                    // Zero times the value is NaN if that is not finite, so one comparison serves.
                    let is_good = values.error() + 0.0 * value <= largest_error;
                    if !is_good {
                        if values.is_singular() {
                            return verdicts.reject(rows, point, Fault::Singular);
                        } else if !value.is_finite() {
                            return verdicts.reject(rows, point, Fault::TOO_LARGE);
                        }
                        let is_excused = model.options.excuses(values.error(), values.imbalance());
                        verdicts.doubtful |= u64::from(!is_excused) << point;
                    }
                    visit(Crossed {
                        point,
                        row,
                        family_number,
                        family,
                        crossing: case.crossing,
                        values,
                        coupling,
                    });
                },
            )?;
        }
        Ok(())
    }

    /// Makes the room for a [trial](Self::trial), so that a later one allocates nothing.
    pub fn reserve_trial(&self) -> Result<()> {
        let length = CHUNK * self.set.n_legs();
        (self.set.scratch).with(|Trial::<R>(momenta)| grow(momenta, length, [R::ZERO; 4]))
    }

    /// Does `work` on a chunk of the `points` that have a bit, which are `turned` for other rounding errors
    /// if that is set. It gives a bit for each that the trial has doubted or rejected, and reports no fault.
    #[inline(never)]
    pub fn trial(
        &mut self,
        points: u64,
        turned: bool,
        work: &mut dyn FnMut(&mut Chunk<R>) -> Result<()>,
    ) -> Result<u64> {
        self.reserve_trial()?;
        let (legs, count) = (self.set.n_legs(), points.count_ones() as usize);
        self.set.scratch.with(|Trial(momenta)| {
            grow(momenta, count * legs, [R::ZERO; 4])?;
            let (momenta, mut places) = (&mut momenta[..count * legs], [0; CHUNK]);
            for (slot, point) in each_bit(points).enumerate() {
                places[slot] = self.rows.places[point];
                momenta[slot * legs..][..legs]
                    .copy_from_slice(&self.momenta[point * legs..][..legs]);
            }
            if turned {
                turn(momenta);
            }
            let (places, faults) = (&places[..count], &mut Faults::default());
            let (rows, tolerance) = (
                Rows {
                    places,
                    ..self.rows
                },
                self.verdicts.tolerance,
            );
            let mut chunk = Chunk::new(self.set, (momenta, rows), self.memory, faults, tolerance);
            chunk.bounded = !turned;
            work(&mut chunk)?;
            let failed = chunk.verdicts.doubtful | chunk.verdicts.rejected;
            Ok(scattered(failed, points))
        })
    }

    /// Clears the doubtful points at which the sum over all helicities is good enough. Each helicity or
    /// flow is then as good relative to that sum, however small it is itself.
    #[inline(always)]
    pub fn trust_where_the_sum_is_good(&mut self) -> Result<()> {
        if self.verdicts.doubtful != 0 {
            let sum = &mut |chunk: &mut Chunk<R>| chunk.evaluate(Observable::BORN, &(), |_| ());
            self.verdicts.doubtful = self.trial(self.verdicts.doubtful, false, sum)?;
        }
        Ok(())
    }
}

/// Moves the k-th of the `bits` to the place of the k-th bit of `places`.
#[inline(always)]
pub(super) fn scattered(bits: u64, places: u64) -> u64 {
    let moved = each_bit(if bits == 0 { 0 } else { places }).enumerate();
    moved.fold(0, |all, (from, to)| all | (bits >> from & 1) << to)
}
