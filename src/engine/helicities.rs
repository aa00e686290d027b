//! The configurations of [`Spin::EachHelicity`], as physical helicities.
//!
//! A helicity is that of the physical particle in the frame of the given momenta. An outgoing
//! vector has ε* = (e₁ − i h e₂)/√2 and an incoming one ε = (e₁ + i h e₂)/√2.

use super::observable::{Colour, Observable, Spin, Values};
use super::{Crossing, Engine};
use crate::amplitude::{Program, contains};
use crate::error::Result;
use crate::numeric::Real;

/// The configurations of helicities that need not vanish. The lowest digits of a configuration's number
/// are the states of the vectors.
pub(crate) struct Configurations<'a>(&'a Program);

impl Engine {
    pub const EACH_HELICITY: Observable = Observable::new(Colour::Sum, Spin::EachHelicity);

    pub fn configurations<R>(&self, bounded: bool) -> Result<Configurations<'_>> {
        let plan = self.plan::<R>(Self::EACH_HELICITY, bounded)?;
        Ok(Configurations(&plan.passes[0].program))
    }
}

impl Configurations<'_> {
    /// The size of |M|² for each configuration. An interference term can be negative.
    #[inline(always)]
    pub fn weights<R: Real>(&self, values: Values<R>) -> impl Iterator<Item = f64> + Clone {
        let bits = self.0.lanes.bits;
        (0..(self.0.amplitudes.states / 2) << bits).map(move |number| {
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
