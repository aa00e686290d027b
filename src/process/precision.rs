//! Takes a host's points through the engine in the model's precision.

use super::checked::{Checked, Results};
use super::{Fault, Faults, Process};
use crate::amplitude::LegSet;
use crate::engine::{Batch, Inspected, Task, Values};
use crate::error::Result;
use crate::kinematics::{Failure, Momentum, dot, total, turn};
use crate::model::Precision;
use crate::numeric::{DoubleDouble, Real, each_bit};
use crate::scratch::grow;
use crate::simd::Vectorised;

/// The points whose precision is chosen together, with a bit for each.
const GROUP: usize = u64::BITS as usize;

/// Below this s, in GeV², the graphs of W and Z bosons never cancel beyond the digits of double-double.
const SAFE_SQUARED_ENERGY: f64 = 1e12;

/// A precision that a host's points can be brought into.
pub(crate) trait Working: Vectorised {
    /// Whether no better precision is left to turn to.
    const IS_LAST: bool;

    /// Turns valid points into those that their three-momenta stand for, as far as the model wants that in
    /// this precision. `rounded` has a bit for each that misses its balance or its mass shells by more than
    /// the last digits of a double.
    fn make_exact(
        process: &Process,
        points: &mut [[Self; 4]],
        rounded: u64,
        failures: &mut [Option<Failure>],
    ) -> Result<()>;
}

impl Working for f64 {
    const IS_LAST: bool = false;

    /// Subtraction terms cancel only at a balanced point. One that cannot be balanced stays as it is.
    #[inline(always)]
    fn make_exact(
        process: &Process,
        points: &mut [Momentum],
        rounded: u64,
        _: &mut [Option<Failure>],
    ) -> Result<()> {
        match rounded != 0 && process.model().precision == Precision::Adaptive {
            true => process.balance(points, rounded),
            false => Ok(()),
        }
    }
}

impl Working for DoubleDouble {
    const IS_LAST: bool = true;

    fn make_exact(
        process: &Process,
        points: &mut [[Self; 4]],
        _: u64,
        failures: &mut [Option<Failure>],
    ) -> Result<()> {
        process.repair_in(points, true, failures)
    }
}

/// A run of the engine on some points of a group, which notes those whose error bound is too large.
struct Bounded<'a, 'b, O, P> {
    checked: &'a mut Checked<'b, O>,
    /// The host's number for the group's first point.
    first: usize,
    /// From the engine's point to its place in the group.
    place: P,
    target: f64,
    /// A bit for each good point that misses the target.
    doubtful: u64,
}

impl<R: Real, O: Results, P: Fn(usize) -> usize> Batch<R> for Bounded<'_, '_, O, P> {
    #[inline(always)]
    fn admit(&mut self, point: usize) -> bool {
        self.checked.admit(self.first + (self.place)(point))
    }

    fn confirm(&mut self, point: usize) -> bool {
        self.checked.confirm(self.first + (self.place)(point))
    }

    fn is_bounded(&self) -> bool {
        true
    }

    fn alpha_s(&self, point: usize) -> f64 {
        self.checked.alpha_s_of(self.first + (self.place)(point))
    }

    fn vector(&self, point: usize) -> Momentum {
        self.checked.vector(self.first + (self.place)(point))
    }

    fn helicities(&self, point: usize) -> &[i32] {
        self.checked.helicities(self.first + (self.place)(point))
    }

    #[inline(always)]
    fn deliver(&mut self, point: usize, values: Option<&Values<R>>) {
        let (place, model) = ((self.place)(point), self.checked.process.model());
        if self.checked.store(self.first + place, values)
            && let Some(values) = values
            && values.error_bound() > self.target
            && !model.excuses(values.error_bound(), values.imbalance())
        {
            self.doubtful |= 1 << place;
        }
    }
}

/// Amplitudes or weights that are read off one point, in either precision.
pub(super) trait Inspection {
    fn at<R: Vectorised>(&mut self, point: &[[R; 4]]) -> Inspected;
}

/// The sum over all helicities at one valid point, for its errors.
struct Trial {
    alpha_s: f64,
    born: f64,
    bound: f64,
    imbalance: f64,
}

impl<R: Real> Batch<R> for Trial {
    fn is_bounded(&self) -> bool {
        true
    }

    fn alpha_s(&self, _: usize) -> f64 {
        self.alpha_s
    }

    fn deliver(&mut self, _: usize, values: Option<&Values<R>>) {
        if let Some(values) = values {
            self.born = values.born().to_f64();
            (self.bound, self.imbalance) = (values.error_bound(), values.imbalance());
        }
    }
}

#[derive(Default)]
struct ExactPoints(Vec<[DoubleDouble; 4]>);

impl Process {
    /// An error bound in double-double beyond this may leave a value without digits.
    pub(crate) const HOPELESS: f64 = 1e-2;

    /// Whether a bound beyond [`Self::HOPELESS`] shows that at this point. Otherwise it shows a value that
    /// vanishes, or is as cautious as it gets deep in several limits at once.
    pub(crate) fn may_be_beyond_reach(&self, point: &[Momentum]) -> bool {
        let (incoming, amplitude) = (total(&point[..self.n_incoming()]), &self.0.engine.amplitude);
        dot(&incoming, &incoming) > SAFE_SQUARED_ENERGY
            && amplitude.grows
            && amplitude.is_whole_square()
    }

    #[cold]
    fn try_sum<R: Vectorised>(&self, point: &[[R; 4]], alpha_s: f64) -> Result<Trial> {
        let mut trial = Trial {
            alpha_s,
            born: f64::NAN,
            bound: 1.0,
            imbalance: 0.0,
        };
        self.0.engine.run(Task::Born, point, &mut trial)?;
        Ok(trial)
    }

    /// Whether an `exact` point has no digits to speak of. The bound is far too cautious at such energies,
    /// so a point that it does not clear is evaluated again with other rounding errors.
    #[cold]
    fn is_hopeless(&self, exact: &[[DoubleDouble; 4]]) -> Result<bool> {
        let first = self.try_sum(exact, self.model().alpha_s)?;
        if first.bound <= Self::HOPELESS {
            return Ok(false);
        }
        let mut turned = [[DoubleDouble::ZERO; 4]; LegSet::BITS as usize];
        let turned = &mut turned[..exact.len()];
        turned.copy_from_slice(exact);
        turn(turned);
        let change = self.try_sum(turned, first.alpha_s)?.born / first.born - 1.0;
        let agrees = change.abs() <= self.model().accuracy_target();
        Ok(!agrees)
    }

    /// Why a valid `point` has no value in double-double, if it has none. `exact` is its repaired form,
    /// unless that was a `failure`.
    fn fault_of_exact(
        &self,
        point: &[Momentum],
        exact: &[[DoubleDouble; 4]],
        failure: Option<Failure>,
    ) -> Result<Option<Fault>> {
        if let Some(failure) = failure {
            return Ok(Some(Fault::Other(failure.reason())));
        }
        let is_hopeless = self.may_be_beyond_reach(point) && self.is_hopeless(exact)?;
        Ok(is_hopeless.then_some(Fault::BEYOND_REACH))
    }

    /// Does `task` for the host's points.
    #[inline(always)]
    pub(super) fn compute<O: Results>(
        &self,
        task: Task,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        outputs: &mut O,
    ) -> Result<()> {
        let mut checked = Checked {
            process: self,
            momenta,
            alpha_s,
            outputs,
            faults: Faults::default(),
            factor: self.0.normalisation,
        };
        match self.model().precision {
            Precision::Double if !O::HAS_ACCURACY => {
                self.0.engine.run(task, momenta, &mut checked)?
            }
            _ => self.compute_with_bounds(task, &mut checked)?,
        }
        checked.faults.finish()
    }

    #[inline(always)]
    fn compute_with_bounds<O: Results>(&self, task: Task, checked: &mut Checked<O>) -> Result<()> {
        let (model, mut rest, mut first) = (self.model(), checked.momenta, 0);
        while !rest.is_empty() {
            let momenta;
            (momenta, rest) = rest.split_at(rest.len().min(self.n_legs() * GROUP));
            let mut bounded = Bounded {
                checked,
                first,
                place: |point| point,
                target: model.accuracy_target(),
                doubtful: 0,
            };
            match model.precision {
                Precision::DoubleDouble => {
                    bounded.doubtful = u64::MAX >> (GROUP - momenta.len() / self.n_legs())
                }
                _ => self.0.engine.run(task, momenta, &mut bounded)?,
            }
            let mut doubtful = bounded.doubtful;
            if task == Task::Helicity && model.precision == Precision::Adaptive {
                for place in each_bit(doubtful) {
                    let (point, alpha_s) = (
                        checked.point(first + place),
                        checked.alpha_s_of(first + place),
                    );
                    doubtful ^=
                        u64::from(self.has_safe_sum(point, alpha_s, model.accuracy_target())?)
                            << place;
                }
            }
            if doubtful != 0 && model.precision != Precision::Double {
                self.refine(task, checked, first, doubtful)?;
            }
            first += GROUP;
        }
        Ok(())
    }

    /// Whether the sum over all helicities has no more than the `allowed` error in double. Each helicity is
    /// then as good relative to that sum, however small it is itself.
    #[cold]
    fn has_safe_sum(&self, point: &[Momentum], alpha_s: f64, allowed: f64) -> Result<bool> {
        let sum = self.try_sum(point, alpha_s)?;
        Ok(sum.bound <= allowed || self.model().excuses(sum.bound, sum.imbalance))
    }

    /// Inspects one valid point in the model's precision, and gives its fault if it has one. `allowed` turns
    /// the model's target into the error that this inspection may have.
    pub(super) fn inspect(
        &self,
        point: &[Momentum],
        allowed: fn(f64) -> f64,
        inspection: &mut impl Inspection,
    ) -> Result<Option<Fault>> {
        let model = self.model();
        if model.precision != Precision::DoubleDouble {
            let Some([bound, imbalance]) = inspection.at(point)? else {
                return Ok(Some(Fault::Singular));
            };
            let allowed = allowed(model.accuracy_target());
            if bound <= allowed
                || model.precision == Precision::Double
                || model.excuses(bound, imbalance)
                || self.has_safe_sum(point, model.alpha_s, allowed)?
            {
                return Ok(None);
            }
        }
        self.scratch(|ExactPoints(exact)| {
            grow(exact, self.n_legs() * GROUP, Default::default())?;
            let (exact, mut failure) = (&mut exact[..point.len()], [None]);
            for (exact, p) in exact.iter_mut().zip(point) {
                *exact = p.map(DoubleDouble::from);
            }
            self.repair_in(exact, true, &mut failure)?;
            Ok(match self.fault_of_exact(point, exact, failure[0])? {
                None => inspection.at(exact)?.is_none().then_some(Fault::Singular),
                fault => fault,
            })
        })
    }

    /// Computes the points of a group that have a bit in `wanted` in double-double, after moving them
    /// exactly onto their shells.
    #[cold]
    fn refine<O: Results>(
        &self,
        task: Task,
        checked: &mut Checked<O>,
        first: usize,
        wanted: u64,
    ) -> Result<()> {
        let legs = self.n_legs();
        self.scratch(|ExactPoints(exact)| {
            grow(exact, legs * GROUP, Default::default())?;
            let (mut places, mut count) = ([0; GROUP], 0);
            for place in each_bit(wanted) {
                if checked.is_valid(first + place) {
                    let point = checked.point(first + place);
                    for (exact, p) in exact[count * legs..].iter_mut().zip(point) {
                        *exact = p.map(DoubleDouble::from);
                    }
                    (places[count], count) = (place, count + 1);
                }
            }
            let (mut failures, mut kept) = ([None; GROUP], 0);
            self.repair_in(&mut exact[..count * legs], true, &mut failures)?;
            for (point, failure) in failures.into_iter().enumerate().take(count) {
                let (index, own) = (first + places[point], &exact[point * legs..][..legs]);
                if let Some(fault) = self.fault_of_exact(checked.point(index), own, failure)? {
                    checked.reject(index, fault);
                    continue;
                }
                exact.copy_within(point * legs..(point + 1) * legs, kept * legs);
                (places[kept], kept) = (places[point], kept + 1);
            }
            let mut bounded = Bounded {
                checked: &mut *checked,
                first,
                place: |point: usize| places[point],
                target: f64::INFINITY,
                doubtful: 0,
            };
            self.0.engine.run(task, &exact[..kept * legs], &mut bounded)
        })
    }
}
