//! Telling a table of units from one of people.

use super::{Choices, headers::meaning, vocabulary::Role};
use crate::{
    TableKind::{self, People, Units},
    text::{first_few, quote},
};
use orgline_core::{Code, Field, Refusal};

/// What the headers and the mapping show the rows to be.
pub(crate) fn kind_of(header: &[String], choices: &Choices) -> Result<TableKind, Refusal> {
    if let Some(kind) = choices.implied_kind() {
        return Ok(kind);
    }
    let role = |text: &str, kind| meaning(text, kind).map(|meaning| &meaning.slot.role);
    let roles: Vec<_> = header.iter().map(|text| (role(text, Units), role(text, People))).collect();
    let any =
        |test: &dyn Fn(Option<&Role>, Option<&Role>) -> bool| roles.iter().any(|&(unit, person)| test(unit, person));

    let names_people = any(&|_, person| person == Some(&Role::Name)) || choices.gives(&Role::Name);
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

    let kind = match () {
        _ if has_parent && !has_persons_own && (!of_people || !names_people) => Some(Units),
        _ if of_people && has_parent && !has_persons_own => None,
        _ if of_people || names_people && has_unit_name => Some(People),
        _ if has_place && !names_a_unit || !names_people && has_unit_name && !hints_at_people => Some(Units),
        _ if of_units && !hints_at_people => Some(Units),
        _ if hints_at_people && !of_units && !has_unit_name => Some(People),
        _ => None,
    };
    kind.ok_or_else(|| {
        let columns = first_few(header.iter().map(|text| quote(text)), 8);
        let message = format!("the columns {columns} could be of units or of people; pass --as units or --as people");
        Refusal::new(Code::Ambiguous, message)
    })
}
