//! A real number in each lane, with which formulas are written as they are for one double.

use crate::simd::{Lanes, MOST_LANES};
use std::f64::consts::{FRAC_1_SQRT_2, LN_2};
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

/// The lanes of doubles.
pub(super) trait Doubles: Lanes<Scalar = f64> {}

impl<V: Lanes<Scalar = f64>> Doubles for V {}

#[derive(Clone, Copy)]
pub(super) struct Number<V>(pub V);

/// That one number is less than another, which may hold in some lanes and not in others.
#[derive(Clone, Copy)]
pub(super) struct Less<V>(V, V);

impl<V: Doubles> From<f64> for Number<V> {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self(V::splat(value))
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $(and $assign:ident $assign_method:ident)?),*) => {$(
        impl<V: Doubles, T: Into<Number<V>>> $name<T> for Number<V> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: T) -> Self {
                Self(self.0.$method(other.into().0))
            }
        }

        impl<V: Doubles> $name<Number<V>> for f64 {
            type Output = Number<V>;

            #[inline(always)]
            fn $method(self, other: Number<V>) -> Number<V> {
                Number(V::splat(self).$method(other.0))
            }
        }

        $(impl<V: Doubles, T: Into<Number<V>>> $assign<T> for Number<V> {
            #[inline(always)]
            fn $assign_method(&mut self, other: T) {
                *self = (*self).$method(other);
            }
        })?
    )*};
}
operators!(Add add and AddAssign add_assign, Sub sub and SubAssign sub_assign, Mul mul, Div div);

impl<V: Doubles> Neg for Number<V> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<V: Doubles> Less<V> {
    /// Whether it holds in some lane. Work that no lane needs is skipped by this.
    #[inline(always)]
    pub fn anywhere(self) -> bool {
        self.0.lanes_below(self.1) != 0
    }

    #[inline(always)]
    pub fn select(self, then: impl Into<Number<V>>, otherwise: impl Into<Number<V>>) -> Number<V> {
        Number(self.0.if_less(self.1, then.into().0, otherwise.into().0))
    }
}

impl<V: Doubles> Number<V> {
    pub const ZERO: Self = Self(V::ZERO);

    #[inline(always)]
    pub fn below(self, other: impl Into<Self>) -> Less<V> {
        Less(self.0, other.into().0)
    }

    #[inline(always)]
    pub fn above(self, other: impl Into<Self>) -> Less<V> {
        Less(other.into().0, self.0)
    }

    #[inline(always)]
    pub fn max(self, other: impl Into<Self> + Copy) -> Self {
        self.below(other).select(other, self)
    }

    #[inline(always)]
    pub fn min(self, other: impl Into<Self> + Copy) -> Self {
        self.above(other).select(other, self)
    }

    #[inline(always)]
    pub fn squared(self) -> Self {
        self * self
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    /// The polynomial with these coefficients, from the constant on.
    #[inline(always)]
    pub fn polynomial(self, coefficients: &[f64]) -> Self {
        let mut sum = V::splat(coefficients[coefficients.len() - 1]);
        for &coefficient in coefficients.iter().rev().skip(1) {
            sum = sum.mul_add(self.0, V::splat(coefficient));
        }
        Self(sum)
    }

    /// The logarithm, to a few units in the last place. It is NaN unless the number is positive and finite.
    ///
    /// With x = 2ᵉ m and m within a factor √2 of 1, ln x = e ln 2 + 2 artanh s, where s = (m − 1)/(m + 1).
    #[inline(always)]
    pub fn ln(self) -> Self {
        /// The coefficients of 2 artanh(s)/s in s², which is below 0.03.
        const ARTANH: [f64; 10] = {
            let (mut all, mut n) = ([0.0; 10], 0);
            while n < all.len() {
                (all[n], n) = (2.0 / (2 * n + 1) as f64, n + 1);
            }
            all
        };
        /// The doubles from this one on, up to twice it, are the whole numbers.
        const WHOLE: f64 = (1_u64 << 52) as f64;
        // A subnormal number has no exponent of its own.
        let is_tiny = self.below(f64::MIN_POSITIVE);
        let x = [(self * is_tiny.select(WHOLE, 1.0)).0];
        let [mut mantissas, mut exponents] = [[0.0; MOST_LANES]; 2];
        let lowest = FRAC_1_SQRT_2.to_bits();
        for (lane, word) in V::words(&x).iter().enumerate() {
            let shifted = word.to_bits().wrapping_add(1_f64.to_bits() - lowest);
            mantissas[lane] = f64::from_bits((shifted & ((1 << 52) - 1)) + lowest);
            exponents[lane] = f64::from_bits(shifted >> 52 | WHOLE.to_bits());
        }
        let (m, biased) = (Self(V::load(&mantissas)), Self(V::load(&exponents)));
        let s = (m - 1.0) / (m + 1.0);
        let exponent = biased - is_tiny.select(WHOLE + 1075.0, WHOLE + 1023.0);
        let log = exponent * LN_2 + s * s.squared().polynomial(&ARTANH);
        let log = self.below(f64::INFINITY).select(log, f64::NAN);
        self.above(0.0).select(log, f64::NAN)
    }

    /// ln(1 + x), which keeps its digits for a small x.
    #[inline(always)]
    pub fn ln_1p(self) -> Self {
        let rounded = self + 1.0;
        rounded.ln() + (self - (rounded - 1.0)) / rounded
    }
}

#[cfg(test)]
impl Number<crate::simd::Single> {
    pub fn get(self) -> f64 {
        self.0.get(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::Single;

    #[test]
    fn logarithms_are_those_of_the_standard_library() {
        let powers = (-3200..3080).map(|tenths| 10_f64.powf(f64::from(tenths) / 10.0));
        let near_one =
            (1..400).flat_map(|step| [1.0 - 0.9_f64.powi(step), 1.0 + 0.9_f64.powi(step)]);
        for x in powers.chain(near_one) {
            let number = Number::<Single>::from(x);
            for (found, expected) in [(number.ln(), x.ln()), (number.ln_1p(), x.ln_1p())] {
                assert!(
                    (found.get() - expected).abs() <= 6e-16 * expected.abs(),
                    "{x:e}"
                );
            }
        }
        for x in [0.0, -1.0, f64::INFINITY, f64::NAN] {
            assert!(Number::<Single>::from(x).ln().get().is_nan(), "{x}");
        }
    }
}
