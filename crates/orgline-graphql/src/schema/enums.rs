//! The enums that mirror those of the core and the engine.

use super::Result;
use crate::answer::bug;
use async_graphql::Enum;
use orgline_core::Refusal;

/// The answer for a variant of an open enum that the schema lacks.
pub(super) fn not_in_schema(what: &str) -> Refusal {
    bug(&format!("the schema has no name for this {what}"))
}

/// The three kinds of node. Each has its own ids.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "orgline_core::NodeType")]
pub(crate) enum NodeType {
    /// A company or a department.
    Unit,
    /// A person.
    Person,
    /// A group of any kind.
    Group,
}

/// What a unit is. A root is always a COMPANY.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "orgline_core::UnitKind")]
pub(crate) enum UnitKind {
    /// An organisation or a subsidiary.
    Company,
    /// A part of a company.
    Department,
}

/// What a group is for. It is fixed when the group is created.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "orgline_core::GroupKind")]
pub(crate) enum GroupKind {
    /// A team or a mailing list.
    Group,
    /// The holders of a post.
    Job,
    /// The holders of a role. Changing it needs POLICY.
    Role,
    /// Those who may use a service. Changing it needs POLICY.
    License,
}

/// What kind of thing a grant is on. It is a label for applications to filter by.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "orgline_core::ResourceType")]
pub(crate) enum ResourceType {
    /// Records or documents.
    Data,
    /// An endpoint.
    Api,
    /// An entry of a menu.
    Menu,
    /// A button.
    Button,
    /// Any other part of a user interface.
    Ui,
}

/// The lists of people that a person keeps.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "orgline_core::Relation")]
pub(crate) enum Relation {
    /// Their superiors. Subordinates are the reverse of this list.
    Superior,
    /// Their colleagues.
    Colleague,
}

/// An order other than the usual one, which is by `order` ascending, null last, and then by creation.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
pub(crate) enum Sort {
    /// By name, ignoring case and accents. Chinese goes as `pinyin` reads it, and Team 2 comes before Team 10.
    Name,
    /// The reverse of NAME.
    NameDesc,
    /// Oldest first.
    CreatedAsc,
    /// Newest first.
    CreatedDesc,
    /// Longest unchanged first.
    UpdatedAsc,
    /// Last changed first.
    UpdatedDesc,
}

impl From<Sort> for orgline_core::Sort {
    fn from(sort: Sort) -> Self {
        match sort {
            Sort::Name => Self::Name,
            Sort::NameDesc => Self::NameDesc,
            Sort::CreatedAsc => Self::CreatedAsc,
            Sort::CreatedDesc => Self::CreatedDesc,
            Sort::UpdatedAsc => Self::UpdatedAsc,
            Sort::UpdatedDesc => Self::UpdatedDesc,
        }
    }
}

/// Something more that the words of a search may match.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
pub(crate) enum SearchField {
    /// A person's title in any membership.
    JobTitle,
    /// Where a person works.
    Location,
    /// A person's tags.
    Tags,
    /// The units above a node, for further words than one that matches the node itself.
    Path,
}

impl From<SearchField> for orgline_core::SearchField {
    fn from(field: SearchField) -> Self {
        match field {
            SearchField::JobTitle => Self::JobTitle,
            SearchField::Location => Self::Location,
            SearchField::Tags => Self::Tags,
            SearchField::Path => Self::Path,
        }
    }
}

/// What a caller may do. Each scope includes READ. Tenants, sources, syncs, backup and restore need the operator's token.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
pub(crate) enum Scope {
    /// The present, with `live` and `invalidations`.
    Read,
    /// Units, people, memberships, relations, GROUP and JOB groups, sites and notices.
    Write,
    /// Grants, reviewer tables, and ROLE and LICENSE groups.
    Policy,
    /// The past. `revert` needs this and the scopes of what it changes.
    Audit,
    /// Every other scope, with tokens, erasure and the choice of private fields.
    Admin,
    /// Reads the private fields, and with WRITE sets them. ADMIN includes it.
    Private,
    /// A signed-in person changes their own mobile, phone, location, avatar and stand-in. Not for an API token.
    #[graphql(name = "SELF")]
    SelfService,
}

impl From<Scope> for orgline_engine::Scope {
    fn from(scope: Scope) -> Self {
        match scope {
            Scope::Read => Self::Read,
            Scope::Write => Self::Write,
            Scope::Policy => Self::Policy,
            Scope::Audit => Self::Audit,
            Scope::Admin => Self::Admin,
            Scope::Private => Self::Private,
            Scope::SelfService => Self::SelfService,
        }
    }
}

impl Scope {
    #[deny(clippy::wildcard_enum_match_arm)]
    pub(super) fn of(scope: orgline_engine::Scope) -> Result<Scope> {
        Ok(match scope {
            orgline_engine::Scope::Read => Scope::Read,
            orgline_engine::Scope::Write => Scope::Write,
            orgline_engine::Scope::Policy => Scope::Policy,
            orgline_engine::Scope::Audit => Scope::Audit,
            orgline_engine::Scope::Admin => Scope::Admin,
            orgline_engine::Scope::Private => Scope::Private,
            orgline_engine::Scope::SelfService => Scope::SelfService,
            _ => return Err(not_in_schema("scope")),
        })
    }
}

/// How a search for reviewers ended.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "orgline_core::ReviewOutcome")]
pub(crate) enum ReviewOutcome {
    /// At least one person reviews.
    Found,
    /// No rule covers the requester at this step.
    NoRule,
    /// Rules cover the requester, but none names anyone who may review.
    NobodyEligible,
}
