//! The Lorentz-invariant products of two currents, for `R` states of one and `C` of the other. The
//! components are those of `algebra.rs`.

use crate::simd::Lanes;
use std::cell::Cell;

/// A kind of product, with `SUMS` real results for each pair of states.
pub(super) trait Invariant<const N: usize, const SUMS: usize> {
    fn add<V: Lanes, const R: usize, const C: usize>(
        sums: &mut [[[V; SUMS]; C]; R],
        a: &[[Cell<V>; N]; R],
        b: &[[Cell<V>; N]; C],
    );
}

/// Adds terms, each written as the sum that it goes to, its sign, and its components of a and b.
macro_rules! terms {
    ($sums:ident, $a:ident, $b:ident; $($sum:literal: $sign:tt $i:literal * $k:literal),*) => {$(
        for r in 0..R {
            for c in 0..C {
                let (x, y, sum) = ($a[r][$i].get(), $b[c][$k].get(), &mut $sums[r][c][$sum]);
                *sum = terms!($sign x, y, *sum);
            }
        }
    )*};
    (+ $x:ident, $y:ident, $sum:expr) => { $x.mul_add($y, $sum) };
    (- $x:ident, $y:ident, $sum:expr) => { $x.neg_mul_add($y, $sum) };
}

/// Defines a product of currents with `N` components and `SUMS` results, from its [`terms`].
macro_rules! invariant {
    ($name:ident<$n:literal, $sums:literal>: $($terms:tt)*) => {
        impl Invariant<$n, $sums> for $name {
            #[inline(always)]
            fn add<V: Lanes, const R: usize, const C: usize>(
                sums: &mut [[[V; $sums]; C]; R],
                a: &[[Cell<V>; $n]; R],
                b: &[[Cell<V>; $n]; C],
            ) {
                terms!(sums, a, b; $($terms)*);
            }
        }
    };
}

/// a b.
pub(super) struct Scalars;
invariant!(Scalars<1, 1>: 0: + 0*0);

/// J_a·J_b in light-cone components. Gluon currents with tensors add ½ T_a·T_b.
pub(super) struct Vectors;
invariant!(Vectors<4, 1>: 0: + 0*1, 0: + 1*0, 0: - 2*2, 0: - 3*3);

/// ½ T_a·T_b.
pub(super) struct Tensors;
invariant!(Tensors<6, 1>: 0: + 5*5, 0: - 0*0, 0: - 1*3, 0: - 3*1, 0: - 2*4, 0: - 4*2);

/// Adds ½ T_a·T_b if `M` is 6, and nothing for currents without tensors, whose `M` is 0.
#[inline(always)]
pub(super) fn add_tensors<
    V: Lanes,
    const M: usize,
    const SUMS: usize,
    const R: usize,
    const C: usize,
>(
    sums: &mut [[[V; SUMS]; C]; R],
    a: &[[Cell<V>; M]; R],
    b: &[[Cell<V>; M]; C],
) {
    if M > 0 {
        terms!(sums, a, b; 0: + 5*5, 0: - 0*0, 0: - 1*3, 0: - 3*1, 0: - 2*4, 0: - 4*2);
    }
}

/// The real and imaginary part of χ†ψ.
pub(super) struct Weyl;
invariant!(Weyl<4, 2>: 0: + 0*0, 1: + 0*1, 1: - 1*0, 0: + 1*1, 0: + 2*2, 1: + 2*3, 1: - 3*2, 0: + 3*3);

/// The real and imaginary part of χ̄ψ = χ_R†ψ_L + χ_L†ψ_R, and with four sums those of χ̄Jψ = χ_R† εψ_R* +
/// χ_L† εψ_L* too.
pub(super) struct Dirac;
invariant!(Dirac<8, 2>:
    0: + 0*4, 1: + 0*5, 1: - 1*4, 0: + 1*5, 0: + 2*6, 1: + 2*7, 1: - 3*6, 0: + 3*7,
    0: + 4*0, 1: + 4*1, 1: - 5*0, 0: + 5*1, 0: + 6*2, 1: + 6*3, 1: - 7*2, 0: + 7*3
);
invariant!(Dirac<8, 4>:
    0: + 0*4, 1: + 0*5, 1: - 1*4, 0: + 1*5, 2: + 0*2, 3: - 0*3, 3: - 1*2, 2: - 1*3,
    0: + 2*6, 1: + 2*7, 1: - 3*6, 0: + 3*7, 2: - 2*0, 3: + 2*1, 3: + 3*0, 2: + 3*1,
    0: + 4*0, 1: + 4*1, 1: - 5*0, 0: + 5*1, 2: + 4*6, 3: - 4*7, 3: - 5*6, 2: - 5*7,
    0: + 6*2, 1: + 6*3, 1: - 7*2, 0: + 7*3, 2: - 6*4, 3: + 6*5, 3: + 7*4, 2: + 7*5
);
