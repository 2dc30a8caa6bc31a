//! Whom the model finds by a login or an address.

use super::*;

impl Model {
    pub(super) fn text(&self, key: &str, field: Field) -> Option<&str> {
        if let Some(Input::Text(text)) = self.field(key, field) { Some(text) } else { None }
    }

    /// Oldest first.
    fn people_where(&self, passes: impl Fn(&str) -> bool) -> Vec<&str> {
        self.nodes.iter().map(|node| &*node.key).filter(|key| key.starts_with("person:") && passes(key)).collect()
    }

    pub(super) fn holders(&self, field: Field, wanted: &str) -> Vec<&str> {
        self.people_where(|key| self.text(key, field.clone()).is_some_and(|text| text.eq_ignore_ascii_case(wanted)))
    }

    fn goes_by(&self, key: &str, login: &str) -> bool {
        self.text(key, Field::Login).unwrap_or(&key["person:".len()..]).eq_ignore_ascii_case(login)
    }

    /// Whether an enabled person other than `but` signs in as that, by their login or their id.
    pub(super) fn signs_in_as(&self, login: &str, but: &str) -> bool {
        !self.people_where(|key| key != but && self.enabled(key) && self.goes_by(key, login)).is_empty()
    }

    pub(super) fn by_login(&self, login: &str) -> String {
        let fitting = self.people_where(|key| self.goes_by(key, login));
        let has_login = |key: &str| self.text(key, Field::Login).is_some();
        let by_own_login = fitting.iter().find(|key| has_login(key) && self.enabled(key));
        let by_exact_id = fitting.iter().find(|key| !has_login(key) && **key == format!("person:{login}"));
        by_own_login.or(by_exact_id).map_or_else(|| self.best_of(&fitting), |key| key.to_string())
    }

    pub(super) fn by_email(&self, address: &str) -> String {
        self.best_of(&self.holders(Field::Email, address))
    }

    fn best_of(&self, holders: &[&str]) -> String {
        match holders.iter().filter(|key| self.enabled(key)).collect::<Vec<_>>()[..] {
            [] => holders.last().unwrap_or(&"").to_string(),
            [only] => only.to_string(),
            _ => "Ambiguous".into(),
        }
    }
}
