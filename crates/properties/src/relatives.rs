//! Processes share their tables for as long as one of them lives. A key of such a table that
//! forgets something does harm only beside a relative that differs in just that.

use super::case::Case;
use super::check::Check;
use super::points::{Points, Reference};
use super::values;
use bornite::Process;
use bornite_oracle as oracle;
use oracle::particles::{Legs, anti, named};

/// The case without each of its settings in turn, and in other crossings. Each has been called, so
/// that it has all its tables. Those that the library refuses are left out.
pub fn living(check: &mut Check, case: &Case) -> Vec<Process> {
    check.count("cases with living relatives");
    let mut relatives = vec![case.clone(); case.settings.len()];
    for (index, relative) in relatives.iter_mut().enumerate() {
        relative.settings.remove(index);
    }
    let (n_in, names, _) = oracle::process::split_text(&case.text);
    for _ in 0..2 {
        let mut pdg: Vec<_> = names.iter().map(|name| named(name).unwrap()).collect();
        let (beam, leg) = (
            check.random.below(n_in),
            n_in + check.random.below(pdg.len() - n_in),
        );
        (pdg[beam], pdg[leg]) = (anti(pdg[leg]), anti(pdg[beam]));
        relatives.push(case.with_legs(&Legs { n_in, pdg }));
    }
    relatives
        .iter()
        .filter_map(|relative| checked(check, relative))
        .collect()
}

/// A relative may take a table from another, so its value is checked too.
fn checked(check: &mut Check, case: &Case) -> Option<Process> {
    let process = Process::new(&case.model(), &case.text).ok()?;
    let random_point = |energy, seed| process.random_point(energy, seed);
    let expected = oracle::Process::from_text(&case.oracle_model(), &case.text);
    check.require(expected.is_some(), || {
        format!("the relative {case} has no graph")
    });
    // Another crossing of a decay may have no phase space.
    random_point(1e4, 1).ok()?;
    let expected = expected?;
    let points = Points::new(check, &expected.model, process.masses(), random_point)?;
    let born = values::borns(&[Reference::new(&expected, &points)], &points);
    check.call(
        "evaluate, of a relative",
        &points.batches[..1],
        [&born],
        |b, [born]| process.evaluate(&b.momenta, b.alpha_s(), born),
    );
    Some(process)
}
