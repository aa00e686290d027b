//! The C boundary. `include/bornite_olp.h` documents each function, and what its pointers must
//! hold; every pointer may be NULL without harm.

#![allow(unsafe_code, reason = "this is the C boundary")]
#![allow(non_snake_case, reason = "the accord fixes the names")]

/// Exports a function, and with `#[also(...)]` under further names. Each name gets the whole body:
/// a call from one exported name to another could be bound to a second provider's. The other way
/// round, a provider's call of its own function is handed back to it.
macro_rules! export {
    ($($(#[doc = $doc:literal])* $(#[also($($alias:ident),+)])?
       fn $name:ident $arguments:tt $(-> $output:ty)? $body:block)*) => {
        $(export!(@names [$name $($($alias)+)?] $arguments ($($output)?) $body);)*
    };
    (@names [$($name:ident)+] $arguments:tt $output:tt $body:block) => {
        $(export!(@one $name $arguments $output $body);)+
    };
    (@one $name:ident ($($argument:ident: $type:ty),* $(,)?) ($($output:ty)?) $body:block) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: $type),*) $(-> $output)? {
            if let Some(theirs) = crate::provider::meant_instead(stringify!($name), $name as _) {
                type Function = unsafe extern "C" fn($($type),*) $(-> $output)?;
                // SAFETY: the caller prepared these arguments for that very function.
                return unsafe { std::mem::transmute::<*const (), Function>(theirs)($($argument),*) };
            }
            $body
        }
    };
}

mod evaluate;
mod fortran77;
mod openloops;
mod setup;

use crate::error::{Error, Result};
use crate::report;
use std::ffi::{CStr, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Keeps floating-point traps and panics from the host.
fn guard<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    bornite::without_traps(|| catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(Error::Panic)))
}

/// Tells the user of a failure the first time that it occurs.
#[cold]
fn tell(error: &Error) {
    bornite::without_traps(|| report::once(error));
}

/// Runs `work` inside [`guard`], and tells the user of a failure.
fn reported<T>(work: impl FnOnce() -> Result<T>) -> Option<T> {
    guard(work).inspect_err(tell).ok()
}

/// # Safety
/// `pointer` is NULL or can be read.
unsafe fn input<T: Copy>(name: &'static str, pointer: *const T) -> Result<T> {
    // SAFETY: NULL becomes `None`, and anything else can be read.
    (unsafe { pointer.as_ref() }.copied()).ok_or(Error::Null(name))
}

/// # Safety
/// `pointer` is NULL or can be written.
unsafe fn output<T>(pointer: *mut T, value: T) {
    if !pointer.is_null() {
        // SAFETY: it is not NULL, so it can be written.
        unsafe { pointer.write(value) };
    }
}

/// # Safety
/// `pointer` is NULL or has room for all the values.
unsafe fn output_all<T>(pointer: *mut T, values: impl IntoIterator<Item = T>) {
    for (offset, value) in values
        .into_iter()
        .enumerate()
        .take_while(|_| !pointer.is_null())
    {
        // SAFETY: it is not NULL, and there is room for this value.
        unsafe { pointer.add(offset).write(value) };
    }
}

/// Writes as much of `text` as fits before a NUL.
///
/// # Safety
/// `buffer` is NULL or has `size` bytes.
unsafe fn output_text(buffer: *mut c_char, size: usize, text: &str) {
    // SAFETY: these are `size` bytes at most.
    unsafe { output_all(buffer.cast(), text.bytes().take(size - 1).chain([0])) }
}

/// A string argument without the blanks that Fortran pads it with.
type Text<'a> = Result<&'a [u8]>;

/// # Safety
/// `pointer` is NULL or ends in a NUL, and outlives the result.
unsafe fn text<'a>(name: &'static str, pointer: *const c_char) -> Text<'a> {
    if pointer.is_null() {
        return Err(Error::Null(name));
    }
    // SAFETY: it is not NULL, so it ends in a NUL.
    Ok(unsafe { CStr::from_ptr(pointer) }
        .to_bytes()
        .trim_ascii_end())
}
