//! What an engine is opened with.

use super::{Clock, MailSettings, SecretKey};
use orgline_log::{Log, Mode, PostgresLog, RedbLog};
use std::{fmt, path::PathBuf, sync::Arc, time::Duration};

/// The tenant that every store has.
pub const DEFAULT_TENANT: &str = "default";

/// Where a store lives.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Storage {
    /// Gone when the engine closes.
    Memory,
    /// A folder with a redb file, for one process at a time.
    Directory(PathBuf),
    /// The URL of a PostgreSQL database, for any number of processes.
    Postgres(String),
}

impl Storage {
    pub(crate) fn open(&self, mode: Mode) -> orgline_log::Result<Arc<dyn Log>> {
        Ok(match self {
            Storage::Memory => Arc::new(RedbLog::in_memory()?),
            Storage::Directory(folder) => Arc::new(RedbLog::open(folder, mode)?),
            Storage::Postgres(url) => Arc::new(PostgresLog::open(url, mode)?),
        })
    }
}

impl fmt::Debug for Storage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Storage::Memory => f.write_str("Memory"),
            Storage::Directory(folder) => f.debug_tuple("Directory").field(folder).finish(),
            // The URL may hold a password.
            Storage::Postgres(_) => f.write_str("Postgres(..)"),
        }
    }
}

/// The settings of an [`Engine`](crate::Engine).
#[derive(Clone)]
#[non_exhaustive]
pub struct Config {
    pub storage: Storage,
    /// Whether to make the store when there is none. On by default.
    pub create: bool,
    /// Whether to run scheduled syncs, send mail, watch plans for problems and build the search index ahead of use. On
    /// by default. Expiries and plans are committed on time either way.
    pub background: bool,
    pub clock: Clock,
    /// When set, the only token of the operator. It is never stored.
    pub operator_token: Option<String>,
    /// The writes that may wait in one tenant, and as many dry runs. More are turned away with LIMIT.
    pub write_queue: usize,
    /// How long [`Session::wait_for`](crate::Session::wait_for) waits.
    pub revision_wait: Duration,
    /// Encrypts the secrets of sources. Without it, a store in a folder keeps a key file there.
    pub secret_key: Option<SecretKey>,
    /// Without it, a write that asks for welcome mail is refused.
    pub mail: Option<MailSettings>,
}

impl Config {
    /// The defaults, for that store.
    pub fn new(storage: Storage) -> Config {
        Config {
            storage,
            create: true,
            background: true,
            clock: Clock::system(),
            operator_token: None,
            write_queue: 4096,
            revision_wait: Duration::from_secs(5),
            secret_key: None,
            mail: None,
        }
    }
}
