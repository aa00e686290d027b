//! Making a process and asking what it is.

use super::handles::{MODELS, PROCESSES};
use super::{count, forward, read_text, write_text};
use crate::ffi::events::{bornite_colour_flows, bornite_colour_matrix, bornite_n_colour_flows};
use crate::ffi::pointers::{handle, store};
use crate::ffi::process::{
    bornite_process_backend, bornite_process_coupling_powers, bornite_process_divisors,
    bornite_process_init, bornite_process_init_pdg, bornite_process_legs,
    bornite_process_n_incoming, bornite_process_n_legs, bornite_process_n_terms,
    bornite_put_on_shell, bornite_random_point,
};
use crate::ffi::status::BORNITE_OK;
use std::ffi::c_char;

/// Fortran 77: `call bornite_process_init(model, text, process, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_init_(
    model: &i32,
    text: *const c_char,
    process: &mut i32,
    status: &mut i32,
    length: usize,
) {
    // SAFETY: the table gives only live objects, and the compiler passes the string's length.
    *status = forward(|| unsafe {
        PROCESSES.create(process, |out| {
            let text = read_text(text, length)?;
            Ok(bornite_process_init(
                MODELS.get(*model)?,
                text.as_ptr(),
                out,
            ))
        })
    });
}

/// Fortran 77: `call bornite_process_init_pdg(model, n_in, n_legs, pdg, process, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_init_pdg_(
    model: &i32,
    n_in: &i32,
    n_legs: &i32,
    pdg: *const i32,
    process: &mut i32,
    status: &mut i32,
) {
    // SAFETY: a table gives only live objects, and `create` a place for the new one.
    *status = forward(|| unsafe {
        PROCESSES.create(process, |out| {
            let model = MODELS.get(*model)?;
            let (n_in, n_legs) = (count("n_in", *n_in)?, count("n_legs", *n_legs)?);
            Ok(bornite_process_init_pdg(model, n_in, n_legs, pdg, out))
        })
    });
}

/// Fortran 77: `call bornite_process_free(process)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_free_(process: &i32) {
    // SAFETY: the table frees only what it holds, and the host has finished with it.
    unsafe { PROCESSES.free(*process) }
}

/// Fortran 77: `call bornite_process_size(process, n_in, n_legs, status)`, for the numbers of
/// incoming legs and of all legs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_size_(
    process: &i32,
    n_in: &mut i32,
    n_legs: &mut i32,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and every other pointer is from a reference.
    *status = forward(|| unsafe {
        let process = PROCESSES.get(*process)?;
        *n_in = bornite_process_n_incoming(process) as i32;
        *n_legs = bornite_process_n_legs(process) as i32;
        Ok(BORNITE_OK)
    });
}

/// Fortran 77: `call bornite_process_legs(process, pdg, masses, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_legs_(
    process: &i32,
    pdg: *mut i32,
    masses: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status =
        forward(|| unsafe { Ok(bornite_process_legs(PROCESSES.get(*process)?, pdg, masses)) });
}

/// Fortran 77: `call bornite_process_coupling_powers(process, alpha_s, alpha, status)`, for the
/// first term.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_coupling_powers_(
    process: &i32,
    alpha_s: &mut i32,
    alpha: &mut i32,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and every other pointer is from a reference.
    *status = forward(|| unsafe {
        let process = PROCESSES.get(*process)?;
        let (mut strong, mut weak) = (0, 0);
        let status = bornite_process_coupling_powers(process, &mut strong, &mut weak);
        (*alpha_s, *alpha) = (strong as i32, weak as i32);
        Ok(status)
    });
}

/// Fortran 77: `call bornite_process_n_terms(process, n_terms, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_n_terms_(
    process: &i32,
    n_terms: &mut i32,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and every other pointer is from a reference.
    *status = forward(|| unsafe {
        *n_terms = bornite_process_n_terms(PROCESSES.get(*process)?) as i32;
        Ok(BORNITE_OK)
    });
}

/// Fortran 77: `call bornite_process_terms(process, alpha_s_powers, alpha_powers, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_terms_(
    process: &i32,
    alpha_s_powers: *mut i32,
    alpha_powers: *mut i32,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let terms = handle("process", PROCESSES.get(*process)?)?.0.terms();
        store(
            "alpha_s_powers",
            alpha_s_powers,
            terms.iter().map(|term| term.alpha_s as i32),
        )?;
        store(
            "alpha_powers",
            alpha_powers,
            terms.iter().map(|term| term.alpha as i32),
        )?;
        Ok(BORNITE_OK)
    });
}

/// Fortran 77: `call bornite_process_divisors(process, average, symmetry, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_divisors_(
    process: &i32,
    average: &mut f64,
    symmetry: &mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and every other pointer is from a reference.
    *status = forward(|| unsafe {
        let process = PROCESSES.get(*process)?;
        Ok(bornite_process_divisors(process, average, symmetry))
    });
}

/// Fortran 77: `call bornite_process_backend(process, name, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_backend_(
    process: &i32,
    name: *mut c_char,
    status: &mut i32,
    length: usize,
) {
    // SAFETY: the table gives only live objects, and the compiler passes the string's length.
    *status = forward(|| unsafe {
        let process = PROCESSES.get(*process)?;
        write_text(bornite_process_backend(process), name, length);
        Ok(BORNITE_OK)
    });
}

/// Fortran 77: `call bornite_random_point(process, energy, seed, p, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_random_point_(
    process: &i32,
    energy: &f64,
    seed: &i32,
    p: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let process = PROCESSES.get(*process)?;
        Ok(bornite_random_point(process, *energy, *seed as u64, p))
    });
}

/// Fortran 77: `call bornite_put_on_shell(process, n_points, p, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_put_on_shell_(
    process: &i32,
    n_points: &i32,
    p: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let process = PROCESSES.get(*process)?;
        Ok(bornite_put_on_shell(
            process,
            count("n_points", *n_points)?,
            p,
        ))
    });
}

/// Fortran 77: `call bornite_n_colour_flows(process, n_flows, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_n_colour_flows_(
    process: &i32,
    n_flows: &mut i32,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and every other pointer is from a reference.
    *status = forward(|| unsafe {
        *n_flows = bornite_n_colour_flows(PROCESSES.get(*process)?) as i32;
        Ok(BORNITE_OK)
    });
}

/// Fortran 77: `call bornite_colour_flows(process, tags, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_colour_flows_(process: &i32, tags: *mut i32, status: &mut i32) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe { Ok(bornite_colour_flows(PROCESSES.get(*process)?, tags)) });
}

/// Fortran 77: `call bornite_colour_matrix(process, matrix, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_colour_matrix_(process: &i32, matrix: *mut f64, status: &mut i32) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe { Ok(bornite_colour_matrix(PROCESSES.get(*process)?, matrix)) });
}
