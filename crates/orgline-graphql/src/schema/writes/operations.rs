//! The writes that stand alone: imports, undo, erasure, private fields and notices.

use super::{
    ToCommand, WriteOptions, engine_options,
    link_inputs::NoticeInput,
    node_inputs::IdInput,
    results::{ImportResult, Outcome, WriteResult},
};
use crate::{
    context::{One, Run},
    schema::{
        Result,
        admin::{ImportReport, Job},
        scalars::{JsonInput, Revision},
        session,
    },
};
use async_graphql::{Context, ID, InputObject, Object};
use orgline_core::PrivateFields;
use orgline_engine::{Document, ImportOptions};
use std::sync::Arc;

#[derive(Default)]
pub(in crate::schema) struct Operations;

#[Object]
impl Operations {
    /// Adds and updates from a JSON document in any shape that `orgline import` reads, as one commit. Removes no node.
    async fn import_json(
        &self,
        ctx: &Context<'_>,
        input: ImportJsonInput,
        options: Option<WriteOptions>,
    ) -> Result<Outcome<ImportResult>> {
        let (run, (document, how)) = (Run::of(ctx), input.parts());
        let importing = run.session.import(document, how, engine_options(options), Arc::new(|_, _| {}));
        let imported = run.budget.excused(importing).await.map_err(|failure| failure.refusal)?;
        let result = WriteResult::noted(ctx, imported.outcome).warning_of(imported.report.warnings.clone());
        Ok(Some(One(ImportResult { result, report: One(ImportReport(imported.report)) })))
    }

    /// The same as `importJson`, as a background job.
    async fn start_import(
        &self,
        ctx: &Context<'_>,
        input: ImportJsonInput,
        options: Option<WriteOptions>,
    ) -> Result<Option<One<Job>>> {
        let (document, how) = input.parts();
        Ok(Some(One(Job(session(ctx).start_import(document, how, engine_options(options)).await?))))
    }

    /// A new commit that undoes that one. CONFLICT when a later commit changed the same facts, or it needs erased data.
    /// Needs AUDIT and the scopes of what it changes.
    async fn revert(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The commit to undo.")] revision: Revision,
        options: Option<WriteOptions>,
    ) -> Result<Outcome<WriteResult>> {
        WriteResult::of(ctx, session(ctx).revert(revision.0, engine_options(options))).await?.alone()
    }

    /// Removes the person and destroys their personal data in all of history; their id becomes `erased-N`.
    /// An id means its latest holder, also one who was removed, with every earlier record that is plainly the same
    /// person. No sync brings them back. Someone who is only in plans is erased from those, with no commit. Needs
    /// ADMIN.
    async fn erase_person(
        &self,
        ctx: &Context<'_>,
        input: IdInput,
        options: Option<WriteOptions>,
    ) -> Result<Outcome<WriteResult>> {
        WriteResult::of(ctx, session(ctx).erase_person(&input.id, engine_options(options))).await?.alone()
    }

    /// The same for many people, in one commit and one rewrite of the store. An id that is erased already gets a
    /// warning. Needs ADMIN.
    async fn erase_people(
        &self,
        ctx: &Context<'_>,
        input: IdsInput,
        options: Option<WriteOptions>,
    ) -> Result<Outcome<WriteResult>> {
        let ids = input.ids.into_iter().map(String::from).collect();
        WriteResult::of(ctx, session(ctx).erase_people(ids, engine_options(options))).await?.alone()
    }

    /// Makes these the fields that only PRIVATE sees and sets, in the past too. None is at first. Needs ADMIN.
    async fn set_private_fields(
        &self,
        ctx: &Context<'_>,
        #[graphql(
            desc = "The whole list: a person's `email`, `mobile`, `phone`, `location`, `avatar`, `tags`, `externalId`, `login`, `attributes.KEY`, or `attributes.*` for every attribute."
        )]
        fields: Vec<String>,
        options: Option<WriteOptions>,
    ) -> Result<Outcome<WriteResult>> {
        let fields = PrivateFields::named(&fields)?;
        WriteResult::of(ctx, session(ctx).set_private_fields(fields, engine_options(options))).await?.alone()
    }

    /// Reaches everyone who is in that node at this revision, through the `notices` subscription.
    async fn publish_notice(
        &self,
        ctx: &Context<'_>,
        input: NoticeInput,
        options: Option<WriteOptions>,
    ) -> Result<Outcome<WriteResult>> {
        WriteResult::of(ctx, session(ctx).write([input.command()?], engine_options(options))).await?.alone()
    }
}

/// Names several people.
#[derive(InputObject)]
struct IdsInput {
    /// Their ids.
    ids: Vec<ID>,
}

/// A document to import.
#[derive(InputObject)]
struct ImportJsonInput {
    /// Nested trees, an export, SCIM resources, or the JSON of Keycloak, Authing, Everydo or WorkPlus.
    document: JsonInput,
    /// The id of the unit to put its roots under.
    under: Option<ID>,
    /// A problem refuses the whole import, unless this leaves out just that row or link and reports it.
    #[graphql(default)]
    skip_problems: bool,
    /// Sends a welcome mail to each new person. Refused when the server has no SMTP server set.
    #[graphql(default)]
    send_mail: bool,
    /// The document is everyone, within `under` if that is given: what it gives replaces what is held, and whoever it lacks is disabled.
    #[graphql(default)]
    full: bool,
    /// With `full`, goes on even if the document is empty or more than a fifth of the people would be disabled.
    #[graphql(default)]
    allow_mass_change: bool,
    /// In place of `under`, the name of the root to put its top units under. That is made if there is none.
    company: Option<String>,
    /// An earlier report's `savedMapping`, which says how to read its keys.
    mapping: Option<String>,
    /// Commits nothing, and keeps the changes as the plan of this name, in the place of one that an earlier import
    /// made. With an `effectiveAt` to come, the document is compared with the directory as it will be, and the plan is
    /// scheduled.
    plan: Option<String>,
    /// Keys of the document, or fields such as `mobile`, to make private in the same commit. Needs ADMIN, unless they
    /// are private already.
    private: Option<Vec<String>>,
}

impl ImportJsonInput {
    fn parts(self) -> (Document, ImportOptions) {
        let ImportJsonInput {
            document,
            under,
            skip_problems,
            send_mail,
            full,
            allow_mass_change,
            company,
            mapping,
            plan,
            private,
        } = self;
        let mut options = ImportOptions::default();
        (options.under, options.skip_problems, options.send_mail) = (under.map(String::from), skip_problems, send_mail);
        (options.full, options.allow_mass_change) = (full, allow_mass_change);
        (options.company, options.mapping, options.plan) = (company, mapping, plan);
        options.private = private.unwrap_or_default();
        (Document::Json(document.0), options)
    }
}
