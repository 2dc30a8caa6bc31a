//! Creating people, and seating them in units.

use crate::{
    Draft, Event, Fields, LinkRef, NodeNo, NodeType, Refusal, Relation, Seat, Text, Time, View,
    limits::{MAX_LINKS, MAX_NAME_BYTES, check_count, check_length},
    projection::SEATS,
    refusal::refuse,
    relations::Edit,
};

fn job_title_of(text: Option<&str>) -> Result<Option<Text>, Refusal> {
    text.map(|text| check_length("the job title", text, MAX_NAME_BYTES).map(|()| text.into())).transpose()
}

impl Draft {
    pub(crate) fn create_person(
        &mut self,
        id: Option<&str>,
        unit: Option<&str>,
        job_title: Option<&str>,
        fields: &Fields,
    ) -> Result<NodeNo, Refusal> {
        let (unit, job_title) = (self.named_unit(unit)?, job_title_of(job_title)?);
        if unit.is_none() && job_title.is_some() {
            refuse!(Invalid, "a job title belongs to a membership, so jobTitle needs a unit");
        }
        let (node, profile) = self.new_node(NodeType::Person, id, None, fields)?;
        self.emit(Event::NodeAdded { node, profile, parent: None })?;
        if let Some(unit) = unit {
            self.seat_all(unit, vec![(node, Seat { job_title, ..self.new_seat(node) })])?;
        }
        Ok(node)
    }

    pub(crate) fn put_under(&mut self, person: NodeNo, superior: &str) -> Result<NodeNo, Refusal> {
        let superior = self.named(NodeType::Person, superior)?;
        self.edit_list(person, Relation::Superior, Edit::Replace, &[superior]).map(|()| person)
    }

    pub(crate) fn add_members(
        &mut self,
        unit: &str,
        people: &[String],
        job_title: Option<Option<&str>>,
        chief: Option<bool>,
    ) -> Result<NodeNo, Refusal> {
        let (unit, people) = (self.named(NodeType::Unit, unit)?, self.named_people(people)?);
        let job_title = job_title.map(job_title_of).transpose()?;
        let given = |seat: Seat| Seat {
            job_title: job_title.clone().unwrap_or(seat.job_title),
            chief: chief.unwrap_or(seat.chief),
            ..seat
        };
        let mut joining = Vec::new();
        for person in people {
            match self.view().seat(person, unit) {
                Some(_) => self.change_seat(person, unit, given)?,
                None => joining.push((person, given(self.new_seat(person)))),
            }
        }
        self.seat_all(unit, joining).map(|()| unit)
    }

    pub(crate) fn remove_members(&mut self, unit: &str, people: &[String]) -> Result<NodeNo, Refusal> {
        let unit = self.named(NodeType::Unit, unit)?;
        self.unseat_all(unit, &self.named_people(people)?).map(|()| unit)
    }

    pub(crate) fn move_members(&mut self, from: &str, to: &str, people: &[String]) -> Result<NodeNo, Refusal> {
        let (from, to) = (self.named(NodeType::Unit, from)?, self.named(NodeType::Unit, to)?);
        let people = self.named_people(people)?;
        let mut moving = Vec::with_capacity(people.len());
        for &person in &people {
            moving.push((person, self.require_seat(person, from)?, self.view().primary_unit(person) == Some(from)));
        }
        if from == to {
            return Ok(to);
        }
        let ends = self.ends_after_move(&people, from, to);
        self.unseat_all(from, &people)?;
        let mut joining = Vec::new();
        for (person, Seat { job_title, .. }, was_primary) in moving {
            let pin = was_primary && self.view().primary_unit(person).is_some_and(|primary| primary != to);
            let carried =
                |seat: Seat| Seat { job_title: job_title.or(seat.job_title), pinned: seat.pinned || pin, ..seat };
            match self.view().seat(person, to) {
                Some(_) => self.change_seat(person, to, carried)?,
                None => joining.push((person, carried(self.new_seat(person)))),
            }
        }
        self.seat_all(to, joining)?;
        ends.into_iter().try_for_each(|(link, until)| self.set_until(link, until))?;
        Ok(to)
    }

    /// When each of these people's membership of `to` is to end, once it has taken the place of that of `from`.
    pub(crate) fn ends_after_move(&self, people: &[NodeNo], from: NodeNo, to: NodeNo) -> Vec<(LinkRef, Option<Time>)> {
        let end = |&person: &NodeNo| {
            let [own, taken] = [to, from].map(|unit| LinkRef::Membership { person, unit });
            let until = self.joined_end(&own, &taken);
            (own, until)
        };
        people.iter().map(end).collect()
    }

    pub(crate) fn set_primary_unit(&mut self, person: &str, unit: &str) -> Result<NodeNo, Refusal> {
        let (person, unit) = (self.named(NodeType::Person, person)?, self.named(NodeType::Unit, unit)?);
        self.require_seat(person, unit)?;
        if let Some(primary) = self.view().primary_unit(person).filter(|primary| *primary != unit) {
            self.change_seat(person, primary, |seat| Seat { pinned: false, ..seat })?;
            self.change_seat(person, unit, |seat| Seat { pinned: true, ..seat })?;
        }
        Ok(person)
    }

    fn require_seat(&self, person: NodeNo, unit: NodeNo) -> Result<Seat, Refusal> {
        let view = self.view();
        match view.seat(person, unit) {
            Some(seat) => Ok(seat),
            None => refuse!(Invalid, "{} is not a member of {}", view.label(person), view.label(unit)),
        }
    }

    pub(crate) fn new_seat(&self, person: NodeNo) -> Seat {
        let newest = self.view().read(&SEATS, &person, |seats| seats.last().map_or(0, |(_, seat)| seat.seniority));
        Seat { seniority: newest + 1, job_title: None, chief: false, pinned: false, origin: self.origin.clone() }
    }

    pub(crate) fn change_seat(
        &mut self,
        person: NodeNo,
        unit: NodeNo,
        change: impl FnOnce(Seat) -> Seat,
    ) -> Result<(), Refusal> {
        let before = self.require_seat(person, unit)?;
        let after = change(before.clone());
        if after == before { Ok(()) } else { self.emit(Event::MembershipUpdated { person, unit, before, after }) }
    }

    pub(crate) fn seat_all(&mut self, unit: NodeNo, members: Vec<(NodeNo, Seat)>) -> Result<(), Refusal> {
        if members.is_empty() { Ok(()) } else { self.emit(Event::MembersAdded { unit, members }) }
    }

    /// Passes over those who are not in the unit.
    pub(crate) fn unseat_all(&mut self, unit: NodeNo, people: &[NodeNo]) -> Result<(), Refusal> {
        let members: Vec<_> =
            people.iter().filter_map(|&person| Some((person, self.view().seat(person, unit)?))).collect();
        if members.is_empty() { Ok(()) } else { self.emit(Event::MembersRemoved { unit, members }) }
    }
}

impl View {
    pub(crate) fn check_seats(&self, joining: &[(NodeNo, Seat)]) -> Result<(), Refusal> {
        let seats = |person| self.read(&SEATS, person, |seats| seats.len());
        joining.iter().try_for_each(|(person, _)| check_count("units for one person", seats(person) + 1, MAX_LINKS))
    }
}
