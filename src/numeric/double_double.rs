//! About 31 digits from the unevaluated sum of two doubles, built on the error-free sum of Knuth
//! and the error-free product of Dekker.

use super::{Arithmetic, Real};
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

/// `high + low`, where `high` is that sum rounded; the derived order is therefore the numerical one.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
#[repr(C)]
pub(crate) struct DoubleDouble {
    high: f64,
    low: f64,
}

/// a + b, rounded, and what the rounding lost, given |a| ≥ |b|.
#[inline(always)]
pub(crate) fn ordered_sum<T: Arithmetic>(a: T, b: T) -> [T; 2] {
    let high = a + b;
    [high, b - (high - a)]
}

/// a + b, rounded, and what the rounding lost, for any a and b.
#[inline(always)]
pub(crate) fn exact_sum<T: Arithmetic>(a: T, b: T) -> [T; 2] {
    let high = a + b;
    let from_b = high - a;
    [high, (a - (high - from_b)) + (b - from_b)]
}

/// What the rounding of a · b loses. Splitting into 26-bit halves needs no fused multiply-add,
/// which the baseline x86-64 target could reach only through a library call.
#[inline(always)]
pub(crate) fn product_error(a: f64, b: f64) -> f64 {
    let halves = |x: f64| {
        let spread = x * 134_217_729.0;
        let upper = spread - (spread - x);
        (upper, x - upper)
    };
    let ((a1, a2), (b1, b2)) = (halves(a), halves(b));
    ((a1 * b1 - a * b) + a1 * b2 + a2 * b1) + a2 * b2
}

#[inline(always)]
fn normalised(large: f64, small: f64) -> DoubleDouble {
    let [high, low] = ordered_sum(large, small);
    DoubleDouble { high, low }
}

impl DoubleDouble {
    /// The number whose [`Self::parts`] are these.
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

impl Add for DoubleDouble {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let highs = exact_sum(self.high, other.high);
        let lows = exact_sum(self.low, other.low);
        let sum = normalised(highs[0], highs[1] + lows[0]);
        normalised(sum.high, sum.low + lows[1])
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
    fn mul(self, other: Self) -> Self {
        let cross = self.high * other.low + self.low * other.high;
        let error = product_error(self.high, other.high);
        normalised(self.high * other.high, error + cross)
    }
}

impl Div for DoubleDouble {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let first = self.high / other.high;
        let rest = self - other * first.into();
        let second = rest.high / other.high;
        let rest = rest - other * second.into();
        normalised(first, second) + (rest.high / other.high).into()
    }
}

macro_rules! assignment {
    ($($name:ident $method:ident $operator:tt),*) => {$(
        impl $name for DoubleDouble {
            fn $method(&mut self, other: Self) {
                *self = *self $operator other;
            }
        }
    )*};
}
assignment!(AddAssign add_assign +, SubAssign sub_assign -, MulAssign mul_assign *);

impl Real for DoubleDouble {
    const ZERO: Self = Self::from_parts(0.0, 0.0);
    const ONE: Self = Self::from_parts(1.0, 0.0);
    const EPSILON: f64 = f64::EPSILON * f64::EPSILON;

    fn rounded(value: Self) -> Self {
        value
    }

    fn widened(self) -> Self {
        self
    }

    fn to_f64(self) -> f64 {
        self.high
    }

    /// One Newton step from the double root.
    fn sqrt(self) -> Self {
        let root = self.high.sqrt();
        let rest = self - Self::from_parts(root * root, product_error(root, root));
        normalised(root, rest.high / (2.0 * root).max(f64::MIN_POSITIVE))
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
