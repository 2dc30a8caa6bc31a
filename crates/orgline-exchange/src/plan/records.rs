//! Matching records with nodes, and bringing a node's fields up to date.

use super::{Planner, identity::Identity};
use crate::{
    Location, Record,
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

    pub(super) fn origin_fields(&self, record: &Record) -> impl Iterator<Item = (Field, Input)> + use<> {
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
        match id.filter(|_| self.source.is_none()) {
            // A leaver's row may have given the same login before.
            Some(id) if is_nodes_own(id) => _ = self.by_given_id.remove(&(node.node_type(), id)),
            Some(id) => _ = self.by_given_id.insert((node.node_type(), id), node),
            None => {}
        }
        self.promise_locked_keys(node, record);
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
        if claim.first == at {
            set.extend(self.earlier_attributes(node, &profile, record));
        }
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
                    if self.claims.get(&node).is_some_and(|claim| claim.first == at) {
                        self.follow_login(node, record);
                    }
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
