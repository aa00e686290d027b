//! The colour sum as a sum of squares: Aᵀ C A = |W A|², with W a product of sparse matrices.
//!
//! C commutes with the permutations of the gluons, so a Fourier transform on that group splits
//! it into small blocks. Cholesky's factorisation of each block drops the combinations that
//! vanish for this N. No term of the sum is negative, so nothing cancels.

use super::basis::Basis;
use super::fourier::transform;
use super::overlap::overlaps;
use super::permutation::Quotients;
use super::sparse::Sparse;
use crate::numeric::{DoubleDouble, Real};

/// Up to this many flows, one dense factor is cheaper than the transform.
const DENSE: usize = 12;

pub(crate) struct ColourSum {
    /// Square matrices, each applied to every stretch of its width.
    pub transform: Vec<Sparse>,
    /// The last factor, with one row for each square.
    pub squares: Sparse,
    /// The square of one flow.
    pub diagonal: f64,
}

/// Visits every entry of the colour matrix as (row × flows + column, value).
pub(crate) fn for_each_entry(
    basis: Basis,
    n_colours: f64,
    mut visit: impl FnMut(usize, DoubleDouble),
) {
    let (table, flows) = (overlaps(basis, n_colours, &[None]), basis.len());
    let quotients = Quotients::new(basis.permuted());
    let size = quotients.order();
    let mut room = vec![0; size];
    for a in 0..flows {
        let relative = quotients.row(a % size, &mut room);
        for b in 0..flows {
            visit(
                a * flows + b,
                table[a / size * flows + b - b % size + relative[b % size] as usize],
            );
        }
    }
}

/// Rows L with LᵀL = `matrix`, by pivoted Cholesky; what is below `noise` counts as zero.
fn factorise(mut matrix: Vec<DoubleDouble>, size: usize, noise: f64) -> Vec<Vec<DoubleDouble>> {
    let mut rows = Vec::new();
    loop {
        let diagonal = |i: usize| matrix[i * (size + 1)];
        let pivot = (0..size).fold(0, |best, i| {
            if diagonal(i) > diagonal(best) {
                i
            } else {
                best
            }
        });
        if diagonal(pivot).to_f64() <= noise {
            return rows;
        }
        let scale = DoubleDouble::ONE / diagonal(pivot).sqrt();
        let entry = |&x: &DoubleDouble| {
            if x.to_f64().abs() > noise {
                x * scale
            } else {
                DoubleDouble::ZERO
            }
        };
        let row: Vec<DoubleDouble> = matrix[pivot * size..][..size].iter().map(entry).collect();
        let used: Vec<usize> = (0..size)
            .filter(|&i| row[i] != DoubleDouble::ZERO)
            .collect();
        for &i in &used {
            for &k in &used {
                matrix[i * size + k] -= row[i] * row[k];
            }
        }
        rows.push(row);
    }
}

fn noise_of(values: &[DoubleDouble]) -> f64 {
    1e-27 * values.iter().map(|x| x.to_f64().abs()).fold(0.0, f64::max)
}

impl ColourSum {
    pub(super) fn new(basis: Basis, n_colours: f64) -> Self {
        let flows = basis.len();
        let mut squares = Sparse::new(flows);
        if flows <= DENSE {
            let mut matrix = vec![DoubleDouble::ZERO; flows * flows];
            for_each_entry(basis, n_colours, |at, value| matrix[at] = value);
            let (noise, diagonal) = (noise_of(&matrix), matrix[0].to_f64());
            for row in factorise(matrix, flows, noise) {
                squares.push_row(row.into_iter().enumerate());
            }
            return Self {
                transform: Vec::new(),
                squares,
                diagonal,
            };
        }

        // With F = Σ_π C(identity, π) ρ(π), the sum is Σ_λ (d/m!) Σ Â_il F_lj Â_ij.
        let (transform, irreps) = transform(basis.permuted());
        let table = overlaps(basis, n_colours, &[None]);
        let diagonal = table[0].to_f64();
        let table = transform
            .iter()
            .fold(table, |table, stage| stage.apply(&table));
        let orbits = basis.dimensions().0 as usize;
        let (order, noise) = (flows / orbits, noise_of(&table));
        for irrep in &irreps {
            let d = irrep.dimension();
            let size = orbits * d;
            let place = |row: usize, at: usize| at / d * order + irrep.offset + row * d + at % d;
            let entry = |at: usize| table[at / size / d * flows + place(at / size % d, at % size)];
            let rows = factorise((0..size * size).map(entry).collect(), size, noise);
            let weight = (DoubleDouble::from(d as f64) / (order as f64).into()).sqrt();
            for copy in 0..d {
                for row in &rows {
                    squares.push_row((0..size).map(|at| (place(copy, at), weight * row[at])));
                }
            }
        }
        Self {
            transform,
            squares,
            diagonal,
        }
    }

    /// The multiply-adds for one spin state.
    pub fn multiply_adds(&self) -> usize {
        let stage = |stage: &Sparse| stage.columns.len() * (self.squares.width / stage.width);
        self.transform.iter().map(stage).sum::<usize>()
            + self.squares.columns.len()
            + self.squares.ends.len()
    }

    pub fn bytes(&self) -> usize {
        self.transform
            .iter()
            .chain([&self.squares])
            .map(Sparse::bytes)
            .sum()
    }
}
