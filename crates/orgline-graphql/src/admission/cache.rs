//! Checked documents by their text and by its SHA-256, within a bound on memory.

use parking_lot::RwLock;
use std::{collections::HashMap, fmt::Write, sync::Arc};

/// Two generations: when the young one is full it becomes the old one, and what is used again moves back.
/// So a hit takes only a read lock, and a flood of one-off documents does not push out those in use.
pub(super) struct Cache<T> {
    generation_bytes: usize,
    generations: RwLock<[Generation<T>; 2]>,
}

const YOUNG: usize = 0;
const OLD: usize = 1;
const BYTES_PER_ENTRY: usize = 512;

struct Entry<T> {
    text: Arc<str>,
    value: Arc<T>,
    bytes: usize,
}

struct Generation<T> {
    by_text: HashMap<Arc<str>, Arc<Entry<T>>>,
    by_hash: HashMap<Arc<str>, Arc<Entry<T>>>,
    bytes: usize,
}

impl<T> Default for Generation<T> {
    fn default() -> Self {
        Generation { by_text: HashMap::new(), by_hash: HashMap::new(), bytes: 0 }
    }
}

impl<T> Cache<T> {
    pub(super) fn new(bytes: usize) -> Cache<T> {
        Cache { generation_bytes: bytes / 2, generations: RwLock::default() }
    }

    pub(super) fn by_text(&self, text: &str) -> Option<Arc<T>> {
        self.find(|generation| generation.by_text.get(text))
    }

    pub(super) fn by_hash(&self, hash: &str) -> Option<Arc<T>> {
        let hash = hash.to_ascii_lowercase();
        self.find(|generation| generation.by_hash.get(hash.as_str()))
    }

    /// Keeps the value, unless it alone would fill a generation.
    pub(super) fn insert(&self, text: &str, value: Arc<T>, bytes: usize) {
        if bytes + BYTES_PER_ENTRY <= self.generation_bytes {
            self.keep(Arc::new(Entry { text: text.into(), value, bytes: bytes + BYTES_PER_ENTRY }));
        }
    }

    fn find(&self, look: impl Fn(&Generation<T>) -> Option<&Arc<Entry<T>>>) -> Option<Arc<T>> {
        let old = {
            let generations = self.generations.read();
            if let Some(entry) = look(&generations[YOUNG]) {
                return Some(entry.value.clone());
            }
            look(&generations[OLD])?.clone()
        };
        self.keep(old.clone());
        Some(old.value.clone())
    }

    fn keep(&self, entry: Arc<Entry<T>>) {
        let hash = sha256(&entry.text);
        // Declared before the guard, so that it is freed after the lock is released.
        let _expired;
        let mut generations = self.generations.write();
        if generations[YOUNG].bytes + entry.bytes > self.generation_bytes {
            generations.swap(YOUNG, OLD);
            _expired = std::mem::take(&mut generations[YOUNG]);
        }
        let young = &mut generations[YOUNG];
        young.bytes += entry.bytes;
        young.by_hash.insert(hash.into(), entry.clone());
        young.by_text.insert(entry.text.clone(), entry);
    }
}

pub(super) fn sha256(text: &str) -> String {
    let digest = ring::digest::digest(&ring::digest::SHA256, text.as_bytes());
    digest.as_ref().iter().fold(String::with_capacity(64), |mut hex, byte| {
        let _ = write!(hex, "{byte:02x}");
        hex
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_stays_within_the_bound_and_spares_what_is_in_use() {
        let cache = Cache::new(20 * BYTES_PER_ENTRY);
        cache.insert("in use", Arc::new(0), 0);
        for n in 1..1000 {
            cache.insert(&n.to_string(), Arc::new(n), 0);
            assert_eq!(cache.by_text("in use"), Some(Arc::new(0)));
        }
        assert!(cache.generations.read().iter().all(|generation| generation.by_text.len() <= 10));
        assert_eq!(cache.by_text("1"), None);
        assert_eq!(cache.by_hash(&sha256("999")), Some(Arc::new(999)));
    }
}
