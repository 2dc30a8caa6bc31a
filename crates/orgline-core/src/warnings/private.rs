//! Warnings about a change of the private fields.

use super::Write;
use crate::{Field, NodeType, PrivateFields, Profile, Value, projection::List};
use std::{collections::BTreeMap, sync::Arc};

impl Write<'_> {
    pub(super) fn check_private_fields(&mut self) {
        let [old, new] = [self.before, self.after].map(|view| view.private_fields());
        for field in old.fields().iter().filter(|field| !new.covers(field)) {
            let message = format!("{} is no longer private, so every reader sees it, in the past too", field.name());
            self.warnings.add("NO_LONGER_PRIVATE", message);
        }
        self.check_copies(&old, &new);
        // A slip in a key would leave the attribute open, and look as if it were hidden.
        for field in new.fields().iter().filter(|field| matches!(field, Field::Attribute(_)) && !old.covers(field)) {
            if !self.is_held(&PrivateFields::of([field.clone()])) {
                let message =
                    format!("nobody has {} yet; check that the key is spelt as in `attributes`", field.name());
                self.warnings.add("UNUSED_FIELD", message);
            }
        }
    }

    /// An import keeps some columns as an attribute too, such as the login.
    fn check_copies(&mut self, old: &PrivateFields, new: &PrivateFields) {
        let hidden: Vec<_> = new.fields().iter().filter(|field| !old.covers(field) && field.bit() != 0).collect();
        // Every write comes here, and few may pay for a walk over all people.
        if hidden.is_empty() {
            return;
        }
        let mut copies = BTreeMap::new();
        for profile in self.people() {
            for (open, value) in profile.fields().iter().filter(|(field, _)| !new.covers(field)) {
                let Value::Json(json) = value else { continue };
                let is_copied = |field: &&&Field| profile.text(field) == Some(json.trim_matches('"'));
                copies.extend(hidden.iter().find(is_copied).map(|field| (open.clone(), field.name())));
            }
        }
        for (open, field) in copies {
            let message =
                format!("{} holds the same as {field}, and every reader sees it; make it private too", open.name());
            self.warnings.add("OPEN_COPY", message);
        }
    }

    /// A reader who may not see the fields is told nothing.
    fn is_held(&self, wanted: &PrivateFields) -> bool {
        let holds = |profile: Arc<Profile>| profile.fields().iter().any(|(field, _)| wanted.covers(field));
        !self.after.reader().private || self.people().any(holds)
    }

    fn people(&self) -> impl Iterator<Item = Arc<Profile>> {
        self.after.scan(List::All(NodeType::Person)).nodes().filter_map(|person| self.after.profile(person))
    }
}
