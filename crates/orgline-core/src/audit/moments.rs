//! Points and stretches of the log as it was recorded.

use crate::{Past, Refusal, Revision, Time, View, Warning, projection::Stamp, refusal::refuse, spell_time};

/// A point in the log.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    /// Just after that commit.
    Revision(Revision),
    /// After the last commit that was recorded at or before that time.
    Time(Time),
}

/// The revisions from one moment to another, both included.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    pub from: Revision,
    pub to: Revision,
    /// The time that was asked for, or that of the revision. `None` for revision 0.
    pub starts_at: Option<Time>,
    /// Likewise.
    pub ends_at: Option<Time>,
    /// What the log cannot tell of it.
    pub warnings: Vec<Warning>,
}

impl Past<'_> {
    /// The directory at that moment. NOT_FOUND for a revision that is yet to come.
    pub fn recorded(self, moment: Moment) -> Result<View, Refusal> {
        match moment {
            Moment::Time(time) => Ok(self.at_time(time)),
            Moment::Revision(revision) => match self.at(revision) {
                Some(view) => Ok(view),
                None => refuse!(NotFound, "there is no revision {revision}; the latest is {}", self.latest()),
            },
        }
    }

    /// Says so if that time lies before the first commit, where the directory reads as empty.
    pub fn before_history(self, time: Time) -> Option<Warning> {
        let first = self.0.time_of(1).filter(|first| time < *first)?;
        let mut message =
            format!("{} is before the first commit, which was recorded at {}", spell_time(time), spell_time(first));
        let dated = self.0.shared.commits.read().first_effective(self.0.stamp).filter(|dated| *dated < first);
        if let Some(dated) = dated {
            message += &format!("; effective dates go back to {}, so ask for one effective moment", spell_time(dated));
        }
        Some(Warning::new("BEFORE_HISTORY", message))
    }

    /// From one moment to another, or to the latest revision. NOT_FOUND if it ends before the first commit.
    pub fn interval(self, from: Moment, to: Option<Moment>) -> Result<Interval, Refusal> {
        let to = to.unwrap_or(Moment::Revision(self.latest()));
        let [first, last] = [self.recorded(from)?.revision(), self.recorded(to)?.revision()];
        let time_of = |moment| match moment {
            Moment::Revision(revision) => self.0.time_of(revision),
            Moment::Time(time) => Some(time),
        };
        let is_reversed = matches!((from, to), (Moment::Time(from), Moment::Time(to)) if from > to);
        if first > last || is_reversed {
            refuse!(Invalid, "the period ends before it starts");
        }
        let (starts_at, ends_at) = (time_of(from), time_of(to));
        if let Some(warning) = ends_at.and_then(|time| self.before_history(time)) {
            refuse!(NotFound, "{}", warning.message);
        }
        let early = starts_at.and_then(|time| self.before_history(time));
        let warnings = early.into_iter().chain(self.corrections(first, last, ends_at)).collect();
        Ok(Interval { from: first, to: last, starts_at, ends_at, warnings })
    }

    /// Says so if what was recorded in those revisions is not what was true.
    fn corrections(self, first: Revision, last: Revision, ends_at: Option<Time>) -> Option<Warning> {
        let commits = self.0.shared.commits.read();
        let later = commits.own_dates(last as Stamp, self.0.stamp).filter(|date| Some(*date) <= ends_at);
        let dated = match commits.own_dates(first as Stamp, last as Stamp).chain(later).count() {
            0 => return None,
            1 => "1 commit of that time or since is".into(),
            many => format!("{many} commits of that time or since are"),
        };
        let message = format!("this is the log as it was recorded; {dated} dated back, so what was true may differ");
        Some(Warning::new("BACK_DATED", message))
    }
}
