//! Who reviews a person's request.

mod tables;

pub(crate) use tables::IndexedTable;

use crate::{
    Field, NodeNo, Refusal, ReviewerSource, RuleInput, View, draft::distinct, groups::Reach, limits::QUICK_ITEMS,
    projection::*, refusal::refuse,
};
use smallvec::SmallVec;

/// The rules that a review goes by.
#[derive(Clone, Copy, Debug)]
pub enum Rules<'a> {
    /// A stored table, by id.
    Table(&'a str),
    Given(&'a [RuleInput]),
}

/// Who reviews, or why nobody does.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Review {
    pub outcome: ReviewOutcome,
    pub reviewers: Vec<Reviewer>,
}

/// How a review's look-up ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReviewOutcome {
    Found,
    /// No rule for the step covers the person.
    NoRule,
    /// Rules cover the person, but name nobody who may review.
    NobodyEligible,
}

/// One reviewer, with the reason.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reviewer {
    pub person: NodeNo,
    /// The rule's place in its table, from 0.
    pub rule: usize,
    /// What the rule covers that matched.
    pub matched: NodeNo,
    pub stands_in_for: Option<NodeNo>,
}

/// How closely something that a rule covers fits the requester. Less is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Person,
    Group,
    /// Steps above the primary unit.
    PrimaryLine(usize),
    /// Fewest steps above one of the other units.
    OtherUnit(usize),
}

/// A rule that applies. These sort best first, and in table order where they tie.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Match {
    fit: Fit,
    for_any_step: bool,
    rule: usize,
    matched: NodeNo,
}

/// One person's request.
pub(crate) struct Request<'v> {
    view: &'v View,
    person: NodeNo,
    allow_self: bool,
    /// All that a rule could cover them by.
    fits: SmallVec<[(NodeNo, Fit); 48]>,
}

impl View {
    /// Ranks the rules that cover the person, and gives the reviewers of the best that yield anyone.
    pub fn review(
        &self,
        person: NodeNo,
        rules: Rules<'_>,
        step: Option<&str>,
        allow_self: bool,
    ) -> Result<Review, Refusal> {
        let table = match rules {
            Rules::Table(id) => match self.find_table(id) {
                Some((_, table)) => table,
                None => refuse!(NotFound, "there is no reviewer table {id}"),
            },
            Rules::Given(rules) => self.passing_table(rules)?,
        };
        Ok(self.request(&self.reach(person), allow_self).review(&table, step))
    }

    /// Whether [`View::review`] by these rules reads only a few rules and people, whoever asks.
    pub fn is_quick_review(&self, rules: Rules<'_>) -> bool {
        match rules {
            Rules::Table(id) => self.find_table(id).is_none_or(|(_, held)| {
                held.table.rules.len() <= QUICK_ITEMS && self.are_small_groups(&held.reviewing_groups)
            }),
            Rules::Given(rules) => {
                let named: usize = rules.iter().map(|rule| 1 + rule.covers.len() + rule.reviewers.len()).sum();
                let mut sources = rules.iter().flat_map(|rule| &rule.reviewers);
                named <= QUICK_ITEMS && !sources.any(|source| matches!(source, ReviewerSource::Group(_)))
            }
        }
    }

    /// Whether there are only a few, which nest nothing and list few people between them.
    fn are_small_groups(&self, groups: &[NodeNo]) -> bool {
        const FEW: usize = 16;
        let count = |list: fn(NodeNo) -> List| groups.iter().map(move |&group| self.size(list(group)).count(true));
        groups.len() <= FEW
            && count(List::Nested).all(|nested| nested == 0)
            && count(List::Members).sum::<usize>() <= QUICK_ITEMS
    }

    pub(crate) fn request(&self, reach: &Reach, allow_self: bool) -> Request<'_> {
        let person = reach.nodes()[0];
        let mut fits: SmallVec<[(NodeNo, Fit); 48]> = smallvec::smallvec![(person, Fit::Person)];
        fits.extend(reach.containers().iter().filter(|node| node.is_group()).map(|&group| (group, Fit::Group)));
        let units = self.units_of(person);
        if units.len() == 1 {
            // The walk has met just that unit's line, in order.
            let line = reach.containers().iter().filter(|node| node.is_unit());
            fits.extend(line.enumerate().map(|(steps, &unit)| (unit, Fit::PrimaryLine(steps))));
            return Request { view: self, person, allow_self, fits };
        }
        let primary = self.primary_unit(person);
        fits.extend(self.upwards(primary).enumerate().map(|(steps, unit)| (unit, Fit::PrimaryLine(steps))));
        // A unit may come more than once; a rule takes its best fit.
        for other in units.into_iter().filter(|&unit| Some(unit) != primary) {
            fits.extend(self.upwards(Some(other)).enumerate().map(|(steps, unit)| (unit, Fit::OtherUnit(steps))));
        }
        Request { view: self, person, allow_self, fits }
    }
}

impl Request<'_> {
    pub(crate) fn review(&self, table: &IndexedTable, step: Option<&str>) -> Review {
        let mut matches = SmallVec::<[Match; 16]>::new();
        for &(matched, fit) in &self.fits {
            for rule in table.rules_covering(matched) {
                let rule_step = table.table.rules[rule].step.as_deref();
                if rule_step.is_none() || rule_step == step {
                    matches.push(Match { fit, for_any_step: rule_step.is_none(), rule, matched });
                }
            }
        }
        matches.sort_unstable();
        // A rule that yielded nobody at its best fit yields nobody at a worse one, so repeats do no harm.
        for tied in matches.chunk_by(|a, b| (a.fit, a.for_any_step) == (b.fit, b.for_any_step)) {
            let mut reviewers = Vec::new();
            for same_rule in tied.chunk_by(|a, b| a.rule == b.rule) {
                let Match { rule, matched, .. } = same_rule[0];
                for source in &table.table.rules[rule].reviewers {
                    reviewers
                        .extend(self.people_of(source).into_iter().map(|person| self.reviewer(person, rule, matched)));
                }
            }
            if reviewers.len() > 1 {
                let mut first =
                    distinct(reviewers.iter().map(|reviewer| reviewer.person).collect()).into_iter().peekable();
                reviewers.retain(|reviewer| first.next_if_eq(&reviewer.person).is_some());
            }
            if !reviewers.is_empty() {
                return Review { outcome: ReviewOutcome::Found, reviewers };
            }
        }
        let outcome = if matches.is_empty() { ReviewOutcome::NoRule } else { ReviewOutcome::NobodyEligible };
        Review { outcome, reviewers: Vec::new() }
    }

    fn permits(&self, person: NodeNo) -> bool {
        self.allow_self || person != self.person
    }

    /// Those whom a source names, and who may review.
    fn people_of(&self, source: &ReviewerSource) -> SmallVec<[NodeNo; 4]> {
        let view = self.view;
        let eligible = |person: &NodeNo| self.permits(*person) && !view.is_disabled(*person);
        let nth = |n: u32| (n as usize).saturating_sub(1);
        match *source {
            ReviewerSource::Person(person) => Some(person).into_iter().filter(eligible).collect(),
            ReviewerSource::Superior(n) => {
                view.line_managers(self.person).nth(nth(n)).into_iter().filter(eligible).collect()
            }
            ReviewerSource::Manager(n) => {
                view.line_managers(self.person).filter(eligible).nth(nth(n)).into_iter().collect()
            }
            ReviewerSource::Group(group) => {
                view.people_below([group], false).into_iter().map(Slot::node).filter(|&p| self.permits(p)).collect()
            }
            ReviewerSource::Chief(n) => {
                let line = self.fits.iter().filter(|(_, fit)| matches!(fit, Fit::PrimaryLine(_)));
                let chiefs = line.map(|&(unit, _)| -> SmallVec<[NodeNo; 4]> {
                    view.scan_after(List::Chiefs(unit), None, false).nodes().filter(|&p| self.permits(p)).collect()
                });
                chiefs.filter(|chiefs| !chiefs.is_empty()).nth(nth(n)).unwrap_or_default()
            }
        }
    }

    fn reviewer(&self, person: NodeNo, rule: usize, matched: NodeNo) -> Reviewer {
        let named = || self.view.read(&RECORDS, &person, |record| record.profile.as_ref()?.node(&Field::StandIn));
        let stand_in = self.view.read(&PLACES, &person, |place| place.has_stand_in).then(named).flatten();
        match stand_in.filter(|&stand_in| stand_in != self.person && !self.view.is_disabled(stand_in)) {
            Some(stand_in) => Reviewer { person: stand_in, rule, matched, stands_in_for: Some(person) },
            None => Reviewer { person, rule, matched, stands_in_for: None },
        }
    }
}
