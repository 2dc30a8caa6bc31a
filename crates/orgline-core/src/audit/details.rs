//! All that an event changed, in words. A summary is one short line; this leaves nothing out.
#![deny(clippy::wildcard_enum_match_arm)]

use crate::{
    Event, FieldChange, Grant, Link, LinkOrigin, LinkRef, NodeNo, PrivateFields, Profile, Relation, ReviewerRule,
    ReviewerSource, ReviewerTable, Seat, Site, Value, View, spell_time,
};
use serde_json::Value as Json;
use std::sync::Arc;

/// Stands for a private value that changed.
const HIDDEN: &str = "(private)";

/// One fact before and after an event. `None` is a fact that was not there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Detail {
    /// Whose fact it is. `None` for a reviewer table, a site or the private fields.
    pub node: Option<NodeNo>,
    /// Such as `email`, or `membership of unit Sales (sales)`.
    pub what: String,
    pub before: Option<String>,
    pub after: Option<String>,
}

fn detail(node: Option<NodeNo>, what: impl Into<String>, [before, after]: [Option<String>; 2]) -> Detail {
    Detail { node, what: what.into(), before, after }
}

/// The two sides of a fact that came, or else went.
fn sides(text: String, has_come: bool) -> [Option<String>; 2] {
    if has_come { [None, Some(text)] } else { [Some(text), None] }
}

fn joined(parts: impl IntoIterator<Item = Option<String>>) -> String {
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn spell_origin(origin: &LinkOrigin) -> Option<String> {
    origin.as_ref().map(|source| format!("from source {source}"))
}

fn spell_seat(seat: &Seat) -> String {
    let role = if seat.chief { "chief" } else { "member" };
    let title = seat.job_title.as_ref().map(|title| format!("job title {title}"));
    joined([Some(role.into()), title, seat.pinned.then(|| "chosen as primary".into()), spell_origin(&seat.origin)])
}

fn spell_grant(grant: &Arc<Grant>) -> String {
    let actions = if grant.actions.is_empty() { "access".into() } else { grant.actions.join(", ") };
    let reach = if grant.inherit { "" } else { ", not inherited" };
    format!("{actions} ({}{reach})", format!("{:?}", grant.resource_type).to_uppercase())
}

fn site_details(sites: [&Option<Arc<Site>>; 2]) -> Vec<Detail> {
    let Some(site) = sites.into_iter().flatten().next() else { return Vec::new() };
    let sides = sites.map(|site| site.as_ref().map(|site| format!("{}, {}", site.title, site.url)));
    vec![detail(None, format!("site {}", site.id), sides)]
}

impl View {
    /// Each fact that an event changed on the way from `before` to this view, with the names of that time.
    pub fn details(&self, before: &View, event: &Event) -> Vec<Detail> {
        Speller { before, after: self }.details(&self.shown_event(event))
    }
}

struct Speller<'v> {
    before: &'v View,
    after: &'v View,
}

impl Speller<'_> {
    fn called(&self, node: NodeNo) -> String {
        if self.after.last_profile(node).is_some() { self.after.called(node) } else { self.before.called(node) }
    }

    fn details(&self, event: &Event) -> Vec<Detail> {
        let one = |node: &NodeNo, what: &str, sides| vec![detail(Some(*node), what, sides)];
        match event {
            Event::NodeAdded { node, profile, parent } => {
                one(node, node.node_type().name(), sides(self.node(profile, *parent), true))
            }
            Event::NodeRemoved { node, profile, parent } => {
                one(node, node.node_type().name(), sides(self.node(profile, *parent), false))
            }
            Event::NodeUpdated { node, changes } => {
                changes.iter().map(|change| detail(Some(*node), change.field.name(), self.values(change))).collect()
            }
            Event::NodeMoved { node, from, to } => {
                one(node, "parent", [from, to].map(|unit| Some(self.called((*unit)?))))
            }
            Event::MembersAdded { unit, members } => self.seats(*unit, members, true),
            Event::MembersRemoved { unit, members } => self.seats(*unit, members, false),
            Event::MembershipUpdated { person, unit, before, after } => {
                let place =
                    |seat: &Seat| (before.seniority != after.seniority).then(|| format!("place {}", seat.seniority));
                let sides = [before, after].map(|seat| Some(joined([Some(spell_seat(seat)), place(seat)])));
                one(person, &format!("membership of {}", self.called(*unit)), sides)
            }
            Event::EntriesAdded { group, entries } => self.entries(*group, entries, true),
            Event::EntriesRemoved { group, entries } => self.entries(*group, entries, false),
            Event::RelationSet { person, relation, before, after } => {
                let what = if *relation == Relation::Superior { "superiors" } else { "colleagues" };
                one(person, what, [before, after].map(|links| self.links(links)))
            }
            Event::ReviewerTableSet { before, after, .. } => self.table([before.as_deref(), after.as_deref()]),
            Event::GrantSet { before, after, .. } => {
                let Some(grant) = after.as_ref().or(before.as_ref()) else { return Vec::new() };
                let what = format!("grant on {} in {}", grant.resource, grant.namespace);
                one(&grant.holder, &what, [before, after].map(|grant| grant.as_ref().map(spell_grant)))
            }
            Event::SiteSet { before, after, .. } => site_details([before, after]),
            Event::ExpirySet { before, after, .. } => {
                let Some(link) = after.as_ref().or(before.as_ref()).map(|it| &it.link) else { return Vec::new() };
                let ends = [before, after].map(|expiry| expiry.as_ref().map(|expiry| spell_time(expiry.until)));
                one(&link.node(), &format!("end of {}", self.link(link)), ends)
            }
            Event::PrivateFieldsSet { before, after } => {
                let names = |fields: &Arc<PrivateFields>| (!fields.is_empty()).then(|| fields.names().join(", "));
                vec![detail(None, "private fields", [before, after].map(names))]
            }
            Event::NoticePublished { to, payload } => {
                one(to, "notice", sides(payload.as_deref().unwrap_or("erased").into(), true))
            }
            Event::PersonErased { person, .. } => one(person, "personal data", sides("erased".into(), true)),
            Event::MergeSet { node, into, merged } => one(node, "merged into", sides(self.called(*into), *merged)),
        }
    }

    fn link(&self, link: &LinkRef) -> String {
        match link {
            LinkRef::Membership { unit, .. } => format!("membership of {}", self.called(*unit)),
            LinkRef::Entry { group, .. } => format!("entry in {}", self.called(*group)),
            LinkRef::Grant { namespace, resource, .. } => format!("grant on {resource} in {namespace}"),
            LinkRef::StandIn { .. } => "standIn".into(),
        }
    }

    fn values(&self, change: &FieldChange) -> [Option<String>; 2] {
        let spell = |value: &Option<Value>| match change.is_hidden() {
            true => Some(HIDDEN.into()),
            false => Some(self.value(value.as_ref()?)),
        };
        [&change.before, &change.after].map(spell)
    }

    fn value(&self, value: &Value) -> String {
        match (value.as_node(), self.after.value_json(value)) {
            (Some(person), _) => self.called(person),
            (None, Json::String(text)) if !matches!(value, Value::Json(_)) => text,
            (None, json) => json.to_string(),
        }
    }

    fn node(&self, profile: &Profile, parent: Option<NodeNo>) -> String {
        let fields =
            profile.fields().iter().map(|(field, value)| Some(format!("{} {}", field.name(), self.value(value))));
        joined(fields.chain([parent.map(|unit| format!("in {}", self.called(unit)))]))
    }

    fn seats(&self, unit: NodeNo, members: &[(NodeNo, Seat)], has_come: bool) -> Vec<Detail> {
        let what = format!("membership of {}", self.called(unit));
        members.iter().map(|(person, seat)| detail(Some(*person), &what, sides(spell_seat(seat), has_come))).collect()
    }

    fn entries(&self, group: NodeNo, entries: &[Link], has_come: bool) -> Vec<Detail> {
        let what = format!("entry in {}", self.called(group));
        let listed = |link: &Link| joined([Some("listed".into()), spell_origin(&link.origin)]);
        entries.iter().map(|link| detail(Some(link.node), &what, sides(listed(link), has_come))).collect()
    }

    fn links(&self, links: &[Link]) -> Option<String> {
        let link = |link: &Link| joined([Some(self.called(link.node)), spell_origin(&link.origin)]);
        (!links.is_empty()).then(|| links.iter().map(link).collect::<Vec<_>>().join("; "))
    }

    /// Its name and each of its rules, where they differ.
    fn table(&self, tables: [Option<&ReviewerTable>; 2]) -> Vec<Detail> {
        let Some(ReviewerTable { id, .. }) = tables.into_iter().flatten().next() else { return Vec::new() };
        let names = tables.map(|table| Some(table?.name.to_string()));
        let mut details = Vec::new();
        if names[0] != names[1] {
            details.push(detail(None, format!("reviewer table {id}"), names));
        }
        for at in 0..tables.into_iter().flatten().map(|table| table.rules.len()).max().unwrap_or(0) {
            let rules = tables.map(|table| table?.rules.get(at));
            if rules[0] != rules[1] {
                let what = format!("rule {} of reviewer table {id}", at + 1);
                details.push(detail(None, what, rules.map(|rule| Some(self.rule(rule?)))));
            }
        }
        details
    }

    fn rule(&self, ReviewerRule { step, covers, reviewers }: &ReviewerRule) -> String {
        let source = |source: &ReviewerSource| match *source {
            ReviewerSource::Person(node) | ReviewerSource::Group(node) => self.called(node),
            ReviewerSource::Superior(nth) => format!("superior {nth}"),
            ReviewerSource::Chief(nth) => format!("chief {nth}"),
            ReviewerSource::Manager(nth) => format!("manager {nth}"),
        };
        let or_nobody = |names: Vec<String>| if names.is_empty() { "nobody".into() } else { names.join(", ") };
        let covered = or_nobody(covers.iter().map(|node| self.called(*node)).collect());
        let step = step.as_ref().map(|step| format!(" at step {step}")).unwrap_or_default();
        format!("{covered}: reviewed{step} by {}", or_nobody(reviewers.iter().map(source).collect()))
    }
}
