//! What is special to a file that is everyone: whom it covers, what its empty cells clear, and the units that it empties.
//!
//! A unit whose id is new here is its namesake in that place, if that one was only ever on a path and so has a
//! generated id. Orgline's own whole export has every column.

use super::{Planner, departures::is_departed, seat_units::SeatUnits};
use foldhash::HashSet;
use orgline_core::{
    Command, Field, Fields, Filter, Input, NodeNo,
    NodeType::{Person, Unit},
    Profile, Refusal,
};

impl Planner<'_> {
    /// A list of units alone says nothing of people.
    pub(super) fn covers_people(&self) -> bool {
        let columns = &self.roster.columns;
        columns.people || !self.roster.people.is_empty() || (self.roster.is_empty() && !columns.units)
    }

    fn covers_units(&self) -> bool {
        self.roster.columns.units || self.roster.columns.seats || self.roster.people.is_empty()
    }

    pub(super) fn is_in_scope(&self, unit: NodeNo) -> bool {
        self.under.is_none_or(|under| self.view().is_within(Some(unit), under)) && self.draft.is_inside(unit)
    }

    /// A full file and a source would each put back what the other changed.
    pub(super) fn is_left_alone(&self, node: NodeNo) -> bool {
        self.is_full && self.view().profile(node).is_some_and(|profile| profile.get(&Field::Source).is_some())
    }

    /// Whether a file that is everyone would have to list the person.
    pub(super) fn should_list(&self, person: NodeNo) -> bool {
        let is_staff = |profile: &Profile| profile.get(&Field::Source).is_none() && !profile.flag(&Field::External);
        let is_inside = || self.view().memberships(person).iter().any(|seat| self.is_in_scope(seat.unit));
        let is_covered = || (self.under.is_none() || is_inside()) && self.draft.is_inside(person);
        self.view().profile(person).is_some_and(|profile| is_staff(&profile)) && is_covered()
    }

    pub(super) fn missing_people(&self) -> impl Iterator<Item = NodeNo> {
        let people = match self.under {
            _ if !self.covers_people() || (self.roster.is_partial && !self.is_full) => Vec::new(),
            Some(under) => self.view().members(under, true, true).to_vec(),
            None => self.before.list(Person, &Filter::everything(), None).to_vec(),
        };
        people
            .into_iter()
            .filter(|&person| !self.is_listed(person) && !self.spared.contains(&person) && self.should_list(person))
    }

    /// Whether a full file that names the person as a superior names someone who is gone.
    pub(super) fn has_left(&self, person: NodeNo) -> bool {
        let is_leaving = || self.missing.contains(&person) && self.is_leaving(person);
        self.is_full && !self.is_listed(person) && (is_leaving() || is_departed(self.view(), person))
    }

    /// Whether the file's word on the node is the whole truth.
    pub(super) fn replaces(&self, node: NodeNo) -> bool {
        self.is_full && !self.spared.contains(&node)
    }

    /// Clears each field that the file has a column for, and that no row of the node fills.
    pub(super) fn clear_blanks(&mut self) {
        if !self.is_full {
            return;
        }
        let mut blanks = Vec::new();
        for (&node, claim) in
            self.claims.iter().filter(|(node, _)| self.replaces(**node) && !self.created.contains(*node))
        {
            let Some(profile) = self.view().profile(node) else { continue };
            let is_blank = |field: &&Field| {
                self.roster.columns.has(node.node_type(), field)
                    && self.given_by(node.node_type(), claim, field).is_none()
            };
            let set: Vec<_> = profile.fields().iter().map(|(field, _)| field).filter(is_blank).cloned().collect();
            if !set.is_empty() {
                blanks.push((node, claim.first, set));
            }
        }
        blanks.sort_unstable_by_key(|(node, ..)| *node);
        for (node, at, fields) in blanks {
            let set = fields.into_iter().map(|field| (field, Input::Null)).collect();
            self.set_fields(node, set, self.record(node.node_type(), at));
        }
    }

    /// Disables the units that a full file lacks and leaves empty, and enables those that a file brings back.
    pub(super) fn settle_emptied_units(&mut self, seat_units: &SeatUnits) -> Result<(), Refusal> {
        if self.source.is_some() {
            return Ok(());
        }
        let mut needed: HashSet<NodeNo> = self.implied.iter().copied().chain(seat_units.all()).collect();
        if self.is_full && self.covers_units() {
            for unit in self.units_deepest_first() {
                let is_kept = Some(unit) == self.under || self.is_listed(unit) || self.spared.contains(&unit);
                let is_synced = self.is_left_alone(unit);
                let is_used =
                    self.view().member_count(unit, false) > 0 || (is_synced && !self.view().is_disabled(unit));
                if is_kept || is_used || needed.contains(&unit) {
                    needed.extend([unit].into_iter().chain(self.view().parent(unit)));
                } else if !is_synced {
                    self.mark_departed(unit)?;
                }
            }
        }
        let has_left = |profile: &Profile| profile.flag(&Field::Departed) && profile.get(&Field::Source).is_none();
        needed
            .retain(|unit| !self.claims.contains_key(unit) && self.view().profile(*unit).is_some_and(|p| has_left(&p)));
        let mut returning: Vec<NodeNo> = needed.into_iter().collect();
        returning.sort_unstable();
        for unit in returning {
            let fields = Fields::default().with(Field::Disabled, Input::Flag(false));
            self.draft.decide(&Command::UpdateUnit { id: self.id(unit), fields })?;
        }
        Ok(())
    }

    fn units_deepest_first(&self) -> Vec<NodeNo> {
        let mut filter = Filter::everything();
        (filter.within, filter.deep) = (self.under, true);
        let mut units = self.view().list(Unit, &filter, None).to_vec();
        units.extend(self.under);
        units.retain(|&unit| self.draft.is_inside(unit));
        units.sort_by_cached_key(|&unit| std::cmp::Reverse(self.view().depth(unit)));
        units
    }
}
