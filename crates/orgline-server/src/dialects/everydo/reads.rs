use orgline_core::{Field, Filter, NodeNo, NodeRef, NodeType, Refusal, Search};
use serde_json::{Map, Value, json};

use super::names::{HOME, home, objects, translate};
use crate::dialects::{
    Result,
    params::Params,
    reader::{Reader, id_of},
};

/// The `number` of someone who has no sort position.
const UNORDERED: i64 = i64::MAX;

const OBJECT_TYPES: [(&str, NodeType); 3] =
    [("ou", NodeType::Unit), ("group", NodeType::Group), ("person", NodeType::Person)];

type Read = fn(&Reader, &Params) -> Result<Value>;

pub(super) fn named(operation: &str) -> Option<Read> {
    Some(match operation {
        "get_objects_info" => get_objects_info,
        "list_groups_members" => list_groups_members,
        "get_ou_detail" => get_ou_detail,
        "list_relations" => list_relations,
        "search" => search,
        "list_person_ougroups" => list_person_ougroups,
        _ => return None,
    })
}

fn get_objects_info(reader: &Reader, params: &Params) -> Result<Value> {
    let found = objects(&reader.view, params)?.into_iter().filter_map(|node| reader.view.resolve(&node).ok());
    infos(reader, found).map(Value::Array)
}

fn list_groups_members(reader @ Reader { view, .. }: &Reader, params: &Params) -> Result<Value> {
    let mut answer = Map::new();
    for id in params.required_list("groups")? {
        if let Some(group) = view.find(NodeType::Group, &id) {
            answer.insert(id, reader.ids(view.members(group, false, false).to_vec())?.into());
        }
    }
    Ok(answer.into())
}

fn get_ou_detail(reader @ Reader { view, .. }: &Reader, params: &Params) -> Result<Value> {
    let id = params.required("ou_id")?;
    let unit = view.resolve(&translate(view, NodeRef::unit(&id))?)?;
    let include_disabled = include_disabled(params)?;
    Ok(json!({
        "id": id,
        "title": reader.object(unit)?.name(),
        "users": reader.ids(view.members(unit, false, include_disabled).to_vec())?,
        "groups": reader.ids(view.kept_groups(unit, None).to_vec())?,
        "ous": reader.ids(view.children(unit, include_disabled).to_vec())?,
    }))
}

fn list_relations(reader @ Reader { view, .. }: &Reader, params: &Params) -> Result<Value> {
    let person = view.resolve(&NodeRef::person(params.required("person")?))?;
    let asked = params.list("relation")?.filter(|asked| !asked.is_empty());
    let mut answer = Map::new();
    for relation in asked.unwrap_or_else(|| ["superior", "subordinate", "colleague"].map(String::from).into()) {
        let people = match relation.as_str() {
            "superior" => view.superiors(person),
            "subordinate" => view.subordinates(person, false, false).to_vec(),
            "colleague" => view.colleagues(person),
            other => {
                return Err(Refusal::invalid(format!(
                    "a relation is superior, subordinate or colleague, not {other:?}"
                )));
            }
        };
        answer.insert(relation, reader.ids(people)?.into());
    }
    Ok(answer.into())
}

fn search(reader @ Reader { view, .. }: &Reader, params: &Params) -> Result<Value> {
    let id = params.text("ou")?.unwrap_or_else(|| HOME.into());
    let under = Some(view.resolve(&translate(view, NodeRef::unit(id))?)?);
    let deep = match params.text("scope")?.as_deref() {
        None | Some("onelevel") => false,
        Some("subtree") => true,
        Some(other) => return Err(Refusal::invalid(format!("the scope is onelevel or subtree, not {other:?}"))),
    };
    let types = object_types(params)?;
    let include_disabled = include_disabled(params)?;
    let found = match params.text("q")?.filter(|text| !text.trim().is_empty()) {
        Some(text) => {
            let mut search = Search::of(text);
            (search.under, search.deep, search.types, search.include_disabled) = (under, deep, types, include_disabled);
            view.search(&search).to_vec()
        }
        None => {
            let mut filter = Filter::default();
            (filter.within, filter.deep, filter.include_disabled) = (under, deep, include_disabled);
            types.into_iter().flat_map(|node_type| view.list(node_type, &filter, None).to_vec()).collect()
        }
    };
    Ok(json!({ "count": found.len(), "result": infos(reader, found)? }))
}

fn list_person_ougroups(reader @ Reader { view, .. }: &Reader, params: &Params) -> Result<Value> {
    let person = view.resolve(&NodeRef::person(params.required("person")?))?;
    let home = home(view);
    let (mut units, mut groups) = (Vec::new(), Vec::new());
    for node in view.flat_groups(person) {
        let ids = if node.node_type() == NodeType::Unit { &mut units } else { &mut groups };
        ids.push(shown_id(reader, home, node)?);
    }
    Ok(json!({ "ous": units, "groups": groups }))
}

/// The vendor's page misspells it, and programs send either.
fn include_disabled(params: &Params) -> Result<bool> {
    Ok(params.flag("include_disabled")?.or(params.flag("include_diabled")?).unwrap_or(false))
}

fn object_types(params: &Params) -> Result<Vec<NodeType>> {
    let asked = params.list("object_type")?.unwrap_or_default();
    if let Some(other) = asked.iter().find(|asked| OBJECT_TYPES.iter().all(|(name, _)| name != asked)) {
        return Err(Refusal::invalid(format!("an object_type is ou, group or person, not {other:?}")));
    }
    let wanted = OBJECT_TYPES.iter().filter(|(name, _)| asked.is_empty() || asked.iter().any(|asked| asked == name));
    Ok(wanted.map(|&(_, node_type)| node_type).collect())
}

fn infos(reader @ Reader { view, .. }: &Reader, nodes: impl IntoIterator<Item = NodeNo>) -> Result<Vec<Value>> {
    let home = home(view);
    let info = |node: NodeNo| {
        let profile = reader.object(node)?;
        let is_person = node.node_type() == NodeType::Person;
        let parent = if is_person { view.primary_unit(node) } else { view.parent(node) };
        let mut info = json!({
            "id": shown_id(reader, home, node)?,
            "object_type": OBJECT_TYPES.iter().find(|(_, it)| *it == node.node_type()).map(|(name, _)| name),
            "parent": parent.map(|unit| shown_id(reader, home, unit)).transpose()?.unwrap_or_default(),
            "title": profile.name(),
        });
        if is_person {
            info["disable"] = profile.disabled().into();
            info["email"] = profile.text(&Field::Email).into();
            info["mobile"] = profile.text(&Field::Mobile).into();
            info["phone"] = profile.text(&Field::Phone).into();
            info["number"] = profile.order().map_or(UNORDERED, |order| order as i64).into();
            info["xmpp_username"] = profile.attributes().remove("xmpp_username").unwrap_or_default();
        }
        Ok(info)
    };
    nodes.into_iter().map(info).collect()
}

fn shown_id(reader: &Reader, home: Option<NodeNo>, node: NodeNo) -> Result<String> {
    if Some(node) == home { Ok(HOME.into()) } else { id_of(&reader.view, node) }
}
