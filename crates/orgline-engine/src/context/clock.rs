//! The time that commits carry and that things expire by.

use orgline_core::Time;
use std::{
    sync::{
        Arc,
        atomic::{AtomicI64, Ordering},
    },
    time::Duration,
};
use tokio::sync::Notify;

pub(crate) const SECOND: Time = 1_000_000;
pub(crate) const DAY: Time = 86_400 * SECOND;
const RUNNING: Time = Time::MIN;

/// The system's clock, or one that stands where it is put. Clones are the same clock.
#[derive(Clone, Debug)]
pub struct Clock(Arc<ClockState>);

#[derive(Debug)]
struct ClockState {
    frozen_at: AtomicI64,
    moved: Notify,
}

impl Clock {
    /// Follows the system's time.
    pub fn system() -> Clock {
        Clock::frozen(RUNNING)
    }

    /// Stands at `time`.
    pub fn frozen(time: Time) -> Clock {
        Clock(Arc::new(ClockState { frozen_at: AtomicI64::new(time), moved: Notify::new() }))
    }

    /// Makes it stand at `time`. A commit is still never dated before the one that it follows.
    pub fn set(&self, time: Time) {
        self.0.frozen_at.store(time, Ordering::SeqCst);
        self.0.moved.notify_waiters();
    }

    /// Makes it follow the system's time from now on.
    pub fn release(&self) {
        self.set(RUNNING);
    }

    /// Microseconds since the Unix epoch.
    pub fn now(&self) -> Time {
        match self.0.frozen_at.load(Ordering::SeqCst) {
            RUNNING => jiff::Timestamp::now().as_microsecond(),
            time => time,
        }
    }

    pub(crate) async fn reached(&self, time: Time) {
        loop {
            let moved = self.0.moved.notified();
            let left = time.saturating_sub(self.now());
            if left <= 0 {
                return;
            }
            // The system's time can be stepped while a timer runs.
            let _ = tokio::time::timeout(Duration::from_micros(left.min(60 * SECOND) as u64), moved).await;
        }
    }
}
