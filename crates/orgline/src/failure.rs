//! Why a command stopped.

use serde_json::Value;
use std::{fmt, io, path::Path};

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub(crate) enum Failure {
    /// Whoever read the output has had enough, as `head` does. Not a fault.
    PipeClosed,
    /// The API's refusal, with its `extensions`.
    Refused {
        message: String,
        extensions: Value,
    },
    Other(String),
}

impl Failure {
    pub(crate) fn new(message: impl fmt::Display) -> Failure {
        Failure::Other(message.to_string())
    }

    /// For `map_err`: "cannot VERB PATH: cause".
    pub(crate) fn file(verb: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Failure {
        move |error| Failure::new(format_args!("cannot {verb} {}: {error}", path.display()))
    }

    pub(crate) fn is_limit(&self) -> bool {
        matches!(self, Failure::Refused { extensions, .. } if extensions["code"] == "LIMIT")
    }

    /// The first error of a GraphQL answer, if it has one.
    pub(crate) fn in_answer(answer: &Value) -> Option<Failure> {
        let error = answer["errors"].get(0)?;
        let message = error["message"].as_str().unwrap_or("the server gave no reason").into();
        Some(Failure::Refused { message, extensions: error["extensions"].clone() })
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Failure::PipeClosed => f.write_str("the output was closed"),
            Failure::Refused { message, extensions } => match extensions["code"].as_str() {
                Some(code) => write!(f, "{message} [{code}]"),
                None => f.write_str(message),
            },
            Failure::Other(message) => f.write_str(message),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::PipeClosed,
            _ => Failure::new(error),
        }
    }
}

impl From<orgline_core::Refusal> for Failure {
    fn from(refusal: orgline_core::Refusal) -> Failure {
        Failure::Refused { extensions: serde_json::json!({ "code": refusal.code.name() }), message: refusal.message }
    }
}
