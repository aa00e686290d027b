//! A cheap and cautious bound on the rounding error of a value, which spares ordinary points a
//! second evaluation.
//!
//! Each graph is wrong by what the momenta and the arithmetic are, u, times what its denominators
//! lose. With K the largest E²/|D| of a denominator D, that is √K for an angle and K near a
//! resonance. Where the graphs are R times larger than their sum, the sum is thus wrong by about
//! u (R + √K) √K.

use super::{Engine, Prepared};
use crate::kernels;
use crate::numeric::Real;
use crate::simd::Lanes;

/// What that estimate is multiplied by. `docs/precision.md` says how it was tried.
const CAUTION: f64 = 16.0;

/// The parts of the bound that all values of a point share.
#[derive(Clone, Copy)]
pub(super) struct Conditioning<V> {
    /// What |M|² would be if nothing cancelled.
    size: V,
    root_k: V,
    unit: V,
}

impl Engine {
    /// `energy` is the point's largest, and `excess` what it misses its shells and balance by.
    #[inline(always)]
    pub(super) fn conditioning<V: Lanes>(
        &self,
        prepared: &Prepared,
        arena: &[V],
        [energy, excess]: [V; 2],
        alpha_s: V,
        room: &mut [V],
    ) -> Conditioning<V> {
        let program = &*prepared.program;
        let [mut size, k_squared] =
            kernels::magnitudes(arena, program, &prepared.poles, energy, room);
        let orders = &self.amplitude.orders;
        for _ in orders[0].qcd..orders[orders.len() - 1].qcd {
            size = size * (alpha_s * V::constant(std::f64::consts::TAU)).max(V::constant(1.0));
        }
        let unit = excess / energy.max(V::constant(1e-100)) + V::constant(V::Scalar::EPSILON);
        Conditioning {
            size: size * V::constant(prepared.weight),
            root_k: k_squared.max(V::constant(1.0)).sqrt().sqrt(),
            unit: unit * V::constant(CAUTION),
        }
    }

    /// The relative error of `value`, a sum of squared amplitudes or an interference term.
    #[inline(always)]
    pub(super) fn error_bound<V: Lanes>(&self, point: Conditioning<V>, value: V) -> V {
        let ratio = point.size
            / value
                .abs()
                .max(point.size.mul_add(V::constant(1e-60), V::constant(1e-300)));
        let ratio = if self.squares.is_whole() {
            ratio.sqrt()
        } else {
            ratio
        };
        let bound = point.unit * point.root_k * (ratio + point.root_k);
        // This also catches NaN.
        bound.if_less(V::constant(1.0), bound, V::constant(f64::MAX))
    }
}
