//! Dipoles that join two outgoing partons, of any masses, and a massless incoming one.
//! Whichever emits, the mapping is p̃_a = x p_a and p̃ = pᵢ + pⱼ − (1 − x) p_a.

use super::final_final::half_virtuality;
use super::invariants::{Invariants, combine};
use super::splitting::{Kinematics, MappedPoint, Roles, Splitting, SplittingFunction};
use crate::numeric::Real;

/// The outgoing `kept` absorbs the `emitted` parton, and the incoming `beam` takes the recoil.
struct Recoil<'a, R> {
    point: &'a Invariants<R>,
    beam: usize,
    kept: usize,
    emitted: usize,
    /// 1/(p_a·(pᵢ + pⱼ)).
    per_sum: R,
    /// The two outgoing partons' shares of p_a·(pᵢ + pⱼ).
    z_kept: R,
    z_emitted: R,
    x: R,
    one_minus_x: R,
}

impl<'a, R: Real> Recoil<'a, R> {
    #[inline(always)]
    fn new(point: &'a Invariants<R>, [beam, kept, emitted]: [usize; 3], virtuality: R) -> Self {
        let (with_kept, with_emitted) = (point.dot(beam, kept), point.dot(beam, emitted));
        let per_sum = R::ONE / (with_kept + with_emitted);
        let one_minus_x = virtuality * per_sum;
        Self {
            point,
            beam,
            kept,
            emitted,
            per_sum,
            z_kept: with_kept * per_sum,
            z_emitted: with_emitted * per_sum,
            x: R::ONE - one_minus_x,
            one_minus_x,
        }
    }

    #[inline(always)]
    fn map(&self, born: &mut MappedPoint<R>) {
        let p = &self.point.momenta;
        let (beam, kept, emitted) = (&p[self.beam], &p[self.kept], &p[self.emitted]);
        born.copy_from(p);
        born.set(self.beam, beam.map(|component| component * self.x));
        let merged = |mu| kept[mu] + emitted[mu] - self.one_minus_x * beam[mu];
        born.set(self.kept, std::array::from_fn(merged));
    }
}

/// The emitter is outgoing and the spectator incoming: CDST (5.40), with V from (5.50) on. Without
/// masses it is CS (5.36), with V in (5.39) to (5.41).
pub(super) struct FinalInitial<'a, R> {
    recoil: Recoil<'a, R>,
    splitting: Splitting,
    virtuality: R,
}

impl<'a, R: Real> FinalInitial<'a, R> {
    #[inline(always)]
    pub fn new(point: &'a Invariants<R>, legs: Roles) -> Self {
        let virtuality = half_virtuality(point, legs);
        let roles = [legs.spectator, legs.emitter, legs.emitted];
        Self {
            recoil: Recoil::new(point, roles, virtuality),
            splitting: legs.splitting,
            virtuality,
        }
    }
}

impl<R: Real> Kinematics<R> for FinalInitial<'_, R> {
    #[inline(always)]
    fn is_inside(&self, alpha: f64) -> bool {
        self.recoil.one_minus_x < R::from(alpha)
    }

    #[inline(always)]
    fn map(&self, born: &mut MappedPoint<R>) {
        self.recoil.map(born);
    }

    #[inline(always)]
    fn kernel(&self, _kappa: f64) -> SplittingFunction<R> {
        let r = &self.recoil;
        let (z_i, z_j, two) = (r.z_kept, r.z_emitted, R::from(2.0));
        let propagator = R::from(0.5) / (self.virtuality * r.x);
        let per_virtuality = two * propagator * r.x;
        // 2 − x − zᵢ = 1 − x + zⱼ
        let (soft_j, soft_i) = (r.one_minus_x + z_j, r.one_minus_x + z_i);
        let (scalar, spin) = match self.splitting {
            Splitting::QuarkGluon => {
                let hard = R::ONE + z_i + r.point.dot(r.kept, r.kept) * per_virtuality;
                return SplittingFunction::without_spin((two / soft_j - hard) * propagator);
            }
            Splitting::GluonGluon => ((soft_i + soft_j) / (soft_i * soft_j) - two, per_virtuality),
            Splitting::QuarkQuark | Splitting::GluonQuark => (R::ONE, -two * per_virtuality),
        };
        let p = &r.point.momenta;
        SplittingFunction {
            scalar: scalar * propagator,
            spin: spin * propagator,
            vector: combine(z_i, &p[r.kept], -z_j, &p[r.emitted]),
        }
    }
}

/// The emitter is incoming and the spectator outgoing; u is the emitted parton's share. It is
/// CDST (5.71), with V in (5.81) to (5.85), and without masses CS (5.61), with (5.65) to (5.68).
pub(super) struct InitialFinal<'a, R> {
    recoil: Recoil<'a, R>,
    splitting: Splitting,
}

impl<'a, R: Real> InitialFinal<'a, R> {
    #[inline(always)]
    pub fn new(point: &'a Invariants<R>, legs: Roles) -> Self {
        let roles = [legs.emitter, legs.spectator, legs.emitted];
        Self {
            recoil: Recoil::new(point, roles, point.dot(legs.spectator, legs.emitted)),
            splitting: legs.splitting,
        }
    }
}

impl<R: Real> Kinematics<R> for InitialFinal<'_, R> {
    /// x can be negative if the other beam is a massive boson; no Born point belongs to that.
    #[inline(always)]
    fn is_inside(&self, alpha: f64) -> bool {
        self.recoil.x > R::ZERO && (alpha == 1.0 || self.recoil.z_emitted < R::from(alpha))
    }

    #[inline(always)]
    fn map(&self, born: &mut MappedPoint<R>) {
        self.recoil.map(born);
    }

    #[inline(always)]
    fn kernel(&self, _kappa: f64) -> SplittingFunction<R> {
        let r = &self.recoil;
        let (x, u, two) = (r.x, r.z_emitted, R::from(2.0));
        let propagator = R::from(0.5) * r.per_sum / (u * x);
        let eikonal = || R::ONE / (r.one_minus_x + u);
        let (scalar, spin) = match self.splitting {
            Splitting::QuarkGluon => {
                return SplittingFunction::without_spin(
                    (two * eikonal() - R::ONE - x) * propagator,
                );
            }
            Splitting::GluonQuark => {
                return SplittingFunction::without_spin(
                    (R::ONE - two * x * r.one_minus_x) * propagator,
                );
            }
            Splitting::GluonGluon => (eikonal() - R::ONE + x * r.one_minus_x, R::ONE),
            Splitting::QuarkQuark => (x, two),
        };
        // (1 − x)/x · u(1 − u)/(pⱼ·p_k) · (pⱼ/u − p_k/(1 − u))², with u(1 − u) moved into the vector
        // and (1 − x)/(pⱼ·p_k) cancelled.
        let p = &r.point.momenta;
        SplittingFunction {
            scalar: scalar * propagator,
            spin: spin * two * propagator * propagator / r.z_kept,
            vector: combine(r.z_kept, &p[r.emitted], -u, &p[r.kept]),
        }
    }
}
