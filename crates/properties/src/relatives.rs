//! Processes share their tables for as long as one of them lives. A key of such a table that
//! forgets something does harm only beside a relative that differs in just that.

use super::case::Case;
use super::check::Check;
use super::points::{Points, Reference};
use super::{selections, sets, text, values, variants};
use bornite::{Channels, Counterterms, Dipoles, Process};
use bornite_oracle as oracle;
use oracle::description::Statement;
use oracle::particles::{Legs, anti};
use std::any::Any;

/// The case without each of its settings in turn, and in other crossings. Each has been called, so
/// that it has all its tables. A case with a selection has its [`variants`] too.
/// Those that the library refuses are left out.
pub fn living(check: &mut Check, case: &Case) -> Vec<Box<dyn Any>> {
    check.count("cases with living relatives");
    let mut relatives = vec![case.clone(); case.settings.len()];
    for (index, relative) in relatives.iter_mut().enumerate() {
        relative.settings.remove(index);
    }
    let description = case.description();
    if case.has_selection() {
        // The plain cases try all settings, and those of a selection come last.
        relatives.drain(..relatives.len().saturating_sub(3));
        let variants = variants::of(&description, &mut check.random);
        relatives.extend(variants.iter().map(|variant| Case {
            text: text::of(variant),
            ..case.clone()
        }));
        check.random.shuffle(&mut relatives);
    } else {
        relatives.extend([(); 2].map(|()| crossed(check, case)));
    }
    let handle = |relative: &Case| -> Option<Box<dyn Any>> {
        check.subject = format!("its relative {relative}: ");
        match case.has_selection() {
            true => checked_variant(check, relative),
            false => Some(Box::new(checked(check, relative)?)),
        }
    };
    let handles = relatives.iter().filter_map(handle).collect();
    check.subject.clear();
    handles
}

/// A plain process with one beam and one outgoing leg exchanged.
fn crossed(check: &mut Check, case: &Case) -> Case {
    let Statement { n_in, slots, .. } = case.description().production;
    let mut pdg: Vec<_> = slots.iter().map(|slot| slot.species[0]).collect();
    let (beam, leg) = (
        check.random.below(n_in),
        n_in + check.random.below(pdg.len() - n_in),
    );
    (pdg[beam], pdg[leg]) = (anti(pdg[leg]), anti(pdg[beam]));
    case.with_legs(&Legs { n_in, pdg })
}

/// A relative may take a table from another, so its value is checked too.
fn checked(check: &mut Check, case: &Case) -> Option<Process> {
    let process = Process::new(&case.model(), &case.text).ok()?;
    let random_point = |energy, seed| process.random_point(energy, seed);
    let expected = oracle::Process::from_text(&case.oracle_model(), &case.text);
    check.require(expected.is_some(), || "it has no graph".into());
    // Another crossing of a decay may have no phase space.
    random_point(1e4, 1).ok()?;
    let expected = expected?;
    let points = Points::new(check, &expected, random_point)?;
    let born = values::borns(&[Reference::new(&expected, &points)], &points);
    check.call(
        "evaluate, of a relative",
        &points.batches[..1],
        [&born],
        |b, [born]| process.evaluate(&b.momenta, b.alpha_s(), born),
    );
    Some(process)
}

/// The same for a process or a set with a selection, which keeps its subtraction terms alive too.
fn checked_variant(check: &mut Check, case: &Case) -> Option<Box<dyn Any>> {
    let (model, description) = (case.oracle_model(), case.description());
    selections::is_valid(&model, &description).then_some(())?;
    if !case.is_set() {
        let process = checked(check, case)?;
        return Some(Box::new((Dipoles::new(&process).ok(), process)));
    }
    let sets = Channels::several(&case.model(), &case.text).ok()?;
    sets::check_values(check, case, &sets)?;
    let counterterms = Vec::from_iter(sets.iter().flat_map(Counterterms::new));
    Some(Box::new((counterterms, sets)))
}
