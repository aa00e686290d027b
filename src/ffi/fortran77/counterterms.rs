//! The counterterms of a set.

use super::channels::by_beam;
use super::handles::{CHANNELS, COUNTERTERMS};
use super::{count, forward, from_zero};
use crate::ffi::counterterms::{
    bornite_counterterms_born_pdg, bornite_counterterms_count, bornite_counterterms_evaluate,
    bornite_counterterms_init, bornite_counterterms_legs,
};
use crate::ffi::status::BORNITE_OK;
use std::ptr::{null, null_mut};

/// Fortran 77: `call bornite_counterterms_init(channels, counterterms, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_init_(
    channels: &i32,
    counterterms: &mut i32,
    status: &mut i32,
) {
    // SAFETY: a table gives only live objects, and `create` a place for the new one.
    *status = forward(|| unsafe {
        COUNTERTERMS.create(counterterms, |out| {
            Ok(bornite_counterterms_init(CHANNELS.get(*channels)?, out))
        })
    });
}

/// Fortran 77: `call bornite_counterterms_free(counterterms)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_free_(counterterms: &i32) {
    // SAFETY: the table frees only what it holds, and the host has finished with it.
    unsafe { COUNTERTERMS.free(*counterterms) }
}

/// Fortran 77: `call bornite_counterterms_count(counterterms, count, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_count_(
    counterterms: &i32,
    count: &mut i32,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and every other pointer is from a reference.
    *status = forward(|| unsafe {
        *count = bornite_counterterms_count(COUNTERTERMS.get(*counterterms)?) as i32;
        Ok(BORNITE_OK)
    });
}

/// Fortran 77: `call bornite_counterterms_legs(counterterms, index, emitter, emitted, spectator,
/// born_pdg, status)`, with counterterms and legs from 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_legs_(
    counterterms: &i32,
    index: &i32,
    emitter: &mut i32,
    emitted: &mut i32,
    spectator: &mut i32,
    born_pdg: *mut i32,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let set = COUNTERTERMS.get(*counterterms)?;
        let index = from_zero("index", *index, bornite_counterterms_count(set))?;
        let (mut i, mut j, mut k) = (0, 0, 0);
        let status = bornite_counterterms_legs(set, index, &mut i, &mut j, &mut k);
        if status != BORNITE_OK {
            return Ok(status);
        }
        [*emitter, *emitted, *spectator] = [i, j, k].map(|leg| leg as i32 + 1);
        Ok(bornite_counterterms_born_pdg(set, index, born_pdg))
    });
}

/// Fortran 77: `call bornite_counterterms_map(counterterms, n_points, p, mapped, status)`: the Born
/// momenta alone, with no amplitude computed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_map_(
    counterterms: &i32,
    n_points: &i32,
    p: *const f64,
    mapped: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (set, n) = (
            COUNTERTERMS.get(*counterterms)?,
            count("n_points", *n_points)?,
        );
        Ok(bornite_counterterms_evaluate(
            set,
            n,
            p,
            null(),
            null(),
            null_mut(),
            null_mut(),
            mapped,
        ))
    });
}

/// Fortran 77: `call bornite_counterterms_evaluate(counterterms, n_points, p, alpha_s, selected,
/// real, tables, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_evaluate_(
    counterterms: &i32,
    n_points: &i32,
    p: *const f64,
    alpha_s: *const f64,
    selected: *const i32,
    real: *mut f64,
    tables: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (set, n) = (
            COUNTERTERMS.get(*counterterms)?,
            count("n_points", *n_points)?,
        );
        let status =
            bornite_counterterms_evaluate(set, n, p, alpha_s, selected, real, tables, null_mut());
        by_beam(
            status,
            [(real, n), (tables, n * bornite_counterterms_count(set))],
        )
    });
}
