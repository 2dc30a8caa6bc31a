//! The model's commands: make the change blindly, then look for anything broken.

use super::*;
use orgline_core::{Command, Fields, NodeRef, Parent, Relations, ReviewerSource};

impl Model {
    /// `None` when the command must be refused.
    pub(crate) fn after(&self, command: &Command) -> Option<Model> {
        let mut next = self.clone();
        next.change(command)?;
        next.settle_ends(command, self)?;
        next.choose_primaries();
        let is_merge = matches!(command, Command::MergePeople { .. });
        let is_allowed = |node: &Node| next.is_sound(node) && (is_merge || !next.takes_a_sign_in(&node.key, self));
        next.nodes.iter().all(is_allowed).then_some(next)
    }

    pub(super) fn choose_primaries(&mut self) {
        for seat in 0..self.seats.len() {
            let person = self.seats[seat].person.clone();
            self.seats[seat].primary |= !self.seats.iter().any(|seat| seat.person == person && seat.primary);
        }
    }

    fn active_login(&self, key: &str) -> Option<&str> {
        self.text(key, Field::Login).filter(|_| self.enabled(key))
    }

    fn takes_a_sign_in(&self, key: &str, before: &Model) -> bool {
        let login = self.active_login(key).filter(|login| before.active_login(key) != Some(login));
        login.is_some_and(|login| self.signs_in_as(login, key))
    }

    fn is_sound(&self, node: &Node) -> bool {
        let key = &node.key;
        let loops = self.flat(key).contains(key) || self.above(key).contains(key);
        let own = self.colleagues.contains(&(key.clone(), key.clone()))
            || matches!(node.fields.get(&Field::StandIn), Some(Input::Person(id)) if format!("person:{id}") == *key);
        let same = |other: &Node, field| {
            node.fields.contains_key(&field) && node.fields.get(&field) == other.fields.get(&field)
        };
        let clashes = self.nodes.iter().filter(|other| other.key != *key && other.key[..4] == key[..4]).any(|other| {
            let rivals = self.root(key) == self.root(&other.key) || (node.parent.is_none() && other.parent.is_none());
            same(other, Field::ExternalId) || (rivals && same(other, Field::Code))
        });
        let shares_login = self.active_login(key).is_some_and(|login| {
            self.holders(Field::Login, login).iter().any(|other| other != key && self.enabled(other))
        });
        !loops && !own && !clashes && !shares_login
    }

    fn key(&self, node_type: &str, id: &str) -> Option<String> {
        Some(self.node(&format!("{node_type}:{id}"))?.key.clone())
    }

    fn keys(&self, nodes: &[NodeRef]) -> Option<Vec<String>> {
        nodes.iter().map(|node| self.key(node.node_type.name(), &node.id)).collect()
    }

    fn people(&self, ids: &[String]) -> Option<Vec<String>> {
        let keys: Vec<String> = ids.iter().map(|id| self.key("person", id)).collect::<Option<_>>()?;
        Some(
            keys.iter()
                .enumerate()
                .filter(|(at, key)| !keys[..*at].contains(key))
                .map(|(_, key)| key.clone())
                .collect(),
        )
    }

    fn home(&self, unit: &Option<String>) -> Option<Option<String>> {
        unit.as_ref().map_or(Some(None), |id| self.key("unit", id).map(Some))
    }

    fn create(&mut self, node_type: &str, id: &Option<String>, parent: Option<String>, fields: &Fields) -> Option<()> {
        let key = format!("{node_type}:{}", id.as_ref()?);
        self.node(&key).is_none().then_some(())?;
        self.nodes.push(Node { key: key.clone(), parent, fields: BTreeMap::new() });
        self.update(&key, fields).map(drop)
    }

    fn update(&mut self, key: &str, fields: &Fields) -> Option<&mut Node> {
        for (_, input) in &fields.set {
            if let Input::Person(id) = input {
                self.key("person", id)?;
            }
        }
        let node = self.nodes.iter_mut().find(|node| node.key == key)?;
        node.fields.extend(fields.set.iter().cloned());
        node.fields.retain(|_, input| *input != Input::Null);
        Some(node)
    }

    pub(super) fn seat(&mut self, person: &str, unit: &str) -> &mut Seat {
        let held = self.seats.iter().position(|seat| seat.person == person && seat.unit == unit);
        let at = held.unwrap_or_else(|| {
            self.seats.push(Seat { person: person.into(), unit: unit.into(), ..Seat::default() });
            self.seats.len() - 1
        });
        &mut self.seats[at]
    }

    pub(super) fn remove(&mut self, key: &str) {
        self.nodes.retain(|node| node.key != key);
        for node in &mut self.nodes {
            node.fields.retain(|_, input| !matches!(input, Input::Person(id) if format!("person:{id}") == key));
        }
        self.seats.retain(|seat| seat.person != key && seat.unit != key);
        for pairs in [&mut self.entries, &mut self.superiors, &mut self.colleagues] {
            pairs.retain(|(first, second)| first != key && second != key);
        }
        self.grants.retain(|grant| grant.holder != key);
        for rule in self.tables.iter_mut().flat_map(|(_, rules)| rules) {
            rule.covers.retain(|node| node.to_string() != key);
            rule.reviewers.retain(|source| source_key(source).as_deref() != Some(key));
        }
    }

    /// `keep` says whether a link stays, from whether it was given; the given ones are then added if `add`.
    fn relate(&mut self, person: &str, lists: &Relations, keep: fn(bool) -> bool, add: bool) -> Option<()> {
        let me = self.key("person", person)?;
        let given = |ids: &Option<Vec<String>>| ids.as_ref().map_or(Some(None), |ids| self.people(ids).map(Some));
        let (up, down, across) = (given(&lists.superiors)?, given(&lists.subordinates)?, given(&lists.colleagues)?);
        let edit =
            |pairs: &mut Vec<(String, String)>, others: &Option<Vec<String>>, mine_first: bool, reorders: bool| {
                let Some(others) = others else { return };
                let pair =
                    |other: &String| if mine_first { (me.clone(), other.clone()) } else { (other.clone(), me.clone()) };
                let wanted: Vec<_> = others.iter().map(pair).collect();
                pairs.retain(|held| {
                    *(if mine_first { &held.0 } else { &held.1 }) != me || (!reorders && keep(wanted.contains(held)))
                });
                pairs.extend(wanted.into_iter().filter(|pair| add && !pairs.contains(pair)).collect::<Vec<_>>());
            };
        edit(&mut self.superiors, &up, true, keep(true) && !keep(false));
        let self_loop = self.superiors.contains(&(me.clone(), me.clone()));
        edit(&mut self.superiors, &down, false, false);
        edit(&mut self.colleagues, &across, true, false);
        edit(&mut self.colleagues, &across, false, false);
        (!self_loop).then_some(())
    }

    fn change(&mut self, command: &Command) -> Option<()> {
        match command {
            Command::CreateUnit { id, parent: Parent::Id(parent), fields } => {
                self.create("unit", id, Some(self.key("unit", parent)?), fields)?;
            }
            Command::CreateUnit { id, fields, .. } => self.create("unit", id, None, fields)?,
            Command::CreateGroup { id, unit, fields } => self.create("group", id, self.home(unit)?, fields)?,
            Command::CreatePerson { id, unit, job_title, fields }
            | Command::CreatePersonUnder { id, unit, job_title, fields, .. } => {
                self.create("person", id, None, fields)?;
                let person = format!("person:{}", id.as_ref()?);
                match self.home(unit)? {
                    Some(unit) => self.seat(&person, &unit).title = job_title.clone(),
                    None => job_title.is_none().then_some(())?,
                }
                if let Command::CreatePersonUnder { superior, .. } = command {
                    self.superiors.push((person, self.key("person", superior)?));
                }
            }
            Command::OffboardPerson { id, successor } => {
                let successor = successor.as_ref().map_or(Some(None), |id| self.key("person", id).map(Some))?;
                self.offboard(&self.key("person", id)?, successor)?;
            }
            Command::MergePeople { from, into } => {
                self.merge_people(&self.key("person", from)?, &self.key("person", into)?)?;
            }
            Command::MergeUnits { from, into } => {
                self.merge_units(&self.key("unit", from)?, &self.key("unit", into)?)?
            }
            Command::UpdateUnit { id, fields } => _ = self.update(&format!("unit:{id}"), fields)?,
            Command::UpdatePerson { id, fields } => _ = self.update(&format!("person:{id}"), fields)?,
            Command::UpdateGroup { id, unit, fields } => {
                let home = unit.as_ref().map(|unit| self.home(unit));
                let node = self.update(&format!("group:{id}"), fields)?;
                node.parent = home.unwrap_or(Some(node.parent.clone()))?;
            }
            Command::MoveUnit { id, parent } => {
                let parent = self.home(parent)?;
                self.update(&format!("unit:{id}"), &Fields::default())?.parent = parent;
            }
            Command::RemoveUnit { id, recursive } => {
                let unit = self.key("unit", id)?;
                let keys = self.nodes.iter().map(|node| node.key.clone());
                let inside: Vec<String> = keys.filter(|key| self.ancestors(key).contains(&unit)).collect();
                (*recursive || (inside.is_empty() && self.seats.iter().all(|seat| seat.unit != unit))).then_some(())?;
                inside.iter().chain([&unit]).for_each(|key| self.remove(key));
            }
            Command::RemovePerson { id } => self.remove(&self.key("person", id)?),
            Command::RemoveGroup { id } => self.remove(&self.key("group", id)?),
            Command::AddMembers { unit, people, job_title, chief } => {
                let unit = self.key("unit", unit)?;
                for person in self.people(people)? {
                    let seat = self.seat(&person, &unit);
                    (seat.title, seat.chief) =
                        (job_title.clone().unwrap_or(seat.title.take()), chief.unwrap_or(seat.chief));
                }
            }
            Command::RemoveMembers { unit, people } => {
                let (unit, people) = (self.key("unit", unit)?, self.people(people)?);
                self.seats.retain(|seat| seat.unit != unit || !people.contains(&seat.person));
            }
            Command::MoveMembers { from, to, people } => {
                let (from, to) = (self.key("unit", from)?, self.key("unit", to)?);
                for person in self.people(people)? {
                    let at = self.seats.iter().position(|seat| seat.person == person && seat.unit == from)?;
                    if from != to {
                        let (old, new) = (self.seats.remove(at), self.seat(&person, &to));
                        (new.title, new.primary) = (old.title.or(new.title.take()), old.primary || new.primary);
                    }
                }
            }
            Command::SetPrimaryUnit { person, unit } => {
                let (person, unit) = (self.key("person", person)?, self.key("unit", unit)?);
                self.seats.iter().find(|seat| seat.person == person && seat.unit == unit)?;
                self.seats
                    .iter_mut()
                    .filter(|seat| seat.person == person)
                    .for_each(|seat| seat.primary = seat.unit == unit);
            }
            Command::AddToGroup { group, entries } | Command::RemoveFromGroup { group, entries } => {
                let group = self.key("group", group)?;
                for pair in self.keys(entries)?.into_iter().map(|entry| (group.clone(), entry)) {
                    self.entries.retain(|held| *held != pair);
                    self.entries.extend(matches!(command, Command::AddToGroup { .. }).then_some(pair));
                }
            }
            Command::AddRelations { person, relations } => self.relate(person, relations, |_| true, true)?,
            Command::RemoveRelations { person, relations } => self.relate(person, relations, |given| !given, false)?,
            Command::SetRelations { person, relations } => self.relate(person, relations, |given| given, true)?,
            Command::SetReviewerTable { id, rules, .. } => {
                for rule in rules {
                    self.keys(&rule.covers)?;
                    rule.reviewers.iter().filter_map(source_key).try_for_each(|key| self.node(&key).map(drop))?;
                }
                self.tables.retain(|(held, _)| held != id);
                self.tables.push((id.clone(), rules.clone()));
            }
            Command::RemoveReviewerTable { id } => _ = self.tables.remove(self.tables.iter().position(|t| t.0 == *id)?),
            Command::Grant { to, resource, resource_type, actions, inherit, .. } => {
                let grant = self.grant(to, resource, actions)?;
                (grant.resource_type, grant.inherit) = (*resource_type, *inherit);
            }
            Command::ExtendGrant { to, resource, resource_type, actions, inherit, .. } => {
                let grant = self.grant(to, resource, actions)?;
                grant.resource_type = resource_type.unwrap_or(grant.resource_type);
                grant.inherit = inherit.unwrap_or(grant.inherit);
            }
            Command::Revoke { from, resource, actions, .. } => {
                let held = self.take_grant(&self.key(from.node_type.name(), &from.id)?, resource);
                let star = "*".to_owned();
                if let Some((mut grant, actions)) = held.zip(actions.as_ref().filter(|given| !given.contains(&star))) {
                    (actions.is_empty() || !grant.actions.contains(&star)).then_some(())?;
                    let had_none = grant.actions.is_empty();
                    grant.actions.retain(|action| !actions.contains(action));
                    self.grants.extend((had_none || !grant.actions.is_empty()).then_some(grant));
                }
            }
            Command::Until { command, .. } => self.change(command)?,
            other => unreachable!("{other:?} is not generated"),
        }
        Some(())
    }

    fn grant(&mut self, to: &NodeRef, resource: &str, actions: &[String]) -> Option<&mut Grant> {
        let holder = self.key(to.node_type.name(), &to.id)?;
        let mut grant = self.take_grant(&holder, resource).unwrap_or(Grant {
            holder,
            resource: resource.into(),
            resource_type: ResourceType::Data,
            actions: Vec::new(),
            inherit: true,
        });
        grant.actions.extend_from_slice(actions);
        self.grants.push(grant);
        self.grants.last_mut()
    }

    pub(super) fn take_grant(&mut self, holder: &str, resource: &str) -> Option<Grant> {
        let at = self.grants.iter().position(|grant| grant.holder == holder && grant.resource == resource)?;
        Some(self.grants.remove(at))
    }
}

pub(super) fn source_key(source: &ReviewerSource<String>) -> Option<String> {
    match source {
        ReviewerSource::Person(id) => Some(format!("person:{id}")),
        ReviewerSource::Group(id) => Some(format!("group:{id}")),
        _ => None,
    }
}
