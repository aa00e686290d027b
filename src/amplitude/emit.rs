//! Turns a graph of currents into a program: gives each a place, and lists the operations.

use super::assembly::Assembly;
use super::channels::Channel;
use super::graph::{Closing, Form, Graph, Node, NodeId, Term, Vertex};
use super::program::{Amplitudes, Denominator, Kernel, Op, Program, Shape, leg};
use super::structure::{Items, Request, Spins};
use crate::colour::operator_count;
use rustc_hash::FxHashMap;

/// How a current is stored: for each part its states, then their tensors.
#[derive(Clone, Copy, Default)]
struct Place {
    needed: bool,
    tensor: bool,
    parts: usize,
    states: usize,
    at: usize,
    part_size: usize,
}

struct Emitter<'a> {
    request: &'a Request,
    nodes: &'a [Node],
    radices: Vec<usize>,
    places: Vec<Place>,
    ops: Vec<Op>,
    offsets: Vec<u32>,
    shapes: FxHashMap<[Items; 3], Shape>,
    vertex_momenta: FxHashMap<[Items; 2], u32>,
    momenta: FxHashMap<Items, usize>,
    denominators: Vec<Denominator>,
    size: usize,
    multiply_adds: usize,
    useful_multiply_adds: usize,
    /// The items of the current or amplitude that is being emitted.
    items: Items,
}

fn op(kernel: Kernel, a: usize, b: usize, out: usize) -> Op {
    let (a, b, out) = (a as u32, b as u32, out as u32);
    Op {
        kernel,
        first: true,
        a,
        b,
        out,
        shape: Shape::default(),
        momenta: 0,
        coefficient: 1.0,
    }
}

fn states(radices: &[usize], digits: Items) -> usize {
    (0..radices.len())
        .filter(|item| digits >> item & 1 == 1)
        .map(|item| radices[item])
        .product()
}

/// Finds which currents and tensors an amplitude depends on, and their sizes.
fn survey(request: &Request, graph: &Graph) -> Vec<Place> {
    let (structure, radices) = (&request.structure, request.radices());
    let mut places = vec![Place::default(); graph.nodes.len()];
    let has_tensor = |id: NodeId| {
        graph.nodes[id as usize]
            .terms
            .first()
            .is_some_and(|t| t.vertex == Vertex::Gluons)
    };
    let need = |places: &mut [Place], id: NodeId, tensor: bool| {
        places[id as usize].needed = true;
        places[id as usize].tensor |= tensor && has_tensor(id);
    };
    for closing in &graph.closings {
        need(&mut places, closing.amputated, has_tensor(closing.current));
        need(&mut places, closing.current, has_tensor(closing.amputated));
    }
    for (id, node) in graph.nodes.iter().enumerate().rev() {
        if places[id].needed {
            for term in &node.terms {
                need(&mut places, term.a, term.vertex == Vertex::Gluons);
                need(&mut places, term.b, term.vertex == Vertex::Gluons);
            }
        }
    }
    for (id, node) in graph.nodes.iter().enumerate() {
        let leptons = structure.boson.slots() == 2 && id == structure.boson_item();
        let circular = node.terms.is_empty()
            && node.form == Form::Vector
            && request.spins != Spins::Summed
            && !leptons;
        let wide = node
            .propagator
            .and_then(|p| p.flavour)
            .is_some_and(|f| structure.flavours[f].wide);
        let inherited = node
            .terms
            .iter()
            .flat_map(|t| [t.a, t.b])
            .any(|id| places[id as usize].parts == 2);
        let components = match node.form {
            Form::Scalar => 0,
            Form::Vector | Form::Weyl => 4 + 6 * usize::from(places[id].tensor),
            Form::Dirac => 8,
        };
        let place = &mut places[id];
        place.parts = 1 + usize::from(circular || wide || inherited);
        place.states = states(&radices, node.digits);
        place.part_size = place.states * components;
    }
    places
}

impl Emitter<'_> {
    fn allocate(&mut self, size: usize) -> usize {
        self.size += size;
        self.size - size
    }

    fn push(&mut self, op: Op, repeats: usize) {
        self.count(op.kernel.cost() * repeats);
        self.ops.push(op);
    }

    fn count(&mut self, multiply_adds: usize) {
        let in_lanes = self.items & ((1 << self.request.lane_gluons) - 1);
        self.multiply_adds += multiply_adds;
        self.useful_multiply_adds += multiply_adds << in_lanes.count_ones();
    }

    fn momentum(&mut self, items: Items) -> u32 {
        if let Some(&at) = self.momenta.get(&items) {
            return at as u32;
        }
        let rest = items & (items - 1);
        let (a, b) = (self.momentum(rest), self.momentum(items ^ rest));
        let at = self.allocate(4);
        self.push(op(Kernel::Momentum, a as usize, b as usize, at), 1);
        self.momenta.insert(items, at);
        at as u32
    }

    fn shape(&mut self, digits @ [a, b, out]: [Items; 3]) -> Shape {
        let stride = |item: usize| states(&self.radices, out & ((1 << item) - 1)) as u32;
        let offsets = |digits: Items| {
            let mut offsets = vec![0];
            for item in (0..self.radices.len()).filter(|item| digits >> item & 1 == 1) {
                let shifted = |state: u32| {
                    offsets
                        .iter()
                        .map(move |offset| offset + state * stride(item))
                };
                offsets = (0..self.radices[item] as u32).flat_map(shifted).collect();
            }
            offsets
        };
        *self.shapes.entry(digits).or_insert_with(|| {
            let closed = out & !(a | b);
            let line = if closed == 0 {
                0
            } else {
                stride(closed.trailing_zeros() as usize)
            };
            let (first, a, b) = (self.offsets.len() as u32, offsets(a), offsets(b));
            self.offsets.extend(a.iter().chain(&b));
            Shape {
                offsets: first,
                a_states: a.len() as u32,
                b_states: b.len() as u32,
                line,
            }
        })
    }

    fn vertex_momenta(&mut self, items: [Items; 2]) -> u32 {
        if let Some(&at) = self.vertex_momenta.get(&items) {
            return at;
        }
        let [a, b] = items.map(|items| self.momentum(items) as usize);
        let at = self.allocate(12);
        self.push(op(Kernel::VertexMomenta, a, b, at), 1);
        self.vertex_momenta.insert(items, at as u32);
        at as u32
    }

    /// One operation for each part of the two currents. `out` has the place of each part of the
    /// product, and `written` says which of them hold something.
    fn product(
        &mut self,
        (kernel, coefficient): (Kernel, f64),
        ids: [NodeId; 2],
        digits: Items,
        out: [usize; 2],
        written: &mut [bool],
    ) {
        let [first, second] = ids.map(|id| self.places[id as usize].parts);
        for (i, k) in (0..first).flat_map(|i| (0..second).map(move |k| (i, k))) {
            let mut coefficient = if i & k == 1 {
                -coefficient
            } else {
                coefficient
            };
            let (mut kernel, mut momenta, mut sides) =
                (kernel, 0, [(ids[0] as usize, i), (ids[1] as usize, k)]);
            if let Kernel::Gluons { a, b, .. } = &mut kernel {
                if coefficient < 0.0 {
                    sides.reverse();
                    coefficient = 1.0;
                }
                [*a, *b] = sides.map(|(id, _)| self.places[id].tensor);
                momenta = self.vertex_momenta(sides.map(|(id, _)| self.nodes[id].items));
            }
            let [a, b] = sides.map(|(id, _)| self.nodes[id].digits);
            let shape = self.shape([a, b, digits]);
            let [a, b] =
                sides.map(|(id, part)| self.places[id].at + part * self.places[id].part_size);
            let first = !std::mem::replace(&mut written[i ^ k], true);
            let op = Op {
                first,
                shape,
                momenta,
                coefficient,
                ..op(kernel, a, b, out[i ^ k])
            };
            self.push(op, (shape.a_states * shape.b_states) as usize);
        }
    }

    fn current(&mut self, id: usize) {
        let (node, place) = (&self.nodes[id], self.places[id]);
        self.items = node.items;
        let (out, mut written) = ([place.at, place.at + place.part_size], [false; 2]);
        let parts = |t: &Term| {
            self.places[t.a as usize]
                .parts
                .max(self.places[t.b as usize].parts)
        };
        let gluonic = node.terms.iter().filter(|t| t.vertex == Vertex::Gluons);
        let filled = if place.tensor {
            gluonic.map(parts).max()
        } else {
            node.terms.iter().map(parts).max()
        };
        if filled < Some(place.parts) {
            self.push(op(Kernel::Clear, 0, place.part_size, out[1]), 0);
            written[1] = true;
        }
        for &Term { vertex, a, b, sign } in &node.terms {
            let kernel = match (vertex, self.nodes[b as usize].form) {
                (Vertex::Gluons, _) => Kernel::Gluons {
                    a: false,
                    b: false,
                    out: place.tensor,
                },
                (Vertex::Vector, Form::Weyl) => Kernel::Weyl,
                (Vertex::Vector, _) => Kernel::Dirac,
                (Vertex::Axial, _) => Kernel::Axial,
                (Vertex::Yukawa, _) => Kernel::Yukawa,
                (Vertex::Annihilation, Form::Weyl) => Kernel::WeylPair,
                (Vertex::Annihilation, _) => Kernel::DiracPair,
            };
            self.product(
                (kernel, sign.into()),
                [a, b],
                node.digits,
                out,
                &mut written,
            );
        }
        self.propagate(node, place);
    }

    fn propagate(&mut self, node: &Node, place: Place) {
        let Some(propagator) = node.propagator else {
            return;
        };
        let (items, flavour) = (node.items, propagator.flavour);
        let known = self
            .denominators
            .iter()
            .rfind(|d| (d.items, d.flavour) == (items, flavour));
        let denominator = known.map(|d| d.at).unwrap_or_else(|| {
            let at = self.allocate(4);
            self.denominators.push(Denominator { at, items, flavour });
            at
        });
        let (kernel, parts) = match (flavour, node.form) {
            (None, _) => (Kernel::PropagateGluon, place.parts),
            (Some(flavour), _) if self.request.structure.flavours[flavour].wide => {
                (Kernel::PropagateWide, 1)
            }
            (_, Form::Weyl) => (Kernel::PropagateWeyl, place.parts),
            _ => (Kernel::PropagateDirac, place.parts),
        };
        let momenta = flavour.map_or(0, |_| self.momentum(items));
        for part in 0..parts {
            let plain = op(
                kernel,
                denominator,
                place.states,
                place.at + part * place.part_size,
            );
            self.push(
                Op {
                    momenta,
                    coefficient: propagator.direction.into(),
                    ..plain
                },
                place.states,
            );
        }
    }

    /// Adds the product of two currents to every flow in `closings`, through `row` if there are several.
    fn close(
        &mut self,
        closings: &[Closing],
        amplitudes: Amplitudes,
        parts: usize,
        row: usize,
        written: &mut [bool],
    ) {
        let structure = &self.request.structure;
        let (mut a, mut b) = (closings[0].amputated, closings[0].current);
        let place = |id: NodeId| self.places[id as usize];
        let node = &self.nodes[a as usize];
        let kernel = match node.form {
            Form::Weyl => Kernel::CloseWeyl,
            Form::Dirac => Kernel::CloseDirac,
            _ if place(a).tensor && place(b).tensor => Kernel::CloseTensor,
            _ => Kernel::CloseVector,
        };
        // The quark end comes first: it is the one with more quarks than antiquarks.
        let count =
            |first: usize| (node.items >> first & ((1 << structure.lines()) - 1)).count_ones();
        let swapped = match node.form {
            Form::Vector => place(a).states > place(b).states,
            _ => count(structure.quark(0)) < count(structure.antiquark(0)),
        };
        if swapped {
            (a, b) = (b, a);
        }
        let (n, lines) = (self.request.n_colours, structure.lines().max(1) as i32);
        let coefficient = |c: &Closing| {
            let abelian = i32::from(c.abelian);
            f64::from(c.sign) * (-1f64).powi(abelian) * n.powi(lines - 1 - abelian)
        };
        let (digits, length) = ((1 << self.radices.len()) - 1, amplitudes.states / parts);
        let digits = digits & !(((1 << structure.lines()) - 1) << structure.antiquark(0));
        let out = |c: &Closing| amplitudes.at + c.target as usize * amplitudes.states;
        if let [only] = closings {
            let template = (kernel, coefficient(only));
            let written = &mut written[only.target as usize * parts..];
            return self.product(
                template,
                [a, b],
                digits,
                [out(only), out(only) + length],
                written,
            );
        }
        let mut filled = [false; 2];
        self.product(
            (kernel, 1.0),
            [a, b],
            digits,
            [row, row + length],
            &mut filled,
        );
        for closing in closings {
            for part in (0..parts).filter(|&part| filled[part]) {
                let first =
                    !std::mem::replace(&mut written[closing.target as usize * parts + part], true);
                let plain = op(
                    Kernel::Add,
                    row + part * length,
                    length,
                    out(closing) + part * length,
                );
                self.push(
                    Op {
                        first,
                        coefficient: coefficient(closing),
                        ..plain
                    },
                    length,
                );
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
    let invariants = emitter.allocate(operator_count(structure.slots()));
    let leptons = emitter.allocate(12);
    if structure.boson.slots() == 2 {
        emitter.momenta.insert(1 << structure.boson_item(), leptons);
    }

    // An amputated current is used up at once, so all of them share one place.
    let (mut largest, mut parts) = (0, 1);
    for (id, node) in graph.nodes.iter().enumerate() {
        let place = emitter.places[id];
        if !place.needed {
            continue;
        }
        parts = parts.max(place.parts);
        if node.terms.is_empty() || node.propagator.is_some() {
            emitter.places[id].at = emitter.allocate(place.parts * place.part_size);
            if !node.terms.is_empty() {
                emitter.current(id);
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
    for index in (0..written.len()).filter(|&index| !written[index]) {
        emitter.push(
            op(
                Kernel::Clear,
                0,
                states / parts,
                raw.at + index * (states / parts),
            ),
            0,
        );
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
        .filter(|place| place.parts == 2);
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
