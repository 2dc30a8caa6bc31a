//! Finding the node that a reference names.

use super::{
    Planner,
    index::{By, loose_id, words_key},
    merged::Key,
};
use crate::{
    Dn, Reference, Target,
    text::{first_few, fold, quote, squeeze},
};
use orgline_core::{
    Code, Field, NodeNo,
    NodeType::{self, Person, Unit},
    Refusal,
};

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

    pub(super) fn holders(&mut self, node_type: NodeType, by: By, key: &str) -> Vec<NodeNo> {
        self.index.find(self.draft.view(), node_type, by, key).to_vec()
    }

    /// With none, the node that took in one with that key.
    pub(super) fn holders_or_merged(&mut self, node_type: NodeType, by: By, key: &str) -> Vec<NodeNo> {
        let holders = self.holders(node_type, by, key);
        if holders.is_empty() {
            Vec::from_iter(self.merged.find(node_type, || Key::By(by, key.into())))
        } else {
            holders
        }
    }

    pub(super) fn in_scope_or_merged(&mut self, by: By, key: &str) -> Vec<NodeNo> {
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
