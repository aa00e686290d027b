//! Complex numbers in double-double precision, for couplings. Gauge cancellations hold only as
//! far as the relations between the couplings do.

use super::{DoubleDouble, Real};
use std::hash::{Hash, Hasher};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Never NaN, so that it can be a key.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Complex {
    pub re: DoubleDouble,
    pub im: DoubleDouble,
}

impl Complex {
    pub const ZERO: Self = Self::new(DoubleDouble::ZERO, DoubleDouble::ZERO);
    pub const ONE: Self = Self::new(DoubleDouble::ONE, DoubleDouble::ZERO);
    pub const I: Self = Self::new(DoubleDouble::ZERO, DoubleDouble::ONE);

    pub const fn new(re: DoubleDouble, im: DoubleDouble) -> Self {
        Self { re, im }
    }

    pub fn is_real(self) -> bool {
        self.im == DoubleDouble::ZERO
    }

    pub fn conj(self) -> Self {
        Self::new(self.re, -self.im)
    }

    /// The real part of the product with `other`.
    pub fn real_product(self, other: Self) -> DoubleDouble {
        match self.is_real() || other.is_real() {
            true => self.re * other.re,
            false => self.re * other.re - self.im * other.im,
        }
    }

    pub fn norm_sqr(self) -> DoubleDouble {
        self.re * self.re + self.im * self.im
    }

    /// The root with a positive real part.
    pub fn sqrt(self) -> Self {
        if self.is_real() && self.re >= DoubleDouble::ZERO {
            return self.re.sqrt().into();
        }
        let large = ((self.norm_sqr().sqrt() + self.re.abs()) * 0.5.into()).sqrt();
        let small = self.im / (large + large);
        match (self.re < DoubleDouble::ZERO, self.im < DoubleDouble::ZERO) {
            (false, _) => Self::new(large, small),
            (true, false) => Self::new(small, large),
            (true, true) => Self::new(-small, -large),
        }
    }
}

impl Eq for Complex {}

impl Hash for Complex {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // Adding zero turns −0 into the +0 that it equals.
        [self.re, self.im]
            .map(|x| (x.to_f64() + 0.0).to_bits())
            .hash(state);
    }
}

impl From<DoubleDouble> for Complex {
    fn from(re: DoubleDouble) -> Self {
        Self::new(re, DoubleDouble::ZERO)
    }
}

impl From<f64> for Complex {
    fn from(re: f64) -> Self {
        DoubleDouble::from(re).into()
    }
}

impl Add for Complex {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.re + other.re, self.im + other.im)
    }
}

impl Sub for Complex {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Neg for Complex {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(-self.re, -self.im)
    }
}

impl Mul for Complex {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        if self.is_real() && other.is_real() {
            return (self.re * other.re).into();
        }
        let re = self.re * other.re - self.im * other.im;
        Self::new(re, self.re * other.im + self.im * other.re)
    }
}

impl Mul<f64> for Complex {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        self * Self::from(factor)
    }
}

impl Div for Complex {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        if self.is_real() && other.is_real() {
            return (self.re / other.re).into();
        }
        let (product, norm) = (self * other.conj(), other.norm_sqr());
        Self::new(product.re / norm, product.im / norm)
    }
}
