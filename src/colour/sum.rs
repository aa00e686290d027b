//! The colour sum as a sum of squares: Aᵀ C A = |W A|², with W a product of sparse matrices.
//!
//! C commutes with the permutations of the partons, so a Fourier transform on them splits it into
//! small blocks. Cholesky's factorisation of each block drops the combinations that vanish for
//! this N. No term of the sum is negative, so nothing cancels.
//!
//! The matrix of Tᵢ·Tₖ commutes with fewer permutations, and some of its squares are negative.

use super::basis::Basis;
use super::correlations::{Correlations, operator_of};
use super::factorise::{Rows, factorise, noise_of};
use super::fourier::transform;
use super::overlap::overlaps;
use super::panels::Panels;
use super::permutation::Quotients;
use super::sparse::Sparse;
use super::swaps::Swaps;
use crate::modes::{Mode, Modes};
use crate::numeric::{DoubleDouble, Real};

/// Swaps leave larger blocks than all permutations do, but dense blocks run near the peak. They are
/// the faster up to this size.
const LARGEST_BLOCK: usize = 96;

pub(crate) enum Transform {
    Swaps(Swaps),
    /// The Fourier transform on all permutations of the gluons. Each stage is a square matrix that is
    /// applied to every stretch of its width.
    Stages(Vec<Sparse>),
}

/// A colour matrix as a transform that splits it into blocks, followed by a sum of squares.
pub(crate) struct ColourSum {
    pub flows: usize,
    pub transform: Transform,
    /// The last factor, with one row for each square.
    pub squares: Panels,
    /// The number of squares, at the end, that are subtracted. The plain colour matrix has none.
    pub negative: usize,
    /// The overlap of one flow with itself, in the plain colour matrix.
    pub diagonal: f64,
}

/// The colour matrix, from one row of each orbit.
struct Matrix {
    table: Vec<DoubleDouble>,
    quotients: Quotients,
    room: Vec<u32>,
    flows: usize,
}

impl Matrix {
    fn new(basis: Basis, table: Vec<DoubleDouble>, modes: Modes) -> Self {
        let quotients = Quotients::new(basis.permuted(), modes);
        Self {
            table,
            room: vec![0; quotients.order()],
            quotients,
            flows: basis.len(),
        }
    }

    fn row(&mut self, a: usize) -> impl Iterator<Item = DoubleDouble> {
        let size = self.quotients.order();
        let relative = self.quotients.row(a % size, &mut self.room);
        let orbits = self.table[a / size * self.flows..][..self.flows].chunks(size);
        orbits.flat_map(move |orbit| relative.iter().map(move |&b| orbit[b as usize]))
    }
}

/// The overlap of the first flow with itself: the largest of those with its own orbit.
fn first_square(basis: Basis, table: &[DoubleDouble]) -> f64 {
    let orbit = table.iter().take(basis.dimensions().1 as usize);
    orbit.map(|overlap| overlap.to_f64()).fold(0.0, f64::max)
}

/// Visits every entry of the colour matrix of SU(`n`) as (row × flows + column, value).
pub(crate) fn for_each_entry(basis: Basis, n: f64, mut visit: impl FnMut(usize, DoubleDouble)) {
    let table = overlaps(basis, n, &[None]);
    let (mut matrix, flows) = (Matrix::new(basis, table, Modes::default()), basis.len());
    for a in 0..flows {
        for (b, value) in matrix.row(a).enumerate() {
            visit(a * flows + b, value);
        }
    }
}

/// With Â_χ(a) = Σ_h χ(h) A(h a) over the group G of the swaps, the sum is Σ_χ Â_χ C_χ Â_χ, where
/// C_χ(a, b) = Σ_h χ(h) C(a, h b)/|G|, divided by how often a and b stand in their sets.
/// Returns the number of negative squares.
fn by_swaps(
    row: &mut dyn FnMut(usize) -> Vec<DoubleDouble>,
    swaps: &Swaps,
    squares: &mut Panels,
) -> usize {
    let (group, mut noise) = (1 << swaps.count, 0.0);
    let sets: Vec<&[u32]> = swaps.members.chunks(group).collect();
    let repeats = |set: &[u32]| set.iter().filter(|&&flow| flow == set[0]).count();
    let mut blocks = vec![Vec::new(); group];
    for a in &sets {
        let row = row(a[0] as usize);
        noise = noise_of(&row).max(noise);
        for b in &sets {
            let mut sums: Vec<DoubleDouble> = b.iter().map(|&flow| row[flow as usize]).collect();
            for bit in (0..swaps.count).map(|swap| 1 << swap) {
                for i in (0..group).filter(|i| i & bit == 0) {
                    (sums[i], sums[i | bit]) = (sums[i] + sums[i | bit], sums[i] - sums[i | bit]);
                }
            }
            let share = DoubleDouble::from(1.0 / (group * repeats(a) * repeats(b)) as f64);
            for (block, sum) in blocks.iter_mut().zip(sums) {
                block.push(sum * share);
            }
        }
    }
    let factors = blocks.into_iter().map(|b| factorise(b, sets.len(), noise));
    let factors: Vec<[Rows; 2]> = factors.collect();
    for sign in 0..2 {
        for (index, rows) in factors.iter().enumerate() {
            let column = |set| index * swaps.stride + set;
            squares.push(&rows[sign], DoubleDouble::ONE, column);
        }
    }
    factors.iter().map(|[_, negative]| negative.len()).sum()
}

/// With F = Σ_π C(identity, π) ρ(π), the sum is Σ_λ (d/m!) Σ Â_il F_lj Â_ij.
fn by_permutations(basis: Basis, table: Vec<DoubleDouble>, squares: &mut Panels) -> Vec<Sparse> {
    let (stages, irreps) = transform(basis.permuted());
    let table = stages.iter().fold(table, |sums, stage| stage.apply(&sums));
    let (orbits, flows) = (basis.dimensions().0 as usize, basis.len());
    let (order, noise) = (flows / orbits, noise_of(&table));
    for irrep in &irreps {
        let d = irrep.dimension();
        let size = orbits * d;
        let place = |row: usize, at: usize| at / d * order + irrep.offset + row * d + at % d;
        let entry = |at: usize| table[at / size / d * flows + place(at / size % d, at % size)];
        let [rows, _] = factorise((0..size * size).map(entry).collect(), size, noise);
        let weight = (DoubleDouble::from(d as f64) / (order as f64).into()).sqrt();
        for copy in 0..d {
            squares.push(&rows, weight, |at| place(copy, at));
        }
    }
    stages
}

impl ColourSum {
    pub(super) fn new(basis: Basis, n_colours: f64, modes: Modes) -> Self {
        let (flows, mut squares) = (basis.len(), Panels::default());
        let table = overlaps(basis, n_colours, &[None]);
        let diagonal = first_square(basis, &table);
        // Permuting a few gluons leaves blocks no smaller than the swaps do.
        let has_large_blocks = flows >> Swaps::available(basis, None) > LARGEST_BLOCK;
        let is_fourier = basis.permuted() >= 3 && modes.choose(Mode::FourierSum, has_large_blocks);
        let transform = if is_fourier {
            Transform::Stages(by_permutations(basis, table, &mut squares))
        } else {
            let (swaps, mut matrix) = (Swaps::new(basis, None), Matrix::new(basis, table, modes));
            by_swaps(&mut |a| matrix.row(a).collect(), &swaps, &mut squares);
            Transform::Swaps(swaps)
        };
        Self {
            flows,
            transform,
            squares,
            negative: 0,
            diagonal,
        }
    }

    /// The sum with Tᵢ·Tₖ between the amplitudes.
    pub(super) fn correlated(basis: Basis, tables: &Correlations, (i, k): (usize, usize)) -> Self {
        let (swaps, mut squares) = (Swaps::new(basis, Some((i, k))), Panels::default());
        let row = &mut |a| tables.row(operator_of(i, k), a);
        Self {
            flows: basis.len(),
            negative: by_swaps(row, &swaps, &mut squares),
            transform: Transform::Swaps(swaps),
            squares,
            diagonal: 0.0,
        }
    }

    /// The multiply-adds for one spin state.
    pub fn multiply_adds(&self) -> usize {
        let stage = |stage: &Sparse| stage.columns.len() * (self.flows / stage.width);
        let transform = match &self.transform {
            Transform::Swaps(swaps) => swaps.count * swaps.members.len(),
            Transform::Stages(stages) => stages.iter().map(stage).sum(),
        };
        transform + self.squares.values.high.len() + self.squares.rows
    }

    pub fn bytes(&self) -> usize {
        self.squares.bytes()
            + match &self.transform {
                Transform::Swaps(swaps) => size_of_val(&swaps.members[..]),
                Transform::Stages(stages) => stages.iter().map(Sparse::bytes).sum(),
            }
    }
}
