//! Keeping what an import would do as a plan.
//!
//! When a second import replaces the changes, a new node keeps its generated id as long as its name, parent and
//! identifiers are the same.

use super::{editor::Editor, transaction::edit};
use crate::{
    access::Caller,
    context::Result,
    stored::plans::{PlanState, digest},
    tenant::{Change, KeptPlan, WriteOptions, Written},
};
use orgline_core::{Code, Command, Draft, NodeNo, NodeType, Refusal, Warning, spell_time};

/// Has `decide` work on a draft, and keeps its commands as the plan of that name. It gives the people to welcome.
///
/// With `effective_at`, the draft is the directory as it will be then, and the plan is scheduled for then. The answer
/// is that of a dry run, with the plan's id if it was stored.
pub(crate) async fn draft_from_file(
    caller: &Caller,
    name: String,
    options: WriteOptions,
    mut decide: impl FnMut(&mut Draft) -> Result<Vec<NodeNo>> + Send + 'static,
) -> Result<(Written, Option<String>)> {
    let work = move |editor: &mut Editor| {
        let revision = editor.present().revision();
        check_options(&options, editor)?;
        let mut plan = named(editor, &name)?;
        let was_scheduled = plan.heading.state == PlanState::Scheduled;
        let before = match options.effective_at {
            Some(at) => editor.sight.forecast.replacing(&plan.id, None).at(at, editor.now)?,
            None => editor.present().clone(),
        };
        let time = options.effective_at.unwrap_or(editor.now);
        let mut draft = editor.caller.draft(before.clone(), time);
        // The same file then gives the same ids.
        draft.start_recording(&digest(plan.id.as_bytes())[..6]);
        let welcomed = decide(&mut draft)?;
        draft.check_end()?;
        let changes = changes_of(&mut draft, &welcomed);

        editor.set_changes(&mut plan, changes, &before)?;
        (plan.heading.is_from_file, plan.heading.reason) = (true, options.reason.clone());
        if let Some(at) = options.effective_at {
            editor.book(&mut plan, at)?;
        }
        editor.save(&plan)?;
        if options.dry_run {
            editor.discard();
        }
        let decided = draft.finish();
        let mut written = Written::between(revision, decided.before, decided.after);
        if was_scheduled && plan.heading.state != PlanState::Scheduled {
            let message =
                format!("plan {} was scheduled, and with other changes it is a draft; schedule it again", plan.id);
            written.known_warnings.push(Warning::new("UNSCHEDULED", message));
        }
        Ok((written, (!options.dry_run).then_some(plan.id)))
    };
    let ((mut written, id), warnings) = edit(caller, work).await?;
    written.known_warnings.extend(warnings);
    Ok((written, id))
}

fn check_options(options: &WriteOptions, editor: &Editor) -> Result<()> {
    let latest = editor.present().revision();
    if let Some(expected) = options.expected_revision.filter(|expected| *expected != latest) {
        let why = format!("the write expected revision {expected}, but the latest is {latest}");
        return Err(Refusal::new(Code::Conflict, why));
    }
    if options.unchanged_since.is_some() {
        return Err(Refusal::invalid("a plan follows the present, so give unchangedSince when it is applied"));
    }
    if let Some(at) = options.effective_at.filter(|at| *at <= editor.now).map(spell_time) {
        return Err(Refusal::invalid(format!(
            "a plan cannot be scheduled for {at}, which has passed; give that date when it is applied"
        )));
    }
    Ok(())
}

/// The plan that an earlier import made under that name, so that a corrected file replaces it; or else a new one.
fn named(editor: &Editor, name: &str) -> Result<KeptPlan> {
    let mut open = editor.sight.plans().filter(|plan| plan.heading.state != PlanState::Applied);
    match open.find(|plan| plan.heading.name == name) {
        None => editor.new_plan(None, name),
        Some(plan) if plan.heading.is_from_file => editor.open(&plan.id),
        Some(plan) => {
            let why = format!(
                "plan {} has that name, and holds changes made by hand; remove it, or give another name",
                plan.id
            );
            Err(Refusal::new(Code::AlreadyExists, why))
        }
    }
}

/// `welcomed` is in order.
fn changes_of(draft: &mut Draft, welcomed: &[NodeNo]) -> Vec<Change> {
    let commands = draft.take_recorded();
    let is_welcomed = |command: &Command| {
        let person = command.hire().and_then(|(id, _)| draft.view().find(NodeType::Person, id));
        person.is_some_and(|person| welcomed.binary_search(&person).is_ok())
    };
    commands.into_iter().map(|command| Change { send_mail: is_welcomed(&command), command }).collect()
}
