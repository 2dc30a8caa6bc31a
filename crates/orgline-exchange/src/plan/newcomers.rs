//! Telling a newcomer from the person whose login or address they were given.

use super::{
    Planner,
    identity::Identity,
    index::{By, loose_id, words_key},
};
use crate::{
    Record,
    text::{fold, quote},
};
use orgline_core::{Code, Field, NodeNo, NodeType::Person, Refusal};
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

/// The same words in any order, with or without accents or middle names.
pub(super) fn is_same_name(one: &str, other: &str) -> bool {
    if one == other {
        return true;
    }
    let plain = |name: &str| words_key(&name.nfd().filter(|&letter| !is_combining_mark(letter)).collect::<String>());
    let [one, other] = [one, other].map(plain);
    let is_within =
        |few: &str, many: &str| few.contains(' ') && few.split(' ').all(|word| many.split(' ').any(|w| w == word));
    one == other || is_within(&one, &other) || is_within(&other, &one)
}

/// As after a marriage.
fn share_a_given_name(one: &str, other: &str) -> bool {
    let given = |name: &str| {
        let after_surname = name.split_once(',').map_or(name, |(_, given)| given);
        fold(after_surname.split_whitespace().next().unwrap_or_default())
    };
    given(one) == given(other)
}

impl Planner<'_> {
    /// True too when either side has no name to go by.
    pub(super) fn has_name_of(&self, node: NodeNo, record: &Record) -> bool {
        let Some((held, name)) = self.view().profile(node).zip(record.text(&Field::Name)) else { return true };
        // An id stands in for a name that is withheld. That is too little to bring a leaver back on.
        let is_withheld = (held.name() == held.id() && !held.disabled()) || Some(name) == record.id.as_deref();
        is_withheld || is_same_name(held.name(), name)
    }

    /// For a file that knows people by their logins. `None` if nobody has this one.
    pub(super) fn identify_by_login(&mut self, record: &Record, login: &str) -> Result<Option<Identity>, Refusal> {
        // A newcomer on an earlier row may still be waiting for the login.
        if let Some(&node) = self.by_given_id.get(&(Person, login)) {
            return Ok(Some(Identity::Known { node, by_name: false }));
        }
        let mut holders = self.holders(Person, By::Login, &login.to_lowercase());
        holders.extend(self.view().find(Person, login));
        self.sort_by_presence(&mut holders);
        let present = holders.iter().copied().find(|&holder| !self.view().is_disabled(holder));
        let namesake = holders.iter().copied().find(|&holder| self.has_name_of(holder, record));
        let Some(holder) = namesake.or(present).or(holders.first().copied()) else { return Ok(None) };
        // Only a full file can say that the present holder has left.
        if let Some(present) =
            present.filter(|&present| present != holder && !self.is_full && self.view().is_disabled(holder))
        {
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

    /// `key` is a login or an address that both have. Only the name tells whether they are the same person.
    pub(super) fn holder_or_newcomer(
        &mut self,
        holder: NodeNo,
        record: &Record,
        key: &str,
    ) -> Result<Identity, Refusal> {
        let known = Identity::Known { node: holder, by_name: false };
        let Some(held) = self.view().profile(holder).filter(|_| !self.has_name_of(holder, record)) else {
            return Ok(known);
        };
        if held.disabled() {
            return Ok(Identity::Newcomer { holder });
        }
        // Two rows that disagree are a conflict.
        if self.claims.contains_key(&holder) || self.is_left_alone(holder) {
            return Ok(known);
        }
        if !self.is_full || share_a_given_name(held.name(), record.label()) {
            return Ok(known);
        }
        if self.should_list(holder) && self.is_leaving(holder) {
            return Ok(Identity::Newcomer { holder });
        }
        let message = format!("{} is that of {}, whom this file does not cover", quote(key), self.called(holder));
        Err(Refusal::new(Code::AlreadyExists, message))
    }

    /// Someone with the record's address, whose id differs from the record's only in letter case.
    pub(super) fn twin_of(&mut self, record: &Record, id: &str) -> Option<NodeNo> {
        let address = fold(record.text(&Field::Email)?);
        let holders = self.holders_before(&address);
        holders.into_iter().find(|&holder| {
            loose_id(&self.id(holder)) == loose_id(id)
                && !self.claims.contains_key(&holder)
                && self.has_name_of(holder, record)
        })
    }

    /// In a first import nobody can be a twin, so no index is built for it.
    fn holders_before(&mut self, address: &str) -> Vec<NodeNo> {
        match self.before.find_by_email(address) {
            Ok(holder) => holder.into_iter().collect(),
            Err(_) => self.holders(Person, By::Email, address),
        }
    }

    /// Says so when a file that has no lasting id for someone renames them, or spells their id otherwise.
    pub(super) fn warn_of_doubt(&mut self, person: NodeNo, record: &Record) {
        if self.source.is_some() || self.claims.contains_key(&person) {
            return;
        }
        let (location, id) = (&record.location, record.id.as_deref());
        let Some(held) = self.view().profile(person) else { return };
        if let Some(id) = id.filter(|id| *id != held.id() && loose_id(id) == loose_id(held.id())) {
            let message = format!("{location}: the id {id} is taken to mean {}", self.called(person));
            self.warnings.add("SIMILAR_ID", message);
        }
        let has_lasting_id = (id.is_some() && !record.id_is_login) || record.text(&Field::ExternalId).is_some();
        if !has_lasting_id && !self.has_name_of(person, record) {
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
