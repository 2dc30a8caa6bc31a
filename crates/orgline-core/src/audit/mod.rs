//! The past: history, differences, periods, turnover, undoing and erasing.

mod affected;
mod candidates;
mod details;
mod diff;
mod erasure;
mod history;
mod impacts;
mod links;
mod moments;
mod revert;
mod summary;
mod tenure;
mod turnover;

pub use details::Detail;
pub use diff::Diff;
pub use erasure::{Erasure, PlanEraser, Taken, UndoneMerge};
pub(crate) use history::SubtreeIndex;
pub use history::{History, HistoryFilter};
pub use impacts::{Impact, ManagerChange, ReviewerChange};
pub use moments::{Interval, Moment};
pub(crate) use summary::series;
pub use tenure::{Holding, Period, Tenure, Tenures};
pub use turnover::{Census, Turnover};
