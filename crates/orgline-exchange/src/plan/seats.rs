//! Putting people in their units.

use super::{Planner, rights::no_home, seat_units::SeatUnits, wanted_seats::Wanted};
use crate::PersonRecord;
use orgline_core::{Command, Membership, NodeNo};

impl<'p> Planner<'p> {
    /// `merged` are the records of people who were merged into this one. Says whether the person is left with a hand-made
    /// seat beside those that the records give.
    pub(super) fn link_seats(
        &mut self,
        person: NodeNo,
        records: &[&'p PersonRecord],
        merged: &[&'p PersonRecord],
        units: &SeatUnits,
    ) -> bool {
        let replaces = self.replaces(person) && self.roster.columns.seats;
        let all = || records.iter().chain(merged);
        let Some(first) = all().next().filter(|_| replaces || all().any(|record| record.seats.is_some())) else {
            return false;
        };
        let location = &first.record.location;
        let held = self.view().memberships(person);
        let primary = held.iter().find(|seat| seat.primary);
        let (mut wanted, is_complete) = self.wanted_seats(person, records, merged, units);
        let is_unlisted = |held: &&Membership| wanted.iter().all(|seat| seat.unit != held.unit);
        let ends = |held: &&Membership| {
            let is_replaced = replaces && held.origin.is_none() && self.is_in_scope(held.unit);
            is_complete && (is_replaced || self.is_own(held.origin.as_deref()))
        };
        let (mut ended, kept): (Vec<&Membership>, Vec<&Membership>) = held.iter().filter(is_unlisted).partition(ends);
        if self.replaces(person) {
            let stays_primary = kept.iter().any(|seat| seat.primary);
            self.fill_blank_seats(&mut wanted, &held, &ended, replaces && !stays_primary);
        }
        let home = wanted.iter().find(|seat| seat.primary).or(wanted.first());
        let loses_home =
            ended.iter().any(|seat| seat.primary) && !home.is_some_and(|seat| self.draft.is_inside(seat.unit));
        if loses_home && self.draft.is_limited() {
            ended.clear();
            self.forbid_row(location, no_home());
        }
        for seat in &wanted {
            self.link_seat(
                person,
                seat,
                held.iter().find(|held| held.unit == seat.unit),
                primary.map(|seat| seat.unit),
            );
        }
        for seat in ended {
            self.decide(location, &Command::RemoveMembers { unit: self.id(seat.unit), people: self.ids([person]) });
        }
        if let Some(seat) = wanted.iter().find(|seat| seat.primary) {
            self.make_primary(person, seat, &held);
        }
        let names_a_unit = || {
            all().flat_map(|record| record.seats.iter().flatten()).any(|seat| units.of(seat).is_some())
                && !self.is_forbidden(location)
        };
        kept.iter().any(|seat| seat.origin.is_none() && !wanted.iter().any(|seat| seat.moves)) && names_a_unit()
    }

    /// A sync does not overrule a primary unit that was chosen by hand among the seats that it gave.
    fn make_primary(&mut self, person: NodeNo, seat: &Wanted, held: &[Membership]) {
        let is_by_hand = held.iter().any(|held| held.primary && !self.is_own(held.origin.as_deref()));
        let overrides_a_hand =
            self.source.is_some() && is_by_hand && held.iter().any(|held| held.unit == seat.unit) && !self.adopts(None);
        if !overrides_a_hand && self.view().primary_unit(person) != Some(seat.unit) {
            self.decide(seat.location, &Command::SetPrimaryUnit { person: self.id(person), unit: self.id(seat.unit) });
        }
    }

    fn link_seat(&mut self, person: NodeNo, seat: &Wanted, held: Option<&Membership>, primary_unit: Option<NodeNo>) {
        let (mut job_title, mut chief) = (seat.job_title, seat.chief);
        match held {
            Some(held) if self.adopts(held.origin.as_deref()) => {
                job_title = job_title.or(Some(held.job_title.as_deref()));
                chief = chief.or(Some(held.chief));
                self.decide(
                    seat.location,
                    &Command::RemoveMembers { unit: self.id(seat.unit), people: self.ids([person]) },
                );
            }
            Some(held) if self.source.is_some() && !self.is_own(held.origin.as_deref()) => return,
            Some(held) => {
                let has_title = job_title.is_none_or(|title| title == held.job_title.as_deref());
                if has_title && chief.is_none_or(|chief| chief == held.chief) {
                    return;
                }
            }
            None => {
                if let Some(from) = primary_unit.filter(|_| seat.moves) {
                    let (from, to) = (self.id(from), self.id(seat.unit));
                    self.decide(seat.location, &Command::MoveMembers { from, to, people: self.ids([person]) });
                }
            }
        }
        let job_title = job_title.map(|title| title.map(str::to_owned));
        let command = Command::AddMembers { unit: self.id(seat.unit), people: self.ids([person]), job_title, chief };
        self.decide(seat.location, &command);
    }
}
