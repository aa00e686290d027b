//! Small patterns of entries in a large array, whose bounds are checked once for the whole pattern.

/// `count` groups of `N` entries from `array[at]` on. In a loop over places, its check is a single
/// comparison.
#[inline(always)]
pub(crate) fn groups<T, const N: usize>(array: &[T], at: usize, count: u32) -> &[[T; N]] {
    const { assert!(N < 256 && size_of::<T>() > 0) };
    let last = array.len() as i64 - N as i64 * i64::from(count);
    assert!(at as i64 >= 0 && at as i64 <= last);
    // SAFETY: nothing in `last` can overflow, so the groups end within the array. They have the
    // alignment of their entries.
    unsafe { std::slice::from_raw_parts(array.as_ptr().add(at).cast(), count as usize) }
}

/// The entries at `rows[r] + columns[c] + parts[s]` from a corner.
#[derive(Clone, Copy)]
pub(crate) struct Tiling<'a, T, const R: usize, const C: usize, const S: usize> {
    array: &'a [T],
    /// The last corner whose tile lies within the array.
    last: usize,
    /// In bytes, which the processor adds to an address for nothing.
    rows: [usize; R],
    columns: [usize; C],
    parts: [usize; S],
}

#[derive(Clone, Copy)]
pub(crate) struct Tile<'a, 'b, T, const R: usize, const C: usize, const S: usize> {
    tiling: &'b Tiling<'a, T, R, C, S>,
    corner: *const T,
}

/// The offsets in bytes, and the largest in entries.
#[inline(always)]
fn in_bytes<T, const N: usize>(offsets: [u32; N]) -> ([usize; N], u64) {
    let (mut bytes, mut largest) = ([0; N], 0);
    for (bytes, offset) in bytes.iter_mut().zip(offsets) {
        (*bytes, largest) = (offset as usize * size_of::<T>(), offset.max(largest));
    }
    (bytes, largest.into())
}

impl<'a, T, const R: usize, const C: usize, const S: usize> Tiling<'a, T, R, C, S> {
    #[inline(always)]
    pub fn new(array: &'a [T], rows: [u32; R], columns: [u32; C], parts: [u32; S]) -> Self {
        let (rows, columns, parts) = (
            in_bytes::<T, R>(rows),
            in_bytes::<T, C>(columns),
            in_bytes::<T, S>(parts),
        );
        let reach = rows.1 + columns.1 + parts.1;
        assert!(reach < array.len() as u64);
        Self {
            array,
            last: array.len() - 1 - reach as usize,
            rows: rows.0,
            columns: columns.0,
            parts: parts.0,
        }
    }

    #[inline(always)]
    pub fn at(&self, corner: usize) -> Tile<'a, '_, T, R, C, S> {
        assert!(corner <= self.last);
        Tile {
            tiling: self,
            corner: self.array.as_ptr().wrapping_add(corner),
        }
    }
}

impl<'a, T, const R: usize, const C: usize, const S: usize> Tile<'a, '_, T, R, C, S> {
    #[inline(always)]
    pub fn get(&self, r: usize, c: usize, s: usize) -> &'a T {
        let Tiling {
            rows,
            columns,
            parts,
            ..
        } = self.tiling;
        // SAFETY: each offset is a whole number of entries, the three are at most the reach that
        // `new` took from the array's length, and `at` kept the corner within what that left.
        unsafe {
            &*self
                .corner
                .byte_add(rows[r])
                .byte_add(parts[s])
                .byte_add(columns[c])
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_group_ends_with_the_array() {
        let array: Vec<usize> = (0..10).collect();
        assert_eq!(groups::<_, 2>(&array, 6, 2), [[6, 7], [8, 9]]);
        for (at, count) in [(7, 2), (11, 0), (usize::MAX, 1), (0, u32::MAX)] {
            assert!(std::panic::catch_unwind(|| groups::<_, 2>(&array, at, count).len()).is_err());
        }
    }

    #[test]
    fn the_last_tile_ends_with_the_array() {
        let array: Vec<usize> = (0..20).collect();
        let tiling = Tiling::new(&array, [0, 8], [0, 1], [4, 0]);
        assert_eq!(*tiling.at(6).get(1, 1, 0), 19);
        assert!(std::panic::catch_unwind(|| *tiling.at(7).get(0, 0, 1)).is_err());
    }
}
