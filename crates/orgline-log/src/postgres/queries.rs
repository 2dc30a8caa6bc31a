//! The transactions of a [`PostgresLog`](super::PostgresLog).

use super::{bigint, pool::Connection, records};
use crate::{Batch, Error, FORMAT, Hash, Head, Item, Mode, Record, Snapshot, Table, log::READ_BYTES};
use std::collections::BTreeMap;
use tokio_postgres::Row;

/// The tables are the same in every format so far.
const TABLES: &str = include_str!("schema.sql");

pub(super) enum Failure {
    Postgres(tokio_postgres::Error),
    Log(Error),
}

impl From<tokio_postgres::Error> for Failure {
    fn from(error: tokio_postgres::Error) -> Failure {
        Failure::Postgres(error)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Log(error)
    }
}

pub(super) type Attempt<T> = Result<T, Failure>;

/// The errors that `orgline_commit` raises.
pub(super) fn lost_race(error: &tokio_postgres::Error) -> Option<Error> {
    match error.code()?.code() {
        "OL001" => Some(Error::HeadMoved),
        "OL002" => Some(Error::EntryChanged),
        _ => None,
    }
}

pub(super) async fn set_up(connection: &mut Connection, mode: Mode, location: &str) -> Attempt<()> {
    let client = &connection.client;
    // Gateways that start together take turns. The lock is taken outside the transaction, so that this sees their tables.
    client.batch_execute("SELECT pg_advisory_lock(hashtext('orgline_format'))").await?;
    client.batch_execute("BEGIN").await?;
    let found = match client.query_one("SELECT to_regclass('orgline_format') IS NOT NULL", &[]).await?.try_get(0)? {
        true => client.query_one("SELECT format FROM orgline_format", &[]).await?.try_get::<_, i32>(0)? as u32,
        false if mode == Mode::Create => 0,
        false => return Err(Error::Missing(location.into()).into()),
    };
    if found > FORMAT {
        return Err(Error::Newer { what: location.into(), found }.into());
    }
    if found == 0 {
        client.batch_execute(TABLES).await?;
        client.batch_execute(&format!("INSERT INTO orgline_format VALUES ({FORMAT})")).await?;
    }
    Ok(client.batch_execute("COMMIT; SELECT pg_advisory_unlock(hashtext('orgline_format'))").await?)
}

pub(super) fn head(row: &Row) -> Head {
    let hash = row.get::<_, &[u8]>("hash").try_into().map(Hash).unwrap_or_default();
    Head { revision: row.get::<_, i64>("revision") as u64, hash }
}

pub(super) fn entry(row: &Row) -> (String, Vec<u8>) {
    (String::from_utf8_lossy(row.get("key")).into_owned(), row.get("value"))
}

pub(super) async fn heads(connection: &mut Connection) -> Attempt<BTreeMap<String, Head>> {
    let rows = connection.query("SELECT tenant, revision, hash FROM orgline_heads WHERE revision > 0", &[]).await?;
    Ok(rows.iter().map(|row| (row.get("tenant"), head(row))).collect())
}

pub(super) async fn pick(connection: &mut Connection, tenant: &str, revisions: &[u64]) -> Attempt<Vec<Record>> {
    let sql = "
        SELECT record FROM unnest($2::bigint[]) WITH ORDINALITY AS asked (revision, place)
        JOIN orgline_records USING (revision) WHERE tenant = $1 ORDER BY place";
    let revisions: Vec<i64> = revisions.iter().copied().map(bigint).collect();
    Ok(records(connection.query(sql, &[&tenant, &revisions]).await?))
}

/// What follows the statement that stores a batch.
#[derive(Clone, Copy)]
pub(super) enum Ending {
    None,
    /// The end of the transaction that is open.
    Commit,
}

pub(super) async fn commit(
    connection: &mut Connection,
    sender: &str,
    batch: &Batch,
    ending: Ending,
    committing: &mut bool,
) -> Attempt<()> {
    let tenant = batch.after.as_ref().map(|(tenant, _)| tenant.as_str());
    let old = batch.after.as_ref().map(|&(_, head)| head).unwrap_or_default();
    let new = batch.records.last().map_or(Ok(old), Record::head)?;

    // Only an append changes a stored record, so these are current if the head still is.
    let (mut replaced, mut replacements) = (Vec::new(), Vec::new());
    if let Some(tenant) = tenant.filter(|_| !batch.destroys.is_empty()) {
        for record in pick(connection, tenant, &Vec::from_iter(batch.destroys.keys().copied())).await? {
            let revision = record.head()?.revision;
            replacements.push(record.without(batch.destroys.get(&revision).map_or(&[], Vec::as_slice))?);
            replaced.push(bigint(revision));
        }
    }

    let sql = "SELECT orgline_commit($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14)";
    let statement = connection.prepare(sql).await?;
    let edits = || batch.edits.iter();
    *committing = !(batch.records.is_empty() && batch.edits.is_empty());
    let parameters: super::Parameters = &[
        &sender,
        &batch.reserved,
        &tenant,
        &bigint(old.revision),
        &old.hash.0.as_slice(),
        &new.hash.0.as_slice(),
        &Vec::from_iter(batch.records.iter().map(Record::as_bytes)),
        &replaced,
        &Vec::from_iter(replacements.iter().map(Record::as_bytes)),
        &Vec::from_iter(edits().map(|edit| edit.table.name())),
        &Vec::from_iter(edits().map(|edit| edit.key.as_bytes())),
        &Vec::from_iter(edits().map(|edit| edit.value.as_deref())),
        &Vec::from_iter(edits().map(|edit| edit.expected.is_some())),
        &Vec::from_iter(edits().map(|edit| edit.expected.as_ref().and_then(Option::as_deref))),
    ];
    let end = async {
        match ending {
            Ending::None => Ok(()),
            Ending::Commit => connection.client.batch_execute("COMMIT").await,
        }
    };
    // Sent together, in this order. After an error, COMMIT rolls back.
    let (stored, ended) = futures_util::future::join(connection.client.execute(&statement, parameters), end).await;
    Ok(stored.and(ended)?)
}

pub(super) async fn snapshot(connection: &mut Connection) -> Attempt<Snapshot> {
    connection.client.batch_execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY").await?;
    let mut snapshot = Snapshot { heads: heads(connection).await?, entries: Vec::new() };
    for &table in Table::ALL {
        let sql = "SELECT key, value FROM orgline_entries WHERE kind = $1 ORDER BY key";
        let rows = connection.query(sql, &[&table.name()]).await?;
        snapshot.entries.extend(rows.iter().map(entry).map(|(key, value)| Item::Entry { table, key, value }));
    }
    connection.client.batch_execute("COMMIT").await?;
    Ok(snapshot)
}

pub(super) async fn fill(
    connection: &mut Connection,
    items: &mut dyn Iterator<Item = crate::Result<Item>>,
    committing: &mut bool,
) -> Attempt<()> {
    connection.client.batch_execute("BEGIN; LOCK orgline_heads IN EXCLUSIVE MODE").await?;
    if !heads(connection).await?.is_empty() {
        return Err(Error::NotEmpty.into());
    }
    let mut heads = BTreeMap::<String, Head>::new();
    let mut items = items.peekable();
    while items.peek().is_some() {
        let (mut batch, mut bytes) = (Batch { reserved: true, ..Batch::default() }, 0);
        // A batch holds entries, and records of one tenant.
        let fits = |batch: &Batch, item: &crate::Result<Item>| match (item, &batch.after) {
            (Ok(Item::Record { tenant, .. }), Some((current, _))) => tenant == current,
            _ => true,
        };
        while let Some(item) = items.next_if(|item| bytes < READ_BYTES && fits(&batch, item)) {
            match item? {
                Item::Entry { table, key, value } => {
                    bytes += value.len();
                    batch.edits.push(crate::Edit::put(table, key, Some(value)));
                }
                Item::Record { tenant, record } => {
                    bytes += record.as_bytes().len();
                    let previous = heads.insert(tenant.clone(), record.head()?).unwrap_or_default();
                    batch.after.get_or_insert((tenant, previous));
                    batch.records.push(record);
                }
            }
        }
        // Not the statement's own error, which would send the connection back to the pool inside this transaction.
        commit(connection, "", &batch, Ending::None, &mut false).await.map_err(|failure| match failure {
            Failure::Postgres(error) => lost_race(&error).map_or(Failure::Postgres(error), Failure::Log),
            failure => failure,
        })?;
    }
    *committing = true;
    Ok(connection.client.batch_execute("COMMIT").await?)
}
