//! A tenant's one writer. It decides the waiting writes in turn, stores them with one fsync, and publishes them.

mod catch_up;
mod commit_batch;
mod dry_run;
mod due;
mod large_commit;
mod thread;
mod writer_loop;
