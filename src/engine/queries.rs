//! The spin and colour correlations that dipoles ask for, at points that are known to be valid.
//!
//! Each point has one colour operator and a few spin forms, which share its amplitudes. The gluons
//! that the forms act on are put into the first two positions, so that all lanes do the same work.

use super::Engine;
use super::batch::Task;
use super::forms::{Forms, cell};
use super::plan::{Purpose, Way};
use super::workspace::Workspace;
use crate::amplitude::leg;
use crate::colour::{Correlations, operator_of};
use crate::error::Result;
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
        let (engine, bounded) = (self.0, self.1.bounded);
        let tables = engine.colour.correlations(engine.budget())?;
        let plan = engine.plan::<R>(Purpose::Queries { bounded }, &|prepared, stages| {
            let forms = Forms {
                engine,
                prepared,
                tables,
            };
            Ok(forms.outline(bounded, stages))
        })?;
        engine.with_workspace(plan.room, |workspace: &mut Workspace<V>| {
            let Range { mut start, end } = self.1.entries;
            while start < end {
                let (way, count) = plan.next::<V>(end - start);
                V::enabled(
                    #[inline(always)]
                    || self.pass(workspace, way, tables, start..start + count),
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
        way: &Way,
        tables: &Correlations,
        entries: Range<usize>,
    ) {
        let (engine, program) = (self.0, &*way.prepared.program);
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
        let cells = &mut rest[..cell::END];
        [cells[cell::ALPHA_S]] = fields.get(input::ALPHA_S);
        let (mut all, mut operators) = (Query::default(), [0.0; MOST_LANES]);
        for (lane, operator) in operators[..V::WIDTH].iter_mut().enumerate() {
            let query = queries[lane.min(queries.len() - 1)];
            (all.asked, all.with_spin) = (all.asked | query.asked, all.with_spin | query.with_spin);
            *operator = query.operator.into();
        }
        cells[cell::OPERATOR] = V::load(&operators);
        let forms = Forms {
            engine,
            prepared: &way.prepared,
            tables,
        };
        if !way.runs(Forms::AMPLITUDES, workspace.vectors) {
            forms.amplitudes(workspace.vectors, self.1.bounded, queries.len());
        }
        let out = &mut self.1.answers[block * answer::FIELDS..][..answer::FIELDS];
        macro_rules! answer {
            ($field:expr, $value:expr) => {
                match queries.len() {
                    1 => out[$field].0[at] = $value.get(0),
                    _ => $value.write(&mut out[$field].0[at..]),
                }
            };
        }
        if self.1.bounded {
            answer!(answer::BORN, workspace.vectors[program.size + cell::BORN]);
            answer!(answer::BOUND, workspace.vectors[program.size + cell::BOUND]);
        }
        for index in (0..FORMS).filter(|index| all.asked >> index & 1 == 1) {
            let gluon = all.has_spin(index).then_some(FORM_GLUONS[index]);
            if gluon.is_some() {
                workspace.vectors[program.size + cell::FORM..][..5]
                    .copy_from_slice(&fields.get::<5>(input::form(index)));
            }
            if !way.runs(Forms::stage(gluon), workspace.vectors) {
                let (mut wanted, mut count) = ([0; MOST_LANES], 0);
                for operator in queries.iter().map(|query| query.operator.into()) {
                    let is_new = !wanted[..count].contains(&operator);
                    wanted[count] = operator;
                    count += usize::from(is_new);
                }
                forms.form(workspace, gluon, &wanted[..count]);
            }
            answer!(index, workspace.vectors[program.size + cell::VALUE]);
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
