//! Finding the node that a reference names.

use super::{
    Planner,
    index::{By, loose_id},
    merged::Key,
    names::{is_same_name, share_a_given_name},
};
use crate::{
    Dn, Reference, Target,
    text::{first_few, fold, quote, split_name_and_key, words_key},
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
            _ if reference.is_unknown => None,
            Target::Id(id) => self.by_id(node_type, id),
            Target::Path(names) => self.unit_at(names, reference.creates)?,
            Target::Text(text) => match self.by_key(node_type, text)? {
                None if node_type == Unit => self.unit_written(text, reference)?,
                // A 0 is nobody's name, and to look would index everyone.
                None if reference.may_be_none && !text.contains(char::is_alphabetic) => None,
                None => self.person_written(text, asker)?,
                found => found,
            },
        };
        if found.is_some() {
            return Ok(found);
        }
        let named = match &reference.target {
            Target::Path(names) => names.join(" > "),
            Target::Id(text) | Target::Text(text) => text.clone(),
            Target::Record(_) => String::new(),
        };
        if self.is_left_out(node_type, &named) {
            return Ok(None);
        }
        Err(Refusal::new(Code::NotFound, format!("there is no {node_type} {}", quote(&named))))
    }

    /// Whether the reference is a marker for none, such as a parent of 0 where nothing has that id.
    pub(super) fn means_none(&mut self, node_type: NodeType, reference: &Reference) -> bool {
        reference.may_be_none
            && self.look_up(node_type, reference, None).is_err_and(|refusal| refusal.code == Code::NotFound)
    }

    /// By name, or as `Ada Byron (1001)`. An id in brackets may be of another numbering, so the name must bear it out.
    fn person_written(&mut self, text: &str, asker: Option<NodeNo>) -> Result<Option<NodeNo>, Refusal> {
        let found = self.person_called(text, asker)?;
        let Some((name, key)) = split_name_and_key(text).filter(|_| found.is_none()) else { return Ok(found) };
        for (name, key) in [(name, key), (key, name)] {
            let by_address = || self.view().find_by_email(key).ok().flatten();
            let by_key =
                self.by_id(Person, key).or_else(by_address).or_else(|| self.view().find_by_external_id(Person, key));
            let is_called = |person: &NodeNo| {
                self.view()
                    .profile(*person)
                    .is_some_and(|held| is_same_name(held.name(), name) || share_a_given_name(held.name(), name))
            };
            if let Some(person) = by_key.filter(is_called) {
                return Ok(Some(person));
            }
        }
        self.person_called(if name.contains(char::is_numeric) { key } else { name }, asker)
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
        let found = given.or_else(|| self.view().find(node_type, id));
        let once_numbered = || <[NodeNo; 1]>::try_from(self.once_numbered(node_type, id)).ok().map(|[node]| node);
        found.or_else(|| self.merged.find(node_type, || Key::Id(id.into()))).or_else(once_numbered)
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
            people.extend(self.promised(Person, || Key::By(By::Email, fold(address))));
        }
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
        if people.is_empty() && address.contains('@') && self.draft.is_locked(Person, &Field::Email) {
            let why = "the email is private, so it finds only the file's own people; name others by their id";
            return Err(Refusal::invalid(format!("{}: {why}", quote(text))));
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
