//! A hash that keeps nodes which were made together in neighbouring buckets.
//!
//! Imports and replays visit nodes in order of creation, and with a scattering hash each visit is a cache miss.

use foldhash::fast::{FoldHasher, RandomState};
use std::hash::{BuildHasher, Hasher};

/// The three lowest bits of a node's serial.
const PLACE_BITS: u32 = 0b11100;

pub(crate) type NearbyMap<K, V> = std::collections::HashMap<K, V, Nearby>;

/// For maps and sets of many nodes: it keeps those that were made together in neighbouring buckets.
#[derive(Clone, Debug, Default)]
pub struct Nearby(RandomState);

impl BuildHasher for Nearby {
    type Hasher = NearbyHasher;

    #[inline(always)]
    fn build_hasher(&self) -> NearbyHasher {
        NearbyHasher { run: self.0.build_hasher(), place: 0 }
    }
}

/// Scatters runs of eight numbers. The key's last number gives its place in the run.
pub struct NearbyHasher {
    run: FoldHasher<'static>,
    place: u32,
}

impl Hasher for NearbyHasher {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        self.run.write(bytes);
    }

    #[inline(always)]
    fn write_u8(&mut self, byte: u8) {
        self.run.write_u8(byte);
    }

    #[inline(always)]
    fn write_usize(&mut self, number: usize) {
        self.run.write_usize(number);
    }

    #[inline(always)]
    fn write_u32(&mut self, number: u32) {
        let earlier_place = std::mem::replace(&mut self.place, number & PLACE_BITS);
        self.run.write_u32(number & !PLACE_BITS | earlier_place);
    }

    /// A table picks the bucket by the low bits, and tells neighbours apart by the top seven.
    #[inline(always)]
    fn finish(&self) -> u64 {
        let place = u64::from(self.place >> 2);
        self.run.finish() ^ place ^ place << 57
    }
}
