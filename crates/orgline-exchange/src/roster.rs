//! What a file or a directory source says about an organisation, before it is compared with the store.

use crate::{Dn, Location, Problem, advice::Advice, columns::Columns, row_cells::RowCells, text::fold};
use orgline_core::{Command, Field, Fields, Input, NodeType};
use std::sync::Arc;

/// Every reader and every source yields one of these, and [`plan`](crate::plan()) turns it into commands.
///
/// Records may come in any order, and several may describe the same node.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Roster {
    pub units: Vec<UnitRecord>,
    pub people: Vec<PersonRecord>,
    pub groups: Vec<GroupRecord>,
    /// Reviewer tables, grants, sites and the ends of links, which name nodes by id. They are decided last.
    pub facts: Vec<(Location, Command)>,
    /// What the reader could not make sense of. The rest of the roster is still good.
    pub problems: Vec<Problem>,
    /// What could be read of the rows that a problem left out. Those whom they name have not left.
    pub(crate) skipped: Vec<(NodeType, Record)>,
    /// How many rows the reader left out.
    pub(crate) rows_left_out: usize,
    pub(crate) advice: Advice,
    /// What the file speaks of. In a full import, a record that is silent on one of these clears it.
    pub(crate) columns: Columns,
    /// The nodes that an export says were merged into others.
    pub(crate) merges: Vec<(Location, crate::document::Merge)>,
    /// The fields that are to be private, from before any of its values is stored.
    pub(crate) private: Vec<Field>,
    /// Its format gives only what is to change, so nobody is missed in a plain import.
    pub(crate) is_partial: bool,
    /// It is a cut from a directory, so a link that leads out of it is left out with a warning, and is no problem.
    pub(crate) may_name_outsiders: bool,
    /// Orgline wrote the file.
    pub(crate) is_export: bool,
}

impl Roster {
    /// How many records it holds.
    pub fn len(&self) -> usize {
        self.units.len() + self.people.len() + self.groups.len() + self.facts.len()
    }

    /// Whether it holds no record.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

/// What units, people and groups have in common.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Record {
    pub location: Location,
    /// Without one, the node is recognised by its other fields, and a new node gets a generated id.
    /// In a sync it is only the id that a new node gets.
    pub id: Option<String>,
    /// The stable id in the source, unique among nodes of one type. Only a sync reads it.
    pub source_id: Option<String>,
    /// A further name under which [`Target::Text`] finds it.
    pub dn: Option<Dn>,
    /// A field that is not given is unknown and stays as it is; [`Input::Null`] clears it.
    pub fields: Fields,
    /// Its id is what the person signs in as, and so can pass to someone else.
    pub(crate) id_is_login: bool,
    /// Its login takes a source's prefix, as its id does.
    pub(crate) prefixes_login: bool,
    /// Among the skipped, it stands for a row that is imported without one of its values.
    pub(crate) lacks_only_a_value: bool,
    /// Set where an earlier import may have read its row in another way.
    pub(crate) cells: Option<RowCells>,
}

impl Record {
    /// A record that says nothing yet.
    pub fn at(location: Location) -> Record {
        Record { location, ..Record::default() }
    }

    /// Gives a field.
    pub fn set(&mut self, field: Field, input: Input) {
        self.fields.set.push((field, input));
    }

    /// Gives a text field. Blank text clears it.
    pub fn set_text(&mut self, field: Field, text: &str) {
        self.set(field, if text.trim().is_empty() { Input::Null } else { Input::Text(text.into()) });
    }

    /// What the record gives for a field.
    pub fn get(&self, field: &Field) -> Option<&Input> {
        self.fields.set.iter().rev().find(|(given, _)| given == field).map(|(_, input)| input)
    }

    /// How a message names it.
    pub(crate) fn label(&self) -> &str {
        self.text(&Field::Name).or(self.id.as_deref()).unwrap_or("?")
    }

    /// The login that it is known by, where it has no other id.
    pub(crate) fn login_key(&self) -> Option<&str> {
        match &self.id {
            Some(id) => self.id_is_login.then_some(id),
            None => self.text(&Field::Login),
        }
    }

    /// Whether it has an id that is never given to anyone else.
    pub(crate) fn has_lasting_id(&self) -> bool {
        (self.id.is_some() && !self.id_is_login) || self.text(&Field::ExternalId).is_some()
    }

    /// Whether one of its row's cells is that text, which an earlier import may have taken for the name.
    pub(crate) fn has_cell(&self, text: &str) -> bool {
        self.cells.iter().flat_map(RowCells::all).any(|(cell, ..)| fold(cell) == fold(text))
    }

    /// Whether it says that its node is disabled.
    pub(crate) fn disables(&self) -> bool {
        self.get(&Field::Disabled) == Some(&Input::Flag(true))
    }

    /// The text that the record gives for a field.
    pub fn text(&self, field: &Field) -> Option<&str> {
        match self.get(field)? {
            Input::Text(text) => Some(text),
            _ => None,
        }
    }
}

/// A company or a department.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct UnitRecord {
    pub record: Record,
    pub parent: Placement,
    pub owner: Mention,
    /// Without an id, it is still another unit than an earlier sibling of the same name.
    pub distinct: bool,
}

/// Where a unit goes, or where a group is kept.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Placement {
    /// It stays where it is. A new one goes to the top.
    #[default]
    Unknown,
    /// At the top of the roster: in the unit that the import goes under. With no such unit, like `Unknown`.
    Top,
    /// Like `Top`, but with no unit to go under, a unit becomes a root and a group is kept nowhere.
    Root,
    /// In that unit.
    In(Reference),
}

/// A field that names a person.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Mention {
    /// It stays as it is.
    #[default]
    Unknown,
    Cleared,
    Set(Box<Reference>),
}

/// A person and their links.
///
/// A list that is `None` is unknown. A plain import only adds to a list. A full import also ends the hand-made links
/// that are no longer listed, and a sync those that came from its source.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PersonRecord {
    pub record: Record,
    /// Oldest first.
    pub seats: Option<Vec<SeatRecord>>,
    /// The first is the line manager; the rest are dotted lines.
    pub superiors: Option<Vec<Reference>>,
    /// Further superiors, which never replace the line manager.
    pub dotted_lines: Vec<Reference>,
    pub colleagues: Vec<Reference>,
    pub stand_in: Mention,
}

/// A person's place in one unit.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SeatRecord {
    /// `None` is their primary unit, or else the unit that the import goes under.
    pub unit: Option<Reference>,
    /// `Some(None)` clears it.
    pub job_title: Option<Option<String>>,
    pub chief: Option<bool>,
    /// Makes it the primary one.
    pub primary: bool,
    /// The person moves here from their primary unit, for formats in which everyone has one unit.
    pub moves: bool,
}

impl SeatRecord {
    /// A plain membership of that unit.
    pub fn of(unit: Reference) -> SeatRecord {
        SeatRecord { unit: Some(unit), ..SeatRecord::default() }
    }
}

/// A group and what it lists.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct GroupRecord {
    pub record: Record,
    pub unit: Placement,
    /// Like the lists of a [`PersonRecord`]. An entry with no type is a person.
    pub entries: Option<Vec<(Option<NodeType>, Reference)>>,
}

/// One record naming another node, of the roster or of the store.
#[derive(Clone, Debug, PartialEq)]
pub struct Reference {
    pub target: Target,
    pub location: Location,
    pub(crate) creates: bool,
    /// It is a text such as `0`, which means none unless something goes by it.
    pub(crate) may_be_none: bool,
    /// Its reader has looked where it points, and found nothing.
    pub(crate) is_unknown: bool,
    pub(crate) split: Option<Arc<Split>>,
}

/// The names in a unit's text, where its column is not written in the usual way.
#[derive(Debug, PartialEq)]
pub(crate) struct Split {
    pub(crate) names: Vec<String>,
    /// The file alone suggested it, and the directory may show otherwise.
    pub(crate) is_guess: bool,
}

impl Reference {
    /// A reference that is a problem if it finds nothing.
    pub fn new(target: Target, location: Location) -> Reference {
        Reference { target, location, creates: false, may_be_none: false, is_unknown: false, split: None }
    }

    /// A reference to a row that was left out.
    pub(crate) fn to_skipped(location: Location) -> Reference {
        Reference::new(Target::Record(usize::MAX), location)
    }

    /// The same reference, but a unit that it does not find is created from the name or path.
    pub(crate) fn or_create(self) -> Reference {
        Reference { creates: true, ..self }
    }
}

/// How a node is named.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// Its record's place in the roster's list for that type.
    Record(usize),
    Id(String),
    /// A unit's names, from the top down.
    Path(Vec<String>),
    /// What a person typed: an id, external id, code, e-mail address, DN, name or path.
    Text(String),
}
