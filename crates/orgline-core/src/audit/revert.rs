//! Undoing a commit: its events, inverted and in reverse, each only if its fact is still as the commit left it.
#![deny(clippy::wildcard_enum_match_arm)]

use crate::{
    Code, Diff, Draft, Event, Field, FieldChange, NodeNo, Refusal, Revision,
    fit::{Fit, Misfit, needed_nodes, spell_revisions},
    projection::{ERASED, Stamp},
    refusal::refuse,
    spell_time,
};

pub(super) fn inverse(event: &Event) -> Option<Event> {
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
        Event::ExpirySet { number, before, after } => Event::ExpirySet { number, before: after, after: before },
        Event::PrivateFieldsSet { before, after } => Event::PrivateFieldsSet { before: after, after: before },
        Event::MergeSet { node, into, merged } => Event::MergeSet { node, into, merged: !merged },
        Event::NoticePublished { .. } | Event::PersonErased { .. } => return None,
    })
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
        self.attempt(|draft| {
            let (overdue, expired) = (draft.overdue_in(events), draft.view().undo_expiries_after(revision, events));
            let before = (!overdue.is_empty() || !expired.is_empty()).then(|| draft.view().clone());
            draft.emit_inverses(revision, events, expired)?;
            // A link whose end has passed meanwhile does not come back, even for a moment.
            draft.expire(&overdue)?;
            if before.is_some_and(|before| Diff::between(before, draft.view().clone()).is_empty()) {
                let why = match overdue.first().map(|expiry| spell_time(expiry.until)) {
                    Some(end) => {
                        format!("that link was to last only until {end}; give it again, with a later until or none")
                    }
                    None => "all that it gave has ended by itself".into(),
                };
                refuse!(Conflict, "cannot revert revision {revision}: {why}");
            }
            Ok(())
        })
    }

    /// `first` are the events that must come before them.
    fn emit_inverses(&mut self, revision: Revision, events: &[Event], first: Vec<Event>) -> Result<(), Refusal> {
        if events.iter().any(|event| matches!(event, Event::PersonErased { .. })) {
            refuse!(Conflict, "revision {revision} erased a person, and erased data cannot come back");
        }
        // The values of an import that is undone stay in the history, so the fields that it made private stay so.
        let is_undone = |event: &&Event| events.len() == 1 || !matches!(event, Event::PrivateFieldsSet { .. });
        let undone = events.iter().rev().filter(is_undone);
        let inverses: Vec<Event> = first.into_iter().chain(undone.filter_map(inverse)).collect();
        if inverses.is_empty() {
            refuse!(Invalid, "revision {revision} changed nothing in the directory; a notice cannot be taken back");
        }
        inverses.iter().try_for_each(|event| self.need_rights_for(event))?;
        let signing_in: Vec<NodeNo> = inverses.iter().filter_map(may_restore_login).collect();
        let conflict = |cause: Refusal| match cause.code == Code::Forbidden {
            true => cause,
            false => {
                Refusal::new(Code::Conflict, format!("cannot revert revision {revision} after later commits: {cause}"))
            }
        };
        let changed = |Misfit { what, revisions }| {
            let later = spell_revisions(revisions);
            Refusal::new(Code::Conflict, format!("cannot revert revision {revision}: {later} changed {what}"))
        };
        let undone = self.view().at_stamp(revision as Stamp);
        for event in inverses {
            let view = self.view();
            if let Some(erased) = event.nodes().chain(needed_nodes(&event)).find(|&node| view.get(&ERASED, node)) {
                refuse!(Conflict, "cannot revert revision {revision}: it needs the data of {}", view.label(erased));
            }
            event.nodes().try_for_each(|node| self.check_unchanged(node))?;
            Fit { view, decided_on: &undone }.check(&event).map_err(changed)?;
            self.emit(event).map_err(conflict)?;
        }
        let earlier = self.view().at_stamp((revision as Stamp).saturating_sub(1));
        signing_in
            .into_iter()
            .try_for_each(|person| self.view().check_restored_login(person, &earlier).map_err(conflict))
    }
}
