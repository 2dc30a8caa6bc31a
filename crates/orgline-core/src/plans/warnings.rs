//! What a plan would do that its author may not have meant.

use crate::{Command, Diff, Draft, Event, NodeNo, Warning, Warnings, draft::distinct};

/// The people whom the event gives a unit, a group, a grant, a superior or a report.
fn linked_by(event: &Event) -> Vec<NodeNo> {
    match event {
        Event::MembersAdded { members, .. } => members.iter().map(|(person, _)| *person).collect(),
        Event::MembershipUpdated { person, before, after, .. } if after.chief && !before.chief => vec![*person],
        Event::EntriesAdded { entries, .. } => entries.iter().map(|link| link.node).collect(),
        Event::GrantSet { after: Some(grant), .. } => vec![grant.holder],
        Event::RelationSet { person, before, after, .. } => {
            let new = after.iter().map(|link| link.node).filter(|&node| before.iter().all(|link| link.node != node));
            new.flat_map(|other| [*person, other]).collect()
        }
        _ => Vec::new(),
    }
}

impl Draft {
    /// What each disabled person is called, whom the events from that index on give new links or access.
    pub fn disabled_but_linked(&self, first: usize) -> Vec<String> {
        let view = self.view();
        let linked = self.events().iter().skip(first).flat_map(linked_by);
        let disabled = linked.filter(|node| node.is_person() && view.is_disabled(*node));
        distinct(disabled.collect()).into_iter().map(|person| view.called(person)).collect()
    }
}

impl Diff {
    /// Those of a write, and one for each person whom it would link though they are disabled: they may have left since
    /// the plan was drafted.
    pub fn plan_warnings<'c>(&self, commands: impl IntoIterator<Item = &'c Command>) -> Vec<Warning> {
        let (before, after, mut warnings) = (self.before(), self.after(), Warnings::default());
        warnings.add_for_write(before, after, commands);
        let is_disabled = |node: &NodeNo| node.is_person() && before.is_disabled(*node) && after.is_disabled(*node);
        for person in self.links().iter().flat_map(linked_by).filter(is_disabled) {
            let message = format!("{} is disabled, and would still get new links or access", after.called(person));
            warnings.add("LINKS_DISABLED", message);
        }
        warnings.finish()
    }
}
