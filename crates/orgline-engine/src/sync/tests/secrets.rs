//! The secret of a source at rest.

use super::{
    assert_failed, config, open,
    stand_in::{self, SECRET},
    sync,
};
use crate::{Config, JobState, SecretKey, Storage, SyncOptions, sync::seal};
use futures_util::TryStreamExt;

fn holds(bytes: &[u8], text: &str) -> bool {
    bytes.windows(text.len()).any(|window| window == text.as_bytes())
}

fn keyed(storage: Storage, letter: &str) -> Config {
    Config { secret_key: Some(SecretKey::new(&letter.repeat(32)).unwrap()), ..config(storage) }
}

#[tokio::test]
async fn a_secret_survives_a_restart_and_is_in_no_file_or_backup() {
    let (directory, (_company, settings)) = (tempfile::tempdir().unwrap(), stand_in::start(3).await);
    let (storage, address) = (Storage::Directory(directory.path().into()), settings.provider.address().to_owned());
    let session = open(config(storage.clone())).await;
    session.set_source(settings).await.unwrap();
    let backup: Vec<u8> = session.backup().await.unwrap().try_concat().await.unwrap();
    session.engine().close().await;
    let files = std::fs::read_dir(directory.path()).unwrap().map(|file| std::fs::read(file.unwrap().path()).unwrap());
    for bytes in [backup, files.collect::<Vec<_>>().concat()] {
        assert!(holds(&bytes, &address) && !holds(&bytes, SECRET));
    }
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        assert_eq!(directory.path().join("secret.key").metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }

    // A key that is given later does not lock out what the key file encrypted.
    let session = open(keyed(storage, "a")).await;
    assert_eq!(sync(&session, SyncOptions::default()).await.state, JobState::Succeeded);
}

#[tokio::test]
async fn under_another_key_a_sync_fails_until_the_source_is_set_again() {
    let (directory, (_company, settings)) = (tempfile::tempdir().unwrap(), stand_in::start(3).await);
    let storage = Storage::Directory(directory.path().into());
    let session = open(keyed(storage.clone(), "a")).await;
    session.set_source(settings.clone()).await.unwrap();
    session.engine().close().await;

    let session = open(keyed(storage, "b")).await;
    assert_failed(&sync(&session, SyncOptions::default()).await, "another key");
    session.set_source(settings).await.unwrap();
    assert_eq!(sync(&session, SyncOptions::default()).await.state, JobState::Succeeded);
}

#[test]
fn a_sealed_secret_opens_only_where_it_was_sealed_and_a_shared_store_needs_a_key() {
    let shared = Storage::Postgres(String::new());
    assert!(seal::seal(&config(shared.clone()), "here", SECRET).unwrap_err().message.contains("ORGLINE_SECRET_KEY"));
    let config = keyed(shared, "a");
    let sealed = seal::seal(&config, "here", SECRET).unwrap();
    assert_eq!(seal::open(&config, "here", &sealed).unwrap(), SECRET);
    assert_ne!(seal::seal(&config, "here", SECRET).unwrap(), sealed);
    for (context, sealed) in [("there", &*sealed), ("here", &sealed[..8]), ("here", "not base64")] {
        assert!(seal::open(&config, context, sealed).is_err());
    }
    assert!(SecretKey::new("short").is_err());
}
