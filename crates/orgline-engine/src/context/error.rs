//! Failures of the store, as callers see them.

use orgline_core::{Code, Refusal};
use orgline_log::Error;

/// The result of a call on the engine.
pub type Result<T> = std::result::Result<T, Refusal>;

pub(crate) fn refusal(error: Error) -> Refusal {
    let code = match error {
        Error::OutcomeUnknown(why) => return outcome_unknown(&why),
        Error::HeadMoved | Error::EntryChanged => Code::Conflict,
        Error::Missing(_) => Code::NotFound,
        Error::NotEmpty => Code::NotEmpty,
        Error::Invalid(_) => Code::Invalid,
        _ => Code::Unavailable,
    };
    Refusal::new(code, error.to_string())
}

pub(crate) fn outcome_unknown(why: &str) -> Refusal {
    let advice = "the write may have been stored: read before repeating it, or retry with the same idempotencyKey";
    Refusal::new(Code::OutcomeUnknown, format!("{why}; {advice}"))
}

pub(crate) fn closed() -> Refusal {
    Refusal::new(Code::Unavailable, "Orgline is shutting down")
}

/// Logs a bug, in the span of the request that met it. A panic has written its own message just before.
pub(crate) fn bug(cause: &str) -> Refusal {
    tracing::error!(cause, "a bug in Orgline");
    Refusal::new(Code::Internal, "Orgline failed inside; its log has the cause")
}

/// The same, where a write may have reached the log.
pub(crate) fn bug_in_write(cause: &str) -> Refusal {
    outcome_unknown(&bug(cause).message)
}

/// Runs work that blocks, such as any call on the log, off the async threads.
pub(crate) async fn blocking<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    let span = tracing::Span::current();
    let joined = tokio::task::spawn_blocking(move || span.in_scope(work)).await;
    joined.map_err(|error| if error.is_panic() { bug("blocking work panicked") } else { closed() })?
}

pub(crate) fn fill_randomly(bytes: &mut [u8]) -> orgline_log::Result<()> {
    getrandom::fill(bytes).map_err(|error| Error::Unavailable(format!("the system gives no random numbers: {error}")))
}

/// `N` random bytes in hexadecimal.
pub(crate) fn random_hex<const N: usize>() -> orgline_log::Result<String> {
    let mut bytes = [0; N];
    fill_randomly(&mut bytes)?;
    Ok(bytes.iter().map(|byte| format!("{byte:02x}")).collect())
}
