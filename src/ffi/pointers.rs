//! From C pointers to Rust references.
//!
//! A reference must be aligned, not NULL, to live memory, and alone if it is mutable. NULL, an
//! array's alignment and overlaps are checked here. That the memory is there, which nothing can
//! check, is what makes each function `unsafe`: a handle is NULL or came from [`create`] and is not
//! yet freed, a string has its NUL, and an array has the stated length until the call returns.

use super::boundary::guard;
use crate::error::{Error, Result, Status, fail};
use std::ffi::{CStr, c_char};
use std::ptr::null_mut;
use std::slice;

/// Gives the object behind a handle.
#[inline]
pub(super) unsafe fn handle<'a, T>(name: &str, pointer: *const T) -> Result<&'a T> {
    // SAFETY: NULL becomes `None`. Any other handle is a box from `create`, so aligned and whole.
    match unsafe { pointer.as_ref() } {
        Some(object) => Ok(object),
        None => fail!(NullPointer, "{name} is NULL"),
    }
}

/// Gives the object behind a handle that changes, which no other thread may be using.
#[inline]
pub(super) unsafe fn target<'a, T>(name: &str, pointer: *mut T) -> Result<&'a mut T> {
    // SAFETY: as in `handle`; and no function takes two handles, so this reference is alone.
    match unsafe { pointer.as_mut() } {
        Some(object) => Ok(object),
        None => fail!(NullPointer, "{name} is NULL"),
    }
}

/// Stores a new handle in `out`, or NULL if `make` fails or panics. It does so after `make`, whose
/// inputs `out` may therefore overlap.
pub(super) unsafe fn create<T>(out: *mut *mut T, make: impl FnOnce() -> Result<T>) -> Result<()> {
    struct Pending<T>(*mut *mut T, *mut T);

    impl<T> Drop for Pending<T> {
        fn drop(&mut self) {
            // SAFETY: the place is not NULL, and `make` has let go of its references.
            unsafe { self.0.write_unaligned(self.1) }
        }
    }

    if out.is_null() {
        fail!(NullPointer, "out is NULL");
    }
    let mut pending = Pending(out, null_mut());
    pending.1 = Box::into_raw(Box::new(make()?));
    drop(pending);
    Ok(())
}

/// Frees a handle that [`create`] made.
pub(super) unsafe fn destroy<T>(pointer: *mut T) {
    if !pointer.is_null() {
        guard(|| {
            // SAFETY: `create` made it with `Box::into_raw`, and the host gives it up here.
            drop(unsafe { Box::from_raw(pointer) });
            Ok(())
        });
    }
}

/// Reads a string. Every call that takes one has finished with it before it writes an output.
pub(super) unsafe fn text<'a>(name: &str, pointer: *const c_char) -> Result<&'a CStr> {
    if pointer.is_null() {
        fail!(NullPointer, "{name} is NULL");
    }
    // SAFETY: not NULL, so the search for its end stops at a NUL inside the host's string.
    Ok(unsafe { CStr::from_ptr(pointer) })
}

/// Writes facts about a handle to an output that may be NULL. No reference outlasts the call, so a
/// host may pass one place for all the facts that it does not want.
pub(super) unsafe fn store<T>(
    name: &'static str,
    pointer: *mut T,
    values: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
) -> Result<()> {
    let values = values.into_iter();
    // SAFETY: this is the only array in use, and it is taken at the length of the values.
    let places = unsafe { Arrays::new().optional_output(name, pointer, values.len(), 1) }?;
    for (place, value) in places.into_iter().flatten().zip(values) {
        *place = value;
    }
    Ok(())
}

/// Gives `count * each`, if an array at `pointer` can have that many entries.
#[inline(always)]
fn length<T>(name: &str, pointer: *const T, count: usize, each: usize) -> Result<usize> {
    #[cold]
    fn refuse(name: &str, [is_null, is_aligned]: [bool; 2], count: usize, each: usize) -> Error {
        match () {
            () if is_null => Error::new(Status::NullPointer, format!("{name} is NULL")),
            () if !is_aligned => Error::new(
                Status::InvalidArgument,
                format!("{name} is not aligned for its type"),
            ),
            () => Error::new(
                Status::InvalidArgument,
                format!("{name} cannot have {count} x {each} entries"),
            ),
        }
    }

    let (is_null, is_aligned) = (pointer.is_null(), pointer.is_aligned());
    match count.checked_mul(each) {
        Some(0) => Ok(0),
        Some(length)
            if !is_null && is_aligned && length <= isize::MAX as usize / size_of::<T>() =>
        {
            Ok(length)
        }
        _ => Err(refuse(name, [is_null, is_aligned], count, each)),
    }
}

/// A span is the range of bytes of one array.
#[derive(Clone, Copy)]
struct Span {
    name: &'static str,
    start: usize,
    end: usize,
    written: bool,
}

/// The arrays that one call has in use. It refuses one that shares a byte with an earlier one,
/// unless both are inputs.
pub(super) struct Arrays {
    /// There is room for seven arrays, as many as the calls of K + P take.
    spans: [Option<Span>; 7],
    used: usize,
}

impl Arrays {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            spans: [None; 7],
            used: 0,
        }
    }

    /// Enters an array of `count` groups of `each` entries, and gives its length.
    #[inline(always)]
    fn enter<T>(
        &mut self,
        name: &'static str,
        pointer: *const T,
        (count, each): (usize, usize),
        written: bool,
    ) -> Result<usize> {
        let length = length(name, pointer, count, each)?;
        let start = pointer.addr();
        let end = start.saturating_add(length * size_of::<T>());
        for other in self.spans[..self.used].iter().flatten() {
            if (written || other.written) && start.max(other.start) < end.min(other.end) {
                return overlap(name, other.name);
            }
        }
        self.spans[self.used] = Some(Span {
            name,
            start,
            end,
            written,
        });
        self.used += 1;
        Ok(length)
    }

    /// Takes an input of `count` groups of `each` entries.
    #[inline(always)]
    pub unsafe fn input<'a, T>(
        &mut self,
        name: &'static str,
        pointer: *const T,
        count: usize,
        each: usize,
    ) -> Result<&'a [T]> {
        Ok(match self.enter(name, pointer, (count, each), false)? {
            0 => &[],
            // SAFETY: `enter` found it aligned, not NULL, below `isize::MAX` bytes and apart from
            // the outputs so far. It will refuse a later output that could change it.
            length => unsafe { slice::from_raw_parts(pointer, length) },
        })
    }

    /// Takes an output of `count` groups of `each` entries.
    #[inline(always)]
    pub unsafe fn output<'a, T>(
        &mut self,
        name: &'static str,
        pointer: *mut T,
        count: usize,
        each: usize,
    ) -> Result<&'a mut [T]> {
        Ok(match self.enter(name, pointer, (count, each), true)? {
            0 => &mut [],
            // SAFETY: `enter` found it aligned, not NULL, below `isize::MAX` bytes and apart from
            // all arrays so far. It will refuse any later one that shares its bytes.
            length => unsafe { slice::from_raw_parts_mut(pointer, length) },
        })
    }

    #[inline(always)]
    pub unsafe fn optional_input<'a, T>(
        &mut self,
        name: &'static str,
        pointer: *const T,
        count: usize,
        each: usize,
    ) -> Result<Option<&'a [T]>> {
        if pointer.is_null() {
            return Ok(None);
        }
        // SAFETY: an optional array that is given has its full length.
        unsafe { self.input(name, pointer, count, each) }.map(Some)
    }

    #[inline(always)]
    pub unsafe fn optional_output<'a, T>(
        &mut self,
        name: &'static str,
        pointer: *mut T,
        count: usize,
        each: usize,
    ) -> Result<Option<&'a mut [T]>> {
        if pointer.is_null() {
            return Ok(None);
        }
        // SAFETY: an optional array that is given has its full length.
        unsafe { self.output(name, pointer, count, each) }.map(Some)
    }
}

#[cold]
fn overlap(name: &str, other: &str) -> Result<usize> {
    fail!(
        InvalidArgument,
        "{name} overlaps {other}, but an output needs memory of its own"
    )
}
