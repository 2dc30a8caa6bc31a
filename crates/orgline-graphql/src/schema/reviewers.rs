//! Reviewer tables, and the answer to "who reviews this request?".

use super::{
    Result,
    enums::{ReviewOutcome, not_in_schema},
    nodes::{Group, OrgNode, Person, Views},
};
use crate::context::Many;
use async_graphql::{ID, Object, SimpleObject};
use std::sync::Arc;

pub(super) struct ReviewerTable(pub(super) Views, pub(super) Arc<orgline_core::ReviewerTable>);

/// Who reviews whose requests. The rules that apply are those for the asked step and those with no step.
/// They rank by what they cover:
/// 1. the person;
/// 2. a group in the person's `flatGroups`;
/// 3. a unit on the way from the primary unit up to its root, nearest first;
/// 4. any other unit in `flatGroups`, fewest steps above one of the person's units first.
///
/// At equal rank a rule for the step beats one with no step; rules that still tie are merged in table order.
/// Disabled people and the requester are dropped. If that leaves nobody, the next best rules are tried.
/// Last, a reviewer gives way to their stand-in, once, unless the stand-in is disabled or the requester.
#[Object]
impl ReviewerTable {
    /// Unique among tables.
    fn id(&self) -> ID {
        ID::from(&self.1.id)
    }

    /// What it is for.
    fn name(&self) -> &str {
        &self.1.name
    }

    /// Its rows, in order.
    fn rules(&self) -> Many<ReviewerRule> {
        (0..self.1.rules.len()).map(|at| ReviewerRule { views: self.0.clone(), table: self.1.clone(), at }).collect()
    }
}

struct ReviewerRule {
    views: Views,
    table: Arc<orgline_core::ReviewerTable>,
    at: usize,
}

/// One row of a reviewer table.
#[Object]
impl ReviewerRule {
    /// The step that it is for. Null for every step.
    fn step(&self) -> Option<&str> {
        self.table.rules[self.at].step.as_deref()
    }

    /// The requesters that it is for.
    fn covers(&self) -> Many<OrgNode> {
        self.views.nodes(self.table.rules[self.at].covers.iter().copied())
    }

    /// Where their reviewers are found.
    fn reviewers(&self) -> Result<Many<ReviewerSource>> {
        self.table.rules[self.at].reviewers.iter().map(|source| ReviewerSource::of(&self.views, source)).collect()
    }
}

/// Where a rule finds reviewers. Exactly one field is set.
#[derive(Default, SimpleObject)]
struct ReviewerSource {
    /// This person.
    person: Option<Person>,
    /// This group's deep members.
    group: Option<Group>,
    /// The nth of `reportingLine`, from 1.
    superior: Option<u32>,
    /// The chiefs of the nth unit, from 1, going up from the primary unit and counting only units with a chief who may review.
    chief: Option<u32>,
    /// Like `superior`, but counts only the people in the line who may review. So a manager who left is passed over.
    manager: Option<u32>,
}

impl ReviewerSource {
    #[deny(clippy::wildcard_enum_match_arm)]
    fn of(views: &Views, source: &orgline_core::ReviewerSource) -> Result<ReviewerSource> {
        let none = ReviewerSource::default;
        Ok(match *source {
            orgline_core::ReviewerSource::Person(no) => ReviewerSource { person: Some(views.node(no)), ..none() },
            orgline_core::ReviewerSource::Group(no) => ReviewerSource { group: Some(views.node(no)), ..none() },
            orgline_core::ReviewerSource::Superior(nth) => ReviewerSource { superior: Some(nth), ..none() },
            orgline_core::ReviewerSource::Chief(nth) => ReviewerSource { chief: Some(nth), ..none() },
            orgline_core::ReviewerSource::Manager(nth) => ReviewerSource { manager: Some(nth), ..none() },
            _ => return Err(not_in_schema("source of reviewers")),
        })
    }
}

/// Who reviews one request, and why.
#[derive(SimpleObject)]
pub(super) struct Review {
    /// Whether anyone was found, or why not.
    outcome: ReviewOutcome,
    /// Each once. Empty unless the outcome is FOUND.
    reviewers: Many<Reviewer>,
}

/// One reviewer, with the reason.
#[derive(SimpleObject)]
struct Reviewer {
    /// Who reviews.
    person: Person,
    /// The rule's place in its table, from 0.
    rule: usize,
    /// What the rule covers that matched.
    matched: OrgNode,
    /// Whom the rule named, when this is their stand-in.
    stands_in_for: Option<Person>,
}

impl Review {
    pub(super) fn new(views: &Views, review: orgline_core::Review) -> Review {
        let reviewers = review.reviewers.into_iter().map(|reviewer| Reviewer {
            person: views.node(reviewer.person),
            rule: reviewer.rule,
            matched: views.node(reviewer.matched),
            stands_in_for: reviewer.stands_in_for.map(|person| views.node(person)),
        });
        Review { outcome: review.outcome.into(), reviewers: reviewers.collect() }
    }
}
