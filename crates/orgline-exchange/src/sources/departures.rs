//! What has left a source is never removed: it is disabled, and loses the links that came from there.

use super::unseen::Unseen;
use crate::Report;
use orgline_core::{
    Command, Draft, Field, Fields, Input, LinkOrigin, NodeNo, NodeRef, NodeType, Refusal, Relation, Relations, View,
};
use std::collections::{BTreeMap, BTreeSet};

/// `missing` are the source's nodes that it no longer lists. Doing this twice changes nothing more.
pub(super) fn settle(
    draft: &mut Draft,
    source: &str,
    missing: &[NodeNo],
    unseen: &Unseen,
    report: &mut Report,
) -> Result<(), Refusal> {
    let mut ended = Ended::default();
    let (mut updates, mut left) = (Vec::new(), [0; 3]);
    for &node in missing {
        let links = links_of(draft.view(), node, source);
        // Of an unseen node, only this is known: it is no longer in a unit, and no longer holds a person, that is seen.
        let is_over = |link: &Link| match *link {
            _ if !unseen.contains(node) => true,
            Link::Seat { unit, person } => person == node && !unseen.contains(unit),
            Link::Entry { group, entry } => group == node && unseen.shows_groups && !unseen.contains(entry),
            Link::Superior { .. } => false,
        };
        let over: Vec<Link> = links.into_iter().filter(is_over).collect();
        let update = if unseen.contains(node) { None } else { marking(draft.view(), node) };
        left[node.node_type() as usize] += usize::from(update.is_some());
        report.counts_mut(node.node_type()).updated += usize::from(update.is_some() || !over.is_empty());
        over.into_iter().for_each(|link| ended.add(link));
        updates.extend(update);
    }
    for command in ended.commands(draft.view()).iter().chain(&updates) {
        draft.decide(command)?;
    }
    if let [units, people, groups] = left
        && units + people + groups > 0
    {
        report.notes.push(format!("No longer in the source: people {people}, units {units}, groups {groups}."));
    }
    Ok(())
}

/// A node that was disabled already gets no mark, so that coming back does not enable it.
fn marking(view: &View, node: NodeNo) -> Option<Command> {
    let profile = view.profile(node)?;
    let departed = Fields::default().with(Field::Departed, Input::Flag(true));
    let fields = match node.node_type() {
        NodeType::Group => (!profile.flag(&Field::Departed)).then_some(departed)?,
        _ => (!profile.disabled()).then(|| departed.with(Field::Disabled, Input::Flag(true)))?,
    };
    Some(Command::update(node.node_type(), profile.id().to_owned(), fields))
}

#[derive(Clone, Copy)]
enum Link {
    Seat { unit: NodeNo, person: NodeNo },
    Entry { group: NodeNo, entry: NodeNo },
    Superior { person: NodeNo, superior: NodeNo },
}

/// The links from the source that have this node at either end.
fn links_of(view: &View, node: NodeNo, source: &str) -> Vec<Link> {
    let is_ours = |origin: &LinkOrigin| origin.as_deref() == Some(source);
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
