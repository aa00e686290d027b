//! Cuts the product of a closing into tiles, as large as the registers allow.

use super::kernel::{Kernel, Shape};
use super::operations::Emitter;
use crate::simd::{Grid, Lanes};

/// The kinds of lane type that have tiles of their own.
#[derive(Clone, Copy)]
pub(crate) enum Tiling {
    /// One pair of states at a time.
    None,
    Narrow,
    /// The widest vectors have twice as many registers.
    Wide,
}

impl Tiling {
    pub const fn of<V: Lanes>() -> Self {
        match V::WIDTH {
            _ if !V::UNROLLED => Self::None,
            ..=4 => Self::Narrow,
            _ => Self::Wide,
        }
    }

    /// What the registers hold beside a tile's operands.
    pub const fn most_sums(self) -> usize {
        [0, 9, 16][self as usize]
    }
}

/// By [`Tiling`].
pub(crate) type Grids = [Grid; 3];

impl Kernel {
    /// For a closing in tiles: its real results for a pair of states, and the rows and columns that
    /// `kernels/closings.rs` has loops for beside a single pair, the fastest first.
    #[rustfmt::skip]
    fn tiles(self) -> Option<(usize, &'static [[usize; 2]])> {
        Some(match self {
            Self::CloseScalar => (1, &[[1, 2]]),
            Self::CloseVector => (1, &[[4, 4], [2, 4], [3, 3], [2, 2], [1, 4], [1, 3], [1, 2]]),
            Self::CloseGluon => (1, &[[4, 4], [2, 4], [2, 2], [1, 4], [1, 2]]),
            Self::CloseTensor => (1, &[[3, 3], [2, 2], [1, 2]]),
            Self::CloseWeyl => (2, &[[2, 4], [4, 2], [2, 2], [1, 4], [4, 1], [1, 3], [3, 1], [1, 2], [2, 1]]),
            Self::CloseDirac { both: true } => (4, &[[2, 2], [1, 2], [2, 1]]),
            Self::CloseDirac { both: false } => (2, &[[1, 2], [2, 1]]),
            _ => return None,
        })
    }
}

/// `offsets` are those of the states of the two currents; see [`Shape`].
fn grids(kernel: Kernel, [a, b]: [&[u32]; 2], line: u32) -> Option<Grids> {
    let (sums, tiles) = kernel.tiles()?;
    Some([Tiling::None, Tiling::Narrow, Tiling::Wide].map(|tiling| {
        let fits = |&&[r, c]: &&[usize; 2]| r * c * sums <= tiling.most_sums();
        let mut sizes = tiles.iter().filter(fits).chain(&[[1, 1]]);
        (sizes.find_map(|&[r, c]| Grid::new(a, b, line, [r, c, sums])))
            .expect("single pairs make a grid")
    }))
}

impl Emitter<'_> {
    /// The shape of a closing, with its grids if it runs in tiles.
    pub fn tiled(&mut self, kernel: Kernel, shape: Shape) -> Shape {
        let key = (kernel, [shape.offsets, shape.line]);
        *self.known.tiled.entry(key).or_insert_with(|| {
            let (a, b) = self.offsets[shape.offsets as usize..].split_at(shape.a_states as usize);
            let Some(grids) = grids(kernel, [a, &b[..shape.b_states as usize]], shape.line) else {
                return shape;
            };
            let [_, [a, b, _], [c, d, _]] = grids.each_ref().map(|grid| grid.size());
            self.grids.push(grids);
            Shape {
                offsets: self.grids.len() as u32 - 1,
                tiles: [a, b, c, d].map(|size| size as u8),
                ..shape
            }
        })
    }
}
