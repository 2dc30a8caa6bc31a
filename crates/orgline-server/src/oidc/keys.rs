//! Fetches an issuer's signing keys.

use crate::OidcSettings;
use jsonwebtoken::{
    Algorithm, AlgorithmFamily, DecodingKey, Header,
    jwk::{Jwk, PublicKeyUse},
};
use reqwest::{Client, Url, redirect::Policy};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::Value;
use std::{error::Error, net::IpAddr, time::Duration};

const PATIENCE: Duration = Duration::from_secs(5);
const MAX_DOCUMENT_BYTES: usize = 1024 * 1024;

pub(super) struct Key {
    id: Option<String>,
    /// The one algorithm that the issuer publishes it for, if it says.
    algorithm: Option<Algorithm>,
    pub(super) public: DecodingKey,
}

impl Key {
    /// Keys for encryption, shared secrets and kinds that we do not know are passed over.
    fn read(published: Value) -> Option<Key> {
        let algorithm = published.get("alg").map(Algorithm::deserialize).transpose().ok()?;
        let jwk: Jwk = serde_json::from_value(published).ok()?;
        let public = DecodingKey::from_jwk(&jwk).ok().filter(|key| key.family() != AlgorithmFamily::Hmac)?;
        let signs = jwk.common.public_key_use.is_none_or(|usage| usage == PublicKeyUse::Signature);
        signs.then_some(Key { id: jwk.common.key_id, algorithm, public })
    }

    pub(super) fn may_have_signed(&self, header: &Header) -> bool {
        (header.kid.is_none() || header.kid == self.id)
            && self.public.family().algorithms().contains(&header.alg)
            && self.algorithm.is_none_or(|algorithm| algorithm == header.alg)
    }
}

#[derive(Deserialize)]
struct Discovery {
    issuer: String,
    jwks_uri: String,
}

#[derive(Deserialize)]
struct Published {
    keys: Vec<Value>,
}

pub(super) async fn fetch(settings: &OidcSettings) -> Result<Vec<Key>, String> {
    let url = match &settings.jwks_url {
        Some(url) => url.clone(),
        None => discover(&settings.issuer).await?,
    };
    let published: Published = get(&url).await?;
    Ok(published.keys.into_iter().filter_map(Key::read).collect())
}

async fn discover(issuer: &str) -> Result<String, String> {
    let found: Discovery = get(&format!("{}/.well-known/openid-configuration", issuer.trim_end_matches('/'))).await?;
    if found.issuer != issuer {
        return Err(format!("the issuer calls itself {:?}, but is configured as {issuer:?}", found.issuer));
    }
    if issuer.starts_with("https:") && !found.jwks_uri.starts_with("https:") {
        return Err("the issuer uses HTTPS, but its jwks_uri does not".into());
    }
    Ok(found.jwks_uri)
}

pub(super) fn web_address(text: &str) -> Option<Url> {
    Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https"))
}

async fn get<T: DeserializeOwned>(address: &str) -> Result<T, String> {
    let url = web_address(address).ok_or("the address of the keys is not an HTTP URL")?;
    // Without any password or query that the address holds.
    let shown = format!("{}{}", url.origin().ascii_serialization(), url.path());
    let body = download(url).await.map_err(|cause| format!("cannot fetch {shown}: {cause}"))?;
    serde_json::from_slice(&body).map_err(|error| format!("cannot read {shown}: {error}"))
}

async fn download(url: Url) -> Result<Vec<u8>, String> {
    let mut response = client_for(&url).map_err(root_cause)?.get(url).send().await.map_err(root_cause)?;
    if !response.status().is_success() {
        return Err(format!("it answered {}", response.status()));
    }
    let mut body = Vec::new();
    while let Some(chunk) = response.chunk().await.map_err(root_cause)? {
        body.extend_from_slice(&chunk);
        if body.len() > MAX_DOCUMENT_BYTES {
            return Err(format!("it is larger than {MAX_DOCUMENT_BYTES} bytes"));
        }
    }
    Ok(body)
}

#[allow(deprecated, reason = "ring lacks post-quantum key exchange, but is the provider that Orgline builds with")]
fn client_for(url: &Url) -> reqwest::Result<Client> {
    // This fails when the program has chosen a provider already, which is as good.
    rustls::crypto::ring::default_provider().install_default().ok();
    let mut client = Client::builder().timeout(PATIENCE).redirect(Policy::none());
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    if host == "localhost" || host.parse::<IpAddr>().is_ok_and(|address| address.is_loopback()) {
        client = client.no_proxy();
    }
    if url.scheme() == "http" {
        // A container may have no certificates to load.
        client = client.tls_certs_only([]);
    }
    client.build()
}

fn root_cause(error: reqwest::Error) -> String {
    let error = error.without_url();
    let causes = std::iter::successors(Some(&error as &dyn Error), |&error| error.source());
    causes.last().map(ToString::to_string).unwrap_or_default()
}
