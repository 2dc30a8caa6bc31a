//! Setting fields so that a refused value holds back no other, and unique values are judged on where the roster ends.

use super::{Planner, index::By, merged::Key};
use crate::{Record, hint, text::fold};
use orgline_core::{Code, Command, Draft, Field, Fields, Input, NodeNo, Refusal};

/// Each round gives up the values that stay taken, which can strand others. A longer chain is reported as it stands.
const MOST_ROUNDS: usize = 16;

/// A value that another node holds for now. To enable someone is to take their login, so that can wait too.
pub(super) struct Waiting<'p> {
    node: NodeNo,
    id: String,
    field: Field,
    input: Input,
    record: &'p Record,
    refusal: Refusal,
}

impl Waiting<'_> {
    fn decide(&self, draft: &mut Draft, input: Input) -> Result<(), Refusal> {
        let fields = Fields::default().with(self.field.clone(), input);
        draft.decide(&Command::update(self.node.node_type(), self.id.clone(), fields)).map(drop)
    }

    /// What the node holds while values change hands. With no login it would go by its id, which may be another's login.
    fn meanwhile(&self) -> Input {
        if self.field == Field::Login { Input::Text(format!("(changing {})", self.node.serial())) } else { Input::Null }
    }

    fn enables(&self) -> bool {
        self.field == Field::Disabled
    }
}

impl<'p> Planner<'p> {
    pub(super) fn set_fields(&mut self, node: NodeNo, mut set: Vec<(Field, Input)>, record: &'p Record) {
        self.leave_out_locked(node.node_type(), &mut set);
        if set.is_empty() || self.try_fields(node, set.clone()).is_ok() {
            return;
        }
        // A lock frees the login, so it goes first. Enabling takes one, so it goes last.
        set.sort_by_key(|(field, input)| match (field, input) {
            (Field::Disabled, Input::Flag(true)) => 0,
            (Field::Disabled, _) => 2,
            (Field::Departed | Field::SignsInById, _) => 3,
            _ => 1,
        });
        for (field, input) in set {
            // These marks go with an enabling or a login, which may be what was refused.
            if matches!(field, Field::Departed | Field::SignsInById) && self.is_forbidden(&record.location) {
                continue;
            }
            match self.try_fields(node, vec![(field.clone(), input.clone())]) {
                Ok(()) => {}
                Err(refusal) if refusal.code == Code::AlreadyExists => {
                    for key in [Field::Login, Field::ExternalId, Field::Code] {
                        self.promise_key(node, record, &key);
                    }
                    self.waiting.push(Waiting { node, id: self.id(node), field, input, record, refusal });
                }
                // Such as enabling one person, which the rest of the file can do without.
                Err(refusal) if refusal.code == Code::Forbidden && self.draft.has_locked_fields() => {
                    self.forbid_row(&record.location, refusal);
                }
                Err(refusal) => self.problem(&record.location, refusal),
            }
        }
    }

    /// Has the roster's references find the node by what its record gives for that field, which the draft cannot tell.
    pub(super) fn promise_key(&mut self, node: NodeNo, record: &Record, field: &Field) {
        let key = match (field, record.text(field)) {
            (Field::Login, Some(login)) => Key::By(By::Login, login.to_lowercase()),
            (Field::Email, Some(address)) => Key::By(By::Email, fold(address)),
            (Field::ExternalId, Some(id)) => Key::ExternalId(id.into()),
            (Field::Code, Some(code)) => Key::By(By::Code, code.into()),
            _ => return,
        };
        self.promised.insert((node.node_type(), key), node);
    }

    fn try_fields(&mut self, node: NodeNo, set: Vec<(Field, Input)>) -> Result<(), Refusal> {
        self.change(node, &Command::update(node.node_type(), self.id(node), Fields { set, ..Fields::default() }))
    }

    /// Comes after all else that could free a value.
    pub(super) fn settle_waiting(&mut self) {
        let mut waiting = std::mem::take(&mut self.waiting);
        waiting.iter().for_each(|value| self.take_from_leaver(value));
        waiting.retain(|value| value.decide(self.draft, value.input.clone()).is_err());
        for value in exchange(self.draft, waiting) {
            if value.enables() {
                self.enable_without_login(value);
            } else if value.field == Field::Login && self.source.is_none() {
                self.refuse_login(value);
            } else {
                self.problem(&value.record.location, value.refusal);
            }
        }
    }

    fn refuse_login(&mut self, Waiting { record, refusal, .. }: Waiting) {
        let passed_on =
            if self.is_full { String::new() } else { format!("; if they have left, pass {}", hint::switch("full")) };
        let message =
            format!("{}{passed_on}; to import no logins, pass {}", refusal.message, hint::pair("map", "login", ""));
        self.problem(&record.location, Refusal::new(refusal.code, message));
    }

    /// What has left the roster gives up an external id or a code that the roster now gives to another.
    fn take_from_leaver(&mut self, value: &Waiting) {
        let (view, node, field) = (self.view(), value.node, &value.field);
        let Input::Text(text) = &value.input else { return };
        let holder = match field {
            Field::ExternalId => view.find_by_external_id(node.node_type(), text),
            Field::Code => view.unit_by_code(Some(view.organization(node)), text),
            _ => None,
        };
        let Some((holder, held)) = holder.and_then(|holder| Some((holder, view.profile(holder)?))) else { return };
        let is_own = held.text(&Field::Source) == self.source.map(|source| source.id);
        // Someone who was locked when they left a source has no mark.
        let is_gone = self.missing.contains(&holder) && self.is_leaving(holder);
        let has_left = is_gone || (held.flag(&Field::Departed) && !self.is_listed(holder));
        if is_own && has_left && (self.is_full || self.source.is_some()) {
            let (old, new) = (self.called(holder), self.called(node));
            self.warnings
                .add("VALUE_REUSED", format!("the {} {text} goes from {old}, now gone, to {new}", field.name()));
            let cleared = self.try_fields(holder, vec![(field.clone(), Input::Null)]);
            self.check(&value.record.location, cleared);
        }
    }

    /// Someone who comes back finds that their login has gone to another.
    fn enable_without_login(&mut self, value: Waiting<'p>) {
        let Waiting { node, record, refusal, .. } = value;
        let enabled = self.try_fields(node, vec![(Field::Login, Input::Null), (Field::Disabled, Input::Flag(false))]);
        self.check(&record.location, enabled);
        if record.text(&Field::Login).is_some() {
            return self.problem(&record.location, refusal);
        }
        self.warnings.add("LOGIN_TAKEN", format!("{} is back without a login, because {refusal}", self.called(node)));
    }
}

/// Has the nodes give up their old values and take the new ones, all at once. Gives back those that cannot.
fn exchange<'p>(draft: &mut Draft, mut waiting: Vec<Waiting<'p>>) -> Vec<Waiting<'p>> {
    let mut refused = Vec::new();
    for _ in 0..MOST_ROUNDS {
        let round = draft.attempt(|draft| {
            waiting
                .iter()
                .filter(|value| !value.enables())
                .for_each(|value| drop(value.decide(draft, value.meanwhile())));
            let outcomes: Vec<_> = waiting.iter().map(|value| value.decide(draft, value.input.clone())).collect();
            if outcomes.iter().all(Result::is_ok) { Ok(()) } else { Err(outcomes) }
        });
        let Err(outcomes) = round else { return refused };
        for (value, outcome) in std::mem::take(&mut waiting).into_iter().zip(outcomes) {
            match outcome {
                Ok(()) => waiting.push(value),
                Err(refusal) => refused.push(Waiting { refusal, ..value }),
            }
        }
    }
    refused.append(&mut waiting);
    refused
}
