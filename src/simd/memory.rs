//! Memory that holds the vectors of any lane type.

use super::Lanes;

/// A cache line of doubles.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(crate) struct Line([f64; 8]);

impl Line {
    /// As many vectors as fit into `lines`, with whatever doubles were left there.
    #[inline(always)]
    pub fn vectors<V: Lanes>(lines: &mut [Self]) -> &mut [V] {
        const { assert!(align_of::<V>() <= align_of::<Self>()) };
        let count = size_of_val(lines) / size_of::<V>();
        // SAFETY: the vectors are aligned and end within the lines, and `Lanes` allows any bits.
        unsafe { std::slice::from_raw_parts_mut(lines.as_mut_ptr().cast(), count) }
    }
}
