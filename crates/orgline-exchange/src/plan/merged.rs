//! Nodes that were merged into others. What names one of them names the node that it became, so it never comes back.
//!
//! The removed person's row adds its units, unless it is disabled. It sets fields, but never the name, when the
//! survivor has no row of its own, or in a file when only it is active. A removed unit's row neither renames nor moves
//! the survivor.

use super::{
    Planner,
    identity::Identity,
    index::{By, mobile_key, sibling_key},
    names::is_same_name,
};
use crate::{Record, document::Merge, text::fold};
use foldhash::{HashMap, HashSet};
use orgline_core::{Command, Draft, Field, Fields, Input, NodeNo, NodeType, Parent, Profile, Refusal, View};
use std::sync::Arc;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Id(String),
    ExternalId(String),
    /// A source, and the id in it.
    Source(String, String),
    By(By, String),
}

/// The merged nodes by all that they were known by: each as it last was, and the node that it became.
pub(super) struct Merged {
    by_key: HashMap<(NodeType, Key), (Arc<Profile>, NodeNo)>,
    survivors: HashSet<NodeNo>,
}

impl Merged {
    pub(super) fn of(view: &View) -> Merged {
        let mut merged = HashMap::default();
        for (node, survivor) in view.merges().into_iter().filter(|(_, survivor)| view.exists(*survivor)) {
            let Some(profile) = view.last_profile(node) else { continue };
            let text = |field| profile.text(&field).map(str::to_owned);
            let by = [By::Name, By::Sibling, By::Code, By::Email, By::Login, By::NameAndMobile].into_iter();
            let by = by.filter_map(|by| Some(Key::By(by, by.key(view.parent_before_merge(node), &profile)?)));
            let origin = text(Field::Source).zip(text(Field::SourceId)).map(|(source, id)| Key::Source(source, id));
            let ids = [Some(Key::Id(profile.id().into())), text(Field::ExternalId).map(Key::ExternalId), origin];
            for key in ids.into_iter().flatten().chain(by) {
                merged.insert((node.node_type(), key), (profile.clone(), survivor));
            }
        }
        Merged { survivors: merged.values().map(|(_, survivor)| *survivor).collect(), by_key: merged }
    }

    fn get(&self, node_type: NodeType, key: impl FnOnce() -> Key) -> Option<&(Arc<Profile>, NodeNo)> {
        // Most directories have none, and then no key is built.
        if self.by_key.is_empty() { None } else { self.by_key.get(&(node_type, key())) }
    }

    pub(super) fn find(&self, node_type: NodeType, key: impl FnOnce() -> Key) -> Option<NodeNo> {
        self.get(node_type, key).map(|(_, survivor)| *survivor)
    }

    /// What became of the node with that id, if it had the record's name too.
    pub(super) fn find_named(&self, node_type: NodeType, id: &str, record: &Record) -> Option<NodeNo> {
        let (gone, survivor) = self.get(node_type, || Key::Id(id.into()))?;
        is_same_name(gone.name(), record.label()).then_some(*survivor)
    }

    pub(super) fn took_in_another(&self, node: NodeNo) -> bool {
        self.survivors.contains(&node)
    }

    /// Each may have taken a source's links along.
    pub(super) fn survivors(&self) -> impl Iterator<Item = NodeNo> {
        self.survivors.iter().copied()
    }
}

/// The surest thing that a file's record is known by, and whether only the name can confirm it.
fn key_of(node_type: NodeType, record: &Record, place: Option<Option<NodeNo>>) -> Option<(Key, bool)> {
    let text = |field| record.text(&field);
    Some(match (&record.id, text(Field::ExternalId), text(Field::Code), text(Field::Email)) {
        (Some(id), ..) => (Key::Id(id.clone()), record.id_is_login),
        (_, Some(id), ..) => (Key::ExternalId(id.into()), false),
        (_, _, Some(code), _) => (Key::By(By::Code, code.into()), false),
        (.., Some(address)) => (Key::By(By::Email, fold(address)), true),
        _ => match (text(Field::Name)?, place, text(Field::Mobile)) {
            (name, Some(parent), _) if node_type == NodeType::Unit => {
                (Key::By(By::Sibling, sibling_key(parent, name)), false)
            }
            (name, _, mobile @ Some(_)) => (Key::By(By::NameAndMobile, mobile_key(name, mobile)), false),
            (name, ..) => (Key::By(By::Name, fold(name)), false),
        },
    })
}

impl Planner<'_> {
    /// What a file's record comes to, once the merged nodes are taken into account.
    pub(super) fn or_merged(
        &self,
        found: Identity,
        node_type: NodeType,
        record: &Record,
        place: Option<Option<NodeNo>>,
    ) -> Identity {
        if self.source.is_some() || self.merged.by_key.is_empty() {
            return found;
        }
        let by_login = record.login_key().map(|login| (Key::By(By::Login, login.to_lowercase()), true));
        let mut keys = key_of(node_type, record, place).into_iter().chain(by_login);
        let survivor = keys.find_map(|(key, needs_name)| {
            let is_id = matches!(key, Key::Id(_));
            let (gone, survivor) = self.merged.get(node_type, || key)?;
            let has_its_name = record.text(&Field::Name).is_none_or(|name| is_same_name(name, gone.name()));
            let is_merged = match found {
                Identity::New | Identity::Newcomer { .. } => has_its_name || !needs_name,
                // The survivor may have taken the other's key, but not its name.
                Identity::Known { node, .. } => {
                    node == *survivor && has_its_name && (is_id || !self.has_name_of(node, record))
                }
                Identity::Merged(_) | Identity::Erased => false,
            };
            is_merged.then_some(*survivor)
        });
        survivor.map_or(found, Identity::Merged)
    }

    /// Has the store remember the merges that an export lists.
    pub(super) fn record_merges(&mut self) {
        for (location, merge) in &self.roster.merges {
            if self.view().latest_holder(merge.into.0.node_type, &merge.id).is_none() {
                let under = self.under.map(|under| self.id(under));
                let recorded = self.draft.attempt(|draft| record_merge(draft, merge, under));
                self.check(location, recorded);
            }
        }
    }
}

/// Creates the node and merges it, without letting the survivor keep any of its fields.
fn record_merge(draft: &mut Draft, merge: &Merge, under: Option<String>) -> Result<(), Refusal> {
    let (survivor, from) = (&merge.into.0, merge.id.clone());
    let held = draft.view().profile(draft.view().resolve(survivor)?);
    let mut fields = Fields::named(&merge.name);
    let [mut lacking, mut shared] = <[Fields; 2]>::default();
    for (field, text) in
        [(Field::ExternalId, &merge.external_id), (Field::Code, &merge.code), (Field::Email, &merge.email)]
    {
        let Some(text) = text else { continue };
        match held.as_ref().and_then(|held| held.text(&field)) {
            None => lacking.set.push((field.clone(), Input::Null)),
            // It is unique, and the merge gives it back.
            Some(own) if own == text => shared.set.push((field.clone(), Input::Null)),
            Some(_) => {}
        }
        fields.set.push((field, Input::Text(text.clone())));
    }
    if let Some(login) = &merge.login {
        // Another may have the login by now, and the disabled do not compete for one.
        fields.set.extend([(Field::Login, Input::Text(login.clone())), (Field::Disabled, Input::Flag(true))]);
        let has_none = held.as_ref().is_none_or(|held| held.get(&Field::Login).is_none());
        lacking.set.extend(has_none.then_some((Field::Login, Input::Null)));
    }
    for given in [&mut fields, &mut lacking, &mut shared] {
        given.set.retain(|(field, _)| !draft.is_locked(survivor.node_type, field));
    }
    let (id, into) = (Some(from.clone()), survivor.id.clone());
    let parent = merge.parent.clone().or(under).map_or(Parent::None, Parent::Id);
    let commands = match survivor.node_type {
        NodeType::Unit => [Command::CreateUnit { id, parent, fields }, Command::MergeUnits { from, into }],
        NodeType::Person => {
            [Command::CreatePerson { id, unit: None, job_title: None, fields }, Command::MergePeople { from, into }]
        }
        NodeType::Group => return Err(Refusal::invalid("only people and units can be merged")),
    };
    let [before, after] =
        [shared, lacking].map(|fields| Command::update(survivor.node_type, survivor.id.clone(), fields));
    [&before].into_iter().chain(&commands).chain([&after]).try_for_each(|command| draft.decide(command).map(drop))
}
