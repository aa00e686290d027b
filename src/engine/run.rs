//! The loop over the points of a call, which fills the lanes and picks the program.

use super::batch::{Batch, Task, Values, cell};
use super::pass::Pass;
use super::plan::{Plan, Purpose, Stages, Way};
use super::workspace::Workspace;
use super::{Engine, Prepared};
use crate::error::Result;
use crate::numeric::Real;
use crate::simd::{Job, Lanes, MOST_LANES, Vectorised};

struct Call<'a, R> {
    engine: &'a Engine,
    plan: &'a Plan,
    task: Task,
    momenta: &'a [[R; 4]],
}

/// A call for one point is compiled for its batch, as a tenth of its time would go to indirect calls.
struct One<'a, R, B>(&'a Call<'a, R>, &'a mut B);

impl<R: Real, B: Batch<R>> Job<R> for One<'_, R, B> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<V: Lanes<Scalar = R>>(self) -> Result<()> {
        let Self(call, batch) = self;
        if !batch.admit(0) {
            return Ok(());
        }
        call.engine.with_workspace(call.plan.room, |workspace| {
            V::kernel(
                #[inline(always)]
                |call: &Call<R>, batch: &mut B, workspace: &mut Workspace<V>| {
                    call.pass(batch, workspace, call.plan.next::<V>(1).0, &[0])
                },
                call,
                &mut *batch,
                workspace,
            )
        })
    }
}

struct Several<'a, R>(&'a Call<'a, R>, &'a mut dyn Batch<R>, usize);

impl<R: Real> Job<R> for Several<'_, R> {
    type Output = Result<()>;

    #[inline(never)]
    fn run<V: Lanes<Scalar = R>>(self) -> Result<()> {
        let Self(call @ Call { engine, plan, .. }, batch, points) = self;
        engine.with_workspace(plan.room, |workspace: &mut Workspace<V>| {
            let mut pass = |batch: &mut dyn Batch<R>, way: &Way, points: &[usize]| {
                V::enabled(
                    #[inline(always)]
                    || call.pass(batch, workspace, way, points),
                )
            };
            let ((way, width), mut points) = (plan.next::<V>(V::WIDTH), 0..points);
            let (mut waiting, mut count) = ([0; MOST_LANES], 0);
            while !points.is_empty() {
                count = batch.admit_next(&mut points, &mut waiting[..width]);
                if count == width {
                    pass(batch, way, &waiting[..count])?;
                    count = 0;
                }
            }
            // Only the valid ones among the last points decide which program they take.
            if count > 1 {
                let left = std::mem::take(&mut count);
                for place in 0..left {
                    waiting[count] = waiting[place];
                    count += usize::from(batch.confirm(waiting[place]));
                }
            }
            let (way, each) = plan.next::<V>(count);
            let mut left = waiting[..count].chunks(each);
            left.try_for_each(|points| pass(batch, way, points))
        })
    }
}

impl<R: Real> Call<'_, R> {
    /// Puts `points` into the lanes, where the last fills those left over, and delivers their results.
    #[inline(always)]
    fn pass<V: Lanes<Scalar = R>>(
        &self,
        batch: &mut (impl Batch<R> + ?Sized),
        workspace: &mut Workspace<V>,
        way: &Way,
        points: &[usize],
    ) -> Result<()> {
        let engine = self.engine;
        let point_in = |lane: usize| points[lane.min(points.len() - 1)];
        let (arena, inputs) = workspace.vectors.split_at_mut(way.size);
        engine.load(arena, self.momenta, points);
        match self.task {
            Task::Helicity if points.len() == 1 => {
                engine.load_helicities(arena, &[batch.helicities(points[0])]);
            }
            Task::Helicity => {
                let mut lanes = [&[][..]; MOST_LANES];
                for (lane, helicities) in lanes[..V::WIDTH].iter_mut().enumerate() {
                    *helicities = batch.helicities(point_in(lane));
                }
                engine.load_helicities(arena, &lanes);
            }
            Task::SpinColour { .. } => {
                for lane in 0..V::WIDTH {
                    let vector = batch.vector(point_in(lane));
                    for axis in 0..3 {
                        inputs[cell::VECTOR + axis].set(lane, vector[1 + axis].into());
                    }
                }
            }
            _ => {}
        }
        if way.has_orders {
            for lane in 0..V::WIDTH {
                inputs[cell::ALPHA_S].set(lane, batch.alpha_s(point_in(lane)).into());
            }
        }
        if !way.runs(0, workspace.vectors) {
            let purpose = (self.task, batch.is_bounded());
            Pass::new::<R>(engine, &way.prepared, purpose)?.compute(workspace, points.len());
        }
        let values = Values {
            cells: V::lane(&workspace.vectors[way.size..], 0),
            operators: engine.operators,
        };
        batch.deliver_lanes(points, &values);
        Ok(())
    }
}

impl Engine {
    /// Does `task` for the points in `momenta`, with energies from their three-momenta. It fails only for
    /// want of memory, before any output is stored.
    #[inline(always)]
    pub fn run<R: Vectorised>(
        &self,
        task: Task,
        momenta: &[[R; 4]],
        batch: &mut impl Batch<R>,
    ) -> Result<()> {
        let (bounded, legs) = (batch.is_bounded(), self.legs.host.len());
        let outline = &|prepared: &Prepared, stages: &mut Stages| {
            Ok(Pass::new::<R>(self, prepared, (task, bounded))?.outline(stages))
        };
        let plan = match momenta.len() == legs {
            true => self.plan_for_one::<R>(Purpose::Values(task, bounded), outline)?,
            false => self.plan::<R>(Purpose::Values(task, bounded), outline)?,
        };
        let call = &Call {
            engine: self,
            plan,
            task,
            momenta,
        };
        if momenta.len() == legs {
            return self.backend_for(task, 1).dispatch(One(call, batch));
        }
        let points = momenta.len() / legs;
        self.backend_for(task, points)
            .dispatch(Several(call, batch, points))
    }
}
