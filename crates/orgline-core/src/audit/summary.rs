//! Events and values in words.

use crate::{
    Event, Field, FieldChange, Grant, GroupKind, Link, NodeNo, PrivateFields, Relation, Seat, UnitKind, Value, View,
    fields::Setter,
};
use serde_json::{Value as Json, json};

const MOST_NAMED: usize = 3;
const MOST_SHOWN_CHARS: usize = 60;

/// "a, b and c", or "a, b, c and 4 more".
pub(crate) fn series(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = items.len().saturating_sub(MOST_NAMED);
    let mut items: Vec<String> = items.take(MOST_NAMED).collect();
    let last = if more > 0 { Some(format!("{more} more")) } else { items.pop() };
    match last {
        Some(last) if items.is_empty() => last,
        Some(last) => format!("{} and {last}", items.join(", ")),
        None => "nobody".to_owned(),
    }
}

fn set_or_removed<T>(what: &str, name: impl Fn(&T) -> String, before: &Option<T>, after: &Option<T>) -> String {
    let verb = match (before, after) {
        (None, _) => "Added",
        (_, None) => "Removed",
        _ => "Changed",
    };
    format!("{verb} {what} {}", after.as_ref().or(before.as_ref()).map(name).unwrap_or_default())
}

fn actions_on(grant: &Grant) -> String {
    let actions = if grant.actions.is_empty() { "access".to_owned() } else { grant.actions.join(", ") };
    format!("{actions} on {} in {}", grant.resource, grant.namespace)
}

impl View {
    /// A field's value as the API shows it. A person is given by id.
    pub fn value_json(&self, value: &Value) -> Json {
        match value {
            Value::Text(text) => json!(**text),
            Value::Number(number) => json!(number),
            Value::Flag => json!(true),
            Value::Node(node) => json!(*self.id_of(*node)),
            Value::UnitKind(UnitKind::Company) => json!("COMPANY"),
            Value::UnitKind(UnitKind::Department) => json!("DEPARTMENT"),
            Value::GroupKind(GroupKind::Group) => json!("GROUP"),
            Value::GroupKind(GroupKind::Job) => json!("JOB"),
            Value::GroupKind(GroupKind::Role) => json!("ROLE"),
            Value::GroupKind(GroupKind::License) => json!("LICENSE"),
            Value::Tags(tags) => tags.iter().map(|tag| json!(**tag)).collect(),
            Value::Translations(all) => {
                all.iter().map(|t| json!({"locale": t.locale, "name": t.name, "description": t.description})).collect()
            }
            Value::Json(text) => serde_json::from_str(text).unwrap_or_default(),
        }
    }

    pub(crate) fn name_of(&self, node: NodeNo) -> String {
        self.last_profile(node).map_or_else(|| self.id_of(node).to_string(), |profile| profile.name().to_owned())
    }

    pub(crate) fn titled(&self, node: NodeNo) -> String {
        if node.is_person() { self.name_of(node) } else { format!("{} {}", node.node_type(), self.name_of(node)) }
    }

    /// "Ada Byron (ada)", or "unit Sales (sales)".
    pub fn called(&self, node: NodeNo) -> String {
        format!("{} ({})", self.titled(node), self.id_of(node))
    }

    /// One line about an event. Ask the view of the event's commit, for the names of that time.
    pub fn describe(&self, event: &Event) -> String {
        let name = |node: &NodeNo| self.name_of(*node);
        let seated = |members: &[(NodeNo, Seat)]| series(members.iter().map(|(person, _)| name(person)));
        let linked = |links: &[Link]| series(links.iter().map(|link| self.titled(link.node)));
        let place =
            |word: &str, unit: &Option<NodeNo>| unit.map_or_else(String::new, |u| format!(" {word} {}", name(&u)));
        match &*self.shown_event(event) {
            Event::NodeAdded { node, parent, .. } => {
                format!("Added {} {}{}", node.node_type(), name(node), place("to", parent))
            }
            Event::NodeRemoved { node, parent, .. } => {
                format!("Removed {} {}{}", node.node_type(), name(node), place("from", parent))
            }
            Event::NodeUpdated { node, changes } => self.describe_changes(*node, changes),
            Event::NodeMoved { node, from, to } => {
                let top = if node.is_unit() { "the top level" } else { "no unit" };
                let [from, to] = [from, to].map(|unit| unit.as_ref().map_or_else(|| top.to_owned(), name));
                format!("Moved {} from {from} to {to}", self.titled(*node))
            }
            Event::MembersAdded { unit, members } => format!("Added {} to {}", seated(members), self.titled(*unit)),
            Event::MembersRemoved { unit, members } => {
                format!("Removed {} from {}", seated(members), self.titled(*unit))
            }
            Event::MembershipUpdated { person, unit, before, after } => {
                format!("{} in {}: {}", name(person), self.titled(*unit), describe_seat(before, after))
            }
            Event::EntriesAdded { group, entries } => format!("Added {} to {}", linked(entries), self.titled(*group)),
            Event::EntriesRemoved { group, entries } => {
                format!("Removed {} from {}", linked(entries), self.titled(*group))
            }
            Event::RelationSet { person, relation, before, after } => {
                let verb = if *relation == Relation::Superior { "reports to" } else { "works with" };
                let was = if before.is_empty() { String::new() } else { format!(" (was {})", linked(before)) };
                format!("{} now {verb} {}{was}", name(person), linked(after))
            }
            Event::ReviewerTableSet { before, after, .. } => {
                set_or_removed("reviewer table", |table| table.name.to_string(), before, after)
            }
            Event::SiteSet { before, after, .. } => {
                set_or_removed("site", |site| site.title.to_string(), before, after)
            }
            Event::GrantSet { before, after, .. } => match (before, after) {
                (None, Some(new)) => format!("Granted {} to {}", actions_on(new), self.titled(new.holder)),
                (Some(old), None) => format!("Revoked {} from {}", actions_on(old), self.titled(old.holder)),
                (_, Some(new)) => format!("Changed the grant of {} to {}", self.titled(new.holder), actions_on(new)),
                (None, None) => "Changed a grant".to_owned(),
            },
            Event::ExpirySet { before, after, .. } => match after.as_ref().or(before.as_ref()) {
                Some(expiry) => self.describe_expiry_set(expiry, after.is_some()),
                None => "Changed the end of a link".to_owned(),
            },
            Event::MergeSet { node, into, merged: true } => {
                format!("Merged {} into {}", self.titled(*node), name(into))
            }
            Event::MergeSet { node, into, .. } => format!("Separated {} from {} again", self.titled(*node), name(into)),
            Event::PrivateFieldsSet { before, after } => describe_private(before, after),
            Event::NoticePublished { to, .. } => format!("Published a notice to {}", self.titled(*to)),
            Event::PersonErased { person, .. } => format!("Erased a person, now erased-{}", person.serial()),
        }
    }

    fn describe_changes(&self, node: NodeNo, changes: &[FieldChange]) -> String {
        let shown = |value: &Value| {
            let text = match (value, self.value_json(value)) {
                (Value::Node(person), _) => self.name_of(*person),
                (_, Json::String(text)) => text,
                (_, json) => json.to_string(),
            };
            match text.char_indices().nth(MOST_SHOWN_CHARS) {
                Some((at, _)) => format!("{}…", &text[..at]),
                None => text,
            }
        };
        let is_shown = |change: &&FieldChange| change.field.spec().setter != Setter::Internal;
        let changes: Vec<&FieldChange> = changes.iter().filter(is_shown).collect();
        let who = self.titled(node);
        match changes[..] {
            [] => format!("Updated {who}"),
            [FieldChange { field: Field::Name, before: Some(old), after: Some(new) }] => {
                format!("Renamed {} {} to {}", node.node_type(), shown(old), shown(new))
            }
            [FieldChange { field: Field::Disabled, after, .. }] => {
                format!("{} {who}", if after.is_some() { "Disabled" } else { "Enabled" })
            }
            [FieldChange { field, after: Some(new), .. }] => {
                format!("Set the {} of {who} to {}", field.name(), shown(new))
            }
            [change @ FieldChange { field, .. }] if !change.is_hidden() => {
                format!("Cleared the {} of {who}", field.name())
            }
            _ => format!(
                "Changed the {} of {who}",
                series(changes.iter().map(|change| change.field.name().into_owned()))
            ),
        }
    }
}

fn describe_private(before: &PrivateFields, after: &PrivateFields) -> String {
    let only_in = |these: &PrivateFields, those: &PrivateFields| {
        let names = these.fields().iter().filter(|field| !those.covers(field)).map(|field| field.name().into_owned());
        Some(Vec::from_iter(names)).filter(|names| !names.is_empty()).map(|names| series(names.into_iter()))
    };
    match (only_in(after, before), only_in(before, after)) {
        (Some(hidden), Some(opened)) => format!("Made {hidden} private, and opened {opened} to every reader"),
        (Some(hidden), None) => format!("Made {hidden} private"),
        (None, Some(opened)) => format!("Opened {opened} to every reader"),
        (None, None) => "Changed the list of private fields".to_owned(),
    }
}

fn describe_seat(before: &Seat, after: &Seat) -> String {
    let title = after.job_title.as_ref().map_or_else(|| "no job title".to_owned(), |title| format!("now {title}"));
    let changes = [
        (before.job_title != after.job_title).then_some(title.as_str()),
        (before.chief != after.chief).then_some(if after.chief { "now a chief" } else { "no longer a chief" }),
        (before.pinned != after.pinned).then_some(if after.pinned { "now primary" } else { "no longer primary" }),
        (before.seniority != after.seniority).then_some("now in another place among their memberships"),
    ];
    let changes: Vec<&str> = changes.into_iter().flatten().collect();
    if changes.is_empty() { "membership changed".to_owned() } else { changes.join(", ") }
}
