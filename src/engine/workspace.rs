//! The memory of a run.

use crate::error::Result;
use crate::numeric::DoubleDouble;
use crate::scratch::grow;
use crate::simd::{Lanes, Line};

/// How much memory a run needs.
#[derive(Clone, Copy, Default)]
pub(super) struct Room {
    pub lines: usize,
    pub places: usize,
}

/// One thread's memory for the engine, which serves all lane types.
#[derive(Default)]
pub(crate) struct Memory {
    lines: Vec<Line>,
    places: Vec<u32>,
}

/// `vectors` holds the program's arena, the [cells](super::observable::cell), and the arrays of the
/// sums. `places` is room for indices into the colour tables.
pub(super) struct Workspace<'a, V> {
    pub vectors: &'a mut [V],
    pub places: &'a mut [u32],
    /// The handle's numbers for the constants of the program that runs.
    pub constants: &'a [DoubleDouble],
}

impl Memory {
    #[inline(always)]
    pub(super) fn reserve(&mut self, room: Room) -> Result<()> {
        if self.lines.len() < room.lines {
            // Nothing in it is kept, so the old memory goes before the new is taken.
            self.lines = Vec::new();
            grow(&mut self.lines, room.lines, Line::default())?;
        }
        grow(&mut self.places, room.places, 0)
    }

    #[inline(always)]
    pub(super) fn workspace<V: Lanes>(&mut self) -> Workspace<'_, V> {
        Workspace {
            vectors: Line::vectors(&mut self.lines),
            places: &mut self.places,
            constants: &[],
        }
    }
}
