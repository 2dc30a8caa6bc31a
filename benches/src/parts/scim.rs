//! What an identity provider asks most often, among 100,000 people against the same among 100.
//!
//! All are in one group. The two servers take turns, one request at a time. A figure is the median of 2,000, or of nine
//! for the requests that read everyone.
//!
//! ```text
//! µs                                 among 100,000  among 100
//! a filter on userName               183            178
//! a filter on externalId             190            181
//! the same, each after a change      218            197
//! adding a member, durably           629            621
//! ```

use crate::harness::*;
use orgline_core::{Command, Field, Fields, Input, NodeRef, Parent};
use orgline_engine::{Storage, WriteOptions};
use serde_json::{Value, json};
use std::time::Instant;

const FEW: usize = 100;
/// The two servers take turns, one request at a time.
const TURNS: usize = 2000;

/// A server whose people are all in the group `all`.
struct Directory {
    people: usize,
    connection: Connection,
    _server: Process,
}

fn hire(number: usize) -> Command {
    let fields = Fields::named(format!("Person {number}"))
        .with(Field::Login, Input::Text(format!("user{number}@example.com")))
        .with(Field::ExternalId, Input::Text(format!("external-{number}")))
        .with(Field::Attribute("employeeNumber".into()), Input::Json(json!(number.to_string())));
    Command::CreatePerson { id: Some(number.to_string()), unit: Some("root".into()), job_title: None, fields }
}

impl Directory {
    async fn of(people: usize, bench: &mut Bench) -> Outcome<Directory> {
        let folder = bench.folder();
        let (engine, session) = open(Storage::Directory(folder.clone())).await?;
        let root = Command::CreateUnit { id: Some("root".into()), parent: Parent::None, fields: Fields::named("Root") };
        let group = Command::CreateGroup { id: Some("all".into()), unit: None, fields: Fields::named("All") };
        let entries = (0..people).map(|number| NodeRef::person(number.to_string())).collect();
        let join = Command::AddToGroup { group: "all".into(), entries };
        for commands in [vec![root, group], (0..people).map(hire).collect(), vec![join]] {
            session.write(commands, WriteOptions::default()).await?;
        }
        engine.close().await;
        let server = Process::orgline("--data", folder).await?;
        Ok(Directory { people, connection: Connection::open(&server.endpoint).await?, _server: server })
    }

    /// The microseconds that a request took, and its answer.
    async fn timed(&mut self, line: &str, body: &str) -> Outcome<(f64, &str)> {
        let start = Instant::now();
        let answer = self.connection.send(line, body).await?;
        Ok((start.elapsed().as_secs_f64() * 1e6, answer))
    }

    async fn list(&mut self, query: &str, wanted: usize) -> Outcome<f64> {
        let (micros, answer) = self.timed(&format!("GET /scim/v2/Users?{query}"), "").await?;
        if serde_json::from_str::<Value>(answer)?["itemsPerPage"] != wanted {
            return Err(format!("{query} was answered {answer}").into());
        }
        Ok(micros)
    }

    async fn find(&mut self, filter: &str) -> Outcome<f64> {
        let filter = filter.replace('#', &fastrand::usize(..self.people).to_string());
        self.list(&format!("filter={}", filter.replace(' ', "+").replace('"', "%22")), 1).await
    }

    async fn edit_members(&mut self, op: &str, person: usize) -> Outcome<f64> {
        let body =
            json!({ "Operations": [{ "op": op, "path": "members", "value": [{ "value": person.to_string() }] }] });
        Ok(self.timed("PATCH /scim/v2/Groups/all", &body.to_string()).await?.0)
    }

    async fn add_member(&mut self) -> Outcome<f64> {
        let person = fastrand::usize(..self.people);
        self.edit_members("remove", person).await?;
        self.edit_members("add", person).await
    }

    /// The index of shared external ids must then catch up.
    async fn find_after_a_change(&mut self) -> Outcome<f64> {
        let body = json!({ "Operations": [{ "op": "add", "path": "costCenter", "value": fastrand::u64(..) }] });
        self.timed(&format!("PATCH /scim/v2/Users/{}", fastrand::usize(..self.people)), &body.to_string()).await?;
        self.find(BY_EXTERNAL_ID).await
    }
}

const BY_EXTERNAL_ID: &str = r#"externalId eq "external-#""#;

pub(crate) async fn run(bench: &mut Bench) -> Outcome {
    let mut both = [Directory::of(PEOPLE, bench).await?, Directory::of(FEW, bench).await?];
    let first = both[0].find(BY_EXTERNAL_ID).await?;
    row("the first filter on externalId, which builds an index", &millis(first), Target::None, "");

    compare("a filter on userName", &mut both, async |it| it.find(r#"userName eq "user#@example.com""#).await).await?;
    compare("a filter on externalId", &mut both, async |it| it.find(BY_EXTERNAL_ID).await).await?;
    compare("the same, each after a change of a person", &mut both, Directory::find_after_a_change).await?;
    compare("adding one member to a group that holds everyone", &mut both, Directory::add_member).await?;

    let [large, _] = &mut both;
    let last_page = format!("startIndex={}", PEOPLE - 99);
    slow("the last page of 100", large, async |it| it.list(&last_page, 100).await).await?;
    slow("a filter that no index serves", large, async |it| it.find("employeeNumber eq #").await).await?;
    slow("a group with all its members", large, async |it| Ok(it.timed("GET /scim/v2/Groups/all", "").await?.0)).await
}

fn millis(micros: f64) -> String {
    format!("{} ms", figure(micros / 1e3))
}

async fn compare(work: &str, both: &mut [Directory; 2], ask: impl AsyncFn(&mut Directory) -> Outcome<f64>) -> Outcome {
    let mut micros = [Vec::new(), Vec::new()];
    for turn in 0..TURNS {
        for at in [turn % 2, 1 - turn % 2] {
            micros[at].push(ask(&mut both[at]).await?);
        }
    }
    let [many, few] = micros.map(median);
    let measured = format!("{} µs against {}, {} times", figure(many), figure(few), figure(many / few));
    row(work, &measured, Target::AtMost(many / few, 1.25), " times");
    Ok(())
}

async fn slow(work: &str, directory: &mut Directory, ask: impl AsyncFn(&mut Directory) -> Outcome<f64>) -> Outcome {
    let mut micros = Vec::new();
    for _ in 0..9 {
        micros.push(ask(directory).await?);
    }
    row(work, &millis(median(micros)), Target::None, "");
    Ok(())
}
