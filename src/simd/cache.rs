//! Hints to the cache.

/// The bytes of a cache line.
const LINE: usize = 64;

/// Starts to fetch `array[at]`, which need not exist.
#[inline(always)]
pub(crate) fn prefetch<T>(array: &[T], at: usize) {
    let start: *const i8 = array.as_ptr().wrapping_add(at).cast();
    for line in 0..size_of::<T>().div_ceil(LINE) {
        let address = start.wrapping_add(line * LINE);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 has the instruction, and it never faults.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address);
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = address;
    }
}
