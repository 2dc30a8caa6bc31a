//! The report of changes: a row for each fact that a commit changed.

use super::{AuditReport, Entry, spell_period};
use orgline_core::{Event, EventType, HistoryFilter, Interval, NodeRef, Past, Refusal, Revision, View, spell_time};

const COLUMNS: [&str; 12] = [
    "Revision",
    "Recorded",
    "Effective",
    "Actor",
    "Command",
    "Reason",
    "Event",
    "Key",
    "Name",
    "What",
    "Before",
    "After",
];

/// Which changes to list. Each part that is given must hold.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChangeFilter {
    /// An id means its latest holder.
    pub node: Option<NodeRef>,
    /// The id of a unit.
    pub under: Option<String>,
    pub actor: Option<String>,
    /// Such as `NodeMoved`. Empty for any.
    pub event_types: Vec<String>,
}

impl ChangeFilter {
    /// The same, with its names looked up.
    pub fn on(&self, past: Past) -> Result<HistoryFilter, Refusal> {
        let mut filter = HistoryFilter::default();
        filter.node = self.node.as_ref().map(|node| past.resolve(node)).transpose()?;
        filter.under = self.under.as_ref().map(|id| past.resolve(&NodeRef::unit(id))).transpose()?;
        filter.actor.clone_from(&self.actor);
        filter.event_types =
            self.event_types.iter().map(|name| EventType::from_name(name)).collect::<Result<_, _>>()?;
        Ok(filter)
    }

    fn title(&self) -> String {
        let parts = [
            self.node.as_ref().map(|node| format!(" to {} {}", node.node_type, node.id)),
            self.under.as_ref().map(|unit| format!(" under unit {unit}")),
            self.actor.as_ref().map(|actor| format!(" by {actor}")),
            (!self.event_types.is_empty()).then(|| format!(" of the type {}", self.event_types.join(" or "))),
        ];
        parts.into_iter().flatten().fold("Changes".into(), |title, part| title + &part)
    }
}

impl AuditReport {
    /// With no rows yet. `first` is the first commit of the interval.
    pub fn of_changes(filter: &ChangeFilter, interval: &Interval, first: Revision) -> AuditReport {
        let title = filter.title() + &spell_period(interval.starts_at, interval.ends_at);
        let mut report = AuditReport::new(title, (first <= interval.to).then_some(first), interval.to, &COLUMNS);
        report.notes.extend(interval.warnings.iter().map(|warning| warning.message.clone()));
        report
    }

    /// Adds what fits the filter of one commit, which led from one view to the other.
    pub fn add_commit(
        &mut self,
        filter: &HistoryFilter,
        entry: &Entry,
        events: &[Event],
        sides: [&View; 2],
    ) -> Result<(), Refusal> {
        let [before, after] = sides;
        let Entry { revision, time, effective_at, actor, command, reason } = entry;
        let [time, effective_at] = [time, effective_at].map(|time| spell_time(*time));
        let heading =
            [&revision.to_string(), &time, &effective_at, &**actor, command, reason.as_deref().unwrap_or_default()]
                .map(String::from);
        for event in events.iter().filter_map(|event| filter.part_of(event, sides)) {
            for detail in after.details(before, &event) {
                let profile = detail.node.and_then(|node| after.last_profile(node));
                let key = detail.node.map(|node| after.key(node));
                let name = profile.map(|profile| profile.name().into());
                let cells =
                    [Some(event.event_type().name().into()), key, name, Some(detail.what), detail.before, detail.after];
                self.push(heading.iter().cloned().chain(cells.map(Option::unwrap_or_default)))?;
            }
        }
        Ok(())
    }
}
