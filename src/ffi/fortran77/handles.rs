//! Integer handles for the C objects, with no lock.
//!
//! A handle is a serial number, shared by all kinds and not used again before 2³¹ others, so a
//! stale handle or one of the wrong kind is refused. It lives in the slot of its low bits.

use crate::error::{Result, fail};
use crate::ffi::channels::{bornite_channels, bornite_channels_free};
use crate::ffi::counterterms::{bornite_counterterms, bornite_counterterms_free};
use crate::ffi::dipoles::{bornite_dipoles, bornite_dipoles_free};
use crate::ffi::model::{bornite_model, bornite_model_free};
use crate::ffi::process::{bornite_process, bornite_process_free};
use crate::ffi::status::BORNITE_OK;
use std::ptr::null_mut;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicI32, AtomicPtr, AtomicU32};

/// The most objects of one kind that can exist at once. Unused slots take no memory.
const SLOTS: usize = 1 << 18;

pub(super) static MODEL: HandleTable<bornite_model> = HandleTable::new();
pub(super) static PROCESS: HandleTable<bornite_process> = HandleTable::new();
pub(super) static DIPOLES: HandleTable<bornite_dipoles> = HandleTable::new();
pub(super) static CHANNELS: HandleTable<bornite_channels> = HandleTable::new();
pub(super) static COUNTERTERMS: HandleTable<bornite_counterterms> = HandleTable::new();

/// An object of the C interface. Its name and destructor are kept out of its table, so that the
/// table starts as zeros and takes no room in the library's file.
pub(super) trait CObject {
    const NAME: &str;
    const FREE: unsafe extern "C" fn(*mut Self);
}

impl CObject for bornite_model {
    const NAME: &str = "model";
    const FREE: unsafe extern "C" fn(*mut Self) = bornite_model_free;
}

impl CObject for bornite_process {
    const NAME: &str = "process";
    const FREE: unsafe extern "C" fn(*mut Self) = bornite_process_free;
}

impl CObject for bornite_dipoles {
    const NAME: &str = "dipole set";
    const FREE: unsafe extern "C" fn(*mut Self) = bornite_dipoles_free;
}

impl CObject for bornite_channels {
    const NAME: &str = "channel set";
    const FREE: unsafe extern "C" fn(*mut Self) = bornite_channels_free;
}

impl CObject for bornite_counterterms {
    const NAME: &str = "counterterm set";
    const FREE: unsafe extern "C" fn(*mut Self) = bornite_counterterms_free;
}

pub(super) struct HandleTable<T> {
    /// Each slot holds its handle, or 0.
    handles: [AtomicI32; SLOTS],
    objects: [AtomicPtr<T>; SLOTS],
}

fn slot(handle: i32) -> usize {
    handle as usize % SLOTS
}

impl<T: CObject> HandleTable<T> {
    const fn new() -> Self {
        Self {
            handles: [const { AtomicI32::new(0) }; SLOTS],
            objects: [const { AtomicPtr::new(null_mut()) }; SLOTS],
        }
    }

    /// Runs a C `_init` function and stores the new object's handle in `out`, or 0.
    pub fn create(
        &self,
        out: &mut i32,
        init: impl FnOnce(*mut *mut T) -> Result<i32>,
    ) -> Result<i32> {
        static SERIAL: AtomicU32 = AtomicU32::new(1);
        *out = 0;
        let mut object = null_mut();
        let status = init(&mut object)?;
        if status != BORNITE_OK {
            return Ok(status);
        }
        for _ in 0..SLOTS {
            let handle = SERIAL.fetch_add(1, Relaxed) as i32 & i32::MAX;
            let owner = &self.handles[slot(handle)];
            if handle != 0 && owner.compare_exchange(0, handle, AcqRel, Relaxed).is_ok() {
                self.objects[slot(handle)].store(object, Release);
                *out = handle;
                return Ok(status);
            }
        }
        // SAFETY: just made, and known to no one else.
        unsafe { T::FREE(object) };
        fail!(
            MemoryLimit,
            "all {SLOTS} {} handles are in use: free some",
            T::NAME
        )
    }

    #[inline]
    pub fn get(&self, handle: i32) -> Result<*mut T> {
        if handle == 0 {
            fail!(
                NullPointer,
                "the {} handle is 0: its init failed or was not called",
                T::NAME
            );
        }
        if self.handles[slot(handle)].load(Acquire) != handle {
            fail!(
                InvalidArgument,
                "{handle} is not the handle of a {}, or it has been freed",
                T::NAME
            );
        }
        Ok(self.objects[slot(handle)].load(Acquire))
    }

    /// Frees the object, if `handle` has one.
    pub unsafe fn free(&self, handle: i32) {
        let owner = &self.handles[slot(handle)];
        if handle != 0 && owner.load(Acquire) == handle {
            let object = self.objects[slot(handle)].swap(null_mut(), AcqRel);
            owner.store(0, Release);
            // SAFETY: the caller has no call in progress on this handle.
            unsafe { T::FREE(object) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{CObject, HandleTable, SLOTS};
    use crate::error::{Result, Status};

    impl CObject for usize {
        const NAME: &str = "number";
        const FREE: unsafe extern "C" fn(*mut Self) = forget;
    }

    extern "C" fn forget(_: *mut usize) {}

    /// Stores an address that stands for `number` and is never read.
    fn store(table: &HandleTable<usize>, number: usize) -> Result<i32> {
        let mut handle = 0;
        table.create(&mut handle, |out| {
            // SAFETY: `create` passes a place for the address.
            unsafe { *out = std::ptr::without_provenance_mut(number) };
            Ok(0)
        })?;
        Ok(handle)
    }

    #[test]
    fn slots_are_shared_between_threads_and_used_again_but_handles_are_not() {
        static TABLE: HandleTable<usize> = HandleTable::new();
        let kept = store(&TABLE, 7).unwrap();
        let stale = store(&TABLE, 8).unwrap();
        // SAFETY: no other call uses the handle.
        unsafe { TABLE.free(stale) };
        std::thread::scope(|scope| {
            for number in [1, 2] {
                scope.spawn(move || {
                    for _ in 0..SLOTS {
                        let handle = store(&TABLE, number).unwrap();
                        assert_eq!(TABLE.get(handle).unwrap().addr(), number);
                        // SAFETY: no other call uses the handle.
                        unsafe { TABLE.free(handle) };
                    }
                });
            }
        });

        let stored = std::iter::from_fn(|| store(&TABLE, 3).ok()).count();
        assert_eq!(stored, SLOTS - 1);
        assert_eq!(store(&TABLE, 4).unwrap_err().status(), Status::MemoryLimit);
        assert_eq!(TABLE.get(kept).unwrap().addr(), 7);
        assert!(TABLE.get(stale).is_err());
    }
}
