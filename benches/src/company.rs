//! One seeded organisation. Ids are numbers, so that the SQL peer can keep them as integers.
//!
//! Each person has a name, an e-mail address, a mobile number, a job title, a superior and two groups. A tenth sit in
//! two units.

use crate::details::Details;
use fastrand::Rng;
use orgline_core::{Command, Field, Fields, Input, NodeRef, Parent, Relations, ReviewerSource, RuleInput};

pub(crate) const TABLE: &str = "expenses";
pub(crate) const STEP: &str = "finance";

const SURNAMES: &str = "王李张刘陈杨黄赵吴周徐孙马朱胡郭何高林罗郑梁谢宋唐许韩冯邓曹彭曾肖田董袁潘于蒋蔡";
const GIVEN: &str =
    "伟芳娜敏静丽强磊军洋勇艳杰娟涛明超秀霞平刚桂英华玉兰萍红鹏辉建文斌宇浩凯健俊帆帅旭宁龙欣佳婷雪琳晨";
const SYLLABLES: [&str; 20] = [
    "an", "bel", "car", "da", "el", "fin", "gra", "ha", "is", "jo", "ka", "li", "mar", "no", "ol", "per", "ro", "sa",
    "ten", "vi",
];

pub(crate) struct Person {
    pub name: String,
    /// The first is primary.
    pub units: Vec<usize>,
    pub superior: Option<usize>,
    pub details: Option<Details>,
}

#[derive(Default)]
pub(crate) struct Group {
    pub people: Vec<usize>,
    pub units: Vec<usize>,
    pub groups: Vec<usize>,
}

/// Person n is the chief of unit n.
pub(crate) struct Company {
    pub parents: Vec<Option<usize>>,
    pub people: Vec<Person>,
    pub groups: Vec<Group>,
    pub rules: Vec<RuleInput>,
    pub grants: Vec<Command>,
}

fn name(rng: &mut Rng) -> String {
    if rng.bool() {
        let lengths = [(SURNAMES, 1), (GIVEN, rng.usize(1..3))];
        let pools = lengths.into_iter().flat_map(|(pool, count)| std::iter::repeat_n(pool, count));
        return pools.filter_map(|pool| pool.chars().nth(rng.usize(..pool.chars().count()))).collect();
    }
    let mut word = |syllables| {
        let word: String = (0..syllables).map(|_| SYLLABLES[rng.usize(..SYLLABLES.len())]).collect();
        word[..1].to_uppercase() + &word[1..]
    };
    format!("{} {}", word(2), word(3))
}

pub(crate) fn email(person: usize) -> String {
    format!("user{person}@example.com")
}

pub(crate) fn mobile(person: usize) -> String {
    format!("138{person:08}")
}

fn ids(numbers: &[usize]) -> impl Iterator<Item = String> {
    numbers.iter().map(usize::to_string)
}

impl Company {
    /// A unit for every 10 people, and a group for every 50.
    pub(crate) fn generate(headcount: usize) -> Company {
        let (mut rng, units) = (Rng::with_seed(2026), headcount / 10);
        let parents: Vec<_> = (0..units).map(|unit| (unit > 0).then(|| rng.usize(unit / 8..=unit / 5))).collect();
        let mut groups: Vec<Group> = (0..headcount / 50).map(|_| Group::default()).collect();
        let count = groups.len();
        for group in 20..count {
            if rng.bool() {
                groups[rng.usize(..group / 4)].groups.push(group);
            }
            groups[group].units.extend(rng.bool().then(|| rng.usize(units / 50..units)));
        }
        let mut people = Vec::with_capacity(headcount);
        for person in 0..headcount {
            let home = if person < units { person } else { rng.usize(..units) };
            let second = Some(rng.usize(..units)).filter(|&unit| unit != home && person % 10 == 0);
            let superior = parents.get(person).copied().unwrap_or(Some(home));
            let units = [home].into_iter().chain(second).collect();
            people.push(Person { name: name(&mut rng), units, superior, details: None });
            let first = rng.usize(..count);
            for group in [first, (first + rng.usize(1..count)) % count] {
                groups[group].people.push(person);
            }
        }
        let rule = |step: Option<&str>, covers, source| RuleInput {
            step: step.map(str::to_owned),
            covers: vec![covers],
            reviewers: vec![source],
        };
        let mut anyone = || ReviewerSource::Person(rng.usize(..headcount).to_string());
        let mut rules = vec![rule(None, NodeRef::unit("0"), ReviewerSource::Superior(1))];
        for n in 10..210 {
            let source = if n % 2 == 0 { ReviewerSource::Chief(1) } else { anyone() };
            rules.push(rule(Some(STEP), NodeRef::unit(n.to_string()), source));
        }
        rules.extend((100..120).map(|n| rule(Some(STEP), NodeRef::group(n.to_string()), anyone())));
        Company { parents, people, groups, rules, grants: Vec::new() }
    }

    /// What builds it in an empty directory.
    pub(crate) fn commands(&self) -> impl Iterator<Item = Command> {
        let units = self.parents.iter().enumerate().map(|(unit, parent)| Command::CreateUnit {
            id: Some(unit.to_string()),
            parent: parent.map_or(Parent::None, |parent| Parent::Id(parent.to_string())),
            fields: Fields::named(format!("Unit {unit}")),
        });
        let people = self.people.iter().enumerate().flat_map(|(number, person)| self.hire(number, person));
        let groups = (0..self.groups.len()).map(|group| Command::CreateGroup {
            id: Some(group.to_string()),
            unit: None,
            fields: Fields::named(format!("Group {group}")),
        });
        let entries = self.groups.iter().enumerate().map(|(number, group)| {
            let entries = ids(&group.people).map(NodeRef::person).chain(ids(&group.units).map(NodeRef::unit));
            let entries = entries.chain(ids(&group.groups).map(NodeRef::group)).collect();
            Command::AddToGroup { group: number.to_string(), entries }
        });
        let table = Command::SetReviewerTable { id: TABLE.into(), name: "Expenses".into(), rules: self.rules.clone() };
        units.chain(people).chain(groups).chain(entries).chain([table]).chain(self.grants.iter().cloned())
    }

    fn hire(&self, number: usize, person: &Person) -> Vec<Command> {
        let id = number.to_string();
        let details = person.details.as_ref();
        let fields = details
            .map_or_else(Fields::default, Details::fields)
            .with(Field::Name, Input::Text(person.name.clone()))
            .with(Field::Email, Input::Text(email(number)))
            .with(Field::Mobile, Input::Text(mobile(number)));
        let mut commands = vec![Command::CreatePerson { id: Some(id.clone()), unit: None, job_title: None, fields }];
        commands.extend(person.units.iter().map(|&unit| Command::AddMembers {
            unit: unit.to_string(),
            people: vec![id.clone()],
            job_title: Some(Some(details.map_or_else(|| "Engineer".into(), |details| details.title.clone()))),
            chief: Some(unit == number),
        }));
        let relations =
            Relations { superiors: Some(ids(person.superior.as_slice()).collect()), ..Relations::default() };
        commands.push(Command::SetRelations { person: id, relations });
        commands
    }
}

/// One person's move between two units.
pub(crate) struct Move {
    pub person: usize,
    pub from: usize,
    pub to: usize,
}

impl Move {
    pub(crate) fn command(&self) -> Command {
        Command::MoveMembers {
            from: self.from.to_string(),
            to: self.to.to_string(),
            people: vec![self.person.to_string()],
        }
    }
}

/// An endless run of moves to random units. It takes the later half of the people in a shuffled round, so that
/// moves that are under way at once never concern the same person.
pub(crate) struct Moves {
    /// Each person with a single unit, and that unit.
    seats: Vec<(usize, usize)>,
    units: usize,
    made: usize,
    rng: Rng,
}

impl Moves {
    pub(crate) fn of(company: &Company) -> Moves {
        let later_half = company.people.iter().enumerate().skip(company.people.len() / 2);
        let mut seats: Vec<_> = later_half.filter(|(_, p)| p.units.len() == 1).map(|(n, p)| (n, p.units[0])).collect();
        let mut rng = Rng::with_seed(7);
        rng.shuffle(&mut seats);
        Moves { seats, units: company.parents.len(), made: 0, rng }
    }

    pub(crate) fn draw(&mut self) -> Move {
        let at = self.made % self.seats.len();
        let (person, from) = self.seats[at];
        let to = (from + self.rng.usize(1..self.units)) % self.units;
        self.seats[at].1 = to;
        self.made += 1;
        Move { person, from, to }
    }
}
