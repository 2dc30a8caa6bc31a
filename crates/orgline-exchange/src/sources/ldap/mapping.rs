//! From directory entries to a roster. The tree comes from the DNs.

use super::{
    entries::Entries,
    entry::Entry,
    groups,
    layout::{ACCOUNT_NAMES, Layout},
    slot::Slot,
};
use crate::{
    Dn, GroupRecord, Location, PersonRecord, Placement, Problem, Record, Roster, SeatRecord, UnitRecord,
    sources::links::{appoint_chief, to_record},
};
use foldhash::{HashMap, HashSet};
use orgline_core::{
    Code, Field, Input,
    NodeType::{self, Person, Unit},
};

const TEXT_FIELDS: [(Slot, Field); 6] = [
    (Slot::Description, Field::Description),
    (Slot::ExternalId, Field::ExternalId),
    (Slot::Email, Field::Email),
    (Slot::Mobile, Field::Mobile),
    (Slot::Phone, Field::Phone),
    (Slot::Location, Field::Location),
];

/// Entries, and the place of each by its name.
struct Mapper<'m> {
    entries: &'m Entries,
    layout: &'m Layout,
    places: [HashMap<Dn, usize>; 3],
}

pub(super) fn roster(mut entries: Entries, layout: &Layout) -> Roster {
    // Paging repeats entries that change meanwhile, and the base is read twice.
    for node_type in NodeType::ALL {
        let mut seen = HashSet::default();
        entries.of_mut(node_type).retain(|entry| {
            seen.insert(identifier(layout, entry, node_type, Slot::StableId).unwrap_or_else(|| entry.dn.clone()))
        });
    }
    let mut problems = Vec::new();
    let mut mapper = Mapper { entries: &entries, layout, places: Default::default() };
    let [units, people, groups] = NodeType::ALL.map(|node_type| mapper.records(node_type, &mut problems));

    let units = units.into_iter().map(|record| UnitRecord {
        parent: mapper.placement(&record),
        record,
        ..UnitRecord::default()
    });
    let people = people.into_iter().zip(entries.of(Person)).enumerate();
    let groups = groups.into_iter().zip(groups::members(&entries, layout, |node_type, dn| mapper.find(node_type, dn)));
    let mut roster = Roster {
        units: units.collect(),
        people: people.map(|(place, (record, entry))| mapper.person(place, record, entry)).collect(),
        groups: (groups.map(|(record, members)| GroupRecord {
            unit: mapper.placement(&record),
            entries: members.map(|members| {
                members.into_iter().map(|(node_type, at)| (Some(node_type), to_record(at, &record.location))).collect()
            }),
            record,
        }))
        .collect(),
        problems,
        ..Roster::default()
    };
    for (unit, entry) in entries.of(Unit).iter().enumerate() {
        for chief in mapper.named_people(entry, Unit, Slot::Chief).unwrap_or_default() {
            appoint_chief(&mut roster.people[chief], unit);
        }
    }
    roster
}

fn identifier(layout: &Layout, entry: &Entry, node_type: NodeType, slot: Slot) -> Option<String> {
    entry.identifier(layout.attribute_in(entry, node_type, slot)?)
}

impl Mapper<'_> {
    /// Where the entry of that type and name stands.
    fn find(&self, node_type: NodeType, dn: &Dn) -> Option<usize> {
        self.places[node_type as usize].get(dn).copied()
    }

    /// The text in a slot: empty when the entry has none, and `None` when that is unknown.
    fn text<'e>(&self, entry: &'e Entry, node_type: NodeType, slot: Slot) -> Option<&'e str> {
        let text = self.layout.attributes(node_type, slot).iter().find_map(|name| entry.text(name));
        text.or_else(|| entry.blanks.contains(&slot).then_some(""))
    }

    /// The people whose DNs stand in a slot, without those who lie outside the search.
    fn named_people(&self, entry: &Entry, node_type: NodeType, slot: Slot) -> Option<Vec<usize>> {
        match self.layout.attribute_in(entry, node_type, slot) {
            Some(name) => Some(entry.texts(name).filter_map(|dn| self.find(Person, &Dn::parse(dn)?)).collect()),
            None => entry.blanks.contains(&slot).then(Vec::new),
        }
    }

    fn records(&mut self, node_type: NodeType, problems: &mut Vec<Problem>) -> Vec<Record> {
        let entries = self.entries.of(node_type);
        let ids: Vec<_> = entries.iter().map(|entry| identifier(self.layout, entry, node_type, Slot::Id)).collect();
        let mut holders = HashMap::<String, usize>::default();
        // Groups in different units often share a name. Two people with one login are a problem, which the planner reports.
        ids.iter()
            .flatten()
            .filter(|_| node_type != Person)
            .for_each(|id| *holders.entry(id.clone()).or_default() += 1);

        let mut records = Vec::with_capacity(entries.len());
        for (place, (entry, id)) in entries.iter().zip(ids).enumerate() {
            let mut record = self.fields(entry, node_type, problems);
            let id = id.filter(|id| holders.get(id).is_none_or(|&count| count == 1));
            let stable = identifier(self.layout, entry, node_type, Slot::StableId);
            record.source_id = stable.clone().or_else(|| id.clone()).or_else(|| Some(entry.dn.to_lowercase()));
            record.id = id.or(stable);
            if let Some(dn) = &record.dn {
                self.places[node_type as usize].insert(dn.clone(), place);
            }
            records.push(record);
        }
        records
    }

    fn fields(&self, entry: &Entry, node_type: NodeType, problems: &mut Vec<Problem>) -> Record {
        let mut record = Record::at(Location::named(entry.dn.as_str()));
        record.dn = Dn::parse(&entry.dn);
        let leaf = record.dn.as_ref().map(|dn| match dn.leaf() {
            (naming, domain) if naming.eq_ignore_ascii_case("dc") => entry.text("o").map_or(domain, str::to_owned),
            (_, value) => value,
        });
        if leaf.is_none() {
            problems.push(Problem::new(&record.location, Code::Invalid, "this is not a valid distinguished name"));
        }
        let name = self.text(entry, node_type, Slot::Name).filter(|name| !name.is_empty());
        if let Some(name) = name.or(leaf.as_deref()) {
            record.set_text(Field::Name, name);
        }
        for (slot, field) in TEXT_FIELDS {
            if let Some(text) = self.text(entry, node_type, slot) {
                record.set_text(field, text);
            }
        }
        for (at, key) in self.layout.extra_keys.iter().enumerate() {
            if let Some(text) = self.text(entry, node_type, Slot::Extra(at)) {
                let value = if text.is_empty() { serde_json::Value::Null } else { text.into() };
                record.set(Field::Attribute(key.as_str().into()), Input::Json(value));
            }
        }
        if let Some(text) = self.text(entry, node_type, Slot::Order) {
            match text.parse().ok().filter(|order: &f64| order.is_finite()) {
                Some(order) => record.set(Field::Order, Input::Number(order)),
                None if text.is_empty() => record.set(Field::Order, Input::Null),
                None => problems.push(Problem::new(&record.location, Code::Invalid, "its order is not a number")),
            }
        }
        record
    }

    /// The nearest one: containers such as `CN=Users` are no units.
    fn unit_above(&self, dn: &Dn) -> Option<usize> {
        std::iter::successors(dn.parent(), Dn::parent).find_map(|above| self.find(Unit, &above))
    }

    fn placement(&self, record: &Record) -> Placement {
        let Some(dn) = &record.dn else { return Placement::Unknown };
        self.unit_above(dn).map_or(Placement::Top, |unit| Placement::In(to_record(unit, &record.location)))
    }

    fn person(&self, place: usize, mut record: Record, entry: &Entry) -> PersonRecord {
        if let Some(disabled) = self.is_disabled(entry) {
            record.set(Field::Disabled, Input::Flag(disabled));
        }
        let id_attribute = self.layout.attribute_in(entry, Person, Slot::Id).unwrap_or_default();
        record.id_is_login = ACCOUNT_NAMES.iter().any(|name| name.eq_ignore_ascii_case(id_attribute));
        record.prefixes_login = !self.layout.is_login_chosen;
        // In a file the login is the id, and only a sync can tell a new login from a new person.
        if let Some(login) = self.text(entry, Person, Slot::Login).filter(|_| self.entries.from_server) {
            record.set_text(Field::Login, login);
        }
        let title = self.text(entry, Person, Slot::JobTitle);
        let seat = |unit| SeatRecord {
            job_title: title.map(|title| (!title.is_empty()).then(|| title.to_owned())),
            chief: self.text(&self.entries.of(Unit)[unit], Unit, Slot::Chief).map(|_| false),
            primary: true,
            ..SeatRecord::of(to_record(unit, &record.location))
        };
        let seats = record.dn.as_ref().and_then(|dn| self.unit_above(dn)).map(|unit| vec![seat(unit)]);
        // Many directories make the head of the company their own manager.
        let superiors = self.named_people(entry, Person, Slot::Manager).map(|managers| {
            managers.into_iter().filter(|&at| at != place).map(|at| to_record(at, &record.location)).collect()
        });
        PersonRecord { record, seats, superiors, ..PersonRecord::default() }
    }

    fn is_disabled(&self, entry: &Entry) -> Option<bool> {
        const ACCOUNT_DISABLED: i64 = 0x2;
        let Some(name) = self.layout.attribute_in(entry, Person, Slot::Disabled) else {
            return entry.blanks.contains(&Slot::Disabled).then_some(false);
        };
        let value = entry.text(name)?.to_ascii_lowercase();
        Some(match name.to_ascii_lowercase().as_str() {
            "useraccountcontrol" => value.parse::<i64>().ok()? & ACCOUNT_DISABLED != 0 || has_expired(entry),
            // Any other time is a passing lock-out after wrong passwords.
            "pwdaccountlockedtime" => value == "000001010000z",
            _ => matches!(value.as_str(), "true" | "yes" | "1" | "disabled" | "inactive"),
        })
    }
}

/// `accountExpires` counts tenths of a microsecond from 1601, and 0 means never.
fn has_expired(entry: &Entry) -> bool {
    const SECONDS_FROM_1601_TO_1970: i64 = 11_644_473_600;
    let expiry = entry.text("accountExpires").and_then(|ticks| ticks.parse::<i64>().ok()).filter(|&ticks| ticks > 0);
    expiry.is_some_and(|ticks| ticks / 10_000_000 - SECONDS_FROM_1601_TO_1970 < jiff::Timestamp::now().as_second())
}
