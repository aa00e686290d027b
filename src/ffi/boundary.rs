//! From C pointers to Rust references, and from Rust failures to C statuses.
//!
//! Every `unsafe fn` here needs its pointer to be NULL or valid for the stated length, and an
//! output to overlap no other argument. The header asks exactly this of the host.

use crate::error::{Error, Result, Status, fail};
use crate::simd::without_traps;
use std::any::Any;
use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    /// With indices counted from 0, and from 1.
    static LAST_ERROR: RefCell<[Option<CString>; 2]> = const { RefCell::new([None, None]) };
}

/// The message of this thread's last failure, for a host that counts from `from`.
pub(super) fn last_error(from: usize) -> *const c_char {
    let message = LAST_ERROR.try_with(|last| last.borrow()[from].as_deref().map(CStr::as_ptr));
    message.ok().flatten().unwrap_or(c"".as_ptr())
}

/// The message of this thread's last failure, or "" if it had none. Never NULL. It stays valid
/// until the thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_last_error() -> *const c_char {
    last_error(0)
}

/// The library's version, as "major.minor.patch".
#[unsafe(no_mangle)]
pub extern "C" fn bornite_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[cold]
fn report(error: &Error) -> i32 {
    let terminated = |message: &str| CString::new(message.replace('\0', " ")).ok();
    let messages = error.messages().map(terminated);
    // A thread that is ending has no place for the message; its status still arrives.
    let _ = LAST_ERROR.try_with(|last| last.replace(messages));
    error.status() as i32
}

#[cold]
fn report_panic(payload: &(dyn Any + Send)) -> i32 {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let text = text
        .or(payload.downcast_ref::<&str>().copied())
        .unwrap_or("no message");
    report(&Error::new(
        Status::Internal,
        format!("a fault in bornite: {text}"),
    ))
}

/// Runs the body of a C function: no trap fires, no panic escapes, and a failure is recorded.
#[inline]
pub(super) fn guard(work: impl FnOnce() -> Result<()>) -> i32 {
    without_traps(|| match panic::catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(())) => Status::Ok as i32,
        Ok(Err(error)) => report(&error),
        Err(payload) => report_panic(&*payload),
    })
}

/// Keeps a panic from printing. The C libraries carry their own copy of Rust's run time, so the
/// hook of a Rust host that loads them is not touched.
pub(super) fn silence_panics() {
    static DONE: Once = Once::new();
    DONE.call_once(|| panic::set_hook(Box::new(|_| {})));
}

/// The object behind a handle.
#[inline]
pub(super) unsafe fn handle<'a, T>(name: &str, pointer: *const T) -> Result<&'a T> {
    // SAFETY: see the module's contract.
    match unsafe { pointer.as_ref() } {
        Some(object) => Ok(object),
        None => fail!(NullPointer, "{name} is NULL"),
    }
}

/// A handle that changes, or a single output.
#[inline]
pub(super) unsafe fn target<'a, T>(name: &str, pointer: *mut T) -> Result<&'a mut T> {
    // SAFETY: see the module's contract.
    match unsafe { pointer.as_mut() } {
        Some(object) => Ok(object),
        None => fail!(NullPointer, "{name} is NULL"),
    }
}

/// Stores a new handle in `out`, or NULL if `make` fails.
pub(super) unsafe fn create<T>(out: *mut *mut T, make: impl FnOnce() -> Result<T>) -> Result<()> {
    // SAFETY: see the module's contract.
    let out = unsafe { target("out", out) }?;
    *out = std::ptr::null_mut();
    *out = Box::into_raw(Box::new(make()?));
    Ok(())
}

/// Frees a handle that [`create`] made.
pub(super) unsafe fn destroy<T>(pointer: *mut T) {
    if !pointer.is_null() {
        guard(|| {
            // SAFETY: the host passes a live handle, once.
            drop(unsafe { Box::from_raw(pointer) });
            Ok(())
        });
    }
}

pub(super) unsafe fn text<'a>(name: &str, pointer: *const c_char) -> Result<&'a CStr> {
    if pointer.is_null() {
        fail!(NullPointer, "{name} is NULL");
    }
    // SAFETY: the host passes a terminated string.
    Ok(unsafe { CStr::from_ptr(pointer) })
}

/// `count * each`, if an array at `pointer` can have that many entries.
#[inline]
fn length<T>(name: &str, pointer: *const T, count: usize, each: usize) -> Result<usize> {
    match count.checked_mul(each) {
        Some(0) => Ok(0),
        _ if pointer.is_null() => fail!(NullPointer, "{name} is NULL"),
        _ if !pointer.is_aligned() => fail!(InvalidArgument, "{name} is not aligned for its type"),
        Some(length) if length <= isize::MAX as usize / size_of::<T>() => Ok(length),
        _ => fail!(
            InvalidArgument,
            "{name} cannot have {count} x {each} entries"
        ),
    }
}

/// An input of `count` groups of `each` entries.
#[inline]
pub(super) unsafe fn input<'a, T>(
    name: &str,
    pointer: *const T,
    count: usize,
    each: usize,
) -> Result<&'a [T]> {
    Ok(match length(name, pointer, count, each)? {
        0 => &[],
        // SAFETY: not NULL and aligned; the length is the module's contract.
        length => unsafe { std::slice::from_raw_parts(pointer, length) },
    })
}

/// An output of `count` groups of `each` entries.
#[inline]
pub(super) unsafe fn output<'a, T>(
    name: &str,
    pointer: *mut T,
    count: usize,
    each: usize,
) -> Result<&'a mut [T]> {
    Ok(match length(name, pointer, count, each)? {
        0 => &mut [],
        // SAFETY: not NULL and aligned; the length and exclusive use are the module's contract.
        length => unsafe { std::slice::from_raw_parts_mut(pointer, length) },
    })
}

#[inline]
pub(super) unsafe fn optional_input<'a, T>(
    name: &str,
    pointer: *const T,
    count: usize,
    each: usize,
) -> Result<Option<&'a [T]>> {
    // SAFETY: see the module's contract.
    (!pointer.is_null())
        .then(|| unsafe { input(name, pointer, count, each) })
        .transpose()
}

#[inline]
pub(super) unsafe fn optional_output<'a, T>(
    name: &str,
    pointer: *mut T,
    count: usize,
    each: usize,
) -> Result<Option<&'a mut [T]>> {
    // SAFETY: see the module's contract.
    (!pointer.is_null())
        .then(|| unsafe { output(name, pointer, count, each) })
        .transpose()
}
