//! The columns that the caller wants kept private.

use super::{mapping::Mapping, sheet::Sheet, slots::Role};
use crate::{Roster, TableKind, hint, text::quote};
use orgline_core::{Field, Refusal};

/// Adds the fields of each column that `--private` names. A column may fill a field and an attribute at once.
pub(super) fn note_chosen(sheet: &Sheet, mapping: &Mapping, roster: &mut Roster) -> Result<(), Refusal> {
    if sheet.kind != TableKind::People {
        return Ok(());
    }
    for column in sheet.choices.private_columns(&sheet.table.header) {
        let attributes = mapping.attributes.iter().filter(|(at, _)| *at == column);
        let mut fields: Vec<Field> = attributes.map(|(_, key)| Field::Attribute(key.clone())).collect();
        let mut open = Vec::new();
        for span in mapping.spans.iter().filter(|span| span.columns.contains(&column)) {
            match &span.slot.role {
                Role::Value(field) if field.spec().can_be_private() => fields.push(field.clone()),
                _ => open.push(span.slot.name),
            }
        }
        let label = quote(&sheet.label(column));
        if let Some(slot) = open.first().filter(|_| fields.is_empty()) {
            let flag = hint::pair("map", "attribute", &sheet.address(column));
            return Err(Refusal::invalid(format!(
                "the column {label} is read as {slot}, which cannot be private; to keep it only as an attribute, pass {flag}"
            )));
        }
        if let Some(slot) = open.first() {
            let message =
                format!("the column {label} is also read as {slot}, and what follows from that is not private");
            roster.advice.warn("PARTLY_PRIVATE", message);
        }
        roster.private.extend(fields);
    }
    Ok(())
}
