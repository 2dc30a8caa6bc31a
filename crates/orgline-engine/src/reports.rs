//! Reading from the log what an auditor's report lists.

use crate::{
    access::Caller,
    context::{Result, blocking},
    plans,
    tenant::{Commit, Tenant},
};
use orgline_core::{Code, Holding, Moment, Refusal, Revision, Time, View, spell_time};
use orgline_exchange::{AuditReport, ChangeFilter, Entry, ReportTopic};
use std::collections::{BTreeSet, HashMap};

/// How many commits are read from the store at once.
const PAGE: usize = 256;

/// What time a report is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum When {
    /// Who holds it now, or every change so far.
    Now,
    /// As recorded at that moment. The changes are those of the last commit by then.
    At(Moment),
    /// As recorded, with both ends included. With no end, until now.
    Period(Moment, Option<Moment>),
    /// As it truly was at that time; with a moment, as far as was known then. Not for changes.
    Effective(Time, Option<Moment>),
}

impl When {
    /// From the parts that a request may give. A period with no start begins with the history.
    pub fn of(from: Option<Moment>, to: Option<Moment>, at: Option<Moment>, effective: Option<Time>) -> Result<When> {
        Ok(match (from.or(to), at, effective) {
            (None, None, None) => When::Now,
            (None, Some(at), None) => When::At(at),
            (None, known, Some(time)) => When::Effective(time, known),
            (Some(_), None, None) => When::Period(from.unwrap_or(Moment::Revision(0)), to),
            (Some(_), ..) => {
                return Err(Refusal::invalid("give a period (from, to) or a moment (at, effective), not both"));
            }
        })
    }
}

pub(crate) async fn make(caller: &Caller, topic: ReportTopic, when: When) -> Result<AuditReport> {
    let (tenant, view) = (&*caller.tenant, caller.view());
    let now = caller.context().now().max(view.time_of(view.revision()).unwrap_or(Time::MIN));
    let when = match when {
        When::Now if matches!(topic, ReportTopic::Changes(_)) => {
            When::Period(Moment::Revision(0), Some(Moment::Time(now)))
        }
        When::Now => When::At(Moment::Time(now)),
        When::Period(from, None) => When::Period(from, Some(Moment::Time(now))),
        when => when,
    };
    let mut report = match (topic, when) {
        (ReportTopic::Holders(holding), When::Period(from, to)) => tenures(tenant, view, holding, from, to).await?,
        (ReportTopic::Holders(holding), When::Effective(time, known)) if time > now => {
            foreseen(caller, &view, holding, time, known).await?
        }
        (ReportTopic::Holders(holding), when) => blocking(move || holders(&view, &holding, when)).await?,
        (ReportTopic::Changes(filter), when) => changes(caller, view, filter, when).await?,
        _ => return Err(Refusal::invalid("there is no such report")),
    };
    let gone = || Refusal::new(Code::Conflict, format!("revision {} is no longer in the log", report.last_revision));
    report.hash = tenant.hash_at(report.last_revision).await?.ok_or_else(gone)?.to_string();
    report.tenant.clone_from(&tenant.id);
    if let When::At(Moment::Time(end)) | When::Period(_, Some(Moment::Time(end))) = when
        && end > now
    {
        report.notes.push(format!("this was made at {}, and so does not cover the time after that", spell_time(now)));
    }
    Ok(report)
}

fn entry(commit: &Commit) -> Entry {
    let Commit { revision, time, effective_at, actor, command, reason, .. } = commit;
    let (actor, command, reason) = (actor.clone(), command.clone(), reason.clone());
    Entry { revision: *revision, time: *time, effective_at: *effective_at, actor, command, reason }
}

async fn foreseen(
    caller: &Caller,
    present: &View,
    holding: Holding,
    time: Time,
    known: Option<Moment>,
) -> Result<AuditReport> {
    let known = known.map_or_else(|| Ok(present.clone()), |moment| present.past()?.recorded(moment))?;
    let (state, warnings) = plans::effective(caller, &known, time).await?;
    let mut report = blocking(move || AuditReport::of_holders(&holding, &state, Some(time), true)).await?;
    report
        .notes
        .push("this is a forecast: it holds the plans and expiries that are due by then, and the hash does not".into());
    report.notes.extend(warnings.into_iter().map(|warning| warning.message));
    Ok(report)
}

fn holders(present: &View, holding: &Holding, when: When) -> Result<AuditReport> {
    let past = present.past()?;
    let unknown = holding.check(past)?;
    let recorded = |moment| -> Result<_> {
        let interval = past.interval(moment, Some(moment))?;
        Ok((AuditReport::of_holders(holding, &past.recorded(moment)?, interval.ends_at, false)?, interval.warnings))
    };
    let (mut report, warnings) = match when {
        When::Effective(time, known) => {
            (AuditReport::of_holders(holding, &past.known_effective(time, known)?, Some(time), true)?, Vec::new())
        }
        When::At(moment) | When::Period(moment, _) => recorded(moment)?,
        When::Now => recorded(Moment::Revision(past.latest()))?,
    };
    report.notes.extend(warnings.into_iter().chain(unknown).map(|warning| warning.message));
    Ok(report)
}

async fn tenures(
    tenant: &Tenant,
    view: View,
    holding: Holding,
    from: Moment,
    to: Option<Moment>,
) -> Result<AuditReport> {
    let tenures =
        blocking(move || view.past().and_then(|past| past.tenures(holding, past.interval(from, to)?))).await?;
    let periods = || tenures.all().iter().flat_map(|tenure| &tenure.periods);
    AuditReport::check_rows(periods().count())?;
    let ends: BTreeSet<Revision> =
        periods().flat_map(|period| [period.started_by, period.ended_by]).flatten().collect();
    let mut entries = HashMap::new();
    for page in Vec::from_iter(ends).chunks(PAGE) {
        entries.extend(tenant.commits(page).await?.iter().map(|commit| (commit.revision, entry(commit))));
    }
    blocking(move || AuditReport::of_tenures(&tenures, &entries)).await
}

async fn changes(caller: &Caller, view: View, given: ChangeFilter, when: When) -> Result<AuditReport> {
    let past = view.past()?;
    let (from, to) = match when {
        When::Now => (Moment::Revision(0), None),
        When::At(moment) => (Moment::Revision(past.recorded(moment)?.revision()), Some(moment)),
        When::Period(from, to) => (from, to),
        When::Effective(..) => {
            let why = "changes are listed as they were recorded, each with its effective date; ask for a period";
            return Err(Refusal::invalid(why));
        }
    };
    let (interval, filter) = (past.interval(from, to)?, given.on(past)?);
    // The commit that was the latest when the period began lies before it.
    let first = match from {
        Moment::Revision(revision) => revision.max(1),
        Moment::Time(time) => past.at_time(time.saturating_sub(1)).revision() + 1,
    };
    let mut report = AuditReport::of_changes(&given, &interval, first);
    let (end, asked) = (past.recorded(Moment::Revision(interval.to))?, filter.clone());
    let history = blocking(move || Ok(end.past()?.history(&asked))).await?;

    let mut after = first - 1;
    while let (page, _) = history.page(false, Some(after), PAGE)
        && let Some(&last) = page.last()
    {
        let (commits, filter, reader) = (caller.tenant.commits(&page).await?, filter.clone(), caller.reader());
        let adding = blocking(move || {
            for commit in commits.into_iter().map(|commit| commit.read_by(reader)) {
                report.add_commit(&filter, &entry(&commit), &commit.events, [&commit.before(), &commit.view])?;
            }
            Ok(report)
        });
        (report, after) = (adding.await?, last);
    }
    Ok(report)
}
