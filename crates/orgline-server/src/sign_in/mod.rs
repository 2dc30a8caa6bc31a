//! From a request's credentials to a session, the same way for every transport.

mod credentials;

pub(crate) use credentials::{Credentials, header};

use crate::{Failure, Gateway, oidc::Oidc};
use axum::http::HeaderMap;
use orgline_core::{Code, Refusal};
use orgline_engine::{Engine, Identity, Session};
use std::{sync::Arc, time::Instant};

impl Gateway {
    /// The session of a request's bearer token, at `Orgline-Min-Revision` or later.
    pub(crate) async fn sign_in(&self, headers: &HeaderMap) -> Result<Session, Failure> {
        self.admit(&Credentials::of(headers)?).await
    }

    /// The same, for a token that came some other way.
    pub(crate) async fn sign_in_with(&self, token: &str, headers: &HeaderMap) -> Result<Session, Failure> {
        let credentials = Credentials::with_token(token, |name| header(headers, name))?;
        self.admit(&credentials).await
    }

    pub(crate) async fn admit(&self, credentials: &Credentials<'_>) -> Result<Session, Failure> {
        let session = self.identify(credentials).await?;
        if let Some(revision) = credentials.min_revision {
            session.wait_for(revision).await?;
        }
        Ok(session)
    }

    /// Checks the token and counts the request against it, but waits for no revision.
    pub(crate) async fn identify(&self, credentials: &Credentials<'_>) -> Result<Session, Failure> {
        let engine = self.engine()?;
        let session = match &self.oidc {
            Some(oidc) if Oidc::is_access_token(credentials.token) => {
                Box::pin(by_oidc(engine, oidc, credentials)).await
            }
            _ => engine.authenticate(credentials.token, credentials.tenant).await,
        }?;
        self.spend(&session)?;
        Ok(session)
    }

    /// Counts one request against the rate limit.
    pub(crate) fn spend(&self, session: &Session) -> Result<(), Failure> {
        self.rate_limit
            .as_ref()
            .map_or(Ok(()), |limit| limit.spend((session.tenant(), session.caller()), Instant::now()))
    }
}

async fn by_oidc(engine: &Engine, oidc: &Arc<Oidc>, credentials: &Credentials<'_>) -> Result<Session, Refusal> {
    let identity = oidc.identify(credentials.token).await?;
    if credentials.tenant.is_some_and(|tenant| tenant != identity.tenant) {
        let message = format!("this token is for the tenant {}; only the operator may name another", identity.tenant);
        return Err(Refusal::new(Code::Forbidden, message));
    }
    engine.sign_in(Identity::clone(&identity)).await
}
