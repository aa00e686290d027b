//! A cheap and cautious bound on the rounding error of a value, which spares ordinary points a
//! second evaluation.
//!
//! Each graph is wrong by what the momenta and the arithmetic are, u, times what its denominators
//! lose. With K the largest E²/|D| of a denominator D, that is √K for an angle and K near a
//! resonance. Where the graphs are R times larger than their sum, the sum is thus wrong by about
//! u (R + √K) √K.

use super::{Engine, Prepared};
use crate::kernels::{self, Validity};
use crate::numeric::Real;
use crate::simd::Lanes;
use std::f64::consts::TAU;

/// What that estimate is multiplied by. `docs/precision.md` says how it was tried.
const CAUTION: f64 = 16.0;

/// What the bound takes of a point. It needs no amplitude, so its roots can overlap the colour sum.
#[derive(Clone, Copy, Default)]
pub(super) struct Sensitivity<V> {
    /// What |M|² would be if nothing cancelled.
    size: V,
    root_k: V,
    /// The caution times u √K.
    loss: V,
}

impl Engine {
    /// `room` takes the numbers of the program's magnitudes.
    #[inline(always)]
    pub(super) fn sensitivity<V: Lanes>(
        &self,
        prepared: &Prepared,
        arena: &[V],
        validity: Validity<V>,
        alpha_s: V,
        room: &mut [V],
    ) -> Sensitivity<V> {
        let (energy, one, orders) = (validity.largest, V::constant(1.0), &self.amplitude.orders);
        let [mut size, k_squared] =
            kernels::magnitudes(arena, &prepared.program, &prepared.poles, energy, room);
        for _ in orders[0].qcd..orders[orders.len() - 1].qcd {
            size = size * (alpha_s * V::constant(TAU)).max(one);
        }
        let unit =
            validity.excess / energy.max(V::constant(1e-100)) + V::constant(V::Scalar::EPSILON);
        let root_k = k_squared.max(one).sqrt().sqrt();
        Sensitivity {
            size: size * V::constant(prepared.weight),
            root_k,
            loss: V::constant(CAUTION) * unit * root_k,
        }
    }

    /// The relative error of `value`, a sum of squared amplitudes or an interference term.
    #[inline(always)]
    pub(super) fn error_bound<V: Lanes>(&self, point: Sensitivity<V>, value: V) -> V {
        let least = point.size.mul_add(V::constant(1e-60), V::constant(1e-300));
        let mut ratio = point.size / value.abs().max(least);
        if self.squares.is_whole() {
            ratio = ratio.sqrt();
        }
        let bound = point.loss * (ratio + point.root_k);
        // This also catches NaN.
        bound.if_less(V::constant(1.0), bound, V::constant(f64::MAX))
    }
}
