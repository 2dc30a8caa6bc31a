//! DingTalk's contacts: the tree one level a call, the people by cursor, and one more call for each person.

use super::{
    Listing, Progress, Tally,
    api::{Api, Reaction, Vendor, for_each},
    contacts::{self, Department, Member, Post, Role},
    json,
};
use foldhash::{HashMap, HashSet};
use orgline_core::{Field, Input, Refusal};
use serde_json::{Value, json};

pub(super) const VENDOR: Vendor = Vendor { name: "DingTalk", credentials: ["appkey", "appsecret"], explain };

const ROOT: &str = "1";
const PAGE_SIZE: u32 = 100;

fn explain(code: i64) -> (Reaction, &'static str) {
    const CREDENTIALS: &str = "Check appKey and appSecret against the app's credentials page in the developer console";
    match code {
        40000 | 40001 | 40014 | 42001 => (Reaction::RenewToken, CREDENTIALS),
        40089 | 40096 => (Reaction::GiveUp, CREDENTIALS),
        -1 => (Reaction::Busy, "It is busy; try again later"),
        90002 | 90018 => (Reaction::Throttled, "The app's rate limit is used up; give Orgline an app of its own"),
        90020 => (Reaction::GiveUp, "The monthly quota of calls is spent; raise it in the developer console"),
        50002 | 50004 => {
            (Reaction::Hidden, "Widen the app's contacts scope, under permissions in the developer console")
        }
        43007 | 60011 => (
            Reaction::GiveUp,
            "Under permissions in the developer console, grant the app qyapi_get_department_list, \
             qyapi_get_department_member and qyapi_get_member",
        ),
        60020 => (Reaction::GiveUp, "Add this server's IP address to the app's allowed list in the developer console"),
        33012 | 60003 | 60121 => (Reaction::Gone, "The directory changed while it was read; sync again"),
        40035 | 400002 => (Reaction::GiveUp, "It did not accept the request; check baseUrl"),
        _ => (Reaction::GiveUp, "Look the code up in DingTalk's list of errors"),
    }
}

pub(super) async fn pull(api: &Api, progress: Progress<'_>) -> Result<Listing, Refusal> {
    let tally = &Tally::new(progress);
    let (mut level, single_people) = scope(api).await?;
    let (mut departments, mut members) = (Vec::new(), Vec::<Member>::new());
    let (mut visited, mut places) = (HashSet::default(), HashMap::default());
    while !level.is_empty() {
        level.retain(|id| visited.insert(id.clone()));
        let read = for_each(std::mem::take(&mut level), |id| async move {
            let read = (department(api, &id).await?, children(api, &id).await?, members_of(api, &id).await?);
            tally.add_one();
            Ok(read)
        });
        for (department, children, listed) in read.await? {
            for user in listed {
                let id = api.id(&user, "userid")?;
                let place = *places.entry(id.clone()).or_insert(members.len());
                if place == members.len() {
                    members.push(member(&id, &user));
                }
                note_post(&mut members[place], &department.id, &user);
            }
            departments.push(department);
            level.extend(children);
        }
    }
    let unlisted = single_people.into_iter().filter(|id| !places.contains_key(id)).collect::<Vec<_>>();
    let wanted = members.into_iter().map(|member| (member.record.id.clone().unwrap_or_default(), Some(member)));
    let wanted: Vec<_> = wanted.chain(unlisted.into_iter().map(|id| (id, None))).collect();
    tally.expect_more(wanted.len());
    let members = for_each(wanted, |(id, listed)| async move {
        let member = with_details(api, &id, listed).await;
        tally.add_one();
        member
    });
    Ok(contacts::listing(departments, members.await?.into_iter().flatten().collect()))
}

/// The departments to start from, and the people who are visible singly.
async fn scope(api: &Api) -> Result<(Vec<String>, Vec<String>), Refusal> {
    match api.post("topapi/v2/department/listsub", about(ROOT)).await {
        Ok(_) => Ok((vec![ROOT.to_owned()], Vec::new())),
        Err(error) if error.reaction == Reaction::Hidden => {
            let reply = api.get("auth/scopes", &[]).await?;
            let [departments, people] =
                ["authed_dept", "authed_user"].map(|key| json::ids(&reply["auth_org_scopes"][key]).unwrap_or_default());
            if departments.is_empty() && people.is_empty() { Err(error.into()) } else { Ok((departments, people)) }
        }
        Err(error) => Err(error.into()),
    }
}

fn about(department: &str) -> Value {
    json!({ "dept_id": department.parse::<i64>().map_or_else(|_| Value::from(department), Value::from) })
}

async fn department(api: &Api, id: &str) -> Result<Department, Refusal> {
    let reply = api.post("topapi/v2/department/get", about(id)).await?;
    let found = &reply["result"];
    Ok(Department {
        id: api.id(found, "dept_id")?,
        parent: if id == ROOT { None } else { Some(api.id(found, "parent_id")?) },
        name: json::id(&found["name"]),
        order: json::integer(&found["order"]),
        chiefs: json::ids(&found["dept_manager_userid_list"]),
    })
}

async fn children(api: &Api, id: &str) -> Result<Vec<String>, Refusal> {
    let reply = api.post("topapi/v2/department/listsub", about(id)).await?;
    api.list(&reply, "result")?.iter().map(|child| api.id(child, "dept_id")).collect()
}

async fn members_of(api: &Api, id: &str) -> Result<Vec<Value>, Refusal> {
    let (mut members, mut cursor, mut used) = (Vec::new(), 0, HashSet::from_iter([0]));
    loop {
        let department = &about(id)["dept_id"];
        let request =
            json!({ "dept_id": department, "cursor": cursor, "size": PAGE_SIZE, "contain_access_limit": true });
        let reply = api.post("topapi/v2/user/list", request).await?;
        let page = &reply["result"];
        members.extend_from_slice(api.list(page, "list")?);
        if !json::flag(&page["has_more"]).ok_or_else(|| api.lacking("`has_more`"))? {
            return Ok(members);
        }
        let next = json::integer(&page["next_cursor"]).filter(|&next| used.insert(next));
        cursor = next.ok_or_else(|| api.lacking("a new cursor"))?;
    }
}

fn member(id: &str, user: &Value) -> Member {
    let mut record = contacts::record("user", id, id);
    if let Some(name) = json::id(&user["name"]) {
        record.set_text(Field::Name, &name);
    }
    let email = if json::id(&user["org_email"]).is_some() && json::id(&user["email"]).is_none() {
        "org_email"
    } else {
        "email"
    };
    let fields = [
        (email, Field::Email),
        ("mobile", Field::Mobile),
        ("telephone", Field::Phone),
        ("work_place", Field::Location),
        ("avatar", Field::Avatar),
        ("job_number", Field::Attribute("jobNumber".into())),
    ];
    contacts::copy_texts(&mut record, user, fields);
    let departments = json::ids(&user["dept_id_list"]).unwrap_or_default();
    Member {
        record,
        has_main_post: !departments.is_empty(),
        posts: departments.into_iter().map(|department| Post { department, chief: None, order: None }).collect(),
        title: json::text(&user["title"]),
        managers: None,
        roles: None,
    }
}

/// In a list, `leader` and `dept_order` are about the department that was asked for.
fn note_post(member: &mut Member, department: &str, user: &Value) {
    let post = Post {
        department: department.to_owned(),
        chief: json::flag(&user["leader"]),
        order: json::integer(&user["dept_order"]).map(i64::saturating_neg),
    };
    match member.posts.iter_mut().find(|held| held.department == department) {
        Some(held) => *held = post,
        None => member.posts.push(post),
    }
}

/// Only a call for the one person gives their manager, and whether they are disabled. `active` does not say that.
async fn with_details(api: &Api, id: &str, listed: Option<Member>) -> Result<Option<Member>, Refusal> {
    let reply = match api.post("topapi/v2/user/get", json!({ "userid": id })).await {
        Err(error) if matches!(error.reaction, Reaction::Hidden | Reaction::Gone) => return Ok(listed),
        reply => reply?,
    };
    let user = &reply["result"];
    api.id(user, "userid")?;
    let mut member = listed.unwrap_or_else(|| member(id, user));
    member.managers = Some(json::id(&user["manager_userid"]).into_iter().collect());
    let role = |role: &Value| Some(Role { id: json::id(&role["id"])?, name: json::id(&role["name"]) });
    member.roles = user["role_list"].as_array().map(|roles| roles.iter().filter_map(role).collect());
    if let Some(disabled) = json::flag(&user["disable_status"]) {
        member.record.set(Field::Disabled, Input::Flag(disabled));
    }
    for post in &mut member.posts {
        // These arrays are in no fixed order, so each item is found by its department.
        let item = |key: &str| {
            user[key].as_array()?.iter().find(|item| json::id(&item["dept_id"]).as_ref() == Some(&post.department))
        };
        post.chief = post.chief.or_else(|| json::flag(&item("leader_in_dept")?["leader"]));
        post.order = post.order.or_else(|| Some(json::integer(&item("dept_order_list")?["order"])?.saturating_neg()));
    }
    Ok(Some(member))
}
