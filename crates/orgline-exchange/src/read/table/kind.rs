//! Telling a table of units from one of people.
//!
//! Rows are people if they have personal names, with job titles, addresses made of those names, or common given names.

use super::{
    Choices, Table,
    headers::{Meaning, Part, meaning},
    looks,
    sheet::{Sheet, share},
    slots::Role,
};
use crate::{
    TableKind::{self, People, Units},
    hint,
    read::vocabulary::LIKE_A_LINK,
    text::{first_few, quote},
};
use orgline_core::{Code, Field, Refusal};

/// How many columns are tried as the names. Each is compared with all the others.
const MOST_TRIED: usize = 20;

/// What the rows are.
#[derive(Clone, Copy)]
pub(crate) struct Verdict {
    pub(crate) kind: TableKind,
    /// The headers alone would have made them units.
    pub(crate) is_against_headers: bool,
}

impl Verdict {
    pub(crate) fn sure(kind: TableKind) -> Verdict {
        Verdict { kind, is_against_headers: false }
    }
}

/// By the caller's word, or else by the headers and the values.
pub(crate) fn kind_of(table: &Table, choices: &Choices) -> Result<Verdict, Refusal> {
    if let Some(kind) = choices.kind.or(table.known_kind).or_else(|| choices.implied_kind()) {
        return Ok(Verdict::sure(kind));
    }
    let sheet = Sheet::new(table, People, choices);
    let all: Vec<_> = table.header.iter().map(|text| [Units, People].map(|kind| meaning(text, kind))).collect();
    let sure: Vec<_> = all.iter().map(|both| both.map(|meaning| meaning.filter(|it| !it.is_tentative))).collect();
    let has_name =
        |meanings: &[[Option<Meaning>; 2]]| meanings.iter().flatten().flatten().any(|it| it.slot.role == Role::Name);
    let has_plain_name = sheet.columns().any(|column| has_name(&sure[column..=column]) && !table.holds_objects(column));
    // A unit that has a name may also have a contact, who has a first name.
    let is_half_name = |column: usize| {
        let is_half =
            all[column][People as usize].is_some_and(|it| it.slot.role == Role::Name && it.part != Part::Whole);
        is_half && !(has_plain_name && table.wholes.contains_key(&column))
    };
    let has_half_name = sheet.columns().any(is_half_name);
    let by_sure_headers = by_headers(&sure, choices).filter(|_| has_name(&sure) || !has_name(&all));
    let by_any_headers = by_sure_headers.or_else(|| by_headers(&all, choices));
    let names = |kind: TableKind| {
        let is_name = |&column: &usize| all[column][kind as usize].is_some_and(|it| it.slot.role == Role::Name);
        sheet.columns().filter(is_name).collect::<Vec<_>>()
    };
    let (of_units, of_people) = (names(Units), names(People));
    let hold_people = || match of_people.is_empty() && (of_units.is_empty() || by_any_headers.is_none()) {
        true => sheet.columns().take(MOST_TRIED).any(|column| are_people(&sheet, column, &all)),
        false => of_people.iter().take(MOST_TRIED).any(|&column| are_people(&sheet, column, &all)),
    };
    // One row for each unit, and nobody's name.
    let list_units = || match (&of_people[..], &of_units[..]) {
        ([], [name, ..]) => sheet.is_unique(*name),
        (_, [name, ..]) => sheet.share(*name, looks::is_unit_name) >= 0.5,
        _ => false,
    };
    let has_persons_id = all.iter().any(|both| matches!(both, [None, Some(person)] if person.slot.role == Role::Id));
    let has_parent_or_head = || {
        let is_link = |column: usize| match all[column] {
            [Some(unit), _] => unit.slot.role == Role::Parent,
            [None, person] => person.is_none() && LIKE_A_LINK.is_among(sheet.header(column)),
        };
        sheet.columns().any(is_link)
    };
    let kind = match by_any_headers {
        // An address can be the unit's own, or its head's.
        Some(People) if of_people.is_empty() && !has_persons_id && has_parent_or_head() && list_units() => Units,
        Some(People) => People,
        _ if has_half_name || hold_people() => People,
        Some(Units) => Units,
        None if list_units() => Units,
        None => {
            let columns = first_few(table.header.iter().map(|text| quote(text)), 8);
            let flags = format!("{} or {}", hint::flag("as", "units"), hint::flag("as", "people"));
            let message = format!("the columns {columns} could be of units or of people; pass {flags}");
            return Err(Refusal::new(Code::Ambiguous, message));
        }
    };
    // JSON that leaves it open is read as units.
    let are_units_by_headers = by_sure_headers.map_or(table.is_json, |kind| kind == Units) && has_name(&sure);
    Ok(Verdict { kind, is_against_headers: kind == People && are_units_by_headers })
}

/// Whether the column holds personal names, and something else in the rows bears that out.
fn are_people(sheet: &Sheet, names: usize, meanings: &[[Option<Meaning>; 2]]) -> bool {
    let has_title_header =
        |column: usize| matches!(meanings[column], [None, Some(person)] if person.slot.role == Role::JobTitle);
    let confirms = |column: usize| {
        let is_title = |cell: &str| looks::is_job_title(cell) && !cell.to_lowercase().ends_with("office");
        let holds_titles = || sheet.share(column, is_title) >= 0.5;
        let is_own_address = |row: &super::Row| looks::is_address_of(row.cell(column), row.cell(names));
        let has_addresses =
            sheet.share(column, looks::is_address) >= 0.5 && share(sheet.sampled_rows(), is_own_address) >= 0.5;
        has_title_header(column) || has_addresses || holds_titles()
    };
    let personal = sheet.share(names, looks::is_personal_name);
    // Some sites are named after people, but hardly all.
    let are_well_known = personal >= 0.9 && sheet.share(names, looks::has_common_given_name) >= 0.3;
    are_well_known || (personal >= 0.6 && sheet.columns().any(confirms))
}

/// `meanings` are those of each header in a table of units, and in one of people.
fn by_headers(meanings: &[[Option<Meaning>; 2]], choices: &Choices) -> Option<TableKind> {
    let roles: Vec<_> = meanings.iter().map(|both| both.map(|meaning| meaning.map(|it| &it.slot.role))).collect();
    let any =
        |test: &dyn Fn(Option<&Role>, Option<&Role>) -> bool| roles.iter().any(|&[unit, person]| test(unit, person));

    let names_people = any(&|_, person| person == Some(&Role::Name)) || choices.gives(&Role::Name, None);
    let names_a_unit = any(&|unit, person| {
        matches!(person, Some(Role::Unit | Role::UnitId)) && unit != Some(&Role::Path) && unit != Some(&Role::Parent)
    });
    let has_place = any(&|unit, person| unit == Some(&Role::Parent) && person.is_none() || unit == Some(&Role::Path));
    let of_people = any(&|unit, person| {
        use Field::{Email, Mobile};
        let is_personal = matches!(person, Some(Role::Id | Role::Name | Role::JobTitle | Role::Value(Email | Mobile)));
        unit.is_none() && is_personal || person == Some(&Role::JobTitle) && names_people
    });
    let hints_at_people = any(&|unit, person| unit.is_none() && person.is_some());
    let of_units = any(&|unit, person| person.is_none() && unit.is_some());
    let has_parent = any(&|unit, person| unit == Some(&Role::Parent) && person.is_none());
    let has_unit_name = any(&|unit, person| unit == Some(&Role::Name) && person == Some(&Role::Unit));
    let has_persons_own = any(&|unit, person| unit.is_none() && matches!(person, Some(Role::Id | Role::Name)));

    match () {
        _ if has_parent && !has_persons_own && (!of_people || !names_people) => Some(Units),
        _ if of_people && has_parent && !has_persons_own => None,
        _ if of_people || names_people && has_unit_name => Some(People),
        _ if has_place && !names_a_unit || !names_people && has_unit_name && !hints_at_people => Some(Units),
        _ if of_units && !hints_at_people => Some(Units),
        _ if hints_at_people && !of_units && !has_unit_name => Some(People),
        _ => None,
    }
}
