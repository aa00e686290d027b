//! The insertion operators.

use super::{bornite_process, guard};
use crate::channels::COLUMNS;
use crate::subtraction::insertion::Convolution;

/// <M|I|M> of a Born process at the renormalisation scales `mu_r[n_points]`, in GeV.
///
/// `out[n_points][3]` gets the coefficients of 1/eps^2, 1/eps and 1, with alpha_s/2pi included and
/// (4pi)^eps/Gamma(1 - eps) taken out. A scale that is not positive makes its point a bad one.
/// A massive incoming parton is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_insertion_i(
    born: Option<&bornite_process>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    mu_r: *const f64,
    out: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (born, points) = arrays.points(born, n_points, momenta, alpha_s)?;
        let mu_r = arrays.input("mu_r", mu_r, 1)?;
        let out = arrays.output("out", out, 3)?;
        born.insertion_i(points.momenta, points.alpha_s, mu_r, out)
    })
}

/// K + P in the MSbar scheme, for the Born whose parton a on `beam` (0 or 1) carries the fraction
/// `eta[n_points]` of its hadron, at the factorisation scales `mu_f[n_points]`, in GeV.
///
/// With number densities f, what K + P adds to f_a(eta) born is the integral over eta < x < 1 of
/// sum_b shifted[6 + b] f_b(eta/x) + unshifted f_a(eta), where b is a quark's PDG code or 0 for
/// the gluon. The call gives `shifted[n_points][13]` and `unshifted[n_points]` at `x[n_points]`.
/// End-point terms are spread evenly over x, so one random x for each event is enough. A point is
/// bad unless 0 < eta <= x < 1 and its scale is positive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_insertion_kp(
    born: Option<&bornite_process>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    mu_f: *const f64,
    beam: usize,
    eta: *const f64,
    x: *const f64,
    shifted: *mut f64,
    unshifted: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (born, points) = arrays.points(born, n_points, momenta, alpha_s)?;
        let convolution = Convolution {
            beam,
            mu_f: arrays.input("mu_f", mu_f, 1)?,
            eta: arrays.input("eta", eta, 1)?,
            x: arrays.input("x", x, 1)?,
            shifted: arrays.output("shifted", shifted, COLUMNS)?,
            unshifted: arrays.output("unshifted", unshifted, 1)?,
        };
        born.k_plus_p(points, convolution)
    })
}
