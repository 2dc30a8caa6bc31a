//! Plans: reading them, editing them, and having them applied. The writer commits what is due.

mod actions;
mod editor;
mod from_file;
mod hires;
mod limits;
mod plan;
mod reading;
mod timer;
mod transaction;
mod warnings;

pub use actions::PlanEdit;
pub(crate) use actions::{apply, create, previewing_plans, remove, schedule, update, warning_of_plans};
pub(crate) use from_file::draft_from_file;
pub(crate) use hires::{erase_people, erase_person};
pub use plan::Plan;
pub use reading::Upcoming;
pub(crate) use reading::{effective, find, list, turnover, upcoming};
pub(crate) use timer::{keep_time, watch_risks};
