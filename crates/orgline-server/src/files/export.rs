//! `GET /export`.

use crate::{
    Failure, Gateway,
    failure::respond,
    gateway::off_thread,
    headers::{REVISION, attachment},
    parameters::Parameters,
};
use axum::{
    body::Bytes,
    extract::State,
    http::{HeaderMap, StatusCode},
    response::Response,
};
use jiff::Timestamp;
use orgline_core::{Code, Refusal, View};
use orgline_engine::{ExportFormat, Scope, Session, export};

pub(super) async fn download(
    State(gateway): State<Gateway>,
    mut parameters: Parameters,
    headers: HeaderMap,
) -> Result<Response, Failure> {
    let session = gateway.sign_in(&headers).await?;
    session.require(Scope::Read)?;
    let format = parameters.text("format")?.map_or(Ok(ExportFormat::Json), |name| name.parse())?;
    let (unit, at) = (parameters.text("unit")?, parameters.text("at")?);
    parameters.finish("format, unit and at")?;

    let permit = gateway.exports.permit(gateway.settings().request_timeout).await?;
    let view = at.map_or_else(|| Ok(session.view()), |at| view_at(&session, &at))?;
    let revision = view.revision();
    let file = off_thread(move || {
        let _permit = permit;
        export(&view, format, unit.as_deref())
    });
    let mut response = respond(StatusCode::OK, format.media_type(), Bytes::from(file.await??));
    response.headers_mut().insert(REVISION, revision.into());
    Ok(attachment(response, &format!("{}-r{revision}.{}", session.tenant(), format.extension())))
}

fn view_at(session: &Session, at: &str) -> Result<View, Refusal> {
    if let Ok(revision) = at.parse() {
        let view = session.view_at(revision)?;
        return view.ok_or_else(|| Refusal::new(Code::NotFound, format!("there is no revision {revision} yet")));
    }
    // An offset's plus sign arrives as a space unless the caller escaped it.
    let time = at.parse::<Timestamp>().or_else(|_| at.replace(' ', "+").parse());
    let time =
        time.map_err(|_| Refusal::invalid("at must be a revision, or a time with its offset: 2026-03-31T14:00:00Z"))?;
    session.view_at_time(time.as_microsecond())
}
