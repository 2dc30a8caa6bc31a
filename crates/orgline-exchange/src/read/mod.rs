//! From the bytes of a file to a roster. The content decides the format, not the file's name.

mod decode;
mod json;
mod ldif;
mod lines;
mod secrets;
mod table;
mod vocabulary;

pub use lines::read_lines;
pub use table::full_name;

use crate::{
    FilePreview, ImportOptions, MappedColumn, Roster, TableKind, hint,
    saved_mapping::SavedMapping,
    text::{first_few, quote},
};
use encoding_rs::Encoding;
use orgline_core::{Code, Field, PrivateFields, Refusal};
use std::sync::Arc;
use table::{Choices, Verdict};

const MAX_BYTES: usize = 512 << 20;
const MAX_ROWS: usize = 2_000_000;

/// What a file says, and how it was read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    pub roster: Roster,
    /// How each column or key was read.
    pub mapping: Vec<MappedColumn>,
    /// The format and encoding, what was decided, and what was passed over.
    pub notes: Vec<String>,
    /// All that was given and decided, for next month.
    pub(crate) saved: SavedMapping,
    /// Only its values show that the rows are people.
    is_against_headers: bool,
    /// Then the file is kept, since a directory may turn out to hold these rows as units.
    pub(crate) file: Option<Arc<[u8]>>,
}

impl Reading {
    /// The fields that the options or an export want private.
    pub fn private_fields(&self) -> &[Field] {
        &self.roster.private
    }

    /// For a name that is no column's. It must be that of a field which the file gives, or a slip would leave one open.
    fn make_private(&mut self, name: &str) -> Result<(), Refusal> {
        let mut given = self.roster.people.iter().flat_map(|person| &person.record.fields.set).map(|(field, _)| field);
        let Some(named) = PrivateFields::named(&[name]).ok().filter(|named| given.any(|field| named.covers(field)))
        else {
            let columns = first_few(self.mapping.iter().map(|mapped| quote(&mapped.column)), 40);
            let others = if self.mapping.is_empty() { String::new() } else { format!("; the columns are {columns}") };
            let message = format!("the file's people have no column or field {} to make private{others}", quote(name));
            return Err(Refusal::new(Code::NotFound, message));
        };
        self.roster.private.extend_from_slice(named.fields());
        Ok(())
    }

    fn note_verdict(&mut self, verdict: Verdict) {
        if verdict.is_against_headers {
            self.is_against_headers = true;
            let overrule = hint::flag("as", &TableKind::Units.to_string());
            self.notes
                .push(format!("The names and other values are those of people. To overrule that, pass {overrule}"));
        }
    }
}

/// Reads CSV, TSV, XLSX, XLS, ODS, LDIF or JSON.
///
/// Refused when the file as a whole is unreadable or ambiguous. A fault in one row is among the roster's problems.
pub fn read(bytes: &[u8], options: &ImportOptions) -> Result<Reading, Refusal> {
    check_file(bytes)?;
    read_with(bytes, options, |choices, reading| {
        if table::is_workbook(bytes) {
            table::read_workbook(bytes, choices, reading)
        } else if options.sheet.is_some() {
            Err(Refusal::invalid("--sheet is for a workbook, and this is a text file"))
        } else {
            read_text(bytes, options, choices, reading)
        }
    })
}

/// The tables that [`read`] would find. Its `error` only says what kept them from being shown.
pub(crate) fn preview_tables(bytes: &[u8], options: &ImportOptions) -> Result<FilePreview, Refusal> {
    let given = SavedMapping::given_in(options)?;
    let (choices, saved) = (Choices::of(options, &given)?, given.with(options));
    let mut preview = FilePreview::default();
    let outcome = check_file(bytes).and_then(|()| {
        if table::is_workbook(bytes) {
            return table::preview_workbook(bytes, saved.sheet.as_deref(), &choices, &mut preview);
        }
        let shown = with_text(bytes, options, saved.encoding.as_deref(), |text, format| match format {
            TextFormat::Delimited => table::preview_delimited(text, &choices, &mut preview),
            TextFormat::Ldif | TextFormat::Json => Ok(()),
        });
        shown.map(drop)
    });
    preview.error = outcome.err().map(|refusal| refusal.message);
    Ok(preview)
}

/// Reads a JSON document in any of the shapes that [`read`] takes. A string is read as the text of a document.
pub fn read_json(document: &serde_json::Value, options: &ImportOptions) -> Result<Reading, Refusal> {
    let text = document.as_str().map_or_else(|| document.to_string(), |text| crate::text::trim(text).into());
    read_with(text.as_bytes(), options, |choices, reading| json::read(&text, options, choices, reading))
}

fn read_with(
    bytes: &[u8],
    options: &ImportOptions,
    reader: impl FnOnce(&Choices, &mut Reading) -> Result<(), Refusal>,
) -> Result<Reading, Refusal> {
    let saved = SavedMapping::given_in(options)?;
    let mut reading = Reading { saved: saved.with(options), ..Reading::default() };
    let choices = Choices::of(options, &saved)?;
    reader(&choices, &mut reading)?;
    for name in choices.unfitted_private() {
        match reading.make_private(name) {
            // A later file may rightly lack a column that the mapping remembers.
            Err(refusal) if !options.private.iter().any(|given| crate::text::trim(given) == name) => {
                let message = format!("{refusal}; if it was renamed, the new column is not private");
                reading.roster.advice.warn("PRIVATE_MISSING", message);
            }
            made => made?,
        }
    }
    within_limit(reading.roster.len())?;
    reading.notes.append(&mut reading.roster.advice.notes);
    reading.file = reading.is_against_headers.then(|| bytes.into());
    Ok(reading)
}

fn read_text(bytes: &[u8], options: &ImportOptions, choices: &Choices, reading: &mut Reading) -> Result<(), Refusal> {
    let saved_encoding = reading.saved.encoding.clone();
    let encoding = with_text(bytes, options, saved_encoding.as_deref(), |text, format| match format {
        TextFormat::Ldif => ldif::read(text, options, reading),
        TextFormat::Json => json::read(text, options, choices, reading),
        TextFormat::Delimited => table::read_delimited(text, choices, reading),
    })?;
    if encoding != encoding_rs::UTF_8 {
        reading.notes.push(format!("The text is in {}.", encoding.name()));
    }
    Ok(())
}

enum TextFormat {
    Ldif,
    Json,
    Delimited,
}

/// Hands the decoded text to `reader`, and gives the encoding that it was in.
fn with_text(
    bytes: &[u8],
    options: &ImportOptions,
    saved_encoding: Option<&str>,
    reader: impl FnOnce(&str, TextFormat) -> Result<(), Refusal>,
) -> Result<&'static Encoding, Refusal> {
    // LDIF may fold a line in the middle of a character.
    let unfolded = ldif::is_ldif(bytes).then(|| ldif::unfold(bytes));
    // Text in another encoding is next to never valid UTF-8, so a saved one gives way.
    let saved = saved_encoding.filter(|_| str::from_utf8(bytes).is_err());
    let (text, encoding) = decode::decode(unfolded.as_deref().unwrap_or(bytes), options.encoding.as_deref().or(saved))?;
    let start = text.trim_start();
    if start.is_empty() {
        return Err(Refusal::invalid("the file is empty"));
    }
    let is_named = |extension| options.file_name.as_ref().is_some_and(|name| name.to_lowercase().ends_with(extension));
    let format = if ldif::is_ldif(text.as_bytes()) {
        TextFormat::Ldif
    } else if json::is_json(start) || is_named(".json") && !start.starts_with(char::is_alphanumeric) {
        TextFormat::Json
    } else {
        TextFormat::Delimited
    };
    reader(&text, format)?;
    Ok(encoding)
}

/// Refuses a file that is too large, or in a format that is not read.
fn check_file(bytes: &[u8]) -> Result<(), Refusal> {
    if bytes.len() > MAX_BYTES {
        return Err(Refusal::new(Code::Limit, format!("an import is limited to {} MiB", MAX_BYTES >> 20)));
    }
    refuse_other_formats(bytes)
}

fn refuse_other_formats(bytes: &[u8]) -> Result<(), Refusal> {
    const OTHERS: [(&[u8], &str); 4] = [
        (b"%PDF-", "a PDF; an import reads CSV, TSV, workbooks, LDIF and JSON"),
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
