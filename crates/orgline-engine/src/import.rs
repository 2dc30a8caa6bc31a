//! Importing a file as one commit or as a plan, at once or as a job.

use crate::{
    access::Caller,
    context::{Result, blocking},
    jobs::{Job, JobOutcome, JobProgress, Jobs},
    plans::{draft_from_file, previewing_plans},
    stored::jobs::JobKind,
    tenant::{Asked, WriteOptions, Writing, Written, require_mail_server},
};
use orgline_core::{Draft, Field, NodeNo, Refusal, Time, Warning, spell_time};
use orgline_exchange::{FilePreview, ImportOptions, Plan, Reading, Report, plan_import, preview, read, read_json};
use parking_lot::Mutex;
use std::{borrow::Cow, sync::Arc};

/// What to import.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Document {
    /// The bytes of a CSV, TSV, XLSX, XLS, ODS, LDIF or JSON file.
    File(Vec<u8>),
    Json(serde_json::Value),
}

/// Told the steps that an import has done and, once it is known, their total.
pub type Progress = Arc<dyn Fn(u64, Option<u64>) + Send + Sync>;

/// An import that went through.
#[derive(Clone)]
#[non_exhaustive]
pub struct Imported {
    pub outcome: Written,
    /// Its problems are those that were skipped.
    pub report: Report,
}

impl Imported {
    fn new(outcome: Written, mut report: Report) -> Imported {
        report.warnings.extend(outcome.known_warnings.iter().cloned());
        Imported { outcome, report }
    }
}

/// An import that stored nothing.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{refusal}")]
#[non_exhaustive]
pub struct ImportFailure {
    pub refusal: Refusal,
    /// When problems or a mass change refused it: all that it would have done, and how the file was read.
    pub report: Option<Box<Report>>,
}

impl From<Refusal> for ImportFailure {
    fn from(refusal: Refusal) -> ImportFailure {
        ImportFailure { refusal, report: None }
    }
}

/// A document that has been read. Reading is done before the writer is asked, so that other writes do not wait for it.
struct Import {
    reading: Reading,
    options: ImportOptions,
    effective_at: Option<Time>,
    progress: Progress,
    /// The latest attempt's report, and the refusal that it explains. A report can name people, so it stays out of what
    /// an idempotency key stores.
    attempt: Mutex<Option<(Report, Option<Refusal>)>>,
}

impl Import {
    fn plan(&self, draft: &mut Draft) -> Result<(Plan, Option<Refusal>)> {
        plan_import(draft, &self.reading, &self.options, &*self.progress)
    }

    /// A full file changes every date from its own until now, also those that later files are true of.
    fn out_of_order(&self, draft: &Draft) -> Option<Warning> {
        let date = self.effective_at.filter(|_| self.options.full && !draft.events().is_empty())?;
        let latest = draft.view().latest_given_date().filter(|latest| *latest > date)?;
        let message = format!(
            "the history holds later dates, up to {}, and this file changes those and the present too; load the later \
             files again, oldest first",
            spell_time(latest)
        );
        Some(Warning::new("OUT_OF_ORDER", message))
    }

    fn write(&self, writing: &mut Writing) -> Result<()> {
        self.decide(&mut writing.draft)?.into_iter().try_for_each(|person| writing.welcome(person))
    }

    /// Gives the people to welcome, in order.
    fn decide(&self, draft: &mut Draft) -> Result<Vec<NodeNo>> {
        let (Plan { mut report, created_people, .. }, refusal) = self.plan(draft)?;
        let (mut welcomed, mut unreachable) = (Vec::new(), 0);
        for person in created_people.into_iter().filter(|_| self.options.send_mail) {
            let profile = draft.view().profile(person);
            match profile.is_some_and(|profile| profile.text(&Field::Email).is_some() && !profile.disabled()) {
                true => welcomed.push(person),
                false => unreachable += 1,
            }
        }
        if unreachable > 0 {
            report.notes.push(format!("New people who are disabled or have no address get no mail: {unreachable}."));
        }
        report.warnings.extend(self.out_of_order(draft));
        *self.attempt.lock() = Some((report, refusal.clone()));
        refusal.map_or(Ok(welcomed), Err)
    }
}

/// What an idempotent retry must repeat: in the pinned encoding, and as the first release had it.
fn digests(document: &Document, options: &ImportOptions) -> [[u8; 32]; 2] {
    let contents = match document {
        Document::File(bytes) => Cow::Borrowed(bytes.as_slice()),
        Document::Json(json) => Cow::Owned(json.to_string().into_bytes()),
    };
    // Options that have their defaults are not among the pairs, so a new one changes no earlier digest.
    let pairs = options.to_pairs();
    let mut pinned = blake3::Hasher::new();
    let texts = pairs.iter().flat_map(|(name, value)| [name.as_bytes(), value.as_bytes()]);
    for bytes in texts.chain([&*contents]) {
        pinned.update(&(bytes.len() as u64).to_le_bytes()).update(bytes);
    }
    let mut first = blake3::Hasher::new();
    first.update(format!("{pairs:?}").as_bytes()).update(&contents);
    [pinned.finalize().into(), first.finalize().into()]
}

pub(crate) async fn import(
    caller: &Caller,
    document: Document,
    mut options: ImportOptions,
    write: WriteOptions,
    progress: Progress,
) -> std::result::Result<Imported, ImportFailure> {
    may_import(caller, &options)?;
    // A file's leaving dates are read as of the day that the file is true of.
    options.now.get_or_insert(write.effective_at.unwrap_or_else(|| caller.context().now()));
    let (has_key, effective_at) = (write.idempotency_key.is_some(), write.effective_at);
    let (import, [pinned, first]) = blocking(move || {
        let digests = if has_key { digests(&document, &options) } else { Default::default() };
        let reading = match &document {
            Document::File(bytes) => read(bytes, &options)?,
            Document::Json(json) => read_json(json, &options)?,
        };
        Ok((Arc::new(Import { reading, options, effective_at, progress, attempt: Mutex::default() }), digests))
    })
    .await?;

    let asked = Asked::Bytes { pinned: &pinned, first: &first };
    let attempt = import.clone();
    let written = match import.options.plan.clone() {
        Some(name) => plan_file(caller, name, write, attempt).await,
        None => {
            let is_dry_run = write.dry_run;
            let written = caller.write_with("import", asked, write, move |writing| attempt.write(writing));
            let written = previewing_plans(caller, is_dry_run, async { Ok(written.await?.0) }).await;
            written.map(|outcome| (outcome, None))
        }
    };
    let attempt = import.attempt.lock().take();
    match (written, attempt) {
        (Ok((outcome, plan)), Some((mut report, _))) => {
            report.plan = plan;
            // Freeing a large roster takes a while.
            drop(tokio::task::spawn_blocking(move || drop(import)));
            Ok(Imported::new(outcome, report))
        }
        // A retry was answered from its key, so the report is worked out again on what the first try saw.
        (Ok((outcome, _)), None) => {
            let mut draft = caller.draft(outcome.before.clone(), caller.context().now());
            Ok(Imported::new(outcome, blocking(move || import.plan(&mut draft)).await?.0.report))
        }
        (Err(refusal), attempt) => {
            let report = attempt.filter(|(_, why)| why.as_ref() == Some(&refusal)).map(|(report, _)| Box::new(report));
            Err(ImportFailure { refusal, report })
        }
    }
}

/// A plan holds the file's values from now on, so its private fields cannot wait until it is applied.
async fn plan_file(
    caller: &Caller,
    name: String,
    mut write: WriteOptions,
    import: Arc<Import>,
) -> Result<(Written, Option<String>)> {
    let draft = async |write: WriteOptions| {
        let import = import.clone();
        draft_from_file(caller, name.clone(), write, move |draft| import.decide(draft)).await
    };
    let (wanted, held) = (import.reading.private_fields(), caller.view().private_fields());
    if !write.dry_run && !wanted.iter().all(|field| held.covers(field)) {
        // A file that is refused must change nothing.
        draft(WriteOptions { dry_run: true, ..write.clone() }).await?;
        let options = WriteOptions { expected_revision: write.expected_revision, ..WriteOptions::default() };
        let revision = caller.add_private_fields(wanted.into(), options).await?.revision;
        write.expected_revision = write.expected_revision.map(|_| revision);
    }
    draft(write).await
}

/// The same as a job in the background.
pub(crate) async fn start_import(
    jobs: &Arc<Jobs>,
    caller: &Caller,
    document: Document,
    options: ImportOptions,
    write: WriteOptions,
) -> Result<Job> {
    may_import(caller, &options)?;
    let importer = caller.clone();
    let work = |progress: JobProgress| async move {
        let progress = Arc::new(move |done, total| progress.set(done, total));
        match import(&importer, document, options, write, progress).await {
            Ok(Imported { outcome, report }) => JobOutcome { written: Ok(outcome), report: Some(report) },
            Err(ImportFailure { refusal, report }) => JobOutcome { written: Err(refusal), report: report.map(|r| *r) },
        }
    };
    jobs.start(caller, JobKind::Import, work).await
}

pub(crate) async fn preview_file(caller: &Caller, file: Vec<u8>, options: ImportOptions) -> Result<FilePreview> {
    caller.require_writer()?;
    let view = caller.view();
    blocking(move || preview(&file, &options, &view)).await
}

fn may_import(caller: &Caller, options: &ImportOptions) -> Result<()> {
    caller.require_writer()?;
    if options.send_mail { require_mail_server(caller.context().config.mail.is_some()) } else { Ok(()) }
}
