//! A private overlay on a view, in which commands are decided. Each domain module adds its own decisions.
#![deny(clippy::wildcard_enum_match_arm)]

use crate::{
    Authority, Command, Event, FactNo, LinkOrigin, NodeNo, NodeRef, NodeType, PrivateFields, Reader, Refusal, Revision,
    Rights, Time, View,
    authority::Border,
    limits::stored_json,
    plans::Recording,
    projection::{COUNTERS, Editor},
    refusal::refuse,
    relations::Edit,
};
use std::sync::{Arc, atomic::AtomicBool};

/// Changes that nobody else sees. A batch, an import, a revert and a dry run are all drafts.
pub struct Draft {
    pub(crate) editor: Editor,
    pub(crate) origin: LinkOrigin,
    pub(crate) before: View,
    pub(crate) time: Time,
    /// When its changes take effect, so that what they give must end later: `time`, or the date of a plan.
    pub(crate) starts_at: Time,
    events: Vec<Event>,
    pub(crate) authority: Authority,
    /// The private fields, if its writer may not set them.
    pub(crate) locked: Option<Arc<PrivateFields>>,
    /// Set if its writer is kept within some units.
    pub(crate) border: Option<Border>,
    /// Whether a change has needed the right to the directory, and to policy.
    pub(crate) used_rights: [AtomicBool; 2],
    pub(crate) recording: Option<Recording>,
    unchanged_since: Option<Revision>,
    open_attempts: usize,
}

/// What a draft came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decided {
    /// Empty when all that was asked was true already.
    pub events: Vec<Event>,
    pub before: View,
    /// The directory with the events applied.
    pub after: View,
}

impl Draft {
    /// A draft on that view, whose changes bear that time.
    pub fn new(view: View, time: Time, rights: Rights) -> Draft {
        let editor = Editor::drafting(view.clone(), time);
        Draft {
            editor,
            origin: None,
            before: view,
            time,
            starts_at: time,
            events: Vec::new(),
            authority: rights.into(),
            locked: None,
            border: None,
            used_rights: Default::default(),
            recording: None,
            unchanged_since: None,
            open_attempts: 0,
        }
    }

    /// The same draft, with views that are [read by](View::read_by) that reader.
    pub fn read_by(mut self, reader: Reader) -> Draft {
        self.before = self.before.read_by(reader);
        self.editor.view.read_as(&self.before);
        self
    }

    /// The directory with the changes so far. Keeping a clone of it makes the next change copy the draft.
    pub fn view(&self) -> &View {
        &self.editor.view
    }

    /// The events so far.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// Marks the links that are made from now on as coming from that source.
    pub fn set_origin(&mut self, origin: LinkOrigin) {
        self.origin = origin;
    }

    /// From now on, naming a node that was updated after that revision is a conflict.
    pub fn require_unchanged_since(&mut self, revision: Revision) {
        self.unchanged_since = Some(revision);
    }

    /// Ends the draft.
    pub fn finish(self) -> Decided {
        Decided { events: self.events, before: self.before, after: self.editor.view }
    }

    /// Decides a command and applies its events. Gives the node that the command's result shows.
    ///
    /// A refused command leaves the draft as it was.
    pub fn decide(&mut self, command: &Command) -> Result<Option<NodeNo>, Refusal> {
        self.need_rights_to(command)?;
        let earlier_events = self.events.len();
        let node = self.attempt(|draft| draft.run(command))?;
        if self.events.len() > earlier_events {
            self.record(|view| command.clone().with_id_of(node, view));
        }
        Ok(node)
    }

    /// Takes back all that `work` did if it fails. One attempt may hold others.
    pub fn attempt<T, E>(&mut self, work: impl FnOnce(&mut Draft) -> Result<T, E>) -> Result<T, E> {
        let kept_events = self.events.len();
        if self.open_attempts == 0 {
            self.editor.forget_journal();
        }
        // Most drafts hold one command. Those need no journal, because they can simply start over.
        let mark = (kept_events > 0).then(|| self.editor.mark_journal());
        self.open_attempts += 1;
        let outcome = work(self);
        self.open_attempts -= 1;
        if outcome.is_err() && self.events.len() > kept_events {
            self.events.truncate(kept_events);
            self.recording.iter_mut().for_each(|recording| recording.keep_up_to(kept_events));
            match mark {
                None => self.editor = Editor::drafting(self.before.clone(), self.time),
                Some(mark) => self.editor.roll_back(mark),
            }
        }
        outcome
    }

    pub(crate) fn run(&mut self, command: &Command) -> Result<Option<NodeNo>, Refusal> {
        use Command::*;
        let nothing = |(): ()| None;
        match command {
            CreateUnit { id, parent, fields } => self.create_unit(id.as_deref(), parent, fields).map(Some),
            UpdateUnit { id, fields } => self.update_fields(NodeType::Unit, id, fields).map(Some),
            MoveUnit { id, parent } => self.move_unit(id, parent.as_deref()).map(Some),
            RemoveUnit { id, recursive } => self.remove_unit(id, *recursive).map(nothing),
            CreatePerson { id, unit, job_title, fields } => {
                self.create_person(id.as_deref(), unit.as_deref(), job_title.as_deref(), fields).map(Some)
            }
            CreatePersonUnder { superior, id, unit, job_title, fields } => {
                let person = self.create_person(id.as_deref(), unit.as_deref(), job_title.as_deref(), fields)?;
                self.put_under(person, superior).map(Some)
            }
            OffboardPerson { id, successor } => self.offboard_person(id, successor.as_deref()).map(Some),
            MergePeople { from, into } => self.merge(NodeType::Person, from, into).map(Some),
            MergeUnits { from, into } => self.merge(NodeType::Unit, from, into).map(Some),
            UpdatePerson { id, fields } => self.update_fields(NodeType::Person, id, fields).map(Some),
            RemovePerson { id } => {
                let person = self.named(NodeType::Person, id)?;
                self.see_off(person, |draft| draft.remove_all(&[person])).map(nothing)
            }
            AddMembers { unit, people, job_title, chief } => {
                self.add_members(unit, people, job_title.as_ref().map(Option::as_deref), *chief).map(Some)
            }
            RemoveMembers { unit, people } => self.remove_members(unit, people).map(Some),
            MoveMembers { from, to, people } => self.move_members(from, to, people).map(Some),
            SetPrimaryUnit { person, unit } => self.set_primary_unit(person, unit).map(Some),
            CreateGroup { id, unit, fields } => self.create_group(id.as_deref(), unit.as_deref(), fields).map(Some),
            UpdateGroup { id, unit, fields } => {
                self.update_group(id, unit.as_ref().map(Option::as_deref), fields).map(Some)
            }
            RemoveGroup { id } => self.remove_all(&[self.group_to_change(id)?]).map(nothing),
            AddToGroup { group, entries } => self.add_to_group(group, entries).map(Some),
            RemoveFromGroup { group, entries } => self.remove_from_group(group, entries).map(Some),
            AddRelations { person, relations } => self.edit_relations(person, relations, Edit::Add).map(Some),
            RemoveRelations { person, relations } => self.edit_relations(person, relations, Edit::Remove).map(Some),
            SetRelations { person, relations } => self.edit_relations(person, relations, Edit::Replace).map(Some),
            SetReviewerTable { id, name, rules } => self.set_reviewer_table(id, name, rules).map(nothing),
            RemoveReviewerTable { id } => self.remove_reviewer_table(id).map(nothing),
            Grant { to, namespace, resource, resource_type, actions, inherit } => {
                self.grant(to, namespace, resource, Some(*resource_type), actions, Some(*inherit)).map(nothing)
            }
            ExtendGrant { to, namespace, resource, resource_type, actions, inherit } => {
                self.grant(to, namespace, resource, *resource_type, actions, *inherit).map(nothing)
            }
            Revoke { from, namespace, resource, actions } => {
                self.revoke(from, namespace, resource, actions.as_deref()).map(nothing)
            }
            SetSite { id, title, url } => self.set_site(id, title, url).map(nothing),
            RemoveSite { id } => self.remove_site(id).map(nothing),
            Until { command, until } => self.give_until(command, *until),
            PublishNotice { to, payload } => {
                let payload = Some(stored_json("the notice's payload", payload)?.into());
                self.emit(Event::NoticePublished { to: self.named_ref(to)?, payload }).map(nothing)
            }
        }
    }

    /// Checks that the event stays within the writer's units and keeps the directory sound, then applies it. Every event
    /// passes here, a revert's too.
    pub(crate) fn emit(&mut self, event: Event) -> Result<(), Refusal> {
        self.check_border(&event)?;
        self.check_sign_in(&event)?;
        self.view().check_sound(&event)?;
        self.drop_expiries_of(&event)?;
        self.editor.apply_drafted(&event);
        self.events.push(event);
        Ok(())
    }

    /// The node that a command names.
    pub(crate) fn named(&self, node_type: NodeType, id: &str) -> Result<NodeNo, Refusal> {
        let node = self.view().require(node_type, id)?;
        self.check_unchanged(node)?;
        Ok(node)
    }

    pub(crate) fn check_unchanged(&self, node: NodeNo) -> Result<(), Refusal> {
        let Some(since) = self.unchanged_since else { return Ok(()) };
        let updated = Revision::from(self.before.updated_stamp(node));
        if updated > since {
            refuse!(Conflict, "{} was changed in revision {updated}, after revision {since}", self.view().label(node));
        }
        Ok(())
    }

    pub(crate) fn named_ref(&self, node: &NodeRef) -> Result<NodeNo, Refusal> {
        self.named(node.node_type, &node.id)
    }

    pub(crate) fn named_unit(&self, id: Option<&str>) -> Result<Option<NodeNo>, Refusal> {
        id.map(|id| self.named(NodeType::Unit, id)).transpose()
    }

    /// Each once, in the order given.
    pub(crate) fn named_people(&self, ids: &[String]) -> Result<Vec<NodeNo>, Refusal> {
        ids.iter().map(|id| self.named(NodeType::Person, id)).collect::<Result<_, _>>().map(distinct)
    }

    pub(crate) fn next_fact(&self) -> FactNo {
        self.view().get(&COUNTERS, ()).facts + 1
    }
}

/// Keeps the first of each.
pub(crate) fn distinct<T: Clone + Eq + std::hash::Hash>(mut items: Vec<T>) -> Vec<T> {
    if items.len() > 1 {
        let mut seen = foldhash::HashSet::default();
        items.retain(|item| seen.insert(item.clone()));
    }
    items
}
