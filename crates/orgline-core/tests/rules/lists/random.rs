//! Random changes to all that lists go by, and random questions about it.

use super::naive::{Question, Source};
use crate::{model::RESOURCES, support::*};
use fastrand::Rng;
use orgline_core::*;

/// In order. Those in one slice are equal.
pub(super) const NAMES: [&[&str]; 9] = [
    &["Ann", "ANN"],
    &["Ann-Marie Featherstonehaugh-Smith"],
    &["Ann-Marie Featherstonehaugh-Wu"],
    &["重庆"],
    &["Émile", "emile"],
    &["李娜"],
    &["Team 2", "team 02"],
    &["Team 10"],
    &["张三"],
];
/// Each with the names that it matches.
pub(super) const TEXTS: [(&str, &[&str]); 5] = [
    ("team", &["Team 2", "team 02", "Team 10"]),
    ("zs", &["张三"]),
    ("wu marie", &["Ann-Marie Featherstonehaugh-Wu"]),
    ("@example", &[]),
    ("nobody", &[]),
];
/// As JSON. Those in one slice are equal.
pub(super) const ATTRIBUTES: [&[&str]; 5] =
    [&["1", "1.0"], &[r#""1""#], &[r#""Window""#, r#""WINDOW""#], &[r#"{"a":["X"]}"#, r#"{"a":["x"]}"#], &["true"]];
/// For titles, locations and tags. The first is so common that its holders are kept as bits.
const VALUES: [&str; 8] = ["Zürich", "ZÜRICH", "zürich", "Zürich", "Zürich", "Zurich", "Zürich West", "Oslo"];
const SORTS: [Option<Sort>; 7] = [
    None,
    Some(Sort::Name),
    Some(Sort::NameDesc),
    Some(Sort::CreatedAsc),
    Some(Sort::CreatedDesc),
    Some(Sort::UpdatedAsc),
    Some(Sort::UpdatedDesc),
];

pub(super) struct Random {
    pub rng: Rng,
    /// How many ids there are of each type.
    pub counts: [usize; 3],
}

impl Random {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn maybe<T>(&mut self, one_in: u8, make: impl FnOnce(&mut Random) -> T) -> Option<T> {
        (self.rng.u8(..one_in) == 0).then(|| make(self))
    }

    /// Half are among the first few, which hold much, and which questions name.
    fn id(&mut self, node_type: NodeType) -> String {
        let count = self.counts[node_type as usize];
        let bound = if self.rng.bool() { count.min(5) } else { count };
        self.rng.usize(..bound).to_string()
    }

    fn key(&mut self, types: &[NodeType]) -> String {
        let node_type = self.pick(types);
        format!("{node_type}:{}", self.id(node_type))
    }

    fn value(&mut self) -> String {
        self.pick(&VALUES).into()
    }

    fn attribute(&mut self) -> serde_json::Value {
        let equals = self.pick(&ATTRIBUTES);
        self.pick(equals).parse().unwrap()
    }

    fn field(&mut self, kind: u8) -> (Field, Input) {
        let equals = self.pick(&NAMES);
        match kind {
            0 => (Field::Name, text(self.pick(equals))),
            1 => (Field::Attribute("desk".into()), Input::Json(self.attribute())),
            2 => (Field::Location, Input::Text(self.value())),
            3 => (Field::Tags, Input::Tags(vec![self.value(), self.value()])),
            4 => (Field::External, Input::Flag(self.rng.bool())),
            5 => (Field::Email, text(self.pick(&["a@example.com", "b@mail.test"]))),
            6 => (Field::Order, Input::Number(self.rng.i8(-2..3).into())),
            _ => (Field::Disabled, Input::Flag(self.rng.u8(..3) == 0)),
        }
    }

    fn fields(&mut self, node_type: NodeType) -> Fields {
        let mut fields = Fields::default();
        let kinds = if self.rng.u8(..8) == 0 { 8 } else { 6 };
        fields.set.extend((0..kinds).map(|kind| self.field(kind)).filter(|(field, _)| field.belongs_to(node_type)));
        fields
    }

    /// What makes the node with that number, below some of those with lower ones.
    pub(super) fn creation(&mut self, node_type: NodeType, number: usize) -> Vec<Command> {
        let (id, fields, unit) = (Some(number.to_string()), self.fields(node_type), self.id(NodeType::Unit));
        let above = number.checked_sub(1).map(|last| self.rng.usize(last / 8..=last / 3).to_string());
        let above = above.filter(|_| self.rng.u8(..40) > 0);
        match node_type {
            NodeType::Unit => vec![Command::CreateUnit { id, parent: above.map_or(Parent::None, Parent::Id), fields }],
            NodeType::Group => {
                let kind = Input::GroupKind(self.pick(&[GroupKind::Group, GroupKind::Role]));
                vec![Command::CreateGroup { id, unit: Some(unit), fields: fields.with(Field::Kind, kind) }]
            }
            NodeType::Person => vec![
                Command::CreatePerson { id, unit: Some(unit), job_title: Some(self.value()), fields },
                report_to(&number.to_string(), &above.unwrap_or_default()),
                list(&self.id(NodeType::Group), &format!("person:{number}")),
            ],
        }
    }

    /// Some of it may be refused.
    pub(super) fn change(&mut self) -> Vec<Command> {
        use NodeType::{Group, Person, Unit};
        let [unit, person, group] = NodeType::ALL.map(|node_type| self.id(node_type));
        let (any_type, any_key) = (self.pick(&[Unit, Person, Person, Group]), self.key(&NodeType::ALL));
        vec![match self.rng.u8(..40) {
            0..12 => {
                let kind = self.rng.u8(..9);
                let (field, input) = self.field(kind);
                let input = if kind > 0 && self.rng.u8(..5) == 0 { Input::Null } else { input };
                let node_type = if field.belongs_to(any_type) { any_type } else { Person };
                set(&self.key(&[node_type]), field, input)
            }
            12..18 => {
                let number = self.id(any_type).parse().unwrap();
                return self.creation(any_type, number);
            }
            18..21 => {
                let job_title = Some(self.maybe(2, Random::value));
                Command::AddMembers { unit, people: vec![person], job_title, chief: None }
            }
            21 => Command::RemoveMembers { unit, people: vec![person] },
            22 | 23 => move_unit(&unit, &self.maybe(8, |_| String::new()).unwrap_or_else(|| self.id(Unit))),
            24..27 => list(&group, &any_key),
            27 => unlist(&group, &any_key),
            28 => Command::UpdateGroup { id: group, unit: Some(Some(unit)), fields: Fields::default() },
            29..33 => report_to(&person, &Vec::from_iter((0..self.rng.u8(..3)).map(|_| self.id(Person))).join(" ")),
            33 | 34 => grant(&any_key, self.pick(&RESOURCES), "read", self.rng.bool()),
            35 => revoke(&any_key, self.pick(&RESOURCES), ""),
            36 => remove_person(&person),
            37 => offboard(&person, ""),
            38 => merge_people(&person, &self.id(Person)),
            _ if self.rng.bool() => merge_units(&unit, &self.id(Unit)),
            _ => Command::RemoveGroup { id: group },
        }]
    }

    /// The list of that number in each of its orders. The first ones have one filter each, and the later ones several.
    pub(super) fn questions(&mut self, number: u8) -> [Question; 7] {
        use NodeType::{Group, Person, Unit};
        let source = match number {
            0 => Source::Roots,
            1 => Source::TopManagers,
            2 => Source::Entries(self.key(&[Group]), self.rng.bool()),
            3 => Source::Reports(self.key(&[Person])),
            4 | 5 => Source::WhoCan(self.pick(&RESOURCES)),
            6..20 => self.filtered(Person, |_, part| part == number - 6),
            20..24 => self.filtered(Unit, |random, part| part < 6 && random.rng.u8(..4) == 0),
            24..26 => self.filtered(Group, |random, part| part < 6 && random.rng.u8(..4) == 0),
            _ => self.filtered(Person, |random, _| random.rng.u8(..5) == 0),
        };
        SORTS.map(|sort| Question(source.clone(), sort))
    }

    fn filtered(&mut self, node_type: NodeType, mut takes: impl FnMut(&mut Random, u8) -> bool) -> Source {
        let (mut filter, mut within) = (Filter::default(), None);
        filter.include_disabled = self.rng.u8(..3) == 0;
        filter.kind = self.maybe(2, |_| GroupKind::Role).filter(|_| node_type == NodeType::Group);
        for part in 0..13 {
            if !takes(self, part) {
                continue;
            }
            match part {
                0 => within = Some(self.key(&[NodeType::Unit])),
                1 => (within, filter.deep) = (Some(format!("unit:{}", self.rng.u8(..3))), true),
                2 | 3 => filter.text = Some(self.pick(&TEXTS).0.into()),
                4 => filter.updated_since = Some(10 * self.rng.i64(0..30)),
                5 => filter.attributes.push(("desk".into(), self.attribute())),
                6 => (within, filter.deep) = (Some(format!("group:{}", self.rng.u8(..3))), self.rng.u8(..4) > 0),
                7 => (within, filter.deep) = (Some(format!("person:{}", self.rng.u8(..3))), self.rng.u8(..4) > 0),
                8 => filter.job_title = Some(self.value()),
                9 => filter.location = Some(self.value()),
                10 => filter.tag = Some(self.value()),
                11 => filter.external = Some(self.rng.bool()),
                _ => filter.has_manager = Some(self.rng.bool()),
            }
        }
        Source::Filtered(node_type, within, Box::new(filter))
    }
}
