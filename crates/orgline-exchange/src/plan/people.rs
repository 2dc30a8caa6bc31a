//! Settling people, and then their links.

use super::{Planner, identity::Identity, order::settling_order, seat_units::SeatUnits, superiors::Superiors};
use crate::{PersonRecord, Record, hint};
use orgline_core::{
    Command, Field, Input, NodeNo,
    NodeType::{Person, Unit},
    Refusal, Relation, Relations,
};
use std::collections::BTreeMap;

impl<'p> Planner<'p> {
    pub(super) fn settle_people(&mut self, seat_units: &SeatUnits) {
        let people = &self.roster.people;
        let mut merged = Vec::new();
        for at in settling_order(people) {
            let record = &people[at].record;
            match self.identify_person(record).and_then(|found| self.confirm(found, &people[at], seat_units)) {
                // A survivor's own record goes first, wherever it stands.
                Ok(Identity::Merged(node)) => merged.push((at, node, false)),
                Ok(Identity::Known { node, .. }) if self.may_be_superseded(node, record) => {
                    merged.push((at, node, true))
                }
                identity => self.settle_person(at, identity, seat_units),
            }
        }
        let is_active = |at: usize| people[at].record.get(&Field::Disabled) == Some(&Input::Flag(false));
        merged.sort_by_key(|&(at, _, is_own)| (!is_active(at), !is_own));
        for (at, node, is_own) in merged {
            let speaks = is_own && !self.claims.contains_key(&node);
            let identity = if speaks { Identity::Known { node, by_name: false } } else { Identity::Merged(node) };
            self.settle_person(at, Ok(identity), seat_units);
        }
    }

    /// Someone who was hired again under a new number has a closed row, and an active one that was merged into them.
    fn may_be_superseded(&self, person: NodeNo, record: &Record) -> bool {
        self.source.is_none() && self.merged.took_in_another(person) && record.disables()
    }

    fn settle_person(&mut self, at: usize, identity: Result<Identity, Refusal>, seat_units: &SeatUnits) {
        let seats = &self.roster.people[at].seats;
        let seat = seats.iter().flatten().next().zip(seat_units.of_first_seat(at));
        let is_known = matches!(identity, Ok(Identity::Known { .. }));
        let unit = seat.filter(|_| !is_known).map(|(_, unit)| self.id(unit));
        let is_new = matches!(identity, Ok(Identity::New));
        let is_created = matches!(identity, Ok(Identity::New | Identity::Newcomer { .. }));
        let (identity, home) = match is_created && unit.is_none() && self.draft.is_limited() {
            true => match self.spare_home(seats.iter().flatten().next().and_then(|seat| seat_units.found_for(seat))) {
                Ok(home) => (identity, Some(self.id(home))),
                Err(refusal) => (Err(refusal), None),
            },
            false => (identity, unit.clone()),
        };
        let node = self.settle(Person, at, identity, |id, fields| Command::CreatePerson {
            id,
            unit: home.clone(),
            job_title: seat.and_then(|(seat, _)| seat.job_title.clone()?),
            fields,
        });
        let has_more =
            seats.as_ref().is_some_and(|seats| seats.len() > 1 || seats.iter().any(|it| it.chief == Some(true)));
        self.is_seated[at] = node.is_some() && is_new && unit.is_some() && !has_more && self.source.is_none();
    }

    /// Gives back the superiors that are refused for now.
    pub(super) fn link_people(&mut self, seat_units: &SeatUnits) -> Vec<Superiors<'p>> {
        let roster = self.roster;
        let mut merged = self.merged_records();
        let (mut records, mut refused, mut seated_twice) = (Vec::new(), Vec::new(), Vec::new());
        for at in 0..roster.people.len() {
            self.progress.step();
            self.progress.step();
            let Some(person) = self.nodes[Person as usize][at] else { continue };
            let Some(claim) = self.claims.get(&person).filter(|claim| claim.first == at) else { continue };
            records.clear();
            records.extend([&at].into_iter().chain(&claim.later).map(|&at| &roster.people[at]));
            let merged = merged.remove(&person).unwrap_or_default();
            let is_seated = self.is_seated[at] && records.len() == 1 && merged.is_empty();
            let has_unlisted_seat = !is_seated && self.link_seats(person, &records, &merged, seat_units);
            seated_twice.extend(has_unlisted_seat.then_some(person));
            refused.extend(self.link_superiors(person, &records));
            self.link_colleagues(person, &records);
            let stand_ins = records.iter().map(|record| (&record.stand_in, &record.record.location));
            self.mention(person, Field::StandIn, roster.columns.stand_in, stand_ins);
        }
        for (person, records) in merged {
            self.link_seats(person, &[], &records, seat_units);
        }
        if !self.is_full && self.source.is_none() {
            let full = hint::switch("full");
            let what =
                format!("now in a second unit that the file does not give, and that {full} would take them out of");
            self.warn_of_people("SECOND_UNIT", seated_twice, &what);
        }
        self.link_owners();
        refused
    }

    /// For each survivor of a merge, the records that do not speak for them and so only add seats.
    fn merged_records(&self) -> BTreeMap<NodeNo, Vec<&'p PersonRecord>> {
        let mut merged = BTreeMap::<_, Vec<_>>::new();
        for (at, node) in self.nodes[Person as usize].iter().enumerate().filter(|_| !self.named.is_empty()) {
            let Some(person) = node.filter(|person| self.named.contains(person) && !self.is_left_alone(*person)) else {
                continue;
            };
            if self.claims.get(&person).is_none_or(|claim| claim.first != at && !claim.later.contains(&at)) {
                merged.entry(person).or_default().push(&self.roster.people[at]);
            }
        }
        merged
    }

    fn link_colleagues(&mut self, person: NodeNo, records: &[&'p PersonRecord]) {
        for colleague in records.iter().flat_map(|record| &record.colleagues) {
            let Some(other) = self.find(Person, colleague, Some(person)) else { continue };
            if !self.view().relation(person, Relation::Colleague).iter().any(|link| link.node == other) {
                let relations = Relations { colleagues: Some(self.ids([other])), ..Relations::default() };
                self.decide(&colleague.location, &Command::AddRelations { person: self.id(person), relations });
            }
        }
    }

    fn link_owners(&mut self) {
        let roster = self.roster;
        for at in 0..roster.units.len() {
            let Some(unit) = self.nodes[Unit as usize][at] else { continue };
            let Some(claim) = self.claims.get(&unit).filter(|claim| claim.first == at) else { continue };
            let records = [at].into_iter().chain(claim.later.clone()).map(|at| &roster.units[at]);
            self.mention(
                unit,
                Field::Owner,
                roster.columns.owner,
                records.map(|unit| (&unit.owner, &unit.record.location)),
            );
        }
    }

    /// Whether a link is this sync's own.
    pub(super) fn is_own(&self, origin: Option<&str>) -> bool {
        self.source.is_some_and(|source| origin == Some(source.id))
    }

    /// Whether this sync takes over a link that it lists, by ending it and making it again.
    pub(super) fn adopts(&self, origin: Option<&str>) -> bool {
        origin.is_none() && self.source.is_some_and(|source| source.adopt)
    }
}
