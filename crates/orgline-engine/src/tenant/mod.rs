//! One tenant: what readers see of its log, and the writes that wait for it.

mod commit;
mod dating;
mod idempotency;
mod live_queries;
mod outdated;
mod previews;
mod published;
mod queue;
mod reading;
mod replay;
mod request;
mod state;
mod written;

pub use commit::Commit;
pub(crate) use idempotency::{Asked, idempotency_key};
pub(crate) use live_queries::LiveRun;
pub use outdated::{Invalidation, Outdated};
pub(crate) use published::Published;
pub(crate) use queue::{LogPosition, Queue, Queued, Reply};
pub(crate) use replay::replay;
pub(crate) use request::{Answer, Author, Decision, Request, Work, require_mail_server};
pub use request::{Change, WriteOptions, Writing};
pub(crate) use state::Tenant;
pub use written::Written;
