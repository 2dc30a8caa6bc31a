//! Everydo's list of objects. Each gives only what is to change.
//!
//! A person's `parent` moves them, and an empty text clears a field.

use super::object::{Item, Object};
use crate::{
    GroupRecord, PersonRecord, Placement, Problem, Record, Reference, Roster, SeatRecord, Target, UnitRecord,
    read::{Reading, secrets, within_limit},
    text::{quote, trim},
};
use orgline_core::{Field, GroupKind, Input, NodeRef, NodeType, Refusal};

/// Its `number` for an object with no position.
const NO_POSITION: f64 = i64::MAX as f64;

/// Without the prefix that some of its calls put before an id.
pub(super) fn bare_id(id: String) -> String {
    NodeRef::from_key(&id).map_or(id, |node| node.id)
}

/// The kind of the groups under this key of a unit in its tree.
pub(super) fn group_list(key: &str) -> Option<GroupKind> {
    [("groups", GroupKind::Group), ("jobs", GroupKind::Job)]
        .into_iter()
        .find(|(list, _)| *list == key)
        .map(|(_, kind)| kind)
}

/// A group in its tree, where a title may be empty.
pub(super) fn listed_group(group: &Object, kind: GroupKind, unit: Placement) -> GroupRecord {
    let mut record = Record { id: group.text("id").map(bare_id), ..Record::at(group.location.clone()) };
    record.set_text(Field::Name, &group.text("title").or(record.id.clone()).unwrap_or_default());
    record.set(Field::Kind, Input::GroupKind(kind));
    GroupRecord { record, unit, entries: None }
}

pub(super) fn read(items: &[Item], reading: &mut Reading) -> Result<(), Refusal> {
    within_limit(items.len())?;
    reading.roster.is_partial = true;
    for item in items {
        if let Err(problem) = add(item, &mut reading.roster) {
            reading.roster.problems.push(problem);
            reading.roster.skipped.extend(skipped_person(item).map(|record| (NodeType::Person, record)));
        }
    }
    reading.notes.push("Read as Everydo's list of objects.".into());
    Ok(())
}

/// Who an object with a problem is, if it could be a person, and whether they are locked.
fn skipped_person(item: &Item) -> Option<Record> {
    let is_other = |object: &Object| matches!(object.text("object_type").as_deref(), Some("ou" | "group"));
    let object = item.object().filter(|object| !is_other(object))?;
    let mut record = Record { id: object.text("id").map(bare_id), ..Record::at(object.location.clone()) };
    object.text("title").into_iter().for_each(|name| record.set_text(Field::Name, &name));
    if object.text("disable").is_some_and(|text| crate::read::table::flag(&text) == Ok(true)) {
        record.set(Field::Disabled, Input::Flag(true));
    }
    Some(record)
}

fn add(item: &Item, roster: &mut Roster) -> Result<(), Problem> {
    let object = item.object().ok_or_else(|| item.problem("this must be an object"))?;
    let node_type = match object.text("object_type").unwrap_or_default().trim().to_lowercase().as_str() {
        "ou" => NodeType::Unit,
        "person" => NodeType::Person,
        "group" => NodeType::Group,
        other => return Err(item.problem(format!("its object_type must be ou, person or group, not {}", quote(other)))),
    };
    let id = object.text("id").ok_or_else(|| item.problem("it has no id"))?;
    let mut record = Record::at(object.location.clone());
    if node_type == NodeType::Person && id.starts_with("clients.") {
        record.set(Field::External, Input::Flag(true));
    }
    let kinds =
        [("groups.job", GroupKind::Job), ("groups.role.", GroupKind::Role), ("groups.license.", GroupKind::License)];
    if let Some(&(_, kind)) = kinds.iter().find(|(prefix, _)| node_type == NodeType::Group && id.starts_with(prefix)) {
        record.set(Field::Kind, Input::GroupKind(kind));
    }
    record.id = Some(bare_id(id));
    let mut parent = Placement::Unknown;
    for (key, value) in object.entries().filter(|(key, value)| !value.is_null() && !secrets::is_secret(key)) {
        let text = value.text().unwrap_or_default();
        let text = trim(&text);
        let field = match key.to_ascii_lowercase().as_str() {
            "id" | "object_type" => continue,
            "parent" => {
                let unit = Reference::new(Target::Id(bare_id(text.into())), value.location());
                parent = if text.is_empty() { Placement::Top } else { Placement::In(unit) };
                continue;
            }
            "title" => Some(Field::Name),
            "email" => Some(Field::Email),
            "mobile" => Some(Field::Mobile),
            "phone" => Some(Field::Phone),
            "location" => Some(Field::Location),
            "disable" => Some(Field::Disabled),
            "number" => Some(Field::Order),
            _ => None,
        };
        match field.filter(|field| field.belongs_to(node_type) && !value.is_compound()) {
            Some(Field::Name | Field::Disabled) if text.is_empty() => {}
            Some(Field::Disabled) => {
                let flag = crate::read::table::flag(text).map_err(|message| value.problem(message))?;
                record.set(Field::Disabled, Input::Flag(flag));
            }
            Some(Field::Order) if !text.is_empty() => {
                let order: f64 = text.parse().map_err(|_| value.problem(format!("{} is not a number", quote(text))))?;
                record.set(Field::Order, if order >= NO_POSITION { Input::Null } else { Input::Number(order) });
            }
            Some(field) => record.set_text(field, text),
            None => {
                let mut json = value.parse()?;
                secrets::scrub(&mut json);
                record.set(Field::Attribute(key.into()), Input::Json(json));
            }
        }
    }
    match node_type {
        NodeType::Unit => roster.units.push(UnitRecord { record, parent, ..UnitRecord::default() }),
        NodeType::Group => roster.groups.push(GroupRecord { record, unit: parent, entries: None }),
        NodeType::Person => {
            let seat = match parent {
                Placement::In(unit) => SeatRecord { moves: true, primary: true, ..SeatRecord::of(unit) },
                _ => SeatRecord::default(),
            };
            roster.people.push(PersonRecord { record, seats: Some(vec![seat]), ..PersonRecord::default() });
        }
    }
    Ok(())
}
