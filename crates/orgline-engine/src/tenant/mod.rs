//! One tenant: what readers see of its log, and the writes that wait for it.

mod change;
mod clearance;
mod commit;
mod dating;
mod forecast;
mod idempotency;
mod live_queries;
mod outdated;
mod plans;
mod previews;
mod published;
mod queue;
mod reading;
mod replay;
mod request;
mod state;
mod written;

pub(crate) use change::Author;
pub use change::Change;
pub(crate) use clearance::Clearance;
pub use commit::Commit;
pub(crate) use forecast::{Forecast, Trial};
pub(crate) use idempotency::{Asked, idempotency_key};
pub(crate) use live_queries::LiveRun;
pub use outdated::{Invalidation, Outdated};
pub(crate) use plans::{KeptPlan, PlanBook};
pub(crate) use published::{Published, expiry_set_by};
pub(crate) use queue::{LogPosition, Queue, Queued, Reply};
pub(crate) use replay::replay;
pub(crate) use request::{Answer, Decision, Request, Work, require_mail_server};
pub use request::{WriteOptions, Writing};
pub(crate) use state::Tenant;
pub use written::Written;
