//! Dipoles with outgoing emitter and spectator, of any masses: section 5.1 of CDST. Without masses
//! the dipole is CS (5.2), its variables and mapping are (5.3) to (5.6), and V is (5.7) to (5.9).

use super::invariants::{Invariants, combine};
use super::splitting::{Kinematics, MappedPoint, Roles, Splitting, SplittingFunction, is_less};
use crate::kernels::{add, scaled};
use crate::simd::Lanes;

/// ((pᵢ + pⱼ)² − m_ij²)/2 for two outgoing partons, where m_ij is the mass of the merged one.
#[inline(always)]
pub(super) fn half_virtuality<V: Lanes>(point: &Invariants<V>, legs: Roles) -> V {
    // The emitted parton is massive only in g → Q Q̄.
    let mass = point.mass(legs.emitted);
    point.dot(legs.emitter, legs.emitted) + mass * mass
}

pub(super) struct FinalFinal<'a, V> {
    point: &'a Invariants<'a, V>,
    legs: Roles,
    virtuality: V,
    /// (pᵢ + pⱼ)·p_k and its inverse.
    recoil: V,
    per_recoil: V,
    /// The relative velocity v of pᵢ + pⱼ and p_k, CDST (5.8).
    velocity: V,
    /// The spectator's three-momentum in the dipole's rest frame, after the mapping over before.
    stretch: V,
    uncancelled: V,
}

impl<'a, V: Lanes> FinalFinal<'a, V> {
    #[inline(always)]
    pub fn new(point: &'a Invariants<'a, V>, legs: Roles) -> Self {
        let (i, j, k) = (legs.emitter, legs.emitted, legs.spectator);
        let virtuality = half_virtuality(point, legs);
        let recoil = point.dot(i, k) + point.dot(j, k);
        let per_recoil = V::constant(1.0) / recoil;
        let (mut velocity, mut stretch) =
            (V::constant(1.0), V::constant(1.0) + virtuality * per_recoil);
        let mut uncancelled = V::constant(1.0);
        if point.is_massive(k) {
            let m_k = point.mass(k);
            // A quarter of λ(Q², (pᵢ + pⱼ)², m_k²) and of λ(Q², m_ij², m_k²), written so that the
            // masses do not cancel at threshold.
            let two_m_k = m_k + m_k;
            let excess = point.excess(i, k) + point.excess(j, k);
            let terms = excess * (excess + two_m_k * (point.mass(i) + point.mass(j)));
            let before = terms - two_m_k * m_k * point.excess(i, j);
            uncancelled = before / terms;
            let after = if legs.splitting == Splitting::QuarkGluon {
                let excess = excess + virtuality;
                excess * (excess + two_m_k * point.mass(i))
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
            uncancelled,
        }
    }

    /// Q² = (pᵢ + pⱼ + p_k)².
    #[inline(always)]
    fn total_square(&self) -> V {
        let (i, j, k) = (self.legs.emitter, self.legs.emitted, self.legs.spectator);
        let (point, pairs) = (self.point, self.point.dot(i, j) + self.recoil);
        pairs + pairs + point.dot(i, i) + point.dot(j, j) + point.dot(k, k)
    }
}

impl<V: Lanes> Kinematics<V> for FinalFinal<'_, V> {
    /// y < α y₊, with y = pᵢ·pⱼ/D, y₊ = 1 − m_k (√Q² − m_k)/D and D the sum of the three products.
    #[inline(always)]
    fn inside(&self, alpha: f64) -> V {
        if alpha == 1.0 {
            return V::constant(1.0);
        }
        let pair = self.point.dot(self.legs.emitter, self.legs.emitted);
        let m_k = self.point.mass(self.legs.spectator);
        let largest = pair + self.recoil - m_k * (self.total_square().sqrt() - m_k);
        is_less(pair, V::constant(alpha) * largest)
    }

    /// p̃_k = stretch·(p_k − Q (Q·p_k)/Q²) + Q (Q² + m_k² − m_ij²)/(2Q²), and p̃_ij = Q − p̃_k.
    #[inline(always)]
    fn map(&self, born: &mut MappedPoint<V>) {
        let (i, j, k) = (self.legs.emitter, self.legs.emitted, self.legs.spectator);
        let p = self.point.momenta;
        let pair = add(p[i], p[j]);
        born.copy_from(p);
        if self.point.is_massive(k) {
            let along = self.recoil + self.point.dot(k, k);
            let share = (along + self.virtuality - self.stretch * along) / self.total_square();
            let own = self.stretch + share;
            let one = V::constant(1.0);
            born.set(i, combine(one - share, &pair, one - own, &p[k]));
            born.set(k, combine(share, &pair, own, &p[k]));
        } else {
            let taken = self.virtuality * self.per_recoil;
            born.set(i, combine(V::constant(1.0), &pair, -taken, &p[k]));
            born.set(k, scaled(p[k], self.stretch));
        }
    }

    /// λ vanishes where a massive spectator is at rest in the frame of the dipole.
    #[inline(always)]
    fn uncancelled(&self) -> V {
        self.uncancelled
    }

    #[inline(always)]
    fn function(&self, kappa: f64) -> SplittingFunction<V> {
        let (i, j, k) = (self.legs.emitter, self.legs.emitted, self.legs.spectator);
        let (point, half, two) = (self.point, V::constant(0.5), V::constant(2.0));
        let (ij, ik, jk) = (point.dot(i, j), point.dot(i, k), point.dot(j, k));
        let (z_i, z_j) = (ik * self.per_recoil, jk * self.per_recoil);
        let per_virtuality = V::constant(1.0) / self.virtuality;
        let propagator = half * per_virtuality;
        // 1/(1 − zᵢ(1 − y)), which is large where j is soft.
        let eikonal = (ij + self.recoil) / (ij + jk);
        let massive = point.is_massive(k);
        if self.legs.splitting == Splitting::QuarkGluon {
            // 2/(1 − zᵢ(1 − y)) − (ṽ/v)(1 + zᵢ + m²/pᵢ·pⱼ)
            let mut hard = V::constant(1.0) + z_i + point.dot(i, i) * per_virtuality;
            if massive {
                hard = hard * (self.stretch * self.recoil / (self.recoil + self.virtuality));
            }
            return SplittingFunction::without_spin((two * eikonal - hard) * propagator);
        }
        // The κ term is 2κ (z₊z₋ − mᵢ²/(pᵢ + pⱼ)²) = κ (pᵢ·pⱼ − mᵢmⱼ) m_k²/((pᵢ + pⱼ)·p_k)².
        let (mut per_velocity, mut shift, mut kappa_term) = (V::constant(1.0), V::ZERO, V::ZERO);
        if massive {
            per_velocity = V::constant(1.0) / self.velocity;
            shift = half * (V::constant(1.0) - self.velocity);
            let ratio = point.mass(k) * self.per_recoil;
            kappa_term = V::constant(kappa) * point.excess(i, j) * ratio * ratio;
        }
        let p = point.momenta;
        let vector = combine(z_i - shift, &p[i], shift - z_j, &p[j]);
        let spin = per_velocity * per_virtuality * propagator;
        let (scalar, spin) = if self.legs.splitting == Splitting::GluonGluon {
            let hard = (two - half * kappa_term) * per_velocity;
            (eikonal + (ij + self.recoil) / (ij + ik) - hard, spin)
        } else {
            ((V::constant(1.0) - kappa_term) * per_velocity, -two * spin)
        };
        SplittingFunction {
            scalar: scalar * propagator,
            spin,
            vector,
        }
    }
}
