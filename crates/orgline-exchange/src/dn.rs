//! Distinguished names (RFC 4514).

use crate::text::fold;
use std::{
    fmt,
    hash::{Hash, Hasher},
};

/// A parsed distinguished name. Two are equal when they differ only in escapes, spacing or letter case.
#[derive(Clone, Debug)]
pub struct Dn {
    written: Box<str>,
    /// The folded RDNs, each followed by `END`, so that an ancestor's key is a suffix.
    key: Box<str>,
}

const END: char = '\u{1e}';

impl Dn {
    /// `None` when the text is not a DN, or is the empty one.
    pub fn parse(text: &str) -> Option<Dn> {
        let written = text.trim_start();
        let (mut key, mut rest) = (String::with_capacity(written.len() + 1), written);
        loop {
            let rdn = Rdn::parse(rest)?;
            let mut parts: Vec<String> = (rdn.parts.iter())
                .map(|(attribute, value)| format!("{}={}", attribute.to_ascii_lowercase(), fold(value)))
                .collect();
            parts.sort();
            key.push_str(&parts.join("\u{1f}"));
            key.push(END);
            match rdn.rest {
                Some(next) => rest = next,
                None => return Some(Dn { written: written.into(), key: key.into() }),
            }
        }
    }

    /// The entry above this one. `None` at the top.
    pub fn parent(&self) -> Option<Dn> {
        let written = Rdn::parse(&self.written)?.rest?.trim_start();
        Some(Dn { written: written.into(), key: self.key.split_once(END)?.1.into() })
    }

    /// The attribute, as written, and the unescaped value that name the entry within its parent.
    pub fn leaf(&self) -> (&str, String) {
        Rdn::parse(&self.written).and_then(|rdn| rdn.parts.into_iter().next()).unwrap_or_default()
    }

    /// The names of the OUs in it, from the top down.
    pub(crate) fn unit_names(&self) -> Vec<String> {
        let entries = std::iter::successors(Some(self.clone()), Dn::parent);
        let unit = |dn: Dn| Some(dn.leaf()).filter(|leaf| leaf.0.eq_ignore_ascii_case("ou")).map(|leaf| leaf.1);
        let mut names: Vec<String> = entries.filter_map(unit).collect();
        names.reverse();
        names
    }

    /// Whether this is `base` or lies below it.
    pub fn is_within(&self, base: &Dn) -> bool {
        self.key.strip_suffix(&*base.key).is_some_and(|below| below.is_empty() || below.ends_with(END))
    }

    /// The DN as it was written.
    pub fn as_str(&self) -> &str {
        &self.written
    }

    /// The same text for all spellings of one DN.
    pub(crate) fn key(&self) -> &str {
        &self.key
    }
}

impl PartialEq for Dn {
    fn eq(&self, other: &Dn) -> bool {
        self.key == other.key
    }
}

impl Eq for Dn {}

impl Hash for Dn {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}

impl fmt::Display for Dn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written)
    }
}

/// The first component of a DN.
struct Rdn<'a> {
    parts: Vec<(&'a str, String)>,
    /// What follows its comma.
    rest: Option<&'a str>,
}

impl<'a> Rdn<'a> {
    fn parse(mut text: &'a str) -> Option<Rdn<'a>> {
        let mut parts = Vec::new();
        loop {
            let (attribute, after) = text.split_once('=')?;
            let attribute = attribute.trim();
            if attribute.is_empty() || !attribute.bytes().all(|b| b.is_ascii_alphanumeric() || b"-.".contains(&b)) {
                return None;
            }
            let (value, end) = unescape(after.as_bytes())?;
            parts.push((attribute, value));
            match after.as_bytes().get(end) {
                Some(b'+') => text = &after[end + 1..],
                Some(_) => return Some(Rdn { parts, rest: Some(&after[end + 1..]) }),
                None => return Some(Rdn { parts, rest: None }),
            }
        }
    }
}

/// Reads one value, and says at which separator it ended. Quotes are the older way to escape (RFC 1779).
fn unescape(bytes: &[u8]) -> Option<(String, usize)> {
    let (mut value, mut at, mut quoted) = (Vec::new(), 0, false);
    let digit = |at: usize| char::from(*bytes.get(at)?).to_digit(16);
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b',' | b'+' if !quoted => break,
            b'"' if quoted || value.trim_ascii().is_empty() => quoted = !quoted,
            b'\\' => match digit(at + 1).zip(digit(at + 2)) {
                Some((high, low)) => {
                    value.push((high << 4 | low) as u8);
                    at += 2;
                }
                None => {
                    at += 1;
                    value.push(*bytes.get(at)?);
                }
            },
            _ => value.push(byte),
        }
        at += 1;
    }
    let value = String::from_utf8(value).ok()?;
    (!quoted && !value.contains([END, '\u{1f}'])).then(|| (value.trim().to_owned(), at))
}
