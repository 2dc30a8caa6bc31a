//! What one unit takes from another.

use super::rules::joined;
use crate::{Draft, Event, NodeNo, Refusal, Seat, projection::List, refusal::refuse};

impl Draft {
    pub(super) fn take_contents(&mut self, from: NodeNo, into: NodeNo) -> Result<(), Refusal> {
        if self.view().is_within(Some(into), from) {
            let [from, into] = [from, into].map(|unit| self.view().label(unit));
            refuse!(Cycle, "{into} lies inside {from}; merge them the other way round, or move it out first");
        }
        for group in self.listed(List::Kept(from)) {
            self.need_right_to(self.view().group_kind(group))?;
        }
        for node in [self.listed(List::Children(Some(from))), self.listed(List::Kept(from))].concat() {
            self.emit(Event::NodeMoved { node, from: Some(from), to: Some(into) })?;
        }
        self.take_members(from, into)
    }

    /// Each keeps their title, their role as chief, and this as their primary unit if the other was.
    fn take_members(&mut self, from: NodeNo, into: NodeNo) -> Result<(), Refusal> {
        let view = self.view();
        let people = self.listed(List::Members(from));
        let seated =
            |&person: &NodeNo| Some((person, view.seat(person, from)?, view.primary_unit(person) == Some(from)));
        let moving: Vec<_> = people.iter().filter_map(seated).collect();
        let ends = self.ends_after_move(&people, from, into);
        self.unseat_all(from, &people)?;
        let mut joining = Vec::new();
        for (person, taken, was_primary) in moving {
            if self.view().seat(person, into).is_none() {
                joining.push((person, taken));
                continue;
            }
            let pin = was_primary && self.view().primary_unit(person) != Some(into);
            self.change_seat(person, into, |own| Seat { pinned: own.pinned || pin, ..joined(own, taken) })?;
        }
        self.seat_all(into, joining)?;
        ends.into_iter().try_for_each(|(link, until)| self.set_until(link, until))
    }
}
