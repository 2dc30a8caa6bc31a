//! Keeping private values from a reader. A view hides them wherever it gives out a profile, an event or a command.

use super::PrivateFields;
use crate::{
    Command, Event, Field, FieldChange, Fields, Locale, NodeNo, NodeType, Profile, Text, Value, View,
    fields::FieldBits,
    projection::{Stamp, Topic},
};
use std::{borrow::Cow, sync::Arc};

/// A node's fields as one reader sees them. It costs less than a [`Profile`], which must be copied to hide a field.
#[derive(Clone, Debug)]
pub struct Visible {
    node: NodeNo,
    profile: Arc<Profile>,
    hidden: FieldBits,
}

impl Visible {
    /// The id that callers use.
    pub fn id(&self) -> &str {
        self.profile.id()
    }

    /// Never empty.
    pub fn name(&self) -> &str {
        self.profile.name()
    }

    /// The value of a field. For an attribute, ask [`Visible::profile`].
    pub fn get(&self, field: &Field) -> Option<&Value> {
        let is_shown = field.bit() & !self.hidden != 0;
        if is_shown { self.profile.get(field) } else { None }
    }

    /// The value of a text field.
    pub fn text(&self, field: &Field) -> Option<&str> {
        self.get(field)?.as_text()
    }

    /// The value of a flag.
    pub fn flag(&self, field: &Field) -> bool {
        self.get(field).is_some()
    }

    /// The person that [`Field::Owner`] or [`Field::StandIn`] names.
    pub fn node(&self, field: &Field) -> Option<NodeNo> {
        self.get(field)?.as_node()
    }

    /// Its sort position, which is never private.
    pub fn order(&self) -> Option<f64> {
        self.profile.order()
    }

    /// A unit's name in that language.
    pub fn name_in(&self, locale: &Locale) -> &str {
        self.profile.name_in(locale)
    }

    /// A person's tags.
    pub fn tags(&self) -> &[Text] {
        if self.flag(&Field::Tags) { self.profile.tags() } else { &[] }
    }

    /// All that the reader of the view sees of it.
    pub fn profile(&self, view: &View) -> Arc<Profile> {
        view.shown(self.node, self.profile.clone())
    }
}

impl FieldChange {
    /// Whether it is the change of a private field, whose two values are withheld.
    pub fn is_hidden(&self) -> bool {
        self.before.is_none() && self.after.is_none()
    }
}

impl Command {
    /// The fields that it gives to a person.
    pub fn person_fields(&self) -> Option<&Fields> {
        match self {
            Command::CreatePerson { fields, .. }
            | Command::CreatePersonUnder { fields, .. }
            | Command::UpdatePerson { fields, .. } => Some(fields),
            Command::Until { command, .. } => command.person_fields(),
            _ => None,
        }
    }

    /// Whether it gives a person one of these fields.
    pub fn gives_any(&self, private: &PrivateFields) -> bool {
        self.person_fields().is_some_and(|fields| fields.set.iter().any(|(field, _)| private.covers(field)))
    }

    /// Takes these fields out of what it gives to a person.
    pub fn leave_out(&mut self, private: &PrivateFields) {
        match self {
            Command::CreatePerson { fields, .. }
            | Command::CreatePersonUnder { fields, .. }
            | Command::UpdatePerson { fields, .. } => fields.set.retain(|(field, _)| !private.covers(field)),
            Command::Until { command, .. } => command.leave_out(private),
            _ => {}
        }
    }
}

impl PrivateFields {
    /// The profile without these fields.
    pub(crate) fn strip(&self, profile: Arc<Profile>) -> Arc<Profile> {
        if !profile.fields().iter().any(|(field, _)| self.covers(field)) {
            return profile;
        }
        let open = profile.fields().iter().filter(|(field, _)| !self.covers(field));
        Arc::new(Profile::new(profile.shared_id().clone(), open.cloned().collect()))
    }
}

impl View {
    /// The fields that its reader may not see of other people. `None` if they see all.
    pub fn hidden_fields(&self) -> Option<&Arc<PrivateFields>> {
        self.hidden.as_ref()
    }

    /// Whether lists and searches pass over that field of such nodes. They do so for the reader's own person too.
    pub fn hides(&self, node_type: NodeType, field: &Field) -> bool {
        node_type == NodeType::Person && self.hidden.as_ref().is_some_and(|hidden| hidden.covers(field))
    }

    #[inline]
    pub(crate) fn hidden_of(&self, node: NodeNo) -> Option<&PrivateFields> {
        self.hidden.as_deref().filter(|_| node.is_person() && self.reader.person != Some(node))
    }

    #[inline]
    pub(crate) fn shown(&self, node: NodeNo, profile: Arc<Profile>) -> Arc<Profile> {
        match self.hidden_of(node) {
            Some(hidden) => hidden.strip(profile),
            None => profile,
        }
    }

    /// The commits that changed a field of the node which its reader may not see.
    pub(crate) fn hidden_changes(&self, node: NodeNo) -> Vec<Stamp> {
        let Some(hidden) = self.hidden_of(node) else { return Vec::new() };
        let values = |stamp: Stamp| {
            let profile = self.at_stamp(stamp).stored_profile(node)?;
            Some(Vec::from_iter(profile.fields().iter().filter(|(field, _)| hidden.covers(field)).cloned()))
        };
        let touches = self.shared.touches.read(Topic::of_node(node), self.stamp, <[_]>::to_vec);
        let is_change = |&stamp: &Stamp| values(stamp - 1).zip(values(stamp)).is_some_and(|(old, new)| old != new);
        touches.iter().map(|touch| touch.stamp).filter(is_change).collect()
    }

    /// What [`View::last_profile`] holds, or else a placeholder.
    #[inline]
    pub fn visible(&self, node: NodeNo) -> Visible {
        let profile =
            self.last_stored_profile(node).unwrap_or_else(|| Arc::new(Profile::placeholder(node, Vec::new())));
        Visible { node, profile, hidden: self.hidden_of(node).map_or(0, |hidden| hidden.bits) }
    }

    /// The event as its reader may see it. A private field that changed is still named, [without its
    /// values](FieldChange::is_hidden).
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn shown_event<'e>(&self, event: &'e Event) -> Cow<'e, Event> {
        Cow::Owned(match event {
            &Event::NodeAdded { node, ref profile, parent } => {
                Event::NodeAdded { node, profile: self.shown(node, profile.clone()), parent }
            }
            &Event::NodeRemoved { node, ref profile, parent } => {
                Event::NodeRemoved { node, profile: self.shown(node, profile.clone()), parent }
            }
            &Event::NodeUpdated { node, ref changes } => {
                let Some(hidden) = self.hidden_of(node) else { return Cow::Borrowed(event) };
                let shown = |change: &FieldChange| match hidden.covers(&change.field) {
                    true => FieldChange { field: change.field.clone(), before: None, after: None },
                    false => change.clone(),
                };
                Event::NodeUpdated { node, changes: changes.iter().map(shown).collect() }
            }
            Event::NodeMoved { .. }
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
            | Event::PersonErased { .. }
            | Event::MergeSet { .. }
            | Event::ExpirySet { .. }
            | Event::PrivateFieldsSet { .. } => return Cow::Borrowed(event),
        })
    }
}
