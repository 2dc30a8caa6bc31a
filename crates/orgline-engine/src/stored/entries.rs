//! A tenant's part of a key-value table, as JSON. Every gateway sees the same entries.

use crate::context::{Context, Result};
use orgline_log::{Batch, Edit, Error, Log, Table};
use serde::{Serialize, de::DeserializeOwned};
use std::{marker::PhantomData, sync::Arc};

pub(crate) struct Entries<T> {
    context: Arc<Context>,
    table: Table,
    prefix: String,
    value: PhantomData<fn() -> T>,
}

/// An entry as it was read.
pub(crate) struct Held<T> {
    pub(crate) value: T,
    bytes: Vec<u8>,
}

impl<T> Entries<T> {
    pub(crate) fn of(context: &Arc<Context>, table: Table, tenant: &str) -> Entries<T> {
        Entries { context: context.clone(), table, prefix: key_of(tenant, ""), value: PhantomData }
    }
}

/// A tenant's id holds no slash, so no tenant's keys start like another's.
pub(crate) fn key_of(tenant: &str, key: impl std::fmt::Display) -> String {
    format!("{tenant}/{key}")
}

pub(crate) fn to_json(value: &impl Serialize) -> orgline_log::Result<Vec<u8>> {
    serde_json::to_vec(value).map_err(|error| Error::Invalid(error.to_string()))
}

pub(crate) fn from_json<T: DeserializeOwned>(table: Table, bytes: &[u8]) -> orgline_log::Result<T> {
    // serde's own message can quote the value.
    let unreadable = |_| Error::Damaged(format!("an entry of the store's table {} cannot be read", table.name()));
    serde_json::from_slice(bytes).map_err(unreadable)
}

/// Hands on all entries with that prefix, some at a time.
pub(crate) fn each_page(
    log: &dyn Log,
    table: Table,
    prefix: &str,
    mut each: impl FnMut(Vec<(String, Vec<u8>)>) -> orgline_log::Result<()>,
) -> orgline_log::Result<()> {
    let mut after = None;
    loop {
        let page = log.scan(table, prefix, after.as_deref(), 1000)?;
        let Some((last, _)) = page.last() else { return Ok(()) };
        after = Some(last.clone());
        each(page)?;
    }
}

impl<T: Serialize + DeserializeOwned + Send + 'static> Entries<T> {
    pub(crate) async fn get(&self, key: &str) -> Result<Option<Held<T>>> {
        let (table, key) = (self.table, format!("{}{key}", self.prefix));
        self.context.stored(move |log| log.get(table, &key)?.map(|bytes| held(table, bytes)).transpose()).await
    }

    pub(crate) async fn list(&self) -> Result<Vec<(String, Held<T>)>> {
        let (table, prefix) = (self.table, self.prefix.clone());
        let listing = self.context.stored(move |log| {
            let found = log.scan(table, &prefix, None, usize::MAX)?;
            found.into_iter().map(|(key, bytes)| Ok((key[prefix.len()..].to_owned(), held(table, bytes)?))).collect()
        });
        listing.await
    }

    /// Stores or deletes the entry if it still is as `expected`, and says whether it was.
    pub(crate) async fn swap(&self, key: &str, expected: Option<&Held<T>>, value: Option<&T>) -> Result<bool> {
        self.swap_bytes(key, expected.map(|held| held.bytes.clone()), value.map(to_json)).await
    }

    /// Replaces the entry by what `change` makes of it, starting over when another writer gets in between.
    pub(crate) async fn update(
        &self,
        key: &str,
        mut change: impl FnMut(Option<T>) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        loop {
            let (value, bytes) = self.get(key).await?.map(|held| (held.value, held.bytes)).unzip();
            let changed = change(value)?;
            if self.swap_bytes(key, bytes, changed.as_ref().map(to_json)).await? {
                return Ok(changed);
            }
        }
    }

    async fn swap_bytes(
        &self,
        key: &str,
        expected: Option<Vec<u8>>,
        value: Option<orgline_log::Result<Vec<u8>>>,
    ) -> Result<bool> {
        let (table, key) = (self.table, format!("{}{key}", self.prefix));
        let swapping = self.context.stored(move |log| {
            let edit = Edit::put(table, key, value.transpose()?).expecting(expected);
            match log.commit(&Batch::of_edits(vec![edit])) {
                Err(Error::EntryChanged) => Ok(false),
                stored => stored.map(|()| true),
            }
        });
        swapping.await
    }
}

fn held<T: DeserializeOwned>(table: Table, bytes: Vec<u8>) -> orgline_log::Result<Held<T>> {
    Ok(Held { value: from_json(table, &bytes)?, bytes })
}
