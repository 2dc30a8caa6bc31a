//! Warnings about what a leaver leaves with nobody in charge.

use super::Write;
use crate::{Field, NodeNo, ReviewerSource, audit::series};

impl Write<'_> {
    pub(super) fn check_reports(&mut self, person: NodeNo) {
        let [was_enabled, is_enabled] = self.is_enabled(person);
        if is_enabled || !self.before.exists(person) || self.after.survivor(person) != person {
            return;
        }
        let (mut unmanaged, mut promoted) = (Vec::new(), Vec::new());
        let reports = self.before.next_below(person).into_iter().filter(|&report| self.is_enabled(report) == [true; 2]);
        // A successor has the manager that the leaver had, and so none at the top.
        for report in reports.filter(|&report| !self.successions.contains(&[person, report])) {
            let line_manager = self.after.line_managers(report).next();
            let was_dotted = line_manager.is_some_and(|now| self.before.superiors(report)[1..].contains(&now));
            if was_dotted && !self.after.exists(person) {
                promoted.push(report);
            } else if self.after.manager(report).is_none() && (was_enabled || self.before.manager(report).is_some()) {
                unmanaged.push(report);
            }
        }
        if !unmanaged.is_empty() {
            let message = format!("{} leaves {} with no manager", self.called(person), self.several(&unmanaged));
            self.warnings.add("NO_MANAGER", message);
        }
        if !promoted.is_empty() {
            let (person, reports) = (self.called(person), self.several(&promoted));
            self.warnings
                .add("DOTTED_LINE", format!("without {person}, a dotted line is now the line manager of {reports}"));
        }
    }

    /// The person was offboarded.
    pub(super) fn check_vacancies(&mut self, leaver: NodeNo) {
        let name = self.called(leaver);
        for seat in
            self.before.memberships(leaver).into_iter().filter(|seat| seat.chief && self.after.exists(seat.unit))
        {
            if self.after.chiefs(seat.unit).into_iter().all(|chief| self.after.is_disabled(chief)) {
                self.warnings.add("NO_CHIEF", format!("{name} leaves {} with no chief", self.called(seat.unit)));
            }
        }
        for table in self.before.reviewer_tables() {
            let Some(now) = self.after.reviewer_table(&table.id) else { continue };
            for (at, (old, new)) in table.rules.iter().zip(&now.rules).enumerate() {
                if new.reviewers.is_empty() && old.reviewers.contains(&ReviewerSource::Person(leaver)) {
                    let message = format!("{name} leaves rule {at} of the table {} with no reviewer", table.id);
                    self.warnings.add("NO_REVIEWER", message);
                }
            }
        }
        if let Some(source) = self.after.profile(leaver).as_ref().and_then(|profile| profile.text(&Field::Source)) {
            let message =
                format!("{name} comes from the source {source}, whose next sync puts back what it still lists");
            self.warnings.add("SYNCED", message);
        }
    }

    pub(super) fn several(&self, nodes: &[NodeNo]) -> String {
        series(nodes.iter().map(|&node| self.called(node)))
    }
}
