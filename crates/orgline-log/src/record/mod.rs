//! The bytes of one commit. The numbers in its frame are little-endian.
//!
//! ```text
//! bytes   field                                                                    hashed
//! 32      the BLAKE3 hash of the hashed part
//! 4       the length of the hashed part
//! 4       the format version                                                       yes
//! 8       the revision                                                             yes
//! 32      the hash of the record before; zeros at revision 1                       yes
//! varies  the body: time in microseconds, actor, command name, events, and the     yes
//!         attachments that this commit destroys
//! varies  for each attachment, its label and a 32-byte digest                      yes
//! varies  each attachment: a 4-byte length, a 16-byte salt and the data
//! ```
//!
//! The body and the events are bincode 2 in its standard configuration. An attachment's digest is a BLAKE3 hash keyed
//! by its random salt. A destroyed attachment has the length 0 and no salt, so the digest that remains cannot confirm a
//! guess.
//!
//! Format 2 adds logins, merges, expiries, plans, private fields, limited tokens, the `manager` source of reviewers,
//! and an effective time, which stands before the events. Older records keep their format and hashes in the same chain.
//! A store, record or backup of a later format is refused with a message that says to upgrade.

use crate::{Error, Hash, Head, Result};
use bincode::{BorrowDecode, Encode};

/// The version of the stored format that this code writes, and the latest that it reads.
pub const FORMAT: u32 = 2;

/// The size of an attachment's salt.
pub const SALT_BYTES: usize = 16;

/// PostgreSQL holds at most 1 GiB in a value.
const MAX_BYTES: usize = 1000 << 20;
/// The hash, and the length of what it covers.
const HASHED_FROM: usize = 36;
/// The format, the revision and the previous hash.
const HEADER: usize = 44;

/// Who made a commit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, BorrowDecode)]
pub enum Actor<'a> {
    /// The name of a token or a source.
    Named(&'a str),
    /// A person, by number.
    Person(u32),
    /// Someone from outside the directory, named in the attachment [`Label::Subject`].
    Outside,
}

/// What an attachment holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, bincode::Decode)]
pub enum Label {
    /// The commit's data about the person with this number.
    Person(u32),
    /// Why the commit was made.
    Reason,
    /// A notice's payload.
    Notice,
    /// The name of an [`Actor::Outside`].
    Subject,
}

/// Data that lies beside a record, so that it can be destroyed without breaking the chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attachment<'a> {
    pub label: Label,
    /// `None` once destroyed.
    pub bytes: Option<&'a [u8]>,
}

/// The part of a commit that can never be destroyed.
#[derive(Clone, Debug, PartialEq, Eq, Encode, BorrowDecode)]
pub struct Body<'a> {
    /// Microseconds since the Unix epoch.
    pub time: i64,
    pub actor: Actor<'a>,
    pub command: &'a str,
    pub events: &'a [u8],
    /// The attachments that this commit destroys, by revision and place, in order. It may name its own.
    pub destroys: Vec<(u64, u32)>,
}

/// A record whose hash and digests have been checked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contents<'a> {
    /// The head that this record follows.
    pub previous: Head,
    /// Its own revision and hash.
    pub head: Head,
    pub body: Body<'a>,
    pub attachments: Vec<Attachment<'a>>,
}

/// One commit as it is stored, not yet checked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record(Vec<u8>);

impl Record {
    /// The record that follows `previous`. `salts` has [`SALT_BYTES`] random bytes for each attachment.
    pub fn seal(previous: Head, body: &Body, attachments: &[(Label, &[u8])], salts: &[u8]) -> Result<Record> {
        let (salts, _) = salts.as_chunks::<SALT_BYTES>();
        if salts.len() != attachments.len() {
            return Err(Error::Invalid("each attachment needs a salt".into()));
        }
        let salted = || attachments.iter().zip(salts);
        let digests: Vec<_> = salted().map(|((label, bytes), salt)| (*label, digest(salt, bytes))).collect();
        let beside: usize = attachments.iter().map(|(_, bytes)| 4 + SALT_BYTES + bytes.len()).sum();

        let mut out = Vec::with_capacity(160 + body.events.len() + 40 * digests.len() + beside);
        out.resize(HASHED_FROM, 0);
        out.extend(FORMAT.to_le_bytes());
        out.extend((previous.revision + 1).to_le_bytes());
        out.extend(previous.hash.0);
        bincode::encode_into_std_write((body, digests), &mut out, bincode::config::standard())
            .map_err(|error| Error::Invalid(error.to_string()))?;
        if out.len() + beside > MAX_BYTES {
            return Err(Error::Invalid(format!("a commit may take at most {} MiB; split it", MAX_BYTES >> 20)));
        }
        let (front, hashed) = out.split_at_mut(HASHED_FROM);
        front[..32].copy_from_slice(blake3::hash(hashed).as_bytes());
        front[32..].copy_from_slice(&(hashed.len() as u32).to_le_bytes());

        for ((_, bytes), salt) in salted() {
            out.extend(((SALT_BYTES + bytes.len()) as u32).to_le_bytes());
            out.extend(salt);
            out.extend_from_slice(bytes);
        }
        let own = body.destroys.iter().filter(|(revision, _)| *revision == previous.revision + 1);
        match own.map(|&(_, place)| place).collect::<Vec<_>>() {
            places if places.is_empty() => Ok(Record(out)),
            places => Record(out).without(&places),
        }
    }

    /// Wraps stored bytes.
    pub fn from_bytes(bytes: Vec<u8>) -> Record {
        Record(bytes)
    }

    /// The bytes to store.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// The revision and hash that it claims.
    pub fn head(&self) -> Result<Head> {
        Record::head_of(&self.0)
    }

    pub(crate) fn head_of(bytes: &[u8]) -> Result<Head> {
        let claimed = || {
            let revision = u64::from_le_bytes(*bytes.get(HASHED_FROM + 4..)?.first_chunk()?);
            Some(Head { revision, hash: Hash(*bytes.first_chunk()?) })
        };
        claimed().ok_or_else(|| damaged("it is cut short"))
    }

    /// Checks the hash and every attachment's digest, and reads the record.
    pub fn open(&self) -> Result<Contents<'_>> {
        let head = self.head()?;
        let (hashed, mut beside) = self.split()?;
        if blake3::hash(hashed) != head.hash.0 {
            return Err(damaged("its hash does not match its bytes"));
        }
        let Some((header, encoded)) = hashed.split_first_chunk::<HEADER>() else {
            return Err(damaged("it has no header"));
        };
        let format = u32::from_le_bytes(std::array::from_fn(|at| header[at]));
        if format > FORMAT {
            return Err(Error::Newer { what: format!("revision {}", head.revision), found: format });
        }
        let previous = Head {
            revision: head.revision.checked_sub(1).ok_or_else(|| damaged("it has no revision"))?,
            hash: Hash(std::array::from_fn(|at| header[12 + at])),
        };
        let config = bincode::config::standard().with_limit::<{ 2 * MAX_BYTES }>();
        let (body, digests) =
            match bincode::borrow_decode_from_slice::<(Body, Vec<(Label, [u8; 32])>), _>(encoded, config) {
                Ok((decoded, length)) if length == encoded.len() => decoded,
                _ => return Err(damaged("its body cannot be read")),
            };

        let mut attachments = Vec::with_capacity(digests.len());
        for (label, expected) in digests {
            let bytes = match next_framed(&mut beside)? {
                [] => None,
                salted => match salted.split_first_chunk() {
                    Some((salt, bytes)) if digest(salt, bytes) == expected => Some(bytes),
                    _ => return Err(damaged("an attachment does not match its digest")),
                },
            };
            attachments.push(Attachment { label, bytes });
        }
        if !beside.is_empty() {
            return Err(damaged("it has bytes after its end"));
        }
        Ok(Contents { previous, head, body, attachments })
    }

    /// The same record, with the attachments at these places and their salts destroyed.
    pub(crate) fn without(&self, places: &[u32]) -> Result<Record> {
        let (hashed, mut beside) = self.split()?;
        let mut out = self.0[..HASHED_FROM + hashed.len()].to_vec();
        for place in 0.. {
            if beside.is_empty() {
                break;
            }
            let salted = next_framed(&mut beside)?;
            let kept = if places.contains(&place) { &[] } else { salted };
            out.extend((kept.len() as u32).to_le_bytes());
            out.extend_from_slice(kept);
        }
        Ok(Record(out))
    }

    /// What the hash covers, and the attachments.
    fn split(&self) -> Result<(&[u8], &[u8])> {
        let mut rest = self.0.get(32..).unwrap_or_default();
        Ok((next_framed(&mut rest)?, rest))
    }
}

/// Takes a length and that many bytes off the front.
fn next_framed<'a>(bytes: &mut &'a [u8]) -> Result<&'a [u8]> {
    let framed = bytes
        .split_first_chunk()
        .and_then(|(length, rest)| rest.split_at_checked(u32::from_le_bytes(*length) as usize));
    let (framed, rest) = framed.ok_or_else(|| damaged("it is cut short"))?;
    *bytes = rest;
    Ok(framed)
}

fn digest(salt: &[u8; SALT_BYTES], bytes: &[u8]) -> [u8; 32] {
    let mut key = [0; 32];
    key[..SALT_BYTES].copy_from_slice(salt);
    blake3::keyed_hash(&key, bytes).into()
}

fn damaged(why: &str) -> Error {
    Error::Damaged(why.into())
}

#[cfg(test)]
mod tests;
