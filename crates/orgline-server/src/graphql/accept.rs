//! Reads `Accept` and `Content-Type`.

use crate::{
    Failure,
    body::{require_uncompressed, unsupported},
};
use axum::http::{HeaderMap, StatusCode, header};
use orgline_core::Code;

/// A way to send an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Media {
    /// The older type, under which every well-formed request answers 200.
    Json,
    GraphqlResponse,
    Events,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Accepted {
    pub(super) best: Media,
    /// Whether events were named at all, which is enough for a subscription.
    pub(super) events: bool,
    /// Whether a subscription may be answered as `multipart/mixed`. Anything else is still answered as JSON.
    pub(super) multipart: bool,
}

impl Accepted {
    /// The highest weight wins, then a type over a wildcard, then the first listed.
    pub(super) fn of(headers: &HeaderMap) -> Result<Accepted, Failure> {
        let lists = headers.get_all(header::ACCEPT).into_iter().filter_map(|value| value.to_str().ok());
        let (mut best, mut events, mut is_empty) = (None, false, true);
        let mut multipart = false;
        for range in lists.flat_map(|list| list.split(',')).filter(|range| !range.trim_ascii().is_empty()) {
            is_empty = false;
            let weight = parameter(range, "q").and_then(|weight| weight.parse().ok()).unwrap_or(1.0_f32);
            multipart |= weight > 0.0 && is_multipart_subscription(range);
            let Some((media, is_named)) = media_of(essence(range)).filter(|_| is_utf8(range)) else { continue };
            if weight > 0.0 {
                events |= media == Media::Events;
                if best.is_none_or(|(_, rank)| (weight, is_named) > rank) {
                    best = Some((media, (weight, is_named)));
                }
            }
        }
        match best {
            Some((best, _)) => Ok(Accepted { best, events, multipart }),
            None if is_empty || multipart => Ok(Accepted { best: Media::Json, events, multipart }),
            None => Err(Failure::new(
                StatusCode::NOT_ACCEPTABLE,
                Code::Invalid,
                "Accept must allow application/graphql-response+json, application/json or text/event-stream, in UTF-8",
            )),
        }
    }
}

/// A form on another site cannot send this type, so insisting on it stops cross-site writes.
pub(super) fn require_json(headers: &HeaderMap) -> Result<(), Failure> {
    let media_type = headers.get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok()).unwrap_or_default();
    if !essence(media_type).eq_ignore_ascii_case("application/json") || !is_utf8(media_type) {
        return Err(unsupported("a POST needs \"Content-Type: application/json\" and a body in UTF-8"));
    }
    require_uncompressed(headers)
}

fn is_multipart_subscription(range: &str) -> bool {
    essence(range).eq_ignore_ascii_case("multipart/mixed") && parameter(range, "subscriptionSpec") == Some("1.0")
}

fn media_of(name: &str) -> Option<(Media, bool)> {
    const KNOWN: [(&str, (Media, bool)); 5] = [
        ("*/*", (Media::Json, false)),
        ("application/json", (Media::Json, true)),
        ("application/graphql-response+json", (Media::GraphqlResponse, true)),
        ("text/event-stream", (Media::Events, true)),
        ("application/*", (Media::Json, false)),
    ];
    KNOWN.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, media)| *media)
}

fn essence(media_type: &str) -> &str {
    media_type.split(';').next().unwrap_or_default().trim_ascii()
}

fn parameter<'a>(media_type: &'a str, wanted: &str) -> Option<&'a str> {
    let mut parameters = media_type.split(';').skip(1).filter_map(|parameter| parameter.split_once('='));
    let (_, value) = parameters.find(|(name, _)| name.trim_ascii().eq_ignore_ascii_case(wanted))?;
    Some(value.trim_ascii().trim_matches('"'))
}

fn is_utf8(media_type: &str) -> bool {
    parameter(media_type, "charset")
        .is_none_or(|name| name.eq_ignore_ascii_case("utf-8") || name.eq_ignore_ascii_case("utf8"))
}

#[cfg(test)]
mod tests {
    use super::{Media::*, *};

    #[test]
    fn the_clients_favourite_is_chosen() {
        let urql = "application/graphql-response+json, application/graphql+json, application/json, text/event-stream";
        for (accept, expected) in [
            ("", Some((Json, false))),
            ("text/html,application/xml;q=0.9,*/*;q=0.8", Some((Json, false))),
            ("application/json;q=0.9,application/graphql-response+json", Some((GraphqlResponse, false))),
            ("*/*, Application/GraphQL-Response+JSON; charset=\"UTF-8\"", Some((GraphqlResponse, false))),
            (urql, Some((GraphqlResponse, true))),
            ("text/event-stream", Some((Events, true))),
            ("text/event-stream;q=0, application/json", Some((Json, false))),
            ("application/json;charset=iso-8859-1", None),
            ("text/html", None),
        ] {
            let headers = HeaderMap::from_iter([(header::ACCEPT, accept.parse().unwrap())]);
            assert_eq!(
                Accepted::of(&headers).ok().map(|accepted| (accepted.best, accepted.events)),
                expected,
                "{accept}"
            );
        }
    }
}
