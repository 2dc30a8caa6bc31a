//! A file's columns with their first values, for someone who is to say what each one is.

use crate::{ImportOptions, TableKind, import::read_as_held, read, read::preview_tables};
use orgline_core::{Refusal, View};
use serde::Serialize;

/// How an import would read the columns of a file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FilePreview {
    /// Empty for LDIF and JSON.
    pub tables: Vec<TablePreview>,
    /// The name of every sheet of a workbook.
    pub sheets: Vec<String>,
    /// Why the file cannot be read as it stands.
    pub error: Option<String>,
}

/// The rows of one kind in a sheet or a text file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TablePreview {
    pub sheet: Option<String>,
    /// `None` if the caller must say what the rows are.
    pub kind: Option<TableKind>,
    pub rows: usize,
    /// Each field that [`ImportOptions::map`] takes for that kind, beside `attribute` and `drop`.
    pub fields: Vec<&'static str>,
    pub columns: Vec<ColumnPreview>,
}

/// One column, and what it would be read as.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ColumnPreview {
    /// From 1.
    pub number: usize,
    /// What names this column and no other in [`ImportOptions::map`], such as `people#3`.
    pub address: String,
    pub header: String,
    /// One of the table's fields, `attribute` or `dropped`. `None` where that is undecided, or it has no use.
    pub field: Option<&'static str>,
    /// Its first few distinct cells that are not empty. None for a column that is dropped as a secret.
    pub values: Vec<String>,
}

/// Shows how an import into that directory would read the file. Only options that make no sense are refused.
pub fn preview(bytes: &[u8], options: &ImportOptions, view: &View) -> Result<FilePreview, Refusal> {
    let as_held = read(bytes, options).and_then(|reading| read_as_held(view, &reading, options));
    let is_held_as_units = matches!(as_held, Ok(Some(_)));
    let error = as_held.err().map(|refusal| refusal.message);

    let table = if is_held_as_units { Some(TableKind::Units) } else { options.table };
    let mut preview = preview_tables(bytes, &ImportOptions { table, ..options.clone() })?;
    preview.error = error.or(preview.error);
    if is_held_as_units {
        // An import first reads these rows as people, and would refuse a choice that is for units only.
        for column in preview.tables.iter_mut().flat_map(|table| &mut table.columns) {
            column.address = column.address.trim_start_matches("units").into();
        }
    }
    Ok(preview)
}
