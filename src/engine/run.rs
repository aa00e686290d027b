//! The loop over the points of a call, which fills the lanes and picks the program.

use super::batch::{Batch, Task};
use super::pass::Call;
use super::workspace::Workspace;
use super::{Engine, Variant};
use crate::error::Result;
use crate::numeric::{ByPrecision, DoubleDouble, Real, Typed};
use crate::simd::{Job, Lanes, MOST_LANES, Single};

struct Calls<'a>(std::marker::PhantomData<&'a ()>);

impl<'a> ByPrecision for Calls<'a> {
    type Of<R: Real> = Call<'a, R>;
}

impl Job for Call<'_, f64> {
    type Output = Result<()>;

    fn run<V: Lanes<Scalar = f64>>(self) -> Result<()> {
        let variants = match self.task {
            Task::Helicity => [Variant::HelicityOfPoints, Variant::OneHelicity],
            _ => [self.engine.batch_variant(), Variant::Polarisations],
        };
        self.run_on::<V>(variants)
    }
}

impl<R: Real> Call<'_, R> {
    /// `variants` are the programs for full lanes and for a few points left over.
    fn run_on<V: Lanes<Scalar = R>>(mut self, variants: [Variant; 2]) -> Result<()> {
        let (engine, task) = (self.engine, self.task);
        let (wide, single) = (engine.prepared(variants[0])?, engine.prepared(variants[1])?);
        let (tables, width) = (engine.tables(task, wide)?, wide.width::<V>());
        let legs = engine.legs.host.len();
        engine.scratch.with(|workspace: &mut Workspace<V>| {
            workspace.reserve(engine, [wide, single], task)?;
            let (mut waiting, mut count) = ([0; MOST_LANES], 0);
            for point in (0..).take_while(|point| point * legs < self.momenta.len()) {
                if self.batch.admit(point) {
                    waiting[count] = point;
                    count += 1;
                }
                if count == width {
                    self.pass(workspace, wide, tables, &waiting[..count]);
                    count = 0;
                }
            }
            // Only the valid ones among the last points decide which program they take.
            if count > 1 {
                let left = std::mem::take(&mut count);
                for place in 0..left {
                    waiting[count] = waiting[place];
                    count += usize::from(self.batch.confirm(waiting[place]));
                }
            }
            if count * single.cost > wide.cost {
                self.pass(workspace, wide, tables, &waiting[..count]);
            } else {
                waiting[..count]
                    .chunks(1)
                    .for_each(|point| self.pass(workspace, single, tables, point));
            }
            Ok(())
        })
    }
}

impl Engine {
    /// Does `task` for the points in `momenta`, with energies from their three-momenta. It fails only for
    /// want of memory, before any point is touched.
    #[inline]
    pub fn run<R: Real>(
        &self,
        task: Task,
        momenta: &[[R; 4]],
        batch: &mut dyn Batch<R>,
    ) -> Result<()> {
        match R::resolve::<Calls>(Call {
            engine: self,
            task,
            momenta,
            batch,
        }) {
            Typed::Double(call) => self.backend.dispatch(call),
            Typed::DoubleDouble(call) => {
                let variant = if task == Task::Helicity {
                    Variant::HelicityOfPoints
                } else {
                    Variant::Points
                };
                call.run_on::<Single<DoubleDouble>>([variant; 2])
            }
        }
    }
}
