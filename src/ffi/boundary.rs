//! From Rust failures to C statuses.

use super::pointers::{Arrays, text};
use super::status::BORNITE_NULL_POINTER;
use crate::error::{Error, Result, Status};
use crate::simd::without_traps;
use std::any::Any;
use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::panic::{self, AssertUnwindSafe};

thread_local! {
    /// This thread's last message is kept twice: with indices counted from 0, and from 1.
    static LAST_ERROR: RefCell<[Option<CString>; 2]> = const { RefCell::new([None, None]) };
}

/// Gives the message of this thread's last failure, for a host that counts from `from`.
pub(super) fn last_error(from: usize) -> *const c_char {
    let message = LAST_ERROR.try_with(|last| last.borrow()[from].as_deref().map(CStr::as_ptr));
    message.ok().flatten().unwrap_or(c"".as_ptr())
}

/// Gives the message of this thread's last failure, or "" if it had none. Never NULL. It stays
/// valid until the thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_last_error() -> *const c_char {
    last_error(0)
}

/// Gives the library's version, as "major.minor.patch".
#[unsafe(no_mangle)]
pub extern "C" fn bornite_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Serves the Fortran module, which checks what C cannot see, and makes `message` this thread's
/// last error. `status`, which it returns, is BORNITE_NULL_POINTER or else
/// BORNITE_INVALID_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_refuse(status: i32, message: *const c_char) -> i32 {
    let status = match status {
        BORNITE_NULL_POINTER => Status::NullPointer,
        _ => Status::InvalidArgument,
    };
    // SAFETY: the host passes a terminated string.
    guard(|_| Err(Error::new(status, unsafe { text("message", message) }?)))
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
    let text = text.or(payload.downcast_ref::<&str>().copied());
    let message = format!("a fault in bornite: {}", text.unwrap_or("no message"));
    report(&Error::new(Status::Internal, message))
}

/// Runs the body of a C function: no trap fires, no panic escapes, and a failure is recorded.
/// The body takes the host's arrays through its argument.
#[inline]
pub(super) fn guard<'a>(body: impl FnOnce(&mut Arrays<'a>) -> Result<()>) -> i32 {
    let work = || body(&mut Arrays::new(1));
    without_traps(|| match panic::catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(())) => Status::Ok as i32,
        Ok(Err(error)) => report(&error),
        Err(payload) => report_panic(&*payload),
    })
}
