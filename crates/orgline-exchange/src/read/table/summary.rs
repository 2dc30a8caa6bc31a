//! What is kept and said of a table's reading as a whole.

use super::{by_values::likeliest_name, kept, mapping::Mapping, row::Meanings, sheet::Sheet, slots::Role};
use crate::{
    TableKind, hint,
    read::Reading,
    row_cells::{Holds, TableCells},
    saved_mapping::{SavedColumns, SavedFields},
    text::{first_few, quote},
};
use foldhash::HashSet;
use orgline_core::{Code, Field, Refusal};
use std::sync::Arc;

/// A key of JSON may be absent where nobody has a value. A column is absent because the report was changed.
pub(super) fn refuse_lost_columns(sheet: &Sheet) -> Result<(), Refusal> {
    let lost = sheet.choices.first_lost(&sheet.table.header, sheet.kind).filter(|_| !sheet.table.is_json);
    let Some((field, column)) = lost else { return Ok(()) };
    let (other, none) = (hint::pair("map", field, "COLUMN"), hint::pair("map", field, ""));
    let what = format!("the mapping reads {field} from the column {}, which this file lacks", quote(column));
    Err(Refusal::new(Code::NotFound, format!("{what}; pass {other} if it has a new header, or {none} if it is gone")))
}

pub(super) fn refuse_nameless(sheet: &Sheet, mapping: &Mapping) -> Result<(), Refusal> {
    let fields = [Field::Email, Field::ExternalId, Field::Code].map(Role::Value);
    if [Role::Id, Role::Name, Role::Path].iter().chain(&fields).any(|role| mapping.has(role)) {
        return Ok(());
    }
    sheet.choices.all_used(&sheet.table.header)?;
    let columns = first_few(sheet.table.header.iter().map(|text| quote(text)), 12);
    let flag =
        hint::pair("map", "name", &likeliest_name(sheet, mapping).map_or("COLUMN".into(), |at| sheet.address(at)));
    Err(Refusal::invalid(format!("none of {columns} is known as the name or id; say which is, as in {flag}")))
}

/// Adds to the reading how the columns are read, for the report and for next month.
pub(super) fn record(sheet: &Sheet, meanings: &Meanings, reading: &mut Reading) {
    let mapping = &meanings.mapping;
    let shown: HashSet<_> = reading.mapping.iter().map(|known| (known.column.clone(), known.field.clone())).collect();
    reading
        .mapping
        .extend(mapping.shown(sheet).filter(|new| !shown.contains(&(new.column.clone(), new.field.clone()))));
    mapping.declare(sheet.kind, &mut reading.roster.columns);
    if sheet.table.type_column.is_some() {
        reading.roster.is_export = true;
        return;
    }
    kept::warn(sheet, mapping, &mut reading.roster.advice);

    let saved = &mut reading.saved;
    match sheet.kind {
        TableKind::Units => saved.units = Some(saved_fields(sheet, mapping)),
        TableKind::People => saved.people = Some(saved_fields(sheet, mapping)),
    }
    saved.separator = saved.separator.take().or_else(|| meanings.units.separator.clone());
    saved.list_separator = saved.list_separator.take().or_else(|| meanings.units.list_separator.clone());
}

fn saved_fields(sheet: &Sheet, mapping: &Mapping) -> SavedFields {
    let addresses = |columns: &[usize]| columns.iter().map(|&column| sheet.address(column)).collect();
    let field = |span: &super::mapping::Span| {
        (span.slot.name.into(), SavedColumns::new(addresses(&span.columns), span.is_split_name))
    };
    let mut fields: SavedFields = mapping.spans.iter().map(field).collect();
    fields.extend(mapping.unread.iter().map(|slot| (slot.name.into(), SavedColumns::Several(Vec::new()))));
    let mut plain = Vec::new();
    for (column, key) in &mapping.attributes {
        let is_left_over = !mapping.is_chosen[*column] && mapping.role_of(*column).is_none();
        if is_left_over && kept::is_unsettled(sheet, *column) {
            continue;
        }
        let label = sheet.label(*column);
        if *key == label.strip_prefix("attributes.").unwrap_or(&label) {
            plain.push(*column);
        } else {
            fields.insert(format!("attributes.{key}"), SavedColumns::One(sheet.address(*column)));
        }
    }
    let dropped = sheet.columns().filter(|&column| mapping.uses[column].contains(&super::mapping::DROPPED)).collect();
    for (name, columns) in [("attribute", plain), ("drop", dropped)].into_iter().filter(|(_, all)| !all.is_empty()) {
        fields.insert(name.into(), SavedColumns::Several(addresses(&columns)));
    }
    fields
}

/// The cells that are read as fields, if an earlier import may have kept any of them as attributes.
pub(super) fn row_cells(sheet: &Sheet, meanings: &Meanings) -> Option<Arc<TableCells>> {
    let spans = &meanings.mapping.spans;
    let is_usual = |span: &super::mapping::Span| span.is_customary || span.slot.role.says_more();
    if sheet.table.is_literal || spans.iter().all(is_usual) {
        return None;
    }
    let mut columns = Vec::new();
    for span in spans {
        let holds = match span.slot.role {
            Role::Id => Holds::Id,
            Role::Name => Holds::Name,
            Role::Parent | Role::Path => Holds::Place,
            Role::UnitId => Holds::UnitId,
            _ => Holds::Other,
        };
        let is_needed = matches!(holds, Holds::Name) || !is_usual(span);
        columns.extend(span.columns.iter().filter(|_| is_needed).map(|&column| (column, holds)));
    }
    let mut cells = TableCells::new(columns.iter().map(|&(column, holds)| (sheet.label(column), holds)));
    sheet.rows.iter().for_each(|row| columns.iter().for_each(|&(column, _)| cells.push(meanings.cell(row, column))));
    Some(Arc::new(cells))
}
