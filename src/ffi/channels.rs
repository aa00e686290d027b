//! Sets of flavour channels.

use super::{Arrays, bornite_model, bornite_process, create, destroy, given, guard, text};
use crate::api::Channels;
use crate::channels::{COLUMNS, TABLE};
use crate::driver::Call;
use crate::observables::{Values, pick_channel};
use crate::subtraction::insertion::Convolution;
use std::ffi::{CString, c_char};

/// All the flavour channels of a process such as "p p > e+ e- j j", compiled.
pub struct bornite_channels(pub(super) Channels, pub(super) CString);

/// Compiles a set written as in MadGraph. p and j are the gluon and the massless quarks, and l+, l-,
/// vl and vl~ the leptons of the first two generations. Definitions may come first, as in
/// "define bj = b b~; p p > z bj". With no coupling order named, it has the channels of the lowest
/// electroweak order that any has. It copies the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_init(
    model: Option<&bornite_model>,
    process: *const c_char,
    out: *mut *mut bornite_channels,
) -> i32 {
    // SAFETY: the inputs are only read, and `create` writes `out` once it has done with them.
    unsafe {
        create(out, || {
            Channels::new(&given("model", model)?.0, &text("process", process)?)
        })
    }
}

/// Compiles a set of the `n_channels` channels `pdg[n_channels][n_legs]`, each with its `n_in` incoming
/// legs first. Channels and legs keep their order, and a leg must have one mass in all channels.
/// `orders` is a text such as "QED==2", or "" for the lowest electroweak order that any channel has.
/// A channel with no graph of these orders is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_init_pdg(
    model: Option<&bornite_model>,
    n_in: usize,
    n_legs: usize,
    n_channels: usize,
    pdg: *const i32,
    orders: *const c_char,
    out: *mut *mut bornite_channels,
) -> i32 {
    // SAFETY: the inputs are only read, and `create` writes `out` once it has done with them.
    unsafe {
        create(out, || {
            let model = &given("model", model)?.0;
            let pdg = Arrays::new(n_channels).input("pdg", pdg, n_legs)?;
            Channels::from_pdg(model, n_in, n_legs, pdg, &text("orders", orders)?)
        })
    }
}

/// Frees a set and its scratch memory. NULL does nothing.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_channels_free(channels: Option<Box<bornite_channels>>) {
    destroy(channels)
}

/// Gives the number of channels; 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_channels_count(channels: Option<&bornite_channels>) -> usize {
    channels.map_or(0, |set| set.len())
}

/// Gives the number of legs n, incoming and outgoing; 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn bornite_channels_n_legs(channels: Option<&bornite_channels>) -> usize {
    channels.map_or(0, |set| set.n_legs())
}

/// Gives the PDG codes `pdg[n]` of channel `index`. Named legs keep their places; which jet gets
/// which parton is the library's choice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_pdg(
    channels: Option<&bornite_channels>,
    index: usize,
    pdg: *mut i32,
) -> i32 {
    // SAFETY: there is one array, whose length the handle gives.
    guard(|arrays| unsafe {
        let codes = given("channels", channels)?.pdg(index)?;
        let out = arrays.output("pdg", pdg, codes.len());
        out.map(|out| out.copy_from_slice(codes))
    })
}

/// Gives channel `index` as a process of the set's orders, for its masses, random points,
/// helicities and colour flows. The set compiles it once and keeps it, so later calls are cheap.
/// Free each handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_process(
    channels: Option<&bornite_channels>,
    index: usize,
    out: *mut *mut bornite_process,
) -> i32 {
    // SAFETY: the inputs are only read, and `create` writes `out` once it has done with them.
    unsafe { create(out, || given("channels", channels)?.process(index).cloned()) }
}

/// |M|^2 of each channel, `values[n_points][count]`, and their sums by incoming partons,
/// `table[n_points][13][13]`. Either may be NULL.
///
/// A table's indices are the PDG codes plus 6, with the gluon, and a beam that is no parton, in the
/// middle. The cross section is the sum of f_a f_b table[a][b].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_evaluate(
    channels: Option<&bornite_channels>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    values: *mut f64,
    table: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (set, points) = arrays.points(channels, n_points, momenta, alpha_s)?;
        let values = arrays.optional_output("values", values, set.len())?;
        let table = arrays.optional_output("table", table, TABLE)?;
        set.evaluate(points.momenta, points.alpha_s, values, table)
    })
}

/// Computes `values[n_points][count]` and `table[n_points][13][13]` as bornite_channels_evaluate does,
/// and `accuracy[n_points]`, a cautious bound on the error of each point's values, relative to the
/// largest of them. `values` and `table` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_evaluate_with_accuracy(
    channels: Option<&bornite_channels>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    values: *mut f64,
    table: *mut f64,
    accuracy: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (set, points) = arrays.points(channels, n_points, momenta, alpha_s)?;
        let mut outputs = Values::new();
        outputs.born = arrays.optional_output("values", values, set.len())?;
        outputs.table = arrays.optional_output("table", table, TABLE)?;
        outputs.accuracy = Some(arrays.output("accuracy", accuracy, 1)?);
        set.compute(points, outputs)
    })
}

/// Computes what bornite_correlators does for every channel: `born[n_points][count]`,
/// `colour[n_points][count][n][n]` and `spin[n_points][count][n][4][4]`. Any of them may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_correlators(
    channels: Option<&bornite_channels>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    born: *mut f64,
    colour: *mut f64,
    spin: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (set, points) = arrays.points(channels, n_points, momenta, alpha_s)?;
        let (count, n) = (set.len(), set.n_legs());
        let born = arrays.optional_output("born", born, count)?;
        let colour = arrays.optional_output("colour", colour, count * n * n)?;
        let spin = arrays.optional_output("spin", spin, count * n * 16)?;
        set.correlators(points.momenta, points.alpha_s, born, colour, spin)
    })
}

/// Picks `index[n_points]`, a channel for each point, with a probability proportional to
/// |f_a f_b value|, from `random[n_points]` in [0, 1]. `densities[n_points][2][13]` are those of the
/// two beams, indexed as a table is. A point that is bad or has no weight gets -1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_pick(
    channels: Option<&bornite_channels>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    densities: *const f64,
    random: *const f64,
    index: *mut i64,
) -> i32 {
    let number = |channel: Option<usize>| channel.map_or(-1, |channel| channel as i64);
    let inputs = [momenta, alpha_s, densities, random];
    // SAFETY: the arrays have the lengths that are stated above.
    unsafe { pick(channels, n_points, inputs, index, number) }
}

/// Does the work of bornite_channels_pick, and stores each channel as `number` counts it.
pub(super) unsafe fn pick<T>(
    channels: Option<&bornite_channels>,
    n_points: usize,
    [momenta, alpha_s, densities, random]: [*const f64; 4],
    index: *mut T,
    number: fn(Option<usize>) -> T,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (set, points) = arrays.points(channels, n_points, momenta, alpha_s)?;
        let densities = arrays.input("densities", densities, 2 * COLUMNS)?;
        let random = arrays.input("random", random, 1)?;
        let index = arrays.output("index", index, 1)?;
        let call = Call::new(set.set(), points)?;
        pick_channel(&call, densities, random, index, number)
    })
}

/// Sums bornite_insertion_i over the channels into `tables[n_points][3][13][13]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_insertion_i(
    channels: Option<&bornite_channels>,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    mu_r: *const f64,
    tables: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|arrays| unsafe {
        let (set, points) = arrays.points(channels, n_points, momenta, alpha_s)?;
        let mu_r = arrays.input("mu_r", mu_r, 1)?;
        let tables = arrays.output("tables", tables, 3 * TABLE)?;
        set.insertion_i(points.momenta, points.alpha_s, mu_r, tables)
    })
}

/// Sums bornite_insertion_kp over the channels into `shifted[n_points][13][13]` and
/// `unshifted[n_points][13][13]`. In `shifted` the index of `beam` is the parton that is taken from
/// the hadron at eta/x; in `unshifted` it is the Born's own, at eta.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_insertion_kp(
    channels: Option<&bornite_channels>,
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
        let (set, points) = arrays.points(channels, n_points, momenta, alpha_s)?;
        let convolution = Convolution {
            beam,
            mu_f: arrays.input("mu_f", mu_f, 1)?,
            eta: arrays.input("eta", eta, 1)?,
            x: arrays.input("x", x, 1)?,
            shifted: arrays.output("shifted", shifted, TABLE)?,
            unshifted: arrays.output("unshifted", unshifted, TABLE)?,
        };
        set.k_plus_p(points, convolution)
    })
}
