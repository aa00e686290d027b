//! Lists the operations of each current and closing.

use super::graph::{Closing, Form, Node, NodeId, Term, Vertex};
use super::program::{Amplitudes, Denominator, Kernel, Op, Shape};
use super::structure::{Items, Request};
use super::survey::{Place, states};
use rustc_hash::FxHashMap;

pub(super) struct Emitter<'a> {
    pub request: &'a Request,
    pub nodes: &'a [Node],
    pub radices: Vec<usize>,
    pub places: Vec<Place>,
    pub ops: Vec<Op>,
    pub offsets: Vec<u32>,
    pub shapes: FxHashMap<[Items; 3], Shape>,
    pub vertex_momenta: FxHashMap<[Items; 2], u32>,
    pub momenta: FxHashMap<Items, usize>,
    pub denominators: Vec<Denominator>,
    pub size: usize,
    pub multiply_adds: usize,
    pub useful_multiply_adds: usize,
    /// The items of the current or amplitude that is being emitted.
    pub items: Items,
}

pub(super) fn op(kernel: Kernel, a: usize, b: usize, out: usize) -> Op {
    let (a, b, out) = (a as u32, b as u32, out as u32);
    Op {
        kernel,
        first: true,
        run: 1,
        a,
        b,
        out,
        shape: Shape::default(),
        momenta: 0,
        coefficient: 1.0,
    }
}

impl Emitter<'_> {
    pub fn allocate(&mut self, size: usize) -> usize {
        self.size += size;
        self.size - size
    }

    pub fn push(&mut self, op: Op, repeats: usize) {
        self.count(op.kernel.cost() * repeats);
        self.ops.push(op);
    }

    pub fn count(&mut self, multiply_adds: usize) {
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

    pub fn current(&mut self, id: usize) {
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
        if self.request.lane_parts {
            self.push(
                op(Kernel::ReduceParts, 0, place.part_size, place.at),
                place.part_size,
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
    pub fn close(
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
