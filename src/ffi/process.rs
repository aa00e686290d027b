//! Making a process and asking what it is.

use super::boundary::guard;
use super::model::bornite_model;
use super::notes::Notes;
use super::pointers::{Arrays, create, destroy, handle, store, text};
use crate::api::Process;
use std::ffi::c_char;

/// One partonic process, compiled.
pub struct bornite_process(pub(super) Process, pub(super) Notes);

impl From<Process> for bornite_process {
    fn from(process: Process) -> Self {
        let notes = Notes::new(process.notes());
        Self(process, notes)
    }
}

/// Compiles a process written as in MadGraph, such as "g g > t t~ g" or "u u > u u QED^2==2".
/// With no coupling order named, it has its lowest electroweak one. It copies the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_init(
    model: *const bornite_model,
    process: *const c_char,
    out: *mut *mut bornite_process,
) -> i32 {
    // SAFETY: the inputs are only read, and `create` writes `out` once it has done with them.
    guard(|| unsafe {
        create(out, || {
            let model = &handle("model", model)?.0;
            Process::new(model, &text("process", process)?.to_string_lossy()).map(Into::into)
        })
    })
}

/// Compiles a process from `pdg[n_legs]`, the `n_in` incoming legs first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_init_pdg(
    model: *const bornite_model,
    n_in: usize,
    n_legs: usize,
    pdg: *const i32,
    out: *mut *mut bornite_process,
) -> i32 {
    // SAFETY: the inputs are only read, and `create` writes `out` once it has done with them.
    guard(|| unsafe {
        create(out, || {
            let model = &handle("model", model)?.0;
            Process::from_pdg(model, n_in, Arrays::new().input("pdg", pdg, n_legs, 1)?)
                .map(Into::into)
        })
    })
}

/// Frees a process and its scratch memory. NULL does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_free(process: *mut bornite_process) {
    // SAFETY: the handle is NULL or from `create`, and the host gives it up.
    unsafe { destroy(process) }
}

/// Gives the number of legs, incoming and outgoing; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_n_legs(process: *const bornite_process) -> usize {
    // SAFETY: NULL becomes `None`, and any other handle is a live box from `create`.
    unsafe { process.as_ref() }.map_or(0, |process| process.0.n_legs())
}

/// Gives the number of incoming legs; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_n_incoming(process: *const bornite_process) -> usize {
    // SAFETY: NULL becomes `None`, and any other handle is a live box from `create`.
    unsafe { process.as_ref() }.map_or(0, |process| process.0.n_incoming())
}

/// Gives the legs' PDG codes, `pdg[n]`, and masses in GeV, `masses[n]`. Either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_legs(
    process: *const bornite_process,
    pdg: *mut i32,
    masses: *mut f64,
) -> i32 {
    // SAFETY: the outputs are written one at a time, at lengths that the handle gives.
    guard(|| unsafe {
        let process = &handle("process", process)?.0;
        store("pdg", pdg, process.pdg().iter().copied())?;
        store("masses", masses, process.masses().iter().copied())
    })
}

/// Gives the powers of alpha_s and alpha in |M|^2, or in its first term if it has several: see
/// bornite_process_terms. Either pointer may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_coupling_powers(
    process: *const bornite_process,
    alpha_s_power: *mut usize,
    alpha_power: *mut usize,
) -> i32 {
    // SAFETY: the outputs are written one at a time, at lengths that the handle gives.
    guard(|| unsafe {
        let process = &handle("process", process)?.0;
        store("alpha_s_power", alpha_s_power, [process.alpha_s_power()])?;
        store("alpha_power", alpha_power, [process.alpha_power()])
    })
}

/// Gives the number of terms of |M|^2 with different powers of alpha_s and alpha; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_n_terms(process: *const bornite_process) -> usize {
    // SAFETY: NULL becomes `None`, and any other handle is a live box from `create`.
    unsafe { process.as_ref() }.map_or(0, |process| process.0.terms().len())
}

/// Gives the powers in each term, `alpha_s_powers[n_terms]` and `alpha_powers[n_terms]`, by rising
/// power of alpha and then of alpha_s. Either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_terms(
    process: *const bornite_process,
    alpha_s_powers: *mut usize,
    alpha_powers: *mut usize,
) -> i32 {
    // SAFETY: the outputs are written one at a time, at lengths that the handle gives.
    guard(|| unsafe {
        let terms = handle("process", process)?.0.terms();
        store(
            "alpha_s_powers",
            alpha_s_powers,
            terms.iter().map(|term| term.alpha_s),
        )?;
        store(
            "alpha_powers",
            alpha_powers,
            terms.iter().map(|term| term.alpha),
        )
    })
}

/// Gives what every value has been divided by: the number of initial spin and colour states, and
/// the factorials of identical final particles. Each is 1 if its option is off. Either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_divisors(
    process: *const bornite_process,
    average: *mut f64,
    symmetry: *mut f64,
) -> i32 {
    // SAFETY: the outputs are written one at a time, at lengths that the handle gives.
    guard(|| unsafe {
        let process = &handle("process", process)?.0;
        store("average", average, [process.average_divisor()])?;
        store("symmetry", symmetry, [process.symmetry_divisor()])
    })
}

/// Gives the back end that the process runs on: "avx512", "avx2", "neon" or "scalar"; "" for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_process_backend(process: *const bornite_process) -> *const c_char {
    // SAFETY: NULL becomes `None`, and any other handle is a live box from `create`.
    let process = unsafe { process.as_ref() };
    process
        .map_or(c"", |process| process.0.backend().c_name())
        .as_ptr()
}

/// Gives a random point, `momenta[n][4]`, in the rest frame at the total `energy` in GeV; the same
/// for the same seed. The mass of a lone incoming or outgoing leg takes the place of `energy`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_random_point(
    process: *const bornite_process,
    energy: f64,
    seed: u64,
    momenta: *mut f64,
) -> i32 {
    // SAFETY: there is one array, whose length the handle gives.
    guard(|| unsafe {
        let process = &handle("process", process)?.0;
        let momenta = Arrays::new().output("momenta", momenta, process.n_legs(), 4)?;
        momenta.copy_from_slice(process.random_point(energy, seed)?.as_flattened());
        Ok(())
    })
}

/// Repairs `momenta[n_points][n][4]` that were rounded or carry other masses: puts each leg on
/// its shell and balances the point, keeping the total incoming momentum.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_put_on_shell(
    process: *const bornite_process,
    n_points: usize,
    momenta: *mut f64,
) -> i32 {
    // SAFETY: there is one array, whose length the handle gives.
    guard(|| unsafe {
        let process = &handle("process", process)?.0;
        process.put_on_shell(Arrays::new().output(
            "momenta",
            momenta.cast(),
            n_points,
            process.n_legs(),
        )?)
    })
}
