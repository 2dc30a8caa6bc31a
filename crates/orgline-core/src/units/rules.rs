//! Creating, moving and removing units.

use super::spell_path;
use crate::{
    Draft, Event, Field, Fields, Input, MAX_DEPTH, NodeNo, NodeType, Parent, Profile, Refusal, UnitKind, View,
    projection::List, refusal::refuse,
};

impl Draft {
    pub(crate) fn create_unit(
        &mut self,
        id: Option<&str>,
        parent: &Parent,
        fields: &Fields,
    ) -> Result<NodeNo, Refusal> {
        let parent = match parent {
            Parent::None => None,
            Parent::Id(id) => self.named_unit(Some(id))?,
            Parent::Path(names) if names.is_empty() => refuse!(Invalid, "parentPath must hold at least one name"),
            Parent::Path(names) => match self.view().unit_by_path(names)? {
                Some(parent) => self.check_unchanged(parent).map(|()| Some(parent))?,
                None => refuse!(NotFound, "there is no unit at the path {}", spell_path(names)),
            },
        };
        let (node, profile) = self.new_node(NodeType::Unit, id, parent, fields)?;
        self.emit(Event::NodeAdded { node, profile, parent }).map(|()| node)
    }

    pub(crate) fn move_unit(&mut self, id: &str, parent: Option<&str>) -> Result<NodeNo, Refusal> {
        let (node, to) = (self.named(NodeType::Unit, id)?, self.named_unit(parent)?);
        let from = self.view().parent(node);
        if from == to {
            return Ok(node);
        }
        if to.is_none() {
            self.change_fields(node, &Fields::default().with(Field::Kind, Input::UnitKind(UnitKind::Company)))?;
        }
        self.emit(Event::NodeMoved { node, from, to }).map(|()| node)
    }

    pub(crate) fn remove_unit(&mut self, id: &str, recursive: bool) -> Result<(), Refusal> {
        let unit = self.named(NodeType::Unit, id)?;
        let view = self.view();
        let contents =
            [("units", List::Children(Some(unit))), ("groups", List::Kept(unit)), ("members", List::Members(unit))];
        let held = contents.map(|(what, list)| (what, view.size(list).count(true)));
        if !recursive && held.iter().any(|(_, count)| *count > 0) {
            let held: Vec<_> = held.iter().filter(|(_, n)| *n > 0).map(|(what, n)| format!("{what} ({n})")).collect();
            refuse!(NotEmpty, "unit {id} still holds {}; move them, or remove it recursively", held.join(", "));
        }
        let units: Vec<NodeNo> = view.subtree(unit).into_iter().rev().map(|(unit, _)| unit).collect();
        let mut doomed: Vec<NodeNo> = units.iter().flat_map(|&unit| view.scan(List::Kept(unit)).nodes()).collect();
        doomed.iter().try_for_each(|&group| self.need_right_to(view.group_kind(group)))?;
        doomed.extend(units);
        self.remove_all(&doomed)
    }
}

impl View {
    /// `height` is how far the unit's subtree reaches below it.
    pub(crate) fn check_depth(&self, id: &str, parent: Option<NodeNo>, height: usize) -> Result<(), Refusal> {
        if self.upwards(parent).count() + height > MAX_DEPTH {
            refuse!(Limit, "unit {id} would take the tree past its depth limit of {MAX_DEPTH}");
        }
        Ok(())
    }

    pub(crate) fn check_unit(&self, unit: NodeNo, profile: &Profile, parent: Option<NodeNo>) -> Result<(), Refusal> {
        check_root_kind(profile, parent)?;
        let Some(code) = profile.text(&Field::Code) else { return Ok(()) };
        self.check_code(unit, code, Some(self.organization(parent.unwrap_or(unit))))?;
        if parent.is_none() { self.check_code(unit, code, None) } else { Ok(()) }
    }

    fn check_code(&self, unit: NodeNo, code: &str, organization: Option<NodeNo>) -> Result<(), Refusal> {
        if let Some(holder) = self.unit_by_code(organization, code).filter(|holder| *holder != unit) {
            let among = if organization.is_some() { "in that organisation" } else { "among the roots" };
            refuse!(AlreadyExists, "{} already has the code {code} {among}", self.label(holder));
        }
        Ok(())
    }

    pub(crate) fn check_move(&self, unit: NodeNo, to: Option<NodeNo>) -> Result<(), Refusal> {
        let id = self.id_of(unit);
        match to {
            Some(to) if to == unit => refuse!(Cycle, "cannot move unit {id} under itself"),
            Some(to) if self.is_within(Some(to), unit) => {
                refuse!(Cycle, "cannot move unit {id} under its own descendant {}", self.id_of(to))
            }
            _ => {}
        }
        if self.upwards(to).count() > self.depth(unit) {
            self.check_depth(&id, to, self.subtree(unit).last().map_or(0, |(_, depth)| *depth))?;
        }
        self.profile(unit).map_or(Ok(()), |profile| check_root_kind(&profile, to))?;
        self.check_codes_after_move(unit, to)
    }

    fn check_codes_after_move(&self, unit: NodeNo, to: Option<NodeNo>) -> Result<(), Refusal> {
        let organization = to.map(|to| self.organization(to));
        let arriving = match organization {
            None => vec![(unit, 0)],
            Some(root) if root == self.organization(unit) => Vec::new(),
            Some(_) => self.subtree(unit),
        };
        arriving.into_iter().try_for_each(|(unit, _)| {
            match self.profile(unit).as_ref().and_then(|p| p.text(&Field::Code)) {
                Some(code) => self.check_code(unit, code, organization),
                None => Ok(()),
            }
        })
    }
}

fn check_root_kind(profile: &Profile, parent: Option<NodeNo>) -> Result<(), Refusal> {
    if parent.is_none() && profile.unit_kind() != UnitKind::Company {
        refuse!(Invalid, "unit {} is a root, and a root is always a COMPANY", profile.id());
    }
    Ok(())
}
