//! The seats that a person's records ask for.

use super::{Planner, records::conflict, seat_units::SeatUnits};
use crate::{Location, PersonRecord, Record, SeatRecord};
use orgline_core::{Command, Field, Fields, Input, Membership, NodeNo, Refusal};
use std::sync::LazyLock;

/// What a record with no seats says, in a full file that has a column for them.
static BLANK: [SeatRecord; 1] = [SeatRecord { unit: None, job_title: None, chief: None, primary: false, moves: false }];

/// All that a person's records say about one seat.
pub(super) struct Wanted<'p> {
    pub(super) unit: NodeNo,
    pub(super) job_title: Option<Option<&'p str>>,
    pub(super) chief: Option<bool>,
    pub(super) primary: bool,
    pub(super) moves: bool,
    pub(super) location: &'p Location,
}

impl<'p> Planner<'p> {
    /// The seats, and whether every unit was found.
    pub(super) fn wanted_seats(
        &mut self,
        person: NodeNo,
        records: &[&'p PersonRecord],
        merged: &[&'p PersonRecord],
        units: &SeatUnits,
    ) -> (Vec<Wanted<'p>>, bool) {
        let replaces = self.replaces(person) && self.roster.columns.seats;
        let seats_of = |(at, &record): (usize, &&'p PersonRecord)| {
            let seats = record.seats.as_deref().unwrap_or(if replaces { &BLANK } else { &[] });
            seats.iter().map(move |seat| (at, record, seat))
        };
        // A second record that is closed tells where the person no longer works.
        let open = || merged.iter().filter(|merged| !merged.record.disables());
        let seats = || records.iter().chain(open()).enumerate().flat_map(seats_of);
        let held_unit = self.view().primary_unit(person).filter(|_| !replaces);
        let default_unit = held_unit.or_else(|| seats().find_map(|(.., seat)| units.of(seat))).or(self.under);

        let (mut wanted, mut loose_title) = (Vec::new(), None);
        let mut is_complete = !self.spared.contains(&person);
        for (at, record, seat) in seats() {
            let location = seat.unit.as_ref().map_or(&record.record.location, |unit| &unit.location);
            let found = units.found_for(seat);
            let unit = match found {
                Some(found) => self.check(location, found.clone()).flatten(),
                None => default_unit,
            };
            let job_title = seat.job_title.as_ref().map(Option::as_deref);
            let Some(unit) = unit else {
                is_complete &= found.is_none();
                loose_title = loose_title.or(job_title.flatten().filter(|_| at == 0 && found.is_none()));
                continue;
            };
            let is_own = at < records.len();
            let (primary, moves) = (seat.primary && is_own, seat.moves && is_own);
            let seat = Wanted { unit, job_title, chief: seat.chief, primary, moves, location };
            // After a merge, two people or two units that each had their own say are one.
            let added = merge(&mut wanted, seat, !is_own || self.merged.took_in_another(unit));
            self.check(location, added);
        }
        // A limited writer leaves nobody without a unit: that row is refused, and the seat keeps its title.
        let keeps_seat = self.draft.is_limited() && self.view().primary_unit(person).is_some();
        if let Some(record) = records.first().filter(|_| !keeps_seat) {
            self.keep_title_as_attribute(person, loose_title, &record.record);
        }
        (wanted, is_complete)
    }

    /// In a full file an empty cell clears a title or a chief, and the first unit is the primary one.
    pub(super) fn fill_blank_seats<'w>(
        &self,
        wanted: &mut [Wanted<'w>],
        held: &[Membership],
        ended: &[&'w Membership],
        sets_primary: bool,
    ) {
        let columns = &self.roster.columns;
        for seat in wanted.iter_mut() {
            seat.job_title = seat.job_title.or(columns.job_title.then_some(None));
            seat.chief = seat.chief.or(columns.chief.then_some(false));
        }
        let at = wanted.iter().position(|seat| seat.primary).unwrap_or(0);
        let Some(primary) = wanted.get_mut(at).filter(|_| sets_primary) else { return };
        primary.primary = true;
        // With no column for it, a mover's title goes along.
        if primary.job_title.is_none() && held.iter().all(|seat| seat.unit != primary.unit) {
            primary.job_title = ended.iter().find(|seat| seat.primary).map(|seat| seat.job_title.as_deref());
        }
    }

    /// A job title belongs to a seat. Someone in no unit has none, and the title must not be lost.
    fn keep_title_as_attribute(&mut self, person: NodeNo, title: Option<&str>, record: &Record) {
        static FIELD: LazyLock<Field> = LazyLock::new(|| Field::Attribute("jobTitle".into()));
        let is_outdated = || {
            let is_held = self.view().profile(person).is_some_and(|profile| profile.get(&FIELD).is_some());
            is_held && record.get(&FIELD).is_none()
        };
        let gives_seats = self.replaces(person) || self.company.is_some();
        let is_changed = title.is_some() || (gives_seats && self.roster.columns.job_title && is_outdated());
        self.loose_titles += usize::from(title.is_some());
        if is_changed {
            let fields = Fields::default().with(FIELD.clone(), Input::Json(title.into()));
            self.decide(&record.location, &Command::UpdatePerson { id: self.id(person), fields });
        }
    }
}

/// Adds a seat to the list, or to the seat in the same unit that is there already.
fn merge<'p>(wanted: &mut Vec<Wanted<'p>>, seat: Wanted<'p>, is_lenient: bool) -> Result<(), Refusal> {
    let is_sole = |seat: &Wanted| seat.primary || seat.moves;
    if let Some(other) = wanted.iter().find(|other| is_sole(&seat) && is_sole(other) && other.unit != seat.unit) {
        return Err(conflict("another primary unit", other.location));
    }
    let Some(same) = wanted.iter_mut().find(|same| same.unit == seat.unit) else {
        wanted.push(seat);
        return Ok(());
    };
    if !is_lenient && same.job_title.zip(seat.job_title).is_some_and(|(one, other)| one != other) {
        return Err(conflict("another job title in the same unit", same.location));
    }
    if !is_lenient && same.chief.zip(seat.chief).is_some_and(|(one, other)| one != other) {
        return Err(conflict("another answer to who is chief", same.location));
    }
    same.job_title = same.job_title.or(seat.job_title);
    same.chief = same.chief.max(seat.chief);
    same.primary |= seat.primary;
    Ok(())
}
