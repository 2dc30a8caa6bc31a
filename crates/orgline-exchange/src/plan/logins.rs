//! What a record's id means for signing in.

use super::Planner;
use crate::Record;
use orgline_core::{Field, Input, NodeNo};

impl<'p> Planner<'p> {
    /// Has someone sign in with the login that the file knows them by.
    pub(super) fn follow_login(&mut self, person: NodeNo, record: &'p Record) {
        let Some(login) = record.id.as_deref().filter(|_| record.id_is_login && self.source.is_none()) else { return };
        let Some(held) = self.view().profile(person).filter(|_| record.get(&Field::Login).is_none()) else { return };
        let is_the_login = |text: &str| text == login || text.to_lowercase() == login.to_lowercase();
        // A plain import leaves a login that was chosen by hand.
        if is_the_login(held.text(&Field::Login).unwrap_or(held.id())) || (is_the_login(held.id()) && !self.is_full) {
            return;
        }
        self.set_fields(person, vec![(Field::Login, Input::Text(login.into()))], record);
    }

    /// Tokens that hold someone's id go on finding them when a roster gives them a login beside it. In a source that
    /// lasts for as long as it gives the same id, because after that it may give it to another.
    pub(super) fn sign_in_by_id(&self, record: &Record, id: &str, held_login: Option<&str>) -> Option<(Field, Input)> {
        let login = record.text(&Field::Login)?;
        let is_beside = record.id.as_deref() == Some(id) && !login.eq_ignore_ascii_case(id);
        let is_decided = self.source.is_some() || (is_beside && held_login.is_none() && !self.roster.is_export);
        is_decided.then_some((Field::SignsInById, Input::Flag(is_beside)))
    }
}
