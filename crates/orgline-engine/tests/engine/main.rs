//! The engine and its logs, used as a program that embeds them would.

#[macro_use]
mod support;

mod access;
mod backup;
mod damage;
mod dates;
mod due;
mod erasure;
mod exact_erasure;
mod faults;
mod feeds;
mod format;
mod groups;
mod imports;
mod jobs;
mod live;
mod logs;
mod plan_data;
mod plans;
mod rights;
mod soak;
mod with_pgbouncer;
mod with_postgres;
mod with_postgres_limits;
mod with_postgres_tls;
mod with_postgres_turns;
mod writes;
