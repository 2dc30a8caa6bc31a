//! Nested trees and flat lists. Their objects become the rows of tables, so keys are read just as headers are.

use super::{
    everydo,
    memo::Memo,
    object::{Item, Object},
    rows::{Rows, text_cell},
    vendors::Vendor,
};
use crate::{
    ImportOptions, Location, Placement, Problem, Reference, SeatRecord, TableKind, Target,
    read::{
        Reading,
        table::{Choices, Verdict, is_personal, kind_of, names_a_unit, read_rows},
    },
    text::fold,
};
use foldhash::HashMap;
use orgline_core::{Code, Field, GroupKind, Refusal};

/// Past the directory's own limit, so that the core words the refusal. Each level reads all below it again.
pub(super) const MAX_DEPTH: usize = 300;

const CHILDREN: &str = "children child childs childList childNodes nodes items ous subunits sub_units subdepartments \
    sub_departments subordinates directReports 子部门 下级部门 下级";
/// These are children too, except in a person, where they say which units the person is in.
const UNITS: &str = "units departments depts organizations orgs divisions teams";
const MEMBERS: &str = "members employees users people persons staff 成员 员工 人员";

fn is_among(keys: &str, key: &str) -> bool {
    keys.split_whitespace().any(|known| known.eq_ignore_ascii_case(key))
}

pub(super) fn is_list_key(key: &str) -> bool {
    [CHILDREN, UNITS, MEMBERS].iter().any(|keys| is_among(keys, key))
}

/// Whether an object describes something itself, and does not only hold others.
pub(super) fn is_node(object: &Object) -> bool {
    let is_text = |item: Item| !item.is_compound() && !item.is_null();
    object.entries().any(|(key, item)| is_among("name title label text id 名称 姓名", key) && is_text(item))
}

pub(super) fn too_deep(location: &Location) -> Problem {
    Problem::new(location, Code::Limit, "the tree is nested too deeply here")
}

/// An item yet to be read.
struct Visit<'j> {
    item: Item<'j>,
    is_member: bool,
    /// The row of the node that it is nested in, and that node's id.
    holder: Option<(usize, Option<String>)>,
    depth: usize,
}

#[derive(Default)]
struct Flattened<'j> {
    nodes: Rows,
    members: Rows,
    groups: Vec<(Object<'j>, GroupKind, usize)>,
    /// The document has lists that it calls units or members, so its nodes are units.
    has_members: bool,
}

/// With `is_full`, a key that is null throughout is still a column, so that it clears.
fn flatten<'j>(
    items: Vec<Item<'j>>,
    vendor: Vendor,
    is_full: bool,
    choices: &Choices,
    problems: &mut Vec<Problem>,
) -> Result<Flattened<'j>, Refusal> {
    let mut flat = Flattened::default();
    let (mut personal, mut naming) = (Memo::of(is_personal), Memo::of(names_a_unit));
    let mut stack: Vec<_> =
        items.into_iter().rev().map(|item| Visit { item, is_member: false, holder: None, depth: 0 }).collect();
    while let Some(Visit { item, is_member, holder, depth }) = stack.pop() {
        let sheet = if is_member { &mut flat.members } else { &mut flat.nodes };
        let (holder, holder_id) = holder.unzip();
        let Some(object) = item.object() else {
            match item.text().filter(|_| item.json().starts_with('"')) {
                Some(text) => _ = sheet.push(item.location(), vec![("name".into(), text_cell(text))], holder)?,
                None => problems.push(item.problem("this must be an object")),
            }
            continue;
        };
        if depth > MAX_DEPTH {
            problems.push(too_deep(&object.location));
            continue;
        }
        let (mut own, mut lists) = (Vec::new(), Vec::new());
        for (key, item) in object.entries() {
            let is_list = !is_member && (item.json().starts_with('[') || item.is_null());
            let group_kind = everydo::group_list(key).filter(|_| vendor == Vendor::Everydo);
            let is_filled = |item: Item| item.text().is_some_and(|text| !text.is_empty());
            let mut is_person = || object.entries().any(|(key, item)| personal.holds_for(key) && is_filled(item));
            let mut holds_units = || is_among(UNITS, key) && item.holds_objects() && !is_person();
            match is_list
                && (is_among(CHILDREN, key) || is_among(MEMBERS, key) || group_kind.is_some() || holds_units())
            {
                true => lists.push((is_among(MEMBERS, key), group_kind, item.items().unwrap_or_default())),
                false => own.push((key, item)),
            }
        }
        let is_container = depth == 0
            && !lists.is_empty()
            && !is_node(&object)
            && own.iter().all(|(key, _)| !naming.holds_for(key) && !choices.names(key));
        own.retain(|(_, item)| is_full || !item.is_null());
        let cells =
            (!is_container).then(|| vendor.cells(&object, own, is_member, holder_id.flatten().as_deref(), sheet));
        let row = cells.flatten().map(|cells| sheet.push(object.location.clone(), cells, holder)).transpose()?;
        for (is_member, group_kind, items) in lists.into_iter().rev() {
            flat.has_members |= is_member;
            if let Some((kind, row)) = group_kind.zip(row) {
                flat.groups.extend(items.iter().filter_map(|item| Some((item.object()?, kind, row))));
                continue;
            }
            let holder = row.map(|row| (row, is_member.then(|| object.text("id")).flatten()));
            stack.extend(items.into_iter().rev().map(|item| Visit {
                item,
                is_member,
                holder: holder.clone(),
                depth: depth + 1,
            }));
        }
    }
    Ok(flat)
}

pub(super) fn read(
    items: Vec<Item>,
    options: &ImportOptions,
    choices: &Choices,
    reading: &mut Reading,
) -> Result<(), Refusal> {
    let vendor = Vendor::of(&items);
    let Flattened { mut nodes, mut members, groups, has_members } =
        flatten(items, vendor, options.full, choices, &mut reading.roster.problems)?;
    let is_nested = nodes.holders.iter().any(Option::is_some);
    nodes.table.is_nested = is_nested;
    nodes.table.is_literal = vendor != Vendor::Other;
    members.table.is_literal = matches!(vendor, Vendor::Authing | Vendor::WorkPlus);
    let guessed = (!has_members && vendor == Vendor::Other).then(|| kind_of(&nodes.table, choices).ok());
    let verdict = guessed.flatten().unwrap_or(Verdict::sure(TableKind::Units));
    reading.note_verdict(verdict);
    let kind = verdict.kind;
    let mut rows_of = |sheet: &Rows, kind| match sheet.holders.is_empty() {
        true => Ok(Vec::new()),
        false => read_rows(&sheet.table, kind, choices, reading),
    };
    let (records, people) = (rows_of(&nodes, kind)?, rows_of(&members, TableKind::People)?);
    choices.all_used(&[&nodes.table.header[..], &members.table.header].concat())?;
    let has_only_members = nodes.holders.is_empty() && has_members;

    let roster = &mut reading.roster;
    let to = |holder: usize, from: &Location| Some(Reference::new(Target::Record(records[holder]?), from.clone()));
    let to_any = |holder, from: &Location| to(holder, from).unwrap_or_else(|| Reference::to_skipped(from.clone()));
    let mut siblings = HashMap::default();
    for (&record, &holder) in records.iter().zip(&nodes.holders) {
        match (record, kind) {
            (None, _) => {}
            (Some(at), TableKind::People) => {
                let person = &mut roster.people[at];
                if let Some(holder) = holder {
                    person.superiors = Some(vec![to_any(holder, &person.record.location)]);
                }
            }
            (Some(at), TableKind::Units) => {
                let unit = &mut roster.units[at];
                match holder {
                    Some(holder) => {
                        unit.parent = to(holder, &unit.record.location).map_or(Placement::Unknown, Placement::In)
                    }
                    None if unit.parent == Placement::Unknown && (is_nested || vendor != Vendor::Other) => {
                        unit.parent = Placement::Top
                    }
                    None => {}
                }
                let name = unit.record.text(&Field::Name).filter(|_| is_nested && unit.record.id.is_none()).map(fold);
                if let Some(twin) = name.and_then(|name| siblings.insert((holder, name), at)) {
                    unit.distinct = true;
                    roster.units[twin].distinct = true;
                }
            }
        }
    }
    for (at, holder) in people.into_iter().zip(members.holders).filter_map(|(at, holder)| at.zip(holder)) {
        let person = &mut roster.people[at];
        let seats = person.seats.get_or_insert_with(|| vec![SeatRecord::default()]);
        if let Some(seat) = seats.first_mut().filter(|seat| seat.unit.is_none()) {
            seat.unit = Some(to_any(holder, &person.record.location));
        }
    }
    for (group, kind, holder) in groups {
        let unit = to(holder, &group.location).map_or(Placement::Unknown, Placement::In);
        roster.groups.push(everydo::listed_group(&group, kind, unit));
    }
    reading.notes.push(vendor.note(if has_only_members { TableKind::People } else { kind }, is_nested));
    Ok(())
}
