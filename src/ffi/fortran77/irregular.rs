//! The few subroutines whose arguments are not those of one C function.

use super::arguments::{forward, from_zero, narrow, non_negative, write_text};
use super::handles::{CHANNELS, COUNTERTERMS, PROCESS};
use crate::ffi::boundary::{bornite_version, last_error};
use crate::ffi::{channels::pick, counterterms::*, process::*, status::BORNITE_OK};
use std::ffi::c_char;

/// Fortran 77: `call bornite_last_error(message)`, cut or padded to the variable's length.
/// It counts points, legs and beams from 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_last_error_(message: *mut c_char, length: usize) {
    // SAFETY: the compiler passes the variable's length, and the source is terminated.
    unsafe { write_text(last_error(1), message, length) }
}

/// Fortran 77: `call bornite_version(version)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_version_(version: *mut c_char, length: usize) {
    // SAFETY: the compiler passes the variable's length, and the source is terminated.
    unsafe { write_text(bornite_version(), version, length) }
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
    // SAFETY: the table holds only live objects.
    *status = forward(|| unsafe {
        let process = PROCESS.get(*process)?.as_ref();
        *n_in = bornite_process_n_incoming(process) as i32;
        *n_legs = bornite_process_n_legs(process) as i32;
        Ok(BORNITE_OK)
    });
}

/// Fortran 77: `call bornite_channels_pick(channels, n_points, momenta, alpha_s, densities, random,
/// index, status)`, with channels from 1, and 0 for none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_pick_(
    channels: &i32,
    n_points: &i32,
    momenta: *const f64,
    alpha_s: *const f64,
    densities: *const f64,
    random: *const f64,
    index: *mut i32,
    status: &mut i32,
) {
    // SAFETY: the table holds only live objects, and arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let set = CHANNELS.get(*channels)?.as_ref();
        let n_points = non_negative("n_points", *n_points)?;
        let number = |channel: Option<usize>| channel.map_or(0, |channel| channel as i32 + 1);
        let inputs = [momenta, alpha_s, densities, random];
        Ok(pick(set, n_points, inputs, index, number))
    });
}

/// Fortran 77: `call bornite_counterterms_legs(counterterms, index, emitter, emitted, spectator,
/// born_pdg, status)`, with counterterms and legs from 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_legs_(
    counterterms: &i32,
    index: &i32,
    emitter: *mut i32,
    emitted: *mut i32,
    spectator: *mut i32,
    born_pdg: *mut i32,
    status: &mut i32,
) {
    // SAFETY: the table holds only live objects, and arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let set = COUNTERTERMS.get(*counterterms)?.as_ref();
        let index = from_zero("index", *index, bornite_counterterms_count(set))?;
        let (mut i, mut j, mut k) = (0, 0, 0);
        // The handle and the index are valid, so this call cannot fail.
        bornite_counterterms_legs(set, index, &mut i, &mut j, &mut k);
        for (leg, out) in [(i, emitter), (j, emitted), (k, spectator)] {
            narrow(&[leg], 1, out)?;
        }
        Ok(bornite_counterterms_born_pdg(set, index, born_pdg))
    });
}
