//! Making a process and asking what it is.

use super::{Arrays, bornite_model, create, destroy, given, guard, store, text};
use crate::api::Process;
use std::ffi::{CString, c_char};

/// One partonic process, compiled.
pub struct bornite_process(pub(super) Process, pub(super) CString);

/// Compiles a process written as in MadGraph, such as "g g > t t~ g" or "u u > u u QED^2==2".
/// With no coupling order named, it has its lowest electroweak one. It copies the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_init(
    model: Option<&bornite_model>,
    process: *const c_char,
    out: *mut *mut bornite_process,
) -> i32 {
    // SAFETY: the inputs are only read, and `create` writes `out` once it has done with them.
    unsafe {
        create(out, || {
            Process::new(&given("model", model)?.0, &text("process", process)?)
        })
    }
}

/// Compiles a process from `pdg[n_legs]`, the `n_in` incoming legs first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_init_pdg(
    model: Option<&bornite_model>,
    n_in: usize,
    n_legs: usize,
    pdg: *const i32,
    out: *mut *mut bornite_process,
) -> i32 {
    // SAFETY: the inputs are only read, and `create` writes `out` once it has done with them.
    unsafe {
        create(out, || {
            let model = &given("model", model)?.0;
            Process::from_pdg(model, n_in, Arrays::new(n_legs).input("pdg", pdg, 1)?)
        })
    }
}

/// Frees a process and its scratch memory. NULL does nothing.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_process_free(process: Option<Box<bornite_process>>) {
    destroy(process)
}

/// Gives the number of legs, incoming and outgoing; 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_process_n_legs(process: Option<&bornite_process>) -> usize {
    process.map_or(0, |process| process.n_legs())
}

/// Gives the number of incoming legs; 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_process_n_incoming(process: Option<&bornite_process>) -> usize {
    process.map_or(0, |process| process.n_incoming())
}

/// Gives the legs' PDG codes, `pdg[n]`, and masses in GeV, `masses[n]`. Either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_legs(
    process: Option<&bornite_process>,
    pdg: *mut i32,
    masses: *mut f64,
) -> i32 {
    // SAFETY: the outputs are written one at a time, at lengths that the handle gives.
    guard(|_| unsafe {
        let process = given("process", process)?;
        store("pdg", pdg, process.pdg().iter().copied())?;
        store("masses", masses, process.masses().iter().copied())
    })
}

/// Gives the number of resonances that a decay chain declares; 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_process_n_resonances(process: Option<&bornite_process>) -> usize {
    process.map_or(0, |process| process.resonances().len())
}

/// Gives each declared resonance before those in its decay: its code, `pdg[n_resonances]`, and the first and last
/// of the legs that it ends in, `first_legs[n_resonances]` and `last_legs[n_resonances]`. Any may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_resonances(
    process: Option<&bornite_process>,
    pdg: *mut i32,
    first_legs: *mut usize,
    last_legs: *mut usize,
) -> i32 {
    // SAFETY: the outputs are written one at a time, at lengths that the handle gives.
    guard(|_| unsafe {
        let all = given("process", process)?.resonances().iter();
        store("pdg", pdg, all.clone().map(|own| own.pdg))?;
        store(
            "first_legs",
            first_legs,
            all.clone().map(|own| own.legs.start),
        )?;
        store("last_legs", last_legs, all.map(|own| own.legs.end - 1))
    })
}

/// Gives the powers of alpha_s and alpha in |M|^2, or in its first term if it has several: see
/// bornite_process_terms. Either pointer may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_coupling_powers(
    process: Option<&bornite_process>,
    alpha_s_power: *mut usize,
    alpha_power: *mut usize,
) -> i32 {
    // SAFETY: the outputs are written one at a time, at lengths that the handle gives.
    guard(|_| unsafe {
        let process = given("process", process)?;
        store("alpha_s_power", alpha_s_power, [process.alpha_s_power()])?;
        store("alpha_power", alpha_power, [process.alpha_power()])
    })
}

/// Gives the number of terms of |M|^2 with different powers of alpha_s and alpha; 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_process_n_terms(process: Option<&bornite_process>) -> usize {
    process.map_or(0, |process| process.terms().len())
}

/// Gives the powers in each term, `alpha_s_powers[n_terms]` and `alpha_powers[n_terms]`, by rising
/// power of alpha and then of alpha_s. Either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_terms(
    process: Option<&bornite_process>,
    alpha_s_powers: *mut usize,
    alpha_powers: *mut usize,
) -> i32 {
    // SAFETY: the outputs are written one at a time, at lengths that the handle gives.
    guard(|_| unsafe {
        let terms = given("process", process)?.terms().iter();
        let strong = terms.clone().map(|term| term.alpha_s);
        store("alpha_s_powers", alpha_s_powers, strong)?;
        store("alpha_powers", alpha_powers, terms.map(|term| term.alpha))
    })
}

/// Gives what every value has been divided by: the number of initial spin and colour states, and
/// the factorials of identical final particles. Each is 1 if its option is off. Either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_divisors(
    process: Option<&bornite_process>,
    average: *mut f64,
    symmetry: *mut f64,
) -> i32 {
    // SAFETY: the outputs are written one at a time, at lengths that the handle gives.
    guard(|_| unsafe {
        let process = given("process", process)?;
        store("average", average, [process.average_divisor()])?;
        store("symmetry", symmetry, [process.symmetry_divisor()])
    })
}

/// Gives the back end that the process runs on: "avx512", "avx2", "neon" or "scalar"; "" for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_process_backend(process: Option<&bornite_process>) -> *const c_char {
    let backend = process.map(|process| process.backend().c_name());
    backend.unwrap_or_default().as_ptr()
}

/// Gives a random point, `momenta[n][4]`, in the rest frame at the total `energy` in GeV; the same
/// for the same seed. The mass of a lone incoming or outgoing leg takes the place of `energy`.
/// The resonances of a chain are on their poles where there is room.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_random_point(
    process: Option<&bornite_process>,
    energy: f64,
    seed: u64,
    momenta: *mut f64,
) -> i32 {
    // SAFETY: there is one array, whose length the handle gives.
    guard(|arrays| unsafe {
        let process = given("process", process)?;
        let momenta = arrays.output("momenta", momenta.cast(), process.n_legs())?;
        momenta.copy_from_slice(&process.random_point(energy, seed)?);
        Ok(())
    })
}

/// Repairs `momenta[n_points][n][4]` that were rounded or carry other masses: puts each leg on
/// its shell and balances the point, keeping the total incoming momentum and the invariant mass of
/// each declared resonance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_put_on_shell(
    process: Option<&bornite_process>,
    n_points: usize,
    momenta: *mut f64,
) -> i32 {
    // SAFETY: there is one array, whose length the handle gives.
    guard(|_| unsafe {
        let process = given("process", process)?;
        let momenta = Arrays::new(n_points).output("momenta", momenta.cast(), process.n_legs())?;
        process.put_on_shell(momenta)
    })
}
