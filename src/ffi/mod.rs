//! The C ABI. Each function checks its pointers, calls the Rust API and turns the outcome into a
//! status. `include/bornite.h` is generated from these files, comments included. So are the
//! Fortran 77 subroutines and the interface block of the Fortran module, by `codegen/`.

#![allow(unsafe_code, reason = "this is the C boundary")]
#![allow(non_camel_case_types, reason = "types carry their C names")]
#![allow(
    clippy::missing_safety_doc,
    reason = "the header states the contract on pointers once"
)]

mod boundary;
mod channels;
mod counterterms;
mod dipoles;
mod evaluate;
mod events;
mod fortran77;
mod handles;
mod insertion;
mod model;
mod notes;
mod pointers;
mod process;
mod sets;

/// The statuses under their C names are generated from `Status`.
mod status {
    #![allow(dead_code, reason = "most are there for the header")]
    include!(concat!(env!("OUT_DIR"), "/statuses.rs"));
}

use boundary::guard;
use handles::{Compiled, create, destroy, given};
use pointers::{Arrays, bytes, store, text};
use {channels::bornite_channels, counterterms::bornite_counterterms, dipoles::bornite_dipoles};
use {model::bornite_model, process::bornite_process};
