//! Sparse matrices whose entries serve both precisions.

use crate::numeric::{DoubleDouble, Real};

/// Numbers kept as two arrays, so that work in double precision reads only the first.
#[derive(Default)]
pub(crate) struct Coefficients {
    pub high: Vec<f64>,
    pub low: Vec<f64>,
}

impl Coefficients {
    /// Room for `count` numbers, after as many zeros as make the next one start a cache line.
    pub(super) fn aligned(count: usize) -> Self {
        let (high, low) = (Vec::with_capacity(count + 8), Vec::with_capacity(count + 8));
        let mut values = Self { high, low };
        for _ in 0..values.high.as_ptr().align_offset(64).min(8) {
            values.push(DoubleDouble::ZERO);
        }
        values
    }

    #[inline(always)]
    pub fn get(&self, at: usize) -> DoubleDouble {
        DoubleDouble::from_parts(self.high[at], self.low[at])
    }

    pub(super) fn push(&mut self, value: DoubleDouble) {
        let (high, low) = value.parts();
        self.high.push(high);
        self.low.push(low);
    }
}

/// A matrix in compressed rows.
#[derive(Default)]
pub(crate) struct Sparse {
    /// The number of columns.
    pub width: usize,
    /// Where each row's entries end.
    pub ends: Vec<u32>,
    pub columns: Vec<u32>,
    pub values: Coefficients,
}

impl Sparse {
    pub(super) fn new(width: usize) -> Self {
        Self {
            width,
            ..Self::default()
        }
    }

    pub(super) fn push_row(&mut self, entries: impl Iterator<Item = (usize, DoubleDouble)>) {
        for (column, value) in entries.filter(|&(_, value)| value != DoubleDouble::ZERO) {
            self.columns.push(column as u32);
            self.values.push(value);
        }
        self.ends.push(self.columns.len() as u32);
    }

    /// Multiplies each stretch of `width` entries of `vector`.
    pub(super) fn apply(&self, vector: &[DoubleDouble]) -> Vec<DoubleDouble> {
        let mut product = Vec::with_capacity(vector.len());
        for stretch in vector.chunks_exact(self.width) {
            let mut start = 0;
            for &end in &self.ends {
                let term = |at: usize| self.values.get(at) * stretch[self.columns[at] as usize];
                product
                    .push((start..end as usize).fold(DoubleDouble::ZERO, |sum, at| sum + term(at)));
                start = end as usize;
            }
        }
        product
    }

    pub(super) fn bytes(&self) -> usize {
        4 * self.ends.len() + 20 * self.columns.len()
    }
}
