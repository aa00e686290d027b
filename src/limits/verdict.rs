//! Whether a sequence of deviations, one for each decade of s_ij/s, tends to zero.

/// The decades over which the deviation must have fallen.
pub(super) const DECADES: usize = 4;

/// A deviation below this is taken for rounding, and need not fall.
const SETTLED: f64 = 1e-7;

/// A deviation above this fails, however fast it falls.
const LARGEST: f64 = 1e-2;

/// The larger size of the two entries that end `back` from the last, as one alone may be small by
/// a change of sign. NaN counts as infinite.
fn size(sequence: &[f64], back: usize) -> f64 {
    let sizes = sequence.iter().rev().skip(back).take(2);
    let size = |x: &f64| if x.is_nan() { f64::INFINITY } else { x.abs() };
    sizes.map(size).fold(0.0, f64::max)
}

/// Whether the sequence fell tenfold over its last four decades.
///
/// At fixed azimuth, real/dipoles − 1 vanishes like √(s_ij/s) or faster, a hundredfold fall. A wrong
/// dipole leaves a plateau. The test does not depend on the size of the power corrections.
pub(super) fn falls(sequence: &[f64]) -> bool {
    let last = size(sequence, 0);
    last.is_finite() && last <= 0.1 * size(sequence, DECADES)
}

pub(super) fn converges(deviations: &[f64]) -> bool {
    let last = size(deviations, 0);
    last < SETTLED || (last < LARGEST && falls(deviations))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn walk(deviation: impl Fn(f64) -> f64) -> bool {
        let deviations: Vec<f64> = (2..=10).map(|k| deviation(0.1_f64.powi(k))).collect();
        converges(&deviations)
    }

    #[test]
    fn power_corrections_of_any_usual_size_pass() {
        for size in [1e-3, 1.0, -100.0] {
            assert!(walk(|depth| size * depth.sqrt()));
            assert!(walk(|depth| size * depth));
        }
        // A change of sign at the decade that the last one is compared with.
        assert!(walk(|depth| depth.sqrt() - 1e3 * depth));
    }

    #[test]
    fn a_plateau_fails() {
        assert!(!walk(|depth| 1e-3 + depth.sqrt()));
        assert!(!walk(|depth| -1e-5 + depth));
        assert!(!walk(|depth| 0.1 - 1e4 * depth.sqrt()));
    }

    #[test]
    fn noise_and_missing_dipoles_fail() {
        assert!(!walk(|depth| depth.sqrt() + 1e-12 / depth));
        assert!(!walk(|_| f64::INFINITY));
        assert!(!walk(|_| f64::NAN));
    }
}
