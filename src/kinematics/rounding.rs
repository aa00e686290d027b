//! How coarsely a point was rounded, as its numbers show it.

use super::Momentum;

/// More decimal digits than this cannot be told from a full double.
const MOST_DIGITS: i32 = 13;

/// The largest rounding error of a component of a finite point, whose largest energy is given: half
/// a unit in the last place, if the point was printed with few digits or held in single precision.
pub(crate) fn rounding(point: &[Momentum], largest: f64) -> f64 {
    let decade = |x: f64| x.abs().log10().floor() as i32;
    let components = || (point.as_flattened().iter()).filter(|x| x.abs() > 1e-30 * largest);
    let mut digits = 1;
    for &x in components() {
        let is_whole = |x: f64| (x - x.round()).abs() <= 4.0 * f64::EPSILON * x.abs();
        while digits <= MOST_DIGITS && !is_whole(x * 10_f64.powi(digits - 1 - decade(x))) {
            digits += 1;
        }
    }
    let printed = 5.0 * 10_f64.powi(decade(largest) - digits);
    // A single has 29 bits fewer than a double.
    let is_single = components().all(|x| x.to_bits().trailing_zeros() >= 29);
    let epsilon = if is_single { f32::EPSILON } else { 0.0 };
    printed.max(f64::from(epsilon) * largest)
}
