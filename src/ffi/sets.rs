//! The sets of a text that has several processes.

use super::{bornite_channels, bornite_model, create, destroy, given, text};
use crate::api::Channels;
use crate::error::fail;
use std::ffi::c_char;

/// The sets of a process card, or of a text with "generate" and "add process", compiled.
pub struct bornite_sets(Vec<Channels>);

impl From<Vec<Channels>> for bornite_sets {
    fn from(sets: Vec<Channels>) -> Self {
        Self(sets)
    }
}

/// Compiles every process of a text with "generate" and "add process", or of the whole text of a MadGraph process card.
/// A process whose channels differ in their masses, as with "define v = w+ w- z", gives a set for each choice.
/// The card's "import model" can change the b mass, so take each set's masses from one of its processes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_sets_init(
    model: Option<&bornite_model>,
    processes: *const c_char,
    out: *mut *mut bornite_sets,
) -> i32 {
    // SAFETY: the inputs are only read, and `create` writes `out` once it has done with them.
    unsafe {
        create(out, || {
            Channels::several(&given("model", model)?.0, &text("processes", processes)?)
        })
    }
}

/// Frees the list. The sets that were taken from it stay valid. NULL does nothing.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_sets_free(sets: Option<Box<bornite_sets>>) {
    destroy(sets)
}

/// Gives the number of sets; 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_sets_count(sets: Option<&bornite_sets>) -> usize {
    sets.map_or(0, |sets| sets.0.len())
}

/// Gives set `index`, in the order of the text. Free each handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_sets_channels(
    sets: Option<&bornite_sets>,
    index: usize,
    out: *mut *mut bornite_channels,
) -> i32 {
    let set = || {
        let all = &given("sets", sets)?.0;
        match all.get(index) {
            Some(set) => Ok(set.clone()),
            None => fail!(
                InvalidArgument,
                "index = {index} is out of range: there are {} sets, counted from 0",
                all.len()
            ),
        }
    };
    // SAFETY: the inputs are only read, and `create` writes `out` once it has done with them.
    unsafe { create(out, set) }
}
