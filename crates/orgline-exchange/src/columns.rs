//! What a file speaks of. An empty cell in one of its columns says "none", and a column that it lacks says nothing.

use crate::{Mention, Record, Roster, document::FIELDS};
use foldhash::HashSet;
use orgline_core::{Field, NodeType, PrivateFields, ValueType};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Columns {
    /// It has a list of people, though that may be empty.
    pub(crate) people: bool,
    /// Likewise of units.
    pub(crate) units: bool,
    /// For each type of node.
    fields: [HashSet<Field>; 3],
    /// It holds every attribute that there is.
    all_attributes: bool,
    /// It is an export for someone who may not see these, and so says nothing of them.
    pub(crate) withheld: PrivateFields,
    /// For each type of node, a status column says who is active, so an empty cell there says nothing.
    pub(crate) active: [bool; 3],
    pub(crate) seats: bool,
    pub(crate) job_title: bool,
    pub(crate) chief: bool,
    pub(crate) superiors: bool,
    pub(crate) dotted_lines: bool,
    pub(crate) stand_in: bool,
    pub(crate) owner: bool,
}

impl Columns {
    pub(crate) fn add(&mut self, node_type: NodeType, field: &Field) {
        // No node is without a name, and a group's kind never changes.
        let can_be_cleared = *field != Field::Name && (node_type, field) != (NodeType::Group, &Field::Kind);
        if can_be_cleared && !self.has(node_type, field) {
            self.fields[node_type as usize].insert(field.clone());
        }
    }

    pub(crate) fn has(&self, node_type: NodeType, field: &Field) -> bool {
        match field {
            _ if node_type == NodeType::Person && self.withheld.covers(field) => false,
            Field::Disabled if self.active[node_type as usize] => false,
            Field::Attribute(_) if self.all_attributes => true,
            _ => self.fields[node_type as usize].contains(field),
        }
    }

    /// For a whole export, which leaves out only what is empty.
    pub(crate) fn add_all(&mut self) {
        // Fields that name a person have their own marks.
        for field in FIELDS.iter().filter(|field| field.spec().value_type() != ValueType::Person) {
            NodeType::ALL.into_iter().for_each(|node_type| self.add(node_type, field));
        }
        (self.all_attributes, self.seats, self.job_title, self.chief) = (true, true, true, true);
        (self.superiors, self.dotted_lines, self.stand_in, self.owner) = (true, true, true, true);
    }

    fn add_given(&mut self, node_type: NodeType, record: &Record) {
        record.fields.set.iter().for_each(|(field, _)| self.add(node_type, field));
    }
}

impl Roster {
    /// Counts as a column whatever any record gives, since only a table has a header.
    pub(crate) fn note_columns(&mut self) {
        let columns = &mut self.columns;
        for unit in &self.units {
            columns.units = true;
            columns.owner |= unit.owner != Mention::Unknown;
            columns.add_given(NodeType::Unit, &unit.record);
        }
        for person in &self.people {
            columns.people = true;
            for seat in person.seats.iter().flatten() {
                columns.seats |= seat.unit.is_some();
                columns.job_title |= seat.job_title.is_some();
                columns.chief |= seat.chief.is_some();
            }
            columns.superiors |= person.superiors.is_some();
            columns.dotted_lines |= !person.dotted_lines.is_empty();
            // A second superior in a list is a dotted line.
            columns.dotted_lines |= person.superiors.as_ref().is_some_and(|superiors| superiors.len() > 1);
            columns.stand_in |= person.stand_in != Mention::Unknown;
            columns.add_given(NodeType::Person, &person.record);
        }
        self.groups.iter().for_each(|group| columns.add_given(NodeType::Group, &group.record));
    }
}
