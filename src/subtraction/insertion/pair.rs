//! The kinematics of an emitter and its spectator in the Born process, and the terms that a massive
//! spectator adds for a massless emitter, which I, K and the cuts share.

use super::number::{Doubles, Number};
use super::partons::{T_R, Theory};

/// The integrated dipoles are smooth at threshold, but their terms go as 1/v. Below this relative
/// velocity they take their value at it, which is off by less than their rounding error would be.
const SMALLEST_VELOCITY: f64 = 3e-6;

/// An emitter j and a spectator k, in units of Q, where Q² = 2 pⱼ·pₖ + mⱼ² + mₖ².
#[derive(Clone, Copy)]
pub(super) struct Pair<V> {
    /// Q in GeV.
    pub q: Number<V>,
    /// 2 pⱼ·pₖ/Q².
    pub s: Number<V>,
    /// mⱼ/Q and mₖ/Q.
    pub mu_j: Number<V>,
    pub mu_k: Number<V>,
    /// Whether j and k have a mass.
    pub is_massive: [bool; 2],
    /// s − 2 μⱼ μₖ, the distance from threshold.
    pub excess: Number<V>,
    /// The relative velocity, eq. (5.8) of hep-ph/0201036.
    pub v: Number<V>,
}

impl<V: Doubles> Pair<V> {
    /// From s = 2 pⱼ·pₖ > 0 and the masses, in GeV.
    #[inline(always)]
    pub fn new(s: Number<V>, m_j: f64, m_k: f64) -> Self {
        if m_j + m_k == 0.0 {
            let (one, zero) = (1.0.into(), Number::ZERO);
            return Self {
                q: s.sqrt(),
                s: one,
                mu_j: zero,
                mu_k: zero,
                is_massive: [false; 2],
                excess: one,
                v: one,
            };
        }
        let threshold = 2.0 * m_j * m_k;
        let excess = (s - threshold).max(0.5 * threshold * SMALLEST_VELOCITY.powi(2));
        let s = threshold + excess;
        let q2 = s + m_j * m_j + m_k * m_k;
        let q = q2.sqrt();
        Self {
            q,
            s: s / q2,
            mu_j: m_j / q,
            mu_k: m_k / q,
            is_massive: [m_j > 0.0, m_k > 0.0],
            excess: excess / q2,
            v: (excess / s * (1.0 + threshold / s)).sqrt(),
        }
    }

    /// The same pair with the roles exchanged.
    #[inline(always)]
    pub fn swapped(mut self) -> Self {
        std::mem::swap(&mut self.mu_j, &mut self.mu_k);
        self.is_massive.reverse();
        self
    }

    /// 1 − μₖ, the largest mass that the emitter and its radiation can have together.
    #[inline(always)]
    pub fn largest_mass(&self) -> Number<V> {
        (self.s + self.mu_j * self.mu_j) / (1.0 + self.mu_k)
    }

    /// The upper limit y₊ = ((1 − μₖ)² − μⱼ²)/s of the dipole variable y, for massless radiation.
    #[inline(always)]
    pub fn y_plus(&self) -> Number<V> {
        let above_threshold = self.excess / (1.0 + self.mu_j + self.mu_k);
        above_threshold * (self.largest_mass() + self.mu_j) / self.s
    }

    /// Gives what a massive spectator adds to V^NS of a massless emitter, in units of γ: eq. (6.23) and
    /// (6.24) of hep-ph/0201036.
    #[inline(always)]
    pub fn spectator_mass_term(&self) -> Number<V> {
        -self.y_plus().ln() - 2.0 * self.mu_k / (1.0 + self.mu_k)
    }

    /// Gives the coefficient of dy/(1 − y) that κ adds to the splittings of a final gluon into light partons.
    #[inline(always)]
    pub fn kappa_term(&self, theory: &Theory) -> Number<V> {
        let flavours = 1.0 - 2.0 * T_R * theory.n_f / theory.c_a;
        (theory.options.kappa - 2.0 / 3.0) * flavours * self.mu_k * self.mu_k / self.s
    }
}
