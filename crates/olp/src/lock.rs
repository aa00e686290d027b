//! The only kind of lock in the plugin. It survives `fork`.

use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

/// Holds the id of the process whose thread has the turn, or 0. A child that finds its parent's id
/// knows that the thread is gone, and takes over. So what is done under the lock must leave
/// nothing half changed.
pub(crate) struct Lock(AtomicU32);

pub(crate) struct Turn<'a>(&'a Lock);

impl Lock {
    pub const fn new() -> Self {
        Self(AtomicU32::new(0))
    }

    pub fn wait(&self) -> Turn<'_> {
        let process = std::process::id();
        let mut attempts = 0_u32;
        while self.0.swap(process, Ordering::Acquire) == process {
            attempts = attempts.saturating_add(1);
            match attempts {
                ..100 => std::thread::yield_now(),
                _ => std::thread::sleep(Duration::from_micros(100)),
            }
        }
        Turn(self)
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.0.0.store(0, Ordering::Release);
    }
}
