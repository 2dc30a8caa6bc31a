//! Putting people in their units.

use super::{Planner, lookup::unit_names, records::conflict};
use crate::{Location, PersonRecord, Reference, SeatRecord, Target};
use foldhash::HashMap;
use orgline_core::{Command, Field, Fields, Input, Membership, NodeNo, NodeType, Refusal};

/// The unit that each seat's reference names. Many seats name the same few, so each is looked up once.
pub(super) struct SeatUnits<'p>(HashMap<&'p Target, Result<Option<NodeNo>, Refusal>>);

impl SeatUnits<'_> {
    pub(super) fn of(&self, seat: &SeatRecord) -> Option<NodeNo> {
        *self.0.get(&seat.unit.as_ref()?.target)?.as_ref().ok()?
    }
}

/// All that a person's records say about one seat.
struct Wanted<'p> {
    unit: NodeNo,
    job_title: Option<Option<&'p str>>,
    chief: Option<bool>,
    primary: bool,
    moves: bool,
    location: &'p Location,
}

impl<'p> Planner<'p> {
    /// Finds or creates the units that people sit in: paths first, from short to long, so that a bare name finds a unit
    /// that another row's path makes.
    pub(super) fn find_seat_units(&mut self) -> SeatUnits<'p> {
        let seats = self.roster.people.iter().flat_map(|person| person.seats.iter().flatten());
        let mut found = HashMap::default();
        let mut references: Vec<&Reference> = (seats.filter_map(|seat| seat.unit.as_ref()))
            .filter(|reference| found.insert(&reference.target, Ok(None)).is_none())
            .collect();
        references.sort_by_cached_key(|reference| match &reference.target {
            Target::Path(names) => names.len(),
            Target::Text(text) => Some(unit_names(text).len()).filter(|&length| length > 1).unwrap_or(usize::MAX),
            _ => 0,
        });
        for reference in references {
            let unit = self.look_up(NodeType::Unit, reference, None);
            if let (Ok(Some(unit)), true) = (&unit, reference.creates) {
                self.implied.insert(*unit);
            }
            found.insert(&reference.target, unit);
        }
        SeatUnits(found)
    }

    pub(super) fn link_seats(&mut self, person: NodeNo, records: &[&'p PersonRecord], units: &SeatUnits) {
        if records.iter().all(|record| record.seats.is_none()) {
            return;
        }
        let held = self.view().memberships(person);
        let primary = held.iter().find(|seat| seat.primary);
        let (wanted, is_complete) = self.wanted_seats(person, primary.map(|seat| seat.unit), records, units);
        for seat in &wanted {
            let held = held.iter().find(|held| held.unit == seat.unit);
            let is_new = held.is_none();
            self.link_seat(person, seat, held, primary.map(|seat| seat.unit));
            let overrides_a_hand = self.source.is_some()
                && !is_new
                && primary.is_some_and(|primary| !self.is_own(primary.origin.as_deref()))
                && !self.adopts(None);
            if seat.primary && !overrides_a_hand && self.view().primary_unit(person) != Some(seat.unit) {
                self.decide(
                    seat.location,
                    &Command::SetPrimaryUnit { person: self.id(person), unit: self.id(seat.unit) },
                );
            }
        }
        for seat in held.iter().filter(|held| is_complete && wanted.iter().all(|seat| seat.unit != held.unit)) {
            if self.is_own(seat.origin.as_deref()) {
                let command = Command::RemoveMembers { unit: self.id(seat.unit), people: self.ids([person]) };
                self.decide(&records[0].record.location, &command);
            }
        }
    }

    /// The seats, and whether every unit was found.
    fn wanted_seats(
        &mut self,
        person: NodeNo,
        primary_unit: Option<NodeNo>,
        records: &[&'p PersonRecord],
        units: &SeatUnits,
    ) -> (Vec<Wanted<'p>>, bool) {
        let (mut wanted, mut is_complete) = (Vec::<Wanted>::new(), true);
        let seats = || records.iter().flat_map(|&record| record.seats.iter().flatten().map(move |seat| (record, seat)));
        let named_unit = seats().find_map(|(_, seat)| units.of(seat));
        for (record, seat) in seats() {
            let location = seat.unit.as_ref().map_or(&record.record.location, |unit| &unit.location);
            let unit = match &seat.unit {
                Some(unit) => units.0.get(&unit.target).and_then(|found| self.check(location, found.clone())?),
                None => primary_unit.or(named_unit).or(self.under),
            };
            let job_title = seat.job_title.as_ref().map(Option::as_deref);
            let Some(unit) = unit else {
                is_complete &= seat.unit.is_none();
                if let (None, Some(Some(title)), true) = (&seat.unit, job_title, std::ptr::eq(record, records[0])) {
                    self.keep_title_as_attribute(person, title, location);
                }
                continue;
            };
            let seat =
                Wanted { unit, job_title, chief: seat.chief, primary: seat.primary, moves: seat.moves, location };
            let merged = merge(&mut wanted, seat);
            self.check(location, merged);
        }
        (wanted, is_complete)
    }

    /// A job title belongs to a seat. Someone in no unit has none, and the title must not be lost.
    fn keep_title_as_attribute(&mut self, person: NodeNo, title: &str, location: &Location) {
        let fields = Fields::default().with(Field::Attribute("jobTitle".into()), Input::Json(title.into()));
        self.decide(location, &Command::UpdatePerson { id: self.id(person), fields });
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

/// Adds a seat to the list, or to the seat in the same unit that is there already.
fn merge<'p>(wanted: &mut Vec<Wanted<'p>>, seat: Wanted<'p>) -> Result<(), Refusal> {
    let is_sole = |seat: &Wanted| seat.primary || seat.moves;
    if let Some(other) = wanted.iter().find(|other| is_sole(&seat) && is_sole(other) && other.unit != seat.unit) {
        return Err(conflict("another primary unit", other.location));
    }
    let Some(same) = wanted.iter_mut().find(|same| same.unit == seat.unit) else {
        wanted.push(seat);
        return Ok(());
    };
    if same.job_title.zip(seat.job_title).is_some_and(|(one, other)| one != other) {
        return Err(conflict("another job title in the same unit", same.location));
    }
    if same.chief.zip(seat.chief).is_some_and(|(one, other)| one != other) {
        return Err(conflict("another answer to who is chief", same.location));
    }
    same.job_title = same.job_title.or(seat.job_title);
    same.chief = same.chief.or(seat.chief);
    same.primary |= seat.primary;
    Ok(())
}
