use orgline_core::{Code, Command, Draft, Field, Fields, Input, NodeNo, NodeRef, NodeType, Parent, Refusal, View};
use orgline_engine::WriteOptions;

use crate::dialects::{Result, call::Call, name_path, params::Params, reader::id_of};

/// Keys that are never kept as attributes: a program may send back an entity that it read, or a secret.
const UNKEPT: [&str; 7] = ["uuid", "type", "created", "modified", "name", "password", "access_token"];

/// The node that a write answers with, and the view to read it in.
pub(super) struct Shown(View, NodeNo);

impl Shown {
    fn of(view: View, node: &NodeRef) -> Result<Shown> {
        let node = view.resolve(node)?;
        Ok(Shown(view, node))
    }

    pub(super) fn at(self, path: &str) -> (String, View, Vec<NodeNo>) {
        (path.into(), self.0, vec![self.1])
    }
}

pub(super) async fn create_group(call: &Call, group: Params) -> Result<Shown> {
    let unit = NodeRef::unit(group.required("path")?);
    let id = unit.id.clone();
    let (written, ()) = call.write("createUnit", move |draft, _| create(draft, &id, &group)).await?;
    Shown::of(written.after, &unit)
}

pub(super) async fn put_group(call: &Call, id: String, group: Params) -> Result<Shown> {
    let unit = NodeRef::unit(&id);
    let put = move |draft: &mut Draft, _: &Params| {
        if draft.view().find(NodeType::Unit, &id).is_none() {
            return create(draft, &id, &group);
        }
        if group.has("parent") {
            let parent = department(draft.view(), &group, "parent")?;
            draft.decide(&Command::MoveUnit { id: id.clone(), parent })?;
        }
        draft
            .decide(&Command::UpdateUnit { id: id.clone(), fields: group_fields(Fields::default(), &group)? })
            .map(drop)
    };
    Shown::of(call.write("updateUnit", put).await?.0.after, &unit)
}

pub(super) async fn delete_group(call: &Call, id: &str) -> Result<Shown> {
    let remove = Command::RemoveUnit { id: id.into(), recursive: false };
    Shown::of(call.session.write([remove], WriteOptions::default()).await?.before, &NodeRef::unit(id))
}

/// A user's one department is the person's primary unit.
pub(super) async fn put_user(call: &Call, id: String, user: Params) -> Result<Shown> {
    let person = NodeRef::person(&id);
    let put = move |draft: &mut Draft, _: &Params| {
        let known = draft.view().find(NodeType::Person, &id);
        let from = known.and_then(|person| draft.view().primary_unit(person));
        let from = from.map(|unit| id_of(draft.view(), unit)).transpose()?;
        let to = if user.has("department") { department(draft.view(), &user, "department")? } else { from.clone() };
        draft.decide(&match known {
            Some(_) => Command::UpdatePerson { id: id.clone(), fields: user_fields(Fields::default(), &user)? },
            None => {
                let fields = user_fields(Fields::named(&id), &user)?;
                Command::CreatePerson { id: Some(id.clone()), unit: None, job_title: None, fields }
            }
        })?;
        let people = vec![id.clone()];
        let relocate = match (from, to) {
            (Some(from), Some(to)) if from != to => Command::MoveMembers { from, to, people },
            (Some(unit), None) => Command::RemoveMembers { unit, people },
            (None, Some(unit)) => Command::AddMembers { unit, people, job_title: None, chief: None },
            _ => return Ok(()),
        };
        draft.decide(&relocate).map(drop)
    };
    Shown::of(call.write("updatePerson", put).await?.0.after, &person)
}

fn create(draft: &mut Draft, path: &str, group: &Params) -> Result<()> {
    let allowed = |byte: u8| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-');
    if !(3..=15).contains(&path.len()) || !path.bytes().all(allowed) {
        return Err(Refusal::invalid(format!("the path {path:?} does not match ^[a-z0-9_-]{{3,15}}$")));
    }
    let parent = department(draft.view(), group, "parent")?.map_or(Parent::None, Parent::Id);
    let fields = group_fields(Fields::named(path), group)?;
    match draft.decide(&Command::CreateUnit { id: Some(path.into()), parent, fields }) {
        // This text is all that the vendor documents of the error, so programs match it.
        Err(refusal) if refusal.code == Code::AlreadyExists => Err(Refusal::new(
            Code::AlreadyExists,
            format!("Entity group requires that property named name be unique, value of {path} exists"),
        )),
        outcome => outcome.map(drop),
    }
}

/// The id of the unit that a key gives by its `path` or by its names from the root. `/` is no unit.
fn department(view: &View, entity: &Params, key: &str) -> Result<Option<String>> {
    let Some(given) = entity.text(key)?.filter(|given| given != "/") else { return Ok(None) };
    let unit = match view.find(NodeType::Unit, &given) {
        Some(unit) => Some(unit),
        None => name_path::follow(view, None, &given)?.or_else(|| view.find(NodeType::Unit, given.trim_matches('/'))),
    };
    id_of(view, unit.ok_or_else(|| name_path::not_found(&given))?).map(Some)
}

fn group_fields(mut fields: Fields, group: &Params) -> Result<Fields> {
    fields.set.extend(group.input("fullname")?.map(|name| (Field::Name, name)));
    Ok(with_attributes(fields, group, &["path", "fullname", "parent"]))
}

fn user_fields(mut fields: Fields, user: &Params) -> Result<Fields> {
    fields.set.extend(user.input("name")?.map(|name| (Field::Name, name)));
    fields.set.extend(user.input("email")?.map(|email| (Field::Email, email)));
    fields.set.extend(user.flag("activated")?.map(|activated| (Field::Disabled, Input::Flag(!activated))));
    Ok(with_attributes(fields, user, &["username", "email", "activated", "department"]))
}

fn with_attributes(mut fields: Fields, entity: &Params, own: &[&str]) -> Fields {
    let custom = entity.iter().filter(|(key, _)| !own.contains(&key.as_str()) && !UNKEPT.contains(&key.as_str()));
    fields.set.extend(custom.map(|(key, value)| (Field::Attribute(key.as_str().into()), Input::Json(value.clone()))));
    fields
}
