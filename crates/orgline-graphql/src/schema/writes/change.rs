//! One change of a batch.

use super::{ToCommand, link_inputs::*, node_inputs::*};
use crate::schema::Result;
use async_graphql::OneofObject;
use orgline_core::Command;

/// One change of an `apply` or of a plan. Each field does what the mutation of that name does.
#[derive(OneofObject)]
pub(in crate::schema) enum Change {
    /// Creates a unit, or starts an organisation.
    CreateUnit(Box<CreateUnitInput>),
    /// Changes a unit's own fields.
    UpdateUnit(Box<UpdateUnitInput>),
    /// Moves a unit with all below it.
    MoveUnit(MoveUnitInput),
    /// Removes a unit.
    RemoveUnit(RemoveUnitInput),
    /// Creates a person.
    CreatePerson(Box<CreatePersonInput>),
    /// Changes a person's own fields.
    UpdatePerson(Box<UpdatePersonInput>),
    /// Removes a person.
    RemovePerson(IdInput),
    /// Disables a person, ends their links and hands over their work.
    OffboardPerson(OffboardInput),
    /// Makes two people one.
    MergePeople(MergeInput),
    /// Makes two units one.
    MergeUnits(MergeInput),
    /// Puts people in a unit, or sets their job title or chief there.
    AddMembers(AddMembersInput),
    /// Takes people out of a unit.
    RemoveMembers(RemoveMembersInput),
    /// Moves people from one unit to another.
    MoveMembers(MoveMembersInput),
    /// Chooses a person's primary unit.
    SetPrimaryUnit(SetPrimaryUnitInput),
    /// Creates a group.
    CreateGroup(Box<CreateGroupInput>),
    /// Changes a group's own fields, or where it is kept.
    UpdateGroup(Box<UpdateGroupInput>),
    /// Removes a group.
    RemoveGroup(IdInput),
    /// Lists people, units or groups in a group.
    AddToGroup(GroupEntriesInput),
    /// Takes entries out of a group.
    RemoveFromGroup(GroupEntriesInput),
    /// Adds superiors, subordinates or colleagues.
    AddRelations(RelationsInput),
    /// Ends the given relations.
    RemoveRelations(RelationsInput),
    /// Replaces each list of relations that is given.
    SetRelations(RelationsInput),
    /// Creates or replaces a reviewer table.
    SetReviewerTable(ReviewerTableInput),
    /// Removes a reviewer table.
    RemoveReviewerTable(IdInput),
    /// Grants a resource to a person, a group or a unit.
    Grant(GrantInput),
    /// Takes back a grant or some of its actions.
    Revoke(RevokeInput),
    /// Creates or replaces a site.
    SetSite(SiteInput),
    /// Removes a site.
    RemoveSite(IdInput),
}

impl Change {
    /// A refusal has the index of its change.
    pub(in crate::schema) fn all_for_engine(changes: Vec<Change>) -> Result<Vec<orgline_engine::Change>> {
        changes.into_iter().enumerate().map(|(at, change)| change.for_engine().map_err(|cause| cause.at(at))).collect()
    }

    fn for_engine(self) -> Result<orgline_engine::Change> {
        let send_mail = matches!(&self, Change::CreatePerson(input) if input.sends_mail());
        let mut change = orgline_engine::Change::from(self.command()?);
        change.send_mail = send_mail;
        Ok(change)
    }

    fn command(self) -> Result<Command> {
        match self {
            Change::CreateUnit(input) => input.command(),
            Change::UpdateUnit(input) => input.command(),
            Change::MoveUnit(input) => input.command(),
            Change::RemoveUnit(input) => input.command(),
            Change::CreatePerson(input) => input.command(),
            Change::UpdatePerson(input) => input.command(),
            Change::RemovePerson(input) => Ok(Command::RemovePerson { id: input.id.0 }),
            Change::OffboardPerson(input) => input.command(),
            Change::MergePeople(MergeInput { from, into }) => Ok(Command::MergePeople { from: from.0, into: into.0 }),
            Change::MergeUnits(MergeInput { from, into }) => Ok(Command::MergeUnits { from: from.0, into: into.0 }),
            Change::AddMembers(input) => input.command(),
            Change::RemoveMembers(input) => input.command(),
            Change::MoveMembers(input) => input.command(),
            Change::SetPrimaryUnit(input) => input.command(),
            Change::CreateGroup(input) => input.command(),
            Change::UpdateGroup(input) => input.command(),
            Change::RemoveGroup(input) => Ok(Command::RemoveGroup { id: input.id.0 }),
            Change::AddToGroup(input) => Ok(input.command(|group, entries| Command::AddToGroup { group, entries })),
            Change::RemoveFromGroup(input) => {
                Ok(input.command(|group, entries| Command::RemoveFromGroup { group, entries }))
            }
            Change::AddRelations(input) => {
                Ok(input.command(|person, relations| Command::AddRelations { person, relations }))
            }
            Change::RemoveRelations(input) => {
                Ok(input.command(|person, relations| Command::RemoveRelations { person, relations }))
            }
            Change::SetRelations(input) => {
                Ok(input.command(|person, relations| Command::SetRelations { person, relations }))
            }
            Change::SetReviewerTable(input) => input.command(),
            Change::RemoveReviewerTable(input) => Ok(Command::RemoveReviewerTable { id: input.id.0 }),
            Change::Grant(input) => input.command(),
            Change::Revoke(input) => input.command(),
            Change::SetSite(input) => input.command(),
            Change::RemoveSite(input) => Ok(Command::RemoveSite { id: input.id.0 }),
        }
    }
}
