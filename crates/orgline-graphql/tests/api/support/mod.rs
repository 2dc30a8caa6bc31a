//! A caller of the API, and a small company to ask about.

pub(crate) mod arguments;
pub(crate) mod random;
pub(crate) mod walk;

use futures_util::{StreamExt, stream::BoxStream};
use orgline_engine::{Clock, Config, DEFAULT_TENANT, Engine, Identity, Scope, Session, Storage};
use orgline_graphql::{Answer, Api, Request};
pub(crate) use serde_json::{Value, json};
use std::{sync::LazyLock, time::Duration};

/// 2025-01-01T00:00:00Z. Each request moves the clock on by a second.
const START: i64 = 1_735_689_600_000_000;
/// Only a fault makes a test wait this long.
pub(crate) const PATIENCE: Duration = Duration::from_secs(60);

static API: LazyLock<Api> = LazyLock::new(Api::default);

pub(crate) const COMPANY: &str = r#"mutation { apply(changes: [
    { createUnit: { id: "acme", name: "Acme", code: "AC" } }
    { createUnit: { id: "eng", name: "Engineering", parent: "acme", code: "ENG", externalId: "x-eng" } }
    { createUnit: { id: "web", name: "Web", parent: "eng" } }
    { createUnit: { id: "sales", name: "Sales", parent: "acme" } }
    { createUnit: { id: "emea", name: "EMEA", parent: "sales" } }
    { createUnit: { id: "legal", name: "Legal", parent: "acme" } }
    { createPerson: { id: "ann", name: "Ann Archer", unit: "acme" } }
    { createPerson: { id: "bob", name: "Bob Baker", unit: "eng" } }
    { createPerson: { id: "san", name: "张三", unit: "web", jobTitle: "Developer" } }
    { createPerson: { id: "eve", name: "Eve Ellis", unit: "emea" } }
    { createPerson: { id: "lee", name: "Lee Lawson", unit: "legal" } }
    { addMembers: { unit: "eng", people: ["bob"], chief: true } }
    { setRelations: { person: "bob", superiors: ["ann"], subordinates: ["san"] } }
    { createGroup: { id: "oncall", name: "On call", unit: "eng" } }
    { createGroup: { id: "responders", name: "Responders" } }
    { createGroup: { id: "builders", name: "Builders" } }
    { createGroup: { id: "counsel", name: "Counsel" } }
    { addToGroup: { group: "oncall", entries: [{ person: "san" }] } }
    { addToGroup: { group: "responders", entries: [{ group: "oncall" }] } }
    { addToGroup: { group: "builders", entries: [{ unit: "eng" }] } }
    { addToGroup: { group: "counsel", entries: [{ unit: "legal" }] } }
    { grant: { to: { unit: "eng" }, namespace: "git", resource: "repos:*", actions: ["push"] } }
    { setReviewerTable: { id: "leave", name: "Leave", rules: [{ covers: [{ unit: "acme" }], reviewers: [{ chief: 1 }] }] } }
    { setSite: { id: "wiki", title: "Wiki", url: "https://wiki.example" } }
]) { revision } }"#;

#[derive(Clone)]
pub(crate) struct Caller {
    pub(crate) api: Api,
    pub(crate) session: Session,
    clock: Clock,
}

impl Caller {
    /// The operator of an empty directory.
    pub(crate) async fn empty() -> Caller {
        let mut config = Config::new(Storage::Memory);
        let clock = Clock::frozen(START);
        (config.clock, config.background) = (clock.clone(), false);
        let session = Engine::open(config).await.unwrap().operator(DEFAULT_TENANT).await.unwrap();
        Caller { api: API.clone(), session, clock }
    }

    /// The operator of [`COMPANY`], at revision 1.
    pub(crate) async fn company() -> Caller {
        let caller = Caller::empty().await;
        caller.ask(COMPANY).await;
        caller
    }

    pub(crate) fn as_session(&self, session: Session) -> Caller {
        Caller { session, ..self.clone() }
    }

    pub(crate) async fn with_secret(&self, secret: &str) -> Caller {
        self.as_session(self.session.engine().authenticate(secret, None).await.unwrap())
    }

    pub(crate) async fn with_scope(&self, scope: Scope) -> Caller {
        self.with_secret(&self.session.create_token(scope.name(), &[scope], None).await.unwrap().secret).await
    }

    /// As someone whom an issuer vouches for.
    pub(crate) async fn signed_in(&self, login: &str, scopes: &[Scope]) -> Caller {
        let mut identity = Identity::new(DEFAULT_TENANT, login);
        (identity.person, identity.scopes) = (Some(login.into()), scopes.into());
        self.as_session(self.session.engine().sign_in(identity).await.unwrap())
    }

    pub(crate) async fn with_token(&self, input: &str) -> Caller {
        let made =
            self.ask(&format!(r#"mutation {{ createToken(input: {{name: "app", {input}}}) {{ secret }} }}"#)).await;
        self.with_secret(made["createToken"]["secret"].as_str().unwrap()).await
    }

    pub(crate) fn revision(&self) -> u64 {
        self.session.head().revision
    }

    pub(crate) async fn respond(&self, query: &str, variables: Value) -> Value {
        self.clock.set(self.clock.now() + 1_000_000);
        read(&self.api.run(&self.session, Request::new(query, variables)).await)
    }

    /// The data of a request that must raise no error.
    pub(crate) async fn ask_with(&self, query: &str, variables: Value) -> Value {
        data(self.respond(query, variables).await, query)
    }

    pub(crate) async fn ask(&self, query: &str) -> Value {
        self.ask_with(query, Value::Null).await
    }

    /// Runs one mutation field that must succeed.
    pub(crate) async fn write(&self, field: &str) {
        self.ask(&format!("mutation {{ {field} {{ revision }} }}")).await;
    }

    pub(crate) async fn apply(&self, changes: Vec<Value>) {
        self.ask_with(APPLY, json!({ "changes": changes })).await;
    }

    /// A draft, which may have problems.
    pub(crate) async fn plan(&self, id: &str, changes: Vec<Value>) {
        let input = json!({ "id": id, "name": id, "changes": changes });
        self.ask_with(
            "mutation($input: CreatePlanInput!) { createPlan(input: $input) { id } }",
            json!({ "input": input }),
        )
        .await;
    }

    /// Sets the clock to the start of that year, and waits for what is due by then.
    pub(crate) async fn go_to_year(&self, year: i16) {
        self.clock.set(format!("{year}-01-01T00:00:00Z").parse::<jiff::Timestamp>().unwrap().as_microsecond());
        self.apply(Vec::new()).await;
    }

    /// Checks that the first error has that code and that its message holds `cause`, and gives the response.
    pub(crate) async fn refuse(&self, query: &str, variables: Value, code: &str, cause: &str) -> Value {
        let response = self.respond(query, variables).await;
        let error = &response["errors"][0];
        let message = error["message"].as_str().unwrap_or_default();
        assert!(
            error["extensions"]["code"] == code && message.contains(cause),
            "{query:.300} gave {:.600}",
            response.to_string()
        );
        response
    }

    pub(crate) fn watch(&self, query: &str) -> Feed {
        let prepared =
            self.api.prepare(Request::new(query, Value::Null)).unwrap_or_else(|refused| panic!("{}", read(&refused)));
        Feed(self.api.subscribe(&self.session, prepared), query.into())
    }
}

pub(crate) const APPLY: &str = "mutation($changes: [Change!]!) { apply(changes: $changes) { revision } }";

pub(crate) struct Feed(BoxStream<'static, Answer>, String);

impl Feed {
    /// The next response, or `None` at the end.
    pub(crate) async fn response(&mut self) -> Option<Value> {
        let next = tokio::time::timeout(PATIENCE, self.0.next()).await;
        next.unwrap_or_else(|_| panic!("no message for {}", self.1)).as_ref().map(read)
    }

    /// The same, for a test that can say what the silence means.
    pub(crate) async fn response_or(&mut self, fault: impl FnOnce() -> String) -> Value {
        match tokio::time::timeout(PATIENCE, self.0.next()).await {
            Ok(Some(answer)) => read(&answer),
            Ok(None) => panic!("{} has ended: {}", self.1, fault()),
            Err(_) => panic!("{} is silent: {}", self.1, fault()),
        }
    }

    /// The value of the root field in the next message.
    pub(crate) async fn next(&mut self) -> Value {
        let data = data(self.response().await.expect("the stream goes on"), &self.1);
        data.as_object().unwrap().values().next().unwrap().clone()
    }
}

pub(crate) fn read(answer: &Answer) -> Value {
    serde_json::from_slice(answer.json()).unwrap()
}

fn data(mut response: Value, query: &str) -> Value {
    assert!(response.get("errors").is_none(), "{query:.300} gave {}", response["errors"]);
    response["data"].take()
}

/// One text field of each item of a list, or of a connection's nodes.
pub(crate) fn column<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    let items = list.get("nodes").unwrap_or(list).as_array().unwrap_or_else(|| panic!("{list} is not a list"));
    items.iter().map(|item| item[field].as_str().unwrap()).collect()
}

pub(crate) fn ids(list: &Value) -> Vec<&str> {
    column(list, "id")
}

pub(crate) fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}

/// Changes that create `count` people in a unit, with the ids `PREFIX0` and on.
pub(crate) fn hires(prefix: &str, count: usize, unit: &str) -> Vec<Value> {
    let hire =
        |n| json!({ "createPerson": { "id": format!("{prefix}{n}"), "name": "New hire", "unit": unit, "order": 1 } });
    (0..count).map(hire).collect()
}
