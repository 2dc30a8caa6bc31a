//! LDIF (RFC 2849). Its entries are mapped just as a live directory's are.

use super::{Reading, within_limit};
use crate::{
    Dn, ImportOptions, Location, Problem, Record,
    sources::{Entry, roster_of_entries},
    text::quote,
};
use base64::{Engine, engine::general_purpose::STANDARD_NO_PAD};
use orgline_core::{Code, Field, NodeType, Refusal};

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let whole = bytes.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line));
    whole.flat_map(|line| line.split(|&byte| byte == b'\r'))
}

/// Whether the first line that says anything names an entry, after the version if there is one.
pub(super) fn is_ldif(bytes: &[u8]) -> bool {
    let starts =
        |line: &[u8], name: &[u8]| line.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name));
    let is_preamble = |line: &[u8]| line.trim_ascii().is_empty() || line.starts_with(b"#") || starts(line, b"version:");
    let start = unfold(&bytes[..bytes.len().min(64 << 10)]);
    lines(&start).find(|line| !is_preamble(line)).is_some_and(|line| starts(line, b"dn:"))
}

/// Joins folded lines. An empty comment stands for each that is gone, so the others keep their numbers.
pub(super) fn unfold(bytes: &[u8]) -> Vec<u8> {
    let (mut unfolded, mut folds) = (Vec::with_capacity(bytes.len()), None);
    for line in lines(bytes) {
        match (line.strip_prefix(b" "), &mut folds) {
            (Some(rest), Some(folds)) => {
                *folds += 1;
                unfolded.extend_from_slice(rest);
            }
            _ => {
                if let Some(folds) = folds.replace(0) {
                    unfolded.extend(b"\n#".repeat(folds));
                    unfolded.push(b'\n');
                }
                unfolded.extend_from_slice(line);
            }
        }
    }
    unfolded
}

#[derive(Default)]
struct Parser {
    entries: Vec<Entry>,
    /// The entry being read. `None` between entries, and in one that is left out.
    open: Option<Entry>,
    is_inside: bool,
    /// The DNs of the entries that were left out.
    skipped: Vec<String>,
}

impl Parser {
    fn close(&mut self) {
        self.entries.extend(self.open.take());
        self.is_inside = false;
    }

    fn line(&mut self, line: &str) -> Result<(), String> {
        if line.trim().is_empty() {
            self.close();
            return Ok(());
        }
        let (name, value) = line.split_once(':').map_or((line, None), |(name, value)| (name.trim(), Some(value)));
        let is = |wanted: &str| name.eq_ignore_ascii_case(wanted);
        if is("dn") {
            self.close();
            self.is_inside = true;
        } else if self.is_inside && self.open.is_none() {
            return Ok(());
        }
        // The line itself is not shown, since it may be the rest of a password.
        let value = value.ok_or("this line is not of the form name: value")?;
        let value = match value.split_at_checked(1) {
            Some((":", encoded)) => STANDARD_NO_PAD
                .decode(encoded.trim().trim_end_matches('='))
                .map_err(|_| format!("the value of {} is not valid base64", quote(name)))?,
            Some(("<", _)) => {
                return Err(format!("the value of {} is in another file, which is not read", quote(name)));
            }
            _ => value.trim().into(),
        };
        match &mut self.open {
            _ if is("dn") => self.open = Some(Entry::new(String::from_utf8(value).map_err(|_| "the DN is not UTF-8")?)),
            Some(_) if is("changetype") && !value.eq_ignore_ascii_case(b"add") => {
                self.skipped.extend(self.open.take().map(Entry::into_dn));
                let change = quote(&String::from_utf8_lossy(&value));
                return Err(format!("this is a change of the type {change}, and an import reads whole entries only"));
            }
            Some(entry) => entry.add(name, value),
            // What ldapsearch prints around the entries.
            None if is("result") && !value.starts_with(b"0") => {
                let result = quote(&String::from_utf8_lossy(&value));
                return Err(format!("the search that wrote this file ended with {result}, so entries may be missing"));
            }
            None if ["version", "search", "result", "ref", "control", "pagedresults", "text"].into_iter().any(is) => {}
            None => {
                self.is_inside = true;
                return Err("this entry does not start with dn:".into());
            }
        }
        Ok(())
    }
}

pub(super) fn read(text: &str, options: &ImportOptions, reading: &mut Reading) -> Result<(), Refusal> {
    if !options.map.is_empty() {
        return Err(Refusal::invalid("--map is for tables and JSON, and this is LDIF"));
    }
    let unfolded = unfold(text.as_bytes());
    let (mut parser, mut problems) = (Parser::default(), Vec::new());
    for (at, line) in String::from_utf8_lossy(&unfolded).lines().enumerate().filter(|(_, line)| !line.starts_with('#'))
    {
        if let Err(message) = parser.line(line) {
            problems.push(Problem::new(&Location::named(format!("line {}", at + 1)), Code::Invalid, message));
        }
        within_limit(parser.entries.len() + problems.len())?;
    }
    parser.close();
    let entries = parser.entries.len();
    let roster = &mut reading.roster;
    *roster = roster_of_entries(parser.entries);
    roster.problems.splice(..0, problems);
    roster.skipped =
        parser.skipped.iter().filter_map(|dn| person_at(dn)).map(|record| (NodeType::Person, record)).collect();
    roster.note_columns();
    roster.people.iter_mut().for_each(|person| keep_apart(&mut person.record));
    reading.notes.push("Read as LDIF. Passwords and attributes with no field here are dropped.".into());
    if let passed @ 1.. = entries.saturating_sub(roster.len()) {
        reading
            .notes
            .push(format!("Entries that are repeats, or no unit, person or group, are passed over: {passed}."));
    }
    Ok(())
}

/// All that a DN alone says of a person: its first part is their login or their name.
fn person_at(dn: &str) -> Option<Record> {
    let (_, leaf) = Dn::parse(dn)?.leaf();
    let mut record = Record::at(Location::named(dn));
    record.set_text(Field::Name, &leaf);
    record.id = Some(leaf);
    Some(record)
}

/// Two entries of one name are two people. With no login or address, only the DN tells them apart the next time.
fn keep_apart(record: &mut Record) {
    if let Some(dn) = record.dn.clone().filter(|_| record.id.is_none() && record.text(&Field::Email).is_none()) {
        record.set_text(Field::ExternalId, &dn.as_str().to_lowercase());
    }
}
