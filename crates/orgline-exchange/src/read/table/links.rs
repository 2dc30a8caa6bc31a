//! The column that names each row's parent or superior, and the column that it points to.
//!
//! A column links if its values are other rows' ids, names or addresses, and make a tree. For units, codes that start
//! each row's own do too, as 3301 starts 330102. The unique column that the links point to is the id, unless another
//! is; then it only resolves the links.

use super::{
    blanks,
    by_values::{decide, is_open},
    cells,
    fit::{Key, Pointers, Tree},
    headers::{is_of_post, meaning},
    looks,
    mapping::Mapping,
    sheet::Sheet,
    slots::Role,
};
use crate::{
    TableKind,
    advice::{Advice, Remedy},
    hint,
    read::vocabulary::{LIKE_A_LINK, LIKE_AN_ID, MEASURES, OTHER_PEOPLE, PARENT_NOUNS, plain, words},
    text::{quote, split_brackets},
};
use foldhash::HashSet;
use orgline_core::{Code, Field};

/// How many columns are tried as keys and as links. Each may take a pass over the rows.
const MOST_KEYS: usize = 8;
const MOST_LINKS: usize = 64;

pub(super) fn role_in(kind: TableKind) -> Role {
    if kind == TableKind::People { Role::Superior } else { Role::Parent }
}

pub(super) fn judge(sheet: &Sheet, mapping: &mut Mapping, advice: &mut Advice) {
    let role = role_in(sheet.kind);
    if !mapping.has(&role) && !mapping.has(&Role::Path) {
        match parent_by_prefix(sheet, mapping) {
            Some(column) => {
                advice.notes.push(decide(sheet, mapping, &role, column, "each code there starts the row's own"))
            }
            None if sheet.table.is_nested => {}
            None => find_by_values(sheet, mapping, advice),
        }
    }
    if let Some(column) = mapping.column(&role) {
        check(sheet, mapping, column, advice);
    }
}

/// Where codes grow with depth, as those of regions and cost centres do, the parent's is in the column that holds the
/// longest start of each row's own.
fn parent_by_prefix(sheet: &Sheet, mapping: &Mapping) -> Option<usize> {
    let own = mapping.spans.iter().find(|span| matches!(span.slot.role, Role::Id | Role::Value(Field::Code)));
    let own = *own.filter(|_| sheet.kind == TableKind::Units)?.columns.first()?;
    let length = |column: usize| {
        let mut rows = sheet.rows.iter().map(|row| (row.cell(own), row.cell(column)));
        rows.try_fold(0, |sum, (own, cell)| (own.starts_with(cell) && own != cell).then_some(sum + cell.len()))
    };
    let is_code = |text: &str| ["code", "id", "编码", "代码"].iter().any(|word| plain(text).ends_with(word));
    let free = mapping.unused().filter(|&column| is_code(sheet.header(column)));
    free.filter_map(|column| Some((length(column).filter(|&sum| sum > 0)?, column))).max().map(|(_, column)| column)
}

/// What the directory finds a node by.
fn kept_keys(mapping: &Mapping) -> Vec<Key> {
    let fields = [Field::Email, Field::ExternalId, Field::Code].map(Role::Value);
    let columns = [Role::Id, Role::Dn].iter().chain(&fields).filter_map(|role| mapping.column(role));
    columns.map(Key::Column).chain(mapping.has(&Role::Name).then_some(Key::Name)).collect()
}

/// The further columns whose values tell the rows apart.
fn spare_keys(sheet: &Sheet, mapping: &Mapping) -> Vec<Key> {
    let counts_rows = |column| sheet.rows.iter().zip(1..).all(|(row, number)| row.cell(column).parse() == Ok(number));
    let is_key = |&column: &usize| {
        let header = sheet.header(column);
        let could_be_id = meaning(header, sheet.kind).is_some_and(|it| it.slot.role == Role::Id) || is_of_post(header);
        let is_number_to_call = matches!(mapping.role_of(column), Some(Role::Value(Field::Mobile)));
        // In a short file any words may be unique.
        let is_like_a_key =
            || LIKE_AN_ID.is_among(header) || sheet.rows.len() >= 8 || sheet.share(column, looks::has_digit) == 1.0;
        let is_unique =
            || sheet.variety(column) == 1.0 && sheet.share(column, looks::is_key) == 1.0 && sheet.is_unique(column);
        // Any small numbers fit those of the rows.
        let is_accidental = || !could_be_id && mapping.has(&Role::Id) && counts_rows(column);
        let is_spare =
            mapping.role_of(column).is_none() && (could_be_id || (is_open(sheet, column) && is_like_a_key()));
        (is_spare || is_number_to_call) && is_unique() && !is_accidental()
    };
    sheet.columns().filter(is_key).take(MOST_KEYS).map(Key::Column).collect()
}

/// Whether the header has a word for a parent or, among people, for a manager.
fn suggests_link(sheet: &Sheet, column: usize) -> bool {
    let header = sheet.header(column);
    let has_word = PARENT_NOUNS.is_among(header) || (sheet.kind == TableKind::People && LIKE_A_LINK.is_within(header));
    has_word && !OTHER_PEOPLE.is_among(header) && !MEASURES.is_among(header)
}

/// Whether the column says yes or no. Under `parent`, 0 and 1 can be the top and the only row that has others under it.
pub(super) fn holds_marks(sheet: &Sheet, column: usize) -> bool {
    let header = sheet.header(column);
    let asks =
        words(header).first().is_some_and(|word| ["is", "has"].contains(&word.as_str())) || header.starts_with("是否");
    let could_be_ids = !asks && suggests_link(sheet, column);
    sheet.share(column, |cell| cells::flag(cell).is_ok() && !(could_be_ids && looks::has_digit(cell))) == 1.0
}

/// A column whose values name other rows, and make a tree of them, is the link.
fn find_by_values(sheet: &Sheet, mapping: &mut Mapping, advice: &mut Advice) {
    let mut columns: Vec<usize> =
        mapping.unused().filter(|&column| is_open(sheet, column) && !holds_marks(sheet, column)).collect();
    if columns.is_empty() {
        return;
    }
    columns.sort_by_key(|&column| !suggests_link(sheet, column));
    columns.truncate(MOST_LINKS);
    let pointers = Pointers::new(columns.iter().map(|&column| sheet.sample(column)));
    let keys = [kept_keys(mapping), spare_keys(sheet, mapping)].concat();
    let fits: Vec<_> = keys.iter().map(|&key| (key, pointers.fitting(sheet, mapping, key))).collect();
    for (at, &column) in columns.iter().enumerate() {
        let is_suggested = suggests_link(sheet, column);
        let least = if is_suggested { 0.5 } else { 0.9 };
        let mut keys: Vec<_> = fits.iter().map(|(key, fits)| (*key, fits[at].share())).collect();
        keys.retain(|&(key, share)| key != Key::Column(column) && share >= least);
        let trees: Vec<Tree> = keys.iter().map(|&(key, _)| Tree::of(sheet, mapping, column, key)).collect();
        // Grades and counts are small numbers, as ids may be.
        let has_small_numbers = sheet.share(column, |cell| looks::is_number(cell) && cell.len() < 3) > 0.5;
        let is_link = |tree: &Tree| match () {
            _ if is_suggested => tree.is_mostly_sound(),
            _ if has_small_numbers => tree.is_unmistakable(),
            _ => tree.is_sound(),
        };
        if trees.iter().any(is_link) {
            advice.notes.push(decide(sheet, mapping, &role_in(sheet.kind), column, "its values name other rows"));
            return;
        }
        let (called, flag) = (sheet.called(column), hint::pair("map", link_name(sheet), &sheet.address(column)));
        if !is_suggested && !has_small_numbers && trees.iter().any(Tree::points_elsewhere) {
            advice.warn(
                "KEPT_AS_ATTRIBUTE",
                format!("{called} names other rows, and is only an attribute; to link by it, pass {flag}"),
            );
        }
    }
}

fn link_name(sheet: &Sheet) -> &'static str {
    if sheet.kind == TableKind::People { "superior" } else { "parent" }
}

/// Finds what the link's values point to, and what to advise if some point nowhere.
fn check(sheet: &Sheet, mapping: &mut Mapping, column: usize, advice: &mut Advice) {
    let mut values = sheet.distinct(column);
    if let Some(key) = named_key(sheet, mapping, column, &values) {
        note_roots(sheet, column, values.into_iter(), advice);
        return point_to(sheet, mapping, column, key, advice);
    }
    if let Some(id) = mapping.column(&Role::Id) {
        let mut unfit: HashSet<&str> = values.iter().copied().collect();
        sheet.rows.iter().for_each(|row| _ = unfit.remove(row.cell(id)));
        note_roots(sheet, column, values.iter().copied().filter(|value| unfit.contains(value)), advice);
        if unfit.iter().all(|value| blanks::says_no_link(value)) {
            return;
        }
    } else {
        note_roots(sheet, column, values.iter().copied(), advice);
    }
    values.retain(|value| !blanks::says_no_link(value));
    if !values.is_empty() && values.iter().all(|value| split_brackets(value).is_some()) {
        advice.notes.push(format!(
            "A value of {} is found by what it has in brackets, or else by the name.",
            sheet.called(column)
        ));
    }
    let pointers = Pointers::new([&values[..]].into_iter());
    let fit = pointers.fitting_any(sheet, mapping, &kept_keys(mapping)).remove(0);
    if values.is_empty() || fit.share() == 1.0 {
        return;
    }
    let text = if let Some(key) = better_key(sheet, mapping, column, &pointers, fit.share()) {
        return point_to(sheet, mapping, column, key, advice);
    } else if let Some(other) = better_column(sheet, mapping, fit.share()) {
        let flag = hint::pair("map", link_name(sheet), &sheet.address(other));
        let how_many = if fit.share() == 0.0 { "no value of it fits" } else { "few of its values fit" };
        format!("{how_many} a row, and those of {} would: pass {flag}", sheet.called(other))
    } else if let ([top], true) = (&fit.unfit[..], sheet.values(column).count() == sheet.rows.len() && values.len() > 1)
    {
        format!("if that marks the top, pass {}", hint::pair("empty", &sheet.address(column), top))
    } else if fit.share() == 0.0 {
        let flag = hint::pair("map", link_name(sheet), "");
        format!("no value of it fits a row; import what it names first, or pass {flag} to do without these links")
    } else {
        return;
    };
    advice.remedies.push(Remedy::for_column(&sheet.label(column), Code::NotFound, text));
}

/// `Manager Employee Number` points to `Employee Number`, even where its values are ids of other rows as well.
fn named_key(sheet: &Sheet, mapping: &Mapping, column: usize, values: &[&str]) -> Option<usize> {
    let own = words(sheet.header(column));
    let shared = |key: usize| words(sheet.header(key)).iter().filter(|word| own.contains(word)).count();
    let with_id = shared(mapping.column(&Role::Id)?);
    if !sheet.columns().any(|other| other != column && shared(other) > with_id) {
        return None;
    }
    let pointers = Pointers::new([values].into_iter());
    spare_keys(sheet, mapping).into_iter().find_map(|key| {
        let Key::Column(at) = key else { return None };
        let fits = || pointers.fitting(sheet, mapping, key)[0].share() >= 0.9;
        (shared(at) > with_id && fits() && Tree::of(sheet, mapping, column, key).is_mostly_sound()).then_some(at)
    })
}

fn note_roots<'v>(sheet: &Sheet, column: usize, mut unfit: impl Iterator<Item = &'v str>, advice: &mut Advice) {
    if let Some(marker) = unfit.find(|value| blanks::says_no_link(value)).filter(|_| sheet.markers[column].are_judged) {
        let (called, overrule) = (sheet.called(column), hint::pair("empty", &sheet.address(column), ""));
        let marker = quote(marker);
        advice
            .notes
            .push(format!("In {called}, {marker} means none if nothing goes by it. To overrule that, pass {overrule}"));
    }
}

/// Another column for the link, many more of whose values fit.
fn better_column(sheet: &Sheet, mapping: &Mapping, share: f64) -> Option<usize> {
    let role = role_in(sheet.kind);
    let is_rival = |&column: &usize| {
        let is_named = meaning(sheet.header(column), sheet.kind).is_some_and(|it| it.slot.role == role);
        share < 0.5 && mapping.role_of(column).is_none() && (is_named || suggests_link(sheet, column))
    };
    let rivals: Vec<usize> = sheet.columns().filter(is_rival).collect();
    let pointers = Pointers::new(rivals.iter().map(|&column| sheet.sample(column)));
    let fits = pointers.fitting_any(sheet, mapping, &kept_keys(mapping));
    rivals.into_iter().zip(fits).find(|(_, fit)| fit.share() > 2.0 * share).map(|(column, _)| column)
}

/// A column with no field, which more of the link's values fit.
fn better_key(sheet: &Sheet, mapping: &Mapping, column: usize, pointers: &Pointers, share: f64) -> Option<usize> {
    spare_keys(sheet, mapping).into_iter().find_map(|key| {
        let Key::Column(at) = key else { return None };
        let is_likely = !mapping.has(&Role::Id) || LIKE_AN_ID.is_among(sheet.header(at));
        let fit = pointers.fitting(sheet, mapping, key)[0].share();
        let is_better = fit > share && fit >= if is_likely { 0.5 } else { 0.9 };
        (is_better && Tree::of(sheet, mapping, column, key).is_mostly_sound()).then_some(at)
    })
}

fn point_to(sheet: &Sheet, mapping: &mut Mapping, column: usize, key: usize, advice: &mut Advice) {
    if mapping.has(&Role::Id) || !mapping.uses[key].is_empty() {
        mapping.link_key = Some(key);
        advice.notes.push(format!("The values of {} are found in {}.", sheet.called(column), sheet.called(key)));
    } else {
        let why = format!("{} points to it", sheet.called(column));
        advice.notes.push(decide(sheet, mapping, &Role::Id, key, &why));
    }
}
