//! |M|² and its correlators.

#![allow(unused_variables, reason = "the engine is not connected")]

use super::Process;
use crate::error::{Result, fail};
use crate::kinematics::Momentum;
use crate::numeric::Real;

/// diagonal ⟨Tᵢ·Tₖ⟩ + weight ⟨v·M|Tᵢ·Tₖ|v·M⟩ for i = `emitter` and k = `spectator`, two
/// different partons. `weight` and `v` are not read unless the emitter is a gluon.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Correlation<R> {
    pub emitter: usize,
    pub spectator: usize,
    pub diagonal: R,
    pub weight: R,
    pub v: [R; 4],
}

impl Process {
    /// |M|² of each point, with all couplings and the model's averaging and symmetry factors.
    pub fn evaluate(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        born: &mut [f64],
    ) -> Result<()> {
        fail!(Internal, "the engine is not connected")
    }

    /// As [`Self::evaluate`], with an estimate of each value's relative error.
    pub fn evaluate_with_accuracy(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        born: &mut [f64],
        accuracy: &mut [f64],
    ) -> Result<()> {
        fail!(Internal, "the engine is not connected")
    }

    /// |M|², ⟨Tᵢ·Tₖ⟩ as `[point][i][k]` and the gluons' spin tensors as `[point][leg][μ][ν]`.
    pub fn correlators(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        born: Option<&mut [f64]>,
        colour: Option<&mut [f64]>,
        spin: Option<&mut [f64]>,
    ) -> Result<()> {
        fail!(Internal, "the engine is not connected")
    }

    /// ⟨v·M|Tᵢ·Tₖ|v·M⟩ as `[point][k]` for the gluon i = `emitter`, with one `v` for each point.
    pub fn spin_colour_correlators(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        emitter: usize,
        v: &[Momentum],
        out: &mut [f64],
    ) -> Result<()> {
        fail!(Internal, "the engine is not connected")
    }

    /// |M|² of valid points, summed over all spins and colours, at α_s = 1, where g² is
    /// `R::from(4.0 * PI)`. Energies are taken from the three-momenta. A singular point gets NaN.
    pub(crate) fn squared<R: Real>(&self, momenta: &[[R; 4]], out: &mut [R]) -> Result<()> {
        fail!(Internal, "the engine is not connected")
    }

    /// As [`Self::squared`], with one correlation for each point.
    pub(crate) fn correlated<R: Real>(
        &self,
        momenta: &[[R; 4]],
        requests: &[Correlation<R>],
        out: &mut [R],
    ) -> Result<()> {
        fail!(Internal, "the engine is not connected")
    }
}
