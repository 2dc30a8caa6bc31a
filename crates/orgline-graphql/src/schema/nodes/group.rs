//! The fields of a group.
#![expect(clippy::too_many_arguments, reason = "they are the fields' arguments")]

use super::{Node, OrgNode, Person, Unit};
use crate::{
    context::Many,
    schema::{
        Result,
        connections::{Connected, Connection, paging, slice},
        enums::{GroupKind, Sort},
        scalars::DateTime,
        slow,
    },
};
use async_graphql::{Context, Object, SimpleObject};
use orgline_core::Field;

pub(in crate::schema) struct GroupFields(pub(super) Node);

/// A team, a post, a role or a licence. It lists people, units and other groups.
#[Object(name = "Group")]
impl GroupFields {
    /// What sort of group it is.
    fn kind(&self) -> GroupKind {
        self.0.whole_profile().group_kind().into()
    }

    /// What the group is for.
    fn description(&self) -> Option<&str> {
        self.0.text(Field::Description)
    }

    /// Where it is kept. This makes nobody a member of that unit.
    fn unit(&self) -> Option<Unit> {
        self.0.view.parent(self.0.no).map(|unit| self.0.other(unit))
    }

    /// What a LICENSE group gives the use of.
    fn service(&self) -> Option<&str> {
        self.0.text(Field::Service)
    }

    /// What it lists: people, groups, and units. A unit stands for its whole subtree.
    fn entries(
        &self,
        #[graphql(default)] include_disabled: bool,
        sort: Option<Sort>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
        offset: Option<i32>,
    ) -> Result<Connected<OrgNode>> {
        let paging = paging(first, after, last, before, offset)?;
        Ok(Connection::sorted(self.0.views(), self.0.view.entries(self.0.no, include_disabled), sort, paging))
    }

    /// Those of its entries that end by themselves, soonest first.
    async fn temporary_entries(
        &self,
        ctx: &Context<'_>,
        #[graphql(default = 100)] first: i32,
        offset: Option<i32>,
    ) -> Result<Many<TemporaryEntry>> {
        slow(ctx).await?;
        let ending = self.0.view.temporary_entries(self.0.no);
        let shown = |&(until, entry)| TemporaryEntry { node: self.0.other(entry), until: DateTime(until) };
        Ok(ending[slice(&ending, first, offset)?].iter().map(shown).collect())
    }

    /// The people that it lists.
    fn members(
        &self,
        #[graphql(default, desc = "Everyone whose `flatGroups` holds this group, each once.")] deep: bool,
        #[graphql(default)] include_disabled: bool,
        sort: Option<Sort>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
        offset: Option<i32>,
    ) -> Result<Connected<Person>> {
        let paging = paging(first, after, last, before, offset)?;
        Ok(Connection::sorted(self.0.views(), self.0.view.members(self.0.no, deep, include_disabled), sort, paging))
    }

    /// How many people it lists, without the disabled.
    async fn member_count(
        &self,
        ctx: &Context<'_>,
        #[graphql(default, desc = "Everyone whose `flatGroups` holds this group, each once.")] deep: bool,
    ) -> Result<usize> {
        if deep {
            slow(ctx).await?;
        }
        Ok(self.0.view.member_count(self.0.no, deep))
    }
}

/// An entry of a group that ends by itself.
#[derive(SimpleObject)]
struct TemporaryEntry {
    /// What is listed.
    node: OrgNode,
    /// When that ends.
    until: DateTime,
}
