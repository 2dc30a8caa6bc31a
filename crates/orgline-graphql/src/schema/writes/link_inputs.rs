//! The inputs that link nodes, and those for reviewer tables, grants, sites and notices.

use super::{ToCommand, ending};
use crate::schema::{
    enums::ResourceType,
    filters::NodeRef,
    scalars::{DateTime, JsonInput},
};
use async_graphql::{ID, InputObject, MaybeUndefined, OneofObject};
use orgline_core::{Command, Refusal, Relations, ReviewerSource, RuleInput};

/// Puts people in a unit. For someone who is a member already, it sets the `jobTitle` or `chief` that is given.
#[derive(InputObject)]
pub(crate) struct AddMembersInput {
    /// The unit's id.
    unit: ID,
    /// The people's ids.
    people: Vec<ID>,
    /// Their title in this unit. Null clears it.
    job_title: MaybeUndefined<String>,
    /// Whether they head this unit.
    chief: Option<bool>,
    /// When the membership ends by itself, in a commit. Given again, it replaces the end; null makes it last, and
    /// omitted it stays.
    until: MaybeUndefined<DateTime>,
}

/// Takes people out of a unit.
#[derive(InputObject)]
pub(crate) struct RemoveMembersInput {
    /// The unit's id.
    unit: ID,
    /// The people's ids.
    people: Vec<ID>,
}

/// Moves people between units. Job title, primary and `until` go along; chief does not.
#[derive(InputObject)]
pub(crate) struct MoveMembersInput {
    /// The unit that each of them is in.
    from: ID,
    /// The unit that they go to, which is the result's unit.
    to: ID,
    /// The people's ids.
    people: Vec<ID>,
}

/// Chooses a person's primary unit.
#[derive(InputObject)]
pub(crate) struct SetPrimaryUnitInput {
    /// The person's id.
    person: ID,
    /// A unit that the person is in.
    unit: ID,
}

/// Entries of a group.
#[derive(InputObject)]
pub(crate) struct GroupEntriesInput {
    /// The group's id.
    group: ID,
    /// People, groups and units. A unit stands for its whole subtree.
    entries: Vec<NodeRef>,
    /// For `addToGroup`: when the entry ends by itself, in a commit. Given again, it replaces the end; null makes it
    /// last, and omitted it stays.
    until: MaybeUndefined<DateTime>,
}

/// A person's relations. An omitted list is left alone.
#[derive(InputObject)]
pub(crate) struct RelationsInput {
    /// The person's id.
    person: ID,
    /// Whom they report to. The first is the line manager.
    superiors: Option<Vec<ID>>,
    /// Who reports to them.
    subordinates: Option<Vec<ID>>,
    /// Their colleagues, which is mutual.
    colleagues: Option<Vec<ID>>,
}

/// A whole reviewer table.
#[derive(InputObject)]
pub(crate) struct ReviewerTableInput {
    /// A table with this id is replaced.
    id: ID,
    /// What it is for, such as "Expenses".
    name: String,
    /// Its rows, in order.
    rules: Vec<ReviewerRuleInput>,
}

/// One row of a reviewer table.
#[derive(InputObject)]
pub(crate) struct ReviewerRuleInput {
    /// The step that it is for. Without one it applies to every step.
    step: Option<String>,
    /// The requesters that it is for.
    covers: Vec<NodeRef>,
    /// Where their reviewers are found.
    reviewers: Vec<ReviewerSourceInput>,
}

/// Where a rule finds reviewers.
#[derive(OneofObject)]
enum ReviewerSourceInput {
    /// This person.
    Person(ID),
    /// This group's deep members.
    Group(ID),
    /// The nth of `reportingLine`, from 1.
    Superior(u32),
    /// The chiefs of the nth unit, from 1, going up from the primary unit and counting only units with a chief who may review.
    Chief(u32),
    /// Like `superior`, but counts only the people in the line who may review. So a manager who left is passed over.
    Manager(u32),
}

/// Grants a resource. Granting again adds actions and sets what else is given.
#[derive(InputObject)]
pub(crate) struct GrantInput {
    /// Who gets it.
    to: NodeRef,
    /// The application that the resource belongs to.
    namespace: String,
    /// The resource's code. `books:*` covers `books:1`.
    resource: String,
    /// What kind of thing it is. Omitted, it stays as it is; a new grant has DATA.
    #[graphql(name = "type")]
    resource_type: Option<ResourceType>,
    /// What may be done with it. `*` covers all.
    actions: Option<Vec<String>>,
    /// On a unit, extends the grant from its direct members to its subtree. Omitted, it stays as it is; a new grant has true.
    inherit: Option<bool>,
    /// When the whole grant ends by itself, in a commit. Given again, it replaces the end; null makes it last, and
    /// omitted it stays.
    until: MaybeUndefined<DateTime>,
}

/// Takes back a grant or some of its actions.
#[derive(InputObject)]
pub(crate) struct RevokeInput {
    /// Who holds it.
    from: NodeRef,
    /// The grant's namespace.
    namespace: String,
    /// The grant's resource, exactly as granted.
    resource: String,
    /// Without these, or with the last of them, the whole grant goes. Revoking a part of `*` is INVALID.
    actions: Option<Vec<String>>,
}

/// An application that the organisation runs.
#[derive(InputObject)]
pub(crate) struct SiteInput {
    /// A site with this id is replaced.
    id: ID,
    /// Its name.
    title: String,
    /// Its address.
    url: String,
}

/// A message for the `notices` subscription.
#[derive(InputObject)]
pub(crate) struct NoticeInput {
    /// A person, or a unit or group for everyone in it.
    to: NodeRef,
    /// Delivered as it is.
    payload: JsonInput,
}

fn each<T, U: From<T>>(items: Vec<T>) -> Vec<U> {
    items.into_iter().map(U::from).collect()
}

impl From<ReviewerRuleInput> for RuleInput {
    fn from(rule: ReviewerRuleInput) -> RuleInput {
        let source = |source| match source {
            ReviewerSourceInput::Person(id) => ReviewerSource::Person(id.0),
            ReviewerSourceInput::Group(id) => ReviewerSource::Group(id.0),
            ReviewerSourceInput::Superior(nth) => ReviewerSource::Superior(nth),
            ReviewerSourceInput::Chief(nth) => ReviewerSource::Chief(nth),
            ReviewerSourceInput::Manager(nth) => ReviewerSource::Manager(nth),
        };
        RuleInput {
            step: rule.step,
            covers: each(rule.covers),
            reviewers: rule.reviewers.into_iter().map(source).collect(),
        }
    }
}

impl GroupEntriesInput {
    pub(super) fn command(self, make: fn(String, Vec<orgline_core::NodeRef>) -> Command) -> Command {
        ending(make(self.group.0, each(self.entries)), self.until)
    }
}

impl RelationsInput {
    pub(super) fn command(self, make: fn(String, Relations) -> Command) -> Command {
        let [superiors, subordinates, colleagues] =
            [self.superiors, self.subordinates, self.colleagues].map(|ids| ids.map(each));
        make(self.person.0, Relations { superiors, subordinates, colleagues })
    }
}

impl ToCommand for AddMembersInput {
    fn command(self) -> Result<Command, Refusal> {
        let AddMembersInput { unit, people, job_title, chief, until } = self;
        Ok(ending(
            Command::AddMembers { unit: unit.0, people: each(people), job_title: job_title.into(), chief },
            until,
        ))
    }
}

impl ToCommand for RemoveMembersInput {
    fn command(self) -> Result<Command, Refusal> {
        Ok(Command::RemoveMembers { unit: self.unit.0, people: each(self.people) })
    }
}

impl ToCommand for MoveMembersInput {
    fn command(self) -> Result<Command, Refusal> {
        Ok(Command::MoveMembers { from: self.from.0, to: self.to.0, people: each(self.people) })
    }
}

impl ToCommand for SetPrimaryUnitInput {
    fn command(self) -> Result<Command, Refusal> {
        Ok(Command::SetPrimaryUnit { person: self.person.0, unit: self.unit.0 })
    }
}

impl ToCommand for ReviewerTableInput {
    fn command(self) -> Result<Command, Refusal> {
        Ok(Command::SetReviewerTable { id: self.id.0, name: self.name, rules: each(self.rules) })
    }
}

impl ToCommand for GrantInput {
    fn command(self) -> Result<Command, Refusal> {
        let GrantInput { to, namespace, resource, resource_type, actions, inherit, until } = self;
        let (resource_type, actions) = (resource_type.map(Into::into), actions.unwrap_or_default());
        Ok(ending(Command::ExtendGrant { to: to.into(), namespace, resource, resource_type, actions, inherit }, until))
    }
}

impl ToCommand for RevokeInput {
    fn command(self) -> Result<Command, Refusal> {
        let RevokeInput { from, namespace, resource, actions } = self;
        Ok(Command::Revoke { from: from.into(), namespace, resource, actions })
    }
}

impl ToCommand for SiteInput {
    fn command(self) -> Result<Command, Refusal> {
        Ok(Command::SetSite { id: self.id.0, title: self.title, url: self.url })
    }
}

impl ToCommand for NoticeInput {
    fn command(self) -> Result<Command, Refusal> {
        Ok(Command::PublishNotice { to: self.to.into(), payload: self.payload.0 })
    }
}
