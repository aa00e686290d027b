//! Physical helicities in and out of the programs, and the weights that events are picked by.
//!
//! A helicity is that of the physical particle in the frame of the given momenta. An outgoing
//! vector has ε* = (e₁ − i h e₂)/√2 and an incoming one ε = (e₁ + i h e₂)/√2.

use super::batch::Task;
use super::pass::Workspace;
use super::{Engine, Variant};
use crate::amplitude::{Boson, Program, Spins, leg};
use crate::error::Result;
use crate::kernels::{self, BLOCK};
use crate::kinematics::Momentum;
use crate::simd::{Job, Lanes};
use num_complex::Complex64;

/// An array `[row][state][lane]` of one point.
struct View<'a> {
    program: &'a Program,
    values: &'a [f64],
    width: usize,
    /// From squares to |M|² at α_s = 1.
    scale: f64,
}

/// Computes one point's amplitudes, or the roots of its colour sum, and shows them to `visit`.
struct Inspection<'a> {
    engine: &'a Engine,
    variant: Variant,
    point: &'a [Momentum],
    helicities: &'a [i32],
    visit: &'a mut dyn FnMut(View),
}

impl Job for Inspection<'_> {
    /// Whether the point is regular.
    type Output = Result<bool>;

    fn run<V: Lanes<Scalar = f64>>(self) -> Result<bool> {
        let (engine, bound) = (self.engine, self.engine.bound(self.variant)?);
        let (program, array) = (&*bound.program, bound.program.amplitudes);
        engine.scratch.with(|workspace: &mut Workspace<V>| {
            // The roots of the colour sum take as much room as those for the spin tensors.
            let (colour, spin) = (false, true);
            workspace.reserve(engine, [bound; 2], Task::Correlators { colour, spin })?;
            let vectors = &mut workspace.vectors[..];
            let singular = V::enabled(
                #[inline(always)]
                || {
                    engine.load(vectors, self.point, &[0]);
                    (0..V::WIDTH)
                        .for_each(|lane| engine.load_helicities(vectors, lane, self.helicities));
                    [kernels::prepare(vectors, program, &bound.constants)]
                },
            );
            if V::flatten(&singular)[0] != 0.0 {
                return Ok(false);
            }
            if program.request.spins == Spins::One {
                let chosen = engine.configuration(program, self.helicities);
                kernels::choose_configurations(vectors, program, &[chosen]);
            }
            kernels::recurse(vectors, program);
            let (arena, rest) = vectors.split_at_mut(program.size);
            let mut values = &arena[array.at..][..array.flows * array.states];
            if program.request.spins == Spins::Each {
                let (work, roots) = rest.split_at_mut(2 * BLOCK * array.flows);
                let roots = &mut roots[..engine.colour.sum.squares.ends.len() * array.states];
                engine.sum(bound, values, array.states, work, roots, &mut [V::ZERO]);
                values = roots;
            }
            let scale = bound.constants.scale.parts().0;
            (self.visit)(View {
                program,
                values: V::flatten(values),
                width: V::WIDTH,
                scale,
            });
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
    /// The helicity that a slot would have if it were outgoing.
    fn outgoing(&self, helicities: &[i32], slot: usize) -> i32 {
        helicities[self.legs.legs[slot]] * self.legs.crossing[slot] as i32
    }

    pub(super) fn load_helicities<V: Lanes>(
        &self,
        vectors: &mut [V],
        lane: usize,
        helicities: &[i32],
    ) {
        for slot in 0..helicities.len() {
            let sigma = -f64::from(self.outgoing(helicities, slot));
            V::flatten_mut(vectors)[(slot * leg::SIZE + leg::HELICITY) * V::WIDTH + lane] =
                sigma.into();
        }
    }

    /// Where a program of one helicity has these fermion helicities; `None` if they give zero.
    pub(super) fn configuration(&self, program: &Program, helicities: &[i32]) -> Option<usize> {
        let structure = &self.legs.structure;
        let left = |slot: usize| {
            (self.outgoing(helicities, slot) < 0) != self.legs.particles[slot].is_anti()
        };
        let (first, leptons) = (structure.gluons, structure.boson.slots() == 2);
        if leptons && left(structure.boson_item()) != left(structure.boson_item() + 1) {
            return None;
        }
        let slots = first..structure.boson_item() + usize::from(leptons);
        let bits: u32 = slots
            .map(|slot| u32::from(left(slot)) << (slot - first))
            .sum();
        program
            .assembly
            .as_ref()?
            .configurations
            .binary_search(&bits)
            .ok()
    }

    fn inspect(
        &self,
        variant: Variant,
        point: &[Momentum],
        helicities: &[i32],
        visit: &mut dyn FnMut(View),
    ) -> Result<bool> {
        self.backend.dispatch(Inspection {
            engine: self,
            variant,
            point,
            helicities,
            visit,
        })
    }

    /// The amplitude of each flow of [`Self::basis`] at α_s = 1. False if the point is singular.
    pub fn amplitudes(
        &self,
        point: &[Momentum],
        helicities: &[i32],
        out: &mut [Complex64],
    ) -> Result<bool> {
        self.inspect(Variant::Amplitudes, point, helicities, &mut |view| {
            out.iter_mut()
                .zip(view.rows())
                .for_each(|(out, row)| *out = view.amplitude(row));
        })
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
            &mut |view| {
                let lanes = 1 << view.program.request.lane_gluons;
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
        let program = &self.bound(Variant::EachHelicity)?.program;
        Ok((program.amplitudes.states / 2) << program.request.lane_gluons)
    }

    /// |M|² of each configuration. The lowest bits of its number are the gluons'.
    pub fn helicity_weights(&self, point: &[Momentum], out: &mut [f64]) -> Result<bool> {
        let gluon_states = 1 << self.legs.structure.gluons;
        self.inspect(Variant::EachHelicity, point, &[], &mut |view| {
            let lanes = 1 << view.program.request.lane_gluons;
            out.fill(0.0);
            for row in view.rows() {
                for (index, part) in row
                    .chunks_exact(gluon_states / lanes * view.width)
                    .enumerate()
                {
                    let roots = part
                        .chunks_exact(view.width)
                        .flat_map(|state| &state[..lanes]);
                    out[index / 2 * gluon_states..]
                        .iter_mut()
                        .zip(roots)
                        .for_each(|(out, x)| *out += x * x);
                }
            }
        })
    }

    /// The helicities, by the caller's leg, of a configuration of [`Self::helicity_weights`].
    pub fn helicities_of(&self, configuration: usize, out: &mut [i32]) -> Result<()> {
        let (legs, structure) = (&self.legs, &self.legs.structure);
        let assembly = self.bound(Variant::EachHelicity)?.program.assembly.as_ref();
        let bits =
            assembly.map_or(0, |a| a.configurations[configuration >> structure.gluons]) as usize;
        let boson = bits >> (2 * structure.lines());
        for (slot, particle) in legs.particles.iter().enumerate() {
            let outgoing = if particle.is_fermion() {
                let left = (bits >> (slot.min(structure.boson_item()) - structure.gluons)) & 1 == 1;
                if left == particle.is_anti() { 1 } else { -1 }
            } else if particle.is_gluon() {
                [-1, 1][configuration >> slot & 1]
            } else if structure.boson == Boson::Higgs {
                0
            } else {
                [-1, 1, 0][boson]
            };
            out[legs.legs[slot]] = outgoing * legs.crossing[slot] as i32;
        }
        Ok(())
    }
}
