//! The wide lane types. They are private to the SIMD layer, which hands one out only after it
//! has found its instruction set on the processor: that is what makes their intrinsics safe.

use super::lanes::{Lanes, arithmetic, words};
#[cfg(target_arch = "aarch64")]
use std::arch::aarch64::*;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

/// The vector whose register an expression of intrinsics gives.
macro_rules! intrinsic {
    ($register:expr) => {
        // SAFETY: the processor has the instruction set; see the module's comment.
        Self(unsafe { $register })
    };
}

/// Defines a lane type from its intrinsics. In each `fn`, the operands are registers.
macro_rules! vector {
    (
        $name:ident($register:ty; $width:literal), $features:literal,
        splat: $splat:ident, add: $add:ident, sub: $sub:ident, mul: $mul:ident, div: $div:ident,
        neg: |$n:ident| $neg:expr,
        $(fn $method:ident($x:ident $(, $operand:ident)*) = $formula:expr;)*
        flip: |$v:ident, $bit:pat_param| $flip:expr,
        $(lanes_below: |$low:ident, $high:ident| $lanes_below:expr,)?
        $(transposed: |$rows:ident| $transposed:expr,)?
    ) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        pub(super) struct $name($register);

        arithmetic! {
            #[inline(always)] impl for $name, |a, b|
            add: intrinsic!($add(a.0, b.0)), sub: intrinsic!($sub(a.0, b.0)),
            mul: intrinsic!($mul(a.0, b.0)), div: intrinsic!($div(a.0, b.0)),
            neg: { let $n = a.0; intrinsic!($neg) },
        }

        impl Default for $name {
            fn default() -> Self {
                Self::ZERO
            }
        }

        // SAFETY: it is one register of doubles.
        unsafe impl Lanes for $name {
            type Scalar = f64;
            const WIDTH: usize = $width;
            // SAFETY: the register is that many doubles.
            const ZERO: Self = unsafe { std::mem::transmute::<[f64; $width], Self>([0.0; $width]) };

            const UNROLLED: bool = true;

            words!();

            #[inline(always)]
            fn splat(value: f64) -> Self {
                intrinsic!($splat(value))
            }

            $(#[inline(always)]
            fn $method(self $(, $operand: Self)*) -> Self {
                let ($x, $($operand),*) = (self.0, $($operand.0),*);
                intrinsic!($formula)
            })*

            #[inline(always)]
            fn flip(self, bit: usize) -> Self {
                let ($v, $bit) = (self.0, bit);
                intrinsic!($flip)
            }

            #[inline(always)]
            fn read(values: &[f64]) -> Self {
                Self::load(values)
            }

            $(#[inline(always)]
            fn lanes_below(self, bound: Self) -> super::LaneSet {
                let ($low, $high) = (self.0, bound.0);
                // SAFETY: the processor has the instruction set.
                unsafe { $lanes_below }
            })?

            $(#[inline(always)]
            fn transposed($rows: [&[f64; 4]; super::MOST_LANES]) -> [Self; 4] {
                // SAFETY: the processor has the instruction set, and no load leaves its row.
                let [a, b, c, d] = unsafe { $transposed };
                [Self(a), Self(b), Self(c), Self(d)]
            })?

            #[inline(always)]
            fn enabled_with<A, B, C, T>(work: impl FnOnce(A, B, C) -> T, a: A, b: B, c: C) -> T {
                #[target_feature(enable = $features)]
                #[inline(never)]
                fn compiled_for_it<A, B, C, T>(work: impl FnOnce(A, B, C) -> T, a: A, b: B, c: C) -> T {
                    work(a, b, c)
                }
                // SAFETY: the processor has the instruction set.
                unsafe { compiled_for_it(work, a, b, c) }
            }
        }
    };
}

// A negation is written −0 − x, which the compiler folds into a neighbouring multiply-add.

#[cfg(target_arch = "x86_64")]
vector! {
    Avx512(__m512d; 8), "avx512f,avx512dq,avx512vl",
    splat: _mm512_set1_pd, add: _mm512_add_pd, sub: _mm512_sub_pd, mul: _mm512_mul_pd, div: _mm512_div_pd,
    neg: |x| _mm512_sub_pd(_mm512_set1_pd(-0.0), x),
    fn sqrt(x) = _mm512_sqrt_pd(x);
    fn abs(x) = _mm512_abs_pd(x);
    fn mul_add(a, b, c) = _mm512_fmadd_pd(a, b, c);
    fn if_less(a, b, then, otherwise) = _mm512_mask_blend_pd(_mm512_cmp_pd_mask::<_CMP_LT_OQ>(a, b), otherwise, then);
    flip: |x, bit| match bit {
        0 => _mm512_permute_pd::<0x55>(x),
        1 => _mm512_permutex_pd::<0x4e>(x),
        _ => _mm512_shuffle_f64x2::<0x4e>(x, x),
    },
    lanes_below: |a, b| _mm512_cmp_pd_mask::<_CMP_LT_OQ>(a, b).into(),
    transposed: |rows| {
        let mut pairs = [_mm512_setzero_pd(); 4];
        for (pair, first) in pairs.iter_mut().zip([0, 1, 4, 5]) {
            let low = _mm512_castpd256_pd512(_mm256_loadu_pd(rows[first].as_ptr()));
            *pair = _mm512_insertf64x4::<1>(low, _mm256_loadu_pd(rows[first + 2].as_ptr()));
        }
        let even = [_mm512_unpacklo_pd(pairs[0], pairs[1]), _mm512_unpacklo_pd(pairs[2], pairs[3])];
        let odd = [_mm512_unpackhi_pd(pairs[0], pairs[1]), _mm512_unpackhi_pd(pairs[2], pairs[3])];
        [
            _mm512_shuffle_f64x2::<0x88>(even[0], even[1]),
            _mm512_shuffle_f64x2::<0x88>(odd[0], odd[1]),
            _mm512_shuffle_f64x2::<0xdd>(even[0], even[1]),
            _mm512_shuffle_f64x2::<0xdd>(odd[0], odd[1]),
        ]
    },
}

#[cfg(target_arch = "x86_64")]
vector! {
    Avx2(__m256d; 4), "avx2,fma",
    splat: _mm256_set1_pd, add: _mm256_add_pd, sub: _mm256_sub_pd, mul: _mm256_mul_pd, div: _mm256_div_pd,
    neg: |x| _mm256_sub_pd(_mm256_set1_pd(-0.0), x),
    fn sqrt(x) = _mm256_sqrt_pd(x);
    fn abs(x) = _mm256_andnot_pd(_mm256_set1_pd(-0.0), x);
    fn mul_add(a, b, c) = _mm256_fmadd_pd(a, b, c);
    fn if_less(a, b, then, otherwise) = _mm256_blendv_pd(otherwise, then, _mm256_cmp_pd::<_CMP_LT_OQ>(a, b));
    flip: |x, bit| match bit {
        0 => _mm256_permute_pd::<0x5>(x),
        _ => _mm256_permute2f128_pd::<1>(x, x),
    },
    lanes_below: |a, b| _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_LT_OQ>(a, b)) as u32,
    transposed: |rows| {
        let mut vectors = [_mm256_setzero_pd(); 4];
        for at in [0, 2] {
            let a = _mm256_loadu2_m128d(rows[2][at..].as_ptr(), rows[0][at..].as_ptr());
            let b = _mm256_loadu2_m128d(rows[3][at..].as_ptr(), rows[1][at..].as_ptr());
            (vectors[at], vectors[at + 1]) = (_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b));
        }
        vectors
    },
}

#[cfg(target_arch = "aarch64")]
vector! {
    Neon(float64x2_t; 2), "neon",
    splat: vdupq_n_f64, add: vaddq_f64, sub: vsubq_f64, mul: vmulq_f64, div: vdivq_f64,
    neg: |x| vnegq_f64(x),
    fn sqrt(x) = vsqrtq_f64(x);
    fn abs(x) = vabsq_f64(x);
    fn mul_add(a, b, c) = vfmaq_f64(c, a, b);
    fn if_less(a, b, then, otherwise) = vbslq_f64(vcltq_f64(a, b), then, otherwise);
    flip: |x, _| vextq_f64::<1>(x, x),
}
