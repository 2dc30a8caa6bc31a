//! Taking erased people out of changes that are yet to be made.
//!
//! A planned hire is theirs if it has their name, and their id, login, address or number. For someone who was not
//! removed before, their id and one of the others is enough. A list of members or entries goes on without them.

use super::{Erasure, any_text};
use crate::{
    Actor, Command, Field, Fields, Input, NodeRef, NodeType, Relations, ReviewerSource, Rights, Store, fields::Privacy,
};
use foldhash::HashMap;
use serde_json::Value as Json;

/// Stands for a text that named an erased person.
const BLANK: &str = "[erased]";

/// Follows one plan's changes in order.
pub struct PlanEraser<'e> {
    erasure: &'e Erasure,
    /// The ids that mean an erased person at this point of the plan, each with its placeholder.
    ids: HashMap<String, String>,
}

impl Erasure {
    /// For the changes of one plan.
    pub fn in_plan(&self) -> PlanEraser<'_> {
        PlanEraser { erasure: self, ids: self.ids.clone() }
    }

    /// Of someone who is known only from planned commands, by all the values that those give them. It holds no record.
    pub fn of_hire<'c>(id: &str, commands: impl IntoIterator<Item = &'c Command>) -> Option<Erasure> {
        let own = |command: &'c Command| {
            let command = if let Command::Until { command, .. } = command { command } else { command };
            let updated =
                if let Command::UpdatePerson { id, fields } = command { Some((id.as_str(), fields)) } else { None };
            command.hire().or(updated).filter(|(other, _)| *other == id)
        };
        let values = commands.into_iter().filter_map(own).flat_map(|(_, fields)| &fields.set);
        let is_identifying = |(field, input): &&(Field, Input)| {
            field.spec().privacy == Privacy::Identifying && matches!(input, Input::Text(_))
        };
        // They are put in a directory of their own. A value that it refuses costs only itself.
        let store = Store::new();
        let commit = |command: &Command| {
            let mut draft = store.draft(0, Rights::ALL);
            draft.decide(command).ok().map(|_| store.replay(0, &Actor::Named("plan".into()), draft.events()))
        };
        let create =
            Command::CreatePerson { id: Some(id.into()), unit: None, job_title: None, fields: Fields::named(id) };
        commit(&create)?;
        for (field, input) in values.filter(is_identifying).cloned() {
            commit(&Command::UpdatePerson { id: id.into(), fields: Fields::default().with(field, input) });
        }
        let erasure = store.draft(0, Rights::ALL).erase_person(id).ok()?;
        Some(Erasure { records: Vec::new(), ids: HashMap::from_iter([(id.into(), BLANK.into())]), ..erasure })
    }
}

impl PlanEraser<'_> {
    /// Takes them out of the next command. False if it was about them alone, and so is to be dropped.
    ///
    /// Where a change of someone else needs them, as a manager or a successor, it names their placeholder. So the plan
    /// has a problem, as after any removal, and nobody is left without a manager in silence.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn keeps(&mut self, command: &mut Command) -> bool {
        use Command::*;
        match command {
            CreatePerson { id, fields, .. } => return self.keeps_hire(id, fields),
            CreatePersonUnder { superior, id, fields, .. } => {
                self.rename(superior);
                return self.keeps_hire(id, fields);
            }
            UpdatePerson { id, fields } => {
                self.clean(fields, NodeType::Person);
                return !self.is_theirs(id);
            }
            RemovePerson { id } | SetPrimaryUnit { person: id, .. } => return !self.is_theirs(id),
            OffboardPerson { id, successor } => {
                successor.iter_mut().for_each(|successor| self.rename(successor));
                return !self.is_theirs(id);
            }
            MergePeople { from, into } => return !self.is_theirs(from) && !self.is_theirs(into),
            AddMembers { people, .. } | RemoveMembers { people, .. } | MoveMembers { people, .. } => {
                return keep_others(people, |id| self.is_theirs(id));
            }
            AddToGroup { entries, .. } | RemoveFromGroup { entries, .. } => {
                return keep_others(entries, |node| self.is_their_node(node));
            }
            AddRelations { person, relations } | SetRelations { person, relations } => {
                relations.superiors.iter_mut().flatten().for_each(|superior| self.rename(superior));
                return self.keeps_relations(person, relations);
            }
            RemoveRelations { person, relations } => return self.keeps_relations(person, relations),
            Grant { to: node, .. } | ExtendGrant { to: node, .. } | Revoke { from: node, .. } => {
                return !self.is_their_node(node);
            }
            PublishNotice { to, payload } => return !self.is_their_node(to) && !self.is_in_json(payload),
            Until { command, .. } => return self.keeps(command),
            CreateUnit { fields, .. } | UpdateUnit { fields, .. } => self.clean(fields, NodeType::Unit),
            CreateGroup { fields, .. } | UpdateGroup { fields, .. } => self.clean(fields, NodeType::Group),
            SetReviewerTable { rules, .. } => {
                for rule in rules {
                    rule.covers.retain(|node| !self.is_their_node(node));
                    for source in &mut rule.reviewers {
                        if let ReviewerSource::Person(id) = source {
                            self.rename(id);
                        }
                    }
                }
            }
            MoveUnit { .. }
            | RemoveUnit { .. }
            | RemoveGroup { .. }
            | MergeUnits { .. }
            | RemoveReviewerTable { .. }
            | SetSite { .. }
            | RemoveSite { .. } => {}
        }
        true
    }

    fn is_theirs(&self, id: &str) -> bool {
        self.ids.contains_key(id)
    }

    fn is_their_node(&self, node: &NodeRef) -> bool {
        node.node_type == NodeType::Person && self.is_theirs(&node.id)
    }

    fn rename(&self, id: &mut String) {
        if let Some(placeholder) = self.ids.get(id) {
            id.clone_from(placeholder);
        }
    }

    /// A hire is one of them if the name and one more thing say so. An id or a login may have passed to a newcomer,
    /// but not while they are still here: then the id and one more thing are enough.
    fn keeps_hire(&mut self, id: &Option<String>, fields: &mut Fields) -> bool {
        let is_known = |input: &Input| matches!(input, Input::Text(text) if self.erasure.is_known_as(text));
        let known =
            fields.set.iter().filter(|(field, input)| field.spec().privacy == Privacy::Identifying && is_known(input));
        let (names, others): (Vec<_>, Vec<_>) = known.partition(|(field, _)| *field == Field::Name);
        let has_their_id = id.as_ref().is_some_and(|id| self.is_theirs(id));
        let is_here = has_their_id && id.as_ref().is_some_and(|id| self.erasure.present_ids.contains(id));
        let is_them = if names.is_empty() { is_here && !others.is_empty() } else { has_their_id || !others.is_empty() };
        match id {
            Some(id) if is_them => _ = self.ids.entry(id.clone()).or_insert_with(|| BLANK.into()),
            Some(id) => _ = self.ids.remove(id),
            None => {}
        }
        self.clean(fields, NodeType::Person);
        !is_them
    }

    fn keeps_relations(&self, person: &str, relations: &mut Relations) -> bool {
        let Relations { superiors, subordinates, colleagues } = relations;
        for ids in [superiors, subordinates, colleagues].into_iter().flatten() {
            ids.retain(|id| !self.is_theirs(id));
        }
        !self.is_theirs(person)
    }

    fn clean(&self, fields: &mut Fields, node_type: NodeType) {
        for (field, input) in &mut fields.set {
            // Another person may have the same name, or share a number.
            if node_type == NodeType::Person && field.spec().privacy == Privacy::Identifying {
                continue;
            }
            match input {
                Input::Person(id) => self.rename(id),
                Input::Text(text) => self.blank(text),
                Input::Tags(tags) => tags.iter_mut().for_each(|tag| self.blank(tag)),
                Input::Translations(all) => {
                    let texts = all.iter_mut().flat_map(|one| one.name.iter_mut().chain(&mut one.description));
                    texts.for_each(|text| self.blank(text));
                }
                Input::Json(json) if self.is_in_json(json) => *json = BLANK.into(),
                _ => {}
            }
        }
    }

    fn blank(&self, text: &mut String) {
        if self.erasure.mentions(text) {
            *text = BLANK.into();
        }
    }

    fn is_in_json(&self, json: &Json) -> bool {
        any_text(json, |text| self.erasure.mentions(text))
    }
}

/// False if the list held some of them, and nobody else.
fn keep_others<T>(list: &mut Vec<T>, is_theirs: impl Fn(&T) -> bool) -> bool {
    let was_empty = list.is_empty();
    list.retain(|item| !is_theirs(item));
    was_empty || !list.is_empty()
}
