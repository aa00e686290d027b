//! A matrix whose neighbouring rows use nearly the same columns, kept as small dense panels.

use super::factorise::Rows;
use super::sparse::Coefficients;
use crate::numeric::{DoubleDouble, Real};

/// The most rows of a panel.
const HEIGHT: usize = 3;

#[derive(Clone, Copy)]
pub(crate) struct Panel {
    pub rows: u32,
    pub columns: u32,
}

#[derive(Default)]
pub(crate) struct Panels {
    pub rows: usize,
    pub panels: Vec<Panel>,
    /// The columns of each panel in turn.
    pub columns: Vec<u32>,
    /// The entries of each panel in turn, as `[column][row]`.
    pub values: Coefficients,
}

impl Panels {
    /// Adds dense rows times `weight`, whose entry i belongs to the column `at(i)`.
    pub(super) fn push(&mut self, rows: &Rows, weight: DoubleDouble, at: impl Fn(usize) -> usize) {
        for rows in rows.chunks(HEIGHT) {
            let before = self.columns.len();
            let is_used = |&i: &usize| rows.iter().any(|row| row[i] != DoubleDouble::ZERO);
            for i in (0..rows[0].len()).filter(is_used) {
                self.columns.push(at(i) as u32);
                rows.iter()
                    .for_each(|row| self.values.push(weight * row[i]));
            }
            self.rows += rows.len();
            self.panels.push(Panel {
                rows: rows.len() as u32,
                columns: (self.columns.len() - before) as u32,
            });
        }
    }

    pub(super) fn bytes(&self) -> usize {
        8 * self.panels.len() + 4 * self.columns.len() + 16 * self.values.high.len()
    }
}
