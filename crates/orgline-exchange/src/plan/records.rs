//! Creating a record's node, or bringing its fields up to date.

use super::{Planner, identity::Identity};
use crate::{
    Location, Mention, Record,
    text::{fold, quote, tidy},
};
use orgline_core::{Code, Command, Field, Fields, Input, NodeNo, NodeType, Profile, Refusal, Value};

/// The records that stand for one node.
pub(super) struct Claim {
    pub(super) first: usize,
    pub(super) later: Vec<usize>,
    /// Those of the later ones that gave a field which none before them did.
    givers: Vec<usize>,
}

pub(super) fn conflict(what: &str, earlier: &Location) -> Refusal {
    Refusal::new(Code::Conflict, format!("this repeats {earlier}, but with {what}"))
}

impl<'p> Planner<'p> {
    pub(super) fn record(&self, node_type: NodeType, at: usize) -> &'p Record {
        match node_type {
            NodeType::Unit => &self.roster.units[at].record,
            NodeType::Person => &self.roster.people[at].record,
            NodeType::Group => &self.roster.groups[at].record,
        }
    }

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
        let decided = match self.draft.decide(&command(id.clone(), self.first_fields(record, id.as_deref()))) {
            // A unique value may be free by the end, and a sync leaves out no more than it must.
            Err(refusal) if refusal.code == Code::AlreadyExists || self.source.is_some() => {
                let is_basic = |(field, _): &(Field, Input)| {
                    matches!(field, Field::Name | Field::Kind | Field::Disabled | Field::Source | Field::SourceId)
                };
                let (set, rest) = self.first_fields(record, id.as_deref()).set.into_iter().partition(is_basic);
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
    fn first_fields(&self, record: &Record, id: Option<&str>) -> Fields {
        let mut fields = record.fields.clone();
        fields.set.extend(self.origin_fields(record));
        let Some((given, id)) = record.id.as_deref().zip(id) else { return fields };
        if given != id && record.id_is_login && record.get(&Field::Login).is_none() {
            fields.set.push((Field::Login, Input::Text(given.into())));
        }
        fields.set.extend(self.sign_in_by_id(record, id, None));
        fields
    }

    /// Tokens that hold someone's id go on finding them when a roster gives them a login beside it. In a source that
    /// lasts for as long as it gives the same id, because after that it may give it to another.
    fn sign_in_by_id(&self, record: &Record, id: &str, held_login: Option<&str>) -> Option<(Field, Input)> {
        let login = record.text(&Field::Login)?;
        let is_beside = record.id.as_deref() == Some(id) && !login.eq_ignore_ascii_case(id);
        let is_decided = self.source.is_some() || (is_beside && held_login.is_none() && !self.roster.is_export);
        is_decided.then_some((Field::SignsInById, Input::Flag(is_beside)))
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

    fn origin_fields(&self, record: &Record) -> impl Iterator<Item = (Field, Input)> + use<> {
        let origin = self.source.zip(record.source_id.clone()).map(|(source, source_id)| {
            [(Field::Source, Input::Text(source.id.into())), (Field::SourceId, Input::Text(source_id))]
        });
        origin.into_iter().flatten()
    }

    /// Notes that a record stands for a node. False, with a problem, if it contradicts an earlier record of that node.
    pub(super) fn claim(&mut self, node: NodeNo, at: usize) -> bool {
        let record = self.record(node.node_type(), at);
        let adds_a_field = match self.compare_with_earlier(node, record) {
            Ok(adds) => adds,
            Err(refusal) => {
                self.problem(&record.location, refusal);
                return false;
            }
        };
        let claim = self.claims.entry(node).or_insert(Claim { first: at, later: Vec::new(), givers: Vec::new() });
        if claim.first != at {
            claim.later.push(at);
            claim.givers.extend(adds_a_field.then_some(at));
        }
        self.point_to(node, at);
        true
    }

    /// Notes that a record stands for a node, without speaking for it.
    pub(super) fn name_only(&mut self, node: NodeNo, at: usize) {
        self.named.insert(node);
        self.point_to(node, at);
    }

    /// Has all that names the record find the node.
    fn point_to(&mut self, node: NodeNo, at: usize) {
        let record = self.record(node.node_type(), at);
        self.nodes[node.node_type() as usize][at] = Some(node);
        let is_nodes_own = |id: &str| self.view().find(node.node_type(), id) == Some(node);
        let id = record.id.as_deref().or_else(|| record.text(&Field::Login));
        if let Some(id) = id.filter(|id| self.source.is_none() && !is_nodes_own(id)) {
            self.by_given_id.insert((node.node_type(), id), node);
        }
        if let Some(dn) = &record.dn {
            self.by_dn.insert((node.node_type(), dn.key()), node);
        }
    }

    /// Whether the record gives a field that the node's earlier records do not.
    fn compare_with_earlier(&self, node: NodeNo, record: &Record) -> Result<bool, Refusal> {
        let Some(claim) = self.claims.get(&node) else { return Ok(true) };
        let mut adds = false;
        for (field, input) in &record.fields.set {
            match self.given_by(node.node_type(), claim, field) {
                None => adds = true,
                Some((_, given)) if is_alike(given, input) => {}
                Some((earlier, given)) => {
                    let values = shown(input).zip(shown(given)).map(|(own, given)| format!(": {own}, not {given}"));
                    let what = format!("another {}{}", field.name(), values.unwrap_or_default());
                    return Err(conflict(&what, &earlier.location));
                }
            }
        }
        Ok(adds)
    }

    /// What the node's records give for the field.
    pub(super) fn given_for(&self, node: NodeNo, field: &Field) -> Option<&'p Input> {
        self.given_by(node.node_type(), self.claims.get(&node)?, field).map(|(_, input)| input)
    }

    /// The first record of a claim that gives the field, and what it gives.
    pub(super) fn given_by(
        &self,
        node_type: NodeType,
        claim: &Claim,
        field: &Field,
    ) -> Option<(&'p Record, &'p Input)> {
        let mut records = [&claim.first].into_iter().chain(&claim.givers).map(|&at| self.record(node_type, at));
        records.find_map(|record| Some((record, record.get(field)?)))
    }

    /// Gives a claimed node those fields of its record that `wanted` accepts and that it does not have yet.
    pub(super) fn update(&mut self, node: NodeNo, at: usize, wanted: impl Fn(&Field, &Input) -> bool) {
        let record = self.record(node.node_type(), at);
        let (Some(profile), Some(claim)) = (self.view().profile(node), self.claims.get(&node)) else { return };
        let is_first_to_give = |field| {
            claim.first == at
                || self.given_by(node.node_type(), claim, field).is_some_and(|(giver, _)| std::ptr::eq(giver, record))
        };
        let differs = |(field, input): &(Field, Input)| !holds(&profile, field, input);
        let given = record.fields.set.iter().filter(|(field, input)| wanted(field, input) && is_first_to_give(field));
        let mut set = Vec::new();
        if profile.flag(&Field::Departed) && self.brings_back(node, &profile, record) {
            set.push((Field::Departed, Input::Null));
            if node.node_type() != NodeType::Group && record.get(&Field::Disabled).is_none() {
                set.push((Field::Disabled, Input::Flag(false)));
            }
        }
        // Of a field that is given twice, the last counts.
        let counts = |(field, input): &(Field, Input)| record.get(field).is_some_and(|last| std::ptr::eq(last, input));
        set.extend(given.filter(|given| differs(given) && counts(given)).cloned());
        set.extend(self.origin_fields(record).filter(|given| wanted(&given.0, &given.1) && differs(given)));
        set.extend(self.sign_in_by_id(record, profile.id(), profile.text(&Field::Login)).filter(differs));
        self.set_fields(node, set, record);
    }

    /// Whether being listed ends a node's departure. A plain import does that only for a unit, which it puts people in.
    fn brings_back(&self, node: NodeNo, profile: &Profile, record: &Record) -> bool {
        let by_file = (self.is_full || node.node_type() == NodeType::Unit) && profile.get(&Field::Source).is_none();
        self.source.is_some() || (by_file && !record.disables())
    }

    /// Claims and updates a known node, or creates a new one.
    pub(super) fn settle(
        &mut self,
        node_type: NodeType,
        at: usize,
        identity: Result<Identity, Refusal>,
        command: impl Fn(Option<String>, Fields) -> Command,
    ) -> Option<NodeNo> {
        self.progress.step();
        let record = self.record(node_type, at);
        match self.check(&record.location, identity)? {
            Identity::Erased => None,
            Identity::New => self.create(node_type, at, None, command),
            Identity::Newcomer { holder } => self.create(node_type, at, Some(holder), command),
            Identity::Known { node, .. } | Identity::Merged(node) if self.is_left_alone(node) => {
                self.name_only(node, at);
                None
            }
            Identity::Known { node, by_name } => {
                if node_type == NodeType::Person {
                    self.warn_of_doubt(node, record);
                }
                self.claim(node, at).then(|| {
                    self.update(node, at, |field, _| !(by_name && *field == Field::Name));
                    node
                })
            }
            Identity::Merged(node) => self.settle_merged(node, at),
        }
    }

    /// The record of a merged person speaks for the survivor only if no other does, here or in another source.
    fn settle_merged(&mut self, node: NodeNo, at: usize) -> Option<NodeNo> {
        let own_source = self.text_of(node, &Field::Source);
        let is_elsewhere = self.source.is_some_and(|source| own_source.as_deref() != Some(source.id));
        if self.claims.contains_key(&node) || is_elsewhere {
            self.name_only(node, at);
            return Some(node);
        }
        self.claim(node, at);
        self.update(node, at, |field, _| !matches!(field, Field::Name | Field::Source | Field::SourceId));
        Some(node)
    }

    /// Decides a command that may change what the node is found by.
    pub(super) fn change(&mut self, node: NodeNo, command: &Command) -> Result<(), Refusal> {
        self.index.remove(self.draft.view(), node);
        let decided = self.draft.decide(command);
        self.index.add(self.draft.view(), node);
        decided.map(drop)
    }

    /// Sets a field that names a person, from all the node's records. `is_column` says that the file speaks of it.
    pub(super) fn mention<'m>(
        &mut self,
        node: NodeNo,
        field: Field,
        is_column: bool,
        mentions: impl Iterator<Item = (&'m Mention, &'m Location)> + Clone,
    ) {
        let is_blank =
            is_column && self.replaces(node) && mentions.clone().all(|(mention, _)| *mention == Mention::Unknown);
        for (mention, location) in mentions {
            self.set_mention(node, field.clone(), if is_blank { &Mention::Cleared } else { mention }, location);
        }
    }

    fn set_mention(&mut self, node: NodeNo, field: Field, mention: &Mention, location: &Location) {
        let (person, location) = match mention {
            Mention::Unknown => return,
            Mention::Cleared => (None, location),
            Mention::Set(reference) => match self.find(NodeType::Person, reference, None) {
                None => return,
                person => (person, &reference.location),
            },
        };
        if self.view().profile(node).and_then(|profile| profile.node(&field)) != person {
            let input = person.map_or(Input::Null, |person| Input::Person(self.id(person)));
            self.decide(
                location,
                &Command::update(node.node_type(), self.id(node), Fields::default().with(field, input)),
            );
        }
    }
}

/// Whether the field plainly has that value already. What this cannot tell, the core does.
fn holds(profile: &Profile, field: &Field, input: &Input) -> bool {
    match (profile.get(field), input) {
        (None, Input::Null | Input::Flag(false) | Input::Json(serde_json::Value::Null)) => true,
        (Some(Value::Flag), Input::Flag(true)) => true,
        // A table cannot carry the difference, so it must not be read as a change.
        (Some(Value::Text(held)), Input::Text(text)) => **held == **text || tidy(held) == **text,
        (Some(Value::Number(held)), Input::Number(number)) => held == number,
        (_, Input::GroupKind(kind)) => profile.group_kind() == *kind,
        _ => false,
    }
}

fn text_of(input: &Input) -> Option<&str> {
    match input {
        Input::Text(text) | Input::Json(serde_json::Value::String(text)) => Some(text),
        _ => None,
    }
}

fn is_alike(one: &Input, other: &Input) -> bool {
    one == other || text_of(one).zip(text_of(other)).is_some_and(|(one, other)| fold(one) == fold(other))
}

fn shown(input: &Input) -> Option<String> {
    text_of(input).map(quote)
}
