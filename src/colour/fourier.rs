//! The Fourier transform on the symmetric group, Â(λ) = Σ_σ A(σ) ρ_λ(σ), as sparse stages.
//!
//! The representations are Young's orthogonal ones, and the stages are those of Clausen's fast
//! transform: Â(λ) = Σ_j ρ_λ(c_j) ⊕_μ Â_j(μ), over the cosets c_j S_(m−1) and the shapes μ that
//! are λ less one box. Frederix and Vitos use the same symmetry to shorten the colour sum.

use super::permutation::factorial;
use super::sparse::Sparse;
use crate::numeric::{DoubleDouble, Real, pairs};
use rustc_hash::FxHashMap;

/// A standard tableau, as the row of each of its numbers.
type Tableau = Vec<u8>;

/// An irreducible representation. Its matrix lies in rows from `offset` in a transform.
#[derive(Default)]
pub(super) struct Irrep {
    shape: Vec<u8>,
    tableaux: Vec<Tableau>,
    /// The representations of one box fewer that it falls into, in the order of its tableaux.
    parents: Vec<usize>,
    pub offset: usize,
}

impl Irrep {
    pub fn dimension(&self) -> usize {
        self.tableaux.len()
    }
}

fn add_box(smaller: &[Irrep]) -> Vec<Irrep> {
    let mut irreps: Vec<Irrep> = Vec::new();
    for (index, parent) in smaller.iter().enumerate() {
        for row in 0..=parent.shape.len() {
            let mut shape = parent.shape.clone();
            shape.resize(shape.len().max(row + 1), 0);
            shape[row] += 1;
            if row > 0 && shape[row] > shape[row - 1] {
                continue;
            }
            let known = irreps.iter().position(|irrep| irrep.shape == shape);
            let at = known.unwrap_or(irreps.len());
            irreps.resize_with(irreps.len().max(at + 1), Irrep::default);
            irreps[at].shape = shape;
            irreps[at].parents.push(index);
            let extended = (parent.tableaux.iter()).map(|t| [&t[..], &[row as u8]].concat());
            irreps[at].tableaux.extend(extended);
        }
    }
    let mut offset = 0;
    for irrep in &mut irreps {
        irrep.offset = offset;
        offset += irrep.dimension().pow(2);
    }
    irreps
}

/// ρ(c_j) for each j, where c_j = s_j s_(j+1) … s_(m−2) takes m − 1 to j. The exchange s_j takes a
/// tableau t to t/r + √(1 − 1/r²) s_j t, with r the axial distance from j to j + 1.
fn coset_matrices(irrep: &Irrep, m: usize) -> Vec<Vec<DoubleDouble>> {
    let (d, one) = (irrep.dimension(), DoubleDouble::ONE);
    let index: FxHashMap<&Tableau, usize> = irrep.tableaux.iter().zip(0..).collect();
    let identity = (0..d * d).map(|at| DoubleDouble::from(f64::from(at % (d + 1) == 0)));
    let mut matrices = vec![identity.collect::<Vec<_>>(); m];
    for j in (0..m - 1).rev() {
        for (row, tableau) in irrep.tableaux.iter().enumerate() {
            let column = |i: usize| tableau[..i].iter().filter(|&&r| r == tableau[i]).count();
            let content = |i: usize| column(i) as f64 - f64::from(tableau[i]);
            let stay = one / (content(j + 1) - content(j)).into();
            let mut exchanged = tableau.clone();
            exchanged.swap(j, j + 1);
            let (other, mix) = match index.get(&exchanged) {
                Some(&other) if other != row => (other, (one - stay * stay).sqrt()),
                _ => (row, DoubleDouble::ZERO),
            };
            for at in 0..d {
                let before = &matrices[j + 1];
                matrices[j][row * d + at] =
                    stay * before[row * d + at] + mix * before[other * d + at];
            }
        }
    }
    matrices
}

/// The stages of the transform on S_m, each for stretches of its own width, and the layout of
/// the result.
pub(super) fn transform(m: usize) -> (Vec<Sparse>, Vec<Irrep>) {
    let empty = Irrep {
        tableaux: vec![Vec::new()],
        ..Irrep::default()
    };
    let (mut stages, mut smaller) = (Vec::new(), add_box(&[empty]));
    for level in 2..=m {
        let (irreps, coset) = (add_box(&smaller), factorial(level - 1));
        let mut stage = Sparse::new(level * coset);
        for irrep in &irreps {
            let (d, matrices) = (irrep.dimension(), coset_matrices(irrep, level));
            for row in 0..d {
                let mut first = row * d;
                for parent in irrep.parents.iter().map(|&parent| &smaller[parent]) {
                    let size = parent.dimension();
                    for column in 0..size {
                        stage.push_row(pairs(0..level, 0..size).map(|(j, i)| {
                            let at = j * coset + parent.offset + i * size + column;
                            (at, matrices[j][first + i])
                        }));
                    }
                    first += size;
                }
            }
        }
        stages.push(stage);
        smaller = irreps;
    }
    (stages, smaller)
}
