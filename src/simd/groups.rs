//! Stretches of a large array, whose bounds are checked once for the whole stretch.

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
}
