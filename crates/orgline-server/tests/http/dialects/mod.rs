//! The REST dialects, called as the vendors' programs call them.

mod easemob;
mod everydo;
mod shared_rules;
mod workplus;

use reqwest::RequestBuilder;
use serde_json::Value;

use crate::support::TestServer;

/// Acme > Labs > Optics, Acme > Sales, and a second organisation.
const COMPANY: &str = r#"mutation { apply(changes: [
  { createPerson: { id: "ada", name: "张三", email: "ada@example.com", mobile: "555-01", phone: "21", order: 2,
                    avatar: "media-1", tags: ["lens"], attributes: { xmpp_username: "ada@chat", senior: true } } }
  { createPerson: { id: "bo", name: "Bo" } }
  { createPerson: { id: "cy", name: "Cy", disabled: true } }
  { createUnit: { id: "acme", name: "Acme", code: "AC", logo: "logo-1", owner: "bo", order: 1,
                  translations: [{ locale: "en", name: "Acme Ltd" }, { locale: "zh-TW", name: "頂點" }] } }
  { createUnit: { id: "labs", name: "Labs", parent: "acme", kind: COMPANY, number: "7", externalId: "S-7", order: 1 } }
  { createUnit: { id: "optics", name: "Optics", parent: "labs" } }
  { createUnit: { id: "sales", name: "Sales", parent: "acme", order: 2 } }
  { createUnit: { id: "other", name: "Other", externalId: "S-9" } }
  { addMembers: { unit: "labs", people: ["ada"], jobTitle: "Head", chief: true } }
  { addMembers: { unit: "labs", people: ["cy"] } }
  { addMembers: { unit: "optics", people: ["bo"] } }
  { addMembers: { unit: "other", people: ["ada"] } }
  { createGroup: { id: "makers", name: "Makers", unit: "labs" } }
  { addToGroup: { group: "makers", entries: [{ person: "ada" }] } }
  { addRelations: { person: "bo", superiors: ["ada"] } }
]) { revision } }"#;

impl TestServer {
    async fn with_dialects() -> TestServer {
        TestServer::start(|settings| settings.dialects = true).await
    }

    async fn with_company() -> TestServer {
        let server = TestServer::with_dialects().await;
        server.ask(COMPANY).await;
        server
    }

    /// A line such as `GET /path`, with no token.
    fn anonymous(&self, line: &str) -> RequestBuilder {
        let (method, path) = line.split_once(' ').unwrap();
        self.request(method.parse().unwrap(), path)
    }

    fn signed(&self, line: &str) -> RequestBuilder {
        self.anonymous(line).bearer_auth(&self.operator)
    }

    /// As the operator, with that JSON body unless it is null.
    async fn call(&self, line: &str, body: Value) -> (u16, Value) {
        send(if body.is_null() { self.signed(line) } else { self.signed(line).json(&body) }).await
    }
}

async fn send(request: RequestBuilder) -> (u16, Value) {
    let reply = crate::support::send(request).await;
    (reply.status, serde_json::from_slice(&reply.bytes).unwrap_or_default())
}

/// Compares the keys that `expected` has.
#[track_caller]
fn assert_has(actual: &Value, expected: Value) {
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(actual.get(key), Some(value), "{key} in {actual}");
    }
}

#[track_caller]
fn assert_millis(actual: &Value, keys: [&str; 2]) {
    for key in keys {
        assert_eq!(actual[key].as_u64().map(|time| time.to_string().len()), Some(13), "{key} in {actual}");
    }
}

/// One key of each item.
#[track_caller]
fn each(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}
