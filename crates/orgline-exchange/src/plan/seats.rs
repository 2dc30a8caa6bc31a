//! Putting people in their units.

use super::{Planner, lookup::unit_names, records::conflict};
use crate::{Location, PersonRecord, Record, Reference, SeatRecord, Target};
use foldhash::HashMap;
use orgline_core::{Command, Field, Fields, Input, Membership, NodeNo, NodeType, Refusal};
use std::sync::LazyLock;

/// The unit that each seat's reference names. Many seats name the same few, so each is looked up once.
pub(super) struct SeatUnits<'p>(HashMap<&'p Target, Result<Option<NodeNo>, Refusal>>);

impl SeatUnits<'_> {
    pub(super) fn of(&self, seat: &SeatRecord) -> Option<NodeNo> {
        *self.0.get(&seat.unit.as_ref()?.target)?.as_ref().ok()?
    }

    pub(super) fn all(&self) -> impl Iterator<Item = NodeNo> {
        self.0.values().filter_map(|found| *found.as_ref().ok()?)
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
        let (mut wanted, is_complete) =
            self.wanted_seats(person, primary.map(|seat| seat.unit), records, merged, units);
        let is_unlisted = |held: &&Membership| wanted.iter().all(|seat| seat.unit != held.unit);
        let ends = |held: &&Membership| {
            let is_replaced = replaces && held.origin.is_none() && self.is_in_scope(held.unit);
            is_complete && (is_replaced || self.is_own(held.origin.as_deref()))
        };
        let (ended, kept): (Vec<&Membership>, Vec<&Membership>) = held.iter().filter(is_unlisted).partition(ends);
        if self.replaces(person) {
            let stays_primary = kept.iter().any(|seat| seat.primary);
            self.fill_blank_seats(&mut wanted, &held, &ended, replaces && !stays_primary);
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
        let names_a_unit =
            || all().flat_map(|record| record.seats.iter().flatten()).any(|seat| units.of(seat).is_some());
        kept.iter().any(|seat| seat.origin.is_none() && !wanted.iter().any(|seat| seat.moves)) && names_a_unit()
    }

    /// In a full file an empty cell clears a title or a chief, and the first unit is the primary one.
    fn fill_blank_seats<'w>(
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

    /// A sync does not overrule a primary unit that was chosen by hand among the seats that it gave.
    fn make_primary(&mut self, person: NodeNo, seat: &Wanted, held: &[Membership]) {
        let is_by_hand = held.iter().any(|held| held.primary && !self.is_own(held.origin.as_deref()));
        let overrides_a_hand =
            self.source.is_some() && is_by_hand && held.iter().any(|held| held.unit == seat.unit) && !self.adopts(None);
        if !overrides_a_hand && self.view().primary_unit(person) != Some(seat.unit) {
            self.decide(seat.location, &Command::SetPrimaryUnit { person: self.id(person), unit: self.id(seat.unit) });
        }
    }

    /// The seats, and whether every unit was found.
    fn wanted_seats(
        &mut self,
        person: NodeNo,
        primary_unit: Option<NodeNo>,
        records: &[&'p PersonRecord],
        merged: &[&'p PersonRecord],
        units: &SeatUnits,
    ) -> (Vec<Wanted<'p>>, bool) {
        static UNSAID: [SeatRecord; 1] =
            [SeatRecord { unit: None, job_title: None, chief: None, primary: false, moves: false }];
        let replaces = self.replaces(person) && self.roster.columns.seats;
        let (mut wanted, mut is_complete, mut loose_title) =
            (Vec::<Wanted>::new(), !self.spared.contains(&person), None);
        let seats_of =
            |record: &'p PersonRecord| record.seats.as_deref().unwrap_or(if replaces { &UNSAID } else { &[] });
        let seats = || {
            records
                .iter()
                .chain(merged)
                .enumerate()
                .flat_map(|(at, &record)| seats_of(record).iter().map(move |seat| (at, record, seat)))
        };
        let named_unit = seats().find_map(|(.., seat)| units.of(seat));
        for (at, record, seat) in seats() {
            let location = seat.unit.as_ref().map_or(&record.record.location, |unit| &unit.location);
            let unit = match &seat.unit {
                Some(unit) => units.0.get(&unit.target).and_then(|found| self.check(location, found.clone())?),
                None => primary_unit.filter(|_| !replaces).or(named_unit).or(self.under),
            };
            let job_title = seat.job_title.as_ref().map(Option::as_deref);
            let Some(unit) = unit else {
                is_complete &= seat.unit.is_none();
                loose_title = loose_title.or(job_title.flatten().filter(|_| at == 0 && seat.unit.is_none()));
                continue;
            };
            let is_own = at < records.len();
            let (primary, moves) = (seat.primary && is_own, seat.moves && is_own);
            let seat = Wanted { unit, job_title, chief: seat.chief, primary, moves, location };
            // After a merge, two people or two units that each had their own say are one.
            let added = merge(&mut wanted, seat, !is_own || self.merged.took_in_another(unit));
            self.check(location, added);
        }
        if let Some(record) = records.first() {
            self.keep_title_as_attribute(person, loose_title, &record.record);
        }
        (wanted, is_complete)
    }

    /// A job title belongs to a seat. Someone in no unit has none, and the title must not be lost.
    fn keep_title_as_attribute(&mut self, person: NodeNo, title: Option<&str>, record: &Record) {
        static FIELD: LazyLock<Field> = LazyLock::new(|| Field::Attribute("jobTitle".into()));
        let is_outdated = || {
            let is_held = self.view().profile(person).is_some_and(|profile| profile.get(&FIELD).is_some());
            is_held && record.get(&FIELD).is_none()
        };
        if title.is_some() || (self.replaces(person) && self.roster.columns.job_title && is_outdated()) {
            let fields = Fields::default().with(FIELD.clone(), Input::Json(title.into()));
            self.decide(&record.location, &Command::UpdatePerson { id: self.id(person), fields });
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
