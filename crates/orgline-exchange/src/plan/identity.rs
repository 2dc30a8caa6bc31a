//! Which node a record stands for.
//!
//! A spreadsheet may have changed how an id is written. If the name agrees, `17.0` finds 17, and `E0042` finds a node
//! that an earlier release imported as 42.

use super::{
    Planner,
    index::{By, mobile_key, sibling_key},
    lookup::prefer,
};
use crate::{Record, UnitRecord, text::fold};
use orgline_core::{
    Field, NodeNo,
    NodeType::{self, Group, Person, Unit},
    Refusal,
};

pub(super) enum Identity {
    New,
    /// `by_name` if only its name found it, whose spelling then stays.
    Known {
        node: NodeNo,
        by_name: bool,
    },
    /// A new node, though another has or had its id, login or address.
    Newcomer {
        holder: NodeNo,
    },
    /// A node that was merged into this one.
    Merged(NodeNo),
    /// Someone whom no sync may bring back.
    Erased,
}

impl Identity {
    fn of(node: Option<NodeNo>, by_name: bool) -> Identity {
        node.map_or(Identity::New, |node| Identity::Known { node, by_name })
    }
}

impl<'p> Planner<'p> {
    /// By source id or id, where the record has one that settles the matter.
    fn identify_by_key(&mut self, node_type: NodeType, record: &Record) -> Result<Option<Identity>, Refusal> {
        if let Some(source) = self.source {
            return self.identify_in_source(source, node_type, record).map(Some);
        }
        if let Some(node) = self.made_earlier(node_type, record) {
            return Ok(Some(Identity::Known { node, by_name: false }));
        }
        if let Some(id) = &record.id {
            if let Some(identity) =
                record.id_is_login.then(|| self.identify_by_login(record, id)).transpose()?.flatten()
            {
                return Ok(Some(identity));
            }
            let may_have_twin = node_type == Person && self.had_people;
            let known = self.view().find(node_type, id).or_else(|| may_have_twin.then(|| self.twin_of(record, id))?);
            let known = known.or_else(|| self.read_as_number(node_type, record, id));
            return Ok(Some(Identity::of(known, false)));
        }
        match record.text(&Field::ExternalId).and_then(|id| self.view().find_by_external_id(node_type, id)) {
            Some(node) => Ok(Some(Identity::Known { node, by_name: false })),
            None => record.text(&Field::Login).map_or(Ok(None), |login| self.identify_by_login(record, login)),
        }
    }

    /// `parent` is `None` when the record does not say where the unit is.
    pub(super) fn identify_unit(
        &mut self,
        unit: &UnitRecord,
        parent: Option<Option<NodeNo>>,
    ) -> Result<Identity, Refusal> {
        let found = self.find_unit(unit, parent)?;
        Ok(self.or_merged(found, Unit, &unit.record, parent))
    }

    fn find_unit(&mut self, unit: &UnitRecord, parent: Option<Option<NodeNo>>) -> Result<Identity, Refusal> {
        let record = &unit.record;
        if let Some(company) = self.as_company(unit) {
            return Ok(Identity::of(Some(company), true));
        }
        match self.identify_by_key(Unit, record)? {
            // A directory's units seldom have ids that a person would have typed, so adoption also goes by name.
            Some(Identity::New) if self.source.is_some_and(|source| source.adopt) => {
                let mut siblings = self.namesakes(Unit, record, Some(parent.unwrap_or(self.under)));
                siblings.retain(|&sibling| self.text_of(sibling, &Field::Source).is_none());
                return Ok(Identity::of(siblings.first().copied().filter(|_| siblings.len() == 1), false));
            }
            // An earlier file may have had it only on a path, and so given it no id.
            Some(Identity::New) if self.is_full => {
                let mut namesakes = self.namesakes(Unit, record, parent);
                namesakes.retain(|&unit| self.has_made_up_id(unit) && !self.claims.contains_key(&unit));
                return Ok(Identity::of(namesakes.first().copied().filter(|_| namesakes.len() == 1), false));
            }
            Some(identity) => return Ok(identity),
            None => {}
        }
        if let Some(code) = record.text(&Field::Code) {
            let coded = match parent {
                Some(parent) => self.view().unit_by_code(parent.map(|parent| self.view().organization(parent)), code),
                None => {
                    let holders = self.in_scope(By::Code, code);
                    self.only(holders, code)?
                }
            };
            if coded.is_some() {
                return Ok(Identity::of(coded, false));
            }
        }
        let mut namesakes = self.namesakes(Unit, record, parent);
        if let Some(root) = namesakes.is_empty().then(|| self.flat_ou(record)).flatten() {
            return Ok(Identity::of(Some(root), true));
        }
        if unit.distinct {
            namesakes.retain(|node| !self.claims.contains_key(node));
            namesakes.truncate(1);
        }
        Ok(Identity::of(self.only(namesakes, record.label())?, true))
    }

    pub(super) fn identify_group(
        &mut self,
        record: &Record,
        unit: Option<Option<NodeNo>>,
    ) -> Result<Identity, Refusal> {
        if let Some(identity) = self.identify_by_key(Group, record)? {
            return Ok(identity);
        }
        let namesakes = self.namesakes(Group, record, unit);
        Ok(Identity::of(self.only(namesakes, record.label())?, true))
    }

    /// The nodes of the record's name in that place, without those whose code or external id shows them to be others.
    fn namesakes(&mut self, node_type: NodeType, record: &Record, place: Option<Option<NodeNo>>) -> Vec<NodeNo> {
        let Some(name) = record.text(&Field::Name) else { return Vec::new() };
        let mut nodes = match place {
            Some(parent) => self.holders(node_type, By::Sibling, &sibling_key(parent, name)),
            None if node_type == Unit => self.in_scope(By::Name, &fold(name)),
            None => self.holders(node_type, By::Name, &fold(name)),
        };
        nodes.retain(|&node| !self.contradicts(node, record, &[Field::Code, Field::ExternalId]));
        nodes
    }

    pub(super) fn identify_person(&mut self, record: &Record) -> Result<Identity, Refusal> {
        let found = self.find_person(record)?;
        Ok(self.or_merged(found, Person, record, None))
    }

    /// Without an id, a person is known by e-mail address, and else by name: people of one name are the same person
    /// unless an address or a mobile number tells them apart.
    fn find_person(&mut self, record: &Record) -> Result<Identity, Refusal> {
        if let Some(identity) = self.identify_by_key(Person, record)? {
            return Ok(identity);
        }
        let email = record.text(&Field::Email);
        if let Some(email) = email {
            let mut holders = self.holders(Person, By::Email, &fold(email));
            holders.retain(|&node| !self.contradicts(node, record, &[Field::ExternalId]));
            prefer(&mut holders, |holder| self.has_name_of(holder, record));
            // An address can have been that of many who are disabled now.
            self.sort_by_presence(&mut holders);
            if holders.first().is_some_and(|&first| self.view().is_disabled(first)) {
                holders.truncate(1);
            }
            if let Some(holder) = self.only(holders, email)? {
                return self.holder_or_newcomer(holder, record, email);
            }
        }
        let (Some(name), None) = (record.text(&Field::Name), record.text(&Field::ExternalId)) else {
            return Ok(Identity::New);
        };
        let mut namesakes = match (email, record.text(&Field::Mobile)) {
            (Some(_), _) => self.holders(Person, By::NameWithoutEmail, &fold(name)),
            (None, None) => self.holders(Person, By::Name, &fold(name)),
            (None, mobile) => Some(self.holders(Person, By::NameAndMobile, &mobile_key(name, mobile)))
                .filter(|same| !same.is_empty())
                .unwrap_or_else(|| self.holders(Person, By::NameAndMobile, &mobile_key(name, None))),
        };
        namesakes.retain(|&node| email.is_none() || !self.contradicts(node, record, &[Field::Mobile]));
        Ok(Identity::of(self.only(namesakes, name)?, true))
    }

    pub(super) fn text_of(&self, node: NodeNo, field: &Field) -> Option<String> {
        self.view().profile(node)?.text(field).map(str::to_owned)
    }

    pub(super) fn contradicts(&self, node: NodeNo, record: &Record, fields: &[Field]) -> bool {
        let differs = |field| record.text(field).is_some_and(|own| self.text_of(node, field).is_some_and(|t| t != own));
        fields.iter().any(differs)
    }
}
