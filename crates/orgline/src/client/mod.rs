//! One way to ask, whether the directory is a store on this machine or a running server.

mod files;
mod pages;
mod remote;

pub(crate) use pages::Pages;

use crate::{
    failure::{Failure, Result},
    flags,
    moment::Moment,
    store::{ServiceFlags, StoreFlags},
    terminal,
};
use clap::Args;
use jiff::Timestamp;
use orgline_core::{Code, Revision};
use orgline_engine::{DEFAULT_TENANT, Engine, Session, Storage};
use orgline_graphql::{Api, Limits, Request};
use remote::Remote;
use serde_json::{Value, json};
use std::{fmt, time::Duration};

// Where a command does its work. (Not a doc comment: clap would show it as each command's description.)
#[derive(Args)]
#[command(next_help_heading = "Server")]
pub(crate) struct Target {
    /// Work through the server at this URL, not on a store
    #[arg(long)]
    url: Option<String>,
    /// The token for that server
    #[arg(long)]
    token: Option<String>,
    /// The tenant to act in [default: the token's own, or "default"]
    #[arg(long, value_name = "ID")]
    tenant: Option<String>,
    #[command(flatten)]
    store: StoreFlags,
}

/// What to do when the store does not exist yet.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum IfAbsent {
    Refuse,
    Create,
    /// Work on an empty directory that is not kept, as a dry run does.
    Pretend,
}

impl Target {
    /// The store, unless the command goes through a server.
    pub(crate) fn storage(&self) -> Result<Option<Storage>> {
        let storage = self.store.unless("url")?;
        if storage.is_some() && flags::was_typed("token") {
            return Err(Failure::new("--token is for a server: add --url, or leave it out to work on the store"));
        }
        Ok(storage)
    }

    pub(crate) fn tenant(&self) -> &str {
        self.tenant.as_deref().unwrap_or(DEFAULT_TENANT)
    }

    /// Runs `work` on a store that exists, or through the server.
    pub(crate) async fn with<T>(&self, work: impl AsyncFnOnce(&Client) -> Result<T>) -> Result<T> {
        self.open(IfAbsent::Refuse, &ServiceFlags::default(), work).await
    }

    /// One request to a store that exists, or to the server.
    pub(crate) async fn ask(&self, document: &str, variables: Value) -> Result<Value> {
        self.with(async |client| client.ask(document, variables).await).await
    }

    /// One request that may be a new store's first.
    pub(crate) async fn ask_or_create(&self, document: &str, variables: Value) -> Result<Value> {
        self.open(IfAbsent::Create, &ServiceFlags::default(), async |client| client.ask(document, variables).await)
            .await
    }

    /// Runs `work`, and closes the store however that ends.
    pub(crate) async fn open<T>(
        &self,
        if_absent: IfAbsent,
        services: &ServiceFlags,
        work: impl AsyncFnOnce(&Client) -> Result<T>,
    ) -> Result<T> {
        let Some(storage) = self.storage()? else {
            let remote =
                Remote::new(self.url.as_deref().unwrap_or_default(), self.token.as_deref(), self.tenant.as_deref())?;
            return work(&Client::Remote(remote)).await;
        };
        let engine = open_engine(storage, if_absent, services).await?;
        let outcome = async { work(&Client::local(&engine, self.tenant()).await?).await }.await;
        engine.close().await;
        // The process ends next, which frees a large directory far sooner than dropping it would.
        std::mem::forget(engine);
        outcome
    }
}

async fn open_engine(storage: Storage, if_absent: IfAbsent, services: &ServiceFlags) -> Result<Engine> {
    let open = async |storage, create| {
        let mut config = services.config(storage)?;
        config.create = create;
        config.background = false;
        Result::Ok(Engine::open(config).await)
    };
    match open(storage, if_absent == IfAbsent::Create).await? {
        Err(absent) if absent.code == Code::NotFound && if_absent == IfAbsent::Pretend => {
            Ok(open(Storage::Memory, true).await??)
        }
        opened => Ok(opened?),
    }
}

pub(crate) enum Client {
    Local { session: Session, api: Api },
    Remote(Remote),
}

impl Client {
    async fn local(engine: &Engine, tenant: &str) -> Result<Client> {
        // Nobody else waits on this process, so a large answer may take its time.
        let mut limits = Limits::default();
        limits.time = Duration::from_secs(24 * 3600);
        Ok(Client::Local { session: engine.operator(tenant).await?, api: Api::new(limits) })
    }

    /// The `data` of an answer that has no error.
    pub(crate) async fn ask(&self, document: &str, variables: Value) -> Result<Value> {
        let mut answer: Value = match self {
            Client::Local { session, api, .. } => {
                let answer = api.run(session, Request::new(document, variables)).await;
                serde_json::from_slice(answer.json()).map_err(Failure::new)?
            }
            Client::Remote(remote) => remote.graphql(&json!({ "query": document, "variables": variables })).await?,
        };
        for warning in answer["extensions"].list("warnings") {
            terminal::note_once(format!("Note: {}.", warning.text("message")));
        }
        Failure::in_answer(&answer).map_or_else(|| Ok(answer["data"].take()), Err)
    }

    /// The revision at that moment.
    pub(crate) async fn revision(&self, moment: Moment) -> Result<Revision> {
        const AS_OF: &str =
            "query($revision: Revision, $time: DateTime) { asOf(revision: $revision, time: $time) { revision } }";
        let revision = self.ask(AS_OF, moment.variables()).await?["asOf"]["revision"].as_u64();
        revision.ok_or_else(|| Failure::new(format_args!("there is no revision {moment}")))
    }

    pub(crate) async fn latest(&self) -> Result<Revision> {
        Ok(self.ask("{ revision }", json!({})).await?.number("revision"))
    }

    /// The state that `--at` and `--effective` ask for. `None` for the present.
    pub(crate) async fn past(&self, at: Option<Moment>, effective: Option<Timestamp>) -> Result<Option<AsOf>> {
        let revision = match (at, effective) {
            (None, None) => return Ok(None),
            (Some(at), _) => self.revision(at).await?,
            (None, Some(_)) => self.latest().await?,
        };
        Ok(Some(AsOf { revision, effective }))
    }
}

/// A state of the past. It holds a revision, so that no write changes it between two requests.
#[derive(Clone, Copy)]
pub(crate) struct AsOf {
    revision: Revision,
    effective: Option<Timestamp>,
}

impl AsOf {
    /// Those of the field `asOf`.
    pub(crate) fn arguments(self) -> String {
        let effective = self.effective.map(|time| format!(", effective: \"{time}\"")).unwrap_or_default();
        format!("revision: {}{effective}", self.revision)
    }
}

impl fmt::Display for AsOf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.effective {
            Some(time) => write!(f, "as of {time}"),
            None => write!(f, "at revision {}", self.revision),
        }
    }
}

/// Reads an answer's fields. What is null reads as empty.
pub(crate) trait Fields {
    fn text(&self, field: &str) -> &str;
    fn number(&self, field: &str) -> u64;
    fn list(&self, field: &str) -> &[Value];
}

impl Fields for Value {
    fn text(&self, field: &str) -> &str {
        self[field].as_str().unwrap_or_default()
    }

    fn number(&self, field: &str) -> u64 {
        self[field].as_u64().unwrap_or_default()
    }

    fn list(&self, field: &str) -> &[Value] {
        self[field].as_array().map_or(&[], Vec::as_slice)
    }
}

/// The items as one phrase, separated by commas.
pub(crate) fn joined(items: &[Value], spell: impl Fn(&Value) -> String) -> String {
    items.iter().map(spell).collect::<Vec<_>>().join(", ")
}

/// A list of strings as one phrase.
pub(crate) fn words(items: &[Value]) -> String {
    joined(items, |item| item.as_str().unwrap_or_default().into())
}
