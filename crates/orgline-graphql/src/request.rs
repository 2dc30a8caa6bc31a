//! What a caller sends.

use crate::Answer;
use async_graphql::Variables;
use orgline_core::Refusal;
use serde::Deserialize;

/// A GraphQL request. It deserialises from the usual object of `query`, `operationName`, `variables` and `extensions`.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(rename_all = "camelCase", expecting = "an object with a query")]
pub struct Request {
    pub(crate) query: Option<String>,
    pub(crate) operation_name: Option<String>,
    pub(crate) variables: Option<Variables>,
    pub(crate) extensions: Option<Extensions>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase", expecting = "an object of extensions")]
pub(crate) struct Extensions {
    pub(crate) persisted_query: Option<PersistedQuery>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct PersistedQuery {
    pub(crate) version: u32,
    pub(crate) sha256_hash: String,
}

impl Request {
    /// A request for the one operation in `query`. `variables` is a JSON object, or null for none.
    pub fn new(query: &str, variables: serde_json::Value) -> Request {
        Request { query: Some(query.into()), variables: Some(Variables::from_json(variables)), ..Request::default() }
    }

    /// Reads the body of a POST, or the payload of a WebSocket message.
    pub fn from_json(body: &[u8]) -> Result<Request, Answer> {
        match body.trim_ascii_start().first() {
            Some(b'{') => read("the request", body).and_then(Request::with_a_document),
            Some(b'[') => Err(Request::is_a_batch()),
            _ => Err(Refusal::invalid("the request must be a JSON object with a query").into()),
        }
    }

    /// Reads the decoded parameters of a GET, where `variables` and `extensions` are JSON text.
    pub fn from_parameters(parameters: &[(String, String)]) -> Result<Request, Answer> {
        let mut request = Request::default();
        for (name, value) in parameters.iter().filter(|(_, value)| !value.is_empty()) {
            match name.as_str() {
                "query" => request.query = Some(value.clone()),
                "operationName" => request.operation_name = Some(value.clone()),
                "variables" => request.variables = read("variables", value.as_bytes())?,
                "extensions" => request.extensions = read("extensions", value.as_bytes())?,
                _ => {}
            }
        }
        request.with_a_document()
    }

    /// The same request as one that the library has read.
    pub(crate) fn from_library(request: async_graphql::Request) -> Result<Request, Answer> {
        let persisted = request.extensions.get("persistedQuery").cloned().map(async_graphql::from_value).transpose();
        let persisted_query =
            persisted.map_err(|_| Refusal::invalid("persistedQuery needs a version and a sha256Hash"))?;
        let request = Request {
            query: Some(request.query).filter(|query| !query.is_empty()),
            operation_name: request.operation_name,
            variables: Some(request.variables),
            extensions: Some(Extensions { persisted_query }),
        };
        request.with_a_document()
    }

    pub(crate) fn is_a_batch() -> Answer {
        Refusal::invalid("batches are not served; send one request, with aliases or apply").into()
    }

    fn with_a_document(self) -> Result<Request, Answer> {
        if self.query.is_none() && self.persisted_query().is_none() { Err(Request::lacks_query()) } else { Ok(self) }
    }

    pub(crate) fn persisted_query(&self) -> Option<&PersistedQuery> {
        self.extensions.as_ref()?.persisted_query.as_ref()
    }

    pub(crate) fn lacks_query() -> Answer {
        Refusal::invalid("the request has no query").into()
    }
}

fn read<T: serde::de::DeserializeOwned>(what: &str, json: &[u8]) -> Result<T, Answer> {
    serde_json::from_slice(json).map_err(|error| match error.to_string() {
        cause if cause.starts_with("recursion limit") => {
            Refusal::new(orgline_core::Code::Limit, format!("{what} nests deeper than the limit of 128 for JSON"))
                .into()
        }
        cause => Refusal::invalid(format!("cannot read {what}: {cause}")).into(),
    })
}
