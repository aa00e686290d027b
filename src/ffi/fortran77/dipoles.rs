//! The dipoles.

use super::handles::{DIPOLES, PROCESSES};
use super::{count, forward, from_zero};
use crate::error::Result;
use crate::ffi::dipoles::{
    bornite_dipoles, bornite_dipoles_count, bornite_dipoles_evaluate,
    bornite_dipoles_evaluate_selected, bornite_dipoles_init, bornite_dipoles_legs,
    bornite_dipoles_subtracted,
};
use crate::ffi::status::BORNITE_OK;
use std::ptr::{null, null_mut};

/// The first two arguments of every evaluation, as C takes them.
#[inline]
fn batch(handle: i32, n_points: i32) -> Result<(*const bornite_dipoles, usize)> {
    Ok((DIPOLES.get(handle)?, count("n_points", n_points)?))
}

/// Fortran 77: `call bornite_dipoles_init(process, dipoles, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_init_(process: &i32, dipoles: &mut i32, status: &mut i32) {
    // SAFETY: a table gives only live objects, and `create` a place for the new one.
    *status = forward(|| unsafe {
        DIPOLES.create(dipoles, |out| {
            Ok(bornite_dipoles_init(PROCESSES.get(*process)?, out))
        })
    });
}

/// Fortran 77: `call bornite_dipoles_free(dipoles)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_free_(dipoles: &i32) {
    // SAFETY: the table frees only what it holds, and the host has finished with it.
    unsafe { DIPOLES.free(*dipoles) }
}

/// Fortran 77: `call bornite_dipoles_count(dipoles, count, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_count_(dipoles: &i32, count: &mut i32, status: &mut i32) {
    // SAFETY: the table gives only live objects, and every other pointer is from a reference.
    *status = forward(|| unsafe {
        *count = bornite_dipoles_count(DIPOLES.get(*dipoles)?) as i32;
        Ok(BORNITE_OK)
    });
}

/// Fortran 77: `call bornite_dipoles_legs(dipoles, index, emitter, emitted, spectator, born_pdg,
/// status)`, with dipoles and legs from 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_legs_(
    dipoles: &i32,
    index: &i32,
    emitter: &mut i32,
    emitted: &mut i32,
    spectator: &mut i32,
    born_pdg: *mut i32,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let dipoles = DIPOLES.get(*dipoles)?;
        let index = from_zero("index", *index, bornite_dipoles_count(dipoles))?;
        let (mut i, mut j, mut k) = (0, 0, 0);
        let status = bornite_dipoles_legs(dipoles, index, &mut i, &mut j, &mut k, born_pdg);
        if status == BORNITE_OK {
            [*emitter, *emitted, *spectator] = [i, j, k].map(|leg| leg as i32 + 1);
        }
        Ok(status)
    });
}

/// Fortran 77: `call bornite_dipoles_evaluate(dipoles, n_points, p, alpha_s, real, values, mapped,
/// status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_evaluate_(
    dipoles: &i32,
    n_points: &i32,
    p: *const f64,
    alpha_s: *const f64,
    real: *mut f64,
    values: *mut f64,
    mapped: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (dipoles, n) = batch(*dipoles, *n_points)?;
        Ok(bornite_dipoles_evaluate(
            dipoles, n, p, alpha_s, real, values, mapped,
        ))
    });
}

/// Fortran 77: `call bornite_dipoles_map(dipoles, n_points, p, mapped, status)`: the Born momenta
/// alone, with no amplitude computed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_map_(
    dipoles: &i32,
    n_points: &i32,
    p: *const f64,
    mapped: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (dipoles, n) = batch(*dipoles, *n_points)?;
        Ok(bornite_dipoles_evaluate(
            dipoles,
            n,
            p,
            null(),
            null_mut(),
            null_mut(),
            mapped,
        ))
    });
}

/// Fortran 77: `call bornite_dipoles_evaluate_selected(dipoles, n_points, p, alpha_s, selected,
/// real, values, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_evaluate_selected_(
    dipoles: &i32,
    n_points: &i32,
    p: *const f64,
    alpha_s: *const f64,
    selected: *const i32,
    real: *mut f64,
    values: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (dipoles, n) = batch(*dipoles, *n_points)?;
        Ok(bornite_dipoles_evaluate_selected(
            dipoles, n, p, alpha_s, selected, real, values,
        ))
    });
}

/// Fortran 77: `call bornite_dipoles_subtracted(dipoles, n_points, p, alpha_s, selected,
/// difference, accuracy, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_subtracted_(
    dipoles: &i32,
    n_points: &i32,
    p: *const f64,
    alpha_s: *const f64,
    selected: *const i32,
    difference: *mut f64,
    accuracy: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (dipoles, n) = batch(*dipoles, *n_points)?;
        Ok(bornite_dipoles_subtracted(
            dipoles, n, p, alpha_s, selected, difference, accuracy,
        ))
    });
}
