//! The reports of access and of members.

use super::{AuditReport, Entry, spell_period};
use orgline_core::{Field, Holding, NodeNo, NodeType, Refusal, Revision, Tenures, Time, View, spell_time};
use std::collections::HashMap;

const PERSON: [&str; 3] = ["Id", "Name", "Email"];
const PERIOD: [&str; 3] = ["From", "To", "Via"];
const START: [&str; 4] = ["Start revision", "Start effective", "Started by", "Start reason"];
const END: [&str; 4] = ["End revision", "End effective", "Ended by", "End reason"];

/// `view` knows the unit or the group.
fn title(holding: &Holding, view: &View) -> String {
    match holding {
        Holding::Access(check) => {
            let action = check.action.as_deref().unwrap_or("do anything with");
            format!("Who could {action} {} in {}", check.resource, check.namespace)
        }
        Holding::Membership(node) => match view.latest_holder(node.node_type, &node.id) {
            Some(holder) => format!("Who was in {}", view.called(holder)),
            None => format!("Who was in {} {}", node.node_type, node.id),
        },
        _ => "Who held it".into(),
    }
}

fn person(view: &View, person: NodeNo) -> [String; 3] {
    let Some(profile) = view.last_profile(person) else { return Default::default() };
    [profile.id(), profile.name(), profile.text(&Field::Email).unwrap_or_default()].map(String::from)
}

fn chain(view: &View, nodes: Vec<NodeNo>) -> String {
    let step = |node: NodeNo| match node.node_type() {
        NodeType::Person => "their own grant".into(),
        _ => view.called(node),
    };
    nodes.into_iter().map(step).collect::<Vec<_>>().join(" > ")
}

impl AuditReport {
    /// A row for each period of each person. `commits` holds those that began or ended one.
    pub fn of_tenures(tenures: &Tenures, commits: &HashMap<Revision, Entry>) -> Result<AuditReport, Refusal> {
        let interval = tenures.interval();
        let title = title(tenures.holding(), tenures.view())
            + ", as recorded"
            + &spell_period(interval.starts_at, interval.ends_at);
        let mut report =
            AuditReport::new(title, Some(interval.from), interval.to, &[&PERSON[..], &PERIOD, &START, &END].concat());
        report.notes.extend(interval.warnings.iter().map(|warning| warning.message.clone()));
        let commit = |revision: Option<Revision>| match revision.and_then(|revision| commits.get(&revision)) {
            Some(it) => [
                it.revision.to_string(),
                spell_time(it.effective_at),
                it.actor.to_string(),
                it.reason.as_deref().unwrap_or_default().into(),
            ],
            None => Default::default(),
        };
        for tenure in tenures.all() {
            let person = person(&tenures.last_view(tenure), tenure.person);
            for period in &tenure.periods {
                let from = spell_time(tenures.starts_at(period));
                let to = tenures.ends_at(period).map(spell_time).unwrap_or_default();
                let via = chain(&tenures.first_view(period), tenures.via(tenure.person, period));
                let commits = [period.started_by, period.ended_by].into_iter().flat_map(commit);
                report.push(person.iter().cloned().chain([from, to, via]).chain(commits))?;
            }
        }
        Ok(report)
    }

    /// A row for each person who holds it in that view, which is the directory at that time.
    pub fn of_holders(
        holding: &Holding,
        view: &View,
        time: Option<Time>,
        is_effective: bool,
    ) -> Result<AuditReport, Refusal> {
        let how = if is_effective { "as it truly was" } else { "as recorded" };
        let when = time.map(|time| format!(", {how} at {}", spell_time(time))).unwrap_or_default();
        let (revision, columns) = (view.revision(), [&PERSON[..], &["Via"]].concat());
        // An effective state is made of commits from anywhere in the log.
        let first = if is_effective { revision.min(1) } else { revision };
        let mut report = AuditReport::new(title(holding, view) + &when, Some(first), revision, &columns);
        for holder in holding.holders(view) {
            report.push(person(view, holder).into_iter().chain([chain(view, holding.via(view, holder))]))?;
        }
        Ok(report)
    }
}
