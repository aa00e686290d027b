//! The memory of a run, and how points get into it.

use super::batch::Task;
use super::{Engine, Prepared};
use crate::amplitude::leg;
use crate::error::Result;
use crate::numeric::Real;
use crate::scratch::grow;
use crate::simd::{Lanes, MOST_LANES};

/// One thread's memory. `vectors` holds the program's arena, then the results and their totals over
/// the squares, the kernels' buffers, and an array for the task.
#[derive(Default)]
pub(super) struct Workspace<V> {
    pub vectors: Vec<V>,
    pub places: Vec<u32>,
}

impl<V: Lanes> Workspace<V> {
    /// Makes room for a task with either program.
    #[inline(always)]
    pub fn reserve(&mut self, engine: &Engine, [a, b]: [&Prepared; 2], task: Task) -> Result<()> {
        let vectors = engine.vectors(a, task).max(engine.vectors(b, task));
        let places = match task {
            Task::Born | Task::Helicity | Task::Terms => 0,
            _ => 2 * a.program.amplitudes.flows,
        };
        self.make_room(engine, vectors, places)
    }

    #[inline(always)]
    pub fn make_room(&mut self, engine: &Engine, vectors: usize, places: usize) -> Result<()> {
        engine
            .budget()
            .check("this call", (vectors * size_of::<V>()) as f64)?;
        if self.vectors.len() < vectors || self.places.len() < places {
            self.enlarge(vectors, places)?;
        }
        Ok(())
    }

    #[cold]
    fn enlarge(&mut self, vectors: usize, places: usize) -> Result<()> {
        if self.vectors.len() < vectors {
            // Nothing in it is kept, so the old memory goes before the new is taken.
            self.vectors = Vec::new();
            grow(&mut self.vectors, vectors, V::ZERO)?;
        }
        grow(&mut self.places, places, 0)
    }
}

impl Engine {
    /// The length of the workspace for a task.
    #[inline(always)]
    pub(super) fn vectors(&self, prepared: &Prepared, task: Task) -> usize {
        let array = prepared.program.amplitudes;
        match task {
            Task::Born | Task::Helicity | Task::Terms => prepared.vectors,
            Task::Correlators { spin: false, .. } if !self.colour.has_matchings() => {
                prepared.vectors
            }
            _ => prepared.vectors + array.flows * array.states,
        }
    }

    /// Puts the momenta of `points` into the lanes; the last point fills those left over.
    #[inline(always)]
    pub(super) fn load<V: Lanes>(
        &self,
        vectors: &mut [V],
        momenta: &[[V::Scalar; 4]],
        points: &[usize],
    ) {
        let legs = &self.legs;
        let (records, count) = (vectors.as_chunks_mut::<{ leg::SIZE }>().0, legs.host.len());
        if let &[point] = points {
            let point = &momenta[point * count..][..count];
            for ((record, &leg), &crossing) in
                records.iter_mut().zip(&legs.host).zip(&legs.crossing)
            {
                let [energy, x, y, z] = point[leg];
                let inputs = [
                    V::splat(energy),
                    V::splat(x),
                    V::splat(y),
                    V::splat(z),
                    V::constant(crossing),
                ];
                record[leg::GIVEN..=leg::CROSSING].copy_from_slice(&inputs);
            }
            return;
        }
        let mut sources = [&momenta[points[points.len() - 1] * count..][..count]; MOST_LANES];
        for lane in 0..V::WIDTH - 1 {
            sources[lane] = &momenta[points[lane.min(points.len() - 1)] * count..][..count];
        }
        for ((record, &leg), &crossing) in records.iter_mut().zip(&legs.host).zip(&legs.crossing) {
            let [energy, x, y, z] = V::of_leg(&sources, leg);
            let inputs = [energy, x, y, z, V::constant(crossing)];
            record[leg::GIVEN..=leg::CROSSING].copy_from_slice(&inputs);
        }
    }
}
