//! The counterterms of a set of real-emission channels.

use super::{Compiled, bornite_channels, create, destroy, given, guard, store};
use crate::api::Counterterms;
use crate::channels::TABLE;
use crate::subtraction::dipoles::{Selection, SubtractionTerms};
use std::ffi::CString;

/// The dipoles of all channels of a set, gathered by their mapping.
pub struct bornite_counterterms(pub(super) Counterterms, pub(super) CString);

/// Finds the counterterms of `real`, with the options of its model. Each gathers the dipoles of all
/// channels that share a mapping: an unordered pair of legs and a spectator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_init(
    real: Option<&bornite_channels>,
    out: *mut *mut bornite_counterterms,
) -> i32 {
    // SAFETY: the inputs are only read, and `create` writes `out` once it has done with them.
    unsafe { create(out, || Counterterms::new(given("real", real)?)) }
}

/// Frees the counterterms and their scratch memory. NULL does nothing.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_counterterms_free(counterterms: Option<Box<bornite_counterterms>>) {
    destroy(counterterms)
}

/// Gives the number of counterterms; 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_counterterms_count(counterterms: Option<&bornite_counterterms>) -> usize {
    counterterms.map_or(0, |set| set.len())
}

/// Gives the number of legs n of the real channels; 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_counterterms_n_legs(
    counterterms: Option<&bornite_counterterms>,
) -> usize {
    counterterms.map_or(0, |set| set.n_legs())
}

/// Gives the legs of counterterm `index` in the real channels. Of two outgoing legs the emitter is
/// the massive one, or else the first. Any output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_legs(
    counterterms: Option<&bornite_counterterms>,
    index: usize,
    emitter: *mut usize,
    emitted: *mut usize,
    spectator: *mut usize,
) -> i32 {
    // SAFETY: the outputs are written one at a time, at lengths that the handle gives.
    guard(|_| unsafe {
        let dipole = given("counterterms", counterterms)?.counterterm(index)?;
        store("emitter", emitter, [dipole.emitter])?;
        store("emitted", emitted, [dipole.emitted])?;
        store("spectator", spectator, [dipole.spectator])
    })
}

/// Gives the Born legs `born_pdg[n-1]` of counterterm `index` in one of its channels: the real legs
/// with `emitted` left out and `emitter` replaced. They tell which mapped momenta are partons.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_born_pdg(
    counterterms: Option<&bornite_counterterms>,
    index: usize,
    born_pdg: *mut i32,
) -> i32 {
    // SAFETY: there is one array, whose length the handle gives.
    guard(|arrays| unsafe {
        let dipole = given("counterterms", counterterms)?.counterterm(index)?;
        let out = arrays.output("born_pdg", born_pdg, dipole.born_pdg.len());
        out.map(|out| out.copy_from_slice(&dipole.born_pdg))
    })
}

/// The real table `real[n_points][13][13]`, the counterterms' `tables[n_points][count][13][13]` and
/// their Born momenta `mapped[n_points][count][n-1][4]`. An output that is NULL is not computed.
///
/// Tables are indexed by the partons of the real channels, and real - sum of tables is finite.
/// A counterterm whose entry in `selected[n_points][count]` is 0, or that is outside its alpha region,
/// costs no amplitude and has a table of zeros; it is mapped all the same. NULL selects all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_evaluate(
    counterterms: Option<&bornite_counterterms>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    selected: *const i32,
    real: *mut f64,
    tables: *mut f64,
    mapped: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (set, points) = arrays.points(counterterms, n_points, momenta, alpha_s)?;
        let (count, n) = (set.len(), set.n_legs());
        let selected = arrays.optional_input("selected", selected, count)?;
        let mut terms = SubtractionTerms::new();
        terms.real = arrays.optional_output("real", real, TABLE)?;
        terms.values = arrays.optional_output("tables", tables, count * TABLE)?;
        terms.mapped = arrays.optional_output("mapped", mapped.cast(), count * (n - 1))?;
        set.compute_selected(points, selected.map(Selection::Integers), terms)
    })
}

/// Computes the table `difference[n_points][13][13]` = real - sum of the counterterms, subtracted in the
/// model's `precision` and then rounded. `selected[n_points][count]` may be NULL for all counterterms.
/// `accuracy[n_points]` estimates the relative error of the sum of the table's entries, at the cost of a
/// second evaluation, and may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_subtracted(
    counterterms: Option<&bornite_counterterms>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    selected: *const i32,
    difference: *mut f64,
    accuracy: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (set, points) = arrays.points(counterterms, n_points, momenta, alpha_s)?;
        let selected = arrays.optional_input("selected", selected, set.len())?;
        let mut terms = SubtractionTerms::new();
        terms.difference = Some(arrays.output("difference", difference, TABLE)?);
        terms.accuracy = arrays.optional_output("accuracy", accuracy, 1)?;
        set.compute_selected(points, selected.map(Selection::Integers), terms)
    })
}
