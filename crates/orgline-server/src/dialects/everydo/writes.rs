use std::{cmp::Reverse, sync::Arc};

use orgline_core::{Code, Command, Draft, NodeRef, NodeType, Refusal, Relations};
use orgline_engine::{Change, Document, ImportOptions, WriteOptions};
use serde_json::{Value, json};

use super::names::{HOME, home, objects};
use crate::dialects::{Result, call::Call, params::Params, reader::id_of};

pub(super) async fn sync(call: &Call) -> Result<()> {
    let Value::Array(mut details) = call.params.json("objects_detail")? else {
        return Err(Refusal::invalid("the parameter objects_detail must be a list"));
    };
    let view = call.session.view();
    let is_home = |detail: &Value| detail["id"] == HOME && detail["object_type"] == "ou";
    match home(&view).map(|root| id_of(&view, root)).transpose()? {
        Some(root) => {
            for detail in &mut details {
                if is_home(detail) {
                    detail["id"] = root.as_str().into();
                }
                if detail["parent"] == HOME {
                    detail["parent"] = root.as_str().into();
                }
            }
        }
        // An Everydo account is born with its root, so programs do not create it.
        None if details.iter().any(|detail| detail["parent"] == HOME) && !details.iter().any(is_home) => {
            details.push(json!({ "id": HOME, "object_type": "ou", "title": call.session.tenant() }));
        }
        None => {}
    }
    let mut options = ImportOptions::default();
    options.send_mail = call.params.flag("send_mail")?.unwrap_or(false);
    let document = Document::Json(json!({ "objects_detail": details }));
    let imported = call.session.import(document, options, WriteOptions::default(), Arc::new(|_, _| {})).await;
    imported.map(drop).map_err(|failure| failure.refusal)
}

/// Units go last and deepest first, so that one request can name a unit and all it holds, in any order.
pub(super) fn remove_objects(draft: &mut Draft, params: &Params) -> Result<()> {
    let view = draft.view();
    let mut nodes = objects(view, params)?.iter().map(|node| view.resolve(node)).collect::<Result<Vec<_>>>()?;
    nodes.sort_by_cached_key(|&node| ((node.node_type() == NodeType::Unit).then(|| Reverse(view.depth(node))), node));
    nodes.dedup();
    Change::check_count(nodes.len())?;
    for node in nodes {
        let id = id_of(draft.view(), node)?;
        draft.decide(&match node.node_type() {
            NodeType::Unit => Command::RemoveUnit { id, recursive: false },
            NodeType::Person => Command::RemovePerson { id },
            NodeType::Group => Command::RemoveGroup { id },
        })?;
    }
    Ok(())
}

/// The command for an operation on a group's members or a person's relations.
pub(super) fn link(operation: &str, params: &Params) -> Result<Command> {
    let (group, person) = (|| params.required("group"), || params.required("person"));
    let entries = || -> Result<_> { Ok(params.required_list("persons")?.into_iter().map(NodeRef::person).collect()) };
    let relations = || -> Result<_> {
        let superiors = params.list("superior")?;
        Ok(Relations { superiors, subordinates: params.list("subordinate")?, colleagues: params.list("colleague")? })
    };
    Ok(match operation {
        "add_group_members" => Command::AddToGroup { group: group()?, entries: entries()? },
        "remove_group_members" => Command::RemoveFromGroup { group: group()?, entries: entries()? },
        "add_relation" => Command::AddRelations { person: person()?, relations: relations()? },
        "remove_relation" => Command::RemoveRelations { person: person()?, relations: relations()? },
        _ => return Err(Refusal::new(Code::NotFound, format!("there is no operation {operation:?}"))),
    })
}
