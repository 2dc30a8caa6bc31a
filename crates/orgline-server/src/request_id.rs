//! The name of a request, in its response and in each line that is logged about it.
//!
//! Every answer has one, except that to a CORS preflight.

use crate::headers::REQUEST_ID;
use axum::http::{HeaderMap, HeaderValue};

const MAX_BYTES: usize = 64;

/// The id that a proxy or the client gave, if it is short and plain enough for a log. Otherwise a new one.
pub(crate) fn of(headers: &HeaderMap) -> HeaderValue {
    let is_plain = |id: &&HeaderValue| {
        let is_allowed = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_.".contains(byte);
        (1..=MAX_BYTES).contains(&id.len()) && id.as_bytes().iter().all(is_allowed)
    };
    headers.get(REQUEST_ID).filter(is_plain).cloned().unwrap_or_else(random)
}

fn random() -> HeaderValue {
    let bits = fastrand::u64(..);
    let digits: [u8; 16] = std::array::from_fn(|at| b"0123456789abcdef"[(bits >> (4 * at)) as usize & 15]);
    HeaderValue::from_bytes(&digits).expect("hex digits are a valid header")
}
