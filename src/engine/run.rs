//! The loop over the points of a call, which fills the lanes and picks the program.

use super::Engine;
use super::batch::{Batch, Task};
use super::pass::Call;
use super::workspace::Workspace;
use crate::error::Result;
use crate::numeric::Real;
use crate::simd::{Job, Lanes, MOST_LANES, Vectorised};

impl<R: Real> Job<R> for Call<'_, R> {
    type Output = Result<()>;

    fn run<V: Lanes<Scalar = R>>(mut self) -> Result<()> {
        let (engine, task) = (self.engine, self.task);
        let [wide, single] = engine.programs::<V>(task)?;
        let (tables, width) = (engine.tables::<V>(task, wide)?, wide.width::<V>());
        let legs = engine.legs.host.len();
        engine.scratch.with(|workspace: &mut Workspace<V>| {
            workspace.reserve(engine, [wide, single], task)?;
            let (mut waiting, mut count) = ([0; MOST_LANES], 0);
            let mut points = 0..if self.momenta.len() == legs {
                1
            } else {
                self.momenta.len() / legs
            };
            while !points.is_empty() {
                count = self.batch.admit_next(&mut points, &mut waiting[..width]);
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
    pub fn run<R: Vectorised>(
        &self,
        task: Task,
        momenta: &[[R; 4]],
        batch: &mut impl Batch<R>,
    ) -> Result<()> {
        self.backend.dispatch(Call {
            engine: self,
            task,
            momenta,
            bounded: batch.is_bounded(),
            batch,
        })
    }
}
