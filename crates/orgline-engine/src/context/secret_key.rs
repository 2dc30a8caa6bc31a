//! The key that encrypts the secrets of sources.

use super::Result;
use base64::{Engine as _, engine::general_purpose::STANDARD};
use orgline_core::Refusal;
use ring::aead::{Aad, CHACHA20_POLY1305, LessSafeKey, NONCE_LEN, Nonce, UnboundKey};
use std::fmt;

const SHORTEST_KEY: usize = 32;

/// The key that encrypts the secrets of sources. Every gateway of one store needs the same.
#[derive(Clone)]
pub struct SecretKey(pub(crate) [u8; 32]);

impl SecretKey {
    /// From random text of at least 32 characters, such as `openssl rand -hex 32` prints.
    pub fn new(text: &str) -> Result<SecretKey> {
        let text = text.trim();
        if text.len() < SHORTEST_KEY {
            return Err(Refusal::invalid("the secret key needs at least 32 characters; try `openssl rand -hex 32`"));
        }
        Ok(SecretKey(blake3::derive_key("Orgline source secrets, version 1", text.as_bytes())))
    }

    fn cipher(&self) -> Option<LessSafeKey> {
        UnboundKey::new(&CHACHA20_POLY1305, &self.0).ok().map(LessSafeKey::new)
    }

    pub(crate) fn seal(&self, nonce: [u8; NONCE_LEN], context: &str, secret: &str) -> Option<String> {
        let mut bytes = secret.as_bytes().to_vec();
        let unique = Nonce::assume_unique_for_key(nonce);
        self.cipher()?.seal_in_place_append_tag(unique, Aad::from(context), &mut bytes).ok()?;
        Some(STANDARD.encode([&nonce[..], &bytes].concat()))
    }

    pub(crate) fn open(&self, context: &str, sealed: &str) -> Option<String> {
        let mut bytes = STANDARD.decode(sealed).ok()?;
        let (nonce, rest) = bytes.split_first_chunk_mut()?;
        let secret =
            self.cipher()?.open_in_place(Nonce::assume_unique_for_key(*nonce), Aad::from(context), rest).ok()?;
        String::from_utf8(secret.to_vec()).ok()
    }
}

impl fmt::Debug for SecretKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SecretKey(..)")
    }
}
