//! The health of every source, for monitoring.

use super::{endings::current_health, source::Stored};
use crate::{access::Access, context::Result, jobs::Jobs, stored::from_json, tenant::Tenant};
use foldhash::HashMap;
use orgline_core::Time;
use orgline_log::Table;

/// How the syncs of one source have gone, on any gateway. Dry runs do not count.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceStats {
    pub tenant: String,
    pub source: String,
    pub enabled: bool,
    /// Its schedule, if it has one and is enabled.
    pub every_minutes: Option<u32>,
    /// When a sync last succeeded, whether or not it changed anything.
    pub last_success: Option<Time>,
    /// The records, links and values that it left out.
    pub problems: usize,
    /// Whether the last sync that ended failed.
    pub failed: bool,
}

pub(crate) async fn source_stats(access: &Access, jobs: &Jobs) -> Result<Vec<SourceStats>> {
    // One read for all tenants, most of which may have no source.
    let reading = access.context.stored(|log| {
        let entries = log.scan(Table::Sources, "", None, usize::MAX)?.into_iter();
        entries.map(|(key, bytes)| Ok((key, from_json(Table::Sources, &bytes)?))).collect()
    });
    let sources: Vec<(String, Stored)> = reading.await?;
    let tenants = access.all_tenants();
    let tenants: HashMap<&str, &Tenant> = tenants.iter().map(|tenant| (tenant.id.as_str(), &**tenant)).collect();
    let mut stats = Vec::new();
    for (key, source) in sources {
        // This gateway may not know a new tenant yet.
        let Some(tenant) = key.split('/').next().and_then(|id| tenants.get(id)) else { continue };
        let health = current_health(jobs, tenant, &source).await?;
        stats.push(SourceStats {
            tenant: tenant.id.clone(),
            enabled: source.settings.enabled,
            every_minutes: source.settings.period(),
            source: source.settings.id,
            last_success: health.last_success,
            problems: health.problems,
            failed: health.failed,
        });
    }
    Ok(stats)
}
