//! Values for the subtraction terms, in any precision, at points that are known to be valid.

use super::Process;
use crate::engine::{Batch, Engine, Task, Values};
use crate::error::Result;
use crate::numeric::Real;
use crate::simd::Vectorised;

struct Squares<'a, R>(&'a [f64], &'a mut [R]);

impl<R: Real> Batch<R> for Squares<'_, R> {
    fn alpha_s(&self, point: usize) -> f64 {
        self.0[point]
    }

    fn deliver(&mut self, point: usize, values: Option<&Values<R>>) {
        self.1[point] = values.map_or(f64::NAN.into(), Values::born);
    }
}

impl Process {
    /// |M|² summed over all spins and colours, without the base power of α_s; g²/α_s is
    /// `R::from(4.0 * PI)`. Energies are taken from the three-momenta. A singular point gets NaN.
    pub(crate) fn squared<R: Vectorised>(
        &self,
        momenta: &[[R; 4]],
        alpha_s: &[f64],
        out: &mut [R],
    ) -> Result<()> {
        self.0
            .engine
            .run(Task::Born, momenta, &mut Squares(alpha_s, out))
    }

    /// For the queries of dipoles.
    pub(crate) fn engine(&self) -> &Engine {
        &self.0.engine
    }
}
