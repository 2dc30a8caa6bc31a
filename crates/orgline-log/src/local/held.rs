//! A file whose changes are held back until the first real write.
//!
//! redb writes to a file just to open it. Holding those writes in memory means that a store which turns out to be
//! damaged or too new, or which is only read, keeps every byte.

use parking_lot::RwLock;
use redb::{BackendError, StorageBackend};
use std::{io, sync::Arc};

#[derive(Debug)]
enum Step {
    Write(u64, Vec<u8>),
    SetLen(u64),
    Sync,
}

#[derive(Debug)]
struct Pending {
    steps: Vec<Step>,
    stored_len: u64,
    len: u64,
}

#[derive(Clone, Debug)]
pub(super) struct HeldFile {
    file: Arc<dyn StorageBackend>,
    /// `None` once released.
    pending: Arc<RwLock<Option<Pending>>>,
}

impl HeldFile {
    pub(super) fn new(file: Arc<dyn StorageBackend>) -> Result<HeldFile, BackendError> {
        let len = file.len()?;
        Ok(HeldFile { file, pending: Arc::new(RwLock::new(Some(Pending { steps: Vec::new(), stored_len: len, len }))) })
    }

    /// Does to the file what redb asked, in its order and with its syncs, and holds nothing back from then on.
    pub(super) fn release(&self) -> Result<(), BackendError> {
        if self.pending.read().is_none() {
            return Ok(());
        }
        let mut pending = self.pending.write();
        for step in pending.iter().flat_map(|pending| &pending.steps) {
            match step {
                Step::Write(offset, data) => self.file.write(*offset, data)?,
                Step::SetLen(len) => self.file.set_len(*len)?,
                Step::Sync => self.file.sync_data()?,
            }
        }
        *pending = None;
        Ok(())
    }

    /// Whether the step was held back.
    fn hold(&self, step: impl FnOnce() -> Step) -> bool {
        let mut pending = self.pending.write();
        let Some(pending) = pending.as_mut() else { return false };
        let step = step();
        match &step {
            Step::Write(offset, data) => pending.len = pending.len.max(offset + data.len() as u64),
            Step::SetLen(len) => pending.len = *len,
            Step::Sync => {}
        }
        pending.steps.push(step);
        true
    }
}

impl StorageBackend for HeldFile {
    fn len(&self) -> Result<u64, BackendError> {
        self.pending.read().as_ref().map_or_else(|| self.file.len(), |pending| Ok(pending.len))
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Result<(), BackendError> {
        let guard = self.pending.read();
        let Some(pending) = guard.as_ref() else {
            drop(guard);
            return self.file.read(offset, out);
        };
        let end = offset.saturating_add(out.len() as u64);
        if end > pending.len {
            return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
        }
        let place = |position: u64| (position.clamp(offset, end) - offset) as usize;
        let (stored, grown) = out.split_at_mut(place(pending.stored_len));
        if !stored.is_empty() {
            self.file.read(offset, stored)?;
        }
        grown.fill(0);
        for step in &pending.steps {
            match step {
                Step::Write(at, data) => {
                    let overlap = &mut out[place(*at)..place(at + data.len() as u64)];
                    if !overlap.is_empty() {
                        overlap.copy_from_slice(&data[offset.saturating_sub(*at) as usize..][..overlap.len()]);
                    }
                }
                Step::SetLen(len) => out[place(*len)..].fill(0),
                Step::Sync => {}
            }
        }
        Ok(())
    }

    fn set_len(&self, len: u64) -> Result<(), BackendError> {
        if self.hold(|| Step::SetLen(len)) { Ok(()) } else { self.file.set_len(len) }
    }

    fn sync_data(&self) -> Result<(), BackendError> {
        if self.hold(|| Step::Sync) { Ok(()) } else { self.file.sync_data() }
    }

    fn write(&self, offset: u64, data: &[u8]) -> Result<(), BackendError> {
        if self.hold(|| Step::Write(offset, data.to_vec())) { Ok(()) } else { self.file.write(offset, data) }
    }
}
