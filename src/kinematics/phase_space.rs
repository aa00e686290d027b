//! Seeded phase-space points, for trying and testing a process. They carry no weight.

use super::on_shell::{Failures, rescale, to_rest_frame};
use super::{Momentum, total};
use crate::simd::{Lanes, Single};
use std::f64::consts::TAU;

/// Vigna's SplitMix64, written out so that a seed names the same point in every release.
struct SplitMix(u64);

impl SplitMix {
    /// Draws a number that is uniform in (0, 1).
    fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut z = self.0;
        z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (((z ^ (z >> 31)) >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    /// Draws an isotropic massless momentum with density E exp(−E), the first step of RAMBO.
    fn momentum(&mut self) -> Momentum {
        let cos = 2.0 * self.uniform() - 1.0;
        let sin = (1.0 - cos * cos).sqrt();
        let (y, x) = (TAU * self.uniform()).sin_cos();
        let energy = -(self.uniform() * self.uniform()).ln();
        [1.0, sin * x, sin * y, cos].map(|component| component * energy)
    }
}

/// Gives a point in the rest frame with the first beam along +z, by RAMBO (Kleiss, Stirling and
/// Ellis).
pub(crate) fn random_point(
    n_in: usize,
    masses: &[f64],
    energy: f64,
    seed: u64,
) -> Result<Vec<Momentum>, &'static str> {
    let mut random = SplitMix(seed);
    let beams = [[1.0, 0.0, 0.0, 1.0], [1.0, 0.0, 0.0, -1.0]];
    let draw = |leg| match leg < n_in {
        true => beams[leg],
        false => random.momentum(),
    };
    let drawn = (0..masses.len()).map(draw);
    let mut point = Vec::from_iter(drawn.map(|p| p.map(Single::constant)));
    let (incoming, outgoing) = point.split_at_mut(n_in);
    let mut failures = Failures(Single::ZERO);
    fit(incoming, &masses[..n_in], energy, &mut failures);
    fit(outgoing, &masses[n_in..], energy, &mut failures);
    let point = point.into_iter().map(|p| p.map(|x| x.get(0)));
    failures.of(0).map_or_else(|| Ok(point.collect()), Err)
}

/// Turns the massless momenta of one side into ones with `masses`, whose sum is `energy` at rest.
fn fit(side: &mut [[Single; 4]], masses: &[f64], energy: f64, failures: &mut Failures<Single>) {
    if let [only] = side {
        *only = [energy, 0.0, 0.0, 0.0].map(Single::constant);
        return;
    }
    to_rest_frame(side, failures);
    // A strong boost leaves more than rounding in the sum, so the hardest leg balances the others.
    let sum = total(side);
    let hardest = (0..side.len()).max_by(|&a, &b| side[a][0].get(0).total_cmp(&side[b][0].get(0)));
    let hardest = hardest.expect("a side has legs");
    side[hardest] = [Single::ZERO; 4];
    side[hardest] = total(side).map(|component| Single::ZERO - component);
    // RAMBO's first guess of the common factor leaves few steps to take, even close to threshold.
    let mass: f64 = masses.iter().sum();
    let momentum = ((energy - mass).abs() * (energy + mass)).sqrt();
    let guess = Single::constant(momentum) / sum[0];
    for p in side.iter_mut() {
        *p = p.map(|component| component * guess);
    }
    rescale(side, masses, Single::constant(energy), failures);
}
