//! Which lists one commit changed, and for which of their orders and filters.

use super::{
    Aspect::{self, *},
    Criterion, MOST_NAMED,
    commit::Comparison,
};
use crate::{NodeNo, NodeType, draft::distinct, lists::Facet};
use smallvec::SmallVec;

/// The list of all the nodes of that node's type.
pub(super) fn list_of(node: NodeNo) -> Aspect {
    match node.node_type() {
        NodeType::Unit => UnitList,
        NodeType::Person => PersonList,
        NodeType::Group => GroupList,
    }
}

/// How a node that stays in a list can have moved in it.
#[derive(Default)]
pub(super) struct Shift {
    /// It has another `order`, or was enabled, disabled, added or removed. Any call may see that.
    pub restood: bool,
    /// The other orders in which it has another place.
    pub orders: SmallVec<[Criterion; 2]>,
}

impl Shift {
    /// Whether and for which calls a list changed that holds the node on those sides.
    pub(super) fn in_list(&self, held: [bool; 2]) -> Option<&[Criterion]> {
        match held {
            [false, false] => None,
            [true, true] if !self.restood => Some(&self.orders[..]).filter(|orders| !orders.is_empty()),
            _ => Some(&[]),
        }
    }
}

impl Comparison<'_> {
    pub(super) fn shift_of(&self, node: NodeNo) -> Shift {
        let mut shift = Shift { restood: self.differs(|view| view.standing(node)), ..Shift::default() };
        if self.after.updated_stamp(node) != self.after.stamp {
            return shift;
        }
        let [old, new] = self.views().map(|view| view.last_profile(node));
        let is_renamed = old.as_ref().map(|old| old.name()) != new.as_ref().map(|new| new.name());
        if is_renamed && self.differs(|view| view.name_key(node)) {
            shift.orders.push(Criterion::NameOrder);
        }
        if self.differs(|view| view.updated_at(node)) {
            shift.orders.push(Criterion::UpdateOrder);
        }
        shift
    }

    /// Marks a list of the `holder`, or of the directory, that holds the shifted node on those sides.
    fn mark_list(&mut self, holder: Option<NodeNo>, list: Aspect, shift: &Shift, held: [bool; 2]) {
        match (shift.in_list(held), holder) {
            (Some(only), Some(holder)) => self.marks.node_only(self.after, holder, list, only),
            (Some(only), None) => self.marks.root_only(list, only),
            (None, _) => {}
        }
    }

    /// Marks that list of each node that has it on one side or the other.
    fn mark_lists(&mut self, holders: [Vec<NodeNo>; 2], list: Aspect, shift: &Shift) {
        let sets = holders.each_ref().map(|side| side.iter().copied().collect::<foldhash::HashSet<_>>());
        for holder in holders.concat() {
            self.mark_list(Some(holder), list, shift, sets.each_ref().map(|side| side.contains(&holder)));
        }
    }

    /// The same for a list that holds the node directly on some sides, and at any depth on some.
    pub(super) fn mark_deep_list(
        &mut self,
        holder: NodeNo,
        list: Aspect,
        shift: &Shift,
        [direct, deep]: [[bool; 2]; 2],
    ) {
        self.mark_list(Some(holder), list, shift, direct);
        if let Some(only) = shift.in_list(deep) {
            self.marks.node_only(self.after, holder, list, if only.is_empty() { &[Criterion::Depth] } else { only });
        }
    }

    /// Marks the lists that hold a named node, but for those that hold a person through their units and groups.
    pub(super) fn lists_holding(&mut self, node: NodeNo, shift: &Shift) {
        let exists = self.views().map(|view| view.exists(node));
        self.mark_list(None, list_of(node), shift, exists);
        if shift.orders.contains(&Criterion::UpdateOrder) {
            self.marks.root_only(list_of(node), &[Criterion::UpdatedSince]);
        }
        self.mark_lists(self.views().map(|view| view.groups_of(node)), Entries, shift);
        if node.is_person() {
            self.lines_holding(node, shift);
            self.managers(node, shift);
            if self.differs(|view| Facet::JobTitle.keys(view, node)) {
                self.marks.root_only(PersonList, &[Criterion::JobTitle]);
                self.marks.root_only(Matches, &[Criterion::WiderSearch]);
            }
            return;
        }
        let parents = self.views().map(|view| view.parent(node));
        self.mark_lists(parents.map(Vec::from_iter), if node.is_unit() { Children } else { KeptGroups }, shift);
        if node.is_unit() {
            self.mark_list(None, RootList, shift, [0, 1].map(|side| exists[side] && parents[side].is_none()));
        }
        if parents[0] != parents[1] {
            self.marks.root_only(list_of(node), &[Criterion::Under]);
            self.marks.root_only(GroupList, &[Criterion::Under]);
            self.marks.root_only(Matches, &[Criterion::SearchScope, Criterion::WiderSearch]);
        }
    }

    fn lines_holding(&mut self, person: NodeNo, shift: &Shift) {
        let direct = self.views().map(|view| view.superiors(person));
        let above = self.views().map(|view| view.all_superiors(vec![person]));
        for &superior in above[0].union(&above[1]) {
            let direct = direct.each_ref().map(|side| side.contains(&superior));
            let deep = above.each_ref().map(|side| side.contains(&superior));
            self.mark_deep_list(superior, Subordinates, shift, [direct, deep]);
        }
        if direct[0] != direct[1] {
            self.marks.root_only(PersonList, &[Criterion::In]);
        }
    }

    /// Marks the manager of a named person, and of all for whom the person's place in the line decides that.
    fn managers(&mut self, person: NodeNo, shift: &Shift) {
        let others = self.before.relined_by(self.after, person);
        self.marks.work += others.len().min(MOST_NAMED);
        let unmoved = Shift::default();
        for other in distinct([vec![person], others].concat()) {
            let shift = if other == person { shift } else { &unmoved };
            let managers = self.views().map(|view| view.manager(other));
            let enabled = self.views().map(|view| view.is_enabled(other));
            if managers[0] != managers[1] {
                self.mark(other, &[Manager]);
            }
            if managers[0].is_some() != managers[1].is_some() {
                self.marks.root_only(PersonList, &[Criterion::HasManager]);
            }
            self.mark_lists(
                [0, 1].map(|side| Vec::from_iter(managers[side].filter(|_| enabled[side]))),
                Reports,
                shift,
            );
            let is_top = [0, 1].map(|side| enabled[side] && self.views()[side].is_top_manager(other));
            self.mark_list(None, TopManagers, shift, is_top);
        }
    }
}
