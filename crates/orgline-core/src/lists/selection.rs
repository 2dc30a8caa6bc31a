//! The nodes of a type that meet some conditions, in some order. Whichever is the more selective leads.

use super::{
    condition::{Condition, Typed},
    indexes::{Effort, NodeSet, Ranking, Shortlist, Stretch},
    order::{Order, Position, SortKey},
    paging::{Items, Walk},
};
use crate::{NodeNo, NodeType, Refusal, View, limits::QUICK_ITEMS, projection::List};
use fixedbitset::FixedBitSet;
use smallvec::{SmallVec, smallvec};
use std::sync::{Arc, OnceLock};

/// Up to this many nodes are tested and sorted one by one, with no further index.
const FEW: usize = 32;
/// For each node that is wanted, up to this many of a ranking are looked at. Beyond that a shortlist is made.
const MOST_SIFTED: usize = 64;

/// The selected nodes are those in all of these. The smallest comes first.
type Sets = SmallVec<[Set; 3]>;

#[derive(Clone)]
struct Set {
    nodes: Arc<NodeSet>,
    /// Its place among the selection's conditions.
    condition: usize,
}

fn is_in_all(sets: &[Set], node: NodeNo) -> bool {
    sets.iter().all(|set| set.nodes.contains(node))
}

#[derive(Clone)]
pub(super) struct Selection {
    node_type: NodeType,
    /// Those that are likely to be narrow come first.
    conditions: SmallVec<[Typed; 3]>,
    order: Order,
    sets: OnceLock<Sets>,
}

impl Selection {
    /// There must be a condition.
    pub(super) fn new(node_type: NodeType, conditions: impl IntoIterator<Item = Condition>) -> Selection {
        let conditions = conditions.into_iter().map(|condition| (node_type, condition)).collect();
        Selection { node_type, conditions, order: Order::of(None), sets: OnceLock::new() }
    }

    pub(super) fn in_order(self, order: Order) -> Selection {
        Selection { order, ..self }
    }

    /// A live query reads more nodes one by one, because an index would wake it at nearly every commit.
    fn is_few(view: &View, set: &Set) -> bool {
        set.nodes.len() <= if view.reads.is_some() { QUICK_ITEMS } else { FEW }
    }

    fn sets(&self, view: &View, effort: Effort) -> Option<&Sets> {
        if let Some(sets) = self.sets.get() {
            return Some(sets);
        }
        let (mut sets, mut left) = (Sets::new(), SmallVec::<[usize; 4]>::from_iter(0..self.conditions.len()));
        // What is quick to find comes first, since it may leave so few that the rest need no set.
        for effort in std::iter::once(Effort::Quick).chain((effort == Effort::Any).then_some(effort)) {
            left.retain(|&mut condition| {
                let is_needed = !sets.iter().any(|set| Selection::is_few(view, set));
                let nodes = is_needed.then(|| view.meeting(&self.conditions[condition], effort)).flatten();
                nodes.map(|nodes| sets.push(Set { nodes, condition })).is_none()
            });
        }
        sets.sort_unstable_by_key(|set| set.nodes.len());
        if let [smallest, others @ ..] = &sets[..]
            && Selection::is_few(view, smallest)
        {
            let meets_rest = |node| left.iter().all(|&condition| self.conditions[condition].1.holds(view, node));
            let nodes = smallest.nodes.filtered(|node| is_in_all(others, node) && meets_rest(node));
            sets = smallvec![Set { nodes: Arc::new(NodeSet::of(nodes)), ..*smallest }];
        } else if !left.is_empty() {
            return None;
        }
        Some(self.sets.get_or_init(|| sets))
    }

    fn all_sets(&self, view: &View) -> &Sets {
        self.sets(view, Effort::Any).expect("any effort is enough")
    }

    fn ranking(&self, view: &View, effort: Effort) -> Option<Arc<Ranking>> {
        view.ranking(self.node_type, self.order.key, effort)
    }

    fn shortlist(&self, view: &View, set: &Set, effort: Effort) -> Option<Arc<Shortlist>> {
        view.shared.lists.shortlists.get(&(self.conditions[set.condition].clone(), self.order.key), view, effort)
    }

    /// The set's bits, if it holds enough of all the nodes to be sifted from their ranking.
    fn dense<'s>(&self, view: &View, set: &'s Set) -> Option<&'s FixedBitSet> {
        let everyone = view.unrecorded().size(List::All(self.node_type)).count(true);
        set.nodes.bits().filter(|_| everyone <= set.nodes.len() * MOST_SIFTED / 2)
    }

    /// Whether it needs no large index that has first to be built.
    pub(super) fn is_quick(&self, view: &View) -> bool {
        let Some([smallest, ..]) = self.sets(view, Effort::Quick).map(Sets::as_slice) else { return false };
        let is_in_order = || {
            smallest.nodes.len() <= QUICK_ITEMS
                || self.dense(view, smallest).is_some()
                || self.shortlist(view, smallest, Effort::Quick).is_some()
        };
        Selection::is_few(view, smallest) || (self.ranking(view, Effort::Quick).is_some() && is_in_order())
    }

    pub(super) fn total(&self, view: &View) -> usize {
        if let Some(total) = self.counted_total(view) {
            return total;
        }
        let sets = self.all_sets(view);
        let bits: Option<SmallVec<[_; 3]>> = sets.iter().map(|set| set.nodes.bits()).collect();
        match bits.as_deref() {
            _ if sets.len() == 1 => sets[0].nodes.len(),
            Some([first, second]) => first.intersection_count(second),
            Some([first, others @ ..]) => {
                let mut common = (*first).clone();
                others.iter().for_each(|other| common.intersect_with(other));
                common.count_ones(..)
            }
            _ => sets[0].nodes.filtered(|node| is_in_all(&sets[1..], node)).len(),
        }
    }

    /// The total, where the projections keep it.
    fn counted_total(&self, view: &View) -> Option<usize> {
        use Condition::{Below, Listed};
        match &self.conditions[..] {
            [(_, Listed { list: List::Nested(_), .. })] => None,
            [(_, Listed { list, include_disabled })] => Some(view.size(*list).count(*include_disabled)),
            [(NodeType::Person, Below(top))] if top.is_unit() => Some(view.headcount(*top).count(true)),
            [(NodeType::Person, Below(top)), (_, Listed { list: List::All(_), include_disabled })] if top.is_unit() => {
                Some(view.headcount(*top).count(*include_disabled))
            }
            _ => None,
        }
    }

    pub(super) fn walk(&self, view: &View, walk: Walk) -> Result<Items, Refusal> {
        let sets = self.all_sets(view);
        let (smallest, others) = (&sets[0], &sets[1..]);
        if Selection::is_few(view, smallest) {
            return self.order.walk(view, smallest.nodes.filtered(|_| true).into_iter(), walk);
        }
        let (stretch, count) = (self.stretch(walk)?, walk.length());
        let ranking = self.ranking(view, Effort::Any).expect("any effort is enough");
        let sifted = self.dense(view, smallest).and_then(|bits| {
            let passes = |node: NodeNo| bits.contains(node.serial() as usize) && is_in_all(others, node);
            ranking.sift(&stretch, count, count.saturating_mul(MOST_SIFTED), passes)
        });
        // The nodes of a dense set may still lie far off.
        let nodes = sifted.unwrap_or_else(|| {
            let shortlist = self.shortlist(view, smallest, Effort::Any).expect("any effort is enough");
            shortlist.take(&ranking, &stretch, count, |node| is_in_all(others, node))
        });
        Ok(nodes.into_iter().skip(walk.skip).map(|node| (node, ranking.cursor(self.order, node))).collect())
    }

    fn stretch(&self, walk: Walk) -> Result<Stretch, Refusal> {
        let [from, until] = [walk.from, walk.until].map(|cursor| cursor.map(|at| self.order.position(at)).transpose());
        let descending = walk.backward != self.order.descending;
        let (mut above, below) = if descending { (until?, from?) } else { (from?, until?) };
        for (_, condition) in &self.conditions {
            if let (SortKey::Update, Condition::UpdatedSince(time)) = (self.order.key, condition) {
                above = above.max(Position::before_update(*time));
            }
        }
        Ok(Stretch { above, below, descending })
    }
}
