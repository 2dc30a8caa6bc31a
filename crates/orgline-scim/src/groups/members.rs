//! A group's members: the people and groups that it lists. SCIM neither sees nor changes the units that it lists.
//!
//! A plain group that a ROLE or LICENSE group lists is still changed with WRITE alone.

use crate::{
    Error, ResourceType, Result,
    error::quote,
    filter::Condition,
    ids::{self, RESOURCES, Referent},
    patch::{Op, Operation},
    values::{self, items, member},
};
use orgline_core::{Command, Draft, NodeNo, NodeRef, View};
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// Of members, by the operations of one request that read the whole group. Other writes wait meanwhile.
const MAX_COMPARISONS: usize = 1_000_000;

pub(crate) fn find_member(view: &View, id: &str) -> Option<NodeNo> {
    RESOURCES.into_iter().find_map(|node_type| ids::find(view, node_type, id))
}

/// The disabled are among them. With `only`, the one of that id, which is found without reading the others.
pub(crate) fn members(view: &View, group: NodeNo, only: Option<&str>) -> Vec<NodeNo> {
    match only {
        Some(id) => Vec::from_iter(find_member(view, id).filter(|&member| view.groups_of(member).contains(&group))),
        None => {
            view.entries(group, true).to_vec().into_iter().filter(|it| RESOURCES.contains(&it.node_type())).collect()
        }
    }
}

pub(super) fn update(draft: &mut Draft, group: NodeNo, operations: &[Operation]) -> Result<()> {
    let mut edit = Edit { view: draft.view(), group, wanted: BTreeMap::new(), comparisons: 0 };
    for operation in operations.iter().filter(|operation| operation.attribute.name == "members") {
        edit.apply(operation)?;
    }
    // Only the net change is made, so that a member who is removed and added again keeps their link.
    let [joining, leaving] = [true, false].map(|is_in| edit.references(is_in));
    let group = ids::own_id(draft.view(), group);
    draft.decide(&Command::RemoveFromGroup { group: group.clone(), entries: leaving })?;
    draft.decide(&Command::AddToGroup { group, entries: joining })?;
    Ok(())
}

struct Edit<'v> {
    view: &'v View,
    group: NodeNo,
    /// Whether each node that an operation has touched is to be in the group.
    wanted: BTreeMap<NodeNo, bool>,
    comparisons: usize,
}

/// One member, as a client names them.
struct Given {
    id: String,
    /// SCIM 1.1 marks a member who goes.
    is_marked_to_go: bool,
}

impl Edit<'_> {
    fn apply(&mut self, operation: &Operation) -> Result<()> {
        if operation.part.is_some_and(|part| part.name != "value") {
            return Err(Error::mutability("a member can be added or removed, and not changed"));
        }
        let given = read_members(operation)?;
        match (operation.op, &operation.filter) {
            // A filter that fits everyone must not widen a removal that also names its members.
            (Op::Remove, Some(filter)) if !given.is_empty() => {
                return given.iter().try_for_each(|it| self.remove_if(filter, &it.id, None));
            }
            (Op::Remove, Some(filter)) => return self.remove_matching(filter),
            (Op::Replace, Some(filter)) => self.remove_matching(filter)?,
            _ => {}
        }
        let is_whole_list = operation.filter.is_none() && operation.part.is_none();
        match (operation.op, &operation.value) {
            (Op::Remove, None) if is_whole_list => self.remove_all()?,
            // A member was meant, and is missing. To take that for "all of them" would empty the group.
            (Op::Remove, None | Some(Value::Null)) => {
                return Err(Error::invalid_value("this remove names no member; to remove all, give no value"));
            }
            // Clients write null for the members when they rename a group.
            (Op::Replace, Some(Value::Null)) => {}
            (Op::Replace, _) if is_whole_list && !given.iter().any(|it| it.is_marked_to_go) => self.remove_all()?,
            _ => {}
        }
        given.iter().try_for_each(|it| self.set(&it.id, operation.op != Op::Remove && !it.is_marked_to_go))
    }

    fn set(&mut self, id: &str, is_in: bool) -> Result<()> {
        match ids::referent(self.view, &RESOURCES, id) {
            Referent::Node(node) => self.wanted.extend([(node, is_in)]),
            Referent::Unknown if is_in => {
                return Err(Error::invalid_value(format!("there is no User or Group with the id {}", quote(id))));
            }
            Referent::Gone | Referent::Unknown => {}
        }
        Ok(())
    }

    fn spend(&mut self, comparisons: usize) -> Result<()> {
        self.comparisons += comparisons;
        if self.comparisons > MAX_COMPARISONS {
            let cause = format!("the operations take more than {MAX_COMPARISONS} comparisons of members");
            return Err(Error::too_many(format!("{cause}; name the members by their value")));
        }
        Ok(())
    }

    /// The members, and all whom the operations so far have touched.
    fn everyone(&mut self) -> Result<Vec<NodeNo>> {
        self.spend(self.view.entries(self.group, true).total() + self.wanted.len())?;
        Ok(members(self.view, self.group, None).into_iter().chain(self.wanted.keys().copied()).collect())
    }

    fn remove_all(&mut self) -> Result<()> {
        self.wanted = self.everyone()?.into_iter().map(|node| (node, false)).collect();
        Ok(())
    }

    fn remove_matching(&mut self, filter: &Condition) -> Result<()> {
        if let Condition::Any(filters) = filter {
            return filters.iter().try_for_each(|filter| self.remove_matching(filter));
        }
        let url = filter.demands("$ref");
        match filter.demands("value").or(url.and_then(id_in_url)) {
            Some(id) => self.remove_if(filter, id, url),
            None => {
                let view = self.view;
                self.everyone()?.into_iter().try_for_each(|node| self.remove_if(filter, &ids::id_of(view, node), None))
            }
        }
    }

    fn remove_if(&mut self, filter: &Condition, id: &str, url: Option<&str>) -> Result<()> {
        self.spend(filter.comparisons())?;
        let Referent::Node(node) = ids::referent(self.view, &RESOURCES, id) else { return Ok(()) };
        let (kind, name) = (ResourceType::of(node), self.view.visible(node).name().to_owned());
        let url = url.map_or_else(|| format!("/{}/{id}", kind.endpoint()), String::from);
        if filter.holds(&json!({ "value": id, "$ref": url, "type": kind.name(), "display": name })) {
            self.wanted.insert(node, false);
        }
        Ok(())
    }

    fn references(&self, is_in: bool) -> Vec<NodeRef> {
        let nodes = self.wanted.iter().filter(|(_, wanted)| **wanted == is_in);
        nodes.map(|(&node, _)| NodeRef { node_type: node.node_type(), id: ids::own_id(self.view, node) }).collect()
    }
}

fn id_in_url(url: &str) -> Option<&str> {
    url.rsplit('/').next()
}

fn read_members(operation: &Operation) -> Result<Vec<Given>> {
    let read = |item: &Value| {
        let read = values::read(operation.attribute, item)?;
        let by_url = || id_in_url(read[0]["$ref"].as_str()?);
        let id = read[0]["value"].as_str().or_else(by_url).filter(|_| !item.is_array());
        let id = id.ok_or_else(|| Error::invalid_value("each member needs a value, which is their id"))?;
        let mark = item.as_object().and_then(|item| member(item, "operation")?.as_str());
        Ok(Given { id: id.into(), is_marked_to_go: mark.is_some_and(|mark| mark.eq_ignore_ascii_case("delete")) })
    };
    operation.value.iter().flat_map(items).map(read).collect()
}
