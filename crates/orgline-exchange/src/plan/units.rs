//! Placing units, each after its parent.

use super::{
    Planner,
    identity::Identity,
    parents::{Needs, parent_of},
    paths::unit_names,
    records::conflict,
};
use crate::{
    Location, Placement, Target, UnitRecord,
    text::{fold, quote},
};
use foldhash::HashMap;
use orgline_core::{Code, Command, Field, Input, NodeNo, NodeType::Unit, Parent, Refusal, UnitKind};

/// A parent, or `Some(None)` for none. `None` leaves a unit where it is.
type Place = Option<Option<NodeNo>>;

/// A unit, its new parent, and where the roster says so.
type Move<'p> = (NodeNo, Option<NodeNo>, &'p Location);

#[derive(Default)]
struct Placing<'p> {
    done: Vec<bool>,
    /// The records that wait for each record.
    children: HashMap<usize, Vec<usize>>,
    /// Where an earlier record has put each unit.
    placed: HashMap<NodeNo, (Option<NodeNo>, &'p Location)>,
    /// Moves that were refused, but may be possible after later ones.
    moves: Vec<(Move<'p>, Command)>,
}

impl<'p> Planner<'p> {
    pub(super) fn settle_units(&mut self) {
        let units = &self.roster.units;
        let needs = self.unit_needs();
        if self.is_full {
            self.note_unplaced();
        }
        let mut placing = Placing { done: vec![false; units.len()], ..Placing::default() };
        // Repeats go last, so that of two rows that disagree the first counts.
        for repeats in [false, true] {
            let mut look_ups = Vec::new();
            for (at, &(needs, _)) in needs.iter().enumerate().filter(|(_, (_, is_repeat))| *is_repeat == repeats) {
                match needs {
                    Needs::Nothing => self.place_with_children(&mut placing, at, self.top(&units[at].parent)),
                    Needs::Broken => self.place_with_children(&mut placing, at, None),
                    Needs::LookUp => look_ups.push(at),
                    Needs::Record(parent) if placing.done[parent] => {
                        self.place_with_children(&mut placing, at, self.nodes[Unit as usize][parent].map(Some));
                    }
                    Needs::Record(parent) => placing.children.entry(parent).or_default().push(at),
                }
            }
            self.place_by_look_up(&mut placing, look_ups);
        }
        self.unplaced.clear();
        let moved: Vec<NodeNo> = placing.moves.iter().map(|((unit, ..), _)| *unit).collect();
        moved.iter().for_each(|&unit| self.index.remove(self.draft.view(), unit));
        for ((unit, parent, location), refusal) in self.decide_in_any_order(placing.moves) {
            if !self.move_under_new_top(unit, parent) {
                self.problem(location, refusal);
            }
        }
        moved.iter().for_each(|&unit| self.index.add(self.draft.view(), unit));
    }

    /// What a placement that names no unit comes to.
    pub(super) fn top(&self, placement: &Placement) -> Place {
        match placement {
            Placement::Root => Some(self.under),
            // Here a parent is a marker for none.
            Placement::Top | Placement::In(_) if self.is_full => Some(self.under),
            Placement::Top | Placement::In(_) => self.under.map(Some),
            Placement::Unknown => None,
        }
    }

    /// Short paths go first, since the units on a path have shorter ones.
    fn place_by_look_up(&mut self, placing: &mut Placing<'p>, records: Vec<usize>) {
        let units = &self.roster.units;
        let mut waiting: Vec<_> = records.into_iter().filter_map(|at| Some((at, parent_of(&units[at])?))).collect();
        waiting.sort_by_cached_key(|(_, parent)| match &parent.target {
            Target::Path(names) => names.len(),
            Target::Text(text) => unit_names(text).len(),
            _ => 0,
        });
        let mut before = usize::MAX;
        while waiting.len() < std::mem::replace(&mut before, waiting.len()) {
            waiting.retain(|&(at, parent)| {
                let found = self.look_up(Unit, parent, None);
                self.lost_links += usize::from(found == Ok(None));
                found.map(|parent| self.place_with_children(placing, at, parent.map(Some))).is_err()
            });
        }
        let refusals: Vec<_> = waiting.iter().map(|(_, parent)| self.look_up(Unit, parent, None).err()).collect();
        for ((at, parent), refusal) in waiting.into_iter().zip(refusals) {
            refusal.into_iter().for_each(|refusal| self.problem(&parent.location, refusal));
            self.place_with_children(placing, at, None);
        }
    }

    fn place_with_children(&mut self, placing: &mut Placing<'p>, at: usize, place: Place) {
        let mut stack = vec![(at, place)];
        while let Some((at, place)) = stack.pop() {
            self.progress.step();
            let unit = self.place(placing, at, place);
            placing.done[at] = true;
            stack.extend(placing.children.remove(&at).into_iter().flatten().rev().map(|child| (child, unit.map(Some))));
        }
    }

    fn place(&mut self, placing: &mut Placing<'p>, at: usize, place: Place) -> Option<NodeNo> {
        let unit = &self.roster.units[at];
        let location = parent_of(unit).map_or(&unit.record.location, |parent| &parent.location);
        // A unit with no place in the file is looked for everywhere; one whose link was left out, where it would go.
        let sought = place.or((unit.parent != Placement::Unknown).then_some(self.under));
        let identity = self.identify_unit(unit, sought);
        let (node, by_name) = match self.check(&unit.record.location, identity)? {
            Identity::Known { node, by_name } if !self.is_left_alone(node) => (node, by_name),
            Identity::Known { node, .. } | Identity::Merged(node) => {
                self.name_only(node, at);
                return Some(node);
            }
            new => {
                let parent = place.unwrap_or(self.under);
                self.check(location, self.refuse_namesake_above(unit, parent))?;
                let holder = if let Identity::Newcomer { holder } = new { Some(holder) } else { None };
                let node = self.create_unit(at, parent, holder)?;
                placing.placed.extend(sought.map(|parent| (node, (parent, &unit.record.location))));
                return Some(node);
            }
        };
        if let Some((parent, &(given, earlier))) = place.zip(placing.placed.get(&node))
            && parent != given
        {
            self.problem(location, conflict("another parent", earlier));
            return None;
        }
        if !self.claim(node, at) {
            return None;
        }
        // The top of a file that goes under itself stays where it is, as does a unit that took in its listed parent.
        let is_loop =
            || parent_of(unit).is_some_and(|parent| !parent.may_be_none) && !self.merged.took_in_another(node);
        let place = place.filter(|&parent| parent != Some(node) || is_loop());
        let held = self.view().parent(node);
        if sought.is_some() {
            placing.placed.entry(node).or_insert((place.unwrap_or(held), &unit.record.location));
        }
        if let Some(parent) = place.filter(|&parent| parent != held) {
            let command = Command::MoveUnit { id: self.id(node), parent: parent.map(|parent| self.id(parent)) };
            if self.change(node, &command).is_err() {
                placing.moves.push(((node, parent, location), command));
            }
        }
        let is_root = self.view().parent(node).is_none();
        self.update(node, at, |field, input| !(by_name && *field == Field::Name || is_root && is_department(input)));
        Some(node)
    }

    fn create_unit(&mut self, at: usize, parent: Option<NodeNo>, holder: Option<NodeNo>) -> Option<NodeNo> {
        let record = &self.roster.units[at].record;
        let is_free = |code: &&str| !self.given_ids.contains(code) && self.view().find(Unit, code).is_none();
        let code = record.text(&Field::Code).filter(is_free).map(str::to_owned);
        let spare = record.id.is_none().then(|| code.or_else(|| self.spare_id(Unit))).flatten();
        let parent = parent.map_or(Parent::None, |parent| Parent::Id(self.id(parent)));
        self.create(Unit, at, holder, |id, mut fields| {
            fields.set.retain(|(_, input)| parent != Parent::None || !is_department(input));
            Command::CreateUnit { id: id.or(spare.clone()), parent: parent.clone(), fields }
        })
    }

    /// A row of just two names that puts `A` under a unit inside `A` asks for a loop, not for a second `A`.
    fn refuse_namesake_above(&self, unit: &UnitRecord, parent: Option<NodeNo>) -> Result<(), Refusal> {
        let record = &unit.record;
        let has_key =
            record.id.is_some() || [Field::Code, Field::ExternalId].iter().any(|key| record.get(key).is_some());
        let (Some(Target::Text(text)), Some(parent)) = (parent_of(unit).map(|parent| &parent.target), parent) else {
            return Ok(());
        };
        let name = fold(record.label());
        if has_key
            || unit_names(text).len() > 1
            || !self.view().name_path(parent).iter().any(|above| fold(above) == name)
        {
            return Ok(());
        }
        let (name, parent) = (quote(record.label()), quote(text));
        let message = format!("this is a loop: {parent} is inside {name}; if this is another {name}, give it an id");
        Err(Refusal::new(Code::Cycle, message))
    }
}

/// A root is a company, whatever it was where the file came from.
fn is_department(input: &Input) -> bool {
    *input == Input::UnitKind(UnitKind::Department)
}
