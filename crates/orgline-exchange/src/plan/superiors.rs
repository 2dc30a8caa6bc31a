//! Who reports to whom.

use super::{Planner, records::conflict};
use crate::{Location, PersonRecord, Target};
use orgline_core::{Code, Command, Link, NodeNo, NodeType::Person, Relation, Relations};

/// A person's superiors as the roster gives them.
pub(super) struct Superiors<'p> {
    person: NodeNo,
    given: Vec<(NodeNo, &'p Location)>,
    /// Whether the first is the line manager, and not only a dotted line.
    has_manager: bool,
    /// Whether the roster says that there is no line manager, unless one is given.
    ends_line: bool,
    /// Whether the dotted lines that are not given end.
    ends_dotted: bool,
    /// Whether all that the roster says could be read, so that links which are not given may end.
    is_complete: bool,
    location: &'p Location,
}

fn joined(first: &[NodeNo], then: &[NodeNo]) -> Vec<NodeNo> {
    first.iter().chain(then.iter().filter(|superior| !first.contains(superior))).copied().collect()
}

fn units(record: &PersonRecord) -> impl Iterator<Item = Option<&Target>> {
    record.seats.iter().flatten().map(|seat| seat.unit.as_ref().map(|unit| &unit.target))
}

impl<'p> Planner<'p> {
    /// Sets the person's superiors, or gives them back if that is refused for now.
    pub(super) fn link_superiors(&mut self, person: NodeNo, records: &[&'p PersonRecord]) -> Option<Superiors<'p>> {
        let is_silent = records.iter().all(|record| record.superiors.is_none() && record.dotted_lines.is_empty());
        if is_silent && !self.is_full {
            return None;
        }
        let superiors = self.given_superiors(person, records);
        self.adopt_superiors(&superiors);
        let list = self.list_for(&superiors)?;
        self.draft.set_superiors(person, &list).is_err().then_some(superiors)
    }

    /// On several rows, the manager in the primary unit is the line manager, and those in other units are dotted lines.
    fn given_superiors(&mut self, person: NodeNo, records: &[&'p PersonRecord]) -> Superiors<'p> {
        let is_primary = |record: &PersonRecord| record.seats.iter().flatten().any(|seat| seat.primary);
        let mut records = records.to_vec();
        records.sort_by_key(|record| !is_primary(record));
        let location = &records[0].record.location;
        let is_complete = self.source.is_none() || records.iter().any(|record| record.superiors.is_some());
        let columns = &self.roster.columns;
        let ends_line = self.replaces(person) && columns.superiors;
        // The manager on the row of a second unit is a dotted line, and goes when that row does.
        let has_second_row = || records.len() > 1 || self.before.memberships(person).len() > 1;
        let ends_dotted = self.replaces(person) && (columns.dotted_lines || (ends_line && has_second_row()));
        let mut superiors =
            Superiors { person, given: Vec::new(), has_manager: false, ends_line, ends_dotted, is_complete, location };
        let mut managed_in: Option<&PersonRecord> = None;
        for &record in &records {
            let (managers, dotted) = (record.superiors.iter().flatten(), &record.dotted_lines);
            for (at, reference) in managers.enumerate().chain(dotted.iter().map(|line| (usize::MAX, line))) {
                if self.means_none(Person, reference) {
                    continue;
                }
                let found = self.look_up(Person, reference, Some(person));
                self.lost_links += usize::from(found == Ok(None));
                superiors.is_complete &= match &found {
                    Ok(found) => found.is_some() || self.source.is_some(),
                    // Whoever the file means, it is nobody here, and so not the superior who is held.
                    Err(refusal) => self.is_full && refusal.code == Code::NotFound,
                };
                let Some(Some(superior)) = self.check(&reference.location, found) else { continue };
                if superior == person {
                    // Many files make the head of the company their own manager.
                    superiors.ends_line |= at == 0;
                    continue;
                }
                if self.has_left(superior) {
                    let (person, superior) = (self.called(person), self.called(superior));
                    let message = format!("{}: {person} cannot report to {superior}, who has left", reference.location);
                    self.warnings.add("NO_MANAGER", message);
                    continue;
                }
                match managed_in {
                    None if at == 0 => {
                        superiors.given.retain(|&(other, _)| other != superior);
                        superiors.given.insert(0, (superior, &reference.location));
                        (managed_in, superiors.has_manager) = (Some(record), true);
                    }
                    _ if superiors.given.iter().any(|&(other, _)| other == superior) => {}
                    Some(earlier) if at == 0 && units(earlier).eq(units(record)) => {
                        self.problem(&reference.location, conflict("another superior", &earlier.record.location));
                    }
                    _ => superiors.given.push((superior, &reference.location)),
                }
            }
        }
        superiors
    }

    fn adopt_superiors(&mut self, superiors: &Superiors) {
        if !self.adopts(None) {
            return;
        }
        let is_given = |link: &&Link| superiors.given.iter().any(|&(given, _)| given == link.node);
        let held = self.view().relation(superiors.person, Relation::Superior);
        let adopted = self.ids(held.iter().filter(|link| link.origin.is_none()).filter(is_given).map(|link| link.node));
        if !adopted.is_empty() {
            let relations = Relations { superiors: Some(adopted), ..Relations::default() };
            self.decide(superiors.location, &Command::RemoveRelations { person: self.id(superiors.person), relations });
        }
    }

    fn command_for(&mut self, superiors: &Superiors) -> Option<Command> {
        let list = self.list_for(superiors)?;
        let relations = Relations { superiors: Some(self.ids(list)), ..Relations::default() };
        Some(Command::SetRelations { person: self.id(superiors.person), relations })
    }

    /// `None` when the person has these superiors already.
    fn list_for(&mut self, superiors: &Superiors) -> Option<Vec<NodeNo>> {
        let links = self.view().relation(superiors.person, Relation::Superior);
        let held: Vec<NodeNo> = links.iter().map(|link| link.node).collect();
        let given: Vec<NodeNo> = superiors.given.iter().map(|&(superior, _)| superior).collect();
        let list = if self.source.is_some() {
            let stays = |link: &&Link| {
                !superiors.is_complete || given.contains(&link.node) || !self.is_own(link.origin.as_deref())
            };
            let kept: Vec<NodeNo> = links.iter().filter(stays).map(|link| link.node).collect();
            // A line manager who was put first by hand stays first until the source changes its mind.
            if kept.iter().filter(|kept| given.contains(kept)).eq(&given) { kept } else { joined(&given, &kept) }
        } else {
            self.list_from_file(superiors, &held, &given)
        };
        (list != held).then_some(list)
    }

    fn list_from_file(&mut self, superiors: &Superiors, held: &[NodeNo], given: &[NodeNo]) -> Vec<NodeNo> {
        let ends = |ends: bool| ends && superiors.is_complete;
        let dotted = if ends(superiors.ends_dotted) { &[] } else { held.get(1..).unwrap_or_default() };
        let line = match superiors.has_manager {
            true => given.first(),
            false => held.first().filter(|_| !ends(superiors.ends_line)),
        };
        match line {
            Some(line) if Some(line) == held.first() => joined(&joined(&[*line], dotted), given),
            Some(_) => joined(given, dotted),
            None => {
                // The first superior is the line manager, and reviews.
                if let Some(&dotted) = given.first().or(dotted.first()) {
                    let (person, dotted) = (self.called(superiors.person), self.called(dotted));
                    let message = format!("{person} has no line manager, so the dotted line to {dotted} is left out");
                    self.warnings.add("DOTTED_LINE", format!("{}: {message}", superiors.location));
                }
                Vec::new()
            }
        }
    }

    /// What stays refused once the others are set is tried link by link, so that only the link at fault is left out.
    pub(super) fn retry_superiors(&mut self, refused: Vec<Superiors<'p>>) {
        let commands = refused.into_iter().filter_map(|superiors| self.command_for(&superiors).map(|c| (superiors, c)));
        let commands = commands.collect();
        let mut refused: Vec<Superiors> = self.decide_in_any_order(commands).into_iter().map(|(it, _)| it).collect();
        refused.retain(|superiors| {
            let Some(command) = self.command_for(superiors) else { return false };
            let manager = superiors.given.first().filter(|_| superiors.has_manager);
            !manager.is_some_and(|&(manager, _)| self.put_under_new_top(superiors.person, manager, &command))
        });
        for mut superiors in refused {
            let links = std::mem::take(&mut superiors.given);
            let is_complete = std::mem::take(&mut superiors.is_complete);
            for link @ (_, location) in links {
                superiors.given.push(link);
                if self.command_for(&superiors).is_some_and(|command| !self.decide(location, &command)) {
                    superiors.given.pop();
                    superiors.has_manager &= !superiors.given.is_empty();
                }
            }
            superiors.is_complete = is_complete;
            if let Some(command) = self.command_for(&superiors) {
                self.decide(superiors.location, &command);
            }
        }
    }
}
