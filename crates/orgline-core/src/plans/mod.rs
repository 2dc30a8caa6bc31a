//! Changes that are kept, and decided anew on whatever the present is. The engine stores them and keeps the time.

mod recording;
mod warnings;
mod words;

pub(crate) use recording::Recording;

use crate::{
    Authority, Code, Command, Draft, Fields, NodeNo, NodeType, Refusal, Rights, Time, View, projection::Editor,
};
use std::sync::Arc;

/// When a plan takes effect, and on whose word.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Schedule {
    pub at: Time,
    /// That which its scheduler had.
    pub authority: Authority,
    /// Its scheduler, if that is a person.
    pub person: Option<NodeNo>,
    /// Whether the token that it was scheduled with has been revoked.
    pub is_revoked: bool,
    /// Whether it sets private fields that its scheduler may not, which are left out of the commands at hand.
    pub lacks_private: bool,
}

impl Schedule {
    /// At that time with that authority, for no person and with no token.
    pub fn new(at: Time, authority: impl Into<Authority>) -> Schedule {
        Schedule { at, authority: authority.into(), person: None, is_revoked: false, lacks_private: false }
    }

    fn lapse(&self, view: &View) -> Option<Refusal> {
        let cause = match self.person {
            _ if self.is_revoked => "the token that it was scheduled with has been revoked",
            _ if self.lacks_private => "it sets a private field, and was scheduled without the PRIVATE scope",
            Some(person) if !view.is_enabled(person) => "whoever scheduled it is disabled or gone by its date",
            _ => return None,
        };
        Some(Refusal::new(Code::Forbidden, format!("{cause}; schedule it again")))
    }
}

impl Command {
    /// Gives a node that it creates that id, unless it has one. So later changes of a plan can name the node.
    pub fn fix_id(&mut self, id_for: impl FnOnce(NodeType) -> String) {
        let (id, node_type) = match self {
            Command::CreateUnit { id, .. } => (id, NodeType::Unit),
            Command::CreatePerson { id, .. } | Command::CreatePersonUnder { id, .. } => (id, NodeType::Person),
            Command::CreateGroup { id, .. } => (id, NodeType::Group),
            _ => return,
        };
        id.get_or_insert_with(|| id_for(node_type));
    }

    /// The id and the fields of the person whom it creates, if it gives an id.
    pub fn hire(&self) -> Option<(&str, &Fields)> {
        match self {
            Command::CreatePerson { id, fields, .. } | Command::CreatePersonUnder { id, fields, .. } => {
                Some((id.as_deref()?, fields))
            }
            _ => None,
        }
    }

    /// This command, with the id that its node was given.
    pub(crate) fn with_id_of(mut self, node: Option<NodeNo>, view: &View) -> Command {
        if let Some(node) = node {
            self.fix_id(|_| view.id_of(node).to_string());
        }
        self
    }
}

impl Draft {
    /// Ends the links that are due by that time. None may be due before `first_due`.
    pub fn expire_due(&mut self, first_due: Time, time: Time) -> Result<(), Refusal> {
        let due: Vec<_> = self.view().expiries(first_due).take_while(|expiry| expiry.until <= time).collect();
        self.expire(&due)
    }

    /// Decides each command in turn, and leaves out those that are refused. Gives their refusals, with their indexes.
    ///
    /// With a schedule, they are decided as of its time and with its authority.
    pub fn try_plan<'c>(
        &mut self,
        commands: impl IntoIterator<Item = &'c Command>,
        schedule: Option<&Schedule>,
    ) -> Vec<Refusal> {
        let mut problems = Vec::from_iter(schedule.and_then(|schedule| schedule.lapse(self.view())));
        let own = schedule.map(|schedule| self.replace_authority(schedule.authority.clone()));
        if let Some(schedule) = schedule {
            self.starts_at = schedule.at;
            self.time = self.time.max(schedule.at);
            self.editor.set_time(self.time);
        }
        for (index, command) in commands.into_iter().enumerate() {
            problems.extend(self.decide(command).err().map(|refusal| refusal.at(index)));
        }
        // A change that was left out may be why someone is in no unit.
        if problems.is_empty() {
            problems.extend(self.check_end().err());
        }
        // The expiries that follow are bound by no writer's limits.
        if let Some(own) = own {
            self.replace_authority(own);
        }
        problems
    }

    /// The same, but with any problem the draft is left as it was.
    pub fn run_plan<'c>(
        &mut self,
        commands: impl IntoIterator<Item = &'c Command>,
        schedule: &Schedule,
    ) -> Result<(), Vec<Refusal>> {
        self.attempt(|draft| {
            let problems = draft.try_plan(commands, Some(schedule));
            if problems.is_empty() { Ok(()) } else { Err(problems) }
        })
    }

    /// Decides the commands as [`Draft::try_plan`] does, and gives the rights that each one needs. For one that is
    /// refused before that is known, it is `unknown`. The draft must have every right.
    pub fn rights_needed<'c>(
        &mut self,
        commands: impl IntoIterator<Item = &'c Command>,
        unknown: Rights,
    ) -> Vec<Rights> {
        self.take_used_rights();
        let needs = |command| {
            drop(self.decide(command));
            Some(self.take_used_rights()).filter(|used| used.directory || used.policy).unwrap_or(unknown)
        };
        commands.into_iter().map(needs).collect()
    }
}

impl Editor {
    /// The time that a draft's changes bear.
    fn set_time(&mut self, time: Time) {
        Arc::make_mut(self.view.overlay.get_or_insert_default()).time = time;
    }
}
