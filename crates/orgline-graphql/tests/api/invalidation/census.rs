//! Every answer that a cache could hold, and which of them an invalidation names.

use crate::support::{
    Caller, Value,
    arguments::{samples, varied},
    json,
    walk::{Schema, name},
};
use async_graphql::parser::{parse_query, types::Selection};
use fastrand::Rng;
use orgline_engine::{DEFAULT_TENANT, Identity, PersonBy};
use std::collections::BTreeMap;

/// What a feed selects.
pub(super) const MESSAGE: &str = "{ revision stale { typename id fields only } }";

/// The names that callers sign in with. The random writes give them to people and take them away.
const VIEWERS: [(PersonBy, &str); 6] = [
    (PersonBy::Login, "kim"),
    (PersonBy::Login, "p1"),
    (PersonBy::Login, "p4"),
    (PersonBy::Login, "p5"),
    (PersonBy::Email, "a@example.com"),
    (PersonBy::ExternalId, "x0"),
];

/// A type and an id.
type Object = (String, Option<String>);

/// Each object with its answers by alias.
pub(super) type Answers = BTreeMap<Object, Value>;

/// One answer that differs between two states.
pub(super) struct Difference {
    /// As `Type.field`.
    pub field: String,
    /// Whether a client that goes by `only` would drop it.
    pub is_named: bool,
    /// The arguments by which it was named, if it took any.
    pub named_by: Vec<String>,
    pub how: String,
}

pub(super) struct Census {
    root: String,
    objects: String,
    /// By type and alias.
    arguments: BTreeMap<(String, String), Value>,
}

impl Census {
    /// Each field with its samples, and each list with random arguments besides.
    pub(super) async fn new(caller: &Caller, seed: u64) -> Census {
        let (schema, mut rng, mut arguments) = (Schema::read(caller).await, Rng::with_seed(seed), BTreeMap::new());
        let mut calls = |parent: &str, type_name: &str, variations: usize| {
            let mut calls = Vec::new();
            for field in schema.fields(parent) {
                let random = (0..variations).filter_map(|_| varied(&schema, parent, field, &mut rng));
                for (n, given) in samples(parent, field).into_iter().chain(random).enumerate() {
                    arguments.insert((type_name.to_owned(), format!("{}_{n}", name(field))), parsed(&given));
                    calls.push(schema.call(field, n, &given, 0));
                }
            }
            calls
        };
        let mut all = |type_name| format!("{{ id {} }}", calls(type_name, type_name, 3).join(" "));
        let objects = format!(
            "{{ Unit: units(filter: {{includeDisabled: true}}) {{ nodes {} }}
                Person: people(filter: {{includeDisabled: true}}) {{ nodes {} }}
                Group: groups {{ nodes {} }} Site: sites {} ReviewerTable: reviewerTables {} }}",
            all("Unit"),
            all("Person"),
            all("Group"),
            all("Site"),
            all("ReviewerTable"),
        );
        // A root field that fails may null all of its request, so each stands under an `asOf` of its own.
        let fields = calls("Directory", "Query", 12).into_iter();
        let apart =
            fields.map(|field| format!("{}: asOf(revision: $at) {{ {field} }} ", field.split(':').next().unwrap()));
        Census { root: format!("query($at: Revision) {{ {} }}", apart.collect::<String>()), objects, arguments }
    }

    pub(super) async fn take(&self, caller: &Caller) -> Answers {
        let mut response = caller.respond(&self.root, json!({ "at": caller.revision() })).await;
        assert!(response["data"].is_object(), "{}", response["errors"]);
        let mut root = response["data"].take();
        for error in response["errors"].as_array().into_iter().flatten() {
            root[error["path"][0].as_str().unwrap()] = error["extensions"]["code"].clone();
        }
        for (n, (by, name)) in VIEWERS.into_iter().enumerate() {
            if let Some(viewer) = viewer(caller, by, name).await {
                root[format!("viewer_{n}")] = viewer;
            }
        }
        let mut answers = Answers::from([(("Query".into(), None), root)]);
        for (type_name, list) in caller.ask(&self.objects).await.as_object().unwrap() {
            for object in list.get("nodes").unwrap_or(list).as_array().unwrap() {
                answers.insert((type_name.clone(), object["id"].as_str().map(String::from)), object.clone());
            }
        }
        answers
    }

    pub(super) fn differences(&self, before: &Answers, after: &Answers, stale: &Value) -> Vec<Difference> {
        let mut found = Vec::new();
        for (object, old) in before {
            let Some(new) = after.get(object) else {
                let (is_named, how) = (entries(stale, object, None).next().is_some(), format!("{object:?} is gone"));
                found.push(Difference { field: object.0.clone(), is_named, named_by: Vec::new(), how });
                continue;
            };
            for (alias, value) in old.as_object().unwrap() {
                // Only a viewer can be missing: one who is refused, and whose feed has ended.
                let Some(new) = new.get(alias).filter(|new| *new != value) else { continue };
                let field = alias.split('_').next().unwrap();
                let arguments = self.arguments.get(&(object.0.clone(), alias.clone())).unwrap_or(&Value::Null);
                let named_by = named_by(stale, object, field, arguments);
                found.push(Difference {
                    field: format!("{}.{field}", object.0),
                    is_named: named_by.is_some(),
                    named_by: named_by.unwrap_or_default(),
                    how: format!(
                        "{object:?} {field}({arguments}): {:.400} became {:.400}",
                        value.to_string(),
                        new.to_string()
                    ),
                });
            }
        }
        found
    }
}

/// What a request with that token is told. `None` if the token is refused.
async fn viewer(operator: &Caller, by: PersonBy, name: &str) -> Option<Value> {
    let mut identity = Identity::new(DEFAULT_TENANT, "someone");
    (identity.person, identity.person_by) = (Some(name.into()), by);
    let caller = operator.as_session(operator.session.engine().sign_in(identity).await.ok()?);
    Some(caller.ask("{ viewer { tenant actor scopes operator person { id } } }").await)
}

/// Arguments as a client library sees them.
pub(super) fn parsed(arguments: &str) -> Value {
    let document = parse_query(format!("{{ field(unused: 0 {arguments}) }}")).unwrap();
    let (_, operation) = document.operations.iter().next().unwrap();
    let Selection::Field(field) = &operation.node.selection_set.node.items[0].node else { unreachable!() };
    let given = field.node.arguments[1..].iter();
    given.map(|(name, value)| (name.node.to_string(), value.node.clone().into_json().unwrap())).collect()
}

/// The entries that name the field, or with `None` the whole object.
fn entries<'a>(stale: &'a Value, object: &'a Object, field: Option<&'a str>) -> impl Iterator<Item = &'a Value> {
    let (type_name, id) = object;
    stale.as_array().unwrap().iter().filter(move |entry| {
        let fields = entry["fields"].as_array().unwrap();
        entry["typename"] == **type_name
            && (entry["id"].is_null() || entry["id"].as_str() == id.as_deref())
            && (fields.is_empty() || fields.iter().any(|named| named.as_str() == field))
    })
}

/// The arguments of the call that make it stale, which are none if every call is. `None` if it is fresh.
pub(super) fn named_by(stale: &Value, object: &Object, field: &str, arguments: &Value) -> Option<Vec<String>> {
    let is_used = |named: &&str| {
        let (path, wanted) = named.split_once(':').map_or((*named, None), |(path, value)| (path, Some(value)));
        let given = path.split('.').fold(arguments, |value, name| &value[name]);
        !given.is_null() && wanted.is_none_or(|wanted| given == wanted)
    };
    let mut used = Vec::new();
    for entry in entries(stale, object, Some(field)) {
        let Some(only) = entry["only"].as_array() else { return Some(Vec::new()) };
        used.extend(only.iter().filter_map(Value::as_str).filter(is_used).map(String::from));
    }
    Some(used).filter(|used| !used.is_empty())
}
