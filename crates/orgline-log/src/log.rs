//! What a store must do, wherever it keeps its bytes.
//!
//! The engine's `tests/engine/logs.rs` holds each implementation to this. The hash chain does not cover the tables.

use crate::{Error, Hash, Record, Result};
use std::{any::Any, collections::BTreeMap, time::Duration};

/// [`Log::read`] stops once it holds this many bytes.
pub(crate) const READ_BYTES: usize = 4 << 20;

/// The end of a chain. The default is the empty log.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Head {
    pub revision: u64,
    pub hash: Hash,
}

/// The key-value tables beside the chains. Unlike records, their entries change and go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, std::hash::Hash)]
#[non_exhaustive]
pub enum Table {
    Meta,
    Tenants,
    Tokens,
    Idempotency,
    Jobs,
    Sources,
    Mail,
    Plans,
    /// The tokens that the first release would misread, and so must not find.
    LimitedTokens,
}

impl Table {
    /// Every table.
    pub const ALL: &[Table] = {
        use Table::*;
        &[Meta, Tenants, Tokens, Idempotency, Jobs, Sources, Mail, Plans, LimitedTokens]
    };

    /// The name under which it is stored.
    pub fn name(self) -> &'static str {
        match self {
            Table::Meta => "meta",
            Table::Tenants => "tenants",
            Table::Tokens => "tokens",
            Table::Idempotency => "idempotency",
            Table::Jobs => "jobs",
            Table::Sources => "sources",
            Table::Mail => "mail",
            Table::Plans => "plans",
            Table::LimitedTokens => "limited_tokens",
        }
    }

    pub(crate) fn from_name(name: &[u8]) -> Result<Table> {
        let table = Table::ALL.iter().copied().find(|table| table.name().as_bytes() == name);
        table.ok_or_else(|| Error::Damaged(format!("there is no table {:?}", String::from_utf8_lossy(name))))
    }
}

/// A change to one entry of a [`Table`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub table: Table,
    pub key: String,
    /// `None` deletes the entry.
    pub value: Option<Vec<u8>>,
    /// When given, what the entry must hold beforehand: `Some(None)` if it must not exist.
    pub expected: Option<Option<Vec<u8>>>,
}

impl Edit {
    /// Sets or deletes an entry, whatever it holds.
    pub fn put(table: Table, key: impl Into<String>, value: Option<Vec<u8>>) -> Edit {
        Edit { table, key: key.into(), value, expected: None }
    }

    /// The same edit, on the condition that the entry holds `expected`.
    pub fn expecting(self, expected: Option<Vec<u8>>) -> Edit {
        Edit { expected: Some(expected), ..self }
    }
}

/// What one transaction stores: all of it or nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Batch {
    /// A tenant, and the head that its chain must have. `None` for a batch of edits alone.
    pub after: Option<(String, Head)>,
    /// The records that follow that head.
    pub records: Vec<Record>,
    /// The attachments of earlier records that those destroy, by revision and place.
    pub destroys: BTreeMap<u64, Vec<u32>>,
    /// Applied in order.
    pub edits: Vec<Edit>,
    /// Whether the caller holds what [`Log::reserve`] or [`Log::take_turn`] gave.
    pub reserved: bool,
}

impl Batch {
    /// An empty batch that is stored only if the tenant's chain still ends at `head`.
    pub fn after(tenant: &str, head: Head) -> Batch {
        Batch { after: Some((tenant.into(), head)), ..Batch::default() }
    }

    /// A batch that touches no chain.
    pub fn of_edits(edits: Vec<Edit>) -> Batch {
        Batch { edits, ..Batch::default() }
    }

    /// Whether it stores what an earlier version could not read, or would pass over: a record, a plan or a limited token.
    pub(crate) fn needs_this_format(&self) -> bool {
        !self.records.is_empty()
            || self.edits.iter().any(|edit| matches!(edit.table, Table::Plans | Table::LimitedTokens))
    }
}

/// One piece of a store, as it is copied.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Item {
    Entry { table: Table, key: String, value: Vec<u8> },
    Record { tenant: String, record: Record },
}

/// Every head and every entry at one moment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Snapshot {
    pub heads: BTreeMap<String, Head>,
    /// Each an [`Item::Entry`].
    pub entries: Vec<Item>,
}

type CommitOnce<'l> = dyn FnOnce(&Batch) -> Result<()> + 'l;

/// One process's turn to append to a tenant. Dropping it passes the turn on.
pub struct Turn<'l> {
    /// All the records after the caller's last. `None` if the caller must read them.
    pub missed: Option<Vec<Record>>,
    commit: Box<CommitOnce<'l>>,
}

impl<'l> Turn<'l> {
    pub(crate) fn new(missed: Option<Vec<Record>>, commit: impl FnOnce(&Batch) -> Result<()> + 'l) -> Turn<'l> {
        Turn { missed, commit: Box::new(commit) }
    }

    /// As [`Log::commit`], for a batch that is marked as [reserved](Batch::reserved). It ends the turn.
    pub fn commit(self, batch: &Batch) -> Result<()> {
        (self.commit)(batch)
    }
}

/// A durable store. After a failure it recovers by itself: a later call works once the disk or database does.
pub trait Log: Send + Sync + 'static {
    /// The head of each tenant that has records.
    fn heads(&self) -> Result<BTreeMap<String, Head>>;

    /// The head of one tenant.
    fn head(&self, tenant: &str) -> Result<Head>;

    /// Up to `limit` records that follow the revision `after`. Fewer when they are large, but none only at the end.
    fn read(&self, tenant: &str, after: u64, limit: usize) -> Result<Vec<Record>>;

    /// Those of these records that exist, in the order asked.
    fn pick(&self, tenant: &str, revisions: &[u64]) -> Result<Vec<Record>>;

    /// One entry's value.
    fn get(&self, table: Table, key: &str) -> Result<Option<Vec<u8>>>;

    /// Up to `limit` entries whose keys start with `prefix` and come after `after`, in the order of their bytes.
    fn scan(&self, table: Table, prefix: &str, after: Option<&str>, limit: usize) -> Result<Vec<(String, Vec<u8>)>>;

    /// Stores a batch, and returns once it is durable.
    fn commit(&self, batch: &Batch) -> Result<()>;

    /// Every head and entry, read at one moment.
    fn snapshot(&self) -> Result<Snapshot>;

    /// Stores all these items or none. The store must have no records, and each chain must come in order.
    fn fill(&self, items: &mut dyn Iterator<Item = Result<Item>>) -> Result<()>;

    /// Rewrites the store so that no bytes of destroyed attachments or replaced entries are left in its files.
    fn scrub(&self) -> Result<()>;

    /// Lets go of the store. Later calls fail.
    fn close(&self);

    /// Whether other processes may write to it too.
    fn is_shared(&self) -> bool {
        false
    }

    /// Waits until another process may have written, the store closes, or `patience` runs out.
    fn wait(&self, patience: Duration) {
        std::thread::sleep(patience);
    }

    /// Makes other processes' appends to this tenant wait until the result is dropped, so that a slow writer gets its turn.
    fn reserve(&self, _tenant: &str) -> Result<Box<dyn Any>> {
        Ok(Box::new(()))
    }

    /// The same for one batch, in fewer steps. `after` is the last revision that the caller has.
    fn take_turn(&self, tenant: &str, _after: u64) -> Result<Turn<'_>> {
        let reservation = self.reserve(tenant)?;
        Ok(Turn::new(None, move |batch| self.commit(batch).inspect(|()| drop(reservation))))
    }
}
