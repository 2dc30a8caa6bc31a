//! Clients that write without pause and remember what they were told.

use super::{add_unit, create_unit, http, operation, until, until_ready, until_same_head};
use crate::support::{Feed, Server};
use serde_json::Value;
use std::{
    collections::HashMap,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst},
    },
    time::Duration,
};
use tokio::task::JoinSet;

const FOR_EACH_GATEWAY: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Outcome {
    Stored(u64),
    NotStored,
    Unknown,
}

/// What each write was told, by its reason.
pub(super) type Outcomes = HashMap<String, Outcome>;

pub(super) struct Writers {
    tasks: JoinSet<Outcomes>,
    stored: Vec<Arc<AtomicUsize>>,
    is_over: Arc<AtomicBool>,
}

impl Writers {
    pub(super) fn start(gateways: &[Server]) -> Writers {
        let mut writers = Writers { tasks: JoinSet::new(), stored: Vec::new(), is_over: Arc::default() };
        for (at, gateway) in gateways.iter().enumerate() {
            let stored = Arc::new(AtomicUsize::new(0));
            for client in 0..FOR_EACH_GATEWAY {
                let name = format!("gateway{at}-client{client}");
                writers.tasks.spawn(write(name, gateway.url.clone(), stored.clone(), writers.is_over.clone()));
            }
            writers.stored.push(stored);
        }
        writers
    }

    /// Waits until each of the first `gateways` has stored this many more writes.
    pub(super) async fn advance(&self, gateways: usize, writes: usize) {
        let goals: Vec<_> =
            self.stored[..gateways].iter().map(|stored| (stored, stored.load(SeqCst) + writes)).collect();
        until("every gateway stores writes", async || goals.iter().all(|(stored, goal)| stored.load(SeqCst) >= *goal))
            .await;
    }

    pub(super) async fn stop(self) -> Outcomes {
        self.is_over.store(true, SeqCst);
        self.tasks.join_all().await.into_iter().flatten().collect()
    }
}

async fn write(name: String, url: String, stored: Arc<AtomicUsize>, is_over: Arc<AtomicBool>) -> Outcomes {
    let (http, mut outcomes) = (http(), Outcomes::new());
    while !is_over.load(SeqCst) {
        let id = format!("{name}-{}", outcomes.len());
        let answer = async { operation(&http, &url, &create_unit(&id)).send().await?.json().await };
        let outcome = answer.await.map_or(Outcome::Unknown, outcome_of);
        match outcome {
            Outcome::Stored(_) => drop(stored.fetch_add(1, SeqCst)),
            _ => tokio::time::sleep(Duration::from_millis(50)).await,
        }
        outcomes.insert(id, outcome);
    }
    outcomes
}

fn outcome_of(answer: Value) -> Outcome {
    match (answer["data"]["createUnit"]["revision"].as_u64(), answer["errors"][0]["extensions"]["code"].as_str()) {
        (Some(revision), None) => Outcome::Stored(revision),
        (None, Some("UNAVAILABLE")) => Outcome::NotStored,
        (None, Some("OUTCOME_UNKNOWN")) => Outcome::Unknown,
        _ => panic!("a write was told {answer}"),
    }
}

/// Every gateway has the same log with no gap, which holds each answered write once and no refused one.
pub(super) async fn assert_agreed(gateways: &[Server], outcomes: &Outcomes) {
    until_ready(&gateways[0]).await;
    let last = add_unit(&gateways[0], "last").await;
    let mut logs = Vec::new();
    for gateway in gateways {
        until_same_head(gateway, &gateways[0]).await;
        assert_eq!(gateway.ask("{ organizations { totalCount } }").await["organizations"]["totalCount"], last);
        logs.push(
            Feed::open(gateway, "subscription { commits(after: 0) { revision hash reason } }")
                .await
                .commits(last)
                .await,
        );
    }
    assert!(logs.iter().all(|log| *log == logs[0]), "the gateways' logs differ");

    let mut revisions = HashMap::new();
    for (revision, commit) in (1..).zip(logs[0].as_array().unwrap()) {
        assert_eq!(commit["revision"], revision);
        assert_eq!(revisions.insert(commit["reason"].as_str().unwrap(), revision), None, "{commit} is there twice");
    }
    for (id, outcome) in outcomes {
        let found = revisions.get(id.as_str()).map_or(Outcome::NotStored, |revision| Outcome::Stored(*revision));
        assert!(*outcome == Outcome::Unknown || *outcome == found, "{id} was told {outcome:?}, but is {found:?}");
    }
    assert!(gateways[0].ask("{ verify { fault { message } } }").await["verify"]["fault"].is_null());
}
