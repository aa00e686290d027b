//! Lists the operations that compute each current and each contraction.

use super::constants::ConstantsBuilder;
use super::kernel::{BosonKernel, ContractionKernel, Kernel, LineKernel, PartUse};
use super::ops::{
    ContractionOp, FermionLine, LineVertex, MomentumSum, PropagatorOp, Shape, Slopes, SlopesAt,
    Span, Target, VertexMomenta, VertexOp,
};
use super::schedule::Tier;
use super::states::States;
use super::storage::Storage;
use super::{Program, append, leg};
use crate::amplitude::Amplitude;
use crate::amplitude::currents::Currents;
use crate::amplitude::flows::Contraction;
use crate::amplitude::gauge::Gauge;
use crate::amplitude::graph::{CurrentType, Node, NodeId, Source, Term};
use crate::amplitude::legs::LegSet;
use crate::amplitude::representation::Representation;
use crate::amplitude::scalars::{ScalarId, Scalars};
use crate::numeric::pairs;
use rustc_hash::FxHashMap;

/// A program in the making. The files beside this one each add their part of the work to it.
pub(super) struct Emitter<'a> {
    pub program: Program,
    pub amplitude: &'a Amplitude,
    pub currents: &'a Currents,
    pub representation: Representation,
    /// The currents with their colour, and how each is stored.
    pub nodes: &'a [Node],
    pub storage: Vec<Storage>,
    pub states: States,
    pub scalars: Scalars,
    /// The operations that are not yet among the program's runs.
    pub tier: Tier,
    pub constants: ConstantsBuilder,
    /// Whether an operation reads the formulas. Otherwise only the assembly does.
    pub reads_formulas: bool,
    /// Whether the partial amplitudes have an imaginary part.
    pub is_complex: bool,
    pub known: Known,
    /// The legs of the current or amplitude that is being emitted.
    pub legs: LegSet,
}

/// Where the things are that have been emitted already.
#[derive(Default)]
pub(super) struct Known {
    /// The key is the legs whose spin states `a`, `b` and their product have.
    shapes: FxHashMap<[LegSet; 3], Shape>,
    /// The key is a kernel, and the `offsets` and `line` of a shape.
    pub grids: FxHashMap<(ContractionKernel, [u32; 2]), u32>,
    momenta: FxHashMap<LegSet, u32>,
    slopes: FxHashMap<LegSet, u32>,
    /// Each scalar comes with the length of the longest chain of formulas that leads to it.
    pub scalars: FxHashMap<ScalarId, (u32, u32)>,
}

/// The sums that a product is added to, as an array `[row][part][vector]`. A current has one row, and the
/// partial amplitudes have one for each flow.
struct Destination<'a> {
    at: usize,
    parts: usize,
    part_size: usize,
    /// The legs whose spin states a row has.
    spins: LegSet,
    /// Whether each part of each row has a term already.
    written: &'a mut [bool],
}

impl Destination<'_> {
    fn target(&mut self, row: usize, part: usize, coefficient: f64) -> Target {
        let index = row * self.parts + part;
        Target {
            at: (self.at + index * self.part_size) as u32,
            first: !std::mem::replace(&mut self.written[index], true),
            coefficient,
        }
    }
}

/// One part of a current: 0 is its real part and 1 its imaginary part.
type Operand = (NodeId, usize);

impl Emitter<'_> {
    pub fn allocate(&mut self, size: usize) -> usize {
        self.program.size += size;
        self.program.size - size
    }

    /// Adds to the cost of the program.
    pub fn count(&mut self, multiply_adds: usize) {
        let in_lanes = self.legs & self.program.lanes.legs;
        self.program.multiply_adds += multiply_adds;
        self.program.useful_multiply_adds += multiply_adds << in_lanes.count_ones();
    }

    pub fn end_tier(&mut self) {
        self.program.add_tier(std::mem::take(&mut self.tier));
    }

    fn momentum(&mut self, legs: LegSet) -> u32 {
        let rest = legs & (legs - 1);
        if rest == 0 {
            return (legs.trailing_zeros() as usize * leg::SIZE + leg::MOMENTUM) as u32;
        }
        if let Some(&at) = self.known.momenta.get(&legs) {
            return at;
        }
        let terms = [self.momentum(rest), self.momentum(legs ^ rest)];
        // In the light-cone gauge a momentum also counts its beams.
        let (size, cost) = match self.program.gauge {
            Gauge::Feynman => (4, 4),
            Gauge::LightCone => (5, 12),
        };
        let out = self.allocate(size) as u32;
        self.count(cost);
        self.tier.momenta.push(MomentumSum { terms, out, legs });
        *self.known.momenta.entry(legs).or_insert(out)
    }

    fn momentum_of(&mut self, id: NodeId) -> u32 {
        self.momentum(self.nodes[id as usize].legs)
    }

    fn slopes(&mut self, legs: LegSet) -> u32 {
        if let Some(&at) = self.known.slopes.get(&legs) {
            return at;
        }
        let (momentum, out) = (self.momentum(legs), self.allocate(3) as u32);
        self.count(12);
        self.tier.slopes.push(Slopes { momentum, out });
        *self.known.slopes.entry(legs).or_insert(out)
    }

    /// Where the frame of the polarised resonance of these legs is.
    pub fn frame(&self, legs: LegSet) -> usize {
        let frame = self.program.frames.iter().find(|frame| frame.legs == legs);
        frame.expect("each polarised resonance has a frame").at
    }

    /// Where an operand is.
    fn operand(&mut self, (id, part): Operand) -> u32 {
        let (node, storage) = (&self.nodes[id as usize], self.storage[id as usize]);
        let at = match node.source {
            Source::Momentum => return self.momentum(node.legs),
            Source::Scalar(scalar) => {
                self.reads_formulas = true;
                self.scalar(scalar) + part
            }
            Source::Frame(place) => self.frame(node.legs) + place,
            Source::SmallHalf => node.position() * leg::SIZE + leg::SMALL_HALF,
            Source::Leg | Source::Terms(_) => storage.at + part * storage.part_size,
        };
        at as u32
    }

    fn shape(&mut self, spins @ [a, b, out]: [LegSet; 3]) -> Shape {
        *self.known.shapes.entry(spins).or_insert_with(|| {
            let line = match out & !(a | b) {
                0 => 0,
                closed => self.states.stride(closed.trailing_zeros() as usize, out),
            };
            let first = self.program.offsets.len();
            let [a, b] = [a, b].map(|side| self.states.offsets(side, out));
            self.program.offsets.extend(a.iter().chain(&b));
            Shape {
                offsets: first as u32,
                a_states: a.len() as u32,
                b_states: b.len() as u32,
                line: line as u32,
            }
        })
    }

    /// The position of the leg from which the open line of a spinor comes.
    fn line_end(&self, mut spinor: NodeId) -> u8 {
        while let [term, ..] = self.nodes[spinor as usize].terms() {
            spinor = term.b;
        }
        self.nodes[spinor as usize].position() as u8
    }

    /// Adds the product of two currents to some `rows` of the `sums`, each with its coefficient.
    /// `light_cone` says that a gluon in that gauge meets the vertex.
    fn product(
        &mut self,
        (kernel, ids @ [a, b]): (Kernel, [NodeId; 2]),
        light_cone: bool,
        rows: &[(usize, f64)],
        sums: &mut Destination,
    ) {
        let parts = self.parts(kernel);
        let [of_a, of_b] = match parts {
            PartUse::Pairwise => ids.map(|id| self.storage[id as usize].parts),
            _ => [1, 1],
        };
        for (i, k) in pairs(0..of_a, 0..of_b) {
            // The product of two imaginary parts is real, and has i² = −1.
            let sign = if i & k == 1 { -1.0 } else { 1.0 };
            let target = |&(row, factor): &(usize, f64)| sums.target(row, i ^ k, sign * factor);
            let mut targets: Vec<Target> = rows.iter().map(target).collect();
            let mut sides = [(a, i), (b, k)];
            let kernel = with_sign_in_order(kernel, &mut sides, &mut targets[0].coefficient);
            let [of_a, of_b] = sides.map(|(id, _)| self.nodes[id as usize].spins);
            let mut shape = self.shape([of_a, of_b, sums.spins]);
            if parts == PartUse::Both {
                for &(row, _) in rows {
                    sums.written[row * sums.parts + 1] = true;
                }
                // The two real states of a closed line are here the two parts of the product.
                shape.line = match kernel {
                    Kernel::Line(_) => sums.part_size as u32 / 4,
                    Kernel::Contraction(ContractionKernel::Weyl) => sums.part_size as u32,
                    _ => shape.line,
                };
            }
            let pairs = (shape.a_states * shape.b_states) as usize;
            self.count(kernel.cost() * pairs + (rows.len() - 1) * sums.part_size);
            match kernel {
                Kernel::Boson(kernel) => {
                    let momenta = self.vertex_momenta(kernel, sides);
                    let op = self.vertex(sides, shape, targets[0], momenta);
                    self.tier.bosons.push((kernel, op));
                }
                Kernel::Line(kernel) => {
                    use LineKernel::{ChosenWeyl, WeylComplex};
                    let is_complex = matches!(kernel, WeylComplex { .. } | ChosenWeyl);
                    let line = LineVertex {
                        imaginary_a: self.operand((a, is_complex.into())),
                        end: self.line_end(b),
                        light_cone,
                    };
                    let op = self.vertex(sides, shape, targets[0], line);
                    self.tier.lines.push((kernel, op));
                }
                Kernel::Contraction(kernel) => {
                    let [a, b] = sides.map(|side| self.operand(side));
                    let (grids, tiles) = self.tiling(kernel, shape);
                    let op = ContractionOp {
                        a,
                        b,
                        shape,
                        targets: append(&mut self.tier.targets, targets),
                        grids,
                        tiles,
                        end: self.line_end(sides[1].0),
                    };
                    self.tier.contractions.push((kernel, op));
                }
            }
        }
    }

    fn vertex<T>(&mut self, sides: [Operand; 2], shape: Shape, to: Target, with: T) -> VertexOp<T> {
        let [a, b] = sides.map(|side| self.operand(side));
        VertexOp {
            a,
            b,
            out: to.at,
            first: to.first,
            coefficient: to.coefficient,
            shape,
            with,
        }
    }

    fn vertex_momenta(&mut self, kernel: BosonKernel, sides: [Operand; 2]) -> VertexMomenta {
        use BosonKernel::{ComplexVectors, Gluons, HiggsGluon, Vectors};
        let mut momenta = VertexMomenta::default();
        match kernel {
            Vectors { .. } | Gluons | ComplexVectors { .. } => {
                [momenta.of_a, momenta.of_b] = sides.map(|(id, _)| self.momentum_of(id));
            }
            HiggsGluon { .. } => momenta.total = self.momentum(self.legs),
            _ => {}
        }
        momenta
    }

    /// Emits the vertices and the propagator of a current that has its place in the arena.
    pub fn current(&mut self, id: usize) {
        let (node, storage) = (&self.nodes[id], self.storage[id]);
        self.legs = node.legs;
        let mut sums = Destination {
            at: storage.at,
            parts: 2,
            part_size: storage.part_size,
            spins: node.spins,
            written: &mut [false; 2],
        };
        let kernel = |term: &Term| self.kernel(term.bilinear, [term.a, term.b], storage.tensor);
        let kernels: Vec<_> = node.terms().iter().map(kernel).collect();
        let writes_both = |&&(kernel, _): &&(Kernel, _)| self.parts(kernel) == PartUse::Both;
        let at_once = kernels.iter().filter(writes_both).count();
        // These terms write all of the part that they are added to, its tensor included.
        let whole = (node.terms().iter()).filter(|t| !storage.tensor || t.bilinear.makes_tensor());
        let operands = |term: &Term| [term.a, term.b].map(|id| self.storage[id as usize].parts);
        if at_once > 0 && at_once < kernels.len() {
            // No one operation would be the first for all that another writes.
            (self.tier.cleared).push(Span::new(storage.at, 2 * storage.part_size));
            sums.written.fill(true);
        } else if at_once == 0 && whole.flat_map(operands).max() < Some(storage.parts) {
            let imaginary = Span::new(storage.at + storage.part_size, storage.part_size);
            self.tier.cleared.push(imaginary);
            sums.written[1] = true;
        }
        for (term, kernel) in node.terms().iter().zip(kernels) {
            let light_cone =
                [node.kind, self.nodes[term.a as usize].kind].contains(&CurrentType::Gluon);
            self.product(kernel, light_cone, &[(0, term.sign.into())], &mut sums);
        }
        // A product with a real number of the point is a packed number already. An amputated current
        // stays a product of two, which its contractions make a product of three.
        let Term { a, b, .. } = node.terms()[0];
        let is_kinematic = |id: NodeId| self.nodes[id as usize].is_kinematic();
        if self.representation.is_packed() && storage.kept && !is_kinematic(a) && !is_kinematic(b) {
            self.count(5 * storage.part_size);
            (self.tier.reduced).push(Span::new(storage.at, storage.part_size));
        }
        self.propagate(id);
    }

    fn propagate(&mut self, id: usize) {
        let (node, storage) = (&self.nodes[id], self.storage[id]);
        let Some(propagator) = node.propagator else {
            return;
        };
        let denominator = self.scalar(propagator.pole) as u32;
        // A propagator with a width takes both parts at once.
        let parts = match propagator.has_width {
            true => 1,
            false => storage.parts,
        };
        for part in 0..parts {
            let op = PropagatorOp {
                current: (storage.at + part * storage.part_size) as u32,
                states: storage.states as u32,
                denominator,
                numerator: (),
            };
            let cost = match node.kind {
                CurrentType::Vector => {
                    self.tier.gluon_propagators.push(op);
                    4
                }
                CurrentType::Gluon => {
                    let op = op.with(SlopesAt(self.slopes(node.legs)));
                    self.tier.light_cone_propagators.push(op);
                    7
                }
                spinor => {
                    let kernel = self.fermion_propagator(spinor, propagator.has_width);
                    let op = op.with(FermionLine {
                        momentum: self.momentum(node.legs),
                        direction: propagator.direction.into(),
                        end: self.line_end(id as NodeId),
                    });
                    self.tier.fermion_propagators.push((kernel, op));
                    kernel.cost()
                }
            };
            self.count(cost * storage.states);
        }
    }

    /// Emits `contractions` that share their two currents, and differ in the flow that they are added to.
    /// `written` says, for each part of each flow of the partial amplitudes, whether it has a term already.
    pub fn contract(&mut self, contractions: &[Contraction], written: &mut [bool]) {
        let (partials, parts) = (self.program.partials, 1 + usize::from(self.is_complex));
        // Each U(1) gluon gives −1/N. A common factor N for every quark line but one makes that whole.
        let n = self.amplitude.structure.n_colours;
        let lines = self.amplitude.basis.lines.max(1);
        let row = |c: &Contraction| {
            let exchanges = i32::from(c.exchanges);
            let colour = (-1f64).powi(exchanges) * n.powi(lines as i32 - 1 - exchanges);
            (c.target as usize, f64::from(c.sign) * colour)
        };
        let rows: Vec<(usize, f64)> = contractions.iter().map(row).collect();
        let mut sums = Destination {
            at: partials.at,
            parts,
            part_size: partials.states / parts,
            spins: self.states.all,
            written,
        };
        let first = contractions[0];
        let kernel = self.amplitude_kernel(first.reversed, [first.amputated, first.current]);
        self.product(kernel, false, &rows, &mut sums);
    }
}

impl PropagatorOp<()> {
    fn with<T>(self, numerator: T) -> PropagatorOp<T> {
        PropagatorOp {
            current: self.current,
            states: self.states,
            denominator: self.denominator,
            numerator,
        }
    }
}

/// The real vertices of three vectors are odd in their currents, and take no coefficient. This gives them
/// a negative one by exchanging the currents.
fn with_sign_in_order(kernel: Kernel, sides: &mut [Operand; 2], coefficient: &mut f64) -> Kernel {
    let exchanged = match kernel {
        _ if *coefficient > 0.0 => return kernel,
        Kernel::Boson(BosonKernel::Vectors { a, b, out }) => {
            BosonKernel::Vectors { a: b, b: a, out }
        }
        Kernel::Boson(BosonKernel::Gluons) => BosonKernel::Gluons,
        _ => return kernel,
    };
    sides.reverse();
    *coefficient = 1.0;
    Kernel::Boson(exchanged)
}
