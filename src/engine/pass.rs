//! One run of a program: points in, amplitudes, sums over colour and spin, values out.

use super::batch::{Call, Task, Values, exchange};
use super::{Bound, Engine};
use crate::amplitude::{Program, leg};
use crate::colour::{Correlations, Matchings, operator_count, operator_of};
use crate::error::Result;
use crate::kernels::{self, BLOCK, Sides, sum_lanes};
use crate::numeric::Real;
use crate::scratch::grow;
use crate::simd::{Lanes, MOST_LANES};

/// The diagonal, the weight and the three-vector of a correlation.
const FORM: usize = 5;
/// Whether a lane's point is singular, and whether it may be invalid.
const FLAGS: usize = 2;

/// One thread's memory. `vectors` holds the program's arena, then the form, the flags, the
/// results, the kernels' buffers, and an array for the task.
pub(super) struct Workspace<V> {
    pub vectors: Vec<V>,
    places: Vec<u32>,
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
    #[inline]
    pub fn reserve(&mut self, engine: &Engine, vectors: usize, places: usize) -> Result<()> {
        engine
            .budget()
            .check("this call", (vectors * size_of::<V>()) as f64)?;
        if self.vectors.len() < vectors {
            // Nothing in it is kept, so the old memory goes before the new is taken.
            self.vectors = Vec::new();
            grow(&mut self.vectors, vectors, V::ZERO)?;
        }
        grow(&mut self.places, places, 0)
    }
}

/// What a task needs for its colour correlators.
#[derive(Clone, Copy)]
pub(super) struct Tables<'a> {
    correlations: &'a Correlations,
    matchings: Option<&'a Matchings>,
}

impl Engine {
    /// `None` if the task has no colour correlators. `wide` is the program for its full lanes.
    #[inline]
    pub(super) fn tables(&self, task: Task, wide: &Bound) -> Result<Option<Tables<'_>>> {
        let matchings = match task {
            Task::Correlators { colour: true, .. } if wide.program.request.lane_gluons > 0 => {
                self.colour.matchings(self.budget())?
            }
            Task::Correlators { colour: true, .. } | Task::Weighted => None,
            _ => return Ok(None),
        };
        Ok(Some(Tables {
            correlations: self.colour.correlations(self.budget())?,
            matchings,
        }))
    }

    fn operators(&self) -> usize {
        operator_count(self.legs.structure.boson_item())
    }

    fn results(&self) -> usize {
        self.operators() + 6 * self.legs.structure.gluons
    }

    /// The length of the workspace for a task.
    #[inline]
    pub(super) fn vectors(&self, program: &Program, task: Task) -> usize {
        let (flows, states) = (program.amplitudes.flows, program.amplitudes.states);
        let array = match task {
            Task::Correlators { spin: false, .. } if !self.colour.has_matchings() => 0,
            Task::Born | Task::Helicity => 0,
            Task::Weighted | Task::Correlators { .. } => flows * states,
        };
        program.size + FORM + FLAGS + self.results() + 2 * BLOCK * flows + array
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

/// What the lanes of a weighted pass ask for.
#[derive(Default)]
struct Forms {
    /// By lane, the gluon slot that changed places with slot 0.
    exchanged: [usize; MOST_LANES],
    /// The first `count` are needed; with none, all are.
    operators: [usize; MOST_LANES],
    count: usize,
}

impl<R: Real> Call<'_, R> {
    /// Loads each point's form, and moves its emitter to gluon slot 0, where the form is applied.
    #[inline(always)]
    fn load_forms<V: Lanes<Scalar = R>>(
        &self,
        vectors: &mut [V],
        program: &Program,
        points: &[usize],
        forms: &mut Forms,
    ) {
        let legs = &self.engine.legs;
        vectors[program.size..][..FORM].fill(V::ZERO);
        let lanes = V::flatten_mut(vectors);
        let used = if program.request.lane_gluons > 0 {
            V::WIDTH
        } else {
            points.len()
        };
        for (lane, exchanged) in forms.exchanged.iter_mut().enumerate().take(used) {
            let request = self.batch.correlation(points[lane.min(points.len() - 1)]);
            let form = &mut lanes[program.size * V::WIDTH + lane..];
            form[0] = request.diagonal;
            let slot = legs.slots[request.emitter];
            if slot < legs.structure.gluons {
                for (entry, value) in [request.weight, request.v[1], request.v[2], request.v[3]]
                    .into_iter()
                    .enumerate()
                {
                    form[(1 + entry) * V::WIDTH] = value;
                }
                for entry in leg::GIVEN..=leg::CROSSING {
                    lanes.swap(
                        entry * V::WIDTH + lane,
                        (slot * leg::SIZE + entry) * V::WIDTH + lane,
                    );
                }
                *exchanged = slot;
            }
            if request.spectator != request.emitter {
                let operator = operator_of(
                    exchange(slot, *exchanged),
                    exchange(legs.slots[request.spectator], *exchanged),
                );
                if !forms.operators[..forms.count].contains(&operator) {
                    forms.operators[forms.count] = operator;
                    forms.count += 1;
                }
            }
        }
    }

    pub(super) fn pass<V: Lanes<Scalar = R>>(
        &mut self,
        workspace: &mut Workspace<V>,
        bound: &Bound,
        tables: Option<Tables>,
        points: &[usize],
    ) {
        let (engine, task, program) = (self.engine, self.task, &*bound.program);
        let Workspace { vectors, places } = workspace;
        let mut forms = Forms::default();
        V::enabled(
            #[inline(always)]
            || {
                engine.load(vectors, self.momenta, points);
                if task == Task::Weighted {
                    self.load_forms(vectors, program, points, &mut forms);
                }
                if task == Task::Helicity {
                    for lane in 0..V::WIDTH {
                        engine.load_helicities(
                            vectors,
                            lane,
                            self.batch.helicities(points[lane.min(points.len() - 1)]),
                        );
                    }
                }
                vectors[program.size + FORM] = kernels::prepare(vectors, program, &bound.constants);
                if task == Task::Helicity {
                    let mut chosen = [None; MOST_LANES];
                    for (chosen, &point) in chosen.iter_mut().zip(points) {
                        *chosen = engine.configuration(program, self.batch.helicities(point));
                    }
                    kernels::choose_configurations(vectors, program, &chosen[..points.len()]);
                }
                vectors[program.size + FORM + 1] = kernels::doubts(
                    vectors,
                    engine.legs.legs.len(),
                    engine.model.momentum_tolerance,
                );
            },
        );
        kernels::recurse(vectors, program);

        let (arena, rest) = vectors.split_at_mut(program.size);
        let (form, rest) = rest.split_at_mut(FORM + FLAGS);
        let (results, rest) = rest.split_at_mut(engine.results());
        let (flows, states) = (program.amplitudes.flows, program.amplitudes.states);
        let (work, array) = rest.split_at_mut(2 * BLOCK * flows);
        let amplitudes = &arena[program.amplitudes.at..][..flows * states];
        let spin = matches!(task, Task::Correlators { spin: true, .. });
        if let Some(tables) = tables {
            let weighted =
                (task == Task::Weighted).then_some((&*form, &forms.operators[..forms.count]));
            correlate(
                bound,
                tables,
                arena,
                weighted,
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

        let (flags, results) = (V::flatten(&form[FORM..]), V::flatten(results));
        for (lane, &point) in points.iter().enumerate() {
            let values = Values {
                results: &results[lane..],
                stride: V::WIDTH,
                operators: engine.operators(),
                slots: &engine.legs.slots,
                exchanged: forms.exchanged[lane],
            };
            if flags[V::WIDTH + lane] == R::ZERO || self.batch.confirm(point) {
                self.batch
                    .deliver(point, (flags[lane] == R::ZERO).then_some(&values));
            }
        }
    }
}

impl Engine {
    /// Stores the Born in `results[0]`, and returns the colour sum of each lane before any factor.
    pub(super) fn sum<V: Lanes>(
        &self,
        bound: &Bound,
        amplitudes: &[V],
        states: usize,
        work: &mut [V],
        roots: &mut [V],
        results: &mut [V],
    ) -> V {
        V::enabled(
            #[inline(always)]
            || {
                let total = kernels::colour_sum(&self.colour.sum, amplitudes, states, work, roots);
                results[0] = sum_lanes(total, bound.program.request.lane_gluons)
                    * V::exact(bound.constants.scale);
                total
            },
        )
    }
}

fn spin_tensors<V: Lanes>(bound: &Bound, arena: &[V], roots: &[V], total: V, out: &mut [V]) {
    V::enabled(
        #[inline(always)]
        || {
            let scale = V::exact(bound.constants.scale);
            for (gluon, out) in out.chunks_exact_mut(6).enumerate() {
                let frame = &arena[gluon * leg::SIZE + leg::FRAME..];
                let tensor = kernels::spin_tensor(
                    roots,
                    total,
                    gluon,
                    bound.program.request.lane_gluons,
                    frame,
                );
                for (out, entry) in out.iter_mut().zip(tensor) {
                    *out = entry * scale;
                }
            }
        },
    );
}

/// `weighted` has the form and the operators that are needed. `room` takes changed amplitudes.
fn correlate<V: Lanes>(
    bound: &Bound,
    tables: Tables,
    arena: &[V],
    weighted: Option<(&[V], &[usize])>,
    [work, room]: [&mut [V]; 2],
    places: &mut [u32],
    results: &mut [V],
) {
    V::enabled(
        #[inline(always)]
        || {
            let (request, array) = (&bound.program.request, bound.program.amplitudes);
            let left = &arena[array.at..][..array.flows * array.states];
            let mut scale = V::exact(bound.constants.scale) * V::constant(2.0);
            let mut sides = Sides {
                left,
                right: left,
                flows: array.flows,
                states: array.states,
                lane_gluons: request.lane_gluons,
            };
            let correlations = tables.correlations;
            if let Some(matchings) = tables.matchings {
                kernels::matched_correlators(matchings, &sides, work, room, results);
            } else {
                match weighted {
                    Some((form, _)) if request.structure.gluons == 0 => scale = scale * form[0],
                    Some((form, _)) => {
                        let frame = &arena[leg::FRAME..];
                        kernels::weigh_polarisations(left, form, frame, request.lane_gluons, room);
                        sides.right = &room[..left.len()];
                    }
                    None => {}
                }
                let wanted = weighted.map(|w| w.1).filter(|wanted| !wanted.is_empty());
                kernels::colour_correlators(correlations, &sides, wanted, work, places, results);
            }
            for result in &mut results[..correlations.used] {
                *result = sum_lanes(*result, request.lane_gluons) * scale;
            }
        },
    );
}
