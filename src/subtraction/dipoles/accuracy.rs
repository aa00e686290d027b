//! Estimates the rounding error of a point by evaluating it again in a turned frame.
//!
//! A row holds the real value and then the dipoles.

use super::invariants::Invariants;
use super::mapping::beam_share;
use super::search::Set;
use crate::kinematics::total;
use crate::numeric::Real;
use crate::simd::{Lanes, in_lane};

/// real − Σ dipoles.
#[inline]
pub(super) fn difference<R: Real>(row: &[R]) -> R {
    row[1..].iter().fold(row[0], |rest, &dipole| rest - dipole)
}

/// Rotates by π about a transverse axis, and boosts along the beams by just enough to round the
/// z components anew. Transverse components are not mixed with the larger longitudinal ones, nor
/// energies noticeably with momenta: either would add errors that the point itself does not have.
pub(super) fn turn<R: Real>(momenta: &mut [[R; 4]]) {
    let (cos, sin) = (R::from(20.0) / R::from(29.0), R::from(21.0) / R::from(29.0));
    let sinh = R::from(3.7e-12);
    let cosh = (R::ONE + sinh * sinh).sqrt();
    for p in momenta {
        let [e, x, y, z] = *p;
        *p = [
            cosh * e + sinh * z,
            cos * x + sin * y,
            sin * x - cos * y,
            -(sinh * e + cosh * z),
        ];
    }
}

/// What a point's kinematics say of its error.
pub(super) struct Conditioning {
    /// The smallest opening angle of a pair with dipoles, in the rest frame; at most 1.
    angle: f64,
    /// How many times more the point misses its balance than rounding explains; at least 1.
    sloppiness: f64,
    /// Σ |D|/x; see [`beam_share`].
    recoil_loss: f64,
}

impl Conditioning {
    /// That of the first lane, which has this `row`.
    pub fn of<R: Real, V: Lanes<Scalar = R>>(set: &Set, point: &Invariants<V>, row: &[R]) -> Self {
        let n_in = set.real.n_incoming();
        let sum = |dots: &[V]| dots.iter().fold(R::ZERO, |sum, dot| sum + dot.get(0));
        let with_total = |leg: usize| sum(&point.dots_of(leg)[..n_in]).to_f64();
        let s: f64 = (0..n_in).map(with_total).sum();
        let square = |&(i, j): &(usize, usize)| {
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
        let active = set
            .terms
            .iter()
            .zip(&row[1..])
            .filter(|(_, value)| **value != R::ZERO);
        let losses = active
            .map(|(term, value)| value.to_f64().abs() / beam_share(point, term.legs, term.sides));
        Self {
            recoil_loss: losses.sum(),
            angle: set
                .pairs
                .collinear
                .iter()
                .map(square)
                .fold(1.0, f64::min)
                .sqrt(),
            sloppiness: (imbalance / (2.0 * R::EPSILON)).max(1.0),
        }
    }

    /// The [`relative`] error of a row, which is infinite if either evaluation failed.
    ///
    /// The terms' changes are added in size, since in their difference they may cancel by chance.
    /// Each may also be small by chance, so the ε/θ that the smallest angle costs is added too, and the
    /// ε/x of a beam that keeps a small share x.
    pub fn relative_error<R: Real>(&self, [row, again]: [&[R]; 2], has_real: bool) -> f64 {
        /// One comparison is a sample of the error, not a bound.
        const MARGIN: f64 = 4.0;
        let size: f64 = row.iter().map(|term| term.to_f64().abs()).sum();
        let change: f64 = row
            .iter()
            .zip(again)
            .map(|(&a, &b)| (a - b).to_f64().abs())
            .sum();
        let rounding = R::EPSILON * (size * (MARGIN + 0.5 / self.angle) + 2.0 * self.recoil_loss);
        let error = (MARGIN * change + rounding) * self.sloppiness;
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
    let relative = error / scale.max(f64::MIN_POSITIVE) + f64::EPSILON;
    if relative.is_nan() {
        f64::INFINITY
    } else {
        relative
    }
}
