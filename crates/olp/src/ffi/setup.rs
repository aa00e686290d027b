//! Contracts and parameters. The safe halves serve the C and the Fortran spellings alike.

use super::{Text, guard, input, output, output_text, reported, tell, text};
use crate::error::{Error, Result};
use crate::parameters::{Effect, Name, Value, parse_name};
use crate::{SignError, report, session};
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

fn path(text: Text<'_>) -> Result<&Path> {
    text.map(|bytes| OsStr::from_bytes(bytes).as_ref())
}

pub(super) fn order(order: Text, contract: Text) -> c_int {
    let signed = guard(|| {
        let parameters = session::with(|session| session.host_parameters().clone());
        let signed = crate::sign_with(parameters, path(order)?, path(contract)?);
        Ok(signed.map(|order| order.dialect.doubt().map(report::once)))
    });
    let (status, reasons) = match signed {
        Ok(Ok(_)) => return 1,
        Ok(Err(SignError::Refused(reasons))) => (-2, reasons),
        Ok(Err(SignError::File(reason))) => (-1, reason),
        Err(error) => (-1, error.to_string()),
    };
    report::always(reasons);
    status
}

pub(super) fn start(file: Text) -> c_int {
    let started = guard(|| session::start(path(file)?));
    // MadGraph stops on 0 only, and some hosts never look.
    let tell = |reasons| bornite::without_traps(|| report::always(reasons));
    started.map_err(tell).is_ok().into()
}

/// A verdict tells the host what became of its value for a parameter.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Used,
    WithoutEffect,
    UnknownName,
    Refused,
}

/// Sets a parameter, and tells the user unless that was plain.
pub(super) fn set(name: Text, value: impl FnOnce() -> Result<Value>) -> Verdict {
    match guard(|| session::set(&String::from_utf8_lossy(name?), &value()?)) {
        Ok(Effect::Set) => Verdict::Used,
        Ok(Effect::None) => Verdict::WithoutEffect,
        Ok(Effect::Overruled(reason)) => {
            tell(&reason);
            Verdict::WithoutEffect
        }
        Err(error) => {
            tell(&error);
            match error {
                Error::UnknownParameter(_) => Verdict::UnknownName,
                _ => Verdict::Refused,
            }
        }
    }
}

/// Hosts stop on 0, so a name that only another provider knows gets 2, as in OpenLoops.
pub(super) fn set_parameter(name: Text, real: Result<f64>, imaginary: Option<f64>) -> c_int {
    match set(name, || Ok(Value::Number(real?, imaginary.unwrap_or(0.0)))) {
        Verdict::Used => 1,
        Verdict::WithoutEffect | Verdict::UnknownName => 2,
        Verdict::Refused => 0,
    }
}

/// Sets a parameter whose value is written out.
pub(super) fn assign(name: Text, value: Text) -> Verdict {
    set(name, || {
        Ok(Value::read(&String::from_utf8_lossy(value?), ','))
    })
}

/// Returns 1 for an assignment that is accepted, with or without effect.
pub(super) fn option(assignment: Text) -> c_int {
    let parts = assignment.and_then(|text| match text.iter().position(|&byte| byte == b'=') {
        Some(at) => Ok((text[..at].trim_ascii(), &text[at + 1..])),
        None => Err(Error::malformed(
            &String::from_utf8_lossy(text),
            "of the form name=value",
        )),
    });
    let verdict = assign(
        parts.clone().map(|parts| parts.0),
        parts.map(|parts| parts.1),
    );
    matches!(verdict, Verdict::Used | Verdict::WithoutEffect).into()
}

pub(super) fn print_parameters(file: Text) {
    reported(|| {
        let file = path(file)?;
        let listing = session::with(|session| {
            let parameters = session.latest_parameters();
            let mut listing = parameters.listing(session::alpha_s(parameters))?;
            for meaning in session.meanings() {
                let (label, channel) = (meaning.subprocess.label, meaning.channel);
                if let Ok((compiled, _)) = meaning.compiled() {
                    listing += &format!("# label {label} ({channel}):{}\n", compiled.widths()?);
                    listing.extend(compiled.notes().iter().map(|note| format!("#   {note}\n")));
                }
            }
            Ok::<_, Error>(listing)
        })?;
        let opened = std::fs::File::options()
            .append(true)
            .create(true)
            .open(file);
        opened
            .and_then(|mut file| write!(file, "# bornite {}\n{listing}", bornite::VERSION))
            .map_err(|error| Error::write(file, &error))
    });
}

pub(super) fn get_parameter(name: Text) -> Result<f64> {
    let name = String::from_utf8_lossy(name?);
    if let Name::Scale(which) = parse_name(&name) {
        return Ok(session::scale(which));
    }
    session::with(|session| {
        let parameters = session.latest_parameters();
        parameters.get(&name, session::alpha_s(parameters))
    })
}

export!(
    #[also(OLP_Order_VBFNLO)]
    fn OLP_Order(file: *const c_char, contract: *const c_char, status: *mut c_int) {
        // SAFETY: the host's pointers are as the header says.
        unsafe {
            let file = text("the order's name", file);
            output(status, order(file, text("the contract's name", contract)));
        }
    }

    #[also(OLP_Start_VBFNLO)]
    fn OLP_Start(file: *const c_char, status: *mut c_int) {
        // SAFETY: the host's pointers are as the header says.
        unsafe { output(status, start(text("the contract's name", file))) }
    }

    #[also(olp_finalize_)]
    fn OLP_Finalize() {
        reported(|| {
            session::reset();
            report::forget();
            Ok(())
        });
    }

    fn OLP_Info(name: *mut c_char, version: *mut c_char, message: *mut c_char) {
        for (buffer, (text, size)) in [name, version, message].into_iter().zip(INFO) {
            // SAFETY: the accord gives the buffer `size` bytes.
            unsafe { output_text(buffer, size, text) };
        }
    }

    #[also(OLP_SetParameter_VBFNLO)]
    fn OLP_SetParameter(
        name: *const c_char,
        real: *const f64,
        imaginary: *const f64,
        status: *mut c_int,
    ) {
        // SAFETY: the host's pointers are as the header says.
        unsafe {
            let name = text("the parameter's name", name);
            let (real, imaginary) = (input("the value", real), imaginary.as_ref().copied());
            output(status, set_parameter(name, real, imaginary));
        }
    }

    #[also(OLP_GetParameter_VBFNLO)]
    fn OLP_GetParameter(
        name: *const c_char,
        real: *mut f64,
        imaginary: *mut f64,
        status: *mut c_int,
    ) {
        // SAFETY: the host's pointers are as the header says.
        unsafe {
            let value = reported(|| get_parameter(text("the parameter's name", name)));
            output(real, value.unwrap_or(f64::NAN));
            output(imaginary, 0.0);
            output(status, value.is_some().into());
        }
    }

    #[also(ol_printparameter)]
    fn OLP_PrintParameter(file: *const c_char) {
        // SAFETY: the host's pointer is as the header says.
        print_parameters(unsafe { text("the file's name", file) });
    }

    fn OLP_Option(assignment: *const c_char, status: *mut c_int) {
        // SAFETY: the host's pointers are as the header says.
        unsafe { output(status, option(text("the assignment", assignment))) }
    }
);
