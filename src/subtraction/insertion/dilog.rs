//! The real dilogarithm.

use super::number::{Doubles, Number};

/// π²/6, which is Li₂(1).
pub(super) const ZETA_2: f64 = std::f64::consts::PI * std::f64::consts::PI / 6.0;

/// B₂ₙ/(2n + 1)! for n = 1, 2, ..., with the Bernoulli numbers B.
const BERNOULLI: [f64; 8] = [
    1.0 / 36.0,
    -1.0 / 3600.0,
    1.0 / 211_680.0,
    -1.0 / 10_886_400.0,
    1.0 / 526_901_760.0,
    -691.0 / 16_999_766_784_000.0,
    1.0 / 1_120_863_744_000.0,
    -3617.0 / 181_400_588_328_960_000.0,
];

/// Li₂(x) for x ≤ 1. An x that rounding has lifted above 1 is taken as 1.
///
/// Li₂(x) = ζ₂ − ln x ln(1 − x) − Li₂(1 − x) above 1/2, and −ζ₂ − ½ ln²(−x) − Li₂(1/x) below −1. In between
/// it is the expansion in u = −ln(1 − x) of 't Hooft and Veltman.
#[inline(always)]
pub(super) fn dilog<V: Doubles>(x: Number<V>) -> Number<V> {
    let x = x.min(1.0);
    let (is_high, is_low) = (x.above(0.5), x.below(-1.0));
    let inner = is_high.select(1.0 - x, is_low.select(1.0 / x.min(-1.0), x));
    let u = -(-inner).ln_1p();
    let series = u * (1.0 + u * (u * u.squared().polynomial(&BERNOULLI) - 0.25));
    if !is_high.anywhere() && !is_low.anywhere() {
        return series;
    }
    let argument = is_high.select(inner.max(f64::MIN_POSITIVE), (-x).max(1.0));
    let log = argument.ln();
    let otherwise = is_low.select(-ZETA_2 - 0.5 * log * log - series, series);
    is_high.select(ZETA_2 + u * log - series, otherwise)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_values_in_every_branch() {
        let golden = 0.5 * (1.0 + 5f64.sqrt());
        let log2 = golden.ln().powi(2);
        for (x, expected) in [
            (1.0, ZETA_2),
            (1.0 / golden, 0.6 * ZETA_2 - log2),
            (0.5, 0.5 * ZETA_2 - 0.5 * 2f64.ln().powi(2)),
            (2.0 - golden, 0.4 * ZETA_2 - log2),
            (1e-20, 1e-20),
            (0.0, 0.0),
            (-1.0 / golden, -0.4 * ZETA_2 + 0.5 * log2),
            (-1.0, -0.5 * ZETA_2),
            (-golden, -0.6 * ZETA_2 - log2),
        ] {
            let found = dilog(Number::<crate::simd::Single>::from(x)).get();
            assert!(
                (found - expected).abs() <= 1e-15 * expected.abs(),
                "Li2({x}) = {found}, not {expected}"
            );
        }
    }
}
