//! Who signs in as whom. People see their own private fields, so whoever decides that could see anyone's.

use crate::{Draft, Event, Field, NodeNo, NodeType::Person, Refusal, Text, View, refusal::refuse};

/// A name that someone signs in with.
pub(super) struct SignIn {
    key: Field,
    name: Text,
    pub person: NodeNo,
}

impl View {
    fn signing_in_with(&self, key: &Field, name: &str) -> Option<NodeNo> {
        let found = match key {
            Field::Login => self.find_signed_in(name),
            Field::Email => self.find_by_email(name),
            _ => Ok(self.find_by_external_id(Person, name)),
        };
        found.ok().flatten()
    }

    /// The sign-ins of other people that the event could take over or make ambiguous.
    pub(super) fn sign_ins_near(&self, event: &Event, key: &Field) -> Vec<SignIn> {
        let (node, profile, changed) = match event {
            Event::NodeAdded { node, profile, .. } => (*node, Some(profile.clone()), None),
            Event::NodeUpdated { node, changes } => {
                let changed = changes.iter().find(|change| change.field == *key);
                (*node, self.profile(*node), changed.and_then(|change| change.after.as_ref()?.as_text()))
            }
            _ => return Vec::new(),
        };
        let Some(profile) = profile.filter(|_| node.is_person() && !self.hides(Person, key)) else { return Vec::new() };
        let names = [changed, profile.text(key), Some(profile.id()).filter(|_| *key == Field::Login)];
        let of_another = |name: &str| {
            let person = self.signing_in_with(key, name).filter(|&other| other != node && self.is_enabled(other))?;
            Some(SignIn { key: key.clone(), name: name.into(), person })
        };
        names.into_iter().flatten().filter_map(of_another).collect()
    }
}

impl SignIn {
    /// What has become of it, unless it still works.
    pub(super) fn loss(&self, view: &View) -> Option<String> {
        let SignIn { key, name, person } = self;
        let is_kept = view.signing_in_with(key, name) == Some(*person);
        (!is_kept).then(|| format!("the {} {name} would no longer sign in {}", key.name(), view.label(*person)))
    }
}

impl Draft {
    /// Whether some field is private, and this writer must leave it alone.
    pub fn has_locked_fields(&self) -> bool {
        self.locked.is_some()
    }

    pub(crate) fn check_sign_in(&self, event: &Event) -> Result<(), Refusal> {
        let (Some(key), Event::NodeUpdated { node, changes }) = (&self.authority.sign_in_key, event) else {
            return Ok(());
        };
        let is_guarded = self.has_locked_fields() && node.is_person() && self.before.exists(*node);
        if is_guarded && changes.iter().any(|change| change.field == *key) {
            let (key, person) = (key.name(), self.view().label(*node));
            refuse!(
                Forbidden,
                "changing the {key} of {person} needs the PRIVATE scope, since whoever signs in with it sees their private fields"
            );
        }
        Ok(())
    }

    /// The fields whose values must be free for a person to be enabled or brought back.
    pub(crate) fn sign_in_keys(&self) -> Vec<Field> {
        let guarded = self.authority.sign_in_key.clone().filter(|key| *key == Field::Email && self.is_limited());
        [Field::Login].into_iter().chain(guarded).collect()
    }
}
