//! Keeps the indexes of nodes as they are added, changed, moved and removed, and checks what must be unique.

use super::{Caseless, aliases, ids};
use crate::{Field, FieldChange, NodeNo, Profile, Refusal, View, projection::*, refusal::refuse};
use smallvec::{SmallVec, smallvec};
use std::sync::Arc;

/// A number that sorts as `order` does, with none last.
fn rank_of(profile: &Profile) -> u64 {
    profile.order().map_or(u64::MAX, |order| {
        let bits = order.to_bits();
        if order.is_sign_negative() { !bits } else { bits | 1 << 63 }
    })
}

/// The list that holds a node under its parent.
fn list_under(node: NodeNo, parent: Option<NodeNo>) -> Option<List> {
    if node.is_unit() { Some(List::Children(parent)) } else { parent.map(List::Kept) }
}

impl View {
    pub(crate) fn check_new_node(
        &self,
        node: NodeNo,
        profile: &Profile,
        parent: Option<NodeNo>,
    ) -> Result<(), Refusal> {
        if self.find(node.node_type(), profile.id()).is_some() {
            refuse!(AlreadyExists, "{} {} already exists", node.node_type(), profile.id());
        }
        if node.is_unit() {
            self.check_depth(profile.id(), parent, 0)?;
        }
        self.check_profile(node, profile, parent)
    }

    pub(crate) fn check_changes(&self, node: NodeNo, changes: &[FieldChange]) -> Result<(), Refusal> {
        use Field::{Code, Disabled, ExternalId, Kind, Login, Source, SourceId};
        let constrained =
            changes.iter().any(|c| matches!(c.field, Code | Disabled | ExternalId | Kind | Login | Source | SourceId));
        match self.profile(node).filter(|_| constrained) {
            Some(before) => self.check_profile(node, &before.changed(changes), self.parent(node)),
            None => Ok(()),
        }
    }

    fn check_profile(&self, node: NodeNo, profile: &Profile, parent: Option<NodeNo>) -> Result<(), Refusal> {
        for (alias, field) in aliases(node.node_type(), profile).into_iter().zip([Field::ExternalId, Field::SourceId]) {
            if let Some(holder) = alias.and_then(|alias| self.alias_holder(&alias)).filter(|holder| *holder != node) {
                let id = profile.text(&field).unwrap_or_default();
                refuse!(AlreadyExists, "{} already has the {} {id}", self.label(holder), field.name());
            }
        }
        if node.is_unit() { self.check_unit(node, profile, parent) } else { self.check_login(node, profile) }
    }

    /// Every list in which the node stands by its rank.
    fn ranked_lists(&self, node: NodeNo) -> SmallVec<[List; 8]> {
        let place = self.get(&PLACES, node);
        let mut lists: SmallVec<[List; 8]> = smallvec![List::All(node.node_type())];
        lists.extend(list_under(node, place.parent));
        lists.extend(place.groups.iter().map(|&group| crate::groups::entry_list(group, node)));
        if node.is_person() {
            let seats = self.get(&SEATS, node);
            lists.extend(seats.iter().flat_map(|(unit, seat)| crate::people::seat_lists(*unit, seat, seats.len())));
            lists.extend(self.superiors(node).into_iter().map(List::Subordinates));
        }
        lists
    }
}

impl Editor {
    pub(crate) fn add_node(&mut self, node: NodeNo, profile: &Arc<Profile>, parent: Option<NodeNo>) {
        self.update(&COUNTERS, (), |counters| counters.nodes = counters.nodes.max(node.serial()));
        self.put(&RECORDS, node, Record { profile: Some(profile.clone()), present: true });
        self.put(ids(node.node_type()), profile.shared_id().clone(), Holder { node: Some(node), present: true });
        let (rank, disabled) = (rank_of(profile), profile.disabled());
        let has_stand_in = profile.get(&Field::StandIn).is_some();
        self.put(&PLACES, node, Place { rank, present: true, disabled, has_stand_in, parent, groups: SmallVec::new() });
        let presence = Presence::of(true, disabled);
        for list in std::iter::once(List::All(node.node_type())).chain(list_under(node, parent)) {
            self.set_presence(list, Slot::of(rank, node), presence);
        }
        self.index_fields(node, parent, None, Some(profile));
        if node.is_unit() {
            self.count_descendants(parent, presence.size());
        }
    }

    pub(crate) fn update_node(&mut self, node: NodeNo, changes: &[FieldChange]) {
        let Some(before) = self.stored_profile(node) else { return };
        let after = Arc::new(before.changed(changes));
        self.index_fields(node, self.parent(node), Some(&before), Some(&after));
        let (rank, disabled) = (rank_of(&after), after.disabled());
        if (rank, disabled) != (rank_of(&before), before.disabled()) {
            self.restand(node, rank, Presence::of(true, disabled));
            self.update(&PLACES, node, |place| (place.rank, place.disabled) = (rank, disabled));
        }
        if changes.iter().any(|change| change.field == Field::StandIn) {
            self.update(&PLACES, node, |place| place.has_stand_in = after.get(&Field::StandIn).is_some());
        }
        self.put(&RECORDS, node, Record { profile: Some(after), present: true });
    }

    pub(crate) fn move_node(&mut self, node: NodeNo, to: Option<NodeNo>) {
        let (from, (slot, presence)) = (self.parent(node), self.standing(node));
        for (parent, presence) in [(from, Presence::Absent), (to, presence)] {
            if let Some(list) = list_under(node, parent) {
                self.set_presence(list, slot, presence);
            }
        }
        if let Some(profile) = self.profile(node).filter(|_| node.is_unit()) {
            let name = fingerprint(profile.name());
            self.refile(node.to_bits(), Some((List::ByName(from), name)), Some((List::ByName(to), name)));
            self.move_counts(node, from, to);
        }
        self.update(&PLACES, node, |place| place.parent = to);
    }

    pub(crate) fn remove_node(&mut self, node: NodeNo) {
        let Some(profile) = self.stored_profile(node) else { return };
        self.restand(node, rank_of(&profile), Presence::Absent);
        self.index_fields(node, self.parent(node), Some(&profile), None);
        self.put(ids(node.node_type()), profile.shared_id().clone(), Holder { node: Some(node), present: false });
        self.update(&RECORDS, node, |record| record.present = false);
        self.put(&PLACES, node, Place::default());
    }

    /// Gives the node a new rank and presence in every list and count that holds it.
    fn restand(&mut self, node: NodeNo, rank: u64, presence: Presence) {
        let (old_slot, old_presence) = self.standing(node);
        let slot = Slot::of(rank, node);
        for list in self.ranked_lists(node) {
            if slot != old_slot {
                self.set_presence(list, old_slot, Presence::Absent);
            }
            self.set_presence(list, slot, presence);
        }
        let difference = presence.size().minus(old_presence.size());
        if node.is_unit() {
            self.count_descendants(self.parent(node), difference);
        } else if node.is_person() {
            for unit in self.units_over(self.units_of(node)) {
                self.count_heads(unit, difference);
            }
        }
    }

    fn index_fields(
        &mut self,
        node: NodeNo,
        parent: Option<NodeNo>,
        before: Option<&Profile>,
        after: Option<&Profile>,
    ) {
        let [old, new] = [before, after].map(|p| p.map(|p| aliases(node.node_type(), p)).unwrap_or_default());
        for (old, new) in old.into_iter().zip(new).filter(|(old, new)| old != new) {
            for (alias, holder) in [(old, None), (new, Some(node))] {
                if let Some(alias) = alias {
                    self.put(&ALIASES, alias.into(), holder);
                }
            }
        }
        let mut refile = |filed: &dyn Fn(&Profile) -> Option<(List, u64)>| {
            self.refile(node.to_bits(), before.and_then(filed), after.and_then(filed));
        };
        refile(&|profile| Some((List::Referrers(profile.references().next()?), 0)));
        refile(&|profile| Caseless::Id(node.node_type()).filed(profile));
        if node.is_person() {
            refile(&|profile| Caseless::Login.filed(profile));
            refile(&|profile| Caseless::Email.filed(profile));
        }
        if node.is_unit() {
            refile(&|profile| Some((List::ByName(parent), fingerprint(profile.name()))));
            refile(&|profile| Some((List::ByCode, fingerprint(profile.text(&Field::Code)?))));
        }
    }

    /// Replaces a grant, a reviewer table, a site, an expiry or the private fields.
    pub(crate) fn put_fact(&mut self, number: crate::FactNo, fact: Fact) {
        self.update(&COUNTERS, (), |counters| counters.facts = counters.facts.max(number));
        self.put(&FACTS, number, fact);
    }
}
