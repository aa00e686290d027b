//! Notes, and the parameters that a handle really has. Notes are cut or padded to the variable's length,
//! and a line feed, `char(10)`, stands between two.

use super::handles::{CHANNELS, COUNTERTERMS, DIPOLES, PROCESSES};
use super::{forward, read_text, write_text};
use crate::ffi::notes::{
    bornite_channels_get, bornite_channels_notes, bornite_counterterms_notes,
    bornite_dipoles_notes, bornite_process_get, bornite_process_notes,
};
use crate::ffi::status::BORNITE_OK;
use std::ffi::c_char;

/// Fortran 77: `call bornite_process_notes(process, notes, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_notes_(
    process: &i32,
    notes: *mut c_char,
    status: &mut i32,
    length: usize,
) {
    // SAFETY: the table gives only live objects, and the compiler passes the string's length.
    *status = forward(|| unsafe {
        write_text(
            bornite_process_notes(PROCESSES.get(*process)?),
            notes,
            length,
        );
        Ok(BORNITE_OK)
    });
}

/// Fortran 77: `call bornite_channels_notes(channels, notes, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_notes_(
    channels: &i32,
    notes: *mut c_char,
    status: &mut i32,
    length: usize,
) {
    // SAFETY: the table gives only live objects, and the compiler passes the string's length.
    *status = forward(|| unsafe {
        write_text(
            bornite_channels_notes(CHANNELS.get(*channels)?),
            notes,
            length,
        );
        Ok(BORNITE_OK)
    });
}

/// Fortran 77: `call bornite_dipoles_notes(dipoles, notes, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_notes_(
    dipoles: &i32,
    notes: *mut c_char,
    status: &mut i32,
    length: usize,
) {
    // SAFETY: the table gives only live objects, and the compiler passes the string's length.
    *status = forward(|| unsafe {
        write_text(bornite_dipoles_notes(DIPOLES.get(*dipoles)?), notes, length);
        Ok(BORNITE_OK)
    });
}

/// Fortran 77: `call bornite_counterterms_notes(counterterms, notes, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_notes_(
    counterterms: &i32,
    notes: *mut c_char,
    status: &mut i32,
    length: usize,
) {
    // SAFETY: the table gives only live objects, and the compiler passes the string's length.
    *status = forward(|| unsafe {
        write_text(
            bornite_counterterms_notes(COUNTERTERMS.get(*counterterms)?),
            notes,
            length,
        );
        Ok(BORNITE_OK)
    });
}

/// Fortran 77: `call bornite_process_get(process, name, value, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_get_(
    process: &i32,
    name: *const c_char,
    value: &mut f64,
    status: &mut i32,
    length: usize,
) {
    // SAFETY: the table gives only live objects, and the compiler passes the string's length.
    *status = forward(|| unsafe {
        let name = read_text(name, length)?;
        Ok(bornite_process_get(
            PROCESSES.get(*process)?,
            name.as_ptr(),
            value,
        ))
    });
}

/// Fortran 77: `call bornite_channels_get(channels, name, value, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_get_(
    channels: &i32,
    name: *const c_char,
    value: &mut f64,
    status: &mut i32,
    length: usize,
) {
    // SAFETY: the table gives only live objects, and the compiler passes the string's length.
    *status = forward(|| unsafe {
        let name = read_text(name, length)?;
        Ok(bornite_channels_get(
            CHANNELS.get(*channels)?,
            name.as_ptr(),
            value,
        ))
    });
}
