//! The units that a claim keeps a writer within, and people who keep their own details.

use super::{
    issuer::{Issuer, Key},
    trusting, viewer,
};
use crate::support::send;
use serde_json::{Value, json};

const STAFF: &str = "Employee ID,Name,Department,Mobile\nada,Ada,Acme/North,555-01\nbo,Bo,Acme/South,555-02\n";

fn update(id: &str, fields: &str) -> String {
    format!(r#"mutation {{ updatePerson(input: {{id: "{id}", {fields}}}) {{ revision }} }}"#)
}

fn refusal(answer: &Value) -> &str {
    answer["errors"][0]["message"].as_str().unwrap_or("none")
}

#[tokio::test]
async fn a_claim_keeps_a_writer_within_units_and_a_missing_one_opens_none() {
    let key = Key::edwards("d");
    let issuer = Issuer::start(&[&key]).await;
    let server = trusting(&issuer, |oidc| oidc.within_claim = Some("units".into())).await;
    assert_eq!(send(server.post("/import").body(STAFF)).await.status, 200);
    let north = server.ask(r#"{ unitByPath(names: ["Acme", "North"]) { id } }"#).await["unitByPath"]["id"].take();
    let token = |scope: &str, units: &Value| key.sign(&issuer.claims(json!({ "scope": scope, "units": units })));

    for (units, may) in [
        (north.clone(), [true, false]),
        (json!(["unknown", north]), [true, false]),
        (Value::Null, [false, false]),
        (json!([]), [false, false]),
        (json!("*"), [true, true]),
    ] {
        for (id, may) in ["ada", "bo"].into_iter().zip(may) {
            let change = update(id, &format!(r#"phone: "{}""#, server.revision().await));
            let answer = server.graphql(&token("orgline:write", &units), &change).await;
            assert_eq!(
                answer["errors"][0]["extensions"]["code"],
                json!((!may).then_some("FORBIDDEN")),
                "{units}: {answer}"
            );
        }
    }
    viewer(&server, &token("orgline:admin", &north)).await.is_refused(403, "FORBIDDEN", "no caller can be both");
    viewer(&server, &token("orgline:write", &json!({ "a": 1 }))).await.is_refused(
        401,
        "UNAUTHENTICATED",
        "units claim",
    );
}

#[tokio::test]
async fn people_see_and_keep_their_own_mobile_and_cannot_pass_for_another() {
    let key = Key::edwards("d");
    let issuer = Issuer::start(&[&key]).await;
    let server = trusting(&issuer, |_| ()).await;
    assert_eq!(send(server.post("/import?private=Mobile").body(STAFF)).await.status, 200);
    let token = |scope: &str| key.sign(&issuer.claims(json!({ "scope": scope })));

    let own = token("orgline:self");
    assert_eq!(refusal(&server.graphql(&own, &update("ada", r#"mobile: "777""#)).await), "none");
    assert!(refusal(&server.graphql(&own, &update("bo", r#"mobile: "777""#)).await).contains("only your own"));
    let people = server.graphql(&own, "{ people { nodes { mobile } } }").await;
    assert_eq!(people["data"]["people"]["nodes"], json!([{ "mobile": "777" }, { "mobile": null }]));

    let answer = server.graphql(&token("orgline:write"), &update("bo", r#"login: "mallory""#)).await;
    assert!(refusal(&answer).contains("needs the PRIVATE scope"), "{answer}");
}
