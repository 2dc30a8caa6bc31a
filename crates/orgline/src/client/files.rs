//! Imports, exports and backups, which travel beside GraphQL.

use super::{Client, Fields};
use crate::{
    failure::{Failure, Result},
    moment::Moment,
};
use futures_util::TryStreamExt;
use orgline_core::Revision;
use orgline_engine::{Document, ExportFormat, ImportOptions, WriteOptions};
use reqwest::Method;
use serde_json::{Value, json};
use std::io::Read;

impl Client {
    /// The id of the job.
    pub(crate) async fn start_import(
        &self,
        file: Vec<u8>,
        options: ImportOptions,
        write: WriteOptions,
    ) -> Result<String> {
        match self {
            Client::Local { session, .. } => Ok(session.start_import(Document::File(file), options, write).await?.id),
            Client::Remote(remote) => {
                let request = (remote.request(Method::POST, "/import").query(&options.to_pairs()))
                    .query(&[("job", true), ("dryRun", write.dry_run)])
                    .query(&[("reason", write.reason)])
                    .query(&[("expectedRevision", write.expected_revision)]);
                Ok(remote.json(request.body(file)).await?.text("job").into())
            }
        }
    }

    pub(crate) async fn export(&self, format: ExportFormat, unit: Option<&str>, at: Option<Moment>) -> Result<Vec<u8>> {
        let at = self.past(at).await?;
        match self {
            Client::Local { session, .. } => {
                let past = at.map(|at| session.view_at(at)).transpose()?.flatten();
                Ok(orgline_engine::export(&past.unwrap_or_else(|| session.view()), format, unit)?)
            }
            Client::Remote(remote) => {
                let request = remote.request(Method::GET, "/export").query(&[("format", format.extension())]);
                let response = remote.send(request.query(&[("unit", unit)]).query(&[("at", at)])).await?;
                Ok(response.bytes().await.map_err(|error| remote.broke(error))?.into())
            }
        }
    }

    /// Gives `keep` each chunk of a backup in turn.
    pub(crate) async fn backup(&self, mut keep: impl FnMut(&[u8]) -> Result) -> Result {
        match self {
            Client::Local { session, .. } => {
                let mut chunks = session.backup().await?;
                while let Some(chunk) = chunks.try_next().await? {
                    keep(&chunk)?;
                }
            }
            Client::Remote(remote) => {
                let mut response = remote.send(remote.request(Method::GET, "/backup")).await?;
                while let Some(chunk) = response.chunk().await.map_err(|error| remote.broke(error))? {
                    keep(&chunk)?;
                }
            }
        }
        Ok(())
    }

    /// The `tenant`, `revision` and `hash` of each restored log.
    pub(crate) async fn restore(
        &self,
        mut backup: Box<dyn Read + Send>,
        up_to: Option<Revision>,
    ) -> Result<Vec<Value>> {
        match self {
            Client::Local { session, .. } => {
                let heads = session.restore(backup, up_to).await?.into_iter();
                Ok(heads
                    .map(|it| json!({ "tenant": it.tenant, "revision": it.revision, "hash": it.hash.to_string() }))
                    .collect())
            }
            Client::Remote(remote) => {
                let mut bytes = Vec::new();
                let unreadable = |error| Failure::new(format_args!("cannot read the backup: {error}"));
                backup.read_to_end(&mut bytes).map_err(unreadable)?;
                let request = remote.request(Method::POST, "/restore").query(&[("upTo", up_to)]);
                Ok(remote.json(request.body(bytes)).await?.list("restored").into())
            }
        }
    }
}
