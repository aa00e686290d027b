//! The Fortran 77 spellings: everything by reference, and the strings' lengths after the rest.
//! Those without a string are further names of the C functions.

use super::evaluate::evaluate_blha1;
use super::{Text, input, output, output_all, setup};
use crate::error::Error;
use std::ffi::{c_char, c_int};
use std::slice;

/// No string has this many bytes, and no address is this low.
const LONGEST: usize = 1 << 16;

/// The string ends at its hidden length, or before that at a NUL, which some hosts add.
///
/// # Safety
/// `pointer` is NULL or has `length` bytes or a NUL, and outlives the result.
unsafe fn text<'a>(name: &'static str, pointer: *const c_char, length: usize) -> Text<'a> {
    if pointer.is_null() {
        return Err(Error::Null(name));
    }
    // Older compilers pass 32 bits of length.
    let length = length as u32 as usize;
    // SAFETY: the caller's promise; nothing is read past the first NUL.
    unsafe {
        let end = (0..length).find(|&at| pointer.add(at).read() == 0);
        Ok(slice::from_raw_parts(pointer.cast::<u8>(), end.unwrap_or(length)).trim_ascii_end())
    }
}

export!(
    fn olp_order_(
        order: *const c_char,
        contract: *const c_char,
        status: *mut c_int,
        order_length: usize,
        contract_length: usize,
    ) {
        // SAFETY: the host's arguments are as the manual says.
        unsafe {
            let order = text("the order's name", order, order_length);
            let contract = text("the contract's name", contract, contract_length);
            output(status, setup::order(order, contract));
        }
    }

    /// MadGraph passes the file and the status. POWHEG BOX passes two more integers, so that the third
    /// argument is an address and the hidden length comes fifth. All five travel in registers, and
    /// those that were not passed are not looked at.
    fn olp_start_(
        file: *const c_char,
        status: *mut c_int,
        third: usize,
        _fourth: usize,
        fifth: usize,
    ) {
        let length = if third < LONGEST { third } else { fifth };
        // SAFETY: the host's arguments are as the manual says.
        unsafe {
            output(
                status,
                setup::start(text("the contract's name", file, length)),
            )
        }
    }

    fn olp_info_(
        name: *mut c_char,
        version: *mut c_char,
        message: *mut c_char,
        name_length: usize,
        version_length: usize,
        message_length: usize,
    ) {
        let buffers = [
            (name, name_length),
            (version, version_length),
            (message, message_length),
        ];
        for ((buffer, length), (text, _)) in buffers.into_iter().zip(setup::INFO) {
            let padded = text.bytes().chain(std::iter::repeat(b' '));
            // SAFETY: the buffer has `length` bytes.
            unsafe { output_all(buffer.cast(), padded.take(length as u32 as usize)) };
        }
    }

    fn olp_setparameter_(
        name: *const c_char,
        real: *const f64,
        imaginary: *const f64,
        status: *mut c_int,
        length: usize,
    ) {
        // SAFETY: the host's arguments are as the manual says.
        unsafe {
            let name = text("the parameter's name", name, length);
            let (real, imaginary) = (input("the value", real), imaginary.as_ref().copied());
            output(status, setup::set_parameter(name, real, imaginary));
        }
    }

    fn olp_printparameter_(file: *const c_char, length: usize) {
        // SAFETY: the host's arguments are as the manual says.
        setup::print_parameters(unsafe { text("the file's name", file, length) });
    }

    fn olp_option_(assignment: *const c_char, status: *mut c_int, length: usize) {
        // SAFETY: the host's arguments are as the manual says.
        unsafe {
            output(
                status,
                setup::option(text("the assignment", assignment, length)),
            )
        }
    }

    fn olp_evalsubprocess_(
        label: *const c_int,
        momenta: *const f64,
        mu: *const f64,
        couplings: *const f64,
        rval: *mut f64,
    ) {
        // SAFETY: the host's arguments are as the manual says.
        unsafe {
            evaluate_blha1(
                input("the label", label),
                momenta,
                input("mu", mu),
                couplings,
                rval,
            )
        }
    }
);
