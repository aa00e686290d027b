//! Four-vectors and Dirac spinors.
//!
//! The metric is (+, −, −, −), and all vectors have upper indices. Spinors are in the chiral
//! basis, where the first two components are left-handed and γ^μ = [[0, σ^μ], [σ̄^μ, 0]] with
//! σ = (1, σ⃗) and σ̄ = (1, −σ⃗).

use num_complex::Complex64;
use std::array::from_fn;
use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

const I: Complex64 = Complex64::I;

/// A real four-vector (E, pₓ, p_y, p_z).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Momentum(pub [f64; 4]);

impl Momentum {
    /// The Minkowski product.
    pub fn dot(self, other: Self) -> f64 {
        let (p, q) = (self.0, other.0);
        p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3]
    }

    /// The Minkowski square.
    pub fn squared(self) -> f64 {
        self.dot(self)
    }
}

impl Add for Momentum {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(from_fn(|mu| self.0[mu] + other.0[mu]))
    }
}

impl Sub for Momentum {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + other * -1.
    }
}

impl Mul<f64> for Momentum {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|component| component * factor))
    }
}

impl Sum for Momentum {
    fn sum<T: Iterator<Item = Self>>(momenta: T) -> Self {
        momenta.fold(Self::default(), Add::add)
    }
}

/// The complex components of a plane wave: a vector A^μ, a column ψ, a row ψ̄, or in the first
/// component alone a scalar.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Wave(pub [Complex64; 4]);

impl Wave {
    /// The wave of a scalar field.
    pub fn scalar(value: Complex64) -> Self {
        let mut wave = Self::default();
        wave.0[0] = value;
        wave
    }

    /// The complex conjugate.
    pub fn conj(self) -> Self {
        Self(self.0.map(|component| component.conj()))
    }

    /// The Minkowski product of two vectors, with no complex conjugation.
    pub fn dot(self, other: Self) -> Complex64 {
        let (a, b) = (self.0, other.0);
        a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3]
    }

    /// The product ψ̄ χ of a row and a column.
    pub fn times(self, column: Self) -> Complex64 {
        (0..4).map(|i| self.0[i] * column.0[i]).sum()
    }

    /// The row ψ̄ = ψ† γ⁰ of a column.
    pub fn bar(self) -> Self {
        let [a, b, c, d] = self.conj().0;
        Self([c, d, a, b])
    }

    /// A spinor times `left` P_L + `right` P_R.
    pub fn chiral(self, left: Complex64, right: Complex64) -> Self {
        let [a, b, c, d] = self.0;
        Self([a * left, b * left, c * right, d * right])
    }
}

impl From<Momentum> for Wave {
    fn from(p: Momentum) -> Self {
        Self(p.0.map(Complex64::from))
    }
}

impl Add for Wave {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(from_fn(|i| self.0[i] + other.0[i]))
    }
}

impl Sub for Wave {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(from_fn(|i| self.0[i] - other.0[i]))
    }
}

impl Mul<Complex64> for Wave {
    type Output = Self;
    fn mul(self, factor: Complex64) -> Self {
        Self(self.0.map(|component| component * factor))
    }
}

/// The combinations a⁰ + a³, a⁰ − a³, a¹ + i a² and a¹ − i a², which are the entries of a̸.
fn entries(Wave(a): Wave) -> [Complex64; 4] {
    [a[0] + a[3], a[0] - a[3], a[1] + I * a[2], a[1] - I * a[2]]
}

/// The column a̸ ψ.
pub fn slash_column(a: Wave, Wave(psi): Wave) -> Wave {
    let [plus, minus, up, down] = entries(a);
    Wave([
        minus * psi[2] - down * psi[3],
        plus * psi[3] - up * psi[2],
        plus * psi[0] + down * psi[1],
        up * psi[0] + minus * psi[1],
    ])
}

/// The row ψ̄ a̸.
pub fn row_slash(Wave(row): Wave, a: Wave) -> Wave {
    let [plus, minus, up, down] = entries(a);
    Wave([
        row[2] * plus + row[3] * up,
        row[2] * down + row[3] * minus,
        row[0] * minus - row[1] * up,
        row[1] * plus - row[0] * down,
    ])
}

/// The vector ψ̄ γ^μ χ.
pub fn vector_current(Wave(row): Wave, Wave(column): Wave) -> Wave {
    let sigma = |r: &[Complex64], c: &[Complex64]| {
        [
            r[0] * c[0] + r[1] * c[1],
            r[0] * c[1] + r[1] * c[0],
            I * (r[1] * c[0] - r[0] * c[1]),
            r[0] * c[0] - r[1] * c[1],
        ]
    };
    let right = sigma(&row[..2], &column[2..]);
    let left = sigma(&row[2..], &column[..2]);
    Wave([
        right[0] + left[0],
        right[1] - left[1],
        right[2] - left[2],
        right[3] - left[3],
    ])
}
