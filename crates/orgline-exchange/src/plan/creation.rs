//! Creating a record's node, under an id that is free.

use super::Planner;
use crate::{Record, text::quote};
use orgline_core::{Code, Command, Field, Fields, Input, NodeNo, NodeType, Refusal};

impl Planner<'_> {
    /// Creates the node of a record, with the command that `command` makes of its id and its fields. `holder` is another
    /// node that has its id, login or address.
    pub(super) fn create(
        &mut self,
        node_type: NodeType,
        at: usize,
        holder: Option<NodeNo>,
        command: impl Fn(Option<String>, Fields) -> Command,
    ) -> Option<NodeNo> {
        let record = self.record(node_type, at);
        if record.text(&Field::Name).is_none() {
            let id = record.id.as_deref().map(|id| format!(" {}", quote(id))).unwrap_or_default();
            self.problem(&record.location, Refusal::invalid(format!("the new {node_type}{id} has no name")));
            return None;
        }
        let id = match (&record.id, holder) {
            (Some(id), Some(_)) if self.view().find(node_type, id).is_some() => Some(self.free_id(node_type, id)),
            (id, _) => id.clone(),
        };
        let is_reissued =
            |&holder: &NodeNo| self.source.is_some() && self.text_of(holder, &Field::SourceId) == record.source_id;
        if let Some(holder) = holder.filter(is_reissued) {
            // The source has given the leaver's id to the newcomer.
            self.set_fields(holder, vec![(Field::SourceId, Input::Null)], record);
        }
        let decided = match self.draft.decide(&command(id.clone(), self.first_fields(node_type, record, id.as_deref())))
        {
            // A unique value may be free by the end, and a sync leaves out no more than it must.
            Err(refusal) if refusal.code == Code::AlreadyExists || self.source.is_some() => {
                let is_basic = |(field, _): &(Field, Input)| {
                    matches!(field, Field::Name | Field::Kind | Field::Disabled | Field::Source | Field::SourceId)
                };
                let (set, rest) =
                    self.first_fields(node_type, record, id.as_deref()).set.into_iter().partition(is_basic);
                let decided = self.draft.decide(&command(id, Fields { set, ..Fields::default() }));
                decided.inspect(|node| node.iter().for_each(|&node| self.set_fields(node, Vec::clone(&rest), record)))
            }
            decided => decided,
        };
        let node = self.check(&record.location, decided)??;
        self.created.insert(node);
        self.index.add(self.draft.view(), node);
        holder.into_iter().for_each(|holder| self.warn_of_newcomer(node, holder));
        self.claim(node, at).then_some(node)
    }

    /// The fields of a new node that gets that id.
    fn first_fields(&self, node_type: NodeType, record: &Record, id: Option<&str>) -> Fields {
        let mut fields = record.fields.clone();
        fields.set.extend(self.origin_fields(record));
        if let Some((given, id)) = record.id.as_deref().zip(id) {
            if given != id && record.id_is_login && record.get(&Field::Login).is_none() {
                fields.set.push((Field::Login, Input::Text(given.into())));
            }
            fields.set.extend(self.sign_in_by_id(record, id, None));
        }
        self.leave_out_locked(node_type, &mut fields.set);
        fields
    }

    /// An id for a new unit or group that has none. `None` lets the core make one, which is safe unless the roster holds
    /// ids of the core's making, as an export does: a later record might have the very same.
    pub(super) fn spare_id(&mut self, node_type: NodeType) -> Option<String> {
        loop {
            let number = self.last_spare_id? + 1;
            self.last_spare_id = Some(number);
            let id = format!("{node_type}-new-{number}");
            if !self.given_ids.contains(id.as_str()) && self.view().latest_holder(node_type, &id).is_none() {
                return Some(id);
            }
        }
    }

    /// Whether the node's id is of the core's making or a spare one, and the roster does not use it.
    pub(super) fn has_made_up_id(&self, node: NodeNo) -> bool {
        let id = self.id(node);
        let number = id.strip_prefix(&format!("{}-", node.node_type())).map(|rest| rest.trim_start_matches("new-"));
        number.is_some_and(|number| number.parse::<u64>().is_ok()) && !self.given_ids.contains(id.as_str())
    }

    /// `jsmith-2`, or the next number that no node has had and no record asks for.
    fn free_id(&mut self, node_type: NodeType, id: &str) -> String {
        let people = &self.roster.people;
        let of_people =
            self.ids_of_people.get_or_insert_with(|| people.iter().filter_map(|it| it.record.id.as_deref()).collect());
        let is_asked_for = |free: &str| self.given_ids.contains(free) || of_people.contains(free);
        let is_free = |free: &String| self.draft.view().latest_holder(node_type, free).is_none() && !is_asked_for(free);
        (2..).map(|number| format!("{id}-{number}")).find(is_free).unwrap_or_default()
    }
}
