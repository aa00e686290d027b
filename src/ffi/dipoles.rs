//! The dipoles of a real-emission process.

use super::boundary::guard;
use super::notes::Notes;
use super::pointers::{Arrays, create, destroy, handle, store};
use super::process::bornite_process;
use crate::api::Dipoles;
use crate::driver::Points;
use crate::error::Result;
use crate::kinematics::Momentum;
use crate::subtraction::dipoles::{Dipole, Selection, SubtractionTerms};

/// All the dipoles of one real-emission process.
pub struct bornite_dipoles(pub(super) Dipoles, pub(super) Notes);

impl From<Dipoles> for bornite_dipoles {
    fn from(dipoles: Dipoles) -> Self {
        let notes = Notes::new(dipoles.notes());
        Self(dipoles, notes)
    }
}

/// Every evaluation of dipoles starts with the dipoles, the real momenta and their α_s.
type DipolesAndPoints<'a> = (&'a Dipoles, &'a [Momentum], Option<&'a [f64]>);

#[inline(always)]
unsafe fn batch<'a>(
    arrays: &mut Arrays,
    dipoles: *const bornite_dipoles,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
) -> Result<DipolesAndPoints<'a>> {
    // SAFETY: the handle gives the number of legs, and so the length of the momenta.
    unsafe {
        let dipoles = &handle("dipoles", dipoles)?.0;
        let momenta = arrays.input("momenta", momenta.cast(), n_points, dipoles.real().n_legs())?;
        Ok((
            dipoles,
            momenta,
            arrays.optional_input("alpha_s", alpha_s, n_points, 1)?,
        ))
    }
}

/// Finds the dipoles of `real`, with the options of its model. A process with no Born process
/// beneath it gets none. One with a massive incoming parton, or with a quark that is both a leg and
/// a resonance, is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_init(
    real: *const bornite_process,
    out: *mut *mut bornite_dipoles,
) -> i32 {
    // SAFETY: the inputs are only read, and `create` writes `out` once it has done with them.
    guard(|| unsafe {
        create(out, || {
            Dipoles::new(&handle("real", real)?.0).map(Into::into)
        })
    })
}

/// Frees the dipoles and their scratch memory. NULL does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_free(dipoles: *mut bornite_dipoles) {
    // SAFETY: the handle is NULL or from `create`, and the host gives it up.
    unsafe { destroy(dipoles) }
}

/// Gives the number of dipoles; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_count(dipoles: *const bornite_dipoles) -> usize {
    // SAFETY: NULL becomes `None`, and any other handle is a live box from `create`.
    unsafe { dipoles.as_ref() }.map_or(0, |dipoles| dipoles.0.len())
}

/// Gives the number of legs n of the real process; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_n_legs(dipoles: *const bornite_dipoles) -> usize {
    // SAFETY: NULL becomes `None`, and any other handle is a live box from `create`.
    unsafe { dipoles.as_ref() }.map_or(0, |dipoles| dipoles.0.real().n_legs())
}

/// Stores the emitter, the emitted parton and the spectator in outputs that may be NULL.
pub(super) unsafe fn store_legs(dipole: &Dipole, outputs: [*mut usize; 3]) -> Result<()> {
    let legs = [
        ("emitter", dipole.emitter),
        ("emitted", dipole.emitted),
        ("spectator", dipole.spectator),
    ];
    for ((name, leg), pointer) in legs.into_iter().zip(outputs) {
        // SAFETY: each output that is not NULL has room for the one leg that goes there.
        unsafe { store(name, pointer, [leg]) }?;
    }
    Ok(())
}

/// Gives the legs of dipole `index` in the real process, and its Born's legs `born_pdg[n-1]`: the
/// real ones with `emitted` left out and `emitter` replaced. Any output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_legs(
    dipoles: *const bornite_dipoles,
    index: usize,
    emitter: *mut usize,
    emitted: *mut usize,
    spectator: *mut usize,
    born_pdg: *mut i32,
) -> i32 {
    // SAFETY: the outputs are written one at a time, at lengths that the handle gives.
    guard(|| unsafe {
        let dipole = handle("dipoles", dipoles)?.0.dipole(index)?;
        store("born_pdg", born_pdg, dipole.born_pdg.iter().copied())?;
        store_legs(dipole, [emitter, emitted, spectator])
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
    dipoles: *const bornite_dipoles,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    real: *mut f64,
    values: *mut f64,
    mapped: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|| unsafe {
        let arrays = &mut Arrays::new();
        let (dipoles, momenta, alpha_s) = batch(arrays, dipoles, n_points, momenta, alpha_s)?;
        let born_legs = dipoles.len() * (dipoles.real().n_legs() - 1);
        let real = arrays.optional_output("real", real, n_points, 1)?;
        let values = arrays.optional_output("values", values, n_points, dipoles.len())?;
        let mapped = arrays.optional_output("mapped", mapped.cast(), n_points, born_legs)?;
        dipoles.evaluate(momenta, alpha_s, real, values, mapped)
    })
}

/// Does the work of bornite_dipoles_evaluate for the dipoles whose entry in
/// `selected[n_points][count]` is not zero. The others are 0 and cost nothing. `real` or `values`
/// may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_evaluate_selected(
    dipoles: *const bornite_dipoles,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    selected: *const i32,
    real: *mut f64,
    values: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|| unsafe {
        let arrays = &mut Arrays::new();
        let (dipoles, momenta, alpha_s) = batch(arrays, dipoles, n_points, momenta, alpha_s)?;
        let selected = arrays.input("selected", selected, n_points, dipoles.len())?;
        let outputs = SubtractionTerms {
            real: arrays.optional_output("real", real, n_points, 1)?,
            values: arrays.optional_output("values", values, n_points, dipoles.len())?,
            ..SubtractionTerms::new()
        };
        dipoles.compute_selected(
            Points { momenta, alpha_s },
            Some(Selection::Integers(selected)),
            outputs,
        )
    })
}

/// Fills `difference[n_points]` = real - sum of the dipoles, subtracted in the model's `precision`
/// and then rounded. `selected[n_points][count]` may be NULL for all dipoles. `accuracy[n_points]`
/// estimates the relative error of the difference, at the cost of a second evaluation, and may be
/// NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_subtracted(
    dipoles: *const bornite_dipoles,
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
        let (dipoles, momenta, alpha_s) = batch(arrays, dipoles, n_points, momenta, alpha_s)?;
        let selected = arrays.optional_input("selected", selected, n_points, dipoles.len())?;
        let outputs = SubtractionTerms {
            difference: Some(arrays.output("difference", difference, n_points, 1)?),
            accuracy: arrays.optional_output("accuracy", accuracy, n_points, 1)?,
            ..SubtractionTerms::new()
        };
        dipoles.compute_selected(
            Points { momenta, alpha_s },
            selected.map(Selection::Integers),
            outputs,
        )
    })
}
