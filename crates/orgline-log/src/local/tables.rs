//! Chains and entries as redb tables.

use crate::{Batch, Error, FORMAT, Head, Item, Record, Table, log::READ_BYTES};
use redb::{
    Key, ReadOnlyTable, ReadTransaction, ReadableTable, TableDefinition, TableError, TableHandle, WriteTransaction,
};
use std::{collections::BTreeMap, ops::Bound};

const CHAIN_PREFIX: &str = "log/";
/// Holds the format version under the key 0.
const STAMP: TableDefinition<u64, &[u8]> = TableDefinition::new("orgline");

/// A failure of redb, after which it must be reopened, or an answer of our own.
pub(super) enum Failure {
    Redb(Box<redb::Error>),
    Log(Error),
}

impl<E: Into<redb::Error>> From<E> for Failure {
    fn from(error: E) -> Failure {
        Failure::Redb(Box::new(error.into()))
    }
}

pub(super) type Attempt<T> = Result<T, Failure>;
type Values<K> = ReadOnlyTable<K, &'static [u8]>;

fn existing<K: Key + 'static>(transaction: &ReadTransaction, name: &str) -> Attempt<Option<Values<K>>> {
    match transaction.open_table(TableDefinition::new(name)) {
        Ok(table) => Ok(Some(table)),
        Err(TableError::TableDoesNotExist(_)) => Ok(None),
        Err(error) => Err(error.into()),
    }
}

fn chain(transaction: &ReadTransaction, tenant: &str) -> Attempt<Option<Values<u64>>> {
    existing(transaction, &format!("{CHAIN_PREFIX}{tenant}"))
}

fn chain_mut<'t>(transaction: &'t WriteTransaction, tenant: &str) -> Attempt<redb::Table<'t, u64, &'static [u8]>> {
    Ok(transaction.open_table(TableDefinition::new(&format!("{CHAIN_PREFIX}{tenant}")))?)
}

fn entries_mut(transaction: &WriteTransaction, table: Table) -> Attempt<redb::Table<'_, &'static [u8], &'static [u8]>> {
    Ok(transaction.open_table(TableDefinition::new(table.name()))?)
}

fn last(chain: &impl ReadableTable<u64, &'static [u8]>) -> Attempt<Head> {
    let Some((revision, record)) = chain.last()? else { return Ok(Head::default()) };
    Ok(Head { revision: revision.value(), ..Record::head_of(record.value()).unwrap_or_default() })
}

pub(super) fn stamp(transaction: &WriteTransaction) -> Attempt<()> {
    transaction.open_table(STAMP)?.insert(0, FORMAT.to_le_bytes().as_slice())?;
    Ok(())
}

pub(super) fn format(transaction: &ReadTransaction) -> Attempt<Option<u32>> {
    let Some(stamp) = existing::<u64>(transaction, STAMP.name())? else { return Ok(None) };
    Ok(stamp.get(0)?.and_then(|format| format.value().try_into().ok()).map(u32::from_le_bytes))
}

pub(super) fn head(transaction: &ReadTransaction, tenant: &str) -> Attempt<Head> {
    chain(transaction, tenant)?.map_or(Ok(Head::default()), |chain| last(&chain))
}

pub(super) fn heads(transaction: &ReadTransaction) -> Attempt<BTreeMap<String, Head>> {
    let mut heads = BTreeMap::new();
    for table in transaction.list_tables()? {
        if let Some(tenant) = table.name().strip_prefix(CHAIN_PREFIX) {
            heads.insert(tenant.to_owned(), head(transaction, tenant)?);
        }
    }
    heads.retain(|_, head| head.revision > 0);
    Ok(heads)
}

pub(super) fn read(transaction: &ReadTransaction, tenant: &str, after: u64, limit: usize) -> Attempt<Vec<Record>> {
    let (mut records, mut bytes) = (Vec::new(), 0);
    let Some(chain) = chain(transaction, tenant)? else { return Ok(records) };
    for row in chain.range((Bound::Excluded(after), Bound::Unbounded))?.take(limit) {
        let record = row?.1.value().to_vec();
        bytes += record.len();
        records.push(Record::from_bytes(record));
        if bytes >= READ_BYTES {
            break;
        }
    }
    Ok(records)
}

pub(super) fn pick(transaction: &ReadTransaction, tenant: &str, revisions: &[u64]) -> Attempt<Vec<Record>> {
    let mut records = Vec::with_capacity(revisions.len());
    let Some(chain) = chain(transaction, tenant)? else { return Ok(records) };
    for revision in revisions {
        records.extend(chain.get(revision)?.map(|record| Record::from_bytes(record.value().to_vec())));
    }
    Ok(records)
}

pub(super) fn get(transaction: &ReadTransaction, table: Table, key: &str) -> Attempt<Option<Vec<u8>>> {
    let Some(entries) = existing::<&[u8]>(transaction, table.name())? else { return Ok(None) };
    Ok(entries.get(key.as_bytes())?.map(|value| value.value().to_vec()))
}

pub(super) fn scan(
    transaction: &ReadTransaction,
    table: Table,
    prefix: &str,
    after: Option<&str>,
    limit: usize,
) -> Attempt<Vec<(String, Vec<u8>)>> {
    let mut found = Vec::new();
    let Some(entries) = existing::<&[u8]>(transaction, table.name())? else { return Ok(found) };
    let start = match after {
        Some(after) if after >= prefix => Bound::Excluded(after.as_bytes()),
        _ => Bound::Included(prefix.as_bytes()),
    };
    for row in entries.range((start, Bound::Unbounded))?.take(limit) {
        let (key, value) = row?;
        if !key.value().starts_with(prefix.as_bytes()) {
            break;
        }
        found.push((String::from_utf8_lossy(key.value()).into_owned(), value.value().to_vec()));
    }
    Ok(found)
}

pub(super) fn entries(transaction: &ReadTransaction) -> Attempt<Vec<Item>> {
    let mut items = Vec::new();
    for &table in Table::ALL {
        let found = scan(transaction, table, "", None, usize::MAX)?;
        items.extend(found.into_iter().map(|(key, value)| Item::Entry { table, key, value }));
    }
    Ok(items)
}

pub(super) fn apply(transaction: &WriteTransaction, batch: &Batch) -> Attempt<()> {
    if let Some((tenant, head)) = &batch.after {
        let mut chain = chain_mut(transaction, tenant)?;
        if last(&chain)? != *head {
            return Err(Failure::Log(Error::HeadMoved));
        }
        for (revision, record) in (head.revision + 1..).zip(&batch.records) {
            chain.insert(revision, record.as_bytes())?;
        }
        for (revision, places) in &batch.destroys {
            let stored = chain.get(revision)?.map(|record| Record::from_bytes(record.value().to_vec()));
            if let Some(record) = stored {
                chain.insert(revision, record.without(places).map_err(Failure::Log)?.as_bytes())?;
            }
        }
    }
    for edits in batch.edits.chunk_by(|a, b| a.table == b.table) {
        let mut entries = entries_mut(transaction, edits[0].table)?;
        for edit in edits {
            let held = match &edit.value {
                Some(value) => entries.insert(edit.key.as_bytes(), value.as_slice())?,
                None => entries.remove(edit.key.as_bytes())?,
            };
            if edit
                .expected
                .as_ref()
                .is_some_and(|expected| expected.as_deref() != held.as_ref().map(|held| held.value()))
            {
                return Err(Failure::Log(Error::EntryChanged));
            }
        }
    }
    Ok(())
}

pub(super) fn insert(
    transaction: &WriteTransaction,
    items: &mut dyn Iterator<Item = crate::Result<Item>>,
) -> Attempt<()> {
    let mut open = None;
    for item in items {
        match item.map_err(Failure::Log)? {
            Item::Entry { table, key, value } => {
                entries_mut(transaction, table)?.insert(key.as_bytes(), value.as_slice())?;
            }
            Item::Record { tenant, record } => {
                let mut chain = match open.take() {
                    Some((name, chain)) if name == tenant => chain,
                    _ => chain_mut(transaction, &tenant)?,
                };
                chain.insert(record.head().map_err(Failure::Log)?.revision, record.as_bytes())?;
                open = Some((tenant, chain));
            }
        }
    }
    Ok(())
}

pub(super) fn copy(from: &ReadTransaction, to: &WriteTransaction) -> Attempt<()> {
    insert(to, &mut entries(from)?.into_iter().map(Ok))?;
    for tenant in heads(from)?.keys() {
        let Some(old) = chain(from, tenant)? else { continue };
        let mut new = chain_mut(to, tenant)?;
        for row in old.iter()? {
            let (revision, record) = row?;
            new.insert(revision.value(), record.value())?;
        }
    }
    Ok(())
}
