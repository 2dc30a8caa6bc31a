//! What a request says about who sends it.

use axum::http::{HeaderMap, HeaderName, header::AUTHORIZATION};
use orgline_core::{Code, Refusal, Revision};

const TENANT: HeaderName = HeaderName::from_static("orgline-tenant");
const MIN_REVISION: HeaderName = HeaderName::from_static("orgline-min-revision");

pub(crate) struct Credentials<'a> {
    pub(super) token: &'a str,
    pub(super) tenant: Option<&'a str>,
    pub(crate) min_revision: Option<Revision>,
}

impl<'a> Credentials<'a> {
    pub(crate) fn of(headers: &'a HeaderMap) -> Result<Credentials<'a>, Refusal> {
        Credentials::read(|name| header(headers, name))
    }

    /// From anything that holds values under the headers' names.
    pub(crate) fn read(
        value_of: impl Fn(&HeaderName) -> Result<Option<&'a str>, Refusal>,
    ) -> Result<Credentials<'a>, Refusal> {
        let unauthenticated = |message| Refusal::new(Code::Unauthenticated, message);
        let authorization = value_of(&AUTHORIZATION)?
            .ok_or_else(|| unauthenticated("this needs a token; send it as \"Authorization: Bearer TOKEN\""))?;
        match authorization.split_once(' ') {
            Some((scheme, token)) if scheme.eq_ignore_ascii_case("bearer") => Credentials::with_token(token, value_of),
            _ => Err(unauthenticated("Authorization must be the word Bearer, a space and the token")),
        }
    }

    pub(super) fn with_token(
        token: &'a str,
        value_of: impl Fn(&HeaderName) -> Result<Option<&'a str>, Refusal>,
    ) -> Result<Credentials<'a>, Refusal> {
        let min_revision = value_of(&MIN_REVISION)?.map(str::parse).transpose();
        let min_revision = min_revision.map_err(|_| Refusal::invalid("Orgline-Min-Revision must be a whole number"))?;
        Ok(Credentials { token: token.trim(), tenant: value_of(&TENANT)?, min_revision })
    }
}

/// An empty header counts as none. Two that differ are refused, for a proxy may have checked only one of them.
pub(crate) fn header<'a>(headers: &'a HeaderMap, name: &HeaderName) -> Result<Option<&'a str>, Refusal> {
    let mut values = headers.get_all(name).into_iter();
    let Some(value) = values.next() else { return Ok(None) };
    if values.any(|other| other != value) {
        return Err(Refusal::invalid(format!("the header {name} was sent twice, with different values")));
    }
    let text =
        str::from_utf8(value.as_bytes()).map_err(|_| Refusal::invalid(format!("the header {name} is not UTF-8")))?;
    Ok(Some(text).filter(|text| !text.is_empty()))
}
