//! Finds all the nodes that meet a condition, from the sets and indexes that lead to them.

use super::{
    condition::{Condition, Typed},
    indexes::{Effort, Stretch},
    order::{Position, SortKey},
};
use crate::{NodeNo, NodeType, View, limits::QUICK_ITEMS, projection::List};
use foldhash::HashSet;

/// Finding a set costs about as much as reading this many of its items.
const LOOK_UP: usize = 16;
/// A live query gathers for longer, because an index would wake it at nearly every commit.
const LIVE_ITEMS: usize = 16 * QUICK_ITEMS;

/// Gathers nodes, and gives up with `None` once it has read more than it may.
struct Gatherer<'v> {
    view: &'v View,
    items_left: usize,
}

impl Gatherer<'_> {
    fn spend(&mut self, items: usize) -> Option<()> {
        self.items_left = self.items_left.checked_sub(items)?;
        Some(())
    }

    fn take(&mut self, nodes: impl Iterator<Item = NodeNo>, found: &mut Vec<NodeNo>) -> Option<()> {
        let before = found.len();
        found.extend(nodes.take(self.items_left.saturating_add(1)));
        self.spend(LOOK_UP + found.len() - before)
    }

    fn all(&mut self, nodes: impl Iterator<Item = NodeNo>) -> Option<Vec<NodeNo>> {
        let mut found = Vec::new();
        self.take(nodes, &mut found).map(|()| found)
    }

    /// The items of these sets.
    fn listed(&mut self, lists: impl IntoIterator<Item = List>, include_disabled: bool) -> Option<Vec<NodeNo>> {
        let (view, mut found) = (self.view, Vec::new());
        for list in lists {
            self.take(view.scan_after(list, None, include_disabled).nodes(), &mut found)?;
        }
        Some(found)
    }

    /// The tops, and all that `below` leads to from them, each once.
    fn closure(&mut self, tops: &[NodeNo], below: impl Fn(NodeNo) -> Option<List>) -> Option<Vec<NodeNo>> {
        self.spend(tops.len())?;
        let view = self.view;
        let (mut seen, mut done) = (HashSet::default(), 0);
        let mut found: Vec<NodeNo> = tops.iter().copied().filter(|top| seen.insert(*top)).collect();
        while let Some(&node) = found.get(done) {
            if let Some(list) = below(node) {
                self.take(view.scan(list).nodes().filter(|next| seen.insert(*next)), &mut found)?;
            }
            done += 1;
        }
        Some(found)
    }

    fn containers_below(&mut self, tops: &[NodeNo]) -> Option<Vec<NodeNo>> {
        self.closure(tops, |node| Some(crate::groups::nested_list(node)))
    }

    fn below(&mut self, node_type: NodeType, top: NodeNo) -> Option<Vec<NodeNo>> {
        let subtree = |gatherer: &mut Self| gatherer.closure(&[top], |unit| Some(List::Children(Some(unit))));
        match node_type {
            NodeType::Person if top.is_person() => {
                Some(self.closure(&[top], |person| Some(List::Subordinates(person)))?.split_off(1))
            }
            NodeType::Person => {
                let containers = self.containers_below(&[top])?;
                self.listed(containers.into_iter().map(List::Members), true)
            }
            NodeType::Unit => Some(subtree(self)?.split_off(1)),
            NodeType::Group => {
                let units = subtree(self)?;
                self.listed(units.into_iter().map(List::Kept), true)
            }
        }
    }

    /// Those of the candidates that meet the condition.
    fn tested(&mut self, mut candidates: Vec<NodeNo>, condition: &Condition) -> Option<Vec<NodeNo>> {
        self.spend(candidates.len() * LOOK_UP / 2)?;
        candidates.retain(|&node| condition.holds(self.view, node));
        Some(candidates)
    }
}

impl View {
    /// These nodes, and every unit and group below them through the tree and through nesting, each once.
    pub(crate) fn containers_below(&self, tops: impl IntoIterator<Item = NodeNo>) -> Vec<NodeNo> {
        let mut gatherer = Gatherer { view: self, items_left: usize::MAX };
        gatherer.containers_below(&Vec::from_iter(tops)).expect("it may read any number")
    }

    /// In any order, and perhaps twice. `None` only if that takes more than the effort.
    pub(super) fn gather(&self, (node_type, condition): &Typed, effort: Effort) -> Option<Vec<NodeNo>> {
        let items_left = match effort {
            Effort::Quick if self.reads.is_some() => LIVE_ITEMS,
            Effort::Quick => QUICK_ITEMS,
            Effort::Any => usize::MAX,
        };
        let (mut gatherer, indexes) = (Gatherer { view: self, items_left }, &self.shared.lists);
        match condition {
            Condition::Listed { list, include_disabled } => {
                let mut nodes = gatherer.listed([*list], *include_disabled)?;
                nodes.retain(|node| node.node_type() == *node_type);
                Some(nodes)
            }
            Condition::Below(top) => gatherer.below(*node_type, *top),
            Condition::ReportsTo(manager) => {
                // Anyone may lie behind a subordinate who is disabled.
                let is_passed = |person| person == *manager || self.is_disabled(person);
                let below = gatherer.closure(&[*manager], |at| is_passed(at).then_some(List::Subordinates(at)))?;
                gatherer.tested(below, condition)
            }
            Condition::Can(check) => {
                gatherer.spend(self.count_grants(check, items_left) * LOOK_UP)?;
                let grantees = self.grantees(check);
                let containers = gatherer.containers_below(&grantees.deep)?.into_iter().chain(grantees.direct);
                let mut people = gatherer.listed(containers.map(List::Members), false)?;
                people.extend(grantees.people.into_iter().filter(|&person| self.is_enabled(person)));
                Some(people)
            }
            Condition::Text(needles) => (effort == Effort::Any).then(|| needles.find(self, Some(*node_type))),
            Condition::UpdatedSince(time) => {
                let ranking = self.ranking(*node_type, SortKey::Update, effort)?;
                let stretch = Stretch { above: Position::before_update(*time), below: None, descending: false };
                gatherer.all(ranking.pages(&stretch).flatten().copied())
            }
            Condition::Has(facet, value) => {
                gatherer.all(indexes.holders.get(&(*node_type, *facet), self, effort)?.of(*value))
            }
            Condition::TopManager | Condition::HasManager(_) | Condition::External(_) | Condition::Kind(_) => {
                let everyone = gatherer.listed([List::All(*node_type)], true)?;
                gatherer.tested(everyone, condition)
            }
        }
    }
}
