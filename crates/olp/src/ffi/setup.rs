//! Contracts and parameters. The safe halves serve the C and the Fortran spellings alike.

use super::{Text, guard, input, output, reported, text};
use crate::parameters::{self, Effect};
use crate::{Outcome, SignError, quoted, report, session};
use std::ffi::{OsStr, c_char, c_int};
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// The texts of `OLP_Info`, and the size of the buffer for each.
pub(super) const INFO: [(&str, usize); 3] = [
    ("bornite", 15),
    (bornite::VERSION, 15),
    (
        "Trees and their correlators, by the method of Weinzierl, hep-ph/0510157",
        255,
    ),
];

fn path(text: Text<'_>) -> Outcome<&Path> {
    text.map(|bytes| OsStr::from_bytes(bytes).as_ref())
}

pub(super) fn order(order: Text, contract: Text) -> c_int {
    let signed = guard(|| {
        let parameters = session::with(|session| session.host_parameters().clone());
        Ok(crate::sign_with(parameters, path(order)?, path(contract)?).map(drop))
    });
    let (status, reasons) = match signed {
        Ok(Ok(())) => return 1,
        Ok(Err(SignError::Refused(reasons))) => (-2, reasons),
        Ok(Err(SignError::File(reason))) | Err(reason) => (-1, reason),
    };
    report::always(&reasons);
    status
}

pub(super) fn start(file: Text) -> c_int {
    let started = guard(|| session::start(path(file)?));
    // MadGraph stops on 0 only, and some hosts never look.
    started
        .map_err(|reasons| report::always(&reasons))
        .is_ok()
        .into()
}

fn status_of(work: impl FnOnce() -> Outcome<Effect>) -> c_int {
    let status = reported(|| {
        Ok(match work()? {
            Effect::Set => 1,
            Effect::None | Effect::Restricts => 2,
            Effect::Overruled(text) => {
                report::once(&text);
                2
            }
        })
    });
    status.unwrap_or(0)
}

pub(super) fn set_parameter(name: Text, real: Outcome<f64>, imaginary: Option<f64>) -> c_int {
    status_of(|| {
        session::set(
            &String::from_utf8_lossy(name?),
            real?,
            imaginary.unwrap_or(0.0),
        )
    })
}

/// Sets a parameter whose value is written out: a number, or a real and an imaginary part.
fn assign(name: &str, value: &str) -> Outcome<Effect> {
    if parameters::is_irrelevant(name) {
        return Ok(Effect::None);
    }
    let (real, imaginary) = value.split_once(',').unwrap_or((value, "0"));
    match [real, imaginary].map(|part| bornite::parse_number(part.trim())) {
        [Some(real), Some(imaginary)] => session::set(name, real, imaginary),
        _ => Err(format!("{} cannot be {}", quoted(name), quoted(value))),
    }
}

/// 1 for an assignment that is accepted, with or without effect.
pub(super) fn option(assignment: Text) -> c_int {
    let status = status_of(|| {
        let assignment = String::from_utf8_lossy(assignment?);
        match assignment.split_once('=') {
            Some((name, value)) => assign(name.trim(), value),
            None => Err(format!(
                "{} is not of the form name=value",
                quoted(&assignment)
            )),
        }
    });
    status.min(1)
}

pub(super) fn print_parameters(file: Text) {
    reported(|| {
        let file = path(file)?;
        let listing = session::with(|s| s.latest_parameters().listing(session::alpha_s()))?;
        let opened = std::fs::File::options()
            .append(true)
            .create(true)
            .open(file);
        opened
            .and_then(|mut file| write!(file, "# bornite {}\n{listing}", bornite::VERSION))
            .map_err(|error| format!("cannot write {}: {error}", file.display()))
    });
}

fn get_parameter(name: Text) -> Option<f64> {
    reported(|| {
        let name = String::from_utf8_lossy(name?);
        session::with(|session| session.latest_parameters().get(&name, session::alpha_s()))
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn OLP_Order(
    file: *const c_char,
    contract: *const c_char,
    status: *mut c_int,
) {
    // SAFETY: the host's pointers are as the header says.
    unsafe {
        output(
            status,
            order(
                text("the order's name", file),
                text("the contract's name", contract),
            ),
        )
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn OLP_Start(file: *const c_char, status: *mut c_int) {
    // SAFETY: the host's pointers are as the header says.
    unsafe { output(status, start(text("the contract's name", file))) }
}

#[unsafe(no_mangle)]
pub extern "C" fn OLP_Finalize() {
    reported(|| {
        session::reset();
        report::forget();
        Ok(())
    });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn OLP_Info(name: *mut c_char, version: *mut c_char, message: *mut c_char) {
    for (buffer, (text, size)) in [name, version, message].into_iter().zip(INFO) {
        let bytes = text.bytes().take(size - 1).chain([0]);
        for (offset, byte) in bytes.enumerate().filter(|_| !buffer.is_null()) {
            // SAFETY: the buffer has `size` bytes.
            unsafe { buffer.add(offset).write(byte as c_char) };
        }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn OLP_SetParameter(
    name: *const c_char,
    real: *const f64,
    imaginary: *const f64,
    status: *mut c_int,
) {
    // SAFETY: the host's pointers are as the header says.
    unsafe {
        let (real, imaginary) = (input("the value", real), imaginary.as_ref().copied());
        output(
            status,
            set_parameter(text("the parameter's name", name), real, imaginary),
        );
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn OLP_GetParameter(
    name: *const c_char,
    real: *mut f64,
    imaginary: *mut f64,
    status: *mut c_int,
) {
    // SAFETY: the host's pointers are as the header says.
    unsafe {
        let value = get_parameter(text("the parameter's name", name));
        output(real, value.unwrap_or(f64::NAN));
        output(imaginary, 0.0);
        output(status, value.is_some().into());
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn OLP_PrintParameter(file: *const c_char) {
    // SAFETY: the host's pointer is as the header says.
    print_parameters(unsafe { text("the file's name", file) });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn OLP_Option(assignment: *const c_char, status: *mut c_int) {
    // SAFETY: the host's pointers are as the header says.
    unsafe { output(status, option(text("the assignment", assignment))) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn ol_setparameter_string(key: *const c_char, value: *const c_char) {
    // SAFETY: the host's pointers are as the header says.
    let (key, value) = unsafe { (text("the key", key), text("the value", value)) };
    status_of(|| {
        assign(
            &String::from_utf8_lossy(key?),
            &String::from_utf8_lossy(value?),
        )
    });
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn ol_getparameter_double(key: *const c_char, value: *mut f64) {
    // SAFETY: the host's pointers are as the header says.
    unsafe {
        output(
            value,
            get_parameter(text("the key", key)).unwrap_or(f64::NAN),
        )
    }
}
