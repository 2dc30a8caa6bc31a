//! WeCom's contacts: the visible tree in one call, then each department and its members.
//!
//! A person's main department is primary, and their direct leaders are their superiors. The user id is the only stable
//! id that WeCom has for a person.

use super::{
    Listing, Progress, Tally,
    api::{Api, CallError, Reaction, Vendor, for_each},
    contacts::{self, Department, Member, Post},
    json,
};
use foldhash::HashSet;
use orgline_core::{Field, Input, Refusal};
use serde_json::Value;
use std::time::Duration;

pub(super) const VENDOR: Vendor =
    Vendor { name: "WeCom", credentials: ["corpid", "corpsecret"], call_spacing: CALL_SPACING, explain };

/// WeCom allows a company 10,000 calls of one kind a minute.
const CALL_SPACING: Duration = Duration::from_millis(7);

const STATUS_DISABLED: i64 = 2;
const STATUS_LEFT: i64 = 5;

fn explain(code: i64) -> (Reaction, &'static str) {
    const SECRET: &str = "Check the secret against the app's page in the admin console";
    const RANGE: &str = "Widen the app's visible range in the admin console";
    match code {
        40014 | 42001 => (Reaction::RenewToken, SECRET),
        40001 | 40091 => (Reaction::GiveUp, SECRET),
        40013 => (Reaction::GiveUp, "Check corpId against the company's page in the admin console"),
        50003 => (Reaction::GiveUp, "The app is disabled; enable it in the admin console"),
        -1 => (Reaction::Busy, "It is busy; try again later"),
        45009 | 45033 | 45036 => (Reaction::Throttled, "The company's rate limit is used up; sync less often"),
        45029 => (Reaction::GiveUp, "One department has too many members to list; split it in the admin console"),
        48002 | 48009 => (
            Reaction::GiveUp,
            "This secret may not read contacts. In the admin console, make a self-built app that sees the whole \
             company, and use its secret in place of the contacts-sync one",
        ),
        60020 => (Reaction::GiveUp, "Add this server's IP address to the app's trusted IPs in the admin console"),
        60011 | 60021 | 60111 => (Reaction::Hidden, RANGE),
        40003 | 60003 | 60123 => (Reaction::Gone, "The directory changed while it was read; sync again"),
        _ => (Reaction::GiveUp, "Look the code up in WeCom's list of errors"),
    }
}

pub(super) async fn pull(api: &Api, progress: Progress<'_>) -> Result<Listing, Refusal> {
    let tree = api.get("department/simplelist", &[]).await?;
    let outlines = api.list(&tree, "department_id")?.to_vec();
    let tally = &Tally::new(progress);
    tally.expect_more(outlines.len());
    let read = for_each(outlines, |outline| async move {
        let (id, parent) = (api.id(&outline, "id")?, api.id(&outline, "parentid")?);
        let replies = match replies_about(api, &id).await {
            Err(error) if error.reaction != Reaction::Hidden => return Err(error.into()),
            replies => replies,
        };
        tally.add_one();
        let [details, users] = match replies {
            Ok(replies) => replies,
            Err(hidden) => return Ok(Err((parent, hidden))),
        };
        let details = &details["department"];
        api.id(details, "id")?;
        let users = api.list(&users, "userlist")?.iter().filter(|u| json::integer(&u["status"]) != Some(STATUS_LEFT));
        let members = users.map(|user| member(api, user, &id)).collect::<Result<Vec<_>, _>>()?;
        let department = Department {
            id,
            parent: Some(parent).filter(|parent| parent != "0"),
            name: json::id(&details["name"]),
            order: larger_first(&details["order"]).or(larger_first(&outline["order"])),
            chiefs: keys(&details["department_leader"]),
        };
        Ok(Ok((department, members)))
    });

    let (mut departments, mut members, mut hidden) = (Vec::new(), Vec::new(), Vec::new());
    let mut seen = HashSet::default();
    for outcome in read.await? {
        match outcome {
            Ok((department, listed)) => {
                departments.push(department);
                members.extend(listed.into_iter().filter(|member| seen.insert(member.record.source_id.clone())));
            }
            Err(unread) => hidden.push(unread),
        }
    }
    // The tree may name departments above the visible range. A gap inside it would pass for a deletion.
    let visible: HashSet<&String> = departments.iter().map(|department| &department.id).collect();
    match hidden.into_iter().find(|(parent, _)| visible.is_empty() || visible.contains(parent)) {
        Some((_, error)) => Err(error.into()),
        None => Ok(contacts::listing(departments, members)),
    }
}

async fn replies_about(api: &Api, department: &str) -> Result<[Value; 2], CallError> {
    let details = api.get("department/get", &[("id", department)]).await?;
    Ok([details, api.get("user/list", &[("department_id", department)]).await?])
}

fn larger_first(order: &Value) -> Option<i64> {
    json::integer(order).map(i64::saturating_neg)
}

/// User ids ignore letter case.
fn keys(user_ids: &Value) -> Option<Vec<String>> {
    Some(json::ids(user_ids)?.iter().map(|id| id.to_lowercase()).collect())
}

fn member(api: &Api, user: &Value, listed_in: &str) -> Result<Member, Refusal> {
    let id = api.id(user, "userid")?;
    let mut record = contacts::record("user", &id, &id.to_lowercase());
    // Where WeCom withholds the name it repeats the id.
    if let Some(name) = json::id(&user["name"]).filter(|name| *name != id) {
        record.set_text(Field::Name, &name);
    }
    // These need each person's consent, so an empty one may be withheld.
    for (key, field) in
        [("email", Field::Email), ("biz_mail", Field::Email), ("mobile", Field::Mobile), ("avatar", Field::Avatar)]
    {
        if let Some(text) = json::id(&user[key]).filter(|_| record.get(&field).is_none()) {
            record.set_text(field, &text);
        }
    }
    contacts::copy_texts(&mut record, user, [("telephone", Field::Phone), ("alias", Field::Attribute("alias".into()))]);
    if let Some(status) = json::integer(&user["status"]) {
        record.set(Field::Disabled, Input::Flag(status == STATUS_DISABLED));
    }

    // Three parallel arrays, of which the last two may be short or missing.
    let post = |(at, department): (usize, &Value)| {
        let (chief, order) = (json::flag(&user["is_leader_in_dept"][at]), larger_first(&user["order"][at]));
        Some(Post { chief, order, ..Post::at(json::id(department)?) })
    };
    let mut posts: Vec<Post> =
        user["department"].as_array().into_iter().flatten().enumerate().filter_map(post).collect();
    if posts.iter().all(|post| post.department != listed_in) {
        posts.push(Post::at(listed_in.to_owned()));
    }
    let main =
        json::id(&user["main_department"]).and_then(|main| posts.iter().position(|post| post.department == main));
    posts[..=main.unwrap_or(0)].rotate_right(1);
    let (title, managers) = (json::text(&user["position"]), keys(&user["direct_leader"]));
    Ok(Member { record, posts, has_main_post: main.is_some(), title, managers, roles: None, lacks_details: false })
}
