//! Remembers the latest results of a costly function.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use crate::Result;

/// A few results, by their keys. A result must not depend on whether it was remembered.
pub(crate) struct Memo<K, V> {
    capacity: usize,
    latest_first: Mutex<VecDeque<(K, V)>>,
}

impl<K: PartialEq + Clone, V: Clone> Memo<K, V> {
    pub const fn new(capacity: usize) -> Self {
        Memo { capacity, latest_first: Mutex::new(VecDeque::new()) }
    }

    /// The lock is not held while computing, so `compute` may come back here.
    pub fn try_get(&self, key: &K, compute: impl FnOnce() -> Result<V>) -> Result<V> {
        let entries = || self.latest_first.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = entries().iter().find(|(own, _)| own == key) {
            return Ok(known.clone());
        }
        let value = compute()?;
        let mut entries = entries();
        entries.truncate(self.capacity - 1);
        entries.push_front((key.clone(), value.clone()));
        Ok(value)
    }
}
