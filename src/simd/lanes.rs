//! The arithmetic that the kernels are written in, and its one-lane form.

use crate::numeric::{Arithmetic, DoubleDouble, Real, each_bit, exact_sum, product_error};
use std::marker::PhantomData;

/// The lanes of the widest vector.
pub(crate) const MOST_LANES: usize = 8;

/// A bit for each lane.
pub(crate) type LaneSet = u32;

#[inline(always)]
pub(crate) fn each_lane(lanes: LaneSet) -> impl Iterator<Item = usize> {
    each_bit(lanes.into())
}

/// The momentum in one lane.
#[inline(always)]
pub(crate) fn in_lane<V: Lanes>(momentum: &[V; 4], lane: usize) -> [V::Scalar; 4] {
    let values = V::lane(momentum, lane);
    [values.get(0), values.get(1), values.get(2), values.get(3)]
}

/// A vector of reals. Code gets a wide one only from [`Backend::dispatch`](super::Backend), which
/// has checked that the processor has it.
///
/// # Safety
///
/// The type has no padding and no destructor, and every pattern of bits is a valid value of it:
/// [`Line::vectors`](super::Line::vectors) lends used memory as vectors, and routines write into it.
pub(crate) unsafe trait Lanes: Arithmetic + Default + Send + 'static {
    type Scalar: Real;
    const WIDTH: usize;
    const ALL: LaneSet = (1 << Self::WIDTH) - 1;
    const ZERO: Self;
    /// Whether common sizes are worth kernels of their own, which cost time to compile.
    const UNROLLED: bool;
    /// Whether the type only records what is done with it, so that nothing may look into its lanes.
    const IS_SYMBOL: bool = false;

    fn splat(value: Self::Scalar) -> Self;
    /// self × factor + sum.
    fn mul_add(self, factor: Self, sum: Self) -> Self;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self;
    /// Exchanges the lanes whose numbers differ in `bit` alone.
    fn flip(self, bit: usize) -> Self;
    /// The memory of each vector: its lanes, and for double-double then their low parts.
    fn words(vectors: &[Self]) -> &[f64];
    fn words_mut(vectors: &mut [Self]) -> &mut [f64];

    /// Runs `work` in a function compiled for this instruction set. Only what is inlined into it
    /// is fast, so the closure and all that it calls must be `#[inline(always)]`.
    #[inline(always)]
    fn enabled<T>(work: impl FnOnce() -> T) -> T {
        Self::enabled_with(
            #[inline(always)]
            |(), (), ()| {
                Self::align_stack();
                work()
            },
            (),
            (),
            (),
        )
    }

    /// Makes the function that it is inlined into align its stack. The compiler would otherwise
    /// spill vectors across cache lines.
    #[inline(always)]
    fn align_stack() {
        std::hint::black_box(&mut std::mem::MaybeUninit::<Self>::uninit());
    }

    /// As [`Self::enabled`], for work with three arguments, which are passed in registers.
    fn enabled_with<A, B, C, T>(work: impl FnOnce(A, B, C) -> T, a: A, b: B, c: C) -> T;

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

    /// An entry of a table that may differ from call to call. A routine reads it when it runs.
    #[inline(always)]
    fn from_table(table: &[DoubleDouble], entry: usize) -> Self {
        Self::exact(table[entry])
    }

    /// What the rounding of self × other loses.
    #[inline(always)]
    fn product_error(self, other: Self) -> Self {
        self.mul_add(other, -(self * other))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.if_less(other, other, self)
    }

    #[inline(always)]
    fn lane(vectors: &[Self], lane: usize) -> Lane<'_, Self::Scalar> {
        Lane::new(&Self::words(vectors)[lane..], Self::WIDTH)
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> Self::Scalar {
        Self::lane(std::slice::from_ref(self), lane).get(0)
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, value: Self::Scalar) {
        let (high, low) = value.widened().parts();
        let words = Self::words_mut(std::slice::from_mut(self));
        words[lane] = high;
        if words.len() > Self::WIDTH {
            words[Self::WIDTH + lane] = low;
        }
    }

    /// The first `WIDTH` of `values`.
    #[inline(always)]
    fn read(values: &[Self::Scalar]) -> Self {
        let mut vector = Self::ZERO;
        for (lane, &value) in values[..Self::WIDTH].iter().enumerate() {
            vector.set(lane, value);
        }
        vector
    }

    #[inline(always)]
    fn lanes_below(self, bound: Self) -> LaneSet {
        let (flags, mut lanes) = (self.if_less(bound, Self::constant(1.0), Self::ZERO), 0);
        for lane in 0..Self::WIDTH {
            lanes |= LaneSet::from(flags.get(lane).to_f64().to_bits() != 0) << lane;
        }
        lanes
    }

    /// The four components of one momentum in each lane.
    #[inline(always)]
    fn transposed(rows: [&[Self::Scalar; 4]; MOST_LANES]) -> [Self; 4] {
        let mut vectors = [Self::ZERO; 4];
        for (lane, row) in rows[..Self::WIDTH].iter().enumerate() {
            for (vector, &value) in vectors.iter_mut().zip(*row) {
                vector.set(lane, value);
            }
        }
        vectors
    }

    /// For each lane one of the first `count` points, of which the last fills those left over.
    #[inline(always)]
    fn points(
        momenta: &[[Self::Scalar; 4]],
        legs: usize,
        count: usize,
    ) -> [&[[Self::Scalar; 4]]; MOST_LANES] {
        let mut points = [&momenta[..legs]; MOST_LANES];
        for (lane, point) in points[..Self::WIDTH].iter_mut().enumerate().skip(1) {
            *point = &momenta[lane.min(count - 1) * legs..][..legs];
        }
        points
    }

    /// The momentum of one leg of a point in each lane.
    #[inline(always)]
    fn of_leg(points: &[&[[Self::Scalar; 4]]; MOST_LANES], leg: usize) -> [Self; 4] {
        let mut rows = [&points[0][leg]; MOST_LANES];
        for (row, point) in rows[..Self::WIDTH].iter_mut().zip(points) {
            *row = &point[leg];
        }
        Self::transposed(rows)
    }

    /// The first `WIDTH` of these doubles.
    #[inline(always)]
    fn load(values: &[f64]) -> Self {
        let mut vector = [Self::ZERO];
        Self::words_mut(&mut vector)[..Self::WIDTH].copy_from_slice(&values[..Self::WIDTH]);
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

/// One lane of an array of vectors.
#[derive(Clone, Copy)]
pub(crate) struct Lane<'a, R> {
    words: &'a [f64],
    width: usize,
    precision: PhantomData<R>,
}

impl<'a, R> Lane<'a, R> {
    #[inline(always)]
    pub(super) fn new(words: &'a [f64], width: usize) -> Self {
        let precision = PhantomData;
        Self {
            words,
            width,
            precision,
        }
    }
}

impl<R: Real> Lane<'_, R> {
    /// The doubles that one number takes.
    const WORDS: usize = size_of::<R>() / size_of::<f64>();

    /// The lane that is `lanes` after it.
    #[inline(always)]
    pub fn further(self, lanes: usize) -> Self {
        Self::new(&self.words[lanes..], self.width)
    }

    /// This lane of `N` vectors that follow each other, with one check for all.
    #[inline(always)]
    pub fn several<const N: usize>(self, first: usize) -> [R; N] {
        // The compiler has to know that the width is small.
        let width = self.width % (2 * MOST_LANES);
        let words = &self.words[first * Self::WORDS * width..][..=(N * Self::WORDS - 1) * width];
        let (own, mut numbers) = (Self::new(words, width), [R::ZERO; N]);
        for (vector, number) in numbers.iter_mut().enumerate() {
            *number = own.get(vector);
        }
        numbers
    }

    /// This lane and those after it, of one vector, which has at least as many as `V`.
    #[inline(always)]
    pub fn side_by_side<V: Lanes<Scalar = R>>(self, vector: usize) -> V {
        let mut out = [V::ZERO];
        let parts = V::words_mut(&mut out).chunks_exact_mut(V::WIDTH);
        for (part, out) in (vector * Self::WORDS..).zip(parts) {
            out.copy_from_slice(&self.words[part * self.width..][..V::WIDTH]);
        }
        out[0]
    }

    #[inline(always)]
    pub fn get(self, vector: usize) -> R {
        let at = vector * Self::WORDS * self.width;
        if Self::WORDS == 1 {
            return self.words[at].into();
        }
        let [high, low] = exact_sum(self.words[at], self.words[at + self.width]);
        R::rounded(DoubleDouble::from_parts(high, low))
    }
}

/// Work in the precision `R` that is generic over the lane type.
pub(crate) trait Job<R> {
    type Output;

    fn run<V: Lanes<Scalar = R>>(self) -> Self::Output;
}

/// The lane type of one double.
#[derive(Clone, Copy, Default)]
#[repr(transparent)]
pub(crate) struct Single(f64);

/// Implements [`Arithmetic`] for a lane type, from the formulas of its operators in the operands `a` and
/// `b`. The attribute says whether those with two operands are inlined.
macro_rules! arithmetic {
    (#[$inline:meta] impl$(<$v:ident>)? for $type:ty, |$a:ident, $b:ident|
     add: $add:expr, sub: $sub:expr, mul: $mul:expr, div: $div:expr, neg: $neg:expr $(,)?) => {
        impl$(<$v: Lanes<Scalar = f64>>)? $crate::numeric::Arithmetic for $type {}
        arithmetic!(#[$inline] $($v)?: $type, Add add |$a, $b| $add);
        arithmetic!(#[$inline] $($v)?: $type, Sub sub |$a, $b| $sub);
        arithmetic!(#[$inline] $($v)?: $type, Mul mul |$a, $b| $mul);
        arithmetic!(#[$inline] $($v)?: $type, Div div |$a, $b| $div);
        arithmetic!(#[inline(always)] $($v)?: $type, Neg neg |$a| $neg);
    };
    (#[$inline:meta] $($v:ident)?: $type:ty, $name:ident $method:ident |$a:ident $(, $b:ident)?| $formula:expr) => {
        impl$(<$v: Lanes<Scalar = f64>>)? std::ops::$name for $type {
            type Output = Self;

            #[$inline]
            fn $method(self $(, $b: Self)?) -> Self {
                let $a = self;
                $formula
            }
        }
    };
}
pub(super) use arithmetic;

arithmetic! {
    #[inline(always)] impl for Single, |a, b|
    add: Self(a.0 + b.0), sub: Self(a.0 - b.0), mul: Self(a.0 * b.0), div: Self(a.0 / b.0), neg: Self(-a.0),
}

/// The two `words` methods of a type that is nothing but doubles.
macro_rules! words {
    () => {
        #[inline(always)]
        fn words(vectors: &[Self]) -> &[f64] {
            let length = size_of_val(vectors) / size_of::<f64>();
            // SAFETY: a vector is doubles with no padding, and at least as aligned.
            unsafe { std::slice::from_raw_parts(vectors.as_ptr().cast(), length) }
        }

        #[inline(always)]
        fn words_mut(vectors: &mut [Self]) -> &mut [f64] {
            let length = size_of_val(vectors) / size_of::<f64>();
            // SAFETY: as above, and any doubles make a valid vector.
            unsafe { std::slice::from_raw_parts_mut(vectors.as_mut_ptr().cast(), length) }
        }
    };
}
pub(super) use words;

// SAFETY: it is one double.
unsafe impl Lanes for Single {
    type Scalar = f64;
    const WIDTH: usize = 1;
    const ZERO: Self = Self(0.0);
    const UNROLLED: bool = false;

    words!();

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(value)
    }

    /// Not fused: a processor that runs this back end may lack the instruction.
    #[inline(always)]
    fn mul_add(self, factor: Self, sum: Self) -> Self {
        self * factor + sum
    }

    #[inline(always)]
    fn product_error(self, other: Self) -> Self {
        Self(product_error(self.0, other.0))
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

    #[inline(always)]
    fn lanes_below(self, bound: Self) -> LaneSet {
        (self.0 < bound.0).into()
    }

    #[inline(never)]
    fn enabled_with<A, B, C, T>(work: impl FnOnce(A, B, C) -> T, a: A, b: B, c: C) -> T {
        work(a, b, c)
    }
}
