//! Reads a person as a user.
//!
//! Someone with no login has their id as `userName`.

use super::{
    memo::Memo,
    slots::{SLOTS, Slot, Store, slots_of},
};
use crate::{
    ids::{self, ORIGIN},
    schema::Attribute,
    values::Document,
};
use orgline_core::{Field, Filter, Membership, NodeNo, NodeType::Person, Profile, View};
use orgline_exchange::full_name;
use serde_json::Value;
use std::{cell::OnceCell, collections::BTreeMap, sync::Arc};

/// Each slot that is assigned, by its key.
pub(super) type Values = BTreeMap<&'static str, Value>;

/// SCIM's external ids need not be unique, and Orgline's must. One that is taken is kept as this attribute.
pub(super) const SHARED_EXTERNAL_ID: &str = "externalId";

/// In any letter case, for those who share one.
pub(crate) fn with_external_id(view: &View, id: &str) -> Vec<NodeNo> {
    let mut sharing = Filter::everything();
    sharing.attributes.push((SHARED_EXTERNAL_ID.into(), id.into()));
    let mut people = view.list(Person, &sharing, None).to_vec();
    people.extend(view.find_by_external_id(Person, id));
    people
}

/// The slots that name someone who has no `displayName`.
pub(super) const NAME_PARTS: [&str; 4] = ["givenName", "familyName", "formattedName", "userName"];

pub(super) fn name_from_parts(text_of: impl Fn(&str) -> Option<String>) -> Option<String> {
    let [given, family, formatted, login] = NAME_PARTS.map(text_of);
    let joined = full_name(&given.unwrap_or_default(), &family.unwrap_or_default());
    Some(joined).filter(|name| !name.is_empty()).or(formatted).or(login)
}

/// The seat that `department` and `title` speak of: the one that SCIM gave, or else the primary one.
pub(super) fn seat_of(view: &View, person: NodeNo) -> Option<Membership> {
    view.memberships(person).into_iter().max_by_key(|seat| (seat.origin.as_deref() == Some(ORIGIN), seat.primary))
}

pub(crate) struct User<'v> {
    view: &'v View,
    person: NodeNo,
    profile: Arc<Profile>,
    memo: OnceCell<Memo>,
}

impl<'v> User<'v> {
    /// `None` for a node that is no person.
    pub(crate) fn of(view: &'v View, person: NodeNo) -> Option<User<'v>> {
        let profile = view.profile(person).filter(|_| person.node_type() == Person)?;
        Some(User { view, person, profile, memo: OnceCell::new() })
    }

    pub(super) fn memo(&self) -> &Memo {
        self.memo.get_or_init(|| Memo::of(&self.profile))
    }

    /// The line manager as they were set, also one who is disabled.
    pub(crate) fn manager(&self) -> Option<NodeNo> {
        self.view.superiors(self.person).first().copied()
    }

    pub(super) fn values(&self) -> Values {
        SLOTS.iter().filter_map(|slot| Some((slot.key, self.slot(slot)?))).collect()
    }

    /// Null when it is unassigned.
    pub(crate) fn value_of(&self, attribute: &Attribute) -> Value {
        assemble(attribute, |slot| self.slot(slot))
    }

    fn slot(&self, slot: &Slot) -> Option<Value> {
        let is_active = !self.profile.disabled();
        match slot.key {
            "active" => (self.memo().removed_active != Some(is_active)).then_some(is_active.into()),
            "primary" => self.text("email").map(|_| (!self.memo().email_is_not_primary).into()),
            key => self.text(key).map(Value::from),
        }
    }

    fn text(&self, key: &str) -> Option<String> {
        let field = |field: &Field| self.profile.text(field).map(String::from);
        let text = match (key, &SLOTS.iter().find(|slot| slot.key == key)?.store) {
            ("userName", _) => field(&Field::Login).or(Some(self.profile.id().into())),
            ("displayName", _) => field(&Field::Name).filter(|name| !self.is_made_from_parts(name)),
            ("externalId", _) => field(&Field::ExternalId).or_else(|| self.attribute(SHARED_EXTERNAL_ID)),
            ("title", _) => Some(seat_of(self.view, self.person)?.job_title?.to_string()),
            ("department", _) => self.department(),
            ("manager", _) => Some(ids::id_of(self.view, self.manager()?)),
            (_, Store::Field(own)) => field(own),
            (_, Store::Attribute) => self.attribute(key),
            (_, Store::Apart) => None,
        };
        text.filter(|text| !text.trim().is_empty())
    }

    fn is_made_from_parts(&self, name: &str) -> bool {
        self.memo().no_display_name && name_from_parts(|key| self.text(key)).as_deref() == Some(name)
    }

    fn department(&self) -> Option<String> {
        let unit = self.view.visible(seat_of(self.view, self.person)?.unit);
        (self.memo().default_unit.as_deref() != Some(unit.id())).then(|| unit.name().into())
    }

    /// A file may have given a number where SCIM has a string.
    fn attribute(&self, key: &str) -> Option<String> {
        let orgline_core::Value::Json(json) = self.profile.get(&Field::Attribute(key.into()))? else { return None };
        match serde_json::from_str(json).ok()? {
            Value::String(text) => Some(text),
            Value::Number(number) => Some(number.to_string()),
            _ => None,
        }
    }
}

/// An attribute from its slots. Null when none is assigned.
pub(super) fn assemble(attribute: &Attribute, value_of: impl Fn(&Slot) -> Option<Value>) -> Value {
    let mut objects: Vec<(Option<&str>, Document)> = Vec::new();
    for slot in slots_of(attribute.name) {
        let Some(value) = value_of(slot) else { continue };
        let Some(part) = slot.part else { return value };
        if objects.last().is_none_or(|(of_type, _)| *of_type != slot.of_type) {
            objects.push((slot.of_type, slot.of_type.iter().map(|&name| ("type".into(), name.into())).collect()));
        }
        objects.last_mut().into_iter().for_each(|(_, object)| object.extend([(part.into(), value.clone())]));
    }
    let mut objects = objects.into_iter().map(|(_, object)| Value::from(object));
    if attribute.multi_valued && objects.len() > 0 { objects.collect() } else { objects.next().into() }
}
