//! Puts a point exactly on shell and restores momentum conservation.
//!
//! Each side of the process goes to its own rest frame, where one common factor on the
//! three-momenta gives the right total energy, and is boosted back with the common total. Angles
//! and energy fractions, and with them the depth of a soft or collinear limit, are kept.

use super::{Momentum, boost_from_rest, boost_to_rest, dot, on_shell_energy, spatial_dot, total};
use crate::numeric::{DoubleDouble, Real};

/// Why a point cannot be repaired.
pub(crate) type Reason = &'static str;

/// Gives `side` its masses and the total momentum `sum`, of mass `energy`.
pub(super) fn fit_side<R: Real>(
    side: &mut [[R; 4]],
    masses: &[f64],
    sum: &[R; 4],
    energy: R,
) -> Result<(), Reason> {
    if let [only] = side {
        *only = *sum;
        return Ok(());
    }
    let own = total(side);
    let own_mass = invariant_mass(&own)?;
    for p in side.iter_mut() {
        *p = boost_to_rest(p, &own, own_mass);
    }
    let threshold = masses.iter().fold(R::ZERO, |sum, &m| sum + m.into());
    let excess = ((energy - threshold) / energy).to_f64();
    if excess < -1e-14 {
        return Err("the total energy is below the sum of the masses");
    }
    let scale = if excess > 0.0 {
        common_scale(side, masses, energy)?
    } else {
        R::ZERO
    };
    for (p, &mass) in side.iter_mut().zip(masses) {
        let mut rescaled = p.map(|component| component * scale);
        rescaled[0] = on_shell_energy(&rescaled, mass);
        *p = boost_from_rest(&rescaled, sum, energy);
    }
    Ok(())
}

fn invariant_mass<R: Real>(p: &[R; 4]) -> Result<R, Reason> {
    let square = dot(p, p);
    if square > R::ZERO && p[0] > R::ZERO {
        Ok(square.sqrt())
    } else {
        Err("the total momentum is not timelike")
    }
}

/// Solves Σ √(ξ² p² + m²) = `energy` for ξ. The sum is convex, so Newton's method converges.
fn common_scale<R: Real>(side: &[[R; 4]], masses: &[f64], energy: R) -> Result<R, Reason> {
    let mut scale = R::ONE;
    for _ in 0..200 {
        let (mut miss, mut slope) = (-energy, R::ZERO);
        for (p, &mass) in side.iter().zip(masses) {
            let square = spatial_dot(p, p);
            let leg = (scale * scale * square + R::from(mass) * R::from(mass)).sqrt();
            miss += leg;
            if leg > R::ZERO {
                slope += scale * square / leg;
            }
        }
        if (miss / energy).abs().to_f64() < 16.0 * R::EPSILON {
            return Ok(scale);
        }
        if slope <= R::ZERO {
            // Everything is at rest, which is right if rounding alone lifts it over threshold.
            if (miss / energy).abs().to_f64() < 1e-14 {
                return Ok(scale);
            }
            break;
        }
        scale -= miss / slope;
    }
    Err("the legs have no three-momentum to rescale")
}

fn repair<R: Real>(point: &mut [[R; 4]], n_in: usize, masses: &[f64]) -> Result<(), Reason> {
    let (incoming, outgoing) = point.split_at_mut(n_in);
    let (masses_in, masses_out) = masses.split_at(n_in);
    let mut sum = total(incoming);
    // A leg that is alone on its side fixes the invariant mass.
    if let ([mass], _) | (_, [mass]) = (masses_in, masses_out) {
        sum[0] = on_shell_energy(&sum, *mass);
    }
    let energy = invariant_mass(&sum)?;
    fit_side(incoming, masses_in, &sum, energy)?;
    fit_side(outgoing, masses_out, &sum, energy)
}

/// The point that the three-momenta of a valid `point` stand for, exact in double-double.
pub(crate) fn exact_point(
    point: &[Momentum],
    n_in: usize,
    masses: &[f64],
    exact: &mut [[DoubleDouble; 4]],
) -> Result<(), Reason> {
    for ((wide, p), &mass) in exact.iter_mut().zip(point).zip(masses) {
        *wide = p.map(DoubleDouble::from);
        wide[0] = on_shell_energy(wide, mass);
    }
    repair(exact, n_in, masses)
}

/// Repairs `point` in place, keeping the total incoming momentum. `room` has its length.
pub(crate) fn put_on_shell<R: Real>(
    point: &mut [Momentum],
    n_in: usize,
    masses: &[f64],
    room: &mut [[R; 4]],
) -> Result<(), Reason> {
    for (wide, p) in room.iter_mut().zip(&*point) {
        if !p.iter().all(|component| component.is_finite()) {
            return Err("a component is not finite");
        }
        if p[0] <= 0.0 {
            return Err("an energy is not positive");
        }
        *wide = p.map(R::from);
    }
    repair(room, n_in, masses)?;
    if !room.iter().flatten().all(|x| x.to_f64().is_finite()) {
        return Err("the momenta are too large");
    }
    for (p, wide) in point.iter_mut().zip(&*room) {
        *p = wide.map(R::to_f64);
    }
    Ok(())
}
