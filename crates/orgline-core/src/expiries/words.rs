//! Links and their ends in words.

use super::{Expiry, LinkRef};
use crate::{View, spell_time};

impl View {
    /// Such as "membership of Ada Byron in unit Sales".
    pub(crate) fn spell_link(&self, link: &LinkRef) -> String {
        let node = self.titled(link.node());
        match link {
            LinkRef::Membership { unit, .. } => format!("membership of {node} in {}", self.titled(*unit)),
            LinkRef::Entry { group, .. } => format!("entry of {node} in {}", self.titled(*group)),
            LinkRef::Grant { namespace, resource, .. } => format!("grant on {resource} in {namespace} to {node}"),
            LinkRef::StandIn { .. } => format!("stand-in for {node}"),
        }
    }

    /// One line about what will happen, without its time.
    pub fn describe_expiry(&self, expiry: &Expiry) -> String {
        format!("The {} ends", self.spell_link(&expiry.link))
    }

    /// One line about an event that has left the expiry in this view, or else taken it away.
    pub(crate) fn describe_expiry_set(&self, expiry: &Expiry, is_set: bool) -> String {
        let verb = match (is_set, self.has_link(&expiry.link)) {
            (true, _) => "lasts until",
            (false, true) => "no longer ends at",
            (false, false) => "was to last until",
        };
        format!("The {} {verb} {}", self.spell_link(&expiry.link), spell_time(expiry.until))
    }
}
