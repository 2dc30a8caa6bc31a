//! Which LDAP attribute each field is read from.

use super::{entry::Entry, slot::Slot};
use orgline_core::{
    NodeType::{self, Group, Person, Unit},
    Refusal,
};

pub(super) const ACCOUNT_NAMES: &[&str] = &["sAMAccountName", "uid"];

/// The name in the settings, what it fills, and the attributes that are tried in turn.
const DEFAULTS: &[(&str, &[NodeType], Slot, &[&str])] = &[
    ("stableId", &NodeType::ALL, Slot::StableId, &["objectGUID", "entryUUID", "nsUniqueId"]),
    ("description", &[Unit, Group], Slot::Description, &["description"]),
    ("order", &NodeType::ALL, Slot::Order, &[]),
    ("id", &[Person], Slot::Id, ACCOUNT_NAMES),
    ("login", &[Person], Slot::Login, ACCOUNT_NAMES),
    ("name", &[Person], Slot::Name, &["displayName", "cn"]),
    ("externalId", &[Person], Slot::ExternalId, &[]),
    ("email", &[Person], Slot::Email, &["mail"]),
    ("mobile", &[Person], Slot::Mobile, &["mobile"]),
    ("phone", &[Person], Slot::Phone, &["telephoneNumber"]),
    ("location", &[Person], Slot::Location, &["physicalDeliveryOfficeName", "l"]),
    ("jobTitle", &[Person], Slot::JobTitle, &["title"]),
    ("disabled", &[Person], Slot::Disabled, &["userAccountControl", "nsAccountLock", "pwdAccountLockedTime"]),
    ("manager", &[Person], Slot::Manager, &["manager"]),
    ("unitId", &[Unit], Slot::Id, &[]),
    ("unitName", &[Unit], Slot::Name, &[]),
    ("chief", &[Unit], Slot::Chief, &["managedBy"]),
    ("groupId", &[Group], Slot::Id, &["sAMAccountName", "cn"]),
    ("groupName", &[Group], Slot::Name, &["displayName", "cn"]),
    ("members", &[Group], Slot::Members, &["member", "uniqueMember", "memberUid"]),
];

#[derive(Clone, Debug)]
pub(super) struct Layout {
    slots: Vec<(NodeType, Slot, Vec<String>)>,
    pub(super) extra_keys: Vec<String>,
    /// The operator said which attribute is the login, so it is taken as it stands.
    pub(super) is_login_chosen: bool,
}

impl Default for Layout {
    fn default() -> Layout {
        let slots = DEFAULTS.iter().flat_map(|&(_, types, slot, attributes)| {
            types.iter().map(move |&node_type| (node_type, slot, attributes.iter().map(|&a| a.to_owned()).collect()))
        });
        Layout { slots: slots.collect(), extra_keys: Vec::new(), is_login_chosen: false }
    }
}

impl Layout {
    /// The defaults, with the operator's pairs of field and attribute in their place.
    pub(super) fn new(overrides: &[(String, String)]) -> Result<Layout, Refusal> {
        let mut layout = Layout::default();
        for (field, attribute) in overrides {
            let attribute = attribute.trim();
            if !attribute.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.;=".contains(&byte)) {
                return Err(Refusal::invalid(format!("\"{attribute}\" is not the name of an LDAP attribute")));
            }
            let chosen: Vec<String> = (!attribute.is_empty()).then(|| attribute.to_owned()).into_iter().collect();
            if let Some(key) = field.strip_prefix("attributes.").filter(|key| !key.is_empty()) {
                layout.slots.push((Person, Slot::Extra(layout.extra_keys.len()), chosen));
                layout.extra_keys.push(key.to_owned());
                continue;
            }
            let &(_, types, slot, _) = DEFAULTS.iter().find(|(name, ..)| name == field).ok_or_else(|| {
                let names = DEFAULTS.iter().map(|(name, ..)| *name).collect::<Vec<_>>().join(", ");
                Refusal::invalid(format!("there is no field \"{field}\"; the fields are {names} and attributes.KEY"))
            })?;
            layout.is_login_chosen |= slot == Slot::Login;
            for (_, _, attributes) in layout.slots.iter_mut().filter(|(t, s, _)| types.contains(t) && *s == slot) {
                attributes.clone_from(&chosen);
            }
        }
        Ok(layout)
    }

    pub(super) fn slots(&self, node_type: NodeType) -> impl Iterator<Item = (Slot, &[String])> {
        self.slots.iter().filter(move |(t, ..)| *t == node_type).map(|(_, slot, names)| (*slot, names.as_slice()))
    }

    pub(super) fn attributes(&self, node_type: NodeType, slot: Slot) -> &[String] {
        self.slots(node_type).find(|(held, _)| *held == slot).map_or(&[], |(_, names)| names)
    }

    /// The first of the slot's attributes that the entry has.
    pub(super) fn attribute_in(&self, entry: &Entry, node_type: NodeType, slot: Slot) -> Option<&str> {
        self.attributes(node_type, slot).iter().map(String::as_str).find(|name| !entry.values(name).is_empty())
    }

    /// Everything to ask a server for. Stable ids are operational, so `*` would not bring them.
    pub(super) fn request(&self, node_type: NodeType) -> Vec<String> {
        let fixed: &[&str] = match node_type {
            Unit => &["o"],
            Person => &["uid", "gidNumber", "primaryGroupID", "accountExpires", "sAMAccountName"],
            Group => &["gidNumber", "objectSid"],
        };
        let fixed = fixed.iter().chain(&["objectClass", "objectGUID", "isCriticalSystemObject"]).map(|&n| n.to_owned());
        let mut names: Vec<String> = self.slots(node_type).flat_map(|(_, names)| names.to_vec()).chain(fixed).collect();
        names.sort();
        names.dedup();
        names
    }
}
