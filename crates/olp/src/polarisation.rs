//! The polarisation vector that fixes the phase of spin-correlated trees.

use crate::error::{Error, Result};
use bornite::{Complex64, Momentum};
use std::f64::consts::FRAC_1_SQRT_2;

pub(crate) fn dot(a: &Momentum, b: &Momentum) -> f64 {
    a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3]
}

/// The spatial unit vectors a and b, transverse to p, of ε = (a + ib)/√2.
///
/// ε^μ = ⟨q|γ^μ|p] / (√2 ⟨qp⟩) with q opposite to p, for spinors built on the light cone of the x
/// axis, as GoSam's are. With n the direction of p and w = exp(2i arg(n_z + i n_y)) that is
/// (0, −2(n_z + i n_y), i[1 + n_x + (1 − n_x) w], 1 + n_x − (1 − n_x) w) / (2√2),
/// which divides by nothing that could vanish.
pub(crate) fn transverse_axes(p: &Momentum) -> [Momentum; 2] {
    // In units of the largest component no square overflows.
    let unit = 1.0 / p[1].abs().max(p[2].abs()).max(p[3].abs());
    let [x, y, z] = [p[1] * unit, p[2] * unit, p[3] * unit];
    let across = y * y + z * z;
    let w = if across > 1e-300 {
        Complex64::new(z * z - y * y, 2.0 * z * y) / across
    } else {
        Complex64::ONE
    };
    let per_length = 1.0 / (x * x + across).sqrt();
    let [x, y, z] = [x * per_length, y * per_length, z * per_length];
    let (plus, minus) = ((1.0 + x) / 2.0, (1.0 - x) / 2.0);
    [
        [0.0, -z, -minus * w.im, plus - minus * w.re],
        [0.0, -y, plus + minus * w.re, -minus * w.im],
    ]
}

/// The real and imaginary part of each component of ε(p, q).
///
/// A change of reference adds a multiple of p, which is chosen to give ε·q = 0. That holds for a
/// massive q too. A q along p fixes nothing and is not used.
pub(crate) fn polarisation(p: &Momentum, q: &Momentum) -> Result<[f64; 8]> {
    let overlap = dot(p, q);
    let parts = transverse_axes(p).map(|axis| {
        let along_p = overlap.abs() <= 4.0 * f64::EPSILON * (p[0] * q[0]).abs();
        let shift = if along_p {
            0.0
        } else {
            dot(&axis, q) / overlap
        };
        [0, 1, 2, 3].map(|mu| (axis[mu] - shift * p[mu]) * FRAC_1_SQRT_2)
    });
    let vector: [f64; 8] = std::array::from_fn(|i| parts[i % 2][i / 2]);
    if !vector.iter().chain(p).chain(q).all(|x| x.is_finite()) {
        return Err(Error::NoDirection);
    }
    Ok(vector)
}
