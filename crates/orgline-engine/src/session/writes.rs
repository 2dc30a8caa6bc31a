//! Asking for changes.

use super::Session;
use crate::{
    context::Result,
    import::{self, Document, ImportFailure, Imported, Progress},
    jobs::Job,
    plans,
    tenant::{Asked, Change, WriteOptions, Writing, Written},
};
use orgline_core::{PrivateFields, Revision};
use orgline_exchange::{FilePreview, ImportOptions};
use serde::{Serialize, de::DeserializeOwned};

impl Session {
    /// Makes all these changes as one commit, or none. It returns once the commit is durable and readable.
    /// A dry run also warns of the scheduled plans that it would harm.
    pub async fn write<C: Into<Change>>(
        &self,
        changes: impl IntoIterator<Item = C>,
        options: WriteOptions,
    ) -> Result<Written> {
        let changes = changes.into_iter().map(Into::into).collect();
        plans::previewing_plans(&self.0.caller, options.dry_run, self.0.caller.write(changes, options)).await
    }

    /// Writes whatever `work` decides on the draft, as one commit under the name `command`.
    ///
    /// Other writes wait while it runs. It runs again if another gateway commits first, and not at all for an
    /// idempotent retry, which must come with the same `input` and gets back what `work` returned the first time.
    /// For a back-dated write it may first run on the directory of that date, and that outcome is dropped.
    pub async fn write_with<T: Serialize + DeserializeOwned>(
        &self,
        command: &'static str,
        input: &[u8],
        options: WriteOptions,
        work: impl FnMut(&mut Writing) -> Result<T> + Send + 'static,
    ) -> Result<(Written, T)> {
        let asked = Asked::Bytes { pinned: input, first: input };
        self.0.caller.write_with(command, asked, options, work).await
    }

    /// A new commit that undoes that one. Needs AUDIT, and the scopes of what it changes.
    pub async fn revert(&self, revision: Revision, options: WriteOptions) -> Result<Written> {
        plans::previewing_plans(&self.0.caller, options.dry_run, self.0.caller.revert(revision, options)).await
    }

    /// Makes these the fields that only PRIVATE sees and sets, in the past too. Needs ADMIN.
    pub async fn set_private_fields(&self, fields: PrivateFields, options: WriteOptions) -> Result<Written> {
        plans::warning_of_plans(&self.0.caller, None, self.0.caller.set_private_fields(fields, options)).await
    }

    /// Removes a person and destroys their personal data in all of history, down to the store's bytes. Needs ADMIN.
    /// Someone who is only in plans is erased from those, with no commit.
    pub async fn erase_person(&self, id: &str, options: WriteOptions) -> Result<Written> {
        plans::erase_person(&self.0.caller, id, options).await
    }

    /// The same for many, in one commit and one rewrite of the store. An id that is erased already gets a warning.
    pub async fn erase_people(&self, ids: Vec<String>, options: WriteOptions) -> Result<Written> {
        plans::erase_people(&self.0.caller, ids, options).await
    }

    /// Adds and updates what the document holds, as one commit. It removes no node, and a second run stores nothing.
    /// With [`ImportOptions::full`], it also ends what the document lacks.
    pub async fn import(
        &self,
        document: Document,
        options: ImportOptions,
        write: WriteOptions,
        progress: Progress,
    ) -> std::result::Result<Imported, ImportFailure> {
        import::import(&self.0.caller, document, options, write, progress).await
    }

    /// The same as a job in the background.
    pub async fn start_import(&self, document: Document, options: ImportOptions, write: WriteOptions) -> Result<Job> {
        import::start_import(&self.parts().jobs, &self.0.caller, document, options, write).await
    }

    /// The columns of a file, with their first values and what an import would read them as. It stores nothing.
    pub async fn preview_file(&self, file: Vec<u8>, options: ImportOptions) -> Result<FilePreview> {
        import::preview_file(&self.0.caller, file, options).await
    }

    /// The job with that id. It is seen by whoever may start it.
    pub async fn job(&self, id: &str) -> Result<Option<Job>> {
        self.parts().jobs.find(&self.0.caller, id).await
    }

    /// Waits for the job to end.
    pub async fn finished_job(&self, id: &str) -> Result<Job> {
        self.parts().jobs.finished(&self.0.caller, id).await
    }
}
