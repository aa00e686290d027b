//! The C boundary. `include/bornite_olp.h` documents each function, and what its pointers must
//! hold; every pointer may be NULL without harm.

#![allow(unsafe_code, reason = "this is the C boundary")]
#![allow(non_snake_case, reason = "the accord fixes the names")]

mod aliases;
mod evaluate;
mod fortran77;
mod setup;

use crate::{Outcome, report};
use std::ffi::{CStr, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Keeps floating-point traps and panics from the host.
fn guard<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    bornite::without_traps(|| {
        catch_unwind(AssertUnwindSafe(work))
            .unwrap_or_else(|_| Err("an internal fault; please report it".into()))
    })
}

/// As [`guard`], and tells the user of a failure the first time that it occurs.
fn reported<T>(work: impl FnOnce() -> Outcome<T>) -> Option<T> {
    let tell = |reason: String| bornite::without_traps(|| report::once(&reason));
    guard(work).map_err(tell).ok()
}

/// # Safety
/// `pointer` is NULL or can be read.
unsafe fn input<T: Copy>(name: &str, pointer: *const T) -> Outcome<T> {
    // SAFETY: the caller's promise.
    (unsafe { pointer.as_ref() }.copied()).ok_or_else(|| format!("{name} is NULL"))
}

/// # Safety
/// `pointer` is NULL or can be written.
unsafe fn output<T>(pointer: *mut T, value: T) {
    if !pointer.is_null() {
        // SAFETY: the caller's promise.
        unsafe { pointer.write(value) };
    }
}

/// A string argument without the blanks that Fortran pads it with.
type Text<'a> = Outcome<&'a [u8]>;

/// # Safety
/// `pointer` is NULL or ends in a NUL, and outlives the result.
unsafe fn text<'a>(name: &str, pointer: *const c_char) -> Text<'a> {
    if pointer.is_null() {
        return Err(format!("{name} is NULL"));
    }
    // SAFETY: the caller's promise.
    Ok(unsafe { CStr::from_ptr(pointer) }
        .to_bytes()
        .trim_ascii_end())
}
