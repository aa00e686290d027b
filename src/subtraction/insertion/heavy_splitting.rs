//! The dipoles of g → Q Q̄ for massive quarks, which are finite and need no regulator.
//!
//! The splitting functions are those of hep-ph/0201036. After the integral over z they depend on
//! the pair's squared mass M² through the quarks' velocity β = √(1 − 4m²/M²). Each function here
//! is summed over the heavy flavours and divided by C_A.

use super::pair::Pair;
use super::partons::{T_R, Theory};

/// β and ln((1 + β)/(1 − β)) for M² above threshold.
fn velocity(mass: f64, pair_mass2: f64) -> Option<(f64, f64)> {
    let threshold = 4.0 * mass * mass;
    (pair_mass2 > threshold).then(|| {
        let beta = (1.0 - threshold / pair_mass2).sqrt();
        (beta, ((1.0 + beta).powi(2) * pair_mass2 / threshold).ln())
    })
}

/// ∫ dM²/M² (2/3) β (1 + 2m²/M²) from threshold.
fn primitive((beta, log): (f64, f64)) -> f64 {
    2.0 / 3.0 * (beta.powi(3) / 3.0 - 2.0 * beta + log)
}

/// The final-final dipoles of a gluon, integrated over y < α y₊.
pub(super) fn final_final(theory: &Theory, pair: &Pair, alpha: f64) -> f64 {
    let Pair { q, s, mu_k, .. } = *pair;
    let one_flavour = |mass: f64| {
        let mu = mass / q;
        // M² = 2μ² + (s − 2μ²) y reaches (1 − μₖ)² at y₊.
        let largest = pair.largest_mass();
        let cut = 2.0 * mu * mu * (1.0 - alpha) + alpha * largest * largest;
        let (beta, log) = velocity(mu, cut)?;
        let mut integral = primitive((beta, log)) - 2.0 / 3.0 * beta.powi(3) * cut / s;
        if mu_k > 0.0 {
            // The term in κ − 2/3 is ∫ dM² β³/(s − M²), whose pole is at the velocity ρ.
            let threshold = 4.0 * mu * mu / s;
            let rho = (1.0 - threshold).sqrt();
            let to_pole =
                largest * (2.0 * mu_k + (1.0 - alpha) * (largest - 2.0 * mu * mu / largest));
            let log_rho = ((rho + beta).powi(2) * cut / (threshold * to_pole)).ln();
            integral -= 2.0 * (theory.options.kappa - 2.0 / 3.0) * mu_k * mu_k / s
                * (2.0 * threshold * beta + rho.powi(3) * log_rho - log);
        }
        Some(integral)
    };
    T_R / theory.c_a * theory.heavy_masses().filter_map(one_flavour).sum::<f64>()
}

/// The final-initial dipoles of a gluon at x, before the cut. The Born has s = 2 pⱼ·pₐ.
pub(super) fn final_initial(theory: &Theory, s: f64, x: f64) -> f64 {
    let pair_mass2 = s * (1.0 - x) / x;
    let one_flavour = |mass: f64| {
        let (beta, _) = velocity(mass, pair_mass2)?;
        Some(beta * (1.0 - beta * beta / 3.0) / (1.0 - x))
    };
    T_R / theory.c_a * theory.heavy_masses().filter_map(one_flavour).sum::<f64>()
}

/// ∫ dx/x of [`final_initial`] from `x` to 1.
pub(super) fn final_initial_integral(theory: &Theory, s: f64, x: f64) -> f64 {
    let pair_mass2 = s * (1.0 - x) / x;
    let velocities = theory
        .heavy_masses()
        .filter_map(|mass| velocity(mass, pair_mass2));
    T_R / theory.c_a * velocities.map(primitive).sum::<f64>()
}
