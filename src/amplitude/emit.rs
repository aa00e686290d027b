//! Turns a graph of currents into a program: lays out the arena, and orders the work.

use super::assembly::Assembly;
use super::channels::Channel;
use super::graph::Graph;
use super::operations::{Emitter, op};
use super::program::{Amplitudes, Kernel, Op, Program, leg};
use super::structure::{Items, Request};
use super::survey::{Place, survey};
use rustc_hash::FxHashMap;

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

    // An amputated current is used up at once, so all of them share one place.
    let (mut largest, mut parts) = (0, 1 + usize::from(request.lane_parts));
    for (id, node) in graph.nodes.iter().enumerate() {
        let place = emitter.places[id];
        if !place.needed {
            continue;
        }
        parts = parts.max(place.parts);
        if node.terms.is_empty() || node.propagator.is_some() {
            let at = emitter
                .allocate(place.parts.max(1 + usize::from(place.circular)) * place.part_size);
            emitter.places[id].at = at;
            if !node.terms.is_empty() {
                emitter.current(id);
            } else if request.lane_parts {
                emitter.push(
                    Op {
                        first: !place.circular,
                        ..op(Kernel::PackParts, 0, place.part_size, at)
                    },
                    place.part_size,
                );
            }
        } else {
            largest = largest.max(place.parts * place.part_size);
        }
    }
    let (flows, states) = (
        request.basis().len(),
        parts * emitter.radices.iter().product::<usize>(),
    );
    let (amputated, row) = (emitter.allocate(largest), emitter.allocate(states));
    let raw = Amplitudes {
        at: emitter.allocate(channels.len() * flows * states),
        flows,
        states,
    };
    let mut written = vec![false; channels.len() * flows * parts];
    for group in graph.closings.chunk_by(|x, y| x.amputated == y.amputated) {
        let id = group[0].amputated as usize;
        emitter.places[id].at = amputated;
        emitter.current(id);
        emitter.items = Items::MAX;
        for closings in group.chunk_by(|x, y| x.current == y.current) {
            emitter.close(closings, raw, parts, row, &mut written);
        }
    }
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

    let mut assembly = Assembly::new(request, channels, parts, flows * states);
    let (mut amplitudes, mut weight) = (raw, 2f64.powi(structure.lines() as i32));
    if let Some(assembly) = &mut assembly {
        assembly.factors = emitter.allocate(4 * assembly.couplings.len());
        amplitudes = Amplitudes {
            at: emitter.allocate(flows * assembly.states()),
            flows,
            states: assembly.states(),
        };
        emitter.count(
            flows * assembly.transfers.iter().map(Vec::len).sum::<usize>() * assembly.gluon_states,
        );
        weight = assembly.weight;
    }
    // Circular polarisations are stored without their 1/√2.
    let external = |place: &Place| (place.at, place.states);
    let circular = emitter.places[..structure.items()]
        .iter()
        .filter(|place| place.circular);
    emitter.ops.shrink_to_fit();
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
