//! Links between the records of a source's roster.

use crate::{Location, PersonRecord, Reference, SeatRecord, Target};

pub(super) fn to_record(place: usize, location: &Location) -> Reference {
    Reference::new(Target::Record(place), location.clone())
}

/// A chief is a member, so someone who heads a unit from outside gets a further seat in it.
pub(super) fn appoint_chief(person: &mut PersonRecord, unit: usize) {
    let seats = person.seats.get_or_insert_default();
    match seats.iter_mut().find(|seat| seat.unit.as_ref().is_some_and(|held| held.target == Target::Record(unit))) {
        Some(seat) => seat.chief = Some(true),
        None => {
            seats.push(SeatRecord { chief: Some(true), ..SeatRecord::of(to_record(unit, &person.record.location)) })
        }
    }
}
