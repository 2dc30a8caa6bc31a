//! The mutations that a batch can hold, and the batch.

use super::{WriteOptions, change::Change, engine_options, link_inputs::*, node_inputs::*, results::*};
use crate::schema::{Result, session};
use async_graphql::{Context, Object};
use futures_util::future::BoxFuture;

type Options = Option<WriteOptions>;

#[derive(Default)]
pub(in crate::schema) struct Changes;

fn write<'a>(ctx: &'a Context<'a>, changes: Vec<Change>, options: Options) -> BoxFuture<'a, Result<WriteResult>> {
    Box::pin(async move {
        let changes = Change::all_for_engine(changes)?;
        WriteResult::of(ctx, session(ctx).write(changes, engine_options(options))).await
    })
}

#[Object]
impl Changes {
    /// All or nothing, as one commit. Later changes see earlier ones. A refusal names its change in `extensions.index`.
    async fn apply(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Up to 100,000 changes, in order.")] changes: Vec<Change>,
        options: Options,
    ) -> Result<Outcome<WriteResult>> {
        write(ctx, changes, options).await?.alone()
    }

    /// Creates a unit, or starts an organisation.
    async fn create_unit(
        &self,
        ctx: &Context<'_>,
        input: Box<CreateUnitInput>,
        options: Options,
    ) -> Result<Outcome<UnitResult>> {
        write(ctx, vec![Change::CreateUnit(input)], options).await?.with_unit()
    }

    /// Changes a unit's own fields.
    async fn update_unit(
        &self,
        ctx: &Context<'_>,
        input: Box<UpdateUnitInput>,
        options: Options,
    ) -> Result<Outcome<UnitResult>> {
        write(ctx, vec![Change::UpdateUnit(input)], options).await?.with_unit()
    }

    /// Moves a unit with all below it.
    async fn move_unit(
        &self,
        ctx: &Context<'_>,
        input: MoveUnitInput,
        options: Options,
    ) -> Result<Outcome<UnitResult>> {
        write(ctx, vec![Change::MoveUnit(input)], options).await?.with_unit()
    }

    /// Removes a unit.
    async fn remove_unit(
        &self,
        ctx: &Context<'_>,
        input: RemoveUnitInput,
        options: Options,
    ) -> Result<Outcome<WriteResult>> {
        write(ctx, vec![Change::RemoveUnit(input)], options).await?.alone()
    }

    /// Creates a person.
    async fn create_person(
        &self,
        ctx: &Context<'_>,
        input: Box<CreatePersonInput>,
        options: Options,
    ) -> Result<Outcome<PersonResult>> {
        write(ctx, vec![Change::CreatePerson(input)], options).await?.with_person()
    }

    /// Changes a person's own fields.
    async fn update_person(
        &self,
        ctx: &Context<'_>,
        input: Box<UpdatePersonInput>,
        options: Options,
    ) -> Result<Outcome<PersonResult>> {
        write(ctx, vec![Change::UpdatePerson(input)], options).await?.with_person()
    }

    /// Removes a person. Like every removal, this ends the node's links and grants, and takes it out of the rules that name it.
    async fn remove_person(&self, ctx: &Context<'_>, input: IdInput, options: Options) -> Result<Outcome<WriteResult>> {
        write(ctx, vec![Change::RemovePerson(input)], options).await?.alone()
    }

    /// Disables the person and ends their memberships, group entries, grants and reporting lines. The successor, or else their
    /// manager, takes their reports. Only a successor takes the units that they head or own and the rules that name them;
    /// the rules need POLICY. Nobody takes their access.
    async fn offboard_person(
        &self,
        ctx: &Context<'_>,
        input: OffboardInput,
        options: Options,
    ) -> Result<Outcome<PersonResult>> {
        write(ctx, vec![Change::OffboardPerson(input)], options).await?.with_person()
    }

    /// `into` takes the other's links, grants and place in rules, and the fields that it lacks. The other is removed, and no
    /// import or sync brings it back. Taking a grant, a role, a licence or a place in a rule needs POLICY.
    async fn merge_people(
        &self,
        ctx: &Context<'_>,
        input: MergeInput,
        options: Options,
    ) -> Result<Outcome<PersonResult>> {
        write(ctx, vec![Change::MergePeople(input)], options).await?.with_person()
    }

    /// The same as `mergePeople`, with members, children and groups. CYCLE when `into` lies inside the other.
    async fn merge_units(&self, ctx: &Context<'_>, input: MergeInput, options: Options) -> Result<Outcome<UnitResult>> {
        write(ctx, vec![Change::MergeUnits(input)], options).await?.with_unit()
    }

    /// Puts people in a unit, or sets their job title or chief there.
    async fn add_members(
        &self,
        ctx: &Context<'_>,
        input: AddMembersInput,
        options: Options,
    ) -> Result<Outcome<UnitResult>> {
        write(ctx, vec![Change::AddMembers(input)], options).await?.with_unit()
    }

    /// Takes people out of a unit.
    async fn remove_members(
        &self,
        ctx: &Context<'_>,
        input: RemoveMembersInput,
        options: Options,
    ) -> Result<Outcome<UnitResult>> {
        write(ctx, vec![Change::RemoveMembers(input)], options).await?.with_unit()
    }

    /// Moves people from one unit to another.
    async fn move_members(
        &self,
        ctx: &Context<'_>,
        input: MoveMembersInput,
        options: Options,
    ) -> Result<Outcome<UnitResult>> {
        write(ctx, vec![Change::MoveMembers(input)], options).await?.with_unit()
    }

    /// Chooses a person's primary unit.
    async fn set_primary_unit(
        &self,
        ctx: &Context<'_>,
        input: SetPrimaryUnitInput,
        options: Options,
    ) -> Result<Outcome<PersonResult>> {
        write(ctx, vec![Change::SetPrimaryUnit(input)], options).await?.with_person()
    }

    /// Creates a group.
    async fn create_group(
        &self,
        ctx: &Context<'_>,
        input: Box<CreateGroupInput>,
        options: Options,
    ) -> Result<Outcome<GroupResult>> {
        write(ctx, vec![Change::CreateGroup(input)], options).await?.with_group()
    }

    /// Changes a group's own fields, or where it is kept.
    async fn update_group(
        &self,
        ctx: &Context<'_>,
        input: Box<UpdateGroupInput>,
        options: Options,
    ) -> Result<Outcome<GroupResult>> {
        write(ctx, vec![Change::UpdateGroup(input)], options).await?.with_group()
    }

    /// Removes a group.
    async fn remove_group(&self, ctx: &Context<'_>, input: IdInput, options: Options) -> Result<Outcome<WriteResult>> {
        write(ctx, vec![Change::RemoveGroup(input)], options).await?.alone()
    }

    /// Lists people, units or groups in a group. A loop is refused.
    async fn add_to_group(
        &self,
        ctx: &Context<'_>,
        input: GroupEntriesInput,
        options: Options,
    ) -> Result<Outcome<GroupResult>> {
        write(ctx, vec![Change::AddToGroup(input)], options).await?.with_group()
    }

    /// Takes entries out of a group.
    async fn remove_from_group(
        &self,
        ctx: &Context<'_>,
        input: GroupEntriesInput,
        options: Options,
    ) -> Result<Outcome<GroupResult>> {
        write(ctx, vec![Change::RemoveFromGroup(input)], options).await?.with_group()
    }

    /// Adds superiors, subordinates or colleagues. A loop of superiors is refused.
    async fn add_relations(
        &self,
        ctx: &Context<'_>,
        input: RelationsInput,
        options: Options,
    ) -> Result<Outcome<PersonResult>> {
        write(ctx, vec![Change::AddRelations(input)], options).await?.with_person()
    }

    /// Ends the given relations.
    async fn remove_relations(
        &self,
        ctx: &Context<'_>,
        input: RelationsInput,
        options: Options,
    ) -> Result<Outcome<PersonResult>> {
        write(ctx, vec![Change::RemoveRelations(input)], options).await?.with_person()
    }

    /// Replaces each list of relations that is given.
    async fn set_relations(
        &self,
        ctx: &Context<'_>,
        input: RelationsInput,
        options: Options,
    ) -> Result<Outcome<PersonResult>> {
        write(ctx, vec![Change::SetRelations(input)], options).await?.with_person()
    }

    /// Creates or replaces a reviewer table. Needs POLICY.
    async fn set_reviewer_table(
        &self,
        ctx: &Context<'_>,
        input: ReviewerTableInput,
        options: Options,
    ) -> Result<Outcome<WriteResult>> {
        write(ctx, vec![Change::SetReviewerTable(input)], options).await?.alone()
    }

    /// Removes a reviewer table. Needs POLICY.
    async fn remove_reviewer_table(
        &self,
        ctx: &Context<'_>,
        input: IdInput,
        options: Options,
    ) -> Result<Outcome<WriteResult>> {
        write(ctx, vec![Change::RemoveReviewerTable(input)], options).await?.alone()
    }

    /// Grants a resource to a person, a group or a unit. Needs POLICY.
    async fn grant(&self, ctx: &Context<'_>, input: GrantInput, options: Options) -> Result<Outcome<WriteResult>> {
        write(ctx, vec![Change::Grant(input)], options).await?.alone()
    }

    /// Takes back a grant or some of its actions. Needs POLICY.
    async fn revoke(&self, ctx: &Context<'_>, input: RevokeInput, options: Options) -> Result<Outcome<WriteResult>> {
        write(ctx, vec![Change::Revoke(input)], options).await?.alone()
    }

    /// Creates or replaces a site.
    async fn set_site(&self, ctx: &Context<'_>, input: SiteInput, options: Options) -> Result<Outcome<WriteResult>> {
        write(ctx, vec![Change::SetSite(input)], options).await?.alone()
    }

    /// Removes a site.
    async fn remove_site(&self, ctx: &Context<'_>, input: IdInput, options: Options) -> Result<Outcome<WriteResult>> {
        write(ctx, vec![Change::RemoveSite(input)], options).await?.alone()
    }
}
