//! Conversions between the arguments of Fortran 77 and those of C.

use crate::channels::{COLUMNS, TABLE};
use crate::error::{Result, fail};
use crate::ffi::{Arrays, guard, store};
use std::ffi::{CStr, CString, c_char};

/// Returns the status of the C function that `work` calls, or that of a failure around it.
#[inline]
pub(super) fn forward(work: impl FnOnce() -> Result<i32>) -> i32 {
    work().unwrap_or_else(|error| guard(|_| Err(error)))
}

/// Copies a Fortran string without its padding. The string may also end with `char(0)`.
pub(super) unsafe fn read_text(pointer: *const c_char, length: usize) -> Result<CString> {
    // SAFETY: the caller passes the string's length.
    let bytes = unsafe { Arrays::new(length).input("the string", pointer.cast::<u8>(), 1) }?;
    let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    Ok(CString::new(bytes.trim_ascii_end()).unwrap_or_default())
}

/// Assigns the C string `source` to a Fortran string, cut or padded to its length.
pub(super) unsafe fn write_text(source: *const c_char, pointer: *mut c_char, length: usize) {
    // SAFETY: the caller passes a terminated source and the string's length.
    let source = unsafe { CStr::from_ptr(source) }.to_bytes();
    for index in 0..length {
        // SAFETY: the index is inside the string.
        unsafe { *pointer.cast::<u8>().add(index) = *source.get(index).unwrap_or(&b' ') };
    }
}

/// Turns a count into a `size_t`, and refuses a negative one.
#[inline]
pub(super) fn non_negative(name: &str, value: i32) -> Result<usize> {
    if value < 0 {
        fail!(InvalidArgument, "{name} is {value}, which is negative");
    }
    Ok(value as usize)
}

/// Turns an index from 1 to `last` into one that counts from 0.
#[inline]
pub(super) fn from_zero(name: &str, index: i32, last: usize) -> Result<usize> {
    match usize::try_from(index) {
        Ok(index) if (1..=last).contains(&index) => Ok(index - 1),
        _ => fail!(
            InvalidArgument,
            "{name} is {index}, but it must lie between 1 and {last}"
        ),
    }
}

/// Stores `sizes` as integers that count from `first`.
pub(super) unsafe fn narrow(sizes: &[usize], first: i32, out: *mut i32) -> Result<()> {
    let integers = sizes.iter().map(|&size| size as i32 + first);
    // SAFETY: the host's array has the length of the one in C.
    unsafe { store("an output", out, integers) }
}

/// Turns `count` tables, which a call has written, from C's order into Fortran's.
pub(super) unsafe fn transpose(tables: *mut f64, count: usize) -> Result<()> {
    // SAFETY: the call has just written that many tables there.
    let tables = unsafe { Arrays::new(count).output("a table", tables, TABLE) }?;
    for table in tables.chunks_exact_mut(TABLE) {
        for (a, b) in (0..COLUMNS).flat_map(|a| (0..a).map(move |b| (a, b))) {
            table.swap(a * COLUMNS + b, b * COLUMNS + a);
        }
    }
    Ok(())
}
