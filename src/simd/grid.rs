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
    /// The distances of a tile's rows and columns from its corner.
    rows: [u32; SIDE],
    columns: [u32; SIDE],
    line: u32,
    /// The last place of any tile.
    reach: u32,
}

impl Grid {
    /// Lists the tiles of this `size`. The result is `None` unless all of them lie around their corners in
    /// the same way.
    pub fn new(rows: &[u32], columns: &[u32], line: u32, size: [usize; 3]) -> Option<Self> {
        let pattern = |offsets: &[u32], length: usize| {
            let first = (offsets.get(..length)).filter(|first| first.starts_with(&[0]))?;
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
        // The processor fetches ahead what is written in order.
        tiles.sort_unstable_by_key(|tile| tile[2]);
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

    /// The bytes of the list of tiles.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.tiles[..])
    }

    /// The grid on an array that holds the sides and the results of its products. Its size has to be `R`,
    /// `C` and `S`.
    #[inline(always)]
    pub fn on<'a, T, const R: usize, const C: usize, const S: usize>(
        &'a self,
        array: &'a [T],
    ) -> Products<'a, T, R, C, S> {
        const { assert!(size_of::<T>() > 0) };
        assert!(self.size[0] == R && self.size[1] == C && self.size[2] == S);
        let bytes = |offset: u32| offset as usize * size_of::<T>();
        let (mut rows, mut columns) = ([0; R], [0; C]);
        for (bytes_of_row, &row) in rows.iter_mut().zip(&self.rows).skip(1) {
            *bytes_of_row = bytes(row);
        }
        for (bytes_of_column, &column) in columns.iter_mut().zip(&self.columns).skip(1) {
            *bytes_of_column = bytes(column);
        }
        Products {
            array,
            tiles: &self.tiles,
            states: self.states,
            end: array.len() as i64 - i64::from(self.reach),
            rows,
            columns,
            line: bytes(self.line),
        }
    }
}

pub(crate) struct Products<'a, T, const R: usize, const C: usize, const S: usize> {
    array: &'a [T],
    tiles: &'a [[u32; 3]],
    states: [u32; 2],
    /// The first place from which the results would leave the array.
    end: i64,
    /// The distances of the rows and columns in bytes, which the processor adds to an address for nothing.
    rows: [usize; R],
    columns: [usize; C],
    line: usize,
}

/// Some states of one side: `N` entries of each, and `M` further ones.
pub(crate) type TileSide<'a, T, const N: usize, const M: usize, const COUNT: usize> =
    (&'a [[T; N]; COUNT], &'a [[T; M]; COUNT]);

/// The results of one tile.
pub(crate) struct Tile<'a, T, const R: usize, const C: usize, const S: usize> {
    products: &'a Products<'a, T, R, C, S>,
    corner: usize,
}

impl<T, const R: usize, const C: usize, const S: usize> Products<'_, T, R, C, S> {
    /// The rows, columns and results of each tile, for the two sides `at` these places. A side is a list
    /// of `N` entries for each state, and then one of `M`.
    #[inline(always)]
    pub fn tiles<const N: usize, const M: usize>(
        &self,
        at: [u32; 2],
    ) -> impl Iterator<
        Item = (
            TileSide<'_, T, N, M, R>,
            TileSide<'_, T, N, M, C>,
            Tile<'_, T, R, C, S>,
        ),
    > {
        const { assert!(N + M < 256) };
        let mut lists = [[self.array.as_ptr(); 2]; 2];
        for side in 0..2 {
            let states = self.states[side];
            let last = self.array.len() as i64 - (N + M) as i64 * i64::from(states);
            assert!(i64::from(at[side]) <= last);
            let first = self.array.as_ptr().wrapping_add(at[side] as usize);
            lists[side] = [first, first.wrapping_add(N * states as usize)];
        }
        self.tiles.iter().map(move |&[i, k, corner]| {
            let ([a, b], i, k) = (lists, i as usize, k as usize);
            let tile = Tile {
                products: self,
                corner: corner as usize,
            };
            // SAFETY: `Grid::new` lists only tiles whose R rows and C columns exist, and the lists of all
            // rows and columns end within the array.
            unsafe {
                let rows = (&*a[0].add(N * i).cast(), &*a[1].add(M * i).cast());
                let columns = (&*b[0].add(N * k).cast(), &*b[1].add(M * k).cast());
                (rows, columns, tile)
            }
        })
    }
}

impl<T, const R: usize, const C: usize, const S: usize> Tile<'_, T, R, C, S> {
    /// One result, in the product that starts at `array[at]`. In a loop, its checks cost one comparison
    /// for each product.
    #[inline(always)]
    pub fn get(&self, at: u32, r: usize, c: usize, part: usize) -> &T {
        let products = self.products;
        assert!(i64::from(at) < products.end && part < S);
        // SAFETY: the corner and the offsets add up to a place of a tile, which is at most the grid's
        // reach, and `end` has left room for that.
        unsafe {
            let corner = products.array.as_ptr().add(at as usize).add(self.corner);
            let row = corner.byte_add(products.rows[r]);
            let row = row.byte_add(part * products.line);
            &*row.byte_add(products.columns[c])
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
        let (products, mut places) = (grid.on::<_, 2, 2, 2>(&array), Vec::new());
        for (rows, columns, tile) in products.tiles::<1, 2>([0, 28]) {
            assert_eq!(rows, (&[[0], [1]], &[[2, 3], [4, 5]]));
            let k = columns.0[0][0] - 28;
            assert_eq!(columns.1[1], [34 + 2 * k, 35 + 2 * k]);
            assert_eq!(*tile.get(24, 1, 1, 1), 24 + 2 + (2 * k + 1) + 8);
            places.extend((0..8).map(|i| *tile.get(24, i & 1, i >> 1 & 1, i >> 2)));
        }
        places.sort_unstable();
        assert_eq!(places, array[24..]);
    }

    #[test]
    fn nothing_leaves_the_array() {
        let grid = grid();
        let products = grid.on::<_, 2, 2, 2>(&[7; 40]);
        let tiles = |at| products.tiles::<1, 2>(at).count();
        assert_eq!(tiles([34, 28]), 2);
        assert!(catch_unwind(|| tiles([35, 0])).is_err());
        assert!(catch_unwind(|| tiles([0, 29])).is_err());
        let (.., tile) = products.tiles::<1, 0>([0, 0]).next().unwrap();
        let result = |at| *tile.get(at, 0, 0, 0);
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
