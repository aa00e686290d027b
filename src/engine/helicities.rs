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
use crate::kinematics::Momentum;
use crate::simd::{Job, Lanes, MOST_LANES};
use num_complex::Complex64;

/// An array `[row][state][lane]` of one point.
struct View<'a> {
    program: &'a Program,
    values: &'a [f64],
    width: usize,
    /// From squares to |M|², without the base power of α_s.
    scale: f64,
}

/// Computes one point's amplitudes, or the roots of its colour sum, and shows them to `visit`. The
/// roots come once for each square of a process with interference terms.
struct Inspection<'a> {
    engine: &'a Engine,
    variant: Variant,
    point: &'a [Momentum],
    helicities: &'a [i32],
    alpha_s: f64,
    visit: &'a mut dyn FnMut(View),
}

impl Job<f64> for Inspection<'_> {
    /// Whether the point is regular.
    type Output = Result<bool>;

    fn run<V: Lanes<Scalar = f64>>(self) -> Result<bool> {
        let (engine, prepared) = (self.engine, self.engine.prepared(self.variant)?);
        let (program, array) = (&*prepared.program, prepared.program.amplitudes);
        // The roots of the colour sum take as much room as those for the spin tensors.
        let (colour, spin) = (false, true);
        let room = engine.room(prepared, Task::Correlators { colour, spin });
        let room = engine.check_room(room, size_of::<f64>())?;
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
                    [singular, V::splat(self.alpha_s)]
                },
            );
            if singular.get(0) != 0.0 {
                return Ok(false);
            }
            kernels::recurse(vectors, program, 1);
            let each = program.request.spins == Spins::Each;
            for square in if each {
                &engine.squares.fewest[..]
            } else {
                &[Square::Whole]
            } {
                let weight = [square.form(&engine.amplitude, program, vectors, alpha_s)];
                let (arena, rest) = vectors.split_at_mut(program.size);
                let mut values = &arena[array.at..][..array.flows * array.states];
                if each {
                    let (work, roots) = rest.split_at_mut(2 * BLOCK * array.flows);
                    let roots = &mut roots[..engine.colour.sum.squares.rows * array.states];
                    engine.sum(program, values, array.states, work, roots, &mut [V::ZERO]);
                    values = roots;
                }
                (self.visit)(View {
                    program,
                    values: V::words(values),
                    width: V::WIDTH,
                    scale: program.scale.parts().0 * weight[0].get(0),
                });
            }
            Ok(true)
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

    fn inspect(
        &self,
        variant: Variant,
        point: &[Momentum],
        helicities: &[i32],
        alpha_s: f64,
        visit: &mut dyn FnMut(View),
    ) -> Result<bool> {
        self.backend.dispatch(Inspection {
            engine: self,
            variant,
            point,
            helicities,
            alpha_s,
            visit,
        })
    }

    /// The amplitude of each flow without the base power of α_s. False if the point is singular.
    pub fn amplitudes(
        &self,
        point: &[Momentum],
        helicities: &[i32],
        alpha_s: f64,
        out: &mut [Complex64],
    ) -> Result<bool> {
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
    pub fn flow_weights(
        &self,
        point: &[Momentum],
        helicities: Option<&[i32]>,
        out: &mut [f64],
    ) -> Result<bool> {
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
    pub fn helicity_weights(&self, point: &[Momentum], out: &mut [f64]) -> Result<bool> {
        out.fill(0.0);
        let alpha_s = self.model.alpha_s;
        let regular = self.inspect(Variant::EachHelicity, point, &[], alpha_s, &mut |view| {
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
        Ok(regular)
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
