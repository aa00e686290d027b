//! The operator I, which has the poles of the integrated dipoles.
//!
//! In hep-ph/0201036, with α_s/2π × (4π)^ε/Γ(1 − ε) taken out,
//!
//! I = −Σⱼ Σ_{k≠j} Tⱼ·Tₖ/Tⱼ² [Tⱼ² (μ²/s_jk)^ε (𝒱ⱼ − π²/3) + Γⱼ + γⱼ ln(μ²/s_jk) + γⱼ + Kⱼ],
//!
//! where 𝒱ⱼ is the sum of a singular part, which is symmetric in j and k, and a finite one.

use super::{Insertion, constant_k, gamma, massive_splittings, over_z, singular_splittings};
use crate::dipoles::kernels::{FinalPair, kallen};
use crate::model::{Model, T_R};
use crate::particles::{GLUON, Pdg};
use crate::quadrature::{dilogarithm as li2, integral};
use std::f64::consts::PI;

const PI2: f64 = PI * PI;

impl Insertion<'_> {
    /// The coefficients of 1/ε², 1/ε and 1 in ⟨M|I|M⟩, at the renormalisation scale `mu`.
    pub fn i(&self, mu: f64) -> [f64; 3] {
        let legs = &self.process.production().legs;
        let mut sum = [0.; 3];
        for j in legs.partons() {
            for k in legs.partons().filter(|&k| k != j) {
                let weight = -self.colour[j][k] / self.process.model.casimir(legs.pdg[j]);
                for (sum, term) in sum.iter_mut().zip(self.bracket(j, k, mu)) {
                    *sum += weight * term;
                }
            }
        }
        sum
    }

    /// The square bracket for the emitter j and the spectator k.
    fn bracket(&self, j: usize, k: usize, mu: f64) -> [f64; 3] {
        let (model, legs) = (&self.process.model, &self.process.production().legs);
        let parton = legs.pdg[j];
        let (casimir, gamma) = (model.casimir(parton), gamma(model, parton));
        let pair = Pair::new(self.invariant(j, k), self.mass(j), self.mass(k));
        // κ belongs to the splitting of a final gluon. For an incoming one, K is made for 2/3.
        let kappa = if legs.is_incoming(j) {
            2. / 3.
        } else {
            model.dipole_kappa
        };
        let [double, single, constant] = pair.singular();
        let constant = constant + pair.finite(model, parton, kappa) - PI2 / 3.;
        let log = (mu * mu / pair.s).ln();
        let mut finite = casimir * (constant + single * log + double * log * log / 2.)
            + gamma * (log + 1.)
            + constant_k(model, parton);

        // Γⱼ is γⱼ/ε for a massless parton, and C_F (1/ε + ln(m/μ) − 2) for a massive one.
        let collinear_pole = if pair.mj > 0. { casimir } else { gamma };
        if pair.mj > 0. {
            finite += casimir * ((pair.mj / mu).ln() - 2.);
        } else if model.dimensional_reduction {
            finite -= casimir / if parton == GLUON { 6. } else { 2. };
        }
        if !legs.is_incoming(j) && !legs.is_incoming(k) {
            finite += pair.final_final_options(model, parton);
        }
        let single = casimir * (single + double * log) + collinear_pole;
        [casimir * double, single, finite]
    }
}

/// An emitter j and a spectator k of the Born process.
struct Pair {
    /// s = 2 pⱼ·pₖ.
    s: f64,
    /// Q² = s + mⱼ² + mₖ².
    q2: f64,
    mj: f64,
    mk: f64,
}

impl Pair {
    fn new(s: f64, mj: f64, mk: f64) -> Self {
        let q2 = s + mj * mj + mk * mk;
        Self { s, q2, mj, mk }
    }

    /// The relative velocity v of two massive partons, and ρ², ρⱼ² and ρₖ².
    fn velocity_and_rhos(&self) -> (f64, [f64; 3]) {
        let product = (2. * self.mj * self.mk / self.s).powi(2);
        let v = (1. - product).sqrt();
        let one_minus_v = product / (1. + v);
        let rho2 = |m: f64| (one_minus_v + 2. * m * m / self.s) / (1. + v + 2. * m * m / self.s);
        (v, [0., self.mj, self.mk].map(rho2))
    }

    /// The coefficients of 1/ε², 1/ε and 1 in the singular part of 𝒱.
    fn singular(&self) -> [f64; 3] {
        let (s, q2) = (self.s, self.q2);
        match (self.mj > 0., self.mk > 0.) {
            (false, false) => [1., 0., 0.],
            (true, true) => {
                let (v, rhos) = self.velocity_and_rhos();
                let [log, log_j, log_k] = rhos.map(f64::ln);
                let squares = (log_j * log_j + log_k * log_k) / 4.;
                let constant = log / 2. * (q2 / s).ln() - squares - PI2 / 6.;
                [0., log / (2. * v), constant / v]
            }
            _ => {
                let m2 = self.mj.max(self.mk).powi(2);
                let log = (m2 / s).ln();
                let mixed = (log + (m2 / q2).ln()) * (s / q2).ln() / 2.;
                [0.5, log / 2., -log * log / 4. - PI2 / 12. - mixed]
            }
        }
    }

    /// The finite part of 𝒱, which vanishes without masses.
    fn finite(&self, model: &Model, parton: Pdg, kappa: f64) -> f64 {
        let Self { s, q2, mj, mk } = *self;
        let (q, mj2, log) = (q2.sqrt(), mj * mj, (s / q2).ln());
        let collinear = gamma(model, parton) / model.casimir(parton);
        match (mj > 0., mk > 0.) {
            (false, false) => 0.,
            (true, true) => {
                let (v, [rho2, rho_j2, rho_k2]) = self.velocity_and_rhos();
                let soft = rho2.ln() * rho2.ln_1p() + 2. * li2(rho2)
                    - li2(1. - rho_j2)
                    - li2(1. - rho_k2)
                    - PI2 / 6.;
                collinear * log + soft / v + ((q - mk) / q).ln()
                    - 2. * (((q - mk).powi(2) - mj2) / q2).ln()
                    - 2. * mj2 / s * (mj / (q - mk)).ln()
                    - mk / (q - mk)
                    + 2. * mk * (2. * mk - q) / s
                    + PI2 / 2.
            }
            (true, false) => {
                (collinear - 2.) * log + PI2 / 6. - li2(s / q2) - mj2 / s * (mj2 / q2).ln()
            }
            (false, true) => {
                let recoil = log - 2. * ((q - mk) / q).ln() - 2. * mk / (q + mk);
                let mut sum = collinear * recoil + PI2 / 6. - li2(s / q2);
                if parton == GLUON {
                    let n_f = model.light_quarks().len() as f64;
                    let flavours = 2. * T_R * n_f / model.casimir(GLUON) - 1.;
                    sum += (kappa - 2. / 3.) * mk * mk / s * flavours * (2. * mk / (q + mk)).ln();
                }
                sum
            }
        }
    }

    /// What the options change where both partons are outgoing: the dipoles lose the region
    /// y > α y₊, and a gluon may gain those for massive quarks.
    fn final_final_options(&self, model: &Model, parton: Pdg) -> f64 {
        let (alpha, mk2) = (model.dipole_alpha.ff, self.mk * self.mk);
        let mut sum = 0.;
        for (count, pair) in singular_splittings(model, parton) {
            let (_, most) = pair.y_range(self.q2, mk2);
            sum -= count * self.over_y(&pair, alpha * most, most);
        }
        for pair in massive_splittings(model, parton) {
            if self.q2.sqrt() > 2. * pair.mi2.sqrt() + self.mk {
                let (least, most) = pair.y_range(self.q2, mk2);
                sum += self.over_y(&pair, least, alpha * most);
            }
        }
        sum
    }

    /// The integral of a final-final dipole over a range of y. Its phase space is
    /// (Q² − mᵢ² − mⱼ² − mₖ²)²/√λ(Q², m_ij², mₖ²) × (1 − y) dy dz/16π².
    fn over_y(&self, pair: &FinalPair, low: f64, high: f64) -> f64 {
        let mk2 = self.mk * self.mk;
        let products = self.q2 - pair.mi2 - pair.mj2 - mk2;
        let measure = products * products / kallen(self.q2, pair.mij2, mk2).sqrt();
        integral(low, high, |y| {
            let splitting = pair.with_final_spectator(self.q2, mk2, y);
            measure * (1. - y) * over_z(pair, splitting) / (splitting.pair_mass2 - pair.mij2)
        })
    }
}
