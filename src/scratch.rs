//! Working memory, one set for each thread, shared by all the handles that the thread uses.
//!
//! A buffer goes back to the system when its thread ends, or when the largest handle that used
//! it is freed. For the second, the freeing thread needs a way in, so each buffer sits behind a
//! flag that is only ever tried: nobody waits for it.

use crate::error::{Result, fail};
use parking_lot::{Mutex, MutexGuard};
use std::any::{Any, TypeId};
use std::cell::{Cell, OnceCell};
use std::sync::{Arc, Weak};

#[derive(Default)]
struct Buffer {
    value: Option<Box<dyn Any + Send>>,
    /// The largest handle that used it.
    owner: Weak<usize>,
    owner_size: usize,
}

/// Unlocking this is a plain store, which does not wait for the call's arithmetic to finish.
type Slot = spin::Mutex<Buffer>;

/// More than the library has types of buffer.
const SLOTS: usize = 24;

/// Where a thread keeps the slot of one type of buffer, while no call has taken it.
type Place = (OnceCell<TypeId>, Cell<Option<Arc<Slot>>>);

thread_local! {
    static OWN: [Place; SLOTS] = const { [const { (OnceCell::new(), Cell::new(None)) }; SLOTS] };
}

static ALL: Mutex<Vec<Weak<Slot>>> = Mutex::new(Vec::new());

/// Locks unless the lock stays taken, as it does in a child that was forked while it was held.
pub(crate) fn lock_unless_stuck<T>(mutex: &Mutex<T>) -> Option<MutexGuard<'_, T>> {
    (0..1000).find_map(|_| {
        let guard = mutex.try_lock();
        if guard.is_none() {
            std::thread::yield_now();
        }
        guard
    })
}

#[cold]
fn new_slot() -> Arc<Slot> {
    let slot = Arc::default();
    if let Some(mut all) = lock_unless_stuck(&ALL) {
        all.retain(|other| other.strong_count() > 0);
        all.push(Arc::downgrade(&slot));
    }
    slot
}

/// Takes this thread's slot for one type of buffer, and gives the number of its place too. A thread that is
/// ending gets a new one. Inlined, the search would be unrolled into every call.
#[inline(never)]
fn take_slot(id: TypeId) -> (usize, Arc<Slot>) {
    let take = |places: &[Place]| {
        let number = places
            .iter()
            .position(|place| *place.0.get_or_init(|| id) == id)?;
        Some((number, places[number].1.take()))
    };
    let (number, slot) = OWN
        .try_with(|own| take(own))
        .ok()
        .flatten()
        .unwrap_or((SLOTS, None));
    (number, slot.unwrap_or_else(new_slot))
}

#[inline(never)]
fn return_slot(number: usize, slot: Arc<Slot>) {
    let _ = OWN.try_with(|own| own.get(number).map(|place| place.1.set(Some(slot))));
}

/// A handle's claim on scratch memory.
#[derive(Debug)]
pub(crate) struct Scratch(Arc<usize>);

impl Scratch {
    /// `size` ranks the handles by how much they need.
    pub fn new(size: usize) -> Self {
        Self(Arc::new(size))
    }

    pub fn size(&self) -> usize {
        *self.0
    }

    /// Lends this thread's `T`, with whatever an earlier call left in it.
    #[inline(always)]
    pub fn with<T: Default + Send + 'static, O>(&self, work: impl FnOnce(&mut T) -> O) -> O {
        let ((number, slot), mut spare) = (take_slot(TypeId::of::<T>()), None);
        let mut guard = slot.try_lock();
        // Only a thread that is freeing this buffer can hold its lock.
        let buffer = guard
            .as_deref_mut()
            .unwrap_or_else(|| spare.insert(Buffer::default()));
        if *self.0 > buffer.owner_size || buffer.owner.strong_count() == 0 {
            (buffer.owner, buffer.owner_size) = (Arc::downgrade(&self.0), *self.0);
        }
        let value = buffer.value.get_or_insert_with(|| Box::new(T::default()));
        let outcome = work(value.downcast_mut().expect("a slot holds one type"));
        drop(guard);
        return_slot(number, slot);
        outcome
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if Arc::weak_count(&self.0) == 0 {
            return;
        }
        let Some(all) = lock_unless_stuck(&ALL) else {
            return;
        };
        for slot in all.iter().filter_map(Weak::upgrade) {
            if let Some(mut buffer) = slot.try_lock()
                && buffer.owner.as_ptr() == Arc::as_ptr(&self.0)
            {
                *buffer = Buffer::default();
            }
        }
    }
}

/// Makes `buffer` at least `length` long, or says that there is no memory for it.
#[inline(always)]
pub(crate) fn grow<T: Clone>(buffer: &mut Vec<T>, length: usize, fill: T) -> Result<()> {
    #[cold]
    fn enlarge<T: Clone>(buffer: &mut Vec<T>, length: usize, fill: T) -> Result<()> {
        if buffer.try_reserve_exact(length - buffer.len()).is_err() {
            let size = length as f64 * size_of::<T>() as f64 / MEBIBYTE;
            fail!(
                OutOfMemory,
                "the system refused {size:.1} MiB of working memory"
            );
        }
        buffer.resize(length, fill);
        Ok(())
    }
    if buffer.len() < length {
        enlarge(buffer, length, fill)?;
    }
    Ok(())
}

/// The bytes of one MiB.
pub(crate) const MEBIBYTE: f64 = 1_048_576.0;

/// The memory that one process may take, in MiB.
#[derive(Clone, Copy)]
pub(crate) struct Budget(pub f64);

impl Budget {
    #[inline(always)]
    pub fn holds(self, bytes: f64) -> bool {
        bytes <= self.0 * MEBIBYTE
    }

    #[inline(always)]
    pub fn check(self, what: &str, bytes: f64) -> Result<()> {
        if !self.holds(bytes) {
            return self.refuse(what, bytes / MEBIBYTE);
        }
        Ok(())
    }

    #[cold]
    fn refuse(self, what: &str, needed: f64) -> Result<()> {
        let needed = match needed < 1e7 {
            true => format!("{needed:.2}"),
            false => format!("{needed:.1e}"),
        };
        fail!(
            MemoryLimit,
            "{what} would need about {needed} MiB, and memory_limit is {} MiB",
            self.0
        );
    }

    /// Also asks the system, before tables are built by allocations that cannot fail gently. It
    /// asks for more, as growing arrays hold room that they never touch.
    pub fn reserve(self, what: &str, bytes: f64) -> Result<()> {
        self.check(what, bytes)?;
        let (mut probe, asked) = (Vec::<u8>::new(), (2.0 * bytes + 2e6) as usize);
        if probe.try_reserve_exact(asked).is_err() {
            fail!(
                OutOfMemory,
                "the system refused the {:.1} MiB that {what} would need",
                bytes / MEBIBYTE
            );
        }
        std::hint::black_box(probe);
        Ok(())
    }
}
