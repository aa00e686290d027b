//! Memory that holds the vectors of any lane type.

use super::{Lane, Lanes};

/// A cache line of doubles.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(crate) struct Line([f64; 8]);

impl Line {
    /// Lane 0 of the vectors that `lines` hold, which have `width` lanes of the precision `R`.
    #[inline(always)]
    pub fn lane<R>(lines: &[Self], width: usize) -> Lane<'_, R> {
        // SAFETY: a line is eight doubles with no padding.
        let words = unsafe { std::slice::from_raw_parts(lines.as_ptr().cast(), 8 * lines.len()) };
        Lane::new(words, width)
    }

    /// As many vectors as fit into `lines`, with whatever doubles were left there.
    #[inline(always)]
    pub fn vectors<V: Lanes>(lines: &mut [Self]) -> &mut [V] {
        const { assert!(align_of::<V>() <= align_of::<Self>()) };
        let count = size_of_val(lines) / size_of::<V>();
        // SAFETY: the vectors are aligned and end within the lines, and `Lanes` allows any bits.
        unsafe { std::slice::from_raw_parts_mut(lines.as_mut_ptr().cast(), count) }
    }
}
