//! A compiled recursion: a list of operations on one array of vectors, the *arena*.
//!
//! All arithmetic is real. A complex current is its real part and then its imaginary part, and the
//! product of two is several operations. Every place below is an index into the arena.
//!
//! | File | Job |
//! | --- | --- |
//! | `emit` | lays out the arena, and goes through the currents and contractions. Start here |
//! | `states`, `storage` | how the spin states of a current are numbered, and what is stored of it |
//! | `emitter`, `selection` | the operations of one current or contraction, and the kernel of each |
//! | `ops`, `kernel` | the types of those operations and kernels |
//! | `schedule`, `tiling` | sort operations into runs, and cut contractions into tiles |
//! | `spin_states`, `assembly` | from partial amplitudes to helicity amplitudes |
//! | `tabulation` | from partial amplitudes to the values of several classes of flavours |
//! | `formulas`, `constants` | the numbers that depend on the point, and those that depend on the parameters |
//! | `magnitudes` | the size that the amplitude would have if nothing cancelled |
//! | `size` | an estimate of a program before it is built |

mod assembly;
mod constants;
mod emit;
mod emitter;
mod formulas;
mod kernel;
mod magnitudes;
pub(crate) mod ops;
mod schedule;
mod selection;
mod size;
mod spin_states;
mod states;
mod storage;
mod tabulation;
mod tiling;

pub(crate) use assembly::Assembly;
pub(crate) use constants::{ConstantId, Constants, Table};
pub(super) use emit::emit;
pub(crate) use formulas::Formulas;
pub(super) use formulas::{PoleFormula, PoleSide};
pub(crate) use kernel::{BosonKernel, ContractionKernel, FermionKernel, LineKernel};
pub(crate) use magnitudes::{Magnitudes, Seed};
pub(super) use size::Size;
pub(crate) use states::LaneUse;
pub(crate) use tabulation::Tabulation;
pub(crate) use tiling::{Grids, MOST_SUMS};

use super::gauge::Gauge;
use super::legs::{LegSet, Roster};
use crate::simd::Grid;
use ops::{Run, Target};
use std::ops::Range;

/// Adds `entries` to a table of a program, and returns where they stand in it.
fn append<T>(table: &mut Vec<T>, entries: impl IntoIterator<Item = T>) -> Range<u32> {
    let start = table.len() as u32;
    table.extend(entries);
    start..table.len() as u32
}

/// The bytes of a table whose entries are lists.
fn nested_bytes<T>(lists: &[Vec<T>]) -> usize {
    lists.iter().map(|list| 24 + size_of_val(&list[..])).sum()
}

/// What the arena holds for each leg, from `position * SIZE`.
pub(crate) mod leg {
    /// The inputs are px, py and pz; +1 for an outgoing leg and −1 for an incoming one; and the helicity.
    pub const THREE_MOMENTUM: usize = 0;
    pub const CROSSING: usize = 3;
    pub const HELICITY: usize = 4;
    /// The outgoing momentum, in light-cone components and in the frame of the gauge.
    pub const MOMENTUM: usize = 5;
    /// In the light-cone gauge, 1 for an incoming leg that is not the axis and else 0.
    pub const BEAM: usize = 9;
    /// The leg's direction, and then |p|, E and E − |p|, each times the crossing sign. The last two are
    /// there only if some leg is massive.
    pub const DIRECTION: usize = 10;
    /// |p|, E, 1/|p| and 1/(|p| + |p_z|).
    pub const ROOTS: usize = 16;
    /// For a massive fermion, the small half of its spinor over the large one.
    pub const SMALL_HALF: usize = 20;
    /// For a gluon or photon, its two linear polarisations as three-vectors in the caller's frame.
    pub const FRAME: usize = 21;
    pub const SIZE: usize = 27;
}

/// Which spin states a program computes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Spins {
    /// Any orthogonal set, for the sum over all.
    #[default]
    Summed,
    /// The helicities that each lane asks for.
    One,
    /// Every helicity configuration.
    Each,
}

/// Which colour flows a program computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flows {
    /// The smallest basis: chains of commutators for gluons alone.
    Fewest,
    All,
    /// All, without the U(1) exchanges that 1/N suppresses.
    Leading,
}

/// What a program of an amplitude is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Request {
    /// The sum over all spins.
    Sum {
        flows: Flows,
        gauge: Gauge,
        lanes: LaneUse,
    },
    /// Every helicity configuration, in the fewest flows.
    EachHelicity { gauge: Gauge, lanes: LaneUse },
    /// The helicities that each lane asks for. `packed` asks for one point in packed numbers, which the
    /// program has if its currents allow that.
    OneHelicity {
        flows: Flows,
        gauge: Gauge,
        packed: bool,
    },
}

impl Request {
    pub(super) fn spins(self) -> Spins {
        match self {
            Self::Sum { .. } => Spins::Summed,
            Self::EachHelicity { .. } => Spins::Each,
            Self::OneHelicity { .. } => Spins::One,
        }
    }

    fn flows(self) -> Flows {
        match self {
            Self::Sum { flows, .. } | Self::OneHelicity { flows, .. } => flows,
            Self::EachHelicity { .. } => Flows::Fewest,
        }
    }

    fn gauge(self) -> Gauge {
        let (Self::Sum { gauge, .. }
        | Self::EachHelicity { gauge, .. }
        | Self::OneHelicity { gauge, .. }) = self;
        gauge
    }

    fn lanes(self) -> LaneUse {
        match self {
            Self::Sum { lanes, .. } | Self::EachHelicity { lanes, .. } => lanes,
            Self::OneHelicity { .. } => LaneUse::default(),
        }
    }
}

/// How a leg's own current is made.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Wavefunction {
    /// The number 1, for a Higgs boson.
    Scalar,
    /// Its polarisations are in the lanes from this bit on, or else in this many states.
    Vector { lane_bit: Option<u8>, states: u8 },
    /// The large half of a spinor.
    Weyl,
    /// Both halves of a spinor.
    Dirac,
}

/// Where the arena holds what the helicities of a polarised resonance are defined by. Its momentum is q, with
/// the direction n.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub at: usize,
    pub legs: LegSet,
    pub is_fermion: bool,
}

impl Frame {
    /// A vector has its two linear polarisations and its longitudinal one at the mass √q², and q/√q².
    pub const LINEAR: [usize; 2] = [0, 4];
    pub const LONGITUDINAL: usize = 8;
    pub const VELOCITY: usize = 12;
    /// A fermion has (1, 0), (0, n) and (1, ±n)/2.
    pub const TIME: usize = 0;
    pub const DIRECTION: usize = 4;
    pub const CONES: [usize; 2] = [8, 12];
    /// Both have √q².
    pub const MASS: usize = 16;
}

/// An array of amplitudes, `[flow][state]`. The gluons' polarisations are the lowest digits of a
/// state's number, and those of other vectors come next.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Amplitudes {
    pub at: usize,
    pub flows: usize,
    pub states: usize,
}

/// The operations and tables that compute an amplitude. It holds no value of a parameter.
#[derive(Default)]
pub(crate) struct Program {
    pub roster: Roster,
    pub spins: Spins,
    pub gauge: Gauge,
    pub lanes: LaneUse,
    /// Whether four lanes hold one complex number; see `kernels/parts.rs`.
    pub is_packed: bool,
    /// The recursion, in the order in which it is done.
    pub runs: Vec<Run>,
    /// The tables that the operations refer to.
    pub offsets: Vec<u32>,
    pub grids: Vec<Grids>,
    pub targets: Vec<Target>,
    /// Where the current of the leg at each position goes, and how it is made.
    pub wavefunctions: Vec<(usize, Wavefunction)>,
    /// For each polarised vector: the factors on its states e₁ + i e₂ and e₁ − i e₂, and on the longitudinal one.
    pub weights: Vec<Option<[ConstantId; 3]>>,
    pub frames: Vec<Frame>,
    /// Room for every 2 pᵢ·pₖ.
    pub invariants: usize,
    pub formulas: Formulas,
    /// The formulas of the numbers that depend on the parameters.
    pub constants: Constants,
    /// The mass of the leg at each position, and its inverse, unless the leg is massless.
    pub masses: Vec<Option<[ConstantId; 2]>>,
    /// 1/M_W², if the graphs grow with the energy.
    pub growth: Option<ConstantId>,
    /// The first partial amplitude, which the others follow.
    pub partials: Amplitudes,
    pub n_partials: usize,
    /// The number of spin states of all vectors together.
    pub vector_states: usize,
    /// For each assembled configuration, the legs with a left-handed spinor.
    pub configurations: Vec<LegSet>,
    /// The assembly of each order. There is none if the squares of the only partial amplitude can be summed
    /// as they are.
    pub assemblies: Vec<Assembly>,
    /// What takes the place of the assemblies if there are several classes of flavours.
    pub tabulation: Tabulation,
    pub magnitudes: Magnitudes,
    /// The array that the colour sum takes. With several orders, it is room for their sum.
    pub amplitudes: Amplitudes,
    /// The factor from the colour sum to |M|², without the amplitude's base power of α_s.
    pub scale: ConstantId,
    /// The number of vectors in the arena.
    pub size: usize,
    /// The multiply-adds of one run, up to the colour sum.
    pub multiply_adds: usize,
    /// The multiply-adds in all lanes of one point, without those that repeat another lane's work.
    pub useful_multiply_adds: usize,
}

impl Program {
    /// Whether all lanes work on the same point.
    pub fn is_one_point(&self) -> bool {
        self.lanes.bits > 0 || self.is_packed
    }

    /// The bytes of the program's tables.
    pub fn bytes(&self) -> usize {
        let assemblies = self.assemblies.iter().map(|a| &a.contributions[..]);
        let grids = self.grids.iter().flatten().flatten().map(Grid::bytes);
        self.runs.iter().map(Run::bytes).sum::<usize>()
            + size_of_val(&self.offsets[..])
            + size_of_val(&self.grids[..])
            + grids.sum::<usize>()
            + size_of_val(&self.targets[..])
            + assemblies.map(nested_bytes).sum::<usize>()
            + size_of_val(&self.magnitudes.terms[..])
            + size_of_val(&self.magnitudes.factors[..])
            + nested_bytes(&self.tabulation.overlaps)
            + nested_bytes(&self.tabulation.values)
            + self.constants.bytes()
    }

    /// The time of one run up to the colour sum, in multiply-adds. Starting an operation takes a
    /// few dozen.
    pub fn work(&self) -> usize {
        let operations: usize = self.runs.iter().map(Run::len).sum();
        self.multiply_adds + 24 * operations + 16 * self.formulas.len()
    }

    /// About how many vector instructions one run needs, up to the colour sum.
    pub fn steps(&self) -> usize {
        // The costs of complex kernels include their slowness.
        let is_complex = self.spins == Spins::One && !self.is_packed;
        let sixths = if is_complex { 4 } else { 6 };
        self.multiply_adds * sixths / 6 + 8 * self.formulas.len() + 80 * self.roster.len()
    }

    /// How many arrays of the size of `amplitudes` go through the colour sum.
    pub fn squared_arrays(&self) -> usize {
        match self.tabulation.values.is_empty() {
            true => 1,
            false => self.n_partials,
        }
    }

    /// The time of one run with a guess at the colour sum, to compare two programs by.
    pub(super) fn cost(&self) -> usize {
        let Amplitudes { flows, states, .. } = self.amplitudes;
        self.work() + flows * states * self.squared_arrays() * (flows / 2 + 2).min(12)
    }
}
