//! Takes a host's points through the engine in the model's precision, and estimates their errors.

use super::bounded::Bounded;
use super::checked::{Checked, Results};
use super::{Fault, Faults, Process};
use crate::engine::{Batch, ErrorLimit, Task, Values};
use crate::error::Result;
use crate::kinematics::{Failure, Momentum};
use crate::model::Precision;
use crate::numeric::{DoubleDouble, Real};
use crate::scratch::grow;
use crate::simd::Vectorised;

/// The points whose errors are estimated together.
const GROUP: usize = u64::BITS as usize;
/// The least error that is claimed: the couplings and the result are rounded to doubles.
const ROUNDING: f64 = 2e-15;
/// The error claimed for each unit by which two evaluations differ.
pub(crate) const MARGIN: f64 = 10.0;

/// A precision that a host's points can be brought into.
pub(crate) trait Working: Vectorised {
    /// Turns valid points into those that their three-momenta stand for, exact in this precision.
    fn make_exact(_: &Process, _points: &mut [[Self; 4]], _: &mut [Option<Failure>]) -> Result<()> {
        Ok(())
    }
}

impl Working for f64 {}

impl Working for DoubleDouble {
    fn make_exact(
        process: &Process,
        points: &mut [[Self; 4]],
        failures: &mut [Option<Failure>],
    ) -> Result<()> {
        process.repair_in(points, true, failures)
    }
}

/// What is known of a point's latest value.
#[derive(Clone, Copy)]
struct Outcome {
    /// The engine's Born, or NaN for a bad point.
    born: f64,
    /// Its estimated relative error.
    error: f64,
}

const BAD: Outcome = Outcome {
    born: f64::NAN,
    error: f64::NAN,
};

/// Some points of a group on their way through the engine.
struct Group<'a, 'b, O> {
    checked: &'a mut Checked<'b, O>,
    /// The host's number for the group's first point.
    first: usize,
    /// By the engine's point, its place in the group.
    offsets: Offsets,
    outcomes: [Outcome; GROUP],
}

/// Places in a group.
#[derive(Clone, Copy)]
struct Offsets {
    list: [u8; GROUP],
    count: usize,
}

impl Offsets {
    #[inline(always)]
    fn first(count: usize) -> Self {
        let list = std::array::from_fn(|offset| offset as u8);
        Self { list, count }
    }

    fn iter(self) -> impl Iterator<Item = usize> {
        self.list.into_iter().take(self.count).map(usize::from)
    }

    #[inline(always)]
    fn filter(self, mut keep: impl FnMut(usize) -> bool) -> Self {
        let mut kept = Self { count: 0, ..self };
        for &offset in &self.list[..self.count] {
            kept.list[kept.count] = offset;
            kept.count += usize::from(keep(offset.into()));
        }
        kept
    }
}

impl<'a, 'b, O: Results> Group<'a, 'b, O> {
    fn new(checked: &'a mut Checked<'b, O>, first: usize, offsets: Offsets) -> Self {
        Self {
            checked,
            first,
            offsets,
            outcomes: [BAD; GROUP],
        }
    }

    /// Estimates the errors of the `open` points, and computes in double-double those that the
    /// model's precision asks it for.
    fn settle(&mut self, task: Task, has_borns: bool, mut open: Offsets) -> Result<()> {
        let process = self.checked.process;
        let (model, length) = (process.model(), process.n_legs() * GROUP);
        process.scratch(|room: &mut Room| {
            grow(&mut room.exact, length, Default::default())?;
            grow(&mut room.moved, length, [0.0; 4])?;
            if model.precision != Precision::DoubleDouble {
                self.estimate(has_borns, open, &mut room.moved)?;
                open = open.filter(|offset| self.outcomes[offset].error > model.accuracy_target);
            }
            match model.precision == Precision::Double || open.count == 0 {
                true => Ok(()),
                false => self.refine(task, open, &mut room.exact),
            }
        })
    }

    #[inline(always)]
    fn index(&self, point: usize) -> usize {
        self.first + usize::from(self.offsets.list[point])
    }

    /// Puts the host's momenta of some points into `room`, one after another.
    fn copy<'r, R>(
        &self,
        offsets: Offsets,
        room: &'r mut [[R; 4]],
        convert: impl Fn(Momentum) -> [R; 4],
    ) -> &'r mut [[R; 4]] {
        let legs = self.checked.process.n_legs();
        for (to, offset) in room.chunks_exact_mut(legs).zip(offsets.iter()) {
            let point = self.checked.point(self.first + offset);
            to.iter_mut()
                .zip(point)
                .for_each(|(to, &p)| *to = convert(p));
        }
        &mut room[..offsets.count * legs]
    }

    /// Compares the Born of each of these good points with that in another frame. Unless the
    /// outcomes have these Borns, they are computed too.
    fn estimate(&mut self, has_borns: bool, offsets: Offsets, room: &mut [Momentum]) -> Result<()> {
        let (process, mut alpha_s) = (self.checked.process, [0.0; GROUP]);
        for (alpha_s, offset) in alpha_s.iter_mut().zip(offsets.iter()) {
            *alpha_s = self.checked.alpha_s_of(self.first + offset);
        }
        let (mut others, mut plain) = ([(0.0, 0.0); GROUP], None);
        let turned = self.copy(offsets, room, |p| p);
        process.move_for_estimate(turned)?;
        process.squared(turned, &alpha_s, ErrorLimit::Lower, &mut others)?;
        if !has_borns {
            let given = self.copy(offsets, room, |p| p);
            process.squared(given, &alpha_s, ErrorLimit::None, plain.insert(others))?;
        }
        for (place, offset) in offsets.iter().enumerate() {
            let (outcome, (other, least)) = (&mut self.outcomes[offset], others[place]);
            let born = plain.as_ref().map_or(outcome.born, |plain| plain[place].0);
            outcome.error = match (born - other).abs() {
                0.0 => (ROUNDING + least).min(1.0),
                difference if difference.is_finite() => {
                    (ROUNDING + least + MARGIN * difference / born.abs().max(other.abs())).min(1.0)
                }
                _ => 1.0,
            };
        }
        Ok(())
    }

    /// Computes these points in double-double, after moving them exactly onto their shells.
    fn refine(
        &mut self,
        task: Task,
        offsets: Offsets,
        room: &mut [[DoubleDouble; 4]],
    ) -> Result<()> {
        let (process, mut failures) = (self.checked.process, [None; GROUP]);
        let valid = offsets.filter(|offset| {
            self.outcomes[offset] = BAD;
            self.checked.is_valid(self.first + offset)
        });
        let exact = self.copy(valid, room, |p| p.map(DoubleDouble::from));
        DoubleDouble::make_exact(process, exact, &mut failures)?;
        let (legs, mut place, mut kept) = (process.n_legs(), 0, 0);
        self.offsets = valid.filter(|offset| {
            place += 1;
            if let Some(failure) = failures[place - 1] {
                self.checked
                    .reject(self.first + offset, Fault::Other(failure.reason()));
                return false;
            }
            exact.copy_within((place - 1) * legs..place * legs, kept * legs);
            kept += 1;
            true
        });
        process.0.engine.run(task, &exact[..kept * legs], self)
    }
}

impl<R: Real, O: Results> Batch<R> for Group<'_, '_, O> {
    #[inline(always)]
    fn admit(&mut self, point: usize) -> bool {
        self.checked.admit(self.index(point))
    }

    fn confirm(&mut self, point: usize) -> bool {
        self.checked.confirm(self.index(point))
    }

    fn alpha_s(&self, point: usize) -> f64 {
        self.checked.alpha_s_of(self.index(point))
    }

    fn vector(&self, point: usize) -> Momentum {
        self.checked.vector(self.index(point))
    }

    fn helicities(&self, point: usize) -> &[i32] {
        self.checked.helicities(self.index(point))
    }

    #[inline(always)]
    fn deliver(&mut self, point: usize, values: Option<&Values<R>>) {
        if self.checked.store(self.index(point), values)
            && let Some(values) = values
        {
            self.outcomes[usize::from(self.offsets.list[point])] = Outcome {
                born: values.born().to_f64(),
                error: ROUNDING,
            };
        }
    }
}

#[derive(Default)]
struct Room {
    exact: Vec<[DoubleDouble; 4]>,
    moved: Vec<Momentum>,
}

/// A rotation about z and, if `boost`, a slight boost along it. They round every component anew, but
/// leave the point as well or as badly conditioned as it was.
fn moved([e, x, y, z]: Momentum, boost: bool) -> Momentum {
    let (cosh, sinh) = if boost {
        (41.0 / 40.0, 9.0 / 40.0)
    } else {
        (1.0, 0.0)
    };
    [
        cosh * e + sinh * z,
        0.6 * x - 0.8 * y,
        0.8 * x + 0.6 * y,
        sinh * e + cosh * z,
    ]
}

impl Process {
    /// Turns valid points into those of the second evaluation, whose change estimates the error.
    pub(crate) fn move_for_estimate(&self, momenta: &mut [Momentum]) -> Result<()> {
        self.balance(momenta)?;
        // Without gauge invariance, a boost changes the value.
        let boost = self.0.engine.amplitude.is_gauge_invariant;
        momenta.iter_mut().for_each(|p| *p = moved(*p, boost));
        Ok(())
    }

    /// Does `task` for the host's points. `accuracy` gets the relative error of each Born.
    #[inline(always)]
    pub(super) fn compute<O: Results>(
        &self,
        task: Task,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        outputs: &mut O,
        accuracy: Option<&mut [f64]>,
    ) -> Result<()> {
        let mut checked = Checked {
            process: self,
            momenta,
            alpha_s,
            outputs,
            faults: Faults::default(),
            factor: self.0.normalisation,
        };
        match (self.model().precision, accuracy) {
            (Precision::Double, None) => self.0.engine.run(task, momenta, &mut checked)?,
            (Precision::Adaptive, None) => self.compute_with_bounds(task, &mut checked)?,
            (_, accuracy) => self.compute_with_estimates(task, &mut checked, accuracy)?,
        }
        checked.faults.finish()
    }

    /// The bound clears ordinary points, but is too cautious to be shown or to send one to double-double.
    #[inline(never)]
    fn compute_with_bounds<O: Results>(&self, task: Task, checked: &mut Checked<O>) -> Result<()> {
        let mut first = 0;
        for momenta in checked.momenta.chunks(self.n_legs() * GROUP) {
            let mut bounded = Bounded::new(checked, first);
            self.0.engine.run(task, momenta, &mut bounded)?;
            let doubtful = bounded.doubtful;
            if doubtful != 0 {
                let open = Offsets::first(GROUP).filter(|offset| doubtful >> offset & 1 == 1);
                Group::new(checked, first, open).settle(task, false, open)?;
            }
            first += GROUP;
        }
        Ok(())
    }

    #[inline(never)]
    fn compute_with_estimates<O: Results>(
        &self,
        task: Task,
        checked: &mut Checked<O>,
        mut accuracy: Option<&mut [f64]>,
    ) -> Result<()> {
        let groups = checked.momenta.chunks(self.n_legs() * GROUP);
        for (first, momenta) in (0..).step_by(GROUP).zip(groups) {
            let mut open = Offsets::first(self.count_points(momenta, None)?);
            let mut group = Group::new(checked, first, open);
            if self.model().precision != Precision::DoubleDouble {
                self.0.engine.run(task, momenta, &mut group)?;
                open = open.filter(|offset| !group.outcomes[offset].born.is_nan());
            }
            let has_borns = !matches!(task, Task::SpinColour { .. } | Task::Helicity);
            group.settle(task, has_borns, open)?;
            if let Some(accuracy) = &mut accuracy {
                let outcomes = accuracy[first..].iter_mut().zip(group.outcomes);
                outcomes.for_each(|(accuracy, outcome)| *accuracy = outcome.error);
            }
        }
        Ok(())
    }
}
