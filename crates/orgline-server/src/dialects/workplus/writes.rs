use orgline_core::{Command, Draft, Field, Fields, Input, NodeNo, NodeRef, NodeType, Parent, Refusal, UnitKind, View};
use orgline_engine::{Change, Scope};
use serde_json::{Map, Value, json};

use super::names::{organization, unit_in};
use crate::dialects::{Result, call::Call, name_path, params::Params, reader::id_of};

/// An import numbers its units from its revision times this, so it seldom has to step over an id in use.
const IDS_PER_REVISION: u64 = 1000;

pub(super) async fn create(call: &Call) -> Result<Value> {
    let create = |draft: &mut Draft, params: &Params| {
        let view = draft.view();
        let root = params.text("org_code")?.map(|code| organization(view, &code)).transpose()?;
        params.required("name")?;
        let parent = Parent::Id(id_of(view, parent(view, root, params)?)?);
        draft.decide(&Command::CreateUnit { id: None, parent, fields: fields(params)? })?;
        Ok(json!({}))
    };
    Ok(call.write("createUnit", create).await?.1)
}

pub(super) async fn update(call: &Call, code: String, id: String) -> Result<Value> {
    let update = move |draft: &mut Draft, params: &Params| {
        let root = organization(draft.view(), &code)?;
        unit_in(draft.view(), root, &id)?;
        if let Some(parent) = params.text("new_parentId")?.or(params.text("new_parent_id")?) {
            unit_in(draft.view(), root, &parent)?;
            draft.decide(&Command::MoveUnit { id: id.clone(), parent: Some(parent) })?;
        }
        draft.decide(&Command::UpdateUnit { id: id.clone(), fields: fields(params)? })?;
        Ok(json!({}))
    };
    Ok(call.write("updateUnit", update).await?.1)
}

pub(super) async fn remove(call: &Call, code: String, id: String) -> Result<Value> {
    let remove = move |draft: &mut Draft, _: &Params| {
        unit_in(draft.view(), organization(draft.view(), &code)?, &id)?;
        draft.decide(&Command::RemoveUnit { id: id.clone(), recursive: false })?;
        Ok(json!({}))
    };
    Ok(call.write("removeUnit", remove).await?.1)
}

/// One commit for the rows that can be taken, and a reason for each of the others.
pub(super) async fn import(call: &Call, code: String) -> Result<Value> {
    // Otherwise a caller without the scope would be told of success, with every row among the failures.
    call.session.require(Scope::Write)?;
    let rows = call.body.as_array().ok_or_else(|| Refusal::invalid("the body must be a JSON list of units"))?;
    Change::check_count(rows.len())?;
    let mut rows: Vec<_> = rows.iter().map(|row| Ok((label(row), Params::from_object(row)?))).collect::<Result<_>>()?;
    // Parents first. The slashes of a label count its depth.
    rows.sort_by_cached_key(|(label, _)| label.matches('/').count());
    let import = move |draft: &mut Draft, _: &Params| {
        let root = organization(draft.view(), &code)?;
        let (mut successes, mut failures) = (Map::new(), Map::new());
        let mut numbers = (draft.view().revision() * IDS_PER_REVISION + 1..).map(|number| number.to_string());
        for (label, row) in &rows {
            match import_row(draft, root, row, &mut numbers) {
                Ok(id) => successes.insert(label.clone(), as_number(id)),
                Err(refusal) => failures.insert(label.clone(), refusal.message.into()),
            };
        }
        Ok(json!({ "successes": successes, "failures": failures }))
    };
    Ok(call.write("importJson", import).await?.1)
}

/// Updates the parent's unit of that name, or creates it. A new id is a number, since the answer gives it as one.
fn import_row(
    draft: &mut Draft,
    root: NodeNo,
    row: &Params,
    numbers: &mut impl Iterator<Item = String>,
) -> Result<String> {
    let view = draft.view();
    let (parent, name, fields) = (parent(view, Some(root), row)?, row.required("name")?, fields(row)?);
    let command = match name_path::only(view.children_named(Some(parent), &name), &name)? {
        Some(unit) => Command::UpdateUnit { id: id_of(view, unit)?, fields },
        None => {
            let id = numbers.find(|id| view.latest_holder(NodeType::Unit, id).is_none());
            Command::CreateUnit { id, parent: Parent::Id(id_of(view, parent)?), fields }
        }
    };
    let unit = draft.decide(&command)?.ok_or_else(|| name_path::not_found(&name))?;
    id_of(draft.view(), unit)
}

/// How the answer names a row: its parent as the row gave it, then its name.
fn label(row: &Value) -> String {
    let part = |key: &str| match &row[key] {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    let parent = Some(part("parent_path")).filter(|path| !path.is_empty()).unwrap_or_else(|| part("parent_id"));
    format!("{}/{}", parent.trim_matches('/'), part("name")).trim_start_matches('/').into()
}

fn as_number(id: String) -> Value {
    id.parse::<u64>().ok().filter(|number| number.to_string() == id).map_or(Value::String(id), Value::from)
}

/// From `parent_id`, or from `parent_path` with or without the root's name.
fn parent(view: &View, root: Option<NodeNo>, params: &Params) -> Result<NodeNo> {
    if let Some(id) = params.text("parent_id")? {
        return root.map_or_else(|| view.resolve(&NodeRef::unit(&id)), |root| unit_in(view, root, &id));
    }
    let path = params.text("parent_path")?.ok_or_else(|| Refusal::invalid("give parent_id or parent_path"))?;
    let from_the_top = name_path::follow(view, None, &path)?;
    if let Some(unit) = from_the_top.filter(|&unit| root.is_none_or(|root| view.organization(unit) == root)) {
        return Ok(unit);
    }
    let roots = root.map_or_else(|| view.organizations(None).to_vec(), |root| vec![root]);
    let below = roots.into_iter().filter_map(|root| name_path::follow(view, Some(root), &path).transpose());
    name_path::only(below.collect::<Result<_>>()?, &path)?.ok_or_else(|| name_path::not_found(&path))
}

fn fields(params: &Params) -> Result<Fields> {
    let texts = [
        ("name", Field::Name),
        ("logo", Field::Logo),
        ("tel", Field::Phone),
        ("contact", Field::Contact),
        ("sn", Field::Number),
        ("serial_no", Field::ExternalId),
    ];
    let mut fields = Fields::default();
    for (name, field) in texts {
        fields.set.extend(params.input(name)?.map(|input| (field, input)));
    }
    if params.has("sort_order") {
        fields.set.push((Field::Order, params.number("sort_order")?.map_or(Input::Null, Input::Number)));
    }
    let kind = match params.text("type")?.as_deref() {
        None => return Ok(fields),
        Some("CORP") => UnitKind::Company,
        Some("DEPT") => UnitKind::Department,
        Some(other) => return Err(Refusal::invalid(format!("the type is CORP or DEPT, not {other:?}"))),
    };
    Ok(fields.with(Field::Kind, Input::UnitKind(kind)))
}
