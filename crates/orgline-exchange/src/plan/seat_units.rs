//! The unit that each seat's reference names. Many seats name the same few, so each is looked up once.

use super::{Planner, paths::unit_names};
use crate::{Reference, SeatRecord, Target};
use foldhash::HashMap;
use orgline_core::{NodeNo, NodeType, Refusal};

pub(super) type Found = Result<Option<NodeNo>, Refusal>;

pub(super) struct SeatUnits<'p> {
    /// Where each target is in `found`.
    places: HashMap<&'p Target, usize>,
    /// `None` for a marker for none.
    found: Vec<Option<Found>>,
    /// The place of each person's first seat, which spares hashing its path again.
    first_seats: Vec<Option<usize>>,
}

impl SeatUnits<'_> {
    /// `None` if the seat names no unit.
    pub(super) fn found_for(&self, seat: &SeatRecord) -> Option<&Found> {
        self.found[*self.places.get(&seat.unit.as_ref()?.target)?].as_ref()
    }

    pub(super) fn of(&self, seat: &SeatRecord) -> Option<NodeNo> {
        *self.found_for(seat)?.as_ref().ok()?
    }

    /// Of the person's record at that place.
    pub(super) fn of_first_seat(&self, at: usize) -> Option<NodeNo> {
        *self.found[self.first_seats[at]?].as_ref()?.as_ref().ok()?
    }

    pub(super) fn all(&self) -> impl Iterator<Item = NodeNo> {
        self.found.iter().flatten().filter_map(|found| *found.as_ref().ok()?)
    }
}

/// Paths go first, from short to long, so that a bare name finds a unit that another row's path makes.
fn turn_of(reference: &Reference) -> usize {
    match &reference.target {
        Target::Path(names) => names.len(),
        Target::Text(text) => {
            let length = reference.split.as_ref().map_or_else(|| unit_names(text).len(), |split| split.names.len());
            if length > 1 { length } else { usize::MAX }
        }
        _ => 0,
    }
}

impl<'p> Planner<'p> {
    /// Finds or creates the units that people sit in.
    pub(super) fn find_seat_units(&mut self) -> SeatUnits<'p> {
        let (mut places, mut references) = (HashMap::default(), Vec::new());
        let mut first_seats = vec![None; self.roster.people.len()];
        for (person, first_seat) in self.roster.people.iter().zip(&mut first_seats) {
            for (at, seat) in person.seats.iter().flatten().enumerate() {
                let Some(reference) = &seat.unit else { continue };
                let place = *places.entry(&reference.target).or_insert(references.len());
                if place == references.len() {
                    references.push((place, reference));
                }
                if at == 0 {
                    *first_seat = Some(place);
                }
            }
        }

        references.sort_by_cached_key(|(_, reference)| turn_of(reference));
        let mut found = vec![None; references.len()];
        for (place, reference) in references {
            if self.means_none(NodeType::Unit, reference) {
                continue;
            }
            let unit = self.look_up(NodeType::Unit, reference, None);
            if let (Ok(Some(unit)), true) = (&unit, reference.creates) {
                self.implied.insert(*unit);
            }
            found[place] = Some(unit);
        }
        SeatUnits { places, found, first_seats }
    }
}
