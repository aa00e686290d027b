//! The arithmetic of a family of flavours: from its partial amplitudes to the results of each class.

use super::bound::{CAUTION, size_over};
use super::plan::{Room, Stages};
use super::{Engine, Prepared};
use crate::amplitude::{GaugeBoson, Program};
use crate::colour::{Coefficients, pair_operators};
use crate::error::Result;
use crate::kernels::{self, BLOCK, Sides};
use crate::numeric::Real;
use crate::simd::{Lanes, MOST_LANES, Work};

/// The results that each class gets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Want {
    Born,
    /// ⟨Tᵢ·Tₖ⟩, and if a gluon emits ⟨v·M|Tᵢ·Tₖ|v·M⟩.
    Dipole,
    /// The Born and every colour operator at its place. If `spin`, six entries of each gluon's
    /// and photon's tensor follow from [`Engine::first_tensor`] on.
    Correlators {
        spin: bool,
    },
}

impl Want {
    #[inline(always)]
    pub(super) fn number(self) -> usize {
        match self {
            Self::Born => 0,
            Self::Dipole => 1,
            Self::Correlators { spin } => 2 + usize::from(spin),
        }
    }
}

/// The cells of the workspace that follow the arena.
pub(super) mod cell {
    /// The three components of a dipole's v.
    pub const VECTOR: usize = 0;
    /// 1 if the point is singular, and a bound on the relative error of its largest Born.
    pub const SINGULAR: usize = 3;
    pub const BOUND: usize = 4;
    /// `[result][class]`.
    pub const RESULTS: usize = 5;
}

/// The workspace from the results on.
struct Arrays<'a, V> {
    results: &'a mut [V],
    work: &'a mut [V],
    /// Two arrays of the size of all partial amplitudes; the second only for spin correlations.
    changed: &'a mut [V],
    projected: &'a mut [V],
    overlaps: &'a mut [V],
}

pub(super) struct Classes<'a> {
    pub engine: &'a Engine,
    pub prepared: &'a Prepared,
    pub want: Want,
    pub bounded: bool,
}

impl Classes<'_> {
    pub const START: usize = 0;

    /// The stage that finishes a dipole.
    #[inline(always)]
    pub fn stage(spin: bool) -> usize {
        1 + usize::from(spin)
    }

    /// The lengths of the [`Arrays`].
    #[inline(always)]
    fn lengths(&self) -> [usize; 5] {
        let program = &*self.prepared.program;
        let (partials, tabulation) = (program.partials, &program.tabulation);
        let array = program.n_partials * partials.flows * partials.states;
        let results = match self.want {
            Want::Born => 1,
            Want::Dipole => 2,
            Want::Correlators { .. } => self.engine.results,
        };
        [
            results * tabulation.values.len(),
            (2 * BLOCK * partials.flows).max(program.magnitudes.len()),
            array,
            if self.want == Want::Born { 0 } else { array },
            tabulation.overlaps.len(),
        ]
    }

    /// The arena, the cells before the results, and the rest.
    #[inline(always)]
    fn parts<'a, V>(&self, vectors: &'a mut [V]) -> (&'a mut [V], &'a mut [V], Arrays<'a, V>) {
        let [results, work, changed, projected, _] = self.lengths();
        let (arena, rest) = vectors.split_at_mut(self.prepared.program.size);
        let (cells, rest) = rest.split_at_mut(cell::RESULTS);
        let (results, rest) = rest.split_at_mut(results);
        let (work, rest) = rest.split_at_mut(work);
        let (changed, rest) = rest.split_at_mut(changed);
        let (projected, overlaps) = rest.split_at_mut(projected);
        let arrays = Arrays {
            results,
            work,
            changed,
            projected,
            overlaps,
        };
        (arena, cells, arrays)
    }

    pub fn outline(&self, stages: &mut Stages) -> Result<Room> {
        let (engine, program, lengths) = (self.engine, &*self.prepared.program, self.lengths());
        let (first, array) = (program.size + cell::RESULTS, lengths[2]);
        let (cells, results) = (
            first + lengths.iter().sum::<usize>(),
            first..first + lengths[0],
        );
        let (tabulation, flows) = (&program.tabulation, program.partials.flows);
        let dots: usize = tabulation.overlaps.iter().map(|dots| dots.len()).sum();
        let terms = tabulation.values.iter().flatten();
        let tabulate = dots * flows * program.vector_states + terms.clone().count();
        let mut outputs = Vec::new();
        outputs.push(program.size + cell::SINGULAR..first);
        let mut steps = engine.colour.sum.multiply_adds() * array / flows + tabulate;
        match self.want {
            Want::Born => outputs.push(results.clone()),
            Want::Correlators { spin } => {
                // The recording cannot fail.
                pair_operators(program.roster.partons())
                    .try_for_each(|operator| engine.operator(operator).map(drop))?;
                let tensors = 6 * engine.tensors * usize::from(spin);
                steps += engine.operators * (array * flows + tabulate)
                    + tensors * (2 * array + tabulate);
                outputs.push(results.clone());
            }
            Want::Dipole => {
                steps *= usize::from(self.bounded);
                outputs.push(program.partials.at..program.partials.at + array);
                outputs.extend(terms.map(|&[weight, _]| weight as usize..weight as usize + 1));
                outputs.extend((0..program.roster.gluons.min(1)).map(kernels::frame_cells));
            }
        }
        stages.add(Work {
            cells,
            results: &outputs,
            steps: program.steps() + steps,
            run: &|vectors| {
                self.start(vectors, MOST_LANES)
                    .expect("its tables are built")
            },
        });
        for spin in [false, true] {
            if self.want == Want::Dipole && (!spin || program.roster.gluons > 0) {
                stages.add(Work {
                    cells,
                    results: std::slice::from_ref(&results),
                    steps: tabulate + usize::from(spin) * (2 * array + tabulate),
                    run: &|vectors| self.dipole(vectors, spin),
                });
            }
        }
        Ok(Room {
            vectors: cells,
            places: 0,
        })
    }

    /// The partial amplitudes, and the results unless they are a dipole's. The first `points` lanes may
    /// differ.
    pub fn start<V: Lanes>(&self, vectors: &mut [V], points: usize) -> Result<()> {
        let (engine, program) = (self.engine, &*self.prepared.program);
        let (arena, cells, mut arrays) = self.parts(vectors);
        V::enabled(
            #[inline(always)]
            || cells[cell::SINGULAR] = kernels::prepare(arena, program, &self.prepared.poles),
        );
        kernels::recurse(arena, program, points);
        if self.want == Want::Dipole && !self.bounded {
            return Ok(());
        }
        let has_tensors = self.want == Want::Correlators { spin: true };
        engine.born(program, arena, &mut arrays, has_tensors);
        if self.bounded {
            V::enabled(
                #[inline(always)]
                || {
                    // The weights have their powers of α_s already.
                    let point = engine.sensitivity(self.prepared, arena, V::ZERO, arrays.work);
                    let mut largest = V::ZERO;
                    for born in &arrays.results[..program.tabulation.values.len()] {
                        largest = largest.max(born.abs());
                    }
                    let mut bound = engine.error_bound(point, largest);
                    // A family squares its partial amplitudes before they cancel, which doubles the loss.
                    if engine.amplitude.grows {
                        let terms = kernels::largest_terms(program, arena, arrays.overlaps);
                        let loss = size_over(terms, largest);
                        bound = loss.mul_add(V::constant(CAUTION * V::Scalar::EPSILON), bound);
                    }
                    cells[cell::BOUND] = bound;
                },
            );
        }
        match self.want {
            Want::Correlators { spin } => engine.correlators(program, arena, &mut arrays, spin),
            _ => Ok(()),
        }
    }

    /// The next step for a dipole, with the matrix of each lane's colour operator.
    pub fn apply_operators<V: Lanes>(
        &self,
        vectors: &mut [V],
        matrices: &[&Coefficients; MOST_LANES],
    ) {
        let (program, (arena, _, arrays)) = (&*self.prepared.program, self.parts(vectors));
        let partials = partials(program, arena);
        kernels::apply_operators(program, matrices, partials, arrays.work, arrays.changed);
    }

    /// The last one.
    pub fn dipole<V: Lanes>(&self, vectors: &mut [V], spin: bool) {
        let (program, (arena, cells, mut arrays)) = (&*self.prepared.program, self.parts(vectors));
        let (partials, flows) = (partials(program, arena), program.partials.flows);
        kernels::overlaps(program, [partials, arrays.changed], flows, arrays.overlaps);
        arrays.store(program, arena, 0);
        if spin {
            let v = std::array::from_fn(|axis| cells[cell::VECTOR + axis]);
            project(
                program,
                arena,
                GaugeBoson::gluon(0),
                v,
                partials,
                arrays.projected,
            );
            let sides = [&*arrays.projected, arrays.changed];
            kernels::overlaps(program, sides, flows, arrays.overlaps);
            arrays.store(program, arena, 1);
        }
    }
}

fn partials<'a, V>(program: &Program, arena: &'a [V]) -> &'a [V] {
    let array = program.partials;
    &arena[array.at..][..program.n_partials * array.flows * array.states]
}

/// Applies (v·e)(v·e) to the polarisation of a gluon or photon.
fn project<V: Lanes>(
    program: &Program,
    arena: &[V],
    boson: GaugeBoson,
    [x, y, z]: [V; 3],
    array: &[V],
    out: &mut [V],
) {
    let sides = Sides {
        left: array,
        right: array,
        flows: program.partials.flows,
        states: program.partials.states,
        lanes: program.request.lanes,
    };
    V::enabled(
        #[inline(always)]
        || {
            kernels::weigh_polarisations(
                &sides,
                boson,
                [V::ZERO, V::constant(1.0), x, y, z],
                arena,
                out,
            )
        },
    );
}

impl<V: Lanes> Arrays<'_, V> {
    /// Turns the overlaps into one result of each class.
    fn store(&mut self, program: &Program, arena: &[V], result: usize) {
        let first = result * program.tabulation.values.len();
        kernels::class_values(program, arena, self.overlaps, &mut self.results[first..]);
    }
}

impl Engine {
    /// The matrix of a colour operator, built at the first call.
    pub fn operator(&self, operator: usize) -> Result<&Coefficients> {
        self.colour.matrix(operator, self.budget())
    }

    pub fn first_tensor(&self) -> usize {
        self.operators
    }

    /// Leaves the roots of the colour sum in `arrays.changed`, at least if they are to be `kept`.
    fn born<V: Lanes>(&self, program: &Program, arena: &[V], arrays: &mut Arrays<V>, kept: bool) {
        let (states, rows) = (program.partials.states, self.colour.sum.squares.rows);
        let size = program.partials.flows * states;
        let each = partials(program, arena).chunks_exact(size);
        let (is_square, mut total) = (program.tabulation.is_square && !kept, V::ZERO);
        for (amplitudes, roots) in each.zip(arrays.changed.chunks_exact_mut(size)) {
            let roots = &mut roots[..if is_square { 0 } else { rows * states }];
            total = self.sum(
                program,
                amplitudes,
                states,
                arrays.work,
                roots,
                &mut [V::ZERO],
            );
        }
        if is_square {
            arrays.overlaps[0] = total;
        } else {
            kernels::overlaps(program, [arrays.changed; 2], rows, arrays.overlaps);
        }
        arrays.store(program, arena, 0);
    }

    /// It follows [`Self::born`], whose roots it needs if it has `spin`.
    fn correlators<V: Lanes>(
        &self,
        program: &Program,
        arena: &[V],
        arrays: &mut Arrays<V>,
        spin: bool,
    ) -> Result<()> {
        let (rows, classes) = (
            self.colour.sum.squares.rows,
            program.tabulation.values.len(),
        );
        for boson in program.roster.gauge_bosons().filter(|_| spin) {
            // Along each axis and each diagonal, which gives Tᵢᵢ and Tᵢᵢ + 2Tᵢₖ + Tₖₖ.
            let first = self.first_tensor() + 6 * boson.number;
            for (entry, axes) in [0b001, 0b011, 0b101, 0b010, 0b110, 0b100]
                .into_iter()
                .enumerate()
            {
                let mut v = [V::ZERO; 3];
                for (axis, component) in v.iter_mut().enumerate() {
                    *component = V::constant(f64::from(axes >> axis & 1));
                }
                project(program, arena, boson, v, arrays.changed, arrays.projected);
                kernels::overlaps(
                    program,
                    [arrays.projected, arrays.changed],
                    rows,
                    arrays.overlaps,
                );
                arrays.store(program, arena, first + entry);
            }
            let tensor = &mut arrays.results[first * classes..][..6 * classes];
            V::enabled(
                #[inline(always)]
                || {
                    for (mixed, [i, k]) in [(1, [0, 3]), (2, [0, 5]), (4, [3, 5])] {
                        for at in 0..classes {
                            let diagonal = tensor[i * classes + at] + tensor[k * classes + at];
                            let entry = &mut tensor[mixed * classes + at];
                            *entry = (*entry - diagonal) * V::constant(0.5);
                        }
                    }
                },
            );
        }
        let (partials, partons) = (partials(program, arena), program.roster.partons());
        for operator in pair_operators(partons) {
            let matrices = [self.operator(operator)?; MOST_LANES];
            kernels::apply_operators(program, &matrices, partials, arrays.work, arrays.changed);
            kernels::overlaps(
                program,
                [partials, arrays.changed],
                program.partials.flows,
                arrays.overlaps,
            );
            arrays.store(program, arena, operator);
        }
        Ok(())
    }
}
