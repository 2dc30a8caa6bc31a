//! Removes nodes, ending each link with an event of its own so that a revert can bring it back.

use crate::{
    Draft, Event, Field, Fields, Input, NodeNo, Refusal, Relation, View,
    projection::{List, PLACES},
    relations::Edit,
};

impl Draft {
    /// Removes these nodes in order. A unit comes after the units and groups that it holds.
    pub(crate) fn remove_all(&mut self, nodes: &[NodeNo]) -> Result<(), Refusal> {
        self.replace_in_rules(nodes, None)?;
        for &node in nodes {
            self.end_links(node)?;
            if let Some(profile) = self.view().stored_profile(node) {
                self.emit(Event::NodeRemoved { node, profile, parent: self.view().parent(node) })?;
            }
        }
        Ok(())
    }

    pub(crate) fn listed(&self, list: List) -> Vec<NodeNo> {
        self.view().scan(list).nodes().collect()
    }

    /// Ends the node's grants, its entries in groups and, for a person, their memberships.
    pub(crate) fn end_access(&mut self, node: NodeNo) -> Result<(), Refusal> {
        for (number, grant) in self.view().grants_of(node) {
            self.emit(Event::GrantSet { number, before: Some(grant), after: None })?;
        }
        for group in self.view().get(&PLACES, node).groups {
            self.unlist_all(group, &[node])?;
        }
        self.view().units_of(node).into_iter().try_for_each(|unit| self.unseat_all(unit, &[node]))
    }

    /// Sets a unit's owner, or a person's stand-in.
    pub(crate) fn refer_to(&mut self, referrer: NodeNo, person: Option<NodeNo>) -> Result<(), Refusal> {
        let field = if referrer.is_unit() { Field::Owner } else { Field::StandIn };
        let input = person.map_or(Input::Null, |person| Input::Person(self.view().id_of(person).to_string()));
        self.change_fields(referrer, &Fields::default().with(field, input))
    }

    pub(crate) fn end_links(&mut self, node: NodeNo) -> Result<(), Refusal> {
        self.end_access(node)?;
        if node.is_unit() {
            return self.unseat_all(node, &self.listed(List::Members(node)));
        }
        if node.is_group() {
            return self
                .unlist_all(node, &[self.listed(List::Nested(node)), self.listed(List::Members(node))].concat());
        }
        let others = [self.listed(List::Subordinates(node)), self.view().colleagues(node)];
        for (relation, others) in [Relation::Superior, Relation::Colleague].into_iter().zip(others) {
            others.into_iter().try_for_each(|other| self.edit_list(other, relation, Edit::Remove, &[node]))?;
            self.edit_list(node, relation, Edit::Replace, &[])?;
        }
        self.listed(List::Referrers(node)).into_iter().try_for_each(|referrer| self.refer_to(referrer, None))
    }
}

impl View {
    /// The nodes that are linked to this one or lie in it, and the node itself if a grant or a rule names it.
    pub(crate) fn attachments(&self, node: NodeNo) -> Vec<NodeNo> {
        use List::{Children, Kept, Members, Nested, Referrers, Subordinates};
        let lists =
            [Children(Some(node)), Kept(node), Members(node), Nested(node), Subordinates(node), Referrers(node)];
        let mut attached: Vec<NodeNo> = lists.into_iter().flat_map(|list| self.scan(list).nodes()).collect();
        attached.extend(self.get(&PLACES, node).groups);
        attached.extend(self.units_of(node).into_iter().chain(self.superiors(node)).chain(self.colleagues(node)));
        if self.size(List::Grants(node)).count(true) > 0 || self.indexed_tables().iter().any(|(_, t)| t.names(node)) {
            attached.push(node);
        }
        attached
    }
}
