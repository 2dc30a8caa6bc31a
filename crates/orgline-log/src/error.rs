//! What can go wrong with a store.

/// The result of a call on a store.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call failed. Only after [`Error::OutcomeUnknown`] may a write have been stored.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The tenant's head is not the one that the batch was decided on.
    #[error("another writer has moved the log on")]
    HeadMoved,
    /// An entry does not hold what an edit expected.
    #[error("another writer has changed the entry")]
    EntryChanged,
    /// The disk or the database cannot be reached.
    #[error("{0}")]
    Unavailable(String),
    /// A write failed so late that it may be durable.
    #[error("{0}")]
    OutcomeUnknown(String),
    /// Stored bytes are not those that were written.
    #[error("{0}")]
    Damaged(String),
    /// The bytes were written by a later version of Orgline.
    #[error(
        "{what} has format {found}, but this version of Orgline reads up to format {}; upgrade Orgline",
        crate::FORMAT
    )]
    Newer { what: String, found: u32 },
    /// Another process has the store open.
    #[error(
        "the store in {0} is in use by another process; stop that process, or reach it with --url if it is a server, \
         or choose another folder with --data"
    )]
    InUse(String),
    /// There is no store at that place.
    #[error(
        "there is no Orgline store in {0}; check the location, or make one with `orgline import` or `orgline serve`"
    )]
    Missing(String),
    /// Only a store without commits can be filled.
    #[error("the store already has commits; restore into an empty one")]
    NotEmpty,
    /// The caller asked for something impossible.
    #[error("{0}")]
    Invalid(String),
}
