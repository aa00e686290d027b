//! What a handle says of itself: its notes, and its parameters as it really has them.

use super::{
    bornite_channels, bornite_counterterms, bornite_dipoles, bornite_process, given, model::get,
};
use std::ffi::c_char;

/// Remarks on what is valid but cannot be made safe, such as a pole without a width: one on each line,
/// and "" if there is none or for NULL. Show them to the user. The text lives as long as the handle.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_process_notes(process: Option<&bornite_process>) -> *const c_char {
    process.map_or(c"", |handle| &handle.1).as_ptr()
}

/// Gives the notes of all channels together; see bornite_process_notes.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_channels_notes(channels: Option<&bornite_channels>) -> *const c_char {
    channels.map_or(c"", |handle| &handle.1).as_ptr()
}

/// Gives the notes of the real process, then those on the limits that no dipole subtracts, such as
/// a soft photon; see bornite_process_notes.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_dipoles_notes(dipoles: Option<&bornite_dipoles>) -> *const c_char {
    dipoles.map_or(c"", |handle| &handle.1).as_ptr()
}

/// Gives the notes of all channels together; see bornite_dipoles_notes.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_counterterms_notes(
    counterterms: Option<&bornite_counterterms>,
) -> *const c_char {
    counterterms.map_or(c"", |handle| &handle.1).as_ptr()
}

/// Reads a parameter or a derived value as the process really has it: "complex_mass" is its scheme,
/// 0 or 1, and "width(6)" is 0 if the top is a stable leg.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_get(
    process: Option<&bornite_process>,
    name: *const c_char,
    value: *mut f64,
) -> i32 {
    // SAFETY: the handle is only read, and the host's name and value go on as they came.
    unsafe { get(name, value, |name| given("process", process)?.get(name)) }
}

/// Reads a parameter as the set really has it; see bornite_process_get. A set has one scheme for
/// all its channels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_get(
    channels: Option<&bornite_channels>,
    name: *const c_char,
    value: *mut f64,
) -> i32 {
    // SAFETY: the handle is only read, and the host's name and value go on as they came.
    unsafe { get(name, value, |name| given("channels", channels)?.get(name)) }
}
