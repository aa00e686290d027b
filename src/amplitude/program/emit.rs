//! Turns currents into a program: lays out the arena, and orders the work.

use super::operations::{Emitter, Known};
use super::places::places;
use super::schedule::{count_runs, order_targets, place_formulas, sort_stage, stages};
use super::states::States;
use super::{
    Amplitudes, Flows, Formulas, Kernel, Op, Program, Request, Spins, Tabulation, Wavefunction, leg,
};
use crate::amplitude::Amplitude;
use crate::amplitude::currents::Currents;
use crate::amplitude::flows::{Closing, Dressing};
use crate::amplitude::graph::{Form, Source};
use crate::amplitude::legs::{LegSet, contains};
use crate::numeric::{DoubleDouble, Real};
use std::f64::consts::PI;

impl Emitter<'_> {
    fn stage(&mut self, emit: impl FnOnce(&mut Self)) {
        let start = self.ops.len();
        emit(self);
        sort_stage(&mut self.ops[start..], &mut self.targets);
    }

    /// An external current is written with its imaginary parts, even if the lanes then take those.
    fn vectors(&self, id: usize) -> usize {
        let (node, place) = (&self.nodes[id], self.places[id]);
        let is_complex = node.complex || (self.request.lanes.parts && node.form.is_spinor());
        let written = 1 + usize::from(is_complex && node.source == Source::Leg);
        place.parts.max(written) * place.part_size
    }

    /// The currents that are read more than once, by their number of legs, and among those of equal
    /// legs each after the ones that it is made of.
    fn kept_currents(&mut self) {
        let mut levels: Vec<(u32, u32)> = Vec::with_capacity(self.nodes.len());
        for node in self.nodes {
            let operands = node
                .terms()
                .iter()
                .flat_map(|term| [term.a as usize, term.b as usize]);
            let before = operands
                .filter(|&id| self.nodes[id].legs == node.legs)
                .map(|id| levels[id].1 + 1);
            levels.push((node.legs.count_ones(), before.max().unwrap_or_default()));
        }
        let is_kept = |&id: &usize| self.places[id].kept && !self.nodes[id].is_kinematic();
        let mut ids: Vec<usize> = (0..self.nodes.len()).filter(is_kept).collect();
        ids.sort_by_key(|&id| levels[id]);
        for ids in ids.chunk_by(|&x, &y| levels[x] == levels[y]) {
            for ids in stages(ids, |&id| self.vectors(id)) {
                self.stage(|emitter| ids.iter().for_each(|&id| emitter.kept_current(id)));
            }
        }
    }

    fn kept_current(&mut self, id: usize) {
        let (size, at) = (self.places[id].part_size, self.allocate(self.vectors(id)));
        self.places[id].at = at;
        if self.nodes[id].source != Source::Leg {
            self.current(id);
        } else if self.request.lanes.parts {
            let node = &self.nodes[id];
            let kernel = if node.form.is_spinor() {
                Kernel::PackSpinor
            } else {
                Kernel::PackParts
            };
            let op = Op {
                first: !node.complex,
                line_end: node.legs.trailing_zeros() as u8,
                ..Op::new(kernel, 0, size, at)
            };
            self.push(op, size);
        }
    }

    /// The amputated currents and their products. Each is used up at once, so that all stages share
    /// one place for the currents.
    fn closings(
        &mut self,
        closings: &[Closing],
        partials: Amplitudes,
        parts: usize,
        written: &mut [bool],
    ) {
        let groups: Vec<&[Closing]> = closings
            .chunk_by(|x, y| x.amputated == y.amputated)
            .collect();
        let id = |group: &[Closing]| group[0].amputated as usize;
        let fresh = |emitter: &Self, id: usize| {
            if emitter.places[id].kept {
                0
            } else {
                emitter.vectors(id)
            }
        };
        let cut = stages(&groups, |group| fresh(self, id(group)));
        let size = |groups: &&[&[Closing]]| groups.iter().map(|g| fresh(self, id(g))).sum();
        let currents = self.allocate(cut.iter().map(size).max().unwrap_or_default());
        for groups in cut {
            self.stage(|emitter| {
                let mut at = currents;
                for id in groups.iter().map(|group| id(group)) {
                    if !emitter.places[id].kept {
                        emitter.places[id].at = at;
                        at += emitter.vectors(id);
                        emitter.current(id);
                    }
                }
            });
            self.legs = LegSet::MAX;
            let same =
                |x: &Closing, y: &Closing| (x.current, x.reversed) == (y.current, y.reversed);
            self.stage(|emitter| {
                for product in groups.iter().flat_map(|group| group.chunk_by(same)) {
                    emitter.close(product, partials, parts, written);
                }
            });
        }
    }

    /// All the partial amplitudes, and whether they have an imaginary part.
    fn partials(&mut self, closings: &[Closing], count: usize, flows: usize) -> (Amplitudes, bool) {
        let share_i = self.lines.share_i();
        let is_complex = |id: u32| self.nodes[id as usize].complex;
        let complex = closings
            .iter()
            .any(|c| is_complex(c.amputated) || is_complex(c.current))
            || self.request.lanes.parts
            || (share_i && self.amplitude.roster.fermions != 0)
            || (self.request.spins == Spins::One && self.states.count(self.states.all) == 1);
        let (parts, length) = (1 + usize::from(complex), self.states.count(self.states.all));
        let partials = Amplitudes {
            at: self.allocate(count * flows * parts * length),
            flows,
            states: parts * length,
        };
        // Some closings then write both parts at once, and some only one.
        let is_cleared = !self.request.lanes.parts && (share_i || (complex && length == 1));
        let mut written = vec![is_cleared; count * flows * parts];
        if is_cleared {
            self.push(
                Op::new(Kernel::Clear, 0, written.len() * length, partials.at),
                0,
            );
        }
        self.closings(closings, partials, parts, &mut written);
        for (index, written) in written.into_iter().enumerate() {
            let at = partials.at + index * length;
            if self.request.lanes.parts && index % 2 == 1 {
                self.push(Op::new(Kernel::UnpackParts, 0, length, at - length), length);
            } else if !written {
                self.push(Op::new(Kernel::Clear, 0, length, at), 0);
            }
        }
        (partials, complex)
    }

    fn wavefunctions(&self) -> Vec<(usize, Wavefunction)> {
        let mut wavefunctions = vec![(0, Wavefunction::Scalar); self.amplitude.roster.len()];
        let legs = self.nodes.iter().zip(&self.places);
        for (node, place) in legs.filter(|(node, _)| node.source == Source::Leg) {
            let (position, in_lanes) =
                (node.legs.trailing_zeros() as usize, self.request.lanes.legs);
            let wavefunction = match node.form {
                Form::Vector | Form::Gluon => Wavefunction::Vector {
                    lane_bit: contains(in_lanes, position)
                        .then(|| (in_lanes & (node.legs - 1)).count_ones() as u8),
                    states: place.states as u8,
                },
                Form::Weyl => Wavefunction::Weyl,
                Form::Dirac => Wavefunction::Dirac,
                Form::Scalar | Form::Tensor => Wavefunction::Scalar,
            };
            wavefunctions[position] = (place.at, wavefunction);
        }
        wavefunctions
    }
}

pub(in crate::amplitude) fn emit(
    amplitude: &Amplitude,
    currents: &Currents,
    mut request: Request,
) -> Program {
    let (roster, basis) = (&amplitude.roster, amplitude.basis_for(request.flows));
    let lines;
    (request, lines) = request.for_currents(currents, roster);
    let dressing = Dressing {
        roster,
        basis,
        lines,
        gauge: request.gauge,
        leading: request.flows == Flows::Leading,
        circular: request.spins != Spins::Summed,
    };
    let (mut graph, states) = (
        dressing.dress(currents),
        States::new(roster, lines, request),
    );
    if request.lanes.parts {
        graph.copy_amputated();
    }
    let mut emitter = Emitter {
        amplitude,
        request,
        lines,
        nodes: &graph.nodes,
        places: places(&graph, &states, request.lanes.parts),
        states,
        scalars: currents.scalars.clone(),
        ops: Vec::new(),
        offsets: Vec::new(),
        grids: Vec::new(),
        targets: Vec::new(),
        formulas: Formulas::default(),
        reads_formulas: false,
        known: Known::default(),
        size: roster.len() * leg::SIZE,
        multiply_adds: 0,
        useful_multiply_adds: 0,
        legs: 0,
    };
    let invariants = emitter.allocate(roster.len() * (roster.len() - 1) / 2);
    emitter.kept_currents();
    let (partials, complex) =
        emitter.partials(&graph.closings, currents.partials.len(), basis.len());
    let (assembled, tabulation) = match amplitude.classes.is_empty() {
        true => (
            emitter.assemble(currents, partials, complex),
            Tabulation::default(),
        ),
        false => emitter.tabulate(currents, partials, complex),
    };

    // Each order in QCD has g/√2, and circular polarisations are stored without their 1/√2.
    let strong = DoubleDouble::from(2.0 * PI).powi(amplitude.base_power());
    let colours = DoubleDouble::from(amplitude.n_colours).powi(2 * basis.lines.saturating_sub(1));
    let circular = 1
        << if dressing.circular {
            roster.vectors.count_ones()
        } else {
            0
        };
    let magnitudes = emitter.magnitudes(currents, partials, &assembled.assemblies, &tabulation);
    if emitter.formulas.len() > 0 {
        place_formulas(&mut emitter.ops, emitter.reads_formulas);
    }
    emitter.ops.shrink_to_fit();
    count_runs(&mut emitter.ops);
    let targets = order_targets(&mut emitter.ops, &emitter.targets);
    Program {
        roster: roster.clone(),
        request,
        wavefunctions: emitter.wavefunctions(),
        vector_states: emitter.states.count(roster.vectors),
        ops: emitter.ops,
        offsets: emitter.offsets,
        grids: emitter.grids,
        targets,
        invariants,
        formulas: emitter.formulas,
        partials,
        n_partials: currents.partials.len(),
        configurations: assembled.configurations,
        assemblies: assembled.assemblies,
        tabulation,
        magnitudes,
        amplitudes: assembled.amplitudes,
        scale: strong * assembled.weight / (colours * f64::from(circular).into()),
        size: emitter.size,
        multiply_adds: emitter.multiply_adds,
        useful_multiply_adds: emitter.useful_multiply_adds,
    }
}
