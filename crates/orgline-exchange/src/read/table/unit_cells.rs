//! How a column writes its units: whether a slash or a dash makes a path, a comma a list, and brackets a remark.
//!
//! A slash makes a path if most units have one, some start alike or go deeper, or the directory has the unit before it;
//! `IT/IS` is a name. A dash, bar or colon does if most units have one and they start alike, or between Chinese or
//! Japanese words. A comma makes a list if its parts are units on other rows, or between such words. Brackets are no
//! part of a name if they hold each row's id, a status, or a unit's manager.

use super::{
    fit::loose,
    looks,
    mapping::Mapping,
    sheet::{Sheet, share},
    slots::Role,
};
use crate::{
    Dn, hint,
    read::vocabulary::SLASHED_NAMES,
    roster::Split,
    text::{fold, quote, split_brackets, split_list, split_path, tidy_name, trim},
};
use foldhash::{HashMap, HashSet};
use std::sync::Arc;

/// What `--separator` and `--list-separator` call having none.
const NONE: &str = "none";
const SLASHES: [char; 2] = ['/', '／'];
const ARROWS: [char; 4] = ['>', '›', '→', '＞'];
const COMMAS: [char; 3] = [',', '，', '、'];

#[derive(Default)]
pub(super) struct UnitCells {
    /// Between the names of a path, and between the units of a list, where that was given or had to be judged.
    pub(super) separator: Option<String>,
    pub(super) list_separator: Option<String>,
    /// The texts that are not read in the usual way.
    splits: HashMap<String, Arc<Split>>,
}

impl UnitCells {
    pub(super) fn judge(sheet: &Sheet, mapping: &Mapping, notes: &mut Vec<String>) -> UnitCells {
        let role = if mapping.has(&Role::Path) { Role::Path } else { Role::Unit };
        let is_judged = |&column: &usize| !sheet.table.is_literal && mapping.column(&Role::Dn) != Some(column);
        let Some(column) = mapping.column(&role).filter(is_judged) else { return UnitCells::default() };
        let (called, mut cells) = (sheet.called(column), sheet.distinct(column));
        cells.retain(|cell| Dn::parse(cell).is_none());

        let mut judged = UnitCells { list_separator: sheet.choices.list_separator.clone(), ..UnitCells::default() };
        if let Some(comma) =
            (role == Role::Unit && judged.list_separator.is_none()).then(|| list_comma(&cells)).flatten()
        {
            let overrule = hint::flag("list-separator", NONE);
            notes.push(format!("In {called}, a comma stands between units. To overrule that, pass {overrule}"));
            judged.list_separator = Some(comma.into());
        }
        let mut items: Vec<String> = match role {
            Role::Path => cells.iter().map(|cell| (*cell).to_owned()).collect(),
            _ => cells.iter().flat_map(|cell| judged.items(cell)).collect(),
        };
        items.sort_unstable();
        items.dedup();

        judged.separator = sheet.choices.separator.clone();
        let is_guess = judged.separator.is_none();
        if is_guess {
            judged.separator = judge_separator(&items, role == Role::Path, &called, notes);
        }
        let bare = if role == Role::Unit { without_managers(sheet, mapping, &items) } else { HashMap::default() };
        if let Some(item) = items.iter().find(|item| bare.contains_key(item.as_str())) {
            let (item, overrule) = (quote(item), hint::switch("keep-brackets"));
            notes.push(format!("In {called}, brackets hold the manager, as in {item}, and are left out. To overrule that, pass {overrule}"));
        }
        for item in &items {
            let text = bare.get(item.as_str()).copied();
            let names = match judged.separator.as_deref() {
                Some("/") if is_guess && role == Role::Unit && has_one_name(item) => vec![tidy_name(item)],
                None | Some("/") if text.is_none() && (is_guess || !item.contains(ARROWS)) => continue,
                separator => names(text.unwrap_or(item), separator),
            };
            judged.splits.insert(item.clone(), Arc::new(Split { names, is_guess }));
        }
        judged
    }

    /// The units that a cell lists.
    pub(super) fn items(&self, cell: &str) -> Vec<String> {
        match self.list_separator.as_deref() {
            Some(NONE) => vec![cell.into()],
            Some(separator) if Dn::parse(cell).is_none() => {
                let items = split_list(cell);
                let items = items.iter().flat_map(|item| item.split(separator)).map(trim);
                items.filter(|item| !item.is_empty()).map(str::to_owned).collect()
            }
            _ => split_list(cell),
        }
    }

    pub(super) fn split(&self, item: &str) -> Option<Arc<Split>> {
        if self.splits.is_empty() { None } else { self.splits.get(item).cloned() }
    }

    /// The names of an item, from the top down.
    pub(super) fn names(&self, item: &str) -> Vec<String> {
        self.split(item).map_or_else(|| split_path(item), |split| split.names.clone())
    }
}

fn names(text: &str, separator: Option<&str>) -> Vec<String> {
    match separator {
        None => split_path(text),
        Some(NONE) => vec![tidy_name(text)],
        Some("/") if !text.contains(ARROWS) => split_path(text),
        Some(">") if text.contains(ARROWS) => split_path(text),
        // E-Commerce.
        Some("-") if text.split('-').any(|name| name.len() == 1 && name.is_ascii()) && text.is_ascii() => {
            vec![tidy_name(text)]
        }
        Some(separator) => text.split(separator).map(tidy_name).filter(|name| !name.is_empty()).collect(),
    }
}

fn is_between_east_asian(item: &str, separator: &str) -> bool {
    let ends =
        |(before, after): (&str, &str)| before.ends_with(looks::is_east_asian) && after.contains(looks::is_east_asian);
    item.split_once(separator).is_some_and(ends)
}

/// `Research, Development and Tests` is one name, unless each part is a unit elsewhere.
fn list_comma(cells: &[&str]) -> Option<char> {
    let comma =
        COMMAS.into_iter().find(|&comma| cells.iter().any(|cell| cell.contains(comma) && !cell.starts_with('[')))?;
    let whole: HashSet<String> = cells.iter().map(|cell| fold(cell)).collect();
    let is_list = |cell: &&str| {
        let parts: Vec<&str> = cell.split(comma).collect();
        let known = parts.iter().filter(|part| whole.contains(&fold(part))).count();
        let is_tight = comma == ',' && !cell.contains(", ");
        known == parts.len() || (is_tight && (known > 0 || is_between_east_asian(cell, ",")))
    };
    (share(cells.iter().filter(|cell| cell.contains(comma)), is_list) >= 0.5).then_some(comma)
}

/// Whether the parts hang together as a tree's do: two items start alike, or one's part is an item of its own.
fn is_branching(items: &[String], parted: &[Vec<String>]) -> bool {
    let whole: HashSet<String> = items.iter().map(|item| fold(item)).collect();
    let mut heads = HashSet::default();
    parted.iter().any(|names| !heads.insert(fold(&names[0])) || names.iter().any(|name| whole.contains(&fold(name))))
}

fn is_slash_path(items: &[String], slashed: &[&String]) -> bool {
    // A few thousand show as much as a million do.
    let step = slashed.len() / 2000 + 1;
    let is_abbreviation = |name: &String| name.len() <= 3 && !name.contains(char::is_lowercase) && name.is_ascii();
    let mut parted: Vec<Vec<String>> = slashed.iter().step_by(step).map(|item| split_path(item)).collect();
    // As in IT/IS and Support 24/7.
    parted.retain(|names| names.len() > 1 && !is_one_name(names));
    if slashed.iter().any(|item| item.starts_with(SLASHES)) || parted.iter().any(|names| names.len() > 2) {
        return true;
    }
    let worded = parted.iter().filter(|names| !names.iter().all(is_abbreviation)).count();
    let is_east_asian = slashed.iter().any(|item| is_between_east_asian(&item.replace('／', "/"), "/"));
    worded * step * 2 > items.len() || is_east_asian || is_branching(items, &parted)
}

/// Whether these parts are a known name, or a number, that happens to have a separator in it.
fn is_one_name(names: &[String]) -> bool {
    let is_ratio =
        names.len() > 1 && names[0].ends_with(char::is_numeric) && names[1..].iter().all(|it| looks::is_number(it));
    SLASHED_NAMES.has(&names.concat()) || is_ratio
}

fn has_one_name(item: &str) -> bool {
    /// No known name is longer, and most paths are.
    const SHORT: usize = 24;
    item.len() <= SHORT && is_one_name(&split_path(item))
}

/// Such marks are in many names, so they take more than a slash does.
fn other_separator(items: &[String]) -> Option<&'static str> {
    let whole: HashSet<String> = items.iter().map(|item| fold(item)).collect();
    ["|", "»", "::", ":", " - ", "-"].into_iter().find(|&mark| {
        let marked: Vec<&String> = items.iter().filter(|item| item.contains(mark)).collect();
        let mut parted: Vec<Vec<String>> = marked.iter().map(|item| names(item, Some(mark))).collect();
        parted.retain(|names| names.len() > 1 && !looks::has_digit(&names[0]));
        let is_east_asian = share(&marked, |item| is_between_east_asian(item, mark)) >= 0.5;
        // IT-Support and IT-Betrieb are two words. A path has its start as a unit, or goes deeper.
        let is_started = |names: &Vec<String>| names.len() > 2 || whole.contains(&fold(&names[0]));
        let is_more_than_words = mark != "-" || parted.iter().any(is_started);
        is_east_asian || (parted.len() * 2 > items.len() && is_branching(items, &parted) && is_more_than_words)
    })
}

/// `None` where there is nothing to judge.
fn judge_separator(items: &[String], is_path: bool, called: &str, notes: &mut Vec<String>) -> Option<String> {
    let has_arrows = items.iter().any(|item| item.contains(ARROWS));
    let has_backslashes = items.iter().any(|item| item.contains('\\'));
    let slashed: Vec<&String> = items.iter().filter(|item| item.contains(SLASHES) && !item.contains(ARROWS)).collect();
    let is_path = !slashed.is_empty() && (is_path || has_backslashes || is_slash_path(items, &slashed));
    let arrow = ["->", "=>"].into_iter().find(|arrow| items.iter().any(|item| item.contains(arrow)));
    let other = || other_separator(items).filter(|_| !has_arrows && !has_backslashes);
    let Some(separator) = arrow.or(is_path.then_some("/")).or_else(other) else {
        let (item, overrule) = (quote(slashed.first()?), hint::flag("separator", "/"));
        let unless = "unless the directory has the unit before the slash";
        notes.push(format!("In {called}, {item} is one name, {unless}. To read paths, pass {overrule}"));
        return Some(if has_arrows { ">" } else { NONE }.into());
    };
    let overrule = hint::flag("separator", NONE);
    notes.push(format!(
        "In {called}, {} parts the names of a path. To overrule that, pass {overrule}",
        quote(separator)
    ));
    Some(separator.into())
}

/// Workday writes `Research (Ada Byron)`, which would be a new unit under each new manager. Gives the bare names, except
/// where only the manager tells two units apart.
fn without_managers<'i>(sheet: &Sheet, mapping: &Mapping, items: &'i [String]) -> HashMap<&'i str, &'i str> {
    let halves: Vec<_> = items.iter().filter_map(|item| Some((item.as_str(), split_brackets(item)?))).collect();
    if sheet.choices.keeps_brackets || halves.is_empty() || halves.len() * 5 < items.len() * 4 {
        return HashMap::default();
    }
    let bare_name = |text: &str| loose(split_brackets(text).map_or(text, |(name, _)| name));
    let people: HashSet<String> = sheet.rows.iter().map(|row| bare_name(&mapping.name_in(row))).collect();
    let is_person = |inside: &str| people.contains(&bare_name(inside)) || looks::has_common_given_name(inside);
    if share(&halves, |(_, (_, inside))| is_person(inside)) < 0.5 {
        return HashMap::default();
    }
    let mut namesakes = HashMap::<String, usize>::default();
    halves.iter().for_each(|(_, (name, _))| *namesakes.entry(fold(name)).or_default() += 1);
    let is_alone = |name: &str| namesakes.get(&fold(name)) == Some(&1);
    halves.into_iter().filter(|(_, (name, _))| is_alone(name)).map(|(item, (name, _))| (item, name)).collect()
}
