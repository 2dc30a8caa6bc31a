//! The state that readers see.

use super::{commit::Recent, forecast::Forecasts, outdated::Steps, previews::Previews, replay};
use crate::{erasure, stored::Logged};
use orgline_core::{Event, Revision, Store, Time, View};
use orgline_log::{Head, Log, Result};
use parking_lot::Mutex;
use std::sync::Arc;

/// The durable end of the log.
pub(crate) struct Published {
    pub(crate) generation: Arc<Generation>,
    pub(crate) view: View,
    pub(crate) head: Head,
    pub(crate) time: Time,
    /// The revision of the latest erasure, or 0.
    pub(crate) erased_at: Revision,
    /// The time of the first expiry.
    pub(crate) next_expiry: Option<Time>,
}

/// The projections, and all that is cached of them. An erasure or a lossy failover replaces it as a whole.
pub(crate) struct Generation {
    pub(crate) number: u64,
    pub(crate) store: Store,
    pub(crate) recent: Mutex<Recent>,
    pub(crate) steps: Steps,
    pub(crate) previews: Previews,
    pub(crate) forecasts: Forecasts,
}

/// The time that the event gives to an expiry. One that it takes away is never due.
pub(crate) fn expiry_set_by(event: &Event) -> Option<Time> {
    match event {
        Event::ExpirySet { after, .. } => Some(after.as_ref().map_or(Time::MAX, |expiry| expiry.until)),
        _ => None,
    }
}

impl Published {
    /// The state at the end of the tenant's log.
    pub(crate) fn load(log: &dyn Log, tenant: &str, generation: u64) -> Result<Published> {
        erasure::undisturbed(log, tenant, || {
            let (mut head, mut time, mut erased_at) = (Head::default(), Time::MIN, 0);
            let note = |logged: &Logged| {
                (head, time) = (logged.head, logged.time);
                if logged.erases() {
                    erased_at = head.revision;
                }
            };
            let store = replay(log, tenant, |_| {}, note)?;
            let view = store.latest();
            let generation = Arc::new(Generation {
                number: generation,
                store,
                recent: Mutex::default(),
                steps: Steps::default(),
                previews: Previews::default(),
                forecasts: Forecasts::default(),
            });
            let next_expiry = view.expiries(Time::MIN).next().map(|expiry| expiry.until);
            Ok(Published { generation, view, head, time, erased_at, next_expiry })
        })
    }

    /// The time of the first expiry in `later`, which these events lead to from here.
    pub(crate) fn next_expiry_in<'e>(&self, later: &View, events: impl Iterator<Item = &'e Event>) -> Option<Time> {
        let Some(first_set) = events.filter_map(expiry_set_by).min() else { return self.next_expiry };
        // From the start, the search would step over every expiry that there has ever been.
        let from = self.next_expiry.map_or(first_set, |next| next.min(first_set));
        later.expiries(from).next().map(|expiry| expiry.until)
    }
}
