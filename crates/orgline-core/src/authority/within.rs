//! Keeping a writer within some units.
//!
//! A unit is inside if it lies in one of their subtrees, a group if it is kept in one, and a person if their primary
//! unit is. No event can carry a node across the border, and nobody outside can be given a seat. So no run of writes
//! brings an outside node in.
//!
//! No series of writes brings an outside node in, or takes over an outsider's sign-in.
#![deny(clippy::wildcard_enum_match_arm)]

use super::sign_in::SignIn;
use crate::{
    Code, Draft, Event, LinkRef, NodeNo, NodeType, Refusal, View, audit::series, projection::Editor, refusal::refuse,
};
use std::{collections::BTreeMap, sync::Arc};

/// The edge of a writer's units, during one write.
pub(crate) struct Border {
    ids: Arc<[String]>,
    /// Those of the units that exist.
    tops: Vec<NodeNo>,
    /// The people whom the write has added or reseated. They count as inside until it ends, and must be by then.
    reseated: BTreeMap<NodeNo, Arrival>,
    /// Those of outsiders that the write has come near. They must still work when it ends.
    sign_ins: Vec<SignIn>,
}

#[derive(Clone, Copy, PartialEq)]
enum Arrival {
    WasInside,
    IsNew,
}

impl Border {
    pub(super) fn around(view: &View, ids: &Arc<[String]>) -> Border {
        let tops = ids.iter().filter_map(|id| view.find(NodeType::Unit, id)).collect();
        Border { ids: ids.clone(), tops, reseated: BTreeMap::new(), sign_ins: Vec::new() }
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

    fn refusal(&self, view: &View, cause: &str) -> Refusal {
        let unit = |id: &String| match view.find(NodeType::Unit, id) {
            Some(_) => format!("unit {id}"),
            None => format!("unit {id} (which does not exist)"),
        };
        let limit = match self.ids.len() {
            0 => "in no unit".to_owned(),
            _ => format!("only within {}", series(self.ids.iter().map(unit))),
        };
        Refusal::new(Code::Forbidden, format!("this token writes {limit}, and {cause}"))
    }

    fn need(&self, view: &View, node: NodeNo) -> Result<(), Refusal> {
        if self.holds(view, node) {
            return Ok(());
        }
        let home = if node.is_person() { view.primary_unit(node) } else { view.parent(node) };
        let place = match home {
            None if node.is_person() => "is in no unit; a writer with no such limit can give them one",
            None if node.is_group() => "is kept in no unit",
            None | Some(_) => "lies outside",
        };
        Err(self.refusal(view, &format!("this would change {}, which {place}", view.label(node))))
    }

    /// For a unit or a group that comes to that parent, or leaves it.
    fn need_parent(&self, view: &View, name: &str, parent: Option<NodeNo>) -> Result<(), Refusal> {
        match parent {
            Some(parent) => self.need(view, parent),
            None => Err(self.refusal(view, &format!("{name:?} must lie in one of those, and not at the top"))),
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
            Event::NodeRemoved { node, .. } | Event::NodeMoved { node, .. }
                if self.tops.contains(node) && !self.holds_unit(view, view.parent(*node)) =>
            {
                Err(self.refusal(view, &format!("{} itself must stay where it is", view.label(*node))))
            }
            Event::NodeAdded { profile, parent, .. } | Event::NodeRemoved { profile, parent, .. } => {
                self.need_parent(view, profile.name(), *parent)
            }
            Event::NodeMoved { node, from, to } => {
                self.need(view, *node)?;
                [from, to]
                    .into_iter()
                    .try_for_each(|parent| self.need_parent(view, view.visible(*node).name(), *parent))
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
                    LinkRef::Membership { person, unit } => self.need_seat(view, *person, *unit),
                    LinkRef::Entry { group: node, .. }
                    | LinkRef::Grant { holder: node, .. }
                    | LinkRef::StandIn { person: node } => self.need(view, *node),
                })
            }
            Event::ReviewerTableSet { before, after, .. } => {
                let id = before.iter().chain(after).next().map_or("", |table| &table.id);
                Err(self.refusal(view, &format!("this would change reviewer table {id}, which belongs to no unit")))
            }
            Event::SiteSet { .. } => Err(self.refusal(view, "a site belongs to no unit")),
            Event::PersonErased { .. } | Event::PrivateFieldsSet { .. } => {
                refuse!(Forbidden, "this needs the ADMIN scope")
            }
        }
    }

    pub(super) fn check_end(&self, before: &View, view: &View) -> Result<(), Refusal> {
        for (&person, &arrival) in self.reseated.iter().filter(|(person, _)| view.exists(**person)) {
            let home = view.primary_unit(person);
            let has_left = home.is_none() && arrival == Arrival::WasInside && view.is_disabled(person);
            if has_left {
                continue;
            }
            if self.holds_unit(view, home) {
                if self.will_leave(view, person) && !self.will_leave(before, person) {
                    let remedy = "give them a lasting seat, and schedule their offboarding in a plan";
                    let cause = format!("the end of a seat would take {} outside; {remedy}", view.label(person));
                    return Err(self.refusal(view, &cause));
                }
                continue;
            }
            let place = match home {
                Some(unit) => format!("with the primary {}, which lies outside", view.label(unit)),
                None if arrival == Arrival::IsNew => "in no unit; give them one".into(),
                None => "in no unit; move them, or offboard them".into(),
            };
            return Err(self.refusal(view, &format!("this would leave {} {place}", view.label(person))));
        }
        let loss = self.sign_ins.iter().find_map(|sign_in| sign_in.loss(view));
        loss.map_or(Ok(()), |loss| Err(self.refusal(view, &loss)))
    }

    /// Whether the ends of their seats will take them outside. The oldest seat that outlasts the primary one follows it.
    fn will_leave(&self, view: &View, person: NodeNo) -> bool {
        let end_of = |unit| view.until(&LinkRef::Membership { person, unit });
        let mut end = view.primary_unit(person).and_then(end_of);
        while let Some(time) = end {
            let next = view.units_of(person).into_iter().find(|&unit| end_of(unit).is_none_or(|own| own > time));
            if !self.holds_unit(view, next) {
                return true;
            }
            end = next.and_then(end_of);
        }
        false
    }
}

impl Draft {
    /// The events must also have lain inside on that state, which they fit: that of the date which they are given.
    pub(crate) fn check_border_on(&self, state: impl FnOnce() -> Editor) -> Result<(), Refusal> {
        let Some(ids) = &self.authority.within else { return Ok(()) };
        let mut state = state();
        let mut border = Border::around(&state.view, ids);
        for event in self.events() {
            if !self.is_self_service(event) {
                border.check(&state.view, event)?;
            }
            state.apply(event);
        }
        Ok(())
    }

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
        let (Some(border), view) = (&mut self.border, &self.editor.view) else { return Ok(()) };
        border.check(view, event)?;
        let mut near =
            self.authority.sign_in_key.as_ref().map(|key| view.sign_ins_near(event, key)).unwrap_or_default();
        near.retain(|sign_in| !border.holds(view, sign_in.person));
        border.sign_ins.append(&mut near);
        Ok(())
    }

    /// Runs work that ends a person's links. If one of them is held outside, the refusal says what is left to do.
    pub(crate) fn see_off(
        &mut self,
        person: NodeNo,
        work: impl FnOnce(&mut Draft) -> Result<(), Refusal>,
    ) -> Result<(), Refusal> {
        if !self.is_limited() || !self.is_inside(person) {
            return work(self);
        }
        let label = self.view().label(person);
        work(self).map_err(|mut refusal| {
            if refusal.code == Code::Forbidden {
                refusal.message += &format!("; to end the access of {label} and leave their links, disable them");
            }
            refusal
        })
    }
}
