//! Scalar arithmetic in double and double-double precision.

mod complex;
mod double_double;

pub(crate) use complex::Complex;
pub(crate) use double_double::{DoubleDouble, exact_sum, ordered_sum, product_error};

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

/// What numbers and vectors of them have in common.
pub(crate) trait Arithmetic:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
}

impl Arithmetic for f64 {}
impl Arithmetic for DoubleDouble {}

/// A real number in one of the working precisions.
pub(crate) trait Real:
    Arithmetic
    + Debug
    + Default
    + PartialOrd
    + Send
    + Sync
    + 'static
    + From<f64>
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
    fn widened(self) -> DoubleDouble;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;

    fn powi(self, power: usize) -> Self {
        (0..power).fold(Self::ONE, |product, _| product * self)
    }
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
    fn widened(self) -> DoubleDouble {
        self.into()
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

/// Each member of `first` with each of `second`, which varies faster.
pub(crate) fn pairs<A: Copy, B>(
    first: impl IntoIterator<Item = A>,
    second: impl IntoIterator<Item = B> + Clone,
) -> impl Iterator<Item = (A, B)> {
    (first.into_iter()).flat_map(move |a| second.clone().into_iter().map(move |b| (a, b)))
}

/// The places of the bits that are set, from the lowest.
#[inline(always)]
pub(crate) fn each_bit(mut bits: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        place
    })
}
