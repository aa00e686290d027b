//! Lists the operations of each current and closing.

use super::kernel::Shape;
use super::places::Place;
use super::states::States;
use super::{Amplitudes, Formulas, Grids, Kernel, Op, Request, Spins, Target, leg};
use crate::amplitude::Amplitude;
use crate::amplitude::flows::Closing;
use crate::amplitude::gauge::Gauge;
use crate::amplitude::graph::{Form, Lines, Node, NodeId, Operation, Source, Term};
use crate::amplitude::legs::LegSet;
use crate::amplitude::scalars::{ScalarId, Scalars};
use rustc_hash::FxHashMap;

pub(super) struct Emitter<'a> {
    pub amplitude: &'a Amplitude,
    pub request: Request,
    pub lines: Lines,
    pub nodes: &'a [Node],
    pub states: States,
    pub places: Vec<Place>,
    pub scalars: Scalars,
    pub ops: Vec<Op>,
    pub offsets: Vec<u32>,
    pub grids: Vec<Grids>,
    pub targets: Vec<Target>,
    pub formulas: Formulas,
    /// Whether an operation needs them, and not only the assembly.
    pub reads_formulas: bool,
    pub known: Known,
    pub size: usize,
    pub multiply_adds: usize,
    pub useful_multiply_adds: usize,
    /// The legs of the current or amplitude that is being emitted.
    pub legs: LegSet,
}

/// What has its place already.
#[derive(Default)]
pub(super) struct Known {
    shapes: FxHashMap<[LegSet; 3], Shape>,
    /// By kernel, offsets and line.
    pub grids: FxHashMap<(Kernel, [u32; 2]), usize>,
    momenta: FxHashMap<LegSet, usize>,
    slopes: FxHashMap<LegSet, usize>,
    /// Each with the length of the longest chain of formulas that leads to it.
    pub scalars: FxHashMap<ScalarId, (u32, u32)>,
}

/// Where a product goes: the place of its real and its imaginary part, and which hold something.
pub(super) struct Destination<'a> {
    spins: LegSet,
    at: [usize; 2],
    written: &'a mut [bool],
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
        let in_lanes = self.legs & self.request.lanes.legs;
        self.multiply_adds += multiply_adds;
        self.useful_multiply_adds += multiply_adds << in_lanes.count_ones();
    }

    fn momentum(&mut self, legs: LegSet) -> usize {
        let rest = legs & (legs - 1);
        if rest == 0 {
            return legs.trailing_zeros() as usize * leg::SIZE + leg::MOMENTUM;
        }
        if let Some(&at) = self.known.momenta.get(&legs) {
            return at;
        }
        let (a, b) = (self.momentum(rest), self.momentum(legs ^ rest));
        let (kernel, at) = match self.request.gauge {
            Gauge::Feynman => (Kernel::Momentum, self.allocate(4)),
            Gauge::LightCone => (Kernel::LightConeMomentum, self.allocate(5)),
        };
        let op = Op::new(kernel, a, b, at);
        self.push(
            Op {
                momenta: legs,
                ..op
            },
            1,
        );
        self.known.momenta.insert(legs, at);
        at
    }

    fn slopes(&mut self, legs: LegSet) -> usize {
        if let Some(&at) = self.known.slopes.get(&legs) {
            return at;
        }
        let (momentum, at) = (self.momentum(legs), self.allocate(3));
        self.push(Op::new(Kernel::Slopes, momentum, 0, at), 1);
        self.known.slopes.insert(legs, at);
        at
    }

    /// The place of one part of an operand.
    fn operand(&mut self, id: NodeId, part: usize) -> usize {
        let (node, place) = (&self.nodes[id as usize], self.places[id as usize]);
        match node.source {
            Source::Momentum => self.momentum(node.legs),
            Source::Scalar(scalar) => {
                self.reads_formulas = true;
                self.scalar(scalar) + part
            }
            Source::SmallHalf => node.legs.trailing_zeros() as usize * leg::SIZE + leg::SMALL_HALF,
            Source::Leg | Source::Terms(_) => place.at + part * place.part_size,
        }
    }

    fn shape(&mut self, spins @ [a, b, out]: [LegSet; 3]) -> Shape {
        *self.known.shapes.entry(spins).or_insert_with(|| {
            let line = match out & !(a | b) {
                0 => 0,
                closed => self.states.stride(closed.trailing_zeros() as usize, out),
            };
            let (first, a, b) = (
                self.offsets.len(),
                self.states.offsets(a, out),
                self.states.offsets(b, out),
            );
            self.offsets.extend(a.iter().chain(&b));
            Shape {
                offsets: first as u32,
                a_states: a.len() as u32,
                b_states: b.len() as u32,
                line: line as u32,
                ..Shape::default()
            }
        })
    }

    /// The operation on these parts of two currents, for one part of the target.
    fn op(
        &mut self,
        kernel: Kernel,
        sides: [(NodeId, usize); 2],
        to: &mut Destination,
        part: usize,
    ) -> Op {
        let [a, b] = sides.map(|(id, _)| self.nodes[id as usize].spins);
        let shape = self.shape([a, b, to.spins]);
        let [a, b] = sides.map(|(id, part)| self.operand(id, part));
        self.count(kernel.cost() * (shape.a_states * shape.b_states) as usize);
        Op {
            first: !std::mem::replace(&mut to.written[part], true),
            shape,
            ..Op::new(kernel, a, b, to.at[part])
        }
    }

    /// Whether both currents are complex, in a program whose currents have one state.
    fn are_complex_numbers(&self, ids: [NodeId; 2]) -> bool {
        let is_complex = |id: NodeId| self.places[id as usize].parts == 2;
        self.states.count(self.states.all) == 1 && ids.into_iter().all(is_complex)
    }

    /// The position of the leg from which the open line of a spinor comes.
    fn line_end(&self, mut spinor: NodeId) -> u8 {
        while let [term, ..] = self.nodes[spinor as usize].terms() {
            spinor = term.b;
        }
        self.nodes[spinor as usize].legs.trailing_zeros() as u8
    }

    /// One operation for each pair of parts of the two currents, unless a kernel takes them at once.
    fn product(
        &mut self,
        kernel: Kernel,
        coefficient: f64,
        ids @ [a, b]: [NodeId; 2],
        to: &mut Destination,
    ) {
        let [first, second] = ids.map(|id| self.places[id as usize].parts);
        let closes = matches!(kernel, Kernel::WeylPair | Kernel::CloseWeyl) && self.lines.share_i();
        let kernel = match (kernel, first, second) {
            (Kernel::Multiply { components: 4 }, 2, 2) => Kernel::MultiplyComplex,
            (Kernel::Vectors { a, b, out }, ..) if self.are_complex_numbers(ids) => {
                Kernel::ComplexVectors { a, b, out }
            }
            _ => kernel,
        };
        let is_on_line = closes
            || matches!(
                kernel,
                Kernel::WeylComplex { .. } | Kernel::WeylScalar { .. }
            );
        let is_complex = matches!(
            kernel,
            Kernel::MultiplyComplex | Kernel::ComplexVectors { .. } | Kernel::CloseComplex { .. }
        );
        if is_on_line || is_complex {
            let mut op = self.op(kernel, [(a, 0), (b, 0)], to, 0);
            if closes {
                // The line's two real states are the two parts.
                let components = if kernel == Kernel::WeylPair { 4 } else { 1 };
                op.shape.line = ((to.at[1] - to.at[0]) / components) as u32;
            }
            match kernel {
                Kernel::WeylComplex { .. } => op.momenta = self.operand(a, 1) as u32,
                Kernel::ComplexVectors { .. } => {
                    [op.momenta, op.momentum_of_b] =
                        ids.map(|id| self.momentum(self.nodes[id as usize].legs) as u32);
                }
                _ => {}
            }
            to.written[1] |= closes || is_complex;
            if is_on_line && matches!(self.lines, Lines::Chosen { .. }) {
                (op.kernel, op.line_end) = (kernel.on_chosen_line(), self.line_end(b));
            }
            return self.ops.push(Op { coefficient, ..op });
        }
        for (i, k) in (0..first).flat_map(|i| (0..second).map(move |k| (i, k))) {
            let mut coefficient = if i & k == 1 {
                -coefficient
            } else {
                coefficient
            };
            let (mut kernel, mut momenta, mut sides) = (kernel, [0; 2], [(a, i), (b, k)]);
            let has_momenta = matches!(kernel, Kernel::Vectors { .. } | Kernel::Gluons);
            if coefficient < 0.0 && has_momenta {
                (sides, coefficient) = ([sides[1], sides[0]], 1.0);
                if let Kernel::Vectors { a, b, .. } = &mut kernel {
                    std::mem::swap(a, b);
                }
            }
            if has_momenta {
                momenta = sides.map(|(id, _)| self.momentum(self.nodes[id as usize].legs));
            } else if let Kernel::HiggsGluon { .. } = kernel {
                momenta[0] = self.momentum(self.legs);
            }
            let mut op = self.op(kernel, sides, to, i ^ k);
            if matches!(
                kernel,
                Kernel::PackedSlash { .. } | Kernel::PackedPair { .. }
            ) {
                op.line_end = self.line_end(b);
            }
            self.ops.push(Op {
                momenta: momenta[0] as u32,
                momentum_of_b: momenta[1] as u32,
                coefficient,
                ..op
            });
        }
    }

    /// The form of a kernel for what the lanes hold.
    fn in_lanes(&self, kernel: Kernel) -> Kernel {
        if self.request.lanes.parts {
            kernel.packed()
        } else {
            kernel
        }
    }

    /// The kernel of an operation, and its operands in that kernel's order.
    fn kernel(
        &self,
        operation: Operation,
        ids: [NodeId; 2],
        tensor: bool,
    ) -> (Kernel, [NodeId; 2]) {
        let [a, b] = ids.map(|id| self.places[id as usize]);
        let (form, both) = (
            self.nodes[ids[1] as usize].form,
            self.request.spins != Spins::One,
        );
        let sign = |conjugate: bool| match (a.parts, conjugate) {
            (1, _) => 0,
            (_, true) => -1,
            (_, false) => 1,
        };
        let kernel = match (operation, form) {
            (Operation::YangMills, Form::Gluon) => Kernel::Gluons,
            (Operation::YangMills, _) => Kernel::Vectors {
                a: a.tensor,
                b: b.tensor,
                out: tensor,
            },
            (Operation::ThreeVectors, _) => Kernel::Vectors {
                a: false,
                b: false,
                out: false,
            },
            (Operation::Wedge, _) => Kernel::Wedge,
            (Operation::Contract, _) => Kernel::Contract,
            (Operation::FieldStrength, _) => Kernel::FieldStrength { tensor: b.tensor },
            (Operation::HiggsGluon, _) => Kernel::HiggsGluon { tensor },
            (Operation::Slash { .. }, Form::Dirac) => Kernel::Dirac,
            (Operation::Slash { conjugate }, _) if self.lines.share_i() && a.parts == 2 => {
                Kernel::WeylComplex {
                    sign: sign(conjugate),
                }
            }
            (Operation::Slash { .. }, _) => Kernel::Weyl,
            (Operation::AxialSlash, _) => Kernel::Axial,
            (Operation::SlashAmputated, _) => Kernel::WeylAmputated,
            (Operation::Current, Form::Weyl) => Kernel::WeylPair,
            (Operation::Current, _) => Kernel::DiracPair { axial: false, both },
            (Operation::AxialCurrent, _) => Kernel::DiracPair { axial: true, both },
            (Operation::Multiply { conjugate }, Form::Weyl) => Kernel::WeylScalar {
                sign: sign(conjugate),
                flip: false,
            },
            (Operation::Flip { conjugate }, _) => Kernel::WeylScalar {
                sign: sign(conjugate),
                flip: true,
            },
            (Operation::Multiply { .. }, _) => Kernel::Multiply {
                components: form.components() as u8,
            },
            (Operation::Invariant { .. }, Form::Scalar) => Kernel::CloseScalar,
            (Operation::Invariant { .. }, Form::Weyl) => Kernel::CloseWeyl,
            (Operation::Invariant { .. }, Form::Dirac) => Kernel::CloseDirac { both },
            (Operation::Invariant { .. }, Form::Tensor) => Kernel::CloseTensor,
            (Operation::Invariant { .. }, _) if a.tensor && b.tensor => Kernel::CloseGluon,
            (Operation::Invariant { .. }, _) => Kernel::CloseVector,
        };
        let swapped = match (operation, form) {
            (Operation::Invariant { reversed }, Form::Weyl | Form::Dirac) => reversed,
            // The kernels' tiles are wider than high.
            (Operation::Invariant { .. }, _) => a.states > b.states,
            _ => false,
        };
        (
            self.in_lanes(kernel),
            if swapped { [ids[1], ids[0]] } else { ids },
        )
    }

    /// Gives each operation from `start` on the targets that `list` makes of its own result.
    fn aim(&mut self, start: usize, mut list: impl FnMut(Target, &mut Vec<Target>)) {
        for at in start..self.ops.len() {
            if !self.ops[at].kernel.has_targets() {
                continue;
            }
            self.ops[at] = self.tiled(self.ops[at]);
            let op = &mut self.ops[at];
            let own = Target {
                at: op.out,
                first: op.first,
                coefficient: op.coefficient,
            };
            op.out = self.targets.len() as u32;
            list(own, &mut self.targets);
            op.momenta = self.targets.len() as u32;
        }
    }

    pub fn current(&mut self, id: usize) {
        let (node, place) = (&self.nodes[id], self.places[id]);
        self.legs = node.legs;
        let mut to = Destination {
            spins: node.spins,
            at: [place.at, place.at + place.part_size],
            written: &mut [false; 2],
        };
        let operands = |term: &Term| [term.a, term.b].map(|id| self.places[id as usize].parts);
        let fills_both = |term: &&Term| {
            let form = self.nodes[term.b as usize].form;
            let closes = self.lines.share_i() && place.parts == 2 && form == Form::Weyl;
            let is_vertex = matches!(
                term.operation,
                Operation::YangMills | Operation::ThreeVectors
            );
            closes
                || (is_vertex && form == Form::Vector && self.are_complex_numbers([term.a, term.b]))
                || (form == Form::Vector
                    && operands(term) == [2, 2]
                    && matches!(term.operation, Operation::Multiply { .. }))
        };
        let at_once = node.terms().iter().filter(fills_both).count();
        let whole = node
            .terms()
            .iter()
            .filter(|term| !place.tensor || term.operation.makes_tensor());
        if at_once > 0 && at_once < node.terms().len() {
            // No one operation would be the first for all that another writes.
            self.push(Op::new(Kernel::Clear, 0, 2 * place.part_size, place.at), 0);
            to.written.fill(true);
        } else if at_once == 0 && whole.flat_map(operands).max() < Some(place.parts) {
            self.push(Op::new(Kernel::Clear, 0, place.part_size, to.at[1]), 0);
            to.written[1] = true;
        }
        for term in node.terms() {
            let (kernel, ids) = self.kernel(term.operation, [term.a, term.b], place.tensor);
            let start = self.ops.len();
            self.product(kernel, term.sign.into(), ids, &mut to);
            if kernel.has_targets() {
                self.aim(start, |own, targets| targets.push(own));
            }
            let light_cone = [node, &self.nodes[term.a as usize]]
                .map(|n| n.form)
                .contains(&Form::Gluon);
            (self.ops[start..].iter_mut()).for_each(|op| op.light_cone = light_cone);
        }
        let Term { a, b, .. } = node.terms()[0];
        // An amputated current stays a product of two, which its closings make a product of three.
        if self.request.lanes.parts
            && place.kept
            && ![a, b]
                .iter()
                .any(|&id| self.nodes[id as usize].is_kinematic())
        {
            let size = place.part_size;
            self.push(Op::new(Kernel::ReduceParts, 0, size, place.at), size);
        }
        self.propagate(id);
    }

    fn propagate(&mut self, id: usize) {
        let (node, place) = (&self.nodes[id], self.places[id]);
        let Some(propagator) = node.propagator else {
            return;
        };
        let denominator = self.scalar(propagator.pole);
        let (kernel, parts) = match node.form {
            Form::Vector => (Kernel::PropagateGluon, place.parts),
            Form::Gluon => (Kernel::PropagateLightCone, place.parts),
            _ if propagator.has_width => (Kernel::PropagateWide, 1),
            Form::Weyl => (Kernel::PropagateWeyl, place.parts),
            _ => (Kernel::PropagateDirac, place.parts),
        };
        let momenta = match kernel {
            Kernel::PropagateGluon => 0,
            Kernel::PropagateLightCone => self.slopes(node.legs) as u32,
            _ => self.momentum(node.legs) as u32,
        };
        for part in 0..parts {
            let op = Op {
                momenta,
                coefficient: propagator.direction.into(),
                line_end: self.line_end(id as NodeId),
                ..Op::new(
                    self.in_lanes(kernel),
                    denominator,
                    place.states,
                    place.at + part * place.part_size,
                )
            };
            self.push(op, place.states);
        }
    }

    /// Adds the product of two currents to every flow in `closings`. So that all coefficients are
    /// whole numbers, each has N for every quark line but one.
    pub fn close(
        &mut self,
        closings: &[Closing],
        partials: Amplitudes,
        parts: usize,
        written: &mut [bool],
    ) {
        let Closing {
            amputated,
            current,
            reversed,
            ..
        } = closings[0];
        let (mut kernel, ids) = self.kernel(
            Operation::Invariant { reversed },
            [amputated, current],
            false,
        );
        if matches!(kernel, Kernel::CloseVector | Kernel::CloseGluon)
            && self.are_complex_numbers(ids)
        {
            let [a, b] = ids.map(|id| self.places[id as usize].tensor);
            kernel = Kernel::CloseComplex { a, b };
        }
        let (n, lines) = (
            self.amplitude.n_colours,
            self.amplitude.basis.lines.max(1) as i32,
        );
        let coefficient = |c: &Closing| {
            let exchanges = i32::from(c.exchanges);
            f64::from(c.sign) * (-1f64).powi(exchanges) * n.powi(lines - 1 - exchanges)
        };
        let (spins, length) = (self.states.all, partials.states / parts);
        let (start, at) = (self.ops.len(), [0, length]);
        self.product(
            kernel,
            1.0,
            ids,
            &mut Destination {
                spins,
                at,
                written: &mut [false; 2],
            },
        );
        self.count((self.ops.len() - start) * (closings.len() - 1) * length);
        self.aim(start, |own, targets| {
            for closing in closings {
                let (flow, part) = (closing.target as usize, own.at as usize / length);
                targets.push(Target {
                    at: (partials.at + flow * partials.states) as u32 + own.at,
                    first: !std::mem::replace(&mut written[flow * parts + part], true),
                    coefficient: own.coefficient * coefficient(closing),
                });
            }
        });
    }
}
