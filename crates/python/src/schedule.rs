//! Runs a batch in parts, without the GIL, on several threads, and stops at a signal.

use crate::errors::raise_from;
use bornite::{Error, Status, without_traps};
use pyo3::prelude::*;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{mem, thread};

/// Parts start at multiples of this many points, which fill whole vectors on every back end.
const GRAIN: usize = 16;
/// A thread doubles its parts until one takes this long.
const PART_TIME: Duration = Duration::from_millis(10);
/// Looking for signals can mean waiting 5 ms for the GIL, so it is done no more often than this.
const SIGNAL_TIME: Duration = Duration::from_millis(100);

/// The rows of each wanted output that belong to some points.
pub type Rows<'a, T, const N: usize> = [Option<&'a mut [T]>; N];

pub struct Schedule {
    pub points: usize,
    pub threads: usize,
    /// Whether a bad point is left as the library marks it, with no exception.
    pub allow_bad: bool,
}

/// The queue holds the points that no thread has taken yet.
struct Queue<'a, T, const N: usize> {
    points: Range<usize>,
    rows: Rows<'a, T, N>,
    /// The earliest failure, with the start of its part.
    failure: Option<(usize, Error)>,
}

impl<'a, T, const N: usize> Queue<'a, T, N> {
    /// Gives about `wanted` points, or fewer near the end, so that the threads finish together.
    fn take(&mut self, wanted: usize, threads: usize) -> Option<(Range<usize>, Rows<'a, T, N>)> {
        let left = self.points.len();
        if left == 0 || self.failure.is_some() {
            return None;
        }
        let count = wanted.min(left.div_ceil(threads).next_multiple_of(GRAIN));
        let count = if count + GRAIN > left { left } else { count };
        let rows = self.rows.each_mut().map(|rows| {
            let rows = rows.as_mut()?;
            let width = rows.len() / left;
            let taken;
            (taken, *rows) = mem::take(rows).split_at_mut(count * width);
            Some(taken)
        });
        self.points.start += count;
        Some((self.points.start - count..self.points.start, rows))
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Schedule {
    /// Calls `work` on parts that cover all points, each with its rows of the outputs.
    pub fn run<T: Send, const N: usize>(
        &self,
        py: Python<'_>,
        rows: Rows<'_, T, N>,
        work: impl Fn(Range<usize>, Rows<'_, T, N>) -> bornite::Result<()> + Sync,
    ) -> PyResult<()> {
        let work = |points, rows: Rows<'_, T, N>| match without_traps(|| work(points, rows)) {
            Err(error) if self.allow_bad && error.status() == Status::BadPoint => Ok(()),
            outcome => outcome,
        };
        if self.points < 2 * GRAIN {
            let outcome = py.detach(|| work(0..self.points, rows));
            return outcome.map_err(|error| raise_from(0, error));
        }
        let threads = self.threads.min(self.points / GRAIN);
        let queue = Mutex::new(Queue {
            points: 0..self.points,
            rows,
            failure: None,
        });
        let serve = |between: &mut dyn FnMut() -> PyResult<()>| {
            let mut wanted = GRAIN;
            loop {
                let Some((points, rows)) = lock(&queue).take(wanted, threads) else {
                    return PyResult::Ok(());
                };
                let (start, clock) = (points.start, Instant::now());
                if let Err(error) = work(points, rows) {
                    let failure = &mut lock(&queue).failure;
                    if failure.as_ref().is_none_or(|(first, _)| start < *first) {
                        *failure = Some((start, error));
                    }
                }
                if clock.elapsed() < PART_TIME && wanted < self.points {
                    wanted *= 2;
                }
                between().inspect_err(|_| lock(&queue).points = 0..0)?;
            }
        };
        py.detach(|| {
            thread::scope(|scope| {
                for _ in 1..threads {
                    // If the system has no thread to give, the others do its share.
                    let _ = thread::Builder::new().spawn_scoped(scope, || serve(&mut || Ok(())));
                }
                let mut looked = Instant::now();
                serve(&mut || {
                    if looked.elapsed() > SIGNAL_TIME {
                        // There is no interpreter to ask once it is shutting down.
                        Python::try_attach(|py| py.check_signals()).transpose()?;
                        looked = Instant::now();
                    }
                    Ok(())
                })
            })
        })?;
        let failure = lock(&queue).failure.take();
        failure.map_or(Ok(()), |(start, error)| Err(raise_from(start, error)))
    }
}
