//! Making a large commit's record on a second thread, while the writer folds its events.
//!
//! If the record cannot be made, the fold is retracted.

use orgline_core::{Actor, Event, Store, Time, Writes};
use orgline_log::Result;
use std::{panic::resume_unwind, thread};

/// From this many events on, the second thread is worth starting.
pub(super) const LARGE_EVENTS: usize = 20_000;

/// If `seal` fails, the fold is taken back. That takes back all that is unpublished, so nothing else may be.
pub(super) fn fold_while_sealing<T: Send>(
    store: &Store,
    [time, effective_at]: [Time; 2],
    actor: &Actor,
    events: &[Event],
    seal: impl Fn() -> Result<T> + Sync,
) -> Result<(T, Writes)> {
    assert_eq!(store.appended(), store.head(), "a large commit must be the first of its batch");
    let (sealed, writes) = thread::scope(|scope| {
        let helper = thread::Builder::new().name("orgline-seal".into()).spawn_scoped(scope, &seal);
        let writes = store.append_dated(time, effective_at, actor, events);
        let sealed = match helper {
            Ok(helper) => helper.join().unwrap_or_else(|panic| resume_unwind(panic)),
            Err(_) => seal(),
        };
        (sealed, writes)
    });
    Ok((sealed.inspect_err(|_| store.retract())?, writes))
}

#[cfg(test)]
mod tests {
    use super::*;
    use orgline_core::{Command, Fields, NodeType, Parent, Rights};
    use orgline_log::Error;

    #[test]
    fn a_commit_that_cannot_be_sealed_leaves_nothing_behind() {
        let (store, actor) = (Store::new(), Actor::Named("hr".into()));
        let events_of = |id: &str| {
            let mut draft = store.draft(0, Rights::ALL);
            let create = Command::CreateUnit { id: Some(id.into()), parent: Parent::None, fields: Fields::named(id) };
            draft.decide(&create).unwrap();
            draft.finish().events
        };

        let too_large = || Err::<(), _>(Error::Invalid("too large".into()));
        let refused = fold_while_sealing(&store, [0, 0], &actor, &events_of("first"), too_large);
        assert!(matches!(refused, Err(Error::Invalid(_))));
        fold_while_sealing(&store, [0, 0], &actor, &events_of("second"), || Ok(())).unwrap();
        store.publish();

        assert_eq!(store.head(), 1);
        assert_eq!(["first", "second"].map(|id| store.latest().find(NodeType::Unit, id).is_some()), [false, true]);
    }
}
