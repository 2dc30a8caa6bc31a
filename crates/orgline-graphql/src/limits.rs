//! The bounds on one request.

use orgline_core::{Code, Refusal};
use std::time::Duration;

/// How much one request may ask. Past a limit the answer is a `LIMIT` error that names it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The size of a document, in bytes.
    pub document_bytes: usize,
    /// How deep a document's brackets, its selections and a variable's value may nest. Past 128 it counts as 128.
    pub nesting: usize,
    /// The fields of a document once its fragments are expanded.
    pub fields: usize,
    /// The aliases of a document once its fragments are expanded.
    pub aliases: usize,
    /// The directives of a document once its fragments are expanded.
    pub directives: usize,
    /// The objects in one answer.
    pub objects: usize,
    /// The size of one answer, in bytes.
    pub answer_bytes: usize,
    /// How long one answer may take to compute. A write that has reached the log is not cut short.
    pub time: Duration,
    /// The memory for checked documents, which are also the persisted queries, in bytes.
    pub cache_bytes: usize,
}

impl Limits {
    /// The checks of a document recurse, so no setting may let it go deeper than this.
    pub(crate) const MOST_NESTING: usize = 128;
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            document_bytes: 256 * 1024,
            nesting: 64,
            fields: 20_000,
            aliases: 2_000,
            directives: 2_000,
            objects: 500_000,
            answer_bytes: 128 * 1024 * 1024,
            time: Duration::from_secs(30),
            cache_bytes: 64 * 1024 * 1024,
        }
    }
}

pub(crate) fn over_limit(message: String) -> Refusal {
    Refusal::new(Code::Limit, message)
}
