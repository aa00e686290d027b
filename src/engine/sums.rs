//! From a run's amplitudes to the Born and the correlators.

use super::Engine;
use super::batch::Task;
use crate::amplitude::{GaugeBoson, Program};
use crate::colour::{ColourSum, Correlations, Matchings};
use crate::error::Result;
use crate::kernels::{self, Sides, sum_lanes};
use crate::simd::Lanes;

/// What a task needs for its colour correlators.
#[derive(Clone, Copy)]
pub(super) struct Tables<'a> {
    correlations: &'a Correlations,
    matchings: Option<&'a Matchings>,
}

impl Engine {
    /// `None` if the task has no colour correlators.
    #[inline(always)]
    pub(super) fn tables<R>(&self, task: Task) -> Result<Option<Tables<'_>>> {
        let matchings = match task {
            Task::Correlators { colour: true, .. }
                if size_of::<R>() == size_of::<f64>()
                    && !self.batches
                    && self.single.lanes.bits > 0 =>
            {
                self.colour.matchings(self.budget())?
            }
            Task::Correlators { colour: true, .. } | Task::SpinColour { .. } => None,
            _ => return Ok(None),
        };
        Ok(Some(Tables {
            correlations: self.colour.correlations(self.budget())?,
            matchings,
        }))
    }

    /// Stores the Born in `results[0]`, and returns the colour sum of each lane before any factor.
    #[inline(always)]
    pub(super) fn sum<V: Lanes>(
        &self,
        program: &Program,
        amplitudes: &[V],
        states: usize,
        work: &mut [V],
        roots: &mut [V],
        results: &mut [V],
    ) -> V {
        sum_of_squares(
            (&self.colour.sum, program),
            amplitudes,
            states,
            work,
            roots,
            results,
        )
    }
}

/// [`Engine::sum`] with any table. Its negative squares are added too.
pub(super) fn sum_of_squares<V: Lanes>(
    (tables, program): (&ColourSum, &Program),
    amplitudes: &[V],
    states: usize,
    work: &mut [V],
    roots: &mut [V],
    results: &mut [V],
) -> V {
    V::enabled(
        #[inline(always)]
        || {
            let total = kernels::colour_sum(tables, amplitudes, states, work, roots);
            results[0] = sum_lanes(total, program.request.lanes.bits) * V::exact(program.scale);
            total
        },
    )
}

pub(super) fn spin_tensors<V: Lanes>(
    program: &Program,
    arena: &[V],
    roots: &[V],
    total: V,
    out: &mut [V],
) {
    V::enabled(
        #[inline(always)]
        || {
            let scale = V::exact(program.scale);
            for (boson, out) in program.roster.gauge_bosons().zip(out.chunks_exact_mut(6)) {
                let tensor =
                    kernels::spin_tensor(roots, total, boson, program.request.lanes, arena);
                for (out, entry) in out.iter_mut().zip(tensor) {
                    *out = entry * scale;
                }
            }
        },
    );
}

/// The amplitudes, on both sides of a form.
#[inline(always)]
pub(super) fn sides<'a, V>(program: &Program, arena: &'a [V]) -> Sides<'a, V> {
    let array = program.amplitudes;
    let left = &arena[array.at..][..array.flows * array.states];
    Sides {
        left,
        right: left,
        flows: array.flows,
        states: array.states,
        lanes: program.request.lanes,
    }
}

/// Every colour operator, with the polarisation of a gluon projected on a three-vector if
/// `projected` has the two. `room` takes changed amplitudes.
pub(super) fn correlate<V: Lanes>(
    program: &Program,
    tables: Tables,
    arena: &[V],
    projected: Option<(usize, &[V; 3])>,
    [work, room]: [&mut [V]; 2],
    places: &mut [u32],
    results: &mut [V],
) {
    V::enabled(
        #[inline(always)]
        || {
            let (mut sides, correlations) = (sides(program, arena), tables.correlations);
            if let Some(matchings) = tables.matchings {
                kernels::matched_correlators(matchings, &sides, work, room, results);
            } else {
                if let Some((gluon, &[x, y, z])) = projected {
                    let form = [V::ZERO, V::constant(1.0), x, y, z];
                    kernels::weigh_polarisations(
                        &sides,
                        GaugeBoson::gluon(gluon),
                        form,
                        arena,
                        room,
                    );
                    sides.right = &room[..sides.left.len()];
                }
                kernels::colour_correlators(correlations, &sides, None, work, places, results);
            }
            let scale = V::exact(program.scale) * V::constant(2.0);
            for result in &mut results[..correlations.used] {
                *result = sum_lanes(*result, sides.lanes.bits) * scale;
            }
        },
    );
}
