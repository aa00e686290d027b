//! Estimates the rounding error of a point by evaluating it again in a turned frame.
//!
//! A row holds the real value and then the dipoles.

use crate::kinematics::{on_shell_energy, total};
use crate::numeric::Real;
use crate::process::Process;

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

/// How many times more `point` misses its mass shells and its balance than rounding explains.
fn sloppiness<R: Real>(real: &Process, point: &[[R; 4]]) -> f64 {
    let (incoming, outgoing) = point.split_at(real.n_incoming());
    let (before, after) = (total(incoming), total(outgoing));
    let imbalance = (0..4).map(|mu| before[mu] - after[mu]);
    let shells = point
        .iter()
        .zip(real.masses())
        .map(|(p, &mass)| p[0] - on_shell_energy(p, mass));
    let miss = imbalance
        .chain(shells)
        .fold(0.0, |worst, miss| miss.to_f64().abs().max(worst));
    (miss / (2.0 * R::EPSILON * before[0].to_f64())).max(1.0)
}

/// The error of real − Σ dipoles relative to it, or to Σ |dipoles| if there is no real value. It is
/// infinite if either evaluation failed.
///
/// The terms' changes are added in size, since in their difference they may cancel by chance. Each
/// may also be small by chance, so the ε/θ that the smallest opening `angle` costs is added too.
pub(super) fn relative_error<R: Real>(
    real: &Process,
    point: &[[R; 4]],
    angle: f64,
    [row, again]: [&[R]; 2],
    has_real: bool,
) -> f64 {
    /// One comparison is a sample of the error, not a bound.
    const MARGIN: f64 = 4.0;
    let size: f64 = row.iter().map(|term| term.to_f64().abs()).sum();
    let change: f64 = row
        .iter()
        .zip(again)
        .map(|(&a, &b)| (a - b).to_f64().abs())
        .sum();
    let rounding = R::EPSILON * size * (MARGIN + 0.5 / angle);
    let error = (MARGIN * change + rounding) * sloppiness(real, point);
    let scale = if has_real {
        difference(row).to_f64().abs()
    } else {
        size
    };
    let relative = error / scale.max(f64::MIN_POSITIVE) + f64::EPSILON;
    if relative.is_nan() {
        f64::INFINITY
    } else {
        relative
    }
}
