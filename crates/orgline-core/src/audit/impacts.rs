//! Whom a difference reaches, and what it means for each of them.

use super::candidates::{Candidates, TablePair, candidates, table_pairs};
use crate::{
    NodeNo, Resource, Text, View, draft::distinct, grants::EVERY_ACTION, groups::Reach, projection::Slot,
    reviewers::Request,
};
use foldhash::{HashMap, HashSet};

/// What a difference means for one person.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Impact {
    /// Read them in the later view, or in the earlier if they are gone.
    pub person: NodeNo,
    /// Units and groups, read in the later view.
    pub joined: Vec<NodeNo>,
    /// Read in the earlier view.
    pub left: Vec<NodeNo>,
    /// With only the actions that are new.
    pub gained: Vec<Resource>,
    /// With only the actions that went.
    pub lost: Vec<Resource>,
    pub reviewers: Vec<ReviewerChange>,
    pub manager: Option<ManagerChange>,
    /// True if they were disabled, and false if they were enabled.
    pub disabled: Option<bool>,
}

/// Someone has another [manager](View::manager).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ManagerChange {
    pub before: Option<NodeNo>,
    pub after: Option<NodeNo>,
}

/// Other people review one step of one table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReviewerChange {
    pub table: Text,
    pub step: Option<Text>,
    pub before: Vec<NodeNo>,
    pub after: Vec<NodeNo>,
}

pub(super) fn impacts_between(views: [&View; 2]) -> Vec<Impact> {
    let Candidates { containers, mut people } = candidates(views, &table_pairs(views));
    people.extend(views[1].people_in(containers, true).into_iter().map(Slot::node));
    impacts_on(&views[1].in_order(distinct(people)), views)
}

pub(super) fn impacts_on(people: &[NodeNo], views: [&View; 2]) -> Vec<Impact> {
    let tables = table_pairs(views);
    people.iter().filter_map(|&person| impact_within(&views.map(|view| view.reach(person)), views, &tables)).collect()
}

/// The impact on the person whom these reaches start from.
pub(super) fn impact_within(reaches: &[Reach; 2], views: [&View; 2], tables: &[TablePair]) -> Option<Impact> {
    let person = reaches[0].nodes()[0];
    let only_in = |these: &Reach, those: &Reach| these.in_order().into_iter().filter(|n| !those.holds(*n)).collect();
    let resources = [0, 1].map(|side| views[side].resources_within(&reaches[side]));
    let [before, after] = views.map(|view| view.manager(person));
    let is_switched = reaches[0].disabled != reaches[1].disabled && views.iter().all(|view| view.exists(person));
    let mut impact = Impact {
        person,
        joined: only_in(&reaches[1], &reaches[0]),
        left: only_in(&reaches[0], &reaches[1]),
        gained: beyond(&resources[1], &resources[0]),
        lost: beyond(&resources[0], &resources[1]),
        reviewers: Vec::new(),
        manager: (before != after).then_some(ManagerChange { before, after }),
        disabled: is_switched.then_some(reaches[1].disabled),
    };
    if !tables.is_empty() {
        let requests = [0, 1].map(|side| views[side].request(&reaches[side], false));
        impact.reviewers = tables.iter().flat_map(|pair| reviewer_changes(pair, &requests)).collect();
    }
    let Impact { person: _, joined, left, gained, lost, reviewers, manager, disabled } = &impact;
    let listed = joined.len() + left.len() + gained.len() + lost.len() + reviewers.len();
    (listed > 0 || manager.is_some() || disabled.is_some()).then_some(impact)
}

fn reviewer_changes(pair: &TablePair, requests: &[Request<'_>; 2]) -> impl Iterator<Item = ReviewerChange> {
    pair.steps.iter().filter_map(move |step| {
        let [before, after] = [0, 1].map(|side| -> Vec<NodeNo> {
            let reviews = pair.sides[side].iter().map(|table| requests[side].review(table, step.as_deref()));
            reviews.flat_map(|review| review.reviewers).map(|reviewer| reviewer.person).collect()
        });
        let same = before == after || HashSet::from_iter(&before) == HashSet::from_iter(&after);
        (!same).then(|| ReviewerChange { table: pair.id.clone(), step: step.clone(), before, after })
    })
}

/// What `these` allow and `those` do not.
fn beyond(these: &[Resource], those: &[Resource]) -> Vec<Resource> {
    let those: HashMap<_, _> = those.iter().map(|held| ((&held.namespace, &held.code), &held.actions)).collect();
    let beyond = |resource: &Resource| {
        let Some(held) = those.get(&(&resource.namespace, &resource.code)) else { return Some(resource.clone()) };
        let is_new = |action: &&Text| !held.iter().any(|held| held == *action || &**held == EVERY_ACTION);
        let actions: Vec<Text> = resource.actions.iter().filter(is_new).cloned().collect();
        (!actions.is_empty()).then(|| Resource { actions, ..resource.clone() })
    };
    these.iter().filter_map(beyond).collect()
}
