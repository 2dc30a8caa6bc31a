//! People and their seats in units.

mod logins;
mod offboarding;
mod rules;

use crate::{LinkOrigin, NodeNo, Seat, Text, View, projection::*};
use smallvec::SmallVec;

/// A person's place in one unit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Membership {
    pub unit: NodeNo,
    pub job_title: Option<Text>,
    pub primary: bool,
    pub chief: bool,
    pub origin: LinkOrigin,
}

fn primary_of(seats: &Seats) -> Option<NodeNo> {
    seats.iter().find(|(_, seat)| seat.pinned).or(seats.first()).map(|(unit, _)| *unit)
}

/// The lists of a unit that hold someone with that seat, and that many seats in all.
pub(crate) fn seat_lists(unit: NodeNo, seat: &Seat, seats: usize) -> impl Iterator<Item = List> + use<> {
    [Some(List::Members(unit)), seat.chief.then_some(List::Chiefs(unit)), (seats > 1).then_some(List::Shared(unit))]
        .into_iter()
        .flatten()
}

impl View {
    /// Oldest first.
    pub fn memberships(&self, person: NodeNo) -> Vec<Membership> {
        let seats = self.get(&SEATS, person);
        let primary = primary_of(&seats);
        let membership = |(unit, Seat { job_title, chief, origin, .. })| Membership {
            unit,
            job_title,
            primary: Some(unit) == primary,
            chief,
            origin,
        };
        seats.into_iter().map(membership).collect()
    }

    /// The unit chosen as primary, or else the oldest.
    pub fn primary_unit(&self, person: NodeNo) -> Option<NodeNo> {
        self.read(&SEATS, &person, primary_of)
    }

    /// Their title in their primary unit.
    pub fn job_title(&self, person: NodeNo) -> Option<Text> {
        self.seat(person, self.primary_unit(person)?)?.job_title
    }

    pub(crate) fn units_of(&self, person: NodeNo) -> SmallVec<[NodeNo; 4]> {
        self.read(&SEATS, &person, |seats| seats.iter().map(|(unit, _)| *unit).collect())
    }

    pub(crate) fn seat(&self, person: NodeNo, unit: NodeNo) -> Option<Seat> {
        self.read(&SEATS, &person, |seats| seats.iter().find(|(held, _)| *held == unit).map(|(_, seat)| seat.clone()))
    }
}

impl Editor {
    pub(crate) fn set_seat(&mut self, person: NodeNo, unit: NodeNo, seat: Option<&Seat>) {
        let mut before = None;
        let mut others = SmallVec::<[NodeNo; 4]>::new();
        self.update(&SEATS, person, |seats| {
            before = seats.iter().position(|(held, _)| *held == unit).map(|at| seats.remove(at).1);
            others.extend(seats.iter().map(|(unit, _)| *unit));
            if let Some(seat) = seat {
                let at = seats.partition_point(|(other, held)| (held.seniority, *other) < (seat.seniority, unit));
                seats.insert(at, (unit, seat.clone()));
            }
        });
        let (slot, presence) = self.standing(person);
        let lists = |seat: Option<&Seat>| -> SmallVec<[List; 3]> {
            seat.into_iter().flat_map(|seat| seat_lists(unit, seat, others.len() + 1)).collect()
        };
        let (old, new) = (lists(before.as_ref()), lists(seat));
        for (these, those, from, to) in
            [(&old, &new, presence, Presence::Absent), (&new, &old, Presence::Absent, presence)]
        {
            for &list in these.iter().filter(|list| !those.contains(list)) {
                self.replace_presence(list, slot, Some(from), to);
            }
        }
        if before.is_some() != seat.is_some() {
            let joining = seat.is_some();
            if let [only] = others[..] {
                self.set_presence(List::Shared(only), slot, if joining { presence } else { Presence::Absent });
            }
            let size = presence.size();
            self.count_seat(unit, &others, if joining { size } else { Size::default().minus(size) });
        }
    }
}
