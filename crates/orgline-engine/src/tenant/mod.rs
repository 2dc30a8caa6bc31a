//! One tenant's log, and what readers see of it.

mod commits;
pub(crate) mod replay;

pub use commits::Commit;

use crate::{
    engine::Base,
    feeds::{Registry, Steps},
    jobs::Previews,
    writer::Writer,
};
use commits::Recent;
use orgline_core::{Revision, Store, Time, View};
use orgline_log::Head;
use parking_lot::{Mutex, RwLock};
use std::sync::{Arc, atomic::AtomicUsize};
use tokio::sync::{Notify, Semaphore};

/// How many of a tenant's callers may be reading old commits from the store at once.
const READERS: usize = 4;

pub(crate) struct Tenant {
    pub(crate) id: String,
    pub(crate) base: Arc<Base>,
    pub(crate) writer: Writer,
    pub(crate) live: Registry,
    /// The open feeds that read whole commits.
    pub(crate) followers: AtomicUsize,
    published: RwLock<Arc<Published>>,
    advanced: Notify,
    readers: Semaphore,
}

/// The durable end of the log.
pub(crate) struct Published {
    pub(crate) generation: Arc<Generation>,
    pub(crate) view: View,
    pub(crate) head: Head,
    pub(crate) time: Time,
    /// The revision of the latest erasure, or 0.
    pub(crate) erased_at: Revision,
}

/// The projections, and all that is cached of them. An erasure or a lossy failover replaces it as a whole.
pub(crate) struct Generation {
    pub(crate) number: u64,
    pub(crate) store: Store,
    pub(crate) recent: Mutex<Recent>,
    pub(crate) steps: Steps,
    pub(crate) previews: Previews,
}

impl Tenant {
    pub(crate) fn load(base: Arc<Base>, id: &str) -> orgline_log::Result<Arc<Tenant>> {
        let published = replay::load(&*base.log, id, 0)?;
        Ok(Arc::new(Tenant {
            id: id.into(),
            base,
            writer: Writer::default(),
            live: Registry::default(),
            followers: AtomicUsize::new(0),
            published: RwLock::new(Arc::new(published)),
            advanced: Notify::new(),
            readers: Semaphore::new(READERS),
        }))
    }

    pub(crate) fn published(&self) -> Arc<Published> {
        self.published.read().clone()
    }

    pub(crate) fn view(&self) -> View {
        self.published.read().view.clone()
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
