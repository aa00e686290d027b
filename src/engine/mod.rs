//! Runs a process's programs on the points of a call: picks the program, fills the lanes, and
//! hands out the results. It knows nothing of averaging, and leaves the base power of α_s to its
//! caller.

mod batch;
mod bound;
mod classes;
mod flavours;
mod forms;
mod helicities;
mod pass;
mod plan;
mod queries;
mod run;
mod squares;
mod sums;
mod workspace;

pub(crate) use batch::{Batch, Task, Values};
pub(crate) use bound::CAUTION;
pub(crate) use classes::Want;
pub(crate) use flavours::{Case, Cases, ClassValues, Crossing};
pub(crate) use helicities::Inspected;
pub(crate) use queries::{Answers, Arrangement, FORM_GLUONS, FORMS, Queries, Query, answer, input};

use crate::amplitude::{
    Amplitude, CouplingPowers, Flows, Gauge, LaneUse, Legs, Poles, Program, Request, Spins,
};
use crate::colour::{ColourTables, operator_count};
use crate::error::Result;
use crate::kernels::BLOCK;
use crate::model::Model;
use crate::modes::Mode;
use crate::scratch::{Budget, Scratch};
use crate::simd::{Backend, Routine};
use once_cell::race::OnceBox;
use plan::{LEAST_DEFERRED_STEPS, Plan, Purpose};
use squares::Squares;
use std::sync::Arc;

/// A batch has a point in each lane while that takes at most this many bytes. Beyond, the lanes
/// hold polarisations, which wastes some of them but stays in the cache.
const LARGEST_BATCH: f64 = 6e6;

/// Up to so many steps, one point is faster on four lanes than on eight: a third vector's polarisations
/// save little, and roots and quotients take longer. The second is for processors whose wide vectors are slow.
const MOST_NARROW_STEPS: [usize; 2] = [2_000, 30_000];

/// The programs that a process can have.
#[derive(Clone, Copy)]
enum Variant {
    /// The sum over spins, with a point in each lane.
    Points,
    /// The sum over spins of one point.
    Polarisations,
    /// One helicity configuration for each point, and the same for a single point.
    HelicityOfPoints,
    OneHelicity,
    EachHelicity,
    Amplitudes,
    LeadingFlows,
    LeadingFlowsOfHelicity,
}

/// A shared program with the denominators of one crossing.
struct Prepared {
    program: Arc<Program>,
    poles: Poles,
    /// The time of one run with its colour sum, in multiply-adds.
    cost: usize,
    /// The length of the workspace for the Born.
    vectors: usize,
    /// From the square of one graph without colour and spin to a value, and the colour's share of that.
    weight: f64,
    colour: f64,
}

pub(crate) struct Engine {
    pub model: Model,
    pub backend: Backend,
    pub scratch: Scratch,
    pub legs: Legs,
    pub amplitude: Arc<Amplitude>,
    pub terms: Vec<CouplingPowers>,
    gauge: Gauge,
    squares: Squares,
    colour: Arc<ColourTables>,
    /// Whether the forms of dipoles are best served by sums of squares.
    pub has_many_flows: bool,
    /// The numbers of colour operators, of spin tensors, and of all results of a run.
    operators: usize,
    pub tensors: usize,
    results: usize,
    /// Whether batches use [`Variant::Points`].
    batches: bool,
    /// That of [`Variant::Polarisations`].
    single: Request,
    variants: [OnceBox<Arc<Prepared>>; 8],
    has_routines: bool,
    /// Whether one point gets a plan of its own, which is quicker to make.
    defers_batches: bool,
    /// By purpose: in double, in double-double, and that one.
    plans: Box<[[OnceBox<Plan>; 3]]>,
}

fn request(amplitude: &Amplitude, backend: Backend, gauge: Gauge, variant: Variant) -> Request {
    let roster = &amplitude.roster;
    let polarisations = |vectors| LaneUse::polarisations(roster, vectors, backend.lanes());
    let (points, gluons) = (LaneUse::default(), polarisations(roster.gluon_set()));
    let parts = LaneUse {
        parts: backend.lanes() >= 4 && amplitude.modes.choose(Mode::PackedNumbers, true),
        ..points
    };
    let (spins, flows, lanes) = match variant {
        Variant::Points => (Spins::Summed, Flows::Fewest, points),
        Variant::Polarisations => (Spins::Summed, Flows::Fewest, polarisations(roster.vectors)),
        Variant::HelicityOfPoints => (Spins::One, Flows::Fewest, points),
        Variant::OneHelicity => (Spins::One, Flows::Fewest, parts),
        Variant::EachHelicity => (Spins::Each, Flows::Fewest, gluons),
        Variant::Amplitudes => (Spins::One, Flows::All, parts),
        Variant::LeadingFlows => (Spins::Summed, Flows::Leading, gluons),
        Variant::LeadingFlowsOfHelicity => (Spins::One, Flows::Leading, parts),
    };
    Request {
        spins,
        flows,
        // The phases of amplitudes are those of the caller's frame.
        gauge: if flows == Flows::All {
            Gauge::Feynman
        } else {
            gauge
        },
        lanes,
    }
}

impl Engine {
    /// About the least memory that an engine needs, with one thread's scratch.
    pub fn estimated_bytes(amplitude: &Amplitude, backend: Backend) -> f64 {
        let single = request(amplitude, backend, Gauge::Feynman, Variant::Polarisations);
        amplitude.estimated_bytes(single, 8 * backend.lanes())
            + ColourTables::estimated_bytes(amplitude.basis_for(Flows::Fewest))
    }

    pub fn new(
        model: &Model,
        backend: Backend,
        legs: Legs,
        amplitude: Arc<Amplitude>,
        gauge: Gauge,
    ) -> Result<Self> {
        let (budget, vector_bytes) = (Budget(model.memory_limit), 8 * backend.lanes());
        let [mut single, batch] = [Variant::Polarisations, Variant::Points]
            .map(|v| request(&amplitude, backend, gauge, v));
        let basis = amplitude.basis_for(Flows::Fewest);
        let needed = Self::estimated_bytes(&amplitude, backend);
        budget.check("it", needed)?;
        // This refuses what no table can hold, so it comes before the colour tables.
        let program = amplitude.program(single, vector_bytes, budget)?;
        let modes = model.modes;
        let has_routines = Routine::is_available(backend)? && modes.choose(Mode::Routines, true);
        let most_narrow_steps = MOST_NARROW_STEPS[usize::from(backend.is_slow_when_wide())];
        if modes.choose(
            Mode::NarrowLanes,
            has_routines && program.steps() <= most_narrow_steps,
        ) {
            single = request(
                &amplitude,
                backend.narrowed(4),
                gauge,
                Variant::Polarisations,
            );
        }
        let batch = amplitude.estimated_bytes(batch, vector_bytes);
        let (terms, operators) = (amplitude.terms(), operator_count(basis.partons()));
        let tensors = amplitude.roster.gauge_bosons().count();
        let colour = ColourTables::shared(basis, model.n_colours, modes, budget)?;
        let mut engine = Self {
            model: model.clone(),
            backend,
            scratch: Scratch::new(needed as usize),
            legs,
            squares: Squares::new(&amplitude, &terms),
            has_many_flows: modes.choose(
                Mode::SquaresForDipoles,
                colour.sum.flows > forms::MOST_FLOWS,
            ),
            colour,
            operators,
            tensors,
            results: (operators + 6 * tensors).max(1 + terms.len()),
            batches: !single.lanes.is_one_point()
                || (modes.choose(Mode::PointsInLanes, batch <= LARGEST_BATCH)
                    && budget.holds(needed + batch)),
            single,
            variants: Default::default(),
            has_routines,
            defers_batches: false,
            plans: (0..Purpose::count(basis.gluons))
                .map(|_| Default::default())
                .collect(),
            amplitude,
            terms,
            gauge,
        };
        engine.prepared(Variant::Polarisations)?;
        let steps = engine.prepared(engine.batch_variant())?.program.steps();
        engine.defers_batches = single.lanes.is_one_point()
            && modes.choose(Mode::DeferredRoutines, steps >= LEAST_DEFERRED_STEPS);
        Ok(engine)
    }

    fn budget(&self) -> Budget {
        Budget(self.model.memory_limit)
    }

    fn batch_variant(&self) -> Variant {
        if self.batches {
            Variant::Points
        } else {
            Variant::Polarisations
        }
    }

    /// The back end for `points` points of a task.
    #[inline(always)]
    fn backend_for(&self, task: Task, points: usize) -> Backend {
        let polarisations = 1 << self.single.lanes.bits;
        self.backend.narrowed(match task {
            Task::Helicity => points,
            _ if self.batches => points.max(polarisations),
            _ => polarisations,
        })
    }

    /// Built at the first call. Threads that race each build it, and none waits.
    #[inline]
    fn prepared(&self, variant: Variant) -> Result<&Arc<Prepared>> {
        self.variants[variant as usize].get_or_try_init(|| self.prepare(variant).map(Box::new))
    }

    #[cold]
    fn prepare(&self, variant: Variant) -> Result<Arc<Prepared>> {
        let request = match variant {
            Variant::Polarisations => self.single,
            _ => request(&self.amplitude, self.backend, self.gauge, variant),
        };
        let vector_bytes = 8 * self.backend.lanes();
        let program = self
            .amplitude
            .program(request, vector_bytes, self.budget())?;
        let cost = program.work()
            + self.colour.sum.multiply_adds()
                * program.amplitudes.states
                * program.squared_arrays()
            + 200 * self.legs.host.len();
        let lines = self.amplitude.basis.lines.saturating_sub(1);
        let colour = self.colour.sum.diagonal * self.amplitude.n_colours.powi(2 * lines as i32);
        let states = program.vector_states << program.request.lanes.bits;
        let work = (2 * BLOCK * program.amplitudes.flows).max(program.magnitudes.len());
        Ok(Arc::new(Prepared {
            vectors: program.size + batch::cell::RESULTS + 2 * self.results + work,
            weight: colour * states as f64 * program.scale.parts().0,
            colour,
            poles: Poles::new(&program, self.legs.incoming()),
            program,
            cost,
        }))
    }

    /// The bytes of the tables, of the routines so far, and of one thread's scratch memory for |M|².
    pub fn memory(&self) -> usize {
        let built =
            [Variant::Polarisations, self.batch_variant()].map(|v| self.variants[v as usize].get());
        let mut programs: Vec<&Arc<Program>> = built.iter().flatten().map(|p| &p.program).collect();
        programs.dedup_by(|a, b| Arc::ptr_eq(a, b));
        let vectors = built
            .iter()
            .flatten()
            .map(|prepared| prepared.vectors)
            .max();
        let tables: usize = programs.iter().map(|program| program.bytes()).sum();
        // The plan for one point shares its routines with the whole one.
        let bytes = |plan: &OnceBox<Plan>| plan.get().map_or(0, Plan::bytes);
        let routines = (self.plans.iter()).map(|[whole, _, alone]| bytes(whole).max(bytes(alone)));
        let tables =
            tables + routines.sum::<usize>() + self.amplitude.bytes() + self.colour.sum.bytes();
        tables + vectors.unwrap_or_default() * 8 * self.backend.lanes()
    }

    /// For one point of a batch, counting no work twice where lanes repeat each other.
    pub fn multiply_adds(&self) -> f64 {
        self.variants[self.batch_variant() as usize]
            .get()
            .map_or(0.0, |prepared| {
                let program = &prepared.program;
                let colour = self.colour.sum.multiply_adds()
                    * program.amplitudes.states
                    * self.squares.fewest.len();
                (program.useful_multiply_adds + (colour << program.request.lanes.bits)) as f64
            })
    }
}
