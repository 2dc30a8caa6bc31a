//! Undoing a commit: its events, inverted and in reverse, each only if its fact is still as the commit left it.
#![deny(clippy::wildcard_enum_match_arm)]

use crate::{
    Code, Draft, Event, FactNo, Field, FieldChange, NodeNo, Refusal, Revision, View,
    projection::{ERASED, FACTS, List, MERGED_INTO, SEATS, Stamp, Topic, UPDATES},
    refusal::refuse,
};
use std::collections::BTreeSet;

const MOST_NAMED: usize = 10;

fn inverse(event: &Event) -> Option<Event> {
    Some(match event.clone() {
        Event::NodeAdded { node, profile, parent } => Event::NodeRemoved { node, profile, parent },
        Event::NodeRemoved { node, profile, parent } => Event::NodeAdded { node, profile, parent },
        Event::NodeUpdated { node, changes } => {
            let back = |FieldChange { field, before, after }| FieldChange { field, before: after, after: before };
            Event::NodeUpdated { node, changes: changes.into_iter().map(back).collect() }
        }
        Event::NodeMoved { node, from, to } => Event::NodeMoved { node, from: to, to: from },
        Event::MembersAdded { unit, members } => Event::MembersRemoved { unit, members },
        Event::MembersRemoved { unit, members } => Event::MembersAdded { unit, members },
        Event::MembershipUpdated { person, unit, before, after } => {
            Event::MembershipUpdated { person, unit, before: after, after: before }
        }
        Event::EntriesAdded { group, entries } => Event::EntriesRemoved { group, entries },
        Event::EntriesRemoved { group, entries } => Event::EntriesAdded { group, entries },
        Event::RelationSet { person, relation, before, after } => {
            Event::RelationSet { person, relation, before: after, after: before }
        }
        Event::ReviewerTableSet { number, before, after } => {
            Event::ReviewerTableSet { number, before: after, after: before }
        }
        Event::GrantSet { number, before, after } => Event::GrantSet { number, before: after, after: before },
        Event::SiteSet { number, before, after } => Event::SiteSet { number, before: after, after: before },
        Event::MergeSet { node, into, merged } => Event::MergeSet { node, into, merged: !merged },
        Event::NoticePublished { .. } | Event::PersonErased { .. } => return None,
    })
}

/// The nodes that must exist for the event to apply.
fn needed_nodes(event: &Event) -> Vec<NodeNo> {
    match event {
        Event::NodeAdded { profile, parent, .. } => profile.references().chain(*parent).collect(),
        Event::NodeMoved { node, to, .. } => [*node].into_iter().chain(*to).collect(),
        Event::NodeUpdated { node, changes } => {
            let named = changes.iter().filter_map(|change| change.after.as_ref()?.as_node());
            named.chain([*node]).collect()
        }
        Event::NodeRemoved { .. }
        | Event::MembersAdded { .. }
        | Event::MembersRemoved { .. }
        | Event::MembershipUpdated { .. }
        | Event::EntriesAdded { .. }
        | Event::EntriesRemoved { .. }
        | Event::RelationSet { .. }
        | Event::ReviewerTableSet { .. }
        | Event::GrantSet { .. }
        | Event::SiteSet { .. }
        | Event::NoticePublished { .. }
        | Event::MergeSet { .. }
        | Event::PersonErased { .. } => event.nodes().collect(),
    }
}

fn may_restore_login(undo: &Event) -> Option<NodeNo> {
    if let Event::NodeUpdated { node, changes } = undo {
        return changes.iter().any(|change| matches!(change.field, Field::Login | Field::Disabled)).then_some(*node);
    }
    if let Event::NodeAdded { node, .. } = undo { Some(*node) } else { None }
}

impl Draft {
    /// Undoes the commit at `revision`, whose events these are. A refusal leaves the draft as it was.
    pub fn revert(&mut self, revision: Revision, events: &[Event]) -> Result<(), Refusal> {
        self.attempt(|draft| draft.emit_inverses(revision, events))
    }

    fn emit_inverses(&mut self, revision: Revision, events: &[Event]) -> Result<(), Refusal> {
        if events.iter().any(|event| matches!(event, Event::PersonErased { .. })) {
            refuse!(Conflict, "revision {revision} erased a person, and erased data cannot come back");
        }
        let inverses: Vec<Event> = events.iter().rev().filter_map(inverse).collect();
        if inverses.is_empty() {
            refuse!(Invalid, "revision {revision} changed nothing in the directory; a notice cannot be taken back");
        }
        inverses.iter().try_for_each(|event| self.need_rights_for(event))?;
        let signing_in: Vec<NodeNo> = inverses.iter().filter_map(may_restore_login).collect();
        let conflict = |cause: Refusal| {
            Refusal::new(Code::Conflict, format!("cannot revert revision {revision} after later commits: {cause}"))
        };
        for event in inverses {
            let view = self.view();
            if let Some(erased) = event.nodes().chain(needed_nodes(&event)).find(|&node| view.get(&ERASED, node)) {
                refuse!(Conflict, "cannot revert revision {revision}: it needs the data of {}", view.label(erased));
            }
            event.nodes().try_for_each(|node| self.check_unchanged(node))?;
            Check { view, revision: revision as Stamp }.still_undoable(&event)?;
            self.emit(event).map_err(conflict)?;
        }
        let earlier = self.view().at_stamp((revision as Stamp).saturating_sub(1));
        signing_in
            .into_iter()
            .try_for_each(|person| self.view().check_restored_login(person, &earlier).map_err(conflict))
    }

    fn need_rights_for(&self, event: &Event) -> Result<(), Refusal> {
        match event {
            Event::GrantSet { .. } | Event::ReviewerTableSet { .. } => self.need_policy(),
            Event::NodeAdded { node, .. }
            | Event::NodeRemoved { node, .. }
            | Event::NodeUpdated { node, .. }
            | Event::NodeMoved { node, .. }
            | Event::EntriesAdded { group: node, .. }
            | Event::EntriesRemoved { group: node, .. }
                if node.is_group() =>
            {
                self.need_right_to(self.view().group_kind(*node))
            }
            Event::NodeAdded { .. }
            | Event::NodeRemoved { .. }
            | Event::NodeUpdated { .. }
            | Event::NodeMoved { .. }
            | Event::EntriesAdded { .. }
            | Event::EntriesRemoved { .. }
            | Event::MembersAdded { .. }
            | Event::MembersRemoved { .. }
            | Event::MembershipUpdated { .. }
            | Event::RelationSet { .. }
            | Event::SiteSet { .. }
            | Event::NoticePublished { .. }
            | Event::MergeSet { .. }
            | Event::PersonErased { .. } => self.need_directory(),
        }
    }
}

struct Check<'v> {
    view: &'v View,
    /// The commit that is being undone.
    revision: Stamp,
}

impl Check<'_> {
    /// Whether the facts that `undo` starts from are the present ones.
    fn still_undoable(&self, undo: &Event) -> Result<(), Refusal> {
        for node in needed_nodes(undo) {
            self.expect(node, "the existence", true, |view| view.exists(node))?;
        }
        let seat = |person, unit, seat| self.expect(person, "a membership", seat, |view| view.seat(person, unit));
        let entry = |group, node, link| self.expect(node, "a group entry", link, |view| view.entry(group, node));
        match undo {
            Event::NodeAdded { node, .. } => {
                self.expect(*node, "the existence", false, |view| view.exists(*node))?;
                // It may have come back since, and gone again in a merge that this revert would not undo.
                let merged_into = |view: &View| view.get(&MERGED_INTO, *node);
                self.expect(*node, "the merge", merged_into(&self.view.at_stamp(self.revision)), merged_into)
            }
            Event::NodeRemoved { node, profile, parent } => {
                self.expect(*node, "the fields", Some(profile.clone()), |view| view.profile(*node))?;
                self.expect(*node, "the parent", *parent, |view| view.parent(*node))?;
                self.unattached(*node)
            }
            Event::NodeUpdated { node, changes } => changes.iter().try_for_each(|change| {
                let value = |view: &View| view.profile(*node)?.get(&change.field).cloned();
                self.expect(*node, &format!("the {}", change.field.name()), change.before.clone(), value)
            }),
            Event::NodeMoved { node, from, .. } => self.expect(*node, "the parent", *from, |view| view.parent(*node)),
            Event::MembersAdded { unit, members } => members.iter().try_for_each(|(person, added)| {
                seat(*person, *unit, None)?;
                self.only_primary(*person, added.pinned)
            }),
            Event::MembersRemoved { unit, members } => {
                members.iter().try_for_each(|(person, held)| seat(*person, *unit, Some(held.clone())))
            }
            Event::MembershipUpdated { person, unit, before, after } => {
                seat(*person, *unit, Some(before.clone()))?;
                self.only_primary(*person, after.pinned && !before.pinned)
            }
            Event::EntriesAdded { group, entries } => {
                entries.iter().try_for_each(|link| entry(*group, link.node, None))
            }
            Event::EntriesRemoved { group, entries } => {
                entries.iter().try_for_each(|link| entry(*group, link.node, Some(link.clone())))
            }
            Event::RelationSet { person, relation, before, .. } => {
                self.expect(*person, "the relations", before.clone(), |view| view.relation(*person, *relation))
            }
            Event::ReviewerTableSet { number, before, after } => {
                let Some(table) = after.as_ref().or(before.as_ref()) else { return Ok(()) };
                let held = |view: &View| view.find_table(&table.id).map(|(number, held)| (number, held.table.clone()));
                self.expect_fact(*number, &format!("reviewer table {}", table.id), before, held)
            }
            Event::GrantSet { number, before, after } => {
                let Some(grant) = after.as_ref().or(before.as_ref()) else { return Ok(()) };
                let held =
                    |view: &View| view.grants_on(List::Grants(grant.holder), &grant.namespace, &grant.resource).pop();
                let what = format!("the grant on {} to {}", grant.resource, self.view.label(grant.holder));
                self.expect_fact(*number, &what, before, held)
            }
            Event::SiteSet { number, before, after } => {
                let Some(site) = after.as_ref().or(before.as_ref()) else { return Ok(()) };
                self.expect_fact(*number, &format!("site {}", site.id), before, |view| view.find_site(&site.id))
            }
            // A merge begins and ends with its node, and is checked when that comes back.
            Event::MergeSet { .. } | Event::NoticePublished { .. } | Event::PersonErased { .. } => Ok(()),
        }
    }

    fn expect<T: PartialEq>(
        &self,
        node: NodeNo,
        what: &str,
        expected: T,
        fact: impl Fn(&View) -> T,
    ) -> Result<(), Refusal> {
        if fact(self.view) == expected {
            return Ok(());
        }
        let revisions = self.changes_of(Topic::of_node(node), !0, &fact);
        Err(self.conflict(&format!("{what} of {}", self.view.label(node)), revisions))
    }

    /// `held` finds the fact by its id, so that another that has since taken the id is a conflict too.
    fn expect_fact<T: Clone + PartialEq>(
        &self,
        number: FactNo,
        what: &str,
        expected: &Option<T>,
        held: impl Fn(&View) -> Option<(FactNo, T)>,
    ) -> Result<(), Refusal> {
        let now = held(self.view);
        if now == expected.clone().map(|fact| (number, fact)) {
            return Ok(());
        }
        let numbers = [number].into_iter().chain(now.map(|(number, _)| number));
        let changes = |number| self.changes_of(Topic::of_fact(number), !0, &|view| view.get(&FACTS, number));
        Err(self.conflict(what, numbers.flat_map(changes).collect()))
    }

    fn only_primary(&self, person: NodeNo, pins: bool) -> Result<(), Refusal> {
        let pinned = |view: &View| view.read(&SEATS, &person, |seats| seats.iter().any(|(_, seat)| seat.pinned));
        if pins { self.expect(person, "the primary unit", false, pinned) } else { Ok(()) }
    }

    fn unattached(&self, node: NodeNo) -> Result<(), Refusal> {
        let attached = self.view.attachments(node);
        if attached.is_empty() {
            return Ok(());
        }
        let linking = |&other: &NodeNo| {
            let types = if other == node { !UPDATES } else { UPDATES };
            self.changes_of(Topic::of_node(other), types, &|view| view.attachments(node).contains(&other))
        };
        let revisions = attached.iter().take(MOST_NAMED).flat_map(linking).collect();
        Err(self.conflict(&format!("what {} holds or is linked to", self.view.label(node)), revisions))
    }

    /// The latest commits that named the topic in events of these types, and changed the fact.
    fn changes_of<T: PartialEq>(&self, topic: Topic, types: u16, fact: &dyn Fn(&View) -> T) -> BTreeSet<Stamp> {
        let touches = self.view.shared.touches.read(topic, self.view.stamp, <[_]>::to_vec);
        let later = touches.iter().rev().filter(|touch| touch.stamp > self.revision && touch.types & types != 0);
        let changed = |stamp: &Stamp| fact(&self.view.at_stamp(stamp - 1)) != fact(&self.view.at_stamp(*stamp));
        later.map(|touch| touch.stamp).filter(changed).take(MOST_NAMED).collect()
    }

    fn conflict(&self, what: &str, revisions: BTreeSet<Stamp>) -> Refusal {
        let numbers: Vec<String> = revisions.iter().map(Stamp::to_string).collect();
        let later = match &numbers[..] {
            [] => "a later commit".to_owned(),
            [one] => format!("revision {one}"),
            many => format!("revisions {}", many.join(", ")),
        };
        Refusal::new(Code::Conflict, format!("cannot revert revision {}: {later} changed {what}", self.revision))
    }
}
