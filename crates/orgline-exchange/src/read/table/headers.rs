//! What a header means, if it is a usual one.

use super::vocabulary::{
    DOTTED_LINE_NOUNS, FAMILY_NAMES, GIVEN_NAMES, PARENT_NOUNS, PERSON_NOUNS, Role, SUPERIOR_NOUNS, Slot, UNIT_NOUNS,
    ranked,
};
use crate::{
    TableKind,
    text::{fold, squeeze},
};

/// How much of its field a column holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    Whole,
    GivenName,
    FamilyName,
    /// One name of a path, by its depth.
    Level(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Meaning {
    pub(super) slot: &'static Slot,
    /// Of several columns for one field, the lowest wins.
    pub(super) rank: usize,
    pub(super) part: Part,
}

const ID: &str = "id uid 编号 工号 账号 帐号 no number employeeid userid username login";
const CODE: &str = "code 编码 代码";
const NAME: &str = "name fullname displayname 名称 名稱 姓名 名";
const PATH: &str = "path fullpath 路径 全路径 全称";

pub(super) fn is_known(header: &str) -> bool {
    header.len() < 120 && [TableKind::People, TableKind::Units].into_iter().any(|kind| meaning(header, kind).is_some())
}

pub(super) fn meaning(header: &str, kind: TableKind) -> Option<Meaning> {
    if header.starts_with("attributes.") {
        return None;
    }
    let read = |header: &str| {
        let header = squeeze(header);
        match kind {
            TableKind::Units => of_unit(&header),
            TableKind::People => of_person(&header),
        }
    };
    // A template adds remarks, as in `Name (required)`.
    read(header).or_else(|| {
        let plain = read(fold(header).split_once(['(', '['])?.0)?;
        Some(Meaning { rank: plain.rank + 1, ..plain })
    })
}

fn among(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}

/// For each of the nouns that the header starts with, its rank and what follows it.
fn after<'h>(nouns: &'static str, header: &'h str) -> impl Iterator<Item = (usize, &'h str)> {
    ranked(nouns).filter_map(move |(rank, noun)| Some((rank, header.strip_prefix(noun)?)))
}

fn as_role(role: Role, rank: usize, part: Part) -> Option<Meaning> {
    Some(Meaning { slot: Slot::with(&role)?, rank, part })
}

fn listed(header: &str, kind: TableKind) -> Option<Meaning> {
    Slot::named(header, kind).map(|(slot, rank)| Meaning { slot, rank: 10 * rank, part: Part::Whole })
}

fn of_unit(header: &str) -> Option<Meaning> {
    let reference = |rest: &str| [ID, CODE, PATH, "dn", NAME].iter().position(|words| among(words, rest));
    let parent = |(rank, rest): (usize, &str)| {
        let rests = [rest].into_iter().chain(after(UNIT_NOUNS, rest).map(|(_, rest)| rest));
        let way = rests.into_iter().find_map(|rest| if rest.is_empty() { Some(3) } else { reference(rest) })?;
        as_role(Role::Parent, 10 * rank + way, Part::Whole)
    };
    let own = |(rank, rest): (usize, &str)| match rest {
        "" => as_role(Role::Name, 4 + rank, Part::Whole),
        "no" => as_role(Role::Id, 11 + rank, Part::Whole),
        _ => listed(rest, TableKind::Units).map(|plain| Meaning { rank: plain.rank + 1 + rank, ..plain }),
    };
    (after(PARENT_NOUNS, header).find_map(parent))
        .or_else(|| listed(header, TableKind::Units))
        .or_else(|| after(UNIT_NOUNS, header).find_map(own))
        .or_else(|| as_role(Role::Path, 0, level(header)?))
}

fn of_person(header: &str) -> Option<Meaning> {
    let half = |rest: &str| {
        let halves = [(GIVEN_NAMES, Part::GivenName), (FAMILY_NAMES, Part::FamilyName)];
        halves.into_iter().find(|(words, _)| among(words, rest)).map(|(_, part)| part)
    };
    let other = |nouns, role: fn() -> Role| {
        after(nouns, header).find_map(|(rank, rest)| {
            let way = [ID, "email mail emailaddress 邮箱", "dn", NAME].iter().position(|words| among(words, rest));
            match way.or(rest.is_empty().then_some(2)) {
                Some(way) => as_role(role(), 10 * rank + way, Part::Whole),
                None => as_role(role(), 10 * rank + 4, half(rest)?),
            }
        })
    };
    let own = |rest: &str| listed(rest, TableKind::People).or_else(|| as_role(Role::Name, 30, half(rest)?));
    let unit = |(rank, rest): (usize, &str)| match rest {
        _ if among(ID, rest) => as_role(Role::UnitId, 10 * rank, Part::Whole),
        _ if among(CODE, rest) => as_role(Role::UnitId, 10 * rank + 1, Part::Whole),
        _ if among(PATH, rest) => as_role(Role::Unit, 10 * rank, Part::Whole),
        _ if among(NAME, rest) => as_role(Role::Unit, 10 * rank + 2, Part::Whole),
        "" | "s" => as_role(Role::Unit, 10 * rank + 1, Part::Whole),
        _ => None,
    };
    let prefixed = |(_, rest): (usize, &str)| match rest {
        "" => as_role(Role::Name, 25, Part::Whole),
        _ => own(rest).map(|plain| Meaning { rank: plain.rank + 1, ..plain }),
    };
    own(header)
        .or_else(|| other(DOTTED_LINE_NOUNS, || Role::DottedLine))
        .or_else(|| other(SUPERIOR_NOUNS, || Role::Superior))
        .or_else(|| after(UNIT_NOUNS, header).find_map(unit))
        .or_else(|| after(PERSON_NOUNS, header).find_map(prefixed))
        .or_else(|| as_role(Role::Unit, 0, level(header)?))
}

/// The depth in `Level 2`, `Department level 2` or `二级部门`.
fn level(header: &str) -> Option<Part> {
    let is_unit =
        |rest: &str| rest.is_empty() || after(UNIT_NOUNS, rest).any(|(_, rest)| rest.is_empty() || among(NAME, rest));
    if let Some((before, rest)) = header.split_once("level") {
        let (digits, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
        return digits.parse().ok().filter(|_| is_unit(before) && is_unit(rest)).map(Part::Level);
    }
    let (number, _) = header.split_once(['级', '級']).filter(|(_, rest)| !rest.is_empty() && is_unit(rest))?;
    let numeral = || ["一", "二", "三", "四", "五", "六", "七", "八", "九", "十"].iter().position(|n| *n == number);
    number.parse().ok().or_else(|| Some(numeral()? as u32 + 1)).map(Part::Level)
}
