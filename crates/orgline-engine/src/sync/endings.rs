//! Telling the operator how a sync ended: in the log, and in the source's health.
//!
//! A failure is a warning with its `code` and `cause`. A sync that leaves something out warns with the number of
//! `problems`. Neither names a person.

use super::{
    health::{Ending, Health},
    source::{Stored, stored_sources},
};
use crate::{context::Result, jobs::Jobs, stored::jobs::JobState, tenant::Tenant};
use orgline_core::{Code, Refusal};
use orgline_exchange::Report;
use std::collections::BTreeSet;

/// Why a sync failed.
pub(super) struct Failure {
    /// For the job. It can name entries of the source.
    pub(super) refusal: Refusal,
    /// For the log, which no erasure reaches.
    pub(super) cause: &'static str,
}

pub(super) fn because(cause: &'static str) -> impl Fn(Refusal) -> Failure {
    move |refusal| Failure { refusal, cause }
}

/// One sync or dry run.
pub(super) struct Run<'r> {
    pub(super) tenant: &'r Tenant,
    pub(super) source: &'r str,
    pub(super) job: &'r str,
    pub(super) dry_run: bool,
}

impl Run<'_> {
    pub(super) async fn succeeded(&self, report: &Report) {
        let problems = report.problems.len();
        if problems > 0 && !self.dry_run {
            let codes: BTreeSet<&str> = report.problems.iter().map(|problem| problem.code.name()).collect();
            let (tenant, source, job, codes) =
                (&self.tenant.id, self.source, self.job, Vec::from_iter(codes).join(","));
            tracing::warn!(
                tenant,
                source,
                job,
                problems,
                codes,
                "a sync left records or values out; its job lists them"
            );
        }
        self.note(Ending::Succeeded { at: self.tenant.context.now(), problems }).await;
    }

    pub(super) async fn failed(&self, failure: &Failure) {
        self.log_failure(failure.refusal.code, failure.cause);
        self.note(Ending::Failed).await;
    }

    fn log_failure(&self, code: Code, cause: &str) {
        let Run { tenant, source, job, dry_run } = *self;
        let (tenant, actor, code) = (&tenant.id, format!("source:{source}"), code.name());
        tracing::warn!(tenant, source, actor, job, dry_run, code, cause, "a sync failed; its job says why");
    }

    async fn note(&self, ending: Ending) {
        if !self.dry_run {
            // If the store is away, the job stays open, and its end is later read from the job.
            drop(self.store(ending).await);
        }
    }

    /// Says whether the job was still open.
    async fn store(&self, ending: Ending) -> Result<bool> {
        let mut was_open = false;
        let note = |stored: Option<Stored>| {
            was_open = stored.as_ref().is_some_and(|stored| stored.health().open_job.as_deref() == Some(self.job));
            Ok(stored.map(|stored| stored.with_health(|health| health.note(self.job, ending))))
        };
        stored_sources(self.tenant).update(self.source, note).await?;
        Ok(was_open)
    }
}

/// The source's open job and its ending, if it ended without noting that itself.
async fn unnoted(jobs: &Jobs, tenant: &Tenant, source: &Stored) -> Result<Option<(String, Ending)>> {
    let Some(id) = source.health().open_job else { return Ok(None) };
    let Some(job) = jobs.standing(tenant, &id).await? else { return Ok(Some((id, Ending::Unknown))) };
    let report: Report = serde_json::from_value(job.report).unwrap_or_default();
    let changes = report.total();
    // In a source that was stored without its health, the last job may be a dry run.
    let is_in_step = job.revision.is_some() || changes.created + changes.updated + changes.disabled == 0;
    let ending = match job.state {
        JobState::Running => return Ok(None),
        JobState::Failed => Ending::Failed,
        JobState::Succeeded if is_in_step => {
            Ending::Succeeded { at: job.finished_at.unwrap_or(job.started_at), problems: report.problems.len() }
        }
        JobState::Succeeded => Ending::Unknown,
    };
    Ok(Some((id, ending)))
}

/// The source's health, with any ending that is not noted yet.
pub(super) async fn current_health(jobs: &Jobs, tenant: &Tenant, source: &Stored) -> Result<Health> {
    let mut health = source.health();
    if let Some((job, ending)) = unnoted(jobs, tenant, source).await? {
        health.note(&job, ending);
    }
    Ok(health)
}

/// Notes the end of a job that could not do so itself. Of the gateways that try, one logs it.
pub(super) async fn close_open_job(jobs: &Jobs, tenant: &Tenant, source: &Stored) -> Result<()> {
    let Some((job, ending)) = unnoted(jobs, tenant, source).await? else { return Ok(()) };
    let run = Run { tenant, source: &source.settings.id, job: &job, dry_run: false };
    if run.store(ending).await? && ending == Ending::Failed {
        run.log_failure(Code::OutcomeUnknown, "it had not succeeded when its gateway or the store stopped");
    }
    Ok(())
}
