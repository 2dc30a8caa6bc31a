//! The cells that hold a text and mean that there is nothing: `NULL`, `n/a`, a dash, or a parent of 0.

use super::{Row, mapping::Mapping, sheet::Sheet, slots::Role};
use crate::{
    hint,
    read::vocabulary::{NO_LINK, NONE, NULL},
    text::{first_few, quote},
};

/// What the caller has said about one column's empty cells.
#[derive(Clone)]
pub(super) struct Markers<'o> {
    pub(super) texts: Vec<&'o str>,
    /// False once `--empty COLUMN=` has said that the usual words are values there.
    pub(super) are_judged: bool,
}

impl Markers<'_> {
    pub(super) fn has(&self, cell: &str) -> bool {
        self.texts.iter().any(|marker| marker.eq_ignore_ascii_case(cell))
    }
}

/// What a database or a script writes for nothing.
fn is_null(cell: &str) -> bool {
    NULL.as_written().contains(&cell)
}

/// That, or what a person writes.
pub(super) fn says_none(cell: &str) -> bool {
    let is_mark = cell.len() <= 6 && cell.chars().all(|c| "-–—_/\\.?".contains(c));
    is_mark || is_null(cell) || NONE.as_written().iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// What files give as the parent or the manager of their top row. It could also be an id.
pub(super) fn says_no_link(cell: &str) -> bool {
    let is_zero = cell.starts_with('0') && cell.bytes().all(|byte| b"0.-".contains(&byte));
    is_zero || NO_LINK.as_written().iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// For each column, the texts that it holds and that are read as empty.
pub(super) struct Blanks<'t>(Vec<Vec<&'t str>>);

impl<'t> Blanks<'t> {
    pub(super) fn judge(sheet: &Sheet<'t>, mapping: &Mapping, notes: &mut Vec<String>) -> Blanks<'t> {
        let mut blanks = vec![Vec::new(); sheet.columns().len()];
        if sheet.table.is_literal {
            return Blanks(blanks);
        }
        let is_name = |column: usize| mapping.role_of(column) == Some(&Role::Name);
        let is_judged = |column: &usize| sheet.markers[*column].are_judged;
        // An attribute keeps its `n/a`, and Null and None are surnames.
        let tests: Vec<(usize, bool)> = (sheet.columns().filter(is_judged))
            .map(|column| (column, mapping.role_of(column).is_some() && !is_name(column)))
            .collect();
        for row in &sheet.rows {
            for &(column, is_field) in &tests {
                let cell = row.cell(column);
                let is_blank = !cell.is_empty() && if is_field { says_none(cell) } else { is_null(cell) };
                if is_blank && !blanks[column].contains(&cell) && !sheet.markers[column].has(cell) {
                    blanks[column].push(cell);
                }
            }
        }
        // A surname in capitals is nothing only in a file that writes NULL elsewhere too.
        if !sheet.columns().any(|column| !is_name(column) && blanks[column].iter().any(|text| is_null(text))) {
            sheet.columns().filter(|&column| is_name(column)).for_each(|column| blanks[column].clear());
        }
        notes.extend(note(sheet, &blanks));
        Blanks(blanks)
    }

    pub(super) fn cell<'c>(&self, sheet: &Sheet, row: &'c Row, column: usize) -> &'c str {
        let cell = row.cell(column);
        if self.0[column].contains(&cell) || sheet.markers[column].has(cell) { "" } else { cell }
    }
}

fn note(sheet: &Sheet, blanks: &[Vec<&str>]) -> Option<String> {
    let columns: Vec<usize> = sheet.columns().filter(|&column| !blanks[column].is_empty()).collect();
    let overrule = hint::pair("empty", &sheet.address(*columns.first()?), "");
    let mut texts = blanks.concat();
    texts.sort_unstable();
    texts.dedup();
    let texts = first_few(texts.into_iter().map(quote), 5);
    let columns = first_few(columns.into_iter().map(|column| quote(&sheet.label(column))), 5);
    Some(format!("Read as empty: {texts}, under {columns}. To keep such text in a column, pass {overrule}"))
}
