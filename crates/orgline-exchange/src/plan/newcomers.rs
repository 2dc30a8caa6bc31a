//! Telling a newcomer from the person whose login or address they were given.
//!
//! A `User ID` that is mostly letters counts as a login. With an external id, a changed login is followed. A namesake
//! cannot be told apart.

use super::{
    Planner,
    identity::Identity,
    index::{By, bare_number, loose_id},
    names::{is_same_name, share_a_given_name},
    seat_units::SeatUnits,
};
use crate::{
    PersonRecord, Record,
    text::{fold, quote},
};
use orgline_core::{Code, Field, NodeNo, NodeType::Person, Refusal};

impl Planner<'_> {
    /// True too when either side has no name to go by.
    pub(super) fn has_name_of(&self, node: NodeNo, record: &Record) -> bool {
        let Some((held, name)) = self.view().profile(node).zip(record.text(&Field::Name)) else { return true };
        // An id stands in for a name that is withheld. That is too little to bring a leaver back on.
        let is_withheld = (held.name() == held.id() && !held.disabled()) || Some(name) == record.id.as_deref();
        is_withheld || is_same_name(held.name(), name)
    }

    /// Nothing but the surname may differ.
    pub(super) fn has_given_name_of(&self, node: NodeNo, record: &Record) -> bool {
        let shares_it =
            || self.view().profile(node).is_some_and(|held| share_a_given_name(held.name(), record.label()));
        self.has_name_of(node, record) || shares_it()
    }

    /// Whether all that both have agrees.
    fn is_described_by(&self, node: NodeNo, record: &Record) -> bool {
        self.has_name_of(node, record) && !self.contradicts(node, record, &[Field::ExternalId])
    }

    /// For a file that knows people by their logins. `None` if nobody has this one.
    pub(super) fn identify_by_login(&mut self, record: &Record, login: &str) -> Result<Option<Identity>, Refusal> {
        let numbered = record.text(&Field::ExternalId).and_then(|id| self.view().find_by_external_id(Person, id));
        let numbered = numbered.filter(|&node| self.has_given_name_of(node, record));
        // A newcomer on an earlier row may still be waiting for the login.
        let earlier =
            self.by_given_id.get(&(Person, login)).copied().filter(|&node| self.is_described_by(node, record));
        if let Some(node) = numbered.or(earlier) {
            return Ok(Some(Identity::Known { node, by_name: false }));
        }
        let mut holders = self.holders(Person, By::Login, &login.to_lowercase());
        holders.extend(self.view().find(Person, login));
        self.sort_by_presence(&mut holders);
        let present = holders.iter().copied().find(|&holder| !self.view().is_disabled(holder));
        let namesake = holders.iter().copied().find(|&holder| self.is_described_by(holder, record));
        let Some(holder) = namesake.or(present).or(holders.first().copied()) else { return Ok(None) };
        // Only a full file can say that the present holder has left.
        let takes_it_back = !self.is_full && !record.disables() && self.view().is_disabled(holder);
        if let Some(present) = present.filter(|_| takes_it_back) {
            let message = format!("{} has gone from {} to {}", quote(login), self.called(holder), self.called(present));
            return Err(Refusal::new(Code::Ambiguous, message));
        }
        self.holder_or_newcomer(holder, record, login).map(Some)
    }

    /// The enabled first, and those who have left last. Among equals, the newest first.
    pub(super) fn sort_by_presence(&self, people: &mut [NodeNo]) {
        let state =
            |person| self.view().profile(person).map(|profile| (profile.disabled(), profile.flag(&Field::Departed)));
        people.sort_by_key(|&person| (state(person), std::cmp::Reverse(person)));
    }

    /// `key` is a login or an address that both have. Only a name or an external id tells whether they are the same.
    pub(super) fn holder_or_newcomer(&self, holder: NodeNo, record: &Record, key: &str) -> Result<Identity, Refusal> {
        let known = Ok(Identity::Known { node: holder, by_name: false });
        if self.is_described_by(holder, record) {
            return known;
        }
        if self.view().is_disabled(holder) {
            return Ok(Identity::Newcomer { holder });
        }
        // Two rows that disagree are a conflict.
        if !self.is_full || self.claims.contains_key(&holder) || self.is_left_alone(holder) {
            return known;
        }
        let has_same_number = record
            .text(&Field::ExternalId)
            .is_some_and(|id| self.text_of(holder, &Field::ExternalId).is_some_and(|held| held == id));
        let may_have_married =
            self.has_given_name_of(holder, record) && !self.contradicts(holder, record, &[Field::ExternalId]);
        if has_same_number || (may_have_married && self.should_list(holder)) {
            return known;
        }
        self.successor_of(holder, key)
    }

    /// A newcomer, if the file can say that the holder of the key has left.
    fn successor_of(&self, holder: NodeNo, key: &str) -> Result<Identity, Refusal> {
        if self.should_list(holder) && self.is_leaving(holder) {
            return Ok(Identity::Newcomer { holder });
        }
        Err(self.not_covered(holder, key))
    }

    fn not_covered(&self, holder: NodeNo, key: &str) -> Refusal {
        let (key, holder) = (quote(key), self.called(holder));
        let advice = "if this row is theirs, rename them by hand first";
        Refusal::new(Code::AlreadyExists, format!("{key} is that of {holder}, whom this file does not cover; {advice}"))
    }

    /// Before a full file renames someone, their units must bear out that the row is theirs.
    pub(super) fn confirm(&self, found: Identity, row: &PersonRecord, units: &SeatUnits) -> Result<Identity, Refusal> {
        let (record, Identity::Known { node, .. }) = (&row.record, &found) else { return Ok(found) };
        let is_settled = |node| self.claims.contains_key(&node) || self.is_left_alone(node);
        let was_misread = || record.cells.is_some() && self.has_made_up_id(*node) && record.has_lasting_id();
        if !self.is_full || self.has_name_of(*node, record) || is_settled(*node) || was_misread() {
            return Ok(found);
        }
        let key = record.id.as_deref().or(record.text(&Field::ExternalId)).or(record.login_key());
        let key = key.or(record.text(&Field::Email)).unwrap_or_default();
        let held = self.view().memberships(*node);
        if record.has_lasting_id() {
            // Each subsidiary may number its own people from 1.
            let is_outside = self.under.is_some() && !held.iter().any(|seat| self.is_in_scope(seat.unit));
            let is_another = is_outside && !self.has_given_name_of(*node, record);
            return if is_another { Err(self.not_covered(*node, key)) } else { Ok(found) };
        }
        let given: Vec<NodeNo> = row.seats.iter().flatten().filter_map(|seat| units.of(seat)).collect();
        let is_elsewhere = !given.is_empty() && !held.is_empty() && !held.iter().any(|seat| given.contains(&seat.unit));
        if is_elsewhere { self.successor_of(*node, key) } else { Ok(found) }
    }

    /// Someone of the record's name whose id lacks only a `.0`, or who has its address and its id in another letter case.
    pub(super) fn twin_of(&mut self, record: &Record, id: &str) -> Option<NodeNo> {
        let mut holders = Vec::from_iter(id.strip_suffix(".0").and_then(|id| self.before.find(Person, id)));
        if let Some(address) = record.text(&Field::Email) {
            holders.extend(self.holders_before(&fold(address)));
        }
        holders.into_iter().find(|&holder| {
            loose_id(&self.id(holder)) == loose_id(id)
                && !self.claims.contains_key(&holder)
                && self.has_name_of(holder, record)
        })
    }

    /// Most addresses have one holder or none, and then no index is built.
    fn holders_before(&mut self, address: &str) -> Vec<NodeNo> {
        match self.before.find_by_email(address) {
            Ok(holder) => holder.into_iter().collect(),
            Err(_) => self.holders(Person, By::Email, address),
        }
    }

    /// Says so when a record renames someone who may be another person, or spells their id otherwise.
    pub(super) fn warn_of_doubt(&mut self, person: NodeNo, record: &Record) {
        let Some(held) = self.view().profile(person) else { return };
        // A source's own ids leave no doubt. Whom it adopts, it knows only by ours.
        if self.claims.contains_key(&person) || (self.source.is_some() && held.get(&Field::Source).is_some()) {
            return;
        }
        let (location, id) = (&record.location, record.id.as_deref());
        let is_similar =
            |id: &str| loose_id(id) == loose_id(held.id()) || bare_number(id).as_deref() == Some(held.id());
        if let Some(id) = id.filter(|id| *id != held.id() && is_similar(id)) {
            let message = format!("{location}: the id {id} is taken to mean {}", self.called(person));
            self.warnings.add("SIMILAR_ID", message);
        }
        let has_married = record.has_lasting_id() && self.has_given_name_of(person, record);
        if !has_married && !self.has_name_of(person, record) && !record.has_cell(held.name()) {
            let message = format!(
                "{location}: {} is renamed {}, with all their access; if that is someone else, undo this and offboard \
                 the first",
                self.called(person),
                record.label()
            );
            self.warnings.add("RENAMED", message);
        }
    }

    pub(super) fn warn_of_newcomer(&mut self, newcomer: NodeNo, holder: NodeNo) {
        let (new, old, what) = (self.called(newcomer), self.called(holder), newcomer.node_type());
        let advice = if what == Person { "; if they are the same person, merge them" } else { "" };
        let message = format!("{new} is a new {what}, and gets nothing of {old}, who was known the same way{advice}");
        self.warnings.add("NEWCOMER", message);
    }
}
