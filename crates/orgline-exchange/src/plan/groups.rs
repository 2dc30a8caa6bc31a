//! Settling groups, and then what they list.

use super::Planner;
use crate::{Location, Placement};
use foldhash::{HashMap, HashSet};
use orgline_core::{
    Command, Fields, NodeNo, NodeRef,
    NodeType::{Group, Person, Unit},
};

/// All that a group's records list.
#[derive(Default)]
struct Listed<'p> {
    entries: Vec<(NodeNo, &'p Location)>,
    /// Something in the list could not be found, so a sync cannot tell which entries have gone.
    has_gaps: bool,
}

impl<'p> Planner<'p> {
    pub(super) fn settle_groups(&mut self) {
        for (at, group) in self.roster.groups.iter().enumerate() {
            let record = &group.record;
            let place = match &group.unit {
                Placement::In(unit) => self.find(Unit, unit, None).map(Some),
                placement => self.top(placement),
            };
            let identity = self.identify_group(record, place);
            let unit = place.unwrap_or(self.under).map(|unit| self.id(unit));
            let spare = record.id.is_none().then(|| self.spare_id(Group)).flatten();
            let create = |id: Option<String>, fields| Command::CreateGroup {
                id: id.or(spare.clone()),
                unit: unit.clone(),
                fields,
            };
            let Some(node) = self.settle(Group, at, identity, create) else { continue };
            let is_first = self.claims.get(&node).is_some_and(|claim| claim.first == at);
            if is_first && place.is_some_and(|place| place != self.view().parent(node)) {
                let command = Command::UpdateGroup { id: self.id(node), unit: Some(unit), fields: Fields::default() };
                let moved = self.change(node, &command);
                self.check(&record.location, moved);
            }
        }
    }

    /// Entries end before any begins, so that turning a nesting round is no loop.
    pub(super) fn link_groups(&mut self) {
        let mut additions = Vec::new();
        for (group, location, listed) in self.listed_entries() {
            let wanted: HashSet<NodeNo> = listed.entries.iter().map(|&(entry, _)| entry).collect();
            let (ended, kept): (Vec<_>, Vec<_>) =
                self.view().entries(group, true).to_vec().into_iter().partition(|&entry| {
                    let origin = self.view().entry_origin(group, entry);
                    let origin = origin.as_deref();
                    if wanted.contains(&entry) {
                        self.adopts(origin)
                    } else {
                        !listed.has_gaps && self.may_unlist(entry, origin)
                    }
                });
            if !ended.is_empty() {
                self.decide(location, &Command::RemoveFromGroup { group: self.id(group), entries: self.refs(&ended) });
            }
            let mut present: HashSet<NodeNo> = kept.into_iter().collect();
            let missing: Vec<_> = listed.entries.into_iter().filter(|&(entry, _)| present.insert(entry)).collect();
            additions.push((group, missing));
        }
        for (group, missing) in additions {
            // Only a nested group can be refused, so each of those goes alone and the rest go together.
            for run in missing.chunk_by(|one, next| one.0.node_type() != Group && next.0.node_type() != Group) {
                let entries = self.refs(&run.iter().map(|&(entry, _)| entry).collect::<Vec<_>>());
                self.decide(run[0].1, &Command::AddToGroup { group: self.id(group), entries });
            }
        }
    }

    /// A full file decides on the people and groups that it covers. Few formats can list a unit, so those stay.
    fn may_unlist(&self, entry: NodeNo, origin: Option<&str>) -> bool {
        let is_covered = || self.claims.contains_key(&entry) || self.has_left(entry);
        self.is_own(origin) || (self.replaces(entry) && origin.is_none() && entry.node_type() != Unit && is_covered())
    }

    fn listed_entries(&mut self) -> Vec<(NodeNo, &'p Location, Listed<'p>)> {
        let (mut groups, mut places) = (Vec::new(), HashMap::default());
        for (at, record) in self.roster.groups.iter().enumerate() {
            let (Some(group), Some(entries)) = (self.nodes[Group as usize][at], &record.entries) else { continue };
            if self.is_left_alone(group) {
                continue;
            }
            let place = *places.entry(group).or_insert_with(|| {
                groups.push((group, &record.record.location, Listed::default()));
                groups.len() - 1
            });
            let listed = &mut groups[place].2;
            for (node_type, reference) in entries {
                let found = self.look_up(node_type.unwrap_or(Person), reference, None);
                listed.has_gaps |= found.is_err();
                let entry = self.check(&reference.location, found).flatten();
                listed.entries.extend(entry.map(|entry| (entry, &reference.location)));
            }
        }
        groups
    }

    fn refs(&self, nodes: &[NodeNo]) -> Vec<NodeRef> {
        nodes.iter().map(|&node| NodeRef { node_type: node.node_type(), id: self.id(node) }).collect()
    }
}
