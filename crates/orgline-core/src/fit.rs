//! Whether an event fits a state: it keeps the directory sound, and it starts from the facts that are there.
#![deny(clippy::wildcard_enum_match_arm)]

use crate::{
    Event, FactNo, NodeNo, Refusal, ValueType, View,
    expiries::links_ended_by,
    private::SETTING,
    projection::{FACTS, List, MERGED_INTO, SEATS, Stamp, Topic, UPDATES},
};
use std::collections::BTreeSet;

pub(crate) const MOST_NAMED: usize = 10;

impl View {
    /// Refuses an event that would make a loop, repeat a key or pass a limit.
    pub(crate) fn check_sound(&self, event: &Event) -> Result<(), Refusal> {
        match event {
            Event::NodeAdded { node, profile, parent } => self.check_new_node(*node, profile, *parent),
            Event::NodeUpdated { node, changes } => self.check_changes(*node, changes),
            Event::NodeMoved { node, to, .. } if node.is_unit() => self.check_move(*node, *to),
            Event::MembersAdded { members, .. } => self.check_seats(members),
            Event::EntriesAdded { group, entries } => self.check_nesting(*group, entries),
            Event::RelationSet { person, relation, before, after } => {
                self.check_relation(*person, *relation, before, after)
            }
            // A group is kept anywhere, and none of the others can make a loop or repeat a key.
            Event::NodeMoved { .. }
            | Event::NodeRemoved { .. }
            | Event::MembersRemoved { .. }
            | Event::MembershipUpdated { .. }
            | Event::EntriesRemoved { .. }
            | Event::ReviewerTableSet { .. }
            | Event::GrantSet { .. }
            | Event::SiteSet { .. }
            | Event::NoticePublished { .. }
            | Event::MergeSet { .. }
            | Event::ExpirySet { .. }
            | Event::PrivateFieldsSet { .. }
            | Event::PersonErased { .. } => Ok(()),
        }
    }
}

/// The nodes that must exist for the event to apply.
pub(crate) fn needed_nodes(event: &Event) -> Vec<NodeNo> {
    match event {
        Event::NodeAdded { profile, parent, .. } => profile.references().chain(*parent).collect(),
        Event::NodeMoved { node, to, .. } => [*node].into_iter().chain(*to).collect(),
        Event::NodeUpdated { node, changes } => {
            let named = changes.iter().filter_map(|change| change.after.as_ref()?.as_node());
            named.chain([*node]).collect()
        }
        Event::NodeRemoved { .. }
        | Event::MembersAdded { .. }
        | Event::MembersRemoved { .. }
        | Event::MembershipUpdated { .. }
        | Event::EntriesAdded { .. }
        | Event::EntriesRemoved { .. }
        | Event::RelationSet { .. }
        | Event::ReviewerTableSet { .. }
        | Event::GrantSet { .. }
        | Event::SiteSet { .. }
        | Event::NoticePublished { .. }
        | Event::ExpirySet { .. }
        | Event::MergeSet { .. } => event.nodes().collect(),
        Event::PersonErased { .. } | Event::PrivateFieldsSet { .. } => Vec::new(),
    }
}

/// A fact that is not as an event found it.
pub(crate) struct Misfit {
    /// Such as "the parent of unit sales".
    pub what: String,
    /// The commits that changed it after the event was decided. None in a state that is earlier than that.
    pub revisions: BTreeSet<Stamp>,
}

/// "revision 3", or "revisions 3, 4".
pub(crate) fn spell_revisions(revisions: impl IntoIterator<Item = Stamp>) -> String {
    let numbers: Vec<String> = revisions.into_iter().map(|stamp| stamp.to_string()).collect();
    match &numbers[..] {
        [] => "a later commit".to_owned(),
        [one] => format!("revision {one}"),
        many => format!("revisions {}", many.join(", ")),
    }
}

/// Tries events on a state other than the one that they come from, as a revert and a back-dated write do.
pub(crate) struct Fit<'v> {
    pub view: &'v View,
    /// The state that they are known to fit.
    pub decided_on: &'v View,
}

impl Fit<'_> {
    /// Whether the facts that the event starts from are those of the view.
    pub(crate) fn check(&self, event: &Event) -> Result<(), Misfit> {
        for node in needed_nodes(event) {
            self.expect(node, "the existence", true, |view| view.exists(node))?;
        }
        for link in links_ended_by(event) {
            self.expect(link.node(), "the end of a link", None, |view| view.until(&link))?;
        }
        let seat = |person, unit, seat| self.expect(person, "a membership", seat, |view| view.seat(person, unit));
        let entry = |group, node, link| self.expect(node, "a group entry", link, |view| view.entry(group, node));
        match event {
            Event::NodeAdded { node, .. } => {
                self.expect(*node, "the existence", false, |view| view.exists(*node))?;
                // It may have come back since, and gone again in a merge that this event would not undo.
                let merged_into = |view: &View| view.get(&MERGED_INTO, *node);
                self.expect(*node, "the merge", merged_into(self.decided_on), merged_into)
            }
            Event::NodeRemoved { node, profile, parent } => {
                self.expect_hidden_unchanged(*node)?;
                self.expect(*node, "the fields", Some(profile.clone()), |view| view.stored_profile(*node))?;
                self.expect(*node, "the parent", *parent, |view| view.parent(*node))?;
                self.unattached(*node)
            }
            Event::NodeUpdated { node, changes } => changes.iter().try_for_each(|change| {
                let value = |view: &View| view.stored_profile(*node)?.get(&change.field).cloned();
                let noun = if change.field.spec().value_type() == ValueType::Flag { "flag " } else { "" };
                self.expect(*node, &format!("the {noun}{}", change.field.name()), change.before.clone(), value)
            }),
            Event::NodeMoved { node, from, .. } => self.expect(*node, "the parent", *from, |view| view.parent(*node)),
            Event::MembersAdded { unit, members } => members.iter().try_for_each(|(person, added)| {
                seat(*person, *unit, None)?;
                self.only_primary(*person, added.pinned)
            }),
            Event::MembersRemoved { unit, members } => {
                members.iter().try_for_each(|(person, held)| seat(*person, *unit, Some(held.clone())))
            }
            Event::MembershipUpdated { person, unit, before, after } => {
                seat(*person, *unit, Some(before.clone()))?;
                self.only_primary(*person, after.pinned && !before.pinned)
            }
            Event::EntriesAdded { group, entries } => {
                entries.iter().try_for_each(|link| entry(*group, link.node, None))
            }
            Event::EntriesRemoved { group, entries } => {
                entries.iter().try_for_each(|link| entry(*group, link.node, Some(link.clone())))
            }
            Event::RelationSet { person, relation, before, .. } => {
                self.expect(*person, "the relations", before.clone(), |view| view.relation(*person, *relation))
            }
            Event::ReviewerTableSet { number, before, after } => {
                let Some(table) = after.as_ref().or(before.as_ref()) else { return Ok(()) };
                let held = |view: &View| view.find_table(&table.id).map(|(number, held)| (number, held.table.clone()));
                self.expect_fact(*number, &format!("reviewer table {}", table.id), before, held)
            }
            Event::GrantSet { number, before, after } => {
                let Some(grant) = after.as_ref().or(before.as_ref()) else { return Ok(()) };
                let held =
                    |view: &View| view.grants_on(List::Grants(grant.holder), &grant.namespace, &grant.resource).pop();
                let what = format!("the grant on {} to {}", grant.resource, self.label(grant.holder));
                self.expect_fact(*number, &what, before, held)
            }
            Event::SiteSet { number, before, after } => {
                let Some(site) = after.as_ref().or(before.as_ref()) else { return Ok(()) };
                self.expect_fact(*number, &format!("site {}", site.id), before, |view| view.find_site(&site.id))
            }
            Event::ExpirySet { number, before, after } => {
                let Some(link) = after.as_ref().or(before.as_ref()).map(|expiry| &expiry.link) else { return Ok(()) };
                self.expect(link.node(), "a link", true, |view| view.has_link(link))?;
                let what = format!("the end of a link of {}", self.label(link.node()));
                self.expect_fact(*number, &what, before, |view| view.find_expiry(link))
            }
            Event::PrivateFieldsSet { before, .. } => {
                let held = |view: &View| Some((SETTING, view.private_fields()));
                self.expect_fact(SETTING, "the private fields", &Some(before.clone()), held)
            }
            // A merge begins and ends with its node, and is checked when that comes back.
            Event::MergeSet { .. } | Event::NoticePublished { .. } | Event::PersonErased { .. } => Ok(()),
        }
    }

    /// An earlier state does not know a node that was added later.
    fn label(&self, node: NodeNo) -> String {
        if self.view.last_profile(node).is_some() { self.view.label(node) } else { self.decided_on.label(node) }
    }

    fn expect<T: PartialEq>(
        &self,
        node: NodeNo,
        what: &str,
        expected: T,
        fact: impl Fn(&View) -> T,
    ) -> Result<(), Misfit> {
        if fact(self.view) == expected {
            return Ok(());
        }
        let revisions = self.changes_of(Topic::of_node(node), !0, &fact);
        Err(Misfit { what: format!("{what} of {}", self.label(node)), revisions })
    }

    /// Comparing the values would tell a reader without them whether one is back to what it was.
    fn expect_hidden_unchanged(&self, node: NodeNo) -> Result<(), Misfit> {
        let later = self.view.hidden_changes(node).into_iter().filter(|stamp| *stamp > self.decided_on.stamp);
        let revisions: BTreeSet<Stamp> = later.take(MOST_NAMED).collect();
        if revisions.is_empty() {
            return Ok(());
        }
        Err(Misfit { what: format!("a private field of {}", self.label(node)), revisions })
    }

    /// `held` finds the fact by its id, so that another that has since taken the id is a conflict too.
    fn expect_fact<T: Clone + PartialEq>(
        &self,
        number: FactNo,
        what: &str,
        expected: &Option<T>,
        held: impl Fn(&View) -> Option<(FactNo, T)>,
    ) -> Result<(), Misfit> {
        let now = held(self.view);
        if now == expected.clone().map(|fact| (number, fact)) {
            return Ok(());
        }
        let numbers = [number].into_iter().chain(now.map(|(number, _)| number));
        let changes = |number| self.changes_of(Topic::of_fact(number), !0, &|view| view.get(&FACTS, number));
        Err(Misfit { what: what.into(), revisions: numbers.flat_map(changes).collect() })
    }

    fn only_primary(&self, person: NodeNo, pins: bool) -> Result<(), Misfit> {
        let pinned = |view: &View| view.read(&SEATS, &person, |seats| seats.iter().any(|(_, seat)| seat.pinned));
        if pins { self.expect(person, "the primary unit", false, pinned) } else { Ok(()) }
    }

    fn unattached(&self, node: NodeNo) -> Result<(), Misfit> {
        let attached = self.view.attachments(node);
        if attached.is_empty() {
            return Ok(());
        }
        let linking = |&other: &NodeNo| {
            let types = if other == node { !UPDATES } else { UPDATES };
            self.changes_of(Topic::of_node(other), types, &|view| view.attachments(node).contains(&other))
        };
        let revisions = attached.iter().take(MOST_NAMED).flat_map(linking).collect();
        Err(Misfit { what: format!("what {} holds or is linked to", self.label(node)), revisions })
    }

    /// The latest commits since `decided_on` that named the topic in events of these types, and changed the fact.
    fn changes_of<T: PartialEq>(&self, topic: Topic, types: u16, fact: &dyn Fn(&View) -> T) -> BTreeSet<Stamp> {
        let touches = self.view.shared.touches.read(topic, self.view.stamp, <[_]>::to_vec);
        let since = self.decided_on.stamp;
        let later = touches.iter().rev().filter(|touch| touch.stamp > since && touch.types & types != 0);
        let changed = |stamp: &Stamp| fact(&self.view.at_stamp(stamp - 1)) != fact(&self.view.at_stamp(*stamp));
        later.map(|touch| touch.stamp).filter(changed).take(MOST_NAMED).collect()
    }
}
