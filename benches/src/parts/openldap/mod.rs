//! Orgline over HTTP beside OpenLDAP over LDAP.
//!
//! The search is for a family name that about 7 people have.

mod client;
mod server;

use crate::{company::Company, harness::*};
use client::{Client, Search};
use serde_json::{Value, json};
use server::{PEOPLE_BASE, Slapd, group_name};
use std::collections::BTreeSet;

const PERSON: &str = "query($id: ID!) { person(id: $id) { id name groups { name } } }";
const SEARCH: &str = "query($text: String!) { search(text: $text, types: [PERSON], first: 500) { nodes { id name } } }";
/// Which is quicker depends on the machine, so the peer gets the better of a small pool and its default.
const THREADS: [usize; 2] = [4, 16];

pub(crate) async fn run(bench: &mut Bench) -> Outcome {
    let folder = bench.folder();
    server::load(&folder, &bench.company)?;
    let peers = [Slapd::start(&folder, THREADS[0]).await?, Slapd::start(&folder, THREADS[1]).await?];
    let ours = Process::orgline("--data", bench.store().await?).await?;
    let names = family_names(&bench.company);
    let found = compare(&ours.endpoint, &peers[0], &names).await?;

    let their_person = async |client: &mut Client| person(client, fastrand::usize(..PEOPLE)).await;
    let our_person = async || Load::reads_by(PERSON, "\"", &ours.endpoint, PEOPLE).await;
    let rates = race(our_person, &peers, their_person).await?;
    more_often("a person with their direct groups, against OpenLDAP", rates, Some(1.5));

    let any_name = || names[fastrand::usize(..names.len())];
    let their_search = async |client: &mut Client| search(client, any_name()).await;
    let ask = async |connection: &mut Connection| {
        connection.post(&format!(r#"{{"query":"{SEARCH}","variables":{{"text":"{}"}}}}"#, any_name())).await.map(drop)
    };
    let our_search = async || drive(connections(&[&ours.endpoint]).await?, &ask).await;
    let rates = race(our_search, &peers, their_search).await?;
    more_often(&format!("a search for a family name ({} matches), likewise", figure(found)), rates, None);
    Ok(())
}

/// Those in Latin letters.
fn family_names(company: &Company) -> Vec<&str> {
    company.people.iter().filter_map(|person| Some(person.name.split_once(' ')?.1)).collect()
}

async fn person(client: &mut Client, id: usize) -> Outcome {
    client.search(Search::Entry(&format!("uid={id},{PEOPLE_BASE}")), &["uid", "cn", "memberOf"]).await
}

async fn search(client: &mut Client, text: &str) -> Outcome {
    client.search(Search::Named { base: PEOPLE_BASE, text }, &["uid", "cn"]).await
}

/// Checks that the answers agree, and gives the median number of a search's matches.
async fn compare(ours: &Endpoint, peer: &Slapd, names: &[&str]) -> Outcome<f64> {
    let (mut here, mut there) = (Connection::open(ours).await?, peer.connect().await?);
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let items = |list: &Value| list.as_array().cloned().unwrap_or_default();
    let id_and_name = |node: &Value| BTreeSet::from([text(&node["id"]), text(&node["name"])]);
    let entries = |client: &Client| BTreeSet::from_iter(client.entries().into_iter().map(BTreeSet::from_iter));
    for id in (0..PEOPLE).step_by(100) {
        let data = here.ask(PERSON, json!({"id": id.to_string()})).await?;
        let mut values = id_and_name(&data["person"]);
        values.extend(items(&data["person"]["groups"]).iter().map(|group| group_name(text(&group["name"]))));
        person(&mut there, id).await?;
        same("a person", BTreeSet::from([values]), entries(&there))?;
    }
    let mut counts = Vec::new();
    for name in &names[..500] {
        let mut found = items(&here.ask(SEARCH, json!({"text": name})).await?["search"]["nodes"]);
        // Orgline also finds Chinese names by their pinyin.
        found.retain(|node| text(&node["name"]).is_ascii());
        search(&mut there, name).await?;
        same("a search", found.iter().map(id_and_name).collect(), entries(&there))?;
        counts.push(found.len() as f64);
    }
    Ok(median(counts))
}

/// Our rate, and the better of the peer's.
async fn race(
    ours: impl AsyncFn() -> Outcome<Load>,
    peers: &[Slapd; 2],
    theirs: impl AsyncFn(&mut Client) -> Outcome,
) -> Outcome<[f64; 2]> {
    let mut rates = [(); 3].map(|()| Samples::default());
    for _ in 0..ROUNDS {
        rates[0].0.push(ours().await?.per_second);
        for (peer, rates) in peers.iter().zip(&mut rates[1..]) {
            let clients = futures_util::future::try_join_all((0..CLIENTS).map(|_| peer.connect())).await?;
            rates.0.push(drive(clients, &theirs).await?.per_second);
        }
    }
    let [ours, few_threads, many_threads] = rates.map(|mut rates| rates.percentile(50));
    Ok([ours, few_threads.max(many_threads)])
}
