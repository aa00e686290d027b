//! Four-momenta: products and boosts, repair of rounded points, and random points.

mod on_shell;
mod phase_space;
mod rounding;

pub(crate) use on_shell::{ROOM, Repair, repair_one};
pub(crate) use phase_space::random_point;
pub(crate) use rounding::rounding;

use crate::numeric::{Arithmetic, Real};

/// A physical four-momentum (E, px, py, pz) in GeV.
pub type Momentum = [f64; 4];

/// The range of a point's largest energy, in GeV, in which no intermediate value overflows.
pub(crate) const ENERGIES: std::ops::RangeInclusive<f64> = 1e-12..=1e15;

/// The Minkowski product, with metric (+, −, −, −).
#[inline(always)]
pub(crate) fn dot<R: Arithmetic>(a: &[R; 4], b: &[R; 4]) -> R {
    a[0] * b[0] - spatial_dot(a, b)
}

#[inline(always)]
pub(crate) fn spatial_dot<R: Arithmetic>(a: &[R; 4], b: &[R; 4]) -> R {
    a[1] * b[1] + a[2] * b[2] + a[3] * b[3]
}

/// Gives a point new rounding errors, for a second evaluation.
///
/// It rotates by π about a transverse axis, and boosts along the beams by just enough to round the
/// z components anew. Transverse components are not mixed with the larger longitudinal ones, nor
/// energies noticeably with momenta: either would add errors that the point itself does not have.
pub(crate) fn turn<R: Real>(momenta: &mut [[R; 4]]) {
    let (cos, sin) = (R::from(20.0) / R::from(29.0), R::from(21.0) / R::from(29.0));
    let sinh = R::from(3.7e-12);
    let cosh = (R::ONE + sinh * sinh).sqrt();
    for p in momenta {
        let [e, x, y, z] = *p;
        let (energy, along) = (cosh * e + sinh * z, sinh * e + cosh * z);
        *p = [energy, cos * x + sin * y, sin * x - cos * y, -along];
    }
}

/// The sum of at least one momentum.
#[inline(always)]
pub(crate) fn total<R: Arithmetic>(momenta: &[[R; 4]]) -> [R; 4] {
    let mut sum = momenta[0];
    for p in &momenta[1..] {
        sum = [sum[0] + p[0], sum[1] + p[1], sum[2] + p[2], sum[3] + p[3]];
    }
    sum
}

/// √(p² + m²) from the spatial components.
#[inline]
pub(crate) fn on_shell_energy<R: Real>(p: &[R; 4], mass: f64) -> R {
    (spatial_dot(p, p) + R::from(mass) * R::from(mass)).sqrt()
}
