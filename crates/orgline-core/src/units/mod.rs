//! The unit tree.

mod counts;
mod locales;
mod rules;

pub use locales::Locale;

use crate::{Field, NodeNo, Profile, Refusal, Text, UnitKind, View, projection::*, refusal::refuse};
use foldhash::HashSet;
use std::sync::Arc;

impl View {
    /// A unit's parent, or the unit that a group is kept in.
    pub fn parent(&self, node: NodeNo) -> Option<NodeNo> {
        self.read(&PLACES, &node, |place| place.parent)
    }

    /// That unit, then each above it.
    pub(crate) fn upwards(&self, unit: Option<NodeNo>) -> impl Iterator<Item = NodeNo> {
        std::iter::successors(unit, |&unit| self.parent(unit))
    }

    /// Those units and all above them, each once.
    pub(crate) fn units_over(&self, units: impl IntoIterator<Item = NodeNo>) -> HashSet<NodeNo> {
        let mut over = HashSet::default();
        for unit in units {
            for above in self.upwards(Some(unit)) {
                let is_new = over.insert(above);
                if !is_new {
                    break;
                }
            }
        }
        over
    }

    /// Whether the unit is `top`, or lies below it.
    pub fn is_within(&self, unit: Option<NodeNo>, top: NodeNo) -> bool {
        self.upwards(unit).any(|unit| unit == top)
    }

    /// The unit and all below it, level by level, each with its depth below the unit.
    pub(crate) fn subtree(&self, unit: NodeNo) -> Vec<(NodeNo, usize)> {
        let mut units = vec![(unit, 0)];
        let mut done = 0;
        while let Some(&(unit, depth)) = units.get(done) {
            units.extend(self.scan(List::Children(Some(unit))).nodes().map(|child| (child, depth + 1)));
            done += 1;
        }
        units
    }

    /// Root first, without the unit.
    pub fn ancestors(&self, unit: NodeNo) -> Vec<NodeNo> {
        let mut ancestors: Vec<NodeNo> = self.upwards(self.parent(unit)).collect();
        ancestors.reverse();
        ancestors
    }

    /// 0 at the root.
    pub fn depth(&self, unit: NodeNo) -> usize {
        self.upwards(self.parent(unit)).count()
    }

    /// Names from the root down, with the unit's own.
    pub fn name_path(&self, unit: NodeNo) -> Vec<Text> {
        self.profile_path(unit).map(|profile| profile.name().into()).collect()
    }

    /// From the root down, with the unit's own.
    pub(crate) fn profile_path(&self, unit: NodeNo) -> impl Iterator<Item = Arc<Profile>> {
        self.ancestors(unit).into_iter().chain([unit]).filter_map(|unit| self.last_profile(unit))
    }

    /// The root above the unit.
    pub fn organization(&self, unit: NodeNo) -> NodeNo {
        self.upwards(Some(unit)).last().unwrap_or(unit)
    }

    /// The nearest company at or above the unit.
    pub fn company(&self, unit: NodeNo) -> NodeNo {
        let is_company = |&unit: &NodeNo| self.profile(unit).is_some_and(|p| p.unit_kind() == UnitKind::Company);
        self.upwards(Some(unit)).find(is_company).unwrap_or(unit)
    }

    /// The members who head the unit.
    pub fn chiefs(&self, unit: NodeNo) -> Vec<NodeNo> {
        self.scan(List::Chiefs(unit)).nodes().collect()
    }

    fn units_with<'v>(&'v self, list: List, field: Field, text: &'v str) -> impl Iterator<Item = NodeNo> {
        let fits = move |&unit: &NodeNo| self.profile(unit).is_some_and(|profile| profile.text(&field) == Some(text));
        self.scan_rank(list, fingerprint(text)).nodes().filter(fits)
    }

    /// The children of a unit, or the roots, with exactly that name. Oldest first.
    pub fn children_named(&self, parent: Option<NodeNo>, name: &str) -> Vec<NodeNo> {
        self.units_with(List::ByName(parent), Field::Name, name).collect()
    }

    /// The unit with that code in the organisation; without one, the root with that code.
    pub fn unit_by_code(&self, organization: Option<NodeNo>, code: &str) -> Option<NodeNo> {
        self.units_with(List::ByCode, Field::Code, code).find(|&unit| match organization {
            Some(root) => self.organization(unit) == root,
            None => self.parent(unit).is_none(),
        })
    }

    /// The unit at these names from the root down. Refused when the whole path fits more than one.
    pub fn unit_by_path(&self, names: &[impl AsRef<str>]) -> Result<Option<NodeNo>, Refusal> {
        let mut fits = vec![None];
        for name in names {
            fits = fits.into_iter().flat_map(|unit| self.children_named(unit, name.as_ref())).map(Some).collect();
        }
        if let [Some(one), Some(other), ..] = fits[..] {
            let (path, one, other) = (spell_path(names), self.id_of(one), self.id_of(other));
            refuse!(Ambiguous, "the path {path} fits {} units, such as {one} and {other}; use an id", fits.len());
        }
        Ok(fits.pop().flatten())
    }
}

fn spell_path(names: &[impl AsRef<str>]) -> String {
    names.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(" > ")
}
