//! `bornite._core`, the compiled part of the Python package in `package/`. `docs/python.md` is the
//! manual. The doc comments of classes and methods are their docstrings, and `_core.pyi` has their
//! types.
#![cfg(feature = "extension")]
#![allow(
    clippy::too_many_arguments,
    reason = "each keyword of a Python method is an argument"
)]

mod batch;
mod channels;
mod counterterms;
mod dipoles;
mod errors;
mod model;
mod points;
mod process;
mod results;
mod schedule;

use pyo3::prelude::*;
use std::ffi::OsString;

#[pymodule(name = "_core")]
fn core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", bornite::VERSION)?;
    module.add_class::<model::Model>()?;
    module.add_class::<process::Process>()?;
    module.add_class::<dipoles::Dipoles>()?;
    module.add_class::<channels::Channels>()?;
    module.add_class::<counterterms::Counterterms>()?;
    module.add_function(wrap_pyfunction!(run_command, module)?)
}

/// Runs the command line and returns its exit code.
#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| bornite_cli::run(arguments))
}
