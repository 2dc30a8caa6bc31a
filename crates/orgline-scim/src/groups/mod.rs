//! Groups of every kind, as SCIM's Groups.
//!
//! A PATCH answers 204, or the group if `attributes` is given.

mod members;

pub(crate) use members::{find_member, members};

use crate::{
    Error, ResourceType, Result, Root,
    error::quote,
    ids,
    patch::{Op, Operation},
};
use orgline_core::{Command, Draft, Field, Fields, Filter, Input, NodeNo, NodeType, View, lower};

/// The field that holds an attribute of a group.
pub(crate) fn field_of(attribute: &str) -> Option<Field> {
    match attribute {
        "displayName" => Some(Field::Name),
        "externalId" => Some(Field::ExternalId),
        _ => None,
    }
}

/// What the operations do to all but the members. What they do not name stays, in a PUT too.
fn fields_of(operations: &[Operation]) -> Result<Fields> {
    let mut fields = Fields::default();
    for operation in operations {
        let Some(field) = field_of(operation.attribute.name) else { continue };
        let text = if operation.op == Op::Remove { None } else { operation.read_value()?.as_str().map(String::from) };
        fields.set.push((field, text.map_or(Input::Null, Input::Text)));
    }
    Ok(fields)
}

fn text_in<'f>(fields: &'f Fields, field: &Field) -> Option<&'f str> {
    match fields.set.iter().rfind(|(own, _)| own == field) {
        Some((_, Input::Text(text))) => Some(text),
        _ => None,
    }
}

/// Clients find a group by its name, so they must not make a second one that has it.
fn require_free_name(view: &View, name: &str) -> Result<()> {
    let wanted = lower(name);
    let mut groups = view.list(NodeType::Group, &Filter::everything(), None).to_vec().into_iter();
    match groups.find(|&group| lower(view.visible(group).name()) == wanted) {
        Some(group) => Err(Error::uniqueness(format!(
            "the group {} already has the name {}",
            ids::id_of(view, group),
            quote(name)
        ))),
        None => Ok(()),
    }
}

pub(crate) fn create(draft: &mut Draft, root: &Root, operations: &[Operation]) -> Result<String> {
    let fields = fields_of(operations)?;
    let [name, external_id] = [Field::Name, Field::ExternalId].map(|field| text_in(&fields, &field));
    require_free_name(draft.view(), name.unwrap_or_default())?;
    let id = ids::new_id(draft.view(), ResourceType::Group, &[name, external_id])?;
    // A group that is kept in no unit would lie outside a limited writer's units.
    let home = draft.is_limited().then(|| root.home(draft)).transpose()?;
    let unit = home.map(|home| ids::own_id(draft.view(), home));
    let command = Command::CreateGroup { id: Some(id.clone()), unit, fields: ids::with_origin(fields, &id) };
    let group = ids::create(draft, &command)?;
    members::update(draft, group, operations).map(|()| id)
}

pub(crate) fn update(draft: &mut Draft, group: NodeNo, operations: &[Operation]) -> Result<()> {
    let (view, fields) = (draft.view(), fields_of(operations)?);
    let id = ids::own_id(view, group);
    if let Some(name) = text_in(&fields, &Field::Name).filter(|name| lower(name) != lower(view.visible(group).name())) {
        require_free_name(view, name)?;
    }
    // With no fields too, so that a caller who may not change this kind of group is always told.
    draft.decide(&Command::UpdateGroup { id, unit: None, fields })?;
    members::update(draft, group, operations)
}

pub(crate) fn delete(draft: &mut Draft, group: NodeNo) -> Result<()> {
    draft.decide(&Command::RemoveGroup { id: ids::own_id(draft.view(), group) })?;
    Ok(())
}
