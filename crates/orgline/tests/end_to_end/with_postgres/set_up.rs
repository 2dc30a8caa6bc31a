//! Starting on a database, and moving a store in and out of one.

use super::{
    add_unit,
    cluster::{Cluster, PASSWORD},
    gateways, head, until_same_head,
};
use crate::support::{Desk, Server};
use serde_json::json;

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn gateways_that_start_at_once_make_one_store_and_one_operators_token() {
    let (cluster, desk) = (Cluster::running(), Desk::new());
    let start = || Server::start(&mut desk.command(&format!("serve --postgres {}", cluster.url())));
    let started = std::thread::scope(|scope| [(); 5].map(|()| scope.spawn(start)).map(|start| start.join().unwrap()));
    let printed = started.map(|gateway| gateway.stop().0).concat();
    let tokens: Vec<_> = printed.lines().filter_map(|line| line.strip_prefix("Token:")).collect();
    assert_eq!(tokens.len(), 1, "{printed}");
    assert!(start().refusal(tokens[0].trim(), "{ revision }").await.is_null());
}

#[tokio::test]
#[ignore = "needs PostgreSQL and openssl"]
async fn tls_to_the_database_is_verified() {
    let (cluster, desk) = (Cluster::running(), Desk::new());
    let certify = |name: &str, more: &str| {
        let key = format!("-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout {name}.key");
        cluster.run("openssl", &format!("req -x509 -days 2 -subj /CN={name} {key} -out {name}.pem {more}"));
    };
    certify("ca", "");
    certify("other-ca", "");
    certify("server", "-CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE");
    cluster.configure("ssl = on\nssl_cert_file = '../server.pem'\nssl_key_file = '../server.key'");
    std::fs::write(
        cluster.path("data/pg_hba.conf"),
        "local all all trust\nhostssl all all 127.0.0.1/32 scram-sha-256\n",
    )
    .unwrap();
    cluster.control("restart -l server.log");

    let trusting =
        |ca: &str| format!("{}?sslmode=verify-full&sslrootcert={}", cluster.url(), cluster.path(ca).display());
    let [gateway] = gateways(&desk, &trusting("ca.pem"));
    assert_eq!(add_unit(&gateway, "a").await, 1);
    let encrypted =
        "SELECT bool_and(ssl) FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE application_name = 'orgline'";
    assert_eq!(cluster.sql(encrypted), "t");
    desk.run(&format!("tree --postgres {}?sslmode=require", cluster.url())).ok();

    for (url, phrase) in [
        (trusting("other-ca.pem"), "certificate"),
        (trusting("ca.pem").replace("127.0.0.1", "localhost"), "certificate"),
        (format!("{}?sslmode=disable", cluster.url()), "no encryption"),
        (trusting("ca.pem").replace(PASSWORD, &format!("not-{PASSWORD}")), "password authentication failed"),
    ] {
        let refused = desk.run(&format!("tree --postgres {url}"));
        refused.fails_with(&[phrase]);
        assert!(!refused.stderr.contains(PASSWORD));
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_store_moves_from_redb_to_postgres_and_back_with_its_hash_tokens_and_tenants() {
    let (cluster, desk) = (Cluster::running(), Desk::staffed());
    let everything = "{ revision hash tenants export }";
    let local = desk.serve("");
    let token = local.ask(r#"mutation { createTenant(id: "other") { secret } }"#).await;
    let token = token["createTenant"]["secret"].as_str().unwrap();
    assert!(local.refusal(token, &super::create_unit("theirs")).await.is_null());
    let before = local.ask(everything).await;
    desk.run(&format!("backup out.backup {}", local.flags())).ok();

    // A gateway that is running already takes the restored store up.
    let [early] = gateways(&desk, &cluster.url());
    desk.run(&format!("restore out.backup --postgres {}", cluster.url())).ok();
    let [late] = gateways(&desk, &cluster.url());
    assert_eq!(late.ask(everything).await, before);
    until_same_head(&early, &late).await;
    desk.run(&format!("restore out.backup --postgres {}", cluster.url())).fails_with(&["empty"]);
    add_unit(&early, "added").await;

    desk.run(&format!("backup in.backup --postgres {}", cluster.url())).ok();
    desk.run("restore in.backup --data returned").ok();
    let returned = desk.serve("--data returned");
    assert_eq!(head(&returned).await, head(&early).await);
    assert_eq!(returned.ask(everything).await, early.ask(everything).await);
    for server in [&early, &returned] {
        let theirs = server.post(token, "{ organizations { nodes { id } } }", json!({})).await.unwrap();
        assert_eq!(theirs["data"]["organizations"]["nodes"], json!([{ "id": "theirs" }]));
    }
}
