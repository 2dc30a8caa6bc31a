//! Which commits fit a filter.

use crate::{
    Actor, Event, EventType, Link, NodeNo, NodeType, Revision, Seat, Time, View,
    projection::{Stamp, Topic, Touch},
};
use foldhash::HashMap;
use std::{borrow::Cow, ops::Range};

/// Each part that is given must hold.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct HistoryFilter {
    /// An event names this node.
    pub node: Option<NodeNo>,
    /// An event names this unit, or a node that was in its subtree just before or after the commit.
    pub under: Option<NodeNo>,
    pub actor: Option<String>,
    /// Empty for any. With `node` or `under`, the event that names the node is of one of these types.
    pub event_types: Vec<EventType>,
    /// At or after this time.
    pub since: Option<Time>,
    /// At or before this time.
    pub until: Option<Time>,
}

/// The revisions that fit a filter.
#[derive(Clone, Debug)]
pub struct History {
    span: Range<Stamp>,
    /// Those of the span that fit, in order. `None` when all do.
    chosen: Option<Vec<Stamp>>,
}

impl History {
    /// How many there are.
    pub fn total(&self) -> usize {
        self.chosen.as_ref().map_or(self.span.len(), Vec::len)
    }

    /// The `first` revisions that come after `after` in that direction, and whether there are more.
    pub fn page(&self, newest_first: bool, after: Option<Revision>, first: usize) -> (Vec<Revision>, bool) {
        let count_below = |revision: Revision| match &self.chosen {
            Some(chosen) => chosen.partition_point(|stamp| Revision::from(*stamp) < revision),
            None => (revision.saturating_sub(self.span.start.into()) as usize).min(self.total()),
        };
        let nth = |at: usize| Revision::from(self.chosen.as_ref().map_or(self.span.start + at as Stamp, |all| all[at]));
        if newest_first {
            let end = after.map_or(self.total(), count_below);
            ((0..end).rev().take(first).map(nth).collect(), end > first)
        } else {
            let rest = after.map_or(0, |after| count_below(after.saturating_add(1)))..self.total();
            (rest.clone().take(first).map(nth).collect(), rest.len() > first)
        }
    }

    /// Keeps those that are also in `stamps`, which is in order.
    fn narrow(&mut self, mut stamps: Vec<Stamp>) {
        stamps.retain(|stamp| self.span.contains(stamp));
        if let Some(chosen) = &self.chosen {
            stamps.retain(|stamp| chosen.binary_search(stamp).is_ok());
        }
        self.chosen = Some(stamps);
    }

    /// Keeps those that are in one of these lists.
    fn narrow_to_any(&mut self, lists: &[&[Stamp]]) {
        match &mut self.chosen {
            Some(chosen) => chosen.retain(|stamp| lists.iter().any(|list| list.binary_search(stamp).is_ok())),
            None => {
                let mut stamps = lists.concat();
                stamps.sort();
                stamps.dedup();
                self.narrow(stamps);
            }
        }
    }
}

/// For each unit, the commits that named something in its subtree.
#[derive(Default)]
pub(crate) struct SubtreeIndex {
    stamp: Stamp,
    by_unit: HashMap<NodeNo, Vec<Touch>>,
}

impl SubtreeIndex {
    pub(crate) fn retract(&mut self, head: Stamp) {
        if self.stamp > head {
            *self = SubtreeIndex::default();
        }
    }

    fn extend_to(&mut self, view: &View) {
        for stamp in self.stamp + 1..=view.stamp {
            let topics = view.shared.commits.read().topics(stamp - 1, stamp).to_vec();
            for then in [view.at_stamp(stamp - 1), view.at_stamp(stamp)] {
                for (node, types) in topics.iter().filter_map(|(topic, types)| Some((topic.node()?, *types))) {
                    for unit in then.subtrees_with(node) {
                        let touches = self.by_unit.entry(unit).or_default();
                        match touches.last_mut().filter(|touch| touch.stamp == stamp) {
                            Some(touch) => touch.types |= types,
                            None => touches.push(Touch { stamp, types }),
                        }
                    }
                }
            }
            self.stamp = stamp;
        }
    }
}

impl HistoryFilter {
    /// Whether a change to that node, in a commit that led from one view to the other, fits `node` and `under`.
    pub fn covers(&self, node: NodeNo, sides: [&View; 2]) -> bool {
        let is_under = |top| sides.iter().any(|view| view.subtrees_with(node).any(|unit| unit == top));
        self.node.is_none_or(|wanted| wanted == node) && self.under.is_none_or(is_under)
    }

    /// What fits `node`, `under` and `event_types` of an event, whose commit led from one view to the other.
    ///
    /// Of many who join or leave together it keeps those who fit, unless their unit or group itself does.
    pub fn part_of<'e>(&self, event: &'e Event, sides: [&View; 2]) -> Option<Cow<'e, Event>> {
        if !self.event_types.is_empty() && !self.event_types.contains(&event.event_type()) {
            return None;
        }
        if self.node.is_none() && self.under.is_none() {
            return Some(Cow::Borrowed(event));
        }
        let covers = |node| self.covers(node, sides);
        if !event.nodes().any(covers) {
            return None;
        }
        let seated = |members: &[(NodeNo, Seat)]| members.iter().filter(|(it, _)| covers(*it)).cloned().collect();
        let listed = |entries: &[Link]| entries.iter().filter(|entry| covers(entry.node)).cloned().collect();
        Some(Cow::Owned(match event {
            Event::MembersAdded { unit, members } if !covers(*unit) => {
                Event::MembersAdded { unit: *unit, members: seated(members) }
            }
            Event::MembersRemoved { unit, members } if !covers(*unit) => {
                Event::MembersRemoved { unit: *unit, members: seated(members) }
            }
            Event::EntriesAdded { group, entries } if !covers(*group) => {
                Event::EntriesAdded { group: *group, entries: listed(entries) }
            }
            Event::EntriesRemoved { group, entries } if !covers(*group) => {
                Event::EntriesRemoved { group: *group, entries: listed(entries) }
            }
            _ => return Some(Cow::Borrowed(event)),
        }))
    }
}

impl View {
    /// The units in whose subtree the node lies. One may come twice.
    fn subtrees_with(&self, node: NodeNo) -> impl Iterator<Item = NodeNo> {
        let homes = match node.node_type() {
            NodeType::Unit => [node].into_iter().collect(),
            NodeType::Person => self.units_of(node),
            NodeType::Group => self.parent(node).into_iter().collect(),
        };
        homes.into_iter().flat_map(|home| self.upwards(Some(home)))
    }

    /// The commits up to this revision that fit the filter.
    ///
    /// This does not ask whether the reader may see them. For a caller, go through [`View::past`].
    pub fn history(&self, filter: &HistoryFilter) -> History {
        let wanted = filter.event_types.iter().map(|event_type| event_type.bit()).reduce(|a, b| a | b).unwrap_or(!0);
        let fitting = |touches: &[Touch]| touches.iter().filter(|t| t.types & wanted != 0).map(|t| t.stamp).collect();
        let stamp_at = |time| self.shared.commits.read().stamp_at(time).min(self.stamp);
        let first = filter.since.map_or(0, |since| stamp_at(since.saturating_sub(1))) + 1;
        let mut history = History { span: first..filter.until.map_or(self.stamp, stamp_at) + 1, chosen: None };

        if let Some(unit) = filter.under {
            let mut index = self.shared.subtrees.lock();
            index.extend_to(self);
            history.narrow(fitting(index.by_unit.get(&unit).map_or(&[], Vec::as_slice)));
        }
        if let Some(node) = filter.node {
            history.narrow(self.shared.touches.read(Topic::of_node(node), self.stamp, fitting));
        }
        let person = filter.actor.as_ref().and_then(|actor| self.latest_holder(NodeType::Person, actor));
        let commits = self.shared.commits.read();
        if let Some(actor) = &filter.actor {
            let actors = [Actor::Named(actor.as_str().into())].into_iter().chain(person.map(Actor::Person));
            history.narrow_to_any(&actors.map(|actor| commits.by_actor(&actor)).collect::<Vec<_>>());
        }
        if !filter.event_types.is_empty() {
            let types = EventType::NAMED.iter().filter(|(_, event_type)| event_type.bit() & wanted != 0);
            history.narrow_to_any(&types.map(|(_, event_type)| commits.by_type(*event_type)).collect::<Vec<_>>());
        }
        history
    }
}
