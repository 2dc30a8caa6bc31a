//! What one answer may cost, and on which thread it is computed.
//!
//! A large or slow answer moves to a thread of its own, and only about one very large answer for each core is computed
//! at a time.

use crate::{Limits, answer::bug};
use futures_util::future::BoxFuture;
use orgline_core::{Code, Refusal};
use parking_lot::Mutex;
use std::{
    future::poll_fn,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed},
    },
    task::Poll,
    time::{Duration, Instant},
};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

/// Past either of these an answer leaves the async worker, where it would hold up other requests.
const LIGHT_OBJECTS: usize = 2_000;
const LIGHT_TIME: Duration = Duration::from_millis(2);
/// Past any of these an answer waits for a permit, which bounds the memory and the cores that heavy ones take.
const HEAVY_OBJECTS: usize = 50_000;
const HEAVY_BYTES: usize = 8 << 20;
const HEAVY_TIME: Duration = Duration::from_millis(500);
/// Well below Tokio's 512 blocking threads, for an answer on one of them may wait for the log on another.
const MOST_THREADS: usize = 128;

/// What all budgets share.
pub(crate) struct Allowance {
    limits: Limits,
    heavy_permits: Arc<Semaphore>,
    threads: Arc<Semaphore>,
}

impl Allowance {
    pub(crate) fn new(limits: &Limits) -> Arc<Allowance> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let [heavy_permits, threads] = [cores.max(2), MOST_THREADS].map(|permits| Arc::new(Semaphore::new(permits)));
        Arc::new(Allowance { limits: limits.clone(), heavy_permits, threads })
    }
}

/// Once a limit is passed every later check fails too, so a failure need not be carried upwards.
pub(crate) struct Budget {
    allowance: Arc<Allowance>,
    created: Instant,
    /// When the clock was last restarted, in microseconds since `created`.
    started: AtomicU64,
    objects: AtomicUsize,
    bytes: AtomicUsize,
    wants_thread: AtomicBool,
    has_thread: AtomicBool,
    abandoned: AtomicBool,
    heavy_permit: Mutex<Option<OwnedSemaphorePermit>>,
}

impl Budget {
    pub(crate) fn new(allowance: Arc<Allowance>) -> Budget {
        Budget {
            allowance,
            created: Instant::now(),
            started: AtomicU64::new(0),
            objects: AtomicUsize::new(0),
            bytes: AtomicUsize::new(0),
            wants_thread: AtomicBool::new(false),
            has_thread: AtomicBool::new(false),
            abandoned: AtomicBool::new(false),
            heavy_permit: Mutex::new(None),
        }
    }

    pub(crate) fn count_objects(&self, objects: usize) -> Result<(), Refusal> {
        match self.allowance.limits.objects {
            most if add(&self.objects, objects) > most => Err(too_large(most, "objects")),
            _ => Ok(()),
        }
    }

    pub(crate) fn count_bytes(&self, bytes: usize) -> Result<(), Refusal> {
        match self.allowance.limits.answer_bytes {
            most if add(&self.bytes, bytes) > most => Err(too_large(most, "bytes")),
            _ => Ok(()),
        }
    }

    /// Gives the time spent so far, unless some limit is passed.
    pub(crate) fn check(&self) -> Result<Duration, Refusal> {
        self.count_objects(0)?;
        self.count_bytes(0)?;
        let elapsed = self.created.elapsed().saturating_sub(Duration::from_micros(self.started.load(Relaxed)));
        let in_time = elapsed < self.allowance.limits.time && !self.abandoned.load(Relaxed);
        if in_time { Ok(elapsed) } else { Err(self.out_of_time()) }
    }

    /// Checks the limits, and moves an answer that has grown out of the way of light ones.
    pub(crate) async fn pace(&self) -> Result<(), Refusal> {
        let elapsed = self.check()?;
        let objects = self.objects.load(Relaxed);
        if objects > LIGHT_OBJECTS || elapsed > LIGHT_TIME {
            self.leave_worker().await;
        }
        let is_heavy = objects > HEAVY_OBJECTS || elapsed > HEAVY_TIME || self.bytes.load(Relaxed) > HEAVY_BYTES;
        if is_heavy && self.heavy_permit.lock().is_none() {
            let heavy_permit = Box::pin(self.wait_for(&self.allowance.heavy_permits)).await?;
            *self.heavy_permit.lock() = Some(heavy_permit);
        }
        Ok(())
    }

    /// Call before work whose cost follows the size of the directory.
    pub(crate) async fn slow(&self) -> Result<(), Refusal> {
        self.leave_worker().await;
        self.pace().await
    }

    /// Awaits the log. That is not computing, so the clock stands still and the permit passes to another answer.
    pub(crate) async fn excused<T>(&self, waiting: impl Future<Output = T>) -> T {
        self.heavy_permit.lock().take();
        let since = Instant::now();
        let outcome = waiting.await;
        self.started.fetch_add(since.elapsed().as_micros() as u64, Relaxed);
        outcome
    }

    /// Each message of a subscription is an answer of its own.
    pub(crate) fn renew(&self) {
        self.objects.store(0, Relaxed);
        self.bytes.store(0, Relaxed);
        self.started.store(self.created.elapsed().as_micros() as u64, Relaxed);
    }

    /// Polls `work` here until it asks for a thread of its own, and from then on there. Only a bug is an error.
    pub(crate) async fn drive<T: Send + 'static>(&self, mut work: BoxFuture<'static, T>) -> Result<T, Refusal> {
        let finished = poll_fn(|context| match work.as_mut().poll(context) {
            Poll::Pending if self.wants_thread.load(Relaxed) => Poll::Ready(None),
            polled => polled.map(Some),
        });
        let outcome = match finished.await {
            Some(outcome) => Ok(outcome),
            None => Box::pin(self.finish_on_thread(work)).await,
        };
        self.heavy_permit.lock().take();
        outcome
    }

    async fn finish_on_thread<T: Send + 'static>(&self, work: BoxFuture<'static, T>) -> Result<T, Refusal> {
        /// Stops the thread's work when the caller has gone.
        struct Waiting<'a>(&'a Budget);
        impl Drop for Waiting<'_> {
            fn drop(&mut self) {
                self.0.abandoned.store(self.0.has_thread.load(Relaxed), Relaxed);
            }
        }
        let thread = self.wait_for(&self.allowance.threads).await;
        let _waiting = Waiting(self);
        self.wants_thread.store(false, Relaxed);
        self.has_thread.store(true, Relaxed);
        let joined = match thread {
            Ok(permit) => {
                let runtime = tokio::runtime::Handle::current();
                let span = tracing::Span::current();
                let finish = move || {
                    let _permit = permit;
                    span.in_scope(|| runtime.block_on(work))
                };
                tokio::task::spawn_blocking(finish).await
            }
            // Out of time, the work stops at its next check, and still reports any write that it has made.
            Err(_) => Ok(work.await),
        };
        self.has_thread.store(false, Relaxed);
        joined.map_err(|_| bug("a resolver panicked, or its runtime was shut down"))
    }

    async fn leave_worker(&self) {
        poll_fn(|context| {
            if self.has_thread.load(Relaxed) {
                return Poll::Ready(());
            }
            self.wants_thread.store(true, Relaxed);
            context.waker().wake_by_ref();
            Poll::Pending
        })
        .await
    }

    async fn wait_for(&self, permits: &Arc<Semaphore>) -> Result<OwnedSemaphorePermit, Refusal> {
        let patience = self.allowance.limits.time.saturating_sub(self.check()?);
        let permit = tokio::time::timeout(patience, permits.clone().acquire_owned()).await;
        permit.ok().and_then(Result::ok).ok_or_else(|| self.out_of_time())
    }

    fn out_of_time(&self) -> Refusal {
        Refusal::new(Code::Limit, format!("the answer took longer than the limit of {:?}", self.allowance.limits.time))
    }
}

/// One answer runs on one thread at a time, so this needs no atomic addition.
fn add(counter: &AtomicUsize, more: usize) -> usize {
    let sum = counter.load(Relaxed).saturating_add(more);
    counter.store(sum, Relaxed);
    sum
}

#[cold]
fn too_large(most: usize, what: &str) -> Refusal {
    let message = format!("the answer is over the limit of {most} {what}; ask for smaller pages or fewer levels");
    Refusal::new(Code::Limit, message)
}
