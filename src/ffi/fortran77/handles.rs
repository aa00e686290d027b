//! Integer handles for the C objects, with no lock.
//!
//! A handle is a serial number, shared by all kinds and not used again before 2³¹ others, so a
//! stale handle or one of the wrong kind is refused. It lives in the slot of its low bits.

use crate::error::{Error, Result, Status};
use crate::ffi::{self, destroy, status::BORNITE_OK};
use std::ptr::null_mut;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicI32, AtomicPtr, AtomicU32};

/// The most objects of one kind that can exist at once. Unused slots take no memory.
const SLOTS: usize = 1 << 18;

/// An object of the C interface. Its name is kept out of its table, so that the table starts as
/// zeros and takes no room in the library's file.
pub(super) trait CObject {
    const NAME: &str;
}

macro_rules! tables {
    ($($table:ident of $object:ty = $name:literal;)*) => {$(
        pub(super) static $table: HandleTable<$object> = HandleTable::new();

        impl CObject for $object {
            const NAME: &str = $name;
        }
    )*};
}

tables! {
    MODEL of ffi::bornite_model = "model";
    PROCESS of ffi::bornite_process = "process";
    DIPOLES of ffi::bornite_dipoles = "dipole set";
    CHANNELS of ffi::bornite_channels = "channel set";
    SETS of ffi::sets::bornite_sets = "list of sets";
    COUNTERTERMS of ffi::bornite_counterterms = "counterterm set";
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
        destroy(Some(unsafe { Box::from_raw(object) }));
        let message = format!("all {SLOTS} {} handles are in use: free some", T::NAME);
        Err(Error::new(Status::MemoryLimit, message))
    }

    #[inline]
    pub fn get(&self, handle: i32) -> Result<*mut T> {
        let name = T::NAME;
        if handle == 0 {
            let message = format!("the {name} handle is 0: its init failed or was not called");
            return Err(Error::new(Status::NullPointer, message));
        }
        if self.handles[slot(handle)].load(Acquire) != handle {
            let message = format!("{handle} is not the handle of a {name}, or it has been freed");
            return Err(Error::new(Status::InvalidArgument, message));
        }
        Ok(self.objects[slot(handle)].load(Acquire))
    }

    /// Frees the object, if `handle` has one.
    pub unsafe fn free(&self, handle: i32) {
        let owner = &self.handles[slot(handle)];
        if handle != 0 && owner.load(Acquire) == handle {
            let object = self.objects[slot(handle)].swap(null_mut(), AcqRel);
            owner.store(0, Release);
            // SAFETY: the object is a box from `create`, and the caller has no call in progress on it.
            destroy((!object.is_null()).then(|| unsafe { Box::from_raw(object) }));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{CObject, HandleTable, SLOTS};
    use crate::error::{Result, Status};

    impl CObject for usize {
        const NAME: &str = "number";
    }

    fn read(table: &HandleTable<usize>, handle: i32) -> usize {
        // SAFETY: the table holds only live boxes.
        unsafe { *table.get(handle).unwrap() }
    }

    /// Stores `number` in a box of its own.
    fn store(table: &HandleTable<usize>, number: usize) -> Result<i32> {
        let mut handle = 0;
        table.create(&mut handle, |out| {
            // SAFETY: `create` passes a place for the address.
            unsafe { *out = Box::into_raw(Box::new(number)) };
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
                        assert_eq!(read(&TABLE, handle), number);
                        // SAFETY: no other call uses the handle.
                        unsafe { TABLE.free(handle) };
                    }
                });
            }
        });

        let stored = std::iter::from_fn(|| store(&TABLE, 3).ok()).count();
        assert_eq!(stored, SLOTS - 1);
        assert_eq!(store(&TABLE, 4).unwrap_err().status(), Status::MemoryLimit);
        assert_eq!(read(&TABLE, kept), 7);
        assert!(TABLE.get(stale).is_err());
    }
}
