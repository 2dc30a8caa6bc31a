//! Turns the fields that a caller gives into a profile.

use crate::{
    Draft, Event, Field, Fields, GroupKind, Input, NodeNo, NodeType, Profile, Refusal, Text, Translation, UnitKind,
    Value, ValueType, draft::distinct, limits::*, profile::is_placeholder_id, projection::COUNTERS, refusal::refuse,
};
use std::sync::Arc;

impl Draft {
    /// The next number and a profile for it, with an id generated from the number if none is given.
    pub(crate) fn new_node(
        &self,
        node_type: NodeType,
        id: Option<&str>,
        parent: Option<NodeNo>,
        fields: &Fields,
    ) -> Result<(NodeNo, Arc<Profile>), Refusal> {
        let serial = self.view().get(&COUNTERS, ()).nodes + 1;
        check_count("nodes, past and present", serial as usize, NodeNo::MAX_SERIAL as usize)?;
        let id: Text = match id {
            Some(id) => {
                check_id(&format!("the {node_type}'s id"), id)?;
                if node_type == NodeType::Person && is_placeholder_id(id) {
                    refuse!(Invalid, "the id {id} is reserved for an erased person");
                }
                id.into()
            }
            None => {
                let mut id = match &self.recording {
                    Some(recording) => recording.id_for(self.view(), node_type, parent, fields),
                    None => format!("{node_type}-{serial}"),
                };
                while self.view().latest_holder(node_type, &id).is_some() {
                    id.push('x');
                }
                id.into()
            }
        };
        let node = NodeNo::new(node_type, serial);
        let profile = self.with_fields(node, parent, &Profile::new(id, Vec::new()), fields)?;
        self.view().check_login_against_ids(node, &profile)?;
        Ok((node, Arc::new(profile)))
    }

    pub(crate) fn update_fields(&mut self, node_type: NodeType, id: &str, fields: &Fields) -> Result<NodeNo, Refusal> {
        let node = self.named(node_type, id)?;
        self.change_fields(node, fields)?;
        Ok(node)
    }

    pub(crate) fn change_fields(&mut self, node: NodeNo, fields: &Fields) -> Result<(), Refusal> {
        let Some(before) = self.view().profile(node) else { return Ok(()) };
        let after = self.with_fields(node, self.view().parent(node), &before, fields)?;
        let changes = before.changes_to(&after);
        if before.disabled() && !after.disabled() {
            self.need_keys("enabling", node, &self.sign_in_keys())?;
        }
        if changes.iter().any(|change| matches!(change.field, Field::Login | Field::Disabled)) {
            self.view().check_login_against_ids(node, &after)?;
        }
        if node.is_group() && changes.iter().any(|change| change.field == Field::Kind) {
            refuse!(Invalid, "the kind of {} cannot change", self.view().label(node));
        }
        if changes.is_empty() { Ok(()) } else { self.emit(Event::NodeUpdated { node, changes }) }
    }

    fn with_fields(
        &self,
        node: NodeNo,
        parent: Option<NodeNo>,
        before: &Profile,
        fields: &Fields,
    ) -> Result<Profile, Refusal> {
        let node_type = node.node_type();
        // Last first, because the first of each field counts.
        let mut values = Vec::with_capacity(fields.set.len() + before.fields().len());
        for (field, input) in fields.set.iter().rev() {
            if !field.belongs_to(node_type) {
                refuse!(Invalid, "a {node_type} has no field {}", field.name());
            }
            let value = self.value_of(node, field, input)?;
            // A form for a newcomer sends its empty fields too.
            if value.is_some() || self.view().exists(node) {
                self.need_field(node, field)?;
            }
            values.push((field.clone(), value));
        }
        let is_cleared = |field: &Field| fields.clear_attributes && matches!(field, Field::Attribute(_));
        let kept = |field: &Field| !is_cleared(field) || self.is_locked(node_type, field);
        values
            .extend(before.fields().iter().filter(|(f, _)| kept(f)).map(|(f, value)| (f.clone(), Some(value.clone()))));
        values.sort_by(|a, b| a.0.cmp(&b.0));
        values.dedup_by(|a, b| a.0 == b.0);
        let mut values: Vec<(Field, Value)> = values.into_iter().filter_map(|(f, value)| Some((f, value?))).collect();

        let holds = |values: &[(Field, Value)], field| values.iter().any(|(held, _)| *held == field);
        if !holds(&values, Field::Name) {
            refuse!(Invalid, "{node_type} {} needs a name", before.id());
        }
        // Someone who is enabled by hand no longer waits for their source to bring them back.
        if before.disabled() && !holds(&values, Field::Disabled) {
            values.retain(|(field, _)| *field != Field::Departed);
        }
        values.extend(default_kind(node_type, parent).map(|kind| (Field::Kind, kind)));
        // A merge, or a writer who does not see them all, may have taken them past the limit already.
        let bytes = self.attribute_bytes(node_type, &values);
        if bytes > self.attribute_bytes(node_type, before.fields()) {
            check_count("bytes of attributes", bytes, MAX_TEXT_BYTES)?;
        }
        Ok(Profile::new(before.shared_id().clone(), values))
    }

    /// Without those that are locked, whose size a refusal would give away.
    fn attribute_bytes(&self, node_type: NodeType, values: &[(Field, Value)]) -> usize {
        let bytes = values.iter().map(|entry| match entry {
            (field @ Field::Attribute(key), Value::Json(json)) if !self.is_locked(node_type, field) => {
                key.len() + json.len()
            }
            _ => 0,
        });
        bytes.sum()
    }

    fn value_of(&self, node: NodeNo, field: &Field, input: &Input) -> Result<Option<Value>, Refusal> {
        let name = field.name();
        if let (Field::Attribute(key), Input::Json(json)) = (field, input)
            && !json.is_null()
        {
            check_length("an attribute's key", key, MAX_NAME_BYTES)?;
        }
        Ok(Some(match (field.spec().value_type, input) {
            (_, Input::Null) | (ValueType::Json, Input::Json(serde_json::Value::Null)) => return Ok(None),
            (ValueType::Flag, Input::Flag(set)) => return Ok(set.then_some(Value::Flag)),
            (ValueType::Name, Input::Text(text)) => {
                check_name("the name", text)?;
                Value::Text(text.as_str().into())
            }
            // An empty box in a form is not a key that must be unique.
            (ValueType::Key, Input::Text(text)) if text.is_empty() => return Ok(None),
            (ValueType::Key, Input::Text(text)) => text_value(&name, text, MAX_ID_BYTES)?,
            (ValueType::Text { max_bytes }, Input::Text(text)) => text_value(&name, text, max_bytes)?,
            // Adding zero turns -0 into 0.
            (ValueType::Number, Input::Number(number)) if number.is_finite() => Value::Number(number + 0.0),
            (ValueType::Number, Input::Number(number)) => {
                refuse!(Invalid, "{name} must be a finite number, not {number}")
            }
            (ValueType::Kind, Input::UnitKind(kind)) if node.is_unit() => Value::UnitKind(*kind),
            (ValueType::Kind, Input::GroupKind(kind)) if node.is_group() => Value::GroupKind(*kind),
            (ValueType::Person, Input::Person(id)) => match self.named(NodeType::Person, id)? {
                person if person == node => refuse!(Invalid, "person {id} cannot be their own stand-in"),
                person => Value::Node(person),
            },
            (ValueType::Tags, Input::Tags(tags)) => return tags_value(tags),
            (ValueType::Translations, Input::Translations(translations)) => return translations_value(translations),
            (ValueType::Json, Input::Json(json)) => Value::Json(stored_json(&name, json)?.into()),
            _ => refuse!(Invalid, "the value of {name} is of the wrong type"),
        }))
    }
}

fn default_kind(node_type: NodeType, parent: Option<NodeNo>) -> Option<Value> {
    match (node_type, parent) {
        (NodeType::Unit, None) => Some(Value::UnitKind(UnitKind::Company)),
        (NodeType::Unit, Some(_)) => Some(Value::UnitKind(UnitKind::Department)),
        (NodeType::Group, _) => Some(Value::GroupKind(GroupKind::Group)),
        (NodeType::Person, _) => None,
    }
}

fn text_value(name: &str, text: &str, limit: usize) -> Result<Value, Refusal> {
    check_length(name, text, limit).map(|()| Value::Text(text.into()))
}

fn tags_value(tags: &[String]) -> Result<Option<Value>, Refusal> {
    check_count("tags", tags.len(), MAX_LINKS)?;
    tags.iter().try_for_each(|tag| check_name("a tag", tag))?;
    let tags = distinct(tags.iter().map(|tag| Text::from(tag.as_str())).collect());
    Ok((!tags.is_empty()).then(|| Value::Tags(tags.into())))
}

fn translations_value(translations: &[Translation]) -> Result<Option<Value>, Refusal> {
    check_count("translations", translations.len(), MAX_LINKS)?;
    let mut locales = foldhash::HashSet::default();
    for Translation { locale, name, description } in translations {
        check_id("a translation's locale", locale)?;
        check_length("a translated name", name.as_deref().unwrap_or_default(), MAX_NAME_BYTES)?;
        check_length("a translated description", description.as_deref().unwrap_or_default(), MAX_TEXT_BYTES)?;
        if !locales.insert(locale) {
            refuse!(Invalid, "the locale {locale} has two translations");
        }
    }
    Ok((!translations.is_empty()).then(|| Value::Translations(translations.into())))
}
