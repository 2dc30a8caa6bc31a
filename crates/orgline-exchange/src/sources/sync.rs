//! Making the store follow a source: the planner's changes, then the departures, then the guard.

use super::{Listing, departures, unseen::Unseen};
use crate::{Placement, Plan, PlanOptions, Report, Roster, Source, UnitRecord, plan};
use orgline_core::{Code, Draft, Field, Filter, Input, NodeNo, NodeType, Refusal, View};
use std::borrow::Cow;

/// How one source is followed.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct SyncRules<'r> {
    /// The id of the source, which its nodes and links record as their origin.
    pub source: &'r str,
    /// The unit that the source's top units go under.
    pub under: Option<&'r str>,
    /// Put before the id of each node that the sync creates.
    pub id_prefix: Option<&'r str>,
    /// Takes over a hand-made node whose id a record has, which otherwise is a problem.
    pub adopt: bool,
    /// Goes on even if more than a fifth of the source's people would be disabled.
    pub allow_mass_change: bool,
}

impl<'r> SyncRules<'r> {
    /// The rules for a source whose top units are organisations.
    pub fn new(source: &'r str) -> SyncRules<'r> {
        SyncRules { source, ..SyncRules::default() }
    }
}

/// Decides on the draft all that differs from the listing, and nothing else. After a refusal, drop the draft.
///
/// A record or link with a problem is left out and reported.
pub fn plan_sync(draft: &mut Draft, listing: &Listing, rules: &SyncRules) -> Result<Report, Refusal> {
    if listing.roster.people.is_empty() {
        return Err(Refusal::new(
            Code::Unavailable,
            "the source lists no people, so nothing was changed; check what its account or app is allowed to see",
        ));
    }
    let before = draft.view().clone();
    let held = nodes_of(&before, rules.source);
    let unseen = Unseen::of(&before, listing, rules.source, &held);
    let mut roster = Cow::Borrowed(&listing.roster);
    if !unseen.is_empty() {
        unseen.keep_links(roster.to_mut());
    }
    if rules.id_prefix.is_some() || listing.records().any(|(_, record)| record.get(&Field::Name).is_none()) {
        complete_new_records(roster.to_mut(), &before, rules);
    }
    for (at, unit) in listing.roster.units.iter().enumerate() {
        if has_risen_to_the_top(unit, &before, rules.source) {
            roster.to_mut().units[at].parent = Placement::Root;
        }
    }

    let options = PlanOptions { under: rules.under, source: Some(Source { id: rules.source, adopt: rules.adopt }) };
    let Plan { mut report, listed, .. } = plan(draft, &roster, &options, &|_, _| {})?;
    let missing: Vec<NodeNo> = held.iter().copied().filter(|node| !listed.contains(node)).collect();
    departures::settle(draft, rules.source, &missing, &unseen, &mut report)?;
    if listing.partial {
        report.notes.push("The source shows only a part of the company; what lies outside it was left alone.".into());
    }
    if !rules.allow_mass_change && !draft.events().is_empty() {
        guard(&before, draft.view(), listed.iter().chain(&missing).copied())?;
    }
    Ok(report)
}

/// Gives ids their prefix. A new node whose name is withheld is named by its id.
fn complete_new_records(roster: &mut Roster, view: &View, rules: &SyncRules) {
    let units = roster.units.iter_mut().map(|unit| (NodeType::Unit, &mut unit.record));
    let people = roster.people.iter_mut().map(|person| (NodeType::Person, &mut person.record));
    let groups = roster.groups.iter_mut().map(|group| (NodeType::Group, &mut group.record));
    for (node_type, record) in units.chain(people).chain(groups) {
        if let (Some(id), Some(prefix)) = (&mut record.id, rules.id_prefix) {
            id.insert_str(0, prefix);
        }
        if let (None, Some(id), Some(source_id)) = (record.get(&Field::Name), &record.id, &record.source_id)
            && view.find_by_source(node_type, rules.source, source_id).or(view.find(node_type, id)).is_none()
        {
            record.set(Field::Name, Input::Text(id.clone()));
        }
    }
}

/// A top unit stays wherever it was put by hand, but not under the unit that the source once had above it.
fn has_risen_to_the_top(unit: &UnitRecord, view: &View, source: &str) -> bool {
    let parent = || view.parent(view.find_by_source(NodeType::Unit, source, unit.record.source_id.as_deref()?)?);
    unit.parent == Placement::Top && parent().is_some_and(|parent| came_from(view, parent, source))
}

fn came_from(view: &View, node: NodeNo, source: &str) -> bool {
    view.profile(node).is_some_and(|profile| profile.text(&Field::Source) == Some(source))
}

/// Every node that came from the source.
fn nodes_of(view: &View, source: &str) -> Vec<NodeNo> {
    let everything = Filter::everything();
    let mut nodes = Vec::new();
    for node_type in NodeType::ALL {
        nodes.extend(view.list(node_type, &everything, None).to_vec());
    }
    nodes.retain(|&node| came_from(view, node, source));
    nodes
}

/// Counts those who left and those whom the source disabled alike: a wrong filter can do either.
fn guard(before: &View, after: &View, nodes: impl Iterator<Item = NodeNo>) -> Result<(), Refusal> {
    let is_enabled = |view: &View, node| view.profile(node).is_some_and(|profile| !profile.disabled());
    let (mut enabled, mut lost) = (0, 0);
    for person in nodes.filter(|&node| node.node_type() == NodeType::Person && is_enabled(before, node)) {
        enabled += 1;
        lost += usize::from(!is_enabled(after, person));
    }
    if lost * 5 <= enabled {
        return Ok(());
    }
    let message = format!(
        "nothing was changed, because this sync would disable {lost} of the source's {enabled} people, which is more \
         than a fifth. To see who, start a dry run with allowMassChange; if it is right, sync with allowMassChange"
    );
    Err(Refusal::new(Code::Limit, message))
}
