//! Whether a write that was decided on the present was also possible from its date until now.
//!
//! The check is the one that a revert makes, so the draft of an effective state never meets a refusal. Commits of one
//! instant count together, so a change and its revert of the same date are in nobody's way.
//!
//! It runs on a view that notes which commits ever changed a key that it read, and runs again only at the effective
//! times of those.

use crate::{
    Code, Diff, Draft, Event, Reads, Refusal, Time, View, Warning,
    fit::{Fit, MOST_NAMED, spell_revisions},
    projection::{COUNTERS, Stamp},
    refusal::refuse,
    spell_time,
};

/// How many events one check may fold, over all the states that it tries. Other writes wait for it.
const MOST_FOLDED: usize = 5_000_000;

impl Draft {
    /// A fresh draft on the effective state at that time, or `None` if that is the state that this one began on.
    /// It generates the same ids. `None` too for a reader who may not see the past, since it would tell of it.
    pub fn as_of_date(&self, effective_at: Time) -> Option<Draft> {
        if !self.before.reader.audit || !self.before.has_changed_since(effective_at) {
            return None;
        }
        let (stored, late) = self.before.effective_parts(effective_at);
        let mut state = stored.with_late(&late, self.time);
        state.put(&COUNTERS, (), self.before.get(&COUNTERS, ()));
        Some(Draft::new(state.view, self.time, self.authority.rights).written_by(self.authority.clone()))
    }

    /// Refuses to date this draft's events so, unless they fit every effective state from that time until now.
    pub fn check_date(&self, effective_at: Time) -> Result<(), Refusal> {
        if effective_at > self.time {
            let [date, now] = [effective_at, self.time].map(spell_time);
            refuse!(
                Invalid,
                "effectiveAt {date} lies in the future; the time here is {now}. A plan can take effect then"
            );
        }
        if !self.authority.rights.directory && !self.authority.rights.policy {
            refuse!(Forbidden, "dating a change back needs the WRITE scope");
        }
        self.before.check_dated(self.events(), effective_at)?;
        if !self.before.has_changed_since(effective_at) {
            return Ok(());
        }
        let state = || {
            let (stored, late) = self.before.effective_parts(effective_at);
            stored.with_late(&late, effective_at)
        };
        let dated = |cause: Refusal| Refusal::new(cause.code, format!("as of {}, {cause}", spell_time(effective_at)));
        self.check_border_on(state).map_err(dated)
    }

    /// Why the present refused a write that `on_date`, from [`Draft::as_of_date`], accepted: the commit in its way.
    pub fn obstacle(&self, effective_at: Time, on_date: &Draft) -> Option<Refusal> {
        self.before.check_dated(on_date.events(), effective_at).err().filter(|refusal| refusal.code == Code::Conflict)
    }

    /// Warns if something that was asked for was true already, but only since after the date, so that no event dates
    /// it back. `on_date` is the same write, if [`Draft::as_of_date`] accepted it. Without that, it can only warn of a
    /// write that stores nothing. Call [`Draft::check_date`] first.
    pub fn undated_part(&self, effective_at: Time, on_date: Option<&Draft>) -> Option<Warning> {
        let is_partial = match on_date {
            None => self.events().is_empty() && self.before.has_changed_since(effective_at),
            Some(on_date) => {
                let mut corrected = Draft::new(on_date.before.clone(), self.time, self.authority.rights).editor;
                self.events().iter().for_each(|event| corrected.apply_drafted(event));
                !Diff::between(corrected.view, on_date.view().clone()).is_empty()
            }
        };
        let message = format!(
            "what was true already keeps its date; to date a later change {}, revert its commit with that commit's own \
             effectiveAt, and write this again",
            spell_time(effective_at)
        );
        is_partial.then(|| Warning::new("NOT_BACK_DATED", message))
    }
}

/// Why events do not fit a state.
#[derive(PartialEq)]
enum Clash {
    /// This fact is not as they found it.
    Changed(String),
    /// They would make a loop, repeat a key or pass a limit.
    Unsound(String),
}

/// What came of trying events on one effective state.
struct Trial {
    clash: Option<Clash>,
    /// When the outcome can next differ, and the commits that become true then.
    next: Option<(Time, Vec<Stamp>)>,
    folded: usize,
}

impl View {
    fn has_changed_since(&self, time: Time) -> bool {
        self.shared.commits.read().prefix_at(time, self.stamp) < self.stamp
    }

    /// Only the commits that changed something which a trial read can change its outcome, so it skips the others.
    fn check_dated(&self, events: &[Event], effective_at: Time) -> Result<(), Refusal> {
        if events.is_empty() || !self.has_changed_since(effective_at) {
            return Ok(());
        }
        self.check_hidden_since(events, effective_at)?;
        // A loop or a repeated key has another end, which may be a node that only the past holds.
        let told = |clash: Option<Clash>| match clash? {
            Clash::Unsound(_) if !self.reader.audit => {
                Some(Clash::Unsound("it would make a loop, repeat a key or pass a limit".into()))
            }
            clash => Some(clash),
        };
        let Trial { clash: first_clash, mut next, mut folded } = self.try_at(events, effective_at);
        while let Some((time, commits)) = next {
            if folded > MOST_FOLDED {
                refuse!(
                    Limit,
                    "too many commits since {} touch what this write changes; split it, or give it a later date",
                    spell_time(effective_at)
                );
            }
            let trial = self.try_at(events, time);
            if trial.clash != first_clash {
                let since = format!("with effect from {}", spell_time(time));
                let commits = spell_revisions(commits);
                let cause = match (told(first_clash), told(trial.clash)) {
                    (Some(Clash::Changed(what)), _) | (None, Some(Clash::Changed(what))) => {
                        format!("{commits} changed {what}, {since}")
                    }
                    (Some(Clash::Unsound(why)), _) => format!("until {commits}, {since}, {why}"),
                    (None, Some(Clash::Unsound(why))) => format!("after {commits}, {since}, {why}"),
                    (None, None) => unreachable!("the two outcomes differ"),
                };
                return Err(conflict(effective_at, &cause));
            }
            next = trial.next;
            folded += trial.folded;
        }
        match told(first_clash) {
            None => Ok(()),
            Some(Clash::Changed(what)) => Err(conflict(effective_at, &format!("{what} differed then"))),
            Some(Clash::Unsound(why)) => Err(conflict(effective_at, &why)),
        }
    }

    /// A removal holds all the person's fields, so trying it would tell whether a private one was the same then.
    fn check_hidden_since(&self, events: &[Event], effective_at: Time) -> Result<(), Refusal> {
        for event in events {
            let Event::NodeRemoved { node, .. } = event else { continue };
            if let Some((_, commits)) = self.first_after(effective_at, self.hidden_changes(*node)) {
                let cause = format!("{} changed a private field of {}", spell_revisions(commits), self.label(*node));
                return Err(conflict(effective_at, &cause));
            }
        }
        Ok(())
    }

    fn try_at(&self, events: &[Event], time: Time) -> Trial {
        let (stored, late) = self.effective_parts(time);
        let (mut state, reads) = (stored.with_late(&late, time), Reads::of_changes());
        let clash = events.iter().find_map(|event| {
            // Only the checks are watched. Folding reads headcounts, which nearly every commit changes.
            state.view.reads = Some(reads.clone());
            let clash = self.clash_of(event, &state.view);
            state.view.reads = None;
            if clash.is_none() {
                state.apply(event);
            }
            clash
        });
        let folded = events.len() + late.iter().map(|entry| entry.events.len()).sum::<usize>();
        Trial { clash, next: self.first_after(time, reads.changes()), folded }
    }

    fn clash_of(&self, event: &Event, state: &View) -> Option<Clash> {
        // Today's setting covers every date, whatever was set then.
        if matches!(event, Event::PrivateFieldsSet { .. }) {
            return None;
        }
        if let Err(misfit) = (Fit { view: state, decided_on: self }).check(event) {
            return Some(Clash::Changed(misfit.what));
        }
        state.check_sound(event).err().map(|refusal| Clash::Unsound(refusal.message))
    }

    /// Of these commits, those that are the first to become true after that time.
    fn first_after(&self, time: Time, stamps: Vec<Stamp>) -> Option<(Time, Vec<Stamp>)> {
        let commits = self.shared.commits.read();
        let known = stamps.into_iter().filter(|stamp| *stamp <= self.stamp);
        let mut later: Vec<_> = known.filter_map(|stamp| Some((commits.effective_at(stamp)?, stamp))).collect();
        later.retain(|(effective_at, _)| *effective_at > time);
        let first = later.iter().min()?.0;
        later.retain(|(effective_at, _)| *effective_at == first);
        later.sort_unstable();
        Some((first, later.into_iter().map(|(_, stamp)| stamp).take(MOST_NAMED).collect()))
    }
}

fn conflict(effective_at: Time, cause: &str) -> Refusal {
    Refusal::new(Code::Conflict, format!("this cannot be dated {}: {cause}", spell_time(effective_at)))
}
