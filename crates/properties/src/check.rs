//! Compares the outputs of a call with the oracle's numbers, for one point and for a batch.

use crate::common::Random;
use bornite::{Momentum, Status};
use std::any::Any;
use std::collections::BTreeMap;

/// How far a number may be off, as a share of its natural size.
const TOLERANCE: f64 = 1e-9;

/// A number may also be off by this many times what the last bits of the momenta do to the
/// oracle's. That matters where graphs cancel, or a mapped point is nearly singular.
const ROUNDING_MARGIN: f64 = 10.0;

/// The number of different inputs that a batch draws from. Row r has the point r modulo the number
/// of points, and may have its own helicities, scales and so on.
pub const ROWS: usize = 6;

/// What the oracle expects of one output for one row: each number with its natural size.
pub type Expected = Vec<(f64, f64)>;

/// The inputs of one call.
pub struct Batch {
    /// The row of each of its points.
    pub rows: Vec<usize>,
    pub momenta: Vec<Momentum>,
    pub alpha_s: Option<Vec<f64>>,
}

impl Batch {
    pub fn alpha_s(&self) -> Option<&[f64]> {
        self.alpha_s.as_deref()
    }

    /// A further input of the call, from the entries of each row.
    pub fn gather<T: IntoIterator>(&self, of_row: impl Fn(usize) -> T) -> Vec<T::Item> {
        self.rows.iter().flat_map(|&row| of_row(row)).collect()
    }
}

/// A number that is further off than [`TOLERANCE`].
struct Doubt {
    what: String,
    excess: f64,
    expected: f64,
    /// How far the oracle's number has moved in the shaken runs.
    noise: f64,
}

/// The state of the checks of one case.
pub struct Check {
    pub random: Random,
    /// In a shaken run, this changes the last bits of the oracle's momenta.
    pub shake: Option<Random>,
    /// What a fault starts with while a relative of the case is checked.
    pub subject: String,
    counts: BTreeMap<&'static str, usize>,
    faults: Vec<String>,
    /// The oracle's side of every comparison so far, and the doubts by their place there.
    expected: Vec<f64>,
    doubts: Vec<(usize, Doubt)>,
    handles: Vec<Box<dyn Any>>,
}

pub struct Outcome {
    pub counts: BTreeMap<&'static str, usize>,
    pub faults: Vec<String>,
    /// What the case has compiled. Later handles share its programs for as long as these live.
    pub handles: Vec<Box<dyn Any>>,
}

impl Check {
    pub fn new(seed: u64, shake: Option<u64>) -> Self {
        Self {
            random: Random::new(!seed),
            shake: shake.map(Random::new),
            subject: String::new(),
            counts: BTreeMap::new(),
            faults: Vec::new(),
            expected: Vec::new(),
            doubts: Vec::new(),
            handles: Vec::new(),
        }
    }

    /// Runs the checks. If a number is in doubt, shaken runs tell how many digits it can have.
    pub fn judge(run: impl Fn(Option<u64>) -> Self) -> Outcome {
        let mut check = run(None);
        for shake in 1..=3 {
            if check.doubts.is_empty() {
                break;
            }
            let shaken = run(Some(shake)).expected;
            check.doubts.retain_mut(|(place, doubt)| {
                let moved = shaken.get(*place).map_or(0.0, |x| x - doubt.expected);
                doubt.noise = doubt.noise.max(moved.abs());
                doubt.excess.is_nan() || doubt.excess > ROUNDING_MARGIN * doubt.noise
            });
            if check.doubts.is_empty() {
                check.count("cases with a number that rounding limits");
            }
        }
        let doubts = check.doubts.into_iter().map(|(_, doubt)| doubt.what);
        check.faults.extend(doubts);
        Outcome {
            counts: check.counts,
            faults: check.faults,
            handles: check.handles,
        }
    }

    pub fn count(&mut self, what: &'static str) {
        *self.counts.entry(what).or_default() += 1;
    }

    /// Notes a fault unless a condition `holds`, and tells whether it does.
    pub fn require(&mut self, holds: bool, fault: impl FnOnce() -> String) -> bool {
        if !holds {
            self.faults.push(self.subject.clone() + &fault());
        }
        holds
    }

    pub fn equal<T: PartialEq + std::fmt::Debug>(
        &mut self,
        what: &str,
        found: T,
        expected: T,
    ) -> bool {
        let fault = || format!("{what}: {found:?}, and not {expected:?}");
        self.require(found == expected, fault)
    }

    /// The result of a call that must succeed.
    pub fn succeeds<T>(&mut self, what: &'static str, result: bornite::Result<T>) -> Option<T> {
        self.count(what);
        let failed = |error| {
            self.faults
                .push(format!("{}{what} failed: {error}", self.subject))
        };
        result.map_err(failed).ok()
    }

    /// A handle that must be made. A clone of it is kept for the [`Outcome`].
    pub fn makes<T: Any + Clone>(
        &mut self,
        what: &'static str,
        made: bornite::Result<T>,
    ) -> Option<T> {
        let handle = self.succeeds(what, made)?;
        self.handles.push(Box::new(handle.clone()));
        Some(handle)
    }

    /// A call must be refused with this status.
    pub fn is_refused<T>(
        &mut self,
        what: &'static str,
        result: bornite::Result<T>,
        status: Status,
    ) {
        self.count(what);
        self.equal(what, result.err().map(|e| e.status()), Some(status));
    }

    /// Compares numbers with the oracle's.
    pub fn compare(
        &mut self,
        what: &dyn std::fmt::Display,
        found: &[f64],
        expected: &[(f64, f64)],
    ) {
        assert_eq!(found.len(), expected.len(), "{what}");
        for (index, (&found, &(expected, size))) in found.iter().zip(expected).enumerate() {
            let excess = (found - expected).abs() - TOLERANCE * size;
            if excess.is_nan() || excess > 0.0 {
                let off = (found - expected).abs() / size;
                let doubt = Doubt {
                    what: format!(
                        "{}{what}, entry {index}: {found:e}, not {expected:e} ({off:.0e})",
                        self.subject
                    ),
                    excess,
                    expected,
                    noise: 0.0,
                };
                self.doubts.push((self.expected.len(), doubt));
            }
            self.expected.push(expected);
        }
    }

    /// Makes a call with each batch, and compares all its outputs. These have their `expected`
    /// numbers for each row, or for each point.
    pub fn call<const N: usize>(
        &mut self,
        what: &'static str,
        batches: &[Batch],
        expected: [&[Expected]; N],
        call: impl Fn(&Batch, [&mut [f64]; N]) -> bornite::Result<()>,
    ) {
        for batch in batches {
            let all = |outputs: [Option<&mut [f64]>; N]| call(batch, outputs.map(Option::unwrap));
            self.call_once(what, batch, expected.map(Some), all);
        }
    }

    /// The same for a call whose outputs are optional. It is also made with only some of them.
    pub fn call_with_options<const N: usize>(
        &mut self,
        what: &'static str,
        batches: &[Batch],
        expected: [&[Expected]; N],
        call: impl Fn(&Batch, [Option<&mut [f64]>; N]) -> bornite::Result<()>,
    ) {
        let some = 1 + self.random.below((1 << N) - 2);
        for batch in batches {
            for wanted in [(1 << N) - 1, some] {
                let expected = std::array::from_fn(|i| (wanted >> i & 1 == 1).then(|| expected[i]));
                self.call_once(what, batch, expected, |outputs| call(batch, outputs));
            }
        }
    }

    fn call_once<const N: usize>(
        &mut self,
        what: &'static str,
        batch: &Batch,
        expected: [Option<&[Expected]>; N],
        call: impl FnOnce([Option<&mut [f64]>; N]) -> bornite::Result<()>,
    ) {
        let points = batch.rows.len();
        let blank = |rows: &[Expected]| vec![f64::NAN; points * rows[0].len()];
        let mut outputs = expected.map(|rows| rows.map(blank));
        let result = call(outputs.each_mut().map(Option::as_deref_mut));
        if self.succeeds(what, result).is_none() {
            return;
        }
        for (output, pair) in outputs.iter().zip(expected).enumerate() {
            let (Some(found), Some(rows)) = pair else {
                continue;
            };
            for (point, row) in batch.rows.iter().enumerate() {
                let expected = &rows[row % rows.len()];
                self.compare(
                    &format_args!("{what}, output {output}, point {point} of {points}"),
                    &found[point * expected.len()..][..expected.len()],
                    expected,
                );
            }
        }
    }

    /// Checks a call that picks an outcome by a random number. The numbers that give one outcome
    /// must fill a range as long as its probability, and bisection finds the ends of that range.
    pub fn picks<T: PartialEq + std::fmt::Debug>(
        &mut self,
        what: &'static str,
        pick: impl Fn(f64) -> bornite::Result<T>,
        probability: impl Fn(&T) -> f64,
    ) {
        let start = self.random.uniform();
        let Some(outcome) = self.succeeds(what, pick(start)) else {
            return;
        };
        let end = |mut outside: f64| {
            let mut inside = start;
            for _ in 0..16 {
                let middle = (inside + outside) / 2.0;
                let is_same = pick(middle).is_ok_and(|other| other == outcome);
                *(if is_same { &mut inside } else { &mut outside }) = middle;
            }
            inside
        };
        // The two ends are each known to 2⁻¹⁶.
        let expected = [(probability(&outcome), 2e-5 / TOLERANCE)];
        let what = format_args!("{what}, the probability of {outcome:?}");
        self.compare(&what, &[end(1.0) - end(0.0)], &expected);
    }
}
