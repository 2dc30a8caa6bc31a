//! A report as a file. In none can a user's text become a formula.

use super::AuditReport;
use crate::{
    ExportFormat,
    export::{csv_writer, guarded, unsaved, unwritable},
};
use orgline_core::Refusal;
use rust_xlsxwriter::{Format, Workbook, XlsxError};

const MOST_IN_A_CELL: usize = 32_767;

/// A CSV file has no place above its header, so each row ends in these.
const COVERAGE: [&str; 6] = ["Report", "Tenant", "First revision", "Last revision", "Hash", "Notes"];

impl AuditReport {
    /// The bytes of a file.
    pub fn to_file(&self, format: ExportFormat) -> Result<Vec<u8>, Refusal> {
        match format {
            ExportFormat::Json => {
                let mut bytes = serde_json::to_vec(self).map_err(unwritable)?;
                bytes.push(b'\n');
                Ok(bytes)
            }
            ExportFormat::Csv => self.csv().map_err(unwritable)?.into_inner().map_err(unwritable),
            ExportFormat::Xlsx => self.workbook().map_err(|error| self.locate(unsaved(error))),
        }
    }

    /// Adds which row has a cell that is too long, if one has.
    fn locate(&self, mut refusal: Refusal) -> Refusal {
        let is_long = |cell: &String| cell.chars().count() > MOST_IN_A_CELL;
        if let Some(row) = self.rows.iter().find(|row| row.iter().any(is_long)) {
            refusal.message += &format!(" (see the row whose {} is {})", self.columns[0].to_lowercase(), row[0]);
        }
        refusal
    }

    fn csv(&self) -> csv::Result<csv::Writer<Vec<u8>>> {
        let mut writer = csv_writer();
        writer.write_record(self.columns.iter().map(String::as_str).chain(COVERAGE))?;
        // With nothing to list, one row still says what was looked at.
        let blank = [vec![String::new(); self.columns.len()]];
        let (rows, absence) =
            if self.rows.is_empty() { (&blank[..], Some("there is nothing to list")) } else { (&self.rows[..], None) };
        let notes: Vec<&str> = absence.into_iter().chain(self.notes.iter().map(String::as_str)).collect();
        let first = self.first_revision.map(|revision| revision.to_string()).unwrap_or_default();
        let coverage =
            [&self.title, &self.tenant, &first, &self.last_revision.to_string(), &self.hash, &notes.join("; ")];
        for row in rows {
            row.iter().chain(coverage).try_for_each(|cell| writer.write_field(guarded(cell).as_bytes()))?;
            writer.write_record(None::<&[u8]>)?;
        }
        Ok(writer)
    }

    fn workbook(&self) -> Result<Vec<u8>, XlsxError> {
        let (mut workbook, bold) = (Workbook::new(), Format::new().set_bold());
        let (sheet, heading) = (workbook.add_worksheet().set_name("Report")?, self.heading());
        for (row, (label, text)) in (0..).zip(&heading) {
            sheet.write_string_with_format(row, 0, *label, &bold)?.write_string(row, 1, text)?;
        }
        let header = heading.len() as u32 + 1;
        for (at, column) in (0..).zip(&self.columns) {
            sheet.write_string_with_format(header, at, column, &bold)?.set_column_width(at, 24)?;
        }
        let is_number: Vec<bool> =
            self.columns.iter().map(|column| column.to_lowercase().ends_with("revision")).collect();
        for (row, cells) in (header + 1..).zip(&self.rows) {
            for ((at, cell), &is_number) in (0..).zip(cells).zip(&is_number).filter(|((_, cell), _)| !cell.is_empty()) {
                match cell.parse::<u32>().ok().filter(|_| is_number) {
                    Some(number) => sheet.write_number(row, at, number)?,
                    None => sheet.write_string(row, at, cell)?,
                };
            }
        }
        let last_column = self.columns.len().saturating_sub(1) as u16;
        sheet.set_freeze_panes(header + 1, 0)?.autofilter(header, 0, header + self.rows.len() as u32, last_column)?;
        workbook.save_to_buffer()
    }
}
