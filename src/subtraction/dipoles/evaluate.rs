//! The terms of a chunk of real points. All their Born points are mapped first, so that even one real point
//! fills the lanes of each Born family.

use super::Subtraction;
use super::accuracy::{self, Conditioning, Errors, MOST_CAUTION};
use super::born_points::Mapping;
use super::buffers::Buffers;
use super::invariants::Invariants;
use crate::channels::{By, ChannelSet};
use crate::driver::{Calculation, Call, Chunk, Fault, Output};
use crate::engine::Observable;
use crate::error::Result;
use crate::kinematics::Momentum;
use crate::named::named_arrays;
use crate::numeric::each_bit;
use crate::scratch::grow;
use crate::simd::{Lanes, Line, Single, Vectorised};

named_arrays! {
    /// The outputs of [`Dipoles::compute`](crate::Dipoles::compute) and
    /// [`Counterterms::compute`](crate::Counterterms::compute), and the terms that count in them. What is not
    /// named is not computed. Each value of a process is one number, and each of a set a table `[13][13]`.
    SubtractionTerms {
        /// The terms to evaluate, as `[point][term]`. The others cost no amplitude and are 0. By default
        /// all are evaluated.
        selected: &'a [bool],
        /// The real value of each point.
        real: &'a mut [f64],
        /// The value of each term, as `[point][term]`. It is 0 outside the term's α region.
        values: &'a mut [f64],
        /// The Born momenta as `[point][term][leg]`, of every term. They need no amplitude.
        mapped: &'a mut [Momentum],
        /// real − Σ terms for each point, subtracted in the working precision and then rounded.
        difference: &'a mut [f64],
        /// For each point, an estimate of the error of `difference`, relative to the sum of its entries. It
        /// costs a second evaluation.
        accuracy: &'a mut [f64],
    }
}

/// Which terms to evaluate, as `[point][term]`.
#[derive(Clone, Copy)]
pub(crate) enum Selection<'a> {
    All,
    Flags(&'a [bool]),
    /// C's flags, where anything but zero selects.
    Integers(&'a [i32]),
}

/// The host's arrays. The default has none.
#[derive(Default)]
struct Outputs<'a> {
    real: Output<'a>,
    values: Output<'a>,
    mapped: Output<'a, Momentum>,
    difference: Output<'a>,
    accuracy: Output<'a>,
}

/// What is evaluated, whichever outputs get it.
pub(super) struct Wanted<'a> {
    pub subtraction: &'a Subtraction,
    pub real: &'a ChannelSet,
    call: &'a Call<'a>,
    has_real: bool,
    /// `None` if no term's value is needed.
    pub terms: Option<Selection<'a>>,
}

/// The buffers, and for each of two evaluations the [rows](accuracy) of the points.
#[derive(Default)]
struct Memory<R>(Buffers<R>, [Vec<R>; 2]);

impl Subtraction {
    /// Evaluates the terms of the real points of a call. C's `selection` stands in for that of `arrays`.
    #[inline(always)]
    pub fn evaluate(
        &self,
        call: &Call,
        selection: Option<Selection>,
        arrays: SubtractionTerms,
    ) -> Result<()> {
        let (real, count) = (call.set, self.terms.len());
        let selection = selection.or(arrays.selected.map(Selection::Flags));
        match selection {
            Some(Selection::Flags(flags)) => drop(call.input("selected", flags, count)?),
            Some(Selection::Integers(flags)) => drop(call.input("selected", flags, count)?),
            _ => {}
        }
        let is_subtracted = arrays.difference.is_some() || arrays.accuracy.is_some();
        let (width, name) = (real.width(self.by), ["values", "tables"][self.by as usize]);
        let wanted = Wanted {
            subtraction: self,
            real,
            call,
            has_real: arrays.real.is_some() || is_subtracted,
            terms: (arrays.values.is_some() || is_subtracted)
                .then_some(selection.unwrap_or(Selection::All)),
        };
        let outputs = Outputs {
            real: call.output("real", arrays.real, width)?,
            values: call.output(name, arrays.values, count * width)?,
            mapped: call.output("mapped", arrays.mapped, count * (real.n_legs() - 1))?,
            difference: call.output("difference", arrays.difference, width)?,
            accuracy: call.output("accuracy", arrays.accuracy, 1)?,
        };
        call.run(&mut (wanted, outputs))
    }
}

impl Calculation for (Wanted<'_>, Outputs<'_>) {
    const NEEDS_BALANCE: bool = true;

    fn has_accuracy(&self) -> bool {
        self.1.accuracy.is_wanted()
    }

    fn chunk(&self) -> usize {
        self.0.subtraction.chunk
    }

    #[inline(always)]
    fn check(&self, row: usize) -> std::result::Result<(), Fault> {
        self.0.subtraction.production.check(self.0.call, row)
    }

    fn compute<R: Vectorised>(&mut self, chunk: &mut Chunk<R>) -> Result<()> {
        let (wanted, outputs) = (&self.0, &mut self.1);
        chunk.bounded &= wanted.has_real || wanted.terms.is_some();
        let subtraction = wanted.subtraction;
        subtraction.scratch.with(|Memory(buffers, [sums, again])| {
            let length = subtraction.chunk * wanted.row_length();
            if buffers.reserve(wanted)? || sums.len() < length {
                grow(sums, length, R::ZERO)?;
                grow(again, length, R::ZERO)?;
                chunk.reserve_trial()?;
            }
            wanted.evaluate(chunk, buffers, sums, outputs)?;
            wanted.judge(chunk, buffers, [sums, again], &mut outputs.accuracy)
        })
    }

    fn spoil(&mut self, row: usize) {
        let out = &mut self.1;
        for output in [&mut out.real, &mut out.values, &mut out.difference] {
            output.row(row).fill(f64::NAN);
        }
        out.accuracy.row(row).fill(f64::NAN);
        out.mapped.row(row).fill([f64::NAN; 4]);
    }
}

impl Wanted<'_> {
    /// The length of a [row](accuracy) of sums.
    #[inline(always)]
    pub fn row_length(&self) -> usize {
        1 + self.subtraction.terms.len()
    }

    /// Fills the outputs, and the rows of `sums`. What is not wanted is zero there, and a singular point has an
    /// entry that is not finite.
    #[inline(never)]
    fn evaluate<R: Vectorised>(
        &self,
        chunk: &mut Chunk<R>,
        buffers: &mut Buffers<R>,
        sums: &mut [R],
        outputs: &mut Outputs,
    ) -> Result<()> {
        let (rows, by, length) = (chunk.rows, self.subtraction.by, self.row_length());
        let (width, is_subtracted) = (self.real.width(by), outputs.difference.is_wanted());
        sums[..rows.len() * length].fill(R::ZERO);
        let (mut real, values) = (outputs.real.cleared(rows), outputs.values.cleared(rows));
        if is_subtracted {
            buffers.differences[..rows.len() * width].fill(R::ZERO);
        }
        for (number, point) in buffers.points[..rows.len()].iter_mut().enumerate() {
            point.row = rows.row(number);
            // A second evaluation has no bounds of its own, and keeps those of the first.
            if chunk.bounded {
                point.errors = Errors::default();
            }
        }
        let (mut lanes, mut singular) = (0, 0);
        if self.terms.is_some() || outputs.mapped.is_wanted() {
            let mapping = Mapping {
                wanted: self,
                chunk,
                mapped: &mut outputs.mapped,
                buffers,
            };
            (lanes, singular) = self.real.backend.narrowed(rows.len()).dispatch(mapping);
        }
        each_bit(singular).for_each(|point| sums[point * length] = f64::NAN.into());
        // The splitting functions and mappings have the poles of the real process, and only its bound covers them.
        if self.has_real || chunk.bounded {
            let (has_real, bounded, sums) = (self.has_real, chunk.bounded, &mut *sums);
            let (points, differences) = (&mut buffers.points[..], &mut buffers.differences[..]);
            chunk.evaluate(
                Observable::BORN,
                &(),
                #[inline(always)]
                move |crossed| {
                    let (point, mut sum, mut size) = (crossed.point, R::ZERO, 0.0);
                    for entry in if has_real { crossed.entries(by) } else { &[] } {
                        let value = R::rounded(entry.weight)
                            * (crossed.coupling * crossed.values.born(entry.class));
                        (sum, size) = (sum + value, size + value.to_f64().abs());
                        if real.is_wanted() {
                            *real.at(crossed.row, entry.index as usize) += value.to_f64();
                        }
                        if is_subtracted {
                            differences[point * width + entry.index as usize] += value;
                        }
                    }
                    sums[point * length] += sum;
                    if bounded {
                        points[point].errors.add_real(size, crossed.values.error());
                    }
                },
            )?;
        }
        if self.terms.is_some() {
            self.add_dipoles(chunk, (buffers, lanes), sums, values, is_subtracted)?;
        }
        for point in (0..rows.len()).filter(|_| is_subtracted) {
            let out = outputs.difference.row(rows.row(point)).iter_mut();
            for (out, difference) in out.zip(&buffers.differences[point * width..]) {
                *out = difference.to_f64();
            }
        }
        Ok(())
    }

    /// Says which points are doubtful or singular. The bound settles most. Those that it misses by little, and
    /// all whose `accuracy` is wanted, are evaluated again with other rounding errors.
    #[inline(always)]
    fn judge<R: Vectorised>(
        &self,
        chunk: &mut Chunk<R>,
        buffers: &mut Buffers<R>,
        [sums, again]: [&mut [R]; 2],
        accuracy: &mut Output,
    ) -> Result<()> {
        let (rows, length, tolerance) = (chunk.rows, self.row_length(), chunk.verdicts.tolerance);
        let (mut doubtful, mut open) = (0, 0);
        for point in 0..rows.len() {
            let (row, errors) = (
                &sums[point * length..][..length],
                &buffers.points[point].errors,
            );
            // Any entry that is not finite shows in the difference, and makes the bound infinite.
            let bound = match chunk.bounded {
                true => accuracy::relative(errors.bound(), row, self.has_real),
                false => 0.0,
            };
            // The bound is for the sum over a table, in which a large entry can hide the error of another.
            let is_hidden = self.subtraction.by == By::Partons && errors.worst_part > tolerance;
            if bound > MOST_CAUTION * tolerance || (chunk.bounded && is_hidden) {
                doubtful |= 1 << point;
            } else if !accuracy::difference(row).to_f64().is_finite() {
                chunk.verdicts.reject(rows, point, Fault::Singular);
            } else if bound > tolerance || accuracy.is_wanted() {
                open |= 1 << point;
            }
        }
        if open != 0 {
            chunk.trial(open, true, &mut |turned| {
                self.evaluate(turned, buffers, again, &mut Outputs::default())?;
                let (subtraction, n_in, legs) =
                    (self.subtraction, self.real.n_in, self.real.n_legs());
                for (slot, point) in each_bit(open).enumerate() {
                    let cells = Line::vectors::<R::On<Single>>(&mut buffers.cells);
                    let (given, room) = cells.split_at_mut(4 * legs);
                    let momenta = turned.momenta[slot * legs..].as_flattened();
                    (given.iter_mut().zip(momenta)).for_each(|(cell, &x)| *cell = Lanes::splat(x));
                    let invariants = Invariants::new(
                        given.as_chunks().0,
                        &subtraction.production,
                        &subtraction.masses,
                        room,
                    );
                    let conditioning = Conditioning::of(&invariants, n_in, &subtraction.collinear);
                    let both = [&sums[point * length..], &again[slot * length..]]
                        .map(|row| &row[..length]);
                    let errors = &buffers.points[point].errors;
                    let error = conditioning.relative_error(both, errors, self.has_real);
                    accuracy.row(rows.row(point)).fill(error);
                    doubtful |= u64::from(error > tolerance) << point;
                }
                Ok(())
            })?;
        }
        chunk.verdicts.doubtful = doubtful;
        Ok(())
    }
}
