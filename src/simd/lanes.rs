//! The arithmetic that the kernels are written in, and its one-lane form.

use crate::numeric::{DoubleDouble, Real};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// The lanes of the widest vector.
pub(crate) const MOST_LANES: usize = 8;

/// A vector of reals. Code gets a wide one only from [`Backend::dispatch`](super::Backend), which
/// has checked that the processor has it.
pub(crate) trait Lanes:
    Copy
    + Send
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    type Scalar: Real;
    const WIDTH: usize;
    const ZERO: Self;

    fn splat(value: Self::Scalar) -> Self;
    /// self × factor + sum.
    fn mul_add(self, factor: Self, sum: Self) -> Self;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self;
    /// Exchanges the lanes whose numbers differ in `bit` alone.
    fn flip(self, bit: usize) -> Self;
    fn flatten(vectors: &[Self]) -> &[Self::Scalar];
    fn flatten_mut(vectors: &mut [Self]) -> &mut [Self::Scalar];

    /// Runs `work` in a function compiled for this instruction set. Only what is inlined into it
    /// is fast, so the closure and all that it calls must be `#[inline(always)]`.
    #[inline(always)]
    fn enabled<T>(work: impl FnOnce() -> T) -> T {
        Self::kernel(
            #[inline(always)]
            |(), (), ()| work(),
            (),
            (),
            (),
        )
    }

    /// The same with three arguments, which are passed in registers.
    fn kernel<A, B, C, T>(work: impl FnOnce(A, B, C) -> T, a: A, b: B, c: C) -> T;

    /// sum − self × factor.
    #[inline(always)]
    fn neg_mul_add(self, factor: Self, sum: Self) -> Self {
        (-self).mul_add(factor, sum)
    }

    #[inline(always)]
    fn constant(value: f64) -> Self {
        Self::splat(value.into())
    }

    #[inline(always)]
    fn exact(value: DoubleDouble) -> Self {
        Self::splat(Real::rounded(value))
    }

    /// The first `WIDTH` of `values`.
    #[inline(always)]
    fn gather(values: [Self::Scalar; MOST_LANES]) -> Self {
        let mut vector = [Self::ZERO];
        Self::flatten_mut(&mut vector).copy_from_slice(&values[..Self::WIDTH]);
        vector[0]
    }

    /// The same from doubles in memory.
    #[inline(always)]
    fn load(values: &[f64]) -> Self {
        let mut vector = [Self::ZERO];
        for (lane, &value) in Self::flatten_mut(&mut vector)
            .iter_mut()
            .zip(&values[..Self::WIDTH])
        {
            *lane = value.into();
        }
        vector[0]
    }

    /// 1 in the lanes whose number has `bit` set, and 0 in the others.
    #[inline(always)]
    fn lane_bit(bit: usize) -> Self {
        static BITS: [[f64; MOST_LANES]; 3] = [
            [0.0, 1.0, 0.0, 1.0, 0.0, 1.0, 0.0, 1.0],
            [0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 1.0],
            [0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0],
        ];
        Self::load(&BITS[bit])
    }
}

/// Work that is generic over the lane type.
pub(crate) trait Job {
    type Output;

    fn run<V: Lanes<Scalar = f64>>(self) -> Self::Output;
}

/// One lane of any precision.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Single<R>(R);

macro_rules! operator {
    ($($name:ident $method:ident),*) => {$(
        impl<R: Real> $name for Single<R> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}
operator!(Add add, Sub sub, Mul mul, Div div);

impl<R: Real> Neg for Single<R> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

/// The two `flatten` methods of a transparent wrapper around `WIDTH` scalars.
macro_rules! flatten {
    () => {
        #[inline(always)]
        fn flatten(vectors: &[Self]) -> &[Self::Scalar] {
            // SAFETY: a vector is WIDTH scalars with no padding, and at least as aligned.
            unsafe {
                std::slice::from_raw_parts(vectors.as_ptr().cast(), vectors.len() * Self::WIDTH)
            }
        }

        #[inline(always)]
        fn flatten_mut(vectors: &mut [Self]) -> &mut [Self::Scalar] {
            let length = vectors.len() * Self::WIDTH;
            // SAFETY: as above, and any scalars make a valid vector.
            unsafe { std::slice::from_raw_parts_mut(vectors.as_mut_ptr().cast(), length) }
        }
    };
}
pub(super) use flatten;

impl<R: Real> Lanes for Single<R> {
    type Scalar = R;
    const WIDTH: usize = 1;
    const ZERO: Self = Self(R::ZERO);

    flatten!();

    #[inline(always)]
    fn splat(value: R) -> Self {
        Self(value)
    }

    /// Not fused: a processor that runs this back end may lack the instruction.
    #[inline(always)]
    fn mul_add(self, factor: Self, sum: Self) -> Self {
        Self(self.0.product_plus(factor.0, sum.0))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }

    #[inline(always)]
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self {
        if self.0 < bound.0 { then } else { otherwise }
    }

    #[inline(always)]
    fn flip(self, _: usize) -> Self {
        self
    }

    #[inline(never)]
    fn kernel<A, B, C, T>(work: impl FnOnce(A, B, C) -> T, a: A, b: B, c: C) -> T {
        work(a, b, c)
    }
}
