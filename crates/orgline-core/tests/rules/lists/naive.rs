//! Lists the slow way: one row for each node, filtered and sorted from end to end.

use super::random::{ATTRIBUTES, NAMES, TEXTS};
use crate::model::RESOURCES;
use crate::model::Row;
use orgline_core::*;
use serde_json::Value as Json;

/// Oldest first, from questions about single nodes, which use no list index.
pub(super) fn rows_of(view: &View) -> Vec<Row> {
    let mut nodes = NodeType::ALL.map(|node_type| view.list(node_type, &Filter::everything(), None).to_vec()).concat();
    nodes.sort_by_key(|node| node.serial());
    let row = |node: NodeNo| {
        let (profile, is_person) = (view.profile(node).unwrap(), node.node_type() == NodeType::Person);
        let text = |field| profile.text(&field).map(str::to_owned);
        let seats = view.memberships(node);
        let direct = [seats.iter().map(|seat| seat.unit).collect(), view.superiors(node), view.groups_of(node)];
        let mut deep = if is_person { view.flat_groups(node) } else { Vec::new() };
        deep.extend(std::iter::successors(view.parent(node), |&unit| view.parent(unit)));
        let mut above = view.superiors(node);
        while let Some(superior) = above.pop() {
            if !deep.contains(&superior) {
                deep.push(superior);
                above.extend(view.superiors(superior));
            }
        }
        let checks = RESOURCES.map(|resource| AccessCheck::new("app", resource, None));
        let allowed = RESOURCES.into_iter().zip(view.can_each(node, &checks)).filter(|(_, can)| is_person && *can);
        Row {
            key: view.key(node),
            name: profile.name().into(),
            order: profile.order(),
            updated: view.updated_at(node),
            enabled: !profile.disabled(),
            is_role: profile.group_kind() == GroupKind::Role,
            external: profile.flag(&Field::External),
            contacts: [profile.id().to_owned()].into_iter().chain(text(Field::Email)).collect(),
            titles: seats.iter().filter_map(|seat| Some(seat.job_title.as_ref()?.to_string())).collect(),
            location: text(Field::Location),
            tags: profile.tags().iter().map(|tag| tag.to_string()).collect(),
            desk: profile.attributes().remove("desk"),
            parent: view.parent(node).map(|parent| view.key(parent)),
            directly_in: direct.concat().into_iter().map(|other| view.key(other)).collect(),
            deeply_in: deep.into_iter().map(|other| view.key(other)).collect(),
            manager: view.manager(node).map(|manager| view.key(manager)),
            resources: allowed.map(|(resource, _)| resource).collect(),
        }
    };
    nodes.into_iter().map(row).collect()
}

/// Which list.
#[derive(Clone, Debug)]
pub(super) enum Source {
    /// The filter's `within` is the node with that key.
    Filtered(NodeType, Option<String>, Box<Filter>),
    Roots,
    Entries(String, bool),
    Reports(String),
    TopManagers,
    WhoCan(&'static str),
}

#[derive(Clone, Debug)]
pub(super) struct Question(pub Source, pub Option<Sort>);

impl Question {
    /// `None` when a node that it names does not exist.
    pub(super) fn ask(&self, view: &View) -> Option<Listing> {
        let find = |key: &str| view.resolve(&NodeRef::from_key(key)?).ok();
        let listing = match &self.0 {
            Source::Filtered(node_type, within, filter) => {
                let mut filter = (**filter).clone();
                filter.within = within.as_deref().map_or(Some(None), |key| find(key).map(Some))?;
                return Some(view.list(*node_type, &filter, self.1));
            }
            Source::Roots => view.organizations(None),
            Source::Entries(group, include_disabled) => view.entries(find(group)?, *include_disabled),
            Source::Reports(person) => view.reports(find(person)?, None),
            Source::TopManagers => view.top_managers(),
            Source::WhoCan(resource) => view.people_who_can("app", resource, None),
        };
        Some(listing.sorted(self.1))
    }

    pub(super) fn answer<'r>(&self, rows: &'r [Row]) -> Vec<&'r str> {
        let enabled_people = || rows.iter().filter(|row| row.enabled && row.key.starts_with("person:"));
        let mut found: Vec<&Row> = match &self.0 {
            Source::Filtered(node_type, within, filter) => {
                let passes = |row: &&Row| row.key.starts_with(node_type.name()) && passes(row, within.as_ref(), filter);
                rows.iter().filter(passes).collect()
            }
            Source::Roots => {
                rows.iter().filter(|row| row.enabled && row.key.starts_with("unit:") && row.parent.is_none()).collect()
            }
            Source::Entries(group, all) => {
                rows.iter().filter(|row| (row.enabled || *all) && row.directly_in.contains(group)).collect()
            }
            Source::Reports(person) => enabled_people().filter(|row| row.manager.as_ref() == Some(person)).collect(),
            Source::TopManagers => {
                let above = enabled_people().flat_map(|row| row.directly_in.iter().chain(&row.manager));
                let leaders: std::collections::HashSet<&String> = above.collect();
                let is_led = |row: &Row| row.directly_in.iter().any(|key| key.starts_with("person:"));
                enabled_people()
                    .filter(|row| row.manager.is_none() && (is_led(row) || leaders.contains(&row.key)))
                    .collect()
            }
            Source::WhoCan(resource) => rows.iter().filter(|row| row.resources.contains(resource)).collect(),
        };
        // These sorts are stable, so equals stay in order of creation.
        match self.1 {
            None => found.sort_by(|a, b| a.order.unwrap_or(f64::MAX).total_cmp(&b.order.unwrap_or(f64::MAX))),
            Some(Sort::Name | Sort::NameDesc) => found.sort_by_cached_key(|row| place_of_name(row)),
            Some(Sort::UpdatedAsc | Sort::UpdatedDesc) => found.sort_by_key(|row| row.updated),
            Some(Sort::CreatedAsc | Sort::CreatedDesc) => {}
            Some(other) => panic!("the model lacks {other:?}"),
        }
        if matches!(self.1, Some(Sort::NameDesc | Sort::UpdatedDesc | Sort::CreatedDesc)) {
            found.reverse();
        }
        found.into_iter().map(|row| &*row.key).collect()
    }
}

fn place_of_name(row: &Row) -> usize {
    NAMES.iter().position(|equals| equals.contains(&&*row.name)).unwrap_or_else(|| panic!("no place for {row:?}"))
}

fn passes(row: &Row, within: Option<&String>, filter: &Filter) -> bool {
    let is_within = |key: &String| match (filter.deep, row.key.starts_with("person:")) {
        (true, _) => row.deeply_in.contains(key),
        (false, true) => row.directly_in.contains(key),
        (false, false) => row.parent.as_ref() == Some(key),
    };
    let has = |wanted: &Option<String>, held: &[String]| {
        wanted.as_ref().is_none_or(|wanted| held.iter().any(|held| held.to_lowercase() == wanted.to_lowercase()))
    };
    let matches = |text: &String| {
        let (_, names) = TEXTS.iter().find(|(known, _)| known == text).unwrap();
        names.contains(&&*row.name) || row.contacts.iter().any(|contact| contact.to_lowercase().contains(text))
    };
    let place_of = |value: &Json| ATTRIBUTES.iter().position(|equals| equals.contains(&&*value.to_string())).unwrap();
    (row.enabled || filter.include_disabled)
        && within.is_none_or(is_within)
        && filter.text.as_ref().is_none_or(matches)
        && filter.updated_since.is_none_or(|since| row.updated >= since)
        && filter.kind.is_none_or(|kind| row.is_role == (kind == GroupKind::Role))
        && has(&filter.job_title, &row.titles)
        && has(&filter.location, row.location.as_slice())
        && has(&filter.tag, &row.tags)
        && filter.attributes.iter().all(|(_, value)| row.desk.as_ref().map(place_of) == Some(place_of(value)))
        && filter.external.is_none_or(|external| row.external == external)
        && filter.has_manager.is_none_or(|has_manager| row.manager.is_some() == has_manager)
}
