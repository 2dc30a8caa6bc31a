//! The fields that a column can fill.

use crate::{
    TableKind,
    document::column_name,
    read::vocabulary::{ENTRIES, plain},
};
use foldhash::HashMap;
use orgline_core::{Field, NodeType};
use std::sync::LazyLock;

/// What a column's cells are for.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Role {
    Id,
    Name,
    Dn,
    Parent,
    Path,
    Unit,
    UnitId,
    JobTitle,
    Primary,
    Chief,
    Superior,
    DottedLine,
    Owner,
    StandIn,
    Enabled,
    /// Words such as Active and Terminated.
    Status,
    /// Active Directory's bits, of which one disables.
    AccountControl,
    TerminationDate,
    /// Read only to tell that someone was hired again after their termination date.
    HireDate,
    /// A JSON object of attributes.
    Attributes,
    /// The cell is that field's value.
    Value(Field),
}

impl Role {
    /// Whether its cells name another row or node.
    pub(super) fn is_link(&self) -> bool {
        matches!(self, Role::Parent | Role::UnitId | Role::Superior | Role::DottedLine | Role::Owner | Role::StandIn)
    }

    pub(super) fn is_status(&self) -> bool {
        matches!(self, Role::Enabled | Role::Status | Role::AccountControl | Role::Value(Field::Disabled))
    }

    pub(super) fn takes_objects(&self) -> bool {
        matches!(self, Role::Attributes | Role::Value(Field::Translations))
    }

    /// Whether its cells say more than its field keeps, so that the column is an attribute too.
    pub(super) fn says_more(&self) -> bool {
        matches!(self, Role::Status | Role::AccountControl | Role::TerminationDate | Role::HireDate)
    }
}

/// A field as `--map` names it.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Slot {
    pub(super) name: &'static str,
    pub(super) role: Role,
    /// Whether a table of units has it, and whether one of people does.
    kinds: [bool; 2],
}

type Headers = HashMap<String, (&'static Slot, usize)>;

fn headers(kind: TableKind) -> Headers {
    let mut headers = Headers::default();
    for entry in ENTRIES.iter() {
        let Some((of, field)) = entry.list.split_once(' ') else { continue };
        let is_of_kind = of == "both" || of == ["unit", "person"][kind as usize];
        if let Some(slot) = Slot::called(field).filter(|_| is_of_kind) {
            headers.entry(plain(entry.written)).or_insert((slot, entry.rank()));
        }
    }
    for slot in SLOTS[KNOWN.len()..].iter().filter(|slot| slot.suits(kind)) {
        headers.entry(plain(slot.name)).or_insert((slot, 0));
    }
    headers
}

impl Slot {
    pub(super) fn suits(&self, kind: TableKind) -> bool {
        self.kinds[kind as usize]
    }

    /// The field that a plain header names, and its rank.
    pub(super) fn named(header: &str, kind: TableKind) -> Option<(&'static Slot, usize)> {
        static HEADERS: LazyLock<[Headers; 2]> = LazyLock::new(|| [TableKind::Units, TableKind::People].map(headers));
        HEADERS[kind as usize].get(header).copied()
    }

    pub(super) fn called(name: &str) -> Option<&'static Slot> {
        SLOTS.iter().find(|slot| slot.name == name)
    }

    pub(super) fn with(role: &Role) -> Option<&'static Slot> {
        SLOTS.iter().find(|slot| slot.role == *role)
    }
}

/// Those that the vocabulary knows, and then each further field of the core's table, which goes by its name.
pub(super) static SLOTS: LazyLock<Vec<Slot>> = LazyLock::new(|| {
    let mut slots = Vec::from(KNOWN.map(|(name, role, kinds)| Slot { name, role, kinds }));
    for field in Field::given() {
        let name = column_name(field);
        let kinds = [NodeType::Unit, NodeType::Person].map(|of| field.belongs_to(of));
        if kinds.contains(&true) && slots.iter().all(|slot| slot.name != name) {
            slots.push(Slot { name: name.leak(), role: Role::Value(field.clone()), kinds });
        }
    }
    slots
});

const UNITS: [bool; 2] = [true, false];
const PEOPLE: [bool; 2] = [false, true];
const BOTH: [bool; 2] = [true, true];

const KNOWN: [(&str, Role, [bool; 2]); 38] = [
    ("id", Role::Id, BOTH),
    ("name", Role::Name, BOTH),
    ("parent", Role::Parent, UNITS),
    ("path", Role::Path, UNITS),
    ("unit", Role::Unit, PEOPLE),
    ("unit-id", Role::UnitId, PEOPLE),
    ("job-title", Role::JobTitle, PEOPLE),
    ("primary", Role::Primary, PEOPLE),
    ("chief", Role::Chief, PEOPLE),
    ("superior", Role::Superior, PEOPLE),
    ("dotted-line", Role::DottedLine, PEOPLE),
    ("email", Role::Value(Field::Email), PEOPLE),
    ("mobile", Role::Value(Field::Mobile), PEOPLE),
    ("phone", Role::Value(Field::Phone), BOTH),
    ("location", Role::Value(Field::Location), PEOPLE),
    ("avatar", Role::Value(Field::Avatar), PEOPLE),
    ("tags", Role::Value(Field::Tags), PEOPLE),
    ("external", Role::Value(Field::External), PEOPLE),
    ("code", Role::Value(Field::Code), UNITS),
    ("kind", Role::Value(Field::Kind), UNITS),
    ("description", Role::Value(Field::Description), UNITS),
    ("translations", Role::Value(Field::Translations), UNITS),
    ("number", Role::Value(Field::Number), UNITS),
    ("logo", Role::Value(Field::Logo), UNITS),
    ("contact", Role::Value(Field::Contact), UNITS),
    ("owner", Role::Owner, UNITS),
    ("order", Role::Value(Field::Order), BOTH),
    ("external-id", Role::Value(Field::ExternalId), BOTH),
    ("disabled", Role::Value(Field::Disabled), BOTH),
    ("enabled", Role::Enabled, BOTH),
    ("status", Role::Status, BOTH),
    ("account-control", Role::AccountControl, PEOPLE),
    ("termination-date", Role::TerminationDate, PEOPLE),
    ("hire-date", Role::HireDate, PEOPLE),
    ("dn", Role::Dn, BOTH),
    ("attributes", Role::Attributes, BOTH),
    ("login", Role::Value(Field::Login), PEOPLE),
    ("stand-in", Role::StandIn, PEOPLE),
];
