//! |M|² and its correlators.

use super::{bornite_process, guard};
use crate::observables::Values;

/// Computes |M|^2, `born[n_points]`, with all couplings, summed over final and averaged over
/// initial spins and colours, times the symmetry factor of identical final particles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_evaluate(
    process: Option<&bornite_process>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    born: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (process, points) = arrays.points(process, n_points, momenta, alpha_s)?;
        process.compute(points, Values::new().born(arrays.output("born", born, 1)?))
    })
}

/// Gives the value of each term that bornite_process_terms lists, `values[n_points][n_terms]`, with
/// its couplings. Their sum is |M|^2. An interference term may be negative.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_evaluate_terms(
    process: Option<&bornite_process>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    values: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (process, points) = arrays.points(process, n_points, momenta, alpha_s)?;
        let values = arrays.output("values", values, process.terms().len())?;
        process.evaluate_terms(points.momenta, points.alpha_s, values)
    })
}

/// Computes what bornite_evaluate does, with a cautious bound on each value's relative error in
/// `accuracy[n_points]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_evaluate_with_accuracy(
    process: Option<&bornite_process>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    born: *mut f64,
    accuracy: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (process, points) = arrays.points(process, n_points, momenta, alpha_s)?;
        let born = arrays.output("born", born, 1)?;
        let accuracy = arrays.output("accuracy", accuracy, 1)?;
        process.compute(points, Values::new().born(born).accuracy(accuracy))
    })
}

/// `born[n_points]`, the colour correlators `colour[n_points][n][n]` and the spin tensors
/// `spin[n_points][n][4][4]`. An output that is NULL is not computed.
///
/// colour[i][k] = <M|T_i.T_k|M> in Catani and Seymour's signs: the diagonal is C_i born and each
/// row sums to zero. spin[i][mu][nu] = Re sum M^mu M^nu* for gluon or photon i, with upper indices, so that
/// -g_mu_nu spin^mu^nu = born; other legs have zeros.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_correlators(
    process: Option<&bornite_process>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    born: *mut f64,
    colour: *mut f64,
    spin: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (process, points) = arrays.points(process, n_points, momenta, alpha_s)?;
        let legs = process.n_legs();
        let born = arrays.optional_output("born", born, 1)?;
        let colour = arrays.optional_output("colour", colour, legs * legs)?;
        let spin = arrays.optional_output("spin", spin, legs * 16)?;
        process.correlators(points.momenta, points.alpha_s, born, colour, spin)
    })
}

/// Fills `out[n_points][n]` = <v.M|T_i.T_k|v.M> for the gluon i = `emitter`, each leg k, and real
/// vectors `v[n_points][4]` with v.p_i = 0. It is quadratic in v, which is not normalised.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_spin_colour_correlators(
    process: Option<&bornite_process>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    emitter: usize,
    v: *const f64,
    out: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (process, points) = arrays.points(process, n_points, momenta, alpha_s)?;
        let v = arrays.input("v", v.cast(), 1)?;
        let out = arrays.output("out", out, process.n_legs())?;
        process.spin_colour_correlators(points.momenta, points.alpha_s, emitter, v, out)
    })
}
