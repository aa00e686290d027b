//! The error of real − Σ dipoles: a cautious bound, and an estimate from a second evaluation in a turned
//! frame.
//!
//! A row holds the real value and then the terms, each summed over its channels.

use super::invariants::Invariants;
use crate::engine::CAUTION;
use crate::kinematics::total;
use crate::numeric::Real;
use crate::simd::{Lanes, in_lane};

/// The most by which the bound is taken to be too cautious. Two evaluations can agree by chance, or
/// because they share their error, so no estimate is smaller than the bound over this.
pub(super) const MOST_CAUTION: f64 = 300.0;

/// What the evaluation of a point has found of its errors.
#[derive(Clone, Copy, Default)]
pub(super) struct Errors {
    /// The sum of the terms' sizes, with each correlation as large as it can be.
    size: f64,
    /// A bound on the relative error of the real value.
    real_bound: f64,
    /// Bounds on what the Born values and the mappings add to the error of the dipoles.
    of_borns: f64,
    pub of_mappings: f64,
    /// The largest bound on the relative error of one part: a real value, a Born value or a mapping.
    pub worst_part: f64,
}

impl Errors {
    /// Counts a part of the real value that has this `size` and this bound on its relative `error`.
    #[inline(always)]
    pub fn add_real(&mut self, size: f64, error: f64) {
        self.size += size;
        self.real_bound = larger(self.real_bound, error);
        self.worst_part = larger(self.worst_part, error);
    }

    /// Counts dipoles of this `size`, with the bounds on the relative errors of their Born and their mapping.
    #[inline(always)]
    pub fn add_dipoles(&mut self, size: f64, of_born: f64, of_mapping: f64) {
        self.size += size;
        self.of_borns += size * of_born;
        self.of_mappings += size * of_mapping;
        self.worst_part = larger(self.worst_part, larger(of_born, of_mapping));
    }

    /// A bound on the error of a row's sum. The splitting functions have the real process's poles, and are taken to lose as
    /// much as it does.
    #[inline(always)]
    pub fn bound(&self) -> f64 {
        self.real_bound * self.size + self.of_borns + self.of_mappings
    }
}

/// This takes one instruction, where `f64::max` takes several.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// real − Σ dipoles.
#[inline]
pub(super) fn difference<R: Real>(row: &[R]) -> R {
    row[1..].iter().fold(row[0], |rest, &dipole| rest - dipole)
}

/// What a point's kinematics say of its error.
pub(super) struct Conditioning {
    /// The smallest opening angle of a pair with dipoles, in the rest frame; at most 1.
    angle: f64,
    /// How many times more the point misses its balance than rounding explains; at least 1.
    sloppiness: f64,
}

impl Conditioning {
    /// The conditioning of the point in the first lane, which has dipoles for the `collinear` pairs.
    pub fn of<R: Real, V: Lanes<Scalar = R>>(
        point: &Invariants<V>,
        n_in: usize,
        collinear: &[[usize; 2]],
    ) -> Self {
        let sum = |dots: &[V]| dots.iter().fold(R::ZERO, |sum, dot| sum + dot.get(0));
        let with_total = |leg: usize| sum(&point.dots_of(leg)[..n_in]).to_f64();
        let s: f64 = (0..n_in).map(with_total).sum();
        let square = |&[i, j]: &[usize; 2]| {
            2.0 * point.dot(i, j).get(0).to_f64() * s / (with_total(i) * with_total(j))
        };

        let (incoming, outgoing) = point.momenta[..point.legs].split_at(n_in);
        let [before, after] = [incoming, outgoing].map(|side| in_lane(&total(side), 0));
        let components = (0..4).map(|mu| (before[mu] - after[mu]).to_f64() / before[0].to_f64());
        // In a boosted frame the components hide an imbalance on the scale of the softer beam.
        let projections = (0..n_in).map(|beam| {
            let (incoming, outgoing) = point.dots_of(beam).split_at(n_in);
            (sum(incoming) - sum(outgoing)).to_f64() / s
        });
        let imbalance = components
            .chain(projections)
            .fold(0.0, |worst, miss| miss.abs().max(worst));
        Self {
            angle: collinear.iter().map(square).fold(1.0, f64::min).sqrt(),
            sloppiness: (imbalance / (2.0 * R::EPSILON)).max(1.0),
        }
    }

    /// The [`relative`] error of a row, which is infinite if either evaluation failed.
    ///
    /// The terms' changes are added in size, since in their difference they may cancel by chance.
    /// Each may also be small by chance, so the ε/θ that the smallest angle costs is added too, and a
    /// share of what the first evaluation has found of its `errors`.
    pub fn relative_error<R: Real>(
        &self,
        [row, again]: [&[R]; 2],
        errors: &Errors,
        has_real: bool,
    ) -> f64 {
        /// One comparison is a sample of the error, not a bound.
        const MARGIN: f64 = 4.0;
        let size: f64 = row.iter().map(|term| term.to_f64().abs()).sum();
        let changes = row.iter().zip(again).map(|(&a, &b)| (a - b).to_f64().abs());
        let rounding = R::EPSILON * size * (MARGIN + 0.5 / self.angle);
        let mut found = errors.of_mappings / CAUTION;
        // In double-double no decision rests on the estimate, and the bound is at its most cautious.
        if R::EPSILON == f64::EPSILON {
            found += errors.bound() / MOST_CAUTION;
        }
        let error = (MARGIN * changes.sum::<f64>() + rounding) * self.sloppiness + found;
        relative(error, row, has_real)
    }
}

/// An error of real − Σ dipoles relative to it, or to Σ |dipoles| if there is no real value. It is
/// infinite in place of NaN.
pub(super) fn relative<R: Real>(error: f64, row: &[R], has_real: bool) -> f64 {
    let scale = match has_real {
        true => difference(row).to_f64().abs(),
        false => row.iter().map(|term| term.to_f64().abs()).sum(),
    };
    // Of NaN and a number, `min` gives the number.
    (error / scale.max(f64::MIN_POSITIVE) + f64::EPSILON).min(f64::INFINITY)
}
