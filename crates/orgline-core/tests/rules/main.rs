//! The rules, as given/when/then cases and as seeded comparisons with a naive model.
//!
//! Periods are compared with asking the model at every revision. A second model, a bag of single facts, checks diffs,
//! and replays back-dated writes in effective order to check each state and each refusal.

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
mod private;
mod properties;
mod reviewers;
mod search;
mod support;
mod tree;
mod turnover;
mod warnings;
mod within;
