//! Giving links an end, and ending them.

use super::{Expiry, LinkRef, links_ended_by};
use crate::{
    Command, Draft, Event, NodeNo, NodeRef, NodeType, Refusal, Time, View, projection::List, refusal::refuse,
    spell_time,
};
use std::{collections::BTreeMap, sync::Arc};

/// The later of two ends, where `None` is never.
pub(crate) fn later(one: Option<Time>, other: Option<Time>) -> Option<Time> {
    Some(one?.max(other?))
}

impl View {
    /// The links that a command gives, whether or not they are there already.
    pub(crate) fn links_given_by(&self, command: &Command) -> Result<Vec<LinkRef>, Refusal> {
        match command {
            Command::AddMembers { unit, people, .. } => {
                let unit = self.require(NodeType::Unit, unit)?;
                let seat = |id: &String| Ok(LinkRef::Membership { person: self.require(NodeType::Person, id)?, unit });
                people.iter().map(seat).collect()
            }
            Command::AddToGroup { group, entries } => {
                let group = self.require(NodeType::Group, group)?;
                entries.iter().map(|node: &NodeRef| Ok(LinkRef::Entry { group, entry: self.resolve(node)? })).collect()
            }
            Command::Grant { to, namespace, resource, .. } | Command::ExtendGrant { to, namespace, resource, .. } => {
                let (namespace, resource) = (namespace.as_str().into(), resource.as_str().into());
                Ok(vec![LinkRef::Grant { holder: self.resolve(to)?, namespace, resource }])
            }
            Command::UpdatePerson { id, .. } => {
                Ok(vec![LinkRef::StandIn { person: self.require(NodeType::Person, id)? }])
            }
            Command::Until { .. } => refuse!(Invalid, "until is given twice"),
            other => refuse!(Invalid, "{} takes no until: only what is given can end by itself", other.name()),
        }
    }
}

impl Draft {
    /// Decides the command, and has the links that it gives end at that time.
    pub(crate) fn give_until(&mut self, command: &Command, until: Option<Time>) -> Result<Option<NodeNo>, Refusal> {
        let links = self.view().links_given_by(command)?;
        if let Some(until) = until.filter(|until| *until <= self.starts_at) {
            let [until, start] = [until, self.starts_at].map(spell_time);
            refuse!(Invalid, "until must be later than {start}, when this takes effect, and {until} is not");
        }
        let node = self.run(command)?;
        for link in links {
            if until.is_some() && !self.view().has_link(&link) {
                refuse!(Invalid, "{} has no stand-in, so standInUntil needs a standIn", self.view().label(link.node()));
            }
            self.set_until(link, until)?;
        }
        Ok(node)
    }

    pub(crate) fn set_until(&mut self, link: LinkRef, until: Option<Time>) -> Result<(), Refusal> {
        let (number, before) = self.view().find_expiry(&link).unzip();
        if before.as_ref().map(|held| held.until) == until {
            return Ok(());
        }
        let after = until.map(|until| Arc::new(Expiry { link, until }));
        self.emit(Event::ExpirySet { number: number.unwrap_or(self.next_fact()), before, after })
    }

    /// An event of its own takes each expiry away before its link goes, so that a revert brings both back.
    pub(crate) fn drop_expiries_of(&mut self, event: &Event) -> Result<(), Refusal> {
        links_ended_by(event).into_iter().try_for_each(|link| self.set_until(link, None))
    }

    /// The end of one link in the place of `taken` and, if that exists already, of `own`: it lasts as long as either.
    pub(crate) fn joined_end(&self, own: &LinkRef, taken: &LinkRef) -> Option<Time> {
        let view = self.view();
        if view.has_link(own) { later(view.until(own), view.until(taken)) } else { view.until(taken) }
    }

    /// Ends these links, whatever the draft's rights. It passes over those that are gone, and no rule refuses it.
    pub fn expire(&mut self, expiries: &[Arc<Expiry>]) -> Result<(), Refusal> {
        let mut leaving = BTreeMap::<NodeNo, Vec<NodeNo>>::new();
        for expiry in expiries {
            match &expiry.link {
                LinkRef::Membership { person: node, unit: container }
                | LinkRef::Entry { group: container, entry: node } => {
                    leaving.entry(*container).or_default().push(*node)
                }
                LinkRef::Grant { holder, namespace, resource } => {
                    if let Some((number, grant)) =
                        self.view().grants_on(List::Grants(*holder), namespace, resource).pop()
                    {
                        self.emit(Event::GrantSet { number, before: Some(grant), after: None })?;
                    }
                }
                LinkRef::StandIn { person } => self.refer_to(*person, None)?,
            }
        }
        leaving.into_iter().try_for_each(|(container, nodes)| match container.is_unit() {
            true => self.unseat_all(container, &nodes),
            false => self.unlist_all(container, &nodes),
        })
    }
}
