//! Writing rows for a spreadsheet, in which no user's text may become a formula.

use super::{table::Table, unwritable};
use crate::TableKind;
use orgline_core::{Code, Refusal};
use rust_xlsxwriter::{Format, Workbook, XlsxError};
use std::borrow::Cow;

const KINDS: [TableKind; 2] = [TableKind::Units, TableKind::People];

/// Whether a spreadsheet would compute this cell of a CSV file, or would once its apostrophes are gone.
fn needs_guard(cell: &str) -> bool {
    let start = cell.trim_start_matches(|c: char| c == '\'' || c.is_whitespace());
    start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// The cell as a CSV file must hold it, for a spreadsheet to show it as text.
pub(crate) fn guarded(cell: &str) -> Cow<'_, str> {
    if needs_guard(cell) { format!("'{cell}").into() } else { cell.into() }
}

/// Without the byte-order mark, Excel would not read the file as UTF-8.
pub(crate) fn csv_writer() -> csv::Writer<Vec<u8>> {
    csv::Writer::from_writer("\u{feff}".as_bytes().to_vec())
}

/// A cell of a CSV file without what keeps it text in a spreadsheet: our apostrophe, or Excel's `="007"`.
pub(crate) fn unguard(cell: &str) -> &str {
    let guarded = cell.trim_start().strip_prefix('\'').filter(|rest| needs_guard(rest));
    guarded.or_else(|| cell.strip_prefix("=\"")?.strip_suffix('"').filter(|text| !text.contains('"'))).unwrap_or(cell)
}

/// One table of units and people.
pub(super) fn csv(table: &Table) -> Result<Vec<u8>, Refusal> {
    let columns = table.columns(&KINDS);
    let mut writer = csv_writer();
    writer.write_record(columns.iter().map(|column| &column.header)).map_err(unwritable)?;
    for kind in KINDS {
        let write = |cells: Vec<String>| {
            for (cell, column) in cells.iter().zip(&columns) {
                writer.write_field(if column.is_number() { cell.into() } else { guarded(cell) }.as_bytes())?;
            }
            writer.write_record(None::<&[u8]>)
        };
        table.rows(kind, &columns, write).map_err(unwritable)?;
    }
    writer.into_inner().map_err(unwritable)
}

/// A sheet of units and a sheet of people.
pub(super) fn xlsx(table: &Table) -> Result<Vec<u8>, Refusal> {
    workbook(table).map_err(unsaved)
}

/// Why a workbook could not be made.
pub(crate) fn unsaved(error: XlsxError) -> Refusal {
    match error {
        XlsxError::RowColumnLimitError | XlsxError::MaxStringLengthExceeded => {
            let limits = "1,048,576 rows on a sheet and 32,767 characters in a cell";
            Refusal::new(Code::Limit, format!("a workbook is limited to {limits}; export this as CSV or JSON"))
        }
        other => unwritable(other),
    }
}

fn workbook(table: &Table) -> Result<Vec<u8>, XlsxError> {
    // With the text format, an id that someone retypes keeps its leading zeros.
    let (bold, text) = (Format::new().set_bold(), Format::new().set_num_format("@"));
    let mut workbook = Workbook::new();
    for (kind, name) in KINDS.into_iter().zip(["Units", "People"]) {
        let sheet = workbook.add_worksheet().set_name(name)?;
        let columns = table.columns(&[kind]);
        for (at, column) in (0..).zip(&columns) {
            sheet.write_string_with_format(0, at, &column.header, &bold)?;
            sheet.set_column_width(at, if at == 0 { 8 } else { 20 })?;
            if !column.is_number() {
                sheet.set_column_format(at, &text)?;
            }
        }
        let mut row = 0;
        table.rows(kind, &columns, |cells| {
            row += 1;
            for ((at, cell), column) in (0..).zip(cells).zip(&columns).filter(|((_, cell), _)| !cell.is_empty()) {
                match cell.parse::<f64>().ok().filter(|number| column.is_number() && number.abs() < 1e15) {
                    Some(number) => sheet.write_number(row, at, number)?,
                    None => sheet.write_string(row, at, cell)?,
                };
            }
            Ok::<_, XlsxError>(())
        })?;
        sheet.set_freeze_panes(1, 0)?.autofilter(0, 0, row, columns.len() as u16 - 1)?;
    }
    workbook.save_to_buffer()
}
