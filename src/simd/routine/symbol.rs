//! The lane type whose arithmetic is written onto a tape instead of being done.

use super::tape::{Tape, Value};
use crate::numeric::DoubleDouble;
use crate::simd::lanes::arithmetic;
use crate::simd::{LaneSet, Lanes, MOST_LANES};
use std::cell::RefCell;
use std::mem::ManuallyDrop;

thread_local! {
    /// The tape that this thread records on. It has no destructor, so that a thread can still record while
    /// it ends.
    static TAPE: RefCell<Option<ManuallyDrop<Tape>>> = const { RefCell::new(None) };
}

/// Lets the symbols of `work` write onto `tape`.
pub(super) fn record(tape: Tape, work: impl FnOnce()) -> Tape {
    TAPE.set(Some(ManuallyDrop::new(tape)));
    work();
    ManuallyDrop::into_inner(TAPE.take().expect("recordings do not nest"))
}

#[inline(always)]
fn write(step: impl FnOnce(&mut Tape) -> Value) -> Symbol {
    TAPE.with_borrow_mut(|tape| Symbol(step(tape.as_mut().expect("a recording is under way"))))
}

/// A vector that is not known yet, so nothing may look into its lanes. It has the most lanes, and a
/// routine for fewer keeps the first.
#[derive(Clone, Copy, Default)]
#[repr(transparent)]
pub(crate) struct Symbol(pub(super) Value);

arithmetic! {
    #[inline(never)] impl for Symbol, |a, b|
    add: write(|tape| tape.add(a.0, b.0)),
    sub: write(|tape| tape.add(a.0, b.0.negated_if(true))),
    mul: write(|tape| tape.mul(a.0, b.0)),
    div: write(|tape| tape.div(a.0, b.0)),
    neg: Self(a.0.negated_if(true)),
}

// SAFETY: it is one integer. A number that names no step of the tape only makes a recording panic.
unsafe impl Lanes for Symbol {
    type Scalar = f64;
    const WIDTH: usize = MOST_LANES;
    const ZERO: Self = Self(Value::ZERO);
    const UNROLLED: bool = false;
    const IS_SYMBOL: bool = true;

    #[inline(never)]
    fn splat(value: f64) -> Self {
        match value.abs() {
            0.0 => Self::ZERO,
            1.0 => Self(Value::ONE.negated_if(value < 0.0)),
            _ => Self::load(&[value; MOST_LANES]),
        }
    }

    #[inline(never)]
    fn load(values: &[f64]) -> Self {
        write(|tape| tape.constant(std::array::from_fn(|lane| values[lane])))
    }

    #[inline(never)]
    fn from_table(_: &[DoubleDouble], entry: usize) -> Self {
        write(|tape| tape.entry(entry))
    }

    #[inline(never)]
    fn mul_add(self, factor: Self, sum: Self) -> Self {
        write(|tape| tape.mul_add(self.0, factor.0, sum.0))
    }

    #[inline(never)]
    fn sqrt(self) -> Self {
        write(|tape| tape.sqrt(self.0))
    }

    #[inline(never)]
    fn abs(self) -> Self {
        write(|tape| tape.abs(self.0))
    }

    #[inline(never)]
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self {
        write(|tape| tape.if_less([self.0, bound.0], then.0, otherwise.0))
    }

    #[inline(never)]
    fn flip(self, bit: usize) -> Self {
        write(|tape| tape.flip(self.0, bit))
    }

    /// Any lane may be below the bound.
    fn lanes_below(self, _: Self) -> LaneSet {
        Self::ALL
    }

    fn words(_: &[Self]) -> &[f64] {
        unreachable!("a symbol has no numbers in its lanes")
    }

    fn words_mut(_: &mut [Self]) -> &mut [f64] {
        unreachable!("a symbol has no numbers in its lanes")
    }

    #[inline(never)]
    fn enabled_with<A, B, C, T>(work: impl FnOnce(A, B, C) -> T, a: A, b: B, c: C) -> T {
        work(a, b, c)
    }
}
