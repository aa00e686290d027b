//! Turns a graph of currents into a program: lays out the arena, and orders the work.

use super::assembly::Assembly;
use super::channels::Channel;
use super::graph::{Closing, Graph};
use super::operations::{Emitter, op};
use super::program::{Amplitudes, Kernel, Op, Program, leg};
use super::schedule::{count_runs, sort_stage};
use super::structure::{Items, Request, Spins};
use super::survey::{Place, survey};
use rustc_hash::FxHashMap;

/// The vectors that one stage writes, unless a single current or row has more. They stay in the
/// first cache until the next stage reads them.
const STAGE: usize = 256;

/// Cuts `work` into stretches whose sizes add up to at most [`STAGE`], or that have one member.
fn stages<T>(work: &[T], size: impl Fn(&T) -> usize) -> Vec<&[T]> {
    let (mut stages, mut start, mut total) = (Vec::new(), 0, 0);
    for (at, member) in work.iter().enumerate() {
        total += size(member);
        if total > STAGE && total > size(member) && size(member) > 0 {
            stages.push(&work[start..at]);
            (start, total) = (at, size(member));
        }
    }
    stages.push(&work[start..]);
    stages
}

impl Emitter<'_> {
    fn stage(&mut self, emit: impl FnOnce(&mut Self)) {
        let start = self.ops.len();
        emit(self);
        sort_stage(&mut self.ops[start..]);
    }

    fn vectors(&self, id: usize) -> usize {
        let place = self.places[id];
        place.parts.max(1 + usize::from(place.circular)) * place.part_size
    }

    /// The external and the propagated currents, by their number of items.
    fn light_currents(&mut self) {
        let nodes = self.nodes;
        let light = |&id: &usize| nodes[id].terms.is_empty() || nodes[id].propagator.is_some();
        let needed = (0..nodes.len()).filter(|&id| self.places[id].needed);
        let (mut ids, level): (Vec<usize>, _) = (needed.filter(light).collect(), |id: usize| {
            nodes[id].items.count_ones()
        });
        ids.sort_by_key(|&id| level(id));
        for ids in ids.chunk_by(|&x, &y| level(x) == level(y)) {
            for ids in stages(ids, |&id| self.vectors(id)) {
                self.stage(|emitter| ids.iter().for_each(|&id| emitter.light_current(id)));
            }
        }
    }

    fn light_current(&mut self, id: usize) {
        let (place, at) = (self.places[id], self.allocate(self.vectors(id)));
        self.places[id].at = at;
        if !self.nodes[id].terms.is_empty() {
            self.current(id);
        } else if self.request.lane_parts {
            let pack = Op {
                first: !place.circular,
                ..op(Kernel::PackParts, 0, place.part_size, at)
            };
            self.push(pack, place.part_size);
        }
    }

    /// The amputated currents and their products. Each is used up at once, so that all stages share
    /// one place for the currents and one for the products that go to several flows.
    fn closings(
        &mut self,
        closings: &[Closing],
        raw: Amplitudes,
        parts: usize,
        written: &mut [bool],
    ) {
        let groups: Vec<&[Closing]> = closings
            .chunk_by(|x, y| x.amputated == y.amputated)
            .collect();
        let id = |group: &[Closing]| group[0].amputated as usize;
        let row_size = |product: &&[Closing]| raw.states * usize::from(product.len() > 1);
        let cut = stages(&groups, |group| self.vectors(id(group)));
        let size = |groups: &&[&[Closing]]| groups.iter().map(|g| self.vectors(id(g))).sum();
        let currents = self.allocate(cut.iter().map(size).max().unwrap_or_default());
        let rows = self.allocate(raw.states.max(STAGE.min(raw.states * closings.len() / 2)));
        for groups in cut {
            self.stage(|emitter| {
                let mut at = currents;
                for group in groups {
                    emitter.places[id(group)].at = at;
                    at += emitter.vectors(id(group));
                    emitter.current(id(group));
                }
            });
            self.items = Items::MAX;
            let products = groups
                .iter()
                .flat_map(|g| g.chunk_by(|x, y| x.current == y.current));
            for products in stages(&products.collect::<Vec<_>>(), row_size) {
                self.stage(|emitter| {
                    let mut row = rows;
                    for product in products {
                        emitter.close(product, raw, parts, row, written);
                        row += row_size(product);
                    }
                });
            }
        }
    }
}

pub(super) fn emit(request: &Request, channels: &[Channel], graph: &Graph) -> Program {
    let structure = &request.structure;
    let mut emitter = Emitter {
        request,
        nodes: &graph.nodes,
        radices: request.radices(),
        places: survey(request, graph),
        ops: Vec::new(),
        offsets: Vec::new(),
        shapes: FxHashMap::default(),
        vertex_momenta: FxHashMap::default(),
        momenta: (0..structure.items())
            .map(|item| (1 << item, item * leg::SIZE + leg::MOMENTUM))
            .collect(),
        denominators: Vec::new(),
        size: structure.slots() * leg::SIZE,
        multiply_adds: 0,
        useful_multiply_adds: 0,
        items: 0,
    };
    let invariants = emitter.allocate(structure.slots() * (structure.slots() - 1) / 2);
    let leptons = emitter.allocate(12);
    if structure.boson.slots() == 2 {
        emitter.momenta.insert(1 << structure.boson_item(), leptons);
    }

    emitter.light_currents();
    let needed = emitter.places.iter().filter(|place| place.needed);
    let parts = needed.fold(1 + usize::from(request.lane_parts), |parts, place| {
        parts.max(place.parts)
    });
    let (flows, states) = (
        request.basis().len(),
        parts * emitter.radices.iter().product::<usize>(),
    );
    let raw = Amplitudes {
        at: emitter.allocate(channels.len() * flows * states),
        flows,
        states,
    };
    let mut written = vec![false; channels.len() * flows * parts];
    emitter.closings(&graph.closings, raw, parts, &mut written);
    let length = states / parts;
    for (index, written) in written.into_iter().enumerate() {
        if request.lane_parts && index % 2 == 1 {
            emitter.push(
                op(
                    Kernel::UnpackParts,
                    0,
                    length,
                    raw.at + (index - 1) * length,
                ),
                length,
            );
        } else if !written {
            emitter.push(op(Kernel::Clear, 0, length, raw.at + index * length), 0);
        }
    }

    let mut assembly = Assembly::new(request, channels, parts, [flows, states]);
    let (mut amplitudes, mut weight) = (raw, 2f64.powi(structure.lines() as i32));
    if let Some(assembly) = &mut assembly {
        assembly.factors = emitter.allocate(4 * assembly.couplings.len());
        let mut terms = assembly.transfers.iter().map(Vec::len).sum::<usize>();
        if request.spins == Spins::One {
            terms = 2 * channels.len() * states;
            assembly.chosen = Some(emitter.allocate(terms));
        }
        amplitudes = Amplitudes {
            at: emitter.allocate(flows * assembly.states()),
            flows,
            states: assembly.states(),
        };
        emitter.count(flows * terms * assembly.gluon_states);
        weight = assembly.weight;
    }
    // Circular polarisations are stored without their 1/√2.
    let external = |place: &Place| (place.at, place.states);
    let circular = emitter.places[..structure.items()]
        .iter()
        .filter(|place| place.circular);
    emitter.ops.shrink_to_fit();
    count_runs(&mut emitter.ops);
    Program {
        request: request.clone(),
        weight: weight / 2f64.powi(circular.count() as i32),
        externals: emitter.places[..structure.items()]
            .iter()
            .map(external)
            .collect(),
        ops: emitter.ops,
        offsets: emitter.offsets,
        invariants,
        leptons,
        denominators: emitter.denominators,
        channels: raw,
        assembly,
        amplitudes,
        size: emitter.size,
        multiply_adds: emitter.multiply_adds,
        useful_multiply_adds: emitter.useful_multiply_adds,
    }
}
