//! Values for the subtraction terms, in any precision, at points that are known to be valid.

use super::Process;
use crate::engine::{Batch, Engine, Task, Values};
use crate::error::Result;
use crate::numeric::Real;

struct Squares<'a, R>(&'a mut [R]);

impl<R: Real> Batch<R> for Squares<'_, R> {
    fn deliver(&mut self, point: usize, values: Option<&Values<R>>) {
        self.0[point] = values.map_or(f64::NAN.into(), Values::born);
    }
}

impl Process {
    /// |M|² summed over all spins and colours, at α_s = 1, where g² is `R::from(4.0 * PI)`.
    /// Energies are taken from the three-momenta. A singular point gets NaN.
    pub(crate) fn squared<R: Real>(&self, momenta: &[[R; 4]], out: &mut [R]) -> Result<()> {
        self.0.engine.run(Task::Born, momenta, &mut Squares(out))
    }

    /// For the queries of dipoles.
    pub(crate) fn engine(&self) -> &Engine {
        &self.0.engine
    }
}
