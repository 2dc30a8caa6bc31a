//! An event-sourced organisation engine to embed in a Rust program.
//!
//! An [`Engine`] is an open store. A [`Session`] is one caller in one of its tenants: it checks scopes, writes
//! commands, and hands out [`View`](orgline_core::View)s, each of which answers every question at one revision.
//! Everything async needs a Tokio runtime.
//!
//! ```
//! use orgline_core::{Command, Fields, NodeRef, Parent};
//! use orgline_engine::{Config, DEFAULT_TENANT, Engine, Storage, WriteOptions};
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> orgline_engine::Result<()> {
//! // `Storage::Directory("orgline-data".into())` keeps it on disk.
//! let engine = Engine::open(Config::new(Storage::Memory)).await?;
//! let session = engine.operator(DEFAULT_TENANT).await?;
//!
//! let unit = |id: &str, parent| Command::CreateUnit { id: Some(id.into()), parent, fields: Fields::named(id) };
//! let founding = [unit("acme", Parent::None), unit("sales", Parent::Id("acme".into()))];
//! let founded = session.write(founding, WriteOptions::default()).await?;
//!
//! let fields = Fields::named("Ada");
//! let hire = Command::CreatePerson { id: None, unit: Some("sales".into()), job_title: None, fields };
//! session.write([hire], WriteOptions::default()).await?;
//!
//! let now = session.view();
//! let acme = now.resolve(&NodeRef::unit("acme"))?;
//! assert_eq!(now.member_count(acme, true), 1);
//!
//! let then = session.view_at(founded.revision)?.expect("that revision exists");
//! assert_eq!(then.member_count(acme, true), 0);
//!
//! engine.close().await;
//! # Ok(())
//! # }
//! ```

mod access;
mod backup;
mod clock;
mod config;
mod engine;
mod entries;
mod error;
mod feeds;
mod jobs;
mod mail;
mod maintenance;
mod session;
mod stored;
mod sync;
mod tenant;
mod transfer;
mod verify;
mod writer;

pub use access::{Identity, NewToken, Scope, Token};
pub use backup::Restored;
pub use clock::Clock;
pub use config::{Config, DEFAULT_TENANT, Storage};
pub use engine::{Engine, TenantStats};
pub use error::Result;
pub use feeds::{Feed, Invalidation, Notice, Resume};
pub use jobs::{Job, JobKind, JobState};
pub use mail::MailSettings;
pub use orgline_exchange::sources::{DingTalkSettings, LdapSettings, Provider, Secret, SourceKind, WeComSettings};
pub use orgline_exchange::{
    Counts, ExportFormat, ImportOptions, Location, MappedColumn, Problem, Report, TableKind, export, export_tree,
};
pub use orgline_log::{Hash, Head};
pub use session::{Change, Session, WriteOptions, Written};
pub use sync::{SecretKey, Source, SourceSettings, SyncOptions};
pub use tenant::Commit;
pub use transfer::{Document, ImportFailure, Imported, Progress};
pub use verify::{Expected, Fault, Verification};
pub use writer::Writing;
