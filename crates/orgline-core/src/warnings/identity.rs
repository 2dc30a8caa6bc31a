//! Warnings about nodes that could be taken for each other.

use super::Write;
use crate::{
    Field, NodeNo, Profile,
    nodes::{Caseless, lower},
};

impl Write<'_> {
    pub(super) fn check_identity(&mut self, node: NodeNo) {
        let Some(new) = self.after.profile(node) else { return };
        let old = self.before.profile(node);
        let other = |what, text| self.after.other_holder(node, what, text);
        if old.is_none()
            && let Some(other) = other(Caseless::Id(node.node_type()), new.id())
        {
            let [one, other] = [node.min(other), node.max(other)].map(|node| self.called(node));
            self.warnings.add("SIMILAR_ID", format!("the ids of {one} and {other} differ only in letter case"));
        }
        if old.is_none() && node.is_person() && self.has_erasures && self.before.was_erased(new.id(), None) {
            self.warnings.add("WAS_ERASED", format!("{} has the id of someone who was erased", self.called(node)));
        }
        if !node.is_person() || new.disabled() {
            return;
        }
        let is_new = |field| old.as_ref().is_none_or(|old| old.disabled() || old.get(field) != new.get(field));
        if let Some(address) = new.text(&Field::Email).filter(|_| is_new(&Field::Email))
            && let Some(other) = other(Caseless::Email, address)
        {
            let [one, other] = [node.min(other), node.max(other)].map(|node| self.called(node));
            self.warnings.add("SHARED_EMAIL", format!("{one} and {other} both have the address {}", lower(address)));
        }
        if new.get(&Field::Login).is_none()
            && is_new(&Field::Login)
            && let Some(other) = self.after.other_login_holder(node, new.id())
        {
            let (person, other) = (self.called(node), self.called(other));
            let message =
                format!("{person} cannot sign in by their id, which is the login of {other}; give them a login");
            self.warnings.add("LOGIN_TAKEN", message);
        }
    }

    /// `from` was merged into another node.
    pub(super) fn check_merge(&mut self, from: NodeNo) {
        let into = self.after.survivor(from);
        let (Some(gone), Some(kept)) = (self.before.profile(from), self.after.profile(into)) else { return };
        if into == from {
            return;
        }
        let [from_name, into_name] = [from, into].map(|node| self.called(node));
        if kept.disabled() && !gone.disabled() {
            let message = format!("{from_name} was enabled, and is now part of {into_name}, which is disabled");
            self.warnings.add("MERGED_INTO_DISABLED", message);
        }
        if let Some(hidden) = self.after.hidden_fields().filter(|_| from.is_person()) {
            let names = hidden.names().join(", ");
            let message =
                format!("without the PRIVATE scope, a merge gives {into_name} none of these from {from_name}: {names}");
            self.warnings.add("PRIVATE_LEFT", message);
        }
        if let Some(login) = lost_login(&gone, &kept) {
            self.warnings.add("LOGIN_LOST", format!("{into_name} keeps their own login, so {login} now finds nobody"));
        }
        self.check_narrowed_grants(from, into);
    }
}

fn lost_login<'p>(gone: &'p Profile, kept: &Profile) -> Option<&'p str> {
    let login = gone.text(&Field::Login).filter(|_| !gone.disabled())?;
    (lower(login) != lower(kept.text(&Field::Login)?)).then_some(login)
}
