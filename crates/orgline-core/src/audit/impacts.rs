//! Whom a difference reaches: first everyone whom it could, then their answers on both sides.

use crate::{
    Field, NodeNo, Resource, ReviewerSource, Text, View,
    draft::distinct,
    facts::differing_rules,
    grants::EVERY_ACTION,
    groups::Reach,
    projection::{List, PLACES, Slot},
    reviewers::{IndexedTable, Request},
};
use foldhash::{HashMap, HashSet};
use std::sync::Arc;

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

/// One table on both sides, and every step that either has.
struct TablePair {
    id: Text,
    sides: [Option<Arc<IndexedTable>>; 2],
    steps: Vec<Option<Text>>,
}

fn table_pairs(views: [&View; 2]) -> Vec<TablePair> {
    let ids = distinct(views.iter().flat_map(|view| view.reviewer_tables()).map(|table| table.id.clone()).collect());
    let pair = |id: Text| {
        let sides = views.map(|view| view.find_table(&id).map(|(_, table)| table));
        TablePair { id, steps: distinct(sides.iter().flatten().flat_map(|table| table.steps()).collect()), sides }
    };
    ids.into_iter().map(pair).collect()
}

pub(super) fn impacts_between(before: &View, after: &View) -> Vec<Impact> {
    let (views, tables) = ([before, after], table_pairs([before, after]));
    let people = after.in_order(candidates(views, &tables).into_iter().collect());
    people.into_iter().filter_map(|person| impact_on(person, views, &tables)).collect()
}

fn impact_on(person: NodeNo, views: [&View; 2], tables: &[TablePair]) -> Option<Impact> {
    let reaches = views.map(|view| view.reach(person));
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

/// Everyone in or below these nodes, on either side.
fn people_under(views: [&View; 2], nodes: &[NodeNo]) -> impl Iterator<Item = NodeNo> {
    let containers = || nodes.iter().copied().filter(|node| !node.is_person());
    let below = views.into_iter().flat_map(move |view| view.people_below(containers(), true)).map(Slot::node);
    below.chain(nodes.iter().copied().filter(|node| node.is_person()))
}

fn candidates(views: [&View; 2], tables: &[TablePair]) -> HashSet<NodeNo> {
    let [before, after] = views;
    let (mut rerouted, mut granted, mut named_people) = (Vec::new(), Vec::new(), Vec::new());
    for (topic, _) in before.topics_between(after) {
        match (topic.node(), topic.fact()) {
            (Some(person), _) if person.is_person() => named_people.push(person),
            (Some(node), _) => {
                let [old, new] = views.map(|view| view.get(&PLACES, node));
                rerouted
                    .extend((old.groups != new.groups || (node.is_unit() && old.parent != new.parent)).then_some(node));
            }
            (None, fact) => granted.extend(views.iter().filter_map(|view| Some(view.grant_at(fact?)?.holder))),
        }
    }
    let regrouped: HashSet<NodeNo> = people_under(views, &rerouted).chain(named_people.iter().copied()).collect();
    let relined = named_people.iter().flat_map(|&person| before.relined_by(after, person));
    if tables.is_empty() {
        return people_under(views, &granted).chain(relined).chain(regrouped).collect();
    }
    let (covered, reporting) = reviewed_otherwise(views, tables, &named_people, &regrouped);
    granted.extend(covered);
    people_under(views, &granted).chain(reporting).chain(relined).chain(regrouped).collect()
}

/// Those whose reviewers may differ though their own place is the same: nodes that cover them, and people.
fn reviewed_otherwise(
    views: [&View; 2],
    tables: &[TablePair],
    named: &[NodeNo],
    regrouped: &HashSet<NodeNo>,
) -> (Vec<NodeNo>, Vec<NodeNo>) {
    fn differs<T: PartialEq>(views: [&View; 2], answer: impl Fn(&View) -> T) -> bool {
        answer(views[0]) != answer(views[1])
    }
    // People who now review, or do not, or have someone else do it.
    let availability = |view: &View, person| view.profile(person).map(|p| (p.disabled(), p.node(&Field::StandIn)));
    let mut changed: HashSet<NodeNo> =
        named.iter().copied().filter(|&p| differs(views, |v| availability(v, p))).collect();
    let referrers = |person| views.into_iter().flat_map(move |view| view.scan(List::Referrers(person)).nodes());
    changed.extend(changed.clone().into_iter().flat_map(referrers).filter(|node| node.is_person()));

    let rules = || tables.iter().flat_map(|pair| pair.sides.iter().flatten()).flat_map(|held| &held.table.rules);
    let uses = |fits: fn(&ReviewerSource) -> bool| rules().flat_map(|rule| &rule.reviewers).any(fits);
    let mut sources = changed.clone();
    if uses(|source| matches!(source, ReviewerSource::Group(_))) {
        for &person in regrouped.union(&changed) {
            let [old, new] = views.map(|view| view.reach(person));
            let other = |node: &&NodeNo| changed.contains(&person) || old.holds(**node) != new.holds(**node);
            sources.extend(old.containers().iter().chain(new.containers()).filter(other));
        }
    }
    let named_source = |source: &ReviewerSource| source.node().is_some_and(|node| sources.contains(&node));
    let rewritten = tables.iter().flat_map(|pair| {
        let [old, new] = pair.sides.each_ref().map(|side| side.as_ref().map(|held| &*held.table));
        if old == new { Vec::new() } else { differing_rules(old, new) }
    });
    let affected = rules().filter(|rule| rule.reviewers.iter().any(named_source)).chain(rewritten);
    let mut covered: Vec<NodeNo> = affected.flat_map(|rule| rule.covers.iter().copied()).collect();

    let (mut managers, mut reporting) = (Vec::new(), Vec::new());
    let by_chief = uses(|source| matches!(source, ReviewerSource::Chief(_)));
    for &person in named.iter().chain(&changed) {
        let headed = |view: &View| -> Vec<NodeNo> {
            view.memberships(person).into_iter().filter(|seat| seat.chief).map(|seat| seat.unit).collect()
        };
        if by_chief && (changed.contains(&person) || differs(views, headed)) {
            covered.extend(views.into_iter().flat_map(headed));
        }
        if changed.contains(&person) || differs(views, |view| view.line_managers(person).next()) {
            managers.push(person);
        }
    }
    if uses(|source| matches!(source, ReviewerSource::Superior(_) | ReviewerSource::Manager(_))) {
        reporting.extend(views.into_iter().flat_map(|view| view.all_subordinates(managers.clone())));
    }
    (covered, reporting)
}
