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
mod context;
mod engine;
mod erasure;
mod feeds;
mod import;
mod jobs;
mod mail;
mod maintenance;
mod open;
mod plans;
mod reports;
mod session;
mod stored;
mod sync;
mod tenant;
mod verify;
mod writer;

pub use access::{Identity, NewToken, PersonBy, Scope, Token, TokenRequest};
pub use backup::Restored;
pub use context::{Clock, Config, DEFAULT_TENANT, MailSettings, Result, SecretKey, Storage};
pub use engine::{Engine, TenantStats};
pub use erasure::Erased;
pub use feeds::{Feed, Notice, Resume};
pub use import::{Document, ImportFailure, Imported, Progress};
pub use jobs::Job;
pub use orgline_exchange::sources::{DingTalkSettings, LdapSettings, Provider, Secret, SourceKind, WeComSettings};
pub use orgline_exchange::{
    AuditReport, Cause, ChangeFilter, ColumnPreview, Counts, ExportFormat, FilePreview, ImportOptions, Location,
    MappedColumn, PersonChange, Problem, Report, ReportTopic, Skipping, TableKind, TablePreview, export, export_tree,
    read_lines,
};
pub use orgline_log::{Hash, Head};
pub use plans::{Plan, PlanEdit, Upcoming};
pub use reports::When;
pub use session::Session;
pub use stored::jobs::{JobKind, JobState};
pub use stored::plans::PlanState;
pub use sync::{Source, SourceSettings, SourceStats, SyncOptions};
pub use tenant::{Change, Commit, Invalidation, Outdated, WriteOptions, Writing, Written};
pub use verify::{Expected, Fault, Verification};
