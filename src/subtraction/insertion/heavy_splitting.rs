//! The dipoles of g → Q Q̄ for massive quarks, which are finite and need no regulator.
//!
//! The splitting functions are those of hep-ph/0201036. After the integral over z they depend on
//! the pair's squared mass M² through the quarks' velocity β = √(1 − 4m²/M²). Each function here
//! is summed over the heavy flavours and divided by C_A.

use super::number::{Doubles, Number};
use super::pair::Pair;
use super::partons::{T_R, Theory};

/// β and ln((1 + β)/(1 − β)) at M², given the threshold 4m². Both are 0 below it.
#[inline(always)]
fn velocity<V: Doubles>(threshold: Number<V>, pair_mass2: Number<V>) -> [Number<V>; 2] {
    let pair_mass2 = pair_mass2.max(threshold);
    let beta = (1.0 - threshold / pair_mass2).sqrt();
    [beta, ((1.0 + beta).squared() * pair_mass2 / threshold).ln()]
}

/// ∫ dM²/M² (2/3) β (1 + 2m²/M²) from threshold.
#[inline(always)]
fn primitive<V: Doubles>([beta, log]: [Number<V>; 2]) -> Number<V> {
    2.0 / 3.0 * (beta * beta.squared() / 3.0 - 2.0 * beta + log)
}

/// The final-final dipoles of a gluon, integrated over y < α y₊.
#[inline(always)]
pub(super) fn final_final<V: Doubles>(theory: &Theory, pair: &Pair<V>, alpha: f64) -> Number<V> {
    let (Pair { q, s, mu_k, .. }, largest, mut sum) = (*pair, pair.largest_mass(), Number::ZERO);
    for mass in theory.heavy_masses() {
        // M² = 2μ² + (s − 2μ²) y reaches (1 − μₖ)² at y₊.
        let mu2 = (mass / q).squared();
        let cut = 2.0 * mu2 * (1.0 - alpha) + alpha * largest * largest;
        let [beta, log] = velocity(4.0 * mu2, cut);
        sum += primitive([beta, log]) - 2.0 / 3.0 * beta * beta.squared() * cut / s;
        let is_open = beta.above(0.0);
        if pair.is_massive[1] && is_open.anywhere() {
            // The term in κ − 2/3 is ∫ dM² β³/(s − M²), whose pole is at the velocity ρ.
            let threshold = 4.0 * mu2 / s;
            let rho = (1.0 - threshold).max(0.0).sqrt();
            let to_pole = largest * (2.0 * mu_k + (1.0 - alpha) * (largest - 2.0 * mu2 / largest));
            let log_rho = ((rho + beta).squared() * cut / (threshold * to_pole)).ln();
            let integral = 2.0 * threshold * beta + rho * rho.squared() * log_rho - log;
            sum -= 2.0 * (theory.options.kappa - 2.0 / 3.0) * mu_k * mu_k / s
                * is_open.select(integral, 0.0);
        }
    }
    T_R / theory.c_a * sum
}

/// Gives the final-initial dipoles of a gluon at x, before the cut, and their ∫ dx/x from `lowest_x` to 1.
/// The Born has s = 2 pⱼ·pₐ.
#[inline(always)]
pub(super) fn final_initial<V: Doubles>(
    theory: &Theory,
    s: Number<V>,
    x: Number<V>,
    lowest_x: Number<V>,
) -> [Number<V>; 2] {
    let (mut value, mut integral) = (Number::ZERO, Number::ZERO);
    for mass in theory.heavy_masses() {
        let threshold = (4.0 * mass * mass).into();
        let [beta, _] = velocity(threshold, s * (1.0 - x) / x);
        value += beta * (1.0 - beta * beta / 3.0) / (1.0 - x);
        integral += primitive(velocity(threshold, s * (1.0 - lowest_x) / lowest_x));
    }
    [T_R / theory.c_a * value, T_R / theory.c_a * integral]
}
