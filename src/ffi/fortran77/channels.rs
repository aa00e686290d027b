//! Sets of flavour channels. A table is `table(-6:6, -6:6)`, with the first beam's parton first.

use super::handles::{CHANNELS, MODELS, PROCESSES};
use super::{count, forward, from_zero, read_text};
use crate::channels::{COLUMNS, TABLE};
use crate::error::Result;
use crate::ffi::boundary::guard;
use crate::ffi::channels::{
    batch as points, bornite_channels, bornite_channels_correlators, bornite_channels_count,
    bornite_channels_evaluate, bornite_channels_init, bornite_channels_insertion_i,
    bornite_channels_insertion_kp, bornite_channels_n_legs, bornite_channels_pdg,
    bornite_channels_process,
};
use crate::ffi::pointers::Arrays;
use crate::ffi::status::{BORNITE_BAD_POINT, BORNITE_OK};
use std::ffi::c_char;

/// The first two arguments of every evaluation, as C takes them.
#[inline]
fn batch(handle: i32, n_points: i32) -> Result<(*const bornite_channels, usize)> {
    Ok((CHANNELS.get(handle)?, count("n_points", n_points)?))
}

/// Turns arrays, each with its number of tables, from C's order into Fortran's, if the call that
/// returned `status` has written them.
pub(super) unsafe fn by_beam<const N: usize>(
    status: i32,
    arrays: [(*mut f64, usize); N],
) -> Result<i32> {
    for (tables, count) in arrays
        .into_iter()
        .filter(|_| [BORNITE_OK, BORNITE_BAD_POINT].contains(&status))
    {
        // SAFETY: the call has just written that many tables there.
        for table in unsafe { Arrays::new().output("a table", tables, count, TABLE) }?
            .chunks_exact_mut(TABLE)
        {
            for (a, b) in (0..COLUMNS).flat_map(|a| (0..a).map(move |b| (a, b))) {
                table.swap(a * COLUMNS + b, b * COLUMNS + a);
            }
        }
    }
    Ok(status)
}

/// Fortran 77: `call bornite_channels_init(model, text, channels, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_init_(
    model: &i32,
    text: *const c_char,
    channels: &mut i32,
    status: &mut i32,
    length: usize,
) {
    // SAFETY: the table gives only live objects, and the compiler passes the string's length.
    *status = forward(|| unsafe {
        CHANNELS.create(channels, |out| {
            Ok(bornite_channels_init(
                MODELS.get(*model)?,
                read_text(text, length)?.as_ptr(),
                out,
            ))
        })
    });
}

/// Fortran 77: `call bornite_channels_free(channels)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_free_(channels: &i32) {
    // SAFETY: the table frees only what it holds, and the host has finished with it.
    unsafe { CHANNELS.free(*channels) }
}

/// Fortran 77: `call bornite_channels_count(channels, count, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_count_(
    channels: &i32,
    count: &mut i32,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and every other pointer is from a reference.
    *status = forward(|| unsafe {
        *count = bornite_channels_count(CHANNELS.get(*channels)?) as i32;
        Ok(BORNITE_OK)
    });
}

/// Fortran 77: `call bornite_channels_n_legs(channels, n_legs, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_n_legs_(
    channels: &i32,
    n_legs: &mut i32,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and every other pointer is from a reference.
    *status = forward(|| unsafe {
        *n_legs = bornite_channels_n_legs(CHANNELS.get(*channels)?) as i32;
        Ok(BORNITE_OK)
    });
}

/// Fortran 77: `call bornite_channels_pdg(channels, index, pdg, status)`, with channels from 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_pdg_(
    channels: &i32,
    index: &i32,
    pdg: *mut i32,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let set = CHANNELS.get(*channels)?;
        let index = from_zero("index", *index, bornite_channels_count(set))?;
        Ok(bornite_channels_pdg(set, index, pdg))
    });
}

/// Fortran 77: `call bornite_channels_process(channels, index, process, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_process_(
    channels: &i32,
    index: &i32,
    process: &mut i32,
    status: &mut i32,
) {
    // SAFETY: a table gives only live objects, and `create` a place for the new one.
    *status = forward(|| unsafe {
        PROCESSES.create(process, |out| {
            let set = CHANNELS.get(*channels)?;
            let index = from_zero("index", *index, bornite_channels_count(set))?;
            Ok(bornite_channels_process(set, index, out))
        })
    });
}

/// Fortran 77: `call bornite_channels_evaluate(channels, n_points, p, alpha_s, values, table,
/// status)`, with table(a, b) for the first beam's parton a, as in every table here.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_evaluate_(
    channels: &i32,
    n_points: &i32,
    p: *const f64,
    alpha_s: *const f64,
    values: *mut f64,
    table: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (set, n) = batch(*channels, *n_points)?;
        by_beam(
            bornite_channels_evaluate(set, n, p, alpha_s, values, table),
            [(table, n)],
        )
    });
}

/// Fortran 77: `call bornite_channels_correlators(channels, n_points, p, alpha_s, born, colour,
/// spin, status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_correlators_(
    channels: &i32,
    n_points: &i32,
    p: *const f64,
    alpha_s: *const f64,
    born: *mut f64,
    colour: *mut f64,
    spin: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (set, n) = batch(*channels, *n_points)?;
        Ok(bornite_channels_correlators(
            set, n, p, alpha_s, born, colour, spin,
        ))
    });
}

/// Fortran 77: `call bornite_channels_pick(channels, n_points, p, alpha_s, densities, random,
/// index, status)`, with channels from 1, and 0 for none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_pick_(
    channels: &i32,
    n_points: &i32,
    p: *const f64,
    alpha_s: *const f64,
    densities: *const f64,
    random: *const f64,
    index: *mut i32,
    status: &mut i32,
) {
    // SAFETY: `arrays` takes each array at its stated length, and refuses an overlap.
    *status = forward(|| unsafe {
        let (set, n) = batch(*channels, *n_points)?;
        Ok(guard(|| {
            let arrays = &mut Arrays::new();
            let (set, momenta, alpha_s) = points(arrays, set, n, p, alpha_s)?;
            let densities = arrays.input("densities", densities, n, 2 * COLUMNS)?;
            let (random, index) = (
                arrays.input("random", random, n, 1)?,
                arrays.output("index", index, n, 1)?,
            );
            set.pick_with(momenta, alpha_s, densities, random, |point, channel| {
                index[point] = channel.map_or(0, |channel| channel as i32 + 1)
            })
        }))
    });
}

/// Fortran 77: `call bornite_channels_insertion_i(channels, n_points, p, alpha_s, mu_r, tables,
/// status)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_insertion_i_(
    channels: &i32,
    n_points: &i32,
    p: *const f64,
    alpha_s: *const f64,
    mu_r: *const f64,
    tables: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (set, n) = batch(*channels, *n_points)?;
        by_beam(
            bornite_channels_insertion_i(set, n, p, alpha_s, mu_r, tables),
            [(tables, 3 * n)],
        )
    });
}

/// Fortran 77: `call bornite_channels_insertion_kp(channels, n_points, p, alpha_s, mu_f, beam, eta,
/// x, shifted, unshifted, status)`, with beams from 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bornite_channels_insertion_kp_(
    channels: &i32,
    n_points: &i32,
    p: *const f64,
    alpha_s: *const f64,
    mu_f: *const f64,
    beam: &i32,
    eta: *const f64,
    x: *const f64,
    shifted: *mut f64,
    unshifted: *mut f64,
    status: &mut i32,
) {
    // SAFETY: the table gives only live objects, and the arrays have the lengths of those in C.
    *status = forward(|| unsafe {
        let (set, n) = batch(*channels, *n_points)?;
        let beam = from_zero("beam", *beam, 2)?;
        let status = bornite_channels_insertion_kp(
            set, n, p, alpha_s, mu_f, beam, eta, x, shifted, unshifted,
        );
        by_beam(status, [(shifted, n), (unshifted, n)])
    });
}
