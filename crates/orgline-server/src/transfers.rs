//! How many files come in or go out at once.

use crate::Failure;
use axum::http::StatusCode;
use orgline_core::Code;
use std::{sync::Arc, time::Duration};
use tokio::{
    sync::{OwnedSemaphorePermit, Semaphore},
    time::timeout,
};

/// Each holds a whole file in memory.
const AT_ONCE: usize = 4;

/// The permits for one kind of transfer.
pub(crate) struct Transfers {
    what: &'static str,
    permits: Arc<Semaphore>,
}

impl Transfers {
    pub(crate) fn of(what: &'static str) -> Transfers {
        Transfers { what, permits: Arc::new(Semaphore::new(AT_ONCE)) }
    }

    pub(crate) async fn permit(&self, patience: Duration) -> Result<OwnedSemaphorePermit, Failure> {
        let permit = timeout(patience, self.permits.clone().acquire_owned()).await;
        permit.ok().and_then(Result::ok).ok_or_else(|| {
            let message = format!("the server is limited to {AT_ONCE} {} at a time; try again shortly", self.what);
            Failure::new(StatusCode::TOO_MANY_REQUESTS, Code::Limit, message)
        })
    }
}
