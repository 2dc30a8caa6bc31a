//! The hash that links records.

use crate::Error;
use std::{fmt, str::FromStr};

/// A BLAKE3 hash that covers a record and all before it. The default, all zeros, stands for the empty log.
#[derive(Clone, Copy, Default, PartialEq, Eq, std::hash::Hash)]
pub struct Hash(pub [u8; 32]);

impl fmt::Display for Hash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&blake3::Hash::from_bytes(self.0).to_hex())
    }
}

impl fmt::Debug for Hash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Hash {
    type Err = Error;

    fn from_str(text: &str) -> Result<Hash, Error> {
        let hash = blake3::Hash::from_hex(text.trim());
        hash.map(|hash| Hash(hash.into())).map_err(|_| Error::Invalid("a hash is 64 hexadecimal digits".into()))
    }
}
