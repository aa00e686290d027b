//! Evaluations. None has a status: a failure gives NaN, and its reason goes to standard error.

use super::{input, output, reported};
use crate::Outcome;
use crate::evaluate::{Point, result_length};
use crate::polarisation::polarisation;
use crate::session::{self, Meaning};
use std::ffi::c_int;
use std::slice;

/// `acc` of a failed evaluation. It is finite because hosts test `acc > limit`, which NaN passes.
const BAD_ACCURACY: f64 = 1e30;

/// An output array whose length depends on the subprocess.
struct Results<F> {
    pointer: *mut f64,
    length: F,
    /// The length if no contract tells it.
    least: usize,
}

/// Runs `work` on the label's point and results, and fills those with NaN if anything fails.
///
/// # Safety
/// `momenta` is NULL or holds five doubles for each leg, and `results` is NULL or has its length.
unsafe fn with_point<T>(
    label: Outcome<c_int>,
    momenta: *const f64,
    alpha_s: f64,
    results: Results<impl Fn(&Meaning) -> usize>,
    work: impl Fn(&Point, &mut [f64]) -> Outcome<T>,
) -> Option<T> {
    let mut length = results.least;
    let value = reported(|| {
        session::with(|session| {
            let meaning = label.clone().and_then(|label| session.meaning(label));
            length = match &meaning {
                Ok(meaning) => (results.length)(meaning),
                // The host's array suits one of the subprocesses, so the shortest result fits.
                Err(_) => {
                    (session.meanings().map(|m| (results.length)(&m)).min()).unwrap_or(length)
                }
            };
            let meaning = meaning?;
            if momenta.is_null() || results.pointer.is_null() {
                return Err("the array of momenta or of results is NULL".into());
            }
            let n = meaning.channel.pdg.len();
            // SAFETY: the caller's promise. The point copies the momenta before anything is written.
            let point = Point::new(
                &meaning,
                unsafe { slice::from_raw_parts(momenta.cast(), n) },
                alpha_s,
            );
            // SAFETY: the caller's promise.
            let out = unsafe { slice::from_raw_parts_mut(results.pointer, length) };
            (point.and_then(|point| work(&point, out))).map_err(|reason| {
                format!(
                    "label {} ({}) gives NaN: {reason}",
                    meaning.subprocess.label, meaning.channel
                )
            })
        })
    });
    if value.is_none() && !results.pointer.is_null() {
        // SAFETY: the caller's promise.
        unsafe { slice::from_raw_parts_mut(results.pointer, length) }.fill(f64::NAN);
    }
    value
}

/// # Safety
/// As for `OLP_EvalSubProcess`.
pub(super) unsafe fn evaluate_blha1(
    label: Outcome<c_int>,
    momenta: *const f64,
    couplings: *const f64,
    rval: *mut f64,
) {
    let length = |meaning: &Meaning| result_length(meaning, true);
    let results = Results {
        pointer: rval,
        length,
        least: 4,
    };
    // SAFETY: the caller's promise.
    unsafe {
        let alpha_s = couplings.as_ref().copied().unwrap_or_else(session::alpha_s);
        with_point(label, momenta, alpha_s, results, |point, out| {
            point.evaluate(out, false)
        });
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn OLP_EvalSubProcess(
    label: c_int,
    momenta: *const f64,
    _mu: f64,
    couplings: *const f64,
    rval: *mut f64,
) {
    // SAFETY: the host's pointers are as the header says.
    unsafe { evaluate_blha1(Ok(label), momenta, couplings, rval) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn OLP_EvalSubProcess2(
    label: *const c_int,
    momenta: *const f64,
    _mu: *const f64,
    rval: *mut f64,
    acc: *mut f64,
) {
    let length = |meaning: &Meaning| result_length(meaning, false);
    let results = Results {
        pointer: rval,
        length,
        least: 1,
    };
    let work = |point: &Point, out: &mut [f64]| point.evaluate(out, !acc.is_null());
    // SAFETY: the host's pointers are as the header says.
    unsafe {
        let label = input("the label", label);
        let accuracy = with_point(label, momenta, session::alpha_s(), results, work);
        output(acc, accuracy.unwrap_or(BAD_ACCURACY));
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn OLP_Polvec(p: *const [f64; 4], q: *const [f64; 4], eps: *mut [f64; 8]) {
    // SAFETY: the host's pointers are as the header says.
    unsafe {
        let vector = reported(|| polarisation(&input("p", p)?, &input("q", q)?));
        output(eps, vector.unwrap_or([f64::NAN; 8]));
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn ol_evaluate_sc(
    label: c_int,
    momenta: *const f64,
    emitter: c_int,
    k: *const [f64; 4],
    res: *mut f64,
) {
    let length = |meaning: &Meaning| meaning.channel.pdg.len();
    let results = Results {
        pointer: res,
        length,
        least: 3,
    };
    // SAFETY: the host's pointers are as the header says.
    unsafe {
        let k = input("the spin vector", k);
        with_point(
            Ok(label),
            momenta,
            session::alpha_s(),
            results,
            |point, out| point.spin_by_vector(emitter, k.as_ref()?, out),
        );
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn ol_evaluate_scpowheg(
    label: c_int,
    momenta: *const f64,
    emitter: c_int,
    born: *mut f64,
    res: *mut f64,
) {
    let results = Results {
        pointer: res,
        length: |_: &Meaning| 16,
        least: 16,
    };
    let work = |point: &Point, out: &mut [f64]| {
        let (tree, tensor) = point.spin_tensor(emitter)?;
        out.copy_from_slice(&tensor);
        Ok(tree)
    };
    // SAFETY: the host's pointers are as the header says.
    unsafe {
        let tree = with_point(Ok(label), momenta, session::alpha_s(), results, work);
        output(born, tree.unwrap_or(f64::NAN));
    }
}
