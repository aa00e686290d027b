//! What a handle says of itself: its notes, and its parameters as it really has them.

use super::channels::bornite_channels;
use super::counterterms::bornite_counterterms;
use super::dipoles::bornite_dipoles;
use super::model::get;
use super::pointers::handle;
use super::process::bornite_process;
use std::ffi::{CString, c_char};

/// The notes of a handle as one C string, with a line for each.
pub(super) struct Notes(CString);

impl Notes {
    pub fn new(notes: &[String]) -> Self {
        Self(CString::new(notes.join("\n")).unwrap_or_default())
    }

    fn or_empty(notes: Option<&Self>) -> *const c_char {
        notes.map_or(c"", |notes| &notes.0).as_ptr()
    }
}

/// Remarks on what is valid but cannot be made safe, such as a pole without a width: one on each line,
/// and "" if there is none or for NULL. Show them to the user. The text lives as long as the handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_notes(process: *const bornite_process) -> *const c_char {
    // SAFETY: NULL becomes `None`, and any other handle is a live box from `create`.
    Notes::or_empty(unsafe { process.as_ref() }.map(|process| &process.1))
}

/// Gives the notes of all channels together; see bornite_process_notes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_notes(
    channels: *const bornite_channels,
) -> *const c_char {
    // SAFETY: NULL becomes `None`, and any other handle is a live box from `create`.
    Notes::or_empty(unsafe { channels.as_ref() }.map(|channels| &channels.1))
}

/// Gives the notes of the real process, then those on the limits that no dipole subtracts, such as
/// a soft photon; see bornite_process_notes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_dipoles_notes(dipoles: *const bornite_dipoles) -> *const c_char {
    // SAFETY: NULL becomes `None`, and any other handle is a live box from `create`.
    Notes::or_empty(unsafe { dipoles.as_ref() }.map(|dipoles| &dipoles.1))
}

/// Gives the notes of all channels together; see bornite_dipoles_notes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_counterterms_notes(
    counterterms: *const bornite_counterterms,
) -> *const c_char {
    // SAFETY: NULL becomes `None`, and any other handle is a live box from `create`.
    Notes::or_empty(unsafe { counterterms.as_ref() }.map(|counterterms| &counterterms.1))
}

/// Reads a parameter or a derived value as the process really has it: "complex_mass" is its scheme,
/// 0 or 1, and "width(6)" is 0 if the top is a stable leg.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_get(
    process: *const bornite_process,
    name: *const c_char,
    value: *mut f64,
) -> i32 {
    // SAFETY: the handle is only read, and the host's name and value go on as they came.
    unsafe { get(name, value, |name| handle("process", process)?.0.get(name)) }
}

/// Reads a parameter as the set really has it; see bornite_process_get. A set has one scheme for
/// all its channels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_get(
    channels: *const bornite_channels,
    name: *const c_char,
    value: *mut f64,
) -> i32 {
    // SAFETY: the handle is only read, and the host's name and value go on as they came.
    unsafe {
        get(name, value, |name| {
            handle("channels", channels)?.0.get(name)
        })
    }
}
