//! What a writer may change. Every command and every event of a draft passes these checks.

mod fields;
mod scopes;
mod sign_in;
mod within;

pub(crate) use within::Border;

use crate::{Draft, Field, NodeNo, Refusal};
use std::sync::Arc;

/// What a caller may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rights {
    /// Units, people, memberships, relations, GROUP and JOB groups, sites and notices.
    pub directory: bool,
    /// Grants, reviewer tables, and ROLE and LICENSE groups.
    pub policy: bool,
}

impl Rights {
    /// Everything.
    pub const ALL: Rights = Rights { directory: true, policy: true };

    /// Whether these hold all of those.
    pub fn cover(self, needed: Rights) -> bool {
        (self.directory || !needed.directory) && (self.policy || !needed.policy)
    }

    /// What either holds.
    pub fn with(self, other: Rights) -> Rights {
        Rights { directory: self.directory || other.directory, policy: self.policy || other.policy }
    }
}

/// A writer's [`Rights`], with all that widens and narrows them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Authority {
    pub rights: Rights,
    /// Sets the private fields of the people whom it may change.
    pub private: bool,
    /// Chooses which fields are private.
    pub admin: bool,
    /// Whatever else it may do, it keeps the [self-service](crate::FieldSpec::is_self_service) fields of this person.
    pub own_person: Option<NodeNo>,
    /// The ids of the units in whose subtrees its changes must lie. `None` for anywhere.
    pub within: Option<Arc<[String]>>,
    /// The field that people sign in by, if they do: their login, email or external id.
    pub sign_in_key: Option<Field>,
}

impl From<Rights> for Authority {
    /// Those rights, anywhere and over every field.
    fn from(rights: Rights) -> Authority {
        let admin = rights == Rights::ALL;
        Authority { rights, private: true, admin, own_person: None, within: None, sign_in_key: None }
    }
}

impl Draft {
    /// The same draft, for a writer with that authority. Call [`Draft::check_end`] after its last change.
    pub fn written_by(mut self, authority: Authority) -> Draft {
        self.replace_authority(authority);
        self
    }

    pub(crate) fn replace_authority(&mut self, authority: Authority) -> Authority {
        self.locked = if authority.private { None } else { self.view().private_today() };
        self.border = authority.within.as_ref().map(|ids| Border::around(self.view(), ids));
        std::mem::replace(&mut self.authority, authority)
    }

    /// Refuses a draft that leaves someone outside its writer's units. On the way they may be, as between two seats.
    pub fn check_end(&self) -> Result<(), Refusal> {
        self.border.as_ref().map_or(Ok(()), |border| border.check_end(&self.before, self.view()))
    }
}
