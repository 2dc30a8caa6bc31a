//! What has left a source or a full file is never removed. It is disabled, and loses the links that came from there.

use super::Planner;
use foldhash::HashSet;
use orgline_core::{
    Command, Field, Fields, Input, LinkOrigin, NodeNo, NodeRef, NodeType, Refusal, Relation, Relations, View,
};
use std::collections::{BTreeMap, BTreeSet};

/// What a source should list.
#[derive(Default)]
pub(crate) struct Coverage {
    /// Every node that came from it.
    pub(crate) held: Vec<NodeNo>,
    /// Those that it could not have shown.
    pub(crate) unseen: HashSet<NodeNo>,
    pub(crate) shows_groups: bool,
}

/// Whether the node bears the mark of having left.
pub(super) fn is_departed(view: &View, node: NodeNo) -> bool {
    view.profile(node).is_some_and(|profile| profile.flag(&Field::Departed))
}

impl Planner<'_> {
    pub(super) fn find_missing(&mut self) {
        self.missing = match self.source {
            Some(source) => {
                let has_its_links = |&node: &NodeNo| !links_of(self.view(), node, Some(source.id)).is_empty();
                let held = self.coverage.held.iter().copied().chain(self.merged.survivors().filter(has_its_links));
                held.filter(|&node| !self.is_listed(node) && !self.spared.contains(&node)).collect()
            }
            None if self.is_full => self.missing_people().collect(),
            None => HashSet::default(),
        };
    }

    /// Doing this twice changes nothing more.
    pub(super) fn settle_departures(&mut self) -> Result<(), Refusal> {
        let mut missing: Vec<NodeNo> = self.missing.iter().copied().collect();
        missing.sort_unstable();
        let (leaving, staying): (Vec<NodeNo>, Vec<NodeNo>) = missing.iter().partition(|&&node| self.is_leaving(node));
        // All are disabled first, so that no report is handed to someone who leaves too.
        leaving.iter().try_for_each(|&node| self.mark_departed(node))?;
        if self.is_full {
            leaving.iter().try_for_each(|&person| self.hand_over_reports(person))?;
            self.warn_of_people(
                "SITS_OUTSIDE",
                staying,
                "absent from the file, but still in a unit that it does not cover",
            );
        }
        let mut ended = Ended::default();
        for node in missing {
            let links = links_of(self.view(), node, self.source.map(|source| source.id));
            links.into_iter().filter(|link| self.is_over(node, link)).for_each(|link| ended.add(link));
        }
        ended.commands(self.view()).iter().try_for_each(|command| self.draft.decide(command).map(drop))
    }

    /// Whether a missing node has left, and is not only out of sight or at home elsewhere.
    pub(super) fn is_leaving(&self, node: NodeNo) -> bool {
        match self.source {
            Some(source) => {
                let is_own = self.text_of(node, &Field::Source).is_some_and(|held| held == source.id);
                is_own && !self.coverage.unseen.contains(&node)
            }
            None => self.view().memberships(node).iter().all(|seat| self.is_in_scope(seat.unit)),
        }
    }

    fn is_over(&self, node: NodeNo, link: &Link) -> bool {
        let unseen = |node| self.coverage.unseen.contains(&node);
        match *link {
            // A file's people keep their groups, which it did not give them.
            Link::Entry { .. } if self.is_full => false,
            // With no seat they would be outside a limited writer's units, and no later file could bring them back.
            Link::Seat { unit, .. } if self.is_full => self.is_in_scope(unit) && !self.draft.is_limited(),
            Link::Superior { person, .. } if self.is_full => self.is_leaving(node) && self.draft.is_inside(person),
            _ if !unseen(node) => true,
            // Of an unseen node, only this is known: it is no longer in a unit, and no longer holds a person, that is seen.
            Link::Seat { unit, person } => person == node && !unseen(unit),
            Link::Entry { group, entry } => group == node && self.coverage.shows_groups && !unseen(entry),
            Link::Superior { .. } => false,
        }
    }

    /// The mark has the node enabled when it comes back. A source leaves that to whoever disabled it by hand, but
    /// someone whom a full file lacks has left, whatever was done before.
    pub(super) fn mark_departed(&mut self, node: NodeNo) -> Result<(), Refusal> {
        let Some(profile) = self.view().profile(node) else { return Ok(()) };
        let has_left_by_file = self.is_full && node.node_type() == NodeType::Person;
        if profile.flag(&Field::Departed) || (profile.disabled() && !has_left_by_file) {
            return Ok(());
        }
        let mut fields = Fields::default().with(Field::Departed, Input::Flag(true));
        if node.node_type() != NodeType::Group {
            fields = fields.with(Field::Disabled, Input::Flag(true));
        }
        self.draft.decide(&Command::update(node.node_type(), profile.id().to_owned(), fields)).map(drop)
    }

    /// Those whom the file gave no other manager go to the leaver's.
    fn hand_over_reports(&mut self, leaver: NodeNo) -> Result<(), Refusal> {
        let heir = self.view().manager(leaver);
        let mut reports = self.view().subordinates(leaver, false, false).to_vec();
        reports
            .retain(|&report| self.view().superiors(report).first() == Some(&leaver) && self.draft.is_inside(report));
        if let Some(heir) = heir.filter(|_| !reports.is_empty()) {
            let what = format!("now under {}, because {} has left", self.called(heir), self.called(leaver));
            self.warn_of_people("NEW_MANAGER", reports, &what);
        }
        self.draft.hand_over_reports(leaver, heir)
    }
}

#[derive(Clone, Copy)]
enum Link {
    Seat { unit: NodeNo, person: NodeNo },
    Entry { group: NodeNo, entry: NodeNo },
    Superior { person: NodeNo, superior: NodeNo },
}

/// The links from the source, or with none the hand-made ones, that have this node at either end.
fn links_of(view: &View, node: NodeNo, source: Option<&str>) -> Vec<Link> {
    let is_ours = |origin: &LinkOrigin| origin.as_deref() == source;
    let seats =
        |person| view.memberships(person).into_iter().filter(|seat| is_ours(&seat.origin)).map(|seat| seat.unit);
    let superiors = |person| {
        view.relation(person, Relation::Superior).into_iter().filter(|link| is_ours(&link.origin)).map(|link| link.node)
    };
    let entry = |group, entry| is_ours(&view.entry_origin(group, entry)).then_some(Link::Entry { group, entry });

    let mut links: Vec<Link> = view.groups_of(node).into_iter().filter_map(|group| entry(group, node)).collect();
    match node.node_type() {
        NodeType::Person => {
            links.extend(seats(node).map(|unit| Link::Seat { unit, person: node }));
            links.extend(superiors(node).map(|superior| Link::Superior { person: node, superior }));
            let below = view.subordinates(node, false, true).to_vec().into_iter();
            let below = below.filter(|&person| superiors(person).any(|superior| superior == node));
            links.extend(below.map(|person| Link::Superior { person, superior: node }));
        }
        NodeType::Unit => {
            let members = view.members(node, false, true).to_vec().into_iter();
            let members = members.filter(|&person| seats(person).any(|unit| unit == node));
            links.extend(members.map(|person| Link::Seat { unit: node, person }));
        }
        NodeType::Group => {
            links.extend(view.entries(node, true).to_vec().into_iter().filter_map(|listed| entry(node, listed)));
        }
    }
    links
}

/// The links to end, gathered by the node that holds them so that each holder takes one command.
#[derive(Default)]
struct Ended(BTreeMap<NodeNo, BTreeSet<NodeNo>>);

impl Ended {
    fn add(&mut self, link: Link) {
        let (Link::Seat { unit: holder, person: held }
        | Link::Entry { group: holder, entry: held }
        | Link::Superior { person: holder, superior: held }) = link;
        self.0.entry(holder).or_default().insert(held);
    }

    fn commands(self, view: &View) -> Vec<Command> {
        let name =
            |node: NodeNo| Some(NodeRef { node_type: node.node_type(), id: view.profile(node)?.id().to_owned() });
        let command = |(holder, held): (NodeNo, BTreeSet<NodeNo>)| {
            let (id, held) = (name(holder)?.id, held.into_iter().filter_map(name));
            Some(match holder.node_type() {
                NodeType::Group => Command::RemoveFromGroup { group: id, entries: held.collect() },
                NodeType::Unit => Command::RemoveMembers { unit: id, people: held.map(|person| person.id).collect() },
                NodeType::Person => {
                    let superiors = Some(held.map(|person| person.id).collect());
                    Command::RemoveRelations { person: id, relations: Relations { superiors, ..Relations::default() } }
                }
            })
        };
        self.0.into_iter().filter_map(command).collect()
    }
}
