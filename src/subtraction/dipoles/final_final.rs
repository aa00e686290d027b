//! Dipoles with outgoing emitter and spectator, of any masses: section 5.1 of CDST. Without masses
//! the dipole is CS (5.2), its variables and mapping are (5.3) to (5.6), and V is (5.7) to (5.9).

use super::invariants::{Invariants, combine};
use super::splitting::{Kinematics, MappedPoint, Roles, Splitting, SplittingFunction};
use crate::numeric::Real;

/// ((pᵢ + pⱼ)² − m_ij²)/2 for two outgoing partons, where m_ij is the mass of the merged one.
#[inline(always)]
pub(super) fn half_virtuality<R: Real>(point: &Invariants<R>, legs: Roles) -> R {
    // The emitted parton is massive only in g → Q Q̄.
    let mass = point.masses[legs.emitted];
    point.dot(legs.emitter, legs.emitted) + mass * mass
}

pub(super) struct FinalFinal<'a, R> {
    point: &'a Invariants<R>,
    legs: Roles,
    virtuality: R,
    /// (pᵢ + pⱼ)·p_k and its inverse.
    recoil: R,
    per_recoil: R,
    /// The relative velocity v of pᵢ + pⱼ and p_k, CDST (5.8).
    velocity: R,
    /// The spectator's three-momentum in the dipole's rest frame, after the mapping over before.
    stretch: R,
}

impl<'a, R: Real> FinalFinal<'a, R> {
    #[inline(always)]
    pub fn new(point: &'a Invariants<R>, legs: Roles) -> Self {
        let (i, j, k) = (legs.emitter, legs.emitted, legs.spectator);
        let virtuality = half_virtuality(point, legs);
        let recoil = point.dot(i, k) + point.dot(j, k);
        let per_recoil = R::ONE / recoil;
        let (mut velocity, mut stretch) = (R::ONE, R::ONE + virtuality * per_recoil);
        let m_k = point.masses[k];
        if m_k > R::ZERO {
            // A quarter of λ(Q², (pᵢ + pⱼ)², m_k²) and of λ(Q², m_ij², m_k²), written so that the
            // masses do not cancel at threshold.
            let two_m_k = m_k + m_k;
            let excess = point.excess(i, k) + point.excess(j, k);
            let before = excess * (excess + two_m_k * (point.masses[i] + point.masses[j]))
                - two_m_k * m_k * point.excess(i, j);
            let after = if legs.splitting == Splitting::QuarkGluon {
                let excess = excess + virtuality;
                excess * (excess + two_m_k * point.masses[i])
            } else {
                (recoil + virtuality) * (recoil + virtuality)
            };
            velocity = before.sqrt() * per_recoil;
            stretch = (after / before).sqrt();
        }
        Self {
            point,
            legs,
            virtuality,
            recoil,
            per_recoil,
            velocity,
            stretch,
        }
    }

    /// Q² = (pᵢ + pⱼ + p_k)².
    #[inline(always)]
    fn total_square(&self) -> R {
        let (i, j, k) = (self.legs.emitter, self.legs.emitted, self.legs.spectator);
        let dot = |a, b| self.point.dot(a, b);
        R::from(2.0) * (dot(i, j) + self.recoil) + dot(i, i) + dot(j, j) + dot(k, k)
    }
}

impl<R: Real> Kinematics<R> for FinalFinal<'_, R> {
    /// y < α y₊, with y = pᵢ·pⱼ/D, y₊ = 1 − m_k (√Q² − m_k)/D and D the sum of the three products.
    #[inline(always)]
    fn is_inside(&self, alpha: f64) -> bool {
        if alpha == 1.0 {
            return true;
        }
        let pair = self.point.dot(self.legs.emitter, self.legs.emitted);
        let m_k = self.point.masses[self.legs.spectator];
        let largest = pair + self.recoil - m_k * (self.total_square().sqrt() - m_k);
        pair < R::from(alpha) * largest
    }

    /// p̃_k = stretch·(p_k − Q (Q·p_k)/Q²) + Q (Q² + m_k² − m_ij²)/(2Q²), and p̃_ij = Q − p̃_k.
    #[inline(always)]
    fn map(&self, born: &mut MappedPoint<R>) {
        let (i, j, k) = (self.legs.emitter, self.legs.emitted, self.legs.spectator);
        let p = &self.point.momenta;
        let pair = std::array::from_fn(|mu| p[i][mu] + p[j][mu]);
        born.copy_from(p);
        let mass_square = self.point.dot(k, k);
        if mass_square > R::ZERO {
            let along = self.recoil + mass_square;
            let share = (along + self.virtuality - self.stretch * along) / self.total_square();
            let own = self.stretch + share;
            born.set(i, combine(R::ONE - share, &pair, R::ONE - own, &p[k]));
            born.set(k, combine(share, &pair, own, &p[k]));
        } else {
            let taken = self.virtuality * self.per_recoil;
            born.set(i, combine(R::ONE, &pair, -taken, &p[k]));
            born.set(k, p[k].map(|component| component * self.stretch));
        }
    }

    #[inline(always)]
    fn kernel(&self, kappa: f64) -> SplittingFunction<R> {
        let (i, j, k) = (self.legs.emitter, self.legs.emitted, self.legs.spectator);
        let (point, half, two) = (self.point, R::from(0.5), R::from(2.0));
        let (ij, ik, jk) = (point.dot(i, j), point.dot(i, k), point.dot(j, k));
        let (z_i, z_j) = (ik * self.per_recoil, jk * self.per_recoil);
        let per_virtuality = R::ONE / self.virtuality;
        let propagator = half * per_virtuality;
        // 1/(1 − z(1 − y)) for the parton that is not the `soft` one.
        let eikonal = |soft: R| (ij + self.recoil) / (ij + soft);
        let massive = point.masses[k] > R::ZERO;
        if self.legs.splitting == Splitting::QuarkGluon {
            // 2/(1 − zᵢ(1 − y)) − (ṽ/v)(1 + zᵢ + m²/pᵢ·pⱼ)
            let mut hard = R::ONE + z_i + point.dot(i, i) * per_virtuality;
            if massive {
                hard *= self.stretch * self.recoil / (self.recoil + self.virtuality);
            }
            return SplittingFunction::without_spin((two * eikonal(jk) - hard) * propagator);
        }
        // The κ term is 2κ (z₊z₋ − mᵢ²/(pᵢ + pⱼ)²) = κ (pᵢ·pⱼ − mᵢmⱼ) m_k²/((pᵢ + pⱼ)·p_k)².
        let (mut per_velocity, mut shift, mut kappa_term) = (R::ONE, R::ZERO, R::ZERO);
        if massive {
            per_velocity = R::ONE / self.velocity;
            shift = half * (R::ONE - self.velocity);
            let ratio = point.masses[k] * self.per_recoil;
            kappa_term = R::from(kappa) * point.excess(i, j) * ratio * ratio;
        }
        let vector = combine(
            z_i - shift,
            &point.momenta[i],
            shift - z_j,
            &point.momenta[j],
        );
        let spin = per_velocity * per_virtuality * propagator;
        let (scalar, spin) = if self.legs.splitting == Splitting::GluonGluon {
            let hard = (two - half * kappa_term) * per_velocity;
            (eikonal(jk) + eikonal(ik) - hard, spin)
        } else {
            ((R::ONE - kappa_term) * per_velocity, -two * spin)
        };
        SplittingFunction {
            scalar: scalar * propagator,
            spin,
            vector,
        }
    }
}
