//! Vectors whose lanes come from different places of an array of other vectors.

use super::{Lane, Lanes, MOST_LANES};

/// Each lane reads the same fields, from a start of its own.
#[derive(Clone, Copy)]
pub(crate) struct Gather<'a, V: Lanes> {
    source: Lane<'a, V::Scalar>,
    starts: [u32; MOST_LANES],
    /// The largest of them.
    last: u32,
    /// Where the lanes start, if they lie side by side.
    together: Option<usize>,
}

impl<'a, V: Lanes> Gather<'a, V> {
    /// The `starts` are arguments of [`Lane::further`].
    #[inline(always)]
    pub fn new(source: Lane<'a, V::Scalar>, starts: [u32; MOST_LANES]) -> Self {
        let (mut is_together, mut last) = (true, 0);
        for (&start, lane) in starts[..V::WIDTH].iter().zip(0..) {
            is_together &= start == starts[0] + lane;
            last = start.max(last);
        }
        Self {
            source,
            starts,
            last,
            together: is_together.then_some(starts[0] as usize),
        }
    }

    /// `N` fields from `first` on.
    #[inline(always)]
    pub fn get<const N: usize>(&self, first: usize) -> [V; N] {
        let (mut vectors, words) = ([V::ZERO; N], size_of::<V::Scalar>() / size_of::<f64>());
        let parts = V::words_mut(&mut vectors).chunks_exact_mut(V::WIDTH);
        let places = (first * words..).map(|part| part * self.source.width);
        if let Some(start) = self.together {
            for (out, at) in parts.zip(places) {
                out.copy_from_slice(&self.source.words[start + at..][..V::WIDTH]);
            }
        } else {
            for (out, at) in parts.zip(places) {
                let words = &self.source.words[at..][..=self.last as usize];
                for (out, &start) in out.iter_mut().zip(&self.starts) {
                    // SAFETY: no lane starts after the last.
                    *out = unsafe { *words.get_unchecked(start as usize) };
                }
            }
        }
        vectors
    }
}
