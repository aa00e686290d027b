//! Evaluations. None has a status: a failure gives NaN, and its reason goes to standard error.

use super::{input, output, output_all, reported, tell};
use crate::channel::MOST_LEGS;
use crate::error::{Error, Result};
use crate::evaluate::{HostLegs, Point, result_length};
use crate::loops::{self, Call};
use crate::order::Kind;
use crate::polarisation::polarisation;
use crate::session::{self, Meaning};
use std::ffi::c_int;
use std::slice;

/// `acc` of a failed evaluation. It is finite because hosts test `acc > limit`, which NaN passes.
pub(super) const BAD_ACCURACY: f64 = 1e30;

/// An output array whose length depends on the subprocess.
pub(super) struct Results<F> {
    pub pointer: *mut f64,
    pub length: F,
    /// The length if no contract tells it.
    pub least: usize,
}

/// Runs `work` on the label's legs and results, and fills those with NaN if anything fails.
///
/// # Safety
/// `momenta` is NULL or holds five doubles for each leg, and `results` is NULL or has its length.
pub(super) unsafe fn with_legs<T>(
    label: Result<c_int>,
    momenta: *const f64,
    results: Results<impl Fn(&Meaning) -> usize>,
    work: impl FnOnce(&Meaning, HostLegs, &mut [f64]) -> Result<T>,
) -> Option<T> {
    let mut length = results.least;
    let value = reported(|| {
        session::with(|session| {
            let meaning = match &label {
                Ok(label) => session.meaning(*label),
                Err(error) => Err(error.clone()),
            };
            length = match &meaning {
                Ok(meaning) => (results.length)(meaning),
                // The host's array suits one of the subprocesses, and if some had this label, one
                // of those. So the shortest result fits.
                Err(_) => {
                    let shortest = |any_label: bool| {
                        let fits = |m: &Meaning| any_label || label == Ok(m.subprocess.label);
                        session
                            .meanings()
                            .filter(fits)
                            .map(|m| (results.length)(&m))
                            .min()
                    };
                    shortest(false).or_else(|| shortest(true)).unwrap_or(length)
                }
            };
            let meaning = meaning?;
            if momenta.is_null() || results.pointer.is_null() {
                return Err(Error::Null("the array of momenta or of results"));
            }
            let n = meaning.channel.pdg.len();
            let (mut copies, mut masses) = ([[0.0; 4]; MOST_LEGS], [0.0; MOST_LEGS]);
            // SAFETY: the pointer is not NULL, and so has five doubles for each leg.
            let given: &[[f64; 5]] = unsafe { slice::from_raw_parts(momenta.cast(), n) };
            for ((p, mass), &[e, x, y, z, m]) in copies.iter_mut().zip(&mut masses).zip(given) {
                (*p, *mass) = ([e, x, y, z], m);
            }
            let legs = HostLegs {
                momenta: &copies[..n],
                masses: &masses[..n],
            };
            // SAFETY: the pointer is not NULL. The momenta have been copied, so it may overlap them.
            let out = unsafe { slice::from_raw_parts_mut(results.pointer, length) };
            work(&meaning, legs, out).map_err(|reason| {
                let (label, channel) = (meaning.subprocess.label, meaning.channel);
                reason.at(format_args!("label {label} ({channel}) gives NaN"))
            })
        })
    });
    if value.is_none() {
        // SAFETY: `length` is that of the results, or less.
        unsafe { output_all(results.pointer, std::iter::repeat_n(f64::NAN, length)) };
    }
    value
}

/// Evaluates any subprocess as BLHA lays it out. Only a call of BLHA1 has an `alpha_s`. Returns the
/// accuracy.
fn subprocess(
    meaning: &Meaning,
    legs: HostLegs,
    (mu, alpha_s): (Result<f64>, Option<f64>),
    out: &mut [f64],
    estimate: bool,
) -> Result<f64> {
    let is_blha1 = alpha_s.is_some();
    let alpha_s = alpha_s.unwrap_or_else(|| meaning.alpha_s());
    if meaning.subprocess.kind != Kind::Loop {
        return Point::new(meaning, legs.momenta, alpha_s)?.evaluate(out, estimate);
    }
    let mu = mu?;
    let regulator = session::regulator_beside(mu);
    let call = Call {
        mu,
        regulator,
        alpha_s,
        is_blha1,
    };
    let (values, accuracy) = loops::evaluate(meaning, legs, call)?;
    out.copy_from_slice(&values);
    Ok(accuracy)
}

/// # Safety
/// As for `OLP_EvalSubProcess`.
pub(super) unsafe fn evaluate_blha1(
    label: Result<c_int>,
    momenta: *const f64,
    mu: Result<f64>,
    couplings: *const f64,
    rval: *mut f64,
) {
    let length = |meaning: &Meaning| result_length(meaning, true);
    let results = Results {
        pointer: rval,
        length,
        least: 4,
    };
    // SAFETY: the caller passes the host's pointers, which are as the header says.
    unsafe {
        let alpha_s = couplings.as_ref().copied();
        with_legs(label, momenta, results, |meaning, legs, out| {
            subprocess(meaning, legs, (mu, alpha_s), out, false)
        });
    }
}

export!(
    fn OLP_EvalSubProcess(
        label: c_int,
        momenta: *const f64,
        mu: f64,
        couplings: *const f64,
        rval: *mut f64,
    ) {
        // SAFETY: the host's pointers are as the header says.
        unsafe { evaluate_blha1(Ok(label), momenta, Ok(mu), couplings, rval) }
    }

    #[also(OLP_EvalSubProcess2_VBFNLO, olp_evalsubprocess2_)]
    fn OLP_EvalSubProcess2(
        label: *const c_int,
        momenta: *const f64,
        mu: *const f64,
        rval: *mut f64,
        acc: *mut f64,
    ) {
        let length = |meaning: &Meaning| result_length(meaning, false);
        let results = Results {
            pointer: rval,
            length,
            least: 1,
        };
        // SAFETY: the host's pointers are as the header says.
        unsafe {
            let (label, mu) = (input("the label", label), input("mu", mu));
            let accuracy = with_legs(label, momenta, results, |meaning, legs, out| {
                subprocess(meaning, legs, (mu, None), out, !acc.is_null())
            });
            output(acc, accuracy.unwrap_or(BAD_ACCURACY));
        }
    }

    #[also(OLP_Polvec_VBFNLO, olp_polvec_)]
    fn OLP_Polvec(p: *const [f64; 4], q: *const [f64; 4], eps: *mut [f64; 8]) {
        // SAFETY: the host's pointers are as the header says.
        unsafe {
            let vector = reported(|| polarisation(&input("p", p)?, &input("q", q)?));
            output(eps, vector.unwrap_or([f64::NAN; 8]));
        }
    }

    /// Herwig stops on a negative weight, and would take 0 for a point outside its cuts.
    #[also(OLP_PhaseSpacePoint_VBFNLO, olp_phasespacepoint_)]
    fn OLP_PhaseSpacePoint(
        _label: *const c_int,
        _channel: *const f64,
        _random: *const f64,
        _momenta: *mut f64,
        weight: *mut f64,
    ) {
        tell(&Error::Lacks("phase-space generator: use the host's own").at("OLP_PhaseSpacePoint"));
        // SAFETY: the host's pointer is as the header says.
        unsafe { output(weight, -1.0) }
    }
);
