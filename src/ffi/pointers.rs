//! From C strings and arrays to Rust references.
//!
//! A reference must be aligned, not NULL, to live memory, and alone if it is mutable. NULL, an
//! array's alignment and overlaps are checked here. That the memory is there, which nothing can
//! check, is what makes each function `unsafe`: a string has its NUL, and an array has the stated
//! length until the call returns.

use super::handles::{Compiled, given, null_pointer};
use crate::driver::Points;
use crate::error::{Error, Result, Status};
use std::borrow::Cow;
use std::ffi::{CStr, c_char};
use std::ptr::{dangling_mut, slice_from_raw_parts_mut};

/// Messages call an array by the name of its argument in C.
type Name = &'static str;

/// Reads a string's bytes. Every call that takes one has finished with it before it writes an output.
pub(super) unsafe fn bytes<'a>(name: &str, pointer: *const c_char) -> Result<&'a [u8]> {
    if pointer.is_null() {
        return Err(null_pointer(name));
    }
    // SAFETY: not NULL, so the search for its end stops at a NUL inside the host's string.
    Ok(unsafe { CStr::from_ptr(pointer) }.to_bytes())
}

/// Reads a string as UTF-8.
pub(super) unsafe fn text<'a>(name: &str, pointer: *const c_char) -> Result<Cow<'a, str>> {
    // SAFETY: the host's string goes on as it came.
    unsafe { bytes(name, pointer) }.map(String::from_utf8_lossy)
}

/// Writes facts about a handle to an output that may be NULL. No reference outlasts the call, so a
/// host may pass one place for all the facts that it does not want.
pub(super) unsafe fn store<T>(
    name: Name,
    pointer: *mut T,
    values: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
) -> Result<()> {
    let values = values.into_iter();
    // SAFETY: this is the only array in use, and it is taken at the length of the values.
    let places = unsafe { Arrays::new(values.len()).optional_output(name, pointer, 1) }?;
    for (place, value) in places.into_iter().flatten().zip(values) {
        *place = value;
    }
    Ok(())
}

/// A span has an array's name, the addresses of its start and its end, and whether it is an output.
type Span<'a> = (&'a str, [usize; 2], bool);

/// The arrays that one call has in use. It refuses one that shares a byte with an earlier one,
/// unless both are inputs.
pub(super) struct Arrays<'a> {
    /// Every array has this many rows: one for each point, if the call takes points.
    rows: usize,
    /// There is room for seven arrays, as many as the calls of K + P take.
    spans: [Option<Span<'a>>; 7],
    used: usize,
}

impl<'a> Arrays<'a> {
    #[inline(always)]
    pub fn new(rows: usize) -> Self {
        let (spans, used) = ([None; 7], 0);
        Self { rows, spans, used }
    }

    /// Takes the arguments that every evaluation starts with. Later arrays have a row for each point.
    #[inline(always)]
    pub unsafe fn points<H: Compiled>(
        &mut self,
        handle: Option<&'a H>,
        n_points: usize,
        momenta: *const f64,
        alpha_s: *const f64,
    ) -> Result<(&'a H, Points<'a>)> {
        let handle = given(H::NAME, handle)?;
        self.rows = n_points;
        // SAFETY: the handle gives the number of legs, and so the length of the momenta.
        let momenta = unsafe { self.input("momenta", momenta.cast(), handle.n_legs()) }?;
        // SAFETY: a host that gives α_s gives one for each point.
        let alpha_s = unsafe { self.optional_input("alpha_s", alpha_s, 1) }?;
        Ok((handle, Points { momenta, alpha_s }))
    }

    /// Enters an array with `n` entries in each row. What it gives is aligned, not NULL, below
    /// `isize::MAX` bytes, and apart from all arrays so far unless both are inputs.
    #[inline(always)]
    fn enter<T>(
        &mut self,
        name: Name,
        array: *mut T,
        n: usize,
        is_output: bool,
    ) -> Result<*mut [T]> {
        let is_usable = !array.is_null() && array.is_aligned();
        let longest = isize::MAX as usize / size_of::<T>();
        let (array, length) = match self.rows.checked_mul(n) {
            Some(0) => (dangling_mut(), 0),
            Some(length) if is_usable && length <= longest => (array, length),
            _ => return Err(unusable(name, array, self.rows, n)),
        };
        let start = array.addr();
        let end = start.saturating_add(length * size_of::<T>());
        for &(other, [from, to], other_is_output) in self.spans[..self.used].iter().flatten() {
            if (is_output || other_is_output) && start.max(from) < end.min(to) {
                return Err(overlap(name, other));
            }
        }
        self.spans[self.used] = Some((name, [start, end], is_output));
        self.used += 1;
        Ok(slice_from_raw_parts_mut(array, length))
    }

    /// Takes an input with `n` entries in each row.
    #[inline(always)]
    pub unsafe fn input<T>(&mut self, name: Name, array: *const T, n: usize) -> Result<&'a [T]> {
        // SAFETY: `enter` has checked it, and will refuse a later output that could change it.
        Ok(unsafe { &*self.enter(name, array.cast_mut(), n, false)? })
    }

    /// Takes an output with `n` entries in each row.
    #[inline(always)]
    pub unsafe fn output<T>(&mut self, name: Name, array: *mut T, n: usize) -> Result<&'a mut [T]> {
        // SAFETY: `enter` has checked it, and will refuse any later array that shares its bytes.
        Ok(unsafe { &mut *self.enter(name, array, n, true)? })
    }

    #[inline(always)]
    pub unsafe fn optional_input<T>(
        &mut self,
        name: Name,
        array: *const T,
        n: usize,
    ) -> Result<Option<&'a [T]>> {
        if array.is_null() {
            return Ok(None);
        }
        // SAFETY: an optional array that is given has its full length.
        unsafe { self.input(name, array, n) }.map(Some)
    }

    #[inline(always)]
    pub unsafe fn optional_output<T>(
        &mut self,
        name: Name,
        array: *mut T,
        n: usize,
    ) -> Result<Option<&'a mut [T]>> {
        if array.is_null() {
            return Ok(None);
        }
        // SAFETY: an optional array that is given has its full length.
        unsafe { self.output(name, array, n) }.map(Some)
    }
}

#[cold]
fn unusable<T>(name: &str, array: *mut T, rows: usize, n: usize) -> Error {
    let message = match (array.is_null(), array.is_aligned()) {
        (true, _) => return null_pointer(name),
        (_, false) => format!("{name} is not aligned for its type"),
        _ => format!("{name} cannot have {rows} x {n} entries"),
    };
    Error::new(Status::InvalidArgument, message)
}

#[cold]
fn overlap(name: &str, other: &str) -> Error {
    let message = format!("{name} overlaps {other}, but an output needs memory of its own");
    Error::new(Status::InvalidArgument, message)
}
