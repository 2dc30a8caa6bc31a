//! The fields that no header names, and that the values show.
//!
//! A column is the name, the address or the job title if no header says which is, and its values look like one.

use super::{headers::meaning, looks, mapping::Mapping, sheet::Sheet, slots::Role, status};
use crate::{
    Dn, TableKind,
    advice::{Advice, Remedy},
    hint,
    read::{
        secrets::is_secret,
        vocabulary::{LIKE_A_LINK, LIKE_A_STATUS, MEASURES, NOT_A_STATUS, OTHER_PEOPLE, PRIVATE},
    },
    text::split_brackets,
};
use foldhash::HashMap;
use orgline_core::{Code, Field};

/// Whether a column's header leaves open what it holds.
pub(super) fn is_open(sheet: &Sheet, column: usize) -> bool {
    let header = sheet.header(column);
    let is_other = OTHER_PEOPLE.is_among(header) || MEASURES.is_among(header) || PRIVATE.is_within(header);
    let is_known = meaning(header, sheet.kind).is_some() || header.starts_with("attributes.");
    !is_other && !is_known && !is_secret(header) && !sheet.table.holds_objects(column) && sheet.is_filled(column)
}

fn first_open(sheet: &Sheet, mapping: &Mapping, fits: impl Fn(usize) -> bool) -> Option<usize> {
    let mut free = sheet.columns().filter(|&column| mapping.role_of(column).is_none() && !mapping.is_chosen[column]);
    free.find(|&column| is_open(sheet, column) && !LIKE_A_LINK.is_within(sheet.header(column)) && fits(column))
}

/// Reads the column as that field, and says why.
pub(super) fn decide(sheet: &Sheet, mapping: &mut Mapping, role: &Role, column: usize, why: &str) -> String {
    mapping.add_as(sheet, role, column);
    let field = mapping.span(role).map_or("", |span| span.slot.name);
    let overrule = hint::pair("map", field, "");
    format!("The {} is read as {field}, because {why}. To overrule that, pass {overrule}", sheet.called(column))
}

/// The column that is most like the rows' own names.
pub(super) fn likeliest_name(sheet: &Sheet, mapping: &Mapping) -> Option<usize> {
    let is_varied = |column| sheet.variety(column) >= 0.5;
    let personal = || first_open(sheet, mapping, |at| is_varied(at) && sheet.share(at, looks::is_personal_name) >= 0.7);
    let worded = || first_open(sheet, mapping, |at| is_varied(at) && sheet.share(at, looks::is_wording) >= 0.5);
    (sheet.kind == TableKind::People).then(personal).flatten().or_else(worded)
}

/// What other rows may name a row by.
pub(super) fn choose_names(sheet: &Sheet, mapping: &mut Mapping, advice: &mut Advice) {
    let is_people = sheet.kind == TableKind::People;
    if let Some(column) = (!mapping.has(&Role::Name)).then(|| likeliest_name(sheet, mapping)).flatten() {
        // A file that has a key may be an update, and then its names may be anyone's.
        let is_update =
            [Role::Id, Role::Value(Field::Email)].iter().any(|key| mapping.span(key).is_some_and(|it| it.is_customary));
        if is_people && !is_update && sheet.share(column, looks::is_personal_name) >= 0.7 {
            advice.notes.push(decide(sheet, mapping, &Role::Name, column, "it holds personal names"));
        } else {
            let flag = hint::pair("map", "name", &sheet.address(column));
            let text = format!("if the names are in {}, pass {flag}", sheet.called(column));
            advice.remedies.push(Remedy::for_row(Code::Invalid, "has no name", text));
        }
    }
    if !is_people {
        return;
    }
    if !mapping.has(&Role::Name) && mapping.has(&Role::Unit) && sheet.choices.kind.is_none() {
        let text = format!("if the rows are units, pass {}", hint::flag("as", "units"));
        advice.remedies.push(Remedy::for_row(Code::Invalid, "has no name", text));
    }
    let email = Role::Value(Field::Email);
    let is_own_address = |at| {
        let is_of_name = |row: &super::Row| looks::is_address_of(row.cell(at), &mapping.name_in(row));
        let is_varied = sheet.share(at, looks::is_address) >= 0.9 && sheet.variety(at) >= 0.9;
        is_varied && (sheet.rows.len() > 5 || sheet.rows.iter().any(|row| is_of_name(row)))
    };
    if let Some(column) = (!mapping.has(&email)).then(|| first_open(sheet, mapping, is_own_address)).flatten() {
        advice.notes.push(decide(sheet, mapping, &email, column, "each row has its own address there"));
    }
    find_ids_in_names(sheet, mapping, advice);
}

/// Workday writes `Ada Byron (1001)`.
fn find_ids_in_names(sheet: &Sheet, mapping: &mut Mapping, advice: &mut Advice) {
    let Some(column) = mapping.column(&Role::Name).filter(|_| !sheet.choices.keeps_brackets) else { return };
    let id = mapping.column(&Role::Id);
    let mut holders = HashMap::default();
    let has_id = |at: usize| {
        let row = sheet.rows[at];
        let Some((name, inside)) = split_brackets(row.cell(column)) else { return false };
        match id {
            Some(id) => id == column || row.cell(id) == inside,
            // A year or a grade in brackets is shared.
            None => looks::is_key(inside) && looks::has_digit(inside) && *holders.entry(inside).or_insert(name) == name,
        }
    };
    if sheet.rows.is_empty() || (id.is_none() && mapping.has(&Role::Id)) || !(0..sheet.rows.len()).all(has_id) {
        return;
    }
    mapping.has_ids_in_names = true;
    mapping.spans.iter_mut().filter(|span| span.slot.role == Role::Name).for_each(|span| span.is_customary = false);
    if id.is_none() {
        mapping.add_as(sheet, &Role::Id, column);
    }
    let overrule = hint::switch("keep-brackets");
    advice.notes.push(format!("The brackets in {} hold ids. To overrule that, pass {overrule}", sheet.called(column)));
}

pub(super) fn choose_rest(sheet: &Sheet, mapping: &mut Mapping, advice: &mut Advice) {
    let is_status = |&column: &usize| {
        let header = sheet.header(column);
        !header.starts_with("attributes.")
            && LIKE_A_STATUS.is_among(header)
            && !NOT_A_STATUS.is_among(header)
            && status::holds_statuses(sheet, column)
    };
    let has_status = [Role::Status, Role::Enabled, Role::Value(Field::Disabled)].iter().any(|role| mapping.has(role));
    let status = mapping
        .unused()
        .filter(|&column| !has_status && meaning(sheet.header(column), sheet.kind).is_none())
        .find(is_status);
    if let Some(column) = status {
        advice.notes.push(decide(sheet, mapping, &Role::Status, column, "it holds status words"));
    }
    if sheet.kind == TableKind::Units {
        return;
    }
    let holds_titles = |column| sheet.share(column, looks::is_job_title) >= 0.7;
    if let Some(column) = (!mapping.has(&Role::JobTitle)).then(|| first_open(sheet, mapping, holds_titles)).flatten() {
        advice.notes.push(decide(sheet, mapping, &Role::JobTitle, column, "it holds job titles"));
    }
    find_units_in_dns(sheet, mapping, advice);
}

/// A directory's export may give each person's unit only in their DN.
fn find_units_in_dns(sheet: &Sheet, mapping: &mut Mapping, advice: &mut Advice) {
    let is_given = |role: &Role| {
        let columns = mapping.span(role).map(|span| &span.columns[..]);
        columns.is_some_and(|all| all.is_empty() || all.iter().any(|&at| mapping.is_chosen[at] || sheet.is_filled(at)))
    };
    let Some(column) = mapping.column(&Role::Dn).filter(|_| !is_given(&Role::Unit) && !is_given(&Role::UnitId)) else {
        return;
    };
    if sheet.share(column, |cell| Dn::parse(cell).is_some_and(|dn| !dn.unit_names().is_empty())) > 0.0 {
        let empty = mapping.spans.extract_if(.., |span| span.slot.role == Role::Unit).flat_map(|span| span.columns);
        empty.for_each(|column| mapping.uses[column].clear());
        advice.notes.push(decide(sheet, mapping, &Role::Unit, column, "its OUs are the only units given"));
    }
}
