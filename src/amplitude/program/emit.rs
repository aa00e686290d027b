//! Turns currents into a program: lays out the arena, and orders the work.

use super::constants::ConstantsBuilder;
use super::emitter::{Emitter, Known};
use super::ops::{PackBoson, PackSpinor, Span};
use super::schedule::{Tier, tiers};
use super::states::States;
use super::storage::storage;
use super::{Amplitudes, Flows, Frame, Program, Request, Spins, Wavefunction, leg};
use crate::amplitude::Amplitude;
use crate::amplitude::currents::Currents;
use crate::amplitude::flows::{Contraction, Dressing};
use crate::amplitude::graph::{CurrentType, Source};
use crate::amplitude::legs::{LegSet, contains};
use crate::description::Polarisation;
use crate::model::Constant;
use crate::numeric::{Complex, DoubleDouble, Real};
use crate::particle::Particle;
use std::f64::consts::PI;

impl Emitter<'_> {
    /// The vectors that a current takes. An external one is written with its imaginary parts, even if they
    /// are then packed.
    fn vectors(&self, id: usize) -> usize {
        let (node, storage) = (&self.nodes[id], self.storage[id]);
        let is_complex = node.complex || (self.representation.is_packed() && node.kind.is_spinor());
        let written = 1 + usize::from(is_complex && node.source == Source::Leg);
        storage.parts.max(written) * storage.part_size
    }

    /// Emits the currents that are read more than once. They are sorted by their number of legs, and among
    /// those of equal legs each comes after the ones that it is made of.
    fn kept_currents(&mut self) {
        let mut levels: Vec<(u32, u32)> = Vec::with_capacity(self.nodes.len());
        for node in self.nodes {
            let operands = node.terms().iter().flat_map(|term| [term.a, term.b]);
            let same_legs = operands.filter(|&id| self.nodes[id as usize].legs == node.legs);
            let before = same_legs.map(|id| levels[id as usize].1 + 1);
            levels.push((node.legs.count_ones(), before.max().unwrap_or_default()));
        }
        let is_kept = |&id: &usize| self.storage[id].kept && !self.nodes[id].is_kinematic();
        let mut ids: Vec<usize> = (0..self.nodes.len()).filter(is_kept).collect();
        ids.sort_by_key(|&id| levels[id]);
        for ids in ids.chunk_by(|&x, &y| levels[x] == levels[y]) {
            for ids in tiers(ids, |&id| self.vectors(id)) {
                ids.iter().for_each(|&id| self.kept_current(id));
                self.end_tier();
            }
        }
    }

    fn kept_current(&mut self, id: usize) {
        let (size, at) = (self.storage[id].part_size, self.allocate(self.vectors(id)));
        self.storage[id].at = at;
        let (node, span) = (&self.nodes[id], Span::new(at, size));
        if node.source != Source::Leg {
            return self.current(id);
        }
        if !self.representation.is_packed() {
            return;
        }
        self.count(3 * size);
        if node.kind.is_spinor() {
            self.tier.spinors_to_pack.push(PackSpinor {
                packed: span,
                position: node.position() as u8,
            });
        } else {
            self.tier.bosons_to_pack.push(PackBoson {
                real: span,
                is_complex: node.complex,
            });
        }
    }

    /// Emits the amputated currents and their contractions. Each such current is used up at once, so all
    /// tiers share one part of the arena for them.
    fn contractions(&mut self, contractions: &[Contraction], written: &mut [bool]) {
        let groups = contractions.chunk_by(|x, y| x.amputated == y.amputated);
        let groups: Vec<&[Contraction]> = groups.collect();
        let id = |group: &[Contraction]| group[0].amputated as usize;
        let fresh = |emitter: &Self, id: usize| match emitter.storage[id].kept {
            true => 0,
            false => emitter.vectors(id),
        };
        let cut = tiers(&groups, |group| fresh(self, id(group)));
        let size = |groups: &&[&[Contraction]]| groups.iter().map(|g| fresh(self, id(g))).sum();
        let currents = self.allocate(cut.iter().map(size).max().unwrap_or_default());
        for groups in cut {
            let mut at = currents;
            for id in groups.iter().map(|group| id(group)) {
                if !self.storage[id].kept {
                    self.storage[id].at = at;
                    at += self.vectors(id);
                    self.current(id);
                }
            }
            self.end_tier();
            self.legs = LegSet::MAX;
            let same = |x: &Contraction, y: &Contraction| {
                (x.current, x.reversed) == (y.current, y.reversed)
            };
            for product in groups.iter().flat_map(|group| group.chunk_by(same)) {
                self.contract(product, written);
            }
            self.end_tier();
        }
    }

    /// Emits all the partial amplitudes, each with this many `flows`.
    fn partials(&mut self, contractions: &[Contraction], flows: usize) {
        let (count, length) = (self.program.n_partials, self.states.count(self.states.all));
        let packed = self.representation.is_packed();
        let lines_are_complex = !self.representation.lines_have_states();
        let is_complex = |id: u32| self.nodes[id as usize].complex;
        let has_complex = |c: &Contraction| is_complex(c.amputated) || is_complex(c.current);
        let complex = contractions.iter().any(has_complex)
            || packed
            || (lines_are_complex && self.amplitude.roster.fermions != 0)
            || (self.program.spins == Spins::One && length == 1);
        let parts = 1 + usize::from(complex);
        let partials = Amplitudes {
            at: self.allocate(count * flows * parts * length),
            flows,
            states: parts * length,
        };
        (self.program.partials, self.program.amplitudes) = (partials, partials);
        self.is_complex = complex;
        // Some contractions then write both parts at once, and some only one.
        let is_cleared = !packed && (lines_are_complex || (complex && length == 1));
        let mut written = vec![is_cleared; count * flows * parts];
        if is_cleared {
            let all = Span::new(partials.at, written.len() * length);
            self.tier.cleared.push(all);
        }
        self.contractions(contractions, &mut written);
        for (index, written) in written.into_iter().enumerate() {
            let at = partials.at + index * length;
            if packed && index % 2 == 1 {
                self.count(5 * length);
                self.tier.unpacked.push(Span::new(at - length, length));
            } else if !written {
                self.tier.cleared.push(Span::new(at, length));
            }
        }
        self.end_tier();
    }

    fn wavefunctions(&self) -> Vec<(usize, Wavefunction)> {
        let mut wavefunctions = vec![(0, Wavefunction::Scalar); self.amplitude.roster.len()];
        let legs = self.nodes.iter().zip(&self.storage);
        for (node, storage) in legs.filter(|(node, _)| node.source == Source::Leg) {
            let (position, in_lanes) = (node.position(), self.program.lanes.legs);
            let wavefunction = match node.kind {
                CurrentType::Vector | CurrentType::Gluon => Wavefunction::Vector {
                    lane_bit: contains(in_lanes, position)
                        .then(|| (in_lanes & (node.legs - 1)).count_ones() as u8),
                    states: storage.states as u8,
                },
                CurrentType::Weyl => Wavefunction::Weyl,
                CurrentType::Dirac => Wavefunction::Dirac,
                CurrentType::Scalar | CurrentType::Tensor => Wavefunction::Scalar,
            };
            wavefunctions[position] = (storage.at, wavefunction);
        }
        wavefunctions
    }
}

/// Compiles the `currents` of an amplitude for a request.
pub(in crate::amplitude) fn emit(
    amplitude: &Amplitude,
    currents: &Currents,
    request: Request,
) -> Program {
    let (roster, basis) = (&amplitude.roster, amplitude.basis_for(request.flows()));
    let representation = request.representation(currents, roster);
    let dressing = Dressing {
        roster,
        basis,
        representation,
        gauge: request.gauge(),
        leading: request.flows() == Flows::Leading,
        circular: request.spins() != Spins::Summed,
    };
    let mut graph = dressing.dress(currents);
    if representation.is_packed() {
        graph.copy_amputated();
    }
    let states = States::new(roster, representation, request);
    let mut emitter = Emitter {
        program: Program {
            roster: roster.clone(),
            spins: request.spins(),
            gauge: request.gauge(),
            lanes: request.lanes(),
            is_packed: representation.is_packed(),
            n_partials: currents.partials.len(),
            vector_states: states.count(roster.vectors),
            size: roster.len() * leg::SIZE,
            ..Program::default()
        },
        amplitude,
        currents,
        representation,
        nodes: &graph.nodes,
        storage: storage(&graph, &states, representation),
        states,
        scalars: currents.scalars.clone(),
        tier: Tier::default(),
        constants: ConstantsBuilder::default(),
        reads_formulas: false,
        is_complex: false,
        known: Known::default(),
        legs: 0,
    };
    emitter.program.invariants = emitter.allocate(roster.len() * (roster.len() - 1) / 2);
    for &(legs, _) in roster
        .resonances
        .iter()
        .filter(|own| own.1 != Polarisation::SUMMED)
    {
        let (at, is_fermion) = (
            emitter.allocate(Frame::MASS + 1),
            (legs & roster.spinors()).count_ones() % 2 == 1,
        );
        emitter.program.frames.push(Frame {
            at,
            legs,
            is_fermion,
        });
    }
    emitter.kept_currents();
    emitter.partials(&graph.contractions, basis.len());
    let weight = match currents.amplitudes.len() {
        1 => emitter.assemble(),
        _ => emitter.tabulate(),
    };
    emitter.program.magnitudes = emitter.magnitudes();
    emitter.program.wavefunctions = emitter.wavefunctions();
    let (mut program, mut constants) = (emitter.program, emitter.constants);
    if program.formulas.len() > 0 {
        program.add_formulas(emitter.reads_formulas);
    }
    program.runs.shrink_to_fit();
    program.targets.shrink_to_fit();

    for &mass in &roster.masses {
        let with_inverse = || [mass.into(), Constant::from(mass).inverse()];
        let entries = (!mass.is_zero()).then(|| with_inverse().map(|c| constants.real(c)));
        program.masses.push(entries);
    }
    for position in 0..roster.len() {
        let is_polarised = contains(roster.vectors, position)
            && roster.polarisation(position) != Polarisation::SUMMED;
        // The state e₁ + iσ e₂ has the outgoing helicity −σ.
        let weights =
            || [-1, 1, 0].map(|helicity| constants.real(roster.weight(position, helicity)));
        program.weights.push(is_polarised.then(weights));
    }
    let w = amplitude.structure.mass(Particle::W);
    program.growth = (amplitude.grows).then(|| constants.real((Constant::from(w) * w).inverse()));
    // Each order in QCD has g/√2, and circular polarisations are stored without their 1/√2.
    let strong = DoubleDouble::from(2.0 * PI).powi(amplitude.base_power());
    let colours =
        DoubleDouble::from(amplitude.structure.n_colours).powi(2 * basis.lines.saturating_sub(1));
    let circular = 1 << (u32::from(dressing.circular) * roster.vectors.count_ones());
    let scale = Complex::from(strong / (colours * f64::from(circular).into()));
    program.scale = constants.real(weight * scale);
    program.constants = constants.finish();
    program
}
