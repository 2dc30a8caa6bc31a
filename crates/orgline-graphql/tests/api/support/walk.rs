//! Selections made from the schema itself, so that a new field joins the tests unasked.

use super::{Caller, Value, arguments::samples};
use std::collections::BTreeMap;

pub(crate) const INTROSPECTION: &str = "{ __schema { types {
    name kind description
    possibleTypes { name }
    fields { name description type { ...Type } args { name description type { ...Type } } }
    inputFields { name description }
    enumValues { name description }
} } }
fragment Type on __Type { name ofType { name ofType { name ofType { name } } } }";

/// The types that a cache knows by their ids.
pub(crate) const ENTITIES: [&str; 5] = ["Unit", "Person", "Group", "Site", "ReviewerTable"];

pub(crate) struct Schema(pub(crate) BTreeMap<String, Value>);

pub(crate) fn name(described: &Value) -> &str {
    described["name"].as_str().unwrap()
}

pub(crate) fn items<'a>(described: &'a Value, list: &str) -> &'a [Value] {
    described[list].as_array().map_or(&[], Vec::as_slice)
}

/// The type of a field, without its lists and marks.
pub(crate) fn type_of(field: &Value) -> &str {
    std::iter::successors(Some(&field["type"]), |ty| ty.get("ofType")).find_map(|ty| ty["name"].as_str()).unwrap()
}

impl Schema {
    pub(crate) async fn read(caller: &Caller) -> Schema {
        let data = caller.ask(INTROSPECTION).await;
        let own = items(&data["__schema"], "types").iter().filter(|ty| !name(ty).starts_with("__"));
        Schema(own.map(|ty| (name(ty).to_owned(), ty.clone())).collect())
    }

    pub(crate) fn fields(&self, type_name: &str) -> &[Value] {
        items(&self.0[type_name], "fields")
    }

    /// Each field with each of its sample arguments, under the aliases `FIELD_0` and on.
    /// Entities are followed `depth` times, and from there on only their ids are selected.
    pub(crate) fn every_field(&self, type_name: &str, depth: usize) -> Vec<String> {
        let variants = |field| {
            let samples = samples(type_name, field).into_iter().enumerate();
            samples.map(move |(n, arguments)| self.call(field, n, &arguments, depth))
        };
        self.fields(type_name).iter().flat_map(variants).collect()
    }

    /// The field with those arguments, under the alias `FIELD_N`.
    pub(crate) fn call(&self, field: &Value, n: usize, arguments: &str, depth: usize) -> String {
        let (field_name, inner) = (name(field), self.selection(type_of(field), depth));
        match arguments.trim() {
            "" => format!("{field_name}_{n}: {field_name} {inner}"),
            arguments => format!("{field_name}_{n}: {field_name}({arguments}) {inner}"),
        }
    }

    /// The braces that follow a field of that type.
    pub(crate) fn selection(&self, type_name: &str, depth: usize) -> String {
        let is_entity = type_name == "OrgNode" || ENTITIES.contains(&type_name);
        let inner = match self.0[type_name]["kind"].as_str().unwrap() {
            _ if is_entity && depth == 0 => "__typename id".into(),
            "OBJECT" => self.every_field(type_name, depth - usize::from(is_entity)).join(" "),
            // Their fields of one name differ in type, so each takes aliases of its own.
            "INTERFACE" if !is_entity => {
                let own = |member| {
                    self.every_field(member, depth).iter().map(|field| format!("{member}_{field} ")).collect::<String>()
                };
                let members = items(&self.0[type_name], "possibleTypes").iter().map(name);
                members.map(|member| format!("... on {member} {{ {} }}", own(member))).collect()
            }
            "INTERFACE" => {
                let members = items(&self.0[type_name], "possibleTypes").iter().map(name);
                members.map(|member| format!("... on {member} {}", self.selection(member, depth))).collect()
            }
            _ => return String::new(),
        };
        format!("{{ {inner} }}")
    }
}
