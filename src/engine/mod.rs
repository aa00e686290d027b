//! Runs the programs of one amplitude. Its one entry, [`Engine::run`], evaluates an [`Observable`] for a
//! list of [`Case`]s. It knows nothing of averaging, and leaves the base power of α_s to its caller.
//!
//! | File | Job |
//! | --- | --- |
//! | `observable` | what can be asked for, and how the results are read |
//! | `cases` | fills the lanes, and hands out the results |
//! | `plan` | the programs and routines of an observable, made at its first call |
//! | `pass` | the stages of one run of a program |
//! | `sums`, `squares` | the sums over colour, spin and coupling orders |
//! | `tables` | one handle's numbers for the constants of the programs |
//! | `bound` | the bound on the error |

mod bound;
mod cases;
mod helicities;
mod observable;
mod pass;
mod plan;
mod squares;
mod sums;
mod tables;
mod workspace;

pub(crate) use bound::CAUTION;
pub(crate) use cases::{Case, Cases, Crossing, Inputs, Momenta};
pub(crate) use observable::{Colour, Observable, Spin, Values};
pub(crate) use tables::Tables;
pub(crate) use workspace::Memory;

use crate::amplitude::{Amplitude, Flows, Gauge, LaneUse, LegSet, Program, Request};
use crate::colour::{ColourTables, operator_count};
use crate::description::CouplingPowers;
use crate::error::Result;
use crate::model::Options;
use crate::modes::Mode;
use crate::numeric::Real;
use crate::scratch::Budget;
use crate::simd::{Backend, Routine};
use once_cell::race::OnceBox;
use plan::{Pass, Plan};
use squares::Squares;
use std::sync::Arc;

/// A batch has a case in each lane while that takes at most this many bytes. Beyond, the lanes
/// hold polarisations, which wastes some of them but stays in the cache.
const LARGEST_BATCH: f64 = 6e6;

/// Up to so many steps, one point is faster on four lanes than on eight: a third vector's polarisations
/// save little, and roots and quotients take longer. The second is for processors whose wide vectors are slow.
const MOST_NARROW_STEPS: [usize; 2] = [2_000, 30_000];

/// An amplitude, made ready to run in a list of crossings. It holds no value of a parameter, so handles of
/// equal structure share it.
pub(crate) struct Engine {
    pub amplitude: Arc<Amplitude>,
    pub crossings: Vec<Crossing>,
    pub terms: Vec<CouplingPowers>,
    options: Options,
    backend: Backend,
    n_legs: usize,
    /// The incoming positions, if all crossings have the same.
    incoming: Option<LegSet>,
    /// Whether the amplitude has several coupling orders, so that a case needs its α_s.
    has_orders: bool,
    base_power: usize,
    squares: Squares,
    colour: Arc<ColourTables>,
    /// The number of colour operators, padded to whole vectors.
    operators: usize,
    /// The programs that sum over spins, for a batch and for one case. They may be the same.
    sums: [Arc<Program>; 2],
    has_routines: bool,
    /// The plans as `[observable][bounded][precision]`.
    plans: Box<[[[OnceBox<Plan>; 2]; 2]]>,
}

/// The sum over spins, with as many polarisations of one point in the lanes as fit into `width`.
fn sum_over_spins(amplitude: &Amplitude, gauge: Gauge, width: usize) -> Request {
    let roster = &amplitude.roster;
    Request::Sum {
        flows: Flows::Fewest,
        gauge,
        lanes: LaneUse::polarisations(roster, roster.vectors, width),
    }
}

impl Engine {
    /// About the least memory that an engine needs, with one thread's scratch.
    pub fn estimated_bytes(amplitude: &Amplitude, backend: Backend) -> f64 {
        let single = sum_over_spins(amplitude, Gauge::Feynman, backend.lanes());
        amplitude.estimated_bytes(single, 8 * backend.lanes())
            + ColourTables::estimated_bytes(amplitude.basis_for(Flows::Fewest))
    }

    pub fn new(
        options: &Options,
        backend: Backend,
        amplitude: Arc<Amplitude>,
        crossings: Vec<Crossing>,
    ) -> Result<Self> {
        let (budget, vector_bytes) = (options.budget(), 8 * backend.lanes());
        let needed = Self::estimated_bytes(&amplitude, backend);
        budget.check("it", needed)?;
        let gauge = amplitude.gauge(crossings.iter().map(|crossing| crossing.incoming));
        let request = |width| sum_over_spins(&amplitude, gauge, width);
        let program = |width| amplitude.program(request(width), vector_bytes, budget);
        // This refuses what no table can hold, so it comes before the colour tables.
        let mut single = program(backend.lanes())?;
        let modes = options.modes;
        let has_routines = Routine::is_available(backend)? && modes.choose(Mode::Routines, true);
        let most_narrow_steps = MOST_NARROW_STEPS[usize::from(backend.is_slow_when_wide())];
        let is_small = has_routines && single.steps() <= most_narrow_steps;
        if modes.choose(Mode::NarrowLanes, is_small) {
            single = program(backend.narrowed(4).lanes())?;
        }
        let basis = amplitude.basis_for(Flows::Fewest);
        let colour = ColourTables::shared(basis, amplitude.structure.n_colours, modes, budget)?;
        let batch = amplitude.estimated_bytes(request(1), vector_bytes);
        let has_batches = single.is_one_point()
            && modes.choose(Mode::PointsInLanes, batch <= LARGEST_BATCH)
            && budget.holds(needed + batch);
        let batch = has_batches.then(|| program(1)).transpose()?;
        let sums = [batch.unwrap_or_else(|| single.clone()), single];
        let (terms, incoming) = (amplitude.terms(), crossings[0].incoming);
        Ok(Self {
            options: *options,
            backend,
            n_legs: amplitude.roster.len(),
            incoming: (crossings.iter().all(|other| other.incoming == incoming))
                .then_some(incoming),
            has_orders: amplitude.orders.len() > 1,
            base_power: amplitude.base_power(),
            squares: Squares::new(&amplitude, &terms),
            colour,
            operators: operator_count(basis.partons()),
            sums,
            has_routines,
            plans: (0..Observable::COUNT).map(|_| Default::default()).collect(),
            amplitude,
            crossings,
            terms,
        })
    }

    fn budget(&self) -> Budget {
        self.options.budget()
    }

    /// The power of α_s that the results lack.
    #[inline(always)]
    pub fn coupling<R: Real>(&self, alpha_s: f64) -> R {
        R::from(alpha_s).powi(self.base_power)
    }

    /// The bytes of the tables, of the routines so far, and of one thread's scratch memory for |M|².
    pub fn memory(&self) -> usize {
        let programs = &self.sums[usize::from(Arc::ptr_eq(&self.sums[0], &self.sums[1]))..];
        let pass =
            |program: &Arc<Program>| Pass::new(self, program.clone(), Observable::BORN, true);
        let cells = programs.iter().flat_map(pass).map(|pass| pass.cells());
        let plans = self.plans.as_flattened().as_flattened().iter();
        let routines: usize = plans.filter_map(OnceBox::get).map(Plan::bytes).sum();
        let tables: usize = programs.iter().map(|program| program.bytes()).sum();
        let scratch = cells.max().unwrap_or_default() * 8 * self.backend.lanes();
        tables + routines + self.amplitude.bytes() + self.colour.sum.bytes() + scratch
    }

    /// The multiply-adds for |M|² of one case of a batch, counting no work twice where lanes repeat each other.
    pub fn multiply_adds(&self) -> f64 {
        let (program, squares) = (&self.sums[0], self.squares.fewest.len());
        let colour = self.colour.sum.multiply_adds() * program.amplitudes.states * squares;
        (program.useful_multiply_adds + (colour << program.lanes.bits)) as f64
    }
}
