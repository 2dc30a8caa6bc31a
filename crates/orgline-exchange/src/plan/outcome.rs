//! What a roster came to: the counts, the warnings about the whole, and the guard against a mass change.

use super::{NodeSet, Plan, Planner, departures::is_departed, movers, records::Claim};
use crate::{
    Report, Skipping, causes, hint,
    text::{counted, first_few},
};
use foldhash::HashSet;
use orgline_core::{Code, Event, Field, NodeNo, NodeType, Refusal};

/// The nodes whose fields or links the events change.
fn changed_by(events: &[Event]) -> NodeSet {
    let mut changed = NodeSet::default();
    for event in events {
        match event {
            Event::NodeUpdated { node, .. }
            | Event::NodeMoved { node, .. }
            | Event::MembershipUpdated { person: node, .. }
            | Event::RelationSet { person: node, .. }
            | Event::EntriesAdded { group: node, .. }
            | Event::EntriesRemoved { group: node, .. } => _ = changed.insert(*node),
            Event::MembersAdded { members, .. } | Event::MembersRemoved { members, .. } => {
                changed.extend(members.iter().map(|(person, _)| *person));
            }
            _ => {}
        }
    }
    changed
}

fn people_among(nodes: impl IntoIterator<Item = NodeNo>) -> Vec<NodeNo> {
    let mut people: Vec<NodeNo> = nodes.into_iter().filter(|node| node.node_type() == NodeType::Person).collect();
    people.sort_unstable();
    people
}

impl Planner<'_> {
    pub(super) fn finish(mut self, earlier_events: usize) -> Result<Plan, Refusal> {
        if let Some(refusal) = self.forbidden {
            return Err(refusal);
        }
        let changed = changed_by(&self.draft.events()[earlier_events..]);
        let listed: HashSet<NodeNo> = self.claims.keys().chain(&self.implied).chain(&self.named).copied().collect();
        self.problems.sort_by_cached_key(|problem| problem.location.table_order());
        let mut report = Report { problems: std::mem::take(&mut self.problems), ..Report::default() };
        let imports_nothing = self.weigh_problems(&mut report);
        self.count(&listed, &changed, &mut report);
        self.add_notes(&mut report);
        let follows = self.is_full || self.source.is_some();
        if follows {
            movers::list(&self.before, self.view(), people_among(changed.union(&self.created).copied()), &mut report);
        }
        let mass_change = if follows { self.mass_change(&listed, report.people.disabled) } else { None };

        self.warn_of_the_whole();
        let facts = self.roster.facts.iter().map(|(_, command)| command);
        self.warnings.add_for_write(&self.before, self.draft.view(), facts);
        report.warnings = self.warnings.finish();
        (self.progress.report)(self.progress.total, Some(self.progress.total));
        Ok(Plan { report, created_people: people_among(self.created), listed, mass_change, imports_nothing })
    }

    /// Gathers them by cause, and counts what is left out with them. Says whether that is all the roster is about.
    fn weigh_problems(&self, report: &mut Report) -> bool {
        if report.problems.is_empty() {
            return false;
        }
        let (causes, has_remedy) = causes::of(&report.problems, &self.roster.advice.remedies);
        let unsettled: Vec<_> = NodeType::ALL.into_iter().flat_map(|node_type| self.unsettled(node_type)).collect();
        let rows = self.roster.rows_left_out + unsettled.len();
        let unusable = self.roster.skipped.iter().map(|(_, record)| record).filter(|record| !record.lacks_only_a_value);
        let gone: HashSet<String> =
            unusable.chain(unsettled).map(|record| record.location.whole().to_string()).collect();
        let links =
            report.problems.iter().filter(|problem| !gone.contains(&problem.location.whole().to_string())).count();
        let links = links + self.lost_links;
        let all = self.roster.len() + self.roster.rows_left_out;
        // One row in twenty, and one link in ten or just one.
        let is_little = rows * 20 <= all && (links * 10 <= all || links == 1);
        (report.causes, report.skipping) =
            (causes, Skipping { rows, links, advised: is_little && !has_remedy && self.source.is_none() });

        let has_none = |node_type: NodeType| self.nodes[node_type as usize].iter().all(Option::is_none);
        let lists_people =
            !self.roster.people.is_empty() || self.roster.skipped.iter().any(|(of, _)| *of == NodeType::Person);
        has_none(NodeType::Person)
            && (lists_people || (NodeType::ALL.into_iter().all(has_none) && self.roster.facts.is_empty()))
    }

    fn count(&self, listed: &HashSet<NodeNo>, changed: &NodeSet, report: &mut Report) {
        let unlisted = changed.iter().filter(|&node| !listed.contains(node) && self.before.exists(*node));
        for &node in listed.iter().chain(unlisted) {
            let counts = report.counts_mut(node.node_type());
            if self.created.contains(&node) {
                counts.created += 1;
            } else if changed.contains(&node) {
                counts.updated += 1;
                counts.disabled += usize::from(self.before.is_enabled(node) && !self.view().is_enabled(node));
            } else {
                counts.unchanged += 1;
            }
        }
    }

    fn add_notes(&self, report: &mut Report) {
        self.suggest_company(report);
        self.note_rights(report);
        let mut left = [0; 3];
        for &node in
            self.missing.iter().filter(|&&node| is_departed(self.view(), node) && !is_departed(&self.before, node))
        {
            left[node.node_type() as usize] += 1;
        }
        if let (Some(_), [units, people, groups], 1..) = (self.source, left, left.iter().sum::<usize>()) {
            report.notes.push(format!("No longer in the source: people {people}, units {units}, groups {groups}."));
        }
    }

    /// Counts those who left and those whom the roster disables alike: a wrong filter can do either.
    fn mass_change(&self, listed: &HashSet<NodeNo>, lost: usize) -> Option<Refusal> {
        let refused = |why: String| Some(Refusal::new(Code::Limit, format!("nothing was changed, because {why}")));
        let advice =
            format!("if that is right, pass {} (allowMassChange in the API)", hint::switch("allow-mass-change"));
        if self.is_full && self.roster.people.is_empty() && (self.covers_people() || self.roster.units.is_empty()) {
            return refused(format!("the file is empty, and would disable {lost} people; {advice}"));
        }
        if lost == 0 {
            return None;
        }
        let is_spoken_for = |node: &&NodeNo| self.claims.contains_key(*node) || !self.named.contains(*node);
        let covered = listed.iter().filter(is_spoken_for).chain(&self.missing);
        let spared = self.spared.iter().filter(|node| !listed.contains(*node));
        let is_counted = |&&node: &&NodeNo| node.node_type() == NodeType::Person && self.before.is_enabled(node);
        let enabled = covered.chain(spared).filter(is_counted).count();
        if lost * 5 <= enabled {
            None
        } else if self.source.is_some() {
            refused(format!(
                "this sync would disable {lost} of the source's {enabled} people, which is more than a fifth. To see \
                 who, start a dry run with allowMassChange; if it is right, sync with allowMassChange"
            ))
        } else if lost == 1 && enabled > 1 {
            // In a team of four, one leaver is an ordinary month.
            None
        } else {
            refused(format!("the file would disable {lost} of {enabled} people, which is more than a fifth; {advice}"))
        }
    }

    /// Adds one warning that counts these people and names the first few.
    pub(super) fn warn_of_people(&mut self, code: &'static str, people: Vec<NodeNo>, what: &str) {
        let people = people_among(people);
        if people.is_empty() {
            return;
        }
        let count = counted(people.len(), "person is", "people are");
        let names = first_few(people.into_iter().map(|person| self.called(person)), 3);
        self.warnings.add(code, format!("{count} {what}: {names}"));
    }

    fn warn_of_the_whole(&mut self) {
        if self.source.is_some() {
            return;
        }
        let view = self.view();
        let unspoken = |(&person, claim): (&NodeNo, &Claim)| {
            let is_refused = || self.is_forbidden(&self.record(person.node_type(), claim.first).location);
            let is_silent = || self.given_for(person, &Field::Disabled).is_none() && !is_refused();
            (view.is_disabled(person) && is_silent() && (self.is_full || is_departed(view, person))).then_some(person)
        };
        let disabled = self.claims.iter().filter_map(unspoken).collect();
        if self.is_full {
            let what = "in the file, but disabled here, which a file undoes only by a column that says so";
            self.warn_of_people("STILL_DISABLED", disabled, what);
            let managed = self.named.iter().copied().filter(|&node| self.is_left_alone(node)).collect();
            self.warn_of_people("SYNCED", managed, "in the file, but left alone because a source manages them");
            let spared =
                self.spared.iter().copied().filter(|&node| !self.is_listed(node) && self.view().is_enabled(node));
            self.warn_of_people(
                "ROW_SKIPPED",
                spared.collect(),
                "kept as they are, since a row with a problem may be theirs",
            );
        } else {
            let full = hint::switch("full");
            self.warn_of_people(
                "STILL_DISABLED",
                disabled,
                &format!("in the file after leaving, and enabled again only by {full}"),
            );
            let absent = self.missing_people().filter(|&person| self.view().is_enabled(person)).collect();
            self.warn_of_people(
                "ABSENT",
                absent,
                &format!("absent from the file and still enabled, which {full} would change"),
            );
        }
    }
}
