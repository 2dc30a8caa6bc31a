//! The inputs that pick nodes.

use super::{
    Result,
    enums::GroupKind,
    scalars::{DateTime, JsonInput},
};
use async_graphql::{ID, InputObject, OneofObject};
use orgline_core::{Code, Filter, NodeNo, Refusal, View};

const MOST_ATTRIBUTES: usize = 32;

/// One unit, person or group.
#[derive(OneofObject)]
pub(super) enum NodeRef {
    /// A unit's id.
    Unit(ID),
    /// A person's id.
    Person(ID),
    /// A group's id.
    Group(ID),
}

impl From<NodeRef> for orgline_core::NodeRef {
    fn from(node: NodeRef) -> orgline_core::NodeRef {
        match node {
            NodeRef::Unit(id) => orgline_core::NodeRef::unit(id),
            NodeRef::Person(id) => orgline_core::NodeRef::person(id),
            NodeRef::Group(id) => orgline_core::NodeRef::group(id),
        }
    }
}

impl NodeRef {
    pub(super) fn find(self, view: &View) -> Option<NodeNo> {
        let orgline_core::NodeRef { node_type, id } = self.into();
        view.find(node_type, &id)
    }
}

/// Narrows a list of units. Each field that is given must match.
#[derive(Default, InputObject)]
pub(super) struct UnitFilter {
    /// Only units below this one. NOT_FOUND when there is no such unit.
    under: Option<ID>,
    /// Matches as `search` does.
    text: Option<String>,
    /// Only those whose `updatedAt` is at or after this time.
    updated_since: Option<DateTime>,
    /// Only those that have all of these, up to 32.
    attributes: Option<Vec<AttributeFilter>>,
    /// Whether disabled units are listed too.
    #[graphql(default)]
    include_disabled: bool,
}

/// Narrows a list of people. Each field that is given must match. Values match whole, ignoring case.
#[derive(Default, InputObject)]
pub(super) struct PersonFilter {
    /// Only members of this unit or group. NOT_FOUND when there is no such node.
    #[graphql(name = "in")]
    within: Option<NodeRef>,
    /// Whether `in` reaches through the subtree and nested groups.
    #[graphql(default = true)]
    deep: bool,
    /// Matches as `search` does.
    text: Option<String>,
    /// Only those whose `updatedAt` is at or after this time.
    updated_since: Option<DateTime>,
    /// Only those who have this title in any membership.
    job_title: Option<String>,
    /// Only those who work there.
    location: Option<String>,
    /// Only those who have this tag.
    tag: Option<String>,
    /// Only those who have all of these, up to 32.
    attributes: Option<Vec<AttributeFilter>>,
    /// Only those whose `external` is this.
    external: Option<bool>,
    /// Only those who have a `manager`, or only those who have none.
    has_manager: Option<bool>,
    /// Whether disabled people are listed too.
    #[graphql(default)]
    include_disabled: bool,
}

/// Narrows a list of groups. Each field that is given must match.
#[derive(Default, InputObject)]
pub(super) struct GroupFilter {
    /// Only groups kept in this unit or below it. NOT_FOUND when there is no such unit.
    under: Option<ID>,
    /// Only groups of this kind.
    kind: Option<GroupKind>,
    /// Matches as `search` does.
    text: Option<String>,
    /// Only those whose `updatedAt` is at or after this time.
    updated_since: Option<DateTime>,
}

/// An attribute, and the value that it must have.
#[derive(InputObject)]
struct AttributeFilter {
    /// Its key, exactly.
    key: String,
    /// Its whole value. Text ignores case, and the text "7" is not the number 7.
    equals: JsonInput,
}

fn attributes(filters: Option<Vec<AttributeFilter>>) -> Result<Vec<(String, serde_json::Value)>> {
    let filters = filters.unwrap_or_default();
    if filters.len() > MOST_ATTRIBUTES {
        let message = format!("a filter of {} attributes is over the limit of {MOST_ATTRIBUTES}", filters.len());
        return Err(Refusal::new(Code::Limit, message));
    }
    Ok(filters.into_iter().map(|filter| (filter.key, filter.equals.0)).collect())
}

pub(super) fn resolve(view: &View, node: Option<NodeRef>) -> Result<Option<NodeNo>> {
    node.map(|node| view.resolve(&node.into())).transpose()
}

fn filter(view: &View, within: Option<NodeRef>, text: Option<String>, since: Option<DateTime>) -> Result<Filter> {
    let mut filter = Filter::default();
    (filter.within, filter.deep) = (resolve(view, within)?, true);
    (filter.text, filter.updated_since) = (text, since.map(|time| time.0));
    Ok(filter)
}

impl UnitFilter {
    pub(super) fn on(self, view: &View) -> Result<Filter> {
        let mut filter = filter(view, self.under.map(NodeRef::Unit), self.text, self.updated_since)?;
        filter.include_disabled = self.include_disabled;
        filter.attributes = attributes(self.attributes)?;
        Ok(filter)
    }
}

impl PersonFilter {
    pub(super) fn on(self, view: &View) -> Result<Filter> {
        let mut filter = filter(view, self.within, self.text, self.updated_since)?;
        (filter.deep, filter.include_disabled) = (self.deep, self.include_disabled);
        (filter.job_title, filter.location, filter.tag) = (self.job_title, self.location, self.tag);
        (filter.external, filter.has_manager) = (self.external, self.has_manager);
        filter.attributes = attributes(self.attributes)?;
        Ok(filter)
    }
}

impl GroupFilter {
    pub(super) fn on(self, view: &View) -> Result<Filter> {
        let mut filter = filter(view, self.under.map(NodeRef::Unit), self.text, self.updated_since)?;
        filter.kind = self.kind.map(Into::into);
        Ok(filter)
    }
}
