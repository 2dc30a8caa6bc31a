//! Random writes over a few ids and texts, so that they often meet.

use crate::support::{APPLY, Caller, Value, json};
use fastrand::Rng;
use orgline_core::{Field, NodeType};

const KINDS: usize = 31;

/// Set `ORGLINE_TEST_SEEDS` for a longer search.
pub(crate) fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("ORGLINE_TEST_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

/// The samples name the people up to this number.
const NAMED_PEOPLE: usize = 6;

pub(crate) struct Random {
    rng: Rng,
    /// How many ids of people it uses.
    people: usize,
    /// The fields of people that it gives other values than its seed would.
    disguised: &'static [&'static str],
}

impl Random {
    pub(crate) fn new(seed: u64) -> Random {
        Random::with_people(seed, NAMED_PEOPLE)
    }

    pub(crate) fn with_people(seed: u64, people: usize) -> Random {
        Random { rng: Rng::with_seed(seed), people, disguised: &[] }
    }

    /// The same writes with the same outcomes, but for the values of these fields.
    pub(crate) fn disguising(self, disguised: &'static [&'static str]) -> Random {
        Random { disguised, ..self }
    }

    fn disguise(&self, mut change: Value) -> Value {
        fn alter(value: &mut Value) {
            match value {
                // As a login it must clash with that id all the same.
                Value::String(text) if text == "p4" => {}
                Value::String(text) => *text = text.to_lowercase().chars().rev().chain(text.chars().take(1)).collect(),
                Value::Number(number) => *value = json!(100 - number.as_i64().unwrap()),
                Value::Array(items) => items.iter_mut().for_each(alter),
                Value::Object(members) => members.values_mut().for_each(alter),
                _ => {}
            }
        }
        let inputs = change.as_object_mut().unwrap().iter_mut().filter(|(name, _)| name.ends_with("Person"));
        for (field, value) in inputs.flat_map(|(_, input)| input.as_object_mut().unwrap()) {
            if self.disguised.iter().any(|name| name.split('.').next() == Some(field)) {
                alter(value);
            }
        }
        change
    }

    /// A directory that uses most of the ids.
    pub(crate) async fn directory(&mut self) -> Caller {
        let caller = Caller::empty().await;
        let unit = |n: usize, name| json!({ "createUnit": { "id": format!("u{n}"), "name": name, "parent": n.checked_sub(1).map(|n| format!("u{}", n / 2)) } });
        let mut changes: Vec<_> =
            ["Ada", "Bo", "Cy", "Ada", "Di"].into_iter().enumerate().map(|(n, name)| unit(n, name)).collect();
        for n in 0..5 {
            changes.push(
                json!({ "createPerson": { "id": format!("p{n}"), "name": self.name(), "unit": format!("u{n}") } }),
            );
        }
        for (n, kind) in ["GROUP", "ROLE", "LICENSE"].into_iter().enumerate() {
            changes.push(json!({ "createGroup": { "id": format!("g{n}"), "name": self.name(), "kind": kind } }));
        }
        // A line that is deep enough for a manager to be passed over, with siblings to sort.
        for (person, superior) in [("p1", "p0"), ("p2", "p1"), ("p3", "p1")] {
            changes.push(json!({ "setRelations": { "person": person, "superiors": [superior] } }));
        }
        changes.extend((NAMED_PEOPLE..self.people).map(|n| self.further_person(n)));
        caller.apply(changes).await;
        for kind in [7, 14, 16, 19, 21].repeat(4) {
            caller.respond(APPLY, json!({ "changes": [self.change(kind)] })).await;
        }
        caller
    }

    /// With values for the filters to tell apart.
    fn further_person(&mut self, n: usize) -> Value {
        let superior = format!("p{}", self.pick(&[0, 1, 2, if n > NAMED_PEOPLE { n - 1 } else { 3 }]));
        let change = json!({ "createPerson": {
            "id": format!("p{n}"), "name": self.name(), "unit": self.id("u", 5), "superior": self.mostly(superior),
            "jobTitle": self.pick(&[None, Some("Lead")]), "location": self.address(), "tags": [self.name()],
            "attributes": { "desk": self.rng.usize(..3) }, "external": self.rng.bool(),
        } });
        self.disguise(change)
    }

    /// Tries writes until one is stored, and gives it.
    pub(crate) async fn commit(&mut self, caller: &Caller) -> Value {
        let before = caller.revision();
        for _ in 0..1000 {
            let (query, variables) = self.write(before);
            let response = caller.respond(query, variables.clone()).await;
            assert!(response.get("data").is_some(), "{variables} gave {response}");
            if caller.revision() > before {
                return variables;
            }
        }
        panic!("none of 1,000 random writes was stored after revision {before}");
    }

    fn write(&mut self, latest: u64) -> (&'static str, Value) {
        match self.rng.usize(..60) {
            0..4 => (
                "mutation($undo: Revision!) { revert(revision: $undo) { revision } }",
                json!({ "undo": latest - self.rng.u64(..3) }),
            ),
            4 => (
                "mutation($erase: ID!) { erasePerson(input: {id: $erase}) { revision } }",
                json!({ "erase": self.person() }),
            ),
            5 => (
                "mutation($notify: NodeRef!) { publishNotice(input: {to: $notify, payload: 1}) { revision } }",
                json!({ "notify": self.node() }),
            ),
            _ => {
                let count = self.pick(&[1, 1, 1, 2, 3]);
                let kinds: Vec<_> = (0..count).map(|_| self.rng.usize(..KINDS)).collect();
                (APPLY, json!({ "changes": kinds.into_iter().map(|kind| self.change(kind)).collect::<Vec<_>>() }))
            }
        }
    }

    pub(crate) fn any_change(&mut self) -> Value {
        let kind = self.rng.usize(..KINDS);
        self.change(kind)
    }

    /// Of the links that it gives, some end, long after the test.
    fn change(&mut self, kind: usize) -> Value {
        let change = self.lasting_change(kind);
        let mut change = self.disguise(change);
        let (name, input) = change.as_object_mut().unwrap().iter_mut().next().unwrap();
        let key = match name.as_str() {
            "addMembers" | "addToGroup" | "grant" => "until",
            "updatePerson" if input["standIn"].is_string() => "standInUntil",
            _ => return change,
        };
        // Drawn apart, so that the changes of a seed stay the same.
        match Rng::with_seed(self.rng.get_seed()).usize(..6) {
            0 => input[key] = Value::Null,
            year @ 1..3 => input[key] = json!(format!("203{year}-01-01T00:00:00Z")),
            _ => {}
        }
        change
    }

    fn lasting_change(&mut self, kind: usize) -> Value {
        let (unit, person, group, fact) = (self.unit(), self.person(), self.id("g", 4), self.id("t", 2));
        let (people, other_unit) = (json!([self.person()]), self.unit());
        // Removals are rarer, or the directory would run empty.
        let kind = if [3, 6, 13, 20, 26, 28, 30].contains(&kind) && self.rng.usize(..3) > 0 { kind - 1 } else { kind };
        match kind {
            0 => {
                json!({ "createUnit": { "id": unit, "name": self.name(), "parent": self.mostly(other_unit), "code": self.code() } })
            }
            1 => {
                json!({ "updateUnit": self.update(unit, NodeType::Unit, &["kind"]) })
            }
            2 => json!({ "moveUnit": { "id": unit, "parent": self.mostly(other_unit) } }),
            3 => json!({ "removeUnit": { "id": unit, "recursive": self.rng.bool() } }),
            4 => json!({ "createPerson": { "id": person, "name": self.name(), "unit": self.mostly(unit) } }),
            5 => {
                json!({ "updatePerson": self.update(person, NodeType::Person, &["disabled"]) })
            }
            6 => json!({ "removePerson": { "id": person } }),
            7 => {
                json!({ "addMembers": { "unit": unit, "people": people, "chief": self.rng.bool(), "jobTitle": self.pick(&[None, Some("Lead")]) } })
            }
            8 => json!({ "removeMembers": { "unit": unit, "people": people } }),
            9 => json!({ "moveMembers": { "from": unit, "to": other_unit, "people": people } }),
            10 => json!({ "setPrimaryUnit": { "person": person, "unit": unit } }),
            11 => {
                json!({ "createGroup": { "id": group, "name": self.name(), "unit": self.mostly(unit), "kind": self.pick(&["GROUP", "JOB", "ROLE", "LICENSE"]) } })
            }
            12 => json!({ "updateGroup": self.update(group, NodeType::Group, &["unit"]) }),
            13 => json!({ "removeGroup": { "id": group } }),
            14 => json!({ "addToGroup": { "group": group, "entries": [self.node()] } }),
            15 => json!({ "removeFromGroup": { "group": group, "entries": [self.node(), self.node()] } }),
            16..19 => {
                json!({ (["addRelations", "removeRelations", "setRelations"][kind - 16]): { "person": person, (self.pick(&["superiors", "subordinates", "colleagues"])): people } })
            }
            19 => {
                json!({ "setReviewerTable": { "id": fact, "name": self.name(), "rules": [self.rule(), self.rule()] } })
            }
            20 => json!({ "removeReviewerTable": { "id": fact } }),
            21 => {
                json!({ "grant": { "to": self.node(), "namespace": self.id("n", 2), "resource": self.resource(), "type": self.pick(&[None, Some("DATA"), Some("MENU")]), "actions": [self.pick(&["read", "write", "*"])], "inherit": self.pick(&[None, Some(false), Some(true)]) } })
            }
            22 => {
                json!({ "revoke": { "from": self.node(), "namespace": self.id("n", 2), "resource": self.resource() } })
            }
            23 => {
                json!({ "setSite": { "id": fact, "title": self.name(), "url": self.pick(&["https://a.example", "https://b.example"]) } })
            }
            24 => json!({ "removeSite": { "id": fact } }),
            25 => json!({ "updatePerson": { "id": person, "disabled": self.rng.usize(..3) == 0 } }),
            26 => json!({ "offboardPerson": { "id": person, "successor": self.mostly(people[0].clone()) } }),
            27 => {
                let (login, email) = (self.login(), self.address());
                json!({ "updatePerson": { "id": person, "login": self.mostly(login), "email": self.mostly(email) } })
            }
            28 => json!({ "mergeUnits": { "from": unit, "into": other_unit } }),
            29 => {
                let login = self.login();
                json!({ "createPerson": { "id": person, "name": self.name(), "superior": people[0], "login": self.mostly(login) } })
            }
            _ => json!({ "mergePeople": { "from": person, "into": people[0] } }),
        }
    }

    /// Of any field in the core's table, or one of the `further` ones.
    fn update(&mut self, id: String, node_type: NodeType, further: &[&'static str]) -> Value {
        // A group's kind cannot change.
        let own = Field::given().filter(|field| field.belongs_to(node_type) && **field != Field::Kind);
        let own: Vec<_> = own.map(|field| field.spec().name()).collect();
        let field = self.pick(&[&own, further, &["name", "order", "attributes"]].concat());
        let value = match field {
            "name" => return json!({ "id": id, "name": self.name() }),
            "kind" => return json!({ "id": id, "kind": self.pick(&["COMPANY", "DEPARTMENT"]) }),
            "disabled" | "external" => return json!({ "id": id, field: self.rng.bool() }),
            "order" => json!(self.rng.usize(..4)),
            "code" => json!(self.code()),
            "externalId" => json!(self.id("x", 2)),
            "attributes" => json!({ "desk": self.rng.usize(..3) }),
            "translations" => json!([{ "locale": "zh", "name": self.name() }]),
            "tags" => json!([self.name()]),
            "owner" | "standIn" => json!(self.person()),
            "unit" => json!(self.unit()),
            "login" => json!(self.login()),
            _ => json!(self.address()),
        };
        json!({ "id": id, field: self.mostly(value) })
    }

    fn rule(&mut self) -> Value {
        let nth = self.rng.usize(1..3);
        let sources = [
            json!({ "person": self.person() }),
            json!({ "group": self.id("g", 4) }),
            json!({ "superior": nth }),
            json!({ "chief": nth }),
            json!({ "manager": nth }),
        ];
        json!({ "step": self.pick(&[None, Some("s")]), "covers": [self.node()], "reviewers": [self.pick(&sources)] })
    }

    fn node(&mut self) -> Value {
        let nodes =
            [json!({ "unit": self.unit() }), json!({ "person": self.person() }), json!({ "group": self.id("g", 4) })];
        self.pick(&nodes)
    }

    fn unit(&mut self) -> String {
        self.id("u", 6)
    }

    fn person(&mut self) -> String {
        let among = if self.people > NAMED_PEOPLE && self.rng.bool() { self.people } else { NAMED_PEOPLE };
        self.id("p", among)
    }

    fn code(&mut self) -> Option<&'static str> {
        self.pick(&[None, Some("c0"), Some("c1")])
    }

    /// One is also an id.
    fn login(&mut self) -> &'static str {
        self.pick(&["kim", "Kim", "lee", "p4"])
    }

    fn address(&mut self) -> &'static str {
        self.pick(&["a@example.com", "A@example.com", "b@example.org"])
    }

    fn resource(&mut self) -> &'static str {
        self.pick(&["books:*", "books:1"])
    }

    fn name(&mut self) -> &'static str {
        self.pick(&["Ada", "Bo", "Cy", "张三"])
    }

    fn id(&mut self, prefix: &str, count: usize) -> String {
        format!("{prefix}{}", self.rng.usize(..count))
    }

    fn mostly<T>(&mut self, value: T) -> Option<T> {
        (self.rng.usize(..5) > 0).then_some(value)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }
}
