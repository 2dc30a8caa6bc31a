//! Settling people, and then their links.

use super::{Planner, seats::SeatUnits};
use crate::{PersonRecord, Record};
use orgline_core::{
    Command, Field,
    NodeType::{Person, Unit},
    Relation, Relations,
};

/// Records that say surely who they are go first, so that a bare name finds them wherever its row stands.
fn vagueness(record: &Record) -> usize {
    let has = |field| record.text(&field).is_some();
    let keys = [record.id.is_some() || record.source_id.is_some(), has(Field::ExternalId), has(Field::Email)];
    keys.iter().position(|&has| has).unwrap_or(if has(Field::Mobile) { 3 } else { 4 })
}

impl<'p> Planner<'p> {
    pub(super) fn settle_people(&mut self, seat_units: &SeatUnits) {
        let people = &self.roster.people;
        let mut order: Vec<usize> = (0..people.len()).collect();
        order.sort_by_cached_key(|&at| vagueness(&people[at].record));
        for at in order {
            let PersonRecord { record, seats, .. } = &people[at];
            let identity = self.identify_person(record);
            let seat = seats.iter().flatten().next().and_then(|seat| Some((seat, seat_units.of(seat)?)));
            let unit = seat.map(|(_, unit)| self.id(unit));
            self.settle(Person, at, identity, |fields| Command::CreatePerson {
                id: record.id.clone(),
                unit,
                job_title: seat.and_then(|(seat, _)| seat.job_title.clone()?),
                fields,
            });
        }
    }

    pub(super) fn link_people(&mut self, seat_units: &SeatUnits) {
        let roster = self.roster;
        let (mut records, mut refused) = (Vec::new(), Vec::new());
        for at in 0..roster.people.len() {
            self.progress.step();
            self.progress.step();
            let Some(person) = self.nodes[Person as usize][at] else { continue };
            let Some(claim) = self.claims.get(&person).filter(|claim| claim.first == at) else { continue };
            records.clear();
            records.extend([&at].into_iter().chain(&claim.later).map(|&at| &roster.people[at]));
            self.link_seats(person, &records, seat_units);
            refused.extend(self.link_superiors(person, &records));
            for colleague in records.iter().flat_map(|record| &record.colleagues) {
                let Some(other) = self.find(Person, colleague, Some(person)) else { continue };
                if !self.view().relation(person, Relation::Colleague).iter().any(|link| link.node == other) {
                    let relations = Relations { colleagues: Some(self.ids([other])), ..Relations::default() };
                    self.decide(&colleague.location, &Command::AddRelations { person: self.id(person), relations });
                }
            }
            for record in &records {
                self.mention(person, Field::StandIn, &record.stand_in, &record.record.location);
            }
        }
        self.retry_superiors(refused);
        for (at, unit) in roster.units.iter().enumerate() {
            if let Some(node) = self.nodes[Unit as usize][at] {
                self.mention(node, Field::Owner, &unit.owner, &unit.record.location);
            }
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
