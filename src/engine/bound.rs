//! A cheap and cautious bound on the relative error of a value. It decides which points are recomputed in
//! double-double, and is the accuracy that a host is told.
//!
//! Let u be the rounding of the arithmetic plus the imbalance of the momenta. Each graph is then wrong
//! by u times its *conditioning* C: what its denominators, and a near threshold, make of an error of the
//! momenta. Where the graphs are R times larger than their sum, the sum is also wrong by u R. The bound
//! is a multiple of u (R + C).

use super::{Engine, Prepared};
use crate::kernels::{self, LevelFrame};
use crate::numeric::Real;
use crate::particle::Particle;
use crate::simd::Lanes;
use std::f64::consts::TAU;

/// That multiple. `docs/precision.md` says how it was tried.
pub(crate) const CAUTION: f64 = 16.0;

/// Graphs cancel near their poles, and where they grow with the energy. R of the sum over all spins stays
/// below this many times the largest E²/|D| of a denominator D, times the growth.
const MOST_CANCELLATION: f64 = 100.0;

/// What the bound takes of a point. It needs no amplitude, so its roots can overlap the colour sum.
#[derive(Clone, Copy, Default)]
pub(super) struct Sensitivity<V> {
    /// What |M|² would be if nothing cancelled.
    size: V,
    /// The largest E²/|D|, and E².
    nearest_pole: V,
    squared_energy: V,
    conditioning: V,
    /// The caution times u.
    unit: V,
    pub imbalance: V,
}

/// How many times `size` exceeds `value`. It is finite where that vanishes.
#[inline(always)]
pub(super) fn size_over<V: Lanes>(size: V, value: V) -> V {
    let least = size.mul_add(V::constant(1e-80), V::constant(1e-300));
    size / value.abs().max(least)
}

impl Engine {
    /// All of it but the size, and the frame that the size is for.
    #[inline(always)]
    fn kinematics<V: Lanes>(
        &self,
        prepared: &Prepared,
        arena: &[V],
    ) -> (Sensitivity<V>, LevelFrame<V>) {
        let (roster, one) = (&prepared.program.roster, V::constant(1.0));
        let frame = LevelFrame::new(arena, &roster.masses);
        let [nearest_pole, conditioning] = frame.nearest_poles(arena, &prepared.poles);
        let unit = frame.imbalance + V::constant(V::Scalar::EPSILON);
        let sensitivity = Sensitivity {
            size: V::ZERO,
            nearest_pole,
            squared_energy: frame.squared,
            conditioning: conditioning + (frame.threshold + one),
            unit: V::constant(CAUTION) * unit,
            imbalance: frame.imbalance,
        };
        (sensitivity, frame)
    }

    /// `room` takes the numbers of the program's magnitudes.
    #[inline(always)]
    pub(super) fn sensitivity<V: Lanes>(
        &self,
        prepared: &Prepared,
        arena: &[V],
        alpha_s: V,
        room: &mut [V],
    ) -> Sensitivity<V> {
        let ((point, frame), orders) = (self.kinematics(prepared, arena), &self.amplitude.orders);
        let mut size = kernels::magnitude(arena, &prepared.program, &frame, room);
        for _ in orders[0].qcd..orders[orders.len() - 1].qcd {
            size = size * (alpha_s * V::constant(TAU)).max(V::constant(1.0));
        }
        let size = size * V::constant(prepared.weight);
        Sensitivity { size, ..point }
    }

    /// The most that R of the sum over all spins can be. Each longitudinal boson makes the graphs grow as
    /// E/M, and the longitudinal parts of the propagators as E²/M².
    #[inline(always)]
    fn most_cancellation<V: Lanes>(&self, point: Sensitivity<V>) -> V {
        let (roster, one) = (&self.amplitude.roster, V::constant(1.0));
        let mut most = (point.nearest_pole + one) * V::constant(MOST_CANCELLATION);
        if self.amplitude.grows {
            let (mass, bosons) = (
                self.model.mass(Particle::W),
                roster.vectors & roster.massive(),
            );
            let growth = point
                .squared_energy
                .mul_add(V::constant(mass.powi(-2)), one);
            for _ in 0..=bosons.count_ones().div_ceil(2) {
                most = most * growth;
            }
        }
        most
    }

    /// A bound for the sum over all spins that needs no value, and is far more cautious; then the imbalance.
    #[inline(always)]
    pub(super) fn rough_error_bound<V: Lanes>(&self, prepared: &Prepared, arena: &[V]) -> [V; 2] {
        let (point, _) = self.kinematics(prepared, arena);
        [point.bound(self.most_cancellation(point)), point.imbalance]
    }

    /// R of `value`, a sum of squared amplitudes or an interference term.
    #[inline(always)]
    fn cancellation<V: Lanes>(&self, point: Sensitivity<V>, value: V) -> V {
        let ratio = size_over(point.size, value);
        if self.squares.is_whole() {
            ratio.sqrt()
        } else {
            ratio
        }
    }

    /// The relative error of `value`, which is summed over all spins.
    #[inline(always)]
    pub(super) fn error_bound<V: Lanes>(&self, point: Sensitivity<V>, value: V) -> V {
        point.bound(self.cancellation(point, value))
    }

    /// The error of a `value` for some of the spins, relative to the sum over all. Such a value may well
    /// vanish, which is no loss of digits.
    #[inline(always)]
    pub(super) fn error_bound_of_part<V: Lanes>(&self, point: Sensitivity<V>, value: V) -> V {
        let (own, most) = (
            self.cancellation(point, value),
            self.most_cancellation(point),
        );
        // A zero that is exact comes from the chirality of a line.
        V::ZERO.if_less(
            value.abs(),
            point.bound(own.if_less(most, own, most)),
            V::ZERO,
        )
    }
}

impl<V: Lanes> Sensitivity<V> {
    /// What [`Engine::error_bound`] needs of it, to be kept in a workspace.
    #[inline(always)]
    pub fn cells(self) -> [V; 3] {
        [self.size, self.conditioning, self.unit]
    }

    #[inline(always)]
    pub fn from_cells(cells: &[V]) -> Self {
        Self {
            size: cells[0],
            conditioning: cells[1],
            unit: cells[2],
            ..Self::default()
        }
    }

    #[inline(always)]
    fn bound(self, cancellation: V) -> V {
        let bound = self.unit * (cancellation + self.conditioning);
        // This also catches NaN.
        bound.if_less(V::constant(1.0), bound, V::constant(1.0))
    }
}
