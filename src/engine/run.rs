//! The loop over the points of a call, which fills the lanes and picks the program.

use super::batch::{Batch, Task};
use super::pass::Call;
use super::workspace::Workspace;
use super::{Engine, Prepared};
use crate::error::Result;
use crate::numeric::Real;
use crate::simd::{Job, Lanes, MOST_LANES, Vectorised};

impl<R: Real> Job<R> for Call<'_, R> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<V: Lanes<Scalar = R>>(mut self) -> Result<()> {
        match self.points {
            1 => self.one::<V>(),
            _ => self.several::<V>(),
        }
    }
}

impl<R: Real> Call<'_, R> {
    #[inline(never)]
    fn one<V: Lanes<Scalar = R>>(&mut self) -> Result<()> {
        let (engine, task) = (self.engine, self.task);
        let (programs, tables) = (engine.programs::<V>(task)?, engine.tables::<V>(task)?);
        let (cheaper, _) = Prepared::next::<V>(programs, 1);
        engine.with_workspace(programs, task, |workspace: &mut Workspace<V>| {
            if self.batch.admit(0) {
                self.pass(workspace, cheaper, tables, &[0]);
            }
            Ok(())
        })
    }

    #[inline(never)]
    fn several<V: Lanes<Scalar = R>>(&mut self) -> Result<()> {
        let (engine, task) = (self.engine, self.task);
        let [wide, single] = engine.programs::<V>(task)?;
        let (tables, width) = (engine.tables::<V>(task)?, wide.width::<V>());
        engine.with_workspace([wide, single], task, |workspace: &mut Workspace<V>| {
            let (mut waiting, mut count, mut points) = ([0; MOST_LANES], 0, 0..self.points);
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
        let (length, legs) = (momenta.len(), self.legs.host.len());
        let points = if length == legs { 1 } else { length / legs };
        self.backend_for(task, points).dispatch(Call {
            points,
            engine: self,
            task,
            momenta,
            error_limit: batch.error_limit(),
            batch,
        })
    }
}
