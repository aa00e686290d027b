//! About 31 digits from the unevaluated sum of two doubles, built on the error-free sum of Knuth
//! and the error-free product of Dekker.

use super::{ByPrecision, Real, Typed};
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

/// `high + low`, where `high` is that sum rounded; the derived order is therefore the numerical one.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
#[repr(C)]
pub(crate) struct DoubleDouble {
    high: f64,
    low: f64,
}

/// a + b exactly, given |a| ≥ |b|.
#[inline(always)]
fn ordered_sum(a: f64, b: f64) -> DoubleDouble {
    let high = a + b;
    let low = b - (high - a);
    DoubleDouble { high, low }
}

/// a + b exactly.
#[inline(always)]
fn exact_sum(a: f64, b: f64) -> DoubleDouble {
    let high = a + b;
    let from_b = high - a;
    let low = (a - (high - from_b)) + (b - from_b);
    DoubleDouble { high, low }
}

/// a · b exactly. Splitting into 26-bit halves needs no fused multiply-add, which the baseline
/// x86-64 target could reach only through a library call.
#[inline(always)]
fn exact_product(a: f64, b: f64) -> DoubleDouble {
    let halves = |x: f64| {
        let spread = x * 134_217_729.0;
        let upper = spread - (spread - x);
        (upper, x - upper)
    };
    let ((a1, a2), (b1, b2)) = (halves(a), halves(b));
    let high = a * b;
    let low = ((a1 * b1 - high) + a1 * b2 + a2 * b1) + a2 * b2;
    DoubleDouble { high, low }
}

impl DoubleDouble {
    /// From what [`Self::parts`] gave.
    #[inline(always)]
    pub const fn from_parts(high: f64, low: f64) -> Self {
        Self { high, low }
    }

    /// The nearest double, and the remainder.
    #[inline(always)]
    pub fn parts(self) -> (f64, f64) {
        (self.high, self.low)
    }
}

impl From<f64> for DoubleDouble {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

// The operators stay out of line: inlined, they make the kernels twenty times their size.
impl Add for DoubleDouble {
    type Output = Self;
    #[inline(never)]
    fn add(self, other: Self) -> Self {
        let highs = exact_sum(self.high, other.high);
        let lows = exact_sum(self.low, other.low);
        let sum = ordered_sum(highs.high, highs.low + lows.high);
        ordered_sum(sum.high, sum.low + lows.low)
    }
}

impl Neg for DoubleDouble {
    type Output = Self;
    fn neg(self) -> Self {
        let (high, low) = (-self.high, -self.low);
        Self { high, low }
    }
}

impl Sub for DoubleDouble {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for DoubleDouble {
    type Output = Self;
    #[inline(never)]
    fn mul(self, other: Self) -> Self {
        let product = exact_product(self.high, other.high);
        let cross = self.high * other.low + self.low * other.high;
        ordered_sum(product.high, product.low + cross)
    }
}

impl Div for DoubleDouble {
    type Output = Self;
    #[inline(never)]
    fn div(self, other: Self) -> Self {
        let first = self.high / other.high;
        let rest = self - other * first.into();
        let second = rest.high / other.high;
        let rest = rest - other * second.into();
        ordered_sum(first, second) + (rest.high / other.high).into()
    }
}

impl AddAssign for DoubleDouble {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for DoubleDouble {
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl MulAssign for DoubleDouble {
    fn mul_assign(&mut self, other: Self) {
        *self = *self * other;
    }
}

impl Real for DoubleDouble {
    const ZERO: Self = Self {
        high: 0.0,
        low: 0.0,
    };
    const ONE: Self = Self {
        high: 1.0,
        low: 0.0,
    };
    const EPSILON: f64 = f64::EPSILON * f64::EPSILON;

    #[inline(never)]
    fn product_plus(self, factor: Self, sum: Self) -> Self {
        self * factor + sum
    }

    fn rounded(value: Self) -> Self {
        value
    }

    fn resolve<F: ByPrecision>(value: F::Of<Self>) -> Typed<F> {
        Typed::DoubleDouble(value)
    }

    fn to_f64(self) -> f64 {
        self.high
    }

    /// One Newton step from the double root.
    #[inline(never)]
    fn sqrt(self) -> Self {
        let root = self.high.sqrt();
        let rest = self - exact_product(root, root);
        ordered_sum(root, rest.high / (2.0 * root).max(f64::MIN_POSITIVE))
    }

    fn abs(self) -> Self {
        if self.high < 0.0 { -self } else { self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_root_of_two_has_its_known_digits() {
        // √2 = 1.41421356237309504880168872420969808, less the double 1.41421356237309514547462…
        let root = DoubleDouble::from(2.0).sqrt();
        assert_eq!(root.high, std::f64::consts::SQRT_2);
        assert!((root.low + 9.667_293_313_452_913e-17).abs() < 1e-31);
        assert_eq!(DoubleDouble::ZERO.sqrt(), DoubleDouble::ZERO);
    }

    #[test]
    fn a_third_and_a_sixth_make_a_half() {
        let part = |n: f64| DoubleDouble::ONE / n.into();
        assert!((part(3.0) + part(6.0) - 0.5.into()).abs().to_f64() < 1e-32);
        assert!((part(7.0) * 7.0.into() - DoubleDouble::ONE).abs().to_f64() < 1e-31);
    }
}
