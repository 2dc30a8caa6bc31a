//! `GET /report/access`, `/report/members` and `/report/changes`.

use crate::{
    Failure, Gateway,
    failure::respond,
    gateway::off_thread,
    headers::{REVISION, attachment},
    parameters::{Day, Parameters},
};
use axum::{
    body::Bytes,
    extract::{Path, State},
    http::{HeaderMap, StatusCode},
    response::Response,
};
use orgline_core::{AccessCheck, Code, Holding, NodeRef, Refusal};
use orgline_engine::{ChangeFilter, ExportFormat, ReportTopic, When};

const SHARED: &str = "format, from, to, at and effective";

pub(super) async fn download(
    State(gateway): State<Gateway>,
    Path(name): Path<String>,
    mut parameters: Parameters,
    headers: HeaderMap,
) -> Result<Response, Failure> {
    let session = gateway.sign_in(&headers).await?;
    // Before a permit is taken, so that a caller who may not read it holds up nobody.
    session.view().past()?;
    let format = parameters.text("format")?.map_or(Ok(ExportFormat::Csv), |name| name.parse())?;
    let (from, to) = (parameters.moment("from", Day::Start)?, parameters.moment("to", Day::End)?);
    let when = When::of(from, to, parameters.moment("at", Day::End)?, parameters.time("effective", Day::End)?)?;
    let topic = topic(&name, parameters)?;

    let permit = gateway.exports.permit(gateway.settings().request_timeout).await?;
    let report = session.report(topic, when).await?;
    let revision = report.last_revision;
    let file = off_thread(move || {
        let _permit = permit;
        report.to_file(format)
    });
    let mut response = respond(StatusCode::OK, format.media_type(), Bytes::from(file.await??));
    response.headers_mut().insert(REVISION, revision.into());
    Ok(attachment(response, &format!("{}-{name}-r{revision}.{}", session.tenant(), format.extension())))
}

fn topic(name: &str, mut parameters: Parameters) -> Result<ReportTopic, Refusal> {
    let needed = |name: &str| Refusal::invalid(format!("this report needs the parameter {name}"));
    let (topic, own) = match name {
        "access" => {
            let namespace = parameters.text("namespace")?.ok_or_else(|| needed("namespace"))?;
            let resource = parameters.text("resource")?.ok_or_else(|| needed("resource"))?;
            let check = AccessCheck::new(&namespace, &resource, parameters.text("action")?.as_deref());
            (ReportTopic::Holders(Holding::Access(check)), "namespace, resource, action")
        }
        "members" => {
            let node = node(&mut parameters)?.ok_or_else(|| needed("node"))?;
            (ReportTopic::Holders(Holding::Membership(node)), "node")
        }
        "changes" => {
            let mut filter = ChangeFilter::default();
            filter.node = node(&mut parameters)?;
            filter.under = parameters.text("under")?;
            filter.actor = parameters.text("actor")?;
            filter.event_types =
                parameters.text("event")?.iter().flat_map(|all| all.split(',')).map(String::from).collect();
            (ReportTopic::Changes(filter), "node, under, actor, event")
        }
        _ => {
            return Err(Refusal::new(Code::NotFound, "there is no such report; there are access, members and changes"));
        }
    };
    parameters.finish(&format!("{own}, {SHARED}")).map(|()| topic)
}

fn node(parameters: &mut Parameters) -> Result<Option<NodeRef>, Refusal> {
    let unreadable = || Refusal::invalid("the parameter node must be unit:ID, group:ID or person:ID");
    parameters.text("node")?.map(|key| NodeRef::from_key(&key).ok_or_else(unreadable)).transpose()
}
