//! Helicities, colour flows and amplitudes.

use super::{Arrays, bornite_process, given, guard};
use crate::observables::STATES;
use std::ptr::null;

/// Computes |M|^2, `out[n_points]`, for `helicities[n_points][n]`, with the factors of
/// bornite_evaluate: the sum over all configurations is its value. A helicity is -1 or +1, or 0 for
/// a Higgs boson and a longitudinal W or Z. It is that of the physical particle in the frame of the
/// momenta.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_evaluate_helicity(
    process: Option<&bornite_process>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    helicities: *const i32,
    out: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (process, points) = arrays.points(process, n_points, momenta, alpha_s)?;
        let helicities = arrays.input("helicities", helicities, process.n_legs())?;
        let out = arrays.output("out", out, 1)?;
        process.evaluate_helicity(points.momenta, points.alpha_s, helicities, out)
    })
}

/// Picks `helicities[n_points][n]` with a probability proportional to their |M|^2, from
/// `random[n_points]` in [0, 1]. A point that is bad or has no weight gets zeros.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_pick_helicities(
    process: Option<&bornite_process>,
    n_points: usize,
    momenta: *const f64,
    random: *const f64,
    helicities: *mut i32,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (process, points) = arrays.points(process, n_points, momenta, null())?;
        let helicities = arrays.output("helicities", helicities, process.n_legs())?;
        let random = arrays.input("random", random, 1)?;
        process.pick_helicities(points.momenta, random, helicities)
    })
}

/// Picks a leading-colour flow by weight, from `random[n_points]` in [0, 1], as Les Houches tags
/// `tags[n_points][n][2]`: colour and anticolour, from 501, or 0. The weights are those of
/// `helicities[n_points][n]`, or summed over helicities if that is NULL. A point that is bad or
/// has no weight gets zeros, which stand for "no flow".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_pick_colour_flow(
    process: Option<&bornite_process>,
    n_points: usize,
    momenta: *const f64,
    helicities: *const i32,
    random: *const f64,
    tags: *mut i32,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (process, points) = arrays.points(process, n_points, momenta, null())?;
        let helicities = arrays.optional_input("helicities", helicities, process.n_legs())?;
        let random = arrays.input("random", random, 1)?;
        let tags = arrays.output("tags", tags.cast(), process.n_legs())?;
        process.pick_colour_flow(points.momenta, helicities, random, tags)
    })
}

/// Gives the colour-ordered amplitudes for `helicities[n_points][n]`, with all couplings, as real
/// and imaginary parts in `out[n_points][n_flows][2]`. With the matrix C of bornite_colour_matrix,
/// sum A_a* C_ab A_b over the two divisors is the value of bornite_evaluate_helicity.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_amplitudes(
    process: Option<&bornite_process>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    helicities: *const i32,
    out: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    // A Complex64 is two doubles.
    guard(|arrays| unsafe {
        let (process, points) = arrays.points(process, n_points, momenta, alpha_s)?;
        let helicities = arrays.input("helicities", helicities, process.n_legs())?;
        let out = arrays.output("out", out.cast(), process.n_colour_flows())?;
        process.amplitudes(points.momenta, points.alpha_s, helicities, out)
    })
}

/// Gives the spin-density matrix of the legs or resonances `first` and `second`, as real and imaginary parts in
/// `out[n_points][9][9][2]`. The number n + r stands for resonance r of bornite_process_resonances.
///
/// Entry (a, b) is the sum of M(a) M*(b) over all other spins and all colours, with the factors of bornite_evaluate.
/// The helicities h and h' of the two have the index 3 (h + 1) + h' + 1. A leg's states are the standard ones of
/// a spin along z in the axes (theta, phi, p) of its momentum, with phi = 0 on the z axis. The trace for two legs is |M|^2.
/// The amplitudes of a resonance include its decay, so on its pole all its entries add up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_spin_density(
    process: Option<&bornite_process>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    first: usize,
    second: usize,
    out: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    // A Complex64 is two doubles.
    guard(|arrays| unsafe {
        let (process, points) = arrays.points(process, n_points, momenta, alpha_s)?;
        let out = arrays.output("out", out.cast(), STATES * STATES)?;
        process.spin_density(points, [first, second], out)
    })
}

/// Gives the size n_flows of the colour basis of bornite_amplitudes; 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_n_colour_flows(process: Option<&bornite_process>) -> usize {
    process.map_or(0, |process| process.n_colour_flows())
}

/// Gives the colour basis of bornite_amplitudes, as Les Houches tags `tags[n_flows][n][2]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_colour_flows(
    process: Option<&bornite_process>,
    tags: *mut i32,
) -> i32 {
    // SAFETY: there is one array, whose length the handle gives.
    guard(|_| unsafe {
        let process = given("process", process)?;
        let mut arrays = Arrays::new(process.n_colour_flows());
        process.colour_flows(arrays.output("tags", tags.cast(), process.n_legs())?)
    })
}

/// Gives the real, symmetric colour matrix of the basis of bornite_amplitudes,
/// `matrix[n_flows][n_flows]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_colour_matrix(
    process: Option<&bornite_process>,
    matrix: *mut f64,
) -> i32 {
    // SAFETY: there is one array, whose length the handle gives.
    guard(|_| unsafe {
        let process = given("process", process)?;
        let flows = process.n_colour_flows();
        process.colour_matrix(Arrays::new(flows).output("matrix", matrix, flows)?)
    })
}
