//! Short ways to open an engine and write to it.

pub(crate) mod disk;
pub(crate) mod planning;
pub(crate) mod postgres;

use futures_util::{FutureExt, StreamExt};
use orgline_core::{Code, Command, Field, Fields, Input, NodeNo, NodeRef, Parent, Refusal, View};
use orgline_engine::{Config, DEFAULT_TENANT, Engine, Feed, Result, Scope, Session, Storage, WriteOptions, Written};
use orgline_log::{Mode, RedbLog};
use std::{path::Path, sync::Arc, time::Duration};

/// Only so that a test which would hang fails instead.
pub(crate) const PATIENCE: Duration = Duration::from_secs(120);

/// Runs each `async fn(Storage)` on an empty redb store, and on an empty PostgreSQL database.
macro_rules! on_both_logs {
    ($($case:ident),+ $(,)?) => {
        mod on_redb {$(
            #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
            async fn $case() {
                let folder = tempfile::tempdir().unwrap();
                super::$case(orgline_engine::Storage::Directory(folder.path().into())).await;
            }
        )+}

        mod with_postgres {
            #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
            #[ignore = "needs PostgreSQL"]
            async fn every_case() {
                let server = crate::support::postgres::Postgres::start();
                $(
                    println!("case {}", stringify!($case));
                    Box::pin(super::$case(server.new_store())).await;
                )+
            }
        }
    };
}

pub(crate) fn config(storage: &Storage) -> Config {
    let mut config = Config::new(storage.clone());
    (config.background, config.revision_wait) = (false, PATIENCE);
    config
}

/// The operator of a new engine.
pub(crate) async fn open_with(config: Config) -> Session {
    Engine::open(config).await.unwrap().operator(DEFAULT_TENANT).await.unwrap()
}

pub(crate) async fn open_on_disk(disk: &disk::SimulatedDisk, config: Config) -> Session {
    let log = Arc::new(RedbLog::on_disk(disk.mount(), Mode::Create).unwrap());
    Engine::open_log(log, config).await.unwrap().operator(DEFAULT_TENANT).await.unwrap()
}

pub(crate) async fn open(storage: &Storage) -> Session {
    open_with(config(storage)).await
}

pub(crate) async fn restart(session: Session, storage: &Storage) -> Session {
    session.engine().close().await;
    open(storage).await
}

pub(crate) async fn holder_of(operator: &Session, scopes: &[Scope]) -> Session {
    let token = operator.create_token("app", scopes, None).await.unwrap();
    operator.engine().authenticate(&token.secret, None).await.unwrap()
}

pub(crate) fn options(set: impl FnOnce(&mut WriteOptions)) -> WriteOptions {
    let mut options = WriteOptions::default();
    set(&mut options);
    options
}

pub(crate) fn keyed(key: &str) -> WriteOptions {
    options(|options| options.idempotency_key = Some(key.into()))
}

pub(crate) fn because(reason: &str) -> WriteOptions {
    options(|options| options.reason = Some(reason.into()))
}

pub(crate) async fn attempt(session: &Session, commands: impl IntoIterator<Item = Command>) -> Result<Written> {
    session.write(commands, WriteOptions::default()).await
}

pub(crate) async fn write(session: &Session, commands: impl IntoIterator<Item = Command>) -> Written {
    attempt(session, commands).await.unwrap()
}

/// The unit `acme`, with `sales` and `legal` below it.
pub(crate) fn company() -> [Command; 3] {
    [unit("acme", None), unit("sales", Some("acme")), unit("legal", Some("acme"))]
}

pub(crate) fn unit(id: &str, parent: Option<&str>) -> Command {
    let parent = parent.map_or(Parent::None, |parent| Parent::Id(parent.into()));
    Command::CreateUnit { id: Some(id.into()), parent, fields: Fields::named(id) }
}

pub(crate) fn move_unit(id: &str, parent: &str) -> Command {
    Command::MoveUnit { id: id.into(), parent: Some(parent.into()) }
}

pub(crate) fn hire(id: &str, unit: &str) -> Command {
    Command::CreatePerson { id: Some(id.into()), unit: Some(unit.into()), job_title: None, fields: Fields::named(id) }
}

pub(crate) fn rename(id: &str, name: &str) -> Command {
    Command::UpdatePerson { id: id.into(), fields: Fields::named(name) }
}

pub(crate) fn disable(id: &str) -> Command {
    Command::UpdatePerson { id: id.into(), fields: Fields::default().with(Field::Disabled, Input::Flag(true)) }
}

pub(crate) fn transfer(id: &str, from: &str, to: &str) -> Command {
    Command::MoveMembers { from: from.into(), to: to.into(), people: vec![id.into()] }
}

pub(crate) fn notice(to: NodeRef, text: &str) -> Command {
    Command::PublishNotice { to, payload: text.into() }
}

pub(crate) fn person(view: &View, id: &str) -> NodeNo {
    view.resolve(&NodeRef::person(id)).unwrap()
}

pub(crate) fn name_of(view: &View, id: &str) -> String {
    view.profile(person(view, id)).unwrap().name().into()
}

pub(crate) fn headcount(view: &View, unit: &str) -> usize {
    view.member_count(view.resolve(&NodeRef::unit(unit)).unwrap(), true)
}

#[track_caller]
pub(crate) fn refusal<T>(result: Result<T>) -> Refusal {
    result.err().expect("it should have been refused")
}

#[track_caller]
pub(crate) fn code<T>(result: Result<T>) -> Code {
    refusal(result).code
}

pub(crate) async fn next<T>(feed: &mut Feed<T>) -> Result<T> {
    tokio::time::timeout(PATIENCE, feed.next()).await.expect("the feed is silent").expect("the feed has ended")
}

/// Whether the feed has nothing to give. A write wakes feeds before it is answered, so this need not wait.
pub(crate) fn is_quiet<T>(feed: &mut Feed<T>) -> bool {
    tokio::task::unconstrained(feed.next()).now_or_never().is_none()
}

pub(crate) async fn eventually(what: &str, mut holds: impl AsyncFnMut() -> bool) {
    let wait = async {
        while !holds().await {
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
    };
    tokio::time::timeout(PATIENCE, wait).await.unwrap_or_else(|_| panic!("it never happened that {what}"));
}

pub(crate) async fn backup_of(session: &Session) -> Vec<u8> {
    session.backup().await.unwrap().map(Result::unwrap).concat().await
}

pub(crate) fn position_of(bytes: &[u8], text: &str) -> Option<usize> {
    memchr::memmem::find(bytes, text.as_bytes())
}

/// The bytes of every file in the folder.
pub(crate) fn bytes_in(folder: &Path) -> Vec<u8> {
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    files.map(|path| std::fs::read(path).unwrap()).collect::<Vec<_>>().concat()
}
