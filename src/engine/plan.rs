//! What an observable needs, worked out at its first call: its programs, their routines, and the room
//! for them.

use super::observable::{Colour, Observable, Spin, Values, cell};
use super::sums::{Layout, gluon_operators};
use super::workspace::{Room, Workspace};
use super::{Crossing, Engine};
use crate::amplitude::{Flows, Gauge, LaneUse, LegSet, Poles, Program, Request, Spins, leg};
use crate::error::Result;
use crate::kernels;
use crate::modes::Mode;
use crate::numeric::DoubleDouble;
use crate::shared::Shared;
use crate::simd::{Lanes, Line, MOST_LANES, Routine, Symbol, Work};
use std::ops::Range;
use std::sync::Arc;

/// Longer code does not stay in the second cache, and the kernels' loops over spin states are then as fast.
/// For one helicity they have nothing to loop over, and the time to record a routine sets the limit.
const MOST_STEPS: usize = 80_000;
const MOST_STEPS_OF_ONE_HELICITY: usize = 300_000;

/// Up to this many flows, a dipole's Tᵢ·Tₖ is fastest from the products of two flows. Beyond, it is
/// fastest as a sum of squares.
const MOST_FLOWS_FOR_PRODUCTS: usize = 12;

/// The passes of one observable.
pub(super) struct Plan {
    /// The first is for full lanes. The last is for a few cases that are left over, and may be the same.
    pub passes: Vec<Pass>,
    /// From so many cases on, the first pass takes them side by side. Fewer each take the pass with this number.
    least_side_by_side: usize,
    for_one_case: usize,
    /// The lanes that the last pass needs for one case.
    lanes_of_one: usize,
    pub room: Room,
}

/// The work of one program for one observable. It has *stages*: the amplitudes with what follows from
/// them alone, and then one for each kind of projection.
pub(super) struct Pass {
    /// Its place among the passes of its plan.
    pub number: usize,
    pub program: Arc<Program>,
    pub poles: Poles,
    pub observable: Observable,
    pub bounded: bool,
    /// Whether [`Colour::Pair`] is a sum of squares, whose densities serve all projections.
    pub has_densities: bool,
    /// Otherwise it takes the upper half of each operator's matrix of flows.
    pub matrices: Vec<Vec<DoubleDouble>>,
    pub layout: Layout,
    /// The size of the program's arena, and whether all lanes work on one case.
    pub arena: usize,
    is_one_case: bool,
    /// The routine of each stage that is small enough for one.
    routines: Vec<Option<Arc<Recorded>>>,
    /// The time of one pass, in multiply-adds of the kernels.
    cost: usize,
}

/// All that a routine depends on.
#[derive(Clone, PartialEq)]
struct Key {
    program: usize,
    observable: Observable,
    bounded: bool,
    has_densities: bool,
    stage: usize,
    incoming: Option<LegSet>,
    lanes: usize,
}

struct Recorded {
    routine: Routine,
    /// While the program lives, no other gets the address in the routine's key.
    _program: Arc<Program>,
}

impl Plan {
    /// The cheaper pass when `left` cases remain, and how many of them it takes. A routine for one case
    /// can beat even the kernels on full lanes.
    #[inline(always)]
    pub fn next<V: Lanes>(&self, left: usize) -> (&Pass, usize) {
        match left.min(V::WIDTH) {
            count if count >= self.least_side_by_side => (&self.passes[0], count),
            _ => (&self.passes[self.for_one_case], 1),
        }
    }

    /// How many lanes so many cases can use.
    #[inline(always)]
    pub fn lanes_for(&self, cases: usize) -> usize {
        match cases >= self.least_side_by_side {
            true => cases.max(self.lanes_of_one),
            false => self.lanes_of_one,
        }
    }

    /// The bytes of its routines.
    pub fn bytes(&self) -> usize {
        let routines = self.passes.iter().flat_map(Pass::routines);
        routines.map(Routine::bytes).sum()
    }
}

impl Pass {
    pub const AMPLITUDES: usize = 0;

    /// The stage of a projection on the gluon at this position, or of the identity.
    #[inline(always)]
    pub fn projection_stage(gluon: Option<usize>) -> usize {
        gluon.map_or(1, |gluon| 2 + gluon)
    }

    /// Does a stage by its routine, if it has one.
    #[inline(always)]
    pub fn routine_runs<V: Lanes>(&self, stage: usize, workspace: &mut Workspace<V>) -> bool {
        let (vectors, constants) = (&mut *workspace.vectors, workspace.constants);
        matches!(self.routines.get(stage), Some(Some(recorded)) if recorded.routine.run(vectors, constants))
    }

    /// The results in lane 0.
    #[inline(always)]
    pub fn values<'a, V: Lanes>(&self, vectors: &'a [V]) -> Values<'a, V::Scalar> {
        Values {
            cells: V::lane(&vectors[self.arena..], 0),
            classes: self.layout.classes,
            first_operator: self.layout.first_operator,
        }
    }

    fn routines(&self) -> impl Iterator<Item = &Routine> {
        self.routines.iter().flatten().map(|kept| &kept.routine)
    }

    pub fn new(
        engine: &Engine,
        program: Arc<Program>,
        observable: Observable,
        bounded: bool,
    ) -> Result<Self> {
        let (colour, budget) = (&engine.colour, engine.budget());
        let operator = |crossing: &Crossing| crossing.operator as usize;
        let mut operators = Vec::from_iter(engine.crossings.iter().map(operator));
        if observable.spin == Spin::CorrelatedTensors {
            operators = gluon_operators(&program).collect();
        }
        operators.sort_unstable();
        operators.dedup();
        let bytes_of = |&operator: &usize| colour.signed_squares_bytes(operator);
        let bytes = || operators.iter().map(bytes_of).sum();
        let has_densities = observable.colour == Colour::Pair
            && program.tabulation.values.is_empty()
            && engine.has_many_flows()
            && budget.holds(bytes());
        // The tables are built here, so that no run fails half way.
        if matches!(observable.colour, Colour::Pairs | Colour::Pair) {
            colour.correlations(budget)?;
        }
        let mut matrices = Vec::new();
        if has_densities || observable.spin == Spin::CorrelatedTensors {
            budget.check("its colour operators", bytes())?;
            (operators.iter())
                .try_for_each(|&operator| colour.signed_squares(operator, budget).map(drop))?;
        } else if observable.colour == Colour::Pair {
            let entries = program.amplitudes.flows.pow(2) as f64 * operators.len() as f64;
            budget.reserve("its colour operators", 8.0 * entries)?;
            matrices.resize(engine.operators, Vec::new());
            for &operator in &operators {
                matrices[operator] = colour.correlations(budget)?.matrix(operator);
            }
        }
        let squared = colour.sum.multiply_adds() * program.amplitudes.states;
        Ok(Self {
            number: 0,
            poles: Poles::new(&program, engine.incoming.unwrap_or_default()),
            layout: Layout::new(engine, &program, observable, has_densities),
            arena: program.size,
            is_one_case: program.is_one_point(),
            cost: program.work() + squared * program.squared_arrays() + 200 * engine.n_legs,
            routines: Vec::new(),
            matrices,
            program,
            observable,
            bounded,
            has_densities,
        })
    }

    /// The vectors that the kernels work on.
    pub fn cells(&self) -> usize {
        self.arena + self.layout.cells()
    }

    /// What the stages of the projections read of the arena.
    fn kept_for_projections(&self, gluons: usize) -> Vec<Range<usize>> {
        let program = &*self.program;
        let array = program.amplitudes;
        let mut starts: Vec<usize> = program.assemblies.iter().map(|order| order.at).collect();
        starts.extend(starts.is_empty().then_some(array.at));
        let length = program.squared_arrays() * array.flows * array.states;
        let weights = program.tabulation.values.iter().flatten();
        (starts.iter().map(|&at| at..at + length))
            .chain(weights.map(|&[weight, _]| weight as usize..weight as usize + 1))
            .chain((0..gluons).map(kernels::frame_cells))
            .collect()
    }

    /// Gives each stage a routine, if it is small enough.
    fn record(&mut self, engine: &Engine) {
        let (program, arena) = (self.program.clone(), self.arena);
        let gluons = match self.observable.colour {
            Colour::Pair => program.roster.gluons.min(2),
            _ => program.roster.gluons,
        };
        let has_projections = self.observable.spin == Spin::Projections;
        let end = arena + cell::RESULTS + self.layout.results();
        let mut results = Vec::from_iter(Some(arena + cell::ERROR..end));
        if has_projections {
            results.extend(self.kept_for_projections(gluons));
        }
        let steps = program.steps() + self.first_steps(engine);
        let is_wanted = engine.options.modes.choose(Mode::AmplitudeRoutine, true);
        let first = is_wanted.then(|| {
            self.routine(engine, (steps, &results), &|workspace| {
                for position in (0..engine.n_legs).filter(|_| engine.incoming.is_some()) {
                    let sign = Symbol::constant(engine.crossings[0].sign(position));
                    workspace.vectors[position * leg::SIZE + leg::CROSSING] = sign;
                }
                self.amplitudes(engine, workspace, MOST_LANES)
            })
        });
        self.routines.push(first.flatten());
        if let Some(first) = &self.routines[0] {
            self.cost = first.routine.cost().unwrap_or(self.cost);
        }
        if has_projections && !self.has_densities {
            let results = std::slice::from_ref(&results[0]);
            let steps = self.projection_steps(engine);
            for gluon in [None].into_iter().chain((0..gluons).map(Some)) {
                let stage =
                    |workspace: &mut Workspace<_>| self.projection(engine, workspace, gluon);
                let routine = self.routine(engine, (steps, results), &stage);
                self.routines.push(routine);
            }
        }
    }

    /// The routine of the next stage, which has about so many `steps` and writes `results`.
    fn routine(
        &self,
        engine: &Engine,
        (steps, results): (usize, &[Range<usize>]),
        stage: &dyn Fn(&mut Workspace<Symbol>) -> Result<()>,
    ) -> Option<Arc<Recorded>> {
        static ROUTINES: Shared<Key, Recorded> = Shared::new();
        let Program { spins, lanes, .. } = *self.program;
        let most_steps = match spins {
            Spins::One => MOST_STEPS_OF_ONE_HELICITY,
            _ => MOST_STEPS,
        };
        let key = Key {
            program: Arc::as_ptr(&self.program).addr(),
            observable: self.observable,
            bounded: self.bounded,
            has_densities: self.has_densities,
            stage: self.routines.len(),
            incoming: engine.incoming.filter(|_| self.routines.is_empty()),
            lanes: engine.backend.lanes(),
        };
        let work = Work {
            cells: self.cells(),
            results,
            steps,
            run: &|vectors| {
                let (places, constants) = (&mut vec![0; self.layout.places][..], &[][..]);
                let workspace = &mut Workspace {
                    vectors,
                    places,
                    constants,
                };
                stage(workspace).expect("the pass has built its tables")
            },
        };
        let record = || {
            let routine = engine.routine(work, 1 << lanes.bits)?;
            let _program = self.program.clone();
            Some(Recorded { routine, _program })
        };
        (steps <= most_steps).then(|| ROUTINES.get_if(&key, record))?
    }
}

impl Engine {
    /// Whether a dipole's Tᵢ·Tₖ is best taken as a sum of squares.
    pub fn has_many_flows(&self) -> bool {
        let has_many = self.colour.sum.flows > MOST_FLOWS_FOR_PRODUCTS;
        self.options.modes.choose(Mode::SquaresForDipoles, has_many)
    }

    /// The routine for work that fills at least this many `lanes`. `None` leaves the work to the kernels,
    /// as when there is no memory for it.
    pub fn routine(&self, work: Work, lanes: usize) -> Option<Routine> {
        (self.has_routines && self.budget().reserve("a routine", work.bytes()).is_ok())
            .then(|| Routine::new([self.backend, self.backend.narrowed(lanes)], work))
    }

    /// The plan in the precision `R`. Threads that race each make it, and none waits.
    #[inline(always)]
    pub(super) fn plan<R>(&self, observable: Observable, bounded: bool) -> Result<&Plan> {
        let words = size_of::<R>() / size_of::<f64>();
        let plan = &self.plans[observable.number()][usize::from(bounded)][words - 1];
        match plan.get() {
            Some(plan) => Ok(plan),
            None => plan.get_or_try_init(move || self.new_plan(observable, bounded, words)),
        }
    }

    /// The programs of an observable: one with a case in each lane if that is worth having, and one for a
    /// single case.
    fn programs_for(&self, observable: Observable) -> Result<Vec<Arc<Program>>> {
        let roster = &self.amplitude.roster;
        let [batch, single] = self.sums.each_ref().map(|program| program.lanes);
        let gluons = LaneUse::polarisations(roster, roster.gluon_set(), self.backend.lanes());
        let flows = match observable.colour {
            Colour::LeadingFlows => Flows::Leading,
            Colour::Amplitudes => Flows::All,
            Colour::Flows if self.amplitude.basis.can_use_commutators() => Flows::All,
            _ => Flows::Fewest,
        };
        // The phases of amplitudes are those of the caller's frame.
        let gauge = match observable.colour {
            Colour::Amplitudes => Gauge::Feynman,
            _ => self.sums[0].gauge,
        };
        let packed =
            self.backend.lanes() >= 4 && self.options.modes.choose(Mode::PackedNumbers, true);
        let one = |packed| Request::OneHelicity {
            flows,
            gauge,
            packed,
        };
        let sum = |lanes| Request::Sum {
            flows,
            gauge,
            lanes,
        };
        let requests = match (observable.spin, flows) {
            (Spin::Helicity, Flows::Fewest) => vec![one(false), one(packed)],
            (Spin::Helicity, _) => vec![one(packed)],
            (Spin::EachHelicity, _) => vec![Request::EachHelicity {
                gauge,
                lanes: gluons,
            }],
            (_, Flows::Fewest) => vec![sum(batch), sum(single)],
            _ => vec![sum(single)],
        };
        let program =
            |request| (self.amplitude).program(request, 8 * self.backend.lanes(), self.budget());
        requests.into_iter().map(program).collect()
    }

    /// A number has so many `words` of 64 bits.
    #[cold]
    fn new_plan(&self, observable: Observable, bounded: bool, words: usize) -> Result<Box<Plan>> {
        let mut programs = self.programs_for(observable)?;
        programs.dedup_by(|a, b| (a.lanes, a.is_packed) == (b.lanes, b.is_packed));
        let pass = |program| Pass::new(self, program, observable, bounded);
        let mut passes = programs.into_iter().map(pass).collect::<Result<Vec<_>>>()?;
        // A call on narrow vectors takes room for the widest, so that a longer one allocates nothing.
        let bytes = |cells: usize| cells * 8 * words * self.backend.lanes();
        // Double-double takes twice the memory that was planned for.
        if words > 1 && !self.budget().holds(2.0 * bytes(passes[0].cells()) as f64) {
            passes.drain(..passes.len() - 1);
        }
        let mut cells = 0;
        for (number, pass) in passes.iter_mut().enumerate() {
            pass.number = number;
            if words == 1 && self.has_routines {
                pass.record(self);
            }
            let reach = pass.routines().map(Routine::cells);
            cells = reach.fold(cells.max(pass.cells()), usize::max);
        }
        self.budget().check("this call", bytes(cells) as f64)?;
        if let [wide, _] = &mut passes[..]
            && let Some(taken) = self.options.modes.forced(Mode::BatchProgram)
        {
            wide.cost = if taken { 0 } else { usize::MAX };
        }
        let (wide, single) = (&passes[0], &passes[passes.len() - 1]);
        let least_side_by_side = match wide.is_one_case {
            true => usize::MAX,
            false if passes.len() == 1 => 1,
            false => (wide.cost / single.cost).saturating_add(1),
        };
        Ok(Box::new(Plan {
            least_side_by_side,
            for_one_case: usize::from(single.cost <= wide.cost) * single.number,
            lanes_of_one: 1 << single.program.lanes.bits,
            room: Room {
                lines: bytes(cells).div_ceil(size_of::<Line>()),
                places: passes[0].layout.places,
            },
            passes,
        }))
    }
}
