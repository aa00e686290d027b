//! From the library's failures to the exceptions of `_errors.py`.

use bornite::{Error, Status};
use pyo3::prelude::*;

pyo3::import_exception!(bornite._errors, BadPointError);
pyo3::import_exception!(bornite._errors, InputError);
pyo3::import_exception!(bornite._errors, NoTreeAmplitudeError);
pyo3::import_exception!(bornite._errors, UnsupportedError);

mod base {
    pyo3::import_exception!(bornite._errors, Error);
}

pub fn exception(status: Status, message: String) -> PyErr {
    use Status::*;
    match status {
        BadPoint => BadPointError::new_err(message),
        NoTreeAmplitude => NoTreeAmplitudeError::new_err(message),
        Unsupported | MemoryLimit => UnsupportedError::new_err(message),
        InvalidArgument | UnknownParameter | InvalidValue | UnknownParticle | MalformedProcess
        | FileFormat => InputError::new_err(message),
        OutOfMemory => pyo3::exceptions::PyMemoryError::new_err(message),
        _ => base::Error::new_err(message),
    }
}

pub fn raise(error: Error) -> PyErr {
    exception(error.status(), error.to_string())
}

/// Does the work of [`raise`] for a call on the part of a batch that starts at the point `start`. A
/// bad point is renumbered, and the count of bad points is dropped, since it is that of the part
/// alone.
pub fn raise_from(start: usize, error: Error) -> PyErr {
    let message = error.to_string();
    let renumbered = message.split_once("point ").and_then(|(_, rest)| {
        let (index, reason) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit())?);
        let index = start + index.parse::<usize>().ok()?;
        Some(format!("point {index}{reason}"))
    });
    exception(error.status(), renumbered.unwrap_or(message))
}
