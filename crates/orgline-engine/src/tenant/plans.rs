//! A tenant's plans, as this gateway last read them from the store.

use super::{Author, Change};
use crate::stored::{
    from_json, key_of,
    plans::{self, Booking, Heading, PlanState, Signer, StoredChange},
    tables::TOKEN_TABLES,
    to_json,
};
use orgline_core::{Actor, Command, Field, Schedule, Time};
use orgline_log::{Edit, Error, Log, Result, Table};
use parking_lot::{Mutex, RwLock};
use std::sync::Arc;

/// One plan.
#[derive(Clone)]
pub(crate) struct KeptPlan {
    pub(crate) id: String,
    pub(crate) heading: Heading,
    /// The heading as it is stored.
    pub(crate) entry: Vec<u8>,
    pub(crate) changes: Arc<[Change]>,
    /// Whether the token that it is scheduled with is gone.
    pub(crate) is_revoked: bool,
    /// Whether this is a copy without its private fields, which must never be stored or applied.
    pub(crate) is_redacted: bool,
}

impl KeptPlan {
    pub(crate) fn commands(&self) -> impl Iterator<Item = &Command> {
        self.changes.iter().map(|change| &change.command)
    }

    /// For its commit.
    pub(crate) fn reason(&self) -> &str {
        self.heading.reason.as_ref().unwrap_or(&self.heading.name)
    }

    /// Its booking, as the rules take it.
    pub(crate) fn schedule(&self) -> Option<Schedule> {
        let booking = self.heading.booking.as_ref()?;
        let mut schedule = Schedule::new(booking.at, booking.rights);
        (schedule.authority.private, schedule.authority.admin) = (booking.private, false);
        schedule.authority.within = booking.within.as_deref().map(Arc::from);
        let is_key = |field: &&Field| booking.sign_in_key.as_deref() == Some(&field.name());
        schedule.authority.sign_in_key = Field::ALL.iter().find(is_key).cloned();
        schedule.is_revoked = self.is_revoked;
        schedule.lacks_private = self.is_redacted && !booking.private && !booking.keeps_own;
        if let Actor::Person(person) = booking.by.signer.actor() {
            schedule.person = Some(person);
            schedule.authority.own_person = booking.keeps_own.then_some(person);
        }
        Some(schedule)
    }

    /// The plans that have a time come first, in the order in which they run. The others follow by age.
    pub(crate) fn place(&self) -> (Time, u64, Time, &str) {
        let (at, turn) = self.heading.booking.as_ref().map_or((Time::MAX, 0), |booking| (booking.at, booking.turn));
        (at, turn, self.heading.created_at, &self.id)
    }

    /// The edit that gives it another heading, if nobody has changed it since it was read.
    pub(crate) fn replaced(&self, tenant: &str, heading: &Heading) -> Result<Edit> {
        let edit = Edit::put(Table::Plans, plans::heading_key(tenant, &self.id), Some(to_json(heading)?));
        Ok(edit.expecting(Some(self.entry.clone())))
    }
}

impl From<&Signer> for Author {
    fn from(signer: &Signer) -> Author {
        Author { actor: signer.actor(), is_outsider: matches!(signer, Signer::Outsider(_)) }
    }
}

/// All of a tenant's plans at one moment.
#[derive(Default)]
pub(crate) struct PlanBook {
    pub(crate) version: Option<Vec<u8>>,
    /// In the order of [`KeptPlan::place`].
    pub(crate) plans: Vec<Arc<KeptPlan>>,
    /// The time of the first that is scheduled.
    pub(crate) next_due: Option<Time>,
}

impl PlanBook {
    pub(crate) fn get(&self, id: &str) -> Option<&Arc<KeptPlan>> {
        self.plans.iter().find(|plan| plan.id == id)
    }

    pub(crate) fn in_state(&self, state: PlanState) -> impl Iterator<Item = &Arc<KeptPlan>> {
        self.plans.iter().filter(move |plan| plan.heading.state == state)
    }

    /// In the order in which they run.
    pub(crate) fn scheduled(&self) -> impl Iterator<Item = (&Arc<KeptPlan>, &Booking)> {
        self.in_state(PlanState::Scheduled).filter_map(|plan| Some((plan, plan.heading.booking.as_ref()?)))
    }

    /// Reads until no edit came in between. Changes that this book holds already are not read again.
    fn reloaded(&self, log: &dyn Log, tenant: &str) -> Result<PlanBook> {
        let version = || log.get(Table::Meta, &plans::version_key(tenant));
        let mut before = version()?;
        loop {
            let (plans, after) = (self.read_plans(log, tenant)?, version()?);
            if after == before {
                let lost = || Error::Damaged("the changes of a stored plan are missing, or are not its own".into());
                let mut book = PlanBook { version: after, plans: plans.ok_or_else(lost)?, next_due: None };
                book.plans.sort_by(|one, other| one.place().cmp(&other.place()));
                let next_due = book.scheduled().next().map(|(_, booking)| booking.at);
                return Ok(PlanBook { next_due, ..book });
            }
            before = after;
        }
    }

    /// `None` if a heading and its changes do not belong together.
    fn read_plans(&self, log: &dyn Log, tenant: &str) -> Result<Option<Vec<Arc<KeptPlan>>>> {
        let (prefix, mut all) = (plans::heading_key(tenant, ""), Vec::new());
        for (key, entry) in log.scan(Table::Plans, &prefix, None, usize::MAX)? {
            let (id, heading) = (key[prefix.len()..].to_owned(), from_json::<Heading>(Table::Plans, &entry)?);
            let changes = match self.get(&id).filter(|held| held.heading.digest == heading.digest) {
                Some(held) => Some(held.changes.clone()),
                None => read_changes(log, &plans::changes_key(tenant, &id), &heading.digest)?,
            };
            let Some(changes) = changes else { return Ok(None) };
            let booking = heading.booking.as_ref().filter(|_| heading.state == PlanState::Scheduled);
            let is_revoked = match booking.and_then(|booking| booking.token.as_ref()) {
                Some(token) => !has_token(log, &key_of(tenant, token))?,
                None => false,
            };
            all.push(Arc::new(KeptPlan { id, heading, entry, changes, is_revoked, is_redacted: false }));
        }
        Ok(Some(all))
    }
}

fn has_token(log: &dyn Log, key: &str) -> Result<bool> {
    TOKEN_TABLES.into_iter().try_fold(false, |is_found, table| Ok(is_found || log.get(table, key)?.is_some()))
}

fn read_changes(log: &dyn Log, key: &str, digest: &str) -> Result<Option<Arc<[Change]>>> {
    let Some(bytes) = log.get(Table::Plans, key)?.filter(|bytes| plans::digest(bytes) == digest) else {
        return Ok(None);
    };
    let changes: Vec<StoredChange> = from_json(Table::Plans, &bytes)?;
    Ok(Some(changes.into_iter().map(|StoredChange { command, send_mail }| Change { command, send_mail }).collect()))
}

/// The book that readers see. It is loaded before a commit that applies a plan is published, so it is never behind
/// them.
#[derive(Default)]
pub(crate) struct Plans {
    book: RwLock<Arc<PlanBook>>,
    loading: Mutex<()>,
    /// Held by whoever edits, so that only other gateways can get in between.
    pub(crate) editing: tokio::sync::Mutex<()>,
    /// The ids of the scheduled plans that had problems when they were last tried.
    pub(crate) at_risk: Mutex<Vec<String>>,
}

impl Plans {
    pub(crate) fn book(&self) -> Arc<PlanBook> {
        self.book.read().clone()
    }

    pub(crate) fn next_due(&self) -> Option<Time> {
        self.book.read().next_due
    }

    pub(crate) fn count_at_risk(&self) -> usize {
        let (book, at_risk) = (self.book(), self.at_risk.lock());
        book.scheduled().filter(|(plan, _)| at_risk.contains(&plan.id)).count()
    }

    /// Reads the plans, and whether their schedulers' tokens still exist.
    pub(crate) fn reload(&self, log: &dyn Log, tenant: &str) -> Result<()> {
        let _alone = self.loading.lock();
        let book = Arc::new(self.book().reloaded(log, tenant)?);
        // Dropped outside the lock, because it may be the last hold on many changes.
        let replaced = std::mem::replace(&mut *self.book.write(), book);
        drop(replaced);
        Ok(())
    }

    /// The same, if a plan has changed.
    pub(crate) fn refresh(&self, log: &dyn Log, tenant: &str) -> Result<()> {
        let version = log.get(Table::Meta, &plans::version_key(tenant))?;
        if version == self.book().version { Ok(()) } else { self.reload(log, tenant) }
    }
}
