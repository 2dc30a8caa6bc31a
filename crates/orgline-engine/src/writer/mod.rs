//! A tenant's one writer. It decides the waiting writes in turn, stores them with one fsync, and publishes them.
//!
//! A group holds up to 512 writes. Each is folded at the next revision, which no reader can ask for yet, by the
//! function that a replay uses. So the live state is what a restart would build. A refusal or a no-op also waits for
//! the fsync, since it may rest on a commit before it in the group.
//!
//! If the store fails before the commit begins, the callers get UNAVAILABLE. If it fails during the commit, they get
//! OUTCOME_UNKNOWN. Either way the unpublished versions are retracted, reads go on, and the writer reopens the log and
//! catches up before the next write.

mod catch_up;
mod commit_batch;
mod dry_run;
mod due;
mod large_commit;
mod thread;
mod writer_loop;
