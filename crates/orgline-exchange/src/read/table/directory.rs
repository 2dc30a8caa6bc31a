//! A directory's export as a table, as csvde and PowerShell write it: a row for each entry, whatever its class.
//!
//! The OUs of the DN are the units, where no other column gives one.

use super::{Choices, Row, Table};
use crate::{
    Dn, GroupRecord, Placement, Record, Reference, TableKind, Target, UnitRecord,
    read::{Reading, vocabulary::plain},
    sources::{Entry, class_of},
    text::split_list,
};
use foldhash::HashMap;
use orgline_core::{Field, NodeType};

struct Columns<'t>(&'t [String]);

impl Columns<'_> {
    fn find(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.0.iter().position(|header| plain(header) == *name))
    }

    fn text<'r>(&self, row: &'r Row, name: &str) -> Option<&'r str> {
        Some(row.cell(self.find(&[name])?)).filter(|cell| !cell.is_empty())
    }
}

/// csvde writes text that is not ASCII as `X'c3bc'`, and doubles a backslash.
fn as_text(cell: &str) -> String {
    let decoded = |value: &str| {
        let digits = value.strip_prefix("X'")?.strip_suffix('\'')?.as_bytes().chunks(2);
        let bytes =
            digits.map(|pair| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok()).collect::<Option<_>>()?;
        String::from_utf8(bytes).ok().filter(|text| !text.is_ascii() && !text.contains(char::is_control))
    };
    let values = cell.split(';').map(|value| decoded(value).unwrap_or_else(|| value.replace("\\\\,", "\\,")));
    values.collect::<Vec<_>>().join(";")
}

/// Reads the units and groups of such a table, and leaves only its people in it.
pub(super) fn take_other_entries(table: &mut Table, choices: &Choices, reading: &mut Reading) {
    let columns = Columns(&table.header);
    let (Some(dn), Some(class)) = (columns.find(&["dn", "distinguishedname"]), columns.find(&["objectclass"])) else {
        return;
    };
    let escaped =
        table.rows.iter_mut().filter(|row| row.filled().any(|cell| cell.contains("X'") || cell.contains("\\\\,")));
    escaped.for_each(|row| *row = row.rewritten(as_text));
    let marks = ["samaccountname", "iscriticalsystemobject"].map(|name| (name, columns.find(&[name])));
    let surname = columns.find(&["sn", "surname"]);
    let type_of = |row: &Row| {
        let mut entry = Entry::new(row.cell(dn).into());
        split_list(row.cell(class)).into_iter().for_each(|class| entry.add("objectClass", class.into()));
        marks.iter().for_each(|(name, column)| column.iter().for_each(|&at| entry.add(name, row.cell(at).into())));
        // A company may have a class of its own for its people.
        let has_surname = surname.is_some_and(|column| !row.cell(column).is_empty());
        if has_surname || row.cell(class).is_empty() {
            entry.add("objectClass", "person".into());
        }
        class_of(&entry)
    };
    let types: Vec<Option<NodeType>> = table.rows.iter().map(type_of).collect();
    // Without people, it is an ordinary table of units, or its classes are not those of a directory.
    if choices.kind == Some(TableKind::Units) || !types.contains(&Some(NodeType::Person)) {
        return;
    }
    let typed = table
        .rows
        .iter()
        .zip(&types)
        .filter_map(|(row, node_type)| Some((row, Dn::parse(row.cell(dn))?, (*node_type)?)));
    let entries: Vec<_> = typed.collect();
    let listed: HashMap<&Dn, NodeType> = entries.iter().map(|(_, dn, node_type)| (dn, *node_type)).collect();
    for (row, dn, node_type) in entries.iter().filter(|(.., node_type)| *node_type != NodeType::Person) {
        add(row, dn, *node_type, &columns, &listed, reading);
    }
    if let passed @ 1.. = types.iter().filter(|node_type| node_type.is_none()).count() {
        reading.notes.push(format!(
            "Computers, contacts and other entries that are no unit, person or group are passed over: {passed}."
        ));
    }
    let mut types = types.into_iter();
    table.rows.retain(|_| types.next() == Some(Some(NodeType::Person)));
    table.known_kind = Some(TableKind::People);
}

fn add(
    row: &Row,
    dn: &Dn,
    node_type: NodeType,
    columns: &Columns,
    listed: &HashMap<&Dn, NodeType>,
    reading: &mut Reading,
) {
    let (naming, name) = dn.leaf();
    // The domain itself is on no person's path.
    if node_type == NodeType::Unit && !naming.eq_ignore_ascii_case("ou") {
        return;
    }
    let mut record = Record::at(row.location.clone());
    record.set_text(Field::Name, &name);
    columns.text(row, "description").into_iter().for_each(|text| record.set_text(Field::Description, text));
    record.dn = Some(dn.clone());
    let above = dn.parent().map(|parent| parent.unit_names()).filter(|names| !names.is_empty());
    let to = |target| Reference::new(target, row.location.clone());
    let place = above.map_or(Placement::Top, |names| Placement::In(to(Target::Path(names)).or_create()));
    if node_type == NodeType::Unit {
        return reading.roster.units.push(UnitRecord { record, parent: place, ..UnitRecord::default() });
    }
    record.id = columns.text(row, "samaccountname").map(str::to_owned);
    // As in LDIF, members outside the file are left out.
    let entry = |member: String| Some((Some(*listed.get(&Dn::parse(&member)?)?), to(Target::Text(member))));
    let members = |column| split_list(row.cell(column)).into_iter().filter_map(entry).collect();
    reading.roster.groups.push(GroupRecord { record, unit: place, entries: columns.find(&["member"]).map(members) });
}
