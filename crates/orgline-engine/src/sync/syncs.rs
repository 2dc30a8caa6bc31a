//! One sync: a job that pulls a source and commits what differs. A source has one job at a time, on any gateway.

use super::{
    connectors::Connectors,
    endings::{Failure, Run, because, close_open_job},
    source::{MINUTE, Stored, no_such_source, stored_sources},
};
use crate::{
    access::Caller,
    context::Result,
    jobs::{Job, JobOutcome, JobProgress, Jobs},
    stored::{
        Held,
        jobs::{JobKind, JobState},
    },
    tenant::{Asked, Tenant, WriteOptions, Written},
};
use orgline_core::{Code, Refusal};
use orgline_exchange::{
    Report,
    sources::{SyncRules, plan_sync},
};
use std::sync::Arc;

/// How one sync runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyncOptions {
    /// Gives the report and the difference, and stores nothing.
    pub dry_run: bool,
    /// Goes on even if more than a fifth of the source's people would be disabled.
    pub allow_mass_change: bool,
}

/// The syncs of every tenant.
pub(crate) struct Syncs {
    pub(super) jobs: Arc<Jobs>,
    pub(super) connectors: Connectors,
}

impl Syncs {
    pub(crate) fn new(jobs: Arc<Jobs>) -> Syncs {
        Syncs { jobs, connectors: Connectors::default() }
    }

    pub(super) async fn last_job_of(&self, caller: &Caller, source: &Stored) -> Result<Option<Job>> {
        let Some(id) = &source.last_job else { return Ok(None) };
        self.jobs.find(caller, id).await
    }

    pub(crate) async fn start(self: &Arc<Syncs>, caller: &Caller, source: &str, options: SyncOptions) -> Result<Job> {
        caller.require_operator()?;
        let held = stored_sources(&caller.tenant).get(source).await?.ok_or_else(|| no_such_source(source))?;
        if !held.value.settings.enabled && !options.dry_run {
            return Err(Refusal::invalid(format!("the source {source:?} is disabled, so only a dry run can start")));
        }
        self.claim_and_start(caller, &held, options, format!("Started by {}", caller.actor())).await
    }

    /// Of all who read the source as `held`, one starts the job. The others get CONFLICT.
    pub(super) async fn claim_and_start(
        self: &Arc<Syncs>,
        caller: &Caller,
        held: &Held<Stored>,
        options: SyncOptions,
        reason: String,
    ) -> Result<Job> {
        let (source, sources, now) = (&held.value, stored_sources(&caller.tenant), caller.context().now());
        let id = &source.settings.id;
        let busy =
            |what: &str| Refusal::new(Code::Conflict, format!("the source {id:?} is busy with {what}; wait for it"));
        if let Some(job) = self.last_job_of(caller, source).await?.filter(|job| job.state == JobState::Running) {
            return Err(busy(&format!("job {}", job.id)));
        }
        let counted_from = if options.dry_run { source.counted_from } else { now };
        let claimed = Stored { claimed_at: Some(now), counted_from, ..source.clone() };
        // A claim that old was left by a gateway that died.
        let is_claimed = source.claimed_at.is_some_and(|at| (now - at).abs() < MINUTE);
        if is_claimed || !sources.swap(id, Some(held), Some(&claimed)).await? {
            return Err(busy("another request"));
        }

        // The job outlives this call, which its caller may drop, so the job itself replaces the claim.
        let as_source = caller.acting_as(&format!("source:{id}"))?;
        let syncs = self.clone();
        let (noted, noting) = tokio::sync::oneshot::channel::<()>();
        let job = self.jobs.start(caller, JobKind::Sync, move |progress: JobProgress| async move {
            let (tenant, source) = (&*as_source.tenant, claimed.settings.id.clone());
            let run = Run { tenant, source: &source, job: progress.job_id(), dry_run: options.dry_run };
            let outcome = async {
                syncs.take_over_claim(&run, &claimed).await.map_err(because("the store cannot be written"))?;
                drop(noted);
                syncs.sync(&as_source, claimed, options, reason, &progress).await
            };
            match outcome.await {
                Ok((written, report)) => {
                    run.succeeded(&report).await;
                    JobOutcome { written: Ok(written), report: Some(report) }
                }
                Err(failure) => {
                    run.failed(&failure).await;
                    JobOutcome { written: Err(failure.refusal), report: None }
                }
            }
        });
        let job = job.await;
        let _ = noting.await;
        if job.is_err() {
            let fail = |stored: Stored| stored.with_health(|health| health.failed |= !options.dry_run);
            end_claim(&caller.tenant, id, fail).await?;
        }
        job
    }

    /// Makes the job the source's last one and, unless it is a dry run, its open one.
    async fn take_over_claim(&self, run: &Run<'_>, source: &Stored) -> Result<()> {
        close_open_job(&self.jobs, run.tenant, source).await?;
        let begin = |stored: Stored| {
            let stored = stored.with_health(|health| health.begin((!run.dry_run).then_some(run.job)));
            Stored { last_job: Some(run.job.to_owned()), ..stored }
        };
        end_claim(run.tenant, run.source, begin).await
    }

    async fn sync(
        &self,
        caller: &Caller,
        source: Stored,
        options: SyncOptions,
        reason: String,
        progress: &JobProgress,
    ) -> std::result::Result<(Written, Report), Failure> {
        let connector = self.connectors.get(&caller.tenant, &source).await;
        let connector = connector.map_err(because("its secret or its settings cannot be used"))?;
        let listing = connector.pull(&|done, total| progress.set(done, total)).await;
        let listing = listing.map_err(because("the source cannot be read"))?;
        let current = stored_sources(&caller.tenant).get(&source.settings.id).await;
        let current = current.map_err(because("the store cannot be read"))?;
        if current.is_none_or(|held| held.value.sealed_secret != source.sealed_secret) {
            let message = "nothing was changed, because the source was set again or removed while it was being read";
            return Err(Failure { refusal: Refusal::new(Code::Conflict, message), cause: message });
        }
        let (records, lists_nobody) = (listing.roster.len() as u64, listing.roster.people.is_empty());
        let write_options = WriteOptions { reason: Some(reason), dry_run: options.dry_run, ..WriteOptions::default() };
        let asked = Asked::Bytes { pinned: &[], first: &[] };
        let outcome = caller.write_with("sync", asked, write_options, move |writing| {
            let mut rules = SyncRules::new(&source.settings.id);
            rules.under = source.settings.under.as_deref();
            rules.id_prefix = source.settings.id_prefix.as_deref();
            rules.adopt = source.settings.adopt;
            rules.allow_mass_change = options.allow_mass_change;
            plan_sync(&mut writing.draft, &listing, &rules)
        });
        let outcome = outcome.await.map_err(|refusal| Failure { cause: cause_of(&refusal, lists_nobody), refusal })?;
        progress.set(records, Some(records));
        Ok(outcome)
    }
}

/// Why a listing was not stored.
fn cause_of(refusal: &Refusal, lists_nobody: bool) -> &'static str {
    match refusal.code {
        _ if lists_nobody => "the source lists no people",
        Code::Limit if refusal.message.contains("allowMassChange") => {
            "it would disable more than a fifth of the source's people"
        }
        _ => "its changes were refused, or could not be stored",
    }
}

async fn end_claim(tenant: &Tenant, source: &str, change: impl Fn(Stored) -> Stored) -> Result<()> {
    let end = |stored: Stored| Stored { claimed_at: None, ..change(stored) };
    stored_sources(tenant).update(source, |stored| Ok(stored.map(end))).await.map(drop)
}
