//! The real dilogarithm.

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
pub(super) fn dilog(x: f64) -> f64 {
    if x >= 1.0 {
        ZETA_2
    } else if x > 0.5 {
        ZETA_2 - x.ln() * (1.0 - x).ln() - series(1.0 - x)
    } else if x < -1.0 {
        -ZETA_2 - 0.5 * (-x).ln().powi(2) - series(1.0 / x)
    } else {
        series(x)
    }
}

/// The expansion in u = −ln(1 − x) of 't Hooft and Veltman, for |u| ≤ ln 2.
fn series(x: f64) -> f64 {
    let u = -(-x).ln_1p();
    let tail = BERNOULLI.iter().rev().fold(0.0, |sum, b| sum * u * u + b);
    u * (1.0 + u * (u * tail - 0.25))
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
            let found = dilog(x);
            assert!(
                (found - expected).abs() <= 1e-15 * expected.abs(),
                "Li2({x}) = {found}, not {expected}"
            );
        }
    }
}
