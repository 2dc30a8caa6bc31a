//! In a plain import an empty cell changes nothing, except where keeping the old link would close a loop. That is how a
//! file says that the top and someone below have changed places.

use super::Planner;
use crate::Placement;
use orgline_core::{Command, NodeNo, Relations};

impl Planner<'_> {
    /// Frees the person between `manager` and `person` whose manager cell is empty, and then decides the command.
    pub(super) fn put_under_new_top(&mut self, person: NodeNo, manager: NodeNo, command: &Command) -> bool {
        let line: Vec<NodeNo> = [manager].into_iter().chain(self.view().reporting_line(manager)).collect();
        let Some(below) = line.iter().position(|&above| above == person) else { return false };
        let has_empty_cell = |above: &NodeNo| {
            let Some(claim) = self.claims.get(above) else { return false };
            [&claim.first].into_iter().chain(&claim.later).all(|&at| self.roster.people[at].superiors.is_none())
        };
        let top = line[..below].iter().copied().find(has_empty_cell);
        let Some(top) = top.filter(|_| self.source.is_none() && self.roster.columns.superiors) else { return false };
        let relations = Relations { superiors: Some(Vec::new()), ..Relations::default() };
        let free = Command::SetRelations { person: self.id(top), relations };
        self.decide_both(&free, command)
    }

    /// Has the unit between `parent` and `unit` whose parent cell is empty take the place of `unit`, and moves that.
    pub(super) fn move_under_new_top(&mut self, unit: NodeNo, parent: Option<NodeNo>) -> bool {
        let line = std::iter::successors(parent, |&above| self.view().parent(above));
        let has_empty_cell = |above: &NodeNo| {
            self.claims.get(above).is_some_and(|claim| self.roster.units[claim.first].parent == Placement::Top)
        };
        let Some(top) = line.take_while(|&above| above != unit).find(has_empty_cell) else { return false };
        let moving = |unit: NodeNo, to: Option<NodeNo>| Command::MoveUnit {
            id: self.id(unit),
            parent: to.map(|to| self.id(to)),
        };
        let (lift, lower) = (moving(top, self.view().parent(unit)), moving(unit, parent));
        self.index.remove(self.draft.view(), top);
        let is_moved = self.decide_both(&lift, &lower);
        self.index.add(self.draft.view(), top);
        is_moved
    }

    fn decide_both(&mut self, first: &Command, then: &Command) -> bool {
        self.draft.attempt(|draft| draft.decide(first).and_then(|_| draft.decide(then))).is_ok()
    }
}
