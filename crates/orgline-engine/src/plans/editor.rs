//! The steps of changing a plan, each with its checks. They gather the edits that a transaction then stores.

use super::{
    limits,
    reading::Sight,
    warnings::{newly_harmed, spell_problems},
};
use crate::{
    access::Caller,
    context::{Result, random_hex, refusal},
    stored::{
        plans::{self, Booking, Heading, PlanState, Signature, Signer, StoredChange},
        to_json,
    },
    tenant::{Change, Clearance, Forecast, KeptPlan, require_mail_server},
};
use orgline_core::{
    Actor, Authority, Code, Command, Draft, Field, Input, Refusal, Rights, Time, View, Warning, spell_time,
};
use orgline_log::{Edit, Table};
use std::sync::Arc;

/// One try at an edit.
pub(super) struct Editor<'c> {
    pub(super) caller: &'c Caller,
    pub(super) sight: Sight,
    pub(super) now: Time,
    pub(super) edits: Vec<Edit>,
    pub(super) warnings: Vec<Warning>,
}

/// The plan, if the caller may see it and could apply it.
pub(super) fn require_own<'s>(caller: &Caller, sight: &'s Sight, id: &str) -> Result<&'s Arc<KeptPlan>> {
    let missing =
        || Refusal::new(Code::NotFound, format!("there is no plan {}", id.chars().take(256).collect::<String>()));
    let plan = sight.get(id).ok_or_else(missing)?;
    require_rights(caller, plan.heading.needs, &format!("plan {id}"))?;
    let lacking = if plan.is_redacted {
        "the PRIVATE scope"
    } else if !plan.lies_within(caller.within().map(|units| &**units), &sight.forecast.present) {
        "a token that is not kept within these units, since it was drafted for others"
    } else {
        return Ok(plan);
    };
    Err(Refusal::new(Code::Forbidden, format!("plan {id} needs {lacking}")))
}

fn require_rights(caller: &Caller, needs: Rights, what: &str) -> Result<()> {
    let scope = if needs.policy && !caller.rights().policy { "POLICY" } else { "WRITE" };
    match caller.rights().cover(needs) {
        true => Ok(()),
        false => Err(Refusal::new(Code::Forbidden, format!("{what} needs the {scope} scope"))),
    }
}

pub(super) fn require_unapplied(plan: &KeptPlan) -> Result<()> {
    if plan.heading.state != PlanState::Applied {
        return Ok(());
    }
    let commit = plan.heading.revision.map(|revision| format!(", as revision {revision}")).unwrap_or_default();
    Err(Refusal::new(Code::Conflict, format!("plan {} is applied already{commit}", plan.id)))
}

impl Editor<'_> {
    pub(super) fn present(&self) -> &View {
        &self.sight.forecast.present
    }

    fn signature(&self) -> Signature {
        let author = self.caller.author();
        let signer = match &author.actor {
            Actor::Person(person) => Signer::Person(person.to_bits()),
            Actor::Named(name) if author.is_outsider => Signer::Outsider(name.to_string()),
            Actor::Named(name) => Signer::Named(name.to_string()),
        };
        Signature { signer, revision: self.present().revision() }
    }

    fn within(&self) -> Option<Vec<String>> {
        self.caller.within().map(|units| units.to_vec())
    }

    /// A draft with no changes yet.
    pub(super) fn new_plan(&self, id: Option<&str>, name: &str) -> Result<KeptPlan> {
        let id = match id {
            Some(id) => id.to_owned(),
            None => format!("plan-{}", random_hex::<4>().map_err(refusal)?),
        };
        if self.sight.book.get(&id).is_some() {
            return Err(Refusal::new(Code::AlreadyExists, format!("plan {id} already exists")));
        }
        let heading = Heading {
            name: name.into(),
            reason: None,
            state: PlanState::Draft,
            author: self.signature(),
            created_at: self.now,
            needs: Rights { directory: false, policy: false },
            within: self.within(),
            is_from_file: false,
            digest: String::new(),
            size: 0,
            booking: None,
            revision: None,
            problems: Vec::new(),
        };
        Ok(KeptPlan { id, heading, entry: Vec::new(), changes: Arc::default(), is_revoked: false, is_redacted: false })
    }

    /// A copy of a plan that the caller may change.
    pub(super) fn open(&self, id: &str) -> Result<KeptPlan> {
        let plan = require_own(self.caller, &self.sight, id)?;
        require_unapplied(plan).map(|()| KeptPlan::clone(plan))
    }

    /// Checks a change that is being added, and fixes the id of the node that it creates.
    pub(super) fn admit(&self, mut change: Change) -> Result<Change> {
        let random = random_hex::<5>().map_err(refusal)?;
        change.command.fix_id(|node_type| format!("{node_type}-{random}"));
        if let Some((_, fields)) = change.command.hire().filter(|_| change.send_mail) {
            require_mail_server(self.caller.context().config.mail.is_some())?;
            if !matches!(fields.set.iter().rfind(|(field, _)| *field == Field::Email), Some((_, Input::Text(_)))) {
                return Err(Refusal::invalid("sendMail needs the person's email"));
            }
        }
        Ok(change)
    }

    /// Gives the plan these changes, which start from `before`. If they are other ones, it is a draft again.
    pub(super) fn set_changes(&mut self, plan: &mut KeptPlan, changes: Vec<Change>, before: &View) -> Result<()> {
        limits::check_changes(changes.len())?;
        let stored =
            |Change { command, send_mail }: &Change| StoredChange { command: command.clone(), send_mail: *send_mail };
        let stored: Vec<StoredChange> = changes.iter().map(stored).collect();
        let bytes = to_json(&stored).map_err(refusal)?;
        if plans::digest(&bytes) == plan.heading.digest {
            return Ok(());
        }
        plan.heading.hold(&bytes);
        limits::check_plan(plan)?;
        // What is stored and cannot be read back would keep the store from opening.
        if serde_json::from_slice::<Vec<StoredChange>>(&bytes).is_err() {
            return Err(Refusal::invalid(
                "a change holds a number that is not finite, or JSON that is nested too deep",
            ));
        }
        plan.changes = changes.into();
        plan.heading.needs = self.needs(plan, before)?;
        self.require_limits_kept(plan, before)?;
        plan.heading.within = self.within();
        plan.heading.make_draft();
        self.edits.push(Edit::put(Table::Plans, plans::changes_key(&self.caller.tenant.id, &plan.id), Some(bytes)));
        Ok(())
    }

    /// Refused if the caller could not make one of the changes.
    fn needs(&self, plan: &KeptPlan, before: &View) -> Result<Rights> {
        // A change to an unknown group is a slip, unless that may be a role which another plan creates.
        let creates_group = |command: &Command| matches!(command, Command::CreateGroup { .. });
        let may_be_role = self.sight.book.plans.iter().any(|other| {
            other.heading.state != PlanState::Applied
                && other.heading.needs.policy
                && other.commands().any(creates_group)
        });
        let mut unknown = self.caller.rights();
        unknown.policy &= may_be_role || !unknown.directory;
        let each = Draft::new(before.clone(), self.now, Rights::ALL).rights_needed(plan.commands(), unknown);
        for (index, needs) in each.iter().enumerate() {
            require_rights(self.caller, *needs, "this change").map_err(|refusal| refusal.at(index))?;
        }
        Ok(each.into_iter().fold(Rights { directory: false, policy: false }, Rights::with))
    }

    /// Refused if a change names a private field that the caller may not set, or would now reach outside their units.
    fn require_limits_kept(&self, plan: &KeptPlan, before: &View) -> Result<()> {
        let hidden = self.present().hidden_fields();
        if let Some(index) = hidden.and_then(|hidden| plan.commands().position(|command| command.gives_any(hidden))) {
            let why = "this change sets a private field, which needs the PRIVATE scope";
            return Err(Refusal::new(Code::Forbidden, why).at(index));
        }
        if hidden.is_none() && self.caller.within().is_none() {
            return Ok(());
        }
        let problems = self.caller.draft(before.clone(), self.now).try_plan(plan.commands(), None);
        problems.into_iter().find(|problem| problem.code == Code::Forbidden).map_or(Ok(()), Err)
    }

    /// Schedules the plan in the caller's name, unless it would fail then.
    pub(super) fn book(&self, plan: &mut KeptPlan, at: Time) -> Result<()> {
        if at <= self.now {
            let [at, now] = [at, self.now].map(spell_time);
            return Err(Refusal::invalid(format!(
                "{at} is not in the future, as the time here is {now}; apply the plan now"
            )));
        }
        let bookings = self.sight.book.plans.iter().filter_map(|other| other.heading.booking.as_ref());
        let last_turn = bookings.map(|booking| booking.turn).max().unwrap_or(0);
        // Asking for the same time again must not put it behind the plans that build on it.
        let own = plan.heading.booking.as_ref().filter(|booking| booking.at == at);
        let turn = own.map_or(last_turn + 1, |booking| booking.turn);
        let (by, token, within) = (self.signature(), self.caller.token().map(str::to_owned), self.within());
        let Authority { rights, private, own_person, sign_in_key, .. } = self.caller.authority();
        let (keeps_own, sign_in_key) = (own_person.is_some(), sign_in_key.map(|key| key.name().into_owned()));
        plan.heading.make_draft();
        plan.heading.booking = Some(Booking { at, turn, by, token, rights, private, within, keeps_own, sign_in_key });
        (plan.heading.state, plan.is_revoked) = (PlanState::Scheduled, false);

        let conflict = |why: &str| {
            Refusal::new(Code::Conflict, format!("plan {} would fail at {}; {why}", plan.id, spell_time(at)))
        };
        let tried_after =
            |others: &Forecast| others.replacing(&plan.id, Some(Arc::new(plan.clone()))).trial(plan, self.now);
        let trial = tried_after(&self.sight.forecast)?;
        if let Some(first) = trial.problems.first() {
            let place = first.index.map(|index| format!("change {index}: ")).unwrap_or_default();
            let mut refusal = conflict(&(place + &spell_problems(&trial.problems)));
            refusal.index = first.index;
            return Err(refusal);
        }
        if self.sight.book.scheduled().any(|(other, _)| self.sight.get(&other.id).is_none()) {
            let all = self.caller.tenant.forecast(self.present().revision(), &self.sight.book, &Clearance::ALL);
            if !tried_after(&all)?.problems.is_empty() {
                return Err(conflict("an earlier plan, which this token may not see, is in its way"));
            }
        }
        plan.heading.needs = self.needs(plan, &trial.before)?;
        Ok(())
    }

    pub(super) fn save(&mut self, plan: &KeptPlan) -> Result<()> {
        let book = self.sight.book.clone();
        if book.get(&plan.id).is_some_and(|held| held.heading == plan.heading) {
            return Ok(());
        }
        limits::check_plan(plan)?;
        limits::make_room(&book, plan)?.into_iter().for_each(|id| self.delete_entries(id));
        let key = plans::heading_key(&self.caller.tenant.id, &plan.id);
        self.edits.push(Edit::put(Table::Plans, key, Some(to_json(&plan.heading).map_err(refusal)?)));
        self.warn_of_others(&plan.id, Some(plan))
    }

    pub(super) fn delete(&mut self, id: &str) -> Result<()> {
        self.delete_entries(id);
        self.warn_of_others(id, None)
    }

    /// Drops all that was to be stored.
    pub(super) fn discard(&mut self) {
        self.edits.clear();
    }

    fn delete_entries(&mut self, id: &str) {
        let keys = [plans::heading_key, plans::changes_key].map(|key| key(&self.caller.tenant.id, id));
        self.edits.extend(keys.map(|key| Edit::put(Table::Plans, key, None)));
    }

    /// Names the scheduled plans that will fail, or link someone who is disabled, once this one is as given.
    fn warn_of_others(&mut self, id: &str, plan: Option<&KeptPlan>) -> Result<()> {
        let date = |plan: &KeptPlan| Some(plan.schedule().filter(|_| plan.heading.state == PlanState::Scheduled)?.at);
        let dates = [self.sight.get(id).map(|held| &**held), plan].into_iter().flatten().filter_map(date);
        let Some(first) = dates.min() else { return Ok(()) };
        if !self.sight.book.scheduled().any(|(other, booking)| other.id != id && booking.at >= first) {
            return Ok(());
        }
        let after = self.sight.forecast.replacing(id, plan.cloned().map(Arc::new));
        self.warnings.extend(newly_harmed(&self.sight.forecast, &after, Some(id), self.now)?);
        Ok(())
    }
}
