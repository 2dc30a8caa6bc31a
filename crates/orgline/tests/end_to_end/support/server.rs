//! A running `orgline serve`.

use super::PATIENCE;
use serde_json::{Value, json};
use std::{
    io::{BufRead, BufReader, Read, Seek},
    process::{Child, ChildStdout, Command},
};

pub(crate) const OPERATOR: &str = "operator-token-of-the-tests";

/// Killed when dropped.
pub(crate) struct Server {
    pub url: String,
    child: Child,
    stdout: BufReader<ChildStdout>,
    log: std::fs::File,
    http: reqwest::Client,
}

impl Server {
    /// Returns once the server is ready. It takes a free port unless `serve` has `--listen`.
    pub(crate) fn start(serve: &mut Command) -> Server {
        #[allow(deprecated, reason = "ring lacks post-quantum key exchange, but the whole program uses it for TLS")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let http = reqwest::Client::builder().no_proxy().tls_certs_only([]).timeout(PATIENCE).build().unwrap();
        let log = tempfile::tempfile().unwrap();
        let mut child = serve.env("ORGLINE_LISTEN", "127.0.0.1:0").stderr(log.try_clone().unwrap()).spawn().unwrap();
        let stdout = BufReader::new(child.stdout.take().unwrap());
        let mut server = Server { url: String::new(), child, stdout, log, http };
        match server.next_line().strip_prefix("Orgline is listening on ") {
            Some(url) => server.url = url.into(),
            None => panic!("the server did not start:\n{}", server.log()),
        }
        server
    }

    /// The next line of its standard output.
    pub(crate) fn next_line(&mut self) -> String {
        let mut line = String::new();
        self.stdout.read_line(&mut line).unwrap();
        line.trim_end().into()
    }

    fn log(&mut self) -> String {
        let mut log = String::new();
        self.log.rewind().and_then(|()| self.log.read_to_string(&mut log)).unwrap();
        log
    }

    /// The flags that send a command through this server, as the operator.
    pub(crate) fn flags(&self) -> String {
        format!("--url {} --token {OPERATOR}", self.url)
    }

    /// The whole answer, or the failure to get one.
    pub(crate) async fn post(&self, token: &str, query: &str, variables: Value) -> reqwest::Result<Value> {
        let request = self.http.post(format!("{}/graphql", self.url)).bearer_auth(token);
        request.json(&json!({ "query": query, "variables": variables })).send().await?.json().await
    }

    /// The data of the operator's request, which must succeed.
    pub(crate) async fn ask(&self, query: &str) -> Value {
        let mut answer = self.post(OPERATOR, query, json!({})).await.unwrap();
        assert!(answer["errors"].is_null(), "{query}\n{answer}");
        answer["data"].take()
    }

    /// The code of the first error, or null when there is none.
    pub(crate) async fn refusal(&self, token: &str, query: &str) -> Value {
        self.post(token, query, json!({})).await.unwrap()["errors"][0]["extensions"]["code"].clone()
    }

    /// Sends a signal by its name, such as `KILL`.
    pub(crate) fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("/bin/sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Sends SIGTERM, asserts a clean exit, and returns the rest of its standard output and its log.
    pub(crate) fn stop(mut self) -> (String, String) {
        self.signal("TERM");
        let mut rest = String::new();
        self.stdout.read_to_string(&mut rest).unwrap();
        let (status, log) = (self.child.wait().unwrap(), self.log());
        assert!(status.success() && !log.contains("panicked"), "{status}:\n{log}");
        (rest, log)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
