//! Values, correlators, events and insertion operators. Arrays are those of C, with their indices
//! in the opposite order: `p(0:3, n, n_points)`.

use super::handles::PROCESSES;
use super::{count, forward, from_zero};
use crate::error::Result;
use crate::ffi::evaluate::{
    bornite_correlators, bornite_evaluate, bornite_evaluate_terms, bornite_evaluate_with_accuracy,
    bornite_spin_colour_correlators,
};
use crate::ffi::events::{
    bornite_amplitudes, bornite_evaluate_helicity, bornite_pick_colour_flow,
    bornite_pick_helicities,
};
use crate::ffi::insertion::{bornite_insertion_i, bornite_insertion_kp};
use crate::ffi::process::{bornite_process, bornite_process_n_incoming, bornite_process_n_legs};
use std::ptr::null;

/// The first two arguments of every evaluation, as C takes them.
#[inline]
fn batch(handle: i32, n_points: i32) -> Result<(*const bornite_process, usize)> {
    Ok((PROCESSES.get(handle)?, count("n_points", n_points)?))
}

/// Fortran 77: `call bornite_evaluate(process, n_points, p, alpha_s, born, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_evaluate_(
    process: &i32,
    n_points: &i32,
    p: *const f64,
    alpha_s: *const f64,
    born: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (process, n) = batch(*process, *n_points)?;
        Ok(bornite_evaluate(process, n, p, alpha_s, born))
    });
}

/// Fortran 77: `call bornite_evaluate_terms(process, n_points, p, alpha_s, values, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_evaluate_terms_(
    process: &i32,
    n_points: &i32,
    p: *const f64,
    alpha_s: *const f64,
    values: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (process, n) = batch(*process, *n_points)?;
        Ok(bornite_evaluate_terms(process, n, p, alpha_s, values))
    });
}

/// Fortran 77: `call bornite_evaluate_with_accuracy(process, n_points, p, alpha_s, born, accuracy,
/// status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_evaluate_with_accuracy_(
    process: &i32,
    n_points: &i32,
    p: *const f64,
    alpha_s: *const f64,
    born: *mut f64,
    accuracy: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (process, n) = batch(*process, *n_points)?;
        Ok(bornite_evaluate_with_accuracy(
            process, n, p, alpha_s, born, accuracy,
        ))
    });
}

/// Fortran 77: `call bornite_correlators(process, n_points, p, alpha_s, born, colour, spin,
/// status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_correlators_(
    process: &i32,
    n_points: &i32,
    p: *const f64,
    alpha_s: *const f64,
    born: *mut f64,
    colour: *mut f64,
    spin: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (process, n) = batch(*process, *n_points)?;
        Ok(bornite_correlators(
            process, n, p, alpha_s, born, colour, spin,
        ))
    });
}

/// Fortran 77: `call bornite_spin_colour_correlators(process, n_points, p, alpha_s, emitter, v,
/// out, status)`, with legs from 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_spin_colour_correlators_(
    process: &i32,
    n_points: &i32,
    p: *const f64,
    alpha_s: *const f64,
    emitter: &i32,
    v: *const f64,
    out: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (process, n) = batch(*process, *n_points)?;
        let emitter = from_zero("emitter", *emitter, bornite_process_n_legs(process))?;
        Ok(bornite_spin_colour_correlators(
            process, n, p, alpha_s, emitter, v, out,
        ))
    });
}

/// Fortran 77: `call bornite_evaluate_helicity(process, n_points, p, alpha_s, helicities, out,
/// status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_evaluate_helicity_(
    process: &i32,
    n_points: &i32,
    p: *const f64,
    alpha_s: *const f64,
    helicities: *const i32,
    out: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (process, n) = batch(*process, *n_points)?;
        Ok(bornite_evaluate_helicity(
            process, n, p, alpha_s, helicities, out,
        ))
    });
}

/// Fortran 77: `call bornite_pick_helicities(process, n_points, p, random, helicities, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_pick_helicities_(
    process: &i32,
    n_points: &i32,
    p: *const f64,
    random: *const f64,
    helicities: *mut i32,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (process, n) = batch(*process, *n_points)?;
        Ok(bornite_pick_helicities(process, n, p, random, helicities))
    });
}

/// Fortran 77: `call bornite_pick_colour_flow(process, n_points, p, random, tags, status)`, summed
/// over helicities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_pick_colour_flow_(
    process: &i32,
    n_points: &i32,
    p: *const f64,
    random: *const f64,
    tags: *mut i32,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (process, n) = batch(*process, *n_points)?;
        Ok(bornite_pick_colour_flow(
            process,
            n,
            p,
            null(),
            random,
            tags,
        ))
    });
}

/// Fortran 77: `call bornite_pick_helicity_flow(process, n_points, p, helicities, random, tags,
/// status)`: a colour flow for given helicities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_pick_helicity_flow_(
    process: &i32,
    n_points: &i32,
    p: *const f64,
    helicities: *const i32,
    random: *const f64,
    tags: *mut i32,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (process, n) = batch(*process, *n_points)?;
        Ok(bornite_pick_colour_flow(
            process, n, p, helicities, random, tags,
        ))
    });
}

/// Fortran 77: `call bornite_amplitudes(process, n_points, p, alpha_s, helicities, out, status)`,
/// where `out` is COMPLEX*16.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_amplitudes_(
    process: &i32,
    n_points: &i32,
    p: *const f64,
    alpha_s: *const f64,
    helicities: *const i32,
    out: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (process, n) = batch(*process, *n_points)?;
        Ok(bornite_amplitudes(process, n, p, alpha_s, helicities, out))
    });
}

/// Fortran 77: `call bornite_insertion_i(process, n_points, p, alpha_s, mu_r, out, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_insertion_i_(
    process: &i32,
    n_points: &i32,
    p: *const f64,
    alpha_s: *const f64,
    mu_r: *const f64,
    out: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (process, n) = batch(*process, *n_points)?;
        Ok(bornite_insertion_i(process, n, p, alpha_s, mu_r, out))
    });
}

/// Fortran 77: `call bornite_insertion_kp(process, n_points, p, alpha_s, mu_f, beam, eta, x,
/// shifted, unshifted, status)`, for beam 1 or 2.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_insertion_kp_(
    process: &i32,
    n_points: &i32,
    p: *const f64,
    alpha_s: *const f64,
    mu_f: *const f64,
    beam: &i32,
    eta: *const f64,
    x: *const f64,
    shifted: *mut f64,
    unshifted: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (process, n) = batch(*process, *n_points)?;
        let beam = from_zero("beam", *beam, bornite_process_n_incoming(process))?;
        Ok(bornite_insertion_kp(
            process, n, p, alpha_s, mu_f, beam, eta, x, shifted, unshifted,
        ))
    });
}
