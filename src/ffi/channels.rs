//! Sets of flavour channels.

use super::boundary::guard;
use super::model::bornite_model;
use super::notes::Notes;
use super::pointers::{Arrays, create, destroy, handle, text};
use super::process::bornite_process;
use crate::api::Channels;
use crate::channels::{COLUMNS, TABLE};
use crate::driver::{Call, Points};
use crate::error::Result;
use crate::kinematics::Momentum;
use crate::observables::{Values, pick_channel};
use std::ffi::c_char;

/// All the flavour channels of a process such as "p p > e+ e- j j", compiled.
pub struct bornite_channels(pub(super) Channels, pub(super) Notes);

impl From<Channels> for bornite_channels {
    fn from(channels: Channels) -> Self {
        let notes = Notes::new(channels.notes());
        Self(channels, notes)
    }
}

/// Every evaluation of a set starts with the set, its momenta and their α_s.
type SetAndPoints<'a> = (&'a Channels, &'a [Momentum], Option<&'a [f64]>);

/// Takes the arguments that every evaluation starts with.
#[inline(always)]
unsafe fn batch<'a>(
    arrays: &mut Arrays,
    channels: *const bornite_channels,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
) -> Result<SetAndPoints<'a>> {
    // SAFETY: the handle gives the number of legs, and so the length of the momenta.
    unsafe {
        let set = &handle("channels", channels)?.0;
        let momenta = arrays.input("momenta", momenta.cast(), n_points, set.n_legs())?;
        Ok((
            set,
            momenta,
            arrays.optional_input("alpha_s", alpha_s, n_points, 1)?,
        ))
    }
}

/// Compiles a set written as in MadGraph. p and j are the gluon and the massless quarks, and l+, l-,
/// vl and vl~ the leptons of the first two generations. Definitions may come first, as in
/// "define bj = b b~; p p > z bj". With no coupling order named, it has the channels of the lowest
/// electroweak order that any has. It copies the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_init(
    model: *const bornite_model,
    process: *const c_char,
    out: *mut *mut bornite_channels,
) -> i32 {
    // SAFETY: the inputs are only read, and `create` writes `out` once it has done with them.
    guard(|| unsafe {
        create(out, || {
            let model = &handle("model", model)?.0;
            Channels::new(model, &text("process", process)?.to_string_lossy()).map(Into::into)
        })
    })
}

/// Compiles a set of the `n_channels` channels `pdg[n_channels][n_legs]`, each with its `n_in` incoming
/// legs first. Channels and legs keep their order, and a leg must have one mass in all channels.
/// `orders` is a text such as "QED==2", or "" for the lowest electroweak order that any channel has.
/// A channel with no graph of these orders is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_init_pdg(
    model: *const bornite_model,
    n_in: usize,
    n_legs: usize,
    n_channels: usize,
    pdg: *const i32,
    orders: *const c_char,
    out: *mut *mut bornite_channels,
) -> i32 {
    // SAFETY: the inputs are only read, and `create` writes `out` once it has done with them.
    guard(|| unsafe {
        create(out, || {
            let model = &handle("model", model)?.0;
            let pdg = Arrays::new().input("pdg", pdg, n_channels, n_legs)?;
            let orders = text("orders", orders)?.to_string_lossy();
            Channels::from_pdg(model, n_in, n_legs, pdg, &orders).map(Into::into)
        })
    })
}

/// Frees a set and its scratch memory. NULL does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_free(channels: *mut bornite_channels) {
    // SAFETY: the handle is NULL or from `create`, and the host gives it up.
    unsafe { destroy(channels) }
}

/// Gives the number of channels; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_count(channels: *const bornite_channels) -> usize {
    // SAFETY: NULL becomes `None`, and any other handle is a live box from `create`.
    unsafe { channels.as_ref() }.map_or(0, |set| set.0.len())
}

/// Gives the number of legs n, incoming and outgoing; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_n_legs(channels: *const bornite_channels) -> usize {
    // SAFETY: NULL becomes `None`, and any other handle is a live box from `create`.
    unsafe { channels.as_ref() }.map_or(0, |set| set.0.n_legs())
}

/// Gives the PDG codes `pdg[n]` of channel `index`. Named legs keep their places; which jet gets
/// which parton is the library's choice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_pdg(
    channels: *const bornite_channels,
    index: usize,
    pdg: *mut i32,
) -> i32 {
    // SAFETY: there is one array, whose length the handle gives.
    guard(|| unsafe {
        let codes = handle("channels", channels)?.0.pdg(index)?;
        Arrays::new()
            .output("pdg", pdg, 1, codes.len())?
            .copy_from_slice(codes);
        Ok(())
    })
}

/// Gives channel `index` as a process of the set's orders, for its masses, random points,
/// helicities and colour flows. The set compiles it once and keeps it, so later calls are cheap.
/// Free each handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_process(
    channels: *const bornite_channels,
    index: usize,
    out: *mut *mut bornite_process,
) -> i32 {
    // SAFETY: the inputs are only read, and `create` writes `out` once it has done with them.
    guard(|| unsafe {
        create(out, || {
            handle("channels", channels)?
                .0
                .process(index)
                .cloned()
                .map(Into::into)
        })
    })
}

/// |M|^2 of each channel, `values[n_points][count]`, and their sums by incoming partons,
/// `table[n_points][13][13]`. Either may be NULL.
///
/// A table's indices are the PDG codes plus 6, with the gluon, and a beam that is no parton, in the
/// middle. The cross section is the sum of f_a f_b table[a][b].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_evaluate(
    channels: *const bornite_channels,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    values: *mut f64,
    table: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|| unsafe {
        let arrays = &mut Arrays::new();
        let (set, momenta, alpha_s) = batch(arrays, channels, n_points, momenta, alpha_s)?;
        let values = arrays.optional_output("values", values, n_points, set.len())?;
        set.evaluate(
            momenta,
            alpha_s,
            values,
            arrays.optional_output("table", table, n_points, TABLE)?,
        )
    })
}

/// Computes `values[n_points][count]` and `table[n_points][13][13]` as bornite_channels_evaluate does,
/// and `accuracy[n_points]`, a cautious bound on the error of each point's values, relative to the
/// largest of them. `values` and `table` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_evaluate_with_accuracy(
    channels: *const bornite_channels,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    values: *mut f64,
    table: *mut f64,
    accuracy: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|| unsafe {
        let arrays = &mut Arrays::new();
        let (set, momenta, alpha_s) = batch(arrays, channels, n_points, momenta, alpha_s)?;
        let outputs = Values {
            born: arrays.optional_output("values", values, n_points, set.len())?,
            table: arrays.optional_output("table", table, n_points, TABLE)?,
            accuracy: Some(arrays.output("accuracy", accuracy, n_points, 1)?),
            ..Values::new()
        };
        set.compute(Points { momenta, alpha_s }, outputs)
    })
}

/// Computes what bornite_correlators does for every channel: `born[n_points][count]`,
/// `colour[n_points][count][n][n]` and `spin[n_points][count][n][4][4]`. Any of them may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_correlators(
    channels: *const bornite_channels,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    born: *mut f64,
    colour: *mut f64,
    spin: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|| unsafe {
        let arrays = &mut Arrays::new();
        let (set, momenta, alpha_s) = batch(arrays, channels, n_points, momenta, alpha_s)?;
        let (count, n) = (set.len(), set.n_legs());
        set.correlators(
            momenta,
            alpha_s,
            arrays.optional_output("born", born, n_points, count)?,
            arrays.optional_output("colour", colour, n_points, count * n * n)?,
            arrays.optional_output("spin", spin, n_points, count * n * 16)?,
        )
    })
}

/// Picks `index[n_points]`, a channel for each point, with a probability proportional to
/// |f_a f_b value|, from `random[n_points]` in [0, 1]. `densities[n_points][2][13]` are those of the
/// two beams, indexed as a table is. A point that is bad or has no weight gets -1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_pick(
    channels: *const bornite_channels,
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
    channels: *const bornite_channels,
    n_points: usize,
    [momenta, alpha_s, densities, random]: [*const f64; 4],
    index: *mut T,
    number: fn(Option<usize>) -> T,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|| unsafe {
        let arrays = &mut Arrays::new();
        let (set, momenta, alpha_s) = batch(arrays, channels, n_points, momenta, alpha_s)?;
        let densities = arrays.input("densities", densities, n_points, 2 * COLUMNS)?;
        let random = arrays.input("random", random, n_points, 1)?;
        let index = arrays.output("index", index, n_points, 1)?;
        let call = Call::new(set.set(), Points::new(momenta).alpha_s(alpha_s))?;
        pick_channel(&call, densities, random, index, number)
    })
}

/// Sums bornite_insertion_i over the channels into `tables[n_points][3][13][13]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_insertion_i(
    channels: *const bornite_channels,
    n_points: usize,
    momenta: *const f64,
    alpha_s: *const f64,
    mu_r: *const f64,
    tables: *mut f64,
) -> i32 {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    guard(|| unsafe {
        let arrays = &mut Arrays::new();
        let (set, momenta, alpha_s) = batch(arrays, channels, n_points, momenta, alpha_s)?;
        let mu_r = arrays.input("mu_r", mu_r, n_points, 1)?;
        set.insertion_i(
            momenta,
            alpha_s,
            mu_r,
            arrays.output("tables", tables, n_points, 3 * TABLE)?,
        )
    })
}

/// Sums bornite_insertion_kp over the channels into `shifted[n_points][13][13]` and
/// `unshifted[n_points][13][13]`. In `shifted` the index of `beam` is the parton that is taken from
/// the hadron at eta/x; in `unshifted` it is the Born's own, at eta.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_insertion_kp(
    channels: *const bornite_channels,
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
    guard(|| unsafe {
        let arrays = &mut Arrays::new();
        let (set, momenta, alpha_s) = batch(arrays, channels, n_points, momenta, alpha_s)?;
        set.insertion_kp(
            momenta,
            alpha_s,
            arrays.input("mu_f", mu_f, n_points, 1)?,
            beam,
            arrays.input("eta", eta, n_points, 1)?,
            arrays.input("x", x, n_points, 1)?,
            arrays.output("shifted", shifted, n_points, TABLE)?,
            arrays.output("unshifted", unshifted, n_points, TABLE)?,
        )
    })
}
