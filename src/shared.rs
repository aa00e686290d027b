//! Tables that processes of equal structure share, for as long as one of them lives.

use crate::error::Result;
use crate::scratch::lock_unless_stuck;
use parking_lot::Mutex;
use std::sync::{Arc, Weak};

/// A cache that is consulted only when a table is first needed, never for a point.
pub(crate) struct Shared<K, T>(Mutex<Vec<(K, Weak<T>)>>);

impl<K: PartialEq + Clone, T> Shared<K, T> {
    pub const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    /// A living table for `key` that `suits`.
    fn find(&self, key: &K, suits: impl Fn(&T) -> bool) -> Option<Arc<T>> {
        let tables = lock_unless_stuck(&self.0)?;
        let matches = tables.iter().filter(|(other, _)| other == key);
        matches
            .filter_map(|(_, table)| table.upgrade())
            .find(|table| suits(table))
    }

    /// The table for `key`. It is built outside the lock, so threads that race may each build one.
    pub fn get(&self, key: &K, build: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        self.get_suitable(key, |_| true, build)
    }

    /// The table for `key` that `suits`, where the key does not say all that a table depends on.
    pub fn get_suitable(
        &self,
        key: &K,
        suits: impl Fn(&T) -> bool,
        build: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        match self.find(key, suits) {
            Some(table) => Ok(table),
            None => Ok(self.keep(key, build()?)),
        }
    }

    /// The table for `key`, where `build` may find that there is none.
    pub fn get_if(&self, key: &K, build: impl FnOnce() -> Option<T>) -> Option<Arc<T>> {
        self.find(key, |_| true)
            .or_else(|| Some(self.keep(key, build()?)))
    }

    fn keep(&self, key: &K, table: T) -> Arc<T> {
        let table = Arc::new(table);
        if let Some(mut tables) = lock_unless_stuck(&self.0) {
            tables.retain(|(_, table)| table.strong_count() > 0);
            tables.push((key.clone(), Arc::downgrade(&table)));
        }
        table
    }
}
