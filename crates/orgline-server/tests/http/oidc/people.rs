//! Which person a token stands for.

use super::{
    issuer::{Issuer, Key},
    trusting, viewer,
};
use crate::support::{TestServer, send};
use orgline_engine::PersonBy;
use serde_json::{Value, json};

struct Company {
    key: Key,
    issuer: Issuer,
    server: TestServer,
}

impl Company {
    async fn new(person_by: PersonBy, require_person: bool, staff: &str) -> Company {
        let key = Key::edwards("d");
        let issuer = Issuer::start(&[&key]).await;
        let server =
            trusting(&issuer, |oidc| (oidc.person_by, oidc.require_person) = (person_by, require_person)).await;
        let company = Company { key, issuer, server };
        company.load(staff).await;
        company
    }

    async fn load(&self, staff: &str) {
        let reply = send(self.server.post("/import?full&allowMassChange").body(staff.to_owned())).await;
        assert_eq!(reply.status, 200, "{}", reply.text());
    }

    /// The person's name, `nobody`, or the status of the refusal.
    async fn who(&self, claims: Value) -> String {
        let token = self.key.sign(&self.issuer.claims(claims));
        match viewer(&self.server, &token).await.status {
            200 => {
                let answer = self.server.graphql(&token, "{ viewer { person { name } } }").await;
                answer["data"]["viewer"]["person"]["name"].as_str().unwrap_or("nobody").into()
            }
            status => status.to_string(),
        }
    }

    async fn all(&self, subjects: &[&str]) -> Vec<String> {
        let mut found = Vec::new();
        for subject in subjects {
            found.push(self.who(json!({ "sub": subject })).await);
        }
        found
    }
}

#[tokio::test]
async fn a_login_is_found_in_any_case_and_a_leavers_is_refused() {
    let company = Company::new(PersonBy::Login, false, "id,name,email\nJSmith,John,\nada,Ada,\n").await;
    assert_eq!(company.all(&["jsmith", "JSmith", "ADA", "stranger"]).await, ["John", "John", "Ada", "nobody"]);
    company.load("id,name,email\nada,Ada,\n").await;
    assert_eq!(company.all(&["jsmith", "ada"]).await, ["401", "Ada"]);
}

#[tokio::test]
async fn a_login_that_is_given_up_finds_nobody_and_then_its_next_holder() {
    let company = Company::new(PersonBy::Login, false, "id,name,email\njsmith,Jane,\n").await;
    company.server.ask(r#"mutation { updatePerson(input: { id: "jsmith", login: "jdoe" }) { revision } }"#).await;
    assert_eq!(company.all(&["jsmith", "jdoe"]).await, ["nobody", "Jane"]);
    company.server.ask(r#"mutation { createPerson(input: { name: "John", login: "jsmith" }) { revision } }"#).await;
    assert_eq!(company.all(&["jsmith", "jdoe"]).await, ["John", "Jane"]);
}

#[tokio::test]
async fn a_staff_number_goes_on_signing_in_when_a_file_brings_logins() {
    let company = Company::new(PersonBy::Login, true, "Employee ID,Name\nE17,Ada\n").await;
    company.load("Employee ID,Name,Login\nE17,Ada,abyron\nE18,Bo,blee\n").await;
    assert_eq!(company.all(&["E17", "abyron", "E18", "stranger"]).await, ["Ada", "Ada", "Bo", "401"]);
}

#[tokio::test]
async fn an_address_must_be_verified_and_fit_one_enabled_person() {
    let staff = "id,name,email,active\n1,Old,a@t.example,no\n2,New,A@t.example,yes\n3,Left,l@t.example,no\n\
                 4,One,desk@t.example,yes\n5,Two,desk@t.example,yes\n";
    let company = Company::new(PersonBy::Email, false, staff).await;
    assert_eq!(
        company.all(&["a@T.example", "l@t.example", "desk@t.example", "2"]).await,
        ["New", "401", "401", "nobody"]
    );
    for (verified, expected) in [(json!(true), "New"), (json!(false), "401"), (json!("false"), "401")] {
        assert_eq!(company.who(json!({ "sub": "a@t.example", "email_verified": verified })).await, expected);
    }
}

#[tokio::test]
async fn an_external_id_is_matched_exactly() {
    let company = Company::new(PersonBy::ExternalId, true, "id,name,email,external id\nada,Ada,,X1\n").await;
    assert_eq!(company.all(&["X1", "x1", "ada"]).await, ["Ada", "401", "401"]);
}
