//! What DingTalk's and WeCom's HTTP APIs share: a cached token in the URL, errors inside HTTP 200, and rate limits.
//!
//! A token is kept until it runs out or is rejected, and a wrong secret is tried once in a sync. A busy or broken call
//! is tried three more times, and a throttled one seven, with pauses that double from a second.

use super::{json, pacer::Pacer, settings::parse_url, tls};
use futures_util::{StreamExt, TryStreamExt, stream};
use orgline_core::{Code, Refusal};
use reqwest::{StatusCode, Url};
use serde_json::Value;
use std::time::Duration;
use tokio::{sync::Mutex, time::Instant};

/// Calls in flight at once.
pub(super) const CONCURRENCY: usize = 4;
const TIMEOUT: Duration = Duration::from_secs(60);
const LARGEST_REPLY: usize = 64 << 20;
/// Both vendors ask for at most three.
const BUSY_RETRIES: u32 = 3;
/// Doubling from a second, these outlast a block of one minute.
const THROTTLED_RETRIES: u32 = 7;
const TOKEN_MARGIN: Duration = Duration::from_secs(120);

/// What to do about an error code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reaction {
    RenewToken,
    Busy,
    Throttled,
    /// What was asked for lies outside the app's visible range.
    Hidden,
    /// What was asked for does not exist.
    Gone,
    GiveUp,
}

/// What sets one vendor's API apart.
pub(super) struct Vendor {
    pub(super) name: &'static str,
    /// The query parameters of `/gettoken` for the app's id and its secret.
    pub(super) credentials: [&'static str; 2],
    /// The time from the start of one call to that of the next.
    pub(super) call_spacing: Duration,
    /// The reaction to an error code, and what the operator can do about it.
    pub(super) explain: fn(i64) -> (Reaction, &'static str),
}

/// A failed call. Its message holds neither the secret nor a token.
#[derive(Debug)]
pub(super) struct CallError {
    pub(super) reaction: Reaction,
    message: String,
}

impl From<CallError> for Refusal {
    fn from(error: CallError) -> Refusal {
        Refusal::new(Code::Unavailable, error.message)
    }
}

struct Token {
    value: String,
    renew_at: Instant,
}

pub(super) struct Api {
    vendor: &'static Vendor,
    client: reqwest::Client,
    base: Url,
    app: String,
    secret: String,
    /// Held while a token is fetched, so that calls in flight share one renewal.
    token: Mutex<Option<Token>>,
    pub(super) pacer: Mutex<Pacer>,
    pub(super) first_pause: Duration,
}

impl Api {
    pub(super) fn new(vendor: &'static Vendor, base_url: &str, app: &str, secret: &str) -> Result<Api, Refusal> {
        let base = parse_url("baseUrl", base_url, ["http", "https"])?;
        // A redirect would hand the token in the URL to another host.
        let mut client = reqwest::Client::builder()
            .tls_backend_preconfigured(tls::client_config(None)?)
            .redirect(reqwest::redirect::Policy::none())
            .timeout(TIMEOUT);
        if matches!(base.host_str(), Some("localhost" | "127.0.0.1" | "[::1]")) {
            client = client.no_proxy();
        }
        Ok(Api {
            vendor,
            client: client.build().map_err(|error| Refusal::new(Code::Unavailable, causes(error)))?,
            base,
            app: app.trim().to_owned(),
            secret: secret.trim().to_owned(),
            token: Mutex::new(None),
            pacer: Mutex::new(Pacer::new(vendor.call_spacing, Instant::now())),
            first_pause: Duration::from_secs(1),
        })
    }

    /// Puts calls under `path`, unless the base URL has a path of its own.
    pub(super) fn with_default_path(mut self, path: &str) -> Api {
        if self.base.path() == "/" {
            self.base.set_path(path);
        }
        self
    }

    pub(super) async fn get(&self, path: &str, query: &[(&str, &str)]) -> Result<Value, CallError> {
        self.call(path, query, None).await
    }

    pub(super) async fn post(&self, path: &str, body: Value) -> Result<Value, CallError> {
        self.call(path, &[], Some(&body)).await
    }

    /// The refusal for a successful reply that lacks something. Reading on would take a gap for a deletion.
    pub(super) fn lacking(&self, what: &str) -> Refusal {
        let message = format!("{} answered without {what}, so the directory cannot be read whole", self.vendor.name);
        Refusal::new(Code::Unavailable, message)
    }

    /// The array under `key`, which the reply must hold.
    pub(super) fn list<'v>(&self, reply: &'v Value, key: &str) -> Result<&'v [Value], Refusal> {
        reply[key].as_array().map(Vec::as_slice).ok_or_else(|| self.lacking(&format!("the list `{key}`")))
    }

    /// The id under `key`, which the record must hold.
    pub(super) fn id(&self, record: &Value, key: &str) -> Result<String, Refusal> {
        json::id(&record[key]).ok_or_else(|| self.lacking(&format!("a `{key}`")))
    }

    async fn call(&self, path: &str, query: &[(&str, &str)], body: Option<&Value>) -> Result<Value, CallError> {
        let mut rejected = None;
        loop {
            let token = self.token(rejected.as_deref()).await?;
            let query = [query, &[("access_token", &token)]].concat();
            match self.send_patiently(path, &query, body).await {
                Err(error) if error.reaction == Reaction::RenewToken && rejected.is_none() => rejected = Some(token),
                outcome => return outcome,
            }
        }
    }

    async fn token(&self, rejected: Option<&str>) -> Result<String, CallError> {
        let mut cached = self.token.lock().await;
        let usable = |token: &&Token| Instant::now() < token.renew_at && rejected != Some(&token.value);
        if let Some(token) = cached.as_ref().filter(usable) {
            return Ok(token.value.clone());
        }
        let [app, secret] = self.vendor.credentials;
        // Never tried again on a wrong secret: WeCom answers repeated tries with a ban.
        let reply = self.send_patiently("gettoken", &[(app, &self.app), (secret, &self.secret)], None).await;
        let reply = reply.map_err(|error| CallError { reaction: Reaction::GiveUp, ..error })?;
        let value = json::id(&reply["access_token"])
            .ok_or_else(|| CallError { reaction: Reaction::GiveUp, message: self.lacking("a token").message })?;
        let life = Duration::from_secs(json::integer(&reply["expires_in"]).unwrap_or(7200).clamp(0, 86_400) as u64);
        *cached = Some(Token { value: value.clone(), renew_at: Instant::now() + life - TOKEN_MARGIN.min(life / 2) });
        Ok(value)
    }

    async fn send_patiently(
        &self,
        path: &str,
        query: &[(&str, &str)],
        body: Option<&Value>,
    ) -> Result<Value, CallError> {
        let mut retries = 0;
        loop {
            let turn = self.pacer.lock().await.take_turn(Instant::now());
            tokio::time::sleep_until(turn).await;
            let error = match self.send(path, query, body).await {
                Ok(reply) => return Ok(reply),
                Err(error) => error,
            };
            let allowed = match error.reaction {
                Reaction::Busy => BUSY_RETRIES,
                Reaction::Throttled => THROTTLED_RETRIES,
                _ => 0,
            };
            if retries >= allowed {
                return Err(CallError { message: self.redact(error.message, query), ..error });
            }
            // The pause holds back every call in flight, not only this one.
            self.pacer.lock().await.rest_until(Instant::now() + self.first_pause * (1 << retries));
            retries += 1;
        }
    }

    async fn send(&self, path: &str, query: &[(&str, &str)], body: Option<&Value>) -> Result<Value, CallError> {
        let url = format!("{}/{path}", self.base.as_str().trim_end_matches('/'));
        let request = body.map_or_else(|| self.client.get(&url), |body| self.client.post(&url).json(body));
        let fail = |reaction, cause: String| CallError { reaction, message: format!("{} {cause}", self.vendor.name) };
        let broken = |error| fail(Reaction::Busy, format!("gave no whole answer at {url}: {}", causes(error)));

        let mut response = request.query(query).send().await.map_err(broken)?;
        let mut bytes = Vec::new();
        while let Some(chunk) = response.chunk().await.map_err(broken)? {
            bytes.extend_from_slice(&chunk);
            if bytes.len() > LARGEST_REPLY {
                return Err(fail(Reaction::GiveUp, format!("answered {path} with more than 64 MiB")));
            }
        }
        let status = response.status();
        let reply: Value = serde_json::from_slice(&bytes).unwrap_or_default();
        // DingTalk wraps some codes in errcode 88.
        let wrapped = json::integer(&reply["sub_code"]).filter(|&code| code != 0);
        match json::integer(&reply["errcode"]).map(|code| wrapped.unwrap_or(code)) {
            Some(0) if status.is_success() => Ok(reply),
            Some(code) if code != 0 => {
                let (reaction, advice) = (self.vendor.explain)(code);
                let said = reply["sub_msg"].as_str().or(reply["errmsg"].as_str()).unwrap_or("no message");
                let said: String = self.redact(said.to_owned(), query).chars().take(300).collect();
                Err(fail(reaction, format!("refused {path} with error {code} ({said}). {advice}")))
            }
            _ => {
                let reaction = match status {
                    StatusCode::TOO_MANY_REQUESTS => Reaction::Throttled,
                    _ if status.is_server_error() => Reaction::Busy,
                    _ => Reaction::GiveUp,
                };
                let advice = "Either baseUrl is wrong, or this IP address is banned for a while for too many calls";
                Err(fail(reaction, format!("answered {url} with HTTP {} and no result. {advice}", status.as_u16())))
            }
        }
    }

    /// A vendor's message may quote the request, as it was meant or as it was encoded.
    fn redact(&self, message: String, query: &[(&str, &str)]) -> String {
        let token = query.iter().find(|(name, _)| *name == "access_token").map(|(_, token)| *token);
        token.into_iter().chain([self.secret.as_str()]).fold(message, |message, secret| {
            let mut scratch = self.base.clone();
            scratch.query_pairs_mut().append_key_only(secret);
            message.replace(secret, "<secret>").replace(scratch.query().unwrap_or(secret), "<secret>")
        })
    }
}

/// Runs `call` for each item, a few at a time, and gives the results in order. The first failure ends it.
pub(super) async fn for_each<T, R, F>(items: Vec<T>, call: impl FnMut(T) -> F) -> Result<Vec<R>, Refusal>
where
    F: Future<Output = Result<R, Refusal>>,
{
    stream::iter(items).map(call).buffered(CONCURRENCY).try_collect().await
}

/// The error and what led to it, without the URL, whose query holds a secret.
fn causes(error: reqwest::Error) -> String {
    let error = error.without_url();
    let chain = std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
    chain.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}
