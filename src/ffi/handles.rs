//! The objects that a C host holds, from their making to their end.
//!
//! A C function takes a handle as an `Option` of a reference or a box. Rust lays that out as a plain
//! pointer with `None` for NULL, and the host promises that any other one is live and from [`create`].

use super::{bornite_channels, bornite_counterterms, bornite_dipoles, bornite_process, guard};
use crate::api::{Channels, Counterterms, Dipoles, Process};
use crate::error::{Error, Result, Status};
use std::ffi::CString;
use std::ptr::null_mut;

/// A compiled handle is one that points are evaluated on, which is any but the model.
pub(super) trait Compiled {
    /// Messages call the handle's argument by this name.
    const NAME: &str;

    /// Gives the number of momenta in each point that it takes.
    fn n_legs(&self) -> usize;
}

/// Lets each handle stand for the object that it holds. Beside that object, a handle keeps its notes as
/// one C string with a line for each.
macro_rules! compiled {
    ($($handle:ident($object:ty) named $name:literal $(with the legs of $real:ident)?;)*) => {$(
        impl Compiled for $handle {
            const NAME: &str = $name;

            #[inline(always)]
            fn n_legs(&self) -> usize {
                self.0$(.$real())?.n_legs()
            }
        }

        impl From<$object> for $handle {
            fn from(object: $object) -> Self {
                let notes = CString::new(object.notes().join("\n"));
                Self(object, notes.unwrap_or_default())
            }
        }

        impl std::ops::Deref for $handle {
            type Target = $object;

            #[inline(always)]
            fn deref(&self) -> &$object {
                &self.0
            }
        }
    )*};
}

compiled! {
    bornite_process(Process) named "process";
    bornite_channels(Channels) named "channels";
    bornite_dipoles(Dipoles) named "dipoles" with the legs of real;
    bornite_counterterms(Counterterms) named "counterterms" with the legs of real;
}

#[cold]
pub(super) fn null_pointer(name: &str) -> Error {
    Error::new(Status::NullPointer, format!("{name} is NULL"))
}

/// Refuses a handle that is NULL.
#[inline(always)]
pub(super) fn given<T>(name: &str, handle: Option<T>) -> Result<T> {
    handle.ok_or_else(|| null_pointer(name))
}

/// Runs a C function that stores a new handle in `out`, or NULL if `make` fails or panics. It stores
/// after `make`, whose inputs `out` may therefore overlap.
pub(super) unsafe fn create<T, H: From<T>>(out: *mut *mut H, make: impl Fn() -> Result<T>) -> i32 {
    if out.is_null() {
        return guard(|_| Err(null_pointer("out")));
    }
    let mut handle = null_mut();
    let status = guard(|_| make().map(|object| handle = Box::into_raw(Box::new(object.into()))));
    // SAFETY: the place is not NULL, and `make` has let go of its references.
    unsafe { out.write_unaligned(handle) };
    status
}

/// Frees a handle that [`create`] made.
pub(super) fn destroy<H>(handle: Option<Box<H>>) {
    guard(|_| {
        drop(handle);
        Ok(())
    });
}
