//! How well one column's values name the rows by another's, and what shape those links make.

use super::{Row, blanks, mapping::Mapping, sheet::Sheet};
use crate::{
    Dn,
    text::{split_brackets, split_list, split_name_and_key, words_key},
};
use foldhash::HashMap;
use std::borrow::Cow;

/// What a row may be named by.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Key {
    Column(usize),
    Name,
}

/// The same for the spellings of a key that an import takes for one.
pub(super) fn loose(text: &str) -> String {
    words_key(text.strip_suffix(".0").unwrap_or(text))
}

impl Key {
    pub(super) fn of(self, row: &Row, mapping: &Mapping) -> String {
        let text = match self {
            Key::Column(column) => Cow::Borrowed(row.cell(column)),
            Key::Name => mapping.name_in(row),
        };
        match split_brackets(&text).filter(|_| mapping.has_ids_in_names) {
            Some((name, id)) => loose(if self == Key::Name { name } else { id }),
            None => loose(&text),
        }
    }
}

/// The keys that a cell may mean.
fn spellings(cell: &str) -> Vec<String> {
    let first = split_list(cell).into_iter().next().unwrap_or_default();
    let mut all = vec![loose(&first)];
    all.extend(split_name_and_key(&first).into_iter().flat_map(|(name, key)| [loose(key), loose(name)]));
    all.extend(Dn::parse(&first).map(|dn| loose(&dn.leaf().1)));
    all
}

/// The distinct values of some columns, to be looked for among the rows.
pub(super) struct Pointers<'v> {
    values: Vec<Vec<&'v str>>,
    /// Each spelling, and the places of the values that have it.
    places: HashMap<String, Vec<(usize, usize)>>,
}

/// How one column's values fared.
pub(super) struct Fit<'v> {
    pub(super) unfit: Vec<&'v str>,
    all: usize,
}

impl Fit<'_> {
    pub(super) fn share(&self) -> f64 {
        (self.all - self.unfit.len()) as f64 / self.all.max(1) as f64
    }
}

impl<'v> Pointers<'v> {
    pub(super) fn new<'c>(columns: impl Iterator<Item = &'c [&'v str]>) -> Pointers<'v>
    where
        'v: 'c,
    {
        let mut pointers = Pointers { values: Vec::new(), places: HashMap::default() };
        for (column, values) in columns.enumerate() {
            let mut values: Vec<&str> = values.iter().copied().filter(|value| !blanks::says_no_link(value)).collect();
            values.sort_unstable();
            values.dedup();
            for (at, value) in values.iter().enumerate() {
                spellings(value).into_iter().for_each(|key| pointers.places.entry(key).or_default().push((column, at)));
            }
            pointers.values.push(values);
        }
        pointers
    }

    pub(super) fn fitting(&self, sheet: &Sheet, mapping: &Mapping, key: Key) -> Vec<Fit<'v>> {
        self.fitting_any(sheet, mapping, &[key])
    }

    pub(super) fn fitting_any(&self, sheet: &Sheet, mapping: &Mapping, keys: &[Key]) -> Vec<Fit<'v>> {
        let mut unseen: HashMap<&str, _> = self.places.iter().map(|(key, places)| (key.as_str(), places)).collect();
        let mut unfit: Vec<Vec<Option<&str>>> =
            self.values.iter().map(|all| all.iter().copied().map(Some).collect()).collect();
        for key in keys {
            for row in &sheet.rows {
                if unseen.is_empty() {
                    break;
                }
                let places = unseen.remove(key.of(row, mapping).as_str());
                places.into_iter().flatten().for_each(|&(column, at)| unfit[column][at] = None);
            }
        }
        unfit
            .into_iter()
            .map(|values| Fit { all: values.len(), unfit: values.into_iter().flatten().collect() })
            .collect()
    }
}

/// The shape that the links of a column would give the rows.
pub(super) struct Tree {
    rows: usize,
    /// Rows with no value, and rows that name themselves.
    tops: usize,
    own: usize,
    /// Rows that name another, and how many others are named.
    links: usize,
    named: usize,
    loops: usize,
}

impl Tree {
    pub(super) fn of(sheet: &Sheet, mapping: &Mapping, column: usize, key: Key) -> Tree {
        let keys: Vec<String> = sheet.rows.iter().map(|row| key.of(row, mapping)).collect();
        let places: HashMap<&str, usize> = keys.iter().enumerate().rev().map(|(at, key)| (key.as_str(), at)).collect();
        let mut tree = Tree { rows: keys.len(), tops: 0, own: 0, links: 0, named: 0, loops: 0 };
        let mut above = vec![None; keys.len()];
        for (at, row) in sheet.rows.iter().enumerate() {
            let cell = sheet.value(row, column);
            let found = spellings(cell).iter().find_map(|key| places.get(key.as_str()).copied());
            match found.filter(|_| !cell.is_empty()) {
                Some(other) if keys[other] == keys[at] => tree.own += 1,
                Some(other) => above[at] = Some(other),
                None => tree.tops += usize::from(cell.is_empty() || blanks::says_no_link(cell)),
            }
        }
        let mut named: Vec<usize> = above.iter().flatten().copied().collect();
        tree.links = named.len();
        named.sort_unstable();
        named.dedup();
        (tree.named, tree.loops) = (named.len(), count_loops(&above));
        tree
    }

    /// It is no second copy of the key.
    pub(super) fn points_elsewhere(&self) -> bool {
        self.links > 0 && self.own <= 1.max(self.rows / 10)
    }

    /// Enough where a header suggests a link. Its loops are then problems.
    pub(super) fn is_mostly_sound(&self) -> bool {
        self.points_elsewhere() && self.loops * 20 <= self.rows
    }

    pub(super) fn is_sound(&self) -> bool {
        self.points_elsewhere() && self.loops == 0 && self.tops + self.own <= self.links
    }

    /// Other numbers are unlikely to make such a tree by chance.
    pub(super) fn is_unmistakable(&self) -> bool {
        self.is_sound() && self.own == 0 && self.tops <= 1.max(self.rows / 10) && self.named > 1
    }
}

fn count_loops(above: &[Option<usize>]) -> usize {
    let mut walked_from = vec![None; above.len()];
    let mut loops = 0;
    for start in 0..above.len() {
        let mut next = Some(start);
        while let Some(at) = next.filter(|&at| walked_from[at].is_none()) {
            walked_from[at] = Some(start);
            next = above[at];
        }
        loops += usize::from(next.is_some_and(|at| walked_from[at] == Some(start)));
    }
    loops
}
