//! DingTalk's contacts: the tree one level a call, the people by cursor, and one more call for each person.
//!
//! Each department takes at least three calls. Calls are 60 ms apart, within the Standard edition's 20 a second.

mod people;

use super::{
    Listing, Progress, Tally,
    api::{Api, Reaction, Vendor, for_each},
    contacts::{self, Department},
    json,
};
use foldhash::{HashMap, HashSet};
use orgline_core::Refusal;
use people::Person;
use serde_json::{Value, json};
use std::time::Duration;

pub(super) const VENDOR: Vendor =
    Vendor { name: "DingTalk", credentials: ["appkey", "appsecret"], call_spacing: CALL_SPACING, explain };

/// The Standard edition allows 20 calls a second. This leaves room for calls in flight that arrive together.
const CALL_SPACING: Duration = Duration::from_millis(60);
const ROOT: &str = "1";
const PAGE_SIZE: u32 = 100;

fn explain(code: i64) -> (Reaction, &'static str) {
    const CREDENTIALS: &str = "Check appKey and appSecret against the app's credentials page in the developer console";
    match code {
        40000 | 40001 | 40014 | 42001 => (Reaction::RenewToken, CREDENTIALS),
        40089 | 40096 => (Reaction::GiveUp, CREDENTIALS),
        -1 => (Reaction::Busy, "It is busy; try again later"),
        90001..=90006 | 90018 | 90019 => {
            (Reaction::Throttled, "The app's rate limit is used up; give Orgline an app of its own")
        }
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
    let (mut departments, mut people) = (Vec::new(), Vec::new());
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
                let place = *places.entry(id.clone()).or_insert(people.len());
                if place == people.len() {
                    people.push((id.clone(), Person::new(&id, &user)));
                }
                people[place].1.add_post(&department.id, &user);
            }
            departments.push(department);
            level.extend(children);
        }
    }
    let unlisted = single_people.into_iter().filter(|id| !places.contains_key(id));
    let wanted = people.into_iter().map(|(id, person)| (id, Some(person)));
    let wanted: Vec<_> = wanted.chain(unlisted.map(|id| (id, None))).collect();
    tally.expect_more(wanted.len());
    let detailed = for_each(wanted, |(id, listed)| async move {
        let person = with_details(api, &id, listed).await;
        tally.add_one();
        person
    });
    let members = people::members(detailed.await?.into_iter().flatten().collect());
    Ok(contacts::listing(departments, members))
}

/// The departments to start from, and the people who are visible singly.
async fn scope(api: &Api) -> Result<(Vec<String>, Vec<String>), Refusal> {
    match api.post("topapi/v2/department/listsub", about(ROOT)).await {
        Ok(_) => Ok((vec![ROOT.to_owned()], Vec::new())),
        Err(error) if error.reaction == Reaction::Hidden => {
            let reply = api.get("auth/scopes", &[]).await?;
            let [mut departments, people] =
                ["authed_dept", "authed_user"].map(|key| json::ids(&reply["auth_org_scopes"][key]).unwrap_or_default());
            departments.retain(|id| is_department(id));
            if departments.is_empty() && people.is_empty() { Err(error.into()) } else { Ok((departments, people)) }
        }
        Err(error) => Err(error.into()),
    }
}

/// Ids below 1 are other contact books, such as -7 for a school's pupils and parents.
fn is_department(id: &str) -> bool {
    !id.parse::<i64>().is_ok_and(|number| number < 1)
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
    let ids = api.list(&reply, "result")?.iter().map(|child| api.id(child, "dept_id"));
    let mut ids = ids.collect::<Result<Vec<_>, _>>()?;
    ids.retain(|id| is_department(id));
    Ok(ids)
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

/// `listed` is what the lists said of the person, which is all there is if the call is refused.
async fn with_details(api: &Api, id: &str, listed: Option<Person>) -> Result<Option<Person>, Refusal> {
    let reply = match api.post("topapi/v2/user/get", json!({ "userid": id })).await {
        Err(error) if matches!(error.reaction, Reaction::Hidden | Reaction::Gone) => return Ok(listed),
        reply => reply?,
    };
    let user = &reply["result"];
    api.id(user, "userid")?;
    let mut person = listed.unwrap_or_else(|| Person::new(id, user));
    person.add_details(user);
    Ok(Some(person))
}
