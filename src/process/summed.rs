//! Values for the subtraction terms, in any precision, at points that are known to be valid.

use super::Process;
use crate::engine::{Batch, Engine, Task, Values};
use crate::error::Result;
use crate::numeric::Real;
use crate::simd::Vectorised;

struct Squares<'a, R> {
    alpha_s: &'a [f64],
    bounded: bool,
    out: &'a mut [(R, f64)],
}

impl<R: Real> Batch<R> for Squares<'_, R> {
    fn is_bounded(&self) -> bool {
        self.bounded
    }

    fn alpha_s(&self, point: usize) -> f64 {
        self.alpha_s[point]
    }

    #[inline(always)]
    fn deliver(&mut self, point: usize, values: Option<&Values<R>>) {
        self.out[point] = values.map_or((f64::NAN.into(), 1.0), |values| {
            (values.born(), values.error_bound())
        });
    }
}

impl Process {
    /// |M|² summed over all spins and colours, without the base power of α_s; g²/α_s is
    /// `R::from(4.0 * PI)`. Energies are taken from the three-momenta. A singular point gets NaN.
    /// If `bounded`, each value comes with a bound on its relative error.
    pub(crate) fn squared<R: Vectorised>(
        &self,
        momenta: &[[R; 4]],
        alpha_s: &[f64],
        bounded: bool,
        out: &mut [(R, f64)],
    ) -> Result<()> {
        self.0.engine.run(
            Task::Born,
            momenta,
            &mut Squares {
                alpha_s,
                bounded,
                out,
            },
        )
    }

    /// For the queries of dipoles.
    pub(crate) fn engine(&self) -> &Engine {
        &self.0.engine
    }
}
