//! Random valid documents, made from the schema itself.

use crate::support::{
    Value,
    arguments::{samples, varied},
    json,
    walk::{Schema, items, name, type_of},
};
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};

/// Their answers are secret, or differ from one call to the next.
const LEFT_OUT: [&str; 6] = ["job", "tokens", "tenants", "sources", "source", "verify"];

/// A document on its way.
pub(super) struct Document<'a> {
    schema: &'a Schema,
    rng: &'a mut Rng,
    /// Each with its type and its selection.
    fragments: Vec<(String, String)>,
    /// Each with its declaration and, unless its default stands, its value.
    variables: BTreeMap<&'static str, (&'static str, Option<Value>)>,
}

impl<'a> Document<'a> {
    pub(super) fn new(schema: &'a Schema, rng: &'a mut Rng) -> Document<'a> {
        Document { schema, rng, fragments: Vec::new(), variables: BTreeMap::new() }
    }

    pub(super) fn query(mut self) -> (String, Value) {
        let selection = self.selection("Query", 4);
        self.finish("query", &selection)
    }

    /// As a dry run, so that both executors try it on the same state.
    pub(super) fn mutation(mut self, change: Value) -> (String, Value) {
        self.variables.insert("change", ("Change!", Some(change)));
        let result = self.selection("WriteResult", 3);
        self.finish("mutation", &format!("{{ apply(changes: [$change], options: {{ dryRun: true }}) {result} }}"))
    }

    fn finish(self, kind: &str, selection: &str) -> (String, Value) {
        let declared: Vec<_> =
            self.variables.iter().map(|(name, (declared, _))| format!("${name}: {declared}")).collect();
        let declared = if declared.is_empty() { String::new() } else { format!("({})", declared.join(", ")) };
        let fragments = self.fragments.iter().enumerate();
        let fragments: String =
            fragments.map(|(at, (on, selection))| format!(" fragment F{at} on {on} {selection}")).collect();
        let values = self.variables.into_iter().filter_map(|(name, (_, value))| Some((name.to_owned(), value?)));
        (format!("{kind}{declared} {selection}{fragments}"), Value::Object(values.collect()))
    }

    fn selection(&mut self, parent: &str, depth: usize) -> String {
        let count = self.rng.usize(1..5);
        let parts: Vec<_> = (0..count).map(|_| self.part(parent, depth)).collect();
        format!("{{ {} }}", parts.join(" "))
    }

    fn part(&mut self, parent: &str, depth: usize) -> String {
        let is_interface = self.schema.0[parent]["kind"] == "INTERFACE";
        match self.rng.usize(..if is_interface { 5 } else { 14 }) {
            0 => format!("__typename{}", self.rng.choice(["", " @skip(if: true)", " @include(if: true)"]).unwrap()),
            1 | 2 if depth > 0 => self.fragment(parent, depth - usize::from(!is_interface)),
            3 if parent == "Query" => r#"__type(name: "OrgNode") { kind possibleTypes { name } }"#.into(),
            _ => self.field(parent, depth),
        }
    }

    fn fragment(&mut self, parent: &str, depth: usize) -> String {
        let (on, directive) = (self.condition(parent), self.directive());
        let earlier = self.fragments.iter().position(|(known, _)| *known == on);
        match (self.rng.usize(..4), earlier) {
            (0, _) => format!("...{directive} {}", self.selection(parent, depth.saturating_sub(1))),
            (1, _) => format!("... on {on}{directive} {}", self.selection(&on, depth.saturating_sub(1))),
            (2, Some(at)) => format!("...F{at}{directive}"),
            _ => {
                let selection = self.selection(&on, depth.saturating_sub(1));
                self.fragments.push((on, selection));
                format!("...F{}{directive}", self.fragments.len() - 1)
            }
        }
    }

    /// The type itself, one that implements it, or one that it implements.
    fn condition(&mut self, parent: &str) -> String {
        let implementors = |ty| items(ty, "possibleTypes").iter().map(name);
        let interfaces = self.schema.0.values().filter(|ty| implementors(ty).any(|member| member == parent)).map(name);
        let all: Vec<_> = implementors(&self.schema.0[parent]).chain(interfaces).chain([parent]).collect();
        all[self.rng.usize(..all.len())].into()
    }

    fn field(&mut self, parent: &str, depth: usize) -> String {
        let schema = self.schema;
        let is_leaf = |field: &Value| matches!(schema.0[type_of(field)]["kind"].as_str(), Some("SCALAR" | "ENUM"));
        let fits = |field: &&Value| !LEFT_OUT.contains(&name(field)) && (depth > 0 || is_leaf(field));
        let Some(field) = self.rng.choice(schema.fields(parent).iter().filter(fits).collect::<Vec<_>>()) else {
            return "__typename".into();
        };
        let arguments = self.arguments(parent, field);
        let inner = if is_leaf(field) { String::new() } else { self.selection(type_of(field), depth - 1) };
        let (key, directive) = (self.key(field, &arguments), self.directive());
        let arguments = if arguments.trim().is_empty() { String::new() } else { format!("({arguments})") };
        format!("{key}{}{arguments}{directive} {inner}", name(field))
    }

    /// An alias that two fields share only if they can be merged, or none where the name itself is such a key.
    fn key(&self, field: &Value, arguments: &str) -> String {
        let namesakes =
            self.schema.0.values().flat_map(|ty| items(ty, "fields")).filter(|other| name(other) == name(field));
        let types: BTreeSet<String> = namesakes.map(|other| other["type"].to_string()).collect();
        if arguments.is_empty() && types.len() == 1 {
            return String::new();
        }
        let asked = format!("{arguments}{}", field["type"]);
        let hash = asked.bytes().fold(0u64, |hash, byte| hash.wrapping_mul(131).wrapping_add(byte.into()));
        format!("{}_{hash:x}: ", name(field))
    }

    fn arguments(&mut self, parent: &str, field: &Value) -> String {
        let (revision, holder) = (self.rng.usize(..40), if parent == "Query" { "Directory" } else { parent });
        if self.rng.bool()
            && let Some(arguments) = varied(self.schema, holder, field, self.rng)
        {
            return arguments;
        }
        let mut arguments = match (parent, name(field)) {
            ("Query", "asOf" | "commit") => format!("revision: {revision}"),
            ("Query", "diff") => format!("from: {revision}"),
            ("Query", "effectiveDiff") => {
                format!(r#"from: "2025-01-01T00:00:{revision:02}Z", to: "2025-01-01T00:00:30Z""#)
            }
            ("Query", "turnover") => format!(r#"times: ["2025-01-01T00:00:{revision:02}Z", "2025-01-01T00:01:00Z"]"#),
            ("Query", "accessDuring") => {
                format!(r#"namespace: "n0", resource: "books:1", from: {{revision: {revision}}}"#)
            }
            ("Query", "membersDuring") => format!(r#"node: {{unit: "u0"}}, from: {{revision: {revision}}}"#),
            ("Query", "plan") => r#"id: "plan""#.into(),
            ("Query", "plans") => self.rng.choice(["", "state: DRAFT"]).unwrap().into(),
            ("Query", "history") => format!("newestFirst: {}", self.rng.bool()),
            _ => self.rng.choice(samples(holder, field)).unwrap(),
        };
        if items(field, "args").iter().any(|argument| name(argument) == "first") {
            arguments += &match self.rng.usize(..40) {
                0 => " first: -1".into(),
                1..10 => format!(" first: {}", self.variable("few", "Int!", Some(json!(2)))),
                10..20 => format!(" first: {}", self.variable("some", "Int = 3", None)),
                20..30 => " first: 1".into(),
                _ => String::new(),
            };
        }
        arguments
    }

    fn directive(&mut self) -> String {
        if self.rng.usize(..8) > 0 {
            return String::new();
        }
        let condition = match self.rng.usize(..3) {
            0 => self.variable("yes", "Boolean!", Some(json!(true))),
            1 => self.variable("no", "Boolean! = true", Some(json!(false))),
            _ => self.rng.bool().to_string(),
        };
        format!(" @{}(if: {condition})", if self.rng.bool() { "skip" } else { "include" })
    }

    fn variable(&mut self, name: &'static str, declared: &'static str, value: Option<Value>) -> String {
        self.variables.insert(name, (declared, value));
        format!("${name}")
    }
}
