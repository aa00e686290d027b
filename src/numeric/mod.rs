//! Scalar arithmetic in double and double-double precision.

mod complex;
mod double_double;

pub(crate) use complex::Complex;
pub(crate) use double_double::DoubleDouble;

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

/// A real number in one of the working precisions.
pub(crate) trait Real:
    Copy
    + Debug
    + Default
    + PartialOrd
    + Send
    + Sync
    + 'static
    + From<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
    + MulAssign
{
    const ZERO: Self;
    const ONE: Self;
    /// The relative size of a rounding error.
    const EPSILON: f64;

    fn rounded(value: DoubleDouble) -> Self;
    fn to_f64(self) -> f64;
    /// Tells generic code which precision it has.
    fn resolve<F: ByPrecision>(value: F::Of<Self>) -> Typed<F>;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;

    #[inline(always)]
    fn product_plus(self, factor: Self, sum: Self) -> Self {
        self * factor + sum
    }

    fn powi(self, power: usize) -> Self {
        (0..power).fold(Self::ONE, |product, _| product * self)
    }
}

/// A type that exists for each precision.
pub(crate) trait ByPrecision {
    type Of<R: Real>;
}

pub(crate) enum Typed<F: ByPrecision> {
    Double(F::Of<f64>),
    DoubleDouble(F::Of<DoubleDouble>),
}

impl Real for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;
    const EPSILON: f64 = f64::EPSILON;

    #[inline(always)]
    fn rounded(value: DoubleDouble) -> Self {
        value.parts().0
    }

    #[inline(always)]
    fn resolve<F: ByPrecision>(value: F::Of<Self>) -> Typed<F> {
        Typed::Double(value)
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        self
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }

    #[inline(always)]
    fn abs(self) -> Self {
        f64::abs(self)
    }
}
