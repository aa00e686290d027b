//! One run of a program: points in, amplitudes, sums over colour and spin, values out.

use super::batch::{Call, Task, Values};
use super::sums::{Tables, correlate, spin_tensors};
use super::{Bound, Engine};
use crate::amplitude::leg;
use crate::colour::operator_count;
use crate::error::Result;
use crate::kernels::{self, BLOCK};
use crate::numeric::Real;
use crate::scratch::grow;
use crate::simd::{Lanes, MOST_LANES};

/// One thread's memory. `vectors` holds the program's arena, then the results, the kernels'
/// buffers, and an array for the task.
pub(super) struct Workspace<V> {
    pub vectors: Vec<V>,
    pub places: Vec<u32>,
}

impl<V> Default for Workspace<V> {
    fn default() -> Self {
        Self {
            vectors: Vec::new(),
            places: Vec::new(),
        }
    }
}

impl<V: Lanes> Workspace<V> {
    /// Makes room for a task with either program.
    #[inline(always)]
    pub fn reserve(&mut self, engine: &Engine, [a, b]: [&Bound; 2], task: Task) -> Result<()> {
        let vectors = engine.vectors(a, task).max(engine.vectors(b, task));
        let places = match task {
            Task::Born | Task::Helicity => 0,
            _ => 2 * a.program.amplitudes.flows,
        };
        engine
            .budget()
            .check("this call", (vectors * size_of::<V>()) as f64)?;
        if self.vectors.len() < vectors || self.places.len() < places {
            self.enlarge(vectors, places)?;
        }
        Ok(())
    }

    #[cold]
    fn enlarge(&mut self, vectors: usize, places: usize) -> Result<()> {
        if self.vectors.len() < vectors {
            // Nothing in it is kept, so the old memory goes before the new is taken.
            self.vectors = Vec::new();
            grow(&mut self.vectors, vectors, V::ZERO)?;
        }
        grow(&mut self.places, places, 0)
    }
}

impl Engine {
    fn operators(&self) -> usize {
        operator_count(self.legs.structure.boson_item())
    }

    pub(super) fn results(&self) -> usize {
        self.operators() + 6 * self.legs.structure.gluons
    }

    /// The length of the workspace for a task.
    #[inline(always)]
    pub(super) fn vectors(&self, bound: &Bound, task: Task) -> usize {
        let array = bound.program.amplitudes;
        match task {
            Task::Born | Task::Helicity => bound.vectors,
            Task::Correlators { spin: false, .. } if !self.colour.has_matchings() => bound.vectors,
            _ => bound.vectors + array.flows * array.states,
        }
    }

    /// Puts the momenta of `points` into the lanes; the last point fills those left over.
    #[inline(always)]
    pub(super) fn load<V: Lanes>(
        &self,
        vectors: &mut [V],
        momenta: &[[V::Scalar; 4]],
        points: &[usize],
    ) {
        let legs = &self.legs;
        let (records, count) = (vectors.as_chunks_mut::<{ leg::SIZE }>().0, legs.legs.len());
        let mut sources = [&momenta[points[points.len() - 1] * count..][..count]; MOST_LANES];
        for lane in 0..V::WIDTH - 1 {
            sources[lane] = &momenta[points[lane.min(points.len() - 1)] * count..][..count];
        }
        for ((record, &leg), &crossing) in records.iter_mut().zip(&legs.legs).zip(&legs.crossing) {
            let mut components = [[V::Scalar::ZERO; MOST_LANES]; 4];
            for lane in 0..V::WIDTH {
                for (component, value) in components.iter_mut().zip(sources[lane][leg]) {
                    component[lane] = value;
                }
            }
            let [energy, x, y, z] = components;
            let inputs = [
                V::gather(energy),
                V::gather(x),
                V::gather(y),
                V::gather(z),
                V::constant(crossing),
            ];
            record[leg::GIVEN..=leg::CROSSING].copy_from_slice(&inputs);
        }
    }
}

impl<R: Real> Call<'_, R> {
    pub(super) fn pass<V: Lanes<Scalar = R>>(
        &mut self,
        workspace: &mut Workspace<V>,
        bound: &Bound,
        tables: Option<Tables>,
        points: &[usize],
    ) {
        let (engine, task, program) = (self.engine, self.task, &*bound.program);
        let Workspace { vectors, places } = workspace;
        let point = |lane: usize| points[lane.min(points.len() - 1)];
        // Whether a lane's point is singular, and whether it may be invalid.
        let mut flags = [V::ZERO; 2];
        V::enabled(
            #[inline(always)]
            || {
                engine.load(vectors, self.momenta, points);
                if task == Task::Helicity {
                    for lane in 0..V::WIDTH {
                        engine.load_helicities(vectors, lane, self.batch.helicities(point(lane)));
                    }
                }
                let (legs, tolerance) = (engine.legs.legs.len(), engine.model.momentum_tolerance);
                flags[0] = kernels::prepare(vectors, program, &bound.constants);
                flags[1] = kernels::doubts(vectors, legs, tolerance);
            },
        );
        if task == Task::Helicity {
            let mut chosen = [None; MOST_LANES];
            for (chosen, &point) in chosen.iter_mut().zip(points) {
                *chosen = engine.configuration(program, self.batch.helicities(point));
            }
            kernels::choose_configurations(vectors, program, &chosen[..points.len()]);
        }
        kernels::recurse(vectors, program);

        let (arena, rest) = vectors.split_at_mut(program.size);
        let (results, rest) = rest.split_at_mut(engine.results());
        let (flows, states) = (program.amplitudes.flows, program.amplitudes.states);
        let (work, array) = rest.split_at_mut(2 * BLOCK * flows);
        let amplitudes = &arena[program.amplitudes.at..][..flows * states];
        let spin = matches!(task, Task::Correlators { spin: true, .. });
        if let Some(tables) = tables {
            let (mut v, mut gluon) = ([V::ZERO; 3], None);
            if let Task::SpinColour { emitter } = task {
                gluon = Some(engine.legs.slots[emitter]);
                for lane in 0..V::WIDTH {
                    for (axis, &x) in self.batch.vector(point(lane))[1..].iter().enumerate() {
                        V::flatten_mut(&mut v)[axis * V::WIDTH + lane] = x.into();
                    }
                }
            }
            correlate(
                bound,
                tables,
                arena,
                gluon.zip(Some(&v)),
                [work, array],
                places,
                results,
            );
        }
        if spin {
            let roots = &mut array[..engine.colour.sum.squares.ends.len() * states];
            let total = engine.sum(bound, amplitudes, states, work, roots, results);
            spin_tensors(
                bound,
                arena,
                roots,
                total,
                &mut results[engine.operators()..],
            );
        } else if tables.is_none() {
            engine.sum(bound, amplitudes, states, work, &mut [], results);
        }

        let (flags, results) = (V::flatten(&flags), V::flatten(results));
        for (lane, &point) in points.iter().enumerate() {
            let values = Values {
                results: &results[lane..],
                stride: V::WIDTH,
                operators: engine.operators(),
                slots: &engine.legs.slots,
            };
            if flags[V::WIDTH + lane] == R::ZERO || self.batch.confirm(point) {
                self.batch
                    .deliver(point, (flags[lane] == R::ZERO).then_some(&values));
            }
        }
    }
}
