//! Vectors whose lanes come from different places of an array of other vectors.

use super::{Lane, Lanes, MOST_LANES};

/// Each lane reads the same fields, from a start of its own.
pub(crate) struct Gather<'a, V: Lanes> {
    /// Each has the same length, which one comparison can then check for all.
    lanes: [&'a [f64]; MOST_LANES],
    source: Lane<'a, V::Scalar>,
    /// Whether the lanes lie side by side.
    is_together: bool,
}

impl<'a, V: Lanes> Gather<'a, V> {
    const WORDS: usize = size_of::<V::Scalar>() / size_of::<f64>();

    /// The `starts` are arguments of [`Lane::further`], and each has this many `fields`.
    #[inline(always)]
    pub fn new(source: Lane<'a, V::Scalar>, starts: [u32; MOST_LANES], fields: usize) -> Self {
        let length = (fields * Self::WORDS - 1) * source.width + 1;
        let (mut lanes, mut is_together) = ([source.words; MOST_LANES], true);
        for lane in 0..V::WIDTH {
            is_together &= starts[lane] == starts[0] + lane as u32;
            lanes[lane] = &source.words[starts[lane] as usize..][..length];
        }
        Self {
            lanes,
            source: source.further(starts[0] as usize),
            is_together,
        }
    }

    /// Fills `out` with the fields from `first` on.
    #[inline(always)]
    pub fn read(&self, first: usize, out: &mut [V]) {
        let width = self.source.width;
        // Hidden from the compiler, which would else work out every address of a caller's loop ahead.
        let mut at = std::hint::black_box(first * Self::WORDS * width);
        for out in out {
            let mut vector = [V::ZERO];
            for part in V::words_mut(&mut vector).chunks_exact_mut(V::WIDTH) {
                if self.is_together {
                    part.copy_from_slice(&self.source.words[at..][..V::WIDTH]);
                } else {
                    for (word, lane) in part.iter_mut().zip(&self.lanes) {
                        *word = lane[at];
                    }
                }
                at += width;
            }
            *out = vector[0];
        }
    }
}
