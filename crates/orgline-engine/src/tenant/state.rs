//! One tenant's log, and what readers see of it.

use super::{Clearance, Forecast, PlanBook, Published, live_queries::LiveQueries, plans::Plans, queue::Writer};
use crate::{context::Context, stored::Entries};
use orgline_core::{Revision, Time, View};
use orgline_log::Table;
use parking_lot::RwLock;
use std::sync::{Arc, atomic::AtomicUsize};
use tokio::sync::{Notify, Semaphore};

/// How many of a tenant's callers may be reading old commits from the store at once.
const READERS: usize = 4;
/// How many of its dry runs are decided at once. Each takes a thread, and memory for all that it would change.
const DRY_RUNS: usize = 4;

pub(crate) struct Tenant {
    pub(crate) id: String,
    pub(crate) context: Arc<Context>,
    pub(crate) writer: Writer,
    pub(crate) live: LiveQueries,
    pub(crate) plans: Plans,
    /// The open feeds that read whole commits.
    pub(crate) followers: AtomicUsize,
    published: RwLock<Arc<Published>>,
    advanced: Notify,
    pub(super) readers: Semaphore,
    /// A permit for each dry run that is waiting or running.
    pub(crate) dry_runs_admitted: Semaphore,
    /// A permit for each that is running.
    pub(crate) dry_runs_running: Arc<Semaphore>,
}

impl Tenant {
    pub(crate) fn load(context: Arc<Context>, id: &str) -> orgline_log::Result<Arc<Tenant>> {
        let published = Published::load(&*context.log, id, 0)?;
        let plans = Plans::default();
        plans.refresh(&*context.log, id)?;
        let dry_runs = context.config.write_queue.saturating_add(DRY_RUNS).min(Semaphore::MAX_PERMITS);
        Ok(Arc::new(Tenant {
            id: id.into(),
            context,
            writer: Writer::default(),
            live: LiveQueries::default(),
            plans,
            followers: AtomicUsize::new(0),
            published: RwLock::new(Arc::new(published)),
            advanced: Notify::new(),
            readers: Semaphore::new(READERS),
            dry_runs_admitted: Semaphore::new(dry_runs),
            dry_runs_running: Arc::new(Semaphore::new(DRY_RUNS)),
        }))
    }

    /// Its part of a table.
    pub(crate) fn entries<T>(&self, table: Table) -> Entries<T> {
        Entries::of(&self.context, table, &self.id)
    }

    pub(crate) fn published(&self) -> Arc<Published> {
        self.published.read().clone()
    }

    pub(crate) fn view(&self) -> View {
        self.published.read().view.clone()
    }

    /// The time that a commit would get now. It does not go back with the clock.
    pub(crate) fn now(&self) -> Time {
        self.context.now().max(self.published.read().time)
    }

    /// The time of the first expiry or scheduled plan.
    pub(crate) fn next_due(&self) -> Option<Time> {
        let next_expiry = self.published.read().next_expiry;
        next_expiry.into_iter().chain(self.plans.next_due()).min()
    }

    pub(crate) fn is_due(&self) -> bool {
        self.next_due().is_some_and(|due| due <= self.now())
    }

    /// What is to come after that revision, with those of the book's plans that such a caller may know of.
    pub(crate) fn forecast(&self, revision: Revision, book: &Arc<PlanBook>, clearance: &Clearance) -> Arc<Forecast> {
        let published = self.published();
        if let Some(earlier) = published.view.at(revision).filter(|_| revision < published.head.revision) {
            return Arc::new(Forecast::of(earlier, Time::MIN, book, clearance));
        }
        let make = || Forecast::of(published.view.clone(), published.next_expiry.unwrap_or(Time::MAX), book, clearance);
        published.generation.forecasts.get_or_make(published.head.revision, book, clearance, make)
    }

    /// Shows readers a new state. Those who wait for one sleep on until [`Tenant::announce`].
    pub(crate) fn publish(&self, published: Published) {
        // Dropped outside the lock, because it may be the last hold on a whole generation.
        let replaced = std::mem::replace(&mut *self.published.write(), Arc::new(published));
        drop(replaced);
    }

    pub(crate) fn announce(&self) {
        self.advanced.notify_waiters();
    }

    /// The first state, from the present on, that passes the test.
    pub(crate) async fn published_when(&self, test: impl Fn(&Published) -> bool) -> Arc<Published> {
        loop {
            let advanced = self.advanced.notified();
            if let Some(published) = Some(self.published()).filter(|published| test(published)) {
                return published;
            }
            advanced.await;
        }
    }

    /// Builds the search index on a thread of its own, so that the first search need not.
    pub(crate) fn warm(&self) {
        let published = self.published();
        if published.head.revision > 0 {
            let warming = std::thread::Builder::new().name("orgline-index".into());
            // Without the thread, the first search builds it.
            drop(warming.spawn(move || published.generation.store.warm()));
        }
    }
}
