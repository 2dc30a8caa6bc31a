//! The model's links that end by themselves.

use super::*;
use orgline_core::Command;

type Link = (String, String);
const STAND_IN: &str = "standIn";

impl Model {
    fn links(&self) -> Vec<Link> {
        let seats = self.seats.iter().map(|seat| (seat.person.clone(), seat.unit.clone()));
        let entries = self.entries.iter().map(|(group, entry)| (entry.clone(), group.clone()));
        let grants = self.grants.iter().map(|grant| (grant.holder.clone(), grant.resource.clone()));
        let covered = self.nodes.iter().filter(|node| node.fields.contains_key(&Field::StandIn));
        seats.chain(entries).chain(grants).chain(covered.map(|node| (node.key.clone(), STAND_IN.into()))).collect()
    }

    /// `Time::MAX` for a link that lasts, and `None` for one that is not there.
    fn end(&self, link: &Link) -> Option<Time> {
        self.links().contains(link).then(|| self.ends.get(link).copied().unwrap_or(Time::MAX))
    }

    /// Brings the ends in line with a command that has changed `before` into this.
    pub(super) fn settle_ends(&mut self, command: &Command, before: &Model) -> Option<()> {
        let person = |id: &String| format!("person:{id}");
        let unit = |id: &String| format!("unit:{id}");
        // Each link that takes another's place, with that other.
        let mut heirs: Vec<(Link, Link)> = Vec::new();
        match command {
            Command::Until { command, until } => {
                let given = match &**command {
                    Command::AddMembers { unit: to, people, .. } => {
                        people.iter().map(|id| (person(id), unit(to))).collect()
                    }
                    Command::AddToGroup { group, entries } => {
                        entries.iter().map(|entry| (entry.to_string(), format!("group:{group}"))).collect()
                    }
                    Command::Grant { to, resource, .. } | Command::ExtendGrant { to, resource, .. } => {
                        vec![(to.to_string(), resource.clone())]
                    }
                    Command::UpdatePerson { id, .. } => vec![(person(id), STAND_IN.into())],
                    _ => return None,
                };
                for link in given {
                    (until.is_none() || self.links().contains(&link)).then_some(())?;
                    self.ends.insert(link, until.unwrap_or(Time::MAX));
                }
            }
            Command::MoveMembers { from, to, people } => {
                heirs.extend(people.iter().map(|id| ((person(id), unit(to)), (person(id), unit(from)))));
            }
            Command::OffboardPerson { id, successor: Some(successor) } => {
                let headed = before.seats.iter().filter(|seat| seat.person == person(id) && seat.chief);
                heirs.extend(
                    headed.map(|seat| ((person(successor), seat.unit.clone()), (person(id), seat.unit.clone()))),
                );
            }
            Command::MergePeople { from, into } => heirs = before.merged_links(&person(from), &person(into)),
            Command::MergeUnits { from, into } => heirs = before.merged_links(&unit(from), &unit(into)),
            _ => {}
        }
        for (own, taken) in heirs {
            self.ends.insert(own.clone(), before.inherited_end(&own, &taken)?);
        }
        let links = self.links();
        self.ends.retain(|link, until| *until != Time::MAX && links.contains(link));
        Some(())
    }

    fn merged_links(&self, from: &str, into: &str) -> Vec<(Link, Link)> {
        let renamed = |key: &String| if key == from { into.to_owned() } else { key.clone() };
        let theirs = self.links().into_iter().filter(|(owner, to)| owner == from || to == from);
        theirs.map(|taken| ((renamed(&taken.0), renamed(&taken.1)), taken)).collect()
    }

    fn inherited_end(&self, own: &Link, taken: &Link) -> Option<Time> {
        let (own_end, taken_end) = (self.end(own), self.end(taken)?);
        let actions = |(holder, resource): &Link| {
            let grant = self.grants.iter().find(|grant| grant.holder == *holder && grant.resource == *resource)?;
            Some(grant.actions.clone())
        };
        if own.1 == STAND_IN {
            let was_the_other =
                self.field(&own.0, Field::StandIn) == Some(&Input::Person(taken.0["person:".len()..].into()));
            return Some(own_end.filter(|_| !was_the_other).unwrap_or(taken_end));
        }
        let (Some(own_end), Some(own_actions), Some(taken_actions)) = (own_end, actions(own), actions(taken)) else {
            return own_end.max(Some(taken_end));
        };
        let covers = |these: &[String], those: &[String]| {
            these.contains(&"*".into()) || those.iter().all(|it| these.contains(it))
        };
        Some(match (covers(&own_actions, &taken_actions), covers(&taken_actions, &own_actions)) {
            (true, true) => own_end.max(taken_end),
            (true, false) => own_end,
            (false, true) => taken_end,
            (false, false) => own_end.min(taken_end),
        })
    }

    /// The directory once that time has come.
    pub(crate) fn at(&self, time: Time) -> Model {
        let is_over =
            |owner: &String, to: &str| self.ends.get(&(owner.clone(), to.into())).is_some_and(|until| *until <= time);
        let mut next = self.clone();
        next.seats.retain(|seat| !is_over(&seat.person, &seat.unit));
        next.entries.retain(|(group, entry)| !is_over(entry, group));
        next.grants.retain(|grant| !is_over(&grant.holder, &grant.resource));
        for node in next.nodes.iter_mut().filter(|node| is_over(&node.key, STAND_IN)) {
            node.fields.remove(&Field::StandIn);
        }
        next.ends.retain(|_, until| *until > time);
        next.choose_primaries();
        next
    }
}
