//! Telling units, people and groups from everything else in a directory.

use super::entry::Entry;
use orgline_core::NodeType;

fn classes(node_type: NodeType) -> &'static [&'static str] {
    match node_type {
        NodeType::Unit => &["organizationalUnit", "organization", "domain", "domainDNS"],
        NodeType::Person => &[
            "person",
            "organizationalPerson",
            "inetOrgPerson",
            "residentialPerson",
            "pilotPerson",
            "OpenLDAPperson",
            "posixAccount",
            "user",
        ],
        NodeType::Group => &["group", "groupOfNames", "groupOfUniqueNames", "posixGroup"],
    }
}

/// Fits every server, because a class that one does not know matches nothing there. For the same reason it cannot
/// exclude a class, which [`is_wanted`] does instead.
pub(super) fn default_filter(node_type: NodeType) -> String {
    let any: String = classes(node_type).iter().map(|class| format!("(objectClass={class})")).collect();
    format!("(|{any})")
}

pub(super) fn has_class_of(entry: &Entry, node_type: NodeType) -> bool {
    classes(node_type).iter().any(|class| entry.is_a(class))
}

/// Leaves out Active Directory's machines, contacts and built-in accounts, and the unit of its domain controllers.
pub(super) fn is_wanted(entry: &Entry, node_type: NodeType) -> bool {
    let built_in = entry.text("isCriticalSystemObject").is_some_and(|flag| flag.eq_ignore_ascii_case("true"));
    match node_type {
        NodeType::Unit => !(built_in && entry.is_a("organizationalUnit")),
        NodeType::Person => !(built_in || entry.is_a("contact") || is_machine(entry)),
        NodeType::Group => true,
    }
}

/// Windows ends the login of every machine, managed service and trust with a dollar sign.
pub(super) fn is_machine(entry: &Entry) -> bool {
    entry.is_a("computer") || entry.text("sAMAccountName").or(entry.text("uid")).is_some_and(|id| id.ends_with('$'))
}

/// What an entry of a file is, if it is wanted.
pub(crate) fn class_of(entry: &Entry) -> Option<NodeType> {
    let fits = |&node_type: &NodeType| has_class_of(entry, node_type) && is_wanted(entry, node_type);
    [NodeType::Person, NodeType::Group, NodeType::Unit].into_iter().find(fits)
}
