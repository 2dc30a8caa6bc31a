//! A server on a free port, and small clients for its transports.

mod events;
mod raw;
mod socket;

pub(crate) use events::Events;
pub(crate) use raw::Raw;
pub(crate) use socket::Socket;

use orgline_engine::{Clock, Config, Engine, Session, Storage};
use orgline_log::{Log, RedbLog};
use orgline_server::{Server, Settings};
use reqwest::{Client, Method, RequestBuilder, header::HeaderMap};
use serde_json::{Value, json};
use std::{sync::Arc, time::Duration};
use tokio::{net::TcpListener, time::timeout};

/// How long anything may take before a test calls it a hang.
const PATIENCE: Duration = Duration::from_secs(60);
const OPERATOR: &str = "the-operator-token-of-these-tests";

pub(crate) struct TestServer {
    pub url: String,
    pub engine: Engine,
    pub clock: Clock,
    /// The operator's token.
    pub operator: String,
    pub server: Option<Server>,
    http: Client,
}

/// A whole response.
#[derive(Debug)]
pub(crate) struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub bytes: Vec<u8>,
}

impl TestServer {
    /// A ready server on an empty store in memory.
    pub(crate) async fn start(adjust: impl FnOnce(&mut Settings)) -> TestServer {
        let server = TestServer::replaying(adjust).await;
        server.finish_replay();
        server
    }

    /// A server that has not been given its engine.
    pub(crate) async fn replaying(adjust: impl FnOnce(&mut Settings)) -> TestServer {
        TestServer::replaying_on(Arc::new(RedbLog::in_memory().unwrap()), adjust).await
    }

    pub(crate) async fn replaying_on(log: Arc<dyn Log>, adjust: impl FnOnce(&mut Settings)) -> TestServer {
        #[allow(deprecated, reason = "reqwest does not start without a provider, even for plain HTTP")]
        let _installed_already = rustls::crypto::ring::default_provider().install_default();
        let (mut settings, mut config) = (Settings::default(), Config::new(Storage::Memory));
        settings.request_timeout = PATIENCE;
        settings.header_timeout = PATIENCE;
        adjust(&mut settings);
        config.operator_token = Some(OPERATOR.into());
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        TestServer {
            url: format!("http://{}", listener.local_addr().unwrap()),
            clock: config.clock.clone(),
            engine: Engine::open_log(log, config).await.unwrap(),
            operator: OPERATOR.into(),
            server: Some(Server::start(listener, settings).unwrap()),
            http: Client::builder().no_proxy().tls_certs_only([]).timeout(PATIENCE).build().unwrap(),
        }
    }

    pub(crate) fn finish_replay(&self) {
        self.server.as_ref().unwrap().ready(self.engine.clone());
    }

    pub(crate) async fn stop(&mut self) {
        within(self.server.take().unwrap().stop()).await;
    }

    pub(crate) async fn session(&self) -> Session {
        self.engine.operator("default").await.unwrap()
    }

    /// The secret of a new token in the default tenant.
    pub(crate) async fn token(&self, scopes: &[&str]) -> String {
        let scopes: Vec<_> = scopes.iter().map(|scope| scope.parse().unwrap()).collect();
        self.session().await.create_token(&format!("test {scopes:?}"), &scopes, None).await.unwrap().secret
    }

    /// A request with no token.
    pub(crate) fn request(&self, method: Method, path: &str) -> RequestBuilder {
        self.http.request(method, format!("{}{path}", self.url))
    }

    /// The operator's GET.
    pub(crate) fn get(&self, path: &str) -> RequestBuilder {
        self.request(Method::GET, path).bearer_auth(&self.operator)
    }

    /// The operator's POST.
    pub(crate) fn post(&self, path: &str) -> RequestBuilder {
        self.request(Method::POST, path).bearer_auth(&self.operator)
    }

    pub(crate) fn operation(&self, token: &str, query: &str) -> RequestBuilder {
        self.request(Method::POST, "/graphql").bearer_auth(token).json(&json!({ "query": query }))
    }

    /// The whole answer, with its errors.
    pub(crate) async fn graphql(&self, token: &str, query: &str) -> Value {
        send(self.operation(token, query)).await.json()
    }

    /// The data of the operator's request, which must succeed.
    pub(crate) async fn ask(&self, query: &str) -> Value {
        let mut answer = self.graphql(&self.operator, query).await;
        assert!(answer["errors"].is_null(), "{query}\n{answer}");
        answer["data"].take()
    }

    /// One commit.
    pub(crate) async fn add_unit(&self, id: &str) {
        self.ask(&create_unit(id)).await;
    }

    pub(crate) async fn revision(&self) -> u64 {
        self.session().await.view().revision()
    }

    /// Waits until `/metrics` has this line.
    pub(crate) async fn until_metric(&self, line: &str) {
        within(async {
            while !send(self.request(Method::GET, "/metrics")).await.text().lines().any(|found| found == line) {
                tokio::time::sleep(Duration::from_millis(20)).await;
            }
        })
        .await;
    }
}

pub(crate) fn create_unit(id: &str) -> String {
    format!(r#"mutation {{ createUnit(input: {{ id: "{id}", name: "Unit {id}" }}) {{ revision }} }}"#)
}

pub(crate) async fn send(request: RequestBuilder) -> Reply {
    let response = request.send().await.unwrap();
    let (status, headers) = (response.status().as_u16(), response.headers().clone());
    Reply { status, headers, bytes: response.bytes().await.unwrap().into() }
}

pub(crate) async fn within<T>(work: impl Future<Output = T>) -> T {
    timeout(PATIENCE, work).await.expect("it hung")
}

impl Reply {
    pub(crate) fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into()
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_slice(&self.bytes).unwrap_or_else(|_| panic!("{} is not JSON: {}", self.status, self.text()))
    }

    /// Empty when it is missing.
    pub(crate) fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    /// Asserts an answer with no data, this status and code, and a message that holds `phrase`.
    #[track_caller]
    pub(crate) fn is_refused(&self, status: u16, code: &str, phrase: &str) {
        let answer = self.json();
        let error = &answer["errors"][0];
        assert_eq!((self.status, error["extensions"]["code"].as_str()), (status, Some(code)), "{answer}");
        assert!(error["message"].as_str().unwrap().contains(phrase) && answer.get("data").is_none(), "{answer}");
    }
}
