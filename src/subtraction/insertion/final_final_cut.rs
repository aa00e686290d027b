//! The part α y₊ < y < y₊ of a final-final dipole, which the cut removes.
//!
//! The splitting functions and the phase space are those of hep-ph/0201036 in four dimensions. The
//! integrals were done afresh, in a form that holds for any masses; for none it is Nagy's
//! ln²α + γ/T² (ln(1/α) − 1 + α), hep-ph/0307268.

use super::dilog::dilog;
use super::number::{Doubles, Number};
use super::pair::Pair;
use super::partons::{Parton, Theory};

impl<V: Doubles> Pair<V> {
    /// Gives the removed integral over the emitter's T², for α < 1 and massless radiation.
    #[inline(always)]
    pub fn removed(&self, theory: &Theory, emitter: &Parton, alpha: f64) -> Number<V> {
        let y_plus = self.y_plus();
        let (y_cut, width) = (alpha * y_plus, (1.0 - alpha) * y_plus);
        // ∫ dy (1 − y)/y.
        let log = -alpha.ln() - width;
        let collinear = if self.is_massive[0] {
            // After the integral over z the rest is −(1 − y)/y [2 − y²/(2 (y + r)²)].
            let r = self.mu_j * self.mu_j / self.s;
            let ratio = width / (y_cut + r);
            let mass_terms = (1.0 + 2.0 * r) * ratio.ln_1p() - r * (1.0 + r) * ratio / (y_plus + r);
            -2.0 * log + 0.5 * (mass_terms - width)
        } else if emitter.gluon && self.is_massive[1] {
            let one_minus_y_plus = 2.0 * self.mu_k / (1.0 + self.mu_k);
            -emitter.gamma * log + self.kappa_term(theory) * (width / one_minus_y_plus).ln_1p()
        } else {
            -emitter.gamma * log
        };
        self.eikonal(alpha) + collinear
    }

    /// Integrates the term 2/(1 − z (1 − y)).
    ///
    /// Let t₊ and t₋ be the light-cone components of P = pᵢ + pⱼ in the dipole's rest frame, so that
    /// t₊ t₋ = P² and (1 − t₊)(1 − t₋) = μₖ². The integral over z gives 2 ln(t₊/t₋)/(v y). Along the
    /// curve, y ∝ (t − t₀)(t₁ − t)/(1 − t) for both components, where t₀ and t₁ are their values at
    /// y = 0, and they meet at y₊. What remains is −2/v ∫ ln t d ln y from t₋ to t₊ at the cut.
    #[inline(always)]
    fn eikonal(&self, alpha: f64) -> Number<V> {
        let (s, mu_j, mu_k, v) = (self.s, self.mu_j, self.mu_k, self.v);
        if self.is_massive == [false; 2] {
            return alpha.ln().powi(2).into();
        }
        let range = s * self.y_plus();
        // P² − μⱼ² at the cut, and P²'s distance from its upper limit.
        let (virtuality, room) = (alpha * range, (1.0 - alpha) * range);
        let (root_0, root) = (v * s, (room * (room + 4.0 * mu_k)).sqrt());
        let t_1 = 0.5 * (s + root_0) + mu_j * mu_j;
        let t_0 = mu_j * mu_j / t_1;
        let t_plus = 0.5 * (s + virtuality + root) + mu_j * mu_j;
        let t_minus = (mu_j * mu_j + virtuality) / t_plus;
        // The spectator's components, 1 − t₋ and 1 − t₊.
        let large = 0.5 * (room + root) + mu_k;
        let small = mu_k * mu_k / large;
        // t₁ − t₋ and t₊ − t₀; the two small distances follow from y.
        let far_minus = 0.5 * (root_0 + root - virtuality);
        let far_plus = 0.5 * (root_0 + root + virtuality);
        let near_minus = virtuality * large / far_minus;
        let near_plus = virtuality * small / far_plus;
        let at_minus = primitive([t_minus, large], [near_minus, far_minus], [t_0, t_1]);
        let at_plus = primitive([t_plus, small], [far_plus, near_plus], [t_0, t_1]);
        2.0 / v * (at_minus - at_plus)
    }
}

/// Gives ∫ ln t d ln y at t, given t and 1 − t, then t − t₀ and t₁ − t, then t₀ and t₁.
#[inline(always)]
fn primitive<V: Doubles>(
    [t, one_minus_t]: [Number<V>; 2],
    [above, below]: [Number<V>; 2],
    [t_0, t_1]: [Number<V>; 2],
) -> Number<V> {
    let log = t.ln();
    let logs = log * ((above / t).ln() + (below / t_1).ln() + 0.5 * log);
    // A massless spectator has t₊ = t₁ = 1.
    one_minus_t.above(0.0).select(logs, 0.0) - dilog(t_0 / t) + dilog(t / t_1) + dilog(one_minus_t)
}
