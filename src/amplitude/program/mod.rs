//! A compiled recursion: a list of operations on one array of vectors, the *arena*.
//!
//! All arithmetic is real. A complex current is its real part and then its imaginary part, and the
//! product of two is several operations. Every place below is an index into the arena.

mod assembly;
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
pub(super) use emit::emit;
pub(crate) use formulas::{Formulas, Kind};
pub(crate) use kernel::{BosonKernel, ContractionKernel, FermionKernel, LineKernel};
pub(crate) use magnitudes::{Magnitudes, Seed};
pub(super) use size::Size;
pub(crate) use states::LaneUse;
pub(crate) use tabulation::Tabulation;
pub(crate) use tiling::{Grids, MOST_SUMS};

use super::gauge::Gauge;
use super::legs::{LegSet, Roster};
use crate::numeric::DoubleDouble;
use crate::simd::Grid;
use ops::{Run, Target};

/// What the arena holds for each leg, from `position * SIZE`.
pub(crate) mod leg {
    /// Inputs: px, py and pz; +1 for an outgoing leg and −1 for an incoming one; the helicity.
    pub const THREE_MOMENTUM: usize = 1;
    pub const CROSSING: usize = 4;
    pub const HELICITY: usize = 5;
    /// The outgoing momentum, in light-cone components and in the frame of the gauge.
    pub const MOMENTUM: usize = 6;
    /// In the light-cone gauge, 1 for an incoming leg that is not the axis and else 0.
    pub const BEAM: usize = 10;
    /// The direction, then |p|, E and E − |p|, each times the crossing sign. The last two are
    /// there only if some leg is massive.
    pub const DIRECTION: usize = 11;
    /// |p|, E and two quotients.
    pub const ROOTS: usize = 17;
    /// For a massive fermion, the small half of its spinor over the large one.
    pub const SMALL_HALF: usize = 21;
    /// For a gluon or photon, its two linear polarisations as three-vectors in the caller's frame.
    pub const FRAME: usize = 22;
    pub const SIZE: usize = 28;
}

/// Which spin states a program computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spins {
    /// Any orthogonal set, for the sum over all.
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
pub(crate) struct Request {
    pub spins: Spins,
    pub flows: Flows,
    pub gauge: Gauge,
    pub lanes: LaneUse,
}

/// How a leg's own current is made.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Wavefunction {
    Scalar,
    /// Its polarisations are in the lanes from this bit on, or else in this many states.
    Vector {
        lane_bit: Option<u8>,
        states: u8,
    },
    /// The large half of a spinor.
    Weyl,
    Dirac,
}

/// An array of amplitudes, `[flow][state]`. The gluons' polarisations are the lowest digits of a
/// state's number, and those of other vectors come next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Amplitudes {
    pub at: usize,
    pub flows: usize,
    pub states: usize,
}

pub(crate) struct Program {
    pub roster: Roster,
    /// What it was built for, with the use of the lanes that it could make.
    pub request: Request,
    pub runs: Vec<Run>,
    pub offsets: Vec<u32>,
    pub grids: Vec<Grids>,
    pub targets: Vec<Target>,
    /// By position.
    pub wavefunctions: Vec<(usize, Wavefunction)>,
    /// Room for every 2 pᵢ·pₖ.
    pub invariants: usize,
    pub formulas: Formulas,
    /// The first partial amplitude, which the others follow.
    pub partials: Amplitudes,
    pub n_partials: usize,
    /// The states of all vectors together.
    pub vector_states: usize,
    /// For each assembled configuration, the legs with a left-handed spinor.
    pub configurations: Vec<LegSet>,
    /// One for each order. None if the squares of the only partial amplitude can be summed as they are.
    pub assemblies: Vec<Assembly>,
    /// In their place, for several sets of flavours.
    pub tabulation: Tabulation,
    pub magnitudes: Magnitudes,
    /// What the colour sum takes. With several orders, it is room for their sum.
    pub amplitudes: Amplitudes,
    /// From the colour sum to |M|², without the amplitude's base power of α_s.
    pub scale: DoubleDouble,
    /// The vectors of all of the above.
    pub size: usize,
    /// For one run, up to the colour sum.
    pub multiply_adds: usize,
    /// The same for all lanes of one point, without those that repeat another lane's work.
    pub useful_multiply_adds: usize,
}

impl Program {
    /// The bytes of its tables.
    pub fn bytes(&self) -> usize {
        let assemblies = self.assemblies.iter().map(Assembly::bytes);
        let grids = self.grids.iter().flatten().flatten().map(Grid::bytes);
        self.runs.iter().map(Run::bytes).sum::<usize>()
            + size_of_val(&self.offsets[..])
            + size_of_val(&self.grids[..])
            + grids.sum::<usize>()
            + size_of_val(&self.targets[..])
            + assemblies.sum::<usize>()
            + size_of_val(&self.magnitudes.steps[..])
            + size_of_val(&self.magnitudes.factors[..])
            + self.tabulation.bytes()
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
        let is_complex = self.request.spins == Spins::One && !self.request.lanes.parts;
        let sixths = if is_complex { 4 } else { 6 };
        self.multiply_adds * sixths / 6 + 8 * self.formulas.len() + 80 * self.roster.len()
    }

    /// How many arrays of the size of `amplitudes` go through the colour sum.
    pub fn squared_arrays(&self) -> usize {
        if self.tabulation.values.is_empty() {
            1
        } else {
            self.n_partials
        }
    }

    /// The same with a guess at the colour sum.
    pub(super) fn cost(&self) -> usize {
        let Amplitudes { flows, states, .. } = self.amplitudes;
        self.work() + flows * states * self.squared_arrays() * (flows / 2 + 2).min(12)
    }
}
