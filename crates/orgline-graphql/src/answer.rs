//! What a caller gets.

use async_graphql::{PathSegment, Pos, ServerError, Value};
use orgline_core::{Code, Refusal, Revision, Warning};
use serde::{Deserialize, Serialize};

/// A GraphQL response, already in JSON.
#[derive(Clone, Debug)]
pub struct Answer {
    json: Vec<u8>,
    errors: Vec<Error>,
    has_data: bool,
    revision: Option<Revision>,
}

/// One entry of a response's `errors`. It serialises as GraphQL's error object.
#[derive(Clone, Debug, Serialize)]
pub struct Error {
    message: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    locations: Vec<Pos>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    path: Vec<PathSegment>,
    extensions: Extensions,
    #[serde(skip)]
    code: Code,
}

#[derive(Clone, Debug, Serialize)]
struct Extensions {
    code: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    index: Option<usize>,
    /// Set when a write was committed but its result could not be given.
    #[serde(skip_serializing_if = "Option::is_none")]
    revision: Option<Revision>,
}

impl Answer {
    /// The whole response: `data`, `errors` or both.
    pub fn json(&self) -> &[u8] {
        &self.json
    }

    /// The whole response, without a copy.
    pub fn into_json(self) -> Vec<u8> {
        self.json
    }

    /// Whether the response has a `data` key, even a null one. Without one, the request was refused as a whole.
    pub fn has_data(&self) -> bool {
        self.has_data
    }

    /// Empty when all went well.
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// The code of the first error.
    pub fn code(&self) -> Option<Code> {
        self.errors.first().map(Error::code)
    }

    /// The revision that a query read, or the latest one after a mutation. It is also in `extensions.revision`.
    pub fn revision(&self) -> Option<Revision> {
        self.revision
    }

    /// Whether the request named a persisted query that is not held. The client then sends its text.
    pub fn is_persisted_query_miss(&self) -> bool {
        self.errors.first().is_some_and(|error| error.extensions.code == PERSISTED_QUERY_NOT_FOUND)
    }

    /// A response up to the value of its `data`.
    pub(crate) fn start() -> Vec<u8> {
        let mut json = Vec::with_capacity(1024);
        json.extend_from_slice(b"{\"data\":");
        json
    }

    /// Ends a response whose `data` is written.
    pub(crate) fn finish(
        mut json: Vec<u8>,
        errors: Vec<Error>,
        revision: Option<Revision>,
        warnings: &[Warning],
    ) -> Answer {
        if !errors.is_empty() {
            json.extend_from_slice(b",\"errors\":");
            write_json(&mut json, &errors);
        }
        if let Some(revision) = revision {
            json.extend_from_slice(b",\"extensions\":{\"revision\":");
            write_json(&mut json, &revision);
            if !warnings.is_empty() {
                let warnings = warnings.iter().map(|it| serde_json::json!({ "code": it.code, "message": it.message }));
                json.extend_from_slice(b",\"warnings\":");
                write_json(&mut json, &Vec::from_iter(warnings));
            }
            json.push(b'}');
        }
        json.push(b'}');
        Answer { json, errors, has_data: true, revision }
    }

    fn without_data(errors: Vec<Error>) -> Answer {
        let mut json = b"{\"errors\":".to_vec();
        write_json(&mut json, &errors);
        json.push(b'}');
        Answer { json, errors, has_data: false, revision: None }
    }

    pub(crate) fn refused(errors: impl IntoIterator<Item = ServerError>) -> Answer {
        Answer::without_data(errors.into_iter().map(Error::from_server).collect())
    }

    /// For a request that a bug cut short. `committed` is its last write that is known to be in the log.
    pub(crate) fn cut_short(bug: Refusal, is_write: bool, committed: Option<Revision>) -> Answer {
        let advice = "read before repeating the write, or retry with the same idempotencyKey";
        let mut error = match is_write {
            true => Error::new(Refusal::new(Code::OutcomeUnknown, format!("{bug}; {advice}"))),
            false => Error::new(bug),
        };
        if let Some(revision) = committed {
            error.despite_commit(revision);
        }
        Answer::without_data(vec![error])
    }

    /// The message and the code are those that Apollo's and urql's clients look for.
    pub(crate) fn persisted_query_miss() -> Answer {
        let mut error = Error::new(Refusal::new(Code::NotFound, "PersistedQueryNotFound"));
        error.extensions.code = PERSISTED_QUERY_NOT_FOUND;
        Answer::without_data(vec![error])
    }
}

const PERSISTED_QUERY_NOT_FOUND: &str = "PERSISTED_QUERY_NOT_FOUND";

impl From<Refusal> for Answer {
    /// A response with that one error and no `data`.
    fn from(refusal: Refusal) -> Answer {
        Answer::without_data(vec![Error::new(refusal)])
    }
}

impl From<Answer> for async_graphql::Response {
    /// The same response as the library holds one, for its transports. This parses the JSON again.
    fn from(answer: Answer) -> async_graphql::Response {
        const STACK: usize = 4 << 20;
        if let Ok(response) = serde_json::from_slice(&answer.json) {
            return response;
        }
        let mut json = serde_json::Deserializer::from_slice(&answer.json);
        // An export nests deeper than the parser allows by itself. The limits of the directory bound it.
        json.disable_recursion_limit();
        let parsed = stacker::maybe_grow(STACK, STACK, || async_graphql::Response::deserialize(&mut json));
        parsed.unwrap_or_else(|_| Answer::from(bug("an answer is not a GraphQL response")).into())
    }
}

impl Error {
    /// Names the cause.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The error's `extensions.code`.
    pub fn code(&self) -> Code {
        self.code
    }

    fn new(Refusal { code, message, index, .. }: Refusal) -> Error {
        let extensions = Extensions { code: code.name(), index, revision: None };
        Error { message, locations: Vec::new(), path: Vec::new(), extensions, code }
    }

    pub(crate) fn despite_commit(&mut self, revision: Revision) {
        self.message.push_str(&format!(" (a write of this request was committed, as revision {revision})"));
        self.extensions.revision = Some(revision);
    }

    /// What the library raises by itself is always about the request, so it is `INVALID`.
    pub(crate) fn from_server(error: ServerError) -> Error {
        let refusal = error.source::<Refusal>().cloned().unwrap_or_else(|| Refusal::invalid(error.message));
        Error { locations: error.locations, path: error.path, ..Error::new(refusal) }
    }
}

/// The schema has no binary type, so [`Value::Binary`] carries JSON that is already written.
pub(crate) fn write_value(json: &mut Vec<u8>, value: &Value) {
    match value {
        Value::Binary(written) => json.extend_from_slice(written),
        Value::List(items) => write_each(json, b"[]", items, write_value),
        Value::Object(fields) => write_each(json, b"{}", fields, |json, (key, value)| {
            write_json(json, key.as_str());
            json.push(b':');
            write_value(json, value);
        }),
        scalar => write_json(json, scalar),
    }
}

fn write_each<T>(
    json: &mut Vec<u8>,
    &[open, close]: &[u8; 2],
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut Vec<u8>, T),
) {
    json.push(open);
    for (at, item) in items.into_iter().enumerate() {
        if at > 0 {
            json.push(b',');
        }
        write(json, item);
    }
    json.push(close);
}

pub(crate) fn write_json<T: Serialize + ?Sized>(json: &mut Vec<u8>, value: &T) {
    serde_json::to_writer(json, value).expect("plain data serialises into memory");
}

/// A refusal as the library carries it, pointing at a place in the document.
pub(crate) fn located(refusal: Refusal, pos: Pos) -> ServerError {
    async_graphql::Error::new_with_source(refusal).into_server_error(pos)
}

/// Logs a bug, in the span of the request that met it. A panic has written its own message just before.
pub fn bug(cause: &str) -> Refusal {
    tracing::error!(cause, "a bug in Orgline");
    Refusal::new(Code::Internal, "the server could not finish this request; its log says why")
}
