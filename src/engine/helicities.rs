//! The configurations of [`Spin::EachHelicity`], as physical helicities.
//!
//! A helicity is that of the physical particle in the frame of the given momenta. An outgoing
//! vector has ε* = (e₁ − i h e₂)/√2 and an incoming one ε = (e₁ + i h e₂)/√2.

use super::observable::{Colour, Observable, Spin, Values};
use super::{Crossing, Engine};
use crate::amplitude::{Program, contains};
use crate::error::Result;
use crate::kernels::AT_REST;
use crate::kinematics::Momentum;
use crate::numeric::Real;
use crate::particle::Particle;
use num_complex::Complex64;

/// The configurations of helicities that need not vanish. The lowest digits of a configuration's number
/// are the states of the vectors.
pub(crate) struct Configurations<'a>(&'a Program);

impl Engine {
    pub const EACH_HELICITY: Observable = Observable::new(Colour::Sum, Spin::EachHelicity);

    pub const EACH_AMPLITUDE: Observable = Observable::new(Colour::Amplitudes, Spin::EachHelicity);

    /// The size of the orthonormal basis of colours.
    pub fn colour_roots(&self) -> usize {
        self.colour.sum.squares.rows
    }

    /// What turns the amplitudes of a leg with the helicities −1, 0 and +1 into those of the states of Jacob and Wick,
    /// R(φ, θ, 0) |λ⟩. Those are the standard states of a spin along z in the axes (x, y, z) = (θ̂, φ̂, p̂).
    ///
    /// The engine's states are R(φ, θ, χ) |λ⟩, with the angle χ that avoids a singularity in each hemisphere. They
    /// also differ from Condon and Shortley's by a sign.
    pub fn helicity_phases(
        particle: Particle,
        is_incoming: bool,
        [energy, x, y, z]: Momentum,
    ) -> [Complex64; 3] {
        let is_at_rest = x.hypot(y).hypot(z) < AT_REST * energy;
        let azimuth = if is_at_rest || x.hypot(y) == 0.0 {
            0.0
        } else {
            y.atan2(x)
        };
        [-1.0, 0.0, 1.0].map(|helicity: f64| {
            let is_north = is_at_rest || z >= 0.0;
            let (spin, angle) = (
                if particle.is_vector() {
                    helicity
                } else {
                    helicity / 2.0
                },
                if is_north { -azimuth } else { azimuth },
            );
            let sign = match helicity {
                0.0 => 1.0,
                _ if particle.is_vector() && is_north => -helicity,
                _ => helicity,
            };
            // An outgoing state enters an amplitude as its conjugate.
            Complex64::from_polar(
                sign,
                if is_incoming {
                    spin * angle
                } else {
                    -spin * angle
                },
            )
        })
    }

    /// The configurations of one of these two observables.
    pub fn configurations<R>(
        &self,
        observable: Observable,
        bounded: bool,
    ) -> Result<Configurations<'_>> {
        let plan = self.plan::<R>(observable, bounded)?;
        Ok(Configurations(&plan.passes[0].program))
    }
}

impl Configurations<'_> {
    pub fn len(&self) -> usize {
        (self.0.amplitudes.states / 2) << self.0.lanes.bits
    }

    /// Writes the amplitudes of [`Engine::EACH_AMPLITUDE`], times a `factor`, as `[configuration][colour]`.
    pub fn amplitudes<R: Real>(&self, values: Values<R>, factor: f64, out: &mut [Complex64]) {
        let (bits, vectors) = (self.0.lanes.bits, self.0.vector_states);
        for (number, out) in out.chunks_exact_mut(out.len() / self.len()).enumerate() {
            let (lane, state) = (values.further(number & ((1 << bits) - 1)), number >> bits);
            // The results are `[colour][fermions' configuration][real or imaginary part][vectors' state]`.
            let first = state + state / vectors * vectors;
            for (colour, out) in out.iter_mut().enumerate() {
                let part = |at: usize| {
                    factor
                        * lane
                            .get(colour * self.0.amplitudes.states + first + at, 0)
                            .to_f64()
                };
                *out = Complex64::new(part(0), part(vectors));
            }
        }
    }

    /// The size of |M|² for each configuration. An interference term can be negative.
    #[inline(always)]
    pub fn weights<R: Real>(&self, values: Values<R>) -> impl Iterator<Item = f64> + Clone {
        let bits = self.0.lanes.bits;
        (0..self.len()).map(move |number| {
            let lane = values.further(number & ((1 << bits) - 1));
            lane.get(number >> bits, 0).to_f64().abs()
        })
    }

    /// Writes the helicity of each leg of the point.
    pub fn helicities(&self, mut number: usize, crossing: &Crossing, out: &mut [i32]) {
        let (program, roster) = (self.0, &self.0.roster);
        let vector_states = program.vector_states << program.lanes.bits;
        let left_handed = program.configurations[number / vector_states];
        for (position, &leg) in crossing.legs.iter().enumerate() {
            let outgoing = if contains(roster.spinors(), position) {
                let is_anti = contains(roster.antifermions, position);
                [-1, 1][usize::from(contains(left_handed, position) == is_anti)]
            } else if contains(roster.vectors, position) {
                let states = 2 + usize::from(contains(roster.massive(), position));
                let state = number % states;
                number /= states;
                [-1, 1, 0][state]
            } else {
                0
            };
            out[usize::from(leg)] = outgoing * crossing.sign(position) as i32;
        }
    }
}
