//! Values for the subtraction terms, in any precision, at points that are known to be valid.

use super::Process;
use crate::engine::{Batch, Correlation, Task, Values};
use crate::error::Result;
use crate::numeric::Real;

struct Squares<'a, R>(&'a mut [R]);

impl<R: Real> Batch<R> for Squares<'_, R> {
    fn deliver(&mut self, point: usize, values: Option<&Values<R>>) {
        self.0[point] = values.map_or(f64::NAN.into(), Values::born);
    }
}

struct Correlated<'a, R> {
    requests: &'a [Correlation<R>],
    out: &'a mut [R],
}

impl<R: Real> Batch<R> for Correlated<'_, R> {
    fn correlation(&self, point: usize) -> Correlation<R> {
        self.requests[point]
    }

    fn deliver(&mut self, point: usize, values: Option<&Values<R>>) {
        let Correlation {
            emitter, spectator, ..
        } = self.requests[point];
        self.out[point] =
            values.map_or(f64::NAN.into(), |values| values.colour(emitter, spectator));
    }
}

impl Process {
    /// |M|² summed over all spins and colours, at α_s = 1, where g² is `R::from(4.0 * PI)`.
    /// Energies are taken from the three-momenta. A singular point gets NaN.
    pub(crate) fn squared<R: Real>(&self, momenta: &[[R; 4]], out: &mut [R]) -> Result<()> {
        self.0.engine.run(Task::Born, momenta, &mut Squares(out))
    }

    /// As [`Self::squared`], with one correlation for each point.
    pub(crate) fn correlated<R: Real>(
        &self,
        momenta: &[[R; 4]],
        requests: &[Correlation<R>],
        out: &mut [R],
    ) -> Result<()> {
        self.0
            .engine
            .run(Task::Weighted, momenta, &mut Correlated { requests, out })
    }
}
