//! The operator I, as a sum over pairs of partons.
//!
//! Formulas and equation numbers are those of Catani, Dittmaier, Seymour and Trócsányi,
//! hep-ph/0201036, where I is (6.16), and (6.52) and (6.66) with incoming partons. They contain
//! Catani and Seymour's for vanishing masses. Each function here is divided by the emitter's T².

use super::dilog::{ZETA_2, dilog};
use super::heavy_splitting;
use super::number::{Doubles, Number};
use super::pair::Pair;
use super::partons::{Parton, Theory};

/// Gives what multiplies −α_s/2π ⟨Tⱼ·Tₖ⟩ in I, as the coefficients of 1/ε², 1/ε and 1: both dipoles of a
/// pair with s = 2 pⱼ·pₖ, at ln μ².
#[inline(always)]
pub(super) fn both_dipoles<V: Doubles>(
    theory: &Theory,
    j: &Parton,
    k: &Parton,
    s: Number<V>,
    log_mu2: Number<V>,
) -> [Number<V>; 3] {
    let pair = Pair::new(s, j.mass, k.mass);
    let log = log_mu2 - s.ln();
    let [double, single, finite] = pair.soft();
    // (μ²/s)^ε (V^S − π²/3), once for each emitter.
    let mut sum = [
        2.0 * double,
        2.0 * (single + log * double),
        2.0 * (finite - 2.0 * ZETA_2 + log * (single + 0.5 * log * double)),
    ];
    for (emitter, spectator, pair) in [(j, k, pair), (k, j, pair.swapped())] {
        sum[2] += emitter.gamma * (1.0 + log) + emitter.k + pair.non_singular(theory, emitter);
        // Γ, (6.27) to (6.29).
        if emitter.mass > 0.0 {
            sum[1] += 1.0;
            sum[2] += emitter.mass.ln() - 0.5 * log_mu2 - 2.0;
        } else {
            sum[1] += emitter.gamma;
            if theory.options.dimensional_reduction {
                // γ̃ of Catani, Seymour and Trócsányi, hep-ph/9610553: C_A/6 and C_F/2.
                sum[2] -= if emitter.gluon { 1.0 / 6.0 } else { 0.5 };
            }
        }
        if emitter.incoming {
            continue;
        }
        // The cuts on dipoles with an incoming parton are all in K.
        let alpha = theory.options.alpha_ff;
        let alpha = if spectator.incoming { 1.0 } else { alpha };
        if alpha < 1.0 {
            sum[2] -= pair.removed(theory, emitter, alpha);
        }
        if emitter.gluon && theory.options.massive_splitting {
            sum[2] += heavy_splitting::final_final(theory, &pair, alpha);
        }
    }
    sum
}

impl<V: Doubles> Pair<V> {
    /// Gives ρⱼ² of the emitter, (5.30), and 1 − ρⱼ².
    #[inline(always)]
    fn rho_squared(&self) -> (Number<V>, Number<V>) {
        let (s, mu_j, mu_k, v) = (self.s, self.mu_j, self.mu_k, self.v);
        let plus = (1.0 + v) * s;
        // (1 − v) s, which cancels for small masses.
        let minus = (2.0 * mu_j * mu_k).squared() / plus;
        let denominator = plus + 2.0 * mu_j * mu_j;
        let rho2 = (minus + 2.0 * mu_j * mu_j) / denominator;
        (rho2, 2.0 * v * s / denominator)
    }

    /// Gives V^S of (6.20), the part that is the same for all flavours and for both emitters.
    #[inline(always)]
    fn soft(&self) -> [Number<V>; 3] {
        if self.is_massive == [true; 2] {
            let j = 0.5 * self.rho_squared().0.ln();
            let k = 0.5 * self.swapped().rho_squared().0.ln();
            let finite = -j * j - k * k - ZETA_2 - (j + k) * self.s.ln();
            [Number::ZERO, (j + k) / self.v, finite / self.v]
        } else if self.is_massive.contains(&true) {
            let (log_s, log_m2) = (self.s.ln(), 2.0 * (self.mu_j + self.mu_k).ln());
            let log = log_m2 - log_s;
            let finite = -0.25 * log * log - 0.5 * ZETA_2 - 0.5 * log_s * (log + log_m2);
            [0.5.into(), 0.5 * log, finite]
        } else {
            [1.0.into(), Number::ZERO, Number::ZERO]
        }
    }

    /// Gives V^NS, without the terms of g → Q Q̄: (6.21) to (6.23) for a quark, (6.24) and (6.26) for a gluon.
    #[inline(always)]
    pub fn non_singular(&self, theory: &Theory, emitter: &Parton) -> Number<V> {
        let (s, mu_j, mu_k, v) = (self.s, self.mu_j, self.mu_k, self.v);
        match self.is_massive {
            [false, false] => Number::ZERO,
            [false, true] => {
                let mut sum = emitter.gamma * self.spectator_mass_term() + ZETA_2 - dilog(s);
                // An incoming gluon has κ = 2/3 whatever the model says, as K does.
                if emitter.gluon && !emitter.incoming {
                    sum += self.kappa_term(theory) * (0.5 * self.largest_mass() / mu_k).ln_1p();
                }
                sum
            }
            [true, false] => {
                // −ln μⱼ² is ln(1 + s/μⱼ²), which keeps its digits beside a soft parton.
                let ratio = s / (mu_j * mu_j);
                -0.5 * s.ln() + ZETA_2 - dilog(s) + ratio.ln_1p() / ratio
            }
            [true, true] => {
                let (rho_j, rest_j) = self.rho_squared();
                let (rho_k, rest_k) = self.swapped().rho_squared();
                let rho = rho_j * rho_k;
                let eikonal = (rho_j.ln() + rho_k.ln()) * rho.ln_1p() + 2.0 * dilog(rho)
                    - dilog(rest_j)
                    - dilog(rest_k)
                    - ZETA_2;
                let largest = self.largest_mass();
                1.5 * s.ln() + eikonal / v + largest.ln()
                    - 2.0 * (s * self.y_plus()).ln()
                    - 2.0 * mu_j * mu_j / s * (mu_j / largest).ln()
                    - mu_k / largest
                    + 2.0 * mu_k * (2.0 * mu_k - 1.0) / s
                    + 3.0 * ZETA_2
            }
        }
    }
}
