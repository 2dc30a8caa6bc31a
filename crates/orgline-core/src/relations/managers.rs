//! Who manages whom, passing over those who are disabled.

use crate::{Draft, Link, NodeNo, Refusal, Relation, View, draft::distinct, projection::List};

impl View {
    /// The nearest enabled person in the reporting line.
    pub fn manager(&self, person: NodeNo) -> Option<NodeNo> {
        self.line_managers(person).find(|&above| !self.is_disabled(above))
    }

    /// Those whose line leads to the person with nobody enabled in between. The disabled are among them.
    pub(crate) fn next_below(&self, person: NodeNo) -> Vec<NodeNo> {
        let (mut found, mut pending) = (Vec::new(), vec![person]);
        while let Some(above) = pending.pop() {
            let subordinates = self.scan(List::Subordinates(above)).nodes();
            for below in subordinates.filter(|&below| self.line_managers(below).next() == Some(above)) {
                found.push(below);
                pending.extend(self.is_disabled(below).then_some(below));
            }
        }
        found
    }

    /// The enabled people whose [manager](View::manager) this is, in any order.
    pub(crate) fn managed_by(&self, person: NodeNo) -> Vec<NodeNo> {
        let mut reports = if self.is_disabled(person) { Vec::new() } else { self.next_below(person) };
        reports.retain(|&report| !self.is_disabled(report));
        reports
    }

    /// Those for whom a change of this person can decide who their manager is, or whether they are a top manager.
    pub(crate) fn relined_by(&self, after: &View, person: NodeNo) -> Vec<NodeNo> {
        let standing = |view: &View| (view.exists(person), view.is_disabled(person));
        let is_switched = standing(self) != standing(after);
        let mut people = Vec::new();
        if !is_switched && self.superiors(person) == after.superiors(person) {
            return people;
        }
        people.push(person);
        for view in [self, after] {
            // The line of those below ends at a person who is enabled.
            if is_switched || view.is_disabled(person) {
                people.extend(view.next_below(person));
            }
            people.extend(view.superiors(person).into_iter().chain(view.manager(person)));
        }
        distinct(people)
    }

    /// Whether an enabled person is in a reporting line, and has no manager.
    pub(crate) fn is_top_manager(&self, person: NodeNo) -> bool {
        if self.line_managers(person).next().is_some() {
            return self.manager(person).is_none();
        }
        let subordinates = self.size(List::Subordinates(person));
        subordinates.count(false) > 0 || (subordinates.count(true) > 0 && !self.managed_by(person).is_empty())
    }
}

impl Draft {
    /// Has all who report to `leaver` report to `heir`, by the same kind of line. With no heir, those lines end.
    /// Reports outside the writer's units stay as they are.
    pub fn hand_over_reports(&mut self, leaver: NodeNo, heir: Option<NodeNo>) -> Result<(), Refusal> {
        self.need_directory()?;
        self.attempt(|draft| {
            let mut reports = draft.listed(List::Subordinates(leaver));
            reports.retain(|&report| draft.is_inside(report));
            for report in reports {
                draft.replace_superiors(report, &[leaver], heir)?;
                draft.record_superiors(report);
            }
            Ok(())
        })
    }

    /// The same as a part of a command, which a recording holds as a whole.
    pub(crate) fn redirect_reports(&mut self, leaver: NodeNo, heir: Option<NodeNo>) -> Result<(), Refusal> {
        let reports = self.listed(List::Subordinates(leaver));
        reports.into_iter().try_for_each(|report| self.replace_superiors(report, &[leaver], heir))
    }

    /// Someone who is left with no line manager loses their dotted lines too, or the first of those would become one.
    pub(crate) fn replace_superiors(
        &mut self,
        person: NodeNo,
        going: &[NodeNo],
        heir: Option<NodeNo>,
    ) -> Result<(), Refusal> {
        let held = self.view().relation(person, Relation::Superior);
        let replaced = |link: &Link| match going.contains(&link.node) {
            true => heir.map(|node| Link { node, origin: link.origin.clone() }),
            false => Some(link.clone()),
        };
        let has_line = held.first().and_then(replaced).is_some();
        let links = if has_line { held.iter().filter_map(replaced).collect() } else { Vec::new() };
        self.set_links(person, Relation::Superior, held, links)
    }
}
