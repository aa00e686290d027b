//! A run of the engine that notes the points whose error bound misses the model's target.

use super::checked::{Checked, Results};
use crate::engine::{Batch, ErrorLimit, Values};
use crate::kinematics::Momentum;

/// Up to 64 of the host's points, from `first` on.
pub(super) struct Bounded<'a, 'b, O> {
    checked: &'a mut Checked<'b, O>,
    first: usize,
    target: f64,
    /// A bit for each good point that misses.
    pub doubtful: u64,
}

impl<'a, 'b, O> Bounded<'a, 'b, O> {
    #[inline(always)]
    pub fn new(checked: &'a mut Checked<'b, O>, first: usize) -> Self {
        Self {
            target: checked.process.model().accuracy_target,
            checked,
            first,
            doubtful: 0,
        }
    }
}

impl<O: Results> Batch<f64> for Bounded<'_, '_, O> {
    #[inline(always)]
    fn admit(&mut self, point: usize) -> bool {
        self.checked.admit(self.first + point)
    }

    fn confirm(&mut self, point: usize) -> bool {
        self.checked.confirm(self.first + point)
    }

    fn error_limit(&self) -> ErrorLimit {
        ErrorLimit::Upper
    }

    fn alpha_s(&self, point: usize) -> f64 {
        self.checked.alpha_s_of(self.first + point)
    }

    fn vector(&self, point: usize) -> Momentum {
        self.checked.vector(self.first + point)
    }

    fn helicities(&self, point: usize) -> &[i32] {
        self.checked.helicities(self.first + point)
    }

    #[inline(always)]
    fn deliver(&mut self, point: usize, values: Option<&Values<f64>>) {
        if self.checked.store(self.first + point, values)
            && values.is_some_and(|values| values.error_limit() > self.target)
        {
            self.doubtful |= 1 << point;
        }
    }
}
