//! The arithmetic of one run of a program: from the inputs in the workspace to amplitudes, sums over
//! colour and spin, and the results.

use super::batch::{Task, cell};
use super::bound::Sensitivity;
use super::plan::{Room, Stages};
use super::squares::Square;
use super::sums::{Tables, correlate, spin_tensors};
use super::workspace::Workspace;
use super::{Engine, Prepared};
use crate::amplitude::leg;
use crate::error::Result;
use crate::kernels::{self, BLOCK};
use crate::simd::{Lanes, MOST_LANES, Symbol, Work};

pub(super) struct Pass<'a> {
    engine: &'a Engine,
    prepared: &'a Prepared,
    task: Task,
    bounded: bool,
    tables: Option<Tables<'a>>,
}

impl<'a> Pass<'a> {
    #[inline(always)]
    pub fn new<R>(
        engine: &'a Engine,
        prepared: &'a Prepared,
        (task, bounded): (Task, bool),
    ) -> Result<Self> {
        Ok(Self {
            engine,
            prepared,
            task,
            bounded,
            tables: engine.tables::<R>(task)?,
        })
    }

    /// It is all one stage.
    pub fn outline(&self, stages: &mut Stages) -> Room {
        let (engine, program) = (self.engine, &*self.prepared.program);
        let room = engine.room(self.prepared, self.task);
        let (array, first) = (program.amplitudes, program.size + cell::RESULTS);
        let (results, spin) = match self.task {
            Task::Born | Task::Helicity => (1, false),
            Task::Terms => (1 + engine.terms.len(), false),
            Task::Correlators { colour, spin } => (if colour { engine.operators } else { 1 }, spin),
            Task::SpinColour { .. } => (engine.operators, false),
        };
        let tensors = first + engine.operators;
        let pairs = self
            .tables
            .map_or(0, |_| array.flows * (array.flows + 1) / 2);
        let square = engine.colour.sum.multiply_adds() * array.states
            + pairs * (array.states + engine.operators);
        stages.add(Work {
            cells: room.vectors,
            results: &[
                program.size + cell::DOUBT..first + results,
                tensors..tensors + if spin { 6 * engine.tensors } else { 0 },
            ],
            steps: program.steps() + self.squares().len() * square,
            run: &|vectors| {
                for (position, &crossing) in engine.legs.crossing.iter().enumerate() {
                    vectors[position * leg::SIZE + leg::CROSSING] = Symbol::constant(crossing);
                }
                let places = &mut vec![0; room.places];
                self.compute(&mut Workspace { vectors, places }, MOST_LANES);
            },
        });
        room
    }

    /// The first `points` lanes may differ.
    #[inline(never)]
    pub fn compute<V: Lanes>(&self, workspace: &mut Workspace<V>, points: usize) {
        let (engine, prepared) = (self.engine, self.prepared);
        let (program, own) = (&*prepared.program, prepared.program.size);
        V::enabled(
            #[inline(always)]
            || {
                let vectors = &mut workspace.vectors[..];
                let (legs, tolerance) = (engine.legs.host.len(), engine.model.momentum_tolerance);
                let singular = kernels::prepare(vectors, program, &prepared.poles);
                let doubt = kernels::validity(vectors, legs, tolerance);
                vectors[own + cell::DOUBT] = doubt;
                vectors[own + cell::FAULTS] = doubt + singular;
                kernels::recurse(vectors, program, points);
                let mut sensitivity = Sensitivity::default();
                if self.bounded {
                    let (arena, rest) = vectors.split_at_mut(own);
                    let alpha_s = rest[cell::ALPHA_S];
                    let room = &mut rest[cell::RESULTS + 2 * engine.results..];
                    sensitivity = engine.sensitivity(prepared, arena, alpha_s, room);
                }
                if program.assemblies.len() > 1 || self.task == Task::Terms {
                    self.add_squares(workspace);
                } else {
                    self.square(workspace);
                }
                let cells = &mut workspace.vectors[own..];
                (cells[cell::BOUND], cells[cell::IMBALANCE]) = (V::ZERO, sensitivity.imbalance);
                if self.bounded {
                    cells[cell::BOUND] = self.error_bound(sensitivity, cells);
                }
            },
        );
    }

    /// From the `cells` after the arena.
    #[inline(always)]
    fn error_bound<V: Lanes>(&self, point: Sensitivity<V>, cells: &[V]) -> V {
        let (engine, value) = (self.engine, cells[cell::RESULTS]);
        match self.task {
            Task::Helicity => engine.error_bound_of_part(point, value),
            Task::SpinColour { .. } => {
                let mut norm = V::constant(1e-200);
                for &component in &cells[cell::VECTOR..][..3] {
                    norm = component.mul_add(component, norm);
                }
                engine.error_bound_of_part(point, value / norm)
            }
            _ => engine.error_bound(point, value),
        }
    }

    fn squares(&self) -> &[Square] {
        match self.task {
            Task::Terms => &self.engine.squares.by_term,
            _ => &self.engine.squares.fewest,
        }
    }

    /// From `program.amplitudes` to the results of the task.
    #[inline(always)]
    fn square<V: Lanes>(&self, workspace: &mut Workspace<V>) {
        let (engine, task, program) = (self.engine, self.task, &*self.prepared.program);
        let (arena, rest) = workspace.vectors.split_at_mut(program.size);
        let (inputs, rest) = rest.split_at_mut(cell::RESULTS);
        let (results, rest) = rest.split_at_mut(2 * engine.results);
        let (flows, states) = (program.amplitudes.flows, program.amplitudes.states);
        let (work, array) = rest.split_at_mut(2 * BLOCK * flows);
        let amplitudes = &arena[program.amplitudes.at..][..flows * states];
        if let Some(tables) = self.tables {
            let gluon = match task {
                Task::SpinColour { gluon } => Some(gluon.into()),
                _ => None,
            };
            let projected = gluon.zip(inputs[cell::VECTOR..].first_chunk());
            let places = &mut *workspace.places;
            correlate(
                program,
                tables,
                arena,
                projected,
                [work, array],
                places,
                results,
            );
        }
        if matches!(task, Task::Correlators { spin: true, .. }) {
            let roots = &mut array[..engine.colour.sum.squares.rows * states];
            let total = engine.sum(program, amplitudes, states, work, roots, results);
            let tensors = &mut results[engine.operators..][..6 * engine.tensors];
            spin_tensors(program, arena, roots, total, tensors);
        } else if self.tables.is_none() {
            engine.sum(program, amplitudes, states, work, &mut [], results);
        }
    }

    /// The same for several orders, or term by term.
    #[inline(never)]
    fn add_squares<V: Lanes>(&self, workspace: &mut Workspace<V>) {
        let (engine, program) = (self.engine, &*self.prepared.program);
        let (first, count) = (program.size + cell::RESULTS, engine.results);
        let alpha_s = workspace.vectors[program.size + cell::ALPHA_S];
        // A task leaves the results that it lacks as they are, and they must not be NaN.
        workspace.vectors[first..][..2 * count].fill(V::ZERO);
        for square in self.squares() {
            let weight = square.form(&engine.amplitude, program, workspace.vectors, alpha_s);
            self.square(workspace);
            let (results, totals) = workspace.vectors[first..][..2 * count].split_at_mut(count);
            V::enabled(
                #[inline(always)]
                || {
                    if let Square::Product { term, .. } = *square
                        && self.task == Task::Terms
                    {
                        totals[1 + term] = weight.mul_add(results[0], totals[1 + term]);
                    }
                    for (total, &result) in totals.iter_mut().zip(&*results) {
                        *total = weight.mul_add(result, *total);
                    }
                },
            );
        }
        workspace
            .vectors
            .copy_within(first + count..first + 2 * count, first);
    }
}
