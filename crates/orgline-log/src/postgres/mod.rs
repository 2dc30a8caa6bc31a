//! The log in PostgreSQL, for any number of processes.
//!
//! Chains are in `orgline_records`, their ends in `orgline_heads`, and all entries in `orgline_entries`. Every append
//! updates its tenant's head, on the condition that it holds the revision and hash that the write was decided on. So
//! revisions become visible in order and without gaps, and a gateway that loses the race catches up and decides again.
//! Gateways that find each other writing take turns through an advisory lock, which lapses five seconds after its
//! holder falls silent.

mod pool;
mod queries;
mod scrub;
mod session;
mod settings;
mod tls;
mod turn;

use crate::{Batch, Error, Head, Item, Log, Mode, Record, Result, Snapshot, Table, Turn, log::READ_BYTES};
use pool::{Connection, Parameters, Pool};
use queries::{Attempt, Ending, Failure};
use settings::{Settings, describe};
use std::{
    any::Any,
    collections::BTreeMap,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};
use tokio::{
    runtime::{Handle, Runtime},
    time::timeout,
};
use tokio_postgres::{Row, error::Severity};
use turn::HeldTurn;

/// How long an ordinary statement may take.
const PATIENCE: Duration = Duration::from_secs(30);
/// For work that grows with the store. A dead connection is still noticed by its keep-alives.
const LONG_PATIENCE: Duration = Duration::from_secs(24 * 3600);

/// A [`Log`] in a PostgreSQL database. Call it from threads that may block, never from an async task.
pub struct PostgresLog {
    pool: Arc<Pool>,
    handle: Handle,
    /// Whether this process has marked the database with its own format.
    is_stamped: AtomicBool,
    /// Its own, so that connections make progress whatever the caller's threads are doing.
    runtime: Option<Runtime>,
}

impl PostgresLog {
    /// Connects to a `postgres://` URL. With [`Mode::Create`] it makes the tables if they are missing.
    pub fn open(url: &str, mode: Mode) -> Result<PostgresLog> {
        let pool = Arc::new(Pool::new(Settings::parse(url)?)?);
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(1)
            .thread_name("orgline-postgres")
            .enable_all()
            .build()
            .map_err(|error| pool.unavailable(&error.to_string()))?;
        let log = PostgresLog {
            pool,
            handle: runtime.handle().clone(),
            is_stamped: AtomicBool::new(false),
            runtime: Some(runtime),
        };
        log.handle.block_on(log.pool.start())?;
        log.with(LONG_PATIENCE, async |connection, _| {
            queries::set_up(connection, mode, &log.pool.settings.location).await
        })?;
        log.handle.spawn(pool::listen(Arc::downgrade(&log.pool)));
        Ok(log)
    }

    /// Runs `work` on a connection. It sets the flag just before it sends something that commits.
    fn with<T>(
        &self,
        patience: Duration,
        work: impl AsyncFnOnce(&mut Connection, &mut bool) -> Attempt<T>,
    ) -> Result<T> {
        self.handle.block_on(async {
            let (connection, _permit) = self.pool.take().await?;
            self.run_on(connection, patience, work).await
        })
    }

    async fn run_on<T>(
        &self,
        mut connection: Connection,
        patience: Duration,
        work: impl AsyncFnOnce(&mut Connection, &mut bool) -> Attempt<T>,
    ) -> Result<T> {
        let mut committing = false;
        let is_long = patience > session::STATEMENT_LIMIT;
        let attempt = async {
            if is_long {
                session::lift_statement_limit(&connection.client).await?;
            }
            work(&mut connection, &mut committing).await
        };
        let why = match timeout(patience, attempt).await {
            Ok(Ok(value)) => {
                self.give_back(connection, is_long).await;
                return Ok(value);
            }
            // Dropping the connection rolls back whatever was begun.
            Ok(Err(Failure::Log(error))) => return Err(error),
            Ok(Err(Failure::Postgres(error))) => {
                if let Some(lost_race) = queries::lost_race(&error) {
                    self.give_back(connection, is_long).await;
                    return Err(lost_race);
                }
                // The server reports an ERROR only for a transaction that it rolled back.
                committing &= error.as_db_error().is_none_or(|error| error.parsed_severity() != Some(Severity::Error));
                describe(&error)
            }
            Err(_) => format!("it gave no answer in {} seconds", patience.as_secs()),
        };
        self.pool.drop_idle();
        let error = self.pool.unavailable(&why);
        Err(if committing { Error::OutcomeUnknown(error.to_string()) } else { error })
    }

    fn commit_in(&self, turn: Option<HeldTurn>, batch: &Batch) -> Result<()> {
        if batch.needs_this_format() {
            self.stamp()?;
        }
        let megabytes: usize = batch.records.iter().map(|record| record.as_bytes().len() >> 20).sum();
        let patience = PATIENCE + Duration::from_secs((megabytes + batch.destroys.len()) as u64);
        // A turn that has lapsed only leaves the batch to race for the head.
        let begun = turn.and_then(|turn| self.handle.block_on(turn.into_connection()));
        let ending = if begun.is_some() { Ending::Commit } else { Ending::None };
        let work = async |connection: &mut Connection, committing: &mut bool| {
            queries::commit(connection, &self.pool.sender, batch, ending, committing).await
        };
        match begun {
            Some(connection) => self.handle.block_on(self.run_on(connection, patience, work)),
            None => self.with(patience, work),
        }
    }

    /// Long work changes its session's limits. If they cannot be put back, only the connection is lost.
    async fn give_back(&self, connection: Connection, was_long: bool) {
        if !was_long || matches!(timeout(PATIENCE, session::set_up(&connection.client)).await, Ok(Ok(()))) {
            self.pool.give_back(connection);
        }
    }

    /// Comes before the first record or entry of this format, so that until then an earlier version can still start.
    fn stamp(&self) -> Result<()> {
        if !self.is_stamped.load(Ordering::Relaxed) {
            self.query("UPDATE orgline_format SET format = $1 WHERE format < $1", &[&(crate::FORMAT as i32)])?;
            self.is_stamped.store(true, Ordering::Relaxed);
        }
        Ok(())
    }

    fn query(&self, sql: &'static str, parameters: Parameters) -> Result<Vec<Row>> {
        self.with(PATIENCE, async |connection, _| Ok(connection.query(sql, parameters).await?))
    }
}

impl Drop for PostgresLog {
    fn drop(&mut self) {
        if let Some(runtime) = self.runtime.take() {
            runtime.shutdown_background();
        }
    }
}

fn records(rows: Vec<Row>) -> Vec<Record> {
    rows.iter().map(|row| Record::from_bytes(row.get(0))).collect()
}

fn bigint(number: impl TryInto<i64>) -> i64 {
    number.try_into().unwrap_or(i64::MAX)
}

impl Log for PostgresLog {
    fn heads(&self) -> Result<BTreeMap<String, Head>> {
        self.with(PATIENCE, async |connection, _| queries::heads(connection).await)
    }

    fn head(&self, tenant: &str) -> Result<Head> {
        let rows = self.query("SELECT revision, hash FROM orgline_heads WHERE tenant = $1", &[&tenant])?;
        Ok(rows.first().map(queries::head).unwrap_or_default())
    }

    fn read(&self, tenant: &str, after: u64, limit: usize) -> Result<Vec<Record>> {
        let sql = "
            SELECT record FROM (
                SELECT revision, record, sum(octet_length(record)) OVER (ORDER BY revision) - octet_length(record) AS before
                FROM (SELECT * FROM orgline_records WHERE tenant = $1 AND revision > $2 ORDER BY revision LIMIT $3) AS next
            ) AS sized WHERE before < $4 ORDER BY revision";
        let parameters: Parameters = &[&tenant, &bigint(after), &bigint(limit), &bigint(READ_BYTES)];
        // One record can take a gigabyte.
        self.with(4 * PATIENCE, async |connection, _| Ok(records(connection.query(sql, parameters).await?)))
    }

    fn pick(&self, tenant: &str, revisions: &[u64]) -> Result<Vec<Record>> {
        self.with(PATIENCE, async |connection, _| queries::pick(connection, tenant, revisions).await)
    }

    fn get(&self, table: Table, key: &str) -> Result<Option<Vec<u8>>> {
        let sql = "SELECT value FROM orgline_entries WHERE kind = $1 AND key = $2";
        Ok(self.query(sql, &[&table.name(), &key.as_bytes()])?.first().map(|row| row.get(0)))
    }

    fn scan(&self, table: Table, prefix: &str, after: Option<&str>, limit: usize) -> Result<Vec<(String, Vec<u8>)>> {
        // No key holds the byte 0xFF, and the next key after another is that one with a zero appended.
        let start = after.map(|after| format!("{after}\0")).unwrap_or_default().max(prefix.into());
        let end = [prefix.as_bytes(), &[0xFF]].concat();
        let sql =
            "SELECT key, value FROM orgline_entries WHERE kind = $1 AND key >= $2 AND key < $3 ORDER BY key LIMIT $4";
        Ok(self
            .query(sql, &[&table.name(), &start.as_bytes(), &end, &bigint(limit)])?
            .iter()
            .map(queries::entry)
            .collect())
    }

    fn commit(&self, batch: &Batch) -> Result<()> {
        self.commit_in(None, batch)
    }

    fn snapshot(&self) -> Result<Snapshot> {
        self.with(LONG_PATIENCE, async |connection, _| queries::snapshot(connection).await)
    }

    fn fill(&self, items: &mut dyn Iterator<Item = Result<Item>>) -> Result<()> {
        self.stamp()?;
        self.with(LONG_PATIENCE, async |connection, committing| queries::fill(connection, items, committing).await)
    }

    fn scrub(&self) -> Result<()> {
        self.with(LONG_PATIENCE, async |connection, _| scrub::scrub(connection).await)
    }

    fn close(&self) {
        self.pool.close();
    }

    fn is_shared(&self) -> bool {
        true
    }

    fn wait(&self, patience: Duration) {
        self.pool.wait(patience);
    }

    fn reserve(&self, tenant: &str) -> Result<Box<dyn Any>> {
        Ok(Box::new(self.handle.block_on(HeldTurn::take(&self.pool, tenant, u64::MAX))?.0))
    }

    fn take_turn(&self, tenant: &str, after: u64) -> Result<Turn<'_>> {
        let (turn, missed) = self.handle.block_on(HeldTurn::take(&self.pool, tenant, after))?;
        Ok(Turn::new(missed, move |batch| self.commit_in(Some(turn), batch)))
    }
}
