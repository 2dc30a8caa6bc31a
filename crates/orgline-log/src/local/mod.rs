//! The log in one redb file, for one process.
//!
//! A chain is the table `log/TENANT`, keyed by revision. The process that has the store open locks `orgline.lock`, and
//! an erasure writes its copy to `orgline.redb.new`. Opening checks redb's checksums, and repairs the file after a
//! crash. This assumes that the disk keeps what `fsync` has confirmed, and that a rename is atomic.

mod disk;
mod held;
mod tables;

pub use disk::Disk;

use crate::{Batch, Error, FORMAT, Head, Item, Log, Record, Result, Snapshot, Table};
use held::HeldFile;
use parking_lot::{Mutex, RwLock};
use redb::{Database, ReadTransaction, ReadableDatabase, StorageBackend, WriteTransaction};
use std::{
    collections::BTreeMap,
    panic::{AssertUnwindSafe, catch_unwind},
    path::Path,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};
use tables::{Attempt, Failure};

/// Answers come from the projections, so redb needs little more than the upper pages of its trees.
const CACHE_BYTES: usize = 4 << 20;

/// How to open a store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Makes the store if there is none.
    Create,
    /// Refuses to make one.
    Existing,
    /// For finding damage: skips redb's own check of the file, and never writes.
    Inspect,
}

/// A [`Log`] in a redb file.
pub struct RedbLog {
    location: String,
    mode: Mode,
    state: RwLock<State>,
    /// Set by an I/O error, after which redb refuses everything until it is reopened.
    broken: AtomicBool,
    /// Whether this process has marked the file with its own format.
    is_stamped: AtomicBool,
    /// Held by whoever writes, so that nothing lands in a file that is being replaced.
    writing: Mutex<()>,
}

struct State {
    open: Option<Opened>,
    /// `None` once closed.
    disk: Option<Arc<dyn Disk>>,
}

struct Opened {
    database: Database,
    file: HeldFile,
}

impl RedbLog {
    /// Opens the store in a folder, and locks it against other processes.
    pub fn open(folder: &Path, mode: Mode) -> Result<RedbLog> {
        RedbLog::on_disk(Arc::new(disk::Folder::lock(folder, mode)?), mode)
    }

    /// A new store that lives in memory.
    pub fn in_memory() -> Result<RedbLog> {
        RedbLog::on_disk(Arc::new(disk::Memory::default()), Mode::Create)
    }

    /// Opens the store on any disk. No byte of an existing one changes before the first write.
    pub fn on_disk(disk: Arc<dyn Disk>, mode: Mode) -> Result<RedbLog> {
        let log = RedbLog {
            location: disk.location(),
            mode,
            state: RwLock::new(State { open: None, disk: Some(disk.clone()) }),
            broken: AtomicBool::new(true),
            is_stamped: AtomicBool::new(false),
            writing: Mutex::new(()),
        };
        if mode == Mode::Create {
            log.attempt(|| match disk.open()? {
                Some(_) => Ok(()),
                None => write_spare(&*disk, |_| Ok(())).and_then(|()| Ok(disk.promote_spare()?)),
            })?;
        }
        log.reading(|_| Ok(()))?;
        Ok(log)
    }

    /// Runs `work`, and turns redb's errors and panics into ours.
    fn attempt<T>(&self, work: impl FnOnce() -> Attempt<T>) -> Result<T> {
        let error = match catch_unwind(AssertUnwindSafe(work)) {
            Ok(Ok(value)) => return Ok(value),
            Ok(Err(Failure::Log(error))) => return Err(error),
            Ok(Err(Failure::Redb(error))) => *error,
            Err(_) => redb::Error::Corrupted("a page cannot be read".into()),
        };
        self.broken.store(true, Ordering::SeqCst);
        use std::io::ErrorKind::{InvalidData, UnexpectedEof};
        Err(match error {
            redb::Error::Io(error) if matches!(error.kind(), InvalidData | UnexpectedEof) => self.damaged(&error),
            redb::Error::Io(_) | redb::Error::Backend(_) | redb::Error::PreviousIo => {
                Error::Unavailable(format!("the store in {} cannot be reached: {error}", self.location))
            }
            redb::Error::ValueTooLarge(_) => Error::Invalid(error.to_string()),
            error => self.damaged(&error),
        })
    }

    fn damaged(&self, why: &dyn std::fmt::Display) -> Error {
        Error::Damaged(format!(
            "the store in {} is damaged ({why}); it was left as it is; run `orgline verify`, or restore a backup into a new folder",
            self.location
        ))
    }

    fn closed(&self) -> Failure {
        Failure::Log(Error::Unavailable(format!("the store in {} is closed", self.location)))
    }

    fn open_file(&self, disk: &dyn Disk) -> Attempt<Opened> {
        let file = disk.open()?.ok_or_else(|| Failure::Log(Error::Missing(self.location.clone())))?;
        // What a failed or killed writer left in the system's cache must be durable before anyone is told of it.
        file.sync_data()?;
        let opened = Opened::new(file, self.mode != Mode::Inspect)?;
        match tables::format(&opened.database.begin_read()?)? {
            None => Err(Failure::Log(self.damaged(&"its file is empty, or was not written by Orgline"))),
            Some(found) if found > FORMAT => {
                Err(Failure::Log(Error::Newer { what: format!("the store in {}", self.location), found }))
            }
            Some(_) => Ok(opened),
        }
    }

    fn with<T>(&self, work: impl FnOnce(&Opened, &dyn Disk) -> Attempt<T>) -> Result<T> {
        if self.broken.load(Ordering::SeqCst) {
            let mut state = self.state.write();
            if self.broken.load(Ordering::SeqCst) {
                self.attempt(|| {
                    state.open = None;
                    state.open = Some(self.open_file(state.disk.as_deref().ok_or_else(|| self.closed())?)?);
                    Ok(())
                })?;
                self.broken.store(false, Ordering::SeqCst);
            }
        }
        let state = self.state.read();
        self.attempt(|| match (&state.open, &state.disk) {
            (Some(opened), Some(disk)) => work(opened, &**disk),
            (None, Some(_)) => Err(redb::Error::PreviousIo.into()),
            (_, None) => Err(self.closed()),
        })
    }

    fn reading<T>(&self, work: impl FnOnce(&ReadTransaction) -> Attempt<T>) -> Result<T> {
        self.with(|opened, _| work(&opened.database.begin_read()?))
    }

    fn writing(&self, work: impl FnOnce(&Database, &WriteTransaction) -> Attempt<()>) -> Result<()> {
        let _turn = self.turn_to_write()?;
        let mut committing = false;
        let written = self.with(|opened, _| {
            opened.file.release()?;
            let transaction = opened.database.begin_write()?;
            work(&opened.database, &transaction)?;
            committing = true;
            Ok(transaction.commit()?)
        });
        written.map_err(|error| if committing { Error::OutcomeUnknown(error.to_string()) } else { error })
    }

    fn turn_to_write(&self) -> Result<parking_lot::MutexGuard<'_, ()>> {
        match self.mode {
            Mode::Inspect => Err(Error::Invalid("the store is open for inspection only".into())),
            _ => Ok(self.writing.lock()),
        }
    }
}

impl Opened {
    fn new(file: Arc<dyn StorageBackend>, check: bool) -> Attempt<Opened> {
        let file = HeldFile::new(file)?;
        let mut builder = Database::builder();
        builder.set_cache_size(CACHE_BYTES).set_check_integrity_on_open(check);
        Ok(Opened { database: builder.create_with_backend(file.clone())?, file })
    }
}

/// Writes a whole new store into the spare.
fn write_spare(disk: &dyn Disk, fill: impl FnOnce(&WriteTransaction) -> Attempt<()>) -> Attempt<()> {
    let write = || {
        let Opened { database, file } = Opened::new(disk.create_spare()?, false)?;
        file.release()?;
        let transaction = database.begin_write()?;
        tables::stamp(&transaction)?;
        fill(&transaction)?;
        transaction.commit()?;
        Ok(database.close()?)
    };
    // Half a copy would only keep a full disk full.
    write().inspect_err(|_| drop(disk.remove_spare()))
}

impl Log for RedbLog {
    fn heads(&self) -> Result<BTreeMap<String, Head>> {
        self.reading(tables::heads)
    }

    fn head(&self, tenant: &str) -> Result<Head> {
        self.reading(|transaction| tables::head(transaction, tenant))
    }

    fn read(&self, tenant: &str, after: u64, limit: usize) -> Result<Vec<Record>> {
        self.reading(|transaction| tables::read(transaction, tenant, after, limit))
    }

    fn pick(&self, tenant: &str, revisions: &[u64]) -> Result<Vec<Record>> {
        self.reading(|transaction| tables::pick(transaction, tenant, revisions))
    }

    fn get(&self, table: Table, key: &str) -> Result<Option<Vec<u8>>> {
        self.reading(|transaction| tables::get(transaction, table, key))
    }

    fn scan(&self, table: Table, prefix: &str, after: Option<&str>, limit: usize) -> Result<Vec<(String, Vec<u8>)>> {
        self.reading(|transaction| tables::scan(transaction, table, prefix, after, limit))
    }

    fn commit(&self, batch: &Batch) -> Result<()> {
        // The first record or plan marks the file, so that until then an earlier version can still open it.
        let stamps = batch.needs_this_format() && !self.is_stamped.load(Ordering::Relaxed);
        self.writing(|_, transaction| {
            if stamps {
                tables::stamp(transaction)?;
            }
            tables::apply(transaction, batch)
        })?;
        self.is_stamped.fetch_or(stamps, Ordering::Relaxed);
        Ok(())
    }

    fn snapshot(&self) -> Result<Snapshot> {
        self.reading(|transaction| {
            Ok(Snapshot { heads: tables::heads(transaction)?, entries: tables::entries(transaction)? })
        })
    }

    fn fill(&self, items: &mut dyn Iterator<Item = Result<Item>>) -> Result<()> {
        self.writing(|database, transaction| match tables::heads(&database.begin_read()?)?.is_empty() {
            true => tables::stamp(transaction).and_then(|()| tables::insert(transaction, items)),
            false => Err(Failure::Log(Error::NotEmpty)),
        })
    }

    fn scrub(&self) -> Result<()> {
        let _turn = self.turn_to_write()?;
        self.with(|opened, disk| write_spare(disk, |spare| tables::copy(&opened.database.begin_read()?, spare)))?;
        let mut state = self.state.write();
        self.attempt(|| {
            state.open = None;
            let disk = state.disk.clone().ok_or_else(|| self.closed())?;
            disk.promote_spare()?;
            let file = disk.open()?.ok_or(redb::Error::PreviousIo)?;
            // Just written, so readers need not wait for a check of the whole file.
            state.open = Some(Opened::new(file, false)?);
            Ok(())
        })
    }

    fn close(&self) {
        let _turn = self.writing.lock();
        let mut state = self.state.write();
        if let Some(opened) = state.open.take()
            && let Err(error) = self.attempt(|| Ok(opened.database.close()?))
        {
            tracing::warn!(%error, "the store was not closed cleanly; the next start repairs it");
        }
        state.disk = None;
    }
}
