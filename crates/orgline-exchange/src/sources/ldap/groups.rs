//! Who is in a group. Each class of group says it in its own way.

use super::{entries::Entries, entry::Entry, layout::Layout, slot::Slot};
use crate::Dn;
use foldhash::{HashMap, HashSet};
use orgline_core::NodeType::{self, Group, Person};

/// The type and place of each member, or `None` when they are unknown.
type Members = Option<Vec<(NodeType, usize)>>;

/// The members of every group, in the groups' order. `find` gives the place of the entry of that type and name.
pub(super) fn members(
    entries: &Entries,
    layout: &Layout,
    find: impl Fn(NodeType, &Dn) -> Option<usize>,
) -> Vec<Members> {
    let people = entries.of(Person);
    let [by_login, by_gid, by_primary_group] = ["uid", "gidNumber", "primaryGroupID"].map(|name| index(people, name));
    let attributes = layout.attributes(Group, Slot::Members);

    let of_group = |(place, group): (usize, &Entry)| {
        let mut members = Vec::new();
        for name in attributes {
            for value in group.texts(name) {
                if name.eq_ignore_ascii_case("memberUid") {
                    members.extend(holders(&by_login, value));
                } else if let Some(dn) = Dn::parse(without_unique_id(value)) {
                    // Anything else is a machine, lies outside the search, or stands in for an empty list.
                    members.extend([Person, Group].into_iter().find_map(|t| Some((t, find(t, &dn)?))));
                }
            }
        }
        let is_listed = layout.attribute_in(group, Group, Slot::Members).is_some();
        if !is_listed && entries.from_server && !group.blanks.contains(&Slot::Members) {
            return None;
        }
        // A primary group does not list its people; they point to it.
        if let Some(gid) = group.text("gidNumber").filter(|_| group.is_a("posixGroup")) {
            members.extend(holders(&by_gid, gid));
        }
        if let Some(relative_id) = group.relative_id() {
            members.extend(holders(&by_primary_group, &relative_id.to_string()));
        }
        let mut seen = HashSet::from_iter([(Group, place)]);
        members.retain(|member| seen.insert(*member));
        Some(members)
    };
    entries.of(Group).iter().enumerate().map(of_group).collect()
}

fn index<'e>(people: &'e [Entry], attribute: &str) -> HashMap<&'e str, Vec<usize>> {
    let mut index = HashMap::<_, Vec<_>>::default();
    for (place, person) in people.iter().enumerate() {
        person.texts(attribute).for_each(|value| index.entry(value).or_default().push(place));
    }
    index
}

fn holders(index: &HashMap<&str, Vec<usize>>, value: &str) -> Vec<(NodeType, usize)> {
    index.get(value).into_iter().flatten().map(|&place| (Person, place)).collect()
}

/// A `uniqueMember` may end in a bit string, as in `cn=a,dc=b#'0110'B`.
fn without_unique_id(value: &str) -> &str {
    let split = value.strip_suffix("'B").and_then(|rest| rest.rsplit_once("#'"));
    split.filter(|(_, bits)| bits.bytes().all(|bit| b"01".contains(&bit))).map_or(value, |(dn, _)| dn)
}
