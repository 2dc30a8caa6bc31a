//! Rows that a problem left out. Whoever such a row may name has not left, and a lock in it still arrives.

use super::{
    Planner,
    identity::Identity,
    index::{By, loose_id},
};
use crate::{
    Record,
    text::{fold, split_name_and_key, words_key},
};
use orgline_core::{
    Field, Input, NodeNo,
    NodeType::{self, Person, Unit},
};

impl<'p> Planner<'p> {
    /// Has links to these records make no problems of their own.
    pub(super) fn note_left_out(&mut self, records: impl Iterator<Item = (NodeType, &'p Record)>) {
        for (node_type, record) in records {
            let fields = [Field::Name, Field::Email, Field::Login, Field::Code, Field::ExternalId];
            let keys = fields.iter().filter_map(|field| record.text(field)).chain(record.id.as_deref());
            let keys = keys.chain(record.dn.as_ref().map(|dn| dn.as_str()));
            self.left_out.extend(keys.map(|key| (node_type, words_key(key))));
        }
    }

    pub(super) fn unsettled(&self, node_type: NodeType) -> Vec<&'p Record> {
        let places = self.nodes[node_type as usize].iter().enumerate().filter(|(_, node)| node.is_none());
        places.map(|(at, _)| self.record(node_type, at)).collect()
    }

    pub(super) fn note_unsettled(&mut self, node_type: NodeType) {
        self.note_left_out(self.unsettled(node_type).into_iter().map(|record| (node_type, record)));
    }

    pub(super) fn is_left_out(&self, node_type: NodeType, text: &str) -> bool {
        let halves = split_name_and_key(text).into_iter().flat_map(|(name, key)| [name, key]);
        !self.left_out.is_empty()
            && halves.chain([text]).any(|key| self.left_out.contains(&(node_type, words_key(key))))
    }

    pub(super) fn spare_skipped(&mut self) {
        let roster = self.roster;
        let left_out = [Unit, Person]
            .map(|node_type| self.unsettled(node_type).into_iter().map(move |record| (node_type, record)));
        let left_out = left_out.into_iter().flatten();
        for (node_type, record) in roster.skipped.iter().map(|(node_type, record)| (*node_type, record)).chain(left_out)
        {
            let known = if node_type == Person { self.known_person(record) } else { None };
            match known {
                Some(person) => {
                    self.spared.insert(person);
                    self.lock(person, record);
                }
                // A source's ids leave no doubt.
                None if self.source.is_some() => {}
                None => {
                    let possible = self.possibly_named(node_type, record);
                    self.spared.extend(possible);
                }
            }
        }
    }

    /// The person whom the record surely names.
    fn known_person(&mut self, record: &'p Record) -> Option<NodeNo> {
        match self.identify_person(record) {
            Ok(Identity::Known { node, .. }) => Some(node),
            _ => None,
        }
    }

    /// Another row of the same person that says the opposite is the problem, and decides.
    fn lock(&mut self, person: NodeNo, record: &'p Record) {
        if record.disables() && !self.is_left_alone(person) && self.given_for(person, &Field::Disabled).is_none() {
            self.set_fields(person, vec![(Field::Disabled, Input::Flag(true))], record);
        }
    }

    /// All whom the surest of the record's keys fits.
    fn possibly_named(&mut self, node_type: NodeType, record: &Record) -> Vec<NodeNo> {
        let mut keys = Vec::new();
        keys.extend(record.id.as_deref().map(|id| (By::LooseId, loose_id(id))));
        keys.extend(record.text(&Field::Code).map(|code| (By::Code, code.to_owned())));
        keys.extend(record.text(&Field::Email).map(|address| (By::Email, fold(address))));
        keys.extend(record.text(&Field::Name).map(|name| (By::NameWords, words_key(name))));
        let by_external_id =
            record.text(&Field::ExternalId).and_then(|id| self.view().find_by_external_id(node_type, id));
        if let Some(node) = by_external_id {
            return vec![node];
        }
        let mut fitting = keys.into_iter().map(|(by, key)| self.holders(node_type, by, &key));
        fitting.find(|nodes| !nodes.is_empty()).unwrap_or_default()
    }
}
