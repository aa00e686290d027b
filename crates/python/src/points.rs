//! Random points and the repair of rounded ones, for a process and for a set alike.

use crate::batch::{Batch, Object, filled_by, schedule};
use bornite::{Momentum, Result};
use pyo3::prelude::*;

/// Gives the points of the seeds from `seed` on: `count` of them, or a single one without a leading
/// axis.
pub fn random<'py>(
    py: Python<'py>,
    legs: usize,
    count: Option<usize>,
    seed: u64,
    threads: isize,
    point: impl Fn(u64) -> Result<Vec<Momentum>> + Sync,
) -> PyResult<Object<'py>> {
    let shape: Vec<_> = count.into_iter().chain([legs, 4]).collect();
    let schedule = schedule(count.unwrap_or(1), threads, "raise")?;
    filled_by(py, &shape, |momenta: &mut [f64]| {
        schedule.run(py, [Some(momenta)], |points, [rows]| {
            for (index, row) in points.zip(rows.unwrap_or_default().chunks_exact_mut(4 * legs)) {
                row.copy_from_slice(point(seed.wrapping_add(index as u64))?.as_flattened());
            }
            Ok(())
        })
    })
}

pub fn repaired<'py>(
    batch: &Batch<'py>,
    legs: usize,
    repair: impl Fn(&mut [Momentum]) -> Result<()> + Sync,
) -> PyResult<Object<'py>> {
    batch.output(&[legs, 4], |part, out: &mut [f64]| {
        out.copy_from_slice(part.momenta.as_flattened());
        repair(out.as_chunks_mut().0)
    })
}
