//! The rules, as given/when/then cases and as seeded comparisons with a naive model.

mod audit;
mod canonical;
mod fields;
mod grants;
mod groups;
mod model;
mod paging;
mod people;
mod properties;
mod reviewers;
mod search;
mod support;
mod tree;
