//! What a caller and the engine exchange, and the loop over the points of a call.

use super::pass::Workspace;
use super::{Engine, Variant};
use crate::error::Result;
use crate::kinematics::Momentum;
use crate::numeric::{DoubleDouble, Family, Real, Resolved};
use crate::simd::{Job, Lanes, MOST_LANES, Single};

/// What is computed from the amplitudes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Task {
    Born,
    /// The Born, and what is set.
    Correlators {
        colour: bool,
        spin: bool,
    },
    /// The Born and the colour correlators, with this gluon projected on each point's vector.
    SpinColour {
        emitter: usize,
    },
    /// The Born for each point's helicities.
    Helicity,
}

/// The caller's side of a call.
pub(crate) trait Batch<R> {
    /// Whether to compute this point.
    fn admit(&mut self, _point: usize) -> bool {
        true
    }

    /// Whether to deliver a point that may be off shell, unbalanced or not finite.
    fn confirm(&mut self, _point: usize) -> bool {
        true
    }

    /// For [`Task::SpinColour`].
    fn vector(&self, _point: usize) -> Momentum {
        [0.0; 4]
    }

    /// For [`Task::Helicity`], by the caller's leg.
    fn helicities(&self, _point: usize) -> &[i32] {
        &[]
    }

    /// Takes the values of an admitted point, or `None` if it is singular.
    fn deliver(&mut self, point: usize, values: Option<&Values<R>>);
}

/// The results of one point at α_s = 1, summed over all spins and colours.
pub(crate) struct Values<'a, R> {
    /// The colour operators, then six entries for each gluon's tensor, `stride` apart.
    pub(super) results: &'a [R],
    pub(super) stride: usize,
    pub(super) operators: usize,
    pub(super) slots: &'a [usize],
}

impl<R: Real> Values<'_, R> {
    #[inline]
    pub fn born(&self) -> R {
        self.results[0]
    }

    /// A colour operator by its place.
    #[inline]
    pub fn operator(&self, place: usize) -> R {
        self.results[place * self.stride]
    }

    /// A gluon's spin tensor as (xx, xy, xz, yy, yz, zz); it has no time components.
    #[inline]
    pub fn spin(&self, leg: usize) -> [R; 6] {
        let first = self.operators + 6 * self.slots[leg];
        std::array::from_fn(|entry| self.results[(first + entry) * self.stride])
    }
}

pub(super) struct Call<'a, R> {
    pub engine: &'a Engine,
    pub task: Task,
    pub momenta: &'a [[R; 4]],
    pub batch: &'a mut dyn Batch<R>,
}

struct Calls<'a>(std::marker::PhantomData<&'a ()>);

impl<'a> Family for Calls<'a> {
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

        let (wide, single) = (engine.bound(variants[0])?, engine.bound(variants[1])?);
        let (tables, width) = (engine.tables(task, wide)?, wide.width::<V>());
        let legs = engine.legs.legs.len();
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
            Resolved::Double(call) => self.backend.dispatch(call),
            Resolved::DoubleDouble(call) => {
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
