//! The rules, as given/when/then cases and as seeded comparisons with a naive model.

mod audit;
mod canonical;
mod diffs;
mod effective;
mod erasure;
mod expiries;
mod fields;
mod grants;
mod groups;
mod lists;
mod logins;
mod managers;
mod merges;
mod model;
mod offboarding;
mod paging;
mod people;
mod periods;
mod plans;
mod properties;
mod reviewers;
mod search;
mod support;
mod tree;
mod warnings;
