//! Orgline's own export. It is read strictly, since an unknown key in it can only be a slip.

use super::{
    ends::{self, Ends},
    object::{Item, Object},
    tree::{MAX_DEPTH, too_deep},
};
use crate::{
    GroupRecord, ImportOptions, Mention, PersonRecord, Placement, Problem, Record, Reference, Roster, SeatRecord,
    Target, UnitRecord,
    document::{self, FIELDS, GROUP_KINDS, Key, Reviewer, UNIT_KINDS, VERSION, parse_translations},
    read::{Reading, within_limit},
    text::quote,
};
use jiff::Timestamp;
use orgline_core::{
    Command, Field, Fields, Input, NodeType, PrivateFields, Refusal, ReviewerSource, RuleInput, Time, ValueType,
};
use std::collections::{HashMap, HashSet};

/// The keys that hold no records.
const HEADING: [&str; 5] = ["format", "version", "subtree", "privateFields", "withoutPrivate"];

pub(super) fn read(document: &Object, options: &ImportOptions, reading: &mut Reading) -> Result<(), Refusal> {
    if let Some(version) = document.text("version").filter(|version| *version != VERSION.to_string()) {
        let message = format!("this export has the version {}, and this Orgline reads {VERSION}", quote(&version));
        return Err(Refusal::invalid(message));
    }
    // The top of a subtree is no root where it came from, and must not become one there.
    let top = if document.text("subtree").is_some() { Placement::Top } else { Placement::Root };
    let now = options.now.unwrap_or_else(|| Timestamp::now().as_microsecond());
    let roster = &mut reading.roster;
    roster.is_export = true;
    let has = |key| document.get(key).is_some();
    roster.columns.people = has("people");
    if ["version", "units", "people", "groups", "grants"].into_iter().all(has) && !has("subtree") {
        roster.columns.add_all();
    }
    read_private(document, roster).map_err(|problem| Refusal::invalid(problem.to_string()))?;
    for (key, list) in document.entries().filter(|(key, _)| !HEADING.contains(key)) {
        let add: &dyn Fn(&Item, &mut Roster) -> Result<(), Problem> = match key {
            "units" => &|item, roster| add_tree(item, top.clone(), roster),
            "people" => {
                &|item, roster| add_person(item, now, roster).inspect_err(|_| skip(item, NodeType::Person, roster))
            }
            "merges" => &|item, roster| {
                roster.merges.push((item.location(), item.parse()?));
                Ok(())
            },
            "groups" => &|item, roster| add_group(item, top.clone(), now, roster),
            "grants" => &|item, roster| add_grant(item, now, roster),
            "reviewerTables" | "sites" => &|item, roster| {
                roster.facts.push((item.location(), fact(key, item)?));
                Ok(())
            },
            _ => {
                roster.problems.push(list.problem("an export has no such key"));
                continue;
            }
        };
        for item in items(&list).map_err(|problem| Refusal::invalid(problem.to_string()))? {
            if let Err(problem) = add(&item, roster) {
                roster.problems.push(problem);
            }
            within_limit(roster.len())?;
        }
    }
    reading.notes.push("Read as an Orgline export.".into());
    Ok(())
}

/// A fault here refuses the whole file, since skipping it would leave values open, or clear them.
fn read_private(document: &Object, roster: &mut Roster) -> Result<(), Problem> {
    let Some(list) = document.get("privateFields").filter(|list| !list.is_null()) else { return Ok(()) };
    let private = PrivateFields::named(&list.parse::<Vec<String>>()?).map_err(|why| list.problem(why.message))?;
    roster.private = private.fields().to_vec();
    if document.get("withoutPrivate").map_or(Ok(false), |flag| flag.parse())? {
        roster.columns.withheld = private;
    }
    Ok(())
}

fn items<'j>(list: &Item<'j>) -> Result<Vec<Item<'j>>, Problem> {
    if list.is_null() { Ok(Vec::new()) } else { list.items().ok_or_else(|| list.problem("this must be a list")) }
}

fn text(item: &Item) -> Result<String, Problem> {
    item.text().ok_or_else(|| item.problem("this must be text"))
}

fn reference(item: &Item) -> Result<Reference, Problem> {
    Ok(Reference::new(Target::Id(text(item)?), item.location()))
}

fn references(list: Option<Item>) -> Result<Vec<Reference>, Problem> {
    list.map_or(Ok(Vec::new()), |list| items(&list)?.iter().map(reference).collect())
}

fn mention(item: Option<Item>) -> Result<Mention, Problem> {
    Ok(match item {
        None => Mention::Unknown,
        Some(item) if item.is_null() => Mention::Cleared,
        Some(item) => Mention::Set(Box::new(reference(&item)?)),
    })
}

/// The node's own fields, and its object, in which the caller reads the keys named in `links`.
fn node<'j>(item: &Item<'j>, node_type: NodeType, links: &[&str]) -> Result<(Record, Object<'j>), Problem> {
    let object = item.object().ok_or_else(|| item.problem("this must be an object"))?;
    let mut record = Record::at(object.location.clone());
    for (key, value) in object.entries().filter(|(key, _)| !links.contains(key)) {
        match (key, FIELDS.iter().copied().find(|field| field.name() == key && field.belongs_to(node_type))) {
            ("id" | "attributes", _) if value.is_null() => {}
            ("id", _) => record.id = Some(text(&value)?),
            ("attributes", _) => {
                record.fields.merge_attributes(value.parse()?).map_err(|why| value.problem(why.message))?
            }
            (_, Some(field)) => record.set(field.clone(), input(field, node_type, &value)?),
            (_, None) => return Err(value.problem(format!("a {node_type} has no such field; others go in attributes"))),
        }
    }
    Ok((record, object))
}

#[deny(clippy::wildcard_enum_match_arm)]
fn input(field: &Field, node_type: NodeType, value: &Item) -> Result<Input, Problem> {
    fn named<T: Copy>(kinds: &[(&str, T)], value: &Item) -> Result<T, Problem> {
        let given = text(value)?;
        let found = kinds.iter().find(|(name, _)| name.eq_ignore_ascii_case(&given)).map(|&(_, kind)| kind);
        let names = || kinds.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(", ");
        found.ok_or_else(|| value.problem(format!("the kind must be one of {}", names())))
    }
    Ok(match field.spec().value_type() {
        _ if value.is_null() => Input::Null,
        ValueType::Name | ValueType::Key | ValueType::Text { .. } => Input::Text(text(value)?),
        ValueType::Number => Input::Number(value.parse()?),
        ValueType::Flag => Input::Flag(value.parse()?),
        ValueType::Tags => Input::Tags(value.parse()?),
        ValueType::Translations => {
            Input::Translations(parse_translations(value.json()).map_err(|why| value.problem(why))?)
        }
        ValueType::Kind if node_type == NodeType::Unit => Input::UnitKind(named(&UNIT_KINDS, value)?),
        ValueType::Kind => Input::GroupKind(named(&GROUP_KINDS, value)?),
        ValueType::Json => Input::Json(value.parse()?),
        // A person may come later in the document, so the planner must resolve them.
        ValueType::Person => return Err(value.problem("this field is not read as a link")),
        _ => return Err(value.problem("this field cannot be imported")),
    })
}

/// Keeps what tells who a node with a problem is, and whether it is locked.
fn skip(item: &Item, node_type: NodeType, roster: &mut Roster) {
    let Some(object) = item.object() else { return };
    let mut record = Record { id: object.text("id"), ..Record::at(object.location.clone()) };
    for field in [Field::Name, Field::ExternalId, Field::Email, Field::Login, Field::Disabled] {
        if let Some(Ok(input)) = object.get(&field.name()).map(|value| input(&field, node_type, &value)) {
            record.set(field, input);
        }
    }
    roster.skipped.push((node_type, record));
}

fn add_tree(root: &Item, top: Placement, roster: &mut Roster) -> Result<(), Problem> {
    let mut stack = vec![(root.clone(), top, 0)];
    while let Some((item, parent, depth)) = stack.pop() {
        let add = || {
            let (record, object) = node(&item, NodeType::Unit, &["children", "owner"])?;
            if depth > MAX_DEPTH {
                return Err(too_deep(&record.location));
            }
            let children = object.get("children").map_or(Ok(Vec::new()), |list| items(&list))?;
            Ok((UnitRecord { record, parent, owner: mention(object.get("owner"))?, distinct: false }, children))
        };
        match add().inspect_err(|_| skip(&item, NodeType::Unit, roster)) {
            Err(problem) if depth == 0 => return Err(problem),
            Err(problem) => roster.problems.push(problem),
            Ok((unit, children)) => {
                let below =
                    |child: &Item| Placement::In(Reference::new(Target::Record(roster.units.len()), child.location()));
                stack.extend(children.iter().rev().map(|child| (child.clone(), below(child), depth + 1)));
                roster.units.push(unit);
            }
        }
    }
    Ok(())
}

fn add_person(item: &Item, now: Time, roster: &mut Roster) -> Result<(), Problem> {
    let links = ["memberships", "superiors", "dottedLines", "colleagues", "standIn", "standInUntil"];
    let (record, object) = node(item, NodeType::Person, &links)?;
    let mut ends = Ends::at(now);
    let seats = object.get("memberships").map(|list| seats(&list, record.id.as_ref(), &mut ends));
    let mut stand_in = mention(object.get("standIn"))?;
    if let Some(until) = object.get("standInUntil") {
        let giving = || Some(Command::UpdatePerson { id: record.id.clone()?, fields: Fields::default() });
        if !ends.holds(&until, ends::time(&until)?, giving)? {
            stand_in = Mention::Unknown;
        }
    }
    roster.columns.seats |= object.get("memberships").is_some();
    roster.columns.superiors |= object.get("superiors").is_some();
    roster.columns.dotted_lines |= object.get("dottedLines").is_some();
    roster.people.push(PersonRecord {
        record,
        seats: seats.transpose()?,
        superiors: Some(references(object.get("superiors"))?).filter(|superiors| !superiors.is_empty()),
        dotted_lines: references(object.get("dottedLines"))?,
        colleagues: references(object.get("colleagues"))?,
        stand_in,
    });
    ends.add_to(roster);
    Ok(())
}

fn seats(list: &Item, person: Option<&String>, ends: &mut Ends) -> Result<Vec<SeatRecord>, Problem> {
    let mut seats = Vec::new();
    for item in items(list)? {
        let document::Seat { unit, job_title, primary, chief, until } = item.parse()?;
        let giving = || {
            Some(Command::AddMembers {
                unit: unit.clone(),
                people: vec![person?.clone()],
                job_title: None,
                chief: None,
            })
        };
        if ends.holds(&item, until, giving)? {
            let seat = SeatRecord::of(Reference::new(Target::Id(unit), item.location()));
            seats.push(SeatRecord { job_title: job_title.map(Some), chief, primary: primary == Some(true), ..seat });
        }
    }
    Ok(seats)
}

fn add_group(item: &Item, top: Placement, now: Time, roster: &mut Roster) -> Result<(), Problem> {
    let (record, object) = node(item, NodeType::Group, &["unit", "entries", "entriesUntil"])?;
    let unit = match object.get("unit") {
        None => Placement::Unknown,
        Some(unit) if unit.is_null() => top,
        Some(unit) => Placement::In(reference(&unit)?),
    };
    let (mut ends, mut entries) = (Ends::at(now), object.get("entries").map(|_| Vec::new()));
    let untils: Option<HashMap<Key, Timestamp>> = object.get("entriesUntil").map_or(Ok(None), |it| it.parse())?;
    let (untils, mut found) = (untils.unwrap_or_default(), HashSet::new());
    for item in object.get("entries").map_or(Ok(Vec::new()), |list| items(&list))? {
        let key: Key = item.parse()?;
        let until = untils.get(&key).copied();
        found.extend(until.map(|_| key.clone()));
        let Key(node) = key;
        let giving = || Some(Command::AddToGroup { group: record.id.clone()?, entries: vec![node.clone()] });
        if ends.holds(&item, until, giving)? {
            let entry = (Some(node.node_type), Reference::new(Target::Id(node.id), item.location()));
            entries.get_or_insert_default().push(entry);
        }
    }
    // A slip in a key would otherwise make that entry last for ever.
    if let Some(ends) = object.get("entriesUntil").filter(|_| found.len() < untils.len()) {
        return Err(ends.problem("each key here must be one of the group's entries"));
    }
    roster.groups.push(GroupRecord { record, unit, entries });
    ends.add_to(roster);
    Ok(())
}

fn add_grant(item: &Item, now: Time, roster: &mut Roster) -> Result<(), Problem> {
    let document::Grant { to: Key(to), namespace, resource, resource_type, actions, inherit, until } = item.parse()?;
    let (grant, mut ends) =
        (Command::Grant { to, namespace, resource, resource_type, actions, inherit }, Ends::at(now));
    match until {
        None => roster.facts.push((item.location(), grant)),
        until => _ = ends.holds(item, until, || Some(grant))?,
    }
    ends.add_to(roster);
    Ok(())
}

fn fact(list: &str, item: &Item) -> Result<Command, Problem> {
    let source = |reviewer| match reviewer {
        Reviewer::Person(id) => ReviewerSource::Person(id),
        Reviewer::Group(id) => ReviewerSource::Group(id),
        Reviewer::Superior(nth) => ReviewerSource::Superior(nth),
        Reviewer::Chief(nth) => ReviewerSource::Chief(nth),
        Reviewer::Manager(nth) => ReviewerSource::Manager(nth),
    };
    let rule = |document::Rule { step, covers, reviewers }| RuleInput {
        step,
        covers: covers.into_iter().map(|Key(node)| node).collect(),
        reviewers: reviewers.into_iter().map(source).collect(),
    };
    Ok(match list {
        "sites" => {
            let document::Site { id, title, url } = item.parse()?;
            Command::SetSite { id, title, url }
        }
        _ => {
            let document::ReviewerTable { id, name, rules } = item.parse()?;
            Command::SetReviewerTable { id, name, rules: rules.into_iter().map(rule).collect() }
        }
    })
}
