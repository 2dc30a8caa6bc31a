//! The users and groups in the export of a Keycloak realm.
//!
//! A group's id is its path, and it lists its subgroups.

use super::{
    accounts::{Account, Accounts},
    memo::Memo,
    object::{Item, Object},
    tree::{MAX_DEPTH, too_deep},
};
use crate::{
    Reference, Target,
    read::{
        Reading,
        table::{Choices, is_of_work},
    },
    text::{first_few, quote},
};
use orgline_core::{Code, NodeType, Refusal};

/// What is read, and what belongs to signing in to Keycloak.
const NO_ATTRIBUTES: &str = "id username firstName lastName email enabled groups attributes emailVerified totp \
    createdTimestamp credentials disableableCredentialTypes requiredActions notBefore access realmRoles clientRoles \
    applicationRoles clientConsents federatedIdentities federationLink";

pub(super) fn is_realm(object: &Object) -> bool {
    let has_list = |key: &&str| object.get(key).is_some_and(|list| list.json().starts_with('['));
    object.text("realm").is_some() && ["users", "groups", "clients"].iter().any(has_list)
}

pub(super) fn read(items: &[Item], choices: &Choices, reading: &mut Reading) -> Result<(), Refusal> {
    let mut realms: Vec<Object> = items.iter().filter_map(Item::object).collect();
    // The master realm holds Keycloak's own administrators.
    if realms.len() > 1 {
        realms.retain(|realm| realm.text("realm").as_deref() != Some("master"));
    }
    let [realm] = &realms[..] else {
        let names = first_few(realms.iter().map(|realm| quote(&realm.text("realm").unwrap_or_default())), 10);
        return Err(Refusal::new(
            Code::Ambiguous,
            format!("the file has the realms {names}; export one of them alone"),
        ));
    };
    let mut accounts = Accounts::default();
    add_groups(realm, &mut accounts, reading);
    let (services, users): (Vec<_>, Vec<_>) =
        realm.objects("users").into_iter().partition(|user| user.text("serviceAccountClientId").is_some());
    let mut of_work = Memo::of(is_of_work);
    for user in &users {
        let row = accounts.add(user, account(user, &mut of_work))?;
        for path in
            user.get("groups").and_then(|groups| groups.items()).unwrap_or_default().iter().filter_map(Item::text)
        {
            // A realm's users may be in a file of their own, apart from its groups.
            let path = format!("/{}", path.trim_start_matches('/'));
            let group = accounts.group(&path, path.rsplit('/').next().map(str::to_owned), user);
            accounts.join(row, group);
        }
    }
    reading.notes.push("Read as a Keycloak realm. Its roles, clients and credentials are left out.".into());
    if !services.is_empty() {
        reading.notes.push(format!("Service accounts are passed over: {}.", services.len()));
    }
    if users.is_empty() {
        let message = "the realm lists no users; Keycloak's admin console exports none, and its export command does";
        reading.roster.advice.warn("PARTIAL_FILE", message.into());
    }
    accounts.read(choices, reading)
}

/// A group's id is its path, which is all that its members give. A group lists its subgroups, whose members have its roles.
fn add_groups(realm: &Object, accounts: &mut Accounts, reading: &mut Reading) {
    let mut left: Vec<_> = realm.objects("groups").into_iter().rev().map(|group| (group, String::new(), 0)).collect();
    while let Some((group, above, depth)) = left.pop() {
        let Some(name) = group.text("name").filter(|_| depth <= MAX_DEPTH) else {
            reading.roster.problems.push(if depth > MAX_DEPTH {
                too_deep(&group.location)
            } else {
                group.problem("this group has no name")
            });
            continue;
        };
        let path = group.text("path").unwrap_or_else(|| format!("{above}/{name}"));
        let place = accounts.group(&path, Some(name), &group);
        if realm.get("users").is_some() {
            accounts.entries(place);
        }
        if let Some(parent) = accounts.find_group(&above) {
            accounts
                .entries(parent)
                .push((Some(NodeType::Group), Reference::new(Target::Record(place), group.location.clone())));
        }
        left.extend(group.objects("subGroups").into_iter().rev().map(|group| (group, path.clone(), depth + 1)));
    }
}

fn account(user: &Object, of_work: &mut Memo) -> Account {
    let mut account = Account::default();
    ["id", "username"].into_iter().for_each(|key| account.set(key, user.text(key)));
    account.set_name(None, ["firstName", "lastName"].map(|key| user.text(key)), user.text("username"));
    account.set("email", user.text("email"));
    // Keycloak takes a user who is not marked as enabled for a disabled one.
    account.set("enabled", user.text("enabled").or(Some(false.to_string())));
    account.keep_the_rest(user, NO_ATTRIBUTES);
    let attributes = user.get("attributes").and_then(|attributes| attributes.object());
    for (key, values) in attributes.iter().flat_map(Object::entries).filter(|(_, values)| !values.is_empty()) {
        let cell = match values.items().as_deref() {
            Some([only]) => only.cell(),
            _ => values.cell(),
        };
        if of_work.holds_for(key) { account.0.push((key.into(), cell)) } else { account.keep(key, cell) }
    }
    account
}
