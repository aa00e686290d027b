//! Runs the program of a family of flavours. Each lane is one crossing of one point, so that a
//! single point fills the lanes.

use super::classes::{Classes, Want, cell};
use super::plan::{Purpose, Way};
use super::workspace::Workspace;
use super::{Engine, Task};
use crate::amplitude::{Program, leg};
use crate::error::Result;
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
    /// On the relative error of the largest Born, if the cases are bounded.
    pub bound: f64,
}

impl<R: Real> ClassValues<'_, R> {
    #[inline(always)]
    pub fn get(self, result: usize, class: u32) -> R {
        self.results.get(result * self.classes + class as usize)
    }
}

pub(crate) struct Cases<'a, R> {
    pub want: Want,
    pub bounded: bool,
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
        let (engine, want, bounded) = (self.0, self.1.want, self.1.bounded);
        let plan = engine.plan::<R>(
            Purpose::Classes(want.number(), bounded),
            &|prepared, stages| {
                let classes = Classes {
                    engine,
                    prepared,
                    want,
                    bounded,
                };
                classes.outline(stages)
            },
        )?;
        engine.with_workspace(plan.room, |workspace: &mut Workspace<V>| {
            let mut left = self.1.cases;
            while !left.is_empty() {
                let (way, count) = plan.next::<V>(left.len());
                self.pass(workspace.vectors, way, &left[..count])?;
                left = &left[count..];
            }
            Ok(())
        })
    }
}

impl<R: Real> Run<'_, R> {
    /// The last case fills the lanes that are left over.
    fn pass<V: Lanes<Scalar = R>>(
        &mut self,
        vectors: &mut [V],
        way: &Way,
        cases: &[Case],
    ) -> Result<()> {
        let program = &*way.prepared.program;
        let classes = Classes {
            engine: self.0,
            prepared: &way.prepared,
            want: self.1.want,
            bounded: self.1.bounded,
        };
        let lanes: [Case; MOST_LANES] =
            std::array::from_fn(|lane| cases[lane.min(cases.len() - 1)]);
        V::enabled(
            #[inline(always)]
            || self.load(vectors, program, &lanes),
        );
        if !way.runs(Classes::START, vectors) {
            classes.start(vectors, cases.len())?;
        }
        if classes.want == Want::Dipole {
            self.dipole(vectors, way, &classes, &lanes)?;
        }
        let bounds = classes
            .bounded
            .then(|| &vectors[program.size + cell::BOUND]);
        for (lane, &case) in cases.iter().enumerate() {
            let values = ClassValues {
                results: V::lane(&vectors[program.size + cell::RESULTS..], lane),
                classes: program.tabulation.values.len(),
                bound: bounds.map_or(0.0, |bounds| bounds.get(lane).to_f64()),
            };
            let is_regular = vectors[program.size + cell::SINGULAR].get(lane) == R::ZERO;
            (self.1.deliver)(case, is_regular.then_some(values));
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
            let ([energy, x, y, z], mut crossing) = (V::transposed(rows), V::ZERO);
            for (lane, &sign) in crossings[..V::WIDTH].iter().enumerate() {
                crossing.set(lane, sign.into());
            }
            record[leg::GIVEN..=leg::CROSSING].copy_from_slice(&[energy, x, y, z, crossing]);
        }
        if let Some(at) = program.formulas.strong {
            let alpha_s = lanes.map(|case| cases.alpha_s[case.point as usize]);
            (arena[at], arena[at + 1]) = (V::load(&alpha_s) * V::constant(TAU), V::ZERO);
        }
    }

    fn dipole<V: Lanes<Scalar = R>>(
        &self,
        vectors: &mut [V],
        way: &Way,
        classes: &Classes,
        lanes: &[Case; MOST_LANES],
    ) -> Result<()> {
        let (engine, cases) = (self.0, &self.1);
        let crossing = |lane: usize| &cases.crossings[lanes[lane].crossing as usize];
        let matrix = |lane: usize| engine.operator(crossing(lane).operator as usize);
        let mut matrices = [matrix(0)?; MOST_LANES];
        for (lane, entry) in matrices.iter_mut().enumerate().take(V::WIDTH).skip(1) {
            *entry = matrix(lane)?;
        }
        classes.apply_operators(vectors, &matrices);
        let spin = (0..V::WIDTH).any(|lane| crossing(lane).spin);
        let v = &mut vectors[way.prepared.program.size + cell::VECTOR..][..3];
        for (lane, case) in lanes.iter().enumerate().take(V::WIDTH * usize::from(spin)) {
            for (axis, &x) in cases.vectors[case.point as usize][1..].iter().enumerate() {
                v[axis].set(lane, x);
            }
        }
        if !way.runs(Classes::stage(spin), vectors) {
            classes.dipole(vectors, spin);
        }
        Ok(())
    }
}

impl Engine {
    /// Evaluates `cases`, with energies from the three-momenta. It fails only for want of memory.
    pub fn run_cases<'a, R: Vectorised>(&'a self, cases: Cases<'a, R>) -> Result<()> {
        self.backend_for(Task::Born, cases.cases.len())
            .dispatch(Run(self, cases))
    }
}
