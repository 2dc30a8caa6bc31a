//! From the bytes of a file to a roster. The content decides the format, not the file's name.

mod decode;
mod json;
mod ldif;
mod secrets;
mod table;

use crate::{ImportOptions, MappedColumn, Roster};
use orgline_core::{Code, Refusal};

const MAX_BYTES: usize = 512 << 20;
const MAX_ROWS: usize = 2_000_000;

/// What a file says, and how it was read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    pub roster: Roster,
    /// How each column or key was read.
    pub mapping: Vec<MappedColumn>,
    /// The format and encoding, and what was passed over.
    pub notes: Vec<String>,
}

/// Reads CSV, TSV, XLSX, LDIF or JSON.
///
/// Refused when the file as a whole is unreadable or ambiguous. A fault in one row is among the roster's problems.
pub fn read(bytes: &[u8], options: &ImportOptions) -> Result<Reading, Refusal> {
    if bytes.len() > MAX_BYTES {
        return Err(Refusal::new(Code::Limit, format!("an import is limited to {} MiB", MAX_BYTES >> 20)));
    }
    let mut reading = Reading::default();
    refuse_other_formats(bytes)?;
    if bytes.starts_with(b"PK\x03\x04") {
        table::read_workbook(bytes, options, &mut reading)?;
    } else if options.sheet.is_some() {
        return Err(Refusal::invalid("--sheet is for a workbook, and this is a text file"));
    } else {
        read_text(bytes, options, &mut reading)?;
    }
    within_limit(reading.roster.len())?;
    Ok(reading)
}

/// Reads a JSON document in any of the shapes that [`read`] takes. A string is read as the text of a document.
pub fn read_json(document: &serde_json::Value, options: &ImportOptions) -> Result<Reading, Refusal> {
    let mut reading = Reading::default();
    match document {
        serde_json::Value::String(text) => json::read(crate::text::trim(text), options, &mut reading)?,
        _ => json::read(&document.to_string(), options, &mut reading)?,
    }
    within_limit(reading.roster.len())?;
    Ok(reading)
}

fn read_text(bytes: &[u8], options: &ImportOptions, reading: &mut Reading) -> Result<(), Refusal> {
    // LDIF may fold a line in the middle of a character.
    let unfolded = ldif::is_ldif(bytes).then(|| ldif::unfold(bytes));
    let (text, encoding) = decode::decode(unfolded.as_deref().unwrap_or(bytes), options.encoding.as_deref())?;
    let start = text.trim_start();
    if start.is_empty() {
        return Err(Refusal::invalid("the file is empty"));
    }
    let is_named = |extension| options.file_name.as_ref().is_some_and(|name| name.to_lowercase().ends_with(extension));
    if ldif::is_ldif(text.as_bytes()) {
        ldif::read(&text, options, reading)?;
    } else if json::is_json(start) || is_named(".json") && !start.starts_with(char::is_alphanumeric) {
        json::read(&text, options, reading)?;
    } else {
        table::read_delimited(&text, options, reading)?;
    }
    if encoding != encoding_rs::UTF_8 {
        reading.notes.push(format!("The text is in {}.", encoding.name()));
    }
    Ok(())
}

fn refuse_other_formats(bytes: &[u8]) -> Result<(), Refusal> {
    const OTHERS: [(&[u8], &str); 5] = [
        (b"\xd0\xcf\x11\xe0", "an Excel 97 workbook, or one with a password; save it as a plain .xlsx or as CSV"),
        (b"%PDF-", "a PDF; an import reads CSV, TSV, XLSX, LDIF and JSON"),
        (b"\x1f\x8b", "compressed with gzip; unpack it first"),
        (b"<?xml", "XML; save it as .xlsx or as CSV"),
        (b"<html", "a web page; open it in a spreadsheet program and save it as .xlsx or as CSV"),
    ];
    let other = OTHERS.iter().find(|(magic, _)| bytes.starts_with(magic));
    other.map_or(Ok(()), |(_, what)| Err(Refusal::invalid(format!("the file is {what}"))))
}

fn within_limit(rows: usize) -> Result<(), Refusal> {
    match rows {
        ..=MAX_ROWS => Ok(()),
        _ => Err(Refusal::new(Code::Limit, "an import is limited to 2,000,000 rows; split the file")),
    }
}
