//! A disk in memory that keeps synced and unsynced bytes apart, and fails on cue.

use orgline_log::Disk;
use parking_lot::Mutex;
use redb::{BackendError, StorageBackend};
use std::{
    io::{self, ErrorKind},
    sync::Arc,
};

/// A write can be torn at these bounds.
const SECTOR: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// Nothing works until [`SimulatedDisk::power_cycle`].
    PowerLoss,
    /// Nothing can be written until [`SimulatedDisk::mend`].
    Full,
    /// One step fails, and may have taken effect all the same.
    Glitch,
}

#[derive(Clone, Debug)]
enum Change {
    Write(usize, Vec<u8>),
    SetLen(usize),
}

#[derive(Debug, Default)]
struct Image {
    live: Vec<u8>,
    synced: Vec<u8>,
    unsynced: Vec<Change>,
}

fn apply(bytes: &mut Vec<u8>, change: &Change) {
    let grow =
        |bytes: &mut Vec<u8>, length: usize| bytes.extend_from_slice(&vec![0; length.saturating_sub(bytes.len())]);
    match change {
        Change::SetLen(length) => {
            grow(bytes, *length);
            bytes.truncate(*length);
        }
        Change::Write(at, data) => {
            grow(bytes, at + data.len());
            bytes[*at..][..data.len()].copy_from_slice(data);
        }
    }
}

#[derive(Debug)]
struct State {
    files: Vec<Image>,
    store: Option<usize>,
    spare: Option<usize>,
    /// Files that were opened before the last power cycle are dead.
    boot: u32,
    steps: usize,
    planned: Option<(usize, Failure)>,
    failing: Option<Failure>,
    dice: fastrand::Rng,
}

impl State {
    /// Counts one step, and does it unless it fails.
    fn step<T>(&mut self, writes: bool, act: impl FnOnce(&mut State) -> io::Result<T>) -> io::Result<T> {
        self.steps += 1;
        let steps = self.steps;
        let is_first =
            self.planned.take_if(|(at, _)| *at == steps).map(|(_, failure)| self.failing = Some(failure)).is_some();
        let kind = match self.failing {
            None => return act(self),
            Some(Failure::Full) if !writes => return act(self),
            Some(Failure::Full) => return Err(ErrorKind::StorageFull.into()),
            Some(Failure::PowerLoss) => ErrorKind::BrokenPipe,
            Some(Failure::Glitch) => {
                self.failing = None;
                ErrorKind::Other
            }
        };
        if is_first && self.dice.bool() {
            act(self)?;
        }
        Err(kind.into())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct SimulatedDisk(Arc<Mutex<State>>);

impl SimulatedDisk {
    pub(crate) fn new(seed: u64) -> SimulatedDisk {
        let dice = fastrand::Rng::with_seed(seed);
        let state = State {
            files: Vec::new(),
            store: None,
            spare: None,
            boot: 0,
            steps: 0,
            planned: None,
            failing: None,
            dice,
        };
        SimulatedDisk(Arc::new(Mutex::new(state)))
    }

    /// Fails at that step from now, counted from 1.
    pub(crate) fn fail_at(&self, step: usize, failure: Failure) {
        let mut state = self.0.lock();
        state.planned = Some((state.steps + step, failure));
    }

    pub(crate) fn steps(&self) -> usize {
        self.0.lock().steps
    }

    /// Ends a failure that has begun.
    pub(crate) fn mend(&self) {
        self.0.lock().failing = None;
    }

    pub(crate) fn cancel_failure(&self) {
        self.0.lock().planned = None;
    }

    /// Keeps what was synced, and any sectors of what was not.
    pub(crate) fn power_cycle(&self) {
        let state = &mut *self.0.lock();
        (state.boot, state.failing) = (state.boot + 1, None);
        let survival = [0.0, 0.5, 0.9, 1.0][state.dice.usize(..4)];
        for file in &mut state.files {
            for change in std::mem::take(&mut file.unsynced) {
                let pieces = match change {
                    Change::Write(at, data) => {
                        let sectors = data.chunks(SECTOR).enumerate();
                        sectors.map(|(place, sector)| Change::Write(at + place * SECTOR, sector.into())).collect()
                    }
                    change => vec![change],
                };
                for piece in pieces {
                    // A sector beyond the end of the file is lost with the length that would have held it.
                    let fits = !matches!(&piece, Change::Write(at, data) if at + data.len() > file.synced.len());
                    if fits && state.dice.f64() < survival {
                        apply(&mut file.synced, &piece);
                    }
                }
            }
            file.live = file.synced.clone();
        }
    }

    /// The bytes of every file that has a name.
    pub(crate) fn bytes(&self) -> Vec<u8> {
        let state = self.0.lock();
        state
            .store
            .iter()
            .chain(&state.spare)
            .map(|&file| state.files[file].live.as_slice())
            .collect::<Vec<_>>()
            .concat()
    }

    /// The disk as one run of the machine sees it.
    pub(crate) fn mount(&self) -> Arc<dyn Disk> {
        Arc::new(Mount { disk: self.clone(), boot: self.0.lock().boot })
    }
}

#[derive(Clone, Debug)]
struct Mount {
    disk: SimulatedDisk,
    boot: u32,
}

impl Mount {
    fn step<T>(&self, writes: bool, act: impl FnOnce(&mut State) -> io::Result<T>) -> io::Result<T> {
        let mut state = self.disk.0.lock();
        if state.boot == self.boot { state.step(writes, act) } else { Err(ErrorKind::BrokenPipe.into()) }
    }

    fn file(&self, number: usize) -> Arc<dyn StorageBackend> {
        Arc::new(File { mount: self.clone(), number })
    }
}

impl Disk for Mount {
    fn location(&self) -> String {
        "the simulation".into()
    }

    fn open(&self) -> io::Result<Option<Arc<dyn StorageBackend>>> {
        self.step(false, |state| Ok(state.store.map(|number| self.file(number))))
    }

    fn create_spare(&self) -> io::Result<Arc<dyn StorageBackend>> {
        self.step(true, |state| {
            state.files.push(Image::default());
            Ok(self.file(*state.spare.insert(state.files.len() - 1)))
        })
    }

    fn remove_spare(&self) -> io::Result<()> {
        self.step(false, |state| {
            state.spare = None;
            Ok(())
        })
    }

    fn promote_spare(&self) -> io::Result<()> {
        self.step(true, |state| {
            state.store = Some(state.spare.take().ok_or(ErrorKind::NotFound)?);
            Ok(())
        })
    }
}

#[derive(Debug)]
struct File {
    mount: Mount,
    number: usize,
}

impl File {
    fn step<T>(&self, writes: bool, act: impl FnOnce(&mut Image) -> io::Result<T>) -> Result<T, BackendError> {
        Ok(self.mount.step(writes, |state| act(&mut state.files[self.number]))?)
    }

    fn change(&self, change: Change) -> Result<(), BackendError> {
        self.step(true, |image| {
            apply(&mut image.live, &change);
            image.unsynced.push(change);
            Ok(())
        })
    }
}

impl StorageBackend for File {
    fn len(&self) -> Result<u64, BackendError> {
        self.step(false, |image| Ok(image.live.len() as u64))
    }

    fn read(&self, offset: u64, out: &mut [u8]) -> Result<(), BackendError> {
        self.step(false, |image| {
            let stored = image.live.get(offset as usize..offset as usize + out.len());
            out.copy_from_slice(stored.ok_or(ErrorKind::UnexpectedEof)?);
            Ok(())
        })
    }

    fn set_len(&self, len: u64) -> Result<(), BackendError> {
        self.change(Change::SetLen(len as usize))
    }

    fn write(&self, offset: u64, data: &[u8]) -> Result<(), BackendError> {
        self.change(Change::Write(offset as usize, data.into()))
    }

    fn sync_data(&self) -> Result<(), BackendError> {
        self.step(false, |image| {
            image.unsynced.drain(..).for_each(|change| apply(&mut image.synced, &change));
            Ok(())
        })
    }
}
