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

    /// The table for `key`, if one is alive.
    pub fn find(&self, key: &K) -> Option<Arc<T>> {
        let tables = lock_unless_stuck(&self.0)?;
        let mut matches = tables.iter().filter(|(other, _)| other == key);
        matches.find_map(|(_, table)| table.upgrade())
    }

    /// The table for `key`. It is built outside the lock, so threads that race may each build one.
    pub fn get(&self, key: &K, build: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        if let Some(table) = self.find(key) {
            return Ok(table);
        }
        Ok(self.keep(key, build()?))
    }

    /// The same for a table that need not exist.
    pub fn get_if(&self, key: &K, build: impl FnOnce() -> Option<T>) -> Option<Arc<T>> {
        self.find(key).or_else(|| Some(self.keep(key, build()?)))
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
