//! `POST /import`, and `POST /import/columns`, which only shows how the file would be read.

use crate::{
    Failure, Gateway,
    body::require_plain,
    failure::{JSON, respond, status_of},
    headers::REVISION,
    parameters::{Day, Parameters},
};
use axum::{
    body::Body,
    extract::State,
    http::{HeaderMap, StatusCode},
    response::Response,
};
use orgline_core::Refusal;
use orgline_engine::{Document, ImportFailure, ImportOptions, Imported, Session, WriteOptions};
use orgline_graphql::Answer;
use serde_json::json;
use std::sync::Arc;
use tokio::sync::OwnedSemaphorePermit;

/// A file that has arrived, and what was asked for with it.
struct Upload {
    session: Session,
    file: Vec<u8>,
    options: ImportOptions,
    write: WriteOptions,
    is_job: bool,
    /// To hold for as long as the file is in memory.
    permit: OwnedSemaphorePermit,
}

async fn receive(
    gateway: &Gateway,
    mut parameters: Parameters,
    headers: &HeaderMap,
    body: Body,
) -> Result<Upload, Failure> {
    let session = gateway.sign_in(headers).await?;
    session.require_writer()?;
    let is_job = parameters.flag("job")?;
    let offset = parameters.offset_of("effectiveAt");
    let write = write_options(&mut parameters)?;
    let mut options = ImportOptions::from_pairs(parameters.rest())?;
    // A file's dates have no zone, so they are compared with the day as the caller wrote it.
    options.now = write.effective_at.map(|time| time + offset);
    require_plain(headers)?;

    let permit = gateway.imports.permit(gateway.settings().request_timeout).await?;
    let file = gateway.read_file(body).await?;
    Ok(Upload { session, file, options, write, is_job, permit })
}

pub(super) async fn columns(
    State(gateway): State<Gateway>,
    parameters: Parameters,
    headers: HeaderMap,
    body: Body,
) -> Result<Response, Failure> {
    let Upload { session, file, options, permit, .. } = receive(&gateway, parameters, &headers, body).await?;
    let preview = session.preview_file(file, options).await?;
    drop(permit);
    Ok(respond(StatusCode::OK, JSON, json!(preview).to_string()))
}

pub(super) async fn upload(
    State(gateway): State<Gateway>,
    parameters: Parameters,
    headers: HeaderMap,
    body: Body,
) -> Result<Response, Failure> {
    let Upload { session, file, options, write, is_job, permit } =
        receive(&gateway, parameters, &headers, body).await?;
    let file = Document::File(file);
    if is_job {
        let job = session.start_import(file, options, write).await?.id;
        let answer = respond(StatusCode::ACCEPTED, JSON, json!({ "job": job }).to_string());
        tokio::spawn(async move {
            session.finished_job(&job).await.ok();
            drop(permit);
        });
        return Ok(answer);
    }
    Ok(session.import(file, options, write, Arc::new(|_, _| ())).await.map_or_else(refused, imported))
}

fn write_options(parameters: &mut Parameters) -> Result<WriteOptions, Refusal> {
    let mut options = WriteOptions::default();
    options.reason = parameters.text("reason")?;
    options.dry_run = parameters.flag("dryRun")?;
    options.expected_revision = parameters.revision("expectedRevision")?;
    options.unchanged_since = parameters.revision("unchangedSince")?;
    options.idempotency_key = parameters.text("idempotencyKey")?;
    options.effective_at = parameters.time("effectiveAt", Day::Start)?;
    Ok(options)
}

fn imported(Imported { outcome, report, .. }: Imported) -> Response {
    let body = json!({ "revision": outcome.revision, "committed": outcome.commit.is_some(), "report": report });
    let mut response = respond(StatusCode::OK, JSON, body.to_string());
    response.headers_mut().insert(REVISION, outcome.revision.into());
    response
}

fn refused(ImportFailure { refusal, report, .. }: ImportFailure) -> Response {
    let status = if report.is_some() { StatusCode::UNPROCESSABLE_ENTITY } else { status_of(refusal.code) };
    respond(status, JSON, json!({ "errors": Answer::from(refusal).errors(), "report": report }).to_string())
}
