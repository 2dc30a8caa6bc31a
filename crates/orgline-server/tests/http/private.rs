//! Two servers whose stores differ only in private values answer a caller without PRIVATE alike, on every route.

use crate::support::{Events, Reply, Socket, TestServer, send};
use serde_json::json;
use std::{collections::BTreeSet, path::Path};

const PRIVATE: &str =
    r#"["externalId", "phone", "email", "mobile", "location", "avatar", "tags", "login", "attributes.*"]"#;
const PEOPLE: &str = "people { nodes { name mobile email attributes } }";

/// Each line is a method, a path, perhaps a body, and `!` first if it tells the stores apart for the operator.
/// Where it guesses at a value, it is one of the first store's.
const REQUESTS: &str = r#"
    GET /
    GET /graphiql
    GET /healthz
    GET /readyz
    GET /metrics
    GET /backup
    POST /restore
  ! GET /graphql?query={people{nodes{mobile}}}
  ! POST /graphql {"query": "{ search(text: \"alpha\") { totalCount } }"}
  ! GET /export
  ! GET /export?format=csv
  ! GET /export?format=xlsx&unit=labs
  ! GET /export?at=1
  ! GET /export?effective=2999-01-01&format=csv
  ! GET /report/access?namespace=git&resource=repos
  ! GET /report/members?node=unit:labs&format=json
  ! GET /report/changes
  ! GET /report/changes?format=json&node=person:ada
  ! POST /import?dryRun [{"id": "ada", "name": "Ada", "mobile": "alpha-ada-1", "login": "alpha-bo-0"}]
  ! POST /import?dryRun&skipProblems [{"id": "cy", "name": "Cy", "manager": "alpha-ada-1@example.com"}]
  ! POST /import?dryRun&full&allowMassChange [{"name": "Ada", "email": "alpha-ada-1@example.com"}]
    POST /import/columns id,name,mobile
  ! GET /everydo/api/v1/org/get_objects_info?objects=person:ada,person:bo,ou:labs
    GET /everydo/api/v1/org/list_groups_members?groups=makers
    GET /everydo/api/v1/org/get_ou_detail?ou_id=labs
    GET /everydo/api/v1/org/list_relations?person=bo
  ! GET /everydo/api/v1/org/search?scope=subtree
  ! GET /everydo/api/v1/org/search?scope=subtree&q=alpha
    GET /everydo/api/v1/org/list_person_ougroups?person=ada
    GET /workplus/v1/admin/organizations/AC
    GET /workplus/v1/admin/organizations/AC/page-orgs?kw=alpha
  ! GET /workplus/v1/admin/organizations/AC/view?org_id=labs
    GET /workplus/v1/admin/organizations/AC/tree
    GET /workplus/v1/admin/organizations/AC/list-all
    GET /workplus/v1/admin/organizations/AC/labs
    GET /workplus/v1/admin/organizations/AC/serial/S-7
    GET /easemob/firm/default/groups
    GET /easemob/firm/default/groups/labs
  ! GET /easemob/firm/default/groups/labs/has/users
  ! GET /scim/v2
    GET /scim/v2/Schemas
  ! GET /scim/v2/Users
  ! GET /scim/v2/Users/bo
    GET /scim/v2/Groups/makers
  ! GET /scim/v2/Users?filter=userName+eq+alpha-ada-1
    GET /scim/v2/Users?filter=userName+eq+ada
  ! GET /scim/v2/Users?filter=externalId+eq+alpha-ada-1
  ! GET /scim/v2/Users?filter=emails.value+eq+alpha-ada-1@example.com
  ! GET /scim/v2/Users?count=0&filter=phoneNumbers+co+alpha+or+addresses.formatted+sw+alpha+or+photos+lt+b
  ! POST /scim/v2/.search {"filter": "costCenter sw alpha", "count": 0}
    POST /scim/v2/Users {"userName": "alpha-ada-1"}
    PUT /scim/v2/Users/bo {"userName": "bo", "title": "Maker"}
    PUT /scim/v2/Users/bo {"userName": "alpha-bo-0"}
    PATCH /scim/v2/Users/bo {"Operations": [{"op": "replace", "path": "externalId", "value": "alpha-ada-1"}]}
    PATCH /scim/v2/Users/bo {"Operations": [{"op": "add", "path": "costCenter", "value": "alpha-bo-0"}]}
    PATCH /scim/v2/Users/bo {"Operations": [{"op": "remove", "path": "emails[value sw alpha]"}]}
    POST /everydo/api/v1/org/sync {"objects_detail": [{"id": "ada", "object_type": "person", "mobile": "alpha-ada-1"}]}
    POST /everydo/api/v1/org/sync {"objects_detail": [{"id": "ada", "object_type": "person", "title": "Ada B"}]}
    POST /workplus/v1/admin/organizations/AC/labs {"tel": "1"}
    PUT /easemob/firm/default/users/bo {"name": "Bo B"}
    PUT /easemob/firm/default/users/bo {"email": "alpha-bo-0@example.com"}
    POST /everydo/api/v1/org/remove_objects?objects=person:bo
    GET /report/changes
"#;

async fn server(word: &str) -> TestServer {
    let server = TestServer::start(|settings| settings.dialects = true).await;
    let values = |id: &str, round: u8| {
        let text = format!("{word}-{id}-{round}");
        let plain =
            ["externalId", "phone", "mobile", "location", "avatar", "login"].map(|field| format!("{field}: {text:?}"));
        let attributes = format!("attributes: {{xmpp_username: {text:?}, costCenter: {text:?}}}");
        let others = format!(r#"email: "{text}@example.com" tags: [{text:?}] {attributes}"#);
        format!("id: {id:?} {} {others}", plain.join(" "))
    };
    let company = format!(
        r#"apply(changes: [
            {{createUnit: {{id: "acme", name: "Acme", code: "AC"}}}}
            {{createUnit: {{id: "labs", name: "Labs", parent: "acme", externalId: "S-7"}}}}
            {{createPerson: {{name: "Ada", unit: "labs", {}}}}}
            {{createPerson: {{name: "Bo", unit: "labs", superior: "ada", {}}}}}
            {{updateUnit: {{id: "acme", owner: "ada"}}}}
            {{createGroup: {{id: "makers", name: "Makers", unit: "labs"}}}}
            {{addToGroup: {{group: "makers", entries: [{{person: "ada"}}]}}}}
            {{grant: {{to: {{unit: "labs"}}, namespace: "git", resource: "repos"}}}}
        ])"#,
        values("ada", 0),
        values("bo", 0)
    );
    for write in [
        company,
        format!("updatePerson(input: {{{}}})", values("ada", 1)),
        format!("setPrivateFields(fields: {PRIVATE})"),
    ] {
        server.ask(&format!("mutation {{ {write} {{ revision }} }}")).await;
    }
    server
}

/// Its status and its text, without the server's address, times and hashes.
fn comparable(server: &TestServer, reply: &Reply) -> String {
    let text = match reply.bytes.starts_with(b"PK") {
        true => {
            let reading = orgline_exchange::read(&reply.bytes, &Default::default()).unwrap();
            format!("{:?}", (reading.mapping, reading.roster.people))
        }
        false => reply.text().replace(&server.url, "").replace(r#""duration":"#, "20"),
    };
    let is_stamp =
        |word: &&str| word.len() == 64 || word.starts_with("20") || (word.len() == 13 && word.parse::<u64>().is_ok());
    let words = text.split(|c: char| !c.is_alphanumeric() && !"-:.+".contains(c));
    let kept: Vec<_> = words.map(|word| word.trim_start_matches(':')).filter(|word| !is_stamp(word)).collect();
    format!("{} {}", reply.status, kept.join(" "))
}

async fn call(server: &TestServer, token: &str, line: &str) -> String {
    let mut parts = line.splitn(3, ' ');
    let request = server.request(parts.next().unwrap().parse().unwrap(), parts.next().unwrap());
    let body = parts.next().unwrap_or_default().to_owned();
    comparable(server, &send(request.bearer_auth(token).header("content-type", "application/json").body(body)).await)
}

/// What follows `prefix` in the server's source, up to the end of that string or its first parameter.
fn literals(path: &Path, prefix: &str, found: &mut BTreeSet<String>) {
    if path.is_dir() {
        return path.read_dir().unwrap().for_each(|entry| literals(&entry.unwrap().path(), prefix, found));
    }
    let source = String::from_utf8_lossy(&std::fs::read(path).unwrap()).replace("&format!(", "");
    found.extend(source.split(prefix).skip(1).map(|rest| rest.split(['"', '{']).next().unwrap().to_owned()));
}

#[test]
fn the_requests_reach_every_route_and_every_read_of_a_dialect() {
    let (source, mut wanted) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), BTreeSet::new());
    for call in [".route(\"", ".nest(\""] {
        literals(&source, call, &mut wanted);
    }
    for file in ["dialects/everydo/reads.rs", "dialects/workplus/reads.rs", "files/report.rs"] {
        let text = std::fs::read_to_string(source.join(file)).unwrap();
        // The first `match` of each picks the operation by its name.
        let picker = text.split_once("match ").map(|(_, rest)| rest.split("_ =>").next().unwrap()).unwrap();
        let arms = picker.lines().filter(|line| line.contains("=>"));
        wanted.extend(
            arms.filter_map(|arm| {
                Some(arm.trim().trim_start_matches('[').strip_prefix('"')?.split('"').next()?.into())
            }),
        );
    }
    assert!(wanted.len() > 25, "{wanted:?}");
    wanted.retain(|part| !REQUESTS.contains(&format!("/{}", part.trim_start_matches('/'))));
    assert!(wanted.is_empty(), "add requests for {wanted:?}");
}

#[tokio::test]
async fn no_route_tells_the_stores_apart() {
    let [one, other] = [server("alpha").await, server("omega").await];
    let tokens = [one.token(&["WRITE", "POLICY", "AUDIT"]).await, other.token(&["WRITE", "POLICY", "AUDIT"]).await];

    let live = format!("subscription {{ live {{ {PEOPLE} }} }}");
    let people = ["Ada", "Bo"].map(|name| json!({ "name": name, "mobile": null, "email": null, "attributes": {} }));
    assert_eq!(
        Events::open(&one, &tokens[0], &live).await.next().await["data"]["live"]["people"]["nodes"],
        json!(people)
    );
    let mut socket = Socket::signed_in(&one, &tokens[0]).await;
    socket.subscribe("1", &live).await;
    assert_eq!(socket.next().await["payload"]["data"]["live"]["people"]["nodes"], json!(people));

    for marked in REQUESTS.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let line = marked.trim_start_matches("! ");
        let answer = call(&one, &tokens[0], line).await;
        assert_eq!(answer, call(&other, &tokens[1], line).await, "{line}");
        assert!(
            answer.starts_with("200") || answer.contains("PRIVATE") || answer.contains("operator"),
            "{line}: {answer}"
        );
        if line != marked {
            let seen = call(&one, &one.operator, line).await;
            assert_ne!(
                seen,
                call(&other, &other.operator, line).await,
                "not even the operator sees a difference: {line}"
            );
        }
    }
}
