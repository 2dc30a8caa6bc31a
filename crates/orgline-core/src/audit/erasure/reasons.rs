//! Which commits are about the people who are erased, whatever their reasons say.

use crate::{
    EventType, NodeNo, Relation, Revision, View,
    projection::{Stamp, Topic},
};

/// The events that name a unit or a group only as the place where someone is.
const SEATING: u16 = EventType::MembersAdded.bit()
    | EventType::MembersRemoved.bit()
    | EventType::MembershipUpdated.bit()
    | EventType::ExpirySet.bit();

impl View {
    /// The commits that name the node, in order.
    pub(super) fn stamps_naming(&self, node: NodeNo) -> Vec<Stamp> {
        self.shared.touches.read(Topic::of_node(node), self.stamp, |all| all.iter().map(|touch| touch.stamp).collect())
    }
}

/// The commits that are about these records alone, and those that removed or disabled one of them. Both in order.
pub(super) fn commits_about(view: &View, records: &[NodeNo]) -> (Vec<Revision>, Vec<Revision>) {
    let mut stamps: Vec<Stamp> = records.iter().flat_map(|&record| view.stamps_naming(record)).collect();
    stamps.sort_unstable();
    stamps.dedup();
    let (mut alone, mut departures) = (Vec::new(), Vec::new());
    for stamp in stamps {
        let topics = view.shared.commits.read().topics(stamp - 1, stamp).to_vec();
        let nodes = || topics.iter().filter_map(|(topic, types)| Some((topic.node()?, *types)));
        let [before, after] = [stamp - 1, stamp].map(|stamp| view.at_stamp(stamp));
        let is_theirs = |node: NodeNo| records.binary_search(&node).is_ok();
        let has_left =
            |node| (before.exists(node) && !after.exists(node)) || (before.is_enabled(node) && !after.is_enabled(node));
        let is_departure = nodes().any(|(node, _)| is_theirs(node) && has_left(node));

        // A manager is named when someone comes to report to them, and nothing of their own changes.
        let is_only_named = |person, types| {
            let is_unchanged = |relation| before.relation(person, relation) == after.relation(person, relation);
            types == EventType::RelationSet.bit()
                && is_unchanged(Relation::Superior)
                && is_unchanged(Relation::Colleague)
        };
        let is_aside = |(node, types): (NodeNo, u16)| match node.is_person() {
            true => is_theirs(node) || view.is_erased(node) || is_only_named(node, types),
            // Whoever leaves also stops owning units, and drops out of rules.
            false => types & !SEATING == 0 || (is_departure && before.exists(node) && after.exists(node)),
        };
        if nodes().all(is_aside) {
            alone.push(stamp.into());
        }
        if is_departure {
            departures.push(stamp.into());
        }
    }
    (alone, departures)
}
