//! A symmetric matrix as a sum of squares, less another.

use crate::numeric::{DoubleDouble, Real};

pub(super) type Rows = Vec<Vec<DoubleDouble>>;

/// What counts as zero beside these entries.
pub(super) fn noise_of(values: &[DoubleDouble]) -> f64 {
    1e-27 * values.iter().map(|x| x.to_f64().abs()).fold(0.0, f64::max)
}

/// The size of the largest entry in the lower triangle, and its row and column. Those off the diagonal count
/// half, so a definite matrix has its pivot on it.
fn pivot(matrix: &[DoubleDouble], size: usize, used: &[usize]) -> (f64, usize, usize) {
    let mut best = (0.0, 0, 0);
    for (count, &i) in used.iter().enumerate() {
        for &k in &used[..=count] {
            let entry = matrix[i * size + k].parts().0.abs() * if i == k { 1.0 } else { 0.5 };
            if entry > best.0 {
                best = (entry, i, k);
            }
        }
    }
    best
}

/// Rows P and N with PᵀP − NᵀN = `matrix`, as many as its rank. Each step takes M u (M u)ᵀ/uᵀM u off M.
/// u is a unit vector, as in Cholesky's method, or eᵢ ± eₖ where the diagonal is too small for that.
pub(super) fn factorise(mut matrix: Vec<DoubleDouble>, size: usize, noise: f64) -> [Rows; 2] {
    let (mut rows, mut left) = ([Vec::new(), Vec::new()], Vec::from_iter(0..size));
    loop {
        let (largest, i, k) = pivot(&matrix, size, &left);
        if largest <= noise {
            return rows;
        }
        let mut row = matrix[i * size..][..size].to_vec();
        let mut square = row[i];
        if i == k {
            left.retain(|&other| other != i);
        } else {
            // With this sign nothing cancels in uᵀM u.
            let agrees = (row[i] + matrix[k * (size + 1)]) * row[k] >= DoubleDouble::ZERO;
            let sign = DoubleDouble::from(if agrees { 1.0 } else { -1.0 });
            for (entry, &other) in row.iter_mut().zip(&matrix[k * size..]) {
                *entry += sign * other;
            }
            square = row[i] + sign * row[k];
        }
        let (is_negative, scale) = (square < DoubleDouble::ZERO, square.abs().sqrt());
        let scale = DoubleDouble::ONE / scale;
        for entry in &mut row {
            *entry = match entry.to_f64().abs() > noise {
                true => *entry * scale,
                false => DoubleDouble::ZERO,
            };
        }
        let used = Vec::from_iter((0..size).filter(|&i| row[i] != DoubleDouble::ZERO));
        for (count, &i) in used.iter().enumerate() {
            let factor = if is_negative { -row[i] } else { row[i] };
            for &k in &used[..=count] {
                matrix[i * size + k] -= factor * row[k];
                matrix[k * size + i] = matrix[i * size + k];
            }
        }
        rows[usize::from(is_negative)].push(row);
    }
}
