//! Cuts the product of a contraction into tiles, as large as the registers allow.

use super::append;
use super::emitter::Emitter;
use super::kernel::ContractionKernel;
use super::ops::Shape;
use crate::modes::Mode;
use crate::simd::Grid;

/// The sums that the registers hold beside a tile's operands: for narrow vectors, and for the widest,
/// which have twice as many registers.
pub(crate) const MOST_SUMS: [usize; 2] = [9, 16];

/// A grid for narrow vectors and one for the widest. A contraction that no tile fits is done pair by pair.
pub(crate) type Grids = [Option<Grid>; 2];

impl ContractionKernel {
    /// The real results for a pair of states, and the rows and columns that
    /// `kernels/contractions.rs` has loops for, the fastest first.
    #[rustfmt::skip]
    fn tiles(self) -> (usize, &'static [[usize; 2]]) {
        match self {
            Self::Scalars => (1, &[[1, 2]]),
            Self::Vectors => (1, &[[4, 4], [2, 4], [3, 3], [2, 2], [1, 4], [1, 3], [1, 2]]),
            Self::Gluons => (1, &[[4, 4], [2, 4], [2, 2], [1, 4], [1, 2]]),
            Self::Tensors => (1, &[[3, 3], [2, 2], [1, 2]]),
            Self::Weyl => (2, &[[2, 4], [4, 2], [2, 2], [1, 4], [4, 1], [1, 3], [3, 1], [1, 2], [2, 1]]),
            Self::Dirac { both: true } => (4, &[[2, 2], [1, 2], [2, 1]]),
            Self::Dirac { both: false } => (2, &[[1, 2], [2, 1]]),
            _ => (0, &[]),
        }
    }
}

impl Emitter<'_> {
    /// The entry of `Program::grids` for a contraction, and the rows and columns of a tile in each grid.
    pub fn tiling(&mut self, kernel: ContractionKernel, shape: Shape) -> (u32, [[u8; 2]; 2]) {
        let ((sums, sizes), key) = (kernel.tiles(), (kernel, [shape.offsets, shape.line]));
        let place = *self.known.grids.entry(key).or_insert_with(|| {
            let offsets = &self.program.offsets[shape.offsets as usize..];
            let (a, b) = offsets.split_at(shape.a_states as usize);
            let b = &b[..shape.b_states as usize];
            let modes = self.amplitude.modes;
            let skipped = usize::from(!modes.choose(Mode::LargestTiles, true));
            let grids = MOST_SUMS.map(|most| {
                let sizes = sizes.iter().filter(|&&[r, c]| r * c * sums <= most);
                let grid = |&[r, c]: &[usize; 2]| Grid::new(a, b, shape.line, [r, c, sums]);
                let chosen = sizes.filter_map(grid).nth(skipped);
                chosen.filter(|_| modes.choose(Mode::Tiles, true))
            });
            append(&mut self.program.grids, [grids]).start
        });
        let tiles = self.program.grids[place as usize].each_ref().map(|grid| {
            let [rows, columns, _] = grid.as_ref().map_or([1; 3], Grid::size);
            [rows as u8, columns as u8]
        });
        (place, tiles)
    }
}
