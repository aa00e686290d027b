//! The memory of a run, and how points get into it.

use super::batch::Task;
use super::plan::Room;
use super::{Engine, Prepared};
use crate::amplitude::leg;
use crate::error::Result;
use crate::scratch::grow;
use crate::simd::{Lanes, Line, MOST_LANES};

/// One thread's memory, for all lane types.
#[derive(Default)]
struct Memory {
    lines: Vec<Line>,
    places: Vec<u32>,
}

impl Memory {
    #[cold]
    fn enlarge(&mut self, lines: usize, places: usize) -> Result<()> {
        if self.lines.len() < lines {
            // Nothing in it is kept, so the old memory goes before the new is taken.
            self.lines = Vec::new();
            grow(&mut self.lines, lines, Line::default())?;
        }
        grow(&mut self.places, places, 0)
    }
}

/// `vectors` holds the program's arena, then the [cells](super::batch::cell) of inputs and results, the
/// totals of the results over the squares, the kernels' buffers, and an array for the task.
pub(super) struct Workspace<'a, V> {
    pub vectors: &'a mut [V],
    pub places: &'a mut [u32],
}

impl Engine {
    /// A call on narrow vectors takes room for the widest, so that a longer one allocates nothing.
    #[inline(always)]
    pub(super) fn workspace_bytes(&self, vectors: usize, number_bytes: usize) -> usize {
        vectors * number_bytes * self.backend.lanes()
    }

    /// Refuses a workspace beyond the memory limit.
    pub(super) fn check_room(&self, room: Room, number_bytes: usize) -> Result<Room> {
        let bytes = self.workspace_bytes(room.vectors, number_bytes);
        self.budget().check("this call", bytes as f64)?;
        Ok(room)
    }

    #[inline(always)]
    pub(super) fn with_workspace<V: Lanes, T>(
        &self,
        Room { vectors, places }: Room,
        mut work: impl FnMut(&mut Workspace<V>) -> Result<T>,
    ) -> Result<T> {
        let bytes = self.workspace_bytes(vectors, size_of::<V::Scalar>());
        self.scratch.with(|memory: &mut Memory| {
            let lines = bytes.div_ceil(size_of::<Line>());
            if memory.lines.len() < lines || memory.places.len() < places {
                memory.enlarge(lines, places)?;
            }
            work(&mut Workspace {
                vectors: Line::vectors(&mut memory.lines),
                places: &mut memory.places,
            })
        })
    }

    /// What the kernels need for a task.
    pub(super) fn room(&self, prepared: &Prepared, task: Task) -> Room {
        let array = prepared.program.amplitudes;
        let (has_array, places) = match task {
            Task::Born | Task::Helicity | Task::Terms => (false, 0),
            Task::Correlators { spin: false, .. } => (self.colour.has_matchings(), 2 * array.flows),
            _ => (true, 2 * array.flows),
        };
        Room {
            vectors: prepared.vectors + usize::from(has_array) * array.flows * array.states,
            places,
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
