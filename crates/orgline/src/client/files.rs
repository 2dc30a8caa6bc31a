//! Imports, exports, reports and backups, which travel beside GraphQL.

use super::{AsOf, Client, Fields};
use crate::{
    failure::{Failure, Result},
    terminal,
};
use futures_util::TryStreamExt;
use jiff::{Timestamp, tz::Offset};
use orgline_core::{Holding, Moment, Revision, Time, spell_time};
use orgline_engine::{AuditReport, Document, ExportFormat, ImportOptions, ReportTopic, When, WriteOptions};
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
                    .query(&[("expectedRevision", write.expected_revision)])
                    .query(&[("effectiveAt", write.effective_at.map(|time| with_offset(time, options.now)))]);
                Ok(remote.json(request.body(file)).await?.text("job").into())
            }
        }
    }

    pub(crate) async fn export(&self, format: ExportFormat, unit: Option<&str>, past: Option<AsOf>) -> Result<Vec<u8>> {
        let (at, effective) = (past.map(|past| past.revision), past.and_then(|past| past.effective));
        match self {
            Client::Local { session, .. } => {
                let mut view =
                    at.map(|at| session.view_at(at)).transpose()?.flatten().unwrap_or_else(|| session.view());
                if let Some(time) = effective {
                    let (state, warnings) = session.effective(&view, time.as_microsecond()).await?;
                    warnings.iter().for_each(|warning| terminal::note(format_args!("Note: {}.", warning.message)));
                    view = state;
                }
                Ok(orgline_engine::export(&view, format, unit)?)
            }
            Client::Remote(remote) => {
                let request = remote.request(Method::GET, "/export").query(&[("format", format.extension())]);
                let request = request.query(&[("unit", unit)]).query(&[("at", at)]).query(&[("effective", effective)]);
                let response = remote.send(request).await?;
                Ok(response.bytes().await.map_err(|error| remote.broke(error))?.into())
            }
        }
    }

    pub(crate) async fn report(&self, topic: ReportTopic, when: When) -> Result<AuditReport> {
        match self {
            Client::Local { session, .. } => Ok(session.report(topic, when).await?),
            Client::Remote(remote) => {
                let request = remote.request(Method::GET, &format!("/report/{}", topic.name()));
                let request = request.query(&[("format", "json")]).query(&topic_pairs(topic)).query(&when_pairs(when));
                serde_json::from_value(remote.json(request).await?).map_err(|_| remote.is_foreign("something else"))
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

/// The time with the offset at which a clock shows `on_the_wall`, so that the server reads the same day from it.
fn with_offset(time: Time, on_the_wall: Option<Time>) -> String {
    let spell = || {
        let offset = Offset::from_seconds(((on_the_wall? - time) / 1_000_000).try_into().ok()?).ok()?;
        let text = Timestamp::from_microsecond(time).ok()?.display_with_offset(offset).to_string();
        // The text drops an offset's seconds, which local times had long ago.
        (offset.seconds() % 60 == 0).then_some(text)
    };
    spell().unwrap_or_else(|| spell_time(time))
}

fn topic_pairs(topic: ReportTopic) -> Vec<(&'static str, Option<String>)> {
    match topic {
        ReportTopic::Holders(Holding::Access(check)) => {
            vec![("namespace", Some(check.namespace)), ("resource", Some(check.resource)), ("action", check.action)]
        }
        ReportTopic::Holders(Holding::Membership(node)) => vec![("node", Some(node.to_string()))],
        ReportTopic::Changes(filter) => vec![
            ("node", filter.node.map(|node| node.to_string())),
            ("under", filter.under),
            ("actor", filter.actor),
            ("event", Some(filter.event_types.join(","))),
        ],
        _ => Vec::new(),
    }
}

fn when_pairs(when: When) -> Vec<(&'static str, Option<String>)> {
    let spell = |moment| match moment {
        Moment::Revision(revision) => revision.to_string(),
        Moment::Time(time) => spell_time(time),
    };
    match when {
        When::At(at) => vec![("at", Some(spell(at)))],
        When::Period(from, to) => vec![("from", Some(spell(from))), ("to", to.map(spell))],
        When::Effective(time, known) => vec![("effective", Some(spell_time(time))), ("at", known.map(spell))],
        _ => Vec::new(),
    }
}
