//! A gateway's turn to append: one transaction that takes the tenant's lock, reads what it has missed, and commits.
//!
//! The statements of each step are sent together. So the server passes the lock on as it commits, and the next gateway
//! has its records before it has said another word.

use super::{
    PATIENCE, bigint,
    pool::{Connection, Pool},
    settings::describe,
};
use crate::Record;
use std::{sync::Arc, time::Duration};
use tokio::{
    runtime::Handle,
    sync::Mutex,
    time::{sleep, timeout},
};
use tokio_postgres::Error;

/// The turn of a gateway that vanishes soon lapses. The plan of the read is kept, so it must also suit a larger table.
const BEGIN: &str = "BEGIN; SET LOCAL idle_in_transaction_session_timeout = '5s'; SET LOCAL enable_seqscan = off";
const LOCK: &str = "SELECT pg_advisory_xact_lock('orgline_heads'::regclass::oid::integer, hashtext($1))";
/// Few and small enough for a socket's buffers. The subqueries hide the values, or the server would plan it each time.
const READ: &str = "
    SELECT CASE WHEN octet_length(record) <= 1024 THEN record END FROM orgline_records
    WHERE tenant = (SELECT $1::text) AND revision > (SELECT $2::bigint) ORDER BY revision LIMIT 256";
const READ_LIMIT: usize = 256;
/// Going back to this lets go of the table that was read, which an erasure's rewrite may be waiting for.
const MARK: &str = "SAVEPOINT locked";
const RENEW: &str = "ROLLBACK TO locked";
const RENEW_EVERY: Duration = Duration::from_secs(1);

/// The open transaction. Dropping it ends the turn.
pub(super) struct HeldTurn {
    /// `None` once the turn has ended.
    connection: Arc<Mutex<Option<Connection>>>,
    pool: Arc<Pool>,
    handle: Handle,
}

impl HeldTurn {
    /// Also gives the records that follow the revision `after`, unless they are many or large.
    pub(super) async fn take(
        pool: &Arc<Pool>,
        tenant: &str,
        after: u64,
    ) -> crate::Result<(HeldTurn, Option<Vec<Record>>)> {
        // Outside the pool's count, or turns could take every connection from the reads that they make.
        let (mut connection, _) = pool.take().await?;
        let begun = timeout(PATIENCE, begin(&mut connection, tenant, after)).await;
        let begun = begun.map_err(|_| pool.unavailable("another gateway is holding the log"))?;
        let missed = begun.map_err(|error| pool.unavailable(&describe(&error)))?;
        let connection = Arc::new(Mutex::new(Some(connection)));
        tokio::spawn(keep_renewing(connection.clone()));
        Ok((HeldTurn { connection, pool: pool.clone(), handle: Handle::current() }, missed))
    }

    /// The connection, inside its transaction. `None` if the turn has lapsed.
    pub(super) async fn into_connection(self) -> Option<Connection> {
        self.connection.lock().await.take().filter(|connection| !connection.client.is_closed())
    }
}

impl Drop for HeldTurn {
    fn drop(&mut self) {
        if self.connection.try_lock().is_ok_and(|connection| connection.is_none()) {
            return;
        }
        let (held, pool) = (self.connection.clone(), self.pool.clone());
        self.handle.spawn(async move {
            let Some(connection) = held.lock().await.take() else { return };
            if runs(&connection, "ROLLBACK").await {
                pool.give_back(connection);
            }
        });
    }
}

async fn begin(connection: &mut Connection, tenant: &str, after: u64) -> Result<Option<Vec<Record>>, Error> {
    let (lock, read) = (connection.prepare(LOCK).await?, connection.prepare(READ).await?);
    let (client, after) = (&connection.client, bigint(after));
    let (tenant_alone, tenant_and_revision): (super::Parameters, super::Parameters) = (&[&tenant], &[&tenant, &after]);
    let (_, _, _, rows) = futures_util::future::try_join4(
        client.batch_execute(BEGIN),
        client.execute(&lock, tenant_alone),
        client.batch_execute(MARK),
        client.query(&read, tenant_and_revision),
    )
    .await?;
    let records = rows.iter().map(|row| row.get::<_, Option<Vec<u8>>>(0).map(Record::from_bytes));
    Ok(records.collect::<Option<Vec<_>>>().filter(|records| records.len() < READ_LIMIT))
}

async fn keep_renewing(held: Arc<Mutex<Option<Connection>>>) {
    loop {
        sleep(RENEW_EVERY).await;
        let mut held = held.lock().await;
        let Some(connection) = &*held else { return };
        if !runs(connection, RENEW).await {
            *held = None;
        }
    }
}

async fn runs(connection: &Connection, sql: &str) -> bool {
    matches!(timeout(PATIENCE, connection.client.batch_execute(sql)).await, Ok(Ok(())))
}
