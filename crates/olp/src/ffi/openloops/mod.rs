//! OpenLoops' own interface: its parameters and its list of processes.

mod evaluate;

use super::setup::{self, INFO, Verdict};
use super::{guard, output, output_all, output_text, reported, tell, text};
use crate::colour_basis;
use crate::error::{Quoted, Result};
use crate::order::Kind;
use crate::parameters::{Name, Value, parse_name};
use crate::report;
use crate::session::{self, Meaning};
use bornite::Process;
use std::cell::Cell;
use std::ffi::{c_char, c_int};
use std::sync::atomic::{AtomicU64, Ordering};

/// The numbers of the amplitude types.
const KINDS: [(c_int, Kind); 5] = [
    (1, Kind::Tree),
    (2, Kind::Colour),
    (3, Kind::SpinColour),
    (4, Kind::SpinByVector),
    (11, Kind::Loop),
];
/// The bytes that callers have for `ol_welcome` and for `ol_version_string`.
const WELCOME: usize = 700;
const VERSION: usize = 15;

thread_local! {
    /// `ol_get_error` gives this number: 0, or 1 after an unknown name, or 2 after a refusal.
    static ERROR: Cell<c_int> = const { Cell::new(0) };
}

fn note(verdict: Verdict) {
    ERROR.set(match verdict {
        Verdict::Used | Verdict::WithoutEffect => 0,
        Verdict::UnknownName => 1,
        Verdict::Refused => 2,
    });
}

/// # Safety
/// `key` is NULL or ends in a NUL.
unsafe fn set_number(key: *const c_char, value: f64) {
    let value = || session::use_registry().map(|()| Value::Number(value, 0.0));
    // SAFETY: the caller passes the host's key, which is NULL or ends in a NUL.
    note(setup::set(unsafe { text("the key", key) }, value));
}

/// NaN if there is no such parameter.
///
/// # Safety
/// `key` is NULL or ends in a NUL.
unsafe fn get_number(key: *const c_char) -> f64 {
    // SAFETY: the caller passes the host's key, which is NULL or ends in a NUL.
    let value = reported(|| setup::get_parameter(unsafe { text("the key", key) }));
    ERROR.set(value.is_none().into());
    value.unwrap_or(f64::NAN)
}

fn register(process: &str, amplitude_type: c_int) -> c_int {
    let kind = KINDS.iter().find(|kind| kind.0 == amplitude_type);
    let id = guard(|| kind.map(|k| session::register(process, k.1)).transpose());
    ERROR.set(0);
    let process = Quoted::from(process);
    // Hosts ask for every list of flavours, and for its squared loop first.
    match id {
        Ok(Some(id)) => return id,
        Ok(None) => report::first(
            "ol_register_process gives -1 for types other than 1 to 4 and 11",
            format_args!("{process} of type {amplitude_type}"),
        ),
        Err(error) if error.is_no_tree() => report::first(
            "ol_register_process gives -1 where there is no tree",
            error.at(process),
        ),
        Err(error) => {
            ERROR.set(2);
            tell(&error.at(format_args!("ol_register_process gives -1 for {process}")));
        }
    }
    -1
}

fn with_meaning<T>(id: c_int, work: impl FnOnce(&Meaning) -> Result<T>) -> Option<T> {
    reported(|| session::with(|session| work(&session.meaning(id)?)))
}

fn with_process<T>(id: c_int, work: impl FnOnce(&Process) -> Result<T>) -> Option<T> {
    with_meaning(id, |meaning| work(&meaning.compiled()?.0.process))
}

/// Gives five doubles for each leg. Each call gives another point.
fn random_point(id: c_int, energy: f64) -> Vec<f64> {
    static SEED: AtomicU64 = AtomicU64::new(1);
    let point = with_process(id, |process| {
        let point = process.random_point(energy, SEED.fetch_add(1, Ordering::Relaxed))?;
        let legs = point.into_iter().zip(process.masses());
        Ok(legs
            .flat_map(|([e, x, y, z], &m)| [e, x, y, z, m])
            .collect())
    });
    point.unwrap_or_else(|| vec![f64::NAN; 5 * legs(id)])
}

fn legs(id: c_int) -> usize {
    with_meaning(id, |meaning| Ok(meaning.channel.pdg.len())).unwrap_or(0)
}

export!(
    fn ol_welcome(buffer: *mut c_char) {
        let [name, version, message] = INFO.map(|info| info.0);
        let text = format!("{name} {version} stands in for OpenLoops. {message}");
        // SAFETY: OpenLoops asks for a buffer of this size.
        unsafe { output_text(buffer, WELCOME, &text) }
    }

    fn ol_version_string(buffer: *mut c_char) {
        // SAFETY: OpenLoops asks for a larger buffer.
        unsafe { output_text(buffer, VERSION, &format!("bornite {}", bornite::VERSION)) }
    }

    /// The plugin never ends the program.
    fn ol_set_init_error_fatal(_flag: c_int) {}

    fn ol_get_error() -> c_int {
        ERROR.get()
    }

    fn ol_setparameter_int(key: *const c_char, value: c_int) {
        // SAFETY: the host's pointer is as the header says.
        unsafe { set_number(key, value.into()) }
    }

    fn ol_setparameter_double(key: *const c_char, value: f64) {
        // SAFETY: the host's pointer is as the header says.
        unsafe { set_number(key, value) }
    }

    fn ol_setparameter_string(key: *const c_char, value: *const c_char) {
        // SAFETY: the host's pointers are as the header says.
        note(unsafe { setup::assign(text("the key", key), text("the value", value)) });
    }

    fn ol_getparameter_double(key: *const c_char, value: *mut f64) {
        // SAFETY: the host's pointers are as the header says.
        unsafe { output(value, get_number(key)) }
    }

    fn ol_getparameter_int(key: *const c_char, value: *mut c_int) {
        // SAFETY: the host's pointers are as the header says.
        unsafe {
            // Sherpa asks which reduction libraries to cite.
            let name = String::from_utf8_lossy(text("the key", key).unwrap_or_default());
            let number = match parse_name(&name) {
                Name::Irrelevant => 0.0,
                _ => get_number(key),
            };
            output(value, bornite::without_traps(|| number as c_int));
        }
    }

    fn ol_register_process(process: *const c_char, amplitude_type: c_int) -> c_int {
        // SAFETY: the host's pointer is as the header says.
        let process = reported(|| unsafe { text("the process", process) });
        process.map_or(-1, |process| {
            bornite::without_traps(|| register(&String::from_utf8_lossy(process), amplitude_type))
        })
    }

    /// Parameters and processes take effect at once.
    #[also(ol_parameters_flush, ol_tree_parameters_flush)]
    fn ol_start() {}

    fn ol_finish() {
        reported(session::unregister);
    }

    fn ol_n_external(id: c_int) -> c_int {
        legs(id) as c_int
    }

    fn ol_amplitudetype(id: c_int) -> c_int {
        let kind = with_meaning(id, |meaning| Ok(meaning.subprocess.kind));
        KINDS.iter().find(|k| Some(k.1) == kind).map_or(0, |k| k.0)
    }

    fn ol_phase_space_point(id: c_int, energy: f64, momenta: *mut f64) {
        // SAFETY: the host has five doubles for each leg.
        unsafe { output_all(momenta, random_point(id, energy)) }
    }

    fn ol_tree_colbasis_dim(
        id: c_int,
        flows: *mut c_int,
        element: *mut c_int,
        helicities: *mut c_int,
    ) {
        let sizes = with_process(id, |process| {
            let pdg = process.pdg();
            let (element, helicities) = (
                colour_basis::element_size(pdg),
                colour_basis::helicities(pdg),
            );
            Ok([process.n_colour_flows(), element, helicities.len()])
        });
        for (pointer, size) in [flows, element, helicities]
            .into_iter()
            .zip(sizes.unwrap_or_default())
        {
            // SAFETY: the host's pointers are as the header says.
            unsafe { output(pointer, size as c_int) };
        }
    }

    fn ol_tree_colbasis(id: c_int, basis: *mut c_int, needed: *mut c_int) {
        let found = with_process(id, |p| Ok((colour_basis::traces(p)?, p.n_colour_flows())));
        let (traces, flows) = found.unwrap_or_default();
        // SAFETY: the host has sized both by ol_tree_colbasis_dim.
        unsafe {
            output_all(basis, traces);
            output_all(needed, std::iter::repeat_n(1, flows * flows));
        }
    }

    fn ol_tree_colourflow(id: c_int, flows: *mut [c_int; 2]) {
        // SAFETY: the host has sized it by ol_tree_colbasis_dim.
        unsafe {
            output_all(
                flows,
                with_process(id, colour_basis::flows).unwrap_or_default(),
            )
        }
    }
);
