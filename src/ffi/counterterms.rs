//! The counterterms of a set of real-emission channels.

use super::boundary::guard;
use super::channels::bornite_channels;
use super::dipoles::store_legs;
use super::notes::Notes;
use super::pointers::{Arrays, create, destroy, handle};
use crate::api::Counterterms;
use crate::channels::TABLE;
use crate::driver::Points;
use crate::subtraction::dipoles::{Selection, SubtractionTerms};

/// The dipoles of all channels of a set, gathered by their mapping.
pub struct bornite_counterterms(pub(super) Counterterms, pub(super) Notes);

impl From<Counterterms> for bornite_counterterms {
    fn from(counterterms: Counterterms) -> Self {
        let notes = Notes::new(counterterms.notes());
        Self(counterterms, notes)
    }
}

/// Finds the counterterms of `real`, with the options of its model. Each gathers the dipoles of all
/// channels that share a mapping: an unordered pair of legs and a spectator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_init(
    real: *const bornite_channels,
    out: *mut *mut bornite_counterterms,
) -> i32 {
    // SAFETY: the inputs are only read, and `create` writes `out` once it has done with them.
    guard(|| unsafe {
        create(out, || {
            Counterterms::new(&handle("real", real)?.0).map(Into::into)
        })
    })
}

/// Frees the counterterms and their scratch memory. NULL does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_free(counterterms: *mut bornite_counterterms) {
    // SAFETY: the handle is NULL or from `create`, and the host gives it up.
    unsafe { destroy(counterterms) }
}

/// Gives the number of counterterms; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_count(
    counterterms: *const bornite_counterterms,
) -> usize {
    // SAFETY: NULL becomes `None`, and any other handle is a live box from `create`.
    unsafe { counterterms.as_ref() }.map_or(0, |set| set.0.len())
}

/// Gives the number of legs n of the real channels; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_n_legs(
    counterterms: *const bornite_counterterms,
) -> usize {
    // SAFETY: NULL becomes `None`, and any other handle is a live box from `create`.
    unsafe { counterterms.as_ref() }.map_or(0, |set| set.0.real().n_legs())
}

/// Gives the legs of counterterm `index` in the real channels. Of two outgoing legs the emitter is
/// the massive one, or else the first. Any output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_legs(
    counterterms: *const bornite_counterterms,
    index: usize,
    emitter: *mut usize,
    emitted: *mut usize,
    spectator: *mut usize,
) -> i32 {
    // SAFETY: the outputs are written one at a time, at lengths that the handle gives.
    guard(|| unsafe {
        store_legs(
            handle("counterterms", counterterms)?.0.counterterm(index)?,
            [emitter, emitted, spectator],
        )
    })
}

/// Gives the Born legs `born_pdg[n-1]` of counterterm `index` in one of its channels: the real legs
/// with `emitted` left out and `emitter` replaced. They tell which mapped momenta are partons.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_born_pdg(
    counterterms: *const bornite_counterterms,
    index: usize,
    born_pdg: *mut i32,
) -> i32 {
    // SAFETY: there is one array, whose length the handle gives.
    guard(|| unsafe {
        let codes = &handle("counterterms", counterterms)?
            .0
            .counterterm(index)?
            .born_pdg;
        Arrays::new()
            .output("born_pdg", born_pdg, 1, codes.len())?
            .copy_from_slice(codes);
        Ok(())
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
    counterterms: *const bornite_counterterms,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    selected: *const i32,
    real: *mut f64,
    tables: *mut f64,
    mapped: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|| unsafe {
        let arrays = &mut Arrays::new();
        let set = &handle("counterterms", counterterms)?.0;
        let (count, n) = (set.len(), set.real().n_legs());
        let selected = arrays.optional_input("selected", selected, n_points, count)?;
        let points = Points {
            momenta: arrays.input("momenta", momenta.cast(), n_points, n)?,
            alpha_s: arrays.optional_input("alpha_s", alpha_s, n_points, 1)?,
        };
        let terms = SubtractionTerms {
            real: arrays.optional_output("real", real, n_points, TABLE)?,
            values: arrays.optional_output("tables", tables, n_points, count * TABLE)?,
            mapped: arrays.optional_output("mapped", mapped.cast(), n_points, count * (n - 1))?,
            ..SubtractionTerms::new()
        };
        set.compute_selected(points, selected.map(Selection::Integers), terms)
    })
}

/// Computes the table `difference[n_points][13][13]` = real - sum of the counterterms, subtracted in the
/// model's `precision` and then rounded. `selected[n_points][count]` may be NULL for all counterterms.
/// `accuracy[n_points]` estimates the relative error of the sum of the table's entries, at the cost of a
/// second evaluation, and may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_subtracted(
    counterterms: *const bornite_counterterms,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    selected: *const i32,
    difference: *mut f64,
    accuracy: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|| unsafe {
        let arrays = &mut Arrays::new();
        let set = &handle("counterterms", counterterms)?.0;
        let selected = arrays.optional_input("selected", selected, n_points, set.len())?;
        let points = Points {
            momenta: arrays.input("momenta", momenta.cast(), n_points, set.real().n_legs())?,
            alpha_s: arrays.optional_input("alpha_s", alpha_s, n_points, 1)?,
        };
        let terms = SubtractionTerms {
            difference: Some(arrays.output("difference", difference, n_points, TABLE)?),
            accuracy: arrays.optional_output("accuracy", accuracy, n_points, 1)?,
            ..SubtractionTerms::new()
        };
        set.compute_selected(points, selected.map(Selection::Integers), terms)
    })
}
