//! Writing the directory, or one subtree of it, in a form that an import reads back.

mod json;
mod scope;
mod sheets;
mod table;

pub(crate) use sheets::{csv_writer, guarded, unguard, unsaved};

use crate::text::quote;
use orgline_core::{Refusal, View};
use scope::Scope;
use std::{fmt, str::FromStr};

/// JSON carries everything. The tables carry units, people, memberships and superiors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    #[default]
    Json,
    Csv,
    Xlsx,
}

impl ExportFormat {
    /// For a `Content-Type` header.
    pub fn media_type(self) -> &'static str {
        match self {
            ExportFormat::Json => "application/json",
            ExportFormat::Csv => "text/csv; charset=utf-8",
            ExportFormat::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        }
    }

    /// How a file's name ends, without the dot. This is also the format's name.
    pub fn extension(self) -> &'static str {
        match self {
            ExportFormat::Json => "json",
            ExportFormat::Csv => "csv",
            ExportFormat::Xlsx => "xlsx",
        }
    }
}

impl FromStr for ExportFormat {
    type Err = Refusal;

    fn from_str(name: &str) -> Result<ExportFormat, Refusal> {
        let formats = [ExportFormat::Json, ExportFormat::Csv, ExportFormat::Xlsx];
        let found = formats.into_iter().find(|format| format.extension().eq_ignore_ascii_case(name));
        found.ok_or_else(|| Refusal::invalid(format!("the format must be json, csv or xlsx, not {}", quote(name))))
    }
}

impl fmt::Display for ExportFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.extension())
    }
}

/// The bytes of a file that holds every organisation, or the unit with that id and all below it.
pub fn export(view: &View, format: ExportFormat, unit: Option<&str>) -> Result<Vec<u8>, Refusal> {
    let view = as_anyone(view);
    let scope = Scope::of(&view, unit)?;
    match format {
        ExportFormat::Json => {
            let mut bytes = serde_json::to_vec_pretty(&json::Document(&scope)).map_err(unwritable)?;
            bytes.push(b'\n');
            Ok(bytes)
        }
        ExportFormat::Csv => sheets::csv(&table::Table::of(&scope)),
        ExportFormat::Xlsx => sheets::xlsx(&table::Table::of(&scope)),
    }
}

/// The JSON export as a value.
pub fn export_tree(view: &View, unit: Option<&str>) -> Result<serde_json::Value, Refusal> {
    serde_json::to_value(json::Document(&Scope::of(&as_anyone(view), unit)?)).map_err(unwritable)
}

/// A file is passed on, so it holds everyone's private fields or nobody's, not even the reader's own.
fn as_anyone(view: &View) -> View {
    let mut reader = view.reader();
    reader.person = None;
    view.clone().read_by(reader)
}

pub(crate) fn unwritable(error: impl fmt::Display) -> Refusal {
    Refusal::invalid(format!("the export cannot be written: {error}"))
}
