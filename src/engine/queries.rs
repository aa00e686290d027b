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
use std::sync::Arc;

/// The position of the gluon that each form of a query acts on.
pub(crate) const FORM_GLUONS: [usize; 3] = [0, 0, 1];
pub(crate) const FORMS: usize = FORM_GLUONS.len();

/// (d, w, vx, vy, vz) stands for d ⟨Tᵢ·Tₖ⟩ + w ⟨v·M|Tᵢ·Tₖ|v·M⟩.
pub(crate) type Form<R> = [R; 5];

/// What a point's order of positions fixes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Arrangement {
    /// A bit for each incoming position.
    incoming: u32,
    operator: u32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Query<R> {
    arrangement: Arrangement,
    /// A bit for each form that is asked for, and for each of those with a spin correlation.
    asked: u8,
    with_spin: u8,
    forms: [Form<R>; FORMS],
    alpha_s: f64,
}

impl<R: Real> Query<R> {
    #[inline(always)]
    pub fn new(arrangement: Arrangement, alpha_s: f64) -> Self {
        Self {
            arrangement,
            alpha_s,
            asked: 0,
            with_spin: 0,
            forms: [[R::ONE, R::ZERO, R::ZERO, R::ZERO, R::ZERO]; FORMS],
        }
    }

    /// Asks for ⟨Tᵢ·Tₖ⟩ itself as the form at `index`.
    #[inline(always)]
    pub fn ask_plain(&mut self, index: usize) {
        self.asked |= 1 << index;
    }

    #[inline(always)]
    pub fn ask_with_spin(&mut self, index: usize, form: Form<R>) {
        self.asked |= 1 << index;
        self.with_spin |= 1 << index;
        self.forms[index] = form;
    }

    pub fn form(&self, index: usize) -> &Form<R> {
        &self.forms[index]
    }
}

struct Queries<'a, R> {
    engine: &'a Engine,
    momenta: &'a [[R; 4]],
    queries: &'a [Query<R>],
    out: &'a mut [[R; FORMS]],
}

impl<R: Real> Job<R> for Queries<'_, R> {
    type Output = Result<()>;

    fn run<V: Lanes<Scalar = R>>(mut self) -> Result<()> {
        let engine = self.engine;
        let programs = engine.programs::<V>(Task::Born)?;
        let tables = engine.colour.correlations(engine.budget())?;
        engine.scratch.with(|workspace: &mut Workspace<V>| {
            workspace.reserve(engine, programs, Task::SpinColour { emitter: 0 })?;
            let mut first = 0;
            while first < self.queries.len() {
                let (prepared, count) = Prepared::next::<V>(programs, self.queries.len() - first);
                V::enabled(
                    #[inline(always)]
                    || self.pass(workspace, prepared, tables, first, count),
                );
                first += count;
            }
            Ok(())
        })
    }
}

impl<R: Real> Queries<'_, R> {
    /// The `count` points from `first` on; the last of them fills the lanes that are left over.
    #[inline(always)]
    fn pass<V: Lanes<Scalar = R>>(
        &mut self,
        workspace: &mut Workspace<V>,
        prepared: &Prepared,
        tables: &Correlations,
        first: usize,
        count: usize,
    ) {
        let (program, legs) = (&*prepared.program, self.engine.legs.host.len());
        let (arena, rest) = workspace.vectors.split_at_mut(program.size);
        let mut queries = [&self.queries[first]; MOST_LANES];
        let mut points = [&self.momenta[first * legs..][..legs]; MOST_LANES];
        for lane in 1..V::WIDTH {
            let index = first + lane.min(count - 1);
            (queries[lane], points[lane]) =
                (&self.queries[index], &self.momenta[index * legs..][..legs]);
        }
        load(arena, &points, &queries);
        let singular = [kernels::prepare(arena, program, &prepared.poles)];
        kernels::recurse(arena, program);

        let (mut operators, mut distinct, mut asked, mut with_spin) = ([0; MOST_LANES], 0, 0, 0);
        for query in &queries[..count] {
            let operator = query.arrangement.operator as usize;
            if !operators[..distinct].contains(&operator) {
                operators[distinct] = operator;
                distinct += 1;
            }
            (asked, with_spin) = (asked | query.asked, with_spin | query.with_spin);
        }
        let (results, rest) = rest.split_at_mut(2 * self.engine.results);
        let (work, room) = rest.split_at_mut(2 * BLOCK * program.amplitudes.flows);
        let (out, wanted) = (&mut self.out[first..first + count], &operators[..distinct]);
        out.fill([R::ZERO; FORMS]);
        for square in &self.engine.squares.fewest {
            let mut scale = V::exact(program.scale) * V::constant(2.0);
            if program.assemblies.len() > 1 {
                let alpha_s = queries.map(|query| query.alpha_s);
                scale = scale * square.form(&self.engine.amplitude, program, arena, &alpha_s);
            }
            for index in (0..FORMS).filter(|index| asked >> index & 1 == 1) {
                let (mut sides, gluon) = (sides(program, arena), FORM_GLUONS[index]);
                if with_spin >> index & 1 == 1 {
                    let form = gather_form(&queries, index);
                    kernels::weigh_polarisations(&sides, gluon, form, arena, room);
                    sides.right = &room[..sides.left.len()];
                }
                let places = &mut workspace.places;
                kernels::colour_correlators(tables, &sides, Some(wanted), work, places, results);
                for &operator in wanted {
                    results[operator] = sum_lanes(results[operator], sides.lanes.bits) * scale;
                }
                for (lane, out) in out.iter_mut().enumerate() {
                    let operator = queries[lane].arrangement.operator as usize;
                    out[index] += results[operator].get(lane);
                }
            }
        }
        for (lane, out) in out.iter_mut().enumerate() {
            if singular[0].get(lane) != R::ZERO {
                *out = [f64::NAN.into(); FORMS];
            }
        }
    }
}

#[inline(always)]
fn load<V: Lanes>(
    arena: &mut [V],
    points: &[&[[V::Scalar; 4]]; MOST_LANES],
    queries: &[&Query<V::Scalar>; MOST_LANES],
) {
    let records = &mut arena.as_chunks_mut::<{ leg::SIZE }>().0[..points[0].len()];
    for (position, record) in records.iter_mut().enumerate() {
        let mut inputs = [[V::Scalar::ZERO; MOST_LANES]; 4];
        for lane in 0..V::WIDTH {
            let [_, x, y, z] = points[lane][position];
            let incoming = queries[lane].arrangement.incoming >> position & 1;
            let crossing = [1.0, -1.0][incoming as usize];
            for (input, value) in inputs.iter_mut().zip([x, y, z, crossing.into()]) {
                input[lane] = value;
            }
        }
        for (entry, input) in inputs.into_iter().enumerate() {
            record[leg::THREE_MOMENTUM + entry] = V::gather(input);
        }
    }
}

#[inline(always)]
fn gather_form<V: Lanes>(queries: &[&Query<V::Scalar>; MOST_LANES], index: usize) -> Form<V> {
    let mut form = [V::ZERO; 5];
    for (entry, vector) in form.iter_mut().enumerate() {
        let mut values = [V::Scalar::ZERO; MOST_LANES];
        for lane in 0..V::WIDTH {
            values[lane] = queries[lane].forms[index][entry];
        }
        *vector = V::gather(values);
    }
    form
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
        let operator = operator_of(positions[legs[0]], positions[legs[1]]) as u32;
        (positions, Arrangement { incoming, operator })
    }

    /// Whether it answers the queries of another process. A query brings its own crossing.
    pub fn answers_for(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.amplitude, &other.amplitude)
    }

    /// The forms of each query without the base power of α_s, summed over all spins and colours, for `momenta` by position.
    /// Energies are taken from the three-momenta. A singular point gets NaN.
    pub fn answer<R: Vectorised>(
        &self,
        momenta: &[[R; 4]],
        queries: &[Query<R>],
        out: &mut [[R; FORMS]],
    ) -> Result<()> {
        self.backend_for(Task::Born, queries.len())
            .dispatch(Queries {
                engine: self,
                momenta,
                queries,
                out,
            })
    }
}
