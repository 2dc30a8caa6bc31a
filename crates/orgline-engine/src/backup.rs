//! Copying a whole store out while it runs, and into an empty one.
//!
//! A restore up to a revision keeps private what was made private later, by one new commit.

use crate::{
    access::{Access, OPERATOR_KEY, VERSION_KEY, new_version},
    context::{Context, Result},
    erasure::{Place, WIPE_KEY, excused_key, marker_key},
    feeds::Cursor,
    stored::{
        Decoder,
        chain::{self, PAGE},
        from_json, key_of, plans, to_json,
    },
};
use orgline_core::{Event, PrivateFields, Revision};
use orgline_log::{BackupReader, BackupWriter, Error, Hash, Head, Item, Log, Snapshot, Table};
use std::{
    collections::{BTreeMap, BTreeSet},
    io::Read,
    sync::{Arc, mpsc},
    thread,
};

/// Where one tenant's log ends after a restore.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Restored {
    pub tenant: String,
    pub revision: Revision,
    pub hash: Hash,
}

/// Fills an empty store. `cut` is a tenant, and the last of its revisions to keep. Also gives the private fields as
/// the commits that were cut off left them, if those changed them.
pub(crate) async fn restore(
    access: &Arc<Access>,
    backup: impl Read + Send + 'static,
    cut: Option<(String, Revision)>,
) -> Result<(Vec<Restored>, Arc<PrivateFields>)> {
    let filling = access.stored(move |access| {
        let filled = fill(&*access.context.log, backup, cut).and_then(|private| access.refresh().map(|()| private));
        if let Err(error @ Error::OutcomeUnknown(_)) = &filled {
            access.context.report(error);
        }
        filled
    });
    let private = filling.await?;
    let mut restored = Vec::new();
    for tenant in access.all_tenants() {
        tenant.caught_up().await;
        let Head { revision, hash } = tenant.published().head;
        restored.push(Restored { tenant: tenant.id.clone(), revision, hash });
    }
    access.context.health()?;
    Ok((restored, private))
}

/// A backup on its way out.
pub(crate) struct Backup {
    context: Arc<Context>,
    /// `None` after the last chunk.
    copying: Option<Box<Copying>>,
}

impl Backup {
    pub(crate) async fn start(context: &Arc<Context>) -> Result<Backup> {
        let copying = context.stored(|log| Ok(Copying::start(log.snapshot()?))).await?;
        Ok(Backup { context: context.clone(), copying: Some(Box::new(copying)) })
    }
}

impl Cursor for Backup {
    type Item = Vec<u8>;

    async fn next(&mut self) -> Result<Option<Vec<u8>>> {
        let Some(copying) = self.copying.take() else { return Ok(None) };
        let (chunk, rest) = self.context.stored(move |log| copying.step(log)).await?;
        self.copying = rest;
        Ok(Some(chunk))
    }
}

struct Copying {
    writer: BackupWriter,
    /// The tenants that are not yet whole, with where each ended at the start.
    left: BTreeMap<String, Head>,
    /// How far the first of them is.
    copied: Head,
    meta: BTreeMap<String, Vec<u8>>,
}

impl Copying {
    fn start(Snapshot { heads, entries }: Snapshot) -> Copying {
        let (mut writer, mut meta) = (BackupWriter::default(), BTreeMap::new());
        for entry in entries {
            writer.push(&entry);
            if let Item::Entry { table: Table::Meta, key, value } = entry {
                meta.insert(key, value);
            }
        }
        Copying { writer, left: heads, copied: Head::default(), meta }
    }

    fn step(mut self: Box<Copying>, log: &dyn Log) -> orgline_log::Result<(Vec<u8>, Option<Box<Copying>>)> {
        let Some((tenant, end)) = self.left.pop_first() else { return Ok((self.writer.finish(), None)) };
        let again = |why: &str| Error::Unavailable(format!("{why} while the backup was being made; make it again"));
        let records =
            log.read(&tenant, self.copied.revision, (end.revision - self.copied.revision).min(PAGE as u64) as usize)?;
        let is_stuck = records.is_empty();
        for record in records {
            self.copied = chain::follow(&tenant, self.copied, &record)?.head;
            self.writer.push(&Item::Record { tenant: tenant.clone(), record });
        }
        if self.copied == end {
            // The copy would hold half of an erasure.
            let marker = marker_key(&tenant);
            if log.get(Table::Meta, &marker)?.as_ref() != self.meta.get(&marker) {
                return Err(again("someone was erased"));
            }
            self.copied = Head::default();
        } else if is_stuck || self.copied.revision >= end.revision {
            return Err(again("the log lost commits"));
        } else {
            self.left.insert(tenant, end);
        }
        Ok((self.writer.take(), Some(self)))
    }
}

fn fill(
    log: &dyn Log,
    backup: impl Read + Send,
    cut: Option<(String, Revision)>,
) -> orgline_log::Result<Arc<PrivateFields>> {
    if !log.heads()?.is_empty() {
        return Err(Error::NotEmpty);
    }
    // Whoever restores must not be locked out by it.
    let has_operator = log.get(Table::Meta, OPERATOR_KEY)?.is_some();
    let (sender, items) = mpsc::sync_channel(64);
    let read = move || {
        let gone = |_| Error::Unavailable("the restore has stopped".into());
        let last = select(backup, cut, has_operator, |item| sender.send(Ok(Some(item))).map_err(gone));
        let private = last.as_ref().cloned().unwrap_or_default();
        drop(sender.send(last.map(|_| None)));
        private
    };
    thread::scope(|scope| {
        let reading = thread::Builder::new().name("orgline-restore".into()).spawn_scoped(scope, read);
        let reading = reading.map_err(|error| Error::Unavailable(format!("cannot start a thread: {error}")))?;
        // Only the reader's own word ends the backup, so that its failure cannot pass for the end.
        let broken = std::iter::once(Err(Error::Unavailable("the backup could not be read to its end".into())));
        log.fill(&mut items.into_iter().chain(broken).map_while(orgline_log::Result::transpose).fuse())?;
        Ok(reading.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// Hands on the items that the restored store is to hold. Gives the last private fields of the commits that are cut.
fn select(
    backup: impl Read,
    cut: Option<(String, Revision)>,
    has_operator: bool,
    mut keep: impl FnMut(Item) -> orgline_log::Result<()>,
) -> orgline_log::Result<Arc<PrivateFields>> {
    let (cut_tenant, last) = cut.clone().unwrap_or_default();
    let (mut decoder, mut end, mut excused) = (Decoder::default(), 0, BTreeSet::<Place>::new());
    let mut private = Arc::default();
    for item in BackupReader::new(backup)? {
        let mut item = item?;
        if let (Some(_), Item::Entry { table: Table::Plans, key, value }) = (&cut, &mut item)
            && key.starts_with(&plans::heading_key(&cut_tenant, ""))
        {
            *value = plans::cut_heading(value, last)?;
        }
        let is_kept = match &item {
            Item::Entry { table: Table::Meta, key, value } if *key == excused_key(&cut_tenant) => {
                excused = from_json(Table::Meta, value)?;
                false
            }
            Item::Entry { table: Table::Meta, key, .. } => match key.as_str() {
                OPERATOR_KEY => !has_operator,
                key => key != VERSION_KEY && key != WIPE_KEY,
            },
            // These name revisions and nodes, whose numbers will be given out again.
            Item::Entry { table: Table::Idempotency | Table::Jobs | Table::Mail, key, .. } => {
                cut.is_none() || !key.starts_with(&key_of(&cut_tenant, ""))
            }
            Item::Entry { .. } => true,
            Item::Record { tenant, record } => {
                let contents = record.open()?;
                let (revision, is_cut) = (contents.head.revision, cut.is_some() && *tenant == cut_tenant);
                let logged = decoder
                    .decode(&contents)
                    .map_err(|error| Error::Invalid(format!("revision {revision} of the backup: {error}")))?;
                if is_cut {
                    end = revision;
                    excused.extend(contents.body.destroys.iter().filter(|_| revision > last));
                }
                for event in logged.events.into_iter().filter(|_| is_cut && revision > last) {
                    if let Event::PrivateFieldsSet { after, .. } = event {
                        private = after;
                    }
                }
                !is_cut || revision <= last
            }
        };
        if is_kept {
            keep(item)?;
        }
    }
    if end < last {
        return Err(Error::Invalid(format!(
            "the backup holds the tenant {cut_tenant} only up to revision {end}, not {last}"
        )));
    }
    excused.retain(|&(revision, _)| revision <= last);
    if !excused.is_empty() {
        keep(Item::Entry { table: Table::Meta, key: excused_key(&cut_tenant), value: to_json(&excused)? })?;
    }
    let version = new_version()?;
    keep(Item::Entry { table: version.table, key: version.key, value: version.value.unwrap_or_default() })?;
    Ok(private)
}
