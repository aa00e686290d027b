//! One run of a program: points in, amplitudes, sums over colour and spin, values out.

use super::batch::{ANY, Batch, DOUBT, ErrorLimit, LIMIT, SINGULAR, Task, Values};
use super::bound::Sensitivity;
use super::squares::Square;
use super::sums::{Tables, correlate, spin_tensors};
use super::workspace::Workspace;
use super::{Engine, Prepared};
use crate::kernels::{self, BLOCK, Validity};
use crate::numeric::Real;
use crate::simd::{Lanes, MOST_LANES};

pub(super) struct Call<'a, R: Real> {
    pub engine: &'a Engine,
    pub task: Task,
    pub momenta: &'a [[R; 4]],
    pub points: usize,
    pub batch: &'a mut dyn Batch<R>,
    pub error_limit: ErrorLimit,
}

/// The last point fills the lanes that are left over.
#[inline(always)]
fn point_in(points: &[usize], lane: usize) -> usize {
    points[lane.min(points.len() - 1)]
}

impl<R: Real> Call<'_, R> {
    pub(super) fn pass<V: Lanes<Scalar = R>>(
        &mut self,
        workspace: &mut Workspace<V>,
        prepared: &Prepared,
        tables: Option<Tables>,
        points: &[usize],
    ) {
        let (engine, task, program) = (self.engine, self.task, &*prepared.program);
        let mut notes = [V::ZERO; 4];
        V::enabled(
            #[inline(always)]
            || {
                let vectors = &mut workspace.vectors[..];
                engine.load(vectors, self.momenta, points);
                if task == Task::Helicity {
                    self.load_helicities(vectors, points);
                }
                let (legs, tolerance) = (engine.legs.host.len(), engine.model.momentum_tolerance);
                notes[SINGULAR] = kernels::prepare(vectors, program, &prepared.poles);
                let validity = kernels::validity(vectors, legs, tolerance);
                notes[DOUBT] = validity.doubt;
                notes[ANY] = kernels::sum_lanes(notes[SINGULAR] + notes[DOUBT], usize::MAX);
                kernels::recurse(vectors, program, points.len());
                let mut sensitivity = Sensitivity::default();
                if self.error_limit == ErrorLimit::Upper {
                    sensitivity = self.sensitivity(vectors, prepared, validity, points);
                }
                if program.assemblies.len() > 1 || task == Task::Terms {
                    self.add_squares(workspace, prepared, tables, points);
                } else {
                    self.square(workspace, prepared, tables, points);
                }
                notes[LIMIT] = match self.error_limit {
                    ErrorLimit::None => V::ZERO,
                    ErrorLimit::Upper => {
                        engine.error_bound(sensitivity, workspace.vectors[program.size])
                    }
                    ErrorLimit::Lower => {
                        kernels::least_loss(workspace.vectors, program, &prepared.poles)
                            * V::constant(R::EPSILON)
                    }
                };
            },
        );
        let values = Values {
            results: V::lane(&workspace.vectors[program.size..], 0),
            notes: V::lane(&notes, 0),
            operators: engine.operators,
            positions: &engine.legs.positions,
        };
        self.batch.deliver_lanes(points, &values);
    }

    #[inline(always)]
    fn load_helicities<V: Lanes>(&self, vectors: &mut [V], points: &[usize]) {
        let legs = self.engine.legs.host.len();
        let mut lanes = [&self.batch.helicities(points[0])[..legs]; MOST_LANES];
        if points.len() == 1 {
            return self.engine.load_helicities(vectors, &lanes[..1]);
        }
        for (lane, helicities) in lanes[..V::WIDTH].iter_mut().enumerate().skip(1) {
            *helicities = &self.batch.helicities(point_in(points, lane))[..legs];
        }
        self.engine.load_helicities(vectors, &lanes);
    }

    fn alpha_s(&self, points: &[usize]) -> [f64; MOST_LANES] {
        std::array::from_fn(|lane| self.batch.alpha_s(point_in(points, lane)))
    }

    #[inline(always)]
    fn sensitivity<V: Lanes>(
        &self,
        vectors: &mut [V],
        prepared: &Prepared,
        validity: Validity<V>,
        points: &[usize],
    ) -> Sensitivity<V> {
        let (engine, (arena, rest)) = (self.engine, vectors.split_at_mut(prepared.program.size));
        let room = &mut rest[2 * engine.results..];
        let alpha_s = if prepared.program.assemblies.len() > 1 {
            V::load(&self.alpha_s(points))
        } else {
            V::ZERO
        };
        engine.sensitivity(prepared, arena, validity, alpha_s, room)
    }

    /// From `program.amplitudes` to the results of the task.
    #[inline(always)]
    fn square<V: Lanes<Scalar = R>>(
        &self,
        workspace: &mut Workspace<V>,
        prepared: &Prepared,
        tables: Option<Tables>,
        points: &[usize],
    ) {
        let (engine, task, program) = (self.engine, self.task, &*prepared.program);
        let (arena, rest) = workspace.vectors.split_at_mut(program.size);
        let (results, rest) = rest.split_at_mut(2 * engine.results);
        let (flows, states) = (program.amplitudes.flows, program.amplitudes.states);
        let (work, array) = rest.split_at_mut(2 * BLOCK * flows);
        let amplitudes = &arena[program.amplitudes.at..][..flows * states];
        if let Some(tables) = tables {
            let (mut v, mut gluon) = ([V::ZERO; 3], None);
            if let Task::SpinColour { emitter } = task {
                gluon = Some(engine.legs.positions[emitter]);
                for lane in 0..V::WIDTH {
                    for (axis, &x) in self.batch.vector(point_in(points, lane))[1..]
                        .iter()
                        .enumerate()
                    {
                        v[axis].set(lane, x.into());
                    }
                }
            }
            let places = &mut *workspace.places;
            correlate(
                program,
                tables,
                arena,
                gluon.zip(Some(&v)),
                [work, array],
                places,
                results,
            );
        }
        if matches!(task, Task::Correlators { spin: true, .. }) {
            let roots = &mut array[..engine.colour.sum.squares.rows * states];
            let total = engine.sum(program, amplitudes, states, work, roots, results);
            let tensors = &mut results[engine.operators..][..6 * program.roster.gluons];
            spin_tensors(program, arena, roots, total, tensors);
        } else if tables.is_none() {
            engine.sum(program, amplitudes, states, work, &mut [], results);
        }
    }

    /// The same for several orders, or term by term.
    #[inline(never)]
    fn add_squares<V: Lanes<Scalar = R>>(
        &self,
        workspace: &mut Workspace<V>,
        prepared: &Prepared,
        tables: Option<Tables>,
        points: &[usize],
    ) {
        let (engine, program, count) = (self.engine, &*prepared.program, self.engine.results);
        let (first, by_term) = (program.size, self.task == Task::Terms);
        let alpha_s = self.alpha_s(points);
        // A task leaves the results that it lacks as they are, and they must not be NaN.
        workspace.vectors[first..][..2 * count].fill(V::ZERO);
        for square in if by_term {
            &engine.squares.by_term
        } else {
            &engine.squares.fewest
        } {
            let weight = square.form(&engine.amplitude, program, workspace.vectors, &alpha_s);
            self.square(workspace, prepared, tables, points);
            let (results, totals) = workspace.vectors[first..][..2 * count].split_at_mut(count);
            V::enabled(
                #[inline(always)]
                || {
                    if let Square::Product { term, .. } = *square
                        && by_term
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
