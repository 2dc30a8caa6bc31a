//! Warnings about access that is other than it seems.

use super::Write;
use crate::{
    Command, LinkRef, NodeNo, NodeRef, Resource,
    audit::series,
    grants::{EVERY_ACTION, covering_codes},
    projection::List,
    spell_time,
};

impl Write<'_> {
    pub(super) fn check_access(&mut self, node: NodeNo) {
        match self.is_enabled(node) {
            [true, false] if node.is_unit() && self.after.exists(node) => self.check_disabled_unit(node),
            [false, true] if node.is_person() && self.before.exists(node) => self.check_return(node),
            _ => {}
        }
    }

    fn check_disabled_unit(&mut self, unit: NodeNo) {
        let (members, grants) = (self.after.member_count(unit, true), self.after.grants(unit, None).len());
        if members + grants > 0 {
            let message = format!(
                "{} is disabled, which only hides it: its members ({members}) stay in it, its grants ({grants}) hold, \
                 and its chiefs review",
                self.called(unit)
            );
            self.warnings.add("DISABLED_UNIT_IN_USE", message);
        }
    }

    /// What a source lists is no old access: it says so now.
    fn check_return(&mut self, person: NodeNo) {
        let is_old = |&group: &NodeNo| {
            self.before.entry(group, person).is_some() && self.after.entry_origin(group, person).is_none()
        };
        let groups = self.after.groups_of(person).into_iter().filter(is_old).map(|group| self.called(group));
        let had = self.before.grants(person, None);
        let grants = self.after.grants(person, None).into_iter().filter(|grant| had.contains(grant));
        let old: Vec<String> = groups
            .chain(grants.map(|grant| format!("the grant on {} in {}", grant.resource, grant.namespace)))
            .collect();
        if !old.is_empty() {
            let message = format!("{} is enabled again, and has back {}", self.called(person), series(old.into_iter()));
            self.warnings.add("ACCESS_RETURNS", message);
        }
    }

    /// Cover that is given to someone who has the link for good takes it from them. A source gives its links again.
    pub(super) fn check_ends(&mut self, command: &Command) {
        for link in self.after.links_given_by(command).unwrap_or_default() {
            let Some(until) = self.after.until(&link).map(spell_time) else { continue };
            let (what, is_stand_in) = (self.after.spell_link(&link), matches!(link, LinkRef::StandIn { .. }));
            if !is_stand_in && self.before.has_link(&link) && self.before.until(&link).is_none() {
                let message = format!("the {what} was there already, with no end, and now all of it ends at {until}");
                self.warnings.add("LASTING_LINK_ENDS", message);
            }
            let origin = match link {
                LinkRef::Membership { person, unit } => self.after.seat(person, unit).and_then(|seat| seat.origin),
                LinkRef::Entry { group, entry } => self.after.entry_origin(group, entry),
                LinkRef::Grant { .. } | LinkRef::StandIn { .. } => None,
            };
            if let Some(source) = origin {
                let message =
                    format!("the {what} comes from source {source}, which gives it again unless it ends there");
                self.warnings.add("SYNCED_LINK_ENDS", message);
            }
        }
    }

    pub(super) fn check_stars(&mut self, namespace: &str, resource: &str, actions: &[String]) {
        let stem = if resource == "*" { "" } else { resource.strip_suffix(":*").unwrap_or(resource) };
        let action = actions.iter().find(|action| action.contains('*') && *action != EVERY_ACTION);
        let literal = [
            stem.contains('*').then(|| format!("the resource {resource}; only * and a last :* stand for others")),
            namespace.contains('*').then(|| format!("the namespace {namespace}")),
            action.map(|action| format!("the action {action}; only * by itself stands for others")),
        ];
        for place in literal.into_iter().flatten() {
            self.warnings.add("LITERAL_STAR", format!("the star is an ordinary character in {place}"));
        }
    }

    pub(super) fn check_revoke(&mut self, from: &NodeRef, namespace: &str, resource: &str, actions: Option<&[String]>) {
        let Ok(holder) = self.after.resolve(from) else { return };
        let covering = covering_codes(resource);
        let overlaps = |held: &Resource| {
            let is_revoked = |action: &str| {
                let mut revoked = actions.into_iter().flatten();
                action == EVERY_ACTION || revoked.any(|revoked| revoked == action || revoked == EVERY_ACTION)
            };
            (covering.iter().any(|code| **code == *held.code)
                || covering_codes(&held.code).iter().any(|c| c == resource))
                && (actions.is_none() || held.actions.iter().any(|action| is_revoked(action)))
        };
        for held in self.after.resources(holder, Some(namespace), None).into_iter().filter(overlaps) {
            let (holder, code, via) = (self.called(holder), &held.code, self.several(&held.via));
            let message = format!("{holder} still has access to {resource}, by the grant on {code} to {via}");
            self.warnings.add("ACCESS_REMAINS", message);
        }
    }

    pub(super) fn check_narrowed_grants(&mut self, from: NodeNo, into: NodeNo) {
        for taken in self.before.grants(from, None).into_iter().filter(|_| from.is_unit()) {
            let own = self.before.grants_on(List::Grants(into), &taken.namespace, &taken.resource).pop();
            if own.is_some_and(|(_, own)| own.inherit != taken.inherit) {
                let (unit, resource) = (self.called(into), &taken.resource);
                let message = format!(
                    "only one of the two grants on {resource} was inherited, so that of {unit} now reaches only its \
                     direct members"
                );
                self.warnings.add("GRANT_NARROWED", message);
            }
        }
    }
}
