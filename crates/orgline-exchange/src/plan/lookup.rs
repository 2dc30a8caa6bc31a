//! Finding the node that a reference names.

use super::{
    Planner,
    index::{By, loose_id, sibling_key, words_key},
    merged::Key,
};
use crate::{
    Dn, Reference, Target,
    text::{first_few, fold, quote, split_path, squeeze},
};
use orgline_core::{
    Code, Command, Field, Fields, NodeNo,
    NodeType::{self, Person, Unit},
    Parent, Refusal,
};

/// The names of the units in a DN, from the top down, or else those of a path.
pub(super) fn unit_names(text: &str) -> Vec<String> {
    let entries = std::iter::successors(Dn::parse(text), Dn::parent);
    let unit = |dn: Dn| Some(dn.leaf()).filter(|leaf| leaf.0.eq_ignore_ascii_case("ou")).map(|leaf| leaf.1);
    let mut names: Vec<String> = entries.filter_map(unit).collect();
    names.reverse();
    if names.is_empty() { split_path(text) } else { names }
}

impl Planner<'_> {
    /// The node that a reference names. If there is none, that is a problem, unless its record has one already.
    pub(super) fn find(&mut self, node_type: NodeType, reference: &Reference, asker: Option<NodeNo>) -> Option<NodeNo> {
        let found = self.look_up(node_type, reference, asker);
        self.check(&reference.location, found)?
    }

    /// `Ok(None)` for a record that was left out.
    pub(super) fn look_up(
        &mut self,
        node_type: NodeType,
        reference: &Reference,
        asker: Option<NodeNo>,
    ) -> Result<Option<NodeNo>, Refusal> {
        let found = match &reference.target {
            Target::Record(at) => return Ok(self.nodes[node_type as usize].get(*at).copied().flatten()),
            Target::Id(id) => self.by_id(node_type, id),
            Target::Path(names) => self.unit_at(names, reference.creates)?,
            Target::Text(text) => match self.by_key(node_type, text)? {
                None if node_type == Unit => self.unit_called(text, reference.creates)?,
                None => self.person_called(text, asker)?,
                found => found,
            },
        };
        if found.is_none() {
            let named = match &reference.target {
                Target::Path(names) => names.join(" > "),
                Target::Id(text) | Target::Text(text) => text.clone(),
                Target::Record(_) => String::new(),
            };
            let is_marker = ["", "0", "1", "na", "null", "none", "无"].contains(&squeeze(&named).as_str());
            let advice =
                if is_marker { format!("; if that means none, pass --empty={}", quote(&named)) } else { "".into() };
            return Err(Refusal::new(Code::NotFound, format!("there is no {node_type} {}{advice}", quote(&named))));
        }
        Ok(found)
    }

    /// By id, external id, DN or code.
    pub(super) fn by_key(&mut self, node_type: NodeType, text: &str) -> Result<Option<NodeNo>, Refusal> {
        let found = (self.by_id(node_type, text))
            .or_else(|| self.promised(node_type, || Key::ExternalId(text.into())))
            .or_else(|| self.view().find_by_external_id(node_type, text))
            .or_else(|| self.merged.find(node_type, || Key::ExternalId(text.into())))
            .or_else(|| self.by_dn.get(&(node_type, Dn::parse(text)?.key())).copied())
            .or_else(|| self.promised(node_type, || Key::By(By::Code, text.into())));
        if found.is_some() || node_type != Unit {
            return Ok(found);
        }
        let holders = self.in_scope_or_merged(By::Code, text);
        self.only(holders, text)
    }

    fn promised(&self, node_type: NodeType, key: impl FnOnce() -> Key) -> Option<NodeNo> {
        if self.promised.is_empty() { None } else { self.promised.get(&(node_type, key())).copied() }
    }

    /// The id means what the roster's own record of that id came to.
    fn by_id(&self, node_type: NodeType, id: &str) -> Option<NodeNo> {
        let given = if self.by_given_id.is_empty() { None } else { self.by_given_id.get(&(node_type, id)).copied() };
        given.or_else(|| self.view().find(node_type, id)).or_else(|| self.merged.find(node_type, || Key::Id(id.into())))
    }

    fn person_called(&mut self, text: &str, asker: Option<NodeNo>) -> Result<Option<NodeNo>, Refusal> {
        let leaf = Dn::parse(text).map(|dn| dn.leaf().1);
        if let Some(person) = leaf.as_ref().and_then(|login| self.by_id(Person, login)) {
            return Ok(Some(person));
        }
        let name = leaf.as_deref().unwrap_or(text);
        // As a mail program writes it: `Ada Byron <ada@example.com>`.
        let address =
            name.strip_suffix('>').and_then(|rest| rest.rsplit_once('<')).map_or(name, |(_, address)| address);
        let mut people =
            if address.contains('@') { self.holders_or_merged(Person, By::Email, &fold(address)) } else { Vec::new() };
        if people.is_empty() {
            people = self.holders_or_merged(Person, By::Name, &fold(name));
        }
        if people.is_empty() {
            people = self.holders(Person, By::NameWords, &words_key(name));
        }
        if people.is_empty() {
            let promised = self.promised(Person, || Key::By(By::Login, name.to_lowercase()));
            people.extend(promised.or_else(|| self.view().find_by_login(name).ok().flatten()));
        }
        if people.is_empty() {
            people = self.holders(Person, By::LooseId, &loose_id(name));
        }
        prefer(&mut people, |person| Some(person) != asker);
        prefer(&mut people, |person| self.claims.contains_key(&person));
        self.only(people, text)
    }

    fn unit_called(&mut self, text: &str, creates: bool) -> Result<Option<NodeNo>, Refusal> {
        let names = unit_names(text);
        if let [name] = &names[..] {
            let mut units = self.holders_or_merged(Unit, By::Sibling, &sibling_key(self.under, name));
            if units.is_empty() {
                units = self.in_scope_or_merged(By::Name, &fold(name));
            }
            if units.is_empty() {
                units = self.in_scope(By::LooseId, &loose_id(text));
            }
            prefer(&mut units, |unit| self.is_full && self.is_listed(unit));
            return match self.only(units, name)? {
                None if creates => self.create_units(self.under, &names),
                found => Ok(found),
            };
        }
        // A name may hold what elsewhere separates names.
        let mut units = self.in_scope_or_merged(By::Name, &fold(text));
        let at_path = self.unit_at(&names, creates && units.is_empty())?;
        units.extend(at_path);
        self.only(units, text)
    }

    /// The unit at a path, which starts at the top or else at any unit of its first name.
    fn unit_at(&mut self, names: &[String], creates: bool) -> Result<Option<NodeNo>, Refusal> {
        let Some(first) = names.first() else { return Ok(self.under) };
        let mut reached = self.holders_or_merged(Unit, By::Sibling, &sibling_key(self.under, first));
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
            let below = |&unit: &NodeNo| self.holders_or_merged(Unit, By::Sibling, &sibling_key(Some(unit), name));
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
            let place = parent.map_or(Parent::None, |parent| Parent::Id(self.id(parent)));
            let id = self.spare_id(Unit);
            parent = self.draft.decide(&Command::CreateUnit { id, parent: place, fields: Fields::named(name) })?;
            if let Some(unit) = parent {
                self.created.insert(unit);
                self.implied.insert(unit);
                self.index.add(self.draft.view(), unit);
            }
        }
        Ok(parent)
    }

    pub(super) fn holders(&mut self, node_type: NodeType, by: By, key: &str) -> Vec<NodeNo> {
        self.index.find(self.draft.view(), node_type, by, key).to_vec()
    }

    /// With none, the node that took in one with that key.
    fn holders_or_merged(&mut self, node_type: NodeType, by: By, key: &str) -> Vec<NodeNo> {
        let holders = self.holders(node_type, by, key);
        if holders.is_empty() {
            Vec::from_iter(self.merged.find(node_type, || Key::By(by, key.into())))
        } else {
            holders
        }
    }

    fn in_scope_or_merged(&mut self, by: By, key: &str) -> Vec<NodeNo> {
        let mut units = self.holders_or_merged(Unit, by, key);
        units.retain(|&unit| self.is_in_scope(unit));
        units
    }

    /// The units with that key, at or below the unit that the import goes under.
    pub(super) fn in_scope(&mut self, by: By, key: &str) -> Vec<NodeNo> {
        let mut units = self.holders(Unit, by, key);
        units.retain(|&unit| self.is_in_scope(unit));
        units
    }

    /// The one node that `text` fits, if any. Of several, an enabled one goes before the disabled.
    pub(super) fn only(&self, mut nodes: Vec<NodeNo>, text: &str) -> Result<Option<NodeNo>, Refusal> {
        prefer(&mut nodes, |node| self.view().profile(node).is_some_and(|profile| !profile.disabled()));
        let (plural, way) = match nodes[..] {
            [] | [_] => return Ok(nodes.pop()),
            [first, ..] => match first.node_type() {
                Unit => ("units", "its id or its whole path"),
                Person => ("people", "an id or an e-mail address"),
                NodeType::Group => ("groups", "its id"),
            },
        };
        let fits = first_few(nodes.iter().map(|&node| self.describe(node)), 3);
        Err(Refusal::new(Code::Ambiguous, format!("{} fits {} {plural}: {fits}; give {way}", quote(text), nodes.len())))
    }

    /// What tells a node from its namesakes.
    fn describe(&self, node: NodeNo) -> String {
        let email = self.view().profile(node).and_then(|profile| profile.text(&Field::Email).map(str::to_owned));
        match (self.claims.get(&node), node.node_type()) {
            (_, Unit) => quote(&self.view().name_path(node).join(" > ")),
            (Some(claim), node_type) => format!("the one at {}", self.record(node_type, claim.first).location),
            (None, _) => quote(&email.unwrap_or_else(|| self.id(node))),
        }
    }
}

/// Of several, keeps those that are preferred, if any is.
pub(super) fn prefer<T: Copy>(items: &mut Vec<T>, preferred: impl Fn(T) -> bool) {
    if items.len() > 1 && items.iter().any(|&item| preferred(item)) {
        items.retain(|&item| preferred(item));
    }
}
