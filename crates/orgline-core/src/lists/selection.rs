//! The nodes of a type that meet some conditions, in some order. Whichever is the more selective leads.

use super::{
    condition::{Condition, Typed},
    indexes::{Effort, NodeSet, Ranking, Stretch},
    order::{Order, Position, SortKey},
    paging::{Items, Walk},
};
use crate::{NodeNo, NodeType, Refusal, View, limits::QUICK_ITEMS, projection::List};
use smallvec::{SmallVec, smallvec};
use std::sync::{Arc, OnceLock};

/// Up to this many nodes are tested and sorted one by one, with no further index.
const FEW: usize = 32;
/// Picking among a set's nodes costs about this many times as much for each as sifting a ranking does.
const PICK_COST: usize = 6;

/// The selected nodes are those in all of these. The smallest comes first.
type Sets = SmallVec<[Arc<NodeSet>; 3]>;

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
    fn is_few(view: &View, set: &NodeSet) -> bool {
        set.len() <= if view.reads.is_some() { QUICK_ITEMS } else { FEW }
    }

    fn sets(&self, view: &View, effort: Effort) -> Option<&Sets> {
        if let Some(sets) = self.sets.get() {
            return Some(sets);
        }
        let (mut sets, mut left) = (Sets::new(), SmallVec::<[&Typed; 4]>::new());
        left.extend(&self.conditions);
        // What is quick to find comes first, since it may leave so few that the rest need no set.
        for effort in [Effort::Quick, effort] {
            left.retain(|typed| {
                let set = (!sets.iter().any(|set| Selection::is_few(view, set))).then(|| view.meeting(typed, effort));
                set.flatten().map(|set| sets.push(set)).is_none()
            });
        }
        sets.sort_unstable_by_key(|set| set.len());
        if let [smallest, others @ ..] = &sets[..]
            && Selection::is_few(view, smallest)
        {
            let meets_rest = |node| left.iter().all(|(_, condition)| condition.holds(view, node));
            let nodes = smallest.filtered(|node| others.iter().all(|set| set.contains(node)) && meets_rest(node));
            sets = smallvec![Arc::new(NodeSet::of(nodes))];
        } else if !left.is_empty() {
            return None;
        }
        Some(self.sets.get_or_init(|| sets))
    }

    fn all_sets(&self, view: &View) -> &Sets {
        self.sets(view, Effort::Any).expect("any effort is enough")
    }

    fn ranking(&self, view: &View, effort: Effort) -> Option<Arc<Ranking>> {
        view.shared.lists.rankings.get(&(self.node_type, self.order.key), view, effort)
    }

    /// Whether it needs no index that has first to be built.
    pub(super) fn is_quick(&self, view: &View) -> bool {
        let Some(sets) = self.sets(view, Effort::Quick) else { return false };
        Selection::is_few(view, &sets[0]) || self.ranking(view, Effort::Quick).is_some()
    }

    pub(super) fn total(&self, view: &View) -> usize {
        if let Some(total) = self.counted_total(view) {
            return total;
        }
        let sets = self.all_sets(view);
        let bits: Option<SmallVec<[_; 3]>> = sets.iter().map(|set| set.bits()).collect();
        match bits.as_deref() {
            _ if sets.len() == 1 => sets[0].len(),
            Some([first, second]) => first.intersection_count(second),
            Some([first, others @ ..]) => {
                let mut common = (*first).clone();
                others.iter().for_each(|other| common.intersect_with(other));
                common.count_ones(..)
            }
            _ => sets[0].filtered(|node| sets[1..].iter().all(|set| set.contains(node))).len(),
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
        let (smallest, others) = (&*sets[0], &sets[1..]);
        if Selection::is_few(view, smallest) {
            return self.order.walk(view, smallest.filtered(|_| true).into_iter(), walk);
        }
        let (stretch, count) = (self.stretch(walk)?, walk.length());
        let ranking = self.ranking(view, Effort::Any).expect("any effort is enough");
        let is_in_others = |node: NodeNo| others.iter().all(|set| set.contains(node));

        // Sifting is the cheaper where the set is dense. If its nodes then lie far off, picking takes over.
        let everyone = view.unrecorded().size(List::All(self.node_type)).count(true);
        let (likely, most) = (count.saturating_mul(everyone) / smallest.len(), PICK_COST * smallest.len());
        let sifted = smallest.bits().filter(|_| likely <= most).and_then(|bits| {
            ranking.sift(&stretch, count, most, |node| bits.contains(node.serial() as usize) && is_in_others(node))
        });
        let nodes = sifted.unwrap_or_else(|| ranking.pick(&stretch, count, smallest, is_in_others));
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
