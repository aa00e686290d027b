//! Runs the program of a family of flavours. Each lane is one crossing of one point, so that a
//! single point fills the lanes.

use super::workspace::Workspace;
use super::{Engine, Prepared, Task};
use crate::amplitude::{Program, leg};
use crate::colour::Coefficients;
use crate::error::Result;
use crate::kernels::{self, BLOCK, Sides};
use crate::numeric::Real;
use crate::simd::{Job, Lane, Lanes, MOST_LANES, Vectorised};
use std::f64::consts::TAU;

/// One way to put the legs of a point into the positions of a family.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Crossing {
    /// By position, the leg of the point.
    pub legs: Box<[u8]>,
    /// A bit for each incoming position.
    pub incoming: u32,
    /// For [`Want::Dipole`]: the colour operator, and whether the first gluon emits.
    pub operator: u32,
    pub spin: bool,
}

/// The results that each class gets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Want {
    Born,
    /// ⟨Tᵢ·Tₖ⟩, and if a gluon emits ⟨v·M|Tᵢ·Tₖ|v·M⟩.
    Dipole,
    /// The Born and every colour operator at its place. If `spin`, six entries of each gluon's
    /// tensor follow from [`Engine::first_tensor`] on.
    Correlators {
        spin: bool,
    },
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Case {
    pub crossing: u32,
    pub point: u32,
    /// For the caller.
    pub tag: u32,
}

/// The results of one case, summed over all spins and colours, without the base power of α_s.
#[derive(Clone, Copy)]
pub(crate) struct ClassValues<'a, R> {
    results: Lane<'a, R>,
    classes: usize,
}

impl<R: Real> ClassValues<'_, R> {
    #[inline(always)]
    pub fn get(self, result: usize, class: u32) -> R {
        self.results.get(result * self.classes + class as usize)
    }
}

pub(crate) struct Cases<'a, R> {
    pub want: Want,
    pub crossings: &'a [Crossing],
    pub cases: &'a [Case],
    /// By point: valid momenta, α_s, and for a dipole its vector v.
    pub momenta: &'a [[R; 4]],
    pub alpha_s: &'a [f64],
    pub vectors: &'a [[R; 4]],
    /// Takes the values of each case, or `None` if it is singular.
    pub deliver: &'a mut dyn FnMut(Case, Option<ClassValues<R>>),
}

struct Run<'a, R>(&'a Engine, Cases<'a, R>);

impl<R: Real> Job<R> for Run<'_, R> {
    type Output = Result<()>;

    fn run<V: Lanes<Scalar = R>>(mut self) -> Result<()> {
        let engine = self.0;
        let programs = engine.programs::<V>(Task::Born)?;
        let sizes =
            programs.map(|p| p.program.size + self.lengths(&p.program).iter().sum::<usize>());
        engine.with_room(sizes[0].max(sizes[1]), 0, |workspace: &mut Workspace<V>| {
            let mut left = self.1.cases;
            while !left.is_empty() {
                let (prepared, count) = Prepared::next::<V>(programs, left.len());
                self.pass(workspace.vectors, prepared, &left[..count])?;
                left = &left[count..];
            }
            Ok(())
        })
    }
}

/// The workspace of a pass, after the arena.
struct Room<'a, V> {
    work: &'a mut [V],
    /// Two arrays of the size of all partial amplitudes; the second only for spin correlations.
    changed: &'a mut [V],
    projected: &'a mut [V],
    overlaps: &'a mut [V],
    results: &'a mut [V],
}

impl<R: Real> Run<'_, R> {
    /// The lengths of the parts of [`Room`].
    fn lengths(&self, program: &Program) -> [usize; 5] {
        let (partials, tabulation) = (program.partials, &program.tabulation);
        let array = program.n_partials * partials.flows * partials.states;
        let results = match self.1.want {
            Want::Born => 1,
            Want::Dipole => 2,
            Want::Correlators { .. } => self.0.results,
        };
        let projected = if self.1.want == Want::Born { 0 } else { array };
        let (work, overlaps) = (2 * BLOCK * partials.flows, tabulation.overlaps.len());
        [
            work,
            array,
            projected,
            overlaps,
            results * tabulation.values.len(),
        ]
    }

    /// The last case fills the lanes that are left over.
    fn pass<V: Lanes<Scalar = R>>(
        &mut self,
        vectors: &mut [V],
        prepared: &Prepared,
        cases: &[Case],
    ) -> Result<()> {
        let (engine, program) = (self.0, &*prepared.program);
        let lanes: [Case; MOST_LANES] =
            std::array::from_fn(|lane| cases[lane.min(cases.len() - 1)]);
        let (arena, rest) = vectors.split_at_mut(program.size);
        let singular = V::enabled(
            #[inline(always)]
            || {
                self.load(arena, program, &lanes);
                [kernels::prepare(arena, program, &prepared.poles)]
            },
        );
        kernels::recurse(arena, program, cases.len());

        let [work, array, projected, overlaps, _] = self.lengths(program);
        let (work, rest) = rest.split_at_mut(work);
        let (changed, rest) = rest.split_at_mut(array);
        let (projected, rest) = rest.split_at_mut(projected);
        let (overlaps, results) = rest.split_at_mut(overlaps);
        let mut room = Room {
            work,
            changed,
            projected,
            overlaps,
            results,
        };
        match self.1.want {
            Want::Born => engine.born(program, arena, &mut room, false),
            Want::Dipole => self.dipole(program, arena, &mut room, &lanes)?,
            Want::Correlators { spin } => engine.correlators(program, arena, &mut room, spin)?,
        }
        for (lane, &case) in cases.iter().enumerate() {
            let values = ClassValues {
                results: V::lane(room.results, lane),
                classes: program.tabulation.values.len(),
            };
            (self.1.deliver)(case, (singular[0].get(lane) == R::ZERO).then_some(values));
        }
        Ok(())
    }

    #[inline(always)]
    fn load<V: Lanes<Scalar = R>>(
        &self,
        arena: &mut [V],
        program: &Program,
        lanes: &[Case; MOST_LANES],
    ) {
        let (cases, legs) = (&self.1, program.roster.len());
        let mut sources = [(&cases.momenta[..0], &[][..], 0); MOST_LANES];
        for (source, case) in sources.iter_mut().zip(lanes).take(V::WIDTH) {
            let crossing = &cases.crossings[case.crossing as usize];
            let point = &cases.momenta[case.point as usize * legs..][..legs];
            *source = (point, &crossing.legs[..legs], crossing.incoming);
        }
        for (position, record) in arena.as_chunks_mut::<{ leg::SIZE }>().0[..legs]
            .iter_mut()
            .enumerate()
        {
            let (mut rows, mut crossings) = ([&sources[0].0[0]; MOST_LANES], [0.0; MOST_LANES]);
            for (lane, &(point, legs, incoming)) in sources.iter().enumerate().take(V::WIDTH) {
                rows[lane] = &point[usize::from(legs[position])];
                crossings[lane] = [1.0, -1.0][(incoming >> position & 1) as usize];
            }
            let ([_, x, y, z], mut crossing) = (V::transposed(rows), V::ZERO);
            for (lane, &sign) in crossings[..V::WIDTH].iter().enumerate() {
                crossing.set(lane, sign.into());
            }
            record[leg::THREE_MOMENTUM..=leg::CROSSING].copy_from_slice(&[x, y, z, crossing]);
        }
        if let Some(at) = program.formulas.strong {
            let alpha_s = lanes.map(|case| cases.alpha_s[case.point as usize]);
            (arena[at], arena[at + 1]) = (V::load(&alpha_s) * V::constant(TAU), V::ZERO);
        }
    }

    fn dipole<V: Lanes<Scalar = R>>(
        &self,
        program: &Program,
        arena: &[V],
        room: &mut Room<V>,
        lanes: &[Case; MOST_LANES],
    ) -> Result<()> {
        let (engine, cases) = (self.0, &self.1);
        let crossing = |lane: usize| &cases.crossings[lanes[lane].crossing as usize];
        let matrix = |lane: usize| engine.operator(crossing(lane).operator as usize);
        let mut matrices = [matrix(0)?; MOST_LANES];
        for (lane, entry) in matrices.iter_mut().enumerate().take(V::WIDTH).skip(1) {
            *entry = matrix(lane)?;
        }
        let (partials, flows) = (partials(program, arena), program.partials.flows);
        kernels::apply_operators(program, &matrices, partials, room.work, room.changed);
        kernels::overlaps(program, [partials, room.changed], flows, room.overlaps);
        room.store(program, arena, 0);
        if (0..V::WIDTH).any(|lane| crossing(lane).spin) {
            let mut v = [V::ZERO; 3];
            for (lane, case) in lanes.iter().enumerate().take(V::WIDTH) {
                for (axis, &x) in cases.vectors[case.point as usize][1..].iter().enumerate() {
                    v[axis].set(lane, x);
                }
            }
            project(program, arena, 0, v, partials, room.projected);
            kernels::overlaps(
                program,
                [room.projected, room.changed],
                flows,
                room.overlaps,
            );
            room.store(program, arena, 1);
        }
        Ok(())
    }
}

fn partials<'a, V>(program: &Program, arena: &'a [V]) -> &'a [V] {
    let array = program.partials;
    &arena[array.at..][..program.n_partials * array.flows * array.states]
}

/// Applies (v·e)(v·e) to the polarisation of a gluon.
fn project<V: Lanes>(
    program: &Program,
    arena: &[V],
    gluon: usize,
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
                gluon,
                [V::ZERO, V::constant(1.0), x, y, z],
                arena,
                out,
            )
        },
    );
}

impl<V: Lanes> Room<'_, V> {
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

    /// Leaves the roots of the colour sum in `room.changed`, at least if they are to be `kept`.
    fn born<V: Lanes>(&self, program: &Program, arena: &[V], room: &mut Room<V>, kept: bool) {
        let (states, rows) = (program.partials.states, self.colour.sum.squares.rows);
        let size = program.partials.flows * states;
        let arrays = partials(program, arena).chunks_exact(size);
        let (is_square, mut total) = (program.tabulation.is_square && !kept, V::ZERO);
        for (amplitudes, roots) in arrays.zip(room.changed.chunks_exact_mut(size)) {
            let roots = &mut roots[..if is_square { 0 } else { rows * states }];
            total = self.sum(
                program,
                amplitudes,
                states,
                room.work,
                roots,
                &mut [V::ZERO],
            );
        }
        if is_square {
            room.overlaps[0] = total;
        } else {
            kernels::overlaps(program, [room.changed; 2], rows, room.overlaps);
        }
        room.store(program, arena, 0);
    }

    fn correlators<V: Lanes>(
        &self,
        program: &Program,
        arena: &[V],
        room: &mut Room<V>,
        spin: bool,
    ) -> Result<()> {
        self.born(program, arena, room, spin);
        let (rows, classes) = (
            self.colour.sum.squares.rows,
            program.tabulation.values.len(),
        );
        for gluon in (0..program.roster.gluons).filter(|_| spin) {
            // Along each axis and each diagonal, which gives Tᵢᵢ and Tᵢᵢ + 2Tᵢₖ + Tₖₖ.
            let first = self.first_tensor() + 6 * gluon;
            for (entry, axes) in [0b001, 0b011, 0b101, 0b010, 0b110, 0b100]
                .into_iter()
                .enumerate()
            {
                let mut v = [V::ZERO; 3];
                for (axis, component) in v.iter_mut().enumerate() {
                    *component = V::constant(f64::from(axes >> axis & 1));
                }
                project(program, arena, gluon, v, room.changed, room.projected);
                kernels::overlaps(program, [room.projected, room.changed], rows, room.overlaps);
                room.store(program, arena, first + entry);
            }
            let tensor = &mut room.results[first * classes..][..6 * classes];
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
        for operator in 1..=partons * partons.saturating_sub(1) / 2 {
            let matrices = [self.operator(operator)?; MOST_LANES];
            kernels::apply_operators(program, &matrices, partials, room.work, room.changed);
            kernels::overlaps(
                program,
                [partials, room.changed],
                program.partials.flows,
                room.overlaps,
            );
            room.store(program, arena, operator);
        }
        Ok(())
    }

    /// Evaluates `cases`, with energies from the three-momenta. It fails only for want of memory.
    pub fn run_cases<'a, R: Vectorised>(&'a self, cases: Cases<'a, R>) -> Result<()> {
        self.backend_for(Task::Born, cases.cases.len())
            .dispatch(Run(self, cases))
    }
}
