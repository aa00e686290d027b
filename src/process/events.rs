//! Helicities and colour flows.

#![allow(unused_variables, reason = "the engine is not connected")]

use super::Process;
use crate::error::{Result, fail};
use crate::kinematics::Momentum;
use num_complex::Complex64;

impl Process {
    /// |M|² for one helicity configuration at each point, `helicities[point][leg]`.
    pub fn evaluate_helicity(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        helicities: &[i32],
        out: &mut [f64],
    ) -> Result<()> {
        fail!(Internal, "the engine is not connected")
    }

    /// Picks `helicities[point][leg]` by weight.
    pub fn pick_helicities(
        &self,
        momenta: &[Momentum],
        random: &[f64],
        helicities: &mut [i32],
    ) -> Result<()> {
        fail!(Internal, "the engine is not connected")
    }

    /// Picks a leading-colour flow by weight, as `tags[point][leg]`.
    pub fn pick_colour_flow(
        &self,
        momenta: &[Momentum],
        helicities: Option<&[i32]>,
        random: &[f64],
        tags: &mut [[i32; 2]],
    ) -> Result<()> {
        fail!(Internal, "the engine is not connected")
    }

    /// The colour-ordered amplitudes, `out[point][flow]`.
    pub fn amplitudes(
        &self,
        momenta: &[Momentum],
        alpha_s: Option<&[f64]>,
        helicities: &[i32],
        out: &mut [Complex64],
    ) -> Result<()> {
        fail!(Internal, "the engine is not connected")
    }

    /// The size of the colour basis.
    pub fn n_colour_flows(&self) -> usize {
        0
    }

    /// The colour basis, `tags[flow][leg]`.
    pub fn colour_flows(&self, tags: &mut [[i32; 2]]) -> Result<()> {
        fail!(Internal, "the engine is not connected")
    }

    /// The colour matrix, `matrix[flow][flow]`.
    pub fn colour_matrix(&self, matrix: &mut [f64]) -> Result<()> {
        fail!(Internal, "the engine is not connected")
    }
}
