//! A command as bytes that never change from one version to the next, so that a retry is known after an upgrade.
//!
//! Text is its length in eight little-endian bytes, then its UTF-8. A list is its length, then its items. A record is
//! the name and value of each part, then an empty name. A part that is `None` is left out, so a new optional part
//! leaves the bytes of earlier commands as they were. The names are written out here, so renaming in Rust changes none.
#![deny(clippy::wildcard_enum_match_arm)]

use crate::{
    Command, Field, Fields, GroupKind, Input, NodeRef, Parent, Relations, ResourceType, ReviewerSource, RuleInput,
    Translation, UnitKind,
};
use serde_json::Value as Json;

trait Canonical {
    fn write(&self, out: &mut Vec<u8>);

    fn is_given(&self) -> bool {
        true
    }
}

fn record(out: &mut Vec<u8>, parts: &[(&str, &dyn Canonical)]) {
    for (name, value) in parts.iter().filter(|(_, value)| value.is_given()) {
        name.write(out);
        value.write(out);
    }
    "".write(out);
}

impl Command {
    /// Appends bytes that are equal for equal commands and for no others, in this version and in every later one.
    pub fn write_canonical(&self, out: &mut Vec<u8>) {
        use Command::*;
        let parts: &[(&str, &dyn Canonical)] = match self {
            CreateUnit { id, parent, fields } => &[("id", id), ("parent", parent), ("fields", fields)],
            UpdateUnit { id, fields } | UpdatePerson { id, fields } => &[("id", id), ("fields", fields)],
            MoveUnit { id, parent } => &[("id", id), ("parent", parent)],
            RemoveUnit { id, recursive } => &[("id", id), ("recursive", recursive)],
            CreatePerson { id, unit, job_title, fields } => {
                &[("id", id), ("unit", unit), ("jobTitle", job_title), ("fields", fields)]
            }
            RemovePerson { id } | RemoveGroup { id } | RemoveReviewerTable { id } | RemoveSite { id } => &[("id", id)],
            AddMembers { unit, people, job_title, chief } => {
                &[("unit", unit), ("people", people), ("jobTitle", job_title), ("chief", chief)]
            }
            RemoveMembers { unit, people } => &[("unit", unit), ("people", people)],
            MoveMembers { from, to, people } => &[("from", from), ("to", to), ("people", people)],
            SetPrimaryUnit { person, unit } => &[("person", person), ("unit", unit)],
            CreateGroup { id, unit, fields } => &[("id", id), ("unit", unit), ("fields", fields)],
            UpdateGroup { id, unit, fields } => &[("id", id), ("unit", unit), ("fields", fields)],
            AddToGroup { group, entries } | RemoveFromGroup { group, entries } => {
                &[("group", group), ("entries", entries)]
            }
            AddRelations { person, relations }
            | RemoveRelations { person, relations }
            | SetRelations { person, relations } => &[("person", person), ("relations", relations)],
            SetReviewerTable { id, name, rules } => &[("id", id), ("name", name), ("rules", rules)],
            Grant { to, namespace, resource, resource_type, actions, inherit } => &[
                ("to", to),
                ("namespace", namespace),
                ("resource", resource),
                ("type", resource_type),
                ("actions", actions),
                ("inherit", inherit),
            ],
            Revoke { from, namespace, resource, actions } => {
                &[("from", from), ("namespace", namespace), ("resource", resource), ("actions", actions)]
            }
            SetSite { id, title, url } => &[("id", id), ("title", title), ("url", url)],
            PublishNotice { to, payload } => &[("to", to), ("payload", payload)],
            CreatePersonUnder { superior, id, unit, job_title, fields } => {
                &[("id", id), ("unit", unit), ("jobTitle", job_title), ("fields", fields), ("superior", superior)]
            }
            ExtendGrant { to, namespace, resource, resource_type, actions, inherit } => &[
                ("extend", to),
                ("namespace", namespace),
                ("resource", resource),
                ("type", resource_type),
                ("actions", actions),
                ("inherit", inherit),
            ],
            OffboardPerson { id, successor } => &[("id", id), ("successor", successor)],
            MergePeople { from, into } | MergeUnits { from, into } => &[("from", from), ("into", into)],
            Until { command, until } => &[("command", &**command), ("until", &until.map(i64::cast_unsigned))],
        };
        self.name().write(out);
        record(out, parts);
    }
}

impl Canonical for Command {
    fn write(&self, out: &mut Vec<u8>) {
        self.write_canonical(out);
    }
}

impl Canonical for u64 {
    fn write(&self, out: &mut Vec<u8>) {
        out.extend(self.to_le_bytes());
    }
}

impl Canonical for bool {
    fn write(&self, out: &mut Vec<u8>) {
        out.push(u8::from(*self));
    }
}

impl Canonical for str {
    fn write(&self, out: &mut Vec<u8>) {
        (self.len() as u64).write(out);
        out.extend(self.as_bytes());
    }
}

impl Canonical for String {
    fn write(&self, out: &mut Vec<u8>) {
        self.as_str().write(out);
    }
}

impl<T: Canonical + ?Sized> Canonical for &T {
    fn write(&self, out: &mut Vec<u8>) {
        T::write(self, out);
    }

    fn is_given(&self) -> bool {
        T::is_given(self)
    }
}

impl<T: Canonical> Canonical for Option<T> {
    /// Inside another `Option`, the flag tells a value that is cleared from one that is set.
    fn write(&self, out: &mut Vec<u8>) {
        if let Some(value) = self {
            value.is_given().write(out);
            value.write(out);
        }
    }

    fn is_given(&self) -> bool {
        self.is_some()
    }
}

impl<T: Canonical> Canonical for Vec<T> {
    fn write(&self, out: &mut Vec<u8>) {
        (self.len() as u64).write(out);
        self.iter().for_each(|item| item.write(out));
    }
}

impl<A: Canonical, B: Canonical> Canonical for (A, B) {
    fn write(&self, out: &mut Vec<u8>) {
        self.0.write(out);
        self.1.write(out);
    }
}

impl Canonical for NodeRef {
    fn write(&self, out: &mut Vec<u8>) {
        let NodeRef { node_type, id } = self;
        (node_type.name(), id).write(out);
    }
}

impl Canonical for Parent {
    fn write(&self, out: &mut Vec<u8>) {
        match self {
            Parent::None => "none".write(out),
            Parent::Id(id) => ("id", id).write(out),
            Parent::Path(names) => ("path", names).write(out),
        }
    }
}

impl Canonical for Fields {
    fn write(&self, out: &mut Vec<u8>) {
        let Fields { set, clear_attributes } = self;
        record(out, &[("set", set), ("clearAttributes", clear_attributes)]);
    }
}

impl Canonical for Field {
    fn write(&self, out: &mut Vec<u8>) {
        self.name().write(out);
    }
}

impl Canonical for Input {
    fn write(&self, out: &mut Vec<u8>) {
        match self {
            Input::Null => "null".write(out),
            Input::Text(text) => ("text", text).write(out),
            // Adding zero turns -0 into 0, which equals it.
            Input::Number(number) => ("number", (number + 0.0).to_bits()).write(out),
            Input::Flag(flag) => ("flag", flag).write(out),
            Input::Person(id) => ("person", id).write(out),
            Input::UnitKind(UnitKind::Company) => "company".write(out),
            Input::UnitKind(UnitKind::Department) => "department".write(out),
            Input::GroupKind(GroupKind::Group) => "group".write(out),
            Input::GroupKind(GroupKind::Job) => "job".write(out),
            Input::GroupKind(GroupKind::Role) => "role".write(out),
            Input::GroupKind(GroupKind::License) => "license".write(out),
            Input::Tags(tags) => ("tags", tags).write(out),
            Input::Translations(translations) => ("translations", translations).write(out),
            Input::Json(json) => ("json", json).write(out),
        }
    }
}

impl Canonical for Translation {
    fn write(&self, out: &mut Vec<u8>) {
        let Translation { locale, name, description } = self;
        record(out, &[("locale", locale), ("name", name), ("description", description)]);
    }
}

impl Canonical for Relations {
    fn write(&self, out: &mut Vec<u8>) {
        let Relations { superiors, subordinates, colleagues } = self;
        record(out, &[("superiors", superiors), ("subordinates", subordinates), ("colleagues", colleagues)]);
    }
}

impl Canonical for RuleInput {
    fn write(&self, out: &mut Vec<u8>) {
        let RuleInput { step, covers, reviewers } = self;
        record(out, &[("step", step), ("covers", covers), ("reviewers", reviewers)]);
    }
}

impl Canonical for ReviewerSource<String> {
    fn write(&self, out: &mut Vec<u8>) {
        match self {
            ReviewerSource::Person(id) => ("person", id).write(out),
            ReviewerSource::Group(id) => ("group", id).write(out),
            ReviewerSource::Superior(nth) => ("superior", u64::from(*nth)).write(out),
            ReviewerSource::Chief(nth) => ("chief", u64::from(*nth)).write(out),
            ReviewerSource::Manager(nth) => ("manager", u64::from(*nth)).write(out),
        }
    }
}

impl Canonical for ResourceType {
    fn write(&self, out: &mut Vec<u8>) {
        let name = match self {
            ResourceType::Data => "data",
            ResourceType::Api => "api",
            ResourceType::Menu => "menu",
            ResourceType::Button => "button",
            ResourceType::Ui => "ui",
        };
        name.write(out);
    }
}

impl Canonical for Json {
    /// A loop, because its depth has not been checked yet. An object's sorted keys come before its values.
    fn write(&self, out: &mut Vec<u8>) {
        let mut pending = vec![self];
        while let Some(value) = pending.pop() {
            match value {
                Json::Null => "null".write(out),
                Json::Bool(flag) => ("flag", flag).write(out),
                Json::String(text) => ("text", text).write(out),
                Json::Number(number) => match number.as_i128() {
                    Some(whole) => ("whole", whole.to_string()).write(out),
                    None => ("number", number.as_f64().unwrap_or_default().to_bits()).write(out),
                },
                Json::Array(items) => {
                    ("list", items.len() as u64).write(out);
                    pending.extend(items.iter().rev());
                }
                Json::Object(entries) => {
                    let mut keys: Vec<&String> = entries.keys().collect();
                    keys.sort_unstable();
                    ("object", &keys).write(out);
                    pending.extend(keys.iter().rev().map(|key| &entries[*key]));
                }
            }
        }
    }
}
