//! Changing relations, with no loop among superiors.

use super::longest_chain;
use crate::{
    Draft, Event, Link, MAX_DEPTH, NodeNo, NodeType, Refusal, Relation, Relations, View,
    limits::{MAX_LINKS, check_count},
    projection::List,
    refusal::refuse,
};
use foldhash::HashSet;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Edit {
    Add,
    Remove,
    Replace,
}

/// Who comes and who goes when `given` is added to, removed from or put in place of `held`.
fn comings_and_goings(
    edit: Edit,
    held: impl FnOnce() -> Vec<NodeNo>,
    given: Vec<NodeNo>,
) -> (Vec<NodeNo>, Vec<NodeNo>) {
    match edit {
        Edit::Add => (given, Vec::new()),
        Edit::Remove => (Vec::new(), given),
        Edit::Replace => {
            let kept: HashSet<NodeNo> = given.iter().copied().collect();
            (given, held().into_iter().filter(|node| !kept.contains(node)).collect())
        }
    }
}

impl Draft {
    /// Decides what [`Command::SetRelations`](crate::Command) would for those superiors, without finding each by id.
    pub fn set_superiors(&mut self, person: NodeNo, superiors: &[NodeNo]) -> Result<(), Refusal> {
        self.need_directory()?;
        for &node in [person].iter().chain(superiors) {
            if !node.is_person() || !self.view().exists(node) {
                refuse!(NotFound, "there is no person {}", self.view().id_of(node));
            }
            self.check_unchanged(node)?;
        }
        self.attempt(|draft| draft.edit_list(person, Relation::Superior, Edit::Replace, superiors))?;
        self.record_superiors(person);
        Ok(())
    }

    pub(crate) fn edit_relations(&mut self, person: &str, lists: &Relations, edit: Edit) -> Result<NodeNo, Refusal> {
        let person = self.named(NodeType::Person, person)?;
        let named = |ids: &Option<Vec<String>>| ids.as_deref().map(|ids| self.named_people(ids)).transpose();
        let (superiors, subordinates) = (named(&lists.superiors)?, named(&lists.subordinates)?);
        let colleagues = named(&lists.colleagues)?;

        // Links end before others begin, so that two people can swap places in one command.
        let held = || self.view().scan(List::Subordinates(person)).nodes().collect();
        let (reports, former) = subordinates.map(|given| comings_and_goings(edit, held, given)).unwrap_or_default();
        former.into_iter().try_for_each(|other| self.edit_list(other, Relation::Superior, Edit::Remove, &[person]))?;
        if let Some(superiors) = superiors {
            self.edit_list(person, Relation::Superior, edit, &superiors)?;
        }
        reports.into_iter().try_for_each(|other| self.edit_list(other, Relation::Superior, Edit::Add, &[person]))?;

        if let Some(colleagues) = colleagues {
            let (coming, going) = comings_and_goings(edit, || self.view().colleagues(person), colleagues.clone());
            self.edit_list(person, Relation::Colleague, edit, &colleagues)?;
            for (others, edit) in [(going, Edit::Remove), (coming, Edit::Add)] {
                others.into_iter().try_for_each(|other| self.edit_list(other, Relation::Colleague, edit, &[person]))?;
            }
        }
        Ok(person)
    }

    /// Changes one person's list, and not the other end of a mutual link.
    pub(crate) fn edit_list(
        &mut self,
        person: NodeNo,
        relation: Relation,
        edit: Edit,
        given: &[NodeNo],
    ) -> Result<(), Refusal> {
        check_count("people in one relation", given.len(), MAX_LINKS)?;
        let before = self.view().relation(person, relation);
        let held = |node: NodeNo| before.iter().find(|link| link.node == node);
        let link = |&node: &NodeNo| held(node).cloned().unwrap_or_else(|| Link { node, origin: self.origin.clone() });
        let after: Vec<Link> = match edit {
            Edit::Add => before.iter().cloned().chain(given.iter().filter(|&&n| held(n).is_none()).map(link)).collect(),
            Edit::Remove => before.iter().filter(|link| !given.contains(&link.node)).cloned().collect(),
            Edit::Replace => given.iter().map(link).collect(),
        };
        self.set_links(person, relation, before, after)
    }

    /// Changes one person's list from `before`, which they hold, to `after`. Of two links to the same person, the first counts.
    pub(crate) fn set_links(
        &mut self,
        person: NodeNo,
        relation: Relation,
        before: Vec<Link>,
        mut after: Vec<Link>,
    ) -> Result<(), Refusal> {
        if after.len() > 1 {
            let mut seen = HashSet::default();
            after.retain(|link| seen.insert(link.node));
        }
        if relation == Relation::Colleague {
            after.sort_by_key(|link| link.node);
        }
        if after == before { Ok(()) } else { self.emit(Event::RelationSet { person, relation, before, after }) }
    }
}

impl View {
    pub(crate) fn check_relation(
        &self,
        person: NodeNo,
        relation: Relation,
        before: &[Link],
        after: &[Link],
    ) -> Result<(), Refusal> {
        check_count("people in one relation", after.len(), MAX_LINKS)?;
        let is_self = after.iter().any(|link| link.node == person);
        match relation {
            Relation::Colleague if is_self => refuse!(Invalid, "{} cannot be their own colleague", self.label(person)),
            Relation::Superior if is_self => refuse!(Cycle, "{} cannot be their own superior", self.label(person)),
            Relation::Colleague => return Ok(()),
            Relation::Superior => {}
        }
        let is_new = |node: &NodeNo| !before.iter().any(|link| link.node == *node);
        let added: Vec<NodeNo> = after.iter().map(|link| link.node).filter(is_new).collect();
        if added.is_empty() {
            return Ok(());
        }
        let down = longest_chain(vec![person], |person| self.scan(List::Subordinates(person)).nodes());
        // Only someone with subordinates can close a loop.
        if let Some(&below) = added.iter().find(|&&new| down > 0 && self.all_superiors(vec![new]).contains(&person)) {
            let (person, below) = (self.label(person), self.id_of(below));
            refuse!(Cycle, "{person} cannot report to {below}, who already reports to them");
        }
        if longest_chain(added, |person| self.related(person, relation)) + 1 + down > MAX_DEPTH {
            refuse!(Limit, "{} would take a reporting line past its depth limit of {MAX_DEPTH}", self.label(person));
        }
        Ok(())
    }
}
