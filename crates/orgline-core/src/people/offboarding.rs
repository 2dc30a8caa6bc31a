//! Seeing a person off, so that their work goes on and their access does not.

use crate::{
    Draft, Field, Fields, Input, LinkRef, NodeNo, NodeType::Person, Refusal, Relation, Seat, projection::List,
    refusal::refuse, relations::Edit,
};

impl Draft {
    pub(crate) fn offboard_person(&mut self, id: &str, successor: Option<&str>) -> Result<NodeNo, Refusal> {
        let leaver = self.named(Person, id)?;
        let successor = successor.map(|id| self.successor_of(leaver, id)).transpose()?;
        self.see_off(leaver, |draft| draft.offboard(leaver, successor)).map(|()| leaver)
    }

    fn offboard(&mut self, leaver: NodeNo, successor: Option<NodeNo>) -> Result<(), Refusal> {
        if let Some(successor) = successor {
            self.lift_above_reports(successor, leaver)?;
            self.hand_over_units(leaver, successor)?;
        }
        self.redirect_reports(leaver, successor.or(self.view().manager(leaver)))?;
        self.replace_in_rules(&[leaver], successor)?;
        for referrer in self.listed(List::Referrers(leaver)) {
            // Standing in is a favour to one person, and no part of the post.
            self.refer_to(referrer, successor.filter(|_| referrer.is_unit()))?;
        }
        self.end_access(leaver)?;
        self.edit_list(leaver, Relation::Superior, Edit::Replace, &[])?;

        // A source decides for itself who has left it, and would take the mark for its own.
        let is_synced = self.view().profile(leaver).is_some_and(|profile| profile.get(&Field::Source).is_some());
        let mut fields = Fields::default().with(Field::Disabled, Input::Flag(true)).with(Field::StandIn, Input::Null);
        if !is_synced {
            fields = fields.with(Field::Departed, Input::Flag(true));
        }
        self.change_fields(leaver, &fields)
    }

    fn successor_of(&self, leaver: NodeNo, id: &str) -> Result<NodeNo, Refusal> {
        match self.named(Person, id)? {
            successor if successor == leaver => refuse!(Invalid, "person {id} cannot be their own successor"),
            successor if self.view().is_disabled(successor) => {
                refuse!(Invalid, "person {id} is disabled, and so cannot be a successor")
            }
            successor => Ok(successor),
        }
    }

    /// A successor from the leaver's own team cannot go on reporting to those who will report to them.
    fn lift_above_reports(&mut self, successor: NodeNo, leaver: NodeNo) -> Result<(), Refusal> {
        let view = self.view();
        let mut in_team = view.superiors(successor);
        in_team.retain(|&superior| superior == leaver || view.all_superiors(vec![superior]).contains(&leaver));
        self.replace_superiors(successor, &in_team, view.manager(leaver))
    }

    fn hand_over_units(&mut self, leaver: NodeNo, successor: NodeNo) -> Result<(), Refusal> {
        for headed in self.view().memberships(leaver).into_iter().filter(|seat| seat.chief) {
            let as_chief = |seat| Seat { chief: true, ..seat };
            let [own, taken] = [successor, leaver].map(|person| LinkRef::Membership { person, unit: headed.unit });
            let until = self.joined_end(&own, &taken);
            match self.view().seat(successor, headed.unit) {
                Some(_) => self.change_seat(successor, headed.unit, as_chief)?,
                None => self.seat_all(headed.unit, vec![(successor, as_chief(self.new_seat(successor)))])?,
            }
            self.set_until(own, until)?;
        }
        Ok(())
    }
}
