//! HTTP to a running server.

use crate::failure::{Failure, Result};
use reqwest::{
    Method, RequestBuilder, Response, StatusCode, Url,
    header::{AUTHORIZATION, HeaderMap, HeaderValue},
    redirect::Policy,
};
use serde_json::Value;
use std::{error::Error, net::IpAddr, time::Duration};

pub(crate) struct Remote {
    http: reqwest::Client,
    /// With no slash at its end.
    base: String,
}

impl Remote {
    pub(super) fn new(url: &str, token: Option<&str>, tenant: Option<&str>) -> Result<Remote> {
        let url = if url.contains("://") { Url::parse(url) } else { Url::parse(&format!("http://{url}")) };
        let url = (url.ok().filter(|url| matches!(url.scheme(), "http" | "https")))
            .ok_or_else(|| Failure::new("--url takes the server's address, such as http://127.0.0.1:4000"))?;
        let token = token.ok_or_else(|| Failure::new("a server needs a token: give --token, or set ORGLINE_TOKEN"))?;

        let header = |flag, text: &str| {
            HeaderValue::from_str(text).map_err(|_| Failure::new(format_args!("{flag} holds a control character")))
        };
        let mut headers = HeaderMap::new();
        headers.insert(AUTHORIZATION, header("--token", &format!("Bearer {}", token.trim()))?);
        if let Some(tenant) = tenant {
            headers.insert("orgline-tenant", header("--tenant", tenant)?);
        }
        let mut http = (reqwest::Client::builder().default_headers(headers))
            .redirect(Policy::none())
            .connect_timeout(Duration::from_secs(10));
        if is_loopback(&url) {
            http = http.no_proxy();
        }
        if url.scheme() == "http" {
            // Loading the system's certificates is slow, and fails where there are none.
            http = http.tls_certs_only([]);
        }
        // People paste the API's address as often as the server's.
        let path = url.path().trim_end_matches('/').trim_end_matches("/graphql");
        let base = format!("{}{path}", url.origin().ascii_serialization());
        Ok(Remote { http: http.build().map_err(|error| Failure::new(cause(&error)))?, base })
    }

    pub(super) fn request(&self, method: Method, path: &str) -> RequestBuilder {
        self.http.request(method, format!("{}{path}", self.base))
    }

    pub(super) async fn graphql(&self, body: &Value) -> Result<Value> {
        self.json(self.request(Method::POST, "/graphql").json(body)).await
    }

    pub(super) async fn json(&self, request: RequestBuilder) -> Result<Value> {
        let body = self.send(request).await?.bytes().await.map_err(|error| self.broke(error))?;
        serde_json::from_slice(&body).ok().filter(Value::is_object).ok_or_else(|| self.is_foreign("something else"))
    }

    /// A successful response. A request that the rate limit turned away did nothing, so it is sent again.
    pub(super) async fn send(&self, mut request: RequestBuilder) -> Result<Response> {
        let mut patience = 30;
        loop {
            let again = request.try_clone();
            let response = request.send().await.map_err(|error| self.broke(error))?;
            match (response.status(), again) {
                (status, _) if status.is_success() => return Ok(response),
                (StatusCode::TOO_MANY_REQUESTS, Some(again)) if patience > 0 => {
                    (request, patience) = (again, patience - 1);
                    tokio::time::sleep(Duration::from_secs(1)).await;
                }
                (status @ StatusCode::NOT_FOUND, _) if response.url().path().ends_with("/graphql") => {
                    return Err(self.is_foreign(status));
                }
                (status, _) => {
                    let answer: Value = response.json().await.unwrap_or_default();
                    return Err(Failure::in_answer(&answer).unwrap_or_else(|| self.is_foreign(status)));
                }
            }
        }
    }

    pub(super) fn broke(&self, error: reqwest::Error) -> Failure {
        let (base, cause) = (&self.base, cause(&error));
        if error.is_connect() {
            Failure::new(format_args!("cannot reach {base}: {cause}; check that `orgline serve` is running there"))
        } else {
            Failure::new(format_args!("the connection to {base} broke before the answer was whole: {cause}"))
        }
    }

    pub(super) fn is_foreign(&self, answer: impl std::fmt::Display) -> Failure {
        Failure::new(format_args!("expected Orgline at {}, but it answered {answer}; check --url", self.base))
    }
}

fn is_loopback(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost" || host.parse::<IpAddr>().is_ok_and(|address| address.is_loopback())
}

/// The innermost error, which is the one that says what happened.
fn cause(mut error: &dyn Error) -> String {
    while let Some(source) = error.source() {
        error = source;
    }
    error.to_string()
}
