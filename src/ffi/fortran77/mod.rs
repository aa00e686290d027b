//! The C functions as Fortran 77 subroutines, for codes that cannot `use` a module.
//!
//! Each symbol is the C name with the underscore that Fortran compilers append. Arguments come by
//! reference, and Fortran cannot pass a null one; the length of a string follows them by value.
//! Handles are integers, legs count from 1, and the last argument receives the status.
//!
//! A call looks up its handle and hands the host's arrays on to the C function.

#![allow(clippy::too_many_arguments, reason = "the C signatures, and a status")]

mod channels;
mod counterterms;
mod dipoles;
mod evaluate;
mod handles;
mod model;
mod notes;
mod process;

use super::boundary::{bornite_version, guard, last_error};
use super::pointers::{Arrays, text};
use super::status::BORNITE_NULL_POINTER;
use crate::error::{Error, Result, Status, fail};
use std::ffi::{CStr, CString, c_char};

/// For the Fortran module, which checks what C cannot see: makes `message` this thread's last
/// error. `status`, which it returns, is BORNITE_NULL_POINTER or else BORNITE_INVALID_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_refuse(status: i32, message: *const c_char) -> i32 {
    let status = match status {
        BORNITE_NULL_POINTER => Status::NullPointer,
        _ => Status::InvalidArgument,
    };
    guard(|| {
        // SAFETY: the host passes a terminated string.
        let message = unsafe { text("message", message) }?;
        Err(Error::new(status, message.to_string_lossy()))
    })
}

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

/// The status of the C function that `work` calls, or that of a failure before it.
#[inline]
fn forward(work: impl FnOnce() -> Result<i32>) -> i32 {
    work().unwrap_or_else(|error| guard(|| Err(error)))
}

/// A Fortran string without its padding. It may also end with `char(0)`.
unsafe fn read_text(pointer: *const c_char, length: usize) -> Result<CString> {
    // SAFETY: the caller passes the string's length.
    let bytes = unsafe { Arrays::new().input("the string", pointer.cast::<u8>(), length, 1) }?;
    let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    Ok(CString::new(bytes.trim_ascii_end()).unwrap_or_default())
}

/// Assigns the C string `source` to a Fortran string.
unsafe fn write_text(source: *const c_char, pointer: *mut c_char, length: usize) {
    // SAFETY: the caller passes a terminated source and the string's length.
    let source = unsafe { CStr::from_ptr(source) }.to_bytes();
    for index in 0..length {
        // SAFETY: inside the string.
        unsafe { *pointer.cast::<u8>().add(index) = *source.get(index).unwrap_or(&b' ') };
    }
}

#[inline]
fn count(name: &str, value: i32) -> Result<usize> {
    match usize::try_from(value) {
        Ok(value) => Ok(value),
        Err(_) => fail!(InvalidArgument, "{name} is {value}, which is negative"),
    }
}

/// An index from 1 to `last`, as C counts it.
#[inline]
fn from_zero(name: &str, index: i32, last: usize) -> Result<usize> {
    match usize::try_from(index) {
        Ok(index) if (1..=last).contains(&index) => Ok(index - 1),
        _ => fail!(
            InvalidArgument,
            "{name} is {index}, but it must lie between 1 and {last}"
        ),
    }
}
