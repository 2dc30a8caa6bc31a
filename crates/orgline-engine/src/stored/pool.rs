//! Lets equal values share one allocation.

use std::{borrow::Borrow, hash::Hash};

/// Values that recur are met early, so a pool need not grow with the company.
pub(super) const MOST_POOLED: usize = 16_384;

pub(super) struct Pool<T>(foldhash::HashSet<T>);

impl<T> Default for Pool<T> {
    fn default() -> Pool<T> {
        Pool(foldhash::HashSet::default())
    }
}

impl<T: Clone + Eq + Hash> Pool<T> {
    pub(super) fn share<Q>(&mut self, value: &Q) -> T
    where
        Q: Eq + Hash + ?Sized,
        T: Borrow<Q> + for<'q> From<&'q Q>,
    {
        if let Some(known) = self.0.get(value) {
            return known.clone();
        }
        let value = T::from(value);
        if self.0.len() < MOST_POOLED {
            self.0.insert(value.clone());
        }
        value
    }
}
