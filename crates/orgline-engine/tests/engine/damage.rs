//! Stores that are damaged, tampered with, too new or taken.

use crate::{erasure::career, logs::with_log, support::*};
use orgline_core::Code;
use orgline_engine::{DEFAULT_TENANT, Engine, Expected, Fault, Hash, Storage};
use orgline_log::Batch;
use std::{fs, path::PathBuf};
use tempfile::TempDir;

on_both_logs!(data_that_no_erasure_destroyed_is_missed, a_noted_hash_shows_a_log_that_was_cut_or_rewritten);

struct Closed {
    _folder: TempDir,
    storage: Storage,
    file: PathBuf,
}

async fn closed_store() -> Closed {
    let folder = tempfile::tempdir().unwrap();
    let storage = Storage::Directory(folder.path().into());
    let session = open(&storage).await;
    career(&session).await;
    session.create_token("payroll-app", &[orgline_engine::Scope::Read], None).await.unwrap();
    session.engine().close().await;
    Closed { file: folder.path().join("orgline.redb"), _folder: folder, storage }
}

impl Closed {
    /// Puts those bytes in the file, and gives the refusal to open it.
    async fn refusal_with(&self, bytes: &[u8]) -> String {
        fs::write(&self.file, bytes).unwrap();
        let message = refusal(Engine::open(config(&self.storage)).await).message;
        assert!(fs::read(&self.file).unwrap() == bytes, "the store was touched");
        message
    }
}

async fn fault(storage: &Storage, expected: Option<Expected>) -> Option<Fault> {
    Engine::verify_storage(storage.clone(), DEFAULT_TENANT, expected).await.unwrap().fault
}

#[tokio::test]
async fn a_flipped_byte_is_found_and_named() {
    let store = closed_store().await;
    let whole = fs::read(&store.file).unwrap();
    assert_eq!(fault(&store.storage, None).await, None);
    for (text, revision) in [("after a long illness", Some(4)), ("moveMembers", Some(5)), ("payroll-app", None)] {
        // Freed pages hold stale copies, so every copy is changed.
        let mut bytes = whole.clone();
        memchr::memmem::find_iter(&whole, text).for_each(|at| bytes[at] ^= 1);
        assert!(store.refusal_with(&bytes).await.contains("damaged"));
        assert_eq!(fault(&store.storage, None).await.unwrap().revision, revision, "{text}");
        assert!(fs::read(&store.file).unwrap() == bytes, "the store was touched");
    }
}

#[tokio::test]
async fn a_file_that_is_no_store_is_refused_and_left_alone() {
    let store = closed_store().await;
    let whole = fs::read(&store.file).unwrap();
    let mut zeroed = whole.clone();
    zeroed[4096..].fill(0);
    for bytes in [&whole[..0], &whole[..100], &whole[..8192], &zeroed, b"id,name\n1,Ada\n".repeat(999).as_slice()] {
        let message = store.refusal_with(bytes).await;
        assert!(message.contains("damaged") && message.contains("restore a backup"), "{message}");
        assert!(fault(&store.storage, None).await.is_some());
    }
}

#[tokio::test]
async fn random_damage_is_refused_or_harmless() {
    let store = closed_store().await;
    let whole = fs::read(&store.file).unwrap();
    let head = open(&store.storage).await.head();
    let used: Vec<usize> =
        (0..whole.len() / 4096).map(|page| page * 4096).filter(|&at| whole[at..at + 8] != [0; 8]).collect();
    let (mut dice, mut refused) = (fastrand::Rng::with_seed(6), 0);
    for _ in 0..100 {
        let (mut bytes, at) = (whole.clone(), used[dice.usize(..used.len())] + dice.usize(..320));
        bytes[at] ^= dice.u8(1..);
        fs::write(&store.file, &bytes).unwrap();
        match Engine::open(config(&store.storage)).await {
            Ok(engine) => assert_eq!(engine.operator(DEFAULT_TENANT).await.unwrap().head(), head, "byte {at}"),
            Err(_) => refused += 1,
        }
        assert!(fs::read(&store.file).unwrap() == bytes, "byte {at}: the store was touched");
    }
    assert!(refused > 0);
}

#[tokio::test]
async fn a_store_of_a_later_format_is_refused_and_left_alone() {
    let store = closed_store().await;
    let database = redb::Database::open(&store.file).unwrap();
    let transaction = database.begin_write().unwrap();
    let stamp = redb::TableDefinition::<u64, &[u8]>::new("orgline");
    transaction.open_table(stamp).unwrap().insert(0, (orgline_log::FORMAT + 1).to_le_bytes().as_slice()).unwrap();
    transaction.commit().unwrap();
    drop(database);
    let message = store.refusal_with(&fs::read(&store.file).unwrap()).await;
    assert!(message.contains("has format 3") && message.contains("upgrade Orgline"), "{message}");
}

#[tokio::test]
async fn a_store_is_held_by_one_engine_until_that_is_dropped() {
    let store = closed_store().await;
    let first = open(&store.storage).await;
    write(&first, [hire("eve", "sales")]).await;
    assert!(refusal(Engine::open(config(&store.storage)).await).message.contains("in use by another process"));
    drop(first);
    assert_eq!(open(&store.storage).await.head().revision, 10);
    assert_eq!(code(Engine::verify_storage(store.storage.clone(), "north", None).await), Code::NotFound);
}

async fn data_that_no_erasure_destroyed_is_missed(storage: Storage) {
    let session = open(&storage).await;
    career(&session).await;
    session.engine().close().await;
    let mut tampering = Batch::after(DEFAULT_TENANT, session.head());
    tampering.destroys.insert(4, vec![1]);
    with_log(&storage, |log| log.commit(&tampering).unwrap());
    let fault = fault(&storage, None).await.unwrap();
    assert_eq!((fault.revision, &*fault.message), (Some(4), "revision 4 has lost data that no erasure destroyed"));
}

async fn a_noted_hash_shows_a_log_that_was_cut_or_rewritten(storage: Storage) {
    let session = open(&storage).await;
    let first = write(&session, company()).await.commit.unwrap().hash;
    write(&session, [hire("ada", "sales")]).await;
    let found = session.verify(Some(Expected { hash: first, revision: None })).await.unwrap();
    assert_eq!((found.revision, found.hash, found.expected_at, found.fault), (2, session.head().hash, Some(1), None));
    session.engine().close().await;

    let other = Hash([7; 32]);
    for (hash, revision, cause) in [
        (other, Some(3), "the log was cut short"),
        (other, Some(2), "the log was rewritten"),
        (other, None, "no revision has the noted hash"),
        (first, Some(2), "the noted hash is that of revision 1"),
    ] {
        assert!(fault(&storage, Some(Expected { hash, revision })).await.unwrap().message.starts_with(cause));
    }
}

#[tokio::test]
async fn a_bad_database_url_is_refused_without_its_password() {
    for url in [
        "postgres://me:hun@ter2@127.0.0.1/db",
        "mysql://me:hunter2@127.0.0.1/db",
        "postgres://me:hunter2@127.0.0.1:port/db",
    ] {
        let refusal = refusal(Engine::open(config(&Storage::Postgres(url.into()))).await);
        assert!(refusal.code == Code::Invalid && !refusal.message.contains("ter2"), "{refusal}");
    }
}
