//! A host's call: checks it, cuts it into chunks, chooses the precision and writes the outputs.

use super::Dipoles;
use super::accuracy::{self, MOST_CAUTION};
use super::chunk::{Chunk, MOST_POINTS};
use super::search::Set;
use super::selection::{Selection, Task};
use crate::error::{Result, check_length};
use crate::kinematics::{Momentum, turn};
use crate::model::Precision;
use crate::numeric::{DoubleDouble, Real, each_bit};
use crate::process::{Fault, Faults, Process, Working};
use crate::scratch::grow;

/// Everything that a host can ask for.
#[derive(Default)]
pub(crate) struct Outputs<'a> {
    pub real: Option<&'a mut [f64]>,
    pub values: Option<&'a mut [f64]>,
    pub mapped: Option<&'a mut [Momentum]>,
    pub difference: Option<&'a mut [f64]>,
    /// The estimated relative error of `difference`.
    pub accuracy: Option<&'a mut [f64]>,
}

/// One thread's memory for one precision.
#[derive(Default)]
struct Workspace<R: Working> {
    chunk: Chunk<R>,
    /// The chunk's rows before it was turned for the error estimate.
    first_rows: Vec<R>,
    /// The valid points of the chunk, as indices into the batch.
    points: Vec<usize>,
}

/// A set of points in one chunk, as bits counted from its first point.
type Mask = u64;
const _: () = assert!(MOST_POINTS <= Mask::BITS as usize);

struct Call<'a, 'b> {
    set: &'a Set,
    momenta: &'a [Momentum],
    alpha_s: Option<&'a [f64]>,
    selection: Selection<'a>,
    outputs: Outputs<'b>,
    faults: Faults,
}

impl Dipoles {
    /// The one way into the evaluation, for Rust and for C.
    pub(crate) fn run(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        selection: Selection,
        outputs: Outputs,
    ) -> Result<()> {
        let (set, real) = (&*self.0, self.real());
        let points = real.count_points(momenta, alpha_s)?;
        let (each, length) = (points * self.len(), |out: &Option<&mut [f64]>| {
            out.as_deref().map(<[_]>::len)
        });
        for (name, found, needed) in [
            ("selected", selection.len(), each),
            ("real", length(&outputs.real), points),
            ("values", length(&outputs.values), each),
            (
                "mapped",
                outputs.mapped.as_deref().map(<[_]>::len),
                each * (real.n_legs() - 1),
            ),
            ("difference", length(&outputs.difference), points),
            ("accuracy", length(&outputs.accuracy), points),
        ] {
            check_length(name, found.unwrap_or(needed), needed)?;
        }
        let faults = Faults::default();
        let mut call = Call {
            set,
            momenta,
            alpha_s,
            selection,
            outputs,
            faults,
        };
        let mut first = 0;
        while first < points {
            let size = set.chunk_points().min(points - first);
            let mut wanted = Mask::MAX >> (Mask::BITS as usize - size);
            if real.model().precision != Precision::DoubleDouble {
                wanted = call.evaluate::<f64>(first, wanted)?;
            }
            if wanted != 0 {
                call.evaluate::<DoubleDouble>(first, wanted)?;
            }
            first += size;
        }
        call.faults.finish()
    }
}

impl Call<'_, '_> {
    fn needs_real(&self) -> bool {
        self.outputs.real.is_some() || self.outputs.difference.is_some()
    }

    fn needs_values(&self) -> bool {
        self.outputs.values.is_some() || self.outputs.difference.is_some()
    }

    fn point(&self, index: usize) -> &[Momentum] {
        let legs = self.set.real.n_legs();
        &self.momenta[index * legs..][..legs]
    }

    /// Evaluates the points of `mask`. If a better precision is to follow, those that miss the model's
    /// target are not written but returned.
    fn evaluate<R: Working>(&mut self, first: usize, mask: Mask) -> Result<Mask> {
        let (set, model) = (self.set, self.set.real.model());
        let (legs, width) = (set.real.n_legs(), set.terms.len() + 1);
        let (has_real, has_accuracy) = (self.needs_real(), self.outputs.accuracy.is_some());
        let values = self.needs_values().then_some(self.selection);
        let bounded = (has_real || values.is_some())
            && (has_accuracy || model.precision != Precision::Double);
        let target = match model.precision == Precision::Adaptive && !R::IS_LAST {
            true => model.accuracy_target(),
            false => f64::INFINITY,
        };
        set.scratch.with(|workspace: &mut Workspace<R>| {
            let Workspace {
                chunk,
                first_rows,
                points,
            } = workspace;
            chunk.reserve(set)?;
            grow(points, MOST_POINTS, 0)?;
            grow(first_rows, chunk.rows.len(), R::ZERO)?;
            let (valid, rounded) = self.load(first, mask, chunk, points);
            if valid == 0 {
                return Ok(0);
            }
            let mut failures = [None; MOST_POINTS];
            R::make_exact(
                &set.real,
                &mut chunk.momenta[..valid * legs],
                rounded,
                &mut failures,
            )?;
            let task = Task {
                points: &points[..valid],
                real: has_real,
                values,
                bounded,
            };
            chunk.compute(set, task, self.outputs.mapped.as_deref_mut())?;

            // The bound settles most points. The others move to the front, for a second evaluation.
            let (mut doubtful, mut open) = (0, 0);
            for slot in 0..valid {
                let (index, row) = (points[slot], &chunk.rows[slot * width..][..width]);
                let errors = chunk.errors[slot];
                let bound = match bounded {
                    true => accuracy::relative(errors.bound(), row, has_real),
                    false => 0.0,
                };
                if let Some(failure) = failures[slot] {
                    self.reject(index, Fault::Other(failure.reason()));
                } else if R::IS_LAST
                    && bounded
                    && errors.real_bound > Process::HOPELESS
                    && set.real.may_be_beyond_reach(self.point(index))
                {
                    self.reject(index, Fault::BEYOND_REACH);
                } else if bound <= target && !has_accuracy {
                    self.write(index, row, bound);
                } else if bound > MOST_CAUTION * target {
                    doubtful |= 1 << (index - first);
                } else {
                    first_rows[open * width..][..width].copy_from_slice(row);
                    chunk.move_point(slot, open, legs);
                    (points[open], open) = (index, open + 1);
                }
            }
            if open == 0 {
                return Ok(doubtful);
            }
            turn(&mut chunk.momenta[..open * legs]);
            let task = Task {
                points: &points[..open],
                real: has_real,
                values,
                bounded: false,
            };
            chunk.compute(set, task, None)?;
            for (slot, &index) in task.points.iter().enumerate() {
                chunk.load_invariants(set, slot);
                let rows = [&*first_rows, &chunk.rows].map(|rows| &rows[slot * width..][..width]);
                let conditioning = accuracy::Conditioning::of(set, &chunk.invariants);
                match conditioning.relative_error(rows, &chunk.errors[slot], has_real) {
                    error if error > target => doubtful |= 1 << (index - first),
                    error => self.write(index, rows[0], error),
                }
            }
            Ok(doubtful)
        })
    }

    /// Puts the valid points of `mask` into the chunk, and rejects the others. It gives their number, and a
    /// bit for each whose momenta were rounded.
    fn load<R: Working>(
        &mut self,
        first: usize,
        mask: Mask,
        chunk: &mut Chunk<R>,
        points: &mut [usize],
    ) -> (usize, Mask) {
        let (real, mut valid, mut rounded) = (&self.set.real, 0, 0);
        let span = (Mask::BITS - mask.leading_zeros()) as usize;
        let screened = real.screen(&self.momenta[first * real.n_legs()..], span);
        for place in each_bit(mask) {
            let (index, point) = (first + place, self.point(first + place));
            let room = &mut chunk.momenta[valid * point.len()..][..point.len()];
            let checked = screened.check(real, place, point);
            match checked.and_then(|()| real.alpha_s_at(self.alpha_s, index)) {
                Ok(alpha_s) => {
                    room.iter_mut()
                        .zip(point)
                        .for_each(|(to, p)| *to = p.map(R::from));
                    (points[valid], chunk.alpha_s[valid]) = (index, alpha_s);
                    rounded |= (screened.rounded >> place & 1) << valid;
                    valid += 1;
                }
                Err(fault) => self.reject(index, fault),
            }
        }
        (valid, rounded)
    }

    fn write<R: Real>(&mut self, index: usize, row: &[R], error: f64) {
        let real = &self.set.real;
        let alpha_s = self
            .alpha_s
            .map_or(real.model().alpha_s, |values| values[index]);
        let factor = real.normalisation(alpha_s);
        let scaled = |value: R| value.to_f64() * factor;
        // Any entry that is not finite shows in the difference.
        let difference = scaled(accuracy::difference(row));
        if !difference.is_finite() {
            return self.reject(index, Fault::Singular);
        }
        let out = &mut self.outputs;
        for (output, value) in [
            (&mut out.real, scaled(row[0])),
            (&mut out.difference, difference),
            (&mut out.accuracy, error),
        ] {
            if let Some(output) = output {
                output[index] = value;
            }
        }
        if let Some(values) = &mut out.values {
            let dipoles = &row[1..];
            for (out, &value) in values[index * dipoles.len()..].iter_mut().zip(dipoles) {
                *out = scaled(value);
            }
        }
    }

    #[cold]
    fn reject(&mut self, index: usize, fault: Fault) {
        self.faults.record(index, fault);
        let (out, count) = (&mut self.outputs, self.set.terms.len());
        for (output, each) in [
            (&mut out.real, 1),
            (&mut out.values, count),
            (&mut out.difference, 1),
            (&mut out.accuracy, 1),
        ] {
            if let Some(output) = output {
                output[index * each..][..each].fill(f64::NAN);
            }
        }
        if let Some(mapped) = &mut out.mapped {
            let each = count * (self.set.real.n_legs() - 1);
            mapped[index * each..][..each].fill([f64::NAN; 4]);
        }
    }
}
