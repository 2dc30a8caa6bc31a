//! The sheets of an XLSX workbook, as the text that Excel shows.

use super::{Cell, Row, grid::HEADER_ROWS};
use crate::{Location, read::within_limit};
use calamine::{DataRef, Reader, SheetType, SheetVisible, Style, Xlsx};
use orgline_core::{Code, Refusal, Text};
use std::{
    collections::BTreeMap,
    fmt::Display,
    io::{self, Cursor, Read},
    panic::{AssertUnwindSafe, catch_unwind},
};

/// A small file can unpack to any size, and repeat one long text in every cell.
const MAX_UNPACKED: u64 = 2 << 30;

pub(super) struct Workbook<'b>(Xlsx<Cursor<&'b [u8]>>);

type Cells = BTreeMap<u32, Vec<(usize, Cell)>>;

fn unreadable(error: impl Display) -> Refusal {
    Refusal::invalid(format!("the file is no readable XLSX workbook ({error}); save it again as .xlsx or as CSV"))
}

fn too_large() -> Refusal {
    Refusal::new(Code::Limit, format!("a workbook is limited to {} GiB once unpacked", MAX_UNPACKED >> 30))
}

/// The library indexes by numbers that it reads from the file, so a damaged one can make it panic.
fn shielded<T>(read: impl FnOnce() -> Result<T, Refusal>) -> Result<T, Refusal> {
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err(unreadable("it is damaged")))
}

impl<'b> Workbook<'b> {
    pub(super) fn open(bytes: &'b [u8]) -> Result<Workbook<'b>, Refusal> {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
        let mut room = MAX_UNPACKED;
        for at in 0..archive.len() {
            let part = archive.by_index(at).map_err(unreadable)?;
            let size = io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(unreadable)?;
            room = room.checked_sub(size).ok_or_else(too_large)?;
        }
        shielded(|| Xlsx::new(Cursor::new(bytes)).map(Workbook).map_err(unreadable))
    }

    pub(super) fn sheet_names(&self, hidden_too: bool) -> Vec<String> {
        let sheets = self.0.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        sheets
            .filter(|sheet| hidden_too || sheet.visible == SheetVisible::Visible)
            .map(|sheet| sheet.name.clone())
            .collect()
    }

    /// The rows that hold anything.
    pub(super) fn rows(&mut self, sheet: &str) -> Result<Vec<Row>, Refusal> {
        let cells = shielded(|| self.cells(sheet))?;
        let sheet = Text::from(sheet);
        let row =
            |(row, cells): (u32, _)| Row::sparse(Location::row(Some(sheet.clone()), row.saturating_add(1)), cells);
        Ok(cells.into_iter().map(row).filter(|row| row.filled().next().is_some()).collect())
    }

    fn cells(&mut self, sheet: &str) -> Result<Cells, Refusal> {
        let (mut rows, mut room) = (Cells::new(), MAX_UNPACKED);
        let mut put = |row: &mut Vec<(usize, Cell)>, column: usize, cell: Cell| {
            let gap = column.saturating_sub(row.last().map_or(0, |last| last.0));
            room = room.checked_sub((cell.text.len() + (gap + 4) * size_of::<usize>()) as u64).ok_or_else(too_large)?;
            row.push((column, cell));
            Ok::<_, Refusal>(())
        };
        let mut reader = self.0.worksheet_cells_reader(sheet).map_err(unreadable)?;
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(unreadable)? {
            let ((row, column), text) = (cell.get_position(), shown(cell.get_value(), reader.styles().get(style)));
            if !text.is_empty() {
                put(rows.entry(row).or_default(), column as usize, Cell { text, is_json: false })?;
                within_limit(rows.len().saturating_sub(HEADER_ROWS))?;
            }
        }
        drop(reader);
        // A cell merged down over several rows, as a department often is, holds for each of them.
        for area in self.0.merge_cells_by_sheet_name(sheet).map_err(unreadable)? {
            let (top, column) = (area.start.0, area.start.1 as usize);
            let merged = rows.get(&top).and_then(|cells| cells.iter().find(|cell| cell.0 == column)).cloned();
            let Some((_, cell)) = merged.filter(|_| area.end.0 > top) else { continue };
            for (_, row) in rows.range_mut(top + 1..=area.end.0) {
                put(row, column, cell.clone())?;
            }
        }
        Ok(rows)
    }
}

fn shown(value: &DataRef, style: Option<&Style>) -> String {
    // A format such as 00000 is how a sheet keeps the leading zeros of a number.
    let format = style.and_then(|style| style.number_format.as_ref()).map_or("", |format| &format.format_code);
    let digits = if format.bytes().all(|byte| byte == b'0') { format.len().min(64) } else { 0 };
    match value {
        DataRef::Empty => String::new(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::Int(number) => format!("{number:0digits$}"),
        // Excel keeps 15 digits. Written like this, a longer id is reported and not silently changed.
        DataRef::Float(number) if number.abs() >= 1e15 => format!("{number:E}").replace('E', "E+"),
        DataRef::Float(number) => format!("{number:0digits$}"),
        DataRef::Error(error) => error.to_string(),
        DataRef::DateTime(time) if time.is_duration() => time.as_f64().to_string(),
        DataRef::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
    }
}
