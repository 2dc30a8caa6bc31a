//! The API as its callers use it, on an engine in memory.

mod access;
mod audit;
mod differential;
mod event_filter;
mod history;
mod invalidation;
mod language;
mod limits;
mod lists;
mod paging;
mod plans;
mod rights;
mod schema;
mod signed_in;
mod staff;
mod subscriptions;
mod support;
mod turnover;
mod vendors;
mod warnings;
mod writes;
