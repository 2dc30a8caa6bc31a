//! WeCom, as its API pages describe it.

use super::{
    Mirror, assert_says, connector, pull,
    stand_in::{Fault, SECRET, StandIn, State, error},
};
use crate::sources::{Connector, Provider, WeComSettings};
use orgline_core::Field;
use serde_json::{Value, json};

fn answer(state: &mut State, path: &str, request: &Value) -> Value {
    let number = |name: &str| Value::from(request[name].as_str().and_then(|id| id.parse::<i64>().ok()));
    match path.strip_prefix("/cgi-bin/").unwrap_or_default() {
        "gettoken" if request["corpid"] != "corp" => error(40013),
        "gettoken" if request["corpsecret"] != SECRET => error(40001),
        "gettoken" => json!({ "errcode": 0, "access_token": state.token(), "expires_in": 7200 }),
        _ if request["access_token"] != state.token() => {
            json!({ "errcode": 42001, "errmsg": "expired", "department_id": [] })
        }
        "department/simplelist" => {
            let outline =
                |held: &Value| json!({ "id": held["id"], "parentid": held["parentid"], "order": held["order"] });
            let visible = state.departments.iter().filter(|held| state.sees(&held["id"]));
            json!({ "errcode": 0, "department_id": visible.map(outline).collect::<Vec<_>>() })
        }
        "department/get" if state.sees(&number("id")) => {
            json!({ "errcode": 0, "department": state.departments.iter().find(|held| held["id"] == number("id")) })
        }
        "user/list" if state.sees(&number("department_id")) => {
            let is_member = |user: &&Value| user["department"].as_array().unwrap().contains(&number("department_id"));
            json!({ "errcode": 0, "userlist": state.users.iter().filter(is_member).collect::<Vec<_>>() })
        }
        _ => error(60011),
    }
}

pub(super) async fn company(secret: &str) -> (StandIn, Connector) {
    // Children come before their parents.
    let departments = vec![
        json!({ "id": 4, "parentid": 1, "name": "仓储", "order": 99_999_000, "department_leader": [] }),
        json!({ "id": 9, "parentid": 1, "name": "采购", "order": 4_000_000_000_u32, "department_leader": ["qiaomu"] }),
        json!({ "id": 1, "parentid": 0, "name": "青禾", "order": 100_000_000, "department_leader": [] }),
    ];
    let users = vec![
        json!({ "userid": "HeLan", "name": "何岚", "department": [1], "status": 1, "direct_leader": [], "email": "he@example.com" }),
        json!({ "userid": "SuHe", "name": "苏禾", "department": [9], "order": [7], "status": 1 }),
        json!({ "userid": "QiaoMu", "name": "乔牧", "department": [4, 9], "order": [0, 3_000_000_000_u32], "status": 4,
            "is_leader_in_dept": [0, 1], "main_department": 9, "direct_leader": ["helan"], "position": "主管" }),
        json!({ "userid": "TanYuan", "name": "谭远", "department": [4, 9], "order": [], "is_leader_in_dept": [0], "status": 2 }),
        json!({ "userid": "WuTong", "name": "吴桐", "department": [4], "status": 5 }),
    ];
    let server = StandIn::start(State { departments, users, ..State::default() }, answer).await;
    let settings = WeComSettings { base_url: Some(server.url.clone()), ..WeComSettings::new("corp", secret) };
    (server, connector(&Provider::WeCom(settings)))
}

async fn mirrored() -> (StandIn, Connector, Mirror) {
    let ((server, connector), mut mirror) = (company(SECRET).await, Mirror::unguarded());
    assert_eq!(mirror.follow(&connector).await.people.created, 4, "someone who has left is not created");
    (server, connector, mirror)
}

#[tokio::test]
async fn the_whole_company_arrives() {
    let (_server, _, mirror) = mirrored().await;
    assert_eq!(mirror.children("1"), ["9", "4"], "larger order first");
    assert_eq!(mirror.members("9"), ["QiaoMu", "SuHe"], "larger order first");
    assert_eq!(mirror.seats("QiaoMu"), ["青禾/仓储", "青禾/采购 * chief"]);
    assert_eq!(mirror.superiors("QiaoMu"), ["HeLan"]);
    assert_eq!(mirror.seats("TanYuan").len(), 2);
    assert!(mirror.person("TanYuan").disabled() && !mirror.person("QiaoMu").disabled());
}

#[tokio::test]
async fn the_state_follows_and_neither_letter_case_nor_withheld_fields_change_anything() {
    let (server, connector, mut mirror) = mirrored().await;
    *server.state().user("HeLan") = json!({ "userid": "HELAN", "name": "HELAN", "department": [1], "email": "" });
    mirror.follow(&connector).await;
    assert_eq!(mirror.events, []);
    assert_eq!(mirror.field("HeLan", Field::Email).as_deref(), Some("he@example.com"));

    server.state().user("TanYuan")["status"] = 1.into();
    server.state().user("SuHe")["status"] = 5.into();
    server.state().users.push(json!({ "userid": "masked", "name": "masked", "department": [1] }));
    mirror.follow(&connector).await;
    assert_eq!(mirror.person("masked").name(), "masked");
    assert!(!mirror.person("TanYuan").disabled() && mirror.person("SuHe").disabled());
}

#[tokio::test]
async fn a_narrowed_range_changes_nothing() {
    let (server, connector, mut mirror) = mirrored().await;
    {
        let mut state = server.state();
        state.range = Some((vec![4], Vec::new()));
        *state.user("QiaoMu") = json!({ "userid": "QiaoMu", "department": [4], "order": [0], "direct_leader": [] });
    }
    let report = mirror.follow(&connector).await;
    assert_eq!(mirror.events, []);
    assert!(report.notes.iter().any(|note| note.contains("only a part")));
}

#[tokio::test]
async fn an_error_with_an_empty_list_is_not_an_empty_department() {
    let (server, connector) = company(SECRET).await;
    for code in [60011, 60021, 60111] {
        server.fail("user/list", Fault::Json(json!({ "errcode": code, "userlist": [] })), 1);
        assert_says(&pull(&connector).await.unwrap_err(), "visible range");
    }
    server.fail("user/list", Fault::Json(json!({ "errcode": 0 })), 1);
    assert_says(&pull(&connector).await.unwrap_err(), "userlist");
}
