//! Why a command or a question was turned down.

/// The kind of a refusal, for programs to branch on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Code {
    NotFound,
    AlreadyExists,
    Cycle,
    NotEmpty,
    Ambiguous,
    Invalid,
    Conflict,
    Unauthenticated,
    Forbidden,
    Limit,
    Unavailable,
    OutcomeUnknown,
    /// A bug in Orgline. One that may have let a write through is [`Code::OutcomeUnknown`].
    Internal,
}

impl Code {
    /// Every code.
    pub const ALL: &[Code] = {
        use Code::*;
        &[
            NotFound,
            AlreadyExists,
            Cycle,
            NotEmpty,
            Ambiguous,
            Invalid,
            Conflict,
            Unauthenticated,
            Forbidden,
            Limit,
            Unavailable,
            OutcomeUnknown,
            Internal,
        ]
    };

    /// The code as callers see it, such as `NOT_FOUND`.
    pub fn name(self) -> &'static str {
        match self {
            Code::NotFound => "NOT_FOUND",
            Code::AlreadyExists => "ALREADY_EXISTS",
            Code::Cycle => "CYCLE",
            Code::NotEmpty => "NOT_EMPTY",
            Code::Ambiguous => "AMBIGUOUS",
            Code::Invalid => "INVALID",
            Code::Conflict => "CONFLICT",
            Code::Unauthenticated => "UNAUTHENTICATED",
            Code::Forbidden => "FORBIDDEN",
            Code::Limit => "LIMIT",
            Code::Unavailable => "UNAVAILABLE",
            Code::OutcomeUnknown => "OUTCOME_UNKNOWN",
            Code::Internal => "INTERNAL",
        }
    }
}

/// A code, and a message that names the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Refusal {
    pub code: Code,
    pub message: String,
    /// Which change of a batch was refused, from 0.
    pub index: Option<usize>,
}

impl Refusal {
    /// A refusal with that code.
    pub fn new(code: Code, message: impl Into<String>) -> Refusal {
        Refusal { code, message: message.into(), index: None }
    }

    /// A refusal with [`Code::Invalid`].
    pub fn invalid(message: impl Into<String>) -> Refusal {
        Refusal::new(Code::Invalid, message)
    }

    /// The same refusal, pinned to one change of a batch.
    pub fn at(self, index: usize) -> Refusal {
        Refusal { index: Some(index), ..self }
    }

    pub(crate) fn without_index(self) -> Refusal {
        Refusal { index: None, ..self }
    }
}

/// Returns early with a [`Refusal`].
macro_rules! refuse {
    ($code:ident, $($message:tt)+) => {
        return Err($crate::Refusal::new($crate::Code::$code, format!($($message)+)))
    };
}
pub(crate) use refuse;
