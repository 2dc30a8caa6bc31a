//! SCIM's users and groups (RFC 7643): one resource, an array of them, a list response or a bulk request.
//!
//! The enterprise extension gives the unit and the manager.

use super::{
    accounts::{Account, Accounts},
    object::{Item, Object},
};
use crate::{
    Reference, Target,
    read::{Reading, table::Choices},
};
use orgline_core::{NodeType, Refusal};

const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

fn has_schema(object: &Object, part: &str) -> bool {
    object.get("schemas").is_some_and(|schemas| schemas.json().to_lowercase().contains(part))
}

pub(super) fn is_scim(object: &Object) -> bool {
    has_schema(object, ":scim:")
}

fn is_group(resource: &Object) -> bool {
    has_schema(resource, ":group\"") || (resource.get("members").is_some() && resource.get("userName").is_none())
}

pub(super) fn read(items: &[Item], choices: &Choices, reading: &mut Reading) -> Result<(), Refusal> {
    let (mut resources, mut total) = (Vec::new(), 0);
    for item in items {
        match item.object() {
            Some(list) if has_schema(&list, ":listresponse") || list.get("Resources").is_some() => {
                total = total.max(list.text("totalResults").and_then(|total| total.parse().ok()).unwrap_or(0));
                resources.extend(list.objects("Resources"));
            }
            Some(bulk) if has_schema(&bulk, ":bulkrequest") => {
                for operation in bulk.objects("Operations") {
                    let is_whole =
                        operation.text("method").is_some_and(|it| ["POST", "PUT"].contains(&&*it.to_uppercase()));
                    match operation.get("data").and_then(|data| data.object()).filter(|_| is_whole) {
                        Some(resource) => resources.push(resource),
                        None => reading
                            .roster
                            .problems
                            .push(operation.problem("an import reads whole resources, and no PATCH or DELETE")),
                    }
                }
            }
            Some(resource) => resources.push(resource),
            None => reading.roster.problems.push(item.problem("this must be an object")),
        }
    }
    if total > resources.len() {
        let message = format!("this is a page of a list, with {} of its {total} resources", resources.len());
        reading.roster.advice.warn("PARTIAL_FILE", message);
    }
    let (groups, users): (Vec<Object>, Vec<Object>) = resources.into_iter().partition(is_group);
    let mut accounts = Accounts::default();
    let add_group = |group: &Object| {
        let id = group.text("id").or(group.text("externalId")).or(group.text("displayName")).unwrap_or_default();
        accounts.group(&id, group.text("displayName"), group)
    };
    let places: Vec<usize> = groups.iter().map(add_group).collect();
    for (group, place) in groups.iter().zip(places).filter(|(group, _)| group.get("members").is_some()) {
        let entries: Vec<_> = group.objects("members").iter().filter_map(|member| entry(member, &accounts)).collect();
        accounts.entries(place).extend(entries);
    }
    for user in &users {
        let row = accounts.add(user, account(user))?;
        // Someone who is in a group through another is not listed by it.
        for group in user.objects("groups").iter().filter(|group| group.text("type").as_deref() != Some("indirect")) {
            if let Some(id) = group.text("value").or(group.text("display")) {
                let group = accounts.group(&id, group.text("display"), group);
                accounts.join(row, group);
            }
        }
    }
    reading.notes.push("Read as SCIM resources.".into());
    accounts.read(choices, reading)
}

fn entry(member: &Object, accounts: &Accounts) -> Option<(Option<NodeType>, Reference)> {
    let id = member.text("value")?;
    let is_group = match (member.text("type"), member.text("$ref")) {
        (Some(kind), _) => kind.eq_ignore_ascii_case("group"),
        (None, Some(address)) => address.contains("Groups/"),
        (None, None) => accounts.find_group(&id).is_some(),
    };
    let (node_type, target) =
        if is_group { (NodeType::Group, Target::Id(id)) } else { (NodeType::Person, Target::Text(id)) };
    Some((Some(node_type), Reference::new(target, member.location.clone())))
}

/// Of the values that `wanted` accepts by their type, the primary one, or else the first.
fn best(user: &Object, key: &str, wanted: impl Fn(&str) -> bool) -> Option<String> {
    let mut values = user.objects(key);
    values.retain(|value| wanted(&value.text("type").unwrap_or_default().to_lowercase()));
    values.sort_by_key(|value| !value.text("primary").is_some_and(|mark| mark.eq_ignore_ascii_case("true")));
    values.iter().find_map(|value| value.text("value"))
}

fn account(user: &Object) -> Account {
    let mut account = Account::default();
    let name = user.get("name").and_then(|name| name.object());
    let part = |key| name.as_ref().and_then(|name| name.text(key));
    let halves = [part("givenName"), part("familyName")];
    let formatted = || part("formatted").filter(|_| halves == [None, None]);
    account.set("id", user.text("id"));
    account.set("userName", user.text("userName"));
    account.set_name(user.text("displayName").or_else(formatted), halves.clone(), user.text("userName"));
    ["externalId", "title", "active"].into_iter().for_each(|key| account.set(key, user.text(key)));
    account.set("email", best(user, "emails", |kind| kind != "home"));
    account.set("mobile", best(user, "phoneNumbers", |kind| kind == "mobile"));
    account.set("phone", best(user, "phoneNumbers", |kind| matches!(kind, "work" | "")));
    account.set("avatar", best(user, "photos", |_| true));
    account.keep_the_rest(user, "schemas meta id userName displayName name externalId title active emails phoneNumbers photos groups x509Certificates");
    for (key, extension) in
        user.entries().filter_map(|(key, item)| Some((key, key.starts_with("urn:").then(|| item.object())??)))
    {
        if key.eq_ignore_ascii_case(ENTERPRISE) {
            let manager = extension.get("manager").and_then(|manager| manager.object());
            let manager = manager.and_then(|manager| manager.text("value").or(manager.text("displayName")));
            account.set("department", extension.text("department"));
            account.set("manager", manager.or(extension.text("manager")));
            account.keep_the_rest(&extension, "department manager");
        } else {
            account.keep_the_rest(&extension, "");
        }
    }
    account
}
