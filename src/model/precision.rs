//! The choice of arithmetic, and the error that a value in double precision may have.

use super::Model;

/// The arithmetic that matrix elements and dipoles are computed in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    Double,
    DoubleDouble,
    /// Double, and double-double for the points that miss the accuracy target.
    Adaptive,
}

const DEFAULT_TARGET: f64 = 1e-8;

/// Momenta that were rounded fix a value no better than this many times their own imbalance, as the
/// cautious bound reckons it; the true error is then about a hundredth of that. No bound beyond the
/// second number is put down to the momenta.
const ROUNDED_MOMENTA: [f64; 2] = [1e5, 1e-2];

impl Model {
    /// The relative error above which [`Precision::Adaptive`] recomputes a point.
    #[inline(always)]
    pub(crate) fn accuracy_target(&self) -> f64 {
        self.accuracy_target.unwrap_or(DEFAULT_TARGET)
    }

    /// Whether a value's error `bound`, which misses the target, is only what the momenta's own relative
    /// `imbalance` explains. A target that the user has set is always met.
    #[cold]
    pub(crate) fn excuses(&self, bound: f64, imbalance: f64) -> bool {
        let [factor, most] = ROUNDED_MOMENTA;
        self.accuracy_target.is_none() && bound <= (factor * imbalance).min(most)
    }
}
