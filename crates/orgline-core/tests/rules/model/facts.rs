//! A second naive directory, made of events: a bag of single facts, checked from end to end after every change.

use orgline_core::*;
use std::{collections::HashMap, sync::Arc};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cell {
    Node(NodeNo),
    Field(NodeNo, Field),
    Parent(NodeNo),
    Seat(NodeNo, NodeNo),
    Entry(NodeNo, NodeNo),
    Relation(NodeNo, Relation),
    Fact(FactNo),
    Merge(NodeNo),
    Private,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Held {
    Id(String),
    Value(Value),
    Node(NodeNo),
    Seat(Seat),
    Links(Vec<Link>),
    Grant(Arc<Grant>),
    Table(Arc<ReviewerTable>),
    Expiry(Arc<Expiry>),
    Private(Arc<PrivateFields>),
}

/// A cell, before and after.
pub(crate) type Edit = (Cell, Option<Held>, Option<Held>);

pub(crate) fn edits(event: &Event) -> Vec<Edit> {
    let whole = |node, profile: &Profile, parent: &Option<NodeNo>| -> Vec<(Cell, Held)> {
        let fields = profile
            .fields()
            .iter()
            .map(|(field, value)| (Cell::Field(node, field.clone()), Held::Value(value.clone())));
        let parent = parent.map(|parent| (Cell::Parent(node), Held::Node(parent)));
        fields.chain(parent).chain([(Cell::Node(node), Held::Id(profile.id().into()))]).collect()
    };
    let seats = |unit, members: &[(NodeNo, Seat)]| -> Vec<_> {
        members.iter().map(|(person, seat)| (Cell::Seat(*person, unit), Held::Seat(seat.clone()))).collect()
    };
    let entries = |group, links: &[Link]| -> Vec<_> {
        links.iter().map(|link| (Cell::Entry(group, link.node), Held::Links(vec![link.clone()]))).collect()
    };
    let come = |cells: Vec<(Cell, Held)>| cells.into_iter().map(|(cell, held)| (cell, None, Some(held))).collect();
    let go = |cells: Vec<(Cell, Held)>| cells.into_iter().map(|(cell, held)| (cell, Some(held), None)).collect();
    let links = |links: &Vec<Link>| (!links.is_empty()).then(|| Held::Links(links.clone()));
    match event.clone() {
        Event::NodeAdded { node, profile, parent } => come(whole(node, &profile, &parent)),
        Event::NodeRemoved { node, profile, parent } => go(whole(node, &profile, &parent)),
        Event::NodeUpdated { node, changes } => changes
            .into_iter()
            .map(|it| (Cell::Field(node, it.field), it.before.map(Held::Value), it.after.map(Held::Value)))
            .collect(),
        Event::NodeMoved { node, from, to } => vec![(Cell::Parent(node), from.map(Held::Node), to.map(Held::Node))],
        Event::MembersAdded { unit, members } => come(seats(unit, &members)),
        Event::MembersRemoved { unit, members } => go(seats(unit, &members)),
        Event::MembershipUpdated { person, unit, before, after } => {
            vec![(Cell::Seat(person, unit), Some(Held::Seat(before)), Some(Held::Seat(after)))]
        }
        Event::EntriesAdded { group, entries: links } => come(entries(group, &links)),
        Event::EntriesRemoved { group, entries: links } => go(entries(group, &links)),
        Event::RelationSet { person, relation, before, after } => {
            vec![(Cell::Relation(person, relation), links(&before), links(&after))]
        }
        Event::GrantSet { number, before, after } => {
            vec![(Cell::Fact(number), before.map(Held::Grant), after.map(Held::Grant))]
        }
        Event::ReviewerTableSet { number, before, after } => {
            vec![(Cell::Fact(number), before.map(Held::Table), after.map(Held::Table))]
        }
        Event::ExpirySet { number, before, after } => {
            vec![(Cell::Fact(number), before.map(Held::Expiry), after.map(Held::Expiry))]
        }
        Event::MergeSet { node, into, merged: true } => come(vec![(Cell::Merge(node), Held::Node(into))]),
        Event::MergeSet { node, into, .. } => go(vec![(Cell::Merge(node), Held::Node(into))]),
        Event::PrivateFieldsSet { before, after } => {
            let [before, after] = [before, after].map(|fields| (!fields.is_empty()).then_some(Held::Private(fields)));
            vec![(Cell::Private, before, after)]
        }
        other => panic!("teach the model {other:?}"),
    }
}

/// What the events come to together. A change that another takes back is left out.
pub(crate) fn net<'e>(events: impl IntoIterator<Item = &'e Event>) -> Vec<Edit> {
    let mut sides = HashMap::<Cell, [Vec<Option<Held>>; 2]>::new();
    for (cell, before, after) in events.into_iter().flat_map(edits) {
        let [left, reached] = sides.entry(cell).or_default();
        left.push(before);
        reached.push(after);
    }
    let net_edit = |(cell, [mut left, mut reached]): (Cell, [Vec<Option<Held>>; 2])| {
        left.retain(|value| reached.iter().position(|other| other == value).map(|at| reached.remove(at)).is_none());
        assert!(left.len() <= 1, "{cell:?} changes from {left:?} at once");
        Some((cell, left.pop()?, reached.pop()?))
    };
    sides.into_iter().filter_map(net_edit).collect()
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Facts(pub HashMap<Cell, Held>);

impl Facts {
    /// False unless each edit starts from what is held.
    pub(crate) fn edit(&mut self, edits: Vec<Edit>) -> bool {
        edits.into_iter().all(|(cell, before, after)| {
            let held = match after {
                Some(after) => self.0.insert(cell, after),
                None => self.0.remove(&cell),
            };
            held == before
        })
    }

    /// Whether each event in turn starts from what is held, and leaves nothing broken.
    pub(crate) fn fits(&self, events: &[Event]) -> bool {
        let mut next = self.clone();
        let is_back = |facts: &Facts| facts.0.keys().any(|cell| matches!(cell, Cell::Merge(node) if facts.has(*node)));
        let mut fits = |event: &Event| {
            let has_both = !matches!(event, Event::MergeSet { node, into, .. } if !next.has(*node) || !next.has(*into));
            has_both && next.edit(edits(event)) && next.is_sound()
        };
        events.iter().all(&mut fits) && !is_back(&next)
    }

    pub(crate) fn has(&self, node: NodeNo) -> bool {
        self.0.contains_key(&Cell::Node(node))
    }

    /// The seat that was chosen, or else the oldest.
    pub(crate) fn primary_unit(&self, person: NodeNo) -> Option<NodeNo> {
        let seats = self.0.iter().filter_map(|fact| match fact {
            (Cell::Seat(holder, unit), Held::Seat(seat)) if *holder == person => {
                Some((!seat.pinned, seat.seniority, *unit))
            }
            _ => None,
        });
        seats.min().map(|(.., unit)| unit)
    }

    fn has_link(&self, link: &LinkRef) -> bool {
        match *link {
            LinkRef::Membership { person, unit } => self.0.contains_key(&Cell::Seat(person, unit)),
            LinkRef::Entry { group, entry } => self.0.contains_key(&Cell::Entry(group, entry)),
            LinkRef::StandIn { person } => self.value(person, Field::StandIn).is_some(),
            _ => self.0.values().any(|held| matches!(held, Held::Grant(grant) if LinkRef::of_grant(grant) == *link)),
        }
    }

    fn value(&self, node: NodeNo, field: Field) -> Option<&Value> {
        if let Held::Value(value) = self.0.get(&Cell::Field(node, field))? { Some(value) } else { None }
    }

    fn parent(&self, node: NodeNo) -> Option<NodeNo> {
        if let Held::Node(parent) = self.0.get(&Cell::Parent(node))? { Some(*parent) } else { None }
    }

    /// The node and those above it. It is cut short in a loop.
    pub(crate) fn line(&self, node: NodeNo) -> Vec<NodeNo> {
        std::iter::successors(Some(node), |&node| self.parent(node)).take(100).collect()
    }

    pub(crate) fn is_sound(&self) -> bool {
        let (mut named, mut arrows, mut keys) = (Vec::new(), Vec::new(), Vec::new());
        for (cell, held) in &self.0 {
            match (cell, held) {
                (Cell::Node(node), Held::Id(id)) => keys.extend(self.keys(*node, id)),
                (Cell::Field(node, _), Held::Value(Value::Node(other))) => named.extend([*node, *other]),
                (Cell::Field(node, _), _) => named.push(*node),
                (Cell::Parent(node), Held::Node(parent)) => arrows.push((*node, *parent)),
                (Cell::Seat(person, unit), Held::Seat(seat)) => {
                    named.extend([*person, *unit]);
                    keys.extend(seat.pinned.then(|| format!("primary {person:?}")));
                }
                (Cell::Entry(group, node), _) if node.node_type() == NodeType::Group => arrows.push((*node, *group)),
                (Cell::Entry(group, node), _) => named.extend([*group, *node]),
                (Cell::Relation(person, Relation::Superior), Held::Links(links)) => {
                    arrows.extend(links.iter().map(|link| (*person, link.node)));
                }
                (Cell::Relation(person, _), Held::Links(links)) => {
                    named.extend(links.iter().flat_map(|it| [*person, it.node]))
                }
                (_, Held::Grant(grant)) => {
                    named.push(grant.holder);
                    keys.push(format!("grant {:?} {}", grant.holder, grant.resource));
                }
                (_, Held::Table(table)) => {
                    named.extend(table.rules.iter().flat_map(nodes_of));
                    keys.push(format!("table {}", table.id));
                }
                (_, Held::Expiry(expiry)) if !self.has_link(&expiry.link) => return false,
                (_, Held::Expiry(expiry)) => keys.push(format!("end {:?}", expiry.link)),
                _ => {}
            }
        }
        named.extend(arrows.iter().flat_map(|(from, to)| [*from, *to]));
        let count = keys.len();
        keys.sort();
        keys.dedup();
        let is_company = |unit| self.value(unit, Field::Kind) == Some(&Value::UnitKind(UnitKind::Company));
        let is_top_unit = |node: NodeNo| node.node_type() == NodeType::Unit && self.parent(node).is_none();
        let is_bad_root = |cell: &Cell| matches!(cell, Cell::Node(it) if is_top_unit(*it) && !is_company(*it));
        named.into_iter().all(|node| self.has(node))
            && keys.len() == count
            && !has_loop(arrows)
            && !self.0.keys().any(is_bad_root)
    }

    /// What no other node may have too.
    fn keys(&self, node: NodeNo, id: &str) -> Vec<String> {
        let (kind, text) = (node.node_type(), |field| self.value(node, field).and_then(Value::as_text));
        let login = text(Field::Login).filter(|_| self.value(node, Field::Disabled).is_none());
        let keys = [
            Some(format!("id {kind} {id}")),
            text(Field::ExternalId).map(|id| format!("external {kind} {id}")),
            login.map(|login| format!("login {}", login.to_lowercase())),
            text(Field::Code).map(|code| format!("code {:?} {code}", self.line(node).last())),
            text(Field::Code).filter(|_| self.parent(node).is_none()).map(|code| format!("root {code}")),
        ];
        keys.into_iter().flatten().collect()
    }

    /// A new store that holds just these facts.
    pub(crate) fn view(&self) -> View {
        let (mut nodes, mut links, mut merges) = (Vec::new(), Vec::new(), Vec::new());
        for (cell, held) in self.0.clone() {
            match (cell, held) {
                (Cell::Node(node), Held::Id(id)) => {
                    let fields = Field::ALL
                        .iter()
                        .filter_map(|field| Some((field.clone(), self.value(node, field.clone())?.clone())));
                    let profile = Arc::new(Profile::new(id.into(), fields.collect()));
                    nodes.push((self.line(node).len(), Event::NodeAdded { node, profile, parent: self.parent(node) }));
                }
                (Cell::Seat(person, unit), Held::Seat(seat)) => {
                    links.push(Event::MembersAdded { unit, members: vec![(person, seat)] })
                }
                (Cell::Entry(group, _), Held::Links(entries)) => links.push(Event::EntriesAdded { group, entries }),
                (Cell::Relation(person, relation), Held::Links(after)) => {
                    links.push(Event::RelationSet { person, relation, before: Vec::new(), after });
                }
                (Cell::Fact(number), Held::Grant(it)) => {
                    links.push(Event::GrantSet { number, before: None, after: Some(it) })
                }
                (Cell::Fact(number), Held::Table(it)) => {
                    links.push(Event::ReviewerTableSet { number, before: None, after: Some(it) })
                }
                (Cell::Fact(number), Held::Expiry(it)) => {
                    links.push(Event::ExpirySet { number, before: None, after: Some(it) })
                }
                (_, Held::Private(after)) => links.push(Event::PrivateFieldsSet { before: Arc::default(), after }),
                (Cell::Merge(node), Held::Node(into)) => merges.push(Event::MergeSet { node, into, merged: true }),
                _ => {}
            }
        }
        nodes.sort_by_key(|(depth, _)| *depth);
        let events: Vec<_> = nodes.into_iter().map(|(_, event)| event).chain(links).chain(merges).collect();
        let store = Store::new();
        store.replay(0, &Actor::Named("model".into()), &events);
        store.latest()
    }
}

fn nodes_of(rule: &ReviewerRule) -> Vec<NodeNo> {
    let reviewers = rule.reviewers.iter().filter_map(|source| match source {
        ReviewerSource::Person(node) | ReviewerSource::Group(node) => Some(*node),
        _ => None,
    });
    rule.covers.iter().copied().chain(reviewers).collect()
}

/// Arrows that lead to a dead end are taken away until only loops are left.
fn has_loop(mut arrows: Vec<(NodeNo, NodeNo)>) -> bool {
    while let Some(at) = arrows.iter().position(|(_, to)| arrows.iter().all(|(from, _)| from != to)) {
        arrows.swap_remove(at);
    }
    !arrows.is_empty()
}
