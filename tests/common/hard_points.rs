//! Points at which double precision is in doubt.

use super::Random;
use super::momenta::{on_shell, total};
use bornite::{Momentum, Process};

/// A number whose logarithm is uniform between these powers of ten.
pub fn decades(random: &mut Random, [low, high]: [f64; 2]) -> f64 {
    10f64.powf(low + (high - low) * random.uniform())
}

/// Makes a point of outgoing three-momenta. The leg `free` takes the transverse recoil, and the beams run
/// along z.
pub fn closed(process: &Process, mut p: Vec<Momentum>, free: usize) -> Vec<Momentum> {
    let ([_, x, y, _], masses) = (total(&p[2..]), process.masses());
    (p[free][1], p[free][2]) = (p[free][1] - x, p[free][2] - y);
    for (p, &mass) in p.iter_mut().zip(masses) {
        *p = on_shell(*p, mass);
    }
    let [energy, _, _, z] = total(&p[2..]);
    let [plus, minus] = [(energy + z) / 2.0, (energy - z) / 2.0];
    (p[0], p[1]) = ([plus, 0.0, 0.0, plus], [minus, 0.0, 0.0, -minus]);
    process.put_on_shell(&mut p).unwrap();
    p
}

/// Each component with so many decimal digits.
pub fn rounded(momenta: &[Momentum], digits: usize) -> Vec<Momentum> {
    let round = |x: f64| format!("{x:.*e}", digits - 1).parse().unwrap();
    momenta.iter().map(|p| p.map(round)).collect()
}

/// The share of the values that are the same to the last bit.
pub fn share_of_equal(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).filter(|(a, b)| a == b).count() as f64 / a.len() as f64
}
