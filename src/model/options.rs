//! The options of a run: everything in a model that no amplitude depends on.

use crate::error::Result;
use crate::modes::Modes;
use crate::scratch::Budget;
use crate::simd::Backend;

/// The arithmetic that matrix elements and dipoles are computed in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// About 16 digits.
    Double = 0,
    /// About 31 digits.
    DoubleDouble = 1,
    /// Double, and double-double for the points that miss the accuracy target. This is the default.
    Adaptive = 2,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Options {
    /// Whether values are averaged over the initial spins and colours.
    pub average: bool,
    /// Whether values have the symmetry factor of identical final particles.
    pub symmetry_factor: bool,
    pub subtraction: SubtractionOptions,
    /// The number of widths around its pole within which `$` takes a propagator away.
    pub resonance_window: f64,
    pub momentum_tolerance: f64,
    /// The memory that one process may take, in MiB.
    pub memory_limit: f64,
    pub precision: Precision,
    /// `None` takes the default, which allows for rounded momenta.
    pub(super) accuracy_target: Option<f64>,
    /// `None` leaves the choice to the environment and the processor.
    pub(super) backend: Option<Backend>,
    /// Whether a card's lepton masses are taken.
    pub(super) card_lepton_masses: bool,
    pub modes: Modes,
}

/// The choices that define the dipoles and their integrals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SubtractionOptions {
    pub alpha_ff: f64,
    pub alpha_fi: f64,
    pub alpha_if: f64,
    pub alpha_ii: f64,
    pub kappa: f64,
    /// Whether g → Q Q̄ has dipoles for massive quarks.
    pub massive_splitting: bool,
    pub dimensional_reduction: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            average: true,
            symmetry_factor: true,
            subtraction: SubtractionOptions {
                alpha_ff: 1.0,
                alpha_fi: 1.0,
                alpha_if: 1.0,
                alpha_ii: 1.0,
                kappa: 2.0 / 3.0,
                massive_splitting: false,
                dimensional_reduction: false,
            },
            resonance_window: 15.0,
            momentum_tolerance: 1e-5,
            memory_limit: 4096.0,
            precision: Precision::Adaptive,
            accuracy_target: None,
            backend: None,
            card_lepton_masses: false,
            modes: Modes::default(),
        }
    }
}

const DEFAULT_TARGET: f64 = 1e-8;

/// Momenta that were rounded fix a value no better than this many times their own imbalance, as the
/// cautious bound reckons it; the true error is then about a hundredth of that. No bound beyond the
/// second number is put down to the momenta.
const ROUNDED_MOMENTA: [f64; 2] = [1e5, 1e-2];

impl Options {
    /// The back end that was set, or else that of the environment and the processor.
    pub fn backend(&self) -> Result<Backend> {
        self.backend.map_or_else(Backend::from_environment, Ok)
    }

    #[inline(always)]
    pub fn budget(&self) -> Budget {
        Budget(self.memory_limit)
    }

    /// The relative error above which [`Precision::Adaptive`] recomputes a point.
    #[inline(always)]
    pub fn accuracy_target(&self) -> f64 {
        self.accuracy_target.unwrap_or(DEFAULT_TARGET)
    }

    /// Whether a value's error `bound`, which misses the target, is only what the momenta's own relative
    /// `imbalance` explains. A target that the user has set is always met.
    #[cold]
    pub fn excuses(&self, bound: f64, imbalance: f64) -> bool {
        let [factor, most] = ROUNDED_MOMENTA;
        self.accuracy_target.is_none() && bound <= (factor * imbalance).min(most)
    }
}
