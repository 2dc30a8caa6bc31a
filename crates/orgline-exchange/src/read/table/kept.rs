//! The columns that are kept only as attributes, and should perhaps be read as more, or not be kept at all.

use super::{
    cells, dates,
    headers::{Part, is_of_post, meaning},
    links, looks,
    mapping::Mapping,
    sheet::Sheet,
    slots::Role,
    status,
};
use crate::{
    TableKind,
    advice::{Advice, Remedy, Sensitive},
    hint,
    read::vocabulary::{
        LIKE_A_LINK, LIKE_A_STATUS, LIKE_A_UNIT, LIKE_AN_ID, MEASURES, NOT_A_STATUS, OTHER_PEOPLE, PARENT_NOUNS,
        PRIVATE,
    },
};
use foldhash::HashSet;
use orgline_core::{Code, Field};
use serde_json::Value;

pub(super) fn warn(sheet: &Sheet, mapping: &Mapping, advice: &mut Advice) {
    let is_kept =
        |&column: &usize| !mapping.is_chosen[column] && mapping.role_of(column).is_none() && sheet.is_filled(column);
    let kept = mapping.attributes.iter().map(|(column, _)| *column).filter(is_kept);
    let (private, rest): (Vec<usize>, Vec<usize>) = kept.partition(|&column| is_private(sheet, column));
    advice.sensitive.extend(private.into_iter().filter_map(|column| as_sensitive(sheet, mapping, column)));
    for column in rest.into_iter().filter(|&column| !sheet.header(column).starts_with("attributes.")) {
        let Some((what, flags)) = likeness(sheet, mapping, column, advice) else { continue };
        let called = sheet.called(column);
        let message = format!("{called} looks like {what}, and is only an attribute; to read it as one, pass {flags}");
        advice.warn("KEPT_AS_ATTRIBUTE", message);
    }
}

fn says_status(sheet: &Sheet, column: usize) -> bool {
    let header = sheet.header(column);
    let role = meaning(header, sheet.kind).map(|meaning| &meaning.slot.role);
    let is_named = matches!(role, Some(Role::Enabled | Role::Value(Field::Disabled) | Role::TerminationDate));
    (is_named || LIKE_A_STATUS.is_among(header)) && !NOT_A_STATUS.is_among(header)
}

/// Whether next month's file may show a left-over column to be more than an attribute, or needs its warning again.
pub(super) fn is_unsettled(sheet: &Sheet, column: usize) -> bool {
    let could_be_status = meaning(sheet.header(column), sheet.kind).is_some_and(|it| it.slot.role == Role::Status);
    !sheet.is_filled(column) || could_be_status || says_status(sheet, column) || is_private(sheet, column)
}

fn is_private(sheet: &Sheet, column: usize) -> bool {
    let has_private_key = |cell: &&str| {
        let keys = serde_json::from_str::<serde_json::Map<String, Value>>(cell).unwrap_or_default();
        keys.keys().any(|key| PRIVATE.is_within(key))
    };
    let is_inside = || sheet.table.holds_objects(column) && sheet.sample(column).iter().take(20).any(has_private_key);
    sheet.kind == TableKind::People && (PRIVATE.is_within(sheet.header(column)) || is_inside())
}

fn as_sensitive(sheet: &Sheet, mapping: &Mapping, column: usize) -> Option<Sensitive> {
    let (_, key) = mapping.attributes.iter().find(|(at, _)| *at == column)?;
    let address = Some(sheet.address(column)).filter(|it| !it.contains('+')).unwrap_or((column + 1).to_string());
    Some(Sensitive { field: Field::Attribute(key.clone()), label: sheet.label(column), address })
}

/// What the column looks like, and the flags that would read it so.
fn likeness(sheet: &Sheet, mapping: &Mapping, column: usize, advice: &mut Advice) -> Option<(&'static str, String)> {
    let header = sheet.header(column);
    let meaning = meaning(header, sheet.kind);
    let role = meaning.map(|meaning| &meaning.slot.role);
    let read_as = |field: &str| hint::pair("map", field, &sheet.address(column));
    let mostly = |test: &dyn Fn(&str) -> bool| sheet.share(column, test) >= 0.5;
    let is_flag = |cell: &str| cells::flag(cell).is_ok();
    let is_people = sheet.kind == TableKind::People;
    // An object cannot be read as a field. Those of its keys that can have columns of their own.
    if role == Some(&Role::HireDate) || sheet.table.holds_objects(column) {
        return None;
    }

    let has_statuses =
        || role != Some(&Role::JobTitle) && mostly(&|cell| cell.len() > 4) && status::holds_statuses(sheet, column);
    if says_status(sheet, column) || (!NOT_A_STATUS.is_among(header) && has_statuses()) {
        return Some(match () {
            _ if is_people && (role == Some(&Role::TerminationDate) || sheet.share(column, dates::is_date) > 0.0) => {
                ("a termination date", read_as("termination-date"))
            }
            _ if mostly(&is_flag) => ("a status", format!("{} or {}", read_as("enabled"), read_as("disabled"))),
            _ => ("a status", read_as("status")),
        });
    }
    if (MEASURES.is_among(header) || OTHER_PEOPLE.is_among(header)) && role.is_none() {
        return None;
    }
    let is_half = meaning.is_some_and(|meaning| matches!(meaning.part, Part::GivenName | Part::FamilyName));
    let is_of_unit = LIKE_A_UNIT.is_within(header) && PARENT_NOUNS.is_among(header);
    let is_link =
        matches!(role, Some(Role::Superior | Role::Parent)) || (role.is_none() && LIKE_A_LINK.is_within(header));
    if is_link && !(is_people && is_of_unit) {
        return match () {
            // The caller has picked another, perhaps because this one fits nobody.
            _ if is_people && sheet.choices.gives(&Role::Superior, Some(sheet.kind)) => None,
            _ if is_half || links::holds_marks(sheet, column) || mostly(&looks::is_job_title) => None,
            _ if is_people => Some(("a manager", read_as("superior"))),
            _ if role.is_some() || PARENT_NOUNS.is_among(header) => Some(("a parent", read_as("parent"))),
            _ => Some(("an owner", format!("{} once those people are imported", read_as("owner")))),
        };
    }
    if is_people
        && (matches!(role, Some(Role::Unit | Role::UnitId)) || (role.is_none() && LIKE_A_UNIT.is_within(header)))
    {
        return Some(match upper_unit_path(sheet, mapping, column) {
            _ if role == Some(&Role::UnitId) => ("a unit", read_as("unit-id")),
            Some(path) => ("a higher unit", hint::pair("map", "unit", &path)),
            None => ("a unit", read_as("unit")),
        });
    }
    let has_no_id = !mapping.has(&Role::Id);
    let says_id = LIKE_AN_ID.is_among(header) || is_of_post(header);
    let is_unique = || mostly(&looks::is_key) && sheet.is_unique(column) && (has_no_id || sheet.rows.len() > 1);
    if role == Some(&Role::Id) || (role.is_none() && says_id && is_unique()) {
        if sheet.is_unique(column) {
            let text = format!("if {} tells them apart, pass {}", sheet.called(column), read_as("id"));
            advice.remedies.push(Remedy::for_row(Code::Conflict, "repeats", text));
        }
        return Some(("an id", read_as("id")));
    }
    None
}

/// `Division+Department`, if each of the units that are read lies in one of this column's.
fn upper_unit_path(sheet: &Sheet, mapping: &Mapping, column: usize) -> Option<String> {
    let unit = mapping.column(&Role::Unit)?;
    let pairs: HashSet<_> = sheet.rows.iter().map(|row| (row.cell(column), row.cell(unit))).collect();
    let lower: HashSet<_> = pairs.iter().map(|(_, lower)| lower).collect();
    let upper: HashSet<_> = pairs.iter().map(|(upper, _)| upper).collect();
    (lower.len() == pairs.len() && upper.len() < lower.len())
        .then(|| format!("{}+{}", sheet.address(column), sheet.address(unit)))
}
