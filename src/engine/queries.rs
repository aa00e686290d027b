//! The spin and colour correlations that dipoles ask for, at points that are known to be valid.
//!
//! Each point has one colour operator and a few spin forms, which share its amplitudes. The gluons
//! that the forms act on are put into the first two positions, so that all lanes do the same work.

use super::Engine;
use super::batch::Task;
use super::forms::{Colour, Forms, cell};
use super::plan::{Purpose, Way};
use super::workspace::Workspace;
use crate::amplitude::leg;
use crate::colour::operator_of;
use crate::error::Result;
use crate::numeric::Real;
use crate::simd::{Gather, Job, Lane, Lanes, MOST_LANES, Vectorised};
use std::ops::Range;
use std::sync::Arc;

/// The position of the gluon that each form of a query acts on.
pub(crate) const FORM_GLUONS: [usize; 3] = [0, 0, 1];
pub(crate) const FORMS: usize = FORM_GLUONS.len();

/// The fields of the answers to a few queries that follow each other.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Answers<R>(pub [[R; MOST_LANES]; answer::FIELDS]);

/// The fields of a query's inputs.
pub(crate) mod input {
    pub const ALPHA_S: usize = 0;
    /// Two for each form and one more, which the caller may use.
    pub const SPARE: usize = 1;

    /// (d, w, vx, vy, vz) stands for d ⟨Tᵢ·Tₖ⟩ + w ⟨v·M|Tᵢ·Tₖ|v·M⟩. It is read if any query of the
    /// vector has a spin correlation in this form.
    pub const fn form(index: usize) -> usize {
        SPARE + 2 * super::FORMS + 1 + 5 * index
    }

    /// The momentum at a position, then its crossing sign.
    pub const fn leg(position: usize) -> usize {
        form(super::FORMS) + 5 * position
    }
}

/// The fields of the answers: the forms, and if they are bounded the size of each and the Born's relative
/// error. A size is the Born times the most that its form can multiply a colour correlator by.
pub(crate) mod answer {
    pub const SIZES: usize = super::FORMS;
    pub const BOUND: usize = SIZES + super::FORMS;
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
pub(crate) struct Query {
    /// Where its inputs start.
    at: u32,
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

    /// The same with its inputs [further](Lane::further) on.
    #[inline(always)]
    pub fn at(self, at: usize) -> Self {
        let at = at as u32;
        Self { at, ..self }
    }

    #[inline(always)]
    pub fn inputs<R: Real>(self, all: Lane<R>) -> Lane<R> {
        all.further(self.at as usize)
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

pub(crate) struct Queries<'a, R> {
    pub queries: &'a [Query],
    pub inputs: Lane<'a, R>,
    pub answers: &'a mut [Answers<R>],
    pub bounded: bool,
}

/// Those of one vector's queries, and their number.
#[inline(always)]
fn distinct_operators(queries: &[Query]) -> ([usize; MOST_LANES], usize) {
    let (mut wanted, mut count) = ([0; MOST_LANES], 0);
    for operator in queries.iter().map(|query| query.operator.into()) {
        let is_new = !wanted[..count].contains(&operator);
        wanted[count] = operator;
        count += usize::from(is_new);
    }
    (wanted, count)
}

struct Run<'a, R>(&'a Engine, Queries<'a, R>);

impl<R: Real> Job<R> for Run<'_, R> {
    type Output = Result<()>;

    fn run<V: Lanes<Scalar = R>>(mut self) -> Result<()> {
        let (engine, bounded) = (self.0, self.1.bounded);
        let colour = engine.colour_of_forms()?;
        let plan = engine.plan::<R>(Purpose::Queries { bounded }, &|prepared, stages| {
            let forms = Forms {
                engine,
                prepared,
                colour,
            };
            Ok(forms.outline(bounded, stages))
        })?;
        engine.with_workspace(plan.room, |workspace: &mut Workspace<V>| {
            V::enabled(
                #[inline(always)]
                || {
                    let (mut start, end) = (0, self.1.queries.len());
                    while start < end {
                        let (way, count) = plan.next::<V>(end - start);
                        self.pass(workspace, way, colour, start..start + count);
                        start += count;
                    }
                },
            );
            Ok(())
        })
    }
}

impl<R: Real> Run<'_, R> {
    #[inline(always)]
    fn pass<V: Lanes<Scalar = R>>(
        &mut self,
        workspace: &mut Workspace<V>,
        way: &Way,
        colour: Colour,
        entries: Range<usize>,
    ) {
        let (engine, size) = (self.0, way.size);
        let (queries, legs) = (&self.1.queries[entries.clone()], engine.legs.host.len());
        // The last query fills the lanes that are left over.
        let (mut all, mut operators, mut starts) =
            (Query::default(), [0.0; MOST_LANES], [0; MOST_LANES]);
        for lane in 0..V::WIDTH {
            let query = queries[lane.min(queries.len() - 1)];
            (all.asked, all.with_spin) = (all.asked | query.asked, all.with_spin | query.with_spin);
            (operators[lane], starts[lane]) = (query.operator.into(), query.at);
        }
        let fields = Gather::<V>::new(self.1.inputs, starts, input::leg(legs));
        let (arena, cells) = workspace.vectors.split_at_mut(size);
        let mut records = arena;
        for position in 0..legs {
            let record;
            (record, records) = records.split_at_mut(leg::SIZE);
            fields.read(
                input::leg(position) + 1,
                &mut record[leg::THREE_MOMENTUM..=leg::CROSSING],
            );
        }
        if way.has_orders {
            fields.read(input::ALPHA_S, &mut cells[..=cell::ALPHA_S]);
        }
        cells[cell::OPERATOR] = V::load(&operators);
        let forms = Forms {
            engine,
            prepared: &way.prepared,
            colour,
        };
        if !way.runs(Forms::AMPLITUDES, workspace.vectors) {
            forms.amplitudes(workspace.vectors, self.1.bounded, queries.len());
        }
        if let Colour::Squares(sums) = colour {
            let with_spin = (0..FORMS).filter(|&form| all.has_spin(form));
            let gluons = with_spin.fold(0, |gluons, form| gluons | 1 << FORM_GLUONS[form]);
            let (wanted, count) = distinct_operators(queries);
            forms.densities(
                sums,
                workspace.vectors,
                (gluons, self.1.bounded),
                &wanted[..count],
            );
        }
        let (out, at) = (
            &mut self.1.answers[entries.start / MOST_LANES].0,
            entries.start % MOST_LANES,
        );
        macro_rules! answer {
            ($field:expr, $value:expr) => {
                match queries.len() {
                    1 => out[$field][at] = $value.get(0),
                    _ => $value.write(&mut out[$field][at..]),
                }
            };
        }
        if self.1.bounded {
            answer!(answer::BOUND, workspace.vectors[size + cell::BOUND]);
        }
        for index in (0..FORMS).filter(|index| all.asked >> index & 1 == 1) {
            let gluon = all.has_spin(index).then_some(FORM_GLUONS[index]);
            if gluon.is_some() {
                fields.read(
                    input::form(index),
                    &mut workspace.vectors[size + cell::FORM..][..5],
                );
            }
            if self.1.bounded {
                answer!(
                    answer::SIZES + index,
                    Forms::size(workspace.vectors.split_at(size), gluon)
                );
            }
            if !way.runs(Forms::stage(gluon), workspace.vectors) {
                match colour {
                    Colour::Products(tables) => {
                        let (wanted, count) = distinct_operators(queries);
                        forms.form(tables, workspace, gluon, &wanted[..count]);
                    }
                    Colour::Squares(_) => forms.weigh(workspace.vectors, gluon),
                }
            }
            answer!(index, workspace.vectors[size + cell::VALUE]);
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
        Arc::ptr_eq(&self.amplitude, &other.amplitude) && self.gauge == other.gauge
    }

    /// The forms of each query without the base power of α_s, summed over all spins and colours.
    /// Energies are taken from the three-momenta. A singular point gets NaN.
    pub fn answer<R: Vectorised>(&self, queries: Queries<R>) -> Result<()> {
        self.backend_for(Task::Born, queries.queries.len())
            .dispatch(Run(self, queries))
    }
}
