//! Finding the unit at a name or a path, and creating what is missing of it.

use super::{
    Planner,
    index::{By, loose_id, sibling_key},
    lookup::prefer,
    parents::parent_of,
};
use crate::{
    Dn, Reference, Target,
    text::{fold, split_brackets, split_path},
};
use orgline_core::{Command, Field, Fields, NodeNo, NodeType::Unit, Parent, Refusal};

/// The names of the units in a DN, from the top down, or else those of a path.
pub(super) fn unit_names(text: &str) -> Vec<String> {
    let names = Dn::parse(text).map(|dn| dn.unit_names()).unwrap_or_default();
    if names.is_empty() { split_path(text) } else { names }
}

impl Planner<'_> {
    /// What an earlier import made of the same text, by another reading of its column, goes before making more.
    pub(super) fn unit_written(&mut self, text: &str, reference: &Reference) -> Result<Option<NodeNo>, Refusal> {
        let (usual, creates) = (unit_names(text), reference.creates);
        let Some(split) = reference.split.as_ref().filter(|split| split.names != usual) else {
            return self.unit_called(text, &usual, creates);
        };
        if let Some(unit) = self.unit_called(text, &split.names, false)?.filter(|_| split.names.len() == 1) {
            return Ok(Some(unit));
        }
        if let Some(unit) = self.unit_called(text, &usual, false)?.filter(|_| split.is_guess) {
            // So that the units on its path are counted, and stay.
            return if usual.len() > 1 && creates { self.unit_called(text, &usual, true) } else { Ok(Some(unit)) };
        }
        // It had another manager in its brackets then.
        if let ([name], Some(_)) = (&split.names[..], split_brackets(text).filter(|(bare, _)| split.names == [*bare]))
            && let [unit] = self.in_scope(By::NameBeforeBrackets, &fold(name))[..]
        {
            return Ok(Some(unit));
        }
        let heads = usual.first().map(|head| self.in_scope(By::Name, &fold(head))).unwrap_or_default();
        let is_path =
            split.is_guess && usual.len() > split.names.len() && heads.iter().any(|&unit| self.before.exists(unit));
        self.unit_called(text, if is_path { &usual } else { &split.names }, creates)
    }

    /// `names` are those in the text.
    fn unit_called(&mut self, text: &str, names: &[String], creates: bool) -> Result<Option<NodeNo>, Refusal> {
        if let [name] = names {
            let mut units = self.holders_or_merged(Unit, By::Sibling, &sibling_key(self.under, name));
            if units.is_empty() {
                units = self.in_scope_or_merged(By::Name, &fold(name));
            }
            if units.is_empty() {
                units = self.in_scope(By::LooseId, &loose_id(text));
            }
            prefer(&mut units, |unit| self.is_full && self.is_listed(unit));
            return match self.only(units, name)? {
                None if creates => self.create_units(self.under, names),
                found => Ok(found),
            };
        }
        // A name may hold what elsewhere separates names.
        let mut units = self.in_scope_or_merged(By::Name, &fold(text));
        let at_path = self.unit_at(names, creates && units.is_empty())?;
        units.extend(at_path);
        self.only(units, text)
    }

    /// The unit at a path, which starts at the top or else at any unit of its first name.
    pub(super) fn unit_at(&mut self, names: &[String], creates: bool) -> Result<Option<NodeNo>, Refusal> {
        let Some(first) = names.first() else { return Ok(self.under) };
        let mut reached = self.units_in(self.under, first, false);
        let is_whole_path = creates && !reached.is_empty();
        if reached.is_empty() {
            reached = self.in_scope_or_merged(By::Name, &fold(first));
            // Otherwise the order of the rows would decide where a path starts.
            reached.retain(|unit| !(creates && self.created.contains(unit)));
        }
        prefer(&mut reached, |unit| self.is_full && self.is_listed(unit));
        let mut depth = usize::from(!reached.is_empty());
        if let Some(under) = self.under.filter(|_| reached.is_empty()) {
            let above = self.view().name_path(under);
            if above.len() <= names.len() && above.iter().zip(names).all(|(held, name)| fold(held) == fold(name)) {
                (reached, depth) = (vec![under], above.len());
            }
        }
        while let Some(name) = names.get(depth).filter(|_| depth > 0) {
            let below = |&unit: &NodeNo| self.units_in(Some(unit), name, is_whole_path);
            let mut children: Vec<NodeNo> = reached.iter().flat_map(below).collect();
            prefer(&mut children, |unit| self.is_full && self.is_listed(unit));
            if children.is_empty() {
                break;
            }
            (reached, depth) = (children, depth + 1);
        }
        if depth < names.len() && !creates {
            return Ok(None);
        }
        let unit = self.only(reached, &names[..depth].join(" > "))?;
        self.count_as_named(unit.filter(|_| creates), depth);
        self.create_units(unit.or(self.under), &names[depth..])
    }

    /// Has the report count the units on a path that were there already, as it would have if they had been created.
    fn count_as_named(&mut self, last: Option<NodeNo>, length: usize) {
        let path = std::iter::successors(last, |&unit| self.draft.view().parent(unit)).take(length);
        self.implied.extend(path.filter(|unit| !self.created.contains(unit)));
    }

    /// Creates each inside the one before, and gives the last.
    fn create_units(&mut self, mut parent: Option<NodeNo>, names: &[String]) -> Result<Option<NodeNo>, Refusal> {
        for name in names {
            parent = self.create_implied_unit(None, parent, name)?;
        }
        Ok(parent)
    }

    /// Creates a unit of which only the name is known. With no id, it gets a spare one.
    pub(super) fn create_implied_unit(
        &mut self,
        id: Option<String>,
        parent: Option<NodeNo>,
        name: &str,
    ) -> Result<Option<NodeNo>, Refusal> {
        let parent = parent.map_or(Parent::None, |parent| Parent::Id(self.id(parent)));
        let id = id.or_else(|| self.spare_id(Unit));
        let created = self.draft.decide(&Command::CreateUnit { id, parent, fields: Fields::named(name) })?;
        if let Some(unit) = created {
            self.created.insert(unit);
            self.implied.insert(unit);
            self.index.add(self.draft.view(), unit);
        }
        Ok(created)
    }

    /// Notes the units to which a full file gives both a key and a path. Until its turn, each may be about to go elsewhere.
    pub(super) fn note_unplaced(&mut self) {
        let roster = self.roster;
        let is_on_a_path = |unit: &&_| parent_of(unit).is_some_and(|parent| matches!(parent.target, Target::Path(_)));
        for unit in roster.units.iter().filter(is_on_a_path) {
            let units = match (&unit.record.id, unit.record.text(&Field::Code)) {
                (Some(id), _) => Vec::from_iter(self.view().find(Unit, id)),
                (None, Some(code)) => self.in_scope(By::Code, code),
                (None, None) => Vec::new(),
            };
            self.unplaced.extend(units);
        }
    }

    /// The units of that name in a unit. Short paths go first, so one that is still unplaced is not on a whole path.
    fn units_in(&mut self, parent: Option<NodeNo>, name: &str, is_whole_path: bool) -> Vec<NodeNo> {
        let mut units = self.holders_or_merged(Unit, By::Sibling, &sibling_key(parent, name));
        units.retain(|unit| !(is_whole_path && self.unplaced.contains(unit)) || self.is_listed(*unit));
        units
    }
}
