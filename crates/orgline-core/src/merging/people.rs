//! The links that one person takes from another.
//!
//! A dotted line never becomes the line manager, and a login that has passed to another is left out.

use super::rules::joined;
use crate::{Draft, Link, LinkRef, NodeNo, Refusal, Relation, Seat, projection::List, relations::Edit};

impl Draft {
    pub(super) fn take_links(&mut self, from: NodeNo, into: NodeNo) -> Result<(), Refusal> {
        self.take_seats(from, into)?;
        self.take_superiors(from, into)?;
        self.redirect_reports(from, Some(into))?;
        for colleague in self.view().colleagues(from).into_iter().filter(|&colleague| colleague != into) {
            self.edit_list(into, Relation::Colleague, Edit::Add, &[colleague])?;
            self.edit_list(colleague, Relation::Colleague, Edit::Add, &[into])?;
        }
        for referrer in self.listed(List::Referrers(from)) {
            self.refer_to(referrer, Some(into).filter(|&into| into != referrer))?;
        }
        Ok(())
    }

    /// The primary unit of `into` stays. With none, the other's becomes it, by being the oldest.
    fn take_seats(&mut self, from: NodeNo, into: NodeNo) -> Result<(), Refusal> {
        let mut memberships = self.view().memberships(from);
        memberships.sort_by_key(|membership| !membership.primary);
        for unit in memberships.into_iter().map(|membership| membership.unit) {
            let Some(taken) = self.view().seat(from, unit) else { continue };
            let [own_link, taken_link] = [into, from].map(|person| LinkRef::Membership { person, unit });
            let until = self.joined_end(&own_link, &taken_link);
            if self.view().seat(into, unit).is_some() {
                self.change_seat(into, unit, |own| joined(own, taken))?;
            } else {
                let seat = Seat { seniority: self.new_seat(into).seniority, pinned: false, ..taken };
                self.seat_all(unit, vec![(into, seat)])?;
            }
            self.set_until(own_link, until)?;
        }
        Ok(())
    }

    /// The line manager of `into` stays, and the other's becomes a dotted line. No dotted line becomes the line manager.
    fn take_superiors(&mut self, from: NodeNo, into: NodeNo) -> Result<(), Refusal> {
        let [own, taken] = [into, from].map(|person| self.view().relation(person, Relation::Superior));
        let reports_to_other = own.first().is_some_and(|link| link.node == from);
        let mut links = if reports_to_other { [&taken[..], &own].concat() } else { [&own[..], &taken].concat() };
        let is_other = |link: &Link| link.node != from && link.node != into;
        let has_line = links.first().is_some_and(is_other);
        links.retain(|link| has_line && is_other(link));
        self.edit_list(from, Relation::Superior, Edit::Replace, &[])?;
        self.set_links(into, Relation::Superior, own, links)
    }
}
