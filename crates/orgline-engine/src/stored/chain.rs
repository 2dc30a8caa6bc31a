//! Reading a tenant's records in order, and checking that each follows from the one before.

use orgline_core::Revision;
use orgline_log::{Contents, Error, Head, Log, Record, Result};

/// How many records are read, and handed between threads, at once.
pub(crate) const PAGE: usize = 1024;

/// Checks each record of the chain in turn, and hands it on.
pub(crate) fn walk(log: &dyn Log, tenant: &str, mut each: impl FnMut(&Contents) -> Result<()>) -> Result<()> {
    let known_end = log.head(tenant);
    let (mut head, mut limit) = (Head::default(), PAGE);
    loop {
        let records = match log.read(tenant, head.revision, limit) {
            // One at a time, to find where the damage starts.
            Err(Error::Damaged(_)) if limit > 1 => {
                limit = 1;
                continue;
            }
            records => records?,
        };
        if records.is_empty() {
            break;
        }
        for record in &records {
            let contents = follow(tenant, head, record)?;
            each(&contents).map_err(|error| locate(error, tenant, contents.head.revision))?;
            head = contents.head;
        }
    }
    match known_end?.revision > head.revision {
        true => Err(locate(Error::Damaged("it is missing".into()), tenant, head.revision + 1)),
        false => Ok(()),
    }
}

/// Opens a record that must be the one after `head`.
pub(crate) fn follow<'r>(tenant: &str, head: Head, record: &'r Record) -> Result<Contents<'r>> {
    let opened = record.open().and_then(|contents| match contents.previous == head {
        true => Ok(contents),
        false => Err(Error::Damaged("it is missing, or does not follow from the one before".into())),
    });
    opened.map_err(|error| locate(error, tenant, head.revision + 1))
}

/// Adds to an error about a record which record it is.
pub(crate) fn locate(error: Error, tenant: &str, revision: Revision) -> Error {
    match error {
        Error::Damaged(why) => Error::Damaged(format!(
            "revision {revision} of the tenant {tenant} is damaged: {why}; the store was left as it is; restore a backup \
             into a new one"
        )),
        error => error,
    }
}
