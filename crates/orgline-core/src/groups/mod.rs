//! Groups, and who is in what through the tree and through nesting.

mod reach;
mod rules;

pub(crate) use reach::Reach;

use crate::{Field, GroupKind, Link, LinkOrigin, NodeNo, View, draft::distinct, projection::*};

/// The list of a group that holds that entry. People lie apart, so that a walk through nesting skips them.
pub(crate) fn entry_list(group: NodeNo, entry: NodeNo) -> List {
    if entry.is_person() { List::Members(group) } else { List::Nested(group) }
}

/// The list of the units and groups whose people are also this container's.
pub(crate) fn nested_list(container: NodeNo) -> List {
    if container.is_unit() { List::Children(Some(container)) } else { List::Nested(container) }
}

impl View {
    pub(crate) fn group_kind(&self, group: NodeNo) -> GroupKind {
        self.last_profile(group).map_or(GroupKind::Group, |profile| profile.group_kind())
    }

    /// The groups that list the node directly.
    pub fn groups_of(&self, node: NodeNo) -> Vec<NodeNo> {
        self.in_order(self.read(&PLACES, &node, |place| place.groups.to_vec()))
    }

    /// Where the group's link to that entry came from.
    pub fn entry_origin(&self, group: NodeNo, entry: NodeNo) -> LinkOrigin {
        self.get(&ENTRY_ORIGINS, (group, entry))
    }

    pub(crate) fn entry(&self, group: NodeNo, node: NodeNo) -> Option<Link> {
        let listed = self.read(&PLACES, &node, |place| place.groups.binary_search(&group).is_ok());
        listed.then(|| Link { node, origin: self.entry_origin(group, node) })
    }

    /// Every unit and group that the person is in, through ancestors and nesting, each once.
    pub fn flat_groups(&self, person: NodeNo) -> Vec<NodeNo> {
        self.reach(person).in_order()
    }

    /// For access lists: `anyone`, `authenticated`, and the keys of the person and their flat groups.
    pub fn principals(&self, person: NodeNo) -> Vec<String> {
        let mut principals = vec!["anyone".to_owned()];
        if !self.is_disabled(person) {
            principals.push("authenticated".to_owned());
            principals.extend([person].into_iter().chain(self.flat_groups(person)).map(|node| self.key(node)));
        }
        principals
    }

    /// Whether the person is enabled and has the node among their flat groups.
    pub fn is_in(&self, person: NodeNo, node: NodeNo) -> bool {
        let reach = self.reach_until(person, Some(node));
        !reach.disabled && person != node && reach.holds(node)
    }

    /// Whether a notice to that node is for this person.
    pub fn reaches(&self, person: NodeNo, to: NodeNo) -> bool {
        if person == to { self.exists(person) && !self.is_disabled(person) } else { self.is_in(person, to) }
    }

    /// One shortest chain of units and groups from the person to the node, which ends it.
    pub fn why(&self, person: NodeNo, node: NodeNo) -> Option<Vec<NodeNo>> {
        self.reach_until(person, Some(node)).chain_to(node)
    }

    /// The services of the licence groups among the person's flat groups.
    pub fn licensed_services(&self, person: NodeNo) -> Vec<String> {
        let groups = self.flat_groups(person).into_iter().filter(|node| node.is_group());
        let licences = groups.filter_map(|group| self.profile(group)).filter(|p| p.group_kind() == GroupKind::License);
        distinct(licences.filter_map(|profile| Some(profile.text(&Field::Service)?.to_owned())).collect())
    }

    /// The enabled people in a unit or a group; with `deep`, everyone whose flat groups hold it.
    pub fn member_count(&self, node: NodeNo, deep: bool) -> usize {
        match (deep, node.is_unit()) {
            (false, _) => self.size(List::Members(node)).count(false),
            (true, true) => self.enabled_heads(node) as usize,
            (true, false) => self.members(node, true, false).total(),
        }
    }

    /// The people directly in these units and groups, in order, each once.
    pub(crate) fn people_in(&self, containers: impl IntoIterator<Item = NodeNo>, include_disabled: bool) -> Vec<Slot> {
        let members = |container| self.scan_after(List::Members(container), None, include_disabled);
        let mut people: Vec<Slot> = containers.into_iter().flat_map(members).collect();
        people.sort_unstable();
        people.dedup();
        people
    }

    /// Everyone whose flat groups hold one of these units and groups.
    pub(crate) fn people_below(&self, tops: impl IntoIterator<Item = NodeNo>, include_disabled: bool) -> Vec<Slot> {
        self.people_in(self.containers_below(tops), include_disabled)
    }
}

impl Editor {
    pub(crate) fn set_entry(&mut self, group: NodeNo, link: &Link, listed: bool) {
        self.update(&PLACES, link.node, |place| match (place.groups.binary_search(&group), listed) {
            (Err(at), true) => place.groups.insert(at, group),
            (Ok(at), false) => drop(place.groups.remove(at)),
            _ => {}
        });
        let (slot, presence) = self.standing(link.node);
        self.set_presence(entry_list(group, link.node), slot, if listed { presence } else { Presence::Absent });
        if link.origin.is_some() {
            self.put(&ENTRY_ORIGINS, (group, link.node), link.origin.clone().filter(|_| listed));
        }
    }
}
