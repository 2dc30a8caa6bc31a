//! The JSON document: units nested, and people and groups in lists, since each may be in many places.

use super::Scope;
use crate::document::{self, FIELDS, FORMAT, GROUP_KINDS, Key, Reviewer, UNIT_KINDS, VERSION};
use jiff::Timestamp;
use orgline_core::{Field, LinkRef, NodeNo, NodeRef, NodeType, Profile, Relation, ReviewerRule, ReviewerSource, Value};
use serde::{Serialize, Serializer, ser::SerializeMap};
use serde_json::json;
use std::collections::BTreeMap;

pub(super) struct Document<'s>(pub(super) &'s Scope<'s>);

/// Written one by one, so that no more than one is in memory.
struct Nodes<'s>(&'s Scope<'s>, &'s [NodeNo]);

struct Node<'s>(&'s Scope<'s>, NodeNo);

/// A field as the API shows it. `None` when it is unset, or names someone outside the export.
pub(super) fn value(scope: &Scope, profile: &Profile, field: &Field) -> Option<serde_json::Value> {
    fn name<T: PartialEq>(kinds: &[(&'static str, T)], kind: &T) -> Option<serde_json::Value> {
        kinds.iter().find(|(_, named)| named == kind).map(|&(name, _)| name.into())
    }
    match profile.get(field)? {
        Value::Node(person) => scope.id(*person).map(Into::into),
        Value::UnitKind(kind) => name(&UNIT_KINDS, kind),
        Value::GroupKind(kind) => name(&GROUP_KINDS, kind),
        Value::Number(number) if number.fract() == 0.0 && number.abs() < 1e15 => Some(json!(*number as i64)),
        value => Some(scope.view.value_json(value)),
    }
}

fn key(scope: &Scope, node: NodeNo) -> Option<Key> {
    Some(Key(NodeRef { node_type: node.node_type(), id: scope.id(node)? }))
}

fn until(scope: &Scope, link: &LinkRef) -> Option<Timestamp> {
    Some(Timestamp::from_microsecond(scope.view.until(link)?).unwrap_or(Timestamp::MAX))
}

/// Writes a list unless it is empty.
fn list<M: SerializeMap>(map: &mut M, key: &str, items: &[impl Serialize]) -> Result<(), M::Error> {
    if items.is_empty() { Ok(()) } else { map.serialize_entry(key, items) }
}

impl Serialize for Document<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let scope = self.0;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("format", FORMAT)?;
        map.serialize_entry("version", &VERSION)?;
        if let Some(top) = scope.subtree {
            map.serialize_entry("subtree", &scope.id(top))?;
        }
        if let Some(private) = scope.view.hidden_fields().cloned().or_else(|| scope.view.private_today()) {
            map.serialize_entry("privateFields", &private.names())?;
        }
        if scope.view.hidden_fields().is_some() {
            map.serialize_entry("withoutPrivate", &true)?;
        }
        for (key, nodes) in [("units", &scope.tops), ("people", &scope.people), ("groups", &scope.groups)] {
            map.serialize_entry(key, &Nodes(scope, nodes))?;
        }
        map.serialize_entry("grants", &grants(scope))?;
        if scope.subtree.is_none() {
            let table = |table: &orgline_core::ReviewerTable| document::ReviewerTable {
                id: table.id.to_string(),
                name: table.name.to_string(),
                rules: table.rules.iter().map(|held| rule(scope, held)).collect(),
            };
            let site = |site: &orgline_core::Site| document::Site {
                id: site.id.to_string(),
                title: site.title.to_string(),
                url: site.url.to_string(),
            };
            let tables: Vec<_> = scope.view.reviewer_tables().iter().map(|held| table(held)).collect();
            map.serialize_entry("reviewerTables", &tables)?;
            map.serialize_entry("sites", &scope.view.sites().iter().map(|held| site(held)).collect::<Vec<_>>())?;
        }
        list(&mut map, "merges", &merges(scope))?;
        map.end()
    }
}

/// Without them, the next file would bring a duplicate back into a store that was filled from this export.
fn merges(scope: &Scope) -> Vec<document::Merge> {
    let view = scope.view;
    let written = |(node, into): (NodeNo, NodeNo)| {
        let (node_type, profile) = (node.node_type(), view.last_profile(node)?);
        let text = |field| profile.text(&field).map(str::to_owned);
        // An id or a unique value that another node has taken since is that node's now.
        view.latest_holder(node_type, profile.id()).filter(|&latest| latest == node)?;
        let organization = view.parent_before_merge(node).map(|parent| view.organization(parent));
        Some(document::Merge {
            into: key(scope, into)?,
            id: profile.id().to_owned(),
            name: profile.name().to_owned(),
            parent: view.parent_before_merge(node).and_then(|parent| scope.id(parent).or_else(|| scope.id(into))),
            external_id: text(Field::ExternalId)
                .filter(|id| view.find_by_external_id(node_type, id).is_none_or(|holder| holder == into)),
            code: text(Field::Code)
                .filter(|code| view.unit_by_code(organization, code).is_none_or(|holder| holder == into)),
            email: text(Field::Email),
            login: text(Field::Login),
        })
    };
    view.merges().into_iter().filter_map(written).collect()
}

#[deny(clippy::wildcard_enum_match_arm)]
fn rule(scope: &Scope, rule: &ReviewerRule) -> document::Rule {
    let reviewer = |source: &ReviewerSource| match *source {
        ReviewerSource::Person(person) => scope.id(person).map(Reviewer::Person),
        ReviewerSource::Group(group) => scope.id(group).map(Reviewer::Group),
        ReviewerSource::Superior(nth) => Some(Reviewer::Superior(nth)),
        ReviewerSource::Chief(nth) => Some(Reviewer::Chief(nth)),
        ReviewerSource::Manager(nth) => Some(Reviewer::Manager(nth)),
        _ => None,
    };
    document::Rule {
        step: rule.step.as_deref().map(str::to_owned),
        covers: rule.covers.iter().filter_map(|&node| key(scope, node)).collect(),
        reviewers: rule.reviewers.iter().filter_map(reviewer).collect(),
    }
}

fn grants(scope: &Scope) -> Vec<document::Grant> {
    let holders = scope.units.iter().chain(&scope.people).chain(&scope.groups);
    let grants = holders.flat_map(|&holder| scope.view.grants(holder, None));
    let written = grants.filter_map(|grant| {
        Some(document::Grant {
            to: key(scope, grant.holder)?,
            namespace: grant.namespace.to_string(),
            resource: grant.resource.to_string(),
            resource_type: grant.resource_type,
            actions: grant.actions.iter().map(ToString::to_string).collect(),
            inherit: grant.inherit,
            until: until(scope, &LinkRef::of_grant(&grant)),
        })
    });
    written.collect()
}

impl Serialize for Nodes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.1.iter().map(|&node| Node(self.0, node)))
    }
}

impl Serialize for Node<'_> {
    /// Recurses once for each level of the tree, whose depth the core limits.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Node(scope, node) = *self;
        let mut map = serializer.serialize_map(None)?;
        self.write_fields(&mut map)?;
        match node.node_type() {
            NodeType::Person => self.write_person(&mut map)?,
            NodeType::Group => self.write_group(&mut map)?,
            NodeType::Unit => {
                map.serialize_entry("children", &Nodes(scope, &scope.view.children(node, true).to_vec()))?
            }
        }
        map.end()
    }
}

impl Node<'_> {
    fn write_fields<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        let Node(scope, node) = *self;
        let Some(profile) = scope.view.profile(node) else { return Ok(()) };
        map.serialize_entry("id", profile.id())?;
        for field in FIELDS.iter() {
            if let Some(value) = value(scope, &profile, field) {
                map.serialize_entry(&field.name(), &value)?;
            }
        }
        let attributes = profile.attributes();
        if attributes.is_empty() { Ok(()) } else { map.serialize_entry("attributes", &attributes) }
    }

    fn write_person<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        let Node(scope, person) = *self;
        let seats = scope.seats(person).into_iter().map(|(unit, seat)| document::Seat {
            unit,
            job_title: seat.job_title.as_deref().map(str::to_owned),
            primary: seat.primary.then_some(true),
            chief: seat.chief.then_some(true),
            until: until(scope, &LinkRef::Membership { person, unit: seat.unit }),
        });
        let stand_in = scope.view.profile(person).and_then(|profile| profile.node(&Field::StandIn));
        if let Some(end) = stand_in.filter(|&it| scope.holds(it)).and(until(scope, &LinkRef::StandIn { person })) {
            map.serialize_entry("standInUntil", &end)?;
        }
        list(map, "memberships", &seats.collect::<Vec<_>>())?;
        match scope.superiors(person) {
            (Some(manager), dotted) => list(map, "superiors", &[vec![manager], dotted].concat())?,
            (None, dotted) => list(map, "dottedLines", &dotted)?,
        }
        list(map, "colleagues", &scope.related(person, Relation::Colleague))
    }

    fn write_group<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        let Node(scope, group) = *self;
        map.serialize_entry("unit", &scope.view.parent(group).and_then(|unit| scope.id(unit)))?;
        let mut entries = scope.view.entries(group, true).to_vec();
        // An import creates one type after another, so only this order comes back the same.
        entries.sort_by_key(|entry| entry.node_type());
        list(map, "entries", &entries.iter().filter_map(|&entry| key(scope, entry)).collect::<Vec<_>>())?;
        let end = |entry| Some((until(scope, &LinkRef::Entry { group, entry })?, String::from(key(scope, entry)?)));
        let ends: BTreeMap<_, _> = entries.into_iter().filter_map(end).map(|(until, key)| (key, until)).collect();
        if ends.is_empty() { Ok(()) } else { map.serialize_entry("entriesUntil", &ends) }
    }
}
