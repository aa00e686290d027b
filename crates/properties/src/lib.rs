//! Seeded properties that hold the library to the oracle; see `docs/testing.md`.
//!
//! `draw` and `selections` make a [`Case`] of a seed, and `points` gives it momenta. `processes`,
//! `sets` and `identities` go through its calls, and `check` compares the numbers.

#[path = "../../../tests/common/mod.rs"]
mod common;

mod case;
mod check;
mod dipoles;
mod draw;
mod events;
pub mod grammar;
mod identities;
mod insertion;
mod off_pole;
mod points;
mod processes;
mod relatives;
mod selections;
mod sets;
mod text;
mod values;
mod variants;

pub use case::Case;

use check::{Check, Outcome};
use std::any::Any;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What the checks of several cases have found.
#[derive(Default)]
pub struct Report {
    /// How often each call was checked, and how many cases there were of each kind.
    pub counts: BTreeMap<String, usize>,
    /// One text for each case that failed.
    pub faults: Vec<String>,
}

impl Report {
    /// Checks these cases.
    pub fn of(cases: impl IntoIterator<Item = Case>) -> Self {
        let mut report = Self::default();
        cases.into_iter().for_each(|case| report.add(&case));
        report
    }

    /// Panics if a case has failed.
    #[track_caller]
    pub fn without_faults(self) -> Self {
        assert!(self.faults.is_empty(), "{}", self.faults.join("\n"));
        self
    }

    /// Checks every call on a case.
    pub fn add(&mut self, case: &Case) {
        self.add_scan(std::slice::from_ref(case));
    }

    /// Checks every call on each case in turn, while the handles of those before it are still alive. A
    /// case then runs the programs and routines that were made for another's parameters.
    pub fn add_scan(&mut self, cases: &[Case]) {
        let handles: Vec<_> = cases.iter().map(|case| self.check(case)).collect();
        drop(handles);
    }

    fn check(&mut self, case: &Case) -> Vec<Box<dyn Any>> {
        let is_too_large = case.n_legs() > 7 && !case.has_selection();
        let run = |shake| {
            let mut check = Check::new(case.seed, shake);
            let work = AssertUnwindSafe(|| match (is_too_large, case.is_set()) {
                (true, _) => identities::check(&mut check, case),
                (_, true) => sets::check(&mut check, case),
                (_, false) => processes::check(&mut check, case),
            });
            if catch_unwind(work).is_err() {
                check.require(false, || "a call panicked".into());
            }
            check
        };
        let Outcome {
            counts,
            faults,
            handles,
        } = Check::judge(run);
        let kind = if case.is_set() { "sets" } else { "processes" };
        let kind = format!("{kind} of {} legs", case.n_legs());
        let kinds = case.selections().into_iter().chain([kind.as_str()]);
        for (what, count) in counts.into_iter().chain(kinds.map(|kind| (kind, 1))) {
            *self.counts.entry(what.into()).or_default() += count;
        }
        if !faults.is_empty() {
            let (count, shown) = (faults.len(), faults[..faults.len().min(5)].join("\n    "));
            let fault = format!("{case}\n  has {count} faults, the first of them:\n    {shown}");
            self.faults.push(fault);
        }
        handles
    }
}
