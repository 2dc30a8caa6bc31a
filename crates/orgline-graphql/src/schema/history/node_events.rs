//! The events about nodes and their links.

use crate::{
    context::Many,
    schema::{
        Result,
        connections::{Connected, Connection, paging},
        enums::Relation,
        enums::Sort,
        nodes::{OrgNode, Person, Unit, Views},
        scalars::Json,
    },
};
use async_graphql::{Object, SimpleObject};
use orgline_core::{Link, Listing, NodeNo, Seat};
use serde_json::json;

/// A unit, a person or a group was created.
#[derive(SimpleObject)]
pub(super) struct NodeAdded {
    /// The new node.
    pub(super) node: OrgNode,
}

/// Some of a node's own fields changed.
#[derive(SimpleObject)]
pub(super) struct NodeUpdated {
    /// The node, as it is afterwards.
    node: OrgNode,
    /// One for each field.
    changes: Many<FieldChange>,
}

/// One field before and after a change.
#[derive(SimpleObject)]
struct FieldChange {
    /// Its name, such as `email` or `attributes.costCentre`.
    field: String,
    /// Null when it was not set.
    before: Option<Json>,
    /// Null when it was cleared.
    after: Option<Json>,
    /// Whether the field is private and the caller lacks PRIVATE. `before` and `after` are null then.
    hidden: bool,
}

impl NodeUpdated {
    pub(super) fn new(views: &Views, node: NodeNo, changes: &[orgline_core::FieldChange]) -> NodeUpdated {
        let json = |value: &Option<_>| value.as_ref().map(|value| Json::of(&views.after.value_json(value)));
        let changes = changes.iter().map(|change| FieldChange {
            field: change.field.name().into(),
            before: json(&change.before),
            after: json(&change.after),
            hidden: change.is_hidden(),
        });
        NodeUpdated { node: views.node(node), changes: changes.collect() }
    }
}

/// A unit got another parent, or a group is kept in another unit.
#[derive(SimpleObject)]
pub(super) struct NodeMoved {
    /// What moved.
    node: OrgNode,
    /// Null when it was under no unit.
    from: Option<Unit>,
    /// Null when it is now under no unit.
    to: Option<Unit>,
}

impl NodeMoved {
    pub(super) fn new(views: &Views, node: NodeNo, from: Option<NodeNo>, to: Option<NodeNo>) -> NodeMoved {
        let [from, to] = [from, to].map(|unit| Some(views.node(unit?)));
        NodeMoved { node: views.node(node), from, to }
    }
}

/// A unit, a person or a group was removed. Earlier events of the commit ended its links.
#[derive(SimpleObject)]
pub(super) struct NodeRemoved {
    /// The node, as it was just before.
    pub(super) node: OrgNode,
}

/// People joined a unit, or a group gained entries.
#[derive(SimpleObject)]
pub(super) struct MembersAdded {
    #[graphql(flatten)]
    pub(super) of: Members,
}

/// People left a unit, or a group lost entries.
#[derive(SimpleObject)]
pub(super) struct MembersRemoved {
    #[graphql(flatten)]
    pub(super) of: Members,
}

pub(super) struct Members {
    pub(super) views: Views,
    pub(super) node: NodeNo,
    pub(super) members: Vec<NodeNo>,
}

#[Object]
impl Members {
    /// The unit or the group.
    fn node(&self) -> OrgNode {
        self.views.node(self.node)
    }

    /// Who or what came or went.
    fn members(
        &self,
        sort: Option<Sort>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connected<OrgNode>> {
        let paging = paging(first, after, last, before, None)?;
        let listing = Listing::of((*self.views.after).clone(), self.members.clone());
        Ok(Connection::sorted(self.views.clone(), listing, sort, paging))
    }
}

/// A person's job title or role in a unit changed, or their primary unit was chosen.
#[derive(SimpleObject)]
pub(super) struct MembershipUpdated {
    /// The member.
    person: Person,
    /// The unit.
    unit: Unit,
    /// One for each of `jobTitle`, `chief`, `chosenAsPrimary` and `source` that changed. A difference also has
    /// `seniority`, which orders a person's memberships.
    changes: Many<FieldChange>,
}

impl MembershipUpdated {
    pub(super) fn new(views: &Views, person: NodeNo, unit: NodeNo, before: &Seat, after: &Seat) -> MembershipUpdated {
        let values = |seat: &Seat| {
            [json!(seat.job_title), json!(seat.chief), json!(seat.pinned), json!(seat.origin), json!(seat.seniority)]
        };
        let fields = ["jobTitle", "chief", "chosenAsPrimary", "source", "seniority"]
            .into_iter()
            .zip(values(before))
            .zip(values(after));
        let changes =
            fields.filter(|((_, before), after)| before != after).map(|((field, before), after)| FieldChange {
                field: field.into(),
                before: Some(Json::of(&before)),
                after: Some(Json::of(&after)),
                hidden: false,
            });
        MembershipUpdated { person: views.node(person), unit: views.node(unit), changes: changes.collect() }
    }
}

/// A person's superiors or colleagues changed. A colleague link comes with one event for each end.
#[derive(SimpleObject)]
pub(super) struct RelationSet {
    /// Whose list it is.
    person: Person,
    /// Which list it is.
    relation: Relation,
    /// The whole list before.
    before: Many<Person>,
    /// The whole list afterwards.
    after: Many<Person>,
}

impl RelationSet {
    pub(super) fn new(
        views: &Views,
        person: NodeNo,
        relation: orgline_core::Relation,
        before: &[Link],
        after: &[Link],
    ) -> Self {
        let [before, after] = [before, after].map(|links| views.nodes(links.iter().map(|link| link.node)));
        RelationSet { person: views.node(person), relation: relation.into(), before, after }
    }
}

/// A person's data was destroyed in all of history.
#[derive(SimpleObject)]
pub(super) struct PersonErased {
    /// The placeholder that stands for them.
    pub(super) person: Person,
}

/// A person or a unit was merged into another, or a revert undid that. Other events of the commit move its links.
#[derive(SimpleObject)]
pub(super) struct MergeSet {
    /// The one that the merge removed.
    pub(super) node: OrgNode,
    /// The one that stayed.
    pub(super) into: OrgNode,
    /// False when the merge was undone.
    pub(super) merged: bool,
}
