//! Every version of every node's searchable text, in one string, with a filter that says which parts to scan.

use super::spelling::{fold, readings};
use crate::{
    NodeNo, Profile,
    fields::{FieldBits, Matching},
    projection::Stamp,
};
use foldhash::HashMap;
use memchr::memmem::Finder;
use std::ops::ControlFlow;

/// Each term is its class's mark, the folded text, and [`END`]. A mark is two bytes, so that with one letter it
/// makes a trigram. Folding leaves no control characters, so no query can hold one.
pub(super) const NAME: &str = "\u{1}\u{1}";
pub(super) const SOUND: &str = "\u{2}\u{2}";
pub(super) const CONTACT: &str = "\u{3}\u{3}";
pub(super) const END: &str = "\0";

/// The filter has one bit for each block of documents and bucket of trigrams and bigrams.
const BLOCK: usize = 32;
const BUCKET_BITS: u32 = 13;

/// All the terms by which a node is found. A person has none from the `hidden` fields.
pub(super) fn terms(node: NodeNo, profile: &Profile, hidden: FieldBits) -> String {
    let mut terms = String::new();
    let mut add = |class: &str, text: &str| terms.extend([class, text, END]);
    add(CONTACT, &fold(profile.id()));
    let hidden = if node.is_person() { hidden } else { 0 };
    for (field, value) in profile.fields().iter().filter(|(field, _)| field.bit() & hidden == 0) {
        let Some(matching) = field.spec().matching else { continue };
        for text in value.texts().into_iter().map(fold) {
            match matching {
                Matching::Name => {
                    add(NAME, &text);
                    for reading in readings(&text, node.is_person()) {
                        add(SOUND, &reading.full);
                        add(SOUND, &reading.initials);
                    }
                }
                Matching::Text => add(CONTACT, &text),
                Matching::PhoneNumber => add(CONTACT, &digits_of(&text).unwrap_or(text)),
            }
        }
    }
    terms
}

/// The digits of text that looks like a phone number, however it is spaced.
pub(super) fn digits_of(folded: &str) -> Option<String> {
    let digits: String = folded.chars().filter(char::is_ascii_digit).collect();
    (!digits.is_empty() && folded.chars().all(|c| c.is_ascii_digit() || " +-().".contains(c))).then_some(digits)
}

/// The bucket of each run of `width` bytes.
fn buckets(text: &[u8], width: usize) -> impl Iterator<Item = usize> {
    let packed = |gram: &[u8]| gram.iter().fold(1, |packed, &byte| packed << 8 | u32::from(byte));
    text.windows(width).map(move |gram| (packed(gram).wrapping_mul(0x9E37_79B1) >> (32 - BUCKET_BITS)) as usize)
}

/// One node's terms from one revision up to another.
pub(super) struct Document {
    pub node: NodeNo,
    pub from: Stamp,
    pub until: Stamp,
    end: usize,
}

#[derive(Default)]
pub(crate) struct SearchIndex {
    pub(super) stamp: Stamp,
    /// The fields of people that it leaves out.
    pub(super) hidden: FieldBits,
    text: String,
    /// By `from`, then by node, so that the order is the same on every start and every gateway.
    documents: Vec<Document>,
    newest: HashMap<NodeNo, u32>,
    /// For each bucket, the blocks that hold one of its grams.
    blocks: Vec<Vec<u64>>,
}

impl SearchIndex {
    pub(super) fn without(hidden: FieldBits) -> SearchIndex {
        SearchIndex { hidden, ..SearchIndex::default() }
    }

    pub(crate) fn retract(&mut self, head: Stamp) {
        if self.stamp > head {
            *self = SearchIndex::default();
        }
    }

    fn start_of(&self, at: usize) -> usize {
        at.checked_sub(1).map_or(0, |before| self.documents[before].end)
    }

    fn text_of(&self, at: usize) -> &str {
        &self.text[self.start_of(at)..self.documents[at].end]
    }

    /// Sets a node's terms from that revision on. `None` when it is gone.
    pub(super) fn set(&mut self, node: NodeNo, stamp: Stamp, terms: Option<&str>) {
        let held = self.newest.get(&node).map(|&at| at as usize);
        if held.map(|at| self.text_of(at)) == terms {
            return;
        }
        if let Some(at) = held {
            self.documents[at].until = stamp;
        }
        let Some(terms) = terms else {
            self.newest.remove(&node);
            return;
        };
        let (at, block) = (self.documents.len(), self.documents.len() / BLOCK);
        if at.is_multiple_of(BLOCK * 64) {
            self.blocks.resize_with(1 << BUCKET_BITS, Vec::new);
            self.blocks.iter_mut().for_each(|words| words.push(0));
        }
        for bucket in buckets(terms.as_bytes(), 2).chain(buckets(terms.as_bytes(), 3)) {
            self.blocks[bucket][block / 64] |= 1 << (block % 64);
        }
        self.text.push_str(terms);
        self.documents.push(Document { node, from: stamp, until: Stamp::MAX, end: self.text.len() });
        self.newest.insert(node, at as u32);
    }

    /// The first document after that one.
    pub(super) fn place_after(&self, from: Stamp, node: NodeNo) -> usize {
        self.documents.partition_point(|document| (document.from, document.node) <= (from, node))
    }

    /// Visits, in order, each document from `first` on whose text holds the needle.
    pub(super) fn scan(
        &self,
        needle: &Finder<'_>,
        first: usize,
        mut visit: impl FnMut(&Document, &str) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let buckets: Vec<usize> = buckets(needle.needle(), needle.needle().len().clamp(2, 3)).take(32).collect();
        for word in first / BLOCK / 64..self.documents.len().div_ceil(BLOCK * 64) {
            let mut blocks = buckets.iter().fold(u64::MAX, |blocks, &bucket| blocks & self.blocks[bucket][word]);
            while blocks != 0 {
                let block = word * 64 + blocks.trailing_zeros() as usize;
                blocks &= blocks - 1;
                let (mut at, end) = ((block * BLOCK).max(first), ((block + 1) * BLOCK).min(self.documents.len()));
                while at < end {
                    let start = self.start_of(at);
                    let Some(found) = needle.find(&self.text.as_bytes()[start..self.start_of(end)]) else { break };
                    at += self.documents[at..end].partition_point(|document| document.end <= start + found);
                    visit(&self.documents[at], self.text_of(at))?;
                    at += 1;
                }
            }
        }
        ControlFlow::Continue(())
    }
}
