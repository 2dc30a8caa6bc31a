//! The model's nodes, as the rows that naive lists are made from.

use super::*;
use orgline_core::{GroupKind, NodeRef, View};
use serde_json::Value as Json;

/// All that lists go by. Nodes are named by their keys.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    pub key: String,
    pub name: String,
    pub order: Option<f64>,
    pub updated: Time,
    pub enabled: bool,
    pub is_role: bool,
    pub external: bool,
    /// The id, and what else a text can match beside the name.
    pub contacts: Vec<String>,
    pub titles: Vec<String>,
    pub location: Option<String>,
    pub tags: Vec<String>,
    pub desk: Option<Json>,
    pub parent: Option<String>,
    /// A person's units and superiors, and the groups that list the node.
    pub directly_in: Vec<String>,
    /// A person's flat groups and all above them; the units above a unit or a group.
    pub deeply_in: Vec<String>,
    pub manager: Option<String>,
    pub resources: Vec<&'static str>,
}

impl Model {
    /// The model has no clock, so the times of update are the view's.
    pub(crate) fn rows(&self, view: &View) -> Vec<Row> {
        let row = |Node { key, parent, fields }: &Node| {
            let (named, is_person) = (NodeRef::from_key(key).unwrap(), key.starts_with("person:"));
            let text = |field| self.text(key, field).map(str::to_owned);
            let seats = || self.seats.iter().filter(|seat| seat.person == *key);
            let links = firsts(&self.entries, key).chain(seconds(&self.superiors, key));
            Row {
                key: key.clone(),
                name: text(Field::Name).unwrap(),
                order: if let Some(Input::Number(order)) = fields.get(&Field::Order) { Some(*order) } else { None },
                updated: view.updated_at(view.resolve(&named).unwrap()),
                enabled: self.enabled(key),
                is_role: fields.get(&Field::Kind) == Some(&Input::GroupKind(GroupKind::Role)),
                external: fields.get(&Field::External) == Some(&Input::Flag(true)),
                contacts: [named.id].into_iter().chain(text(Field::Email)).collect(),
                titles: seats().filter_map(|seat| seat.title.clone()).collect(),
                location: text(Field::Location),
                tags: if let Some(Input::Tags(tags)) = fields.get(&Field::Tags) { tags.clone() } else { Vec::new() },
                desk: match fields.get(&Field::Attribute("desk".into())) {
                    Some(Input::Json(value)) => Some(value.clone()),
                    _ => None,
                },
                parent: parent.clone(),
                directly_in: seats().map(|seat| seat.unit.clone()).chain(links).collect(),
                deeply_in: if is_person { [self.flat(key), self.above(key)].concat() } else { self.ancestors(key) },
                manager: self.manager(key),
                resources: RESOURCES.into_iter().filter(|code| is_person && self.can(key, code, None)).collect(),
            }
        };
        self.nodes.iter().map(row).collect()
    }
}
