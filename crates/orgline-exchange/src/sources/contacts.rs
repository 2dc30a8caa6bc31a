//! A contact book of departments and members, as DingTalk and WeCom both keep one, and its roster.
//!
//! A person has one order, that of their primary department.

use super::{
    Listing, json,
    links::{appoint_chief, to_record},
};
use crate::{GroupRecord, Location, PersonRecord, Placement, Record, Roster, SeatRecord, UnitRecord};
use foldhash::HashMap;
use orgline_core::{Field, Input, NodeType};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};

pub(super) struct Department {
    pub(super) id: String,
    /// `None` for the company itself.
    pub(super) parent: Option<String>,
    pub(super) name: Option<String>,
    /// Smaller first.
    pub(super) order: Option<i64>,
    /// The keys of its chiefs, if the vendor gives them here.
    pub(super) chiefs: Option<Vec<String>>,
}

pub(super) struct Member {
    /// Its `source_id` is the key by which others name the member.
    pub(super) record: Record,
    /// The main one first, if the vendor says which that is.
    pub(super) posts: Vec<Post>,
    pub(super) has_main_post: bool,
    /// For each post that has none of its own.
    pub(super) title: Option<String>,
    pub(super) managers: Option<Vec<String>>,
    pub(super) roles: Option<Vec<Role>>,
    /// The call that gives their manager and roles was refused.
    pub(super) lacks_details: bool,
}

pub(super) struct Role {
    pub(super) id: String,
    pub(super) name: Option<String>,
}

pub(super) struct Post {
    pub(super) department: String,
    pub(super) chief: Option<bool>,
    /// Smaller first.
    pub(super) order: Option<i64>,
    pub(super) title: Option<String>,
}

impl Post {
    /// A post of which nothing more is known.
    pub(super) fn at(department: String) -> Post {
        Post { department, chief: None, order: None, title: None }
    }

    pub(super) fn has_title(&self) -> bool {
        self.title.is_some()
    }
}

pub(super) fn record(noun: &str, id: &str, key: &str) -> Record {
    let location = Location::named(format!("{noun} {id}"));
    Record { id: Some(id.to_owned()), source_id: Some(key.to_owned()), ..Record::at(location) }
}

/// Gives each field whose key the reply holds. An absent one is withheld, and so unknown.
pub(super) fn copy_texts<const N: usize>(record: &mut Record, reply: &Value, fields: [(&str, Field); N]) {
    for (key, field) in fields {
        if let Some(text) = json::text(&reply[key]) {
            give_text(record, field, &text);
        }
    }
}

/// Empty text clears the field.
pub(super) fn give_text(record: &mut Record, field: Field, text: &str) {
    match field {
        Field::Attribute(_) => record.set(field, Input::Json(if text.is_empty() { Value::Null } else { text.into() })),
        _ => record.set_text(field, text),
    }
}

pub(super) fn listing(departments: Vec<Department>, mut members: Vec<Member>) -> Listing {
    let units: HashMap<&str, usize> = departments.iter().enumerate().map(|(at, d)| (d.id.as_str(), at)).collect();
    let people: HashMap<String, usize> =
        members.iter().enumerate().filter_map(|(at, member)| Some((member.record.source_id.clone()?, at))).collect();
    for member in &mut members {
        member.has_main_post &= member.posts.first().is_some_and(|post| units.contains_key(&*post.department));
        member.posts.retain(|post| units.contains_key(&*post.department));
    }
    let unit_orders = Orders::of(departments.iter().filter_map(|department| department.order));
    let member_orders = Orders::of(members.iter().filter_map(|member| member.posts.first()?.order));

    let (groups, shows_groups) = (groups(&members), members.iter().any(|member| member.roles.is_some()));
    let groups_withheld = (0..members.len()).filter(|&place| members[place].lacks_details).collect();

    let unit = |department: &Department| {
        let mut record = record("department", &department.id, &department.id);
        if let Some(name) = &department.name {
            record.set_text(Field::Name, name);
        }
        unit_orders.give(&mut record, department.order);
        let parent = match department.parent.as_deref().map(|parent| units.get(parent)) {
            None => Placement::Top,
            Some(None) => Placement::Unknown,
            Some(Some(&parent)) => Placement::In(to_record(parent, &record.location)),
        };
        UnitRecord { record, parent, ..UnitRecord::default() }
    };
    let person = |(place, member): (usize, Member)| {
        let Member { mut record, posts, has_main_post, title, managers, .. } = member;
        record.id_is_login = true;
        member_orders.give(&mut record, posts.first().and_then(|post| post.order));
        let seat = |(at, post): (usize, &Post)| {
            let unit = units[&*post.department];
            let title = post.title.as_ref().or(title.as_ref());
            SeatRecord {
                job_title: title.map(|title| (!title.is_empty()).then(|| title.clone())),
                chief: post.chief.or(departments[unit].chiefs.as_ref().map(|_| false)),
                primary: at == 0 && has_main_post,
                ..SeatRecord::of(to_record(unit, &record.location))
            }
        };
        let seats = Some(posts.iter().enumerate().map(seat).collect());
        let superiors = managers.map(|managers| {
            let places = managers.iter().filter_map(|key| people.get(key)).filter(|&&at| at != place);
            places.map(|&at| to_record(at, &record.location)).collect()
        });
        PersonRecord { record, seats, superiors, ..PersonRecord::default() }
    };
    let mut roster = Roster {
        units: departments.iter().map(unit).collect(),
        people: members.into_iter().enumerate().map(person).collect(),
        groups,
        ..Roster::default()
    };
    for (unit, department) in departments.iter().enumerate() {
        for &chief in department.chiefs.iter().flatten().filter_map(|key| people.get(key)) {
            appoint_chief(&mut roster.people[chief], unit);
        }
    }
    let partial = departments.iter().all(|department| department.parent.is_some());
    Listing { roster, partial, shows_groups, groups_withheld }
}

/// One group for each role that somebody holds.
fn groups(members: &[Member]) -> Vec<GroupRecord> {
    let mut groups = BTreeMap::<&str, GroupRecord>::new();
    for (place, member) in members.iter().enumerate() {
        for role in member.roles.iter().flatten() {
            let group = groups.entry(&role.id).or_insert_with(|| {
                let mut record = record("role", &role.id, &role.id);
                role.name.iter().for_each(|name| record.set_text(Field::Name, name));
                GroupRecord { record, ..GroupRecord::default() }
            });
            let holder = to_record(place, &group.record.location);
            group.entries.get_or_insert_default().push((Some(NodeType::Person), holder));
        }
    }
    groups.into_values().collect()
}

/// Floats that sort exactly as the vendor's integers do, which can be too long for a float to tell apart.
///
/// Ranks would sort too, but then one newcomer would change everybody after them.
struct Orders(HashMap<i64, f64>);

impl Orders {
    fn of(orders: impl Iterator<Item = i64>) -> Orders {
        let mut previous = f64::NEG_INFINITY;
        let floats = orders.collect::<BTreeSet<_>>().into_iter().map(|order| {
            previous = (order as f64).max(previous.next_up());
            (order, previous)
        });
        Orders(floats.collect())
    }

    fn give(&self, record: &mut Record, order: Option<i64>) {
        if let Some(&order) = order.and_then(|order| self.0.get(&order)) {
            record.set(Field::Order, Input::Number(order));
        }
    }
}
