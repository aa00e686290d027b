//! Seeded phase-space points, for trying and testing a process. They carry no weight.

use super::Momentum;
use super::on_shell::{Failure, Failures, fit_side};
use crate::numeric::{DoubleDouble, Real};
use crate::simd::{Lanes, Single, Vectorised};
use std::f64::consts::TAU;

/// Vigna's SplitMix64, written out so that a seed names the same point in every release.
struct SplitMix(u64);

impl SplitMix {
    /// Uniform in (0, 1).
    fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut z = self.0;
        z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (((z ^ (z >> 31)) >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    /// An isotropic massless momentum with density E exp(−E), the first step of RAMBO.
    fn momentum(&mut self) -> Momentum {
        let cos = 2.0 * self.uniform() - 1.0;
        let sin = (1.0 - cos * cos).sqrt();
        let (y, x) = (TAU * self.uniform()).sin_cos();
        let energy = -(self.uniform() * self.uniform()).ln();
        [1.0, sin * x, sin * y, cos].map(|component| component * energy)
    }
}

/// A point in the rest frame with the first beam along +z, by RAMBO (Kleiss, Stirling and Ellis).
pub(crate) fn random_point(
    n_in: usize,
    masses: &[f64],
    energy: f64,
    seed: u64,
) -> Result<Vec<Momentum>, Failure> {
    type Wide = <DoubleDouble as Vectorised>::On<Single>;
    let mut random = SplitMix(seed);
    let beams = [[1.0, 0.0, 0.0, 1.0], [1.0, 0.0, 0.0, -1.0]];
    let mut point: Vec<[Wide; 4]> = (0..masses.len())
        .map(|leg| {
            if leg < n_in {
                beams[leg]
            } else {
                random.momentum()
            }
        })
        .map(|p| p.map(Wide::constant))
        .collect();
    let sum = [energy, 0.0, 0.0, 0.0].map(Wide::constant);
    let (incoming, outgoing) = point.split_at_mut(n_in);
    let mut failures = Failures(Wide::ZERO);
    fit_side(incoming, &masses[..n_in], (&sum, sum[0]), &mut failures);
    fit_side(outgoing, &masses[n_in..], (&sum, sum[0]), &mut failures);
    let rounded = point.iter().map(|p| p.map(|x| x.get(0).to_f64()));
    failures.of(0).map_or_else(|| Ok(rounded.collect()), Err)
}
