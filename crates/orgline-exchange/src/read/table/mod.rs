//! Tables of units or of people: delimited text, workbooks, and the lists in a JSON document.

mod cells;
mod choices;
mod delimited;
mod grid;
mod headers;
mod kind;
mod mapping;
mod rows;
mod vocabulary;
mod workbook;

pub(super) use cells::flag;
pub(super) use choices::Choices;
pub(super) use grid::{Cell, Row, Table};
pub(super) use kind::kind_of;
pub(super) use rows::read_rows;

use super::Reading;
use crate::{
    ImportOptions, TableKind,
    text::{first_few, fold, quote},
};
use orgline_core::{Code, Refusal};

/// Whether the text starts with a header that is known, in another script than Latin.
pub(super) fn has_known_header(text: &str) -> bool {
    text.split([',', ';', '\t', '\r', '\n']).take(20).any(|cell| !cell.is_ascii() && headers::is_known(cell))
}

pub(super) fn read_delimited(text: &str, options: &ImportOptions, reading: &mut Reading) -> Result<(), Refusal> {
    let choices = Choices::of(options)?;
    let (rows, format) = delimited::parse(text, &choices)?;
    let table = Table::under_header(rows, &choices)?;
    read_table(&table, format, &choices, reading)?;
    choices.all_used(&table.header)
}

/// Reads the chosen sheet. With none chosen, one sheet of units and one of people are both read.
pub(super) fn read_workbook(bytes: &[u8], options: &ImportOptions, reading: &mut Reading) -> Result<(), Refusal> {
    let choices = Choices::of(options)?;
    let mut workbook = workbook::Workbook::open(bytes)?;
    let names = match &options.sheet {
        Some(wanted) => vec![chosen_sheet(workbook.sheet_names(true), wanted)?],
        None => workbook.sheet_names(false),
    };
    let (mut tables, mut passed) = (Vec::new(), Vec::new());
    for name in names {
        let table = Table::under_header(workbook.rows(&name)?, &choices);
        match table.and_then(|table| Ok((table.kinds(&choices)?, table))) {
            Ok((kinds, table)) => tables.push((name, kinds, table)),
            Err(refusal) => passed.push((name, refusal)),
        }
    }
    if tables.iter().any(|(.., table)| !table.rows.is_empty()) {
        tables.retain(|(.., table)| !table.rows.is_empty());
    }
    let holding = |kind| tables.iter().filter(|(_, kinds, _)| kinds.contains(&kind)).count();
    if holding(TableKind::Units) > 1 || holding(TableKind::People) > 1 {
        let names = first_few(tables.iter().map(|(name, ..)| quote(name)), 20);
        return Err(Refusal::new(
            Code::Ambiguous,
            format!("the workbook has the sheets {names}; pick one with --sheet"),
        ));
    }
    if tables.is_empty() {
        let first = passed.into_iter().min_by_key(|(_, refusal)| refusal.code != Code::Ambiguous);
        let in_sheet =
            |(name, refusal): (String, Refusal)| Refusal::new(refusal.code, format!("sheet {name}: {refusal}"));
        return Err(first.map_or_else(|| Refusal::invalid("the workbook has no sheet"), in_sheet));
    }
    for (name, _, table) in &tables {
        read_table(table, &format!("the sheet {}", quote(name)), &choices, reading)?;
    }
    reading.notes.extend(passed.iter().map(|(name, why)| format!("The sheet {} is passed over: {why}.", quote(name))));
    choices.all_used(&tables[0].2.header)
}

fn chosen_sheet(names: Vec<String>, wanted: &str) -> Result<String, Refusal> {
    let by_number = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    names.iter().find(|name| fold(name) == fold(wanted)).or_else(by_number).cloned().ok_or_else(|| {
        let names = first_few(names.iter().map(|name| quote(name)), 20);
        Refusal::new(Code::NotFound, format!("the workbook has no sheet {}; it has {names}", quote(wanted)))
    })
}

fn read_table(table: &Table, what: &str, choices: &Choices, reading: &mut Reading) -> Result<(), Refusal> {
    let kinds = table.kinds(choices)?;
    for &kind in &kinds {
        read_rows(table, kind, choices, reading)?;
    }
    reading.roster.note_columns();
    let kinds = kinds.iter().map(TableKind::to_string).collect::<Vec<_>>().join(" and ");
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
