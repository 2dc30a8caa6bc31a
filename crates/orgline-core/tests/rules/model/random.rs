//! Random commands over a few ids, so that they often meet.

use self::random_id as id;
use fastrand::Rng;
use orgline_core::*;

pub(crate) const RESOURCES: [&str; 3] = ["books:1", "books:*", "wiki"];
pub(crate) const STEPS: [Option<&str>; 2] = [None, Some("pay")];
/// Later than any commit of a test.
pub(crate) const FIRST_END: Time = 1_000_000_000;
/// Some are ids too.
pub(super) const LOGINS: [&str; 6] = ["0", "ab", "Ab", "AB", "kim", "Kim"];
pub(super) const ADDRESSES: [&str; 3] = ["a@example.com", "A@Example.com", "b@example.com"];

/// Two differ only in case.
pub(crate) fn random_id(rng: &mut Rng) -> String {
    ["0", "1", "2", "3", "ab", "Ab"][rng.usize(0..6)].to_owned()
}

fn some<T>(rng: &mut Rng, most: usize, mut make: impl FnMut(&mut Rng) -> T) -> Vec<T> {
    (0..rng.usize(1..=most)).map(|_| make(rng)).collect()
}

fn maybe<T>(rng: &mut Rng, one_in: u8, make: impl FnOnce(&mut Rng) -> T) -> Option<T> {
    (rng.u8(0..one_in) == 0).then(|| make(rng))
}

fn home(rng: &mut Rng) -> Option<String> {
    (rng.u8(0..6) > 0).then(|| id(rng))
}

fn node(rng: &mut Rng) -> NodeRef {
    NodeRef { node_type: NodeType::ALL[rng.usize(0..3)], id: id(rng) }
}

fn fields(rng: &mut Rng, node_type: NodeType) -> Fields {
    let (field, input) = match rng.u8(0..if node_type == NodeType::Person { 12 } else { 7 }) {
        0 => (Field::Order, Input::Number(rng.i8(-2..3).into())),
        1 | 2 => (Field::Disabled, Input::Flag(rng.bool())),
        3 => (Field::Code, Input::Text(id(rng))),
        4 => (Field::ExternalId, Input::Text(id(rng))),
        5 => (Field::Owner, Input::Person(id(rng))),
        6 => (Field::StandIn, Input::Person(id(rng))),
        7..10 => (Field::Login, Input::Text(LOGINS[rng.usize(0..6)].into())),
        _ => (Field::Email, Input::Text(ADDRESSES[rng.usize(0..3)].into())),
    };
    let input = if rng.u8(0..5) == 0 { Input::Null } else { input };
    let named = Fields::named(format!("name {}", rng.u8(0..2)));
    if field.belongs_to(node_type) { named.with(field, input) } else { named }
}

fn relations(rng: &mut Rng) -> Relations {
    let mut list = |one_in| maybe(rng, one_in, |rng| some(rng, 2, id));
    Relations { superiors: list(2), subordinates: list(4), colleagues: list(4) }
}

fn rule(rng: &mut Rng) -> RuleInput {
    let source = |rng: &mut Rng| match rng.u8(0..5) {
        0 => ReviewerSource::Person(id(rng)),
        1 => ReviewerSource::Group(id(rng)),
        2 => ReviewerSource::Superior(rng.u32(1..3)),
        3 => ReviewerSource::Manager(rng.u32(1..3)),
        _ => ReviewerSource::Chief(rng.u32(1..3)),
    };
    RuleInput {
        step: STEPS[rng.usize(0..2)].map(str::to_owned),
        covers: some(rng, 2, node),
        reviewers: some(rng, 2, source),
    }
}

fn actions(rng: &mut Rng) -> Vec<String> {
    (0..rng.u8(0..3)).map(|_| ["read", "write", "read", "*"][rng.usize(0..4)].to_owned()).collect()
}

pub(crate) fn random_command(rng: &mut Rng) -> Command {
    let kind = rng.u8(0..72);
    let command = command(rng, kind);
    let stands_in = |fields: &Fields| fields.set.iter().any(|(field, _)| *field == Field::StandIn);
    let gives_links = match &command {
        Command::AddMembers { .. }
        | Command::AddToGroup { .. }
        | Command::Grant { .. }
        | Command::ExtendGrant { .. } => true,
        Command::UpdatePerson { fields, .. } => stands_in(fields),
        _ => false,
    };
    // Drawn apart, so that the commands of a seed stay the same.
    match gives_links.then(|| Rng::with_seed(rng.get_seed()).i64(0..8)) {
        Some(end @ 0..3) => command.until(Some(FIRST_END + end)),
        Some(3) => command.until(None),
        _ => command,
    }
}

/// Mostly about people and their lines, so that offboardings and merges meet deep ones.
pub(crate) fn random_staff_command(rng: &mut Rng) -> Command {
    let (person, superiors) = (id(rng), Some(some(rng, 2, id)));
    let enabling = Fields::default().with(Field::Disabled, Input::Flag(false));
    match rng.u8(0..22) {
        0..5 => Command::AddRelations { person, relations: Relations { superiors, ..Relations::default() } },
        5..9 => Command::UpdatePerson { id: person, fields: fields(rng, NodeType::Person) },
        9..14 => {
            let kind = rng.u8(64..71);
            command(rng, kind)
        }
        14..16 => Command::UpdatePerson { id: person, fields: enabling },
        16..18 => Command::CreatePerson {
            id: Some(person),
            unit: None,
            job_title: None,
            fields: fields(rng, NodeType::Person),
        },
        _ => random_command(rng),
    }
}

fn command(rng: &mut Rng, kind: u8) -> Command {
    use Command::*;
    let (one, people) = (id(rng), some(rng, 2, id));
    let (namespace, resource) = ("app".to_owned(), RESOURCES[rng.usize(0..3)].to_owned());
    match kind {
        0..6 => CreateUnit {
            id: Some(one),
            parent: home(rng).map_or(Parent::None, Parent::Id),
            fields: fields(rng, NodeType::Unit),
        },
        6..10 => {
            CreatePerson { id: Some(one), unit: home(rng), job_title: None, fields: fields(rng, NodeType::Person) }
        }
        10..14 => CreateGroup { id: Some(one), unit: maybe(rng, 3, id), fields: fields(rng, NodeType::Group) },
        14..17 => UpdateUnit { id: one, fields: fields(rng, NodeType::Unit) },
        17..22 => UpdatePerson { id: one, fields: fields(rng, NodeType::Person) },
        22 => UpdateGroup { id: one, unit: maybe(rng, 2, home), fields: fields(rng, NodeType::Group) },
        23..28 => MoveUnit { id: one, parent: home(rng) },
        28 => RemoveUnit { id: one, recursive: rng.bool() },
        29 if rng.bool() => RemovePerson { id: one },
        29 => RemoveGroup { id: one },
        30..35 => AddMembers { unit: one, people, job_title: maybe(rng, 2, home), chief: maybe(rng, 2, Rng::bool) },
        35..37 => RemoveMembers { unit: one, people },
        37..40 => MoveMembers { from: one, to: id(rng), people: people[..1].to_vec() },
        40..42 => SetPrimaryUnit { person: one, unit: id(rng) },
        42..46 => AddToGroup { group: one, entries: some(rng, 2, node) },
        46..48 => RemoveFromGroup { group: one, entries: some(rng, 3, node) },
        48..50 => AddRelations { person: one, relations: relations(rng) },
        50 => RemoveRelations { person: one, relations: relations(rng) },
        51..53 => SetRelations { person: one, relations: relations(rng) },
        53..56 => SetReviewerTable { id: rng.u8(0..2).to_string(), name: "Table".into(), rules: some(rng, 4, rule) },
        56 => RemoveReviewerTable { id: one },
        57..60 => {
            let (actions, inherit) = (actions(rng), rng.bool());
            Grant { to: node(rng), namespace, resource, resource_type: ResourceType::Data, actions, inherit }
        }
        60..62 => Revoke { from: node(rng), namespace, resource, actions: maybe(rng, 2, actions) },
        62..64 => {
            let resource_type = maybe(rng, 2, |rng| [ResourceType::Data, ResourceType::Menu][rng.usize(0..2)]);
            let (actions, inherit) = (actions(rng), maybe(rng, 2, Rng::bool));
            ExtendGrant { to: node(rng), namespace, resource, resource_type, actions, inherit }
        }
        64..68 => CreatePersonUnder {
            superior: id(rng),
            id: Some(one),
            unit: maybe(rng, 2, id),
            job_title: maybe(rng, 4, id),
            fields: fields(rng, NodeType::Person),
        },
        68 => OffboardPerson { id: one, successor: home(rng) },
        69 if rng.bool() => OffboardPerson { id: one, successor: None },
        69 | 70 => MergePeople { from: one, into: id(rng) },
        _ => MergeUnits { from: one, into: id(rng) },
    }
}
