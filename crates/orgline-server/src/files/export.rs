//! `GET /export`.

use crate::{
    Failure, Gateway,
    failure::respond,
    gateway::off_thread,
    headers::{REVISION, WARNING, attachment},
    parameters::{Day, Parameters},
};
use axum::{
    body::Bytes,
    extract::State,
    http::{HeaderMap, HeaderValue, StatusCode},
    response::Response,
};
use orgline_core::{Moment, Refusal, Time, View, Warning};
use orgline_engine::{ExportFormat, Scope, Session, export};

pub(super) async fn download(
    State(gateway): State<Gateway>,
    mut parameters: Parameters,
    headers: HeaderMap,
) -> Result<Response, Failure> {
    let session = gateway.sign_in(&headers).await?;
    session.require(Scope::Read)?;
    let format = parameters.text("format")?.map_or(Ok(ExportFormat::Json), |name| name.parse())?;
    let (unit, at) = (parameters.text("unit")?, parameters.moment("at", Day::End)?);
    let effective = parameters.time("effective", Day::End)?;
    parameters.finish("format, unit, at and effective")?;

    let permit = gateway.exports.permit(gateway.settings().request_timeout).await?;
    let (view, warning) = view_at(&session, at, effective).await?;
    let revision = view.revision();
    let file = off_thread(move || {
        let _permit = permit;
        export(&view, format, unit.as_deref())
    });
    let mut response = respond(StatusCode::OK, format.media_type(), Bytes::from(file.await??));
    response.headers_mut().insert(REVISION, revision.into());
    if let Some(warning) = warning.and_then(|warning| HeaderValue::try_from(warning.message).ok()) {
        response.headers_mut().insert(WARNING, warning);
    }
    Ok(attachment(response, &format!("{}-r{revision}.{}", session.tenant(), format.extension())))
}

/// The directory to export, and a warning if it is empty because the history had not begun, or lacks a plan that would
/// fail.
async fn view_at(
    session: &Session,
    at: Option<Moment>,
    effective: Option<Time>,
) -> Result<(View, Option<Warning>), Refusal> {
    let present = session.view();
    match (at, effective) {
        (None, None) => Ok((present, None)),
        (known, Some(time)) => {
            let known = known.map_or_else(|| Ok(present.clone()), |moment| present.past()?.recorded(moment))?;
            session.effective(&known, time).await.map(|(state, warnings)| (state, warnings.into_iter().next()))
        }
        (Some(Moment::Time(time)), None) => Ok((present.past()?.at_time(time), present.past()?.before_history(time))),
        (Some(revision), None) => Ok((present.past()?.recorded(revision)?, None)),
    }
}
