//! The files under a [`RedbLog`](super::RedbLog).

use crate::{Error, Mode, Result};
use parking_lot::Mutex;
use redb::{
    StorageBackend,
    backends::{FileBackend, InMemoryBackend},
};
use std::{
    fs::{self, File, OpenOptions, TryLockError},
    io::{self, ErrorKind},
    path::{Path, PathBuf},
    sync::Arc,
};

const STORE: &str = "orgline.redb";
const SPARE: &str = "orgline.redb.new";
const LOCK: &str = "orgline.lock";

/// A place for one file, and for a spare that can replace it. Tests put in a disk that fails.
pub trait Disk: Send + Sync + 'static {
    /// Where this is, for messages.
    fn location(&self) -> String;

    /// The store's file, if there is one.
    fn open(&self) -> io::Result<Option<Arc<dyn StorageBackend>>>;

    /// A new, empty spare.
    fn create_spare(&self) -> io::Result<Arc<dyn StorageBackend>>;

    /// Removes the spare, if there is one.
    fn remove_spare(&self) -> io::Result<()>;

    /// Atomically and durably makes the spare the store's file.
    fn promote_spare(&self) -> io::Result<()>;
}

/// A folder that this process has locked. The lock has a file of its own, because the store's file gets replaced.
pub(super) struct Folder {
    path: PathBuf,
    _lock: File,
}

impl Folder {
    pub(super) fn lock(path: &Path, mode: Mode) -> Result<Folder> {
        let location = path.display().to_string();
        let failed =
            |error: io::Error| Error::Unavailable(format!("cannot use {location} as the data folder: {error}"));
        if mode == Mode::Create {
            let mut folder = fs::DirBuilder::new();
            #[cfg(unix)]
            std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
            folder.recursive(true).create(path).map_err(failed)?;
            // The folder's own entry must outlast a power cut too. Its parent may not be ours to read.
            let _ = sync_folder(&path.join(".."));
        } else if !path.join(STORE).try_exists().map_err(failed)? {
            return Err(Error::Missing(location));
        }
        let lock = private_file().create(true).open(path.join(LOCK)).map_err(failed)?;
        match lock.try_lock() {
            Ok(()) => Ok(Folder { path: path.into(), _lock: lock }),
            Err(TryLockError::WouldBlock) => Err(Error::InUse(location)),
            Err(TryLockError::Error(error)) => Err(failed(error)),
        }
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        // Closing is not enough while a child process that is being started shares the descriptor.
        let _ = self._lock.unlock();
    }
}

impl Disk for Folder {
    fn location(&self) -> String {
        self.path.display().to_string()
    }

    fn open(&self) -> io::Result<Option<Arc<dyn StorageBackend>>> {
        match private_file().open(self.path.join(STORE)) {
            Ok(file) => sync_folder(&self.path).map(|()| Some(Arc::new(FileBackend::new(file)) as _)),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn create_spare(&self) -> io::Result<Arc<dyn StorageBackend>> {
        self.remove_spare()?;
        Ok(Arc::new(FileBackend::new(private_file().create_new(true).open(self.path.join(SPARE))?)))
    }

    fn remove_spare(&self) -> io::Result<()> {
        match fs::remove_file(self.path.join(SPARE)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            removed => removed,
        }
    }

    fn promote_spare(&self) -> io::Result<()> {
        fs::rename(self.path.join(SPARE), self.path.join(STORE))?;
        sync_folder(&self.path)
    }
}

fn private_file() -> OpenOptions {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.read(true).write(true);
    options
}

fn sync_folder(path: &Path) -> io::Result<()> {
    // Windows cannot open a folder as a file.
    if cfg!(unix) { File::open(path)?.sync_all() } else { Ok(()) }
}

/// A disk that is gone when it is dropped.
#[derive(Default)]
pub(super) struct Memory {
    store: Mutex<Option<Arc<dyn StorageBackend>>>,
    spare: Mutex<Option<Arc<dyn StorageBackend>>>,
}

impl Disk for Memory {
    fn location(&self) -> String {
        "memory".into()
    }

    fn open(&self) -> io::Result<Option<Arc<dyn StorageBackend>>> {
        Ok(self.store.lock().clone())
    }

    fn create_spare(&self) -> io::Result<Arc<dyn StorageBackend>> {
        Ok(self.spare.lock().insert(Arc::new(InMemoryBackend::new())).clone())
    }

    fn remove_spare(&self) -> io::Result<()> {
        *self.spare.lock() = None;
        Ok(())
    }

    fn promote_spare(&self) -> io::Result<()> {
        *self.store.lock() = self.spare.lock().take();
        Ok(())
    }
}
