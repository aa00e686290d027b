//! Double-double numbers in the lanes of any back end.
//!
//! Each result is good to about 2⁻¹⁰⁴ of its largest operand: the "sloppy" addition of Hida, Li and
//! Bailey's QD library. That is all that rounded operands can use.
//!
//! A multiply-add leaves its result unnormalised, so that a sum of products waits only for the additions
//! of its high parts. After a cancellation the low part may thus be as large as the high one.

use super::lanes::{Lanes, arithmetic, words};
use crate::numeric::{DoubleDouble, Real, exact_sum, ordered_sum};
use std::ops::Neg;

/// A precision that has a lane type on every back end.
pub(crate) trait Vectorised: Real {
    type On<V: Lanes<Scalar = f64>>: Lanes<Scalar = Self>;
}

impl Vectorised for f64 {
    type On<V: Lanes<Scalar = f64>> = V;
}

impl Vectorised for DoubleDouble {
    type On<V: Lanes<Scalar = f64>> = Pairs<V>;
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct Pairs<V> {
    high: V,
    low: V,
}

impl<V: Lanes<Scalar = f64>> Pairs<V> {
    #[inline(always)]
    fn normalised(self) -> Self {
        let [high, low] = ordered_sum(self.high, self.low);
        Self { high, low }
    }

    #[inline(always)]
    fn settled(&self) -> Self {
        let [high, low] = exact_sum(self.high, self.low);
        Self { high, low }
    }

    /// The product, not yet normalised.
    #[inline(always)]
    fn times(a: &Self, b: &Self) -> Self {
        let error = a.low.mul_add(b.low, a.high.product_error(b.high));
        let high = a.high * b.high;
        let low = a.low.mul_add(b.high, a.high.mul_add(b.low, error));
        Self { high, low }
    }

    /// The sum, not yet normalised.
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let [high, error] = exact_sum(self.high, other.high);
        let low = (error + self.low) + other.low;
        Self { high, low }
    }

    /// The quotient, not yet normalised.
    #[inline(always)]
    fn quotient(a: &Self, b: &Self) -> Self {
        let (a, b) = (a.settled(), b.settled());
        let high = a.high / b.high;
        let low = a.remainder(high, &b) / b.high;
        Self { high, low }
    }

    /// One Newton step from the double root, not yet normalised.
    #[inline(always)]
    fn root(square: &Self) -> Self {
        let square = square.settled();
        let (high, low) = (square.high.sqrt(), V::ZERO);
        let twice = (high + high).max(V::splat(f64::MIN_POSITIVE));
        let low = square.remainder(high, &Self { high, low }) / twice;
        Self { high, low }
    }

    /// The rounded self − a b.
    #[inline(always)]
    fn remainder(&self, a: V, b: &Self) -> V {
        let rest = (self.high - a * b.high) - a.product_error(b.high);
        a.neg_mul_add(b.low, rest + self.low)
    }
}

/// Does an operation on up to three operands in a function of its own. Inlined, the operations make the
/// kernels twenty times their size.
macro_rules! apart {
    (|$a:pat_param, $b:pat_param, $c:pat_param| $work:expr; $($operand:expr),+) => {
        V::enabled_with(#[inline(always)] |$a, $b, $c| $work, $($operand),+)
    };
}

arithmetic! {
    #[inline(always)] impl<V> for Pairs<V>, |a, b|
    add: apart!(|a, b, ()| Self::plus(a, b).normalised(); &a, &b, ()),
    sub: apart!(|a, &b, ()| Self::plus(a, &Self::neg(b)).normalised(); &a, &b, ()),
    mul: apart!(|a, b, ()| Self::times(a, b).normalised(); &a, &b, ()),
    div: apart!(|a, b, ()| Self::quotient(a, b).normalised(); &a, &b, ()),
    neg: Self { high: -a.high, low: -a.low },
}

// SAFETY: it is two vectors of one type, and `repr(C)` leaves no padding between them.
unsafe impl<V: Lanes<Scalar = f64>> Lanes for Pairs<V> {
    type Scalar = DoubleDouble;
    const WIDTH: usize = V::WIDTH;
    const ZERO: Self = Self {
        high: V::ZERO,
        low: V::ZERO,
    };
    const UNROLLED: bool = false;

    words!();

    #[inline(always)]
    fn splat(value: DoubleDouble) -> Self {
        let (high, low) = value.parts();
        let (high, low) = (V::splat(high), V::splat(low));
        Self { high, low }
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, sum: Self) -> Self {
        apart!(|a, b, c| Self::times(a, b).plus(c); &self, &factor, &sum)
    }

    #[inline(always)]
    fn neg_mul_add(self, factor: Self, sum: Self) -> Self {
        apart!(|a, b, c| Self::times(a, b).neg().plus(c); &self, &factor, &sum)
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        apart!(|a, (), ()| Self::root(a).normalised(); &self, (), ())
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.if_less(Self::ZERO, -self, self)
    }

    #[inline(always)]
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self {
        let (highs, lows) = (self.high - bound.high, bound.low - self.low);
        Self {
            high: highs.if_less(lows, then.high, otherwise.high),
            low: highs.if_less(lows, then.low, otherwise.low),
        }
    }

    #[inline(always)]
    fn flip(self, bit: usize) -> Self {
        let (high, low) = (self.high.flip(bit), self.low.flip(bit));
        Self { high, low }
    }

    #[inline(always)]
    fn enabled_with<A, B, C, T>(work: impl FnOnce(A, B, C) -> T, a: A, b: B, c: C) -> T {
        V::enabled_with(work, a, b, c)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{Backend, Job};

    /// √2 from a root, and a half from (1/3 + 1/6) and from 7/2 × 1/7.
    struct KnownNumbers;

    impl Job<DoubleDouble> for KnownNumbers {
        type Output = [DoubleDouble; 3];

        fn run<V: Lanes<Scalar = DoubleDouble>>(self) -> Self::Output {
            let part = |n: f64| V::constant(1.0) / V::constant(n);
            let halves = [
                part(3.0) + part(6.0),
                part(7.0).mul_add(V::constant(3.5), V::ZERO),
            ];
            [V::constant(2.0).sqrt(), halves[0], halves[1]].map(|x| x.get(V::WIDTH - 1))
        }
    }

    #[test]
    fn every_back_end_keeps_thirty_one_digits() {
        // √2 = 1.41421356237309504880168872420969808, less the double 1.41421356237309514547462…
        let root = DoubleDouble::from_parts(std::f64::consts::SQRT_2, -9.667_293_313_452_913e-17);
        for backend in Backend::available() {
            let expected = [root, 0.5.into(), 0.5.into()];
            for (found, expected) in backend.dispatch(KnownNumbers).into_iter().zip(expected) {
                assert!((found - expected).abs().to_f64() < 1e-31, "{backend}");
            }
        }
    }
}
