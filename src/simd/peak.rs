//! The rate of multiply-adds that a core reaches when nothing else holds it up.

use super::{Backend, Job, Lanes};
use crate::error::Result;
use std::hint::black_box;
use std::time::Instant;

struct Peak;

impl Job<f64> for Peak {
    type Output = f64;

    fn run<V: Lanes<Scalar = f64>>(self) -> f64 {
        /// Enough independent chains to fill two pipelines, in sixteen registers.
        const CHAINS: usize = 12;
        const STEPS: usize = 50_000;
        let round = |_| {
            let start = Instant::now();
            V::enabled(
                #[inline(always)]
                || {
                    let mut sums = black_box([V::ZERO; CHAINS]);
                    let half = V::splat(black_box(0.5));
                    for _ in 0..STEPS {
                        for sum in &mut sums {
                            *sum = sum.mul_add(half, half);
                        }
                    }
                    black_box(sums);
                },
            );
            (CHAINS * STEPS * V::WIDTH) as f64 / start.elapsed().as_secs_f64()
        };
        (0..200).map(round).fold(0.0, f64::max)
    }
}

impl Backend {
    /// Measures the multiply-adds per second that one core reaches on this back end.
    pub fn measure_peak(self) -> Result<f64> {
        Ok(self.checked()?.dispatch(Peak))
    }
}
