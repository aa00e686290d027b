//! Dipoles that join two outgoing partons, of any masses, and a massless incoming one.
//! Whichever emits, the mapping is p̃_a = x p_a and p̃ = pᵢ + pⱼ − (1 − x) p_a.

use super::final_final::half_virtuality;
use super::invariants::{Invariants, combine};
use super::splitting::{Kinematics, MappedPoint, Roles, Splitting, SplittingFunction, is_less};
use crate::kernels::{add, add_scaled, scaled};
use crate::simd::Lanes;

/// The mapping of both types. The outgoing `kept` absorbs the `emitted` parton, and the incoming `beam` is scaled by x.
/// `kept` is the emitter of a final-initial dipole, and the spectator of an initial-final one.
struct Recoil<'a, V> {
    point: &'a Invariants<'a, V>,
    beam: usize,
    kept: usize,
    emitted: usize,
    /// 1/(p_a·(pᵢ + pⱼ)).
    per_sum: V,
    /// The two outgoing partons' shares of p_a·(pᵢ + pⱼ).
    z_kept: V,
    z_emitted: V,
    x: V,
    one_minus_x: V,
}

impl<'a, V: Lanes> Recoil<'a, V> {
    #[inline(always)]
    fn new(point: &'a Invariants<'a, V>, [beam, kept, emitted]: [usize; 3], virtuality: V) -> Self {
        let (with_kept, with_emitted) = (point.dot(beam, kept), point.dot(beam, emitted));
        let per_sum = V::constant(1.0) / (with_kept + with_emitted);
        let one_minus_x = virtuality * per_sum;
        Self {
            point,
            beam,
            kept,
            emitted,
            per_sum,
            z_kept: with_kept * per_sum,
            z_emitted: with_emitted * per_sum,
            x: V::constant(1.0) - one_minus_x,
            one_minus_x,
        }
    }

    #[inline(always)]
    fn map(&self, born: &mut MappedPoint<V>) {
        let p = self.point.momenta;
        let (beam, kept, emitted) = (&p[self.beam], &p[self.kept], &p[self.emitted]);
        born.copy_from(p);
        born.set(self.beam, scaled(*beam, self.x));
        born.set(
            self.kept,
            add_scaled(add(*kept, *emitted), -self.one_minus_x, *beam),
        );
    }
}

/// The emitter is outgoing and the spectator incoming: CDST (5.40), with V from (5.50) on. Without
/// masses it is CS (5.36), with V in (5.39) to (5.41).
pub(super) struct FinalInitial<'a, V> {
    recoil: Recoil<'a, V>,
    splitting: Splitting,
    virtuality: V,
}

impl<'a, V: Lanes> FinalInitial<'a, V> {
    #[inline(always)]
    pub fn new(point: &'a Invariants<'a, V>, legs: Roles) -> Self {
        let virtuality = half_virtuality(point, legs);
        let roles = [legs.spectator, legs.emitter, legs.emitted];
        Self {
            recoil: Recoil::new(point, roles, virtuality),
            splitting: legs.splitting,
            virtuality,
        }
    }
}

impl<V: Lanes> Kinematics<V> for FinalInitial<'_, V> {
    #[inline(always)]
    fn inside(&self, alpha: f64) -> V {
        is_less(self.recoil.one_minus_x, V::constant(alpha))
    }

    #[inline(always)]
    fn map(&self, born: &mut MappedPoint<V>) {
        self.recoil.map(born);
    }

    /// x is found from 1 − x.
    #[inline(always)]
    fn uncancelled(&self) -> V {
        self.recoil.x
    }

    #[inline(always)]
    fn function(&self, _kappa: f64) -> SplittingFunction<V> {
        let r = &self.recoil;
        let (z_i, z_j, two) = (r.z_kept, r.z_emitted, V::constant(2.0));
        let propagator = V::constant(0.5) / (self.virtuality * r.x);
        let per_virtuality = two * propagator * r.x;
        // 2 − x − zᵢ = 1 − x + zⱼ
        let (soft_j, soft_i) = (r.one_minus_x + z_j, r.one_minus_x + z_i);
        let (scalar, spin) = match self.splitting {
            Splitting::QuarkGluon => {
                let hard = V::constant(1.0) + z_i + r.point.dot(r.kept, r.kept) * per_virtuality;
                return SplittingFunction::without_spin((two / soft_j - hard) * propagator);
            }
            Splitting::GluonGluon => ((soft_i + soft_j) / (soft_i * soft_j) - two, per_virtuality),
            Splitting::QuarkQuark | Splitting::GluonQuark => {
                (V::constant(1.0), -two * per_virtuality)
            }
        };
        let p = r.point.momenta;
        SplittingFunction {
            scalar: scalar * propagator,
            spin: spin * propagator,
            vector: combine(z_i, &p[r.kept], -z_j, &p[r.emitted]),
        }
    }
}

/// The emitter is incoming and the spectator outgoing; u is the emitted parton's share. It is
/// CDST (5.71), with V in (5.81) to (5.85), and without masses CS (5.61), with (5.65) to (5.68).
pub(super) struct InitialFinal<'a, V> {
    recoil: Recoil<'a, V>,
    splitting: Splitting,
}

impl<'a, V: Lanes> InitialFinal<'a, V> {
    #[inline(always)]
    pub fn new(point: &'a Invariants<'a, V>, legs: Roles) -> Self {
        let roles = [legs.emitter, legs.spectator, legs.emitted];
        Self {
            recoil: Recoil::new(point, roles, point.dot(legs.spectator, legs.emitted)),
            splitting: legs.splitting,
        }
    }
}

impl<V: Lanes> Kinematics<V> for InitialFinal<'_, V> {
    /// x can be negative if the other beam is a massive boson; no Born point belongs to that.
    #[inline(always)]
    fn inside(&self, alpha: f64) -> V {
        let has_born = is_less(V::ZERO, self.recoil.x);
        if alpha == 1.0 {
            return has_born;
        }
        has_born * is_less(self.recoil.z_emitted, V::constant(alpha))
    }

    #[inline(always)]
    fn map(&self, born: &mut MappedPoint<V>) {
        self.recoil.map(born);
    }

    /// x is found from 1 − x.
    #[inline(always)]
    fn uncancelled(&self) -> V {
        self.recoil.x
    }

    #[inline(always)]
    fn function(&self, _kappa: f64) -> SplittingFunction<V> {
        let r = &self.recoil;
        let (x, u, two) = (r.x, r.z_emitted, V::constant(2.0));
        let propagator = V::constant(0.5) * r.per_sum / (u * x);
        let (one, soft) = (V::constant(1.0), r.one_minus_x + u);
        let (scalar, spin) = match self.splitting {
            Splitting::QuarkGluon => {
                return SplittingFunction::without_spin((two / soft - one - x) * propagator);
            }
            Splitting::GluonQuark => {
                return SplittingFunction::without_spin(
                    (one - two * x * r.one_minus_x) * propagator,
                );
            }
            Splitting::GluonGluon => (one / soft - one + x * r.one_minus_x, one),
            Splitting::QuarkQuark => (x, two),
        };
        // (1 − x)/x · u(1 − u)/(pⱼ·p_k) · (pⱼ/u − p_k/(1 − u))², with u(1 − u) moved into the vector
        // and (1 − x)/(pⱼ·p_k) cancelled.
        let p = r.point.momenta;
        SplittingFunction {
            scalar: scalar * propagator,
            spin: spin * two * propagator * propagator / r.z_kept,
            vector: combine(r.z_kept, &p[r.emitted], -u, &p[r.kept]),
        }
    }
}
