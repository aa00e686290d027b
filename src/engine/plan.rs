//! What a kind of call needs, worked out at the first such call: its programs, their routines, and
//! the room for them.

use super::batch::Task;
use super::{Engine, Prepared, Variant};
use crate::amplitude::{Program, Request, Spins};
use crate::error::Result;
use crate::modes::Mode;
use crate::numeric::Real;
use crate::shared::Shared;
use crate::simd::{Lanes, Routine, Work};
use std::sync::Arc;

/// Longer code does not stay in the second cache, and the kernels' loops over spin states are then as fast.
/// For one helicity they have nothing to loop over, and the time to record a routine sets the limit.
const MOST_STEPS: usize = 80_000;
const MOST_STEPS_OF_ONE_HELICITY: usize = 300_000;

/// From so many steps on, the routines for batches wait for the first batch.
pub(super) const LEAST_DEFERRED_STEPS: usize = 20_000;

/// A kind of call. With the same program, calls of one purpose do the same arithmetic.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    /// A task, and whether it is bounded.
    Values(Task, bool),
    Queries {
        bounded: bool,
    },
    /// One of four kinds of results for the classes of a family, and whether it is bounded.
    Classes(usize, bool),
}

impl Purpose {
    /// How many there are.
    pub fn count(gluons: usize) -> usize {
        10 + 2 * (7 + gluons)
    }

    #[inline(always)]
    fn number(self) -> usize {
        let (task, bounded) = match self {
            Self::Values(task, bounded) => (task, bounded),
            Self::Queries { bounded } => return usize::from(bounded),
            Self::Classes(kind, bounded) => return 2 + 2 * kind + usize::from(bounded),
        };
        let task = match task {
            Task::Born => 0,
            Task::Helicity => 1,
            Task::Terms => 2,
            Task::Correlators { colour, spin } => 3 + usize::from(colour) + 2 * usize::from(spin),
            Task::SpinColour { gluon } => 7 + usize::from(gluon),
        };
        10 + 2 * task + usize::from(bounded)
    }
}

/// The vectors and the places that a workspace needs.
#[derive(Clone, Copy, Default)]
pub(super) struct Room {
    pub vectors: usize,
    pub places: usize,
}

/// All that a routine depends on.
#[derive(Clone, PartialEq)]
struct Key {
    program: usize,
    purpose: usize,
    stage: usize,
    incoming: u32,
    lanes: usize,
    tolerance: f64,
}

struct Kept {
    routine: Routine,
    /// While it lives, no other program gets the address in its key.
    _program: Arc<Program>,
}

/// A program, and a routine for each stage of its work that is small enough.
pub(super) struct Way {
    pub prepared: Arc<Prepared>,
    /// What a call needs of the program, at hand: its size, and whether it has several orders.
    pub size: usize,
    pub has_orders: bool,
    is_one_point: bool,
    routines: Vec<Option<Arc<Kept>>>,
    /// The time of one run, in multiply-adds of the kernels.
    cost: usize,
}

impl Way {
    /// Does a stage by its routine, if it has one.
    #[inline(always)]
    pub fn runs<V: Lanes>(&self, stage: usize, workspace: &mut [V]) -> bool {
        matches!(self.routines.get(stage), Some(Some(kept)) if kept.routine.run(workspace))
    }

    /// The points in one run.
    #[inline(always)]
    fn width<V: Lanes>(&self) -> usize {
        if self.is_one_point { 1 } else { V::WIDTH }
    }

    fn routines(&self) -> impl Iterator<Item = &Routine> {
        self.routines.iter().flatten().map(|kept| &kept.routine)
    }
}

/// Gives a way its routines, stage by stage.
pub(super) struct Stages<'a> {
    engine: &'a Engine,
    way: &'a mut Way,
    purpose: Purpose,
    are_wanted: bool,
}

impl Stages<'_> {
    pub fn add(&mut self, work: Work) {
        static ROUTINES: Shared<Key, Kept> = Shared::new();
        let (engine, program) = (self.engine, &self.way.prepared.program);
        let key = Key {
            program: Arc::as_ptr(program).addr(),
            purpose: self.purpose.number(),
            stage: self.way.routines.len(),
            incoming: engine.legs.incoming(),
            lanes: engine.backend.lanes(),
            tolerance: engine.model.momentum_tolerance,
        };
        let Request { spins, lanes, .. } = program.request;
        let most_steps = match spins {
            Spins::One => MOST_STEPS_OF_ONE_HELICITY,
            _ => MOST_STEPS,
        };
        let is_wanted = self.are_wanted
            && work.steps <= most_steps
            && (key.stage > 0 || engine.model.modes.choose(Mode::AmplitudeRoutine, true));
        let record = || {
            let routine = engine.routine(work, 1 << lanes.bits)?;
            let _program = program.clone();
            Some(Kept { routine, _program })
        };
        let kept = is_wanted.then(|| ROUTINES.get_if(&key, record));
        self.way.routines.push(kept.flatten());
    }
}

pub(super) struct Plan {
    /// For full lanes, and for a few points left over.
    wide: Way,
    single: Way,
    pub room: Room,
}

impl Plan {
    /// The cheaper way when `left` points remain, and how many of them it takes. A routine for one point
    /// can beat even the kernels on full lanes.
    #[inline(always)]
    pub fn next<V: Lanes>(&self, left: usize) -> (&Way, usize) {
        let count = self.wide.width::<V>().min(left);
        if count * self.single.cost > self.wide.cost {
            (&self.wide, count)
        } else {
            (&self.single, 1)
        }
    }

    /// The bytes of its routines.
    pub fn bytes(&self) -> usize {
        let is_same = Arc::ptr_eq(&self.wide.prepared.program, &self.single.prepared.program);
        let single = self.single.routines().filter(|_| !is_same);
        self.wide.routines().chain(single).map(Routine::bytes).sum()
    }
}

/// Adds the stages of the work with one program, and gives the room that the kernels need for it.
type Outline<'a> = &'a dyn Fn(&Prepared, &mut Stages) -> Result<Room>;

impl Engine {
    /// The routine for work that fills at least this many `lanes`. `None` leaves the work to the kernels,
    /// as when there is no memory for it.
    pub fn routine(&self, work: Work, lanes: usize) -> Option<Routine> {
        (self.has_routines && self.budget().reserve("a routine", work.bytes()).is_ok())
            .then(|| Routine::new([self.backend, self.backend.narrowed(lanes)], work))
    }

    /// Threads that race each make it, and none waits.
    #[inline(always)]
    pub(super) fn plan<R: Real>(&self, purpose: Purpose, outline: Outline) -> Result<&Plan> {
        let words = size_of::<R>() / size_of::<f64>();
        self.plans[purpose.number()][words - 1]
            .get_or_try_init(|| self.new_plan(purpose, words, true, outline))
    }

    /// The same for a call with one point.
    #[inline(always)]
    pub(super) fn plan_for_one<R: Real>(
        &self,
        purpose: Purpose,
        outline: Outline,
    ) -> Result<&Plan> {
        if self.defers_batches && size_of::<R>() == size_of::<f64>() {
            return self.plans[purpose.number()][2]
                .get_or_try_init(|| self.new_plan(purpose, 1, false, outline));
        }
        self.plan::<R>(purpose, outline)
    }

    /// A number has so many `words`. Without `batches`, the plan has only the way for one point.
    #[cold]
    fn new_plan(
        &self,
        purpose: Purpose,
        words: usize,
        batches: bool,
        outline: Outline,
    ) -> Result<Box<Plan>> {
        let [wide, single] = match purpose {
            Purpose::Values(Task::Helicity, _) => [Variant::HelicityOfPoints, Variant::OneHelicity],
            _ => [self.batch_variant(), Variant::Polarisations],
        };
        let (mut wide, single) = (self.prepared(wide)?, self.prepared(single)?);
        let bytes = self.workspace_bytes(wide.vectors, 8 * words);
        // Double-double takes twice the memory that was planned for.
        if !batches || (words > 1 && !self.budget().holds(2.0 * bytes as f64)) {
            wide = single;
        }
        let mut room = Room::default();
        let mut way = |prepared: &Arc<Prepared>| {
            let mut way = Way {
                prepared: prepared.clone(),
                size: prepared.program.size,
                has_orders: prepared.program.assemblies.len() > 1,
                is_one_point: prepared.program.request.lanes.is_one_point(),
                routines: Vec::new(),
                cost: prepared.cost,
            };
            let mut stages = Stages {
                engine: self,
                way: &mut way,
                purpose,
                are_wanted: words == 1 && self.has_routines,
            };
            let own = outline(prepared, &mut stages)?;
            let reach = way.routines().map(Routine::cells).max();
            room.vectors = room.vectors.max(own.vectors).max(reach.unwrap_or(0));
            room.places = room.places.max(own.places);
            if let Some(Some(first)) = way.routines.first() {
                way.cost = first.routine.cost().unwrap_or(way.cost);
            }
            Ok(way)
        };
        let (mut wide, single) = (way(wide)?, way(single)?);
        if let Some(taken) = self.model.modes.forced(Mode::BatchProgram) {
            wide.cost = if taken { 0 } else { usize::MAX };
        }
        let room = self.check_room(room, 8 * words)?;
        Ok(Box::new(Plan { wide, single, room }))
    }
}
