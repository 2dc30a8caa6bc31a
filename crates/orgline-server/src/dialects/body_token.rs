//! Signing in a caller whose token is in the body, without holding all that a stranger sends.

use super::{Result, params::Params};
use crate::{Failure, Gateway, body::STRANGER_BYTES};
use axum::{body::Body, http::HeaderMap};
use futures_util::{StreamExt, stream};
use orgline_core::{Code, Refusal};
use orgline_engine::Session;
use serde::de::{Deserializer, IgnoredAny, MapAccess, Visitor};
use std::fmt;

const NAME: &str = "access_token";

/// The session of the token in the body's first part, and the whole body again.
pub(super) async fn sign_in_by_body(
    gateway: &Gateway,
    mut body: Body,
    headers: &HeaderMap,
) -> Result<(Session, Body), Failure> {
    let start = gateway.read_start(&mut body).await?;
    let token = match start.len() {
        ..=STRANGER_BYTES => {
            let mut params = Params::from_form(b"")?;
            params.extend(&Params::parse_body(&start, headers)?);
            params.text(NAME)?
        }
        _ => Some(token_in(&start[..STRANGER_BYTES]).ok_or_else(too_late)?),
    };
    let session = match token {
        Some(token) => gateway.sign_in_with(&token, headers).await?,
        None => gateway.sign_in(headers).await?,
    };
    let whole = stream::iter([Ok(start.into())]).chain(body.into_data_stream());
    Ok((session, Body::from_stream(whole)))
}

fn too_late() -> Refusal {
    let advice = "send it in the Authorization header or in the query, or put it first";
    let message = format!("there is no {NAME} in the first {STRANGER_BYTES} bytes of the body; {advice}");
    Refusal::new(Code::Unauthenticated, message)
}

/// In the start of a JSON object or of a form, which breaks off anywhere.
fn token_in(start: &[u8]) -> Option<String> {
    let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start).trim_ascii_start();
    if start.starts_with(b"{") {
        let mut token = None;
        // The object has no end, so this fails after it has found the token too.
        drop(serde_json::Deserializer::from_slice(start).deserialize_map(FindToken(&mut token)));
        return token;
    }
    let whole_pairs = &start[..start.iter().rposition(|byte| *byte == b'&')?];
    form_urlencoded::parse(whole_pairs).find(|(name, _)| name == NAME).map(|(_, token)| token.into_owned())
}

struct FindToken<'t>(&'t mut Option<String>);

impl<'de> Visitor<'de> for FindToken<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        while let Some(name) = entries.next_key::<String>()? {
            if name == NAME {
                *self.0 = entries.next_value()?;
                break;
            }
            entries.next_value::<IgnoredAny>()?;
        }
        Ok(())
    }
}
