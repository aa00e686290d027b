//! Takes a host's points through the engine in the model's precision, and estimates their errors.

use super::{Fault, Faults, Process};
use crate::engine::{Batch, Task, Values};
use crate::error::Result;
use crate::kinematics::{Momentum, exact_point};
use crate::model::Precision;
use crate::numeric::{DoubleDouble, Real};
use crate::particle::Particle;
use crate::scratch::grow;

/// The points whose errors are estimated together.
const GROUP: usize = 32;
/// The least error that is claimed: the couplings and the result are rounded to doubles.
const ROUNDING: f64 = 2e-15;
/// The error claimed for each unit by which two evaluations differ.
pub(crate) const MARGIN: f64 = 10.0;

/// A precision that a host's point can be brought into.
pub(crate) trait Working: Real {
    fn load(
        real: &Process,
        point: &[Momentum],
        out: &mut [[Self; 4]],
    ) -> std::result::Result<(), Fault>;
}

impl Working for f64 {
    #[inline]
    fn load(
        _: &Process,
        point: &[Momentum],
        out: &mut [Momentum],
    ) -> std::result::Result<(), Fault> {
        out.copy_from_slice(point);
        Ok(())
    }
}

impl Working for DoubleDouble {
    fn load(
        real: &Process,
        point: &[Momentum],
        out: &mut [[Self; 4]],
    ) -> std::result::Result<(), Fault> {
        exact_point(point, real.n_incoming(), real.masses(), out).map_err(Fault::Other)
    }
}

/// The host's arrays of one call.
pub(super) trait Results {
    /// Checks the point's inputs other than momenta and α_s.
    fn check(&self, _point: usize) -> std::result::Result<(), Fault> {
        Ok(())
    }

    fn vector(&self, _point: usize) -> Momentum {
        [0.0; 4]
    }

    fn helicities(&self, _point: usize) -> &[i32] {
        &[]
    }

    fn store<R: Real>(&mut self, point: usize, factor: f64, values: &Values<R>);

    /// Sets the point's outputs to NaN.
    fn spoil(&mut self, point: usize);
}

struct Checked<'a, O> {
    process: &'a Process,
    momenta: &'a [Momentum],
    alpha_s: Option<&'a [f64]>,
    outputs: &'a mut O,
    faults: Faults,
    /// The host's number for the engine's point 0.
    first: usize,
    /// The engine's Born of the latest points, or NaN for a bad one.
    borns: [f64; GROUP],
}

impl<O: Results> Checked<'_, O> {
    fn point(&self, index: usize) -> &[Momentum] {
        &self.momenta[index * self.process.n_legs()..][..self.process.n_legs()]
    }

    #[inline]
    fn alpha_s_of(&self, index: usize) -> f64 {
        self.alpha_s
            .map_or(self.process.model().alpha_s, |all| all[index])
    }

    #[cold]
    fn reject(&mut self, index: usize, fault: Fault) {
        self.faults.record(index, fault);
        self.outputs.spoil(index);
        self.borns[index % GROUP] = f64::NAN;
    }

    #[inline]
    fn accept(&mut self, index: usize, checked: std::result::Result<(), Fault>) -> bool {
        checked.map_err(|fault| self.reject(index, fault)).is_ok()
    }

    /// Computes one point in double-double, after moving it exactly onto its shells.
    fn refine(&mut self, task: Task, index: usize, room: &mut [[DoubleDouble; 4]]) -> Result<()> {
        let process = self.process;
        if !self.accept(index, process.check_point(self.point(index))) {
            return Ok(());
        }
        if let Err(reason) = exact_point(
            self.point(index),
            process.n_incoming(),
            process.masses(),
            room,
        ) {
            self.reject(index, Fault::Other(reason));
            return Ok(());
        }
        self.first = index;
        process.0.engine.run(task, room, self)
    }
}

impl<R: Real, O: Results> Batch<R> for Checked<'_, O> {
    fn admit(&mut self, point: usize) -> bool {
        let index = self.first + point;
        let checked = self
            .process
            .alpha_s_at(self.alpha_s, index)
            .and_then(|_| self.outputs.check(index));
        self.accept(index, checked)
    }

    fn confirm(&mut self, point: usize) -> bool {
        let index = self.first + point;
        self.accept(index, self.process.check_point(self.point(index)))
    }

    fn alpha_s(&self, point: usize) -> f64 {
        self.alpha_s_of(self.first + point)
    }

    fn vector(&self, point: usize) -> Momentum {
        self.outputs.vector(self.first + point)
    }

    fn helicities(&self, point: usize) -> &[i32] {
        self.outputs.helicities(self.first + point)
    }

    fn deliver(&mut self, point: usize, values: Option<&Values<R>>) {
        let index = self.first + point;
        let Some(values) = values else {
            return self.reject(index, Fault::Singular);
        };
        let alpha_s = self.alpha_s_of(index);
        let (born, factor) = (values.born().to_f64(), self.process.normalisation(alpha_s));
        if !(born * factor).is_finite() {
            return self.reject(index, Fault::TOO_LARGE);
        }
        self.borns[index % GROUP] = born;
        self.outputs.store(index, factor, values);
    }
}

#[derive(Default)]
struct Room {
    exact: Vec<[DoubleDouble; 4]>,
    moved: Vec<Momentum>,
}

/// A rotation about z and, if `boost`, a slight boost along it. They round every component anew
/// and change the gauge, but leave the point as well or as badly conditioned as it was.
pub(crate) fn moved([e, x, y, z]: Momentum, boost: bool) -> Momentum {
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
    /// The width of a quark that is a leg breaks gauge invariance, so a boost changes the value.
    pub(crate) fn is_boost_invariant(&self) -> bool {
        let is_wide = |&leg: &Particle| leg.is_quark() && self.model().width(leg) > 0.0;
        !self.particles().iter().any(is_wide)
    }

    /// Does `task` for the host's points. `accuracy` gets the relative error of each Born.
    #[inline]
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
            first: 0,
            borns: [0.0; GROUP],
        };
        if self.model().precision == Precision::Double && accuracy.is_none() {
            self.0.engine.run(task, momenta, &mut checked)?;
        } else {
            let accuracy = accuracy.unwrap_or_default();
            self.scratch(|room| self.compute_with_care(task, &mut checked, accuracy, room))?;
        }
        checked.faults.finish()
    }

    fn compute_with_care<O: Results>(
        &self,
        task: Task,
        checked: &mut Checked<O>,
        accuracy: &mut [f64],
        room: &mut Room,
    ) -> Result<()> {
        let (legs, model) = (self.n_legs(), self.model());
        grow(&mut room.exact, legs, Default::default())?;
        grow(&mut room.moved, legs * GROUP, [0.0; 4])?;
        for (first, group) in (0..)
            .step_by(GROUP)
            .zip(checked.momenta.chunks(legs * GROUP))
        {
            let mut errors = [f64::INFINITY; GROUP];
            if model.precision != Precision::DoubleDouble {
                checked.first = first;
                self.0.engine.run(task, group, checked)?;
                let alpha_s = |offset: usize| checked.alpha_s_of(first + offset);
                errors = self.errors(task, group, alpha_s, &checked.borns, &mut room.moved)?;
            }
            for (offset, error) in errors.iter_mut().enumerate().take(group.len() / legs) {
                if model.precision != Precision::Double
                    && !error.is_nan()
                    && *error > model.accuracy_target
                {
                    checked.refine(task, first + offset, &mut room.exact[..legs])?;
                    *error = if checked.borns[offset].is_nan() {
                        f64::NAN
                    } else {
                        ROUNDING
                    };
                }
                if let Some(accuracy) = accuracy.get_mut(first + offset) {
                    *accuracy = *error;
                }
            }
        }
        Ok(())
    }

    /// Compares each Born with that of the point in another frame. A bad point gets NaN.
    fn errors(
        &self,
        task: Task,
        group: &[Momentum],
        alpha_s: impl Fn(usize) -> f64,
        borns: &[f64; GROUP],
        room: &mut [Momentum],
    ) -> Result<[f64; GROUP]> {
        let legs = self.n_legs();
        let valid = || {
            group
                .chunks_exact(legs)
                .enumerate()
                .filter(|&(offset, _)| !borns[offset].is_nan())
        };
        let mut couplings = [0.0; GROUP];
        for (coupling, (offset, _)) in couplings.iter_mut().zip(valid()) {
            *coupling = alpha_s(offset);
        }
        let again = |transform: &dyn Fn(Momentum) -> Momentum, room: &mut [Momentum]| {
            let mut values = [0.0; GROUP];
            let momenta = valid().flat_map(|(_, point)| point);
            let count = room
                .iter_mut()
                .zip(momenta)
                .map(|(to, &p)| *to = transform(p))
                .count();
            self.squared(&room[..count], &couplings, &mut values)
                .map(|()| values)
        };
        let boost = self.is_boost_invariant();
        let others = again(&|p| moved(p, boost), room)?;
        let plain = matches!(task, Task::SpinColour { .. } | Task::Helicity)
            .then(|| again(&|p| p, room))
            .transpose()?;
        let mut errors = [f64::NAN; GROUP];
        for (place, (offset, _)) in valid().enumerate() {
            let (born, other) = (
                plain.map_or(borns[offset], |plain| plain[place]),
                others[place],
            );
            errors[offset] = match (born - other).abs() {
                0.0 => ROUNDING,
                difference if difference.is_finite() => {
                    (ROUNDING + MARGIN * difference / born.abs().max(other.abs())).min(1.0)
                }
                _ => 1.0,
            };
        }
        Ok(errors)
    }
}
