//! A client's certificate and key.
//!
//! The key may be in PEM or DER, and cannot be encrypted.

use crate::{
    provider,
    signature::{key_of, parse},
};
use rustls::{
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
    sign::CertifiedKey,
};

/// What a client shows a server that asks who it is.
#[derive(Debug)]
pub struct Identity(pub(crate) CertifiedKey);

impl Identity {
    /// From a certificate of any version followed by its issuers, and the bytes of a key file in PEM or DER.
    pub fn new(chain: Vec<CertificateDer<'static>>, key_file: &[u8]) -> Result<Identity, &'static str> {
        let key = provider().key_provider.load_private_key(key_in(key_file)?);
        let key = key.map_err(|_| "the key is not RSA of 2048 to 4096 bits, P-256, P-384 or Ed25519")?;
        let own =
            parse(chain.first().ok_or("there is no PEM certificate")?).map_err(|_| "the certificate is damaged")?;
        if key.public_key().is_some_and(|public| public != key_of(&own)) {
            return Err("the key is not that of the certificate");
        }
        Ok(Identity(CertifiedKey::new(chain, key)))
    }
}

fn key_in(file: &[u8]) -> Result<PrivateKeyDer<'static>, &'static str> {
    let text = String::from_utf8_lossy(file);
    if text.contains("BEGIN ENCRYPTED PRIVATE KEY") || text.contains("Proc-Type: 4,ENCRYPTED") {
        return Err("the key is encrypted; write it without its password, with `openssl pkey -in OLD -out NEW`");
    }
    let key = PrivateKeyDer::from_pem_slice(file).or_else(|_| PrivateKeyDer::try_from(file.to_vec()));
    key.map_err(|_| "the key's file holds no private key")
}
