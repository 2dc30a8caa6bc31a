//! Creating and changing groups, and what they may list.

use crate::{
    Draft, Event, Fields, Link, MAX_DEPTH, NodeNo, NodeRef, NodeType, Refusal, View,
    draft::distinct,
    projection::{List, PLACES},
    refusal::refuse,
    relations::longest_chain,
};

impl Draft {
    pub(crate) fn create_group(
        &mut self,
        id: Option<&str>,
        unit: Option<&str>,
        fields: &Fields,
    ) -> Result<NodeNo, Refusal> {
        let parent = self.named_unit(unit)?;
        let (node, profile) = self.new_node(NodeType::Group, id, parent, fields)?;
        self.need_right_to(profile.group_kind())?;
        self.emit(Event::NodeAdded { node, profile, parent }).map(|()| node)
    }

    /// The named group, if the caller may change one of its kind.
    pub(crate) fn group_to_change(&self, id: &str) -> Result<NodeNo, Refusal> {
        let group = self.named(NodeType::Group, id)?;
        self.need_right_to(self.view().group_kind(group)).map(|()| group)
    }

    pub(crate) fn update_group(
        &mut self,
        id: &str,
        unit: Option<Option<&str>>,
        fields: &Fields,
    ) -> Result<NodeNo, Refusal> {
        let node = self.group_to_change(id)?;
        let from = self.view().parent(node);
        let to = unit.map_or(Ok(from), |unit| self.named_unit(unit))?;
        self.change_fields(node, fields)?;
        if from != to {
            self.emit(Event::NodeMoved { node, from, to })?;
        }
        Ok(node)
    }

    fn named_entries(&self, entries: &[NodeRef]) -> Result<Vec<NodeNo>, Refusal> {
        entries.iter().map(|entry| self.named_ref(entry)).collect::<Result<_, _>>().map(distinct)
    }

    pub(crate) fn add_to_group(&mut self, group: &str, entries: &[NodeRef]) -> Result<NodeNo, Refusal> {
        let group = self.group_to_change(group)?;
        let new = self.named_entries(entries)?.into_iter().filter(|&node| self.view().entry(group, node).is_none());
        let entries: Vec<Link> = new.map(|node| Link { node, origin: self.origin.clone() }).collect();
        if !entries.is_empty() {
            self.emit(Event::EntriesAdded { group, entries })?;
        }
        Ok(group)
    }

    pub(crate) fn remove_from_group(&mut self, group: &str, entries: &[NodeRef]) -> Result<NodeNo, Refusal> {
        let group = self.group_to_change(group)?;
        self.unlist_all(group, &self.named_entries(entries)?).map(|()| group)
    }

    /// Passes over what the group does not list.
    pub(crate) fn unlist_all(&mut self, group: NodeNo, nodes: &[NodeNo]) -> Result<(), Refusal> {
        let entries: Vec<Link> = nodes.iter().filter_map(|&node| self.view().entry(group, node)).collect();
        if entries.is_empty() { Ok(()) } else { self.emit(Event::EntriesRemoved { group, entries }) }
    }
}

impl View {
    pub(crate) fn check_nesting(&self, group: NodeNo, entries: &[Link]) -> Result<(), Refusal> {
        let nested: Vec<NodeNo> = entries.iter().map(|link| link.node).filter(|node| node.is_group()).collect();
        if nested.is_empty() {
            return Ok(());
        }
        let (id, above) = (self.id_of(group), self.reach(group));
        match nested.iter().find(|&&entry| above.holds(entry)) {
            Some(&entry) if entry == group => refuse!(Cycle, "group {id} cannot list itself"),
            Some(&entry) => refuse!(Cycle, "group {id} cannot list {}, which it is already in", self.label(entry)),
            None => {}
        }
        let up = longest_chain(vec![group], |node| self.get(&PLACES, node).groups);
        let down = longest_chain(nested, |node| self.scan(List::Nested(node)).nodes().filter(|node| node.is_group()));
        if up + 1 + down > MAX_DEPTH {
            refuse!(Limit, "group {id} would take nesting past its depth limit of {MAX_DEPTH}");
        }
        Ok(())
    }
}
