//! Just enough LDAP for a load. Like the HTTP client it is minimal, or its own work would count against the peer.

use crate::harness::Outcome;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

// The tags of RFC 4511.
const BOOLEAN: u8 = 0x01;
const INTEGER: u8 = 0x02;
const STRING: u8 = 0x04;
const ENUMERATED: u8 = 0x0a;
const SEQUENCE: u8 = 0x30;
const BIND: u8 = 0x60;
const SEARCH: u8 = 0x63;
const ENTRY: u8 = 0x64;
const SIMPLE_PASSWORD: u8 = 0x80;
const ANY_PART: u8 = 0x81;
const PRESENT: u8 = 0x87;
const SUBSTRINGS: u8 = 0xa4;

pub(super) enum Search<'a> {
    /// The entry of that name.
    Entry(&'a str),
    /// The entries below `base` whose `cn` holds the text.
    Named { base: &'a str, text: &'a str },
}

pub(super) struct Client {
    stream: TcpStream,
    buffer: Vec<u8>,
}

fn put(out: &mut Vec<u8>, tag: u8, contents: &[u8]) {
    nest(out, tag, |out| out.extend_from_slice(contents));
}

/// Every request here is short enough for lengths of one byte.
fn nest(out: &mut Vec<u8>, tag: u8, fill: impl FnOnce(&mut Vec<u8>)) {
    out.extend([tag, 0]);
    let start = out.len();
    fill(out);
    out[start - 1] = i8::try_from(out.len() - start).expect("the request is short") as u8;
}

/// The tag and contents of each whole element.
fn elements(mut bytes: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    std::iter::from_fn(move || {
        let (&[tag, first], rest) = bytes.split_first_chunk()?;
        let (digits, rest) = rest.split_at_checked(if first < 0x80 { 0 } else { usize::from(first & 0x7f) })?;
        let long = digits.iter().fold(0, |length, &digit| length << 8 | usize::from(digit));
        let (contents, rest) = rest.split_at_checked(if first < 0x80 { first.into() } else { long })?;
        bytes = rest;
        Some((tag, contents))
    })
}

/// What each whole message holds after its id.
fn operations(bytes: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    elements(bytes).filter_map(|(_, message)| elements(message).nth(1))
}

impl Client {
    pub(super) async fn bind(address: &str, name: &str, password: &str) -> Outcome<Client> {
        let mut client = Client { stream: TcpStream::connect(address).await?, buffer: Vec::with_capacity(8192) };
        client.stream.set_nodelay(true)?;
        let request = |out: &mut Vec<u8>| {
            put(out, INTEGER, &[3]);
            put(out, STRING, name.as_bytes());
            put(out, SIMPLE_PASSWORD, password.as_bytes());
        };
        client.ask(BIND, request).await?;
        Ok(client)
    }

    pub(super) async fn search(&mut self, search: Search<'_>, attributes: &[&str]) -> Outcome {
        let (base, scope) = match search {
            Search::Entry(name) => (name, 0),
            Search::Named { base, .. } => (base, 2),
        };
        let request = |out: &mut Vec<u8>| {
            put(out, STRING, base.as_bytes());
            // No aliases, no limits of size or time, and values as well as types.
            for (tag, value) in [(ENUMERATED, scope), (ENUMERATED, 0), (INTEGER, 0), (INTEGER, 0), (BOOLEAN, 0)] {
                put(out, tag, &[value]);
            }
            match search {
                Search::Entry(_) => put(out, PRESENT, b"objectClass"),
                Search::Named { text, .. } => nest(out, SUBSTRINGS, |out| {
                    put(out, STRING, b"cn");
                    nest(out, SEQUENCE, |out| put(out, ANY_PART, text.as_bytes()));
                }),
            }
            nest(out, SEQUENCE, |out| attributes.iter().for_each(|name| put(out, STRING, name.as_bytes())));
        };
        self.ask(SEARCH, request).await
    }

    /// All the values of each entry that the last search found.
    pub(super) fn entries(&self) -> Vec<Vec<String>> {
        let values_of = |entry| {
            let attributes = elements(entry).skip(1).flat_map(|(_, attributes)| elements(attributes));
            let sets = attributes.flat_map(|(_, attribute)| elements(attribute).skip(1));
            sets.flat_map(|(_, set)| elements(set)).map(|(_, value)| String::from_utf8_lossy(value).into()).collect()
        };
        operations(&self.buffer).filter(|(tag, _)| *tag == ENTRY).map(|(_, entry)| values_of(entry)).collect()
    }

    /// Reads up to the result. One that is no success ends the benchmark.
    async fn ask(&mut self, operation: u8, request: impl FnOnce(&mut Vec<u8>)) -> Outcome {
        self.buffer.clear();
        nest(&mut self.buffer, SEQUENCE, |out| {
            put(out, INTEGER, &[1]);
            nest(out, operation, request);
        });
        self.stream.write_all(&self.buffer).await?;
        self.buffer.clear();
        loop {
            if self.stream.read_buf(&mut self.buffer).await? == 0 {
                return Err("slapd closed the connection".into());
            }
            match operations(&self.buffer).find(|(tag, _)| *tag != ENTRY) {
                Some((_, [ENUMERATED, 1, 0, ..])) => return Ok(()),
                Some((_, result)) => return Err(format!("slapd answered {}", result.escape_ascii()).into()),
                None => {}
            }
        }
    }
}
