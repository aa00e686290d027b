//! A cheap and cautious bound on the relative error of a value. It decides which points are recomputed in
//! double-double, and is the accuracy that a host is told.
//!
//! Let u be the rounding of the arithmetic plus the imbalance of the momenta. Each graph is then wrong
//! by u times its *conditioning* C: what its denominators, and a near threshold, make of an error of the
//! momenta. Where the graphs are R times larger than their sum, the sum is also wrong by u R. The bound
//! is a multiple of u (R + C).

use super::Engine;
use super::observable::{Colour, Spin, cell};
use super::plan::Pass;
use super::sums::Parts;
use crate::amplitude::Table;
use crate::kernels::{self, LevelFrame, sum_lanes};
use crate::numeric::Real;
use crate::simd::Lanes;
use std::f64::consts::TAU;

/// The bound is this multiple of u (R + C). `docs/precision.md` says how that was tried.
pub(crate) const CAUTION: f64 = 16.0;

/// Graphs cancel near their poles, and where they grow with the energy. R of the sum over all spins stays
/// below this many times the largest E²/|D| of a denominator D, times the growth.
const MOST_CANCELLATION: f64 = 100.0;

/// What the bound takes from the kinematics of a point.
#[derive(Clone, Copy, Default)]
pub(super) struct Sensitivity<V> {
    /// What |M|² would be if nothing cancelled.
    size: V,
    /// The largest E²/|D| of a denominator D, for the energy E of a beam.
    nearest_pole: V,
    squared_energy: V,
    conditioning: V,
    pub imbalance: V,
}

impl<V: Lanes> Sensitivity<V> {
    /// Stores what the bound of a sum over all spins needs, beside the imbalance, for a later stage.
    #[inline(always)]
    pub fn keep(self, cells: &mut [V]) {
        cells[cell::SENSITIVITY..][..2].copy_from_slice(&[self.size, self.conditioning]);
    }

    #[inline(always)]
    pub fn kept(cells: &[V]) -> Self {
        Self {
            size: cells[cell::SENSITIVITY],
            conditioning: cells[cell::SENSITIVITY + 1],
            imbalance: cells[cell::IMBALANCE],
            ..Self::default()
        }
    }
}

/// How many times `size` exceeds `value`. It is finite where that vanishes.
#[inline(always)]
fn size_over<V: Lanes>(size: V, value: V) -> V {
    let least = size.mul_add(V::constant(1e-80), V::constant(1e-300));
    size / value.abs().max(least)
}

impl Pass {
    /// The colour factor of one graph, as the program counts it.
    fn colour_weight(&self, engine: &Engine) -> f64 {
        let lines = engine.amplitude.basis.lines.saturating_sub(1);
        engine.colour.sum.diagonal * engine.amplitude.structure.n_colours.powi(2 * lines as i32)
    }

    #[inline(always)]
    pub fn sensitivity<V: Lanes>(&self, engine: &Engine, parts: &mut Parts<V>) -> Sensitivity<V> {
        let (program, orders, one) = (&*self.program, &engine.amplitude.orders, V::constant(1.0));
        let table = program.constants.table(parts.constants);
        let frame = LevelFrame::new(parts.arena, program, table);
        let [nearest_pole, conditioning] = frame.nearest_poles(parts.arena, &self.poles, table);
        let mut size = kernels::magnitude(parts.arena, program, table, &frame, parts.work);
        // The weights of overlaps have their powers of α_s already.
        for _ in (orders[0].qcd..orders[orders.len() - 1].qcd).filter(|_| self.layout.classes == 1)
        {
            size = size * (parts.cells[cell::ALPHA_S] * V::constant(TAU)).max(one);
        }
        let states = program.vector_states << program.lanes.bits;
        let weight =
            V::constant(self.colour_weight(engine) * states as f64) * table.get(program.scale);
        Sensitivity {
            size: size * weight,
            nearest_pole,
            squared_energy: frame.squared,
            conditioning: conditioning + (frame.threshold + one),
            imbalance: frame.imbalance,
        }
    }

    /// The most that R of the sum over all spins can be. Each longitudinal boson makes the graphs grow as
    /// E/M, and the longitudinal parts of the propagators as E²/M².
    #[inline(always)]
    fn most_cancellation<V: Lanes>(&self, table: Table, point: Sensitivity<V>) -> V {
        let (roster, one) = (&self.program.roster, V::constant(1.0));
        let mut most = (point.nearest_pole + one) * V::constant(MOST_CANCELLATION);
        if let Some(per_squared_mass) = self.program.growth {
            let growth = (point.squared_energy).mul_add(table.get(per_squared_mass), one);
            for _ in 0..=(roster.vectors & roster.massive()).count_ones().div_ceil(2) {
                most = most * growth;
            }
        }
        most
    }

    /// What the results say of the size of |M|².
    #[inline(always)]
    fn size_of_results<V: Lanes>(&self, engine: &Engine, results: &[V]) -> V {
        let (mut size, is_linear) = (V::ZERO, self.observable.colour == Colour::Amplitudes);
        if self.observable.spin == Spin::EachHelicity {
            for &weight in results {
                size = size + if is_linear { weight * weight } else { weight };
            }
            sum_lanes(size, self.program.lanes.bits).abs()
        } else if is_linear
            || matches!(self.observable.colour, Colour::Flows | Colour::LeadingFlows)
        {
            for &result in results {
                size = size + if is_linear { result * result } else { result };
            }
            size * V::constant(self.colour_weight(engine))
        } else {
            size = results[0].abs();
            for born in &results[1..self.layout.classes] {
                size = size.max(born.abs());
            }
            size
        }
    }

    /// The bound on the error of the results, relative to the largest |M|² that is summed over all spins
    /// and colours.
    #[inline(always)]
    pub fn error_bound<V: Lanes>(
        &self,
        engine: &Engine,
        point: Sensitivity<V>,
        parts: &Parts<V>,
    ) -> V {
        let value = self.size_of_results(engine, parts.results);
        let one = V::constant(1.0);
        let table = self.program.constants.table(parts.constants);
        let mut cancellation = size_over(point.size, value);
        // An interference term is linear in what cancels, and a square quadratic.
        if engine.squares.is_whole() {
            cancellation = cancellation.sqrt();
        }
        // A value for some of the spins or flows may well vanish, which is no loss of digits.
        let is_part = self.observable.spin == Spin::Helicity
            || self.program.roster.is_polarised()
            || matches!(self.observable.colour, Colour::Flows | Colour::LeadingFlows);
        if is_part {
            let most = self.most_cancellation(table, point);
            cancellation = cancellation.if_less(most, cancellation, most);
        }
        let rounding = V::constant(V::Scalar::EPSILON);
        let unit = V::constant(CAUTION) * (point.imbalance + rounding);
        let mut bound = unit * (cancellation + point.conditioning);
        // Overlaps square the partial amplitudes before they cancel, which doubles the loss.
        if self.layout.classes > 1 && engine.amplitude.grows {
            let sums = self.layout.born_sums(parts);
            let terms = kernels::largest_terms(&self.program, parts.arena, sums);
            // The sums for colour operators count each pair of flows once.
            let count = 1.0 + f64::from(self.observable.colour == Colour::Pairs);
            let terms = terms * table.get(self.program.scale) * V::constant(count);
            bound = size_over(terms, value).mul_add(V::constant(CAUTION) * rounding, bound);
        }
        // This also catches NaN.
        bound = bound.if_less(one, bound, one);
        // A zero that is exact comes from the chirality of a line.
        if is_part {
            V::ZERO.if_less(value, bound, V::ZERO)
        } else {
            bound
        }
    }
}
