//! Warnings about a change of the private fields.

use super::Write;
use crate::{Field, NodeType, PrivateFields, projection::List};

impl Write<'_> {
    pub(super) fn check_private_fields(&mut self) {
        let [old, new] = [self.before, self.after].map(|view| view.private_fields());
        for field in old.fields().iter().filter(|field| !new.covers(field)) {
            let message = format!("{} is no longer private, so every reader sees it, in the past too", field.name());
            self.warnings.add("NO_LONGER_PRIVATE", message);
        }
        // A slip in a key would leave the attribute open, and look as if it were hidden.
        for field in new.fields().iter().filter(|field| matches!(field, Field::Attribute(_)) && !old.covers(field)) {
            if !self.is_held(&PrivateFields::of([field.clone()])) {
                let message =
                    format!("nobody has {} yet; check that the key is spelt as in `attributes`", field.name());
                self.warnings.add("UNUSED_FIELD", message);
            }
        }
    }

    /// A reader who may not see the fields is told nothing.
    fn is_held(&self, wanted: &PrivateFields) -> bool {
        let mut profiles = self.after.scan(List::All(NodeType::Person)).nodes().filter_map(|it| self.after.profile(it));
        !self.after.reader().private || profiles.any(|held| held.fields().iter().any(|(field, _)| wanted.covers(field)))
    }
}
