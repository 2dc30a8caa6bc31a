//! Just enough of WeCom, on loopback, for a source with one department.

use crate::{Provider, SourceSettings, WeComSettings};
use axum::{Json, Router, extract::State, http::Uri};
use serde_json::{Value, json};
use std::sync::Arc;
use tokio::sync::Mutex;

pub(super) const SECRET: &str = "a-very-recognisable-secret";

#[derive(Default)]
pub(super) struct Company {
    /// They are p0, p1 and so on.
    pub(super) people: usize,
    /// The error code with which the list of people comes.
    pub(super) error: i64,
    pub(super) tokens_given: usize,
    pub(super) pulls: usize,
}

/// Calls wait while the company is locked.
pub(super) async fn start(people: usize) -> (Arc<Mutex<Company>>, SourceSettings) {
    let company = Arc::new(Mutex::new(Company { people, ..Company::default() }));
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let mut settings = WeComSettings::new("corp", SECRET);
    settings.base_url = Some(format!("http://{}", listener.local_addr().unwrap()));
    tokio::spawn(axum::serve(listener, Router::new().fallback(answer).with_state(company.clone())).into_future());
    (company, SourceSettings::new("hq", Provider::WeCom(settings)))
}

async fn answer(State(company): State<Arc<Mutex<Company>>>, uri: Uri) -> Json<Value> {
    let mut company = company.lock().await;
    let root = json!({ "id": 1, "parentid": 0, "name": "Acme" });
    Json(match uri.path() {
        "/cgi-bin/gettoken" if uri.query().unwrap().ends_with(SECRET) => {
            company.tokens_given += 1;
            json!({ "errcode": 0, "access_token": "token", "expires_in": 7200 })
        }
        "/cgi-bin/department/simplelist" => {
            company.pulls += 1;
            json!({ "errcode": 0, "department_id": [root] })
        }
        "/cgi-bin/department/get" => json!({ "errcode": 0, "department": root }),
        "/cgi-bin/user/list" => {
            let user = |n| json!({ "userid": format!("p{n}"), "name": format!("Person {n}"), "department": [1] });
            json!({ "errcode": company.error, "userlist": (0..company.people).map(user).collect::<Vec<_>>() })
        }
        _ => json!({ "errcode": 40001 }),
    })
}
