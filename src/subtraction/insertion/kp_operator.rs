//! The operators K and P of one beam, in the MSbar scheme.
//!
//! Equation numbers are those of hep-ph/0201036, where P is (6.53) and (6.67) and K is (6.55) and
//! (6.68); without masses they are the operators of hep-ph/9605323. There the incoming parton
//! before it radiates is held fixed; here the Born's momenta are, so that m²/sⱼₐ is x m²/s in the
//! term at x and m²/s in the term that a plus prescription subtracts.
//!
//! The parts of dipoles that the cuts α_fi, α_if and α_ii remove are ordinary functions of x, and
//! all of them are here. Below, y is 1 − x.

use super::dilog::{ZETA_2, dilog};
use super::heavy_splitting;
use super::number::{Doubles, Number};
use super::pair::Pair;
use super::partons::{Parton, T_R, Theory};

/// What multiplies α_s/2π ⟨T·Tₐ⟩ in K + P at one x, for the Born's incoming parton a and one partner.
///
/// Colour conservation, |M|² = −Σₖ ⟨Tₐ·Tₖ⟩/Tₐ², shares the term without correlations among the partners,
/// with the weight `born` = −1/Tₐ².
pub(super) struct KpSum<'a, V> {
    theory: &'a Theory,
    parton: Parton,
    eta: Number<V>,
    x: Number<V>,
    y: Number<V>,
    log_y: Number<V>,
    /// ln(1 − η).
    log_range: Number<V>,
    /// The coefficient of the regular part of the splitting function.
    splitting: Number<V>,
    /// The coefficient of T² of the hadron's parton, from a gluon's spin and a massive spectator.
    spin_mass: Number<V>,
    /// The rest of the flavour-diagonal kernel at x,
    diagonal: Number<V>,
    /// what is subtracted at x with the unshifted density,
    counterterm: Number<V>,
    /// and the coefficient of δ(1 − x), with the integrals that restore the counterterms.
    end_point: Number<V>,
}

impl<'a, V: Doubles> KpSum<'a, V> {
    /// Starts with the term K̄ of (6.56), which has no colour correlations. 0 < η ≤ x < 1.
    #[inline(always)]
    pub fn new(theory: &'a Theory, parton: Parton, eta: Number<V>, x: Number<V>) -> Self {
        let (y, log_x, log_y) = (1.0 - x, x.ln(), (-x).ln_1p());
        let born = -1.0 / parton.casimir;
        let charge = born * parton.casimir;
        // [−2 ln x/(1 − x)]₊ is the function itself less π²/3 δ(1 − x).
        let mut sum = Self {
            theory,
            parton,
            eta,
            x,
            y,
            log_y,
            log_range: (-eta).ln_1p(),
            splitting: born * (log_y - log_x),
            spin_mass: Number::ZERO,
            diagonal: -2.0 * charge * log_x / y,
            counterterm: Number::ZERO,
            end_point: (charge * (3.0 * ZETA_2 - parton.gamma - parton.k)).into(),
        };
        sum.add_plus(0.0, 2.0 * charge);
        sum
    }

    /// Adds the terms of a partner with s = 2 p·pₐ, at ln μ_F².
    #[inline(always)]
    pub fn add(&mut self, partner: &Parton, s: Number<V>, log_mu2: Number<V>) {
        // P, with the splitting function (5.94).
        let scale = log_mu2 - s.ln();
        self.splitting += scale / self.parton.casimir;
        self.add_plus(2.0 * scale, 0.0);
        self.end_point += scale * self.parton.gamma;

        if partner.incoming {
            return self.add_initial_initial();
        }
        let ratio = partner.mass * partner.mass / s;
        if partner.mass > 0.0 {
            self.add_massive_partner(ratio);
            let pair = Pair::new(s, 0.0, partner.mass);
            self.end_point += self.parton.gamma * pair.spectator_mass_term();
        } else {
            self.add_plus(partner.gamma, 0.0);
            self.end_point += partner.gamma;
        }
        self.add_initial_final(partner, ratio);
        self.cut_final_initial(partner, ratio);
        if partner.gluon && self.theory.options.massive_splitting {
            self.add_heavy_splitting(s);
        }
    }

    /// Adds [(a + b ln y)/y]₊.
    #[inline(always)]
    fn add_plus(&mut self, a: impl Into<Number<V>>, b: f64) {
        let a = a.into();
        let value = (a + b * self.log_y) / self.y;
        self.diagonal += value;
        self.counterterm += value;
        self.end_point += self.log_range * (a + 0.5 * b * self.log_range);
    }

    /// Subtracts (a + b ln y)/y for y > `edge` and adds its integral back.
    ///
    /// This changes no integral. What a cut removes is as large as 1/α near its edge, and this
    /// keeps it from spoiling an estimate from one x for each event.
    #[inline(always)]
    fn flatten(&mut self, edge: Number<V>, a: Number<V>, b: Number<V>) {
        // y is at most 1 − η.
        let reaches_edge = (1.0 - self.eta).above(edge);
        if reaches_edge.anywhere() {
            let term = (a + b * self.log_y) / self.y;
            self.counterterm += self.y.above(edge).select(term, 0.0);
            let (high, low) = (self.log_range, edge.ln());
            self.end_point += reaches_edge.select((high - low) * (a + 0.5 * b * (high + low)), 0.0);
        }
    }

    /// Adds K̃, the term that (6.68) has, less the region α < pₐ·pᵢ/pₐ·p_b < y that the cut removes.
    #[inline(always)]
    fn add_initial_initial(&mut self) {
        let alpha = self.theory.options.alpha_ii;
        let log_alpha = alpha.ln();
        self.splitting -= 1.0 / self.parton.casimir * self.log_y.min(log_alpha);
        self.add_plus(0.0, -2.0);
        self.end_point += 2.0 * ZETA_2;
        self.diagonal += 2.0 * (self.log_y - log_alpha).max(0.0) / self.y;
        self.flatten(alpha.into(), (-2.0 * log_alpha).into(), 2.0.into());
    }

    /// Adds the soft terms of both dipoles with a massive quark, for `ratio` = m²/s: (6.58), with
    /// the J of (5.58).
    #[inline(always)]
    fn add_massive_partner(&mut self, ratio: Number<V>) {
        let delta = 1.5 + ratio * (1.0 / ratio).ln_1p() - 0.5 * ratio / (1.0 + ratio);
        self.diagonal += soft_term(self.y, self.x * ratio);
        self.counterterm += soft_term(self.y, ratio);
        let integral = soft_integral(1.0 - self.eta, ratio) - soft_integral(1.0.into(), ratio);
        self.end_point += delta + integral;
    }

    /// Adds the terms of an initial-final dipole that depend on the upper limit of u, which is the
    /// smaller of α and u₊ = y/(y + x m²/s).
    #[inline(always)]
    fn add_initial_final(&mut self, partner: &Parton, ratio: Number<V>) {
        let (y, mu2, alpha) = (self.y, self.x * ratio, self.theory.options.alpha_if);
        let u_plus = y / (y + mu2);
        let is_cut = u_plus.above(alpha);
        if alpha < 1.0 {
            let removed = 2.0 / y * ((y / alpha).ln_1p() - (y + mu2).ln_1p());
            self.diagonal += is_cut.select(removed, 0.0);
            let edge = alpha * (1.0 + ratio);
            self.flatten(edge, -2.0 * edge.ln(), 2.0.into());
        }
        let weight = 1.0 / self.parton.casimir;
        if alpha < 1.0 || partner.mass > 0.0 {
            self.splitting -= weight * u_plus.min(alpha).ln();
        }
        if self.parton.gluon && partner.mass > 0.0 {
            // −ln(1 − u) at the upper limit; without a cut, (6.59) and (6.60).
            let at_cut = alpha / (1.0 - alpha);
            let at_cut = if alpha < 1.0 { at_cut } else { 0.0 };
            self.spin_mass += 2.0 * weight * ratio * is_cut.select(at_cut, y / mu2).ln_1p();
        }
    }

    /// Takes out the region y > α of a final-initial dipole.
    #[inline(always)]
    fn cut_final_initial(&mut self, emitter: &Parton, ratio: Number<V>) {
        let (y, mu2, alpha) = (self.y, self.x * ratio, self.theory.options.alpha_fi);
        if alpha == 1.0 {
            return;
        }
        let collinear = emitter.gamma + 0.5 * (1.0 - (y / (y + mu2)).squared());
        let removed = 1.0 / y * (2.0 * (1.0 / (y + mu2)).ln_1p() - collinear);
        self.diagonal += y.above(alpha).select(removed, 0.0);
        let is_light = ratio.below(alpha);
        let heavy = 2.0 * ((1.0 / ratio.max(alpha)).ln_1p() - 1.0);
        let constant = is_light.select(-emitter.gamma, heavy);
        self.flatten(alpha.into(), constant, is_light.select(-2.0, 0.0));
    }

    /// Adds the final-initial dipoles of g → Q Q̄, less the final-final ones that stand for them in I.
    #[inline(always)]
    fn add_heavy_splitting(&mut self, s: Number<V>) {
        let (theory, alpha) = (self.theory, self.theory.options.alpha_fi);
        let lowest_x = self.eta.max(1.0 - alpha);
        let [value, integral] = heavy_splitting::final_initial(theory, s, self.x, lowest_x);
        let value = self.y.above(alpha).select(0.0, value);
        self.diagonal -= value;
        self.counterterm -= value / self.x;
        let in_i = heavy_splitting::final_final(theory, &Pair::new(s, 0.0, 0.0), 1.0);
        self.end_point += in_i - integral;
    }

    /// Gives the weights of three densities: that of the Born's own parton at η/x; that of the gluon at η/x for
    /// a Born quark, or of each light quark for a Born gluon; and that of the Born's own parton at η.
    #[inline(always)]
    pub fn weights(&self) -> [Number<V>; 3] {
        let (x, y, Theory { c_a, c_f, .. }) = (self.x, self.y, *self.theory);
        // The regular parts of the splitting functions, (5.89), and their terms in ε, (5.93).
        let (splitting, born) = (self.splitting, -1.0 / self.parton.casimir);
        let (same, other);
        if self.parton.gluon {
            same = c_a * (2.0 * (y / x - 1.0 + x * y) * splitting + self.spin_mass);
            other = c_f * ((1.0 + y * y) / x * splitting + x * born + self.spin_mass);
        } else {
            same = c_f * ((-1.0 - x) * splitting + y * born);
            other = T_R * ((x * x + y * y) * splitting + 2.0 * x * y * born);
        }
        let unshifted = self.end_point / (1.0 - self.eta) - self.counterterm;
        [(same + self.diagonal) / x, other / x, unshifted]
    }
}

#[inline(always)]
fn soft_term<V: Doubles>(y: Number<V>, mu2: Number<V>) -> Number<V> {
    2.0 / y * (1.0 + (mu2 / y).ln_1p()) - 0.5 * y / (y + mu2).squared()
}

/// Gives a primitive in y of [`soft_term`].
#[inline(always)]
fn soft_integral<V: Doubles>(y: Number<V>, mu2: Number<V>) -> Number<V> {
    2.0 * (y.ln() + dilog(-mu2 / y)) - 0.5 * ((y + mu2).ln() + mu2 / (y + mu2))
}
