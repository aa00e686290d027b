//! A host's call: checks it, cuts it into chunks, chooses the precision and writes the outputs.

use super::Dipoles;
use super::accuracy;
use super::chunk::{Chunk, MOST_POINTS};
use super::search::Set;
use super::selection::{Selection, Task};
use crate::error::{Result, check_length};
use crate::kinematics::Momentum;
use crate::model::Precision;
use crate::numeric::{DoubleDouble, Real};
use crate::process::{Fault, Faults, Working};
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

/// How a pass decides which points miss the model's accuracy target.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Check {
    None,
    /// It is cheap and clears ordinary points, but is too cautious to be shown.
    Bound,
    Estimate,
}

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
        let has_amplitudes = call.needs_real() || call.needs_values();
        let mut first = 0;
        while first < points {
            let size = set.chunk_points().min(points - first);
            let all = Mask::MAX >> (Mask::BITS as usize - size);
            let wide = match real.model().precision {
                Precision::DoubleDouble => all,
                Precision::Adaptive if has_amplitudes => {
                    let open = match call.outputs.accuracy {
                        None => call.pass::<f64>(first, all, Check::Bound)?,
                        Some(_) => all,
                    };
                    call.pass::<f64>(first, open, Check::Estimate)?
                }
                _ => call.pass::<f64>(first, all, Check::None)?,
            };
            call.pass::<DoubleDouble>(first, wide, Check::None)?;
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

    /// Evaluates the points of `mask`. Those that fail the `check` are not written but returned.
    #[inline(always)]
    fn pass<R: Working>(&mut self, first: usize, mask: Mask, check: Check) -> Result<Mask> {
        match mask {
            0 => Ok(0),
            _ => self.evaluate::<R>(first, mask, check),
        }
    }

    fn evaluate<R: Working>(&mut self, first: usize, mask: Mask, check: Check) -> Result<Mask> {
        let set = self.set;
        set.scratch.with(|workspace: &mut Workspace<R>| {
            let Workspace {
                chunk,
                first_rows,
                points,
            } = workspace;
            chunk.reserve(set)?;
            grow(points, MOST_POINTS, 0)?;
            grow(first_rows, chunk.rows.len(), R::ZERO)?;
            let valid = self.load(first, mask, chunk, points);
            if valid == 0 {
                return Ok(0);
            }
            let mut failures = [None; MOST_POINTS];
            R::make_exact(
                &set.real,
                &mut chunk.momenta[..valid * set.real.n_legs()],
                &mut failures,
            )?;
            let task = Task {
                points: &points[..valid],
                real: self.needs_real(),
                values: self.needs_values().then_some(self.selection),
                bounded: check == Check::Bound,
            };
            chunk.compute(set, task, self.outputs.mapped.as_deref_mut())?;
            let (legs, width) = (set.real.n_legs(), set.terms.len() + 1);
            let estimate = check == Check::Estimate || self.outputs.accuracy.is_some();
            if estimate {
                first_rows[..valid * width].copy_from_slice(&chunk.rows[..valid * width]);
                accuracy::turn(&mut chunk.momenta[..valid * legs]);
                chunk.compute(set, task, None)?;
            }
            let mut doubtful = 0;
            for (slot, &index) in task.points.iter().enumerate() {
                let (row, error) = if estimate {
                    chunk.load_invariants(set, slot);
                    let [row, again] =
                        [&*first_rows, &chunk.rows].map(|rows| &rows[slot * width..][..width]);
                    let conditioning = accuracy::Conditioning::of(set, &chunk.invariants, row);
                    (row, conditioning.relative_error([row, again], task.real))
                } else {
                    let row = &chunk.rows[slot * width..][..width];
                    match check {
                        Check::Bound => (
                            row,
                            accuracy::relative(chunk.error_bound(slot), row, task.real),
                        ),
                        _ => (row, 0.0),
                    }
                };
                if let Some(failure) = failures[slot] {
                    self.reject(index, Fault::Other(failure.reason()));
                } else if check != Check::None && error > set.real.model().accuracy_target {
                    doubtful |= 1 << (index - first);
                } else {
                    self.write(index, row, error);
                }
            }
            Ok(doubtful)
        })
    }

    /// Puts the valid points of `mask` into the chunk and counts them, and rejects the others.
    fn load<R: Working>(
        &mut self,
        first: usize,
        mut mask: Mask,
        chunk: &mut Chunk<R>,
        points: &mut [usize],
    ) -> usize {
        let (real, mut valid) = (&self.set.real, 0);
        let span = (Mask::BITS - mask.leading_zeros()) as usize;
        let screened = real.screen(&self.momenta[first * real.n_legs()..], span);
        while mask != 0 {
            let index = first + mask.trailing_zeros() as usize;
            mask &= mask - 1;
            let point = self.point(index);
            let room = &mut chunk.momenta[valid * point.len()..][..point.len()];
            let checked = match screened >> (index - first) & 1 {
                0 => real.check_point(point),
                _ => Ok(()),
            };
            let loaded = checked.and_then(|()| real.alpha_s_at(self.alpha_s, index));
            match loaded {
                Ok(alpha_s) => {
                    room.iter_mut()
                        .zip(point)
                        .for_each(|(to, p)| *to = p.map(R::from));
                    (points[valid], chunk.alpha_s[valid]) = (index, alpha_s);
                    valid += 1;
                }
                Err(fault) => self.reject(index, fault),
            }
        }
        valid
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
