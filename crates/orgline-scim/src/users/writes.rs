//! Creates, changes and deletes a user.
//!
//! Creating a user who was erased or merged away gets 409 only if SCIM created them, with that same `userName`,
//! `externalId` and name.

use super::{
    change::Change,
    editing::{patched, replaced},
    links,
    memo::Memo,
    user::{User, Values},
};
use crate::{Error, ResourceType, Result, Root, ids, patch::Operation};
use orgline_core::{Command, Draft, Field, Fields, Input, NodeNo, NodeType::Person, View};

pub(crate) fn create(draft: &mut Draft, root: &Root, operations: &[Operation]) -> Result<String> {
    let values = patched(&Values::new(), operations)?;
    if let Some(person) = values.get("userName").and_then(|login| awaiting_login(draft.view(), login.as_str()?)) {
        return link(draft, root, person, operations);
    }
    let change = Change::between(draft, root, None, Values::new(), values)?;
    let fields = change.fields(draft, Memo::default())?;
    // Every reader sees the id, so no private value goes into it.
    let private = draft.view().private_fields();
    let open = |key, field| change.text(key).filter(|_| !private.covers(&field));
    let name = change.name(draft.view());
    let texts = [open("userName", Field::Login), open("externalId", Field::ExternalId), Some(&name)];
    let id = ids::new_id(draft.view(), ResourceType::User, &texts)?;

    let command = Command::CreatePerson {
        id: Some(id.clone()),
        unit: change.unit.map(|unit| ids::own_id(draft.view(), unit)),
        job_title: change.text("title").map(String::from),
        fields: ids::with_origin(fields, &id),
    };
    let person = ids::create(draft, &command)?;
    links::set_manager(draft, person, change.text("manager")).map(|()| id)
}

/// The enabled person who has that address and no login, as one from a staff file may. No client can find them by
/// `userName`, and a second record would split their links.
fn awaiting_login(view: &View, login: &str) -> Option<NodeNo> {
    let is_free = view.find_by_login(login) == Ok(None);
    let holder = view.find_by_email(login).ok()??;
    (is_free && view.is_enabled(holder) && view.visible(holder).get(&Field::Login).is_none()).then_some(holder)
}

fn link(draft: &mut Draft, root: &Root, person: NodeNo, operations: &[Operation]) -> Result<String> {
    replace(draft, root, person, operations)?;
    // They have signed in by their id until now.
    let fields = Fields::default().with(Field::SignsInById, Input::Flag(true));
    draft.decide(&Command::UpdatePerson { id: ids::own_id(draft.view(), person), fields })?;
    Ok(ids::id_of(draft.view(), person))
}

pub(crate) fn replace(draft: &mut Draft, root: &Root, person: NodeNo, operations: &[Operation]) -> Result<()> {
    update(draft, root, person, |before, memo| {
        let mut after = replaced(before, operations, |key| memo.filled.contains(key))?;
        if let Some(active) = before.get("active") {
            after.entry("active").or_insert(active.clone());
        }
        Ok(after)
    })
}

pub(crate) fn patch(draft: &mut Draft, root: &Root, person: NodeNo, operations: &[Operation]) -> Result<()> {
    update(draft, root, person, |before, _| patched(before, operations))
}

/// Their reports go to their own manager, who has stood in for them since they were disabled.
pub(crate) fn delete(draft: &mut Draft, person: NodeNo) -> Result<()> {
    draft.hand_over_reports(person, draft.view().manager(person))?;
    draft.decide(&Command::RemovePerson { id: ids::own_id(draft.view(), person) })?;
    Ok(())
}

/// For a request that was refused. A client sends a refused value again with each later change, so it would
/// otherwise keep a leaver enabled for good.
pub(crate) fn disable_despite(mut error: Error, draft: &mut Draft, id: &str) -> Error {
    let Some(person) = ids::find(draft.view(), Person, id) else { return error };
    let Some(user) = User::of(draft.view(), person).filter(|_| draft.view().is_enabled(person)) else { return error };
    let mut fields = Fields::default().with(Field::Disabled, Input::Flag(true));
    if !draft.is_locked(Person, &Memo::field()) {
        let memo = Memo { deactivated: true, removed_active: None, ..user.memo().clone() };
        fields.set.push(memo.to_field());
    }
    if draft.decide(&Command::UpdatePerson { id: ids::own_id(draft.view(), person), fields }).is_ok() {
        error.detail += "; the user was disabled all the same, and nothing else changed";
    }
    error
}

fn update(
    draft: &mut Draft,
    root: &Root,
    person: NodeNo,
    edit: impl FnOnce(&Values, &Memo) -> Result<Values>,
) -> Result<()> {
    let Some(user) = User::of(draft.view(), person) else { return Ok(()) };
    let (before, memo) = (user.values(), user.memo().clone());
    let after = edit(&before, &memo)?;
    let change = Change::between(draft, root, Some(person), before, after)?;
    let fields = change.fields(draft, memo)?;
    draft.decide(&Command::UpdatePerson { id: ids::own_id(draft.view(), person), fields })?;

    if let Some(unit) = change.unit {
        links::move_to(draft, person, unit)?;
    }
    if change.differs("title") {
        links::set_title(draft, person, change.text("title"))?;
    }
    if change.differs("manager") {
        links::set_manager(draft, person, change.text("manager"))?;
    }
    Ok(())
}
