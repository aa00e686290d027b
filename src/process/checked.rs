//! The host's side of a run of the engine: checks each point, and stores or spoils its outputs.

use super::{Fault, Faults, Process};
use crate::engine::{Batch, Values};
use crate::kinematics::Momentum;
use crate::numeric::Real;

/// The host's arrays of one call.
pub(super) trait Results {
    /// Whether it stores the error bound.
    const HAS_ACCURACY: bool = false;

    /// Checks the point's inputs other than momenta and α_s.
    fn check(&self, _point: usize) -> Result<(), Fault> {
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

pub(super) struct Checked<'a, O> {
    pub process: &'a Process,
    pub momenta: &'a [Momentum],
    pub alpha_s: Option<&'a [f64]>,
    pub outputs: &'a mut O,
    pub faults: Faults,
    /// The normalisation at the model's α_s.
    pub factor: f64,
}

impl<O: Results> Checked<'_, O> {
    pub fn point(&self, index: usize) -> &[Momentum] {
        &self.momenta[index * self.process.n_legs()..][..self.process.n_legs()]
    }

    #[inline]
    pub fn alpha_s_of(&self, index: usize) -> f64 {
        self.alpha_s
            .map_or(self.process.model().alpha_s, |all| all[index])
    }

    #[cold]
    pub fn reject(&mut self, index: usize, fault: Fault) {
        self.faults.record(index, fault);
        self.outputs.spoil(index);
    }

    #[inline]
    fn accept(&mut self, index: usize, checked: Result<(), Fault>) -> bool {
        checked.map_err(|fault| self.reject(index, fault)).is_ok()
    }

    pub fn is_valid(&mut self, index: usize) -> bool {
        self.accept(index, self.process.check_point(self.point(index)))
    }

    /// Stores a point's outputs, and says whether it has any.
    #[inline(always)]
    pub fn store<R: Real>(&mut self, index: usize, values: Option<&Values<R>>) -> bool {
        let Some(values) = values else {
            self.reject(index, Fault::Singular);
            return false;
        };
        let factor = match self.alpha_s {
            Some(all) => self.process.normalisation(all[index]),
            None => self.factor,
        };
        if !(values.born().to_f64() * factor).is_finite() {
            self.reject(index, Fault::TOO_LARGE);
            return false;
        }
        self.outputs.store(index, factor, values);
        true
    }
}

impl<O: Results> Batch<f64> for Checked<'_, O> {
    #[inline(always)]
    fn admit(&mut self, point: usize) -> bool {
        let alpha_s = self.process.alpha_s_at(self.alpha_s, point);
        self.accept(point, alpha_s.and_then(|_| self.outputs.check(point)))
    }

    fn confirm(&mut self, point: usize) -> bool {
        self.is_valid(point)
    }

    fn alpha_s(&self, point: usize) -> f64 {
        self.alpha_s_of(point)
    }

    fn vector(&self, point: usize) -> Momentum {
        self.outputs.vector(point)
    }

    fn helicities(&self, point: usize) -> &[i32] {
        self.outputs.helicities(point)
    }

    #[inline(always)]
    fn deliver(&mut self, point: usize, values: Option<&Values<f64>>) {
        self.store(point, values);
    }
}
