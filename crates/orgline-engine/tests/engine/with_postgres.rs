//! Several engines on one database.

use crate::{
    erasure::{assert_no_trace, career, stored_bytes},
    feeds::{after, stales_all_people},
    support::{
        postgres::{Postgres, psql, sql},
        *,
    },
};
use futures_util::future::join_all;
use orgline_core::{Code, NodeType};
use orgline_engine::{DEFAULT_TENANT, Engine, Resume, Scope, Session, Storage, WriteOptions};
use std::{
    io::{BufRead, BufReader, Write},
    process::Stdio,
};

async fn gateways<const N: usize>(storage: &Storage) -> [Session; N] {
    join_all([storage; N].map(open)).await.try_into().unwrap()
}

async fn assert_agreement(gateways: &[Session], revision: u64) {
    for gateway in gateways {
        gateway.wait_for(revision).await.unwrap();
        let verified = gateway.verify(None).await.unwrap();
        assert_eq!((verified.fault, verified.revision, verified.hash), (None, revision, gateway.head().hash));
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs PostgreSQL"]
async fn racing_gateways_store_each_write_once() {
    let server = Postgres::start();
    let all: [Session; 3] = gateways(&server.new_store()).await;
    let made = join_all(all.iter().map(|gateway| gateway.engine().ensure_operator_token())).await;
    assert_eq!(made.into_iter().filter_map(Result::unwrap).count(), 1);
    write(&all[0], company()).await;

    // Every gateway gets its own hires, and the same keyed ones as the others.
    let writer = async |place: usize| {
        let mut shared = Vec::new();
        for turn in 0..20 {
            write(&all[place], [hire(&format!("{place}-{turn}"), "sales")]).await;
            let key = format!("shared-{turn}");
            shared.push(all[place].write([hire(&key, "legal")], keyed(&key)).await.unwrap().revision);
        }
        shared
    };
    let shared = join_all((0..3).map(writer)).await;
    assert!(shared[0] == shared[1] && shared[1] == shared[2]);
    for _ in 0..10 {
        let (one, other) = tokio::join!(
            attempt(&all[0], [move_unit("sales", "legal")]),
            attempt(&all[1], [move_unit("legal", "sales")])
        );
        assert_eq!(Vec::from_iter([one, other].into_iter().filter_map(|moved| Some(moved.err()?.code))), [Code::Cycle]);
        // On a gateway that had not caught up, this would pass for a no-op.
        assert!(write(&all[2], [move_unit("sales", "acme"), move_unit("legal", "acme")]).await.commit.is_some());
    }
    assert_agreement(&all, 101).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs PostgreSQL"]
async fn tokens_tenants_feeds_and_erasure_hold_across_gateways() {
    let server = Postgres::start();
    let storage = server.new_store();
    let [here, there] = gateways(&storage).await;
    let north = here.create_tenant("north").await.unwrap();
    write(&there.engine().authenticate(&north.secret, None).await.unwrap(), company()).await;
    here.engine().operator("north").await.unwrap().wait_for(1).await.unwrap();

    career(&here).await;
    let token = here.create_token("auditor", &[Scope::Audit], None).await.unwrap();
    let auditor = there.engine().authenticate(&token.secret, None).await.unwrap();
    let mut commits = auditor.watch_commits(Resume { after: Some(9), hash: Some(here.head().hash) }).await.unwrap();
    here.erase_person("zquill", WriteOptions::default()).await.unwrap();
    assert_eq!(next(&mut commits).await.unwrap().revision, 10);
    assert_eq!(there.view_at(4).unwrap().unwrap().find(NodeType::Person, "zquill"), None);
    assert_no_trace(format!("{:?}", there.commit(2).await.unwrap().unwrap().events).as_bytes());

    // From here on, no gateway is notified of anything.
    let silence =
        "DO $$ BEGIN EXECUTE replace(pg_get_functiondef('orgline_commit'::regproc), 'pg_notify', 'concat'); END $$";
    sql(&storage, silence);
    write(&here, [hire("eve", "sales")]).await;
    assert_eq!(next(&mut commits).await.unwrap().revision, 11);
    here.revoke_token(&token.id).await.unwrap();
    assert_eq!(code(next(&mut commits).await), Code::Unauthenticated);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs PostgreSQL"]
async fn reads_go_on_while_the_database_is_away_and_lost_commits_are_noticed() {
    let server = Postgres::start();
    let storage = server.new_store();
    let all: [Session; 2] = gateways(&storage).await;
    let token = all[0].create_token("app", &[Scope::Read], None).await.unwrap();
    write(&all[0], company()).await;
    let are_healthy = async || all.iter().all(|gateway| gateway.engine().health().is_ok());

    server.stop();
    eventually("it notices", async || all[0].engine().health().is_err()).await;
    assert_eq!(code(attempt(&all[0], [hire("ada", "sales")]).await), Code::Unavailable);
    assert_eq!(all[0].engine().authenticate(&token.secret, None).await.unwrap().view().revision(), 1);
    // A standby that will be promoted without what comes next.
    server.run("cp", "-a data standby");
    server.resume();
    eventually("they recover", are_healthy).await;

    write(&all[0], [hire("lost", "sales")]).await;
    write(&all[0], [hire("lost too", "sales")]).await;
    assert_agreement(&all, 3).await;
    let mut commits = all[1].watch_commits(after(3)).await.unwrap();
    let mut invalidations = all[1].watch_invalidations(after(3)).await.unwrap();
    server.stop();
    server.run("rm", "-r data");
    server.run("mv", "standby data");
    server.resume();

    eventually("a write works", async || all[0].write([hire("kept", "legal")], keyed("k")).await.is_ok()).await;
    assert_eq!(code(next(&mut commits).await), Code::Conflict);
    assert!(stales_all_people(&next(&mut invalidations).await.unwrap()));
    assert_agreement(&all, 2).await;
    assert_eq!(["sales", "legal"].map(|id| headcount(&all[1].view(), id)), [0, 1]);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs PostgreSQL"]
async fn damaged_cut_or_newer_tables_are_refused() {
    let server = Postgres::start();
    let storage = server.new_store();
    career(&open(&storage).await).await;
    for (damage, first_bad) in [
        ("DELETE FROM orgline_records WHERE revision = 9", 9),
        ("DELETE FROM orgline_records WHERE revision = 6", 6),
        ("UPDATE orgline_records SET record = set_bit(record, 700, 1 - get_bit(record, 700)) WHERE revision = 3", 3),
    ] {
        sql(&storage, damage);
        let found = Engine::verify_storage(storage.clone(), DEFAULT_TENANT, None).await.unwrap();
        assert_eq!((found.revision, found.fault.unwrap().revision), (first_bad - 1, Some(first_bad)));
        assert!(refusal(Engine::open(config(&storage)).await).message.starts_with(&format!("revision {first_bad} ")));
    }
    sql(&storage, "UPDATE orgline_format SET format = 3");
    assert!(refusal(Engine::open(config(&storage)).await).message.contains("upgrade Orgline"));
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs PostgreSQL and openssl"]
async fn tls_is_used_and_verified_as_the_url_asks() {
    let server = Postgres::start();
    let url = server.url("postgres");
    let connect =
        async |query: &str| Engine::open(config(&Storage::Postgres(format!("{url}?{query}")))).await.map(drop);
    assert_eq!(code(connect("sslmode=require").await), Code::Unavailable);

    let certify = |name: &str, more: &str| {
        let key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
        server.run(
            "openssl",
            format!("req -x509 {key} -subj /CN=test-{} -keyout {name}.key -out {name}.crt {more}", name.len()).trim(),
        );
    };
    certify("ca", "");
    certify("stranger", "");
    certify(
        "data/server",
        "-CA ca.crt -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
    );
    sql(&Storage::Postgres(url.clone()), "ALTER SYSTEM SET ssl = on");
    server.stop();
    std::fs::write(server.path("data/pg_hba.conf"), "hostssl all all 127.0.0.1/32 trust\n").unwrap();
    server.resume();

    let trusting = |name: &str| format!("sslmode=verify-full&sslrootcert={}", server.path(name).display());
    for query in ["", "sslmode=require", &trusting("ca.crt")] {
        connect(query).await.unwrap();
    }
    assert!(refusal(connect(&trusting("stranger.crt")).await).message.contains("certificate"));
    let refused = refusal(connect("sslmode=disable&password=hunter2").await);
    assert!(refused.code == Code::Unavailable && !refused.message.contains("hunter2"), "{refused}");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs PostgreSQL"]
async fn an_erasure_is_not_called_done_while_an_old_snapshot_keeps_the_rows() {
    let server = Postgres::start();
    let storage = server.new_store();
    let session = open(&storage).await;
    career(&session).await;
    let mut analyst = psql(&storage).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    writeln!(analyst.stdin.as_ref().unwrap(), "BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1;").unwrap();
    BufReader::new(analyst.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();

    let unfinished = refusal(session.erase_person("zquill", keyed("k")).await);
    assert!(
        unfinished.code == Code::OutcomeUnknown && unfinished.message.contains("older transaction"),
        "{unfinished}"
    );
    assert_eq!(session.view_at(4).unwrap().unwrap().find(NodeType::Person, "zquill"), None);
    session.engine().health().unwrap();

    analyst.wait().unwrap();
    let is_wiped = async || {
        tokio::time::sleep(std::time::Duration::from_secs(1)).await;
        sql(&storage, "SELECT count(*) FROM orgline_entries WHERE key = 'wipe'") == "0"
    };
    eventually("it is wiped unasked", is_wiped).await;
    assert_no_trace(&stored_bytes(&storage));
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[ignore = "needs PostgreSQL"]
async fn a_slow_write_gets_its_turn_beside_a_busy_gateway() {
    let server = Postgres::start();
    let [slow, busy] = gateways(&server.new_store()).await;
    write(&busy, company()).await;
    let hiring = tokio::spawn(async move {
        for number in 0.. {
            let after = write(&busy, [hire(&format!("p{number}"), "sales")]).await.after;
            if after.find(NodeType::Person, "late").is_some() {
                break;
            }
        }
    });
    slow.wait_for(5).await.unwrap();
    let mut tries = 0;
    let work = move |writing: &mut orgline_engine::Writing| {
        // The first try may lose a race. The second holds the log, and so must not.
        tries += 1;
        if tries > 2 {
            return Err(orgline_core::Refusal::invalid("the busy gateway got in first twice"));
        }
        // Longer than a reservation lasts unless it is renewed.
        std::thread::sleep(std::time::Duration::from_secs(6));
        writing.draft.decide(&hire("late", "legal")).map(drop)
    };
    let written = tokio::time::timeout(PATIENCE, slow.write_with("import", b"", WriteOptions::default(), work)).await;
    written.expect("the slow write never got to reserve the log").expect("the slow write is starved");
    tokio::time::timeout(PATIENCE, hiring).await.expect("the busy gateway never saw the slow write").unwrap();
}
