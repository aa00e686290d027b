//! Seeded properties, whose failures shrink.

use crate::common::momenta::Frame;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use std::f64::consts::TAU;

/// Runs `check` on the same `cases` values each time, and fails with the simplest value found that
/// makes it panic.
#[track_caller]
pub fn for_all<S: Strategy>(cases: u32, seed: u64, values: S, check: impl Fn(S::Value)) {
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..ProptestConfig::default()
    };
    let outcome = TestRunner::new(config).run(&values, |value| {
        check(value);
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}

/// Frames that shrink towards a boost along the beam.
pub fn frames() -> impl Strategy<Value = Frame> {
    (prop::array::uniform5(0.0..TAU), 0.5..1.5)
        .prop_map(|(angles, rapidity)| Frame { angles, rapidity })
}

/// Orders of `n` legs that keep the `n_in` incoming ones first, and shrink towards no change.
pub fn leg_orders(n_in: usize, n: usize) -> impl Strategy<Value = Vec<usize>> {
    [0..n_in, n_in..n]
        .map(|legs| Just(Vec::from_iter(legs)).prop_shuffle())
        .prop_map(|sides| sides.concat())
}
