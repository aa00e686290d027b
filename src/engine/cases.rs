//! The loop over the cases of a call: it fills the lanes, runs the passes and hands out the results.

use super::Engine;
use super::observable::{Colour, Observable, Spin, Values, cell};
use super::plan::{Pass, Plan};
use super::tables::Tables;
use super::workspace::{Memory, Workspace};
use crate::amplitude::{LegSet, contains, leg};
use crate::error::Result;
use crate::model::Parameters;
use crate::numeric::{DoubleDouble, Real, each_bit};
use crate::simd::{Job, Lane, Lanes, MOST_LANES, Vectorised};

/// One way to put the legs of a point into the positions of a program.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Crossing {
    /// The leg of the point that stands at each position.
    pub legs: Box<[u8]>,
    /// The positions of the incoming legs.
    pub incoming: LegSet,
    /// The number of the colour operator for [`Colour::Pair`].
    pub operator: u32,
}

#[inline(always)]
fn sign(incoming: LegSet, position: usize) -> f64 {
    static SIGNS: [f64; 2] = [1.0, -1.0];
    SIGNS[usize::from(contains(incoming, position))]
}

impl Crossing {
    /// −1 for an incoming leg, and +1 for an outgoing one.
    #[inline(always)]
    pub fn sign(&self, position: usize) -> f64 {
        sign(self.incoming, position)
    }
}

/// A point in one crossing, which is what one lane computes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Case {
    pub point: u32,
    pub crossing: u32,
    /// For [`Spin::Projections`]: a bit for each projection that is asked for, and a bit for each of those that
    /// acts on a gluon. The others are the identity.
    pub asked: [u8; 2],
    /// The engine only hands this back.
    pub tag: u32,
}

/// Where the momenta of the cases are.
#[derive(Clone, Copy)]
pub(crate) enum Momenta<'a, R> {
    /// As `[point][leg]`, which is how hosts have them.
    Rows(&'a [[R; 4]]),
    /// In the lanes of vectors, as `[leg][component]`. The `point` of a case says how much [further](Lane::further)
    /// its lane is.
    Lanes(Lane<'a, R>),
}

/// The cases of one run, at valid points. Energies are taken from the three-momenta.
pub(crate) struct Cases<'a, R> {
    pub observable: Observable,
    /// Whether the values come with a bound on their error.
    pub bounded: bool,
    pub list: &'a [Case],
    pub momenta: Momenta<'a, R>,
    /// The engine asks for α_s only where the amplitude has several orders.
    pub alpha_s: &'a dyn Fn(Case) -> f64,
    /// The handle's parameters, and the tables that it keeps of them for this engine.
    pub parameters: &'a Parameters,
    pub tables: &'a Tables,
}

/// What the spin projector of an observable needs to know of a case.
pub(crate) trait Inputs<R: Real> {
    /// The helicity of each leg of the point, for [`Spin::Helicity`].
    fn helicities(&self, _case: Case) -> &[i32] {
        &[]
    }

    /// The position of the gluon that the projection with this number acts on, in every case.
    fn gluon(&self, _number: usize) -> usize {
        0
    }

    /// (d, w, vx, vy, vz), which stands for −d g^{μν} + w v^μ v^ν between that gluon's amplitudes.
    fn projection(&self, _case: Case, _number: usize) -> [R; 5] {
        [R::ZERO; 5]
    }
}

/// An observable whose spin projector is the same in every case has no inputs.
impl<R: Real> Inputs<R> for () {}

struct Run<'a, R, I, D> {
    engine: &'a Engine,
    plan: &'a Plan,
    tables: &'a [Box<[DoubleDouble]>; 2],
    cases: &'a Cases<'a, R>,
    inputs: &'a I,
    deliver: D,
}

impl Engine {
    /// Evaluates the cases. `deliver` gets the values of each, once for each projection that it asks for,
    /// with the number of that. The run fails only for want of memory, and then delivers nothing.
    #[inline(always)]
    pub fn run<R: Vectorised>(
        &self,
        memory: &mut Memory,
        cases: &Cases<R>,
        inputs: &impl Inputs<R>,
        deliver: impl FnMut(Case, usize, Values<R>),
    ) -> Result<()> {
        let plan = self.plan::<R>(cases.observable, cases.bounded)?;
        memory.reserve(plan.room)?;
        let run = &mut Run {
            engine: self,
            plan,
            tables: (cases.tables).of(plan, cases.parameters, &self.amplitude.structure),
            cases,
            inputs,
            deliver,
        };
        let backend = self.backend.narrowed(plan.lanes_for(cases.list.len()));
        backend.dispatch((run, memory))
    }
}

impl<R: Real, I: Inputs<R>, D: FnMut(Case, usize, Values<R>)> Job<R>
    for (&mut Run<'_, R, I, D>, &mut Memory)
{
    type Output = Result<()>;

    #[inline(always)]
    fn run<V: Lanes<Scalar = R>>(self) -> Result<()> {
        V::enabled_with(
            #[inline(always)]
            |run: &mut Run<R, I, D>, memory: &mut Memory, ()| {
                let (workspace, mut left) = (&mut memory.workspace::<V>(), run.cases.list);
                while !left.is_empty() {
                    let (pass, count) = run.plan.next::<V>(left.len());
                    let cases;
                    (cases, left) = left.split_at(count);
                    workspace.constants = &run.tables[pass.number];
                    run.pass(pass, workspace, cases)?;
                }
                Ok(())
            },
            self.0,
            self.1,
            (),
        )
    }
}

/// What a leg's record in the arena gets from its momentum: px, py, pz and the sign of its crossing.
const INPUTS: std::ops::RangeInclusive<usize> = leg::THREE_MOMENTUM..=leg::CROSSING;

/// The case in a lane. The last case fills the lanes that are left over.
#[inline(always)]
fn in_lane(cases: &[Case], lane: usize) -> Case {
    cases[lane.min(cases.len() - 1)]
}

/// Whether the cases fill the lanes with points that follow each other, in one crossing.
#[inline(always)]
fn are_in_a_row<V: Lanes>(cases: &[Case]) -> bool {
    let (first, mut differences) = (cases[0], 0);
    for (case, point) in cases
        .get(..V::WIDTH)
        .unwrap_or_default()
        .iter()
        .zip(first.point..)
    {
        differences |= (case.point ^ point) | (case.crossing ^ first.crossing);
    }
    cases.len() == V::WIDTH && differences == 0
}

/// A vector with a number for the case in each lane. A closure might be compiled without the lanes'
/// instructions, so this is a macro.
macro_rules! of_each {
    ($cases:expr, |$case:ident| $number:expr) => {
        if let &[$case] = $cases {
            V::constant($number)
        } else {
            let mut numbers = [0.0; MOST_LANES];
            for (lane, number) in numbers[..V::WIDTH].iter_mut().enumerate() {
                let $case = in_lane($cases, lane);
                *number = $number;
            }
            V::load(&numbers)
        }
    };
}

impl<R: Real, I: Inputs<R>, D: FnMut(Case, usize, Values<R>)> Run<'_, R, I, D> {
    #[inline(always)]
    fn crossing(&self, case: Case) -> &Crossing {
        &self.engine.crossings[case.crossing as usize]
    }

    /// Evaluates as many cases as fit the lanes.
    #[inline(always)]
    fn pass<V: Lanes<Scalar = R>>(
        &mut self,
        pass: &Pass,
        workspace: &mut Workspace<V>,
        cases: &[Case],
    ) -> Result<()> {
        let (engine, observable) = (self.engine, self.cases.observable);
        let (arena, cells) = workspace.vectors.split_at_mut(pass.arena);
        let records = &mut arena.as_chunks_mut().0[..engine.n_legs];
        match self.cases.momenta {
            Momenta::Rows(momenta) => self.load_rows(records, momenta, cases),
            Momenta::Lanes(momenta) => self.load_lanes(records, momenta, cases),
        }
        if observable.spin == Spin::Helicity {
            for (position, record) in records.iter_mut().enumerate() {
                // The kernels take minus the helicity that the leg would have if it were outgoing.
                let helicity = of_each!(cases, |case| {
                    let leg = self.crossing(case).legs[position];
                    self.inputs.helicities(case)[usize::from(leg)].into()
                });
                record[leg::HELICITY] = -(helicity * record[leg::CROSSING]);
            }
        }
        if engine.has_orders {
            cells[cell::ALPHA_S] = of_each!(cases, |case| (self.cases.alpha_s)(case));
        }
        if observable.spin == Spin::Projections {
            return self.projections(pass, workspace, cases);
        }
        if !pass.routine_runs(Pass::AMPLITUDES, workspace) {
            pass.amplitudes(engine, workspace, cases.len())?;
        }
        let values = pass.values(workspace.vectors);
        for (lane, &case) in cases.iter().enumerate() {
            (self.deliver)(case, 0, values.further(lane));
        }
        Ok(())
    }

    #[inline(always)]
    fn load_lanes<V: Lanes<Scalar = R>>(
        &self,
        records: &mut [[V; leg::SIZE]],
        momenta: Lane<R>,
        cases: &[Case],
    ) {
        let (first, crossing) = (cases[0], self.crossing(cases[0]));
        if are_in_a_row::<V>(cases) {
            let lane = momenta.further(first.point as usize);
            for (position, (record, &leg)) in records.iter_mut().zip(&crossing.legs).enumerate() {
                for axis in 0..3 {
                    record[leg::THREE_MOMENTUM + axis] =
                        lane.side_by_side(4 * usize::from(leg) + 1 + axis);
                }
                record[leg::CROSSING] = V::constant(crossing.sign(position));
            }
            return;
        }
        let legs = records.len();
        let mut sources = [(momenta, &crossing.legs[..legs], 0); MOST_LANES];
        for (lane, source) in sources[..V::WIDTH].iter_mut().enumerate() {
            let (case, crossing) = (in_lane(cases, lane), self.crossing(in_lane(cases, lane)));
            let cells = momenta.further(case.point as usize);
            *source = (cells, &crossing.legs[..legs], crossing.incoming);
        }
        for (position, record) in records.iter_mut().enumerate() {
            let mut numbers = [[R::ZERO; MOST_LANES]; 4];
            for (lane, &(source, legs, incoming)) in sources[..V::WIDTH].iter().enumerate() {
                [numbers[0][lane], numbers[1][lane], numbers[2][lane]] =
                    source.several(4 * usize::from(legs[position]) + 1);
                numbers[3][lane] = sign(incoming, position).into();
            }
            for (input, numbers) in record[INPUTS].iter_mut().zip(&numbers) {
                *input = V::read(numbers);
            }
        }
    }

    #[inline(always)]
    fn load_rows<V: Lanes<Scalar = R>>(
        &self,
        records: &mut [[V; leg::SIZE]],
        momenta: &[[R; 4]],
        cases: &[Case],
    ) {
        let legs = records.len();
        let (crossing, first) = (self.crossing(cases[0]), cases[0].point as usize * legs);
        let mut points = [&momenta[first..][..legs]; MOST_LANES];
        if cases.len() == 1 {
            for (position, (record, &leg)) in records.iter_mut().zip(&crossing.legs).enumerate() {
                let ([_, x, y, z], sign) = (points[0][usize::from(leg)], crossing.sign(position));
                let inputs = [V::splat(x), V::splat(y), V::splat(z), V::constant(sign)];
                record[INPUTS].copy_from_slice(&inputs);
            }
            return;
        }

        if are_in_a_row::<V>(cases) {
            let points = V::points(&momenta[first..][..V::WIDTH * legs], legs, V::WIDTH);
            for (position, (record, &leg)) in records.iter_mut().zip(&crossing.legs).enumerate() {
                let [_, x, y, z] = V::of_leg(&points, leg.into());
                record[INPUTS].copy_from_slice(&[x, y, z, V::constant(crossing.sign(position))]);
            }
            return;
        }
        let mut crossings = [(&crossing.legs[..legs], 0); MOST_LANES];
        for (lane, entry) in crossings[..V::WIDTH].iter_mut().enumerate() {
            let (case, crossing) = (in_lane(cases, lane), self.crossing(in_lane(cases, lane)));
            points[lane] = &momenta[case.point as usize * legs..][..legs];
            *entry = (&crossing.legs[..legs], crossing.incoming);
        }
        for (position, record) in records.iter_mut().enumerate() {
            let (mut rows, mut signs) = ([&points[0][0]; MOST_LANES], [0.0; MOST_LANES]);
            for (lane, &(legs, incoming)) in crossings[..V::WIDTH].iter().enumerate() {
                rows[lane] = &points[lane][usize::from(legs[position])];
                signs[lane] = sign(incoming, position);
            }
            let [_, x, y, z] = V::transposed(rows);
            record[INPUTS].copy_from_slice(&[x, y, z, V::load(&signs)]);
        }
    }

    /// Computes the amplitudes once, and then each projection that some lane asks for.
    #[inline(always)]
    fn projections<V: Lanes<Scalar = R>>(
        &mut self,
        pass: &Pass,
        workspace: &mut Workspace<V>,
        cases: &[Case],
    ) -> Result<()> {
        let engine = self.engine;
        let (mut asked, mut operators) = ([[0; 2]; MOST_LANES], [0; MOST_LANES]);
        let [mut any, mut any_gluon] = [0_u8; 2];
        for lane in 0..V::WIDTH {
            let case = in_lane(cases, lane);
            (asked[lane], operators[lane]) = (case.asked, self.crossing(case).operator);
            (any, any_gluon) = (any | asked[lane][0], any_gluon | asked[lane][1]);
        }
        if self.cases.observable.colour == Colour::Pair {
            pass.load_operators(workspace.vectors, &operators);
        }
        if !pass.routine_runs(Pass::AMPLITUDES, workspace) {
            pass.amplitudes(engine, workspace, cases.len())?;
        }
        if pass.has_densities {
            let gluons = each_bit(any_gluon.into()).map(|number| 1 << self.inputs.gluon(number));
            let gluons = gluons.fold(0, |all, gluon| all | gluon);
            pass.densities(engine, workspace, &operators[..V::WIDTH], gluons)?;
        }
        for number in each_bit(any.into()) {
            let gluon = (any_gluon >> number & 1 == 1).then(|| self.inputs.gluon(number));
            if gluon.is_some() {
                let mut numbers = [[R::ZERO; MOST_LANES]; 5];
                for lane in 0..V::WIDTH {
                    let projection = match asked[lane][1] >> number & 1 {
                        1 => self.inputs.projection(in_lane(cases, lane), number),
                        _ => [R::ONE, R::ZERO, R::ZERO, R::ZERO, R::ZERO],
                    };
                    for (numbers, number) in numbers.iter_mut().zip(projection) {
                        numbers[lane] = number;
                    }
                }
                let cells = &mut workspace.vectors[pass.arena + cell::PROJECTION..][..5];
                for (cell, numbers) in cells.iter_mut().zip(&numbers) {
                    *cell = V::read(numbers);
                }
            }
            if !pass.routine_runs(Pass::projection_stage(gluon), workspace) {
                pass.projection(engine, workspace, gluon)?;
            }
            let values = pass.values(workspace.vectors);
            for (lane, &case) in cases.iter().enumerate() {
                if asked[lane][0] >> number & 1 == 1 {
                    (self.deliver)(case, number, values.further(lane));
                }
            }
        }
        Ok(())
    }
}
