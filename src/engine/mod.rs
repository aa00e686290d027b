//! Runs a process's programs on the points of a call: picks the program, fills the lanes, and
//! hands out the results. It knows nothing of averaging or α_s.

mod batch;
mod helicities;
mod pass;
mod queries;
mod sums;

pub(crate) use batch::{Batch, Task, Values};
pub(crate) use queries::{Arrangement, FORM_SLOTS, FORMS, Query};

use crate::amplitude::{Constants, Flows, Legs, Program, Request, Spins};
use crate::colour::{Basis, ColourTables};
use crate::error::Result;
use crate::kernels::BLOCK;
use crate::model::Model;
use crate::particle::Particle;
use crate::scratch::{Budget, Scratch};
use crate::simd::{Backend, Lanes};
use once_cell::race::OnceBox;
use std::sync::Arc;

/// A batch has a point in each lane while that takes at most this many bytes. Beyond, the lanes
/// hold polarisations, which wastes some of them but stays in the cache.
const LARGEST_BATCH: f64 = 6e6;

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

/// A shared program with one process's constants.
struct Bound {
    program: Arc<Program>,
    constants: Constants,
    /// The time of one run with its colour sum, in multiply-adds.
    cost: usize,
    /// The length of the workspace for the Born.
    vectors: usize,
}

impl Bound {
    /// The points in one run.
    #[inline]
    fn width<V: Lanes>(&self) -> usize {
        if self.program.request.is_for_one_point() {
            1
        } else {
            V::WIDTH
        }
    }
}

pub(crate) struct Engine {
    pub model: Model,
    pub backend: Backend,
    pub scratch: Scratch,
    pub legs: Legs,
    colour: Arc<ColourTables>,
    /// Whether batches in double precision use [`Variant::Points`].
    batches: bool,
    variants: [OnceBox<Bound>; 8],
}

fn request(model: &Model, backend: Backend, legs: &Legs, variant: Variant) -> Request {
    let lanes = legs.structure.gluons.min(backend.lanes().ilog2() as usize);
    let (spins, flows, lane_gluons) = match variant {
        Variant::Points => (Spins::Summed, Flows::Fewest, 0),
        Variant::Polarisations => (Spins::Summed, Flows::Fewest, lanes),
        Variant::HelicityOfPoints | Variant::OneHelicity => (Spins::One, Flows::Fewest, 0),
        Variant::EachHelicity => (Spins::Each, Flows::Fewest, lanes),
        Variant::Amplitudes => (Spins::One, Flows::All, 0),
        Variant::LeadingFlows => (Spins::Summed, Flows::Leading, lanes),
        Variant::LeadingFlowsOfHelicity => (Spins::One, Flows::Leading, 0),
    };
    let single = spins == Spins::One && !matches!(variant, Variant::HelicityOfPoints);
    let lane_parts = single && backend.lanes() >= 4 && !legs.structure.has_widths();
    Request {
        structure: legs.structure.clone(),
        n_colours: model.n_colours,
        spins,
        flows,
        lane_gluons,
        lane_parts,
    }
}

impl Engine {
    /// `outgoing` is a process in scope, with its `n_in` first legs crossed.
    pub fn new(
        model: &Model,
        backend: Backend,
        n_in: usize,
        outgoing: &[Particle],
    ) -> Result<Self> {
        let (legs, budget) = (Legs::new(model, n_in, outgoing), Budget(model.memory_limit));
        let (single, vector_bytes) = (
            request(model, backend, &legs, Variant::Polarisations),
            8 * backend.lanes(),
        );
        let needed =
            single.estimated_bytes(vector_bytes) + ColourTables::estimated_bytes(single.basis());
        budget.check("it", needed)?;
        // This refuses what no table can hold, so it comes before the colour tables.
        let _program = Program::shared(&single, vector_bytes, budget)?;
        let batch = request(model, backend, &legs, Variant::Points).estimated_bytes(vector_bytes);
        let engine = Self {
            model: model.clone(),
            backend,
            scratch: Scratch::new(needed as usize),
            colour: ColourTables::shared(single.basis(), model.n_colours, budget)?,
            batches: single.lane_gluons == 0
                || (batch <= LARGEST_BATCH && budget.check("it", needed + batch).is_ok()),
            legs,
            variants: Default::default(),
        };
        engine.bound(Variant::Polarisations)?;
        engine.bound(engine.batch_variant())?;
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

    /// Built at the first call. Threads that race each build it, and none waits.
    #[inline]
    fn bound(&self, variant: Variant) -> Result<&Bound> {
        self.variants[variant as usize].get_or_try_init(|| self.bind(variant))
    }

    #[cold]
    fn bind(&self, variant: Variant) -> Result<Box<Bound>> {
        let request = request(&self.model, self.backend, &self.legs, variant);
        // Only double-double arithmetic asks for points in lanes when batches do not.
        let double_double = matches!(variant, Variant::Points) && !self.batches;
        let vector_bytes = if double_double {
            16
        } else {
            8 * self.backend.lanes()
        };
        let program = Program::shared(&request, vector_bytes, self.budget())?;
        let constants = Constants::new(&self.model, &self.legs, &program)?;
        let cost = program.cost()
            + self.colour.sum.multiply_adds() * program.amplitudes.states
            + 200 * self.legs.legs.len();
        Ok(Box::new(Bound {
            vectors: program.size + self.results() + 2 * BLOCK * program.amplitudes.flows,
            program,
            constants,
            cost,
        }))
    }

    /// The basis of all colour flows.
    pub fn basis(&self) -> Basis {
        Basis {
            gluons: self.legs.structure.gluons,
            lines: self.legs.structure.lines(),
            commutators: false,
        }
    }

    /// The bytes of the tables and of one thread's scratch memory for |M|².
    pub fn memory(&self) -> usize {
        let built =
            [Variant::Polarisations, self.batch_variant()].map(|v| self.variants[v as usize].get());
        let mut programs: Vec<&Arc<Program>> =
            built.iter().flatten().map(|bound| &bound.program).collect();
        programs.dedup_by(|a, b| Arc::ptr_eq(a, b));
        let vectors = built.iter().flatten().map(|bound| bound.vectors).max();
        let tables: usize = programs.iter().map(|program| program.bytes()).sum();
        tables + self.colour.sum.bytes() + vectors.unwrap_or_default() * 8 * self.backend.lanes()
    }

    /// For one point of a batch, counting no work twice where lanes repeat each other.
    pub fn multiply_adds(&self) -> f64 {
        self.variants[self.batch_variant() as usize].get().map_or(
            0.0,
            |Bound { program, .. }| {
                let colour = self.colour.sum.multiply_adds() * program.amplitudes.states;
                (program.useful_multiply_adds + (colour << program.request.lane_gluons)) as f64
            },
        )
    }
}
