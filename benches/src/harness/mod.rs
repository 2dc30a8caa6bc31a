//! What the parts share: the company's store, servers, load and the report.

mod load;
mod processes;
mod report;
mod timing;

pub(crate) use load::{CLIENTS, Connection, Endpoint, Load, PERSON_QUERY, connections, drive, drive_for};
pub(crate) use processes::{BARE_SERVER, Process, orgline, resident_bytes, serve_bare};
pub(crate) use report::{Target, faster, figure, more_often, row, same};
pub(crate) use timing::{Samples, median, micros_each};

use crate::company::Company;
use orgline_engine::{Config, DEFAULT_TENANT, Engine, Session, Storage, WriteOptions};
use std::path::{Path, PathBuf};

pub(crate) type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

pub(crate) const PEOPLE: usize = 100_000;
/// Rates are the median of this many rounds, in which the contenders take turns.
pub(crate) const ROUNDS: usize = 3;

pub(crate) struct Bench {
    pub company: Company,
    scratch: tempfile::TempDir,
    folders: usize,
}

impl Bench {
    pub(crate) fn new() -> Outcome<Bench> {
        Ok(Bench { company: Company::generate(PEOPLE), scratch: tempfile::tempdir()?, folders: 0 })
    }

    pub(crate) fn scratch(&self) -> &Path {
        self.scratch.path()
    }

    /// A place for a new store.
    pub(crate) fn folder(&mut self) -> PathBuf {
        self.folders += 1;
        self.scratch().join(self.folders.to_string())
    }

    /// A new store that holds the company.
    pub(crate) async fn store(&mut self) -> Outcome<PathBuf> {
        let folder = self.folder();
        fill(Storage::Directory(folder.clone()), &self.company).await?;
        Ok(folder)
    }
}

pub(crate) async fn open(storage: Storage) -> Outcome<(Engine, Session)> {
    let mut config = Config::new(storage);
    config.background = false;
    let engine = Engine::open(config).await?;
    let session = engine.operator(DEFAULT_TENANT).await?;
    Ok((engine, session))
}

/// Writes the company in large commits, and gives the number of events.
pub(crate) async fn fill(storage: Storage, company: &Company) -> Outcome<usize> {
    let (engine, session) = open(storage).await?;
    let (mut commands, mut events) = (company.commands().peekable(), 0);
    while commands.peek().is_some() {
        let batch: Vec<_> = commands.by_ref().take(10_000).collect();
        events += session.write(batch, WriteOptions::default()).await?.commit.map_or(0, |commit| commit.events.len());
    }
    engine.close().await;
    Ok(events)
}
