//! The net difference between two views.

use super::{
    affected::affected_between,
    impacts::{Impact, impacts_between, impacts_on},
    links::links_between,
};
use crate::{Event, Listing, NodeNo, View};
use std::sync::{Arc, OnceLock};

/// What differs between two views of one store. Each part is worked out when it is first asked for, from the nodes
/// that the commits in between named.
#[derive(Clone)]
pub struct Diff(Arc<Parts>);

struct Parts {
    before: View,
    after: View,
    nodes: OnceLock<Nodes>,
    links: OnceLock<Vec<Event>>,
    impacts: OnceLock<Vec<Impact>>,
    affected: OnceLock<Vec<NodeNo>>,
}

#[derive(Default)]
struct Nodes {
    added: Vec<NodeNo>,
    removed: Vec<NodeNo>,
    moved: Vec<Event>,
    updated: Vec<Event>,
}

impl Diff {
    /// From one view to another, which may be earlier, later or a draft.
    pub fn between(before: View, after: View) -> Diff {
        Diff(Arc::new(Parts {
            before,
            after,
            nodes: OnceLock::new(),
            links: OnceLock::new(),
            impacts: OnceLock::new(),
            affected: OnceLock::new(),
        }))
    }

    /// The view that it starts from.
    pub fn before(&self) -> &View {
        &self.0.before
    }

    /// The view that it leads to.
    pub fn after(&self) -> &View {
        &self.0.after
    }

    /// To be read in [`Diff::after`].
    pub fn added(&self) -> Listing {
        Listing::of(self.after().clone(), self.nodes().added.clone())
    }

    /// To be read in [`Diff::before`].
    pub fn removed(&self) -> Listing {
        Listing::of(self.before().clone(), self.nodes().removed.clone())
    }

    /// An [`Event::NodeMoved`] for each unit or group with another parent.
    pub fn moved(&self) -> &[Event] {
        &self.nodes().moved
    }

    /// An [`Event::NodeUpdated`] for each node whose own fields differ.
    pub fn updated(&self) -> &[Event] {
        &self.nodes().updated
    }

    /// An event for each membership, group entry, relation, merge, erasure, grant, reviewer table, site and
    /// expiry that differs, and one for the private fields.
    pub fn links(&self) -> &[Event] {
        self.0.links.get_or_init(|| links_between(self.before(), self.after()))
    }

    /// Whether the two views hold the same facts.
    pub fn is_empty(&self) -> bool {
        let Nodes { added, removed, moved, updated } = self.nodes();
        added.is_empty() && removed.is_empty() && moved.is_empty() && updated.is_empty() && self.links().is_empty()
    }

    /// The people whose flat groups, resources, reviewers or manager differ, or who were disabled or enabled, whether
    /// or not a commit named them.
    pub fn impacts(&self) -> &[Impact] {
        self.0.impacts.get_or_init(|| impacts_between([self.before(), self.after()]))
    }

    /// The people of [`Diff::impacts`], in the same order. Finding them is much quicker than working out each impact.
    pub fn affected(&self) -> &[NodeNo] {
        self.0.affected.get_or_init(|| affected_between([self.before(), self.after()]))
    }

    /// The impacts on these people, such as a page of [`Diff::affected`].
    pub fn impacts_on(&self, people: &[NodeNo]) -> Vec<Impact> {
        let people: Vec<NodeNo> = people.iter().copied().filter(|node| node.is_person()).collect();
        impacts_on(&people, [self.before(), self.after()])
    }

    fn nodes(&self) -> &Nodes {
        self.0.nodes.get_or_init(|| {
            let (before, after, mut nodes) = (self.before(), self.after(), Nodes::default());
            let named = before.topics_between(after).into_iter().filter_map(|(topic, _)| topic.node());
            for node in after.in_order(named.collect()) {
                match (before.profile(node), after.profile(node)) {
                    (None, None) => {}
                    (None, Some(_)) => nodes.added.push(node),
                    (Some(_), None) => nodes.removed.push(node),
                    (Some(old), Some(new)) => {
                        let (from, to, changes) = (before.parent(node), after.parent(node), old.changes_to(&new));
                        nodes.moved.extend((from != to).then_some(Event::NodeMoved { node, from, to }));
                        nodes.updated.extend((!changes.is_empty()).then_some(Event::NodeUpdated { node, changes }));
                    }
                }
            }
            nodes
        })
    }
}
