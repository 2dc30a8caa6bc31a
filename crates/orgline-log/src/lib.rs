//! Orgline's hash-chained record format, stored in redb or PostgreSQL.
//!
//! A [`Log`] holds one chain of [`Record`]s per tenant, and a few small key-value [`Table`]s that can change in
//! the same transaction. It never knows what an event means. Every call blocks.

mod backup;
mod error;
mod hash;
mod local;
mod log;
mod postgres;
mod record;

pub use backup::{BackupReader, BackupWriter};
pub use error::{Error, Result};
pub use hash::Hash;
pub use local::{Disk, Mode, RedbLog};
pub use log::{Batch, Edit, Head, Item, Log, Snapshot, Table, Turn};
pub use postgres::PostgresLog;
pub use record::{Actor, Attachment, Body, Contents, FORMAT, Label, Record, SALT_BYTES};
