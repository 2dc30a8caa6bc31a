//! A command as the `Change` that would ask for it.
#![deny(clippy::wildcard_enum_match_arm)]

use crate::schema::{Result, enums::not_in_schema};
use orgline_core::{Command, Field, Fields, Input, NodeRef, Parent, Relations, ReviewerSource, RuleInput, spell_time};
use serde_json::{Map, Value, json};

pub(super) fn change_json(change: &orgline_engine::Change) -> Result<Value> {
    let mut input = input_of(&change.command)?;
    if change.send_mail {
        input["sendMail"] = true.into();
    }
    Ok(json!({ change.command.name(): input }))
}

/// Without the keys that are null, for parts where that means the same as leaving them out.
fn given(mut object: Value) -> Value {
    object.as_object_mut().into_iter().for_each(|keys| keys.retain(|_, value| !value.is_null()));
    object
}

/// The schema's name for a variant of one word.
fn enum_name(variant: impl std::fmt::Debug) -> Value {
    format!("{variant:?}").to_uppercase().into()
}

fn node(node: &NodeRef) -> Value {
    json!({ node.node_type.name(): node.id })
}

fn nodes(all: &[NodeRef]) -> Value {
    all.iter().map(node).collect()
}

fn input_of(command: &Command) -> Result<Value> {
    use Command::*;
    Ok(match command {
        CreateUnit { id, parent, fields } => {
            let place = match parent {
                Parent::None => json!({ "id": id }),
                Parent::Id(parent) => json!({ "id": id, "parent": parent }),
                Parent::Path(names) => json!({ "id": id, "parentPath": names }),
            };
            with_fields(given(place), fields)?
        }
        CreatePerson { id, unit, job_title, fields } => {
            with_fields(given(json!({ "id": id, "unit": unit, "jobTitle": job_title })), fields)?
        }
        CreatePersonUnder { superior, id, unit, job_title, fields } => {
            with_fields(given(json!({ "id": id, "unit": unit, "jobTitle": job_title, "superior": superior })), fields)?
        }
        CreateGroup { id, unit, fields } => with_fields(given(json!({ "id": id, "unit": unit })), fields)?,
        UpdateUnit { id, fields } | UpdatePerson { id, fields } => with_fields(json!({ "id": id }), fields)?,
        UpdateGroup { id, unit, fields } => with_fields(
            unit.as_ref().map_or_else(|| json!({ "id": id }), |unit| json!({ "id": id, "unit": unit })),
            fields,
        )?,
        MoveUnit { id, parent } => json!({ "id": id, "parent": parent }),
        RemoveUnit { id, recursive } => json!({ "id": id, "recursive": recursive }),
        RemovePerson { id } | RemoveGroup { id } | RemoveReviewerTable { id } | RemoveSite { id } => {
            json!({ "id": id })
        }
        AddMembers { unit, people, job_title, chief } => {
            let mut input = given(json!({ "unit": unit, "people": people, "chief": chief }));
            if let Some(title) = job_title {
                input["jobTitle"] = json!(title);
            }
            input
        }
        RemoveMembers { unit, people } => json!({ "unit": unit, "people": people }),
        MoveMembers { from, to, people } => json!({ "from": from, "to": to, "people": people }),
        SetPrimaryUnit { person, unit } => json!({ "person": person, "unit": unit }),
        AddToGroup { group, entries } | RemoveFromGroup { group, entries } => {
            json!({ "group": group, "entries": nodes(entries) })
        }
        AddRelations { person, relations }
        | RemoveRelations { person, relations }
        | SetRelations { person, relations } => {
            let Relations { superiors, subordinates, colleagues } = relations;
            given(
                json!({ "person": person, "superiors": superiors, "subordinates": subordinates, "colleagues": colleagues }),
            )
        }
        SetReviewerTable { id, name, rules } => {
            json!({ "id": id, "name": name, "rules": rules.iter().map(rule).collect::<Result<Value>>()? })
        }
        Grant { to, namespace, resource, resource_type, actions, inherit } => json!({
            "to": node(to), "namespace": namespace, "resource": resource,
            "type": enum_name(resource_type), "actions": actions, "inherit": inherit,
        }),
        ExtendGrant { to, namespace, resource, resource_type, actions, inherit } => given(json!({
            "to": node(to), "namespace": namespace, "resource": resource,
            "type": resource_type.map(enum_name), "actions": actions, "inherit": inherit,
        })),
        Revoke { from, namespace, resource, actions } => {
            given(json!({ "from": node(from), "namespace": namespace, "resource": resource, "actions": actions }))
        }
        SetSite { id, title, url } => json!({ "id": id, "title": title, "url": url }),
        PublishNotice { to, payload } => json!({ "to": node(to), "payload": payload }),
        OffboardPerson { id, successor } => given(json!({ "id": id, "successor": successor })),
        MergePeople { from, into } | MergeUnits { from, into } => json!({ "from": from, "into": into }),
        Until { command, until } => {
            let mut input = input_of(command)?;
            let key = if matches!(**command, UpdatePerson { .. }) { "standInUntil" } else { "until" };
            input[key] = json!(until.map(spell_time));
            input
        }
        _ => return Err(not_in_schema("change")),
    })
}

/// An import also sets marks of its own, which no input has.
fn with_fields(mut input: Value, fields: &Fields) -> Result<Value> {
    let mut attributes = Map::new();
    for (field, value) in fields.set.iter().filter(|(field, _)| field.spec().is_given()) {
        if let Field::Attribute(key) = field {
            attributes.insert(key.to_string(), value_of(value)?);
        } else {
            input[field.spec().name()] = value_of(value)?;
        }
    }
    if !attributes.is_empty() {
        input["attributes"] = attributes.into();
    } else if fields.clear_attributes {
        input["attributes"] = Value::Null;
    }
    Ok(input)
}

fn value_of(input: &Input) -> Result<Value> {
    Ok(match input {
        Input::Null => Value::Null,
        Input::Text(text) | Input::Person(text) => json!(text),
        Input::Number(number) => json!(number),
        Input::Flag(flag) => json!(flag),
        Input::UnitKind(kind) => enum_name(kind),
        Input::GroupKind(kind) => enum_name(kind),
        Input::Tags(tags) => json!(tags),
        Input::Translations(all) => all.iter().map(|one| given(json!(one))).collect(),
        Input::Json(json) => json.clone(),
        _ => return Err(not_in_schema("value")),
    })
}

fn rule(RuleInput { step, covers, reviewers }: &RuleInput) -> Result<Value> {
    let source = |source: &ReviewerSource<String>| {
        Ok(match source {
            ReviewerSource::Person(id) => json!({ "person": id }),
            ReviewerSource::Group(id) => json!({ "group": id }),
            ReviewerSource::Superior(nth) => json!({ "superior": nth }),
            ReviewerSource::Chief(nth) => json!({ "chief": nth }),
            ReviewerSource::Manager(nth) => json!({ "manager": nth }),
            _ => return Err(not_in_schema("source of reviewers")),
        })
    };
    let reviewers = reviewers.iter().map(source).collect::<Result<Value>>()?;
    Ok(given(json!({ "step": step, "covers": nodes(covers), "reviewers": reviewers })))
}
