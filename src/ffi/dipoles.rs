//! The dipoles of a real-emission process.

use super::{Compiled, bornite_process, create, destroy, given, guard, store};
use crate::api::Dipoles;
use crate::subtraction::dipoles::{Selection, SubtractionTerms};
use std::ffi::CString;

/// All the dipoles of one real-emission process.
pub struct bornite_dipoles(pub(super) Dipoles, pub(super) CString);

/// Finds the dipoles of `real`, with the options of its model. A process with no Born process
/// beneath it gets none. One with a massive incoming parton, or with a quark that is both a leg and
/// a resonance, is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_init(
    real: Option<&bornite_process>,
    out: *mut *mut bornite_dipoles,
) -> i32 {
    // SAFETY: the inputs are only read, and `create` writes `out` once it has done with them.
    unsafe { create(out, || Dipoles::new(given("real", real)?)) }
}

/// Frees the dipoles and their scratch memory. NULL does nothing.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_dipoles_free(dipoles: Option<Box<bornite_dipoles>>) {
    destroy(dipoles)
}

/// Gives the number of dipoles; 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_dipoles_count(dipoles: Option<&bornite_dipoles>) -> usize {
    dipoles.map_or(0, |dipoles| dipoles.len())
}

/// Gives the number of legs n of the real process; 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_dipoles_n_legs(dipoles: Option<&bornite_dipoles>) -> usize {
    dipoles.map_or(0, |dipoles| dipoles.n_legs())
}

/// Gives the legs of dipole `index` in the real process, and its Born's legs `born_pdg[n-1]`: the
/// real ones with `emitted` left out and `emitter` replaced. Any output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_legs(
    dipoles: Option<&bornite_dipoles>,
    index: usize,
    emitter: *mut usize,
    emitted: *mut usize,
    spectator: *mut usize,
    born_pdg: *mut i32,
) -> i32 {
    // SAFETY: the outputs are written one at a time, at lengths that the handle gives.
    guard(|_| unsafe {
        let dipole = given("dipoles", dipoles)?.dipole(index)?;
        store("born_pdg", born_pdg, dipole.born_pdg.iter().copied())?;
        store("emitter", emitter, [dipole.emitter])?;
        store("emitted", emitted, [dipole.emitted])?;
        store("spectator", spectator, [dipole.spectator])
    })
}

/// `real[n_points]`, the dipoles `values[n_points][count]` and their Born momenta
/// `mapped[n_points][count][n-1][4]`. An output that is NULL is not computed: `mapped` alone needs
/// no amplitude.
///
/// Dipoles carry the real process's factors and the sign that makes real - sum of values finite.
/// One that is outside its alpha region is 0, and is mapped all the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_evaluate(
    dipoles: Option<&bornite_dipoles>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    real: *mut f64,
    values: *mut f64,
    mapped: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (dipoles, points) = arrays.points(dipoles, n_points, momenta, alpha_s)?;
        let born_legs = dipoles.len() * (dipoles.n_legs() - 1);
        let real = arrays.optional_output("real", real, 1)?;
        let values = arrays.optional_output("values", values, dipoles.len())?;
        let mapped = arrays.optional_output("mapped", mapped.cast(), born_legs)?;
        dipoles.evaluate(points.momenta, points.alpha_s, real, values, mapped)
    })
}

/// Does the work of bornite_dipoles_evaluate for the dipoles whose entry in
/// `selected[n_points][count]` is not zero. The others are 0 and cost nothing. `real` or `values`
/// may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_evaluate_selected(
    dipoles: Option<&bornite_dipoles>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    selected: *const i32,
    real: *mut f64,
    values: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (dipoles, points) = arrays.points(dipoles, n_points, momenta, alpha_s)?;
        let selected = arrays.input("selected", selected, dipoles.len())?;
        let mut terms = SubtractionTerms::new();
        terms.real = arrays.optional_output("real", real, 1)?;
        terms.values = arrays.optional_output("values", values, dipoles.len())?;
        dipoles.compute_selected(points, Some(Selection::Integers(selected)), terms)
    })
}

/// Fills `difference[n_points]` = real - sum of the dipoles, subtracted in the model's `precision`
/// and then rounded. `selected[n_points][count]` may be NULL for all dipoles. `accuracy[n_points]`
/// estimates the relative error of the difference, at the cost of a second evaluation, and may be
/// NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_subtracted(
    dipoles: Option<&bornite_dipoles>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    selected: *const i32,
    difference: *mut f64,
    accuracy: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (dipoles, points) = arrays.points(dipoles, n_points, momenta, alpha_s)?;
        let selected = arrays.optional_input("selected", selected, dipoles.len())?;
        let mut terms = SubtractionTerms::new();
        terms.difference = Some(arrays.output("difference", difference, 1)?);
        terms.accuracy = arrays.optional_output("accuracy", accuracy, 1)?;
        dipoles.compute_selected(points, selected.map(Selection::Integers), terms)
    })
}
