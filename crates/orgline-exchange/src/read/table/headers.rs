//! What a header means, if it is a usual one.

use super::slots::{Role, Slot};
use crate::{
    TableKind,
    read::vocabulary::{
        ADDRESS_ENDINGS, CODE_ENDINGS, DOTTED_LINE_NOUNS, FAMILY_NAMES, GIVEN_NAMES, ID_ENDINGS, JOB_OBJECTS,
        JOINING_WORDS, LEVEL_NOUNS, List, NAME_ENDINGS, PARENT_NOUNS, PATH_ENDINGS, PERSON_NOUNS, PERSON_OBJECTS,
        POST_NOUNS, SECOND_FAMILY_NAMES, SUPERIOR_NOUNS, UNIT_NOUNS, is_tentative, plain,
    },
    text::fold,
};
use orgline_core::Field;

/// A longer text is a remark, and no header.
const LONGEST: usize = 200;

/// How much of its field a column holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    Whole,
    GivenName,
    FamilyName,
    SecondFamilyName,
    /// One name of a path, by its depth.
    Level(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Meaning {
    pub(super) slot: &'static Slot,
    /// Of several columns for one field, the lowest wins.
    pub(super) rank: usize,
    pub(super) part: Part,
    /// The column's values must bear it out.
    pub(super) is_tentative: bool,
}

impl Meaning {
    fn after(self, rank: usize) -> Meaning {
        Meaning { rank: self.rank + rank, ..self }
    }

    pub(super) fn tentative(self) -> Meaning {
        self.tentative_if(true)
    }

    fn tentative_if(self, is_tentative: bool) -> Meaning {
        /// People who were imported under a sure id must keep it.
        const AFTER_SURE_IDS: usize = 45;
        match () {
            _ if !is_tentative || self.is_tentative => self,
            _ if self.slot.role == Role::Id => Meaning { is_tentative, ..self.after(AFTER_SURE_IDS) },
            _ => Meaning { is_tentative, ..self.after(5) },
        }
    }
}

/// A word of the vocabulary that was found in a header.
#[derive(Clone, Copy, Default)]
struct Found<'h> {
    /// The tens of its rank.
    tier: usize,
    is_tentative: bool,
    /// What is left of the header.
    rest: &'h str,
}

impl Found<'_> {
    fn of(rank: usize) -> Found<'static> {
        Found { tier: rank / 10, is_tentative: is_tentative(rank), rest: "" }
    }
}

/// Whether it is a header that only a person has, such as a first name or an address.
pub(crate) fn is_personal(header: &str) -> bool {
    let is_own =
        |it: Meaning| it.part != Part::Whole || matches!(it.slot.role, Role::Value(Field::Email | Field::Mobile));
    meaning(header, TableKind::People).filter(|it| it.slot.role != Role::Unit).is_some_and(is_own)
}

/// Whether it is the header of what a person does, or of where and how they are reached.
pub(crate) fn is_of_work(header: &str) -> bool {
    use Field::{Location, Mobile, Phone};
    let role = meaning(header, TableKind::People).map(|it| &it.slot.role);
    matches!(role, Some(Role::Unit | Role::JobTitle | Role::Superior | Role::Value(Location | Mobile | Phone)))
}

/// Whether it is the header of a unit's name or id.
pub(crate) fn names_a_unit(header: &str) -> bool {
    meaning(header, TableKind::Units).is_some_and(|it| matches!(it.slot.role, Role::Id | Role::Name))
}

pub(crate) fn is_known(header: &str) -> bool {
    [TableKind::People, TableKind::Units].into_iter().any(|kind| meaning(header, kind).is_some())
}

pub(super) fn means_the_same(one: &str, other: &str) -> bool {
    let field = |header| meaning(header, TableKind::People).map(|meaning| (meaning.slot, meaning.part));
    !one.is_empty() && (plain(one) == plain(other) || field(one).is_some_and(|found| Some(found) == field(other)))
}

pub(super) fn meaning(header: &str, kind: TableKind) -> Option<Meaning> {
    if header.starts_with("attributes.") || header.len() > LONGEST {
        return None;
    }
    let read = |header: &str| match kind {
        TableKind::Units => of_unit(&plain(header)),
        TableKind::People => of_person(&plain(header)),
    };
    if let Some(nested) = in_object(header, kind) {
        return Some(nested);
    }
    // A template adds remarks, as in `Name (required)`, or gives the technical name there.
    let folded = fold(header);
    let remarked = folded.split_once(['(', '[']);
    let before = remarked.and_then(|(before, _)| read(before)).map(|meaning| meaning.after(1));
    let technical = || read(folded.split_once('[')?.1.split_once(']')?.0).map(Meaning::tentative);
    surest([read(header), before].into_iter().flatten()).or_else(technical)
}

/// `profile.firstName` is a first name, and `company.title` a job title, but `company.name` is nobody's name.
fn in_object(header: &str, kind: TableKind) -> Option<Meaning> {
    let mut key = Some(header).filter(|_| kind == TableKind::People)?;
    let mut objects = Vec::new();
    while let Some((object, rest)) = key.split_once('.').filter(|(it, _)| PERSON_OBJECTS.has(it) || JOB_OBJECTS.has(it))
    {
        objects.push(object);
        key = rest;
    }
    let found = of_person(&plain(key)).filter(|_| !objects.is_empty())?;
    let is_of_job = matches!(
        found.slot.role,
        Role::Unit | Role::UnitId | Role::JobTitle | Role::Superior | Role::Value(Field::Location)
    ) || found.slot.role.says_more();
    let is_holder = |object: &str| PERSON_OBJECTS.has(object) || (is_of_job && JOB_OBJECTS.has(object));
    objects.into_iter().all(is_holder).then(|| found.tentative())
}

fn surest(meanings: impl Iterator<Item = Meaning>) -> Option<Meaning> {
    meanings.min_by_key(|meaning| meaning.is_tentative)
}

/// Each way in which the header starts or ends with one of the nouns. Only English puts them first, with nothing between.
fn around<'h>(nouns: &'static List, header: &'h str) -> Vec<Found<'h>> {
    let mut found = Vec::new();
    for (rank, noun) in nouns.ranked() {
        let tentative = |rest| Found { is_tentative: true, rest, ..Found::of(rank) };
        let joining = JOINING_WORDS.ranked().map(|(_, word)| word);
        if let Some(rest) = header.strip_prefix(noun) {
            found.push(Found { rest, ..Found::of(rank) });
            found.extend(joining.filter_map(|word| rest.strip_prefix(word)).filter(|it| !it.is_empty()).map(tentative));
        } else if let Some(rest) = header.strip_suffix(noun) {
            found.push(tentative(rest));
            found.extend(joining.filter_map(|word| rest.strip_suffix(word)).filter(|it| !it.is_empty()).map(tentative));
        }
    }
    found
}

/// The place of the first list that has the word, and whether it is tentative there.
fn ending(lists: &[&List], word: &str) -> Option<(usize, bool)> {
    lists.iter().enumerate().find_map(|(at, list)| Some((at, is_tentative(list.rank(word)?))))
}

fn as_role(role: Role, rank: usize, part: Part) -> Option<Meaning> {
    Some(Meaning { slot: Slot::with(&role)?, rank, part, is_tentative: false })
}

fn listed(header: &str, kind: TableKind) -> Option<Meaning> {
    let (slot, rank) = Slot::named(header, kind)?;
    Some(Meaning { slot, rank, part: Part::Whole, is_tentative: is_tentative(rank) })
}

/// What `read` makes of the rest of the header, for each of the nouns in it.
fn with_noun(nouns: &'static List, header: &str, read: impl Fn(Found) -> Option<Meaning>) -> Option<Meaning> {
    surest(around(nouns, header).into_iter().filter_map(|noun| Some(read(noun)?.tentative_if(noun.is_tentative))))
}

fn of_unit(header: &str) -> Option<Meaning> {
    let parent = |noun: Found| {
        let by = |rest: &str| {
            let (way, is_tentative) = match rest {
                "" | "dn" => (3, false),
                _ => match ending(&[&ID_ENDINGS, &CODE_ENDINGS, &PATH_ENDINGS, &NAME_ENDINGS], rest)? {
                    (3, is_tentative) => (4, is_tentative),
                    found => found,
                },
            };
            Some(as_role(Role::Parent, 10 * noun.tier + way, Part::Whole)?.tentative_if(is_tentative))
        };
        by(noun.rest).or_else(|| with_noun(&UNIT_NOUNS, noun.rest, |unit| by(unit.rest)))
    };
    let own = |Found { tier, rest, .. }: Found| match rest {
        "" => as_role(Role::Name, 4 + tier, Part::Whole),
        "no" => as_role(Role::Id, 11 + tier, Part::Whole),
        _ => listed(rest, TableKind::Units).map(|plain| plain.after(1 + tier)).or_else(|| {
            let (at, _) = ending(&[&ID_ENDINGS, &CODE_ENDINGS, &NAME_ENDINGS], rest)?;
            let role = [Role::Id, Role::Value(Field::Code), Role::Name].into_iter().nth(at)?;
            as_role(role, 1 + tier, Part::Whole).map(Meaning::tentative)
        }),
    };
    let meanings = [
        with_noun(&PARENT_NOUNS, header, parent),
        listed(header, TableKind::Units),
        with_noun(&UNIT_NOUNS, header, own),
        level(header, Role::Path),
    ];
    surest(meanings.into_iter().flatten())
}

fn half(role: Role, rank: usize, word: &str) -> Option<Meaning> {
    let (at, is_tentative) = ending(&[&GIVEN_NAMES, &FAMILY_NAMES, &SECOND_FAMILY_NAMES], word)?;
    let part = [Part::GivenName, Part::FamilyName, Part::SecondFamilyName][at];
    Some(as_role(role, rank, part)?.tentative_if(is_tentative))
}

/// A column that names another person.
fn other_person(role: fn() -> Role, Found { tier, rest, .. }: Found) -> Option<Meaning> {
    let (way, is_tentative) = match ending(&[&ID_ENDINGS, &ADDRESS_ENDINGS, &NAME_ENDINGS, &CODE_ENDINGS], rest) {
        _ if matches!(rest, "" | "dn") => (2, false),
        Some((2, is_tentative)) => (3, is_tentative),
        Some((3, _)) => (0, true),
        Some(found) => found,
        None => return half(role(), 10 * tier + 4, rest),
    };
    Some(as_role(role(), 10 * tier + way, Part::Whole)?.tentative_if(is_tentative))
}

fn of_person(header: &str) -> Option<Meaning> {
    let own = |word: &str| surest([listed(word, TableKind::People), half(Role::Name, 30, word)].into_iter().flatten());
    let unit = |Found { tier, rest, .. }: Found| {
        let (role, way, is_tentative) = match ending(&[&ID_ENDINGS, &CODE_ENDINGS, &PATH_ENDINGS, &NAME_ENDINGS], rest)
        {
            _ if matches!(rest, "" | "s") => (Role::Unit, 1, false),
            Some((way @ (0 | 1), is_tentative)) => (Role::UnitId, way, is_tentative),
            Some((2, is_tentative)) => (Role::Unit, 0, is_tentative),
            Some((_, is_tentative)) => (Role::Unit, 2, is_tentative),
            None => return None,
        };
        Some(as_role(role, 10 * tier + way, Part::Whole)?.tentative_if(is_tentative))
    };
    let numbered = |rank: usize, rest: &str| {
        let (at, _) = ending(&[&ID_ENDINGS, &CODE_ENDINGS], rest)?;
        as_role(Role::Id, rank + at, Part::Whole).map(Meaning::tentative)
    };
    let prefixed = |Found { rest, .. }: Found| match rest {
        "" => as_role(Role::Name, 25, Part::Whole),
        _ => own(rest).map(|plain| plain.after(1)).or_else(|| numbered(1, rest)),
    };
    let meanings = [
        own(header),
        with_noun(&DOTTED_LINE_NOUNS, header, |noun| other_person(|| Role::DottedLine, noun)),
        with_noun(&SUPERIOR_NOUNS, header, |noun| other_person(|| Role::Superior, noun)),
        with_noun(&UNIT_NOUNS, header, unit),
        with_noun(&PERSON_NOUNS, header, prefixed),
        level(header, Role::Unit),
    ];
    surest(meanings.into_iter().flatten())
}

/// Whether the header is only a word for a person, over names in one file and over numbers in the next.
pub(super) fn is_person_noun(header: &str) -> bool {
    PERSON_NOUNS.has(header)
}

/// Whether it is the header of a post's number. A post outlasts its holder.
pub(super) fn is_of_post(header: &str) -> bool {
    let header = plain(header);
    around(&POST_NOUNS, &header).iter().any(|noun| noun.rest.is_empty() || ID_ENDINGS.rank(noun.rest).is_some())
}

/// One depth of a path, as in `Level 2`, `Department level 2` or `二级部门`.
fn level(header: &str, role: Role) -> Option<Meaning> {
    // Gives whether that is tentative.
    let unit_words = |text: &str| {
        let nouns = around(&UNIT_NOUNS, text).into_iter();
        let nouns = nouns.filter(|noun| noun.rest.is_empty() || NAME_ENDINGS.rank(noun.rest).is_some());
        if text.is_empty() { Some(false) } else { nouns.map(|noun| noun.is_tentative).min() }
    };
    let numbered = LEVEL_NOUNS.ranked().find_map(|(rank, noun)| {
        let (before, rest) = header.split_once(noun)?;
        let (digits, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
        Some((digits.parse().ok()?, is_tentative(rank) | unit_words(before)? | unit_words(rest)?))
    });
    let in_chinese = || {
        let (number, rest) = header.split_once(['级', '級']).filter(|(_, rest)| !rest.is_empty())?;
        let numeral = || ["一", "二", "三", "四", "五", "六", "七", "八", "九", "十"].iter().position(|n| *n == number);
        Some((number.parse().ok().or_else(|| Some(numeral()? as u32 + 1))?, unit_words(rest)?))
    };
    let (depth, is_tentative) = numbered.or_else(in_chinese)?;
    Some(as_role(role, 0, Part::Level(depth))?.tentative_if(is_tentative))
}
