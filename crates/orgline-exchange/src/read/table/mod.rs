//! Tables of units or of people: delimited text, workbooks, and the lists in a JSON document.

mod blanks;
mod by_header;
mod by_values;
mod cells;
mod choices;
mod dates;
mod delimited;
mod directory;
mod fit;
mod grid;
mod headers;
mod kept;
mod kind;
mod links;
mod looks;
mod mapping;
mod named_units;
mod number_format;
mod ods;
mod preview;
mod private;
mod row;
mod rows;
mod sheet;
mod slots;
mod status;
mod summary;
mod unit_cells;
mod workbook;
mod xls;

pub(super) use cells::flag;
pub use cells::full_name;
pub(super) use choices::Choices;
pub(super) use grid::{Cell, Row, Table};
pub(super) use headers::{is_known, is_of_work, is_personal, names_a_unit};
pub(super) use kind::{Verdict, kind_of};
pub(super) use preview::{preview_delimited, preview_workbook};
pub(super) use rows::read_rows;
pub(super) use workbook::is_workbook;

use super::Reading;
use crate::{
    TableKind, hint,
    text::{first_few, fold, quote},
};
use orgline_core::{Code, Refusal};

#[cfg(test)]
pub(super) fn is_field(name: &str) -> bool {
    slots::Slot::called(name).is_some()
}

/// Whether the text starts with a header that is known, and that has letters beyond ASCII.
pub(super) fn has_known_header(text: &str) -> bool {
    let has_letters = |cell: &str| cell.contains(|letter: char| !letter.is_ascii() && letter.is_alphabetic());
    let is_spelt = |cell: &str| cell.split(['(', '[', '（']).next().is_some_and(has_letters);
    text.split([',', ';', '\t', '\r', '\n']).take(20).any(|cell| is_spelt(cell) && headers::is_known(cell))
}

pub(super) fn read_delimited(text: &str, choices: &Choices, reading: &mut Reading) -> Result<(), Refusal> {
    let (rows, format) = delimited::parse(text, choices)?;
    let mut table = Table::under_header(rows, choices)?;
    directory::take_other_entries(&mut table, choices, reading);
    read_table(&table, &table.kinds(choices)?, format, choices, reading)?;
    choices.all_used(&table.header)
}

/// Reads the chosen sheet. With none chosen, one sheet of units and one of people are both read.
pub(super) fn read_workbook(bytes: &[u8], choices: &Choices, reading: &mut Reading) -> Result<(), Refusal> {
    let mut workbook = workbook::Workbook::open(bytes)?;
    let names = sheets_to_read(&workbook, reading.saved.sheet.as_deref())?;
    let (mut tables, mut passed) = (Vec::new(), Vec::new());
    for name in names {
        let table = Table::under_header(workbook.rows(&name)?, choices);
        match table.and_then(|table| Ok((table.kinds(choices)?, table))) {
            Ok((kinds, table)) => tables.push((name, kinds, table)),
            Err(refusal) => passed.push((name, refusal)),
        }
    }
    if tables.iter().any(|(.., table)| !table.rows.is_empty()) {
        tables.retain(|(.., table)| !table.rows.is_empty());
    }
    let holding = |kind| tables.iter().filter(|(_, kinds, _)| kinds.iter().any(|it| it.kind == kind)).count();
    if holding(TableKind::Units) > 1 || holding(TableKind::People) > 1 {
        let names = first_few(tables.iter().map(|(name, ..)| quote(name)), 20);
        let flag = hint::flag("sheet", &tables[0].0);
        return Err(Refusal::new(
            Code::Ambiguous,
            format!("the workbook has the sheets {names}; pick one, as in {flag}"),
        ));
    }
    if tables.is_empty() {
        let first = passed.into_iter().min_by_key(|(_, refusal)| refusal.code != Code::Ambiguous);
        let in_sheet =
            |(name, refusal): (String, Refusal)| Refusal::new(refusal.code, format!("sheet {name}: {refusal}"));
        return Err(first.map_or_else(|| Refusal::invalid("the workbook has no sheet"), in_sheet));
    }
    for (name, kinds, table) in &mut tables {
        directory::take_other_entries(table, choices, reading);
        table.known_kind.into_iter().for_each(|kind| *kinds = vec![Verdict::sure(kind)]);
        read_table(table, kinds, &format!("the sheet {}", quote(name)), choices, reading)?;
    }
    reading.notes.extend(passed.iter().map(|(name, why)| format!("The sheet {} is passed over: {why}.", quote(name))));
    choices.all_used(&tables[0].2.header)
}

/// The one that is wanted, or else all that are not hidden.
fn sheets_to_read(workbook: &workbook::Workbook, wanted: Option<&str>) -> Result<Vec<String>, Refusal> {
    let Some(wanted) = wanted else { return Ok(workbook.sheet_names(false)) };
    Ok(vec![chosen_sheet(workbook.sheet_names(true), wanted)?])
}

fn chosen_sheet(names: Vec<String>, wanted: &str) -> Result<String, Refusal> {
    let by_number = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    names.iter().find(|name| fold(name) == fold(wanted)).or_else(by_number).cloned().ok_or_else(|| {
        let names = first_few(names.iter().map(|name| quote(name)), 20);
        Refusal::new(Code::NotFound, format!("the workbook has no sheet {}; it has {names}", quote(wanted)))
    })
}

fn read_table(
    table: &Table,
    kinds: &[Verdict],
    what: &str,
    choices: &Choices,
    reading: &mut Reading,
) -> Result<(), Refusal> {
    for verdict in kinds {
        reading.note_verdict(*verdict);
        read_rows(table, verdict.kind, choices, reading)?;
    }
    reading.roster.note_columns();
    let kinds = kinds.iter().map(|verdict| verdict.kind.to_string()).collect::<Vec<_>>().join(" and ");
    reading.notes.push(match table.rows.is_empty() {
        true => format!("There are no rows under the header of {what}."),
        false => format!("Read {what} as a table of {kinds}."),
    });
    if !table.passed.is_empty() {
        let rows = first_few(table.passed.iter().map(ToString::to_string), 5);
        reading.notes.push(format!("Passed over as no data: {rows}."));
    }
    Ok(())
}
