//! Nested trees and flat lists. Their objects become the rows of tables, so keys are read just as headers are.

use super::{
    everydo,
    object::{Item, Object},
    vendors::Vendor,
};
use crate::{
    ImportOptions, Location, Placement, Problem, Reference, SeatRecord, TableKind, Target,
    read::{
        Reading,
        table::{Cell, Choices, Row, Table, kind_of, read_rows},
        within_limit,
    },
    text::fold,
};
use foldhash::HashMap;
use orgline_core::{Code, Field, GroupKind, Refusal};

/// Past the directory's own limit, so that the core words the refusal. Each level reads all below it again.
pub(super) const MAX_DEPTH: usize = 300;
const MAX_CELLS: usize = 100_000_000;

const CHILDREN: &str = "children child childs childList childNodes nodes items ous subunits sub_units subdepartments \
    sub_departments subordinates directReports 子部门 下级部门 下级";
/// These are children too, except in a person, where they say which units the person is in.
const UNITS: &str = "units departments depts organizations orgs divisions teams";
const MEMBERS: &str = "members employees users people persons staff 成员 员工 人员";

fn is_among(keys: &str, key: &str) -> bool {
    keys.split_whitespace().any(|known| known.eq_ignore_ascii_case(key))
}

/// Whether an object describes something itself, and does not only hold others.
pub(super) fn is_node(object: &Object) -> bool {
    let is_text = |item: Item| !item.is_compound() && !item.is_null();
    object.entries().any(|(key, item)| is_among("name title label text id 名称 姓名", key) && is_text(item))
}

pub(super) fn too_deep(location: &Location) -> Problem {
    Problem::new(location, Code::Limit, "the tree is nested too deeply here")
}

/// A table that grows a column for each new key.
#[derive(Default)]
struct Sheet {
    table: Table,
    columns: HashMap<String, usize>,
    /// For each row, the row of the node that it is nested in.
    holders: Vec<Option<usize>>,
    cells: usize,
}

impl Sheet {
    fn push(
        &mut self,
        location: Location,
        cells: Vec<(String, Cell)>,
        holder: Option<usize>,
    ) -> Result<usize, Refusal> {
        let place = |(key, cell): (String, Cell)| {
            let new_column = |key: &String| {
                self.table.header.push(key.clone());
                self.table.header.len() - 1
            };
            (*self.columns.entry(key).or_insert_with_key(new_column), cell)
        };
        let row = Row::sparse(location, cells.into_iter().map(place).collect());
        self.cells += self.table.header.len();
        if self.cells > MAX_CELLS {
            return Err(Refusal::new(Code::Limit, "the objects have too many different keys to be read as one table"));
        }
        self.table.rows.push(row);
        self.holders.push(holder);
        within_limit(self.holders.len())?;
        Ok(self.holders.len() - 1)
    }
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
    nodes: Sheet,
    members: Sheet,
    groups: Vec<(Object<'j>, GroupKind, usize)>,
    /// The document has lists that it calls units or members, so its nodes are units.
    has_members: bool,
}

/// With `is_full`, a key that is null throughout is still a column, so that it clears.
fn flatten<'j>(
    items: Vec<Item<'j>>,
    vendor: Vendor,
    is_full: bool,
    problems: &mut Vec<Problem>,
) -> Result<Flattened<'j>, Refusal> {
    let mut flat = Flattened::default();
    let mut stack: Vec<_> =
        items.into_iter().rev().map(|item| Visit { item, is_member: false, holder: None, depth: 0 }).collect();
    while let Some(Visit { item, is_member, holder, depth }) = stack.pop() {
        let sheet = if is_member { &mut flat.members } else { &mut flat.nodes };
        let (holder, holder_id) = holder.unzip();
        let Some(object) = item.object() else {
            match item.text().filter(|_| item.json().starts_with('"')) {
                Some(text) => {
                    _ = sheet.push(item.location(), vec![("name".into(), Cell { text, is_json: false })], holder)?
                }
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
            let holds_units = || {
                is_among(UNITS, key) && item.holds_objects() && object.text("email").or(object.text("mobile")).is_none()
            };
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
            && own.iter().all(|(key, _)| is_among("errcode errmsg status message total count version", key));
        own.retain(|(_, item)| is_full || !item.is_null());
        let row = match vendor.cells(&object, own, is_member, holder_id.flatten().as_deref()) {
            Some(cells) if !is_container => Some(sheet.push(object.location.clone(), cells, holder)?),
            _ => None,
        };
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

pub(super) fn read(items: Vec<Item>, options: &ImportOptions, reading: &mut Reading) -> Result<(), Refusal> {
    let choices = Choices::of(options)?;
    let vendor = Vendor::of(&items);
    let Flattened { nodes, members, groups, has_members } =
        flatten(items, vendor, options.full, &mut reading.roster.problems)?;
    let is_nested = nodes.holders.iter().any(Option::is_some);
    let guessed = || choices.kind.or_else(|| kind_of(&nodes.table.header, &choices).ok());
    let kind = (!has_members && vendor == Vendor::Other).then(guessed).flatten().unwrap_or(TableKind::Units);
    let mut rows_of = |sheet: &Sheet, kind| match sheet.holders.is_empty() {
        true => Ok(Vec::new()),
        false => read_rows(&sheet.table, kind, &choices, reading),
    };
    let (records, people) = (rows_of(&nodes, kind)?, rows_of(&members, TableKind::People)?);
    choices.all_used(&nodes.table.header)?;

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
    reading.notes.push(vendor.note(kind, is_nested));
    Ok(())
}
