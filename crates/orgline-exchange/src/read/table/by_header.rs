//! The fields that headers name, where the values under them agree.
//!
//! Of several columns for one field, the most specific is read, or else the first. `Title` over Mr and Ms is no job
//! title.

use super::{
    cells, dates,
    headers::{Meaning, Part, is_person_noun, meaning},
    looks,
    mapping::Mapping,
    sheet::Sheet,
    slots::{Role, SLOTS, Slot},
    status,
};
use crate::{
    TableKind, hint,
    read::vocabulary::{ENTRIES, HALF_NAMES, SALUTATIONS, plain},
    text::{fold, quote},
};
use orgline_core::{Code, Field, Refusal};

type Candidate = (usize, Meaning);

pub(super) fn choose(sheet: &Sheet, mapping: &mut Mapping) -> Result<(), Refusal> {
    let usual = |column: usize| Some((column, beside(sheet, column).or(meaning(sheet.header(column), sheet.kind))?));
    let mut all: Vec<Candidate> = mapping.unused().filter_map(usual).collect();
    all.retain(|(column, meaning)| !sheet.table.holds_objects(*column) || meaning.slot.role.takes_objects());
    if sheet.table.is_literal {
        all.retain(|(_, meaning)| !meaning.is_tentative);
    } else {
        let names = all.iter().filter(|(_, meaning)| meaning.slot.role == Role::Name).count();
        all.iter_mut().for_each(|(column, meaning)| *meaning = corrected(sheet, *column, *meaning, names > 1));
    }
    all.retain(|(column, meaning)| bears_out(sheet, *column, meaning));

    // The other fields are still decided, so that a preview can show them.
    let mut outcome = Ok(());
    for slot in SLOTS.iter() {
        if mapping.has(&slot.role) || (slot.role == Role::HireDate && !mapping.has(&Role::TerminationDate)) {
            continue;
        }
        let mut candidates: Vec<Candidate> = all.iter().copied().filter(|(_, it)| it.slot == slot).collect();
        if candidates.len() > 1 && candidates.iter().any(|&(column, _)| sheet.is_filled(column)) {
            candidates.retain(|&(column, meaning)| meaning.part != Part::Whole || sheet.is_filled(column));
        }
        let (chosen, is_split_name) = match best(sheet, slot, candidates) {
            Ok(Some(best)) => best,
            Ok(None) => continue,
            Err(refusal) => {
                outcome = outcome.and(Err(refusal));
                continue;
            }
        };
        let span = mapping.add(sheet, slot, &chosen.iter().map(|(column, _)| *column).collect::<Vec<_>>());
        span.is_split_name = is_split_name;
        span.is_customary = chosen.iter().all(|(_, meaning)| !meaning.is_tentative);
    }
    outcome
}

/// What the header means in the files of a product that another header gives away.
fn beside(sheet: &Sheet, column: usize) -> Option<Meaning> {
    let is_header = |header: &str, word: &str| plain(header) == plain(word);
    let mut rules = ENTRIES.iter().filter_map(|entry| Some((entry.list.strip_prefix("beside ")?, entry)));
    let (_, entry) = rules.find(|(mark, entry)| {
        is_header(sheet.header(column), entry.written) && sheet.table.header.iter().any(|other| is_header(other, mark))
    })?;
    let slot = Slot::called(entry.label).filter(|slot| slot.suits(sheet.kind))?;
    Some(Meaning { slot, rank: 0, part: Part::Whole, is_tentative: true })
}

/// `Employee #` is over ids, Odoo's `department_id` over names, and `Terminated` over marks or over dates.
fn corrected(sheet: &Sheet, column: usize, meaning: Meaning, has_other_names: bool) -> Meaning {
    let header = sheet.header(column);
    let mostly = |test: fn(&str) -> bool| sheet.share(column, test) > 0.8;
    let is_over_ids = || header.contains('#') || mostly(looks::is_number) || (has_other_names && mostly(looks::is_key));
    let role = match meaning.slot.role {
        Role::Name if sheet.kind == TableKind::People && is_person_noun(header) && is_over_ids() => Role::Id,
        Role::UnitId if header.ends_with("_id") && mostly(looks::is_wording) => Role::Unit,
        Role::Value(Field::Disabled) if sheet.kind == TableKind::People && mostly(dates::is_date) => {
            Role::TerminationDate
        }
        Role::TerminationDate if mostly(|cell| cells::flag(cell).is_ok()) && !mostly(|cell| cell == "0") => {
            Role::Value(Field::Disabled)
        }
        _ => return meaning,
    };
    Slot::with(&role).map_or(meaning, |slot| Meaning { slot, rank: 2, is_tentative: false, ..meaning }.tentative())
}

/// Whether the values are what the header says. Under a sure header, a value that is not is a problem of its row.
pub(super) fn bears_out(sheet: &Sheet, column: usize, meaning: &Meaning) -> bool {
    let mostly = |test: &dyn Fn(&str) -> bool| sheet.share(column, test) >= 0.5;
    let is_flag = |cell: &str| cell.split(',').all(|mark| cells::flag(mark).is_ok());
    let is_yes_or_no = |cell: &str| cell.len() > 1 && !looks::has_digit(cell) && is_flag(cell);
    match &meaning.slot.role {
        Role::Value(Field::Kind) => sheet.values(column).all(|cell| cells::unit_kind(cell).is_some()),
        _ if sheet.table.is_literal => true,
        Role::Status => status::holds_statuses(sheet, column),
        Role::JobTitle if mostly(&|cell| SALUTATIONS.has(cell)) => false,
        Role::Superior if sheet.share(column, is_yes_or_no) == 1.0 => false,
        _ if !meaning.is_tentative => true,
        Role::Id => {
            let is_usual = sheet.values(column).count() * 2 > sheet.rows.len();
            is_usual && mostly(&looks::is_key) && sheet.variety(column) >= 0.5
        }
        // An empty column still says that nobody has a value.
        _ if !sheet.is_filled(column) => true,
        Role::Value(Field::Email) => mostly(&looks::is_address),
        Role::Value(Field::Mobile | Field::Phone) => mostly(&looks::has_digit),
        Role::Value(Field::Avatar) => mostly(&|cell| cell.contains(['/', '.']) && cell.len() < 500),
        Role::Value(Field::Order) | Role::AccountControl => mostly(&looks::is_number),
        Role::Value(Field::Disabled) | Role::Enabled => {
            mostly(&|cell| is_flag(cell) || status::by_word(cell, sheet.choices).is_some())
        }
        Role::Value(Field::External) | Role::Chief | Role::Primary => mostly(&is_flag),
        Role::TerminationDate => sheet.values(column).any(status::is_date_or_none),
        Role::HireDate => mostly(&dates::is_date),
        Role::Name | Role::Unit | Role::JobTitle | Role::Value(Field::Location) => {
            !mostly(&|cell| !cell.contains(char::is_alphabetic) || (cell.contains('_') && !cell.contains(' ')))
        }
        _ => true,
    }
}

/// The columns that a field is read from, and whether they are the parts of a name.
fn best(sheet: &Sheet, slot: &Slot, mut all: Vec<Candidate>) -> Result<Option<(Vec<Candidate>, bool)>, Refusal> {
    all.sort_by_key(|(_, meaning)| (meaning.part, meaning.rank));
    let levels: Vec<Candidate> = all.iter().copied().filter(|(_, it)| matches!(it.part, Part::Level(_))).collect();
    if levels.len() > 1 || (!levels.is_empty() && levels.len() == all.len()) {
        return Ok(Some((levels, false)));
    }
    let first = |part| all.iter().find(|(_, meaning)| meaning.part == part).copied();
    let split = |given, family| ([given, family].into_iter().chain(first(Part::SecondFamilyName)).collect(), true);
    let may_be_half = |(column, _): Candidate| {
        let header = plain(sheet.header(column));
        HALF_NAMES.ranked().any(|(_, word)| header.ends_with(word)) && !header.contains("full")
    };
    Ok(Some(match (first(Part::Whole), first(Part::GivenName), first(Part::FamilyName)) {
        (whole, Some(given), Some(family)) if whole.is_none_or(|(_, meaning)| meaning.is_tentative) => {
            split(given, family)
        }
        // Beside a surname, a plain `Name` is the given name, and the other way round.
        (Some(name), None, Some(family)) if may_be_half(name) => split(name, family),
        (Some(name), Some((given, meaning)), None) if may_be_half(name) && !includes(sheet, name.0, given) => {
            split((given, meaning.tentative()), name)
        }
        (Some(chosen), ..) => {
            refuse_twins(sheet, slot, chosen.0, &all)?;
            (vec![chosen], false)
        }
        (None, Some(half), _) | (None, None, Some(half)) => (vec![half], false),
        (None, None, None) => return Ok(None),
    }))
}

/// Whether most of the whole names have the part in them.
fn includes(sheet: &Sheet, whole: usize, part: usize) -> bool {
    super::sheet::share(sheet.sampled_rows(), |row| fold(row.cell(whole)).contains(&fold(row.cell(part)))) >= 0.5
}

/// Two columns under the same header leave nothing to choose by. That matters where the field says who or where.
fn refuse_twins(sheet: &Sheet, slot: &Slot, column: usize, all: &[Candidate]) -> Result<(), Refusal> {
    let is_twin = |&other: &usize| {
        plain(sheet.header(other)) == plain(sheet.header(column))
            && sheet.rows.iter().any(|row| row.cell(other) != row.cell(column))
    };
    let matters =
        slot.role.is_link() || matches!(slot.role, Role::Id | Role::Name | Role::Unit | Role::Value(Field::Email));
    let Some(other) = all.iter().map(|(other, _)| *other).filter(|_| matters).find(is_twin) else { return Ok(()) };
    let [one, other] = [column, other].map(|at| format!("{} ({})", at + 1, quote(sheet.header(at))));
    let flag = hint::pair("map", slot.name, &(column + 1).to_string());
    let message = format!("the columns {one} and {other} could both be the {}; pick one, as in {flag}", slot.name);
    Err(Refusal::new(Code::Ambiguous, message))
}
