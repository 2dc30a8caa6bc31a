//! One company over a file whose departments have no common top.
//!
//! It finds the root by name or id. Roots that the file names are moved under it, and a top unit of that name is the
//! company itself.

use super::{
    Planner,
    index::{By, sibling_key},
    parents::parent_of,
    paths::unit_names,
};
use crate::{
    Reference, Report, Target, UnitRecord, hint,
    text::{counted, fold, quote, tidy_name},
};
use foldhash::HashSet;
use orgline_core::{Command, Field, Fields, Input, NodeNo, NodeType::Unit, Refusal, UnitKind};

fn is_top(unit: &UnitRecord) -> bool {
    parent_of(unit).is_none_or(|parent| parent.may_be_none)
}

/// The names that the top of a reference's path may have.
fn top_names(reference: &Reference) -> Vec<String> {
    match &reference.target {
        Target::Path(names) => names.iter().take(1).cloned().collect(),
        Target::Text(text) => {
            let judged = reference.split.iter().filter_map(|split| split.names.first().cloned());
            judged.chain(unit_names(text).into_iter().take(1)).chain([text.clone()]).collect()
        }
        _ => Vec::new(),
    }
}

impl Planner<'_> {
    /// Finds or makes the root of that name, and has the roster go under it.
    pub(super) fn settle_company(&mut self, name: &str) -> Result<(), Refusal> {
        let name = tidy_name(name);
        let is_the_company = |unit: &&UnitRecord| is_top(unit) && fold(unit.record.label()) == fold(&name);
        let own_id = self.roster.units.iter().find(is_the_company).and_then(|unit| unit.record.id.clone());
        let roots = self.holders_or_merged(Unit, By::Sibling, &sibling_key(None, &name));
        let is_root = |unit: &NodeNo| self.view().parent(*unit).is_none();
        let by_id = own_id
            .as_deref()
            .into_iter()
            .chain([name.as_str()])
            .find_map(|id| self.view().find(Unit, id).filter(is_root));
        let company = match self.only(roots, &name)?.or(by_id) {
            Some(company) => company,
            None => {
                let id = own_id.filter(|id| self.view().find(Unit, id).is_none());
                let created = self.create_implied_unit(id, None, &name)?;
                created.ok_or_else(|| Refusal::invalid("the company could not be made"))?
            }
        };
        (self.under, self.company) = (Some(company), Some(company));
        self.implied.insert(company);
        self.take_in_roots(company)
    }

    /// An earlier import of the same file may have made each of its top units a root.
    fn take_in_roots(&mut self, company: NodeNo) -> Result<(), Refusal> {
        let roster = self.roster;
        let seats =
            roster.people.iter().flat_map(|person| person.seats.iter().flatten()).filter_map(|seat| seat.unit.as_ref());
        let mut seen = HashSet::default();
        let references =
            seats.chain(roster.units.iter().filter_map(parent_of)).filter(|it| it.creates && seen.insert(&it.target));
        let mut names: HashSet<String> = references.flat_map(top_names).map(|name| fold(&name)).collect();
        let tops = || roster.units.iter().filter(|unit| is_top(unit)).map(|unit| &unit.record);
        names.extend(
            tops().filter(|record| record.id.is_none() || record.cells.is_some()).map(|record| fold(record.label())),
        );
        let ids: HashSet<&str> = tops().filter_map(|record| record.id.as_deref()).collect();

        for root in self.view().organizations(None).to_vec() {
            let Some(profile) = self.view().profile(root).filter(|_| root != company) else { continue };
            let is_listed = ids.contains(profile.id()) || names.contains(&fold(profile.name()));
            let is_inside = !self.holders(Unit, By::Sibling, &sibling_key(Some(company), profile.name())).is_empty();
            if is_listed && !is_inside && profile.get(&Field::Source).is_none() {
                let id = self.id(root);
                self.change(root, &Command::MoveUnit { id: id.clone(), parent: Some(self.id(company)) })?;
                let fields = Fields::default().with(Field::Kind, Input::UnitKind(UnitKind::Department));
                self.change(root, &Command::UpdateUnit { id, fields })?;
            }
        }
        Ok(())
    }

    /// The company itself, if the record is the file's own row for it.
    pub(super) fn as_company(&self, unit: &UnitRecord) -> Option<NodeNo> {
        let company = self.company.filter(|_| is_top(unit))?;
        let is_other =
            unit.record.id.as_deref().and_then(|id| self.view().find(Unit, id)).is_some_and(|held| held != company);
        (!is_other && fold(unit.record.label()) == fold(self.view().profile(company)?.name())).then_some(company)
    }

    pub(super) fn suggest_company(&self, report: &mut Report) {
        if self.loose_titles > 0 && self.source.is_none() {
            let (people, flag) = (counted(self.loose_titles, "person is", "people are"), hint::flag("company", "NAME"));
            report.notes.push(format!("{people} in no unit, so their job title is the attribute jobTitle. To seat them in one company, pass {flag}"));
        }
        let is_root = |unit: &&NodeNo| unit.node_type() == Unit && self.view().parent(**unit).is_none();
        let new: Vec<&NodeNo> = self.created.iter().filter(is_root).collect();
        if new.is_empty() || self.source.is_some() || self.roster.is_export || self.company.is_some() {
            return;
        }
        let held = self.before.organizations(None).to_vec();
        let only = <[NodeNo; 1]>::try_from(held).ok().and_then(|[root]| self.before.profile(root));
        // One new department beside the one company, and not a second company with a tree of its own.
        let is_stray =
            only.is_some() && self.implied.contains(new[0]) && self.view().children(*new[0], true).to_vec().is_empty();
        if new.len() > 1 || is_stray {
            report.loose_roots = new.len();
            let flag = hint::flag("company", only.as_ref().map_or("NAME", |root| root.name()));
            let units = counted(new.len(), "new unit is an organisation", "new units are each an organisation");
            let one = only.map_or("one company".into(), |root| quote(root.name()));
            report.notes.push(format!(
                "{units}. To put the file's units under {one}, now or by importing it again, pass {flag}"
            ));
        }
    }
}
