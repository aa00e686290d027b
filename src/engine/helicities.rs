//! Physical helicities in and out of the programs, and the weights that events are picked by.
//!
//! A helicity is that of the physical particle in the frame of the given momenta. An outgoing
//! vector has ε* = (e₁ − i h e₂)/√2 and an incoming one ε = (e₁ + i h e₂)/√2.

use super::batch::Task;
use super::squares::Square;
use super::workspace::Workspace;
use super::{Engine, Variant};
use crate::amplitude::{Program, Spins, contains, leg};
use crate::error::Result;
use crate::kernels::{self, BLOCK};
use crate::numeric::Real;
use crate::simd::{Job, Lanes, MOST_LANES, Vectorised};
use num_complex::Complex64;

/// `None` if a point is singular, and else a bound on the error of what was found at it, relative to the
/// sum over all helicities and flows, with the imbalance of its momenta.
pub(crate) type Inspected = Result<Option<[f64; 2]>>;

/// An array `[row][state][lane]` of one point. In double-double, spent low parts follow the lanes.
struct View<'a> {
    program: &'a Program,
    values: &'a [f64],
    width: usize,
    /// From squares to |M|², without the base power of α_s.
    scale: f64,
}

/// Computes one point's amplitudes, or the roots of its colour sum, and shows them to `visit`. The
/// roots come once for each square of a process with interference terms.
struct Inspection<'a, R> {
    engine: &'a Engine,
    variant: Variant,
    point: &'a [[R; 4]],
    helicities: &'a [i32],
    alpha_s: f64,
    visit: &'a mut dyn FnMut(View),
}

impl<R: Real> Job<R> for Inspection<'_, R> {
    type Output = Inspected;

    fn run<V: Lanes<Scalar = R>>(self) -> Inspected {
        let (engine, prepared) = (self.engine, self.engine.prepared(self.variant)?);
        let (program, array) = (&*prepared.program, prepared.program.amplitudes);
        // The roots of the colour sum take as much room as those for the spin tensors.
        let (colour, spin) = (false, true);
        let room = engine.room(prepared, Task::Correlators { colour, spin });
        let room = engine.check_room(room, size_of::<R>())?;
        engine.with_workspace(room, |workspace: &mut Workspace<V>| {
            let vectors = &mut workspace.vectors[..];
            let [singular, alpha_s] = V::enabled(
                #[inline(always)]
                || {
                    engine.load(vectors, self.point, &[0]);
                    if program.request.spins == Spins::One {
                        engine.load_helicities(vectors, &[self.helicities]);
                    }
                    let singular = kernels::prepare(vectors, program, &prepared.poles);
                    [singular, V::constant(self.alpha_s)]
                },
            );
            if singular.get(0) != R::ZERO {
                return Ok(None);
            }
            kernels::recurse(vectors, program, 1);
            let is_amplitudes = matches!(self.variant, Variant::Amplitudes);
            let (each, mut value) = (program.request.spins == Spins::Each, 0.0);
            for square in if each {
                &engine.squares.fewest[..]
            } else {
                &[Square::Whole]
            } {
                let weight = [square.form(&engine.amplitude, program, vectors, alpha_s)];
                let (arena, rest) = vectors.split_at_mut(program.size);
                let mut values = &mut arena[array.at..][..array.flows * array.states];
                if each {
                    let (work, roots) = rest.split_at_mut(2 * BLOCK * array.flows);
                    let roots = &mut roots[..engine.colour.sum.squares.rows * array.states];
                    engine.sum(program, values, array.states, work, roots, &mut [V::ZERO]);
                    values = roots;
                }
                let (values, width) = (V::words_mut(values), size_of::<V>() / size_of::<f64>());
                // After a cancellation, the low part of a double-double need not be small.
                for vector in values.chunks_exact_mut(width).filter(|_| width > V::WIDTH) {
                    let (high, low) = vector.split_at_mut(V::WIDTH);
                    high.iter_mut()
                        .zip(low)
                        .for_each(|(high, low)| *high += *low);
                }
                let view = View {
                    program,
                    values,
                    width,
                    scale: program.scale.parts().0 * weight[0].get(0).to_f64(),
                };
                if is_amplitudes {
                    value = view.rows().map(|row| view.amplitude(row).norm_sqr()).sum();
                }
                (self.visit)(view);
            }
            let (arena, rest) = vectors.split_at_mut(program.size);
            let errors = V::enabled(
                #[inline(always)]
                || {
                    // Weights need few digits, and that spares them the size of the graphs.
                    if !is_amplitudes {
                        return engine.rough_error_bound(prepared, arena);
                    }
                    let point = engine.sensitivity(prepared, arena, alpha_s, rest);
                    let value = V::constant(value * prepared.colour);
                    [engine.error_bound_of_part(point, value), point.imbalance]
                },
            );
            Ok(Some(errors.map(|error| error.get(0).to_f64())))
        })
    }
}

impl View<'_> {
    fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values
            .chunks_exact(self.program.amplitudes.states * self.width)
    }

    /// The amplitude of a row, for a program of one helicity.
    fn amplitude(&self, row: &[f64]) -> Complex64 {
        Complex64::new(row[0], row[self.width]) * self.scale.sqrt()
    }
}

impl Engine {
    /// Stores minus the helicity that each position would have if it were outgoing.
    #[inline(always)]
    pub(super) fn load_helicities<V: Lanes>(&self, vectors: &mut [V], lanes: &[&[i32]]) {
        let (legs, records) = (&self.legs, vectors.as_chunks_mut::<{ leg::SIZE }>().0);
        for ((record, &leg), &crossing) in records.iter_mut().zip(&legs.host).zip(&legs.crossing) {
            let mut helicity = V::constant(lanes[0][leg].into());
            if lanes.len() > 1 {
                let mut values = [0.0; MOST_LANES];
                for lane in 0..V::WIDTH {
                    values[lane] = lanes[lane][leg].into();
                }
                helicity = V::load(&values);
            }
            record[leg::HELICITY] = helicity * V::constant(-crossing);
        }
    }

    fn inspect<R: Vectorised>(
        &self,
        variant: Variant,
        point: &[[R; 4]],
        helicities: &[i32],
        alpha_s: f64,
        visit: &mut dyn FnMut(View),
    ) -> Inspected {
        self.backend.dispatch(Inspection {
            engine: self,
            variant,
            point,
            helicities,
            alpha_s,
            visit,
        })
    }

    /// The amplitude of each flow without the base power of α_s.
    pub fn amplitudes<R: Vectorised>(
        &self,
        point: &[[R; 4]],
        helicities: &[i32],
        alpha_s: f64,
        out: &mut [Complex64],
    ) -> Inspected {
        self.inspect(
            Variant::Amplitudes,
            point,
            helicities,
            alpha_s,
            &mut |view| {
                out.iter_mut()
                    .zip(view.rows())
                    .for_each(|(out, row)| *out = view.amplitude(row));
            },
        )
    }

    /// |A|² of each flow at leading colour, summed over helicities unless they are given.
    pub fn flow_weights<R: Vectorised>(
        &self,
        point: &[[R; 4]],
        helicities: Option<&[i32]>,
        out: &mut [f64],
    ) -> Inspected {
        let variant = helicities.map_or(Variant::LeadingFlows, |_| Variant::LeadingFlowsOfHelicity);
        self.inspect(
            variant,
            point,
            helicities.unwrap_or_default(),
            self.model.alpha_s,
            &mut |view| {
                let lanes = 1 << view.program.request.lanes.bits;
                for (out, row) in out.iter_mut().zip(view.rows()) {
                    let squares = row
                        .chunks_exact(view.width)
                        .flat_map(|state| &state[..lanes])
                        .map(|x| x * x);
                    *out = helicities.map_or_else(
                        || view.scale * squares.sum::<f64>(),
                        |_| view.amplitude(row).norm_sqr(),
                    );
                }
            },
        )
    }

    /// The number of helicity configurations that need not vanish.
    pub fn configurations(&self) -> Result<usize> {
        let program = &self.prepared(Variant::EachHelicity)?.program;
        Ok((program.amplitudes.states / 2) << program.request.lanes.bits)
    }

    /// The size of |M|² for each configuration, which an interference term can make negative. The
    /// lowest digits of its number are the vectors'.
    pub fn helicity_weights<R: Vectorised>(&self, point: &[[R; 4]], out: &mut [f64]) -> Inspected {
        out.fill(0.0);
        let alpha_s = self.model.alpha_s;
        let inspected = self.inspect(Variant::EachHelicity, point, &[], alpha_s, &mut |view| {
            let (lanes, states) = (
                1 << view.program.request.lanes.bits,
                view.program.vector_states,
            );
            for row in view.rows() {
                for (index, part) in row.chunks_exact(states * view.width).enumerate() {
                    let roots = part
                        .chunks_exact(view.width)
                        .flat_map(|state| &state[..lanes]);
                    out[index / 2 * states * lanes..]
                        .iter_mut()
                        .zip(roots)
                        .for_each(|(out, x)| *out += view.scale * x * x);
                }
            }
        })?;
        out.iter_mut().for_each(|weight| *weight = weight.abs());
        Ok(inspected)
    }

    /// The helicities, by the caller's leg, of a configuration of [`Self::helicity_weights`].
    pub fn helicities_of(&self, mut configuration: usize, out: &mut [i32]) -> Result<()> {
        let (legs, program) = (&self.legs, &self.prepared(Variant::EachHelicity)?.program);
        let vector_states = program.vector_states << program.request.lanes.bits;
        let left = program.configurations[configuration / vector_states];
        for (position, particle) in legs.particles.iter().enumerate() {
            let outgoing = if particle.is_fermion() {
                if contains(left, position) == particle.is_anti() {
                    1
                } else {
                    -1
                }
            } else if particle.is_vector() {
                let states = particle.helicities().len();
                let state = configuration % states;
                configuration /= states;
                [-1, 1, 0][state]
            } else {
                0
            };
            out[legs.host[position]] = outgoing * legs.crossing[position] as i32;
        }
        Ok(())
    }
}
