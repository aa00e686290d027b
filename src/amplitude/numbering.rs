//! Gives equal values one number.

use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::ops::Deref;

/// Compares out of line. Inlined into the table's loop, a comparison of enums branches ahead of time
/// on bytes that the variant does not use, and Valgrind reports that in the host's program.
#[derive(Clone, Eq, Hash)]
#[allow(
    clippy::derived_hash_with_manual_eq,
    reason = "it is the same equality"
)]
struct Key<T>(T);

impl<T: PartialEq> PartialEq for Key<T> {
    #[inline(never)]
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

#[derive(Clone)]
pub(crate) struct Numbering<T> {
    values: Vec<T>,
    numbers: FxHashMap<Key<T>, u32>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self {
            values: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    pub fn number(&mut self, value: T) -> u32 {
        *self.numbers.entry(Key(value)).or_insert_with_key(|key| {
            self.values.push(key.0.clone());
            self.values.len() as u32 - 1
        })
    }

    pub fn into_values(self) -> Vec<T> {
        self.values
    }
}

impl<T> Deref for Numbering<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.values
    }
}
