//! A whole store as one stream of bytes, the same for redb and PostgreSQL.
//!
//! It is the line `orgline backup`, the format version, every entry, every record, and a BLAKE3 checksum.

use crate::{Error, FORMAT, Head, Item, Record, Result, Table};
use std::{
    collections::HashMap,
    io::{BufReader, ErrorKind, Read},
};

const MAGIC: &[u8; 15] = b"orgline backup\n";
const END: u8 = 0;
const ENTRY: u8 = 1;
const RECORD: u8 = 2;

/// Turns items into the chunks of a backup.
pub struct BackupWriter {
    chunk: Vec<u8>,
    checksum: blake3::Hasher,
}

impl Default for BackupWriter {
    fn default() -> BackupWriter {
        BackupWriter { chunk: [MAGIC.as_slice(), &FORMAT.to_le_bytes()].concat(), checksum: blake3::Hasher::new() }
    }
}

impl BackupWriter {
    /// Adds an item.
    pub fn push(&mut self, item: &Item) {
        let (tag, parts): (u8, &[&[u8]]) = match item {
            Item::Entry { table, key, value } => (ENTRY, &[table.name().as_bytes(), key.as_bytes(), value]),
            Item::Record { tenant, record } => (RECORD, &[tenant.as_bytes(), record.as_bytes()]),
        };
        self.chunk.push(tag);
        for part in parts {
            self.chunk.extend((part.len() as u32).to_le_bytes());
            self.chunk.extend_from_slice(part);
        }
    }

    /// The bytes written since the last call.
    pub fn take(&mut self) -> Vec<u8> {
        self.checksum.update(&self.chunk);
        std::mem::take(&mut self.chunk)
    }

    /// The last chunk. A backup without it is refused.
    pub fn finish(mut self) -> Vec<u8> {
        self.chunk.push(END);
        let mut chunk = self.take();
        chunk.extend(self.checksum.finalize().as_bytes());
        chunk
    }
}

/// The items of a backup. It checks each record and chain on the way, and ends in an error unless the backup is whole.
pub struct BackupReader<R> {
    input: BufReader<R>,
    checksum: blake3::Hasher,
    heads: HashMap<String, Head>,
    ended: bool,
}

impl<R: Read> BackupReader<R> {
    /// Reads the header.
    pub fn new(input: R) -> Result<BackupReader<R>> {
        let mut reader = BackupReader {
            input: BufReader::new(input),
            checksum: blake3::Hasher::new(),
            heads: HashMap::new(),
            ended: false,
        };
        match reader.array() {
            Ok(magic) if magic == *MAGIC => {}
            Err(error @ Error::Unavailable(_)) => return Err(error),
            _ => return Err(Error::Invalid("this is not an Orgline backup; make one with `orgline backup`".into())),
        }
        match u32::from_le_bytes(reader.array()?) {
            found if found > FORMAT => Err(Error::Newer { what: "the backup".into(), found }),
            _ => Ok(reader),
        }
    }

    fn item(&mut self) -> Result<Option<Item>> {
        match self.array()? {
            [ENTRY] => {
                let table = Table::from_name(&self.part()?).map_err(|error| damaged(&error.to_string()))?;
                Ok(Some(Item::Entry { table, key: self.text()?, value: self.part()? }))
            }
            [RECORD] => {
                let (tenant, record) = (self.text()?, Record::from_bytes(self.part()?));
                let head = self.heads.entry(tenant.clone()).or_default();
                let at = |why: &str| damaged(&format!("revision {} of tenant {tenant}: {why}", head.revision + 1));
                *head = match record.open() {
                    Ok(contents) if contents.previous == *head => contents.head,
                    Ok(_) => return Err(at("it does not follow the one before")),
                    Err(Error::Damaged(why)) => return Err(at(&why)),
                    Err(error) => return Err(error),
                };
                Ok(Some(Item::Record { tenant, record }))
            }
            [END] => {
                let computed = self.checksum.finalize();
                let whole = computed == self.array::<32>()?;
                whole.then_some(None).ok_or_else(|| damaged("its checksum does not match"))
            }
            _ => Err(damaged("it holds an unknown kind of item")),
        }
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.input.read_exact(&mut bytes).map_err(unreadable)?;
        self.checksum.update(&bytes);
        Ok(bytes)
    }

    fn part(&mut self) -> Result<Vec<u8>> {
        let length = u32::from_le_bytes(self.array()?) as usize;
        // A damaged length must not be allocated up front.
        let mut bytes = Vec::with_capacity(length.min(1 << 16));
        if self.input.by_ref().take(length as u64).read_to_end(&mut bytes).map_err(unreadable)? < length {
            return Err(unreadable(ErrorKind::UnexpectedEof.into()));
        }
        self.checksum.update(&bytes);
        Ok(bytes)
    }

    fn text(&mut self) -> Result<String> {
        String::from_utf8(self.part()?).map_err(|_| damaged("a name is not UTF-8"))
    }
}

impl<R: Read> Iterator for BackupReader<R> {
    type Item = Result<Item>;

    fn next(&mut self) -> Option<Result<Item>> {
        let item = if self.ended { None } else { self.item().transpose() };
        self.ended = !matches!(item, Some(Ok(_)));
        item
    }
}

fn damaged(why: &str) -> Error {
    Error::Invalid(format!("the backup is damaged: {why}"))
}

fn unreadable(error: std::io::Error) -> Error {
    match error.kind() {
        ErrorKind::UnexpectedEof => damaged("it is cut short"),
        _ => Error::Unavailable(format!("cannot read the backup: {error}")),
    }
}
