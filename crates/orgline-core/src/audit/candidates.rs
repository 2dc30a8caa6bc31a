//! Everyone whom a difference could reach. Their answers then say whether it did.

use crate::{
    Field, NodeNo, ReviewerSource, Text, View,
    draft::distinct,
    facts::differing_rules,
    projection::{List, PLACES},
    reviewers::IndexedTable,
};
use foldhash::HashSet;
use std::sync::Arc;

/// One table on both sides, and every step that either has.
pub(super) struct TablePair {
    pub id: Text,
    pub sides: [Option<Arc<IndexedTable>>; 2],
    pub steps: Vec<Option<Text>>,
}

pub(super) fn table_pairs(views: [&View; 2]) -> Vec<TablePair> {
    let ids = distinct(views.iter().flat_map(|view| view.reviewer_tables()).map(|table| table.id.clone()).collect());
    let pair = |id: Text| {
        let sides = views.map(|view| view.find_table(&id).map(|(_, table)| table));
        TablePair { id, steps: distinct(sides.iter().flatten().flat_map(|table| table.steps()).collect()), sides }
    };
    ids.into_iter().map(pair).collect()
}

/// These people, and the later view's direct members of these units and groups.
pub(super) struct Candidates {
    pub containers: Vec<NodeNo>,
    /// Among them is everyone whom an event named. Some may come twice.
    pub people: Vec<NodeNo>,
}

pub(super) fn candidates(views: [&View; 2], tables: &[TablePair]) -> Candidates {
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
    let mut others: Vec<NodeNo> = named_people.iter().flat_map(|&person| before.relined_by(after, person)).collect();
    if !tables.is_empty() {
        let (covered, reporting) = reviewed_otherwise(views, tables, &named_people, &rerouted);
        others.extend(covered.into_iter().chain(reporting));
    }
    let reached = [rerouted, granted, named_people, others].into_iter().flatten();
    let (people, tops): (Vec<NodeNo>, Vec<NodeNo>) = reached.partition(|node| node.is_person());
    // One side is enough: whatever was below a top on the other is named, or is below something that was rerouted.
    Candidates { containers: after.containers_below(tops), people }
}

/// Those whose reviewers may differ though their own place is the same: nodes that cover them, and people.
fn reviewed_otherwise(
    views: [&View; 2],
    tables: &[TablePair],
    named: &[NodeNo],
    rerouted: &[NodeNo],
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
        // Someone who was not named can join or leave a group only along with a rerouted container.
        for &start in named.iter().chain(rerouted).chain(&changed) {
            let [old, new] = views.map(|view| view.reach(start));
            let other = |node: &&NodeNo| changed.contains(&start) || old.holds(**node) != new.holds(**node);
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
