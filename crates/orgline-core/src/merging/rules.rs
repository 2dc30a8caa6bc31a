//! What every merge does. Each fact moves in an event of its own, so that a revert puts it back.

use crate::{
    Draft, Event, Field, Grant, Link, LinkRef, NodeNo, NodeType, Profile, Refusal, Seat, Time, Value,
    expiries::later,
    grants::merged_actions,
    limits::{MAX_LINKS, check_count},
    projection::{List, PLACES},
    refusal::refuse,
};
use std::sync::Arc;

impl Draft {
    pub(crate) fn merge(&mut self, node_type: NodeType, from: &str, into: &str) -> Result<NodeNo, Refusal> {
        let (from, into) = (self.named(node_type, from)?, self.named(node_type, into)?);
        if from == into {
            refuse!(Invalid, "{} cannot be merged into itself", self.view().label(from));
        }
        match from.is_unit() {
            true => self.take_contents(from, into)?,
            false => self.take_links(from, into)?,
        }
        self.take_grants(from, into)?;
        self.take_entries(from, into)?;
        self.replace_in_rules(&[from], Some(into))?;
        self.end_links(from)?;

        let (Some(profile), Some(held)) = (self.view().stored_profile(from), self.view().profile(into)) else {
            return Ok(into);
        };
        let cover_ends = self.view().until(&LinkRef::StandIn { person: from });
        self.emit(Event::MergeSet { node: from, into, merged: true })?;
        self.emit(Event::NodeRemoved { node: from, profile: profile.clone(), parent: self.view().parent(from) })?;
        let [profile, held] = [profile, held].map(|profile| self.without_locked(into, profile));
        // Only now are the other's unique values free.
        let mut whole = completed(into, &held, &profile, true);
        let view = self.view();
        // A leaver's login may have passed to someone else since.
        if profile.disabled() && view.check_login(into, &whole).and(view.check_login_against_ids(into, &whole)).is_err()
        {
            whole = completed(into, &held, &profile, false);
        }
        let changes = held.changes_to(&whole);
        let takes_stand_in = changes.iter().any(|change| change.field == Field::StandIn);
        if !changes.is_empty() {
            self.emit(Event::NodeUpdated { node: into, changes })?;
        }
        if takes_stand_in {
            self.set_until(LinkRef::StandIn { person: into }, cover_ends)?;
        }
        Ok(into)
    }

    /// A writer who may not see a field takes it from nobody, and gives it to nobody.
    fn without_locked(&self, node: NodeNo, profile: Arc<Profile>) -> Arc<Profile> {
        let unseen = [self.locked.as_ref(), self.view().hidden_fields()].into_iter().flatten();
        unseen.filter(|_| node.is_person()).fold(profile, |profile, fields| fields.strip(profile))
    }

    /// Two grants on one resource become one, which reaches a subtree only if both did.
    fn take_grants(&mut self, from: NodeNo, into: NodeNo) -> Result<(), Refusal> {
        for (_, taken) in self.view().grants_of(from) {
            self.need_policy()?;
            let (number, before) =
                self.view().grants_on(List::Grants(into), &taken.namespace, &taken.resource).pop().unzip();
            let after = match before.as_deref() {
                None => Grant { holder: into, ..Grant::clone(&taken) },
                Some(own) => {
                    let actions = merged_actions([&own.actions[..], &taken.actions].concat());
                    Grant { actions, inherit: own.inherit && taken.inherit, ..own.clone() }
                }
            };
            check_count("actions in one grant", after.actions.len(), MAX_LINKS)?;
            let (link, until) = (LinkRef::of_grant(&after), self.end_of_merged(&after, before.as_deref(), &taken));
            if before.as_deref() != Some(&after) {
                let number = number.unwrap_or(self.next_fact());
                self.emit(Event::GrantSet { number, before, after: Some(Arc::new(after)) })?;
            }
            self.set_until(link, until)?;
        }
        Ok(())
    }

    /// No action may last longer than it would have, so the later end counts only if its grant held them all.
    fn end_of_merged(&self, merged: &Grant, own: Option<&Grant>, taken: &Grant) -> Option<Time> {
        let parts = || own.into_iter().chain([taken]);
        let end = |grant: &Grant| self.view().until(&LinkRef::of_grant(grant));
        let holds_all = |grant: &&Grant| merged.actions.iter().all(|action| grant.actions.contains(action));
        parts().filter(holds_all).map(end).reduce(later).unwrap_or_else(|| parts().filter_map(end).min())
    }

    fn take_entries(&mut self, from: NodeNo, into: NodeNo) -> Result<(), Refusal> {
        for group in self.view().get(&PLACES, from).groups {
            let [own, taken] = [into, from].map(|entry| LinkRef::Entry { group, entry });
            let until = self.joined_end(&own, &taken);
            if self.view().entry(group, into).is_none() {
                self.need_right_to(self.view().group_kind(group))?;
                let entries = vec![Link { node: into, origin: self.view().entry_origin(group, from) }];
                self.emit(Event::EntriesAdded { group, entries })?;
            }
            if self.view().until(&own) != until {
                self.need_right_to(self.view().group_kind(group))?;
                self.set_until(own, until)?;
            }
        }
        Ok(())
    }
}

/// One seat in the place of two in the same unit.
pub(super) fn joined(own: Seat, other: Seat) -> Seat {
    Seat { job_title: own.job_title.or(other.job_title), chief: own.chief || other.chief, ..own }
}

/// `own`, with the fields that only `other` has. An unset flag is a "no", and so is not lacking.
fn completed(node: NodeNo, own: &Profile, other: &Profile, takes_login: bool) -> Profile {
    let has_origin = own.get(&Field::Source).is_some();
    let is_taken = |(field, value): &&(Field, Value)| match (field, value) {
        (_, Value::Flag) => false,
        (Field::Login, _) => takes_login,
        (Field::SourceId, _) => !has_origin,
        (_, value) => value.as_node() != Some(node),
    };
    let mut fields: Vec<_> = own.fields().iter().chain(other.fields().iter().filter(is_taken)).cloned().collect();
    // Whoever signed in by their id goes on doing so.
    if takes_login && own.get(&Field::Login).is_none() && other.get(&Field::Login).is_some() {
        fields.push((Field::SignsInById, Value::Flag));
    }
    Profile::new(own.shared_id().clone(), fields)
}
