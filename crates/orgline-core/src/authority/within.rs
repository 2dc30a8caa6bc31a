//! Keeping a writer within some units.
//!
//! A unit is inside if it lies in one of their subtrees, a group if it is kept in one, and a person if their primary
//! unit is. No event can carry a node across the border, and nobody outside can be given a seat. So no run of writes
//! brings an outside node in.
#![deny(clippy::wildcard_enum_match_arm)]

use crate::{Draft, Event, LinkRef, NodeNo, NodeType, Refusal, View, audit::series, refusal::refuse};
use std::{collections::BTreeMap, sync::Arc};

/// The edge of a writer's units, during one write.
pub(crate) struct Border {
    ids: Arc<[String]>,
    /// Those of the units that exist.
    tops: Vec<NodeNo>,
    /// The people whom the write has added or reseated. They count as inside until it ends, and must be by then.
    reseated: BTreeMap<NodeNo, Arrival>,
}

#[derive(Clone, Copy, PartialEq)]
enum Arrival {
    WasInside,
    IsNew,
}

impl Border {
    pub(super) fn around(view: &View, ids: &Arc<[String]>) -> Border {
        let tops = ids.iter().filter_map(|id| view.find(NodeType::Unit, id)).collect();
        Border { ids: ids.clone(), tops, reseated: BTreeMap::new() }
    }

    fn holds_unit(&self, view: &View, unit: Option<NodeNo>) -> bool {
        view.upwards(unit).any(|above| self.tops.contains(&above))
    }

    fn holds(&self, view: &View, node: NodeNo) -> bool {
        match node.node_type() {
            NodeType::Unit => self.holds_unit(view, Some(node)),
            NodeType::Group => self.holds_unit(view, view.parent(node)),
            NodeType::Person => self.reseated.contains_key(&node) || self.holds_unit(view, view.primary_unit(node)),
        }
    }

    fn refusal(&self, cause: &str) -> Refusal {
        let limit = match self.ids.len() {
            0 => "in no unit".to_owned(),
            _ => format!("only within {}", series(self.ids.iter().map(|id| format!("unit {id}")))),
        };
        Refusal::new(crate::Code::Forbidden, format!("this token writes {limit}, and {cause}"))
    }

    fn need(&self, view: &View, node: NodeNo) -> Result<(), Refusal> {
        if self.holds(view, node) {
            return Ok(());
        }
        let home = if node.is_person() { view.primary_unit(node) } else { view.parent(node) };
        let place = match home {
            None if !node.is_unit() => "is in no unit",
            None | Some(_) => "lies outside",
        };
        Err(self.refusal(&format!("this would change {}, which {place}", view.label(node))))
    }

    /// For a unit or a group that comes to that parent, or leaves it.
    fn need_parent(&self, view: &View, parent: Option<NodeNo>) -> Result<(), Refusal> {
        match parent {
            Some(parent) => self.need(view, parent),
            None => Err(self.refusal("this would change what lies in no unit")),
        }
    }

    fn need_seat(&mut self, view: &View, person: NodeNo, unit: NodeNo) -> Result<(), Refusal> {
        self.need(view, unit)?;
        self.need(view, person)?;
        self.reseated.entry(person).or_insert(Arrival::WasInside);
        Ok(())
    }

    /// `view` is the state just before the event.
    fn check(&mut self, view: &View, event: &Event) -> Result<(), Refusal> {
        match event {
            Event::NodeAdded { node, .. } if node.is_person() => {
                self.reseated.insert(*node, Arrival::IsNew);
                Ok(())
            }
            Event::NodeRemoved { node, .. } if node.is_person() => self.need(view, *node),
            Event::NodeAdded { parent, .. } | Event::NodeRemoved { parent, .. } => self.need_parent(view, *parent),
            Event::NodeMoved { node, from, to } => {
                self.need(view, *node)?;
                [from, to].into_iter().try_for_each(|parent| self.need_parent(view, *parent))
            }
            Event::MembersAdded { unit, members } | Event::MembersRemoved { unit, members } => {
                members.iter().try_for_each(|(person, _)| self.need_seat(view, *person, *unit))
            }
            Event::MembershipUpdated { person, unit, .. } => self.need_seat(view, *person, *unit),
            // A list belongs to its holder, who may name anyone in it.
            Event::EntriesAdded { group: node, .. }
            | Event::EntriesRemoved { group: node, .. }
            | Event::RelationSet { person: node, .. }
            | Event::NodeUpdated { node, .. }
            | Event::NoticePublished { to: node, .. } => self.need(view, *node),
            Event::GrantSet { .. } | Event::MergeSet { .. } => event.nodes().try_for_each(|node| self.need(view, node)),
            Event::ExpirySet { before, after, .. } => {
                before.iter().chain(after).try_for_each(|expiry| match &expiry.link {
                    LinkRef::Membership { person, unit } => self.need(view, *unit).and(self.need(view, *person)),
                    LinkRef::Entry { group: node, .. }
                    | LinkRef::Grant { holder: node, .. }
                    | LinkRef::StandIn { person: node } => self.need(view, *node),
                })
            }
            Event::ReviewerTableSet { before, after, .. } => {
                let id = before.iter().chain(after).next().map_or("", |table| &table.id);
                Err(self.refusal(&format!("this would change reviewer table {id}, which belongs to no unit")))
            }
            Event::SiteSet { .. } => Err(self.refusal("a site belongs to no unit")),
            Event::PersonErased { .. } | Event::PrivateFieldsSet { .. } => {
                refuse!(Forbidden, "this needs the ADMIN scope")
            }
        }
    }

    pub(super) fn check_end(&self, view: &View) -> Result<(), Refusal> {
        for (&person, &arrival) in self.reseated.iter().filter(|(person, _)| view.exists(**person)) {
            let home = view.primary_unit(person);
            let has_left = home.is_none() && arrival == Arrival::WasInside && view.is_disabled(person);
            if has_left || self.holds_unit(view, home) {
                continue;
            }
            let place = match home {
                Some(unit) => format!("with the primary {}, which lies outside", view.label(unit)),
                None if arrival == Arrival::IsNew => "in no unit; give them one".into(),
                None => "in no unit; move them, or offboard them".into(),
            };
            return Err(self.refusal(&format!("this would leave {} {place}", view.label(person))));
        }
        Ok(())
    }
}

impl Draft {
    /// Whether its writer is kept within some units.
    pub fn is_limited(&self) -> bool {
        self.border.is_some()
    }

    /// Whether the node lies within its writer's units. With no such limit, every node does.
    pub fn is_inside(&self, node: NodeNo) -> bool {
        self.border.as_ref().is_none_or(|border| border.holds(self.view(), node))
    }

    pub(crate) fn check_border(&mut self, event: &Event) -> Result<(), Refusal> {
        if self.border.is_none() || self.is_self_service(event) {
            return Ok(());
        }
        self.border.iter_mut().try_for_each(|border| border.check(&self.editor.view, event))
    }
}
