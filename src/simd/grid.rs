//! The tiles of an outer product. Their places are checked when they are listed, so that a loop over
//! them needs one comparison for each array.

/// The most states that a tile takes from one side.
const SIDE: usize = 4;

/// Entry (i, k) of the product of two lists of states lies at `rows[i] + columns[k]`, and each further
/// part of it a `line` later.
pub(crate) struct Grid {
    /// The rows, columns and parts of a tile.
    size: [usize; 3],
    states: [u32; 2],
    /// The first row and column of each tile, and the place of its corner.
    tiles: Box<[[u32; 3]]>,
    /// From a corner.
    rows: [u32; SIDE],
    columns: [u32; SIDE],
    line: u32,
    /// The last place of any tile.
    reach: u32,
}

impl Grid {
    /// `None` unless all tiles of this `size` lie around their corners in the same way.
    pub fn new(rows: &[u32], columns: &[u32], line: u32, size: [usize; 3]) -> Option<Self> {
        let pattern = |offsets: &[u32], length: usize| {
            let first = offsets
                .get(..length)
                .filter(|first| first.first() == Some(&0))?;
            let is_alike = |group: &[u32]| {
                let shifted = first.iter().map(|offset| offset.checked_add(group[0]));
                shifted.eq(group.iter().copied().map(Some))
            };
            let mut pattern = [0; SIDE];
            pattern[..length].copy_from_slice(first);
            offsets.chunks(length).all(is_alike).then_some(pattern)
        };
        let (row_pattern, column_pattern) = (pattern(rows, size[0])?, pattern(columns, size[1])?);
        let reach = line.checked_mul(size[2].checked_sub(1)?.try_into().ok()?)?;
        let reach = reach.checked_add(rows.iter().max()?.checked_add(*columns.iter().max()?)?)?;
        let states = [rows.len().try_into().ok()?, columns.len().try_into().ok()?];
        let mut tiles = Vec::with_capacity(rows.len() * columns.len() / (size[0] * size[1]));
        for (i, row) in (0..).zip(rows).step_by(size[0]) {
            let corners = (0..).zip(columns).step_by(size[1]);
            tiles.extend(corners.map(|(k, column)| [i, k, row + column]));
        }
        if size[..2] != [1, 1] {
            // The processor fetches ahead what is written in order.
            tiles.sort_unstable_by_key(|tile| tile[2]);
        }
        Some(Self {
            size,
            states,
            tiles: tiles.into(),
            rows: row_pattern,
            columns: column_pattern,
            line,
            reach,
        })
    }

    #[inline(always)]
    pub fn size(&self) -> [usize; 3] {
        self.size
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.tiles[..])
    }

    /// Its tiles for two lists of states that start `at` these places of `array`. A state has `N`
    /// entries, and `M` further ones in a second list that follows the first.
    #[inline(always)]
    pub fn on<
        'a,
        T,
        const N: usize,
        const M: usize,
        const R: usize,
        const C: usize,
        const S: usize,
    >(
        &'a self,
        array: &'a [T],
        at: [u32; 2],
    ) -> Product<'a, T, N, M, R, C, S> {
        const { assert!(N + M < 256 && size_of::<T>() > 0) };
        assert!(self.size[0] == R && self.size[1] == C && self.size[2] == S);
        let mut lists = [[array.as_ptr(); 2]; 2];
        for side in 0..2 {
            let (at, states) = (u64::from(at[side]), u64::from(self.states[side]));
            assert!(at + (N + M) as u64 * states <= array.len() as u64);
            let first = array.as_ptr().wrapping_add(at as usize);
            lists[side] = [first, first.wrapping_add(N * states as usize)];
        }
        let bytes = |offset: u32| offset as usize * size_of::<T>();
        let (mut rows, mut columns) = ([0; R], [0; C]);
        for r in 1..R {
            rows[r] = bytes(self.rows[r]);
        }
        for c in 1..C {
            columns[c] = bytes(self.columns[c]);
        }
        Product {
            tiles: self.tiles.iter(),
            lists,
            out: Out {
                array,
                end: array.len() as i64 - i64::from(self.reach),
                rows,
                columns,
                line: bytes(self.line),
            },
        }
    }
}

/// Where the results of a product can go.
struct Out<'a, T, const R: usize, const C: usize> {
    array: &'a [T],
    /// The first place from which the results would leave the array.
    end: i64,
    /// In bytes, which the processor adds to an address for nothing.
    rows: [usize; R],
    columns: [usize; C],
    line: usize,
}

pub(crate) struct Product<
    'a,
    T,
    const N: usize,
    const M: usize,
    const R: usize,
    const C: usize,
    const S: usize,
> {
    tiles: std::slice::Iter<'a, [u32; 3]>,
    lists: [[*const T; 2]; 2],
    out: Out<'a, T, R, C>,
}

/// The states of a tile, and the way to its results.
pub(crate) struct Tile<
    'a,
    T,
    const N: usize,
    const M: usize,
    const R: usize,
    const C: usize,
    const S: usize,
> {
    pub rows: (&'a [[T; N]; R], &'a [[T; M]; R]),
    pub columns: (&'a [[T; N]; C], &'a [[T; M]; C]),
    pub results: Results<'a, T, R, C, S>,
}

pub(crate) struct Results<'a, T, const R: usize, const C: usize, const S: usize> {
    out: Out<'a, T, R, C>,
    corner: usize,
}

impl<'a, T, const N: usize, const M: usize, const R: usize, const C: usize, const S: usize> Iterator
    for Product<'a, T, N, M, R, C, S>
{
    type Item = Tile<'a, T, N, M, R, C, S>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (&[i, k, corner], [a, b]) = (self.tiles.next()?, self.lists);
        let (i, k) = (i as usize, k as usize);
        // SAFETY: `Grid::new` lists only tiles whose R rows and C columns exist, and `Grid::on` has
        // found the lists of all rows and columns within the array.
        let (rows, columns) = unsafe {
            (
                (&*a[0].add(N * i).cast(), &*a[1].add(M * i).cast()),
                (&*b[0].add(N * k).cast(), &*b[1].add(M * k).cast()),
            )
        };
        let results = Results {
            out: Out { ..self.out },
            corner: corner as usize,
        };
        Some(Tile {
            rows,
            columns,
            results,
        })
    }
}

impl<'a, T, const R: usize, const C: usize, const S: usize> Results<'a, T, R, C, S> {
    /// One result of the tile, in the product that starts at `array[at]`. In a loop, its checks cost
    /// one comparison for each product.
    #[inline(always)]
    pub fn get(&self, at: u32, r: usize, c: usize, part: usize) -> &'a T {
        let out = &self.out;
        assert!(i64::from(at) < out.end && part < S);
        // SAFETY: the corner and the offsets add up to a place of a tile, which is at most the grid's
        // reach, and `end` has left room for that.
        unsafe {
            let corner = out.array.as_ptr().add(at as usize).add(self.corner);
            let row = corner.byte_add(out.rows[r]).byte_add(part * out.line);
            &*row.byte_add(out.columns[c])
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::panic::catch_unwind;

    fn grid() -> Grid {
        Grid::new(&[0, 2], &[0, 1, 4, 5], 8, [2, 2, 2]).unwrap()
    }

    #[test]
    fn the_tiles_cover_the_product_once() {
        let (array, grid): (Vec<usize>, _) = ((0..40).collect(), grid());
        let mut places = Vec::new();
        for tile in grid.on::<_, 1, 2, 2, 2, 2>(&array, [0, 28]) {
            assert_eq!(tile.rows, (&[[0], [1]], &[[2, 3], [4, 5]]));
            let k = tile.columns.0[0][0] - 28;
            assert_eq!(tile.columns.1[1], [34 + 2 * k, 35 + 2 * k]);
            assert_eq!(*tile.results.get(24, 1, 1, 1), 24 + 2 + (2 * k + 1) + 8);
            places.extend((0..8).map(|i| *tile.results.get(24, i & 1, i >> 1 & 1, i >> 2)));
        }
        places.sort_unstable();
        assert_eq!(places, array[24..]);
    }

    #[test]
    fn nothing_leaves_the_array() {
        let tiles = |at| grid().on::<_, 1, 2, 2, 2, 2>(&[0; 40], at).count();
        assert!(catch_unwind(|| tiles([35, 0])).is_err());
        assert!(catch_unwind(|| tiles([0, 29])).is_err());
        let result = |at| {
            let grid = grid();
            let tile = grid.on::<_, 1, 0, 2, 2, 2>(&[7; 40], [0, 0]).next();
            *tile.unwrap().results.get(at, 0, 0, 0)
        };
        assert_eq!(result(24), 7);
        assert!(catch_unwind(|| result(25)).is_err());
    }

    #[test]
    fn unlike_tiles_are_refused() {
        assert!(Grid::new(&[0], &[0, 1, 2, 6, 7, 8], 0, [1, 3, 1]).is_some());
        assert!(Grid::new(&[0], &[0, 1, 2, 6, 7, 8], 0, [1, 2, 1]).is_none());
        assert!(Grid::new(&[0], &[0, 1, 2], 0, [1, 2, 1]).is_none());
        assert!(Grid::new(&[0, u32::MAX], &[0, 1], 0, [1, 1, 1]).is_none());
    }
}
