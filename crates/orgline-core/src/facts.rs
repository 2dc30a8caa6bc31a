//! The facts that are not nodes: links, reviewer tables, grants and sites.

use crate::{LinkOrigin, NodeNo, Text};
use serde::{Deserialize, Serialize};

/// One person's place in one unit. Ask [`View::memberships`](crate::View::memberships) for what callers see.
#[derive(Clone, Debug, PartialEq)]
pub struct Seat {
    /// Orders a person's seats, oldest first.
    pub seniority: u32,
    /// Personal data.
    pub job_title: Option<Text>,
    pub chief: bool,
    /// Chosen as the primary seat. With none chosen, the oldest is primary.
    pub pinned: bool,
    pub origin: LinkOrigin,
}

/// A link to a node, and where it came from.
#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    pub node: NodeNo,
    pub origin: LinkOrigin,
}

/// The lists of people that a person keeps. Subordinates are the reverse of superiors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Superior,
    Colleague,
}

/// Where a rule finds reviewers. `N` is how nodes are named: by id in a command, by number once stored.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ReviewerSource<N = NodeNo> {
    Person(N),
    /// Its deep members.
    Group(N),
    /// The nth of the reporting line, from 1.
    Superior(u32),
    /// The chiefs of the nth unit, from 1, above the primary unit that has a chief who may review.
    Chief(u32),
    /// The nth of the reporting line, from 1, counting only those who may review.
    Manager(u32),
}

/// One row of a reviewer table.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ReviewerRule {
    pub step: Option<Text>,
    pub covers: Vec<NodeNo>,
    pub reviewers: Vec<ReviewerSource>,
}

impl ReviewerSource {
    pub(crate) fn node(&self) -> Option<NodeNo> {
        match self {
            ReviewerSource::Person(node) | ReviewerSource::Group(node) => Some(*node),
            ReviewerSource::Superior(_) | ReviewerSource::Chief(_) | ReviewerSource::Manager(_) => None,
        }
    }
}

impl ReviewerRule {
    pub(crate) fn nodes(&self) -> impl Iterator<Item = NodeNo> {
        self.covers.iter().copied().chain(self.reviewers.iter().filter_map(ReviewerSource::node))
    }
}

/// Who reviews whose requests.
#[derive(Clone, Debug, PartialEq)]
pub struct ReviewerTable {
    pub id: Text,
    pub name: Text,
    pub rules: Vec<ReviewerRule>,
}

/// What kind of thing a grant is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum ResourceType {
    Data,
    Api,
    Menu,
    Button,
    Ui,
}

/// What was granted to one node on one resource.
#[derive(Clone, Debug, PartialEq)]
pub struct Grant {
    pub holder: NodeNo,
    pub namespace: Text,
    pub resource: Text,
    pub resource_type: ResourceType,
    /// In the order granted, each once. `*` covers all and stands alone.
    pub actions: Vec<Text>,
    /// On a unit, extends the grant from its direct members to its subtree.
    pub inherit: bool,
}

/// An application that the organisation runs.
#[derive(Clone, Debug, PartialEq)]
pub struct Site {
    pub id: Text,
    pub title: Text,
    pub url: Text,
}

/// The internal number of a grant, a reviewer table, a site or an expiry. Numbers run in order of creation.
pub type FactNo = u32;

/// The rules that one of two versions of a table has and the other lacks.
pub(crate) fn differing_rules<'t>(
    before: Option<&'t ReviewerTable>,
    after: Option<&'t ReviewerTable>,
) -> Vec<&'t ReviewerRule> {
    let rules = |table: Option<&'t ReviewerTable>| -> foldhash::HashSet<&'t ReviewerRule> {
        table.into_iter().flat_map(|table| &table.rules).collect()
    };
    rules(before).symmetric_difference(&rules(after)).copied().collect()
}
