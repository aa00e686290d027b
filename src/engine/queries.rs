//! The spin and colour correlations that dipoles ask for, at points that are known to be valid.
//!
//! Each point has one colour operator and a few spin forms, which share its amplitudes. The gluons
//! that the forms act on are put into the first two positions, so that all lanes do the same work.

use super::batch::Task;
use super::sums::sides;
use super::workspace::Workspace;
use super::{Engine, Prepared};
use crate::amplitude::leg;
use crate::colour::{Correlations, operator_of};
use crate::error::Result;
use crate::kernels::{self, BLOCK, sum_lanes};
use crate::numeric::Real;
use crate::simd::{Job, Lanes, MOST_LANES, Vectorised};
use std::ops::Range;
use std::sync::Arc;

/// The position of the gluon that each form of a query acts on.
pub(crate) const FORM_GLUONS: [usize; 3] = [0, 0, 1];
pub(crate) const FORMS: usize = FORM_GLUONS.len();

/// One number of each entry of a block.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Field<R>(pub [R; MOST_LANES]);

/// The fields of the inputs.
pub(crate) mod input {
    pub const ALPHA_S: usize = 0;
    /// One for each form, which the caller may use.
    pub const SPARE: usize = 1;

    /// (d, w, vx, vy, vz) stands for d ⟨Tᵢ·Tₖ⟩ + w ⟨v·M|Tᵢ·Tₖ|v·M⟩. It is read if any query of the
    /// vector has a spin correlation in this form.
    pub const fn form(index: usize) -> usize {
        SPARE + super::FORMS + 5 * index
    }

    /// The momentum at a position, then its crossing sign.
    pub const fn leg(position: usize) -> usize {
        form(super::FORMS) + 5 * position
    }
}

/// The fields of the answers: the forms, and if they are bounded the Born and its relative error.
pub(crate) mod answer {
    pub const BORN: usize = super::FORMS;
    pub const BOUND: usize = BORN + 1;
    pub const FIELDS: usize = BOUND + 1;
}

/// What a point's order of positions fixes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Arrangement {
    /// A bit for each incoming position.
    incoming: u32,
    pub operator: u16,
}

impl Arrangement {
    #[inline(always)]
    pub fn crossing(self, position: usize) -> f64 {
        [1.0, -1.0][(self.incoming >> position & 1) as usize]
    }
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(4))]
pub(crate) struct Query {
    operator: u16,
    /// A bit for each form that is asked for, and for each of those with a spin correlation.
    asked: u8,
    with_spin: u8,
}

impl Query {
    #[inline(always)]
    pub fn new(arrangement: Arrangement) -> Self {
        Self {
            operator: arrangement.operator,
            ..Self::default()
        }
    }

    /// Without `spin`, the form is ⟨Tᵢ·Tₖ⟩ itself.
    #[inline(always)]
    pub fn ask(&mut self, form: usize, spin: bool) {
        self.asked |= 1 << form;
        self.with_spin |= u8::from(spin) << form;
    }

    #[inline(always)]
    pub fn has_spin(self, form: usize) -> bool {
        self.with_spin >> form & 1 == 1
    }
}

/// Some entries of arrays `[block][field]`, from the start of a block on.
pub(crate) struct Queries<'a, R> {
    pub entries: Range<usize>,
    pub queries: &'a [Query],
    pub inputs: &'a [Field<R>],
    pub answers: &'a mut [Field<R>],
    pub bounded: bool,
}

struct Run<'a, R>(&'a Engine, Queries<'a, R>);

impl<R: Real> Job<R> for Run<'_, R> {
    type Output = Result<()>;

    fn run<V: Lanes<Scalar = R>>(mut self) -> Result<()> {
        let engine = self.0;
        let programs = engine.programs::<V>(Task::Born)?;
        let tables = engine.colour.correlations(engine.budget())?;
        let task = Task::SpinColour { emitter: 0 };
        engine.with_workspace(programs, task, |workspace: &mut Workspace<V>| {
            let Range { mut start, end } = self.1.entries;
            while start < end {
                let (prepared, count) = Prepared::next::<V>(programs, end - start);
                V::enabled(
                    #[inline(always)]
                    || self.pass(workspace, prepared, tables, start..start + count),
                );
                start += count;
            }
            Ok(())
        })
    }
}

/// The inputs of one pass.
#[derive(Clone, Copy)]
struct Fields<'a, V: Lanes> {
    block: &'a [Field<V::Scalar>],
    at: usize,
    count: usize,
}

impl<V: Lanes> Fields<'_, V> {
    /// The first entry fills the lanes that are left over.
    #[inline(always)]
    fn get<const N: usize>(self, first: usize) -> [V; N] {
        const LANES: [f64; MOST_LANES] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
        let (mut vectors, fields) = ([V::ZERO; N], &self.block[first..][..N]);
        for (vector, field) in vectors.iter_mut().zip(fields) {
            *vector = V::splat(field.0[self.at]);
            if self.count == V::WIDTH {
                *vector = V::read(&field.0[self.at..]);
            } else if self.count > 1 {
                let count = V::constant(self.count as f64);
                *vector = V::load(&LANES).if_less(count, V::read(&field.0[self.at..]), *vector);
            }
        }
        vectors
    }
}

impl<R: Real> Run<'_, R> {
    #[inline(always)]
    fn pass<V: Lanes<Scalar = R>>(
        &mut self,
        workspace: &mut Workspace<V>,
        prepared: &Prepared,
        tables: &Correlations,
        entries: Range<usize>,
    ) {
        let (engine, program) = (self.0, &*prepared.program);
        let (queries, legs) = (&self.1.queries[entries.clone()], engine.legs.host.len());
        let (block, at) = (entries.start / MOST_LANES, entries.start % MOST_LANES);
        let fields = Fields::<V> {
            block: &self.1.inputs[block * input::leg(legs)..],
            at,
            count: queries.len(),
        };
        let (arena, rest) = workspace.vectors.split_at_mut(program.size);
        for (position, record) in arena.as_chunks_mut::<{ leg::SIZE }>().0[..legs]
            .iter_mut()
            .enumerate()
        {
            record[leg::GIVEN..=leg::CROSSING]
                .copy_from_slice(&fields.get::<5>(input::leg(position)));
        }
        let singular = kernels::prepare(arena, program, &prepared.poles);
        kernels::recurse(arena, program, queries.len());

        let (mut operators, mut distinct, mut all) = ([0; MOST_LANES], 0, Query::default());
        for query in queries {
            if !operators[..distinct]
                .iter()
                .any(|&known| known == usize::from(query.operator))
            {
                operators[distinct] = query.operator.into();
                distinct += 1;
            }
            all.asked |= query.asked;
            all.with_spin |= query.with_spin;
        }
        let (results, rest) = rest.split_at_mut(2 * engine.results);
        let (mut answers, wanted) = ([V::ZERO; answer::FIELDS], &operators[..distinct]);
        let ([alpha_s], mut of_lanes) = (fields.get(input::ALPHA_S), V::ZERO);
        for lane in 0..if distinct > 1 { V::WIDTH } else { 0 } {
            of_lanes.set(
                lane,
                f64::from(queries[lane.min(queries.len() - 1)].operator).into(),
            );
        }
        for square in &engine.squares.fewest {
            let (work, room) = rest.split_at_mut(2 * BLOCK * program.amplitudes.flows);
            let mut weight = V::constant(1.0);
            if program.assemblies.len() > 1 {
                let alpha_s = std::array::from_fn(|lane| alpha_s.get(lane % V::WIDTH).to_f64());
                weight = square.form(&engine.amplitude, program, arena, &alpha_s);
            }
            let scale = weight * V::exact(program.scale) * V::constant(2.0);
            for index in (0..FORMS).filter(|index| all.asked >> index & 1 == 1) {
                let mut sides = sides(program, arena);
                if all.has_spin(index) {
                    let form = fields.get(input::form(index));
                    kernels::weigh_polarisations(&sides, FORM_GLUONS[index], form, arena, room);
                    sides.right = &room[..sides.left.len()];
                }
                let places = &mut *workspace.places;
                kernels::colour_correlators(tables, &sides, Some(wanted), work, places, results);
                let mut own = results[wanted[0]];
                for &operator in &wanted[1..] {
                    let miss = (of_lanes - V::constant(operator as f64)).abs();
                    own = miss.if_less(V::constant(0.5), results[operator], own);
                }
                answers[index] = sum_lanes(own, sides.lanes.bits).mul_add(scale, answers[index]);
            }
            if self.1.bounded {
                let sides = sides(program, arena);
                engine.sum(program, sides.left, sides.states, work, &mut [], results);
                answers[answer::BORN] = weight.mul_add(results[0], answers[answer::BORN]);
            }
        }
        if self.1.bounded {
            let validity = kernels::validity(arena, legs, 0.0);
            let point = engine.sensitivity(prepared, arena, validity, alpha_s, rest);
            answers[answer::BOUND] = engine.error_bound(point, answers[answer::BORN]);
        }
        let count = if self.1.bounded {
            answer::FIELDS
        } else {
            FORMS
        };
        let out = &mut self.1.answers[block * answer::FIELDS..][..count];
        for (field, value) in out.iter_mut().zip(answers) {
            let value = V::ZERO.if_less(singular, V::constant(f64::NAN), value);
            match queries.len() {
                1 => field.0[at] = value.get(0),
                _ => value.write(&mut field.0[at..]),
            }
        }
    }
}

impl Engine {
    /// For Tᵢ·Tₖ of the two `legs`: the position of each leg, with the gluons among the two in the first
    /// positions, in their order.
    pub fn arrange(&self, legs: [usize; 2]) -> (Vec<usize>, Arrangement) {
        let (gluons, mut order) = (self.amplitude.roster.gluons, self.legs.host.clone());
        order[..gluons].sort_by_key(|leg| legs.iter().position(|l| l == leg).unwrap_or(2));
        let (mut positions, mut incoming) = (vec![0; order.len()], 0);
        for (position, &leg) in order.iter().enumerate() {
            positions[leg] = position;
            incoming |= u32::from(self.legs.crossing[self.legs.positions[leg]] < 0.0) << position;
        }
        let operator = operator_of(positions[legs[0]], positions[legs[1]]) as u16;
        (positions, Arrangement { incoming, operator })
    }

    /// Whether it answers the queries of another process. A query brings its own crossing.
    pub fn answers_for(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.amplitude, &other.amplitude)
    }

    /// The forms of each query without the base power of α_s, summed over all spins and colours.
    /// Energies are taken from the three-momenta. A singular point gets NaN.
    pub fn answer<R: Vectorised>(&self, queries: Queries<R>) -> Result<()> {
        self.backend_for(Task::Born, queries.entries.len())
            .dispatch(Run(self, queries))
    }
}
