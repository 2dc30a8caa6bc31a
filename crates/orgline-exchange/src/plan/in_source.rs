//! Which node a source's record stands for, when its id may have been someone else's.

use super::{Planner, Source, identity::Identity, merged::Key};
use crate::{Record, text::quote};
use foldhash::HashMap;
use orgline_core::{
    Code, Field, NodeNo,
    NodeType::{self, Group, Person, Unit},
    Refusal,
};

/// What the source lists as a whole.
pub(super) struct Listed<'p> {
    by_source_id: HashMap<(NodeType, &'p str), &'p Record>,
    /// Nothing in it has the id there that it had, as after a directory was rebuilt from a dump.
    is_rebuilt: bool,
}

impl<'p> Planner<'p> {
    pub(super) fn identify_in_source(
        &mut self,
        source: Source,
        node_type: NodeType,
        record: &Record,
    ) -> Result<Identity, Refusal> {
        let source_id = record.source_id.as_deref().ok_or_else(|| Refusal::invalid("the source gives it no id"))?;
        if let Some(node) = self.view().find_by_source(node_type, source.id, source_id) {
            return Ok(match self.is_reissued(node, record) {
                true => Identity::Newcomer { holder: node },
                false => Identity::Known { node, by_name: false },
            });
        }
        if let Some(survivor) = self.merged.find(node_type, || Key::Source(source.id.into(), source_id.into())) {
            return Ok(Identity::Merged(survivor));
        }
        let id = record.id.as_deref().unwrap_or(source_id);
        if node_type == Person && self.view().was_erased_from(source.id, source_id, id) {
            return Ok(Identity::Erased);
        }
        match record.id.as_deref().and_then(|id| self.view().find(node_type, id)) {
            Some(holder) => self.identify_beside(holder, source, record),
            None => self.identify_beside_merged(source, node_type, record),
        }
    }

    /// Where the login is all the id that a source has, a leaver's can come back under another name.
    fn is_reissued(&self, node: NodeNo, record: &Record) -> bool {
        let is_its_only_id =
            |id: &str| record.id.as_deref().is_some_and(|own| own.to_lowercase().ends_with(&id.to_lowercase()));
        record.id_is_login
            && self.view().is_disabled(node)
            && record.source_id.as_deref().is_some_and(is_its_only_id)
            && !self.has_name_of(node, record)
    }

    /// The id of a node that was merged away is that of the node which it became.
    fn identify_beside_merged(
        &mut self,
        source: Source,
        node_type: NodeType,
        record: &Record,
    ) -> Result<Identity, Refusal> {
        match record.id.as_ref().and_then(|id| self.merged.find_named(node_type, id, record)) {
            None => Ok(Identity::New),
            Some(survivor) if self.text_of(survivor, &Field::Source).is_some() => Ok(Identity::Merged(survivor)),
            Some(survivor) => self.identify_beside(survivor, source, record),
        }
    }

    /// The record is new to the source, and `holder` has its id.
    fn identify_beside(&mut self, holder: NodeNo, source: Source, record: &Record) -> Result<Identity, Refusal> {
        let (node_type, id) = (holder.node_type(), record.id.as_deref().unwrap_or_default());
        let (known, newcomer) =
            (Ok(Identity::Known { node: holder, by_name: false }), Ok(Identity::Newcomer { holder }));
        let taken = |by: &str| Err(Refusal::new(Code::AlreadyExists, format!("the id {} is taken by {by}", quote(id))));
        let is_namesake = self.has_name_of(holder, record);
        let has_left = self.view().is_disabled(holder);
        let has_another_login =
            self.text_of(holder, &Field::Login).is_some_and(|login| !login.eq_ignore_ascii_case(id));
        let has_given_it_up =
            node_type == Person && !is_namesake && (has_left || (record.id_is_login && has_another_login));

        match (self.text_of(holder, &Field::Source), self.text_of(holder, &Field::SourceId)) {
            (Some(own), source_id) if own == source.id => {
                let listed = self.listed_in_source(source);
                match source_id.and_then(|source_id| listed.by_source_id.get(&(node_type, &*source_id)).copied()) {
                    Some(other) if other.id == record.id && !other.disables() => taken("another entry of this source"),
                    None if source.adopt && listed.is_rebuilt && is_namesake => known,
                    _ => newcomer,
                }
            }
            _ if has_given_it_up => newcomer,
            (Some(other), _) => taken(&format!("a {node_type} from the source {other}")),
            (None, _) if source.adopt => known,
            (None, _) => taken(&format!(
                "a {node_type} that was written by hand; set the source to adopt it if they are the same"
            )),
        }
    }

    fn listed_in_source(&mut self, source: Source) -> &Listed<'p> {
        let (roster, before) = (self.roster, &self.before);
        self.in_source.get_or_insert_with(|| {
            let records = (roster.units.iter().map(|unit| (Unit, &unit.record)))
                .chain(roster.people.iter().map(|person| (Person, &person.record)))
                .chain(roster.groups.iter().map(|group| (Group, &group.record)));
            let by_source_id: HashMap<_, _> = records
                .filter_map(|(node_type, record)| Some(((node_type, record.source_id.as_deref()?), record)))
                .collect();
            let is_known =
                |&(node_type, id): &(NodeType, &str)| before.find_by_source(node_type, source.id, id).is_some();
            Listed { is_rebuilt: !by_source_id.keys().any(is_known), by_source_id }
        })
    }
}
