//! Starting the syncs that are due. Every gateway looks, and the first to claim one runs it.

use super::SyncOptions;
use crate::{Engine, Job, Result};
use orgline_core::Code;
use std::time::Duration;

const PAUSE: Duration = Duration::from_secs(10);

/// Runs until it is dropped.
pub(crate) async fn run_schedule(engine: Engine) {
    loop {
        tokio::time::sleep(PAUSE).await;
        for tenant in engine.tenant_ids() {
            if let Err(error) = start_due(&engine, &tenant).await {
                tracing::warn!(tenant, %error, "cannot look for syncs that are due");
            }
        }
    }
}

pub(super) async fn start_due(engine: &Engine, tenant: &str) -> Result<Vec<Job>> {
    let session = engine.operator(tenant).await?;
    let mut started = Vec::new();
    for (source, held) in session.stored_sources().list().await? {
        if held.value.next_sync().is_some_and(|due| due <= engine.now()) {
            match session.claim_and_start(&held, SyncOptions::default(), "Scheduled".into()).await {
                Ok(job) => started.push(job),
                Err(error) if error.code == Code::Conflict => {}
                Err(error) => tracing::warn!(tenant, source, %error, "cannot start a scheduled sync"),
            }
        }
    }
    Ok(started)
}
