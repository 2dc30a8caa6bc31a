//! Encrypting the secrets of sources, under a key that is kept outside the store.

use crate::context::{Config, Result, SecretKey, Storage};
use base64::{Engine as _, engine::general_purpose::STANDARD};
use orgline_core::{Code, Refusal};
use parking_lot::Mutex;
use std::{
    fmt, fs,
    io::{self, Write},
    path::Path,
    sync::OnceLock,
};

const KEY_FILE: &str = "secret.key";

/// For stores that live no longer than the process.
static PASSING_KEY: OnceLock<SecretKey> = OnceLock::new();
/// Two first calls must not each make a key file.
static CREATING: Mutex<()> = Mutex::new(());

/// The result opens only with the same `context`, so it cannot be moved to another source or address. This blocks.
pub(super) fn seal(config: &Config, context: &str, secret: &str) -> Result<String> {
    let key = match (&config.secret_key, &config.storage) {
        (Some(key), _) => key.clone(),
        (None, Storage::Directory(directory)) => {
            let _creating = CREATING.lock();
            read_key(directory)?.map_or_else(|| create_key(directory), Ok)?
        }
        (None, Storage::Memory) => {
            let fresh = SecretKey(random()?);
            PASSING_KEY.get_or_init(|| fresh).clone()
        }
        (None, _) => {
            return Err(Refusal::invalid(
                "this store has no key to encrypt a source's secret with; set ORGLINE_SECRET_KEY to the same random text \
                 on every gateway",
            ));
        }
    };
    key.seal(random()?, context, secret).ok_or_else(|| Refusal::invalid("the secret is too long"))
}

/// Tries the key file too, so that setting a key later loses nothing. This blocks.
pub(super) fn open(config: &Config, context: &str, sealed: &str) -> Result<String> {
    let with = |key: Option<&SecretKey>| key?.open(context, sealed);
    let secret = match (with(config.secret_key.as_ref()), &config.storage) {
        (None, Storage::Directory(directory)) => with(read_key(directory)?.as_ref()),
        (None, Storage::Memory) => with(PASSING_KEY.get()),
        (secret, _) => secret,
    };
    secret.ok_or_else(|| {
        Refusal::invalid(
            "the source's secret was encrypted under another key; bring back that ORGLINE_SECRET_KEY or secret.key file, \
             or set the source again",
        )
    })
}

fn random<const N: usize>() -> Result<[u8; N]> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).map_err(|error| Refusal::new(Code::Unavailable, format!("no randomness: {error}")))?;
    Ok(bytes)
}

fn file_failure(directory: &Path, cause: impl fmt::Display) -> Refusal {
    Refusal::new(Code::Unavailable, format!("cannot use {}: {cause}", directory.join(KEY_FILE).display()))
}

fn read_key(directory: &Path) -> Result<Option<SecretKey>> {
    match fs::read_to_string(directory.join(KEY_FILE)) {
        Ok(text) => SecretKey::new(&text).map(Some).map_err(|error| file_failure(directory, error)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(file_failure(directory, error)),
    }
}

/// The key is whole and on disk before anything is encrypted with it.
fn create_key(directory: &Path) -> Result<SecretKey> {
    let text = STANDARD.encode(random::<33>()?);
    let write = || {
        let unfinished = directory.join(KEY_FILE).with_extension("new");
        let mut options = fs::OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let mut file = options.write(true).create(true).truncate(true).open(&unfinished)?;
        writeln!(file, "{text}")?;
        file.sync_all()?;
        fs::rename(unfinished, directory.join(KEY_FILE))?;
        #[cfg(unix)]
        fs::File::open(directory)?.sync_all()?;
        io::Result::Ok(())
    };
    write().map_err(|error| file_failure(directory, error))?;
    SecretKey::new(&text)
}
