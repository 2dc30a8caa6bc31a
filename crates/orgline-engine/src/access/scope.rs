//! What a caller may do.

use orgline_core::Refusal;
use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};

/// A right that a token carries. Each includes [`Scope::Read`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
#[non_exhaustive]
pub enum Scope {
    /// The present, with live queries and invalidations.
    Read,
    /// Units, people, memberships, relations, plain and job groups, sites and notices.
    Write,
    /// Grants, reviewer tables, and role and licence groups.
    Policy,
    /// The past.
    Audit,
    /// Every other scope, with tokens, erasure and the choice of private fields.
    Admin,
    /// Everyone's private fields. Setting them also takes [`Scope::Write`].
    Private,
    /// A signed-in person's own mobile, phone, location, avatar and stand-in.
    #[serde(rename = "SELF")]
    SelfService,
}

impl Scope {
    /// Every scope.
    pub const ALL: &[Scope] =
        &[Scope::Read, Scope::Write, Scope::Policy, Scope::Audit, Scope::Admin, Scope::Private, Scope::SelfService];

    /// Its name in the API, such as `READ`.
    pub fn name(self) -> &'static str {
        match self {
            Scope::Read => "READ",
            Scope::Write => "WRITE",
            Scope::Policy => "POLICY",
            Scope::Audit => "AUDIT",
            Scope::Admin => "ADMIN",
            Scope::Private => "PRIVATE",
            Scope::SelfService => "SELF",
        }
    }

    pub(crate) fn includes(self, other: Scope) -> bool {
        self == other || self == Scope::Admin || other == Scope::Read
    }

    /// In order, each once.
    pub(crate) fn sorted(scopes: &[Scope]) -> Vec<Scope> {
        Scope::ALL.iter().copied().filter(|scope| scopes.contains(scope)).collect()
    }
}

impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Scope {
    type Err = Refusal;

    fn from_str(text: &str) -> Result<Scope, Refusal> {
        Scope::ALL.iter().copied().find(|scope| scope.name().eq_ignore_ascii_case(text.trim())).ok_or_else(|| {
            let names = Scope::ALL.iter().map(|scope| scope.name()).collect::<Vec<_>>().join(", ");
            Refusal::invalid(format!("there is no scope {text}; the scopes are {names}"))
        })
    }
}
