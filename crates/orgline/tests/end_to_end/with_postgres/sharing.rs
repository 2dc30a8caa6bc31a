//! What is done on one gateway holds on all.

use super::{cluster::Cluster, create_unit, gateways, head, http, until, until_same_head};
use crate::support::{Desk, Feed, OPERATOR, STAFF};
use serde_json::{Value, json};
use std::{
    io::{BufRead, BufReader, Write},
    net::{SocketAddr, TcpListener, TcpStream},
    sync::{Arc, Mutex},
    time::Duration,
};

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn tenants_and_tokens_work_at_once_everywhere_and_a_revocation_follows() {
    let (cluster, desk) = (Cluster::running(), Desk::new());
    let [a, b, c] = gateways(&desk, &cluster.url());
    let made = a.ask(r#"mutation { createTenant(id: "acme") { id secret } }"#).await["createTenant"].take();
    let secret = made["secret"].as_str().unwrap();
    assert!(b.refusal(secret, &create_unit("theirs")).await.is_null());
    assert_eq!(c.refusal(OPERATOR, r#"mutation { createTenant(id: "acme") { id } }"#).await, "ALREADY_EXISTS");
    assert_eq!(head(&b).await["revision"], 0);

    let listen = http().post(format!("{}/graphql", c.url)).bearer_auth(secret).header("accept", "text/event-stream");
    let stream =
        listen.json(&json!({ "query": "subscription { commits(after: 0) { reason } }" })).send().await.unwrap();
    let revoked = a.post(secret, &format!("mutation {{ revokeToken(id: {}) }}", made["id"]), json!({})).await.unwrap();
    assert_eq!(revoked["data"]["revokeToken"], true);
    assert!(stream.text().await.unwrap().contains("UNAUTHENTICATED"));
    for gateway in [&a, &b, &c] {
        until("the token is refused", async || gateway.refusal(secret, "{ revision }").await == "UNAUTHENTICATED")
            .await;
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_job_is_seen_from_another_gateway() {
    let (cluster, desk) = (Cluster::running(), Desk::new());
    let [a, b] = gateways(&desk, &cluster.url());
    let started = http().post(format!("{}/import?job", a.url)).bearer_auth(OPERATOR).body(STAFF).send().await.unwrap();
    let job = format!(
        "{{ job(id: {}) {{ state revision report {{ people {{ created }} }} }} }}",
        started.json::<Value>().await.unwrap()["job"]
    );
    until("the job has ended", async || b.ask(&job).await["job"]["state"] != "RUNNING").await;
    assert_eq!(
        b.ask(&job).await["job"],
        json!({ "state": "SUCCEEDED", "revision": 1, "report": { "people": { "created": 3 } } })
    );
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn an_erasure_reaches_every_gateway_and_the_tables() {
    let (cluster, desk) = (Cluster::running(), Desk::new());
    let [a, b, c] = gateways(&desk, &cluster.url());
    a.ask(r#"mutation { createPerson(input: { id: "z.quill", name: "Zephyrine Quill" }, options: { idempotencyKey: "k" }) { revision } }"#).await;
    let past =
        "{ asOf(revision: 1) { people { totalCount nodes { id name } } } commit(revision: 1) { events { summary } } }";
    let rows = "SELECT count(*) FROM (SELECT record FROM orgline_records UNION ALL SELECT value FROM orgline_entries) AS stored
                WHERE position('Zephyrine' IN record) > 0 OR position('z.quill' IN record) > 0";
    until_same_head(&c, &a).await;
    assert!(c.ask(past).await.to_string().contains("Zephyrine") && cluster.sql(rows) != "0");

    b.ask(r#"mutation { erasePerson(input: { id: "z.quill" }) { revision } }"#).await;
    assert_eq!(cluster.sql(rows), "0");
    for gateway in [&a, &b, &c] {
        until_same_head(gateway, &b).await;
        let read = gateway.ask(past).await;
        let fed =
            Feed::open(gateway, "subscription { commits(after: 0) { events { summary } } }").await.commits(2).await;
        let seen = format!("{read}{fed}");
        assert!(!seen.contains("Zephyrine") && !seen.contains("z.quill"), "{seen}");
        assert_eq!(read["asOf"]["people"]["totalCount"], 1);
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_scheduled_sync_is_started_by_one_gateway() {
    let (cluster, desk) = (Cluster::running(), Desk::new());
    let (provider, calls) = service(refuse_secret);
    let gateways = gateways::<3>(&desk, &format!("{} --secret-key {}", cluster.url(), "5e".repeat(32)));
    let wecom = format!(r#"{{ corpId: "c", secret: "s", baseUrl: "http://{provider}" }}"#);
    gateways[0].ask(&format!(r#"mutation {{ setSource(input: {{ id: "hr", everyMinutes: 60, provider: {{ wecom: {wecom} }} }}) {{ id }} }}"#)).await;
    let overdue = "jsonb_set(convert_from(value, 'UTF8')::jsonb, '{counted_from}', '0', false)::text";
    cluster.sql(&format!("UPDATE orgline_entries SET value = convert_to({overdue}, 'UTF8') WHERE kind = 'sources'"));
    let state =
        async || gateways[1].ask("{ sources { lastJob { state } } }").await["sources"][0]["lastJob"]["state"].take();
    until("the sync has run", async || state().await == "FAILED").await;
    // Long enough for every gateway to have looked at the schedule.
    tokio::time::sleep(Duration::from_secs(11)).await;
    assert_eq!(calls.lock().unwrap().len(), 1);
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn each_mail_is_sent_by_one_gateway() {
    let (cluster, desk) = (Cluster::running(), Desk::new());
    let (smtp, recipients) = service(take_mail);
    let mail = format!("--smtp-url smtp://{smtp} --mail-from hr@acme.example");
    let gateways = gateways::<3>(&desk, &format!("{} {mail}", cluster.url()));
    for (n, gateway) in (10..40).zip(gateways.iter().cycle()) {
        gateway.ask(&format!(r#"mutation {{ createPerson(input: {{ name: "P", email: "p{n}@acme.example", sendMail: true }}) {{ revision }} }}"#)).await;
    }
    until("the outbox is empty", async || {
        cluster.sql("SELECT count(*) FROM orgline_entries WHERE kind = 'mail'") == "0"
    })
    .await;
    let mut recipients = recipients.lock().unwrap().clone();
    recipients.sort();
    assert_eq!(recipients, (10..40).map(|n| format!("<p{n}@acme.example>")).collect::<Vec<_>>());
}

type Notes = Mutex<Vec<String>>;

/// Serves each connection on loopback with `serve`, and keeps what it notes.
fn service(serve: fn(TcpStream, &Notes) -> std::io::Result<()>) -> (SocketAddr, Arc<Notes>) {
    let (listener, notes) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(Notes::default()));
    let (address, shared) = (listener.local_addr().unwrap(), notes.clone());
    std::thread::spawn(move || {
        for (stream, notes) in listener.incoming().flatten().zip(std::iter::repeat(shared)) {
            std::thread::spawn(move || serve(stream, &notes));
        }
    });
    (address, notes)
}

/// A WeCom that knows no secret, so that each sync calls it once.
fn refuse_secret(mut stream: TcpStream, calls: &Notes) -> std::io::Result<()> {
    let head: Vec<_> =
        BufReader::new(&stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    calls.lock().unwrap().extend(head.into_iter().next());
    let body = r#"{"errcode":40001,"errmsg":"invalid credential"}"#;
    write!(stream, "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}", body.len())
}

/// Just enough SMTP to learn whom each message is for.
fn take_mail(mut stream: TcpStream, recipients: &Notes) -> std::io::Result<()> {
    let mut lines = BufReader::new(stream.try_clone()?).lines().map_while(Result::ok);
    stream.write_all(b"220 ready\r\n")?;
    while let Some(line) = lines.next() {
        recipients.lock().unwrap().extend(line.strip_prefix("RCPT TO:").map(String::from));
        if line == "DATA" {
            stream.write_all(b"354 go on\r\n")?;
            lines.find(|line| line == ".");
        }
        stream.write_all(if line == "QUIT" { b"221 bye\r\n" } else { b"250 ok\r\n" })?;
    }
    Ok(())
}
